"""A model's effects on the ground."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
import shapely

from riskmc.messages import Message
from riskmc.physics.numerics import lazy
from riskmc.risk.clouds.layer import Layer
from riskmc.risk.footprints.effect import Effect, Place
from riskmc.risk.geometry.ladder import CORE, FARTHEST
from riskmc.risk.geometry.polygons import Bounds
from riskmc.risk.parallel.engine import Engine
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.medians import median_draws
from riskmc.risk.sampling.pilot import pilot_draws
from riskmc.risk.site import survey
from riskmc.risk.site.grouping import effects_of, plans_for
from riskmc.risk.solves.tables import carry_out
from riskmc.study.model import Model, Scenario, Source, Value, labels_in
from riskmc.uncertainty.laws import Array

NEGLIGIBLE_RISK = 1e-9
NEGLIGIBLE_LETHALITY = 1e-3
_EFFECTS_AT_ONCE = 32
_ROUTE_STEP, _MOST_ROUTE_STEPS = 12.5, 16

Result = TypeVar("Result")


class SiteEffects:
    """Effects with their `extent`. Without `solve`, costly ones have none, and the site is not `complete`."""

    def __init__(self, model: Model, engine: Engine | None = None, *, solve: bool = True) -> None:
        self.model = model
        self.engine = engine or Engine()
        effects = effects_of(model)
        self.plans, solvers = plans_for(model, effects)
        self.solved = {plan.solver: carry_out(plan, self.engine) for plan in self.plans if solve}

        def with_solves(effect: Effect) -> Effect:
            if effect.example.is_layer:
                return replace(effect, layer=Layer.of(model, effect.example, self.engine))
            return replace(effect, tables={each: self.solved[each].table for each in solvers.get(effect, ())})

        waiting = {effect for effect in effects if effect.example.drifts or effect in solvers}
        self.effects = [with_solves(effect) if solve and effect in waiting else effect for effect in effects]
        self.complete, self.pilot = solve or not waiting, pilot_draws(model)
        total_rate = float(np.max(sum(self.pilot.product(scenario.factors) for scenario in model.scenarios)))
        negligible = min(NEGLIGIBLE_LETHALITY, NEGLIGIBLE_RISK / max(total_rate, NEGLIGIBLE_RISK))
        self.engine.progress.begin(Message("How far each accident reaches"))
        ready = [effect for effect in self.effects if solve or effect not in waiting]
        extents = self._by_kind(partial(survey.extents_of, negligible=negligible), ready, self.pilot)
        self.effects = [replace(effect, extent=extents.get(effect, effect.extent)) for effect in self.effects]

    def _by_kind(
        self, compute: Callable[[list[Effect], Draws], list[Result]], effects: Sequence[Effect], draws: Draws
    ) -> dict[Effect, Result]:
        kinds: dict[object, list[Effect]] = {}
        for effect in effects:
            kinds.setdefault(survey.kind_of(effect, draws), []).append(effect)
        batches = [
            kind[at : at + _EFFECTS_AT_ONCE]
            for kind in kinds.values()
            for at in range(0, len(kind), _EFFECTS_AT_ONCE)
        ]
        by_batch = self.engine.map(lambda index: compute(batches[index], draws), range(len(batches)), share=1)
        return {
            effect: each
            for alike in zip(batches, by_batch, strict=True)
            for effect, each in zip(*alike, strict=True)
        }

    def for_each(self, compute: Callable[[Effect], Result]) -> dict[Effect, Result]:
        """Compute something of each effect, in groups that workers can share."""
        effects = self.effects
        step = max(1, min(_EFFECTS_AT_ONCE, len(self.effects) // 16))
        groups = [range(start, min(start + step, len(effects))) for start in range(0, len(effects), step)]
        by_group = self.engine.map(
            lambda group: [compute(effects[index]) for index in group], groups, share=1
        )
        return dict(zip(effects, [each for group in by_group for each in group], strict=True))

    @lazy
    def places(self) -> list[list[Effect]]:
        """The effects at each point or route."""
        at_place: dict[Place, list[Effect]] = {}
        for effect in self.effects:
            at_place.setdefault(effect.place, []).append(effect)
        return list(at_place.values())

    def for_each_place(self, compute: Callable[[list[Effect]], Result]) -> Iterator[Result]:
        places = self.places
        return self.engine.map(lambda index: compute(places[index]), range(len(places)), share=1)

    def median_point(self, x: Value, y: Value) -> tuple[float, float]:
        return self.model.median(x), self.model.median(y)

    @lazy
    def centres(self) -> Array:
        """The distinct places of the accidents; for a route, its corners and some points between them."""
        examples = [place[0].example for place in self.places]
        points = [self.median_point(*example.position) for example in examples if not example.route]
        lines = [example.route.line for example in examples if example.route]
        steps = (
            shapely.segmentize(line, max(_ROUTE_STEP, line.length / _MOST_ROUTE_STEPS)) for line in lines
        )
        return np.unique(
            np.concatenate([np.reshape(points, (-1, 2)), *map(shapely.get_coordinates, steps)]), axis=0
        )

    @lazy
    def routes(self) -> Any:
        """Every route, as one of shapely's geometries."""
        return shapely.MultiLineString([source.route.line for source in self.model.sources if source.route])

    @lazy
    def scattered_positions(self) -> dict[tuple[Value, ...], list[Effect]]:
        """The effects at each position whose x and y both have distributions."""
        return {
            place[0].example.position: place
            for place in self.places
            if all(labels_in([axis]) for axis in place[0].example.position)
        }

    def shape_of(self, placed: Scenario | Source) -> Any:
        return placed.route.line if placed.route else shapely.Point(self.median_point(placed.x, placed.y))

    @lazy
    def receptor_shapes(self) -> Array:
        receptors = self.model.receptors
        return np.array(
            [
                receptor.polygon or shapely.Point(self.median_point(receptor.x, receptor.y))
                for receptor in receptors
            ]
        )

    def receptors_within(self, effect: Effect, distance: float) -> frozenset[str]:
        near = np.flatnonzero(shapely.dwithin(self.receptor_shapes, self.shape_of(effect.example), distance))
        return frozenset(self.model.receptors[index].name for index in near)

    def span_of_people(self, effect: Effect) -> tuple[float, float]:
        """Distances from the effect's source between which all receptors lie, with room to spare."""
        if not self.model.receptors or self.receptor_position_labels or labels_in(effect.example.position):
            return 0.0, FARTHEST
        source = self.shape_of(effect.example)
        offsets = shapely.get_coordinates(self.receptor_shapes)[:, None] - shapely.get_coordinates(source)
        nearest = shapely.distance(self.receptor_shapes, source).min()
        return max(0.9 * nearest - CORE, 0.0), min(1.1 * np.hypot(*offsets.T).max() + CORE, FARTHEST)

    @lazy
    def receptor_position_labels(self) -> frozenset[str]:
        return labels_in(value for receptor in self.model.receptors for value in (receptor.x, receptor.y))

    @lazy
    def crowd_labels(self) -> frozenset[str]:
        """The distributions of where people are, how many, and how many of them indoors."""
        counts = labels_in(
            value for receptor in self.model.receptors for value in (*receptor.people, *receptor.indoors)
        )
        return counts | self.receptor_position_labels

    @lazy
    def is_circular(self) -> bool:
        """Whether risk depends only on the distance from one point."""
        return {effect.centre for effect in self.effects} == {tuple(self.centres[0])}

    @lazy
    def origin(self) -> tuple[float, float]:
        """Risk against distance is taken eastward from here."""
        return self.median_point(self.model.sources[0].x, self.model.sources[0].y)

    @lazy
    def reach(self) -> dict[Effect, float]:
        return {effect: effect.extent.reach for effect in self.effects}

    @lazy
    def first_deaths(self) -> dict[Effect, float]:
        """For each effect at its median inputs, how far 1 % die in its worst direction."""
        return self._by_kind(survey.first_deaths, self.effects, median_draws(self.model))

    def zone(self, effect: Effect) -> Bounds:
        """The box beyond which the effect is negligible."""
        route, reach = effect.example.route, effect.extent.reach
        if point := effect.point:
            return point[0] - reach, point[1] - reach, point[0] + reach, point[1] + reach
        x, y = np.transpose(route.corners) if route else map(self.pilot.number, effect.example.position)
        return x.min() - reach, y.min() - reach, x.max() + reach, y.max() + reach

    @lazy
    def zones(self) -> Array:
        """By (effect, west or south or east or north)."""
        return np.array(list(map(self.zone, self.effects)))

    @lazy
    def circles(self) -> Array:
        """The x, y and radius of each sharp edge of risk about a fixed point."""
        circles = {
            (*effect.point, radius)
            for effect in self.effects
            if effect.point
            for radius in effect.extent.circles
        }
        return np.array(sorted(circles)).reshape(-1, 3)

    @lazy
    def hazard_bounds(self) -> tuple[float, float, float, float]:
        """West, east, south and north limits of all the effects."""
        (west, south) = self.zones[:, :2].min(axis=0)
        (east, north) = self.zones[:, 2:].max(axis=0)
        return west, east, south, north
