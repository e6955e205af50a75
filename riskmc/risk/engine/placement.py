"""A footprint put on the ground: at a point, at an uncertain position, or all along a route."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse

from riskmc.physics.numerics import lazy
from riskmc.risk.footprints.effect import Effect
from riskmc.risk.footprints.footprint import Footprint, Sector, Tables
from riskmc.risk.geometry import ladder
from riskmc.risk.geometry.spans import Sources, spans_of_points, spans_of_route
from riskmc.risk.sampling.draws import Draws
from riskmc.study.model import Ref, Value
from riskmc.uncertainty.laws import Array

ROUTE_POINTS = 200  # for people whose own place is uncertain, and for hazards that no table holds
_POINTS_AT_ONCE = 8192
_PLUME_STEP = 0.0075  # of the ladder for plumes
_PLUME_CORE = 1 / 8  # of a plume's reach: a plume has no detail near its source


@dataclass(frozen=True, eq=False)
class Points:
    """Places of the ground. A coordinate is a number or a distribution."""

    x: Sequence[Value] | Array
    y: Sequence[Value] | Array

    @lazy
    def fixed(self) -> tuple[Array, Array] | None:
        """Their x and y, unless some are uncertain."""
        if any(not isinstance(each, np.ndarray) and Ref in map(type, each) for each in (self.x, self.y)):
            return None
        x, y = np.broadcast_arrays(np.asarray(self.x, float), np.asarray(self.y, float))
        return x, y

    def drawn(self, draws: Draws) -> tuple[Array, Array]:
        """Both by (point, aleatory sample, row)."""
        if fixed := self.fixed:
            return fixed[0][:, None, None], fixed[1][:, None, None]
        x, y = np.broadcast_arrays(*(side_by_side(draws, each) for each in (self.x, self.y)))
        return x, y


def side_by_side(draws: Draws, values: Sequence[Value] | Array) -> Array:
    """By (value, aleatory sample, row)."""
    if Ref not in map(type, values):
        return np.array(values, dtype=float).reshape(-1, 1, 1)
    return np.concatenate(np.broadcast_arrays(*map(draws.number, values)))


@dataclass(frozen=True)
class Placement:
    """The geometry that the effects of one place share: their ladders, and the weights to some points."""

    effects: Sequence[Effect]
    step: float
    _ladders: dict[bool, Array] = field(default_factory=dict)
    _weights: dict[tuple[Points, bool, Sector | None], Any] = field(default_factory=dict)

    def rungs(self, of_plumes: bool) -> Array:
        if of_plumes not in self._ladders:
            alike = [effect for effect in self.effects if effect.has_arcs == of_plumes]
            core, step = ladder.CORE, _PLUME_STEP if of_plumes else self.step
            if of_plumes and not any(each.example.alongside for each in alike):
                core = max(core, _PLUME_CORE * min(each.extent.reach for each in alike))
            jumps = (radius for each in alike for radius in each.extent.jumps)
            self._ladders[of_plumes] = ladder.rungs_for(step, jumps, core)
        return self._ladders[of_plumes]

    def tables(self, footprint: Footprint, factor: Array, indoors: bool | None = None) -> Tables:
        rungs = self.rungs(footprint.effect.has_arcs)
        if factor is not footprint.branch or indoors is not None:
            return footprint.tables(rungs, factor, indoors)
        if footprint.kept_tables is None:
            footprint.kept_tables = footprint.tables(rungs, factor)
        return footprint.kept_tables

    def at(self, footprint: Footprint, points: Points, factor: Array, indoors: bool | None = None) -> Array:
        """Lethality by (point, design, row), as the mean over where the accident happens."""
        effect = footprint.effect
        if effect.example.route and effect.is_radial and points.fixed:
            return self._from_tables(footprint, points, factor, indoors)
        east, north = self.offsets(footprint, points, self._route_points)
        by_origin = (footprint.at(*offset, factor, indoors) for offset in zip(east, north, strict=True))
        return np.asarray(sum(by_origin) / len(east))

    def total(
        self, footprint: Footprint, points: Points, people: Array, factor: Array, indoors: bool | None
    ) -> Array:
        """The expected deaths by (design, row), among `people` spread over very many points."""
        effect = footprint.effect
        if effect.is_radial and (effect.point or effect.example.route):
            return np.asarray(self._from_tables(footprint, points, factor, indoors, people)[0])
        east, north = self.offsets(footprint, points, self._route_points)
        totals = (
            footprint.total(*offset, people, factor, indoors) for offset in zip(east, north, strict=True)
        )
        return np.asarray(sum(totals) / len(east))

    @property
    def _route_points(self) -> Array | None:
        route = self.effects[0].example.route
        return route.places(ROUTE_POINTS) if route else None

    def offsets(self, footprint: Footprint, points: Points, origins: Array | None) -> tuple[Array, Array]:
        """Metres east and north of the source, or of `origins` on its route; by (origin, point, ...)."""
        source = map(footprint.draws.number, footprint.effect.example.position)
        starts = source if origins is None else origins.T[..., None, None, None]
        east, north = np.broadcast_arrays(
            *(
                coordinate[None] - start
                for coordinate, start in zip(points.drawn(footprint.draws), starts, strict=True)
            )
        )
        return east, north

    def _from_tables(
        self,
        footprint: Footprint,
        points: Points,
        factor: Array,
        indoors: bool | None,
        people: Array | None = None,
    ) -> Array:
        lethality = np.zeros((len(points.x) if people is None else 1, 1, 1))
        for sector, table in self.tables(footprint, factor, indoors).items():
            weights = self._weights_to(points, footprint.effect, sector)
            if weights.indptr[len(table)]:
                weights = _first_columns(weights, len(table))
                weights = weights if people is None else sparse.csr_array(people[None]) @ weights
                lethality = lethality + (weights @ table.reshape(len(table), -1)).reshape(
                    -1, *table.shape[1:]
                )
        return lethality

    def _weights_to(self, points: Points, effect: Effect, sector: Sector | None) -> Any:
        if (key := (points, effect.has_arcs, sector)) not in self._weights:
            assert points.fixed
            sources = Sources(
                [self.rungs(effect.has_arcs)], [spans_of(effect)], sector.chance if sector else None
            )
            step = math.ceil(_POINTS_AT_ONCE / sources.span_count)
            x, y = points.fixed
            runs = (
                sources.weights(x[at : at + step], y[at : at + step]).tocsr() for at in range(0, len(x), step)
            )
            self._weights[key] = sparse.vstack(list(runs), format="csc")
        return self._weights[key]


def _first_columns(matrix: Any, count: int) -> Any:
    stop = matrix.indptr[count]
    entries = matrix.data[:stop], matrix.indices[:stop], matrix.indptr[: count + 1]
    return sparse.csc_array(entries, (matrix.shape[0], count))


def spans_of(effect: Effect) -> Array:
    """Of a route or a fixed point."""
    if effect.example.route:
        return spans_of_route(effect.example.route)
    return spans_of_points(*np.array(effect.point))
