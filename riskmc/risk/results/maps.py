"""Maps of individual risk: its mean, its quantiles and the probability that it exceeds a limit."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np
import xarray as xr

from riskmc.risk.engine.field import PATCH, ROUNDING, Field
from riskmc.risk.results.risk_distances import RISK_LEVELS
from riskmc.risk.results.variables import PER_YEAR, Variables, banded, variable
from riskmc.risk.search.grids import MapGrid
from riskmc.risk.site.effects import SiteEffects
from riskmc.study.model import Model
from riskmc.uncertainty.estimates import sorted_quantiles
from riskmc.uncertainty.laws import Array

TILE_ELEMENTS = 2**20
MOST_TILE_POINTS = 2048


def map_variables(site: SiteEffects, field: Field, grid: MapGrid) -> Variables:
    x, y, place = _distinct_points(site, grid.x, grid.y)
    own_limits = [
        limit for limits in site.model.criteria for limit in (limits.worker, limits.public) if limit
    ]
    limits = np.unique(np.r_[RISK_LEVELS, own_limits])
    statistics = partial(_statistics, field, site.model.output.quantiles, limits)
    figures = _in_tiles(site, statistics, x, y, TILE_ELEMENTS // len(field.rates), share=1)
    mean, band, exceedance = np.split(figures[:, place], [1, -len(limits)])
    exceeds = "probability that individual risk exceeds the limit"
    return _close_view(site, field, grid) | {
        "x": _axis("x", grid.x, "distance east"),
        "y": _axis("y", grid.y, "distance north"),
        "limit": variable("limit", limits, PER_YEAR, "limit on individual risk"),
        **banded("risk_map", ["y", "x"], mean[0], band, PER_YEAR, "individual risk"),
        "risk_map_exceedance": variable(("limit", "y", "x"), exceedance, "1", exceeds),
    }


def mean_map_variables(site: SiteEffects, field: Field, grid: MapGrid) -> Variables:
    risk = _mean_map(site, field, grid.x, grid.y, share=1)
    return _close_view(site, field, grid) | {
        "risk_map_mean": variable(("y", "x"), risk, PER_YEAR, "individual risk, mean")
    }


def _mean_map(site: SiteEffects, field: Field, columns: Array, rows: Array, share: float = 0.0) -> Array:
    x, y, place = _distinct_points(site, columns, rows)
    return _in_tiles(site, field.mean_risk, x, y, MOST_TILE_POINTS, share)[place]


def _in_tiles(
    site: SiteEffects, compute: Callable[[Array, Array], Array], x: Array, y: Array, size: int, share: float
) -> Array:
    """What `compute` gives, with points along its last axis."""
    step = max(1, min(size, MOST_TILE_POINTS) // PATCH) * PATCH
    tiles = [(x[start : start + step], y[start : start + step]) for start in range(0, len(x), step)]
    return np.concatenate(list(site.engine.in_threads(lambda tile: compute(*tile), tiles, share)), axis=-1)


def _close_view(site: SiteEffects, field: Field, grid: MapGrid) -> Variables:
    if not grid.close:
        return {}
    x, y = grid.close
    risk = _mean_map(site, field, x, y)
    return {
        "close_x": variable("close_x", x, "m", "distance east, in the close view"),
        "close_y": variable("close_y", y, "m", "distance north, in the close view"),
        "close_map_mean": variable(
            ("close_y", "close_x"), risk, PER_YEAR, "individual risk on the site, mean"
        ),
    }


def _axis(name: str, values: Array, long_name: str) -> xr.Variable:
    """With the attributes of the CF conventions, by which GDAL finds it."""
    axis = variable(name, values, "m", long_name)
    axis.attrs |= {"standard_name": f"projection_{name}_coordinate", "axis": name.upper()}
    return axis


def with_grid_mapping(variables: Variables, model: Model) -> Variables:
    """Tell a GIS where on the Earth the maps lie, if the study says so."""
    if "x" not in variables or not model.crs or model.ground_scale:
        return variables
    import pyproj

    for each in (each for each in variables.values() if each.dims[-2:] == ("y", "x")):
        each.attrs["grid_mapping"] = "crs"
    crs = variable((), 0, "1", "coordinate system of x and y")
    crs.attrs |= (system := pyproj.CRS(model.crs)).to_cf()
    with suppress(pyproj.exceptions.CRSError):  # the newer form names methods that an older GDAL lacks
        crs.attrs["crs_wkt"] = system.to_wkt("WKT1_GDAL")
    return variables | {"crs": crs}


def _statistics(field: Field, quantiles: Sequence[float], limits: Array, x: Array, y: Array) -> Array:
    """By point: the mean, the quantiles, and the share of the samples above each limit."""
    risk = field.risk(x, y)
    risk.band.sort(axis=1)
    # A risk that equals a limit meets it, however it was rounded.
    meeting = np.array([_count_up_to(risk.band, limit * (1 + ROUNDING)) for limit in limits])
    return np.vstack([risk.mean, sorted_quantiles(risk.band.T, quantiles), 1 - meeting / risk.band.shape[1]])


def _count_up_to(ordered: Array, limit: float) -> Array:
    """A binary search in all the rows at once, except those that lie wholly on one side of the limit."""
    size = ordered.shape[1]
    counts = np.where(ordered[:, -1] <= limit, size, 0)
    rows = np.flatnonzero((ordered[:, 0] <= limit) & (counts == 0))
    for step in 2 ** np.arange(size.bit_length())[::-1]:
        more = np.minimum(counts[rows] + step, size)
        counts[rows] = np.where(ordered[rows, more - 1] <= limit, more, counts[rows])
    return counts


def _distinct_points(site: SiteEffects, columns: Array, rows: Array) -> tuple[Array, Array, Array]:
    """The points to compute, patch by patch, and which of them each (y, x) takes.

    About one centre, only the distance counts.
    """
    x, y = (each.ravel() for each in np.meshgrid(columns, rows))
    row, column = np.divmod(np.arange(len(x)), len(columns))
    side = math.isqrt(PATCH)
    key = (row // side * len(columns) + column) * side + row % side
    if site.is_circular:
        key = np.hypot(x - site.centres[0, 0], y - site.centres[0, 1])
    _, first, place = np.unique(key, return_index=True, return_inverse=True)
    return x[first], y[first], place.reshape(len(rows), len(columns))
