"""The footprint of a fire or a blast: lethality depends on the distance, within each band of angles."""

from collections.abc import Callable, Iterator
from functools import partial, reduce
from typing import Any

import numpy as np
from scipy import sparse

from riskmc.hazards.common.fans import Fan
from riskmc.physics.numerics import lazy
from riskmc.risk.footprints.band import Band
from riskmc.risk.footprints.effect import FOLLOWED_REACHES
from riskmc.risk.footprints.fire import LEAST_LETHALITY, Fire
from riskmc.risk.footprints.footprint import Fires, Footprint, Killed, Sector, Tables, death_at
from riskmc.risk.geometry import ladder
from riskmc.risk.geometry.headings import HEADINGS, heading_shares, headings_over, sector_of
from riskmc.uncertainty.laws import Array

MOST_DISTANCES = 400  # of people from a source; more are counted on a ladder
PEOPLE_STEP = 0.0125  # of that ladder
MOST_PLAIN_SAMPLES = 16  # in so few, plain evaluation costs less than a profile


class RadialFootprint(Footprint):
    @lazy
    def _fans(self) -> tuple[Fan, ...]:
        return self.effect.fans or (Fan(),)

    @lazy
    def node_shares(self) -> list[Array]:
        """The probability of each fan, by (1, node, row)."""
        if not self.effect.fans:
            return super().fan_shares
        return [self.fires(_fan_share(index)) for index in range(len(self._fans))]

    @lazy
    def fan_shares(self) -> list[Array]:
        level = (
            node_share[:, :1] if (node_share == node_share[:, :1]).all() else node_share
            for node_share in self.node_shares
        )
        return [self.nodes.to_samples(each, self.draws) for each in level]

    def heading_shares(self, fan: int) -> Array:
        return heading_shares(self._fans[fan])

    @lazy
    def _built(self) -> dict[bool | None, list[tuple[int, Sector, Band]]]:
        return {}

    def bands(self, indoors: bool | None = None) -> list[tuple[int, Sector, Band]]:
        """Each band of each fan that can happen, with the fan's number."""
        if indoors not in self._built:
            fans = ((index, fan) for index, fan in enumerate(self._fans) if self.node_shares[index].any())
            sectors = ((index, Sector(fan, band)) for index, fan in fans for band in fan.bands)
            self._built[indoors] = [
                (index, each, self._band(index, each, indoors)) for index, each in sectors
            ]
        return self._built[indoors]

    def _band(self, fan: int, sector: Sector, indoors: bool | None) -> Band:
        angle = sum(sector.band) / 2
        extent = self.effect.extent
        bound = self.fires
        has_fans = bool(self.effect.fans)

        def main(fires: Fires, distance: Array) -> Array:
            if has_fans:
                return fires.main.in_fan(fan, angle, distance, indoors)
            return death_at(fires.main, distance, np.zeros(()), indoors)

        def alongside(fires: Fires, distance: Array) -> Array:
            assert fires.alongside
            return death_at(fires.alongside, distance, np.zeros(()), indoors)

        def fire(lethality: Callable[..., Array], radius: Callable[..., Array], reach: float) -> Fire:
            return Fire(partial(bound, lethality), partial(bound, radius), bound.size, reach, self.scope)

        fires = [fire(main, lambda fires: fires.main.certain_death_radius(fan, angle), extent.reach)]
        if self.effect.example.alongside:
            pool = fire(
                alongside, lambda fires: fires.alongside.certain_death_radius(), extent.reach_alongside
            )
            fires.append(self.fires_alongside.setdefault((indoors, self.nodes.key), pool))
        return Band(fires, self.nodes, self.draws, bound.size)

    @property
    def _has_profiles(self) -> bool:
        return self.fires.size > MOST_PLAIN_SAMPLES

    def _end(self, band: Band) -> float:
        return band.end if self._has_profiles else FOLLOWED_REACHES * self.effect.extent.reach

    def at(self, east: Array, north: Array, factor: Array, indoors: bool | None = None) -> Array:
        distances, total = np.hypot(east, north), np.zeros((len(east), 1, 1))
        for fan, sector, band in self.bands(indoors):
            chance = np.asarray(sector.chance(east, north))
            weight = factor * self.fan_shares[fan]
            if chance.ndim and chance.shape[1] > 1:  # the bearing differs between aleatory samples
                total = total + self.draws.aleatory_mean(chance * weight * band.each(distances))
            else:
                total = total + chance * band.mean(distances, weight, exact=True)
        return total

    def around(self, distances: Array, exact: bool = True) -> Array:
        total = np.zeros((len(distances), 1, 1))
        exact = exact or not self._has_profiles
        for fan, sector, band in self.bands():
            total = total + band.mean(distances, _width(sector) * self.fan_shares[fan], exact)
        return np.minimum(total, 1.0)

    def ahead(self, distances: Array) -> Array:
        means = (
            band.mean(distances, 1.0 * (self.fan_shares[fan] > 0), True) for fan, _, band in self.bands()
        )
        return reduce(np.maximum, means, np.zeros(distances.shape))

    def tables(self, rungs: Array, factor: Array, indoors: bool | None = None) -> Tables:
        tables: Tables = {}
        for fan, sector, band in self.bands(indoors):
            if (end := self._end(band)) < 0:
                continue
            distances = rungs[: rungs.searchsorted(end, "right") + 1, None, None]
            key, width = (None, _width(sector)) if sector.fan.is_even else (sector, 1.0)
            table = band.mean(distances, width * factor * self.fan_shares[fan], exact=not self._has_profiles)
            table = without_tail(table, self.scope.negligible if self._has_profiles else LEAST_LETHALITY)
            tables[key] = summed(tables[key], table) if key in tables else table
        return tables

    def jump_radii(self) -> list[Array]:
        return [np.where(self.fan_shares[fan] > 0, band.radius, -1.0) for fan, _, band in self.bands()]

    def killed(
        self, east: Array, north: Array, people: Array, indoors: bool | None, exact: bool
    ) -> Iterator[Killed]:
        for fan, sector, band in self.bands(indoors):
            if east.shape[2:] != (1, 1):
                yield Killed(fan, *self._killed_where_drawn(band, sector, east, north, people))
            elif harm := self._killed_where_fixed(
                band, sector, east[..., 0, 0], north[..., 0, 0], people, exact
            ):
                yield Killed(fan, *harm)

    def _killed_where_fixed(
        self, band: Band, sector: Sector, east: Array, north: Array, people: Array, exact: bool
    ) -> tuple[Array, Array] | None:
        """The offsets are by (origin, point)."""
        distances = np.hypot(east, north)
        is_near = (
            band.is_lethal(distances.ravel()).reshape(east.shape) if exact else distances <= self._end(band)
        )
        origin, point = pairs = np.nonzero(is_near & people.any(axis=1))
        if not len(origin):
            return None
        cases = origin[:, None]
        if sector.fan.edges:
            cases = cases * HEADINGS + headings_over(sector.band)[sector_of(east[pairs], north[pairs])]
        harmful, columns = np.unique(cases), people.shape[1]
        cells = harmful.searchsorted(cases)[..., None] * columns + np.arange(columns)
        heads = np.broadcast_to(people[point, None], cells.shape)
        if exact:  # every distance, since those have been evaluated already
            radii, below, upper = distances.ravel(), origin * len(people) + point, None
        else:
            radii, below, upper = _radii_for(distances[pairs])
        entries = heads.ravel(), cells.ravel(), below.repeat(cells[0].size)
        if upper is not None:
            further = entries[0] * upper.repeat(cells[0].size)
            entries = (
                np.r_[entries[0] - further, further],
                np.tile(entries[1], 2),
                np.r_[entries[2], entries[2] + 1],
            )
        matrix = sparse.coo_array((entries[0], entries[1:]), (len(harmful) * columns, len(radii)))
        deaths = band.killed(radii, matrix, exact or not self._has_profiles)
        return harmful, deaths.reshape(len(harmful), columns, *deaths.shape[1:])

    def _killed_where_drawn(
        self, band: Band, sector: Sector, east: Array, north: Array, people: Array
    ) -> tuple[Array, Array]:
        """Where the source or the people are elsewhere in each sample."""
        headings = len(heading_shares(sector.fan))
        covers = np.ones((1, 2 * HEADINGS))
        if sector.fan.edges:
            covers = np.zeros((headings, 2 * HEADINGS))
            covers[headings_over(sector.band), np.arange(2 * HEADINGS)[:, None]] = 1
        by_origin = []
        for own_east, own_north in zip(east, north, strict=True):
            deaths = np.zeros((headings, people.shape[1], 1, 1))
            for run in self.runs(len(people)):
                lethality = band.each(np.hypot(own_east[run], own_north[run]))
                for point in np.flatnonzero(lethality.any(axis=(1, 2))):
                    covered = covers[:, sector_of(own_east[run][point], own_north[run][point])]
                    deaths = (
                        deaths + (covered * lethality[point])[:, None] * people[run][point, :, None, None]
                    )
            by_origin.append(deaths)
        return np.arange(len(east) * headings), np.concatenate(np.broadcast_arrays(*by_origin))


