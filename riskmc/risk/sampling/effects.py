"""A hazard bound to a source. Scenarios that differ only in frequency share one, and are evaluated once."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial, reduce

import numpy as np

from riskmc.hazards.common.accident import Accident
from riskmc.hazards.common.fans import Fan, Part, over_headings
from riskmc.hazards.common.solver import Solver, Tables
from riskmc.physics.lattice import Where
from riskmc.physics.numerics import lazy
from riskmc.risk.sampling import blocks, rings
from riskmc.risk.sampling.blocks import Inputs
from riskmc.risk.sampling.draws import Bound, Draws
from riskmc.risk.sampling.headings import HEADINGS, heading_shares, killed_by_case
from riskmc.study.model import Outcome, Ref, Scenario, Value, labels_in
from riskmc.uncertainty.laws import Array

BEARINGS = 72  # over which a hazard that is not symmetric is averaged, for its lethality at a distance
_MANY_POINTS = 256


def along_points(values: Array) -> Array:
    """Put a list of points, or a list for each sample, on the third axis."""
    return values.reshape(-1, 1, values.shape[-1]) if values.ndim < 3 else values


def branch_probability(outcome: Outcome, draws: Draws) -> Array:
    """The part of an outcome's probability that depends on its inputs, and so may be aleatory."""
    if outcome.branch is None:
        return np.ones((1, 1, 1))
    deciding = {key: value for key, value in outcome.inputs.items() if key in outcome.branch.keys}
    return blocks.evaluate(outcome.branch.probability, draws.bind(deciding))


def frequency(outcome: Outcome, draws: Draws) -> Array:
    """Times a year, by (sample, 1)."""
    return np.asarray(draws.rate(outcome) * branch_probability(outcome, draws).mean(axis=1))


