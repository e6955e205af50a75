"""Positions that cannot be right, and a projection whose metres are not the ground's."""

from dataclasses import dataclass, replace
from importlib.util import find_spec
from typing import Any

import numpy as np
import shapely
import shapely.affinity

from riskmc.messages import Faults, Message, at
from riskmc.messages.assumptions import Assumption
from riskmc.quantities.geography import GroundScale, placement
from riskmc.study.model import Model, Receptor, Route, Value, labels_in
from riskmc.study.schema.document import Document
from riskmc.study.schema.location import Location

STRAY_DISTANCE = 30e3  # m
LEAST_SWAPPED, MOST_ONCE_SWAPPED = 5e3, 2e3  # m
LEAST_SWAPPED_LOCALLY = 500.0  # m
OFF_THE_AXIS = 200.0  # m
_SPAN_IN_DEGREES = 0.5


@dataclass(frozen=True)
class _Places:
    names: list[str]
    shapes: Any  # shapely's

    def distances(self, others: Any) -> Any:
        """From each of these to the nearest of the others."""
        return shapely.STRtree(others).query_nearest(self.shapes, return_distance=True, all_matches=False)[1]

    def where(self, chosen: Any) -> list[str]:
        return sorted({name for name, each in zip(self.names, chosen, strict=True) if each})


def check_positions(model: Model, site: Location | None, faults: Faults) -> None:
    def point(x: Value, y: Value) -> Any:
        return shapely.Point(model.median(x), model.median(y))

    at_sources = {(each.x, each.y) for each in model.sources}
    placed = [(each.name, each.route.line if each.route else point(each.x, each.y)) for each in model.sources]
    placed += [
        (each.label, point(each.x, each.y)) for each in model.scenarios if each.position not in at_sources
    ]
    sources = _Places([name for name, _ in placed], np.array([shape for _, shape in placed]))
    shapes = [each.polygon or point(each.x, each.y) for each in model.receptors]
    receptors = _Places([each.name for each in model.receptors], np.array(shapes, dtype=object))
    _check_degrees(sources, receptors, site, faults)
    if receptors.names:
        _check_receptors(sources, receptors, faults)
    # With no receptor near any source it is the receptors that are named, and every verdict is open already.
    others = (
        receptors.shapes
        if receptors.names
        else shapely.points([np.quantile(shapely.get_coordinates(sources.shapes), 0.5, 0, method="lower")])
    )
    if (stray := (distances := sources.distances(others)) > STRAY_DISTANCE).any() and not stray.all():
        far = Message(
            "it is {:,.0f} km from the rest of the site; check x and y", distances[stray].min() / 1000
        )
        faults.assume(sources.where(stray), Assumption(far))


def _check_degrees(sources: _Places, receptors: _Places, site: Location | None, faults: Faults) -> None:
    for places in (
        _Places(sources.names + receptors.names, np.r_[sources.shapes, receptors.shapes]),
        sources,
        receptors,
    ):
        points = np.unique(shapely.get_coordinates(places.shapes), axis=0)
        if not len(points) or not 1 < abs(points).max() <= 180:
            continue
        huddled = len(points) > 1 and np.ptp(points, axis=0).max() < _SPAN_IN_DEGREES
        own = np.array([site.longitude, site.latitude] if site and site.latitude else [np.inf] * 2)
        if huddled or any(abs(points - each).max() < _SPAN_IN_DEGREES for each in (own, own[::-1])):
            degrees = Message("x and y look like degrees, but are taken as metres; give them in metres")
            faults.assume(sorted(places.names), Assumption(degrees, either_way=True))
            return


def _check_receptors(sources: _Places, receptors: _Places, faults: Faults) -> None:
    distances = receptors.distances(sources.shapes)
    turned = receptors.distances(shapely.transform(sources.shapes, lambda points: points[:, ::-1]))
    swapped = (distances > LEAST_SWAPPED) & (turned < MOST_ONCE_SWAPPED)
    # On a local grid one receptor may lie there by chance, but hardly most of them.
    mirrored = (distances > LEAST_SWAPPED_LOCALLY) & (turned < np.minimum(distances / 4, MOST_ONCE_SWAPPED))
    swapped |= mirrored & (mirrored.mean() > 0.5)
    for chosen, cure in (
        (swapped, Message("its x and y, or theirs, look swapped: x is east, and y north")),
        (~swapped & (distances > STRAY_DISTANCE), Message("check its position, and theirs")),
    ):
        if names := receptors.where(chosen):
            far = Message("it is {:,g} km from any source; {}", _kilometres(distances[chosen].min()), cure)
            faults.assume(names, Assumption(far, receptors=frozenset(names)))


