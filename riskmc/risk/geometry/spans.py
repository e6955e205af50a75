"""Sparse weights from tables over distance to points of the ground, for sources that are points or routes.

A table is straight between its rungs, and its integral along a route is exact. So a route that is cut in two
gives the same sum.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from riskmc.risk.geometry.ladder import FARTHEST
from riskmc.study.model import Route
from riskmc.uncertainty.laws import Array

Chance = Callable[[Array, Array], Array | float]  # a factor on the weight, by the offset east and north
_APART = 2 * FARTHEST  # between the ladders of two tables, so that one search serves them all


def spans_of_route(route: Route) -> Array:
    """A row for each straight piece: x and y of its start and of its end, and its share of the accidents."""
    pieces = np.array([(*start, *end) for start, end in pairwise(route.corners) if start != end])
    lengths = np.hypot(*(pieces[:, 2:] - pieces[:, :2]).T)
    return np.column_stack([pieces, lengths / lengths.sum()])


def spans_of_points(x: Array, y: Array) -> Array:
    """Spans of no length, with the columns of `spans_of_route`, for equally likely points."""
    points, counts = np.unique(np.ravel(x + 1j * y), return_counts=True)
    return np.column_stack([points.real, points.imag, points.real, points.imag, counts / counts.sum()])


class _Entries(NamedTuple):
    weights: Array
    points: Array
    rungs: Array


class Sources:
    """Several tables, one below another. Each has its ladder of distances, and the spans of its source."""

    def __init__(
        self, ladders: Sequence[Array], spans: Sequence[Array], chance: Chance | None = None
    ) -> None:
        self._rungs, self._chance = np.concatenate(ladders), chance
        self._gaps = np.r_[np.diff(self._rungs), 1.0]
        counts = [len(ladder) for ladder in ladders]
        self._keys = self._rungs + _APART * np.arange(len(ladders)).repeat(counts)
        tables = np.arange(len(ladders)).repeat([len(span) for span in spans])
        self._spans = np.concatenate(spans)
        self._shifts = _APART * tables
        self._lasts = np.cumsum(counts)[tables] - 1
        self._lengths = np.hypot(*(self._spans[:, 2:4] - self._spans[:, :2]).T)

    @property
    def span_count(self) -> int:
        return len(self._spans)

    def weights(self, x: Array, y: Array) -> Any:
        """By (point, rung). A point beyond a table's last rung gets nothing from that table."""
        near = self._near(x, y)
        of_points, of_lines = (
            np.flatnonzero(near & is_of_kind) for is_of_kind in (self._lengths == 0, self._lengths > 0)
        )
        parts = [self._of_points(of_points, x, y)] + (
            [self._of_lines(of_lines, x, y)] if len(of_lines) else []
        )
        weights, points, rungs = map(np.concatenate, zip(*parts, strict=True))
        entries = weights.astype(np.float32), (points.astype(np.int32), rungs.astype(np.int32))
        return sparse.coo_array(entries, (len(x), len(self._rungs)))

    def _near(self, x: Array, y: Array) -> Array:
        """For each span, whether its table can reach the box about the points."""
        ranges = self._rungs[self._lasts] + self._lengths
        gaps = (
            np.maximum(
                np.maximum(points.min(initial=np.inf) - starts, starts - points.max(initial=-np.inf)), 0
            )
            for points, starts in zip((x, y), self._spans.T, strict=False)
        )
        return np.asarray(np.hypot(*gaps) < ranges)

    def _rung_below(self, spans: Array, distances: Array) -> Array:
        below = np.searchsorted(self._keys, distances + self._shifts[spans], "right") - 1
        return np.asarray(np.minimum(below, self._lasts[spans] - 1))

    def _upper_share(self, distances: Array, below: Array) -> Array:
        return np.asarray(np.clip((distances - self._rungs[below]) / self._gaps[below], 0, 1))

    def _of_points(self, spans: Array, x: Array, y: Array) -> _Entries:
        east, north = x - self._spans[spans, :1], y - self._spans[spans, 1:2]
        distances = np.sqrt(east * east + north * north)
        within = distances < self._rungs[self._lasts[spans], None]
        span, points = np.nonzero(within)
        spans, distances = spans[span], distances[within]
        below, shares = self._rung_below(spans, distances), self._spans[:, 4][spans]
        if self._chance:
            shares = shares * self._chance(east[within], north[within])
        upper = shares * self._upper_share(distances, below)
        pairs = ((shares - upper, upper), (points, points), (below, below + 1))
        return _Entries(*(np.stack(pair, axis=1).ravel() for pair in pairs))

    def _of_lines(self, spans: Array, x: Array, y: Array) -> _Entries:
        """Each span is cut at the foot of a point's perpendicular, and each side at the point's rungs."""
        lengths = self._lengths[spans, None]
        cosine, sine = ((self._spans[spans, 2:4] - self._spans[spans, :2]) / lengths).T[..., None]
        east, north = x - self._spans[spans, :1], y - self._spans[spans, 1:2]
        along, aside = east * cosine + north * sine, north * cosine - east * sine
        starts = np.maximum(np.stack([along - lengths, -along], axis=1), 0)
        ends = np.stack([along, lengths - along], axis=1)
        ranges = self._rungs[self._lasts[spans], None, None]
        within = (ends > starts) & (aside[:, None] ** 2 + starts**2 < ranges**2)
        span, side, points = np.nonzero(within)
        starts = starts[within]
        ends = ends[within]
        aside = aside[span, points]
        spans = spans[span]
        first, last = (self._rung_below(spans, np.sqrt(aside**2 + each**2)) for each in (starts, ends))

        # A piece lies beyond each rung. The last rung of a side has none, and only takes a weight.
        counts = last - first + 2
        heads = np.cumsum(counts) - counts
        rungs = np.arange(counts.sum()) + (first - heads).repeat(counts)
        squares = (aside**2).repeat(counts)
        cuts = np.minimum(np.sqrt(np.maximum(self._rungs[rungs] ** 2 - squares, 0)), ends.repeat(counts))
        cuts[heads] = starts
        beyond = np.r_[cuts[1:], 0.0]
        beyond[heads + counts - 1] = cuts[heads + counts - 1]
        middles = (cuts + beyond) / 2
        inner, middle, outer = (np.sqrt(squares + each * each) for each in (cuts, middles, beyond))
        shares = (beyond - cuts) * (self._spans[:, 4][spans] / self._lengths[spans]).repeat(counts)
        if self._chance:
            ahead, aside = (1 - 2 * side).repeat(counts) * middles, aside.repeat(counts)
            cosine, sine = cosine[span, 0].repeat(counts), sine[span, 0].repeat(counts)
            shares *= self._chance(ahead * cosine - aside * sine, ahead * sine + aside * cosine)
        upper = shares * self._upper_share((inner + 4 * middle + outer) / 6, rungs)
        shares -= upper
        shares[1:] += upper[:-1]
        return _Entries(shares, points.repeat(counts), rungs)
