"""The wave that passes over a bund when a tank fails at once: П3.17 to 22 of Order 533."""

from functools import cache

import numpy as np

from riskmc.physics.numerics import Array, Number
from riskmc.physics.releases.on_demand import between_nodes

_CELLS, _COURANT = 200, 0.45
_CROSSINGS = 6  # of the bund, at the speed sqrt(g h0): by then the wave has fallen back
_HIGHEST, _WIDEST = 1.2, 10.0  # no wave passes a higher wall; a wider bund is taken as this wide
_HEIGHT_STEP, _WIDTH_STEP = 0.05, 0.15  # of the solved nodes; the second is in the logarithm


def overtopping(level: Number, diameter: Number, wall_height: Number, wall_distance: Number) -> Array:
    """The share of a tank's liquid that passes the wall. All lengths are in m.

    `level` is the height of the liquid, and `wall_distance` runs from the tank's shell to the wall.
    """
    height = np.minimum(wall_height / level, _HIGHEST)
    width = np.minimum(1 + wall_distance / diameter, _WIDEST)
    return between_nodes(_at_node, height / _HEIGHT_STEP, np.log(width) / _WIDTH_STEP)


@cache
def _at_node(height: int, width: int) -> float:
    return share_over_wall(height * _HEIGHT_STEP, float(np.exp(width * _WIDTH_STEP)))


def share_over_wall(height: float, width: float, cells: int = _CELLS) -> float:
    """By Rusanov's scheme. The wall's `height` is in first levels, and the bund's `width` in tank widths."""
    cell = width / cells
    depth, speed = np.clip(1 / cell - np.arange(cells), 0, 1), np.zeros(cells)
    time = passed = 0.0
    while time < _CROSSINGS * width:
        above = max(depth[-1] - height, 0.0)
        over_wall = above**1.5 / depth[-1] if above else 0.0  # П3.21, a speed
        # A mirror cell at each end gives the boundary its speed.
        h, u = np.r_[depth[0], depth, depth[-1]], np.r_[-speed[0], speed, 2 * over_wall - speed[-1]]
        signal = np.abs(u) + np.sqrt(h)
        signal = np.maximum(signal[1:], signal[:-1])
        flow, head = (
            (flux[1:] + flux[:-1] - signal * np.diff(state)) / 2
            for flux, state in ((h * u, h), (u * u / 2 + h, u))
        )
        flow[-1] = over_wall * above  # П3.22
        step = _COURANT * cell / max(signal.max(), 1.0)
        depth, speed = depth - step / cell * np.diff(flow), speed - step / cell * np.diff(head)
        time, passed = time + step, passed + flow[-1] * step
    return float(passed)