@dataclass(frozen=True, eq=False)
class Effect:
    """`fans` are those of all the methods that it can draw. `stands` are offsets, with their shares."""

    scenarios: tuple[Scenario, ...]
    _: KW_ONLY
    tables: Tables = field(default_factory=dict)
    all_or_nothing: bool = False
    fans: tuple[Fan, ...] = ()
    stands: Array = field(default_factory=lambda: np.array([[0.0, 0.0, 1.0]]))
    by_case: bool = True
    headings: int = HEADINGS

    @property
    def example(self) -> Scenario:
        return self.scenarios[0]

    @property
    def accident(self) -> type[Accident]:
        return self.example.hazard.accident

    def of(self, inputs: Inputs) -> Accident:
        return self.example.accident(inputs, self.tables)

    def to_solve(self, draws: Draws) -> list[tuple[Solver, Where]]:
        found = []

        def note(inputs: Inputs) -> Array:
            found.append(self.of(inputs).to_solve())
            return np.zeros(())

        blocks.evaluate(note, draws.bind(self.inputs))
        return list(filter(None, found))

    @property
    def inputs(self) -> Mapping[str, Value]:
        return self.example.all_inputs

    @lazy
    def symmetric(self) -> bool:
        """About the place where it happens."""
        return self.is_radial and all(fan.is_even for fan in self.fans)

    @property
    def is_radial(self) -> bool:
        """Whether tables over distance can hold it, if need be one for each of its `parts`."""
        return not self.example.is_layer and self.accident.symmetric

    @lazy
    def place(self) -> rings.Place | None:
        """Its route or its point, unless that is uncertain."""
        x, y = self.example.position
        return self.example.route or (
            None if isinstance(x, Ref) or isinstance(y, Ref) else (float(x), float(y))
        )

    @lazy
    def parts(self) -> list[Part | None]:
        """Each band of each fan, or the whole if it is symmetric."""
        bands = (Part(index, fan, band) for index, fan in enumerate(self.fans) for band in fan.bands)
        return [None] if self.symmetric else [*bands]

    @property
    def shares_table(self) -> bool:
        """Whether maps add it to its place's table: on a route, under a rose, or one of an item's many."""
        return self.is_radial and bool(self.place) and (not self.centre or "equipment" in self.inputs)

    def core(self, reach: float) -> float:
        """The distance within which a table of it needs no closer nodes."""
        return rings.CORE

    def known_reach(self, floor: float) -> float | None:
        """The distance beyond which lethality is below `floor`, if that needs no search."""
        return None

    @lazy
    def centre(self) -> tuple[float, float] | None:
        """The point that it is symmetric about in every sample, if there is one."""
        return place if isinstance(place := self.place, tuple) and self.symmetric else None

    @lazy
    def labels(self) -> frozenset[str]:
        """The distributions that decide whom it kills."""
        return labels_in([*self.example.position, *self.inputs.values()])

    @property
    def cases(self) -> Array:
        """The shares of the enumerated ways in which one accident can unfold, such as wind directions."""
        if not self.by_case:
            return np.ones(1)
        return np.concatenate(
            [
                np.outer(self.stands[:, 2], heading_shares(fan, self.headings)).ravel()
                for fan in self.fans or [Fan()]
            ]
        )

    def case_shares(self, draws: Draws) -> Array:
        """`cases`, times the share of each one's fan; by (sample, aleatory sample, case)."""
        if not (self.fans and self.by_case):
            return self.cases

        def share(fan: int, inputs: Inputs) -> Array:
            return np.asarray(self.of(inputs).fan_shares()[fan])

        bound = draws.bind(self.inputs)
        shares = [blocks.evaluate(partial(share, index), bound) for index in range(len(self.fans))]
        counts = [len(self.stands) * len(heading_shares(fan, self.headings)) for fan in self.fans]
        return np.asarray(np.concatenate(shares, axis=2).repeat(counts, axis=2) * self.cases)

    @property
    def pooled(self) -> "Effect":
        """The same with its cases averaged into one, which is enough for any mean."""
        return replace(self, by_case=False) if self.fans or self.example.route else self

    def rate(self, draws: Draws) -> Array:
        """Accidents a year before `branch`, by (sample, 1)."""
        return np.asarray(sum(map(draws.rate, self.scenarios)))

    def branch(self, draws: Draws) -> Array:
        return branch_probability(self.example, draws)

    def death(self, inputs: Inputs, east: Array, north: Array, indoors: bool | None = None) -> Array:
        """The mean over its headings. `indoors` is None for people with no protection."""
        if self.fans:
            return over_headings(
                self.fans, self.of(inputs).fan_shares(), self._in_fans(inputs, indoors), east, north
            )
        beside = self.example.accident_alongside(inputs)
        death = death_at(self.of(inputs), east, north, indoors)
        return np.maximum(death, death_at(beside, east, north, indoors)) if beside else death

    def _in_fans(self, inputs: Inputs, indoors: bool | None) -> Callable[[int, float, Array], Array]:
        accident, beside = self.of(inputs), self.example.accident_alongside(inputs)

        def in_fan(fan: int, angle: float, distance: Array) -> Array:
            if not self.fans:
                return self.death(inputs, distance, np.zeros(()), indoors)
            death = accident.in_fan(fan, angle, distance, indoors)
            # A fire burns alongside only where there is a pool, and then the accident has no heading.
            return (
                np.maximum(death, death_at(beside, distance, np.zeros(()), indoors))
                if beside and not self.fans[fan].edges
                else death
            )

        return in_fan

    def radial_death(self, inputs: Inputs, part: Part | None = None, indoors: bool | None = None) -> Array:
        """At inputs["distance"]: in one part, times its fan's share; or else the mean over all bearings."""
        distance = inputs["distance"]
        if part:
            share = self.of(inputs).fan_shares()[part.index]
            return np.asarray(
                share * self._in_fans(inputs, indoors)(part.index, sum(part.band) / 2, distance)
            )
        if self.accident.symmetric:
            even = self if self.symmetric else replace(self, fans=tuple(Fan(fan.edges) for fan in self.fans))
            return even.death(inputs, distance, np.zeros(()), indoors)
        turns = np.arange(BEARINGS) * math.tau / BEARINGS
        return np.asarray(
            sum(self.death(inputs, distance * np.sin(each), distance * np.cos(each)) for each in turns)
            / BEARINGS
        )

    def lethality(
        self, draws: Draws, distances: Array, branched: bool = False, part: Part | None = None
    ) -> Array:
        """Mean probability of death, times `branch` if `branched`, by (sample, distance from the source)."""

        def death(inputs: Inputs) -> Array:
            probability = self.radial_death(inputs, part)
            return probability * inputs["branch"] if "branch" in inputs else probability

        values = draws.bind(self.inputs) | {"distance": along_points(distances)}
        if branched and self.example.branch:
            values["branch"] = self.branch(draws)
        return blocks.aleatory_mean(death, values)

    def check(self, draws: Draws) -> None:
        """Raises if its method cannot take these values."""
        draws.each(partial(self.lethality, distances=np.zeros(1)))

    def highest_lethality(self, draws: Draws, distances: Array) -> Array:
        """That which decides how far it matters."""
        return self.lethality(draws, distances)

    def lethality_ahead(self, draws: Draws, distances: Array) -> Array:
        """In its worst direction, if it points that way."""

        def highest(inputs: Inputs) -> Array:
            in_fan, shares = self._in_fans(inputs, None), self.of(inputs).fan_shares()
            bands = ((index, band) for index, fan in enumerate(self.fans) for band in fan.bands)
            found = (
                np.greater(shares[index], 0) * in_fan(index, sum(band) / 2, inputs["distance"])
                for index, band in bands
            )
            return np.asarray(reduce(np.maximum, found))

        if not self.fans:
            return self.lethality(draws, distances)
        return blocks.aleatory_mean(highest, draws.bind(self.inputs) | {"distance": along_points(distances)})

    def by_part(self, draws: Draws, distances: Array) -> Iterator[Array]:
        """Its branched `lethality` in each of its `parts`, with one row if no sample differs."""
        for part in self.parts:
            lethality = partial(self.lethality, distances=distances, branched=True, part=part)
            yield draws.where_it_varies(lethality, self.labels, len(distances))

    def risk_per_accident(self, draws: Draws, x: Array, y: Array) -> Array:
        """Mean of `branch` × probability of death at points of the site, by (sample, point)."""

        def death(inputs: Inputs) -> Array:
            probability = self.death(inputs, *_offsets(inputs))
            return probability * inputs["branch"] if self.example.branch else probability

        def at(east: Array, north: Array) -> Array:
            return blocks.aleatory_mean(
                death, self._placed(draws, east, north) | {"branch": self.branch(draws)}
            )

        if (near := self._within_edge(draws, x, y)) is None:
            return at(x, y)
        found = np.zeros((draws.size, len(x)))
        if near.any():
            found[:, near] = at(x[near], y[near])
        return found

    def _within_edge(self, draws: Draws, x: Array, y: Array) -> Array | None:
        """Of many points, those that some sample may reach, if nobody dies beyond its edge."""
        is_simple = self.all_or_nothing and self.symmetric and x.ndim == y.ndim == 1
        if not (is_simple and len(x) == len(y) > _MANY_POINTS and (edges := self.sharp_edges(draws))):
            return None
        gaps = (
            np.maximum(np.maximum(places.min() - own, own - places.max()), 0)
            for own, places in zip((x, y), map(draws.number, self.example.position), strict=True)
        )
        return np.asarray(np.hypot(*gaps) <= edges[1] * (1 + 1e-9))

    def killed(self, draws: Draws, x: Array, y: Array, people: Array, indoors: bool | None) -> Array:
        """Deaths by (sample, aleatory sample, case, column), for `people` by (point, column)."""
        if self.by_case and (self.fans or self.example.route):
            return self._killed_by_case(draws, x, y, people, indoors)

        def death(inputs: Inputs) -> Array:
            return self.death(inputs, *_offsets(inputs), indoors)

        return blocks.weighted_over_points(death, self._placed(draws, x, y), people)[:, :, None]

    def _killed_by_case(self, draws: Draws, x: Array, y: Array, people: Array, indoors: bool | None) -> Array:
        def in_fan(inputs: Inputs, fan: int, angle: float) -> Array:
            return self._in_fans(inputs, indoors)(fan, angle, inputs["distance"])

        east, north = self.offsets_from_stands(draws, x, y)
        return killed_by_case(in_fan, self.fans or [Fan()], draws.bind(self.inputs), east, north, people)

    def offsets_from_stands(self, draws: Draws, x: Array, y: Array) -> list[Array]:
        """East and north, by (sample, aleatory sample, stand, point)."""
        return [
            (along_points(points) - draws.number(source))[:, :, None] - offsets[:, None]
            for points, source, offsets in zip((x, y), self.example.position, self.stands.T, strict=False)
        ]

    def edges(self, draws: Draws) -> Array:
        return blocks.evaluate(lambda inputs: self.of(inputs).sharp_edge(), draws.bind(self.inputs))

    def mean(self, quantity: Callable[[Accident, Array], Array], draws: Draws, points: Array) -> Array:
        """Of `quantity(accident, points)` over aleatory samples, by (sample, point)."""
        values = draws.bind(self.inputs) | {"points": along_points(points)}
        return blocks.aleatory_mean(lambda inputs: quantity(self.of(inputs), inputs["points"]), values)

    def zone_radii(self, draws: Draws, levels: Array) -> Array:
        return self.mean(zone_radius, draws, levels)

    def sharp_edges(self, draws: Draws) -> tuple[float, float] | None:
        """The range of distances within which the probability of death jumps in some sample."""

        def extremes(chunk: Draws) -> Array:
            edges = self.edges(chunk)
            return np.array([np.fmin.reduce(edges, None), np.fmax.reduce(edges, None)])

        found = np.concatenate(list(draws.over_chunks(extremes)))
        return None if np.isnan(found).all() else (np.nanmin(found), np.nanmax(found))

    def _placed(self, draws: Draws, x: Array, y: Array) -> dict[str, Bound]:
        source = {"source_x": self.example.x, "source_y": self.example.y}
        return draws.bind({**self.inputs, **source}) | {"x": along_points(x), "y": along_points(y)}


def death_at(accident: Accident, east: Array, north: Array, indoors: bool | None) -> Array:
    return (
        accident.lethality(east, north)
        if indoors is None
        else accident.sheltered_lethality(east, north, indoors)
    )


def zone_radius(accident: Accident, levels: Array) -> Array:
    """0 where it is not reached."""
    return np.nan_to_num(accident.zone_radius(levels))


def _offsets(inputs: Inputs) -> tuple[Array, Array]:
    return inputs["x"] - inputs["source_x"], inputs["y"] - inputs["source_y"]
