"""A rectangular set of nodes over some coordinates, and linear interpolation between them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import scipy

from riskmc.physics.numerics import Array

Where = Mapping[str, Array | float]


@dataclass(frozen=True)
class Lattice:
    """Ascending values for each coordinate; one value for a coordinate that does not vary."""

    axes: Mapping[str, tuple[float, ...]]

    @property
    def varying(self) -> list[str]:
        return [name for name, values in self.axes.items() if len(values) > 1]

    @property
    def size(self) -> int:
        return math.prod(map(len, self.axes.values()))

    def points(self) -> list[dict[str, float]]:
        return [dict(zip(self.axes, values, strict=True)) for values in product(*self.axes.values())]

    def midpoints(self, ranges: Mapping[str, tuple[float, float]]) -> list[dict[str, float]]:
        """Of the first cell and the last, or as near as `ranges` allow: where interpolation is tested."""
        if not self.varying:
            return []
        parts = slice(2), slice(-2, None)
        ends = sorted(
            {tuple(float(np.mean(values[part])) for values in self.axes.values()) for part in parts}
        )
        points = [dict(zip(self.axes, end, strict=True)) for end in ends]
        return [{name: float(np.clip(each[name], *ranges[name])) for name in self.axes} for each in points]

    def interpolated(self, values: Array, where: Where) -> Array:
        """`values` has the nodes on its last axis, and the result has the axes of `where` instead."""
        axes = max(map(np.ndim, where.values()))
        corners = ((np.array(node, ndmin=axes, copy=None), weight) for node, weight in self.corners(where))
        return np.asarray(sum(weight * values.take(node, axis=-1) for node, weight in corners))

    def weights(self, where: Where) -> Any:
        """The same as a sparse matrix, by (flattened place, node)."""
        shape = np.broadcast_shapes(*map(np.shape, where.values()))
        nodes, weights = (
            np.stack([np.broadcast_to(each, shape).ravel() for each in part], axis=1)
            for part in zip(*self.corners(where), strict=True)
        )
        starts = np.arange(len(nodes) + 1) * nodes.shape[1]
        return scipy.sparse.csr_array((weights.ravel(), nodes.ravel(), starts), (len(nodes), self.size))

    def corners(self, where: Where) -> Iterator[tuple[Array, Array]]:
        """Each surrounding node's place among `points`, and its weight."""
        sides = []
        for position, stride, count in self._positions(where):
            below = np.minimum(position.astype(int), count - 2)
            sides.append([(below * stride, below + 1 - position), ((below + 1) * stride, position - below)])
        for corner in product(*sides):
            index, weight = sum(side[0] for side in corner), math.prod(side[1] for side in corner)
            yield np.asarray(index), np.asarray(weight, dtype=float)

    def nearest(self, where: Where) -> Array:
        return np.asarray(
            sum(np.rint(position).astype(int) * stride for position, stride, _ in self._positions(where))
        )

    def _positions(self, where: Where) -> Iterator[tuple[Array, int, int]]:
        stride = self.size
        for name, values in self.axes.items():
            stride //= len(values)
            if len(values) > 1:
                yield np.asarray(np.interp(where[name], values, range(len(values)))), stride, len(values)
