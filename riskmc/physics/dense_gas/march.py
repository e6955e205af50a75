"""Follow a release through time, on a grid that moves with the cloud and coarsens as it grows."""

import copy
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from riskmc.physics.dense_gas.closures import LONGEST_WAIT, Closures
from riskmc.physics.dense_gas.exchange import record
from riskmc.physics.dense_gas.grid import Grid, bounds
from riskmc.physics.dense_gas.ground import Ground
from riskmc.physics.dense_gas.layer import Layer
from riskmc.physics.dense_gas.release import Release, Wind
from riskmc.physics.dense_gas.tracks import ANY_DOSE, PEAK, Patch, with_patch
from riskmc.physics.numerics import Array

_STEPS_BETWEEN_LOOKS = 4  # gas crosses less than a cell in a step
_KEPT_SHARE = 0.2  # of the least concentration that matters; thinner gas may leave the grid
_SOURCE_SHARE = 1 / 5  # of the cells, across the source at first
_SMOOTH_CELLS = 200  # with this many, mixing is said to set the step once it needs more steps than waves
_STEADY = 0.01  # the change, while the cloud is renewed once, below which a plume is steady


@dataclass(frozen=True)
class Moment:
    time: float
    air: Patch  # concentration and depth
    tracks: tuple[Patch, ...]


