"""Maps of individual risk: its mean, its quantiles and the probability that it exceeds a limit."""

import math
from contextlib import suppress
from functools import partial

import numpy as np
import xarray as xr

from riskmc.risk.results.risk_distances import RISK_LEVELS
from riskmc.risk.results.variables import PER_YEAR, Variables, banded, variable
from riskmc.risk.site.fields import Fields
from riskmc.risk.site.grids import MapGrid
from riskmc.risk.site.layout import Site
from riskmc.risk.site.mean_field import MeanField
from riskmc.risk.site.risk_field import ROUNDING
from riskmc.study.model import Model
from riskmc.uncertainty.estimates import sorted_quantiles
from riskmc.uncertainty.laws import Array

TILE_ELEMENTS = 2**23
MOST_TILE_POINTS = 8192
LEAST_TILES = 4  # and always a multiple of it, to share them evenly among workers


def map_variables(site: Site, fields: Fields, grid: MapGrid) -> Variables:
    engine = site.engine
    x, y, place = _distinct_points(site, grid)
    own_limits = [limit for each in site.model.criteria for limit in (each.worker, each.public) if limit]
    limits = np.unique(np.r_[RISK_LEVELS, own_limits])
    tiles = _rings(site, x, y, min(MOST_TILE_POINTS, TILE_ELEMENTS // fields.band.draws.size))
    found = np.empty((1 + len(site.model.output.quantiles) + len(limits), len(x)))
    computed = engine.map(partial(_statistics, fields, limits), [(x[tile], y[tile]) for tile in tiles])
    for tile, statistics in zip(tiles, computed, strict=True):
        found[:, tile] = statistics
        engine.progress.advance(1 / len(tiles))

    mean, band, exceedance = np.split(found[:, place], [1, -len(limits)])
    exceeds = "probability that individual risk exceeds the limit"
    return _close_view(site, fields.mean, grid) | {
        "x": _axis("x", grid.x, "distance east"),
        "y": _axis("y", grid.y, "distance north"),
        "limit": variable("limit", limits, PER_YEAR, "limit on individual risk"),
        **banded("risk_map", ["y", "x"], mean[0], band, PER_YEAR, "individual risk"),
        "risk_map_exceedance": variable(("limit", "y", "x"), exceedance, "1", exceeds),
    }


def mean_map_variables(site: Site, field: MeanField, grid: MapGrid) -> Variables:
    x, y, place = _distinct_points(site, grid)
    risk = _in_tiles(site, field, x, y)[place]
    return _close_view(site, field, grid) | {
        "risk_map_mean": variable(("y", "x"), risk, PER_YEAR, "individual risk, mean")
    }


def _in_tiles(site: Site, field: MeanField, x: Array, y: Array) -> Array:
    tiles = np.array_split(np.array([x, y]), max(2, math.ceil(len(x) / MOST_TILE_POINTS)), axis=1)
    return np.concatenate(
        list(site.engine.map(lambda tile: field.mean_risk(*tile), [each for each in tiles if each.size]))
    )


def _close_view(site: Site, field: MeanField, grid: MapGrid) -> Variables:
    if not grid.close:
        return {}
    x, y = grid.close
    risk = _in_tiles(site, field, *(each.ravel() for each in np.meshgrid(x, y))).reshape(len(y), len(x))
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


def _statistics(fields: Fields, limits: Array, points: tuple[Array, Array]) -> Array:
    """By point: the mean, the quantiles, and the share of the samples above each limit."""
    risk = (field := fields.band).scaled_risk(*points)
    mean = fields.mean.mean_risk(*points)
    if field.draws.epistemic:
        risk.sort(axis=1)
    band = sorted_quantiles(risk.T, field.site.model.output.quantiles)
    # A risk that equals a limit meets it, however it was rounded.
    meeting = [_count_up_to(risk, limit * field.scale * (1 + ROUNDING)) for limit in limits]
    return np.vstack([mean, band / field.scale, 1 - np.array(meeting) / risk.shape[1]])


def _count_up_to(ordered: Array, limit: float) -> Array:
    """A binary search in all the rows at once, except those that lie wholly on one side of the limit."""
    size = ordered.shape[1]
    counts = np.where(ordered[:, -1] <= limit, size, 0)
    rows = np.flatnonzero((ordered[:, 0] <= limit) & (counts == 0))
    for step in 2 ** np.arange(size.bit_length())[::-1]:
        more = np.minimum(counts[rows] + step, size)
        counts[rows] = np.where(ordered[rows, more - 1] <= limit, more, counts[rows])
    return counts


def _distinct_points(site: Site, grid: MapGrid) -> tuple[Array, Array, Array]:
    """The points to compute, and which of them each (y, x) takes. About one centre, only distance counts."""
    x, y = (each.ravel() for each in np.meshgrid(grid.x, grid.y))
    key = np.hypot(x - site.centres[0, 0], y - site.centres[0, 1]) if site.is_circular else np.arange(len(x))
    _, first, place = np.unique(key, return_index=True, return_inverse=True)
    return x[first], y[first], place.reshape(len(grid.y), len(grid.x))


def _rings(site: Site, x: Array, y: Array, size: int) -> list[Array]:
    """A ring spans few distances from each source, and neighbours along it look up the same nodes."""
    middle = np.mean([site.median_point(each.example.x, each.example.y) for each in site.effects], axis=0)
    east, north = x - middle[0], y - middle[1]
    count = min(len(x), LEAST_TILES * math.ceil(len(x) / size / LEAST_TILES))
    rings = np.array_split(np.argsort(np.hypot(east, north), kind="stable"), count)
    return [ring[np.argsort(np.arctan2(north[ring], east[ring]), kind="stable")] for ring in rings]
