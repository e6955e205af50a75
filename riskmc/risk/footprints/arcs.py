"""The footprint of a plume: at each distance an arc downwind, whose width differs between samples."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from riskmc.hazards.common.fans import Arcs
from riskmc.risk.footprints.footprint import Fires, Footprint, Killed, Sector, Tables, death_at
from riskmc.risk.footprints.radial import without_tail
from riskmc.risk.geometry import ladder
from riskmc.risk.geometry.headings import HEADINGS, heading_shares, sector_of
from riskmc.risk.geometry.spans import Sources, spans_of_points
from riskmc.uncertainty.laws import Array

MOST_SINGLE_POINTS = 400  # more places of people are counted in rings
RING_STEP = 0.025


class ArcFootprint(Footprint):
    """Lethality at a point is exact for the plume's arcs. A table holds their mean within one sector."""

    @property
    def _wind_shares(self) -> list[float]:
        return [wind.share for wind in self.effect.example.winds]

    @property
    def fan_shares(self) -> list[Array]:
        return [np.full((1, 1, 1), wind_share) for wind_share in self._wind_shares]

    @property
    def _headings(self) -> int:
        """A route's many points make up for fewer headings."""
        return HEADINGS if self.effect.example.route else 2 * HEADINGS

    def heading_shares(self, fan: int) -> Array:
        return heading_shares(self.effect.fans[fan], self._headings)

    def _arcs(self, distances: Array, indoors: bool | None = None) -> tuple[Array, Arcs]:
        """The lethality of a fire that burns alongside, and for each wind the arcs that exceed that fire."""

        def alongside(fires: Fires, radii: Array) -> Array:
            return (
                death_at(fires.alongside, radii, np.zeros(()), indoors) if fires.alongside else np.zeros(())
            )

        around = self.fires(alongside, distances)
        lethality, inner, outer = self.fires(lambda fires, radii: np.array(fires.main.arcs(radii)), distances)
        return around, Arcs(*np.broadcast_arrays(np.maximum(lethality - around, 0), inner, outer))

    def _each(self, east: Array, north: Array, indoors: bool | None) -> Array:
        around, arcs = self._arcs(np.hypot(east, north), indoors)
        return np.asarray(
            np.minimum(around + arcs.mean(self.effect.fans, self._wind_shares, east, north), 1.0)
        )

    def _in_sector(self, around: Array, arcs: Arcs, sector: Sector | None) -> Array:
        """The mean lethality within a sector, times the share of the winds with that sector's rose."""
        (low, high) = sector.band if sector else (0.0, 180.0)
        total = np.zeros((), arcs.lethality.dtype)
        for fan, share, lethality, inner, outer in zip(
            self.effect.fans, self._wind_shares, *arcs, strict=True
        ):
            if sector is None or fan == sector.fan:
                covered = np.maximum(np.minimum(outer, high) - np.maximum(inner, low), 0)
                total = total + share * around + share / (high - low) * lethality * covered
        return total

    def around(self, distances: Array, exact: bool = True) -> Array:
        runs = (self._arcs(distances[run]) for run in self.runs(len(distances)))
        return np.concatenate([self.draws.aleatory_mean(self._in_sector(*run, None)) for run in runs])

    def ahead(self, distances: Array) -> Array:
        runs = (self._arcs(distances[run]) for run in self.runs(len(distances)))
        highest = (around + (arcs.lethality * (arcs.outer > arcs.inner)).max(axis=0) for around, arcs in runs)
        return np.concatenate([*map(self.draws.aleatory_mean, highest)])

    def tables(self, rungs: Array, factor: Array, indoors: bool | None = None) -> Tables:
        sectors = (Sector(fan, band) for fan in self.effect.fans for band in fan.bands)
        runs: dict[Sector | None, list[Array]] = {None: []}
        if not self.effect.is_symmetric:
            runs = {sector: [] for sector in sectors}
        reach, factor = self.effect.extent.reach, factor.astype(np.float32)
        step = next(self.runs(len(rungs))).stop
        ends = np.union1d(
            np.arange(step, len(rungs), step), np.searchsorted(rungs, reach * 1.5 ** np.arange(9))
        )
        for radii in (each for each in np.split(rungs, ends) if len(each)):
            around, arcs = self._arcs(radii[:, None, None], indoors)
            around = around.astype(np.float32)
            arcs = Arcs(*(arc.astype(np.float32) for arc in arcs))
            for sector, pieces in runs.items():
                pieces.append(self.draws.aleatory_mean(factor * self._in_sector(around, arcs, sector)))
            if radii[-1] > reach and not arcs.lethality[:, -1].any():
                break
        return {
            sector: without_tail(np.concatenate(pieces), self.scope.negligible)
            for sector, pieces in runs.items()
        }

    def killed(
        self, east: Array, north: Array, people: Array, indoors: bool | None, exact: bool
    ) -> Iterator[Killed]:
        if east.size == len(people) > MOST_SINGLE_POINTS:
            by_wind = self._killed_in_rings(east.ravel(), north.ravel(), people, indoors)
        else:
            runs = self.runs(len(people))
            by_wind = np.asarray(
                sum(self._killed_singly(east[:, run], north[:, run], people[run], indoors) for run in runs)
            )
        for wind, deaths in enumerate(by_wind):
            harmful = np.flatnonzero(deaths.any(axis=(1, 2, 3)))
            yield Killed(wind, harmful, deaths[harmful])

    def _killed_singly(self, east: Array, north: Array, people: Array, indoors: bool | None) -> Array:
        """By (wind, case, column, aleatory sample, row).

        Each place dies in the headings nearest to its bearing: at least as many as its arc is wide.
        """
        count, (origins, points) = self._headings, east.shape[:2]
        east, north = (each.reshape(-1, *each.shape[2:]) for each in (east, north))
        around, (lethality, inner, outer) = self._arcs(np.hypot(east, north), indoors)
        winds, _, *samples = lethality.shape
        wind, place, aleatory, row = struck = np.nonzero((lethality > 0) & (outer > inner))
        bearings = np.broadcast_to(np.arctan2(east, north) / (2 * np.pi) * count, lethality.shape[1:])
        # Deaths begin at one heading and end at another, within two turns.
        shape, ends = (winds, origins, 2 * count, *samples), []
        for width in (np.ceil(outer[struck] / 180 * count - 1e-3), np.floor(inner[struck] / 180 * count)):
            first = np.floor(bearings[struck[1:]] - width / 2 + 1).astype(int) % count
            for heading in (first, first + width.astype(int)):
                ends.append(np.ravel_multi_index((wind, place // points, heading, aleatory, row), shape))
        around = np.broadcast_to(around, (origins * points, *around.shape[1:])).reshape(
            origins, points, *around.shape[1:]
        )
        deaths = []
        for column in people.T:
            dead = lethality[struck] * column[place % points]
            changes = np.bincount(np.concatenate(ends), np.r_[dead, -dead, -dead, dead], np.prod(shape))
            by_heading = (
                changes.reshape(shape).cumsum(axis=2).reshape(winds, origins, 2, count, *samples).sum(axis=2)
            )
            of_fire = np.einsum("spar,p->sar", around, column)[:, None]
            deaths.append(np.where(by_heading > 1e-13 * column.sum(), by_heading, 0.0) + of_fire)
        return np.stack(deaths, axis=3).reshape(winds, origins * count, -1, *samples)

    def _killed_in_rings(self, east: Array, north: Array, people: Array, indoors: bool | None) -> Array:
        """Deaths by (wind, heading, column, aleatory sample, row), with people in rings and sectors."""
        count, radii = self._headings, ladder.even_rungs(RING_STEP)
        to_rings = sparse.csc_array(
            Sources([radii], [spans_of_points(*np.zeros((2, 1)))]).weights(east, north)
        )
        used = np.flatnonzero(np.diff(to_rings.indptr))
        places = np.arange(len(east)), sector_of(east, north, count)
        in_sectors = (sparse.csr_array((column, places), (len(east), 2 * count)) for column in people.T)
        counted = np.stack([(to_rings[:, used].T @ each).toarray() for each in in_sectors], axis=-1)
        heading, side = 2 * np.arange(count), np.arange(count)[:, None]
        pairs = counted[:, (heading + side) % (2 * count)] + counted[:, heading - side - 1]
        within = np.concatenate([np.zeros_like(pairs[:, :1]), pairs.cumsum(axis=1)], axis=1)
        around, arcs = self._arcs(radii[used, None, None], indoors)
        around = np.broadcast_to(around, (len(used), *around.shape[1:]))
        of_fire = np.einsum("iar,ik->kar", around, counted.sum(axis=1))
        return np.array([_over_arcs(Arcs(*of_wind), within) + of_fire for of_wind in zip(*arcs, strict=True)])


def _over_arcs(arcs: Arcs, within: Array) -> Array:
    """From arcs by (ring, aleatory sample, row) to deaths by (heading, column, aleatory sample, row).

    `within` has the people so near to each heading, by (ring, sectors on each side, heading, column).
    """
    rings, widths = within.shape[:2]
    lethality, *angles = (arc.reshape(rings, -1).T for arc in arcs)
    sample, ring = struck = np.nonzero(lethality)
    columns, weights = [], []
    for sign, angle in zip((-1, 1), angles, strict=True):
        position = angle[struck] / 180 * (widths - 1)
        below = np.minimum(position.astype(int), widths - 2)
        columns += [ring * widths + below, ring * widths + below + 1]
        weights += [sign * lethality[struck] * part for part in (below + 1 - position, position - below)]
    starts = 4 * np.searchsorted(sample, np.arange(len(lethality) + 1))
    entries = np.column_stack(weights).ravel(), np.column_stack(columns).ravel(), starts
    deaths = sparse.csr_array(entries, (len(lethality), rings * widths)) @ within.reshape(rings * widths, -1)
    return np.asarray(np.maximum(deaths, 0).T.reshape(*within.shape[2:], *arcs.lethality.shape[1:]))
