"""What accidents do to the receptors: their individual risk, and the deaths in one accident."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.effects import Effect
from riskmc.risk.site.layout import Site
from riskmc.study.model import Receptor, Ref, Value
from riskmc.uncertainty.laws import Array

Consequences = Callable[[Site, Effect, Draws], Array]


def location_risk(site: Site, draws: Draws) -> Array:
    """Individual risk at the receptors whatever their presence, by (sample, receptor)."""
    return site.risk(draws, *receptor_positions(site, draws))


def person_risk(site: Site, draws: Draws) -> Array:
    """By (sample, person): the sum over their places of presence times individual risk."""
    risk, columns = draws.filled(location_risk(site, draws)), site.model.receptor_columns
    sums = [
        sum(draws.number(share)[:, 0, 0] * risk[:, columns[place]] for place, share in each.presence.items())
        for each in site.model.persons
    ]
    return np.column_stack(sums)


def consequences(site: Site, effect: Effect, draws: Draws) -> Array:
    """By sample, for one accident a year: each receptor's risk, then the expected deaths."""
    presence = _side_by_side(draws, [receptor.presence for receptor in site.model.receptors])[:, 0]
    risk = effect.risk_per_accident(draws, *receptor_positions(site, draws))
    if site.mean_heads is None:
        events = accidents(site, effect.pooled, draws, site.model.receptors)
        deaths = np.asarray(
            sum((count * probability).sum(axis=1, keepdims=True) for count, probability in events)
        )
    else:
        deaths = np.einsum("ij,j->i", risk, site.mean_heads)[:, None]
    risk = presence * risk
    if len(risk) == len(deaths):
        return np.concatenate([risk, deaths], axis=1)
    return np.concatenate([draws.filled(risk), draws.filled(deaths)], axis=1)


def risk_and_pll(site: Site, draws: Draws, of_effect: Consequences = consequences) -> Array:
    """By sample: each receptor's risk, and in the last column the PLL."""
    return draws.filled(site.summed(lambda effect: effect.rate(draws) * of_effect(site, effect, draws)))


def accidents(
    site: Site, effect: Effect, draws: Draws, among: Sequence[Receptor], by_order_533: bool = False
) -> Iterator[tuple[Array, Array]]:
    """For each period: deaths by (sample, aleatory sample and case), and their shares of the rate.

    The Order's formula 18 has no periods, but mean head counts, and no shelter.
    """
    model = site.model
    shares, sheltered = list(model.periods.values()), model.sheltered and not by_order_533
    fixed = [each for each in among if each.is_a_fixed_point]
    deaths = (
        _crowd_killed(effect, draws, fixed, sheltered) if fixed else [np.zeros((1, 1, 1)) for _ in shares]
    )
    for receptor in (each for each in among if not each.is_a_fixed_point):
        for period, killed in enumerate(_shares_killed(site, effect, draws, receptor, sheltered)):
            count = receptor.people[period]
            if by_order_533 and isinstance(count, Ref) and model.distributions[count.label].aleatory:
                count = model.mean(count)
            deaths[period] = deaths[period] + draws.number(count) * receptor.people_scale * killed
    if by_order_533:
        deaths, shares = [np.asarray(sum(map(np.multiply, deaths, shares))) / sum(shares)], [1.0]
    branch = effect.branch(draws) * effect.case_shares(draws)
    for killed, share in zip(deaths, shares, strict=True):
        killed, probability = np.broadcast_arrays(killed, branch * share)
        yield killed.reshape(len(killed), -1), (probability / killed.shape[1]).reshape(len(killed), -1)


def _crowd_killed(effect: Effect, draws: Draws, crowd: Sequence[Receptor], sheltered: bool) -> list[Array]:
    """Deaths in each period among any number of fixed points, in one evaluation."""
    x, y, people, indoors = (
        np.array([getattr(each, key) for each in crowd]) for key in ("x", "y", "people", "indoors")
    )
    if sheltered:
        deaths = effect.killed(draws, x, y, people * indoors, indoors=True)
        deaths = deaths + effect.killed(draws, x, y, people * (1 - indoors), indoors=False)
    else:
        deaths = effect.killed(draws, x, y, people, indoors=None)
    return list(np.moveaxis(deaths, -1, 0))


def _shares_killed(
    site: Site, effect: Effect, draws: Draws, receptor: Receptor, sheltered: bool
) -> list[Array]:
    x, y, shares = site.spread(receptor, effect, draws)

    def killed(indoors: bool | None) -> Array:
        return effect.killed(draws, x, y, shares[:, None], indoors)[..., 0]

    if not sheltered:
        return [killed(None)] * len(site.model.periods)
    inside, outside = killed(True), killed(False)
    return [inside + (outside - inside) * (1 - draws.number(share)) for share in receptor.indoors]


def receptor_positions(site: Site, draws: Draws) -> tuple[Array, Array]:
    x, y = (_side_by_side(draws, [point[axis] for point in site.receptor_points]) for axis in (0, 1))
    return x, y


def _side_by_side(draws: Draws, values: list[Value]) -> Array:
    if Ref not in map(type, values):
        return np.array(values, dtype=float).reshape(1, 1, -1)
    return np.concatenate(np.broadcast_arrays(*map(draws.number, values)), axis=2)


def held_per_sample(site: Site, by_case: bool = False) -> int:
    """How many values for each aleatory sample the functions here may hold at once."""
    cases = (
        max((len(effect.cases) for effect in site.near_people if _varies(site, effect)), default=1)
        if by_case
        else 1
    )
    return max(cases * len(site.model.periods), len(site.model.receptors) // 8)


def _varies(site: Site, effect: Effect) -> bool:
    """Whether the deaths in one of its accidents differ between samples."""
    return bool(effect.labels) or any(each.labels for each in site.model.receptors)
