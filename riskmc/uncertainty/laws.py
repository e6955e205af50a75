"""Probability laws, as maps from the unit interval to values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

Array = NDArray[Any]


@dataclass(frozen=True)
class Parametric:
    """A frozen scipy law, renormalised to the range from `low` to `high`, both included."""

    frozen: Any
    low: float = -math.inf
    high: float = math.inf

    def within(self, low: float, high: float) -> "Parametric":
        return replace(self, low=max(self.low, low), high=min(self.high, high))

    @property
    def share_kept(self) -> float:
        start, end, _ = self._window
        return abs(end - start) if self.low <= self.high else 0.0

    def quantile(self, probability: Array) -> Array:
        start, end, inverse = self._window
        # The clip only undoes rounding at the limits.
        return np.asarray(np.clip(inverse(start + probability * (end - start)), self.low, self.high))

    @property
    def mean(self) -> float:
        if self.share_kept == 1 and math.isfinite(whole := float(self.frozen.mean())):
            return whole
        scores = np.linspace(-8, 8, 8001)  # on the normal scale, which resolves long tails
        return float(np.average(self.quantile(ndtr(scores)), weights=np.exp(-(scores**2) / 2)))

    @cached_property
    def _window(self) -> tuple[float, float, Any]:
        below = math.nextafter(self.low, -math.inf) if hasattr(self.frozen, "pmf") else self.low
        # In the upper tail the CDF rounds to 1, while the survival function keeps its digits.
        if self.frozen.cdf(below) > 0.5:
            return float(self.frozen.sf(below)), float(self.frozen.sf(self.high)), self.frozen.isf
        return float(self.frozen.cdf(below)), float(self.frozen.cdf(self.high)), self.frozen.ppf


@dataclass(frozen=True)
class Choice:
    """One of several values. Where they are names, `values` holds positions in `names`."""

    values: tuple[float, ...]
    weights: tuple[float, ...]
    names: tuple[str, ...] = ()

    @classmethod
    def of(cls, options: Sequence[Any], weights: Sequence[float]) -> "Choice":
        """Sorted, so that neither the draws nor a rank correlation depend on the order written."""
        pairs = sorted(pair for pair in zip(options, weights, strict=True) if pair[1] > 0)
        total = math.fsum(weights)
        shares = tuple(weight / total for _, weight in pairs)
        if isinstance(options[0], str):
            names = tuple(sorted({name for name, _ in pairs}))
            return cls(tuple(float(names.index(name)) for name, _ in pairs), shares, names)
        return cls(tuple(value for value, _ in pairs), shares)

    @property
    def mean(self) -> float:
        return math.fsum(value * weight for value, weight in zip(self.values, self.weights, strict=True))

    def paired_with(self, other: "Choice") -> "Choice":
        """The same choice of names, laid out so that one draw gives both laws the same name when it can."""
        mine, theirs = self._by_name(), other._by_name()
        common = [min(mine[name], theirs.get(name, 0.0)) for name in self.names]
        rest = [mine[name] - weight for name, weight in zip(self.names, common, strict=True)]
        return Choice(tuple(map(float, range(len(self.names)))) * 2, (*common, *rest), self.names)

    def _by_name(self) -> dict[str, float]:
        return dict(zip(self.names, np.bincount(np.array(self.values, dtype=int), self.weights), strict=True))

    def quantile(self, probability: Array) -> Array:
        edges = np.cumsum(self.weights)[:-1]
        return np.asarray(np.asarray(self.values)[np.searchsorted(edges, probability, side="right")])


Law = Parametric | Choice
