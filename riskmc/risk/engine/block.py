"""One block of work: evaluate the accidents of a place, add them up, and drop them."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from riskmc.risk.engine.crowds import Count, Population
from riskmc.risk.engine.field import FieldParts
from riskmc.risk.engine.place_tables import PlaceTables
from riskmc.risk.engine.placement import Placement, side_by_side
from riskmc.risk.engine.request import AT_POINTS, AT_RECEPTORS, PLL, RATE, Request, read_footprint
from riskmc.risk.footprints.band import as_slice
from riskmc.risk.footprints.effect import Effect
from riskmc.risk.footprints.profile import WHOLE, Scope
from riskmc.risk.footprints.radial import summed
from riskmc.risk.geometry import ladder
from riskmc.risk.sampling.corners import Corners
from riskmc.risk.sampling.samples import Samples
from riskmc.risk.site.effects import SiteEffects
from riskmc.risk.site.evaluation import evaluated, in_rows
from riskmc.study.model import labels_in
from riskmc.uncertainty.estimates import Estimate, estimate, sample_quantiles
from riskmc.uncertainty.laws import Array

NEGLIGIBLE_RISK = 1e-14  # a year: an accident's table ends where every row is below this
MOST_NEGLIGIBLE = 1e-8  # however rare the accident, its table holds any higher lethality
_ITEMS_AT_ONCE = 16
_NOTHING = np.zeros(0)


@dataclass
class OfScenario:
    """The results that are not summed. `mean_risk` is by receptor, with PLL last."""

    frequency: float = 0.0
    mean_risk: Array = field(default_factory=lambda: _NOTHING)
    lethality: Estimate | None = None
    curve: Array = field(default_factory=lambda: _NOTHING)  # by (the mean and then each quantile, distance)
    zone_radii: Estimate | None = None


@dataclass
class Sums:
    """`totals` are weighted by rates, by (item, design, row). `scenarios` are by label.

    `unseen` is the risk at each receptor that the corners of the epistemic inputs may add.
    """

    totals: dict[Hashable, Array] = field(default_factory=dict)
    scenarios: dict[str, OfScenario] = field(default_factory=dict)
    parts: FieldParts = field(default_factory=FieldParts)
    unseen: Array | float = 0.0

    def add(self, key: Hashable, values: Array) -> None:
        self.totals[key] = summed(self.totals[key], values) if key in self.totals else values

    def add_weighted(self, key: Hashable, values: Array, position: Array, rate: Array) -> None:
        """From distinct rows. Most accidents reach few items, and only those are worked on."""
        total = self.totals.get(key, np.zeros((0, 1, len(rate))))
        if len(values) > len(total) or values.shape[1] > total.shape[1]:
            total = summed(np.zeros((*values.shape[:2], len(rate))), total)
        self.totals[key], reached = total, np.flatnonzero(values.any(axis=(1, 2)))
        for start in range(0, len(reached), _ITEMS_AT_ONCE):
            items = as_slice(reached[start : start + _ITEMS_AT_ONCE])
            total[items] += in_rows(values[items], position) * rate

    def take(self, other: "Sums") -> None:
        for key, values in other.totals.items():
            self.add(key, values)
        self.unseen = self.unseen + other.unseen
        self.scenarios |= other.scenarios
        self.parts.take(other.parts)


def step_of(site: SiteEffects, samples: Samples) -> float:
    return ladder.step_for(len(site.effects), len(site.places), samples.band_rows)


def sums_of_place(site: SiteEffects, samples: Samples, request: Request, effects: list[Effect]) -> Sums:
    """Evaluate the `effects` of one point or route, each once in its distinct rows, and add them up."""
    placement = Placement(effects, step_of(site, samples))
    read = partial(read_footprint, request, placement, Population(site, placement))
    sums, tables, groups = Sums(), PlaceTables(placement, samples), _by_fire_alongside(effects)
    spread = partial(site.engine.map, share=1 / len(groups))
    of_people = site.crowd_labels if request.receptors or request.counts else frozenset()
    positions = labels_in(effects[0].example.position) | (of_people & site.receptor_position_labels)
    span = (WHOLE.nearest, WHOLE.farthest) if request.looks_everywhere else site.span_of_people(effects[0])
    for group in groups:
        rates = [[samples.rate(scenario) for scenario in effect.scenarios] for effect in group]
        weights = sum(samples.weight(scenario) for effect in group for scenario in effect.scenarios)
        labels = of_people.union(*(effect.labels for effect in group))
        rows, position = samples.draws.distinct(labels, np.asarray(weights) > 0)
        highest_rate = max(np.max(sum(of_effect)) for of_effect in rates) or 1.0
        negligible = float(np.clip(NEGLIGIBLE_RISK / highest_rate, WHOLE.negligible, MOST_NEGLIGIBLE))
        by_effect = evaluated(group, rows, read, positions, Scope(negligible, *span), spread)
        for effect, scenario_rates, readings in zip(group, rates, by_effect, strict=True):
            _add_effect(sums, tables, samples, effect, scenario_rates, readings, position)
    sums.parts = tables.parts()
    return sums


def _by_fire_alongside(effects: list[Effect]) -> list[list[Effect]]:
    """Effects with the same fire alongside, as the outcomes of one leak have. Any other is alone."""
    groups: dict[Hashable, list[Effect]] = {}
    for effect in effects:
        fire = effect.example.alongside
        key = (fire.hazard, fire.winds, frozenset(fire.inputs.items())) if fire else effect
        groups.setdefault(key, []).append(effect)
    return list(groups.values())


def _add_effect(
    sums: Sums,
    tables: PlaceTables,
    samples: Samples,
    effect: Effect,
    scenario_rates: list[Array],
    readings: dict[Hashable, Array],
    position: Array,
) -> None:
    """`readings` are by distinct row; the rates and `position` are by row."""
    rate = np.asarray(sum(scenario_rates))
    sums.add(RATE, rate[None, None].copy())
    for key, values in readings.items():
        if isinstance(key, tuple):
            tables.add(effect.has_arcs, key[1], values, position, rate)
        elif key in (AT_RECEPTORS, AT_POINTS, PLL) or isinstance(key, Count):
            sums.add_weighted(key, values, position, rate)
    if AT_RECEPTORS in readings and samples.corners:
        unseen = _unseen(samples, samples.corners, effect, readings[AT_RECEPTORS][:, 0], position)
        sums.unseen = sums.unseen + rate[samples.for_means].mean() * unseen
    unsummed = _lethality_and_zones(samples, readings, position, samples.weight(effect.example))
    for scenario, its_rate in zip(effect.scenarios, scenario_rates, strict=True):
        sums.scenarios[scenario.label] = _with_shares(unsummed, samples, readings, position, its_rate)


def _unseen(
    samples: Samples, corners: Corners, effect: Effect, lethality: Array, position: Array
) -> Array | float:
    """What the corners of the epistemic inputs may add to a `lethality` by (receptor, distinct row)."""
    if lethality.shape[1] == 1:
        return 0.0
    in_band = lethality[:, : position[: samples.band_rows].max() + 1]
    return corners.unseen(effect.labels, in_band, lethality[:, position[-corners.rows :]])


def _lethality_and_zones(
    samples: Samples, readings: dict[Hashable, Array], position: Array, weight: Array
) -> OfScenario:
    quantiles, unsummed = samples.draws.model.output.quantiles, OfScenario()

    def estimated(values: Array) -> Estimate:
        reached = np.flatnonzero(values.any(axis=(1, 2)))
        by_row = in_rows(values[reached], position) * weight
        return estimate(samples.sampled(by_row), quantiles).among(reached, len(values))

    if "lethality" in readings:
        unsummed.lethality = estimated(readings["lethality"])
        np.minimum(
            unsummed.lethality.mean, 1.0, out=unsummed.lethality.mean
        )  # the weights add up to 1 only as rounded
    if "zones" in readings:
        unsummed.zone_radii = estimated(readings["zones"])
    if "curve" in readings:
        curve, means = readings["curve"][:, 0], samples.for_means
        reached = np.flatnonzero(curve.any(axis=1))
        unsummed.curve = np.zeros((1 + len(quantiles), len(curve)))
        curve = curve[reached]
        weights = np.bincount(position[means] * (curve.shape[1] > 1), weight[means], curve.shape[1])
        unsummed.curve[0, reached] = np.minimum(np.einsum("ir,r->i", curve, weights) / samples.mean_rows, 1.0)
        unsummed.curve[1:, reached] = sample_quantiles(
            in_rows(curve, position[: samples.band_rows]).T, quantiles
        )
    return unsummed


def _with_shares(
    unsummed: OfScenario, samples: Samples, readings: dict[Hashable, Array], position: Array, rate: Array
) -> OfScenario:
    if "branch" not in readings:
        return unsummed
    means, model = samples.for_means, samples.draws.model
    position, rate = position[means], rate[means] / samples.mean_rows
    unsummed = replace(unsummed, frequency=float(np.sum(in_rows(readings["branch"][0, 0], position) * rate)))
    if AT_RECEPTORS in readings:
        presence = side_by_side(samples.draws, [receptor.presence for receptor in model.receptors])[:, 0]
        presence = presence[:, means] if presence.shape[1] > 1 else presence
        risk, deaths = (in_rows(readings[key][:, 0], position) for key in (AT_RECEPTORS, PLL))
        unsummed.mean_risk = np.r_[(presence * rate * risk).sum(axis=1), (rate * deaths).sum()]
    return unsummed
