"""A weighted design for means: plain points for the usual values, and further ones for the rare."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from riskmc.uncertainty.design import SCRAMBLES, scramble_of_rows
from riskmc.uncertainty.laws import Array, Choice, Law

RARE_BRANCH = 1 / 64
# A choice with more than this in its rare branches is a law with many steps, and has tails like any other.
MOST_RARE_SHARE, MOST_RARE_BRANCHES = 1 / 8, 32
DEEPEST = 1e-12


@dataclass(frozen=True)
class Tails:
    """Both ends of the unit interval, each `width` wide."""

    width: float

    @property
    def share(self) -> float:
        return 2 * self.width

    def usual(self, points: Array) -> Array:
        return self.width + points * (1 - self.share)

    def without_rare(self, points: Array) -> tuple[Array, Array]:
        """Plain points with those of the outermost strata pressed out of the tails, and their weights."""
        stratum = min(SCRAMBLES / len(points), 0.5)
        depth, pressure = np.minimum(points, 1 - points), 1 - self.width / stratum
        is_outer = (depth < stratum) & (self.width > 0)
        pressed = self.width + pressure * depth
        moved = np.where(is_outer, np.where(points < 0.5, pressed, 1 - pressed), points)
        return moved, np.where(is_outer, pressure, 1.0)

    def rare(self, points: Array) -> tuple[Array, Array]:
        """Points that crowd towards the ends, and weights whose mean is `share`."""
        nearness = 2 * np.minimum(points, 1 - points)
        depth = np.maximum(self.width * nearness**4, DEEPEST)
        return np.where(points < 0.5, depth, 1 - depth), 4 * self.share * nearness**3


@dataclass(frozen=True)
class RareBranches:
    """A choice's pieces of the unit interval, of which the small are visited equally often."""

    weights: Array

    @property
    def is_rare(self) -> Array:
        return (self.weights > 0) & (self.weights < RARE_BRANCH)

    @property
    def share(self) -> float:
        return float(self.weights[self.is_rare].sum())

    @property
    def middles(self) -> Array:
        return np.asarray(np.cumsum(self.weights) - self.weights / 2)

    def usual(self, points: Array) -> Array:
        edges = np.cumsum(np.where(self.is_rare, 0.0, self.weights))
        return np.asarray(self.middles[np.searchsorted(edges[:-1], points * edges[-1], side="right")])

    def without_rare(self, points: Array) -> tuple[Array, Array]:
        return self.usual(points), np.ones(len(points))

    def rare(self, points: Array) -> tuple[Array, Array]:
        branches = np.flatnonzero(self.is_rare)
        picked = branches[(points * len(branches)).astype(int)]
        return self.middles[picked], self.weights[picked] * len(branches)


Rarity = Tails | RareBranches


def rare_branches(law: Law) -> RareBranches | None:
    """None for a law that is no choice among a few."""
    if not isinstance(law, Choice):
        return None
    found = RareBranches(np.array(law.weights))
    return found if found.share <= MOST_RARE_SHARE and found.is_rare.sum() <= MOST_RARE_BRANCHES else None


class WeightedDesign:
    """In the `plain` points every input is usual. In the `further` ones each is rare with its own `chance`.

    Weights belong to a set of inputs, so that a quantity pays only for those that it depends on.
    """

    def __init__(
        self,
        rarities: Mapping[str, Rarity],
        chances: Mapping[str, float],
        plain: Mapping[str, Array],
        further: Mapping[str, Array],
    ) -> None:
        self.uniform: dict[str, Array] = {}
        self._rarities = rarities
        self._is_rare: dict[str, Array] = {}
        self._ratios: dict[str, Array] = {}
        self._plain_weights: dict[str, Array] = {}
        for label, rarity in rarities.items():
            chance, points = chances[label] if rarity.share else 0.0, further[label]
            is_rare = points < chance
            drawn = rarity.usual(np.maximum(points - chance, 0) / (1 - chance))
            ratio = np.full(len(points), (1 - rarity.share) / (1 - chance))
            if is_rare.any():
                drawn[is_rare], weights = rarity.rare(points[is_rare] / chance)
                ratio[is_rare] = weights / chance
            usual, self._plain_weights[label] = rarity.without_rare(plain[label])
            self.uniform[label] = np.r_[usual, drawn]
            self._is_rare[label], self._ratios[label] = is_rare, ratio
            self._plain, self._further = len(plain[label]), len(points)

    @property
    def size(self) -> int:
        return self._plain + self._further

    def weights(self, labels: Collection[str]) -> Array:
        """Their mean is 1 in each scramble, so that a constant keeps its value."""
        labels, scramble = sorted(labels), scramble_of_rows(self._further)
        shares = np.zeros(self._further)  # of the whole probability, within each row's scramble
        if labels and self._further:
            counts = np.any([self._is_rare[label] for label in labels], axis=0)
            shares = counts * np.prod([self._ratios[label] for label in labels], axis=0)
            shares *= SCRAMBLES / self._further
        for label in labels if self._further else ():
            if isinstance(rarity := self._rarities[label], RareBranches):
                for middle, weight in zip(rarity.middles, rarity.weights * rarity.is_rare, strict=True):
                    rows = self.uniform[label][self._plain :] == middle
                    found = np.bincount(scramble, shares * rows, SCRAMBLES)
                    if weight and found.all():  # a rare branch then has exactly its declared weight
                        shares[rows] *= weight / found[scramble[rows]]
        plain = np.prod([np.ones(self._plain), *(self._plain_weights[label] for label in labels)], axis=0)
        rest = 1 - np.bincount(scramble, shares, SCRAMBLES)
        of_plain = scramble_of_rows(self._plain)
        plain *= (np.maximum(rest, 0) / np.bincount(of_plain, plain))[of_plain]
        return np.asarray(np.r_[plain, shares] * self.size / SCRAMBLES)
