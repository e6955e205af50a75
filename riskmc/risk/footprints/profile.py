"""Lethality at a few distances, from which a cubic in the logarithm gives lethality at any other.

Every interval is tested at its middle, in every sample, and halved until the cubic foresees that middle.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from riskmc.risk.geometry.ladder import CORE, FARTHEST
from riskmc.uncertainty.laws import Array

FINEST_STEP, COARSEST = 0.01, 32  # in ln(1 + distance / CORE); and in those steps
# A middle must be foreseen to this share of its lethality plus this share of its distance. The error that
# is left once the middle is added is half of that at a kink, and a sixteenth where lethality is smooth.
VALUE_TOLERANCE, DISTANCE_TOLERANCE = 0.01, 0.004
TESTED_FROM = 100  # times the negligible lethality: below this an interval is not tested
_FLOOR = 1e-3  # times the negligible lethality: this takes the place of 0 in a logarithm
_VERY_ROUGH = 8  # times the tolerance
_RUN = 64  # distances in one matrix product, which reads only the nodes about them
_OTHERS = np.array([[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]])  # for each node of a cubic
_STRAIGHT = np.array([[-1], [1], [0], [0]])


class Scope(NamedTuple):
    """What a profile must hold: lethality above `negligible`, between two distances in metres."""

    negligible: float = 1e-12
    nearest: float = 0.0
    farthest: float = FARTHEST


WHOLE = Scope()


class Profile:
    """`lethality` takes ascending distances, and is level up to `start`. Arrays are by (distance, node, row).

    The profile's `end` lies beyond all that is in its `scope`, and is negative if nothing is.
    """

    def __init__(self, lethality: Callable[[Array], Array], start: float, scope: Scope) -> None:
        negligible = scope.negligible
        self._origin, self._floor = math.log1p(max(start, scope.nearest) / CORE), _FLOOR * negligible
        count = math.ceil((math.log1p(scope.farthest / CORE) - self._origin) / (FINEST_STEP * COARSEST))
        nodes = COARSEST * np.arange(max(count + 1, 4))
        values = lethality(self._distance(nodes))
        lethal = np.flatnonzero(values[:-1].max(axis=(1, 2)) > negligible)
        count = max(lethal[-1] + 2, 4) if len(lethal) else 0
        self._nodes, self._runs = nodes[:count], [values[:count]]
        self._order = np.arange(count)  # for each node, its place in the runs as they were evaluated
        self._logarithms, self.end = self._logarithm(values[:count]), -1.0
        if count:
            self.end = float(self._distance(nodes[lethal[-1] + 1]))
            self._refine(
                lethality, nodes[: lethal[-1] + 1] + COARSEST // 2, math.log(TESTED_FROM * negligible)
            )

    @property
    def values(self) -> Array:
        """The lethality that was evaluated, in the order that `at` expects of its own `values`."""
        return np.concatenate(self._runs)

    def _distance(self, positions: Array) -> Array:
        return np.asarray(CORE * np.expm1(self._origin + positions * FINEST_STEP))

    def _logarithm(self, values: Array) -> Array:
        floored = np.maximum(values.astype(np.float32), self._floor).reshape(
            len(values), values.shape[1] * values.shape[2]
        )
        return np.asarray(np.log(floored, out=floored))

    def _refine(self, lethality: Callable[[Array], Array], middles: Array, least: float) -> None:
        half = COARSEST // 2
        while len(middles) and half:
            self._runs.append(lethality(self._distance(middles)))
            true, known = self._logarithm(self._runs[-1]), self._logarithms
            stencil, weights = self._stencil(middles)
            about = known[stencil]
            foreseen = np.einsum("ij,ijk->ik", weights, about)
            # The flatter half decides: a steep fall beside a plateau must not excuse an error on the plateau.
            fall = np.minimum(abs(about[:, 1] - true), abs(about[:, 0] - true))
            allowed = fall * (DISTANCE_TOLERANCE / (half * FINEST_STEP)) + VALUE_TOLERANCE
            errors = abs(foreseen - true) / allowed * (np.maximum(foreseen, true) > least)
            rough = middles[_are_rough(errors.max(axis=1), np.diff(middles) == 2 * half)]
            ascending = np.argsort(nodes := np.concatenate([self._nodes, middles]))
            self._order = np.concatenate([self._order, np.arange(len(known), len(nodes))])[ascending]
            self._nodes = nodes[ascending]
            self._logarithms = np.concatenate([known, true])
            half = half // 2
            middles = (rough[:, None] + [-half, half]).ravel()

    def _stencil(self, positions: Array) -> tuple[Array, Array]:
        """For each position: the nodes on either side and two more, and Lagrange's weights on them."""
        nodes, last = self._nodes, len(self._nodes) - 1
        below = np.minimum(nodes.searchsorted(positions, "right") - 1, last - 1)
        lower, upper = nodes[below], nodes[below + 1]
        width = upper - lower
        # The two more lie at least one width away: a nearer node would magnify a small jump beside it.
        left = nodes.searchsorted(lower - width, "right") - 1
        right = nodes.searchsorted(upper + width)
        left = np.where(left < 0, nodes.searchsorted(nodes[np.minimum(right, last)] + width), left)
        right = np.where(right > last, nodes.searchsorted(nodes[left] - width, "right") - 1, right)
        stencil = np.array([below, below + 1, left, right])
        at = nodes[stencil]
        others = at[_OTHERS]
        weights = ((positions - others) / (at[:, None] - others)).prod(axis=1)
        is_finest = width == 1
        if is_finest.any():  # such an interval may hold a jump, about which a cubic would swing
            weights[:, is_finest] = _STRAIGHT * (positions - at[[1, 0, 0, 0]])[:, is_finest]
        return self._order[stencil.T], weights.T.astype(np.float32, order="C")

    def at(self, distances: Array, values: Array | None = None) -> Array:
        """Lethality by (distance, node, row), in single precision. `values` may be a mean over the nodes."""
        if self.end < 0:
            return np.zeros((len(distances), 1, 1), np.float32)
        positions = (np.log1p(np.minimum(distances, self.end) / CORE) - self._origin) / FINEST_STEP
        logarithms = self._logarithms if values is None else self._logarithm(values)
        lethality = np.empty((len(distances), logarithms.shape[1]), np.float32)
        is_level, is_beyond = positions <= 0, distances > self.end
        if len(varying := np.flatnonzero(~(is_level | is_beyond))):
            between = slice(varying[0], varying[-1] + 1)
            self._interpolate(np.maximum(positions[between], 0), logarithms, lethality[between])
        lethality[is_level] = self._from_logarithm(logarithms[0].copy())
        lethality[is_beyond] = 0
        return np.asarray(
            lethality.reshape(len(distances), *(self._runs[0] if values is None else values).shape[1:])
        )

    def _interpolate(self, positions: Array, logarithms: Array, lethality: Array) -> None:
        """Fill `lethality`, by (position, sample), in runs that stay in the processor's cache."""
        stencil, weights = self._stencil(positions)
        matrix = np.zeros((len(positions), len(logarithms)), np.float32)
        matrix[np.arange(len(positions))[:, None], stencil] = weights
        for run in (slice(start, start + _RUN) for start in range(0, len(positions), _RUN)):
            read = np.flatnonzero(matrix[run].any(axis=0))
            self._from_logarithm(np.matmul(matrix[run, read], logarithms[read], out=lethality[run]))

    def _from_logarithm(self, values: Array) -> Array:
        """The inverse of `_logarithm`, in place."""
        np.exp(values, out=values)
        values *= values > 10 * self._floor
        return values


def _are_rough(errors: Array, are_neighbours: Array) -> Array:
    """From errors as shares of the tolerance. Beside a very rough interval, a small error may be luck."""
    is_rough, is_very_rough = errors > 1, errors > _VERY_ROUGH
    is_rough[1:] |= are_neighbours & is_very_rough[:-1]
    is_rough[:-1] |= are_neighbours & is_very_rough[1:]
    return is_rough
