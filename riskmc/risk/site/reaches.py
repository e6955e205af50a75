"""A model's effects on the ground, and how far they reach."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import Any, TypeVar

import numpy as np
import shapely

from riskmc.hazards.common.needs import usable_inputs
from riskmc.hazards.common.solver import Solver
from riskmc.messages import STUDY, Message, StudyError, at, refusal
from riskmc.physics.lattice import Where
from riskmc.risk.clouds.effect import drifting
from riskmc.risk.parallel.engine import Engine
from riskmc.risk.sampling import rings
from riskmc.risk.sampling.choosing import effects_of
from riskmc.risk.sampling.draws import (
    MOST_FIGURE_SAMPLES,
    Draws,
    Experiment,
    draw,
    median_draws,
    pilot_draws,
    variants,
    wide_draws,
)
from riskmc.risk.sampling.effects import Effect
from riskmc.risk.sampling.means import weighted_experiments
from riskmc.risk.sampling.rings import FARTHEST, LADDER, REACH_MARGIN
from riskmc.risk.site import polygons
from riskmc.risk.solves.tables import Plan, carry_out, plan_for
from riskmc.study.model import Model, Scenario, Source, Value
from riskmc.uncertainty.laws import Array

NEGLIGIBLE_RISK = 1e-9
NEGLIGIBLE_LETHALITY = 1e-3
FIRST_DEATHS = 0.01
MANY_EFFECTS = 50
GROUP = 48  # effects to a block of work
_FOLLOWED = 16
_ROUTE_STEP, _MOST_ROUTE_STEPS = 12.5, 16

Result = TypeVar("Result")


class SiteEffects:
    def __init__(self, model: Model, engine: Engine | None = None, *, solve: bool = True) -> None:
        """Without `solve`, a site that needs solves is not `complete`: their reach is not known."""
        self.model, self.engine, effects = model, engine or Engine(), effects_of(model)
        self.plans, solvers = _plans(model, effects)
        self.solved = {each.solver: carry_out(each, self.engine) for each in self.plans if solve}

        def with_solves(effect: Effect) -> Effect:
            if effect.example.is_layer:
                return drifting(effect, model, self.engine)
            return replace(effect, tables={each: self.solved[each].table for each in solvers.get(effect, ())})

        self.effects = tuple(map(with_solves, effects)) if solve else effects
        self._ready = [each for each in self.effects if solve or not (each.example.drifts or each in solvers)]
        self.complete = len(self._ready) == len(effects)
        self.pilot = pilot_draws(model)
        for effect in dict.fromkeys(self._alike[each] for each in self._ready if each.is_radial):
            with _faults_at(effect):
                effect.check(self.pilot)

    def experiment(
        self, plain: Experiment, inner_size: int, seed: int, alongside: Sequence[Model] = ()
    ) -> Experiment:
        """The plain draws, with the best weighted ones that the methods can take."""
        for weighted in weighted_experiments(plain.draws, inner_size, seed, alongside):
            with suppress(StudyError):
                for effect in dict.fromkeys(self._alike[each] for each in self._ready):
                    effect.check(weighted.draws)
                return replace(plain, weighted=weighted)
        return plain

    def sampled(self, size: int, inner_size: int, seed: int) -> Experiment:
        return self.experiment(draw(self.model, size, inner_size, seed, engine=self.engine), inner_size, seed)

    def for_figures(self, experiment: Experiment) -> Experiment:
        if (draws := experiment.draws).size <= MOST_FIGURE_SAMPLES:
            return experiment
        return self.sampled(MOST_FIGURE_SAMPLES, draws.inner_size, self.model.sampling.seed)

    def median_point(self, x: Value, y: Value) -> tuple[float, float]:
        return self.model.median(x), self.model.median(y)

    @cached_property
    def centres(self) -> Array:
        """The distinct places of the accidents; for a route, its corners and some between them."""
        points = [
            self.median_point(*each.example.position) for each in self.effects if not each.example.route
        ]
        lines = [route.line for route in {each.example.route for each in self.effects} if route]
        steps = (
            shapely.segmentize(line, max(_ROUTE_STEP, line.length / _MOST_ROUTE_STEPS)) for line in lines
        )
        return np.unique(
            np.concatenate([np.reshape(points, (-1, 2)), *map(shapely.get_coordinates, steps)]), axis=0
        )

    def shape_of(self, placed: Scenario | Source) -> Any:
        return placed.route.line if placed.route else shapely.Point(self.median_point(placed.x, placed.y))

    @property
    def has_many_effects(self) -> bool:
        return len(self.tabled_by_place) > MANY_EFFECTS

    @cached_property
    def is_circular(self) -> bool:
        """Whether risk depends only on the distance from one point."""
        return {effect.centre for effect in self.effects} == {tuple(self.centres[0])}

    @cached_property
    def origin(self) -> tuple[float, float]:
        """Risk against distance is taken eastward from here."""
        return self.median_point(self.model.sources[0].x, self.model.sources[0].y)

    @cached_property
    def reach(self) -> dict[Effect, float]:
        """For each effect, the distance beyond which it is negligible in every pilot sample."""
        total_rate = float(np.max(sum(effect.rate(self.pilot) for effect in self.effects)))
        floor = min(NEGLIGIBLE_LETHALITY, NEGLIGIBLE_RISK / max(total_rate, NEGLIGIBLE_RISK))
        return self.for_each(lambda effect: effect.known_reach(floor) or self._reach(effect, floor))

    def _reach(self, effect: Effect, floor: float) -> float:
        edges = effect.sharp_edges(self.pilot) if effect.symmetric and effect.all_or_nothing else None
        reach = edges[1] if edges else self._fading_distance(effect, floor)
        if reach >= FARTHEST:
            problem = Message(
                "it is still lethal {:.0f} km away; check its inputs and their units", FARTHEST / 1000
            )
            raise refusal(at(effect.example.label, problem))
        return REACH_MARGIN * float(reach)

    def _fading_distance(self, effect: Effect, floor: float) -> float:
        """A few samples give a first guess, and the most lethal samples there are followed outwards."""

        def last_lethal(draws: Draws, distances: Array) -> float:
            matters = effect.highest_lethality(draws, distances).max(axis=0) > floor
            return float(distances[matters].max(initial=distances[0]))

        guess = last_lethal(self.pilot.rows(slice(_FOLLOWED)), LADDER[::16])
        lethality = self.pilot.filled(effect.highest_lethality(self.pilot, np.array([guess])))[:, 0]
        worst = self.pilot.rows(np.argsort(lethality, kind="stable")[-_FOLLOWED:])
        return last_lethal(worst, LADDER[guess <= LADDER])

    @cached_property
    def first_deaths(self) -> dict[Effect, float]:
        """For each effect at its median inputs, how far 1 % die in its worst direction."""
        middle, reach = median_draws(self.model), self.reach
        return self.for_each(lambda effect: _first_deaths(effect, middle, reach[effect]))

    @cached_property
    def tabled_by_place(self) -> dict[Effect, rings.Place]:
        return {each: each.place for each in self.effects if each.shares_table and each.place}

    @cached_property
    def edges(self) -> dict[Effect, tuple[float, float] | None]:
        """For each effect about a fixed centre, the distances between which its lethality jumps."""
        return self.for_each(
            lambda effect: effect.sharp_edges(self.pilot), [each for each in self.effects if each.centre]
        )

    def farthest_within(self, effect: Effect, bounds: polygons.Bounds) -> float:
        """From its source; and at least as far as any effect reaches."""
        (west, south, east, north), (x, y) = bounds, self.median_point(effect.example.x, effect.example.y)
        return max(float(np.hypot(max(x - west, east - x), max(y - south, north - y))), *self.reach.values())

    def zone(self, effect: Effect) -> polygons.Bounds:
        return self._zones[effect]

    @cached_property
    def _zones(self) -> dict[Effect, polygons.Bounds]:
        return {each: self._zone(each) for each in self.effects}

    def _zone(self, effect: Effect) -> polygons.Bounds:
        x, y = self.pilot.number(effect.example.x), self.pilot.number(effect.example.y)
        if route := effect.example.route:
            x, y = np.transpose(route.corners)
        reach = self.reach[effect]
        return x.min() - reach, y.min() - reach, x.max() + reach, y.max() + reach

    @cached_property
    def extents(self) -> Array:
        """A row for each effect: its zone, reach and place, and its nearest edge if it has a centre."""
        return np.array(
            [
                (
                    *self.zone(each),
                    reach,
                    *self.median_point(each.example.x, each.example.y),
                    (self.edges.get(each) or [0.0])[0],
                )
                for each, reach in self.reach.items()
            ]
        )

    @cached_property
    def hazard_bounds(self) -> tuple[float, float, float, float]:
        """West, east, south and north limits of all the effects."""
        west, south, east, north = zip(*map(self.zone, self.effects), strict=True)
        return min(west), max(east), min(south), max(north)

    def risk(self, draws: Draws, x: Array, y: Array) -> Array:
        """Individual risk at points, by (sample, point)."""
        return self.summed(lambda each: each.rate(draws) * each.risk_per_accident(draws, x, y))

    def summed(self, quantity: Callable[[Effect], Array], effects: Sequence[Effect] | None = None) -> Array:
        """Over effects, in groups that workers can share."""
        effects = self.effects if effects is None else effects
        groups = _groups(len(effects))
        return np.asarray(
            sum(self.engine.map(lambda group: sum(quantity(effects[each]) for each in group), groups))
        )

    def in_groups(self, compute: Callable[[int], Result], count: int) -> Iterator[Result]:
        return chain.from_iterable(self.engine.map(lambda group: list(map(compute, group)), _groups(count)))

    def for_each(
        self, compute: Callable[[Effect], Result], effects: Sequence[Effect] | None = None
    ) -> dict[Effect, Result]:
        """What does not depend on an effect's place is computed once for all that are alike."""
        effects = self.effects if effects is None else effects
        distinct = list(dict.fromkeys(self._alike[each] for each in effects))
        found = dict(
            zip(distinct, self.in_groups(lambda index: compute(distinct[index]), len(distinct)), strict=True)
        )
        return {each: found[self._alike[each]] for each in effects}

    @cached_property
    def _alike(self) -> dict[Effect, Effect]:
        def kind(effect: Effect) -> object:
            example = effect.example
            inputs = frozenset(effect.inputs.items())
            return (
                effect
                if example.is_layer
                else (type(effect), example.hazard, example.branch, example.labels, inputs)
            )

        first: dict[object, Effect] = {}
        return {each: first.setdefault(kind(each), each) for each in self.effects}

    def risk_eastward(
        self, draws: Draws, distances: Array, origin: tuple[float, float] | None = None
    ) -> Array:
        x, y = origin or self.origin
        return self.risk(draws, x + distances, np.array([y]))


