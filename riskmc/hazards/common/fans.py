"""An accident that points somewhere, such as a jet: each of its headings is an accident of its own."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from riskmc.physics.numerics import Array, Number

EVEN = (1.0,)


@dataclass(frozen=True)
class Fan:
    """Lethality is taken as even between two `edges`: degrees from the heading, in multiples of 2.5.

    `rose` has the shares of equal sectors that it points from, as a wind does, clockwise from north.
    """

    edges: tuple[float, ...] = ()
    rose: tuple[float, ...] = EVEN

    @property
    def bands(self) -> list[tuple[float, float]]:
        return list(pairwise((0.0, *self.edges, 180.0)))

    @property
    def is_even(self) -> bool:
        return not self.edges or len(set(self.rose)) == 1

    def chance(self, band: tuple[Number, Number], east: Number, north: Number) -> Number:
        """That a place lies in this band. At the source itself every bearing is as good as another."""
        if self.is_even:
            return (band[1] - band[0]) / 180
        back = np.degrees(np.arctan2(east, north)) + 180
        inner, outer = (self.share_to(back + each) - self.share_to(back - each) for each in band)
        return np.where((east == 0) & (north == 0), (band[1] - band[0]) / 180, np.maximum(outer - inner, 0))

    def share_to(self, bearing: Number) -> Array:
        """The rose summed up to a bearing, on through any number of turns."""
        turns, count = np.asarray(bearing) / 360 + 0.5 / len(self.rose), len(self.rose)
        within = np.interp(turns % 1 * count, range(count + 1), np.cumsum([0, *self.rose]))
        return np.asarray(np.floor(turns) + within)


class Arcs(NamedTuple):
    """By fan: the lethality between two angles, in degrees on each side of the heading; else none."""

    lethality: Array
    inner: Array
    outer: Array

    def or_worse(self, other: "Arcs") -> "Arcs":
        """At each distance and in each wind, the arc with the greater mean lethality."""
        mine, theirs = (each.lethality * (each.outer - each.inner) for each in (self, other))
        return Arcs(*(np.where(theirs > mine, *pair) for pair in zip(other, self, strict=True)))

    def mean(self, fans: Sequence[Fan], shares: Sequence[Number], east: Number, north: Number) -> Array:
        """Over all headings, at the place whose distance they are for."""
        total = np.zeros(self.lethality.shape[1:])
        for fan, share, lethality, *band in zip(fans, shares, *self, strict=True):
            own = np.broadcast_to(share * lethality, total.shape)
            near = own > 0
            inner, outer, *place = (np.broadcast_to(each, total.shape)[near] for each in (*band, east, north))
            total[near] += own[near] * fan.chance((inner, outer), *place)
        return np.asarray(np.minimum(total, 1.0))


def over_headings(
    fans: Sequence[Fan],
    shares: Sequence[Number],
    in_fan: Callable[[int, float, Array], Array],
    east: Array,
    north: Array,
) -> Array:
    """The mean lethality at a place."""
    distance, total = np.hypot(east, north), np.zeros(())
    for index, (fan, share) in enumerate(zip(fans, shares, strict=True)):
        for band in fan.bands:
            total = total + share * fan.chance(band, east, north) * in_fan(
                index, math.fsum(band) / 2, distance
            )
    return np.asarray(np.minimum(total, 1.0))
