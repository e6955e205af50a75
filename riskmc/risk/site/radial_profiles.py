"""One effect's harm against distance, in every sample, for the many points of curves and maps."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import sparse

from riskmc.risk.sampling import blocks
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.effects import Effect
from riskmc.risk.sampling.nodes import ERROR_SHARE, SPAN, first_node, polynomial
from riskmc.uncertainty.laws import Array

# Nodes lie this share of (distance + a fifth of the reach) apart.
NODE_SPACING = 0.056
# An interval whose estimated error is above this, in any sample that matters, gets nodes of its own.
MOST_ERROR = 1e-3
# Each interval is cut into so many, across which risk is taken as straight.
FINE_STEPS = 20
LEAST_THAT_MATTERS = 1e-12
_LEAST, _ROUNDING = 1e-67, 1e-9
_MOST_STEPS = 2**18  # that are kept
_HEADROOM = 80.0  # added to logarithms, so that single precision reaches down to _LEAST

Rows = slice
# Given a run of samples and a factor for each, it fills an array by (distance, sample).
Lookup = Callable[[Rows, Array, Array], object]


@dataclass(frozen=True)
class Profile:
    """The mean over aleatory samples of the probability of death, times the effect's branch if `branched`.

    This one evaluates every point. Its subclasses know shortcuts.
    """

    effect: Effect
    draws: Draws
    branched: bool

    def at(self, distances: Array) -> Lookup:
        """A `Step` needs its distances in ascending order."""
        return lambda rows, factors, out: np.multiply(
            self._direct(self.draws.rows(rows), distances).T, factors, out
        )

    def at_own(self, distances: Array) -> Array:
        """Where each sample has distances of its own; both by (sample, point)."""
        return self._direct(self.draws, distances)

    def first(self, draws: Draws) -> Self:
        """For its first samples."""
        return replace(self, draws=draws)

    def _direct(self, draws: Draws, distances: Array) -> Array:
        return draws.filled(self.effect.lethality(draws, distances, branched=self.branched))


@dataclass(frozen=True)
class Step(Profile):
    """So much death up to each of the `radii`, which lie within `edges`. It is compared exactly.

    Those and the `heights` are by (sample, aleatory sample), or else are worked out when they are needed.
    """

    edges: tuple[float, float]
    radii: Array | None
    heights: Array | None

    def at(self, distances: Array) -> Lookup:
        def lookup(rows: Rows, factors: Array, out: Array) -> None:
            if self.radii is None or self.heights is None:
                chunks = self.draws.rows(rows).chunks()
                parts = [_sum_beyond(own[:, 0], own[:, 1], distances) for own in map(self.of_each, chunks)]
                np.multiply(np.concatenate(parts, axis=1), factors, out)
            elif self.radii.shape[1] == 1:
                heights = (factors * self.heights[rows, 0]).astype(out.dtype)
                np.multiply(distances[:, None] <= self.radii[rows, 0], heights, out)
            else:
                np.multiply(_sum_beyond(self.radii[rows], self.heights[rows], distances), factors, out)

        return lookup

    def at_own(self, distances: Array) -> Array:
        values, near = np.zeros(distances.shape), np.flatnonzero(distances.min(axis=0) <= self.edges[1])
        if self.radii is not None and self.heights is not None:
            for radii, heights in zip(self.radii.T, self.heights.T / self.radii.shape[1], strict=True):
                values[:, near] += heights[:, None] * (distances[:, near] <= radii[:, None])
        elif len(near):
            values[:, near] = super().at_own(distances[:, near])
        return values

    def first(self, draws: Draws) -> Self:
        radii, heights = (None if each is None else each[: draws.size] for each in (self.radii, self.heights))
        return replace(self, draws=draws, radii=radii, heights=heights)

    def of_each(self, draws: Draws) -> Array:
        """By sample: the radii, and then the heights."""
        radii, heights = np.nan_to_num(self.effect.edges(draws), nan=-1.0), np.ones((1, 1, 1))
        if not self.effect.all_or_nothing:
            sides = {"distance": np.maximum(radii, 0) * np.array([1 - 1e-9, 1 + 1e-9])}
            heights = -np.diff(
                blocks.evaluate(self.effect.radial_death, draws.bind(self.effect.inputs) | sides)
            )
        heights = heights * self.effect.branch(draws) if self.branched else heights
        radii, heights = np.broadcast_arrays(radii[..., 0], np.maximum(heights[..., 0], 0))
        return draws.filled(np.stack([radii, heights], axis=1))


def _sum_beyond(radii: Array, heights: Array, distances: Array) -> Array:
    """By (distance, sample)."""
    size = len(radii)
    cells = np.searchsorted(distances, radii, side="right") * size + np.arange(size)[:, None]
    counts = np.bincount(cells.ravel(), heights.ravel(), (len(distances) + 1) * size)
    return np.asarray(counts.reshape(-1, size)[:0:-1].cumsum(axis=0)[::-1] / radii.shape[1])


@dataclass(frozen=True)
class Table(Profile):
    """Logarithms by (node, sample), of what any jump leaves. Quintics join the first `count`.

    A rough interval has `FINE_STEPS` straight ones instead, from its place in `starts` on. Others have -1.
    """

    core: float
    count: int
    logarithms: Array
    starts: Array

    def first(self, draws: Draws) -> Self:
        return replace(self, draws=draws, logarithms=self.logarithms[:, : draws.size].copy())

    def position(self, distances: Array) -> Array:
        return np.asarray(np.log1p(distances / self.core) / NODE_SPACING)

    def is_beyond(self, distances: Array) -> Array:
        return np.asarray(self.position(distances) >= len(self.starts))

    def at(self, distances: Array) -> Lookup:
        beyond = self.is_beyond(distances)
        nodes, weights = self._weights(np.where(beyond, 0.0, distances))
        starts = np.arange(len(distances) + 1) * SPAN
        polynomials = sparse.csr_array(
            (np.stack(weights, -1, dtype=np.float32).ravel(), np.stack(nodes, -1).ravel(), starts),
            (len(distances), len(self.logarithms)),
        )

        def lookup(rows: Rows, factors: Array, out: Array) -> None:
            exponents = polynomials @ self.logarithms[:, rows]
            np.clip(exponents, math.log(_LEAST), 0, out=exponents)
            exponents += _HEADROOM
            np.multiply(np.exp(exponents, exponents), (factors * np.exp(-_HEADROOM)).astype(out.dtype), out)
            if beyond.any():
                out[beyond] = self._direct(self.draws.rows(rows), distances[beyond]).T * factors

        return lookup

    def at_own(self, distances: Array) -> Array:
        beyond, samples = self.is_beyond(distances), np.arange(len(distances))[:, None]
        nodes, weights = self._weights(np.where(beyond, 0.0, distances))
        total = sum(
            weight * self.logarithms[node, samples] for node, weight in zip(nodes, weights, strict=True)
        )
        values = np.exp(np.minimum(total, 0.0))
        if (columns := beyond.any(axis=0)).any():
            values[:, columns] = np.where(
                beyond[:, columns], super().at_own(distances[:, columns]), values[:, columns]
            )
        return np.asarray(values)

    def _weights(self, distances: Array) -> tuple[list[Array], list[Array]]:
        position = self.position(distances)
        nodes, weights = polynomial(position, self.count)
        if (rough := (start := self.starts[position.astype(int)]) >= 0).any():
            fine = position % 1 * FINE_STEPS
            own = [start + fine.astype(int) + (each == 1) for each in range(SPAN)]
            nodes = [np.where(rough, *pair) for pair in zip(own, nodes, strict=True)]
            own = [1 - fine % 1, fine % 1, *[np.zeros(())] * (SPAN - 2)]
            weights = [np.where(rough, *pair) for pair in zip(own, weights, strict=True)]
        return nodes, weights


def profiles_of(effect: Effect, draws: Draws, reach: float, farthest: float, branched: bool) -> list[Profile]:
    """They add up. They hold at any distance, and are quick as far as `farthest`."""
    if not effect.symmetric:
        return [Profile(effect, draws, branched)]
    step = None
    if edges := effect.sharp_edges(draws):
        step = Step(effect, draws, branched, edges, None, None)
        if not effect.all_or_nothing or draws.size * draws.inner_size <= _MOST_STEPS:
            radii, heights = np.moveaxis(draws.each(step.of_each), 1, 0)
            step = replace(step, radii=radii, heights=heights)
        if effect.all_or_nothing:
            return [step]
    core, farthest = reach / 5, max(farthest, edges[1] if edges else 0.0)

    def logarithms_at(positions: Array) -> Array:
        nodes = core * np.expm1(positions * NODE_SPACING)
        values = draws.each(partial(effect.lethality, distances=nodes, branched=branched), len(nodes)).T
        if step and step.radii is not None and step.heights is not None:
            jumps = _sum_beyond(step.radii, step.heights, nodes)
            values = np.maximum(values - jumps, _ROUNDING * jumps)
        return np.asarray(np.log(np.maximum(values, _LEAST)).astype(np.float32, order="C"))

    count = int(np.log1p(farthest / core) / NODE_SPACING) + SPAN
    logarithms = logarithms_at(np.arange(count))
    rough = _rough(logarithms, core * np.expm1(np.arange(count) * NODE_SPACING), edges)
    starts = np.where(rough, count + (FINE_STEPS + 1) * (np.cumsum(rough) - 1), -1)
    if rough.any():
        fine = np.flatnonzero(rough)[:, None] + np.linspace(0, 1, FINE_STEPS + 1)
        logarithms = np.concatenate([logarithms, logarithms_at(fine.ravel())])
    return [Table(effect, draws, branched, core, count, logarithms, starts), *([step] if step else ())]


def _rough(logarithms: Array, nodes: Array, edges: tuple[float, float] | None) -> Array:
    """A flag for each interval that has nodes on both sides."""
    errors = ERROR_SHARE * np.abs(np.diff(logarithms, SPAN, axis=0))
    highest = sliding_window_view(logarithms, SPAN + 1, axis=0).max(axis=-1)
    doubtful = ((errors > MOST_ERROR) & (highest > np.log(LEAST_THAT_MATTERS))).any(axis=1)
    first = first_node(np.arange(len(nodes)), len(nodes))
    rough = doubtful[np.minimum(first, len(doubtful) - 1)] | doubtful[np.maximum(first - 1, 0)]
    if edges:
        rough |= (nodes[first] <= edges[1]) & (nodes[first + SPAN - 1] >= edges[0])
    return np.asarray(rough[: -SPAN // 2])
