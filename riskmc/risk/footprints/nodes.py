"""The values of an accident's aleatory inputs at which its lethality is evaluated.

Lethality that is smooth in those inputs needs only a few nodes, and a polynomial through them gives every
aleatory sample of every design. Otherwise the nodes are the samples themselves.
"""

import math
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from riskmc.risk.sampling.draws import Draws
from riskmc.uncertainty.laws import Array, Choice

_WIDE = 4.0  # an input that spans more than this factor has its nodes spaced in its logarithm


@dataclass(frozen=True)
class Nodes:
    """`values` are by label and node, and `shares` by (design, aleatory sample, node).

    With no `shares` the nodes are the aleatory samples.
    """

    values: Mapping[str, Array] = field(default_factory=dict)
    shares: Array | None = None

    @property
    def key(self) -> Hashable:
        """Equal for nodes at the same values."""
        return tuple((label, values.tobytes()) for label, values in self.values.items())

    def count(self, draws: Draws) -> int:
        return draws.designs * draws.inner_size if self.shares is None else self.shares.shape[2]

    def of(self, draws: Draws) -> Draws:
        """The same rows, with the nodes along the aleatory axis."""
        if self.shares is None:
            return draws
        return replace(draws, aleatory={key: each[None] for key, each in self.values.items()}, scrambles=None)

    def to_samples(self, values: Array, draws: Draws) -> Array:
        """From (item, node, row) to (item, aleatory sample, row)."""
        if self.shares is None or values.shape[1] == 1:
            return values
        shared = self.shares[0] @ values
        if draws.scrambles is None:
            return np.asarray(shared)
        count = draws.inner_size
        values = np.broadcast_to(values, (*values.shape[:2], draws.size))
        in_samples = np.empty((len(values), 2 * count, draws.size))
        in_samples[:, :count] = shared
        for scramble, rows in _by_scramble(draws.scrambles):
            in_samples[:, count:, rows] = self.shares[1 + scramble] @ values[..., rows]
        return in_samples

    def mean(self, values: Array, factor: Array, draws: Draws) -> Array:
        """The aleatory mean of `factor` times `values`, by (item, design, row).

        `values` are by (item, node, row), and `factor` by (1, aleatory sample, row).
        """
        if values.shape[1] == 1:
            return np.asarray(values * draws.aleatory_mean(factor).astype(values.dtype))
        if self.shares is None:
            return draws.aleatory_mean(values * factor.astype(values.dtype))
        weights = self._weights(factor[0], draws).astype(values.dtype)
        return np.asarray(np.maximum(np.einsum("inr,dnr->idr", values, weights), 0))

    def _weights(self, factor: Array, draws: Draws) -> Array:
        """By (design, node, row)."""
        assert self.shares is not None
        count = draws.inner_size
        if len(factor) == 1:
            means = self.shares.mean(axis=1).T
            of_rerun = [] if draws.scrambles is None else [means[:, 1 + draws.scrambles]]
            return np.asarray(np.stack(np.broadcast_arrays(means[:, :1], *of_rerun)) * factor)
        factor = np.broadcast_to(factor, (len(factor), draws.size))
        weights = np.empty((draws.designs, self.shares.shape[2], draws.size))
        weights[0] = self.shares[0].T @ factor[:count]
        for scramble, rows in () if draws.scrambles is None else _by_scramble(draws.scrambles):
            weights[1][:, rows] = self.shares[1 + scramble].T @ factor[count:, rows]
        return weights / count


EVERY_SAMPLE = Nodes()


def _by_scramble(scrambles: Array) -> Iterator[tuple[int, Array]]:
    return ((int(each), np.flatnonzero(scrambles == each)) for each in np.unique(scrambles))


def grid(draws: Draws, count: int, kink: float | None = None) -> Nodes:
    """So many nodes for each aleatory input; or for a lone input, so many on either side of its `kink`."""
    axes = [_axis(draws, label, count, kink) for label in draws.aleatory]
    crossed = np.meshgrid(*(nodes for nodes, _ in axes), indexing="ij")
    values = {label: each.ravel() for label, each in zip(draws.aleatory, crossed, strict=True)}
    return Nodes(values, reduce(_outer, (shares for _, shares in axes)))


def grid_size(draws: Draws, count: int) -> int:
    return math.prod(len(_axis(draws, label, count)[0]) for label in draws.aleatory)


def _outer(one: Array, other: Array) -> Array:
    return np.asarray((one[..., None] * other[..., None, :]).reshape(*one.shape[:-1], -1))


def _axis(draws: Draws, label: str, count: int, kink: float | None = None) -> tuple[Array, Array]:
    """One input's nodes, and their shares by (design, aleatory sample, node)."""
    samples = draws.aleatory[label]
    low, high = samples.min(), samples.max()
    if isinstance(draws.model.distributions[label].law, Choice) or low == high:
        return (nodes := np.unique(samples)), 1.0 * (samples[..., None] == nodes)
    if kink is None or not low < kink < high:
        return _chebyshev(samples, low, high, count)
    lower, lower_shares = _chebyshev(np.minimum(samples, kink), low, kink, count)
    upper, upper_shares = _chebyshev(np.maximum(samples, kink), kink, high, count)
    # Each side gives a sample of the other side wholly to the node at the kink, which so has 1 too much.
    lower_shares[..., -1] += upper_shares[..., 0] - 1
    return np.r_[lower, upper[1:]], np.concatenate([lower_shares, upper_shares[..., 1:]], axis=-1)


def _chebyshev(samples: Array, low: float, high: float, count: int) -> tuple[Array, Array]:
    scale, back = (np.log, np.exp) if high > _WIDE * low > 0 else (np.asarray, np.asarray)
    positions = 2 * (scale(samples) - scale(low)) / (scale(high) - scale(low)) - 1
    roots = -np.cos(np.pi * np.arange(count) / (count - 1))
    # Lagrange's weights in their barycentric form.
    gaps = positions[..., None] - roots
    signs = (-1.0) ** np.arange(count) * np.r_[0.5, np.ones(count - 2), 0.5]
    terms = signs / np.where(gaps == 0, 1e-300, gaps)
    nodes = np.clip(back(scale(low) + (roots + 1) / 2 * (scale(high) - scale(low))), low, high)
    return nodes, terms / terms.sum(axis=-1, keepdims=True)
