"""How far interpolation between solves can be trusted, and what else to know about them."""

from collections.abc import Iterator

import numpy as np

from riskmc.hazards.clouds.harm import THIN_CLOUD
from riskmc.hazards.clouds.model import HARM
from riskmc.messages import Message, at, some_of
from riskmc.messages.assumptions import Assumption
from riskmc.physics.dense_gas.limits import LEFT_GRID, unfinished
from riskmc.risk.clouds.design import coordinates
from riskmc.risk.footprints.effect import Effect
from riskmc.risk.results.variables import Variables, text, variable
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.site.effects import SiteEffects
from riskmc.uncertainty.laws import Array

MOST_INTERPOLATION_ERROR = 0.2
MOST_DOSE_ERROR = 0.1
DOUBTED_REACH = 1.25  # times that of any harm at all
_UNDERSTATING = {each.template for each in (THIN_CLOUD, LEFT_GRID, unfinished(0))}
_TRIAL_BEARINGS = 720
_SAMPLES_AT_ONCE = 2**18


def check_solves(site: SiteEffects, draws: Draws) -> tuple[Variables, list[Message]]:
    """The variables, and the warnings."""
    (of_tables, some), (of_clouds, others) = _check_tables(site), _check_clouds(site, draws)
    return of_tables | of_clouds, some + others


def _check_tables(site: SiteEffects) -> tuple[Variables, list[Message]]:
    used = {
        scenario.label: [site.solved[key] for key in effect.tables]
        for effect in site.effects
        for scenario in effect.scenarios
    }
    if not (labels := sorted(label for label in used if used[label])):
        return {}, []
    warnings = [warning for each in site.solved.values() for warning in each.table.warnings]
    solves = [sum(each.plan.solves for each in used[label]) for label in labels]
    errors = [max(each.error for each in used[label]) for label in labels]
    if rough := [label for label, error in zip(labels, errors, strict=True) if error > MOST_DOSE_ERROR]:
        cure = Message("Narrow the release's laws, or split the scenario.")
        problem = Message(
            "Interpolation between solves errs by {:.0f} % in the dose. {}", 100 * max(errors), cure
        )
        warnings.append(at(some_of(rough), problem))
    return {
        "simulated": text("simulated", labels, "scenario whose method is interpolated between solves"),
        "simulated_solves": variable("simulated", solves, "1", "solves, which like scenarios share"),
        "simulated_interpolation_error": variable(
            "simulated", errors, "1", "greatest relative error of the dose, on solves left out of the design"
        ),
    }, list(dict.fromkeys(warnings))


def _check_clouds(site: SiteEffects, draws: Draws) -> tuple[Variables, list[Message]]:
    clouds = [effect for effect in site.effects if effect.layer]
    if not clouds:
        return {}, []
    errors = {effect: interpolation_errors(effect) for effect in clouds}
    labels_by_warning: dict[Message, list[str]] = {}
    for effect in clouds:
        for warning in _warnings(effect, draws, errors[effect][0]):
            labels_by_warning.setdefault(warning, []).append(effect.example.label)
    figures = {effect: (*errors[effect], effect.layer.clouds.design.solves) for effect in clouds}
    rows = sorted((scenario.label, *figures[effect]) for effect in clouds for scenario in effect.scenarios)
    labels, area, reach, solves = zip(*rows, strict=True)
    left_out = "on solves left out of the design"
    return {
        "cloud": text("cloud", labels, "scenario with a drifting cloud"),
        "cloud_solves": variable("cloud", solves, "1", "clouds solved"),
        "cloud_interpolation_error": variable(
            "cloud", area, "1", f"share of the lethal area misplaced, {left_out}"
        ),
        "cloud_reach_error": variable("cloud", reach, "1", f"relative error of the reach, {left_out}"),
    }, [at(some_of(names), warning) for warning, names in labels_by_warning.items()]


def cloud_doubts(site: SiteEffects, draws: Draws) -> Iterator[Assumption]:
    """Harm that a cloud's solves are known to leave out, for the receptors within its reach."""
    for effect in (effect for effect in site.effects if effect.layer):
        near = site.receptors_within(effect, DOUBTED_REACH * effect.layer.atlas.reach())
        for warning in (each for each in _warnings(effect, draws, 0.0) if each.template in _UNDERSTATING):
            yield Assumption(at(effect.example.label, warning), receptors=near)


