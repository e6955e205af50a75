"""What the engine asks of an accident, and the answers for a hazard of any shape."""

import math
from collections.abc import Hashable, Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from riskmc.hazards.common.accident import Accident
from riskmc.hazards.common.fans import Fan
from riskmc.physics.numerics import lazy
from riskmc.risk.footprints.effect import Effect
from riskmc.risk.footprints.fire import Fire
from riskmc.risk.footprints.nodes import EVERY_SAMPLE, Nodes
from riskmc.risk.footprints.profile import WHOLE, Scope
from riskmc.risk.sampling.binding import Bound, Inputs, branch_probability
from riskmc.risk.sampling.draws import Draws
from riskmc.uncertainty.laws import Array

BEARINGS = 72  # over which a hazard of any shape is averaged, for its lethality at a distance
UNWEIGHTED = np.ones((1, 1, 1))
_HELD_ELEMENTS = 2**18


class Sector(NamedTuple):
    """A band of angles about the heading of a fan. `chance` is how often the band covers a place."""

    fan: Fan
    band: tuple[float, float]

    def chance(self, east: Array, north: Array) -> Array | float:
        return self.fan.chance(self.band, east, north)


Tables = dict[Sector | None, Array]  # None is all around


class Killed(NamedTuple):
    """Deaths by (case, column of people, aleatory sample, row), in the `cases` of one fan that harm anyone.

    A case is numbered origin × headings + heading.
    """

    fan: int
    cases: Array
    deaths: Array


class Fires(NamedTuple):
    main: Accident
    alongside: Accident | None


class Footprint:
    """An effect's probability of death around its source, in some rows.

    Distances and the offsets `east` and `north` are in metres, by (point, aleatory sample, row).
    An `origin` is one of the points along a route where the accident may happen; a point source has one.
    A `factor`, by (1, aleatory sample, row), multiplies lethality within an aleatory mean.
    `indoors` is None for people with no protection.
    Whatever need not be `exact` holds only within the `scope`.
    """

    def __init__(
        self, effect: Effect, draws: Draws, nodes: Nodes = EVERY_SAMPLE, scope: Scope = WHOLE
    ) -> None:
        self.effect, self.draws, self.nodes, self.scope = effect, draws, nodes, scope
        self.kept_tables: Tables | None = None  # weighted by `branch`; several results read them
        self.fires_alongside: dict[Hashable, Fire] = {}  # footprints in the same rows may share them

    @lazy
    def fires(self) -> Bound[Fires]:
        scenario, tables = self.effect.example, self.effect.tables

        def build(inputs: Inputs) -> Fires:
            return Fires(scenario.accident(inputs, tables), scenario.accident_alongside(inputs))

        return Bound(build, scenario.all_inputs, self.nodes.of(self.draws))

    @lazy
    def branch(self) -> Array:
        """The share of the effect's rate that leads to this accident, as a `factor`."""
        return branch_probability(self.effect.example, self.draws)

    @property
    def fan_shares(self) -> list[Array]:
        """The probability of each fan, as a `factor`."""
        return [UNWEIGHTED]

    def heading_shares(self, fan: int) -> Array:
        return np.ones(1)

    def at(self, east: Array, north: Array, factor: Array, indoors: bool | None = None) -> Array:
        """Lethality at points, as the mean over all headings; by (point, design, row)."""
        means = (
            self.draws.aleatory_mean(factor * self._each(east[run], north[run], indoors))
            for run in self.runs(len(east))
        )
        return np.concatenate(list(means))

    def total(self, east: Array, north: Array, people: Array, factor: Array, indoors: bool | None) -> Array:
        """The expected deaths among `people` by point; by (design, row)."""
        totals = (
            np.einsum("i,idr->dr", people[run], self.at(east[run], north[run], factor, indoors))
            for run in self.runs(len(east))
        )
        return np.asarray(sum(totals))

    def around(self, distances: Array, exact: bool = True) -> Array:
        """Lethality as the mean over all bearings, by (distance, design, row)."""
        turns = np.arange(BEARINGS) * math.tau / BEARINGS
        total = sum(self.at(distances * np.sin(turn), distances * np.cos(turn), UNWEIGHTED) for turn in turns)
        return np.asarray(total / BEARINGS)

    def ahead(self, distances: Array) -> Array:
        """Lethality straight ahead of an accident that points somewhere, by (distance, design, row)."""
        return self.around(distances)

    def tables(self, rungs: Array, factor: Array, indoors: bool | None = None) -> Tables:
        """For a radial effect: lethality by (rung, design, row), up to the last of `rungs` that matters."""
        raise NotImplementedError

    def killed(
        self, east: Array, north: Array, people: Array, indoors: bool | None, exact: bool
    ) -> Iterator[Killed]:
        """For `people` by (point, column), at offsets by (origin, point, aleatory sample, row)."""
        by_origin = [
            sum(
                np.einsum("ik,iar->kar", people[run], self._each(own_east[run], own_north[run], indoors))
                for run in self.runs(len(people))
            )
            for own_east, own_north in zip(east, north, strict=True)
        ]
        yield Killed(0, np.arange(len(east)), np.array(by_origin))

    def zone_radii(self, levels: Array) -> Array:
        """In metres, by (level, design, row); 0 where a level is not reached."""

        def radii(fires: Fires, column: Array) -> Array:
            return np.nan_to_num(fires.main.zone_radius(column))

        return self.nodes.mean(self.fires(radii, levels[:, None, None]), UNWEIGHTED, self.draws)

    def jump_radii(self) -> list[Array]:
        """The radii within which death is certain, by (1, aleatory sample, row); one for each band."""
        return []

    def runs(self, points: int) -> Iterator[slice]:
        """Runs of points whose values in all samples fit in memory."""
        step = max(1, _HELD_ELEMENTS // (self.draws.size * self.nodes.count(self.draws)))
        return (slice(start, start + step) for start in range(0, points, step))

    def _each(self, east: Array, north: Array, indoors: bool | None) -> Array:
        def worst(fires: Fires, own_east: Array, own_north: Array) -> Array:
            deaths = (death_at(fire, own_east, own_north, indoors) for fire in fires if fire)
            return np.asarray(reduce(np.maximum, deaths))

        return self.fires(worst, east, north)


def death_at(accident: Accident, east: Array, north: Array, indoors: bool | None) -> Array:
    if indoors is None:
        return accident.lethality(east, north)
    return accident.sheltered_lethality(east, north, indoors)
