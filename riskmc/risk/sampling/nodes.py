"""What depends on one continuous input is evaluated at a few of its values, and interpolated to each sample.

Columns are checked one by one. One that jumps or bends too sharply is evaluated at the samples instead.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import accumulate
from typing import Any

import numpy as np
from scipy import sparse

from riskmc.physics.numerics import lazy
from riskmc.study.model import Distribution
from riskmc.uncertainty.laws import Array

SPAN = 6  # nodes to a polynomial
# Which errs by this share of the sixth difference, and by many times that at a jump.
ERROR_SHARE, _AT_A_JUMP = 5 / 1024, 20
MOST_ERROR, NEGLIGIBLE = 3e-4, 1e-10
_LEAST = 1e-25
_DIVISORS = (-120, 24, -12, 12, -24, 120)


def first_node(interval: Array, count: int) -> Array:
    return np.asarray(np.clip(interval + 1 - SPAN // 2, 0, count - SPAN))


def polynomial(position: Array, count: int) -> tuple[list[Array], list[Array]]:
    """Among so many even nodes: those about each position, and Lagrange's weights on them."""
    first = first_node(position.astype(int), count)
    gaps = [position - first - node for node in range(SPAN)]
    before = accumulate(gaps[:-1], np.multiply, initial=np.ones(()))
    after = list(accumulate(gaps[:0:-1], np.multiply, initial=np.ones(())))[::-1]
    weights = [one * other / divisor for one, other, divisor in zip(before, after, _DIVISORS, strict=True)]
    return [first + node for node in range(SPAN)], weights


def interpolation(position: Array, count: int, dtype: Any) -> Any:
    """The same as a matrix by (position, node)."""
    nodes, weights = polynomial(position, count)
    entries = np.stack(weights, -1, dtype=dtype).ravel(), np.stack(nodes, -1).ravel()
    return sparse.csr_array((*entries, np.arange(len(position) + 1) * SPAN), (len(position), count))


@dataclass(frozen=True)
class Nodes:
    """Even in the logarithm of a positive input, and otherwise in the input."""

    low: float
    high: float
    count: int

    @classmethod
    def of(cls, distribution: Distribution, count: int) -> "Nodes | None":
        return cls(*ends, count) if (ends := distribution.ends) else None

    @lazy
    def values(self) -> Array:
        return (np.geomspace if self.low > 0 else np.linspace)(self.low, self.high, self.count)

    def hold(self, samples: Array) -> bool:
        slack = 1e-3 * (self.high - self.low)
        return bool(
            max(self.low - slack, self.low / 2) <= samples.min() and samples.max() <= self.high + slack
        )

    def spread(
        self, at_nodes: Array, samples: Array, direct: Callable[[Array], Array], dtype: Any = float
    ) -> Array:
        """From values of 0 or more by (node, column) to (sample, column). `direct` takes some columns."""
        least, most = at_nodes.min(axis=0), at_nodes.max(axis=0)
        if not (varies := least < most * (1 - 4 * np.finfo(dtype).eps)).any():
            return np.asarray(most[None], dtype)
        # One run of columns is much quicker to fill than scattered ones.
        run = _run_over(varies)
        logarithms = np.log(np.maximum(at_nodes[:, run], _LEAST), dtype=dtype)
        rough = np.zeros(len(most), bool)
        rough[run] = _is_rough(logarithms)
        inner = _run_over((varies & ~rough)[run])
        run = slice(run.start + inner.start, run.start + inner.stop)
        found = _weights(self, samples.tobytes(), dtype) @ logarithms[:, inner]
        np.exp(found, out=found)
        if least[run].min(initial=1.0) < _LEAST:
            found *= found > 2 * _LEAST
        if found.shape[1] < at_nodes.shape[1]:
            whole = np.empty((len(samples), at_nodes.shape[1]), dtype)
            whole[:, : run.start], whole[:, run], whole[:, run.stop :] = (
                most[: run.start],
                found,
                most[run.stop :],
            )
            found = whole
        if len(even := run.start + np.flatnonzero(~varies[run])):
            found[:, even] = most[even]
        if len(columns := np.flatnonzero(rough)):
            found[:, as_run(columns)] = direct(columns)
        return np.asarray(found)


def _run_over(flags: Array) -> slice:
    return slice(found[0], found[-1] + 1) if len(found := np.flatnonzero(flags)) else slice(0, 0)


def as_run(columns: Array) -> Array | slice:
    """Ascending positions as a slice if they have no gap, which spares a copy."""
    return slice(columns[0], columns[-1] + 1) if columns[-1] - columns[0] == len(columns) - 1 else columns


@cache
def _windows(count: int) -> Array:
    """For each interval, the sixth difference that tells its error."""
    return np.asarray(np.minimum(first_node(np.arange(count - 1), count), count - SPAN - 1))


def _is_rough(logarithms: Array) -> Array:
    differences = np.abs(np.diff(logarithms.astype(np.float32, copy=False), SPAN, axis=0))
    if not len(doubtful := np.flatnonzero(ERROR_SHARE * differences.max(axis=0) > MOST_ERROR)):
        return np.zeros(logarithms.shape[1], bool)
    run = slice(doubtful[0], doubtful[-1] + 1)
    errors = np.minimum(_AT_A_JUMP * ERROR_SHARE * differences[_windows(len(logarithms)), run], 70)
    highest = np.exp(np.maximum(logarithms[1:, run], logarithms[:-1, run]), dtype=np.float32)
    rough = np.zeros(logarithms.shape[1], bool)
    rough[run] = (highest * ((np.exp(errors) - 1) / _AT_A_JUMP - MOST_ERROR) > NEGLIGIBLE).any(axis=0)
    return rough


@lru_cache(maxsize=256)
def _weights(nodes: Nodes, samples: bytes, dtype: Any) -> Any:
    scale = np.log if nodes.low > 0 else np.asarray
    low, high = scale(nodes.low), scale(nodes.high)
    return interpolation(
        (scale(np.frombuffer(samples)) - low) / (high - low) * (nodes.count - 1), nodes.count, dtype
    )