def _groups(count: int) -> list[range]:
    return [range(start, min(start + GROUP, count)) for start in range(0, count, GROUP)]


def _plans(model: Model, effects: Sequence[Effect]) -> tuple[list[Plan], dict[Effect, list[Solver]]]:
    """Effects that have a solver in common share its solves. Also the solvers of each that has any."""
    wanted: dict[Solver, list[Where]] = {}
    solvers, wide = {}, None
    for effect in effects:
        with _faults_at(effect), usable_inputs(STUDY):
            if found := list(filter(None, (each.to_solve() for each in variants(model, effect.example)))):
                found += effect.to_solve(wide := wide or wide_draws(model))
                solvers[effect] = [solver for solver, _ in found]
                for solver, where in found:
                    wanted.setdefault(solver, []).append(where)
    return [plan_for(*each) for each in wanted.items()], solvers


@contextmanager
def _faults_at(effect: Effect) -> Iterator[None]:
    """Values that conflict only once they are drawn show here, where the scenario is known."""
    try:
        yield
    except StudyError as error:
        raise StudyError(at(effect.example.label, fault) for fault in error.messages) from None


def _first_deaths(effect: Effect, draws: Draws, reach: float) -> float:
    """A shallow layer's lethality is known only as a mean over bearings, so it has none."""
    if effect.example.is_layer:
        return math.nan
    distances = reach * np.linspace(0, 1, 129) ** 2
    for _ in range(2):
        if not (lethal := np.flatnonzero(effect.lethality_ahead(draws, distances)[0] >= FIRST_DEATHS)).size:
            return 0.0
        distances = np.linspace(distances[lethal[-1]], distances[min(lethal[-1] + 1, 128)], 129)
    return float(distances[0])
