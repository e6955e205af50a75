"""One integral cloud as arcs about its source: at each radius, a lethality between two angles."""

from functools import cache
from typing import Any

import numpy as np

from riskmc.hazards.clouds.harm import Harm, Point
from riskmc.physics.integral import fields
from riskmc.physics.integral.box import Track
from riskmc.physics.lattice import Lattice
from riskmc.physics.numerics import Array

RADII = np.linspace(0, 1, 96) ** 2  # of its reach
_EDGES = np.r_[0, np.geomspace(0.05, 45, 180), np.arange(46.5, 180.1, 1.5)]
_ANGLES = np.radians((_EDGES[1:] + _EDGES[:-1]) / 2)
_RINGS = np.maximum(RADII, RADII[1] / 4)[:, None]
_ALONG, _ASIDE = _RINGS * np.cos(_ANGLES), _RINGS * np.sin(_ANGLES)
# A load is tabled on this grid first, since it is a product of its two directions.
_TABLE_ALONG, _TABLE_ASIDE = np.r_[-RADII[:0:-2], RADII], np.r_[0, np.geomspace(2e-4, 1, 180)]
_TINY = 1e-300


def footprint(track: Track, duration: float, harm: Harm, point: Point) -> tuple[float, Array]:
    """Its reach; and at each of `RADII` the logarithm of lethality, the inner angle and the arc's width.

    The arc has the highest lethality on its circle, and is as wide as keeps the mean. The level in `point`
    is the logarithm of a % by volume, or of a load in (g/m³)ⁿ s.
    """
    if harm.kind == "flame":
        edge = fields.outline(track, np.exp(point["level"]) / 100)
        reach = 1.001 * float(np.hypot(*edge).max()) or float(track.radius[0])
        return reach, _as_arcs(reach * _ASIDE <= fields.half_width(edge, reach * _ALONG), 1.0)
    downwind = load_reach(track, duration, harm.exponent, harm.least(point))
    reach = float(np.hypot(downwind, np.interp(downwind, track.front, track.radius)))
    load = fields.toxic_load(track, duration, harm.exponent, reach * _TABLE_ALONG, reach * _TABLE_ASIDE)
    on_rings = _to_rings() @ np.log(np.maximum(load, np.exp(harm.least(point) - 10))).ravel()
    return reach, _as_arcs(harm.lethality(on_rings.reshape(_ALONG.shape), point), harm.cut)


def load_reach(track: Track, duration: float, exponent: float, level: float) -> float:
    """How far downwind the logarithm of the load is at this level; 0 if nowhere."""
    along = np.geomspace(track.radius[0] / 2, track.front[-1], 128)
    load = np.log(fields.toxic_load(track, duration, exponent, along, np.zeros(1))[:, 0] + _TINY)
    rising = np.maximum.accumulate(load[::-1])
    return float(np.exp(np.interp(level, rising, np.log(along[::-1]), right=-np.inf)))


@cache
def _to_rings() -> Any:
    table = Lattice({"along": tuple(_TABLE_ALONG), "aside": tuple(_TABLE_ASIDE)})
    return table.weights({"along": _ALONG, "aside": _ASIDE})


def _as_arcs(lethality: Array, least: float) -> Array:
    """`lethality` is by (radius, angle)."""
    highest = np.maximum(lethality.max(axis=1), least)
    filled = np.diff(_EDGES) * lethality / highest[:, None]
    nearer = np.arange(len(_ANGLES)) < lethality.argmax(axis=1)[:, None]
    inner, width = (nearer * (np.diff(_EDGES) - filled)).sum(axis=1), filled.sum(axis=1)
    inner[-1], width[-1] = inner[-2], 0.0
    return np.column_stack([np.log(highest), inner, width]).astype(np.float32)