def interpolation_errors(effect: Effect) -> tuple[float, float]:
    """At worst among the trials, over all winds: the share of the lethal area misplaced, and of the reach."""
    clouds = effect.layer.clouds
    atlas = effect.layer.atlas
    design = effect.layer.clouds.design
    radii, nodes = atlas.polar.radii, atlas.lattice.points()
    where = atlas.polar.points(np.arange(_TRIAL_BEARINGS) / _TRIAL_BEARINGS)
    areas = (radii * np.gradient(radii))[:, None]

    def reach(lethality: Array) -> float:
        return float(radii[(lethality >= 0.5).any(axis=1)].max(initial=0.0))

    worst = np.zeros(2)
    for trial, solves in zip(design.trials, clouds.trials, strict=True):
        point = trial | _middle_harm(effect)
        corners = [(nodes[int(node)], float(weight)) for node, weight in atlas.lattice.corners(point)]
        missed, whole = np.zeros(2), np.zeros(2)
        for wind, (solve, shares) in enumerate(zip(solves, design.shares, strict=True)):
            true = design.harm.lethality(solve.at(*where), point)
            parts = clouds.lethality([node for node, _ in corners], wind, *where)
            found = np.asarray(sum(weight * part for (_, weight), part in zip(corners, parts, strict=True)))
            missed += shares.sum() * np.array(
                [(abs(found - true) * areas).sum(), abs(reach(found) - reach(true))]
            )
            whole += shares.sum() * np.array([(true * areas).sum(), reach(true)])
        worst = np.maximum(worst, missed / np.maximum(np.maximum(whole, missed), 1e-300))
    return float(worst[0]), float(worst[1])


def _middle_harm(effect: Effect) -> dict[str, float]:
    return {name: float(np.mean(effect.layer.clouds.design.ranges[name])) for name in HARM}


def _warnings(effect: Effect, draws: Draws, error: float) -> Iterator[Message]:
    design, solved = effect.layer.clouds.design, effect.layer.clouds.solved
    # Messages that differ only in their figures say the same thing.
    yield from {line.template: line for node in solved for each in node for line in each.warnings}.values()
    if error > MOST_INTERPOLATION_ERROR:
        cure = Message("Narrow the release's laws, or split the scenario.")
        yield Message(
            "Interpolation between solves misplaces {:.0f} % of the lethal area. {}", 100 * error, cure
        )
    chunks = draws.only(effect.input_labels).chunks(_SAMPLES_AT_ONCE // draws.inner_size)
    if beyond := 100 * np.mean(np.concatenate([_beyond_range(effect, chunk) for chunk in chunks])):
        yield Message(
            "{:.2g} % of the samples lie beyond the solved clouds, and take the nearest one.", beyond
        )
    if not design.turns and len(design.winds) > 1 and design.model.weather:
        yield Message(
            "The wind is solved for {} directions. A narrow cloud may miss places between them; raise "
            "weather.directions to see whether that matters.",
            design.model.weather.directions,
        )
    yield from design.harm.cautions(*_lethal_areas(effect))


def _beyond_range(effect: Effect, draws: Draws) -> Array:
    outside = np.zeros((1, 1, 1), dtype=bool)
    for name, values in coordinates(effect.example, draws, effect.layer.atlas.lattice.varying).items():
        low, high = effect.layer.clouds.design.ranges[name]
        outside = outside | (values < low) | (values > high)
    return np.broadcast_to(outside.mean(axis=(0, 1)), draws.size)


def _lethal_areas(effect: Effect) -> Array:
    """With the rule of 1 m, and at any depth."""
    design = effect.layer.clouds.design
    solved = effect.layer.clouds.solved
    point = _middle_harm(effect)
    areas = np.zeros(2)
    for solve, shares in zip(solved[len(solved) // 2], design.shares, strict=True):
        sums = [
            design.harm.lethality(np.log(field), point).sum() for field in (solve.field, solve.at_any_depth)
        ]
        areas += shares.sum() * solve.corner[2] ** 2 * np.array(sums)
    return areas