def _radii_for(distances: Array) -> tuple[Array, Array, Array | None]:
    """The radii at which to evaluate lethality; and each distance's radius below, and share of the next."""
    if len(distances) <= MOST_DISTANCES:
        return distances, np.arange(len(distances)), None
    rungs = ladder.even_rungs(PEOPLE_STEP)
    below = np.minimum(rungs.searchsorted(distances, "right") - 1, len(rungs) - 2)
    upper = np.minimum((distances - rungs[below]) / (rungs[below + 1] - rungs[below]), 1.0)
    return rungs[below.min() : below.max() + 2], below - below.min(), upper


def _fan_share(index: int) -> Any:
    return lambda fires: 1.0 * fires.main.fan_shares()[index]


def _width(sector: Sector) -> float:
    """The share of all headings that have a place within the sector."""
    return (sector.band[1] - sector.band[0]) / 180


def without_tail(table: Array, negligible: float) -> Array:
    """The table in single precision, up to the first rung beyond the last that matters."""
    matters = np.flatnonzero(table.max(axis=(1, 2)) > negligible)
    return table[: matters.max(initial=0) + 2].astype(np.float32, copy=False)


def summed(one: Array, other: Array) -> Array:
    """Of two arrays that are 0 beyond the ends of their first axes. Either may be overwritten."""
    longer, shorter = (one, other) if len(one) >= len(other) else (other, one)
    if (shape := (len(longer), *np.broadcast_shapes(one.shape[1:], other.shape[1:]))) != longer.shape:
        longer = np.broadcast_to(longer, shape).copy()
    longer[: len(shorter)] += shorter
    return longer
