"""The peak and the dose that a cloud leaves on each grid it passes over, and their sum on one grid."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from riskmc.physics.dense_gas.bed import nearest_open, roofs_on
from riskmc.physics.dense_gas.grid import Grid, moved
from riskmc.physics.dense_gas.ground import Ground
from riskmc.physics.numerics import Array

PEAK, DOSE, LOAD, ANY_DOSE, ANY_LOAD = range(5)


@dataclass(frozen=True, eq=False)
class Patch:
    grid: Grid
    values: Array  # (y, x, field)


@dataclass(frozen=True)
class Frame:
    """The solver's coordinates: their origin on the site, and the direction of their x axis."""

    x: float = 0.0
    y: float = 0.0
    east: float = 1.0
    north: float = 0.0

    def to_site(self, x: Array, y: Array) -> tuple[Array, Array]:
        return self.x + x * self.east - y * self.north, self.y + x * self.north + y * self.east

    def from_site(self, x: Array, y: Array) -> tuple[Array, Array]:
        x, y = x - self.x, y - self.y
        return x * self.east + y * self.north, y * self.east - x * self.north


def with_patch(tracks: tuple[Patch, ...], new: Patch) -> tuple[Patch, ...]:
    """One track for each size of cell."""
    if not tracks or tracks[-1].grid.cell != new.grid.cell:
        return (*tracks, new)
    grid = tracks[-1].grid.joined(new.grid)
    old, added = (moved(each.values, each.grid, grid) for each in (tracks[-1], new))
    return (*tracks[:-1], Patch(grid, _combined(old, added)))


def grid_around(tracks: Sequence[Patch], shown: Callable[[Array], Array], frame: Frame, cells: int) -> Grid:
    """A grid of about `cells` × `cells` over all that is to be `shown`, with a margin."""
    points = []
    for track in tracks:
        chosen = shown(track.values)
        if not chosen.any() and track is tracks[0]:
            chosen = track.values[..., PEAK] >= 0
        if chosen.any():
            rows, columns = np.nonzero(scipy.ndimage.binary_dilation(chosen, iterations=2))
            points.append(frame.to_site(track.grid.x[columns], track.grid.y[rows]))
    x, y = np.concatenate(points, axis=1)
    cell = float(np.sqrt(np.ptp(x) * np.ptp(y))) / cells
    # The frame's origin is a cell's centre, so that a symmetric cloud stays so.
    left, right = (round((end - frame.x) / cell) for end in (x.min(), x.max()))
    bottom, top = (round((end - frame.y) / cell) for end in (y.min(), y.max()))
    return Grid(frame.x - cell / 2, frame.y - cell / 2, cell, 1, 1).window(
        left - 2, right + 3, bottom - 2, top + 3
    )


class Sampler:
    """Brings patches to the grid of the result."""

    def __init__(self, grid: Grid, frame: Frame, ground: Ground) -> None:
        self._grid, self._ground = grid, ground
        self._x, self._y = frame.from_site(*np.meshgrid(grid.x, grid.y))
        self._sampled: dict[Patch, Array] = {}

    def total(self, tracks: Sequence[Patch]) -> Array:
        for track in tracks[:-1]:  # snapshots share these
            if track not in self._sampled:
                self._sampled[track] = self.sample(track)
        total = self.sample(tracks[-1])
        for track in tracks[:-1]:
            total = _combined(total, self._sampled[track])
        return total

    def sample(self, patch: Patch) -> Array:
        grid, values = patch.grid, patch.values
        if self._ground.buildings:  # or a roof's clean air would pass for that of the street beside it
            values = values[nearest_open(roofs_on(grid, self._ground.buildings) > 0)]
        if grid == self._grid:
            return values
        rows, columns = (self._y - grid.y[0]) / grid.cell, (self._x - grid.x[0]) / grid.cell
        inside = (rows > -1) & (rows < grid.rows) & (columns > -1) & (columns < grid.columns)
        result, places = np.zeros(self._grid.shape + values.shape[2:]), [rows[inside], columns[inside]]
        for index in range(values.shape[2]):
            result[inside, index] = scipy.ndimage.map_coordinates(
                values[..., index], places, order=1, mode="nearest"
            )
        return result


def _combined(one: Array, other: Array) -> Array:
    total: Array = one + other
    total[..., PEAK] = np.maximum(one[..., PEAK], other[..., PEAK])
    return total
