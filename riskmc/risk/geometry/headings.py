"""The headings of an accident that points somewhere. F-N curves count each as an accident of its own."""

from functools import cache

import numpy as np

from riskmc.hazards.common.fans import Fan
from riskmc.uncertainty.laws import Array

HEADINGS = 72


@cache
def heading_shares(fan: Fan, count: int = HEADINGS) -> Array:
    """The probability of `count` headings, clockwise from north. A fan with no edges has one heading."""
    if not fan.edges:
        return np.ones(1)
    return np.diff(fan.share_to(180 + (np.arange(count + 1) - 0.5) * 360 / count))


def sector_of(east: Array, north: Array, headings: int = HEADINGS) -> Array:
    """The sector that each offset lies in, clockwise from north. A sector is half as wide as a heading."""
    sectors = 2 * headings
    return np.asarray(np.floor(np.arctan2(east, north) / (2 * np.pi) * sectors + 1e-9).astype(int) % sectors)


@cache
def headings_over(band: tuple[float, float]) -> Array:
    """By (sector, count): the headings that have the sector within this band of angles."""
    sectors = 2 * HEADINGS
    inner, outer = (round(angle / 360 * sectors) for angle in band)
    starts = np.arange(sectors)[:, None] - np.r_[-outer:-inner, inner:outer]
    return np.asarray(starts[starts % 2 == 0].reshape(sectors, -1) % sectors // 2)
