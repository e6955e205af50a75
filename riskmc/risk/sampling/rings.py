"""Weights that carry a table over distance to the ground: from a point, or from all along a route.

The table is straight between its nodes, and its integral along a route is exact. So a route that is cut in
two gives the same sum.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from riskmc.study.model import Route
from riskmc.uncertainty.laws import Array

GROWTH, CORE = 0.0125, 3.0  # nodes lie this share of (distance + so many metres) apart

Place = Route | tuple[float, float]
Chance = Callable[[Array, Array], Array | float]  # a factor, by the offset east and north


class Stencil(NamedTuple):
    """The `points` take `shares` of the table, `upper` of the way from the node `below` to the next."""

    points: Array
    east: Array
    north: Array
    below: Array
    upper: Array
    shares: Array


def nodes_to(farthest: float, core: float = CORE) -> Array:
    return np.asarray(core * np.expm1(GROWTH * np.arange(int(np.log1p(farthest / core) / GROWTH) + 2)))


def with_jump(nodes: Array, edges: Array) -> Array:
    """With a node on either side of an edge that does not vary, so that the jump there is not blurred."""
    if not (edges.min() > 0 and np.ptp(edges) == 0):
        return nodes
    return np.union1d(nodes, edges.flat[0] * np.array([1 - 1e-9, 1 + 1e-9]))


def may_reach(place: Place, x: Array, y: Array, reach: float) -> bool:
    corners = np.reshape(place.corners if isinstance(place, Route) else place, (-1, 2))
    (west, south), (east, north) = corners.min(axis=0) - reach, corners.max(axis=0) + reach
    return bool(((west < x) & (x < east) & (south < y) & (y < north)).any())


def ring_weights(place: Place, x: Array, y: Array, nodes: Array, chance: Chance | None = None) -> Any:
    """By (point, node)."""
    points, east, north, below, upper, shares = stencil(place, x, y, nodes)
    shares = shares * chance(east, north) if chance else shares
    entries = np.r_[shares * (1 - upper), shares * upper], (np.r_[points, points], np.r_[below, below + 1])
    return sparse.csr_array(entries, (len(x), len(nodes)))


def stencil(place: Place, x: Array, y: Array, nodes: Array) -> Stencil:
    """What lies beyond the last node gets nothing."""
    if isinstance(place, Route):
        parts = [_pieces(*ends, x, y, nodes) for ends in pairwise(place.corners) if ends[0] != ends[1]]
        points, east, north, radii, shares = map(np.concatenate, zip(*parts, strict=True))
        shares = shares / place.line.length
    else:
        points = np.flatnonzero(np.hypot(x - place[0], y - place[1]) < nodes[-1])
        east, north = x[points] - place[0], y[points] - place[1]
        radii, shares = np.hypot(east, north), np.ones(len(points))
    below = np.minimum(np.searchsorted(nodes, radii, "right"), len(nodes) - 1) - 1
    upper = (radii - nodes[below]) / (nodes[below + 1] - nodes[below])
    return Stencil(points, east, north, below, upper, shares)


def _pieces(
    start: tuple[float, float], end: tuple[float, float], x: Array, y: Array, nodes: Array
) -> tuple[Array, ...]:
    """A segment, cut at each point's rings: the point, its offset from the piece, mean radius and length."""
    length = float(np.hypot(*np.subtract(end, start)))
    cosine, sine = np.subtract(end, start) / length
    along, aside = (
        (x - start[0]) * cosine + (y - start[1]) * sine,
        (y - start[1]) * cosine - (x - start[0]) * sine,
    )
    # Before and behind the foot of the perpendicular, the distance only grows.
    ends = np.maximum([np.r_[along - length, -along], np.r_[along, length - along]], 0)
    sides = np.flatnonzero((ends[1] > ends[0]) & (np.hypot(np.r_[aside, aside], ends[0]) < nodes[-1]))
    first, last = (
        np.minimum(
            np.searchsorted(nodes, np.hypot(aside[sides % len(x)], each[sides]), "right"), len(nodes) - 1
        )
        for each in ends
    )
    counts = last - first + 1
    side = sides.repeat(counts)
    ring = np.arange(len(side)) + (first - np.cumsum(counts) + counts).repeat(counts)
    gap = aside[points := side % len(x)]
    near, far = (
        np.clip(np.sqrt(np.maximum(nodes[each] ** 2 - gap**2, 0)), *ends[:, side])
        for each in (ring - 1, ring)
    )
    middle = (near + far) / 2
    radii = (np.hypot(gap, near) + 4 * np.hypot(gap, middle) + np.hypot(gap, far)) / 6
    ahead = np.where(side < len(x), middle, -middle)
    return points, ahead * cosine - gap * sine, ahead * sine + gap * cosine, radii, far - near
