"""What a study's coordinate system means at the site: where that is, and how long its metres are."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from riskmc.messages import Message

MOST_SCALE_ERROR = 0.01
LOCAL_COORDINATES = 100e3  # m from the origin, within which x and y are hardly those of a national grid
_AREA_MARGIN = 2.0  # degrees; a zone is often used a little beyond its edge


@dataclass(frozen=True)
class GroundScale:
    """About the point `x`, `y`, a unit of the grid is `east` and `north` metres on the ground."""

    x: float
    y: float
    east: float
    north: float

    def on_ground(self, axis: str, value: float) -> float:
        origin, scale = (self.x, self.east) if axis == "x" else (self.y, self.north)
        return origin + (value - origin) * scale

    @property
    def inverse(self) -> "GroundScale":
        return GroundScale(self.x, self.y, 1 / self.east, 1 / self.north)

    @property
    def distorts(self) -> bool:
        return not all(abs(each - 1) <= MOST_SCALE_ERROR for each in (self.east, self.north))


@dataclass(frozen=True)
class Placement:
    """`belongs` is false where the point lies outside the land that the system is meant for."""

    latitude: float
    longitude: float
    scale: GroundScale
    belongs: bool
    has_datum: bool
    is_mercator: bool

    def cautions(self) -> Iterator[Message]:
        place = Message("the site lies at latitude {:.5f}, longitude {:.5f}", self.latitude, self.longitude)
        if not self.belongs:
            cure = Message(
                "check it, and that x is east; for local x and y give latitude and longitude instead"
            )
            yield Message("{}, where this system is not used; {}", place, cure)
        elif not self.has_datum:
            cure = Message("give an EPSG code, or add +towgs84")
            yield Message("{}, but with no datum that may be over 100 m out; {}", place, cure)


def local_system(latitude: float, longitude: float) -> str:
    """Metres east and north of a point."""
    return f"+proj=aeqd +lat_0={latitude!r} +lon_0={longitude!r} +datum=WGS84 +units=m"


def placement(crs: str, x: float, y: float) -> Placement:
    """Raises ValueError for a system that has no way to latitude and longitude."""
    import pyproj

    try:
        system = pyproj.CRS(crs)
        transformer = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise ValueError(crs) from error
    longitudes, latitudes = transformer.transform([x + 100, x, x], [y, y, y + 100])
    east, north = (each / 100 for each in pyproj.Geod(ellps="WGS84").line_lengths(longitudes, latitudes))
    latitude, longitude = latitudes[1], longitudes[1]
    belongs = math.isfinite(east * north) and not (math.hypot(x, y) < LOCAL_COORDINATES and abs(latitude) < 1)
    if area := system.area_of_use:
        width = (area.east - area.west) % 360 or 360
        belongs &= (longitude - area.west + _AREA_MARGIN) % 360 <= width + 2 * _AREA_MARGIN
        belongs &= area.south - _AREA_MARGIN <= latitude <= area.north + _AREA_MARGIN
    on_wgs_84 = system.ellipsoid is not None and system.ellipsoid.semi_major_metre == 6378137
    has_datum = on_wgs_84 or "Ballpark" not in transformer.description
    method = system.coordinate_operation.method_name if system.coordinate_operation else ""
    is_mercator = "Mercator" in method and "Transverse" not in method and "Oblique" not in method
    return Placement(latitude, longitude, GroundScale(x, y, east, north), belongs, has_datum, is_mercator)
