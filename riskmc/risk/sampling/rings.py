"""Weights that carry a table over distance to the ground: from a point, or from all along a route.

The table is straight between its nodes, and its integral along a route is exact. So a route that is cut in
two gives the same sum.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy import sparse

from riskmc.hazards.common.fans import Part
from riskmc.study.model import Route
from riskmc.uncertainty.laws import Array

GROWTH, CORE = 0.0125, 3.0  # nodes lie this share of (distance + so many metres) apart
REACH_MARGIN = 1.05  # a run may draw more extreme values than the pilot
FARTHEST = 2.0**17  # m
LADDER = np.geomspace(1, FARTHEST, 1025)
_MOST_REMEMBERED_POINTS = 256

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
    points, east, north, below, upper, shares = stencil(place, x, y, nodes, bool(chance))
    shares = shares * chance(east, north) if chance else shares
    entries = np.r_[shares * (1 - upper), shares * upper], (np.r_[points, points], np.r_[below, below + 1])
    return sparse.csr_array(entries, (len(x), len(nodes)))


def route_weights(route: Route, x: Array, y: Array, edges: Array, part: Part | None) -> tuple[Array, Any]:
    """The nodes that matter, and their weights by (point, node). A route's effects share them."""
    edge = float(edges.flat[0]) if edges.min() > 0 and np.ptp(edges) == 0 else 0.0
    gaps = _gaps(route, x.tobytes(), y.tobytes())
    crossed = ((gaps[0] < edge * (1 + GROWTH) + CORE) & (edge * (1 - GROWTH) - CORE < gaps[1])).any()
    compute = _route_weights if len(x) <= _MOST_REMEMBERED_POINTS else _route_weights.__wrapped__
    return compute(route, x.tobytes(), y.tobytes(), edge if crossed else 0.0, part)


@lru_cache(maxsize=16)
def _gaps(route: Route, x: bytes, y: bytes) -> tuple[Array, Array]:
    """The least and the greatest distance from each point."""
    points = np.column_stack([np.frombuffer(x), np.frombuffer(y)])
    farthest = np.hypot(*(points[:, None] - route.corners).T).max(axis=0)
    return shapely.distance(route.line, shapely.points(points)), farthest


@lru_cache(maxsize=2048)
def _route_weights(route: Route, x: bytes, y: bytes, edge: float, part: Part | None) -> tuple[Array, Any]:
    nodes = with_jump(nodes_to(_gaps(route, x, y)[1].max()), np.array(edge))
    weights = ring_weights(route, np.frombuffer(x), np.frombuffer(y), nodes, part.chance if part else None)
    used = np.unique(weights.indices)
    return nodes[used], sparse.csc_array(weights[:, used])


def stencil(place: Place, x: Array, y: Array, nodes: Array, with_offsets: bool = True) -> Stencil:
    """What lies beyond the last node gets nothing."""
    if isinstance(place, Route):
        segments = (ends for ends in pairwise(place.corners) if ends[0] != ends[1])
        parts = [_pieces(*ends, x, y, nodes, with_offsets) for ends in segments]
        points, east, north, below, radii, shares = map(np.concatenate, zip(*parts, strict=True))
        shares /= place.line.length
    else:
        east, north = x - place[0], y - place[1]
        points = np.flatnonzero((radii := np.sqrt(east**2 + north**2)) < nodes[-1])
        east, north, radii, shares = east[points], north[points], radii[points], np.ones(len(points))
        below = np.searchsorted(nodes, radii, "right") - 1
    upper = (radii - nodes[below]) / np.diff(nodes)[below]
    return Stencil(points, east, north, below, upper, shares)


def _pieces(
    start: tuple[float, float], end: tuple[float, float], x: Array, y: Array, nodes: Array, with_offsets: bool
) -> tuple[Array, ...]:
    """A segment, cut at each point's rings: the point, its offset, the ring, mean radius and length."""
    length = float(np.hypot(*np.subtract(end, start)))
    cosine, sine = np.subtract(end, start) / length
    along, aside = (
        (x - start[0]) * cosine + (y - start[1]) * sine,
        (y - start[1]) * cosine - (x - start[0]) * sine,
    )
    # Before and behind the foot of the perpendicular, the distance only grows.
    ends = np.maximum([[along - length, -along], [along, length - along]], 0).reshape(2, -1)
    sides = np.flatnonzero((ends[1] > ends[0]) & (np.tile(aside**2, 2) + ends[0] ** 2 < nodes[-1] ** 2))
    gaps, ends = aside[sides % len(x)], ends[:, sides]
    first, last = np.minimum(np.searchsorted(nodes, np.sqrt(gaps**2 + ends**2), "right"), len(nodes) - 1)
    counts = last - first + 1
    starts = np.cumsum(counts) - counts
    below, squares = np.arange(counts.sum()) + (first - 1 - starts).repeat(counts), (gaps**2).repeat(counts)
    far = np.minimum(np.sqrt(np.maximum(nodes[1:][below] ** 2 - squares, 0)), ends[1].repeat(counts))
    near = np.empty_like(far)
    near[1:], near[starts] = far[:-1], ends[0]
    middle = (near + far) / 2
    radii = (np.sqrt(squares + near**2) + 4 * np.sqrt(squares + middle**2) + np.sqrt(squares + far**2)) / 6
    east = north = np.zeros(0)
    if with_offsets:
        ahead, gap = np.where(sides < len(x), 1, -1).repeat(counts) * middle, gaps.repeat(counts)
        east, north = ahead * cosine - gap * sine, ahead * sine + gap * cosine
    return (sides % len(x)).repeat(counts), east, north, below, radii, far - near
