"""An effect that covers an arc downwind, whose width differs from sample to sample."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse

from riskmc.hazards.common.fans import Arcs, Fan, Part
from riskmc.physics.numerics import lazy
from riskmc.risk.sampling import blocks, rings
from riskmc.risk.sampling.blocks import Inputs
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.effects import Effect, along_points, death_at
from riskmc.risk.sampling.headings import heading_shares
from riskmc.uncertainty.laws import Array

PLUME_HEADINGS = 144
MOST_SINGLE_POINTS = 400  # more fixed places of people are counted in rings
_HELD = 2**20


@dataclass(frozen=True, eq=False)
class PlumeEffect(Effect):
    """Risk at a place is exact for its arcs. Maps and routes take their means in the bands of its fans."""

    @property
    def shares_table(self) -> bool:
        return bool(self.place)

    def core(self, reach: float) -> float:
        return rings.CORE if self.example.alongside else max(rings.CORE, reach / 8)

    @lazy
    def parts(self) -> list[Part | None]:
        """Winds that have a rose in common share theirs."""
        fans = dict.fromkeys(self.fans)
        return [None] if self.symmetric else [Part(0, fan, band) for fan in fans for band in fan.bands]

    def _spread(self, inputs: Inputs, distance: Array, indoors: bool | None) -> tuple[Array, Arcs]:
        """The lethality all around of a fire that burns alongside, and the arcs of what exceeds that."""
        arcs, beside = self.of(inputs).arcs(distance), self.example.accident_alongside(inputs)
        if not beside:
            return np.zeros(()), arcs
        around = death_at(beside, distance, np.zeros(()), indoors)
        return around, arcs._replace(lethality=np.maximum(arcs.lethality - around, 0))

    @property
    def _shares(self) -> list[float]:
        return [each.share for each in self.example.winds]

    def death(self, inputs: Inputs, east: Array, north: Array, indoors: bool | None = None) -> Array:
        around, arcs = self._spread(inputs, np.hypot(east, north), indoors)
        return np.asarray(np.minimum(around + arcs.mean(self.fans, self._shares, east, north), 1.0))

    def radial_death(self, inputs: Inputs, part: Part | None = None, indoors: bool | None = None) -> Array:
        return self._in_part(*self._spread(inputs, inputs["distance"], indoors), part)

    def _in_part(self, around: Array, arcs: Arcs, part: Part | None) -> Array:
        (low, high), total = part.band if part else (0.0, 180.0), np.zeros((), arcs.lethality.dtype)
        for fan, share, lethality, inner, outer in zip(self.fans, self._shares, *arcs, strict=True):
            if part is None or fan == part.fan:
                covered = np.maximum(np.minimum(outer, high) - np.maximum(inner, low), 0)
                total = total + share * around + share / (high - low) * lethality * covered
        return total

    def highest_lethality(self, draws: Draws, distances: Array) -> Array:
        def highest(inputs: Inputs) -> Array:
            around, arcs = self._spread(inputs, inputs["distance"], None)
            return np.asarray(around + (arcs.lethality * (arcs.outer > arcs.inner)).max(axis=0))

        return blocks.aleatory_mean(highest, draws.bind(self.inputs) | {"distance": along_points(distances)})

    def lethality_ahead(self, draws: Draws, distances: Array) -> Array:
        return self.highest_lethality(draws, distances)

    def by_part(self, draws: Draws, distances: Array) -> Iterator[Array]:
        found = draws.where_it_varies(partial(self._in_all_parts, distances), self.labels, len(distances))
        return iter(np.moveaxis(found, 1, 0))

    def _in_all_parts(self, distances: Array, draws: Draws) -> Array:
        def death(inputs: Inputs) -> Array:
            around, arcs = self._spread(inputs, inputs["distance"], None)
            around, arcs = around.astype(np.float32), Arcs(*(each.astype(np.float32) for each in arcs))
            found = np.stack([self._in_part(around, arcs, part) for part in self.parts])
            return found * inputs["branch"] if self.example.branch else found

        values = draws.bind(self.inputs) | {"distance": along_points(distances), "branch": self.branch(draws)}
        return np.moveaxis(blocks.aleatory_mean(death, values, (len(self.parts),)), 0, 1)

    def _evaluated(self, draws: Draws, distance: Array, indoors: bool | None) -> tuple[Array, Array]:
        """`_spread` by (sample, aleatory sample, point); the arcs first by their fields and the wind."""

        def stacked(inputs: Inputs) -> Array:
            around, arcs = self._spread(inputs, inputs["distance"], indoors)
            return np.stack(np.broadcast_arrays(around, *arcs))

        values = draws.bind(self.inputs) | {"distance": distance}
        found = blocks.evaluate(stacked, values, (4, len(self.fans)))
        return found[0, 0], found[1:]

    def killed(self, draws: Draws, x: Array, y: Array, people: Array, indoors: bool | None) -> Array:
        east, north = np.broadcast_arrays(*self.offsets_from_stands(draws, x, y))
        many = east.shape[:3] == (1, 1, 1) and east.size > MOST_SINGLE_POINTS
        if many and not self.example.route:
            return self._killed_in_rings(draws, east.ravel(), north.ravel(), people, indoors)
        if not self.by_case:
            return super().killed(draws, x, y, people, indoors)
        step = max(1, _HELD // (len(self.fans) * east.shape[2] * self._rows(draws)))
        runs = (slice(start, start + step) for start in range(0, east.shape[3], step))
        parts = (
            self._killed_singly(draws, east[..., run], north[..., run], people[run], indoors) for run in runs
        )
        return np.asarray(sum(parts))

    @staticmethod
    def _rows(draws: Draws) -> int:
        return draws.size * draws.inner_size

    def _killed_singly(
        self, draws: Draws, east: Array, north: Array, people: Array, indoors: bool | None
    ) -> Array:
        """Each place dies in the headings nearest to its bearing: at least as many as its arc is wide."""
        count, (stands, points) = self.headings, east.shape[2:]
        east, north = (each.reshape(*each.shape[:2], -1) for each in (east, north))
        around, (lethality, inner, outer) = self._evaluated(draws, np.hypot(east, north), indoors)
        shape = *around.shape[:2], len(self.fans), stands
        wind, sample, aleatory, place = struck = np.nonzero((lethality > 0) & (outer > inner))
        bearing = (
            np.broadcast_to(np.arctan2(east, north), around.shape)[sample, aleatory, place]
            / (2 * np.pi)
            * count
        )
        row = np.ravel_multi_index((sample, aleatory, wind, place // points), shape) * 2 * count
        ends = []
        for width in (np.ceil(outer[struck] / 180 * count - 1e-3), np.floor(inner[struck] / 180 * count)):
            first = row + np.floor(bearing - width / 2 + 1).astype(int) % count
            ends += [first, first + width.astype(int)]
        deaths = []
        for column in people.T:
            dead = lethality[struck] * column[place % points]
            changes = np.bincount(
                np.concatenate(ends), np.r_[dead, -dead, -dead, dead], np.prod(shape) * 2 * count
            )
            found = changes.reshape(*shape, -1).cumsum(axis=-1).reshape(*shape, 2, count).sum(axis=-2)
            of_fire = np.einsum("ijkl,l->ijk", around.reshape(*shape[:2], stands, points), column)
            deaths.append(np.where(found > 1e-13 * column.sum(), found, 0.0) + of_fire[:, :, None, :, None])
        return np.stack(deaths, axis=-1).reshape(*shape[:2], -1, people.shape[1])

    def _killed_in_rings(
        self, draws: Draws, east: Array, north: Array, people: Array, indoors: bool | None
    ) -> Array:
        """People are counted in rings, and in slices of half a heading."""
        slices, radii = 2 * self.headings, rings.nodes_to(np.hypot(east, north).max())[::2]
        radii = np.r_[radii, radii[-1] + 3 * rings.GROWTH * (radii[-1] + rings.CORE)]
        to_rings = rings.ring_weights((0.0, 0.0), east, north, radii)
        radii, to_rings = radii[used := np.unique(to_rings.indices)], to_rings[:, used]
        place = np.floor(np.arctan2(east, north) / (2 * np.pi) * slices + 1e-9).astype(int) % slices
        in_slices = (
            sparse.csr_array((column, (np.arange(len(east)), place)), (len(east), slices))
            for column in people.T
        )
        counted = np.stack([(to_rings.T @ each).toarray() for each in in_slices], axis=-1)
        tables = {fan: self._within(counted, fan) for fan in dict.fromkeys(self.fans)}

        def deaths(chunk: Draws) -> Array:
            around, arcs = self._evaluated(chunk, along_points(radii), indoors)
            of_fire = np.einsum("ijk,kl->ijl", around, counted.sum(axis=1))[:, :, None]
            by_wind = [
                _over_arcs(Arcs(*own), tables[fan]) + of_fire
                for fan, *own in zip(self.fans, *arcs, strict=True)
            ]
            if self.by_case:
                return np.concatenate(by_wind, axis=2)
            return np.asarray(sum(map(np.multiply, self._shares, by_wind)))

        if self.labels.isdisjoint(draws.epistemic):
            return deaths(draws.rows(slice(1)))
        return np.concatenate([deaths(chunk) for chunk in draws.chunks(len(radii) * len(self.fans))])

    def _within(self, counted: Array, fan: Fan) -> Array:
        """By (ring, slices on each side, case, column): the people so near to each heading, or their mean."""
        count = self.headings
        heading, side = 2 * np.arange(count), np.arange(count)[:, None]
        if self.by_case:
            pairs = counted[:, (heading + side) % (2 * count)] + counted[:, heading - side - 1]
        else:
            shares = np.zeros(2 * count)
            shares[::2] = heading_shares(fan, count)
            own = np.arange(2 * count)
            facing = shares[own - side] + shares[(own + side + 1) % (2 * count)]
            pairs = np.einsum("ijk,lj->ilk", counted, facing)[:, :, None]
        return np.concatenate([np.zeros_like(pairs[:, :1]), pairs.cumsum(axis=1)], axis=1)


def _over_arcs(arcs: Arcs, table: Array) -> Array:
    """From arcs by (sample, aleatory sample, ring) to deaths by (sample, aleatory sample, case, column)."""
    lethality, *angles = (each.reshape(-1, len(table)) for each in arcs)
    row, ring = struck = np.nonzero(lethality)
    columns, weights = [], []
    for sign, angle in zip((-1, 1), angles, strict=True):
        position = angle[struck] / 180 * (table.shape[1] - 1)
        below = np.minimum(position.astype(int), table.shape[1] - 2)
        columns += [ring * table.shape[1] + below, ring * table.shape[1] + below + 1]
        weights += [sign * lethality[struck] * part for part in (below + 1 - position, position - below)]
    starts = 4 * np.searchsorted(row, np.arange(len(lethality) + 1))
    entries = np.column_stack(weights).ravel(), np.column_stack(columns).ravel(), starts
    flat = table.reshape(len(table) * table.shape[1], -1)
    found = sparse.csr_array(entries, (len(lethality), len(flat))) @ flat
    return np.asarray(np.maximum(found, 0).reshape(*arcs.lethality.shape[:2], *table.shape[2:]))
