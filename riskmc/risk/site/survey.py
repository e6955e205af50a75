"""How far each accident matters, judged on the most extreme of the pilot samples.

Like accidents are evaluated in one array, since on so few samples the calls cost more than the sums.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from riskmc.messages import Message, StudyError, refusal
from riskmc.risk.footprints.effect import Effect, Extent
from riskmc.risk.footprints.footprint import death_at
from riskmc.risk.geometry.ladder import FARTHEST
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.pilot import extreme_rows
from riskmc.risk.site.evaluation import errors_at, footprint_of
from riskmc.study.model import Ref, Value
from riskmc.uncertainty.laws import Array

DISTANCES, COARSE = np.geomspace(1, FARTHEST, 1025), 32  # and every so many of them, for a first guess
REACH_MARGIN = 1.05  # a run may draw more extreme values than the pilot
FIRST_DEATHS = 0.01
EXTREME_ROWS, USUAL_ROWS = 16, 64  # the first for each continuous input
MOST_JUMPS = 4  # radii of one band that count as sharp


def kind_of(effect: Effect, draws: Draws) -> object:
    """Effects of one kind differ only in their epistemic numbers, and so can share an evaluation."""
    scenario, distributions = effect.example, draws.model.distributions

    def is_number(value: Value) -> bool:
        if isinstance(value, Ref):
            return value.label not in draws.aleatory and not distributions[value.label].names
        return not isinstance(value, str)

    if scenario.drifts or effect.tables:  # their solves go by the range of the inputs
        return effect
    keys = frozenset((key, is_number(each) or each) for key, each in scenario.all_inputs.items())
    return scenario.hazard, scenario.winds, scenario.alongside and scenario.alongside.hazard, keys


class _Batch:
    """One footprint for effects of one kind. Each effect has a run of its rows."""

    def __init__(self, effects: Sequence[Effect], draws: Draws, rows: Sequence[Array]) -> None:
        self._counts = [len(each) for each in rows]
        self.starts = np.cumsum(self._counts) - self._counts
        inputs = [effect.example.all_inputs for effect in effects]
        differing = [
            key for key, value in inputs[0].items() if any(of_effect[key] != value for of_effect in inputs)
        ]

        def column(key: str) -> Array:
            values = (draws.number(of_effect[key])[0, 0] for of_effect in inputs)
            return np.concatenate(
                [each[of_effect * (len(each) > 1)] for each, of_effect in zip(values, rows, strict=True)]
            )

        joined = draws.only(effects[0].input_labels).rows(np.concatenate(rows))
        joined = replace(
            joined, epistemic={**joined.epistemic, **{f" {key}": column(key) for key in differing}}
        )
        scenario = effects[0].example.with_inputs({key: Ref(f" {key}") for key in differing})
        self.footprint = footprint_of(replace(effects[0], scenarios=(scenario,), extent=Extent()), joined)

    def in_rows(self, by_effect: Array) -> Array:
        """From (distance, effect) to (distance, 1, row)."""
        return by_effect.repeat(self._counts, axis=1)[:, None]

    def last_above(self, lethality: Array, least: float) -> Array:
        """For each effect, the last distance's position at which any of its rows is above `least`; or -1."""
        by_row = np.broadcast_to(lethality.max(axis=1), (len(lethality), sum(self._counts)))
        is_above = np.maximum.reduceat(by_row, self.starts, axis=1) > least
        return np.where(is_above.any(axis=0), len(lethality) - 1 - is_above[::-1].argmax(axis=0), -1)

    def of_each(self, values: Array) -> list[Array]:
        """Values by (item, aleatory sample, row), split by effect."""
        return np.split(
            np.broadcast_to(values, (*values.shape[:2], sum(self._counts))), self.starts[1:], axis=2
        )


def extents_of(effects: Sequence[Effect], pilot: Draws, negligible: float) -> list[Extent]:
    """For effects of one kind. A reach is where lethality falls below `negligible` in every sample."""
    if layer := effects[0].layer:
        return [Extent(layer.atlas.reach(negligible))]
    return _naming_errors(lambda some: _extents(some, pilot, negligible), effects)


def _naming_errors(
    compute: Callable[[Sequence[Effect]], list[Extent]], effects: Sequence[Effect]
) -> list[Extent]:
    try:
        return compute(effects)
    except StudyError:
        for effect in effects:
            with errors_at(effect):
                compute([effect])
        raise


