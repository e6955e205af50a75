"""Reduce Python objects to what a file could hold, so that the results can record the study."""

from collections.abc import Mapping
from datetime import date
from os import PathLike, fspath
from typing import Any

import shapely

from riskmc.messages import Faults, InputError, Message, at, reason, refusal
from riskmc.quantities.from_pint import is_quantity, spelt
from riskmc.study import limits
from riskmc.study.files.toml_file import BACKSLASH_CURE
from riskmc.uncertainty.families import describe_frozen

_SHAPE_KEYS = {"Polygon": "polygon", "LinearRing": "polygon", "LineString": "route"}


def plain(value: Any, place: str, faults: Faults, depth: int = 0) -> Any:
    if depth > limits.MOST_NESTING:
        raise refusal("{}: {}", place, limits.TOO_DEEP)
    try:
        value = _without_objects(value, place)
    except ValueError as error:
        raise refusal(at(place, reason(error))) from None
    if isinstance(value, str):
        if found := limits.UNSTORABLE.search(value):
            faults.error(
                place, "it has the unprintable character {!r}; delete it, and {}", found[0], BACKSLASH_CURE
            )
        return str(value)
    if isinstance(value, date) and place == "report.date":
        return f"{value:%d.%m.%Y}"
    if isinstance(value, PathLike):
        return str(fspath(value))
    if _is_frozen_law(value):
        value = {"dist": value}
    if isinstance(value, Mapping):
        if _is_frozen_law(value.get("dist")):
            try:
                name, parameters = describe_frozen(value["dist"])
            except ValueError as error:
                raise refusal(at(place, reason(error))) from None
            value = {**value, "dist": "scipy", "name": name, **parameters}
        filled = ((str(key), each) for key, each in value.items() if each is not None)
        given = {plain(key, place or "a key", faults): each for key, each in filled}
        return {
            key: plain(each, f"{place}.{key}".lstrip("."), faults, depth + 1) for key, each in given.items()
        }
    if _is_too_long(value):
        raise refusal("{}: it has more than the limit of {:,} values; thin it", place, limits.MOST_LIST_ITEMS)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return [plain(each, f"{place}[{row}]", faults, depth + 1) for row, each in enumerate(value, start=1)]
    if not isinstance(value, str | int | float):
        cure = Message("give a number, text, a list, a table or a frozen law such as scipy.stats.norm(0, 1)")
        faults.error(place, "a {} cannot be used here; {}", type(value).__name__, cure)
    return value


def _is_too_long(value: Any) -> bool:
    if isinstance(value, list | tuple | range):
        return bool(value[limits.MOST_LIST_ITEMS : limits.MOST_LIST_ITEMS + 1])
    return hasattr(value, "tolist") and getattr(value, "size", 0) > limits.MOST_LIST_ITEMS


def _is_frozen_law(value: Any) -> bool:
    return all(hasattr(value, attribute) for attribute in ("dist", "ppf", "kwds"))


def _without_objects(value: Any, place: str) -> Any:
    """Quantities become text, and shapes their corners."""
    if is_quantity(value):
        return spelt(value, difference=place.endswith(".sd"))
    if isinstance(value, shapely.Geometry):
        return _corners(value)
    if isinstance(value, Mapping) and isinstance(shape := value.get("geometry"), shapely.Geometry):
        keys = placed_by(shape)
        if twice := sorted(keys.keys() & value.keys()):
            raise InputError("both geometry and {:and} place it; keep one", twice)
        return {key: each for key, each in value.items() if key != "geometry"} | keys
    return value


def placed_by(shape: Any) -> dict[str, Any]:
    """The keys that a shapely geometry stands for. Faults are ValueErrors."""
    corners = _corners(shape)
    if isinstance(corners[0], list):
        return {_SHAPE_KEYS[shapely.get_geometry(shape, 0).geom_type]: corners}
    return dict(zip("xy", corners, strict=True))


def _corners(shape: Any) -> list[Any]:
    if shape.is_empty or shapely.get_num_geometries(shape) != 1:
        raise InputError("this geometry has no part, or several; give each part an entry of its own")
    shape = shapely.get_geometry(shape, 0)
    if shape.geom_type not in ("Point", *_SHAPE_KEYS) or shapely.get_num_interior_rings(shape):
        raise InputError("give a point, a line, or a polygon without holes")
    corners: list[Any] = shapely.get_coordinates(shape).tolist()
    if shape.geom_type == "Point":
        return list(corners[0])
    return corners if shape.geom_type == "LineString" else corners[:-1]
