"""The zones of the risk map as GeoJSON (RFC 7946), in WGS 84."""

import json
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pyproj
import shapely
import xarray as xr
from shapely.affinity import translate

from riskmc.messages import Message, refusal, say
from riskmc.quantities.geography import LOCAL_COORDINATES, local_system, placement
from riskmc.report import contours
from riskmc.report.digest import ground_scale, recorded, site_table
from riskmc.report.wording import power_of_ten

DECIMALS = 7  # of a degree: about a centimetre


_unplaced = partial(refusal, origin=Message("the results"))


def geojson(results: xr.Dataset) -> bytes:
    if "risk_map_mean" not in results:
        raise _unplaced("it has no map; remove map = false from the study's [output], and run it again")
    to_earth, (origin, scale) = _transformer(results), ground_scale(results)
    in_grid = partial(shapely.transform, transformation=lambda points: origin + (points - origin) / scale)
    features = [
        {
            "type": "Feature",
            "properties": properties,
            "geometry": _on_earth(in_grid(zone), to_earth).__geo_interface__,
        }
        for properties, zone in _zones(results)
    ]
    collection = {"type": "FeatureCollection", "name": results.attrs["title"], "features": features}
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()


def _zones(results: xr.Dataset) -> Iterator[tuple[dict[str, Any], Any]]:
    """The widest first, so that a GIS draws the narrower ones over them."""
    band = results["risk_map_band"]
    maps = [(float(each), band.sel(quantile=each)) for each in band["quantile"].to_numpy()[::-1]]
    for quantile, risk in [*maps, (None, results["risk_map_mean"])]:
        name = say("Individual risk, mean")
        if quantile is not None:
            name = say("Individual risk, {share:g} % quantile", share=100 * quantile)
        for level in sorted({*contours.RISK_LEVELS, *results["limit"].to_numpy().tolist()}):
            if (zone := contours.zone_above(risk, level)).is_empty:
                continue
            above = say("above {level} a year", level=power_of_ten(level))
            properties = {
                "name": f"{name}: {above}",
                "level": level,
                "statistic": "mean" if quantile is None else "quantile",
                "quantile": quantile,
                "cut_by_map_edge": contours.is_cut(risk, level),
            }
            yield properties, zone


def _transformer(results: xr.Dataset) -> pyproj.Transformer:
    site = site_table(results)
    x, y = float(results["x"].mean()), float(results["y"].mean())
    if "crs" in site:
        return _from_grid(site["crs"], x, y, rescaled=bool(recorded(results, "ground_scale")))
    if "latitude" not in site:
        raise _unplaced(
            "the study does not say where the site is; under [site], give the latitude and longitude of the "
            'point x = 0, y = 0, or the crs of x and y, such as crs = "EPSG:32637", and run it again'
        )
    if np.hypot(x, y) > LOCAL_COORDINATES:
        raise _unplaced(
            "the map lies {:,.0f} km from x = 0, y = 0, the point that site.latitude and site.longitude "
            "place; if x and y are those of a map grid, give site.crs instead",
            np.hypot(x, y) / 1000,
        )
    local = local_system(site["latitude"], site["longitude"])
    return pyproj.Transformer.from_crs(local, "EPSG:4326", always_xy=True)


def _from_grid(crs: str, x: float, y: float, rescaled: bool) -> pyproj.Transformer:
    """A metre of the grid must be a metre on the ground, which in Web Mercator or a wrong zone it is not."""
    try:
        found = placement(crs, x, y)
    except ValueError:
        raise _unplaced('site.crs: "{}" cannot be turned into WGS 84; check it', crs) from None
    if found.scale.distorts and not rescaled:
        raise _unplaced('site.crs: "{}" distorts distances at this site; check it, and x and y', crs)
    return pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)


def _on_earth(zone: Any, transformer: pyproj.Transformer) -> Any:
    def project(points: Any) -> Any:
        longitude, latitude = transformer.transform(*points.T)
        return np.column_stack([longitude + 360 * np.round((longitude[0] - longitude) / 360), latitude])

    # Long straight sides, along the edge of the map, are curved in degrees.
    placed = shapely.make_valid(shapely.transform(shapely.segmentize(zone, 500), project))
    # A zone that straddles the 180th meridian is cut there.
    parts = [translate(placed, turn).intersection(shapely.box(-180, -90, 180, 90)) for turn in (-360, 0, 360)]
    whole = shapely.set_precision(contours.as_polygons(shapely.union_all(parts)), 10.0**-DECIMALS)
    return shapely.orient_polygons(contours.as_polygons(whole))
