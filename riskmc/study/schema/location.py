"""The [site] table: where the site lies on the Earth, its climate, and its plan."""

import base64
import io
import warnings
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, ValidationError

from riskmc.messages import Faults, InputError, Message
from riskmc.quantities import fields, units
from riskmc.quantities.geography import local_system
from riskmc.study.files.decoding import read_beside
from riskmc.study.limits import MEGABYTE
from riskmc.study.schema.types import Extent, Table

MOST_PLAN_BYTES = 21 * MEGABYTE
MOST_STRETCH = 0.03
_HIGHEST_AIR = fields.Quantity(units.TEMPERATURE, 0, 70)
_TURNED_ON_ITS_SIDE = (5, 6, 7, 8)  # values of the EXIF orientation


def _projected(crs: str) -> str:
    """Without pyproj the name is taken on trust, and the verdicts are undecided."""
    if find_spec("pyproj"):
        import pyproj

        try:
            axes = pyproj.CRS(crs).to_2d().axis_info
        except pyproj.exceptions.CRSError:
            raise InputError('"{}" is not a coordinate system; write one such as "EPSG:32637"', crs) from None
        if {(axis.direction, axis.unit_name) for axis in axes} != {("east", "metre"), ("north", "metre")}:
            raise InputError('"{}" is not in metres east and north; give latitude and longitude instead', crs)
    return crs


class Plan(Table):
    image: str
    x: Extent
    y: Extent


class Location(Table):
    latitude: Annotated[float, BeforeValidator(fields.Quantity(units.ANGLE, -89, 89).read)] | None = None
    longitude: Annotated[float, BeforeValidator(fields.Quantity(units.ANGLE, -180, 180).read)] | None = None
    crs: Annotated[str, AfterValidator(_projected)] | None = None
    plan: Plan | None = None
    design_temperature: Annotated[float, BeforeValidator(_HIGHEST_AIR.read)] | None = None

    @property
    def system(self) -> str:
        if self.latitude is None or self.longitude is None:
            return self.crs or ""
        return local_system(self.latitude, self.longitude)


def with_plan(tables: dict[str, Any], folder: Path, faults: Faults) -> dict[str, Any]:
    """The study with the content of its plan image in place of the path, and bare numbers under [site]."""
    if not isinstance(given := tables.get("site"), dict):
        return tables
    if ("latitude" in given) != ("longitude" in given):
        faults.error("site", "a position needs both latitude and longitude, of the point x = 0, y = 0")
    elif "crs" in given and "latitude" in given:
        faults.error("site", "crs and latitude with longitude each place the site; keep one")
    try:
        location = Location.model_validate(given)
    except ValidationError:
        return tables  # the check of the whole study will name the faults
    site = location.model_dump(exclude_none=True)
    if plan := location.plan:
        with faults.at("site.plan.image"):
            content = _content(plan.image, folder)
            kind, width, height = _examined(content)
            site["plan"]["image"] = f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
            across, up = (plan.x[1] - plan.x[0]) / width, (plan.y[1] - plan.y[0]) / height
            if abs(across / up - 1) > MOST_STRETCH:
                stretched = Message("a pixel is {:.3g} m wide and {:.3g} m high", across, up)
                faults.warn("site.plan", "{}, so the plan is drawn stretched; check x and y", stretched)
    return tables | {"site": site}


def _content(image: str, folder: Path) -> bytes:
    if image.startswith("data:"):
        with suppress(ValueError):
            return base64.b64decode(image.partition(",")[2])
        return b""
    return read_beside(folder, image, MOST_PLAN_BYTES)


def _examined(content: bytes) -> tuple[str, int, int]:
    """The format, and the width and height as a viewer shows them."""
    from PIL import ExifTags, Image

    try:
        with (
            warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning),
            Image.open(io.BytesIO(content), formats=("PNG", "JPEG")) as image,
        ):
            image.load()
            turned = image.getexif().get(ExifTags.Base.Orientation) in _TURNED_ON_ITS_SIDE
            width, height = image.size[::-1] if turned else image.size
            return "png" if image.format == "PNG" else "jpeg", width, height
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise InputError("it has too many pixels; save it smaller, about 3000 pixels wide") from None
    except (OSError, SyntaxError, ValueError):
        raise InputError("it is not a whole PNG or JPEG picture; save the plan as one") from None
