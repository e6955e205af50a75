"""One solve, reduced to the field that decides harm."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import map_coordinates

from riskmc.hazards.clouds.harm import Harm
from riskmc.messages import Message
from riskmc.physics import dense_gas
from riskmc.physics.dense_gas import Ground, Release, Wind
from riskmc.uncertainty.laws import Array

# Where the solver's field is less than this share of what matters, it counts as nothing.
_FLOOR = 0.25


@dataclass(frozen=True)
class Request:
    """`least` is the logarithm of the lowest value of the field that matters."""

    release: Release
    wind: Wind
    ground: Ground
    harm: Harm
    least: float
    cells: int
    version: int = dense_gas.MODEL_VERSION


@dataclass(frozen=True)
class Solve:
    """Fields by (y, x). `corner` is the first cell's centre, from the source, then the cell's size."""

    field: Array
    at_any_depth: Array
    corner: Array
    reach: float
    warnings: Sequence[Message]

    def at(self, east: Array, north: Array) -> Array:
        """The logarithm of the field."""
        west, south, cell = self.corner
        where = [(north - south) / cell, (east - west) / cell]
        return np.asarray(np.log(map_coordinates(self.field, where, float, order=1, cval=self.field[0, 0])))


def solved(request: Request) -> Solve:
    release, harm, least = request.release, request.harm, float(np.exp(request.least))
    given = release, request.wind, request.ground
    if harm.kind == "flame":
        cloud = dense_gas.solve(*given, threshold=least, cells=request.cells)
        field = at_any_depth = cloud.peak
    else:
        unit = release.gas_density**harm.exponent
        cloud = dense_gas.solve(*given, least_load=least * unit, exponent=harm.exponent, cells=request.cells)
        at_any_depth = cloud.load_at_any_depth / unit
        field = at_any_depth if harm.any_depth else cloud.load / unit

    def framed(values: Array) -> Array:
        return np.asarray(np.maximum(np.pad(values, 1), _FLOOR * least))

    cell = cloud.grid.cell
    reach = cloud.reach(least, field, downwind=False) or cloud.reach(least, at_any_depth, downwind=False)
    corner = np.array([cloud.x[0] - cell - release.x, cloud.y[0] - cell - release.y, cell])
    return Solve(framed(field), framed(at_any_depth), corner, max(reach, release.radius), cloud.warnings)
