"""The ground as the cells of one grid see it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
import shapely

from riskmc.physics.dense_gas.grid import Grid
from riskmc.physics.dense_gas.ground import Building, Ground, Porous, Terrain
from riskmc.physics.numerics import Array

NO_WALL = -1e30


@dataclass(frozen=True)
class Bed:
    """A building raises the cells whose centres it covers, and walls off the faces that its outline cuts."""

    level: Array
    built: Array
    east_wall: Array  # the level of its crest
    north_wall: Array
    drag: Array  # of porous obstacles, per m
    drag_height: Array


def bed_on(grid: Grid, ground: Ground) -> Bed:
    land = terrain_on(grid, ground.terrain)
    roofs = roofs_on(grid, ground.buildings)
    east, north = np.zeros(grid.shape), np.zeros(grid.shape)
    if ground.buildings:
        starts = np.concatenate([each.corners for each in ground.buildings])
        ends = np.concatenate([each.corners[1:] + each.corners[:1] for each in ground.buildings])
        heights = np.array([each.height for each in ground.buildings for _ in each.corners])
        starts, ends = ((points - [grid.x[0], grid.y[0]]) / grid.cell for points in (starts, ends))
        _raise_walls(east, starts, ends, heights)
        _raise_walls(north.T, starts[:, ::-1], ends[:, ::-1], heights)
    east, north = (np.where(wall > 0, land + wall, NO_WALL) for wall in (east, north))
    return Bed(land + roofs, roofs > 0, east, north, *_porous_on(grid, ground.porous))


def terrain_on(grid: Grid, terrain: Terrain | None) -> Array:
    """Beyond the terrain's grid, the heights of its edge go on."""
    if terrain is None:
        return np.zeros(grid.shape)
    own = terrain.grid
    places = np.meshgrid((grid.y - own.y[0]) / own.cell, (grid.x - own.x[0]) / own.cell, indexing="ij")
    return np.asarray(scipy.ndimage.map_coordinates(terrain.heights, places, order=1, mode="nearest"))


def roofs_on(grid: Grid, buildings: Sequence[Building]) -> Array:
    roofs = np.zeros(grid.shape)
    for building, outline, cells, x, y in _near(grid, buildings):
        roofs[cells] = np.maximum(roofs[cells], building.height * shapely.intersects_xy(outline, x, y))
    return roofs


def nearest_open(built: Array) -> tuple[Array, Array]:
    """For each cell, the row and column of the nearest that is not built on."""
    if built.all():
        built = ~built
    rows, columns = scipy.ndimage.distance_transform_edt(built, return_distances=False, return_indices=True)
    return rows, columns


def merged_into(fine: Grid, cells: tuple[Array, ...], coarse: Bed, ground: Ground) -> tuple[Array, Array]:
    """The cell of twice the size that takes each of these: never on a roof, nor if it can behind a wall."""
    rows, columns = cells[0] // 2, cells[1] // 2
    if not ground.buildings:
        return rows, columns
    outlines = shapely.STRtree([shapely.Polygon(each.corners) for each in ground.buildings])
    starts = np.stack([fine.x[cells[1]], fine.y[cells[0]]], axis=1)
    blocked = np.arange(len(rows))
    for up, across in ((0, 0), (0, 1), (1, 0), (1, 1)):
        row = ((cells[0][blocked] + up * (cells[0][blocked] % 2 * 2 - 1)) // 2).clip(0, fine.rows // 2 - 1)
        column = (cells[1][blocked] + across * (cells[1][blocked] % 2 * 2 - 1)) // 2
        column = column.clip(0, fine.columns // 2 - 1)
        ends = np.stack([fine.x[2 * column], fine.y[2 * row]], axis=1) + fine.cell / 2
        paths = shapely.linestrings(np.stack([starts[blocked], ends], axis=1))
        clear = ~np.isin(np.arange(len(blocked)), outlines.query(paths, "intersects")[0])
        rows[blocked[clear]], columns[blocked[clear]] = row[clear], column[clear]
        blocked = blocked[~clear]
    open_rows, open_columns = nearest_open(coarse.built)
    return open_rows[rows, columns], open_columns[rows, columns]


def _near(
    grid: Grid, obstacles: Sequence[Any]
) -> Iterator[tuple[Any, Any, tuple[slice, slice], Array, Array]]:
    """Each obstacle on the grid, with its polygon, the cells around it and their centres."""
    x, y, half = grid.x, grid.y, grid.cell / 2
    for obstacle in obstacles:
        across, along = zip(*obstacle.corners, strict=True)
        columns = slice(*x.searchsorted([min(across) - half, max(across) + half]))
        rows = slice(*y.searchsorted([min(along) - half, max(along) + half]))
        if x[columns].size and y[rows].size:
            yield obstacle, shapely.Polygon(obstacle.corners), (rows, columns), x[columns], y[rows, None]


def _raise_walls(walls: Array, starts: Array, ends: Array, heights: Array) -> None:
    """Wherever an edge, in units of cells, cuts the line from one centre to the next in its row."""
    rows, columns = walls.shape
    first, last = (np.ceil(pick(starts[:, 1], ends[:, 1])).clip(0, rows) for pick in (np.minimum, np.maximum))
    counts = (last - first).astype(int)
    edge = np.repeat(np.arange(len(counts)), counts)
    row = (first[edge] + np.arange(len(edge)) - (counts.cumsum() - counts)[edge]).astype(int)
    start, run = starts[edge], (ends - starts)[edge]
    column = np.floor(start[:, 0] + (row - start[:, 1]) * run[:, 0] / run[:, 1]).astype(int)
    inside = (column >= 0) & (column < columns)
    np.maximum.at(walls, (row[inside], column[inside]), heights[edge][inside])


def _porous_on(grid: Grid, obstacles: Sequence[Porous]) -> tuple[Array, Array]:
    """By the share of each cell that is covered, so that a hedge thinner than a cell keeps its drag."""
    drag, moment, half = np.zeros(grid.shape), np.zeros(grid.shape), grid.cell / 2
    for obstacle, outline, cells, x, y in _near(grid, obstacles):
        x, y = np.broadcast_arrays(x, y)
        share = shapely.contains_xy(outline, x, y).astype(float)
        cut = shapely.contains_xy(outline.boundary.buffer(1.5 * half), x, y)
        boxes = shapely.box(x[cut] - half, y[cut] - half, x[cut] + half, y[cut] + half)
        share[cut] = shapely.area(shapely.intersection(boxes, outline)) / grid.cell**2
        own = share * obstacle.drag_coefficient * obstacle.surface
        drag[cells] += own
        moment[cells] += own * obstacle.height
    return drag, np.divide(moment, drag, out=moment, where=drag > 0)