def _kilometres(metres: float) -> float:
    return round(metres / 1000, 1 if metres < 10e3 else 0)


def check_omitted(model: Model, document: Document, faults: Faults) -> None:
    """A receptor may leave out x or y, as 0; but hardly where no source stands near that axis."""
    for axis in "xy":
        places = np.array([model.median(getattr(each, axis)) for each in model.sources])
        tables = (
            each for each in document.receptor if each.polygon is None and axis not in (each.assumed or ())
        )
        names = sorted(str(each.name) for each in tables if getattr(each, axis) is None)
        if names and (places.min() > OFF_THE_AXIS or places.max() < -OFF_THE_AXIS):
            omitted = Message("it is not given, and is taken as 0, though no source stands near 0; give it")
            faults.assume(
                (f"{name}.{axis}" for name in names), Assumption(omitted, receptors=frozenset(names))
            )


def on_the_ground(model: Model, site: Location | None, faults: Faults) -> Model:
    """The model with its lengths in true metres, if its coordinate system distorts them."""
    if not (site and site.crs):
        return model
    if not find_spec("pyproj"):
        cure = Message("install it with: python -m pip install {}", "pyproj")
        faults.assume(
            ["site.crs"], Assumption(Message("its metres cannot be checked without pyproj; {}", cure))
        )
        return model
    first = model.sources[0]
    try:
        found = placement(site.crs, model.median(first.x), model.median(first.y))
    except ValueError:
        return model  # a plant's own grid, in plain metres
    faults.warnings += (at("site.crs", each) for each in found.cautions())
    if not found.scale.distorts:
        return model
    stretch = Message("here a metre of this system is {:.3g} m on the ground", found.scale.east)
    placed = [*model.sources, *model.scenarios, *model.receptors]
    uncertain = labels_in(value for each in placed for value in (each.x, each.y))  # type: ignore[attr-defined]
    if uncertain or not (found.belongs and found.is_mercator and model.ground.is_flat):
        problem = Message(
            "{}, so distances may be wrong; use a system made for the site, such as UTM", stretch
        )
        faults.assume(["site.crs"], Assumption(problem, either_way=True))
        return model
    if any(each.route for each in model.sources):
        problem = Message(
            "{}, so the lengths of routes are wrong; use a system made for the site, such as UTM", stretch
        )
        faults.assume(["site.crs"], Assumption(problem, either_way=True))
    faults.warn("site.crs", "{}; every position is rescaled to the ground about {}", stretch, first.name)
    return _rescaled(model, found.scale)


def _rescaled(model: Model, scale: GroundScale) -> Model:
    def moved(each: Any) -> Any:
        if route := getattr(each, "route", None):
            each = replace(
                each,
                route=Route(
                    tuple((scale.on_ground("x", x), scale.on_ground("y", y)) for x, y in route.corners)
                ),
            )
        return replace(each, x=scale.on_ground("x", each.x), y=scale.on_ground("y", each.y))

    def moved_receptor(each: Receptor) -> Receptor:
        if each.polygon is None:
            return moved(each)  # type: ignore[no-any-return]
        polygon = shapely.affinity.scale(each.polygon, scale.east, scale.north, origin=(scale.x, scale.y))
        by_density = each.people_scale == each.polygon.area
        return replace(each, polygon=polygon, people_scale=polygon.area if by_density else 1.0)

    extents = {axis: getattr(model.output.map, axis) for axis in "xy"}
    extents = {axis: ends and [scale.on_ground(axis, end) for end in ends] for axis, ends in extents.items()}
    return replace(
        model,
        sources=tuple(map(moved, model.sources)),
        scenarios=tuple(map(moved, model.scenarios)),
        receptors=tuple(map(moved_receptor, model.receptors)),
        output=model.output.model_copy(update={"map": model.output.map.model_copy(update=extents)}),
        ground_scale=scale,
    )
