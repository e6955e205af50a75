"""The distances, map points and death counts at which results are given."""

import math
from dataclasses import dataclass

import numpy as np

from riskmc.messages import Message, refusal, some_of
from riskmc.risk.footprints.effect import Effect
from riskmc.risk.search.layout import Site
from riskmc.risk.site.evaluation import footprint_of
from riskmc.risk.site.survey import DISTANCES
from riskmc.uncertainty.laws import Array

MOST_MAP_POINTS = 4_000_000
_SAMPLES_FOR_BOUNDS = 64
_LEAST_MAPPED_RISK = 3e-9  # below the lowest zone that is drawn
CLOSE_POINTS, LEAST_CLOSE_VIEW = 81, 100.0  # along a side, and its length in metres


@dataclass(frozen=True)
class MapGrid:
    x: Array
    y: Array
    cell: float
    warnings: tuple[Message, ...]
    close: tuple[Array, Array] | None  # x and y of a view of the site itself, if it is small on the map


def round_step(least: float) -> float:
    """The first of 1, 2, 2.5, 5 and 10 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 2.5, 5, 10) if factor * power >= least * (1 - 1e-9))


def round_distances(farthest: float, steps: int) -> Array:
    step = round_step(farthest / steps)
    return np.round(np.arange(math.ceil(farthest / step) + 1) * step, 9)


def profile_length(site: Site) -> float:
    """Far enough for every scenario's lethality, and for the risk east of the first source."""
    return max(*site.reach.values(), site.hazard_bounds[1] - site.origin[0])


def output_distances(site: Site) -> Array:
    given = site.model.output.distances
    return np.array(given) if given else round_distances(profile_length(site), steps=40)


def curve_distances(site: Site, length: float, count: int) -> Array:
    """Even steps; or growing ones, since a blast fades over a way that would leave small fires no points."""
    if any(hazard.later for hazard in site.model.hazards):
        return length * np.linspace(0, 1, count) ** 2
    return np.linspace(0, length, count)


def risk_curve_distances(site: Site) -> Array:
    """With finer steps abreast of each hazard that the others would pass over."""
    length = profile_length(site)
    parts = [curve_distances(site, length, 121)]
    for effect in site.effects:
        west, _, east, _ = site.zone(effect)
        if east - west < length / 5:
            fine, step = np.linspace(west, east, 41) - site.origin[0], length / 960
            # The very many effects of whole equipment share their points.
            parts.append(
                np.round(fine / step) * step
                if "equipment" in effect.example.inputs or not effect.centre
                else fine
            )
    return np.unique(np.clip(np.concatenate(parts), 0, length))


def sensitivity_distances(site: Site) -> Array:
    given = site.model.sensitivity and site.model.sensitivity.distances
    if given:
        return np.array(given)
    farthest = max(site.reach.values())
    if site.model.preset:  # its rarest samples reach for kilometres
        farthest = min(farthest, 2 * np.nanmax([0.0, *site.first_deaths.values()]) or farthest)
    return round_distances(farthest, steps=16)[1:-1]


def _judged(site: Site, place: list[Effect]) -> list[Effect]:
    """The effects at one place that a map must show. Equipment always has tiny leaks, so only its largest."""
    of_equipment = [effect for effect in place if "equipment" in effect.example.inputs]
    largest = sorted(of_equipment, key=site.reach.__getitem__)[-1:]
    return [*largest, *(effect for effect in place if effect not in of_equipment)]


def map_grid(site: Site) -> MapGrid | None:
    settings = site.model.output.map
    if not settings.enabled:
        return None
    west, east, south, north = (0.0,) * 4 if settings.x and settings.y else _default_bounds(site)
    extents = {"x": settings.x or [west, east], "y": settings.y or [south, north]}
    cell = settings.cell or round_step(max(high - low for low, high in extents.values()) / 100)
    require_few_enough(math.prod((high - low) / cell + 1 for low, high in extents.values()))
    axes, warnings = [], []
    if small := [
        effect.example.label
        for place in site.places
        for effect in _judged(site, place)
        if site.reach[effect] < cell
    ]:
        cure = Message("give a smaller cell or extent to see them")
        coarse = Message(
            "output.map: its points are {:g} m apart, and may miss {}; {}", cell, some_of(small), cure
        )
        warnings.append(coarse)
    for axis, (low, high) in extents.items():
        if getattr(settings, axis) is None:
            low, high = math.floor(low / cell) * cell, math.ceil(high / cell) * cell
        cells = max(1, math.ceil((high - low) / cell - 1e-6))
        if settings.cell and not site.model.ground_scale and abs(cells * cell - (high - low)) > 1e-6 * cell:
            spacing = Message("to include both ends its points are {:.4g} m apart", (high - low) / cells)
            warnings.append(Message("output.map.{}: it is not a whole number of cells; {}", axis, spacing))
        axes.append(np.round(np.linspace(low, high, cells + 1), 9))
    return MapGrid(axes[0], axes[1], cell, tuple(warnings), _close_view(site, axes))