def _extents(effects: Sequence[Effect], pilot: Draws, negligible: float) -> list[Extent]:
    rows_by_labels = {
        labels: extreme_rows(pilot.model, drawn := pilot.only(labels).epistemic, EXTREME_ROWS * len(drawn))
        for labels in {effect.input_labels for effect in effects}
    }
    batch = _Batch(effects, pilot, [rows_by_labels[effect.input_labels] for effect in effects])
    footprint, coarse = batch.footprint, DISTANCES[::COARSE, None, None]
    highest = footprint.ahead if effects[0].has_arcs else footprint.around
    guess = COARSE * np.maximum(batch.last_above(highest(coarse), negligible), 0)
    if guess.max() == len(DISTANCES) - 1:
        raise refusal(
            Message("it is still lethal {:.0f} km away; check its inputs and their units", FARTHEST / 1000)
        )
    for step, count in ((COARSE // 4, 4), (1, COARSE // 4)):
        tried = DISTANCES[guess + step * np.arange(1, count)[:, None]]
        guess = guess + step * (batch.last_above(highest(batch.in_rows(tried)), negligible) + 1)

    alongside, small = np.full((2, len(effects)), math.inf)
    if effects[0].example.alongside:
        of_pool = footprint.fires(
            lambda fires, radii_tried: death_at(fires.alongside, radii_tried, np.zeros(()), None), coarse
        )
        alongside = coarse.ravel()[batch.last_above(of_pool, negligible) + 1]
    if any(receptor.polygon for receptor in pilot.model.receptors):
        small = _small_reaches(effects, pilot)
    radii = zip(*map(batch.of_each, [np.zeros((0, 1, 1)), *footprint.jump_radii()]), strict=True)
    return [_extent(*each) for each in zip(DISTANCES[guess], alongside, small, radii, strict=True)]


def _extent(lethal: float, alongside: float, small: float, jump_radii: Sequence[Array]) -> Extent:
    radii = [distinct for each in jump_radii if len(distinct := each[each > 0])]
    if not radii:
        return Extent(REACH_MARGIN * lethal, alongside, min(small, REACH_MARGIN * lethal))
    values = [np.unique(radius) for radius in radii]
    outermost, distinct = max(zip(radii, values, strict=True), key=lambda pair: pair[1][-1])
    reach = REACH_MARGIN * float(max(lethal, distinct[-1]))
    return Extent(
        reach,
        alongside,
        min(small, reach),
        jump_range=(float(distinct[0]), float(distinct[-1])),
        jumps=tuple(radius for value in values if len(value) <= MOST_JUMPS for radius in value.tolist()),
        circles=tuple(distinct.tolist()) if len(distinct) <= MOST_JUMPS else (float(np.median(outermost)),),
    )


def _small_reaches(effects: Sequence[Effect], pilot: Draws) -> Array:
    distances = DISTANCES[::4, None, None]
    rows = np.arange(min(USUAL_ROWS, pilot.size))
    batch = _Batch(effects, pilot, [rows] * len(effects))
    lethality = batch.footprint.around(distances)
    half_way = np.where(lethality > lethality.max(axis=0) / 2, distances, 1.0).max(axis=0, keepdims=True)
    return np.array([4 * np.quantile(each, 0.1) for each in batch.of_each(half_way)])


def first_deaths(effects: Sequence[Effect], medians: Draws) -> list[float]:
    """For effects of one kind: how far 1 % die in the worst direction.

    A shallow layer's lethality is known only as a mean over bearings, so it has NaN.
    """
    if effects[0].example.is_layer:
        return [math.nan]
    batch = _Batch(effects, medians, [np.zeros(1, int)] * len(effects))
    columns = np.arange(len(effects))
    distances = np.outer(np.linspace(0, 1, 129) ** 2, [effect.extent.reach for effect in effects])
    for _ in range(2):
        last = batch.last_above(batch.footprint.ahead(batch.in_rows(distances)), FIRST_DEATHS * (1 - 1e-12))
        ends = distances[last, columns], distances[np.minimum(last + 1, 128), columns]
        distances = np.linspace(*ends, 129) * (last >= 0)
    return list(distances[0].tolist())
