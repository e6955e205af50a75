"""People spread evenly over a polygon, as weighted points."""

import math
from copy import copy
from typing import Any

import numpy as np
import shapely

from riskmc.uncertainty.laws import Array

Spread = tuple[Array, Array, Array]  # x, y, and the share of the people at each point
Bounds = tuple[float, float, float, float]  # west, south, east, north

CELLS_PER_REACH, MOST_CELLS = 16, 64
RING_GROWTH = 0.015
CELL_GROWTH = 0.025
LEAST_RINGS, MOST_RINGS = 32, 256


def in_rings(polygon: Any, centre: tuple[float, float], jumps: tuple[float, float] | None) -> Spread:
    """For a hazard that is symmetric about `centre`: one point for the polygon's area in each thin ring."""
    point = shapely.Point(centre)
    near = polygon.distance(point)
    far = np.hypot(*(shapely.get_coordinates(polygon) - centre).T).max()
    core = min(far / 50, 10.0)  # keeps the rings from crowding at the centre
    count = np.clip(math.ceil(math.log((far + core) / (near + core)) / RING_GROWTH), LEAST_RINGS, MOST_RINGS)
    edges = np.geomspace(near + core, far + core, count + 1) - core
    if jumps:  # where the probability of death jumps, a ring must end
        finer = np.linspace(*jumps, LEAST_RINGS)
        edges = np.union1d(edges, finer[(near < finer) & (finer < far)])
    inside = shapely.area(shapely.intersection(polygon, shapely.buffer(point, edges[1:-1], quad_segs=256)))
    shares = np.maximum(np.diff(np.r_[0.0, inside, polygon.area]), 0.0)
    middles = (edges[:-1] + edges[1:]) / 2
    return centre[0] + middles, np.array([centre[1]]), shares / shares.sum()


def in_fitted_cells(polygon: Any, zone: Bounds, reach: float) -> Spread:
    """For any hazard that matters only within `zone`: fine cells there, and coarse ones beyond."""
    box = shapely.box(*zone)
    near, far = polygon.intersection(box), polygon.difference(box)
    across = int(np.clip(math.ceil(CELLS_PER_REACH * longest_side(near) / reach), 24, MOST_CELLS))
    parts = [
        (part.area, in_cells(part, cells)) for part, cells in ((near, across), (far, 8)) if part.area > 0
    ]
    x, y = (np.concatenate([spread[axis] for _, spread in parts]) for axis in (0, 1))
    areas = np.concatenate([area * spread[2] for area, spread in parts])
    return x, y, areas / areas.sum()


def in_graded_cells(polygon: Any, centre: tuple[float, float], core: float, reach: float) -> Spread:
    """For a cloud from `centre`: cells that shrink towards it, so that none of its samples slips between."""
    west, south, east, north = polygon.bounds
    size = np.array([east - west, north - south]) / 24
    corners = np.stack(np.meshgrid(range(24), range(24)), axis=-1).reshape(-1, 2) * size + [west, south]
    inside, centres, areas = np.zeros(len(corners), dtype=bool), [], []
    shapely.prepare(polygon := copy(polygon))  # a prepared shape is not safe to share between threads
    while len(corners):
        boxes = np.full(len(corners), None)
        boxes[~inside] = shapely.box(*corners[~inside].T, *(corners[~inside] + size).T)
        inside |= shapely.contains(polygon, boxes)
        cut = ~inside & shapely.intersects(polygon, boxes)
        nearest = np.hypot(*np.maximum(np.abs(corners + size / 2 - centre) - size / 2, 0).T)
        split = (nearest < reach) & (size.max() > CELL_GROWTH * (nearest + core))
        parts = shapely.intersection(polygon, boxes[cut & ~split])
        parts = parts[shapely.area(parts) > 0]
        centres += [corners[inside & ~split] + size / 2, shapely.get_coordinates(shapely.centroid(parts))]
        areas += [np.full((inside & ~split).sum(), size.prod()), shapely.area(parts)]
        # Only a cell's long side is halved, so that a road does not become a multitude of slivers.
        halved, parents = size > size.max() / 2, (inside | cut) & split
        size = np.where(halved, size / 2, size)
        shifts = np.unique(np.array([[0, 0], [0, 1], [1, 0], [1, 1]]) * halved, axis=0) * size
        corners = (corners[parents, None] + shifts).reshape(-1, 2)
        inside = inside[parents].repeat(len(shifts))
    (x, y), weights = np.concatenate(centres).T, np.concatenate(areas)
    return x, y, weights / weights.sum()


def cells_are_coarse(polygon: Any, zone: Bounds, reach: float) -> bool:
    return longest_side(polygon.intersection(shapely.box(*zone))) / MOST_CELLS > reach / 4


def longest_side(shape: Any) -> float:
    west, south, east, north = shape.bounds
    return float(max(east - west, north - south)) if shape.area > 0 else 0.0


def in_cells(polygon: Any, across: int) -> Spread:
    """One point for the polygon's part in each cell of a grid."""
    west, south, east, north = polygon.bounds
    x, y = np.meshgrid(np.linspace(west, east, across + 1), np.linspace(south, north, across + 1))
    parts = shapely.intersection(polygon, shapely.box(x[:-1, :-1], y[:-1, :-1], x[1:, 1:], y[1:, 1:]).ravel())
    parts = parts[shapely.area(parts) > 0]
    centres = shapely.get_coordinates(shapely.centroid(parts))
    areas = shapely.area(parts)
    return centres[:, 0], centres[:, 1], areas / areas.sum()


def nearest_points(polygon: Any, sources: Array) -> Array:
    nearest = shapely.get_point(shapely.shortest_line(polygon, shapely.points(sources)), 0)
    return np.unique(shapely.get_coordinates(nearest), axis=0)
