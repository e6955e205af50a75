"""An effect of equipment whose place and inputs are fixed, but for the model errors.

A plant has thousands. All that is asked of one is a weighted sum of its lethality at some distances, so the
weights are worked out once, and the lethality comes from a `Response`.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy import sparse

from riskmc.hazards.common.accident import Accident
from riskmc.hazards.common.fans import Fan, Part
from riskmc.physics.numerics import lazy
from riskmc.risk.sampling import rings
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.effects import Effect
from riskmc.risk.sampling.headings import case_weights, heading_shares
from riskmc.risk.sampling.responses import Band, Response
from riskmc.uncertainty.laws import Array

_MOST_REMEMBERED = 4  # crowds


@dataclass(frozen=True, eq=False, kw_only=True)
class FixedEffect(Effect):
    """Of its cases it has only those that are `kept`, if that is given."""

    main: Response
    beside: Response | None
    kept: Array | None = None
    _crowds: dict[bytes, list[tuple[Part, Array, Any]]] = field(default_factory=dict, init=False)

    def of(self, inputs: Mapping[str, Any]) -> Accident:
        return super().of(inputs) if self.labels else self.main.accident()

    @lazy
    def _shares(self) -> list[float]:
        return [float(np.mean(each)) for each in self.main.accident().fan_shares()] if self.fans else [1.0]

    @lazy
    def _lethal(self) -> list[Part]:
        """The bands in which anyone dies."""
        parts = (
            Part(index, fan, band) for index, fan in enumerate(self.fans or [Fan()]) for band in fan.bands
        )
        return [each for each in parts if self._shares[each.index] and self._end(each) >= 0]

    def _responses(self, part: Part) -> Iterator[tuple[Response, Band]]:
        yield self.main, (part.index, sum(part.band) / 2) if self.fans else None
        if self.beside and not part.fan.edges:
            yield self.beside, None

    def _end(self, part: Part) -> float:
        return max(response.end(band) for response, band in self._responses(part))

    def _in_part(self, draws: Draws, part: Part, distances: Array, indoors: bool | None) -> Array:
        found = None
        for response, band in self._responses(part):
            found = response.add_lethality(found, band, draws, distances, indoors)
        return np.zeros((1, len(distances)), np.float32) if found is None else found

    def _summed(
        self, draws: Draws, distances: Array, weight: Callable[[Part], Any], indoors: bool | None = None
    ) -> Array:
        total = None
        for part in (each for each in self._lethal if np.any(weight(each))):
            found, factor = (
                self._in_part(draws, part, distances, indoors),
                self._shares[part.index] * weight(part),
            )
            if np.any(factor != 1):
                found *= np.asarray(factor, found.dtype)
            total = found if total is None else total + found
        return np.zeros((1, len(distances))) if total is None else total

    def lethality(
        self, draws: Draws, distances: Array, branched: bool = False, part: Part | None = None
    ) -> Array:
        if distances.ndim > 1:
            return super().lethality(draws, distances, branched, part)
        return np.minimum(self._in_table(draws, distances, part), 1.0, dtype=float)

    def _in_table(self, draws: Draws, distances: Array, part: Part | None) -> Array:
        if part:
            return self._summed(draws, distances, lambda each: float(each == part))
        return self._summed(draws, distances, lambda each: (each.band[1] - each.band[0]) / 180)

    def by_part(self, draws: Draws, distances: Array) -> Iterator[Array]:
        return (self._in_table(draws, distances, part) for part in self.parts)

    def lethality_ahead(self, draws: Draws, distances: Array) -> Array:
        found = (self._in_part(draws, part, distances, None) for part in self._lethal)
        return np.asarray(np.max(np.broadcast_arrays(np.zeros((1, len(distances))), *found), axis=0))

    def known_reach(self, floor: float) -> float | None:
        """At the highest model errors."""
        if self.all_or_nothing and self.symmetric:
            return None

        def last_lethal(distances: Array) -> float:
            total = np.zeros(len(distances))
            for part in self._lethal:
                worst = np.max(
                    [response.highest(band, distances) for response, band in self._responses(part)], axis=0
                )
                total += self._shares[part.index] * (part.band[1] - part.band[0]) / 180 * worst
            return float(distances[total > floor].max(initial=distances[0]))

        guess = int(np.searchsorted(rings.LADDER, last_lethal(rings.LADDER[::16])))
        reach = last_lethal(rings.LADDER[guess : guess + 17])
        return rings.REACH_MARGIN * reach if reach < rings.LADDER[-1] else None

    def check(self, draws: Draws) -> None:
        """Its nodes span all that can be drawn."""
        assert self._lethal is not None

    def mean(self, quantity: Callable[[Accident, Array], Array], draws: Draws, points: Array) -> Array:
        return self.main.values(quantity, draws, points)

    def zone_radii(self, draws: Draws, levels: Array) -> Array:
        return self.main.zone_radii(draws, levels)

    def edges(self, draws: Draws) -> Array:
        return self.main.edges(draws)

    def risk_per_accident(self, draws: Draws, x: Array, y: Array) -> Array:
        points = _fixed(x, y)
        return (
            self._at(draws, *points, None).astype(float, copy=False)
            if points
            else super().risk_per_accident(draws, x, y)
        )

    def _at(self, draws: Draws, x: Array, y: Array, indoors: bool | None) -> Array:
        if not (route := self.example.route):
            east, north = x - self.example.x, y - self.example.y
            return self._summed(draws, np.hypot(east, north), lambda part: part.chance(east, north), indoors)
        total, edge = np.zeros((1, len(x))), self.main.edge
        for part in self._lethal:
            nodes, weights = rings.route_weights(route, x, y, edge, None if part.fan.is_even else part)
            if near := int(np.searchsorted(nodes, self._end(part), "right")):
                lethality = self._in_part(draws, part, nodes[:near], indoors)
                found = ((weights[:, :near] if near < len(nodes) else weights) @ lethality.T).T
                chance = (part.band[1] - part.band[0]) / 180 if part.fan.is_even else 1.0
                total = total + self._shares[part.index] * chance * found
        return total

    @lazy
    def _starts(self) -> Array:
        """Of each fan's cases."""
        counts = (len(self.stands) * len(heading_shares(fan, self.headings)) for fan in self.fans or [Fan()])
        return np.cumsum([0, *counts])

    @lazy
    def _case_shares(self) -> Array:
        shares = super().cases * np.repeat(self._shares, np.diff(self._starts))
        return np.asarray(shares if self.kept is None else shares[self.kept])

    @property
    def cases(self) -> Array:
        return self._case_shares if self.by_case else np.ones(1)

    def case_shares(self, draws: Draws) -> Array:
        return self.cases

    def among(self, x: Array, y: Array) -> "FixedEffect | None":
        """With only the cases that reach one of these points; None if there is none."""
        reached = [each.indices for *_, each in self._people_by_case(x, y, np.ones((len(x), 1)))]
        return replace(self, kept=np.unique(np.concatenate(reached))) if reached else None

    def _people_by_case(self, x: Array, y: Array, people: Array) -> Iterator[tuple[Part, Array, Any]]:
        """For each band: distances, and the people there by (distance, case and column)."""
        east, north = (
            own - place - offsets[:, None]
            for own, place, offsets in zip((x, y), self.example.position, self.stands.T, strict=False)
        )
        for part in self._lethal:
            if found := case_weights(part, east, north, people, self._end(part), self._starts, self.kept):
                yield part, *found

    def killed(self, draws: Draws, x: Array, y: Array, people: Array, indoors: bool | None) -> Array:
        if not (points := _fixed(x, y)):
            return super().killed(draws, x, y, people, indoors)
        if not self.by_case or not (self.fans or self.example.route):
            return np.asarray(
                np.einsum("ij,jk->ik", self._at(draws, *points, indoors), people)[:, None, None]
            )
        key = b"".join(each.tobytes() for each in (*points, people))
        if (weights := self._crowds.get(key)) is None:
            weights = [
                (part, radii, sparse.csr_array(each.T))
                for part, radii, each in self._people_by_case(*points, people)
            ]
            if len(self._crowds) < _MOST_REMEMBERED:
                self._crowds[key] = weights
        deaths = np.zeros((1, len(self.cases) * people.shape[1]))
        for part, radii, each in weights:
            deaths = deaths + (each @ self._in_part(draws, part, radii, indoors).T).T
        return deaths.reshape(len(deaths), 1, -1, people.shape[1])


def _fixed(x: Array, y: Array) -> tuple[Array, Array] | None:
    """The points, unless they differ between samples."""
    if x.size != x.shape[-1] or y.size != y.shape[-1]:
        return None
    x, y = x.ravel(), y.ravel()
    return (x, y) if len(x) == len(y) else (np.resize(x, size := max(len(x), len(y))), np.resize(y, size))