class March:
    """`least` gives the volume fraction that matters if it lasts so long. A `fixed` grid never changes."""

    _source: Array
    _mark: tuple[float, Array]
    _rate: Array
    _next_comparison: float

    def __init__(
        self,
        release: Release,
        wind: Wind,
        ground: Ground,
        least: Callable[[float], float],
        exponent: float,
        cells: int,
        fixed: Grid | None,
        closures: Closures,
    ) -> None:
        self._release, self._least, self._exponent = release, least, float(exponent)
        self._wind_speed = wind.speed
        self._cells, self._follows, self._closures = cells, fixed is None, closures
        side = cells // 4 * 2
        extent = side * 2 * release.radius / (cells * _SOURCE_SHARE)
        grid = fixed or Grid.square(release.x, release.y, extent, side)
        self.layer = Layer(grid, ground, wind, release.excess, closures)
        self.time, self.touched_edge = 0.0, False
        self.moments: list[Moment] = []
        self._past: tuple[Patch, ...] = ()
        self._begin_grid()
        if not release.duration:
            self.layer.pour(release.volume * self._source, release.volume_fraction)
        self.layer.settle()
        record(self.layer.state, self.layer.concentration, self._track, self._exponent, 0.0)

    @property
    def tracks(self) -> tuple[Patch, ...]:
        return with_patch(self._past, Patch(self.layer.grid, self._track.copy()))

    @property
    def matters(self) -> bool:
        return self._is_fed or bool(self.layer.concentration.max() >= self._least_now)

    @property
    def mass_error(self) -> float:
        release = self._release
        share = min(1.0, self.time / release.duration) if release.duration else 1.0
        return (self.layer.gas_volume + self.layer.lost) / (share * release.mass / release.gas_density) - 1

    @property
    def _least_now(self) -> float:
        """A cloud passes a point in the time that half the wind takes to cross its grid; in calm, never."""
        side = max(self.layer.grid.shape) * self.layer.grid.cell
        passing = min(LONGEST_WAIT, 2 * side / self._wind_speed) if self._wind_speed else LONGEST_WAIT
        return self._least(passing + self._release.duration)

    @property
    def _is_fed(self) -> bool:
        return self.time < self._release.duration

    def run(self, end: float, times: Sequence[float], *, at_least: float) -> None:
        """Stop once no gas matters, if `at_least` so much time has passed."""
        waiting = sorted(times, reverse=True)
        while self.time < end:
            if self.layer.steps % _STEPS_BETWEEN_LOOKS == 0:
                if self.layer.steps and self.time >= at_least and not self.matters:
                    return
                self._look()
            stop = min(end, self._release.duration) if self._is_fed else end
            steady = self._is_fed and self._is_steady()
            reached = stop if steady else min(stop, self.time + self._longest_step())
            while waiting and waiting[-1] <= reached:
                self._photograph(waiting.pop(), steady)
            self._advance_to(reached, steady)

    def _longest_step(self) -> float:
        release = self._release
        flow = release.mass / release.gas_density / release.duration if self._is_fed else 0.0
        return self.layer.longest_step(flow * self._source_peak)

    def _advance_to(self, time: float, steady: bool) -> None:
        layer, release, step = self.layer, self._release, time - self.time
        volume = release.volume * step / release.duration if self._is_fed else 0.0
        if steady:
            layer.lost += volume * release.volume_fraction
            self._track += step * self._rate
        elif step:
            if volume:
                layer.pour(volume * self._source, release.volume_fraction)
            # A fed plume does not sink as it spreads, so it takes in no air by that.
            layer.closures = self._closures._replace(spreading=0.0) if volume else self._closures
            layer.advance(step)
            record(layer.state, layer.concentration, self._track, self._exponent, float(step))
        self.time = time

    def _photograph(self, time: float, steady: bool) -> None:
        """From a copy, so that asking for pictures does not change the steps, and so the result."""
        twin = copy.copy(self)
        twin._track, twin.layer = self._track.copy(), self.layer.copy()
        twin._advance_to(time, steady)
        layer = twin.layer
        air = np.stack([layer.concentration, np.where(layer.concentration > 0, layer.depth, 0)], axis=-1)
        self.moments.append(Moment(time, Patch(layer.grid, air), twin.tracks))

    def _is_steady(self) -> bool:
        """Whether the plume has stopped changing, so that the rest of the release need not be stepped.

        Its edges flicker, so means are compared, each over the time that the source takes to renew it.
        """
        if self.time < self._next_comparison:
            return False
        (then, track), before, release = self._mark, self._rate, self._release
        self._mark = self.time, self._track.copy()
        held = self.layer.gas_volume * release.gas_density / release.mass
        self._next_comparison = self.time + held * release.duration
        if self.time == then:
            return False
        self._rate = (self._track - track) / (self.time - then)
        self._rate[..., PEAK] = 0
        change = np.abs(self._rate - before)[..., ANY_DOSE].sum()
        return bool(change < _STEADY * before[..., ANY_DOSE].sum())

    def _look(self) -> None:
        layer, least = self.layer, self._least_now
        grid, c = layer.grid, layer.concentration
        if not self._follows:
            self.touched_edge |= bool(max(c[[0, -1]].max(), c[:, [0, -1]].max()) >= least)
            return
        kept = c > _KEPT_SHARE * min(least, c.max())
        if self._is_fed:
            kept |= self._source > 0
        if not kept.any():
            return
        left, right, bottom, top = bounds(kept)
        # Where mixing sets the step, the cloud is smooth and needs fewer cells.
        smooth = (
            layer.mixing_rate * _SMOOTH_CELLS > layer.wave_rate * self._cells and not layer.ground.buildings
        )
        coarsen = (right - left) * (top - bottom) > (self._cells / 2 if smooth else self._cells) ** 2
        room = min(left, bottom, grid.columns - right, grid.rows - top)
        if room > _STEPS_BETWEEN_LOOKS and not coarsen:
            return
        margin = (_STEPS_BETWEEN_LOOKS + 4) * (2 if coarsen else 1)
        left, right, bottom, top = left - margin, right + margin, bottom - margin, top + margin
        # The source stays on a corner of four cells, so that merging them favours no side.
        column = round((self._release.x - grid.west) / grid.cell)
        row = round((self._release.y - grid.south) / grid.cell)
        left, right = left - (left - column) % 2, right + (right - column) % 2
        bottom, top = bottom - (bottom - row) % 2, top + (top - row) % 2
        self._past = self.tracks
        layer.move_to(grid.window(left, right, bottom, top), coarsen=coarsen)
        self._begin_grid()

    def _begin_grid(self) -> None:
        self._track = np.zeros((*self.layer.grid.shape, 5))
        self._mark, self._rate = (self.time, self._track.copy()), self._track.copy()
        self._next_comparison = self.time
        if self._is_fed or not self.time:
            self._source = _source_on(self.layer.grid, self.layer.bed.built, self._release)
            self._source_peak = float(self._source.max())


def _source_on(grid: Grid, built: Array, release: Release) -> Array:
    """The depth that one m³ from the source adds to each cell."""
    distance = np.hypot(grid.x - release.x, grid.y[:, None] - release.y)
    share = np.clip(0.5 + (max(release.radius, grid.cell / 2) - distance) / grid.cell, 0, 1) * ~built
    if not share.any():
        share.flat[np.argmin(np.where(built, math.inf, distance))] = 1
    return np.asarray(share / (share.sum() * grid.cell**2))
