"""Where the mean risk is highest within a polygon, sought at the scale of the hazards."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely

from riskmc.risk.engine.field import Field
from riskmc.risk.engine.passes import Pass
from riskmc.risk.footprints.effect import Effect
from riskmc.risk.geometry import polygons
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.site.effects import SiteEffects
from riskmc.uncertainty.laws import Array

RINGS, BEARINGS = 32, 48  # about each source; three times as many for what is not symmetric
OUTLINE_STEPS = 200  # of a whole outline; within a hazard's reach, so many to that reach
MOST_ROUTE_POINTS = 256
STARTS, CLIMBS = 8, 14
_COMPASS = np.array([[0, 0], *((math.sin(turn), math.cos(turn)) for turn in np.arange(12) * math.tau / 12)])


def most_exposed(search: Pass, areas: Sequence[Any]) -> list[tuple[float, float]]:
    site = search.site
    field = search.field
    origins = source_points(search.site, search.samples.draws)
    around = np.concatenate([_around_sources(site), origins])
    circles = sharp_circles(site.effects)
    candidates = []
    for area in areas:
        inside = around[shapely.contains_xy(area, *around.T)]
        candidates.append(
            np.concatenate([_on_outline(site, area, origins), inside, in_each_overlap(circles, area)])
        )
    risks = np.split(field.mean_risk(*np.concatenate(candidates).T), np.cumsum([*map(len, candidates)])[:-1])
    starts = np.array([_far_apart(site, *each) for each in zip(candidates, risks, strict=True)])
    climbed = _climbed(site, field, np.array(areas, dtype=object), starts)
    # The choice is made without the field's tables. Where it sees no risk a run may: take the nearest point.
    finalists = [np.r_[_nearest(site, area), a, b] for area, a, b in zip(areas, starts, climbed, strict=True)]
    at_finalists = search.risk_at(np.concatenate(finalists).T)
    risks = np.split(search.samples.sampled(at_finalists).mean, np.cumsum([*map(len, finalists)])[:-1])
    best = (
        own[np.argmax(risk >= risk.max() * (1 - 1e-9))] for own, risk in zip(finalists, risks, strict=True)
    )
    return [(float(x), float(y)) for x, y in best]


def sharp_circles(effects: Iterable[Effect]) -> Array:
    """The outlines at which risk jumps. Uncertain radii blur theirs, unless they are a choice among a few."""
    circles = {
        (*effect.centre, radius) for effect in effects if effect.centre for radius in effect.extent.circles
    }
    found = np.array(sorted(circles)).reshape(-1, 3)
    return np.asarray(
        shapely.boundary(shapely.buffer(shapely.points(found[:, :2]), found[:, 2], quad_segs=64))
    )


def in_each_overlap(circles: Array, area: Any) -> Array:
    """A point within each piece into which the circles cut the area, however thin it is."""
    if not len(crossing := circles[shapely.intersects(area, circles)]):
        return np.zeros((0, 2))
    pieces = shapely.get_parts(shapely.polygonize([shapely.union_all([area.boundary, *crossing])]))
    points = shapely.get_coordinates(shapely.point_on_surface(pieces))
    return np.asarray(points[shapely.contains_xy(area, *points.T)])


def _around_sources(site: SiteEffects) -> Array:
    points = {}
    for effect in site.effects:
        west, south, east, north = site.zone(effect)
        fineness = 1 if effect.is_symmetric else 3
        # Powers of 2, so that the effects of one source share their points.
        farthest = 2.0 ** math.ceil(math.log2(max(east - west, north - south) / 2))
        radii = farthest * np.linspace(0, 1, fineness * RINGS + 1) ** 2
        turns = np.arange(fineness * BEARINGS) * math.tau / (fineness * BEARINGS)
        centre = site.median_point(effect.example.x, effect.example.y)
        offsets = radii[:, None, None] * np.column_stack([np.sin(turns), np.cos(turns)])
        points[centre, farthest, fineness] = centre + offsets.reshape(-1, 2)
    return np.unique(np.concatenate(list(points.values())), axis=0)


def source_points(site: SiteEffects, draws: Draws) -> Array:
    """Where the sources are. For one that moves or is not known, some of its places, rare ones too."""
    places = [site.centres]
    for x, y in {effect.example.position for effect in site.effects if not effect.centre}:
        drawn = np.broadcast_arrays(draws.number(x), draws.number(y))
        distinct = np.unique(np.column_stack([each.ravel() for each in drawn]), axis=0)
        places.append(distinct[:: math.ceil(len(distinct) / MOST_ROUTE_POINTS)])
    return np.concatenate(places)


def _on_outline(site: SiteEffects, area: Any, origins: Array) -> Array:
    parts = [shapely.segmentize(area.exterior, area.length / OUTLINE_STEPS)]
    for zone, reach in {site.zone(effect): reach for effect, reach in site.reach.items()}.items():
        if not (near := shapely.clip_by_rect(area.exterior, *zone)).is_empty:
            parts.append(shapely.segmentize(near, max(4 * reach, near.length / 4) / OUTLINE_STEPS))
    return np.concatenate([polygons.nearest_points(area, origins), shapely.get_coordinates(parts)])


def _scales(site: SiteEffects, points: Array) -> Array:
    """How far apart the candidates are there."""
    nearest = np.min([np.hypot(*np.moveaxis(points - centre, -1, 0)) for centre in site.centres], axis=0)
    return np.asarray((nearest + min(site.reach.values()) / 4) / 8)


def _far_apart(site: SiteEffects, points: Array, risk: Array) -> Array:
    """The best points, each from a hill of its own."""
    chosen, left, scales = [], risk.copy(), _scales(site, points)
    for _ in range(STARTS):
        chosen.append(best := int(np.argmax(left)))
        left[np.hypot(*(points - points[best]).T) <= 2 * scales[best]] = -1.0
    return points[chosen]


def _climbed(site: SiteEffects, field: Field, areas: Array, points: Array) -> Array:
    """`points` is by (area, start, axis). Each moves to its best neighbour, or else shortens its step."""
    steps, owners = _scales(site, points), areas[:, None, None]
    for _ in range(CLIMBS):
        tried = points[:, :, None] + steps[..., None, None] * _COMPASS
        inside = shapely.get_point(shapely.shortest_line(owners, shapely.points(tried)), 0)
        tried = shapely.get_coordinates(inside).reshape(tried.shape)
        best = field.mean_risk(*tried.reshape(-1, 2).T).reshape(tried.shape[:3]).argmax(axis=2)
        points = np.take_along_axis(tried, best[..., None, None], axis=2)[:, :, 0]
        steps = steps * np.where(best == 0, 0.4, 0.8)
    return points


def _nearest(site: SiteEffects, area: Any) -> Array:
    """The points of the area that are nearest to a source, as a share of its reach."""
    places = np.array([site.median_point(*effect.example.position) for effect in site.effects])
    points = polygons.nearest_points(area, site.centres)
    remoteness = np.hypot(*(points[:, None] - places).T) / np.array([*site.reach.values()])[:, None]
    return np.asarray(points[np.argsort(remoteness.min(axis=0), kind="stable")[:STARTS]])