def _close_view(site: Site, axes: list[Array]) -> tuple[Array, Array] | None:
    """About the sources and the workers."""
    workers = (
        point
        for each, point in zip(site.model.receptors, site.receptor_points, strict=True)
        if each.role == "worker"
    )
    points = np.r_[site.centres, np.reshape([site.median_point(*worker) for worker in workers], (-1, 2))]
    size = float(np.ptp(points, axis=0).max())
    half = max(0.7 * size, LEAST_CLOSE_VIEW / 2)
    if not size or 2 * half > 0.6 * max(map(np.ptp, axes)):
        return None
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    x, y = (np.linspace(each - half, each + half, CLOSE_POINTS) for each in middle)
    return x, y


def require_few_enough(points: float) -> None:
    if points > MOST_MAP_POINTS:
        raise refusal(
            "output.map: it has more than {:,} points; use a larger cell, or give x and y", MOST_MAP_POINTS
        )


def _default_bounds(site: Site) -> tuple[float, float, float, float]:
    """The reach of the hazards, widened to show the receptors that are not far beyond it."""
    west, east, south, north = _bounds_of_risk(site) if site.model.has_equipment else site.hazard_bounds
    size = max(east - west, north - south)
    corners = [
        corner
        for receptor in site.model.receptors
        if receptor.polygon
        for corner in receptor.polygon.exterior.coords
    ]
    places = [*(site.median_point(*point) for point in site.receptor_points), *corners]
    points = np.array(places).reshape(-1, 2)
    near = points[
        ((points > [west - size, south - size]) & (points < [east + size, north + size])).all(axis=1)
    ]
    shown = np.r_[[[west, south], [east, north]], near - size / 25, near + size / 25]
    return shown[:, 0].min(), shown[:, 0].max(), shown[:, 1].min(), shown[:, 1].max()


def _bounds_of_risk(site: Site) -> tuple[float, float, float, float]:
    """An event tree's rarest accident reaches far beyond any zone. This takes all as if in one place."""
    draws, distances = site.pilot.rows(slice(_SAMPLES_FOR_BOUNDS)), DISTANCES[::8]

    def risk_of(effect: Effect) -> Array:
        footprint = footprint_of(effect, draws.only(effect.input_labels))
        near = distances[distances <= effect.extent.reach, None, None]
        lethality = footprint.ahead(near) if effect.has_arcs else footprint.around(near)
        return np.asarray(
            lethality[:, 0] * sum(draws.product(scenario.factors) for scenario in effect.scenarios)
        )

    site.engine.progress.begin(Message("The extent of the map"))
    risk = np.zeros((draws.size, len(distances)))
    for of_effect in site.for_each(risk_of).values():
        risk[:, : len(of_effect)] += of_effect.T
    highest = np.maximum(risk.mean(axis=0), np.quantile(risk, max(site.model.output.quantiles), axis=0))
    matters = np.flatnonzero(highest > _LEAST_MAPPED_RISK)
    if not matters.size:
        return site.hazard_bounds
    zones, reaches = site.zones, np.array([*site.reach.values()])
    spare = np.maximum(reaches - distances[min(matters[-1] + 1, len(distances) - 1)], 0)[:, None]
    (west, south) = (zones[:, :2] + spare).min(axis=0)
    (east, north) = (zones[:, 2:] - spare).max(axis=0)
    return west, east, south, north


def whole_deaths(most: float) -> Array:
    """Every whole number up to 100, then steps of about 2 %, to just past `most`."""
    last = math.floor(most) + 1
    beyond: Array | list[float] = (
        np.geomspace(100, last, math.ceil(math.log(last / 100) / 0.02) + 1) if last > 100 else []
    )
    return np.unique(np.round(np.r_[np.arange(1, min(last, 100) + 1), beyond]))
