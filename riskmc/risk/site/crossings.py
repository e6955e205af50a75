"""Where along each of some rays the risk last reaches each level."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from riskmc.physics.numerics import bisect_edge
from riskmc.risk.sampling import rings
from riskmc.risk.sampling.draws import in_runs
from riskmc.risk.sampling.rings import FARTHEST
from riskmc.risk.site import grids
from riskmc.risk.site.layout import Site
from riskmc.risk.site.mean_field import MeanField
from riskmc.risk.site.rays import Ray
from riskmc.risk.site.risk_field import RiskField
from riskmc.uncertainty.design import SCRAMBLES
from riskmc.uncertainty.laws import Array

FINER_STEPS = 6
_A_JUMP = 3.0  # in the logarithm of risk

Field = RiskField | MeanField


def crossings(site: Site, field: Field, rays: list[Ray], levels: Array, *groupings: Array) -> list[Array]:
    """For each grouping of samples, by (group, ray, level): where its mean last reaches the level, or 0."""
    lines = np.array([[ray.x, ray.y, *ray.direction] for ray in rays])
    means, singly = [_group_means(group) for group in groupings], len(groupings[0]) > SCRAMBLES
    scans = _scans(site, field, rays, lines, levels.min(), by_ladder := singly and site.has_many_effects)
    brackets = _brackets(field, lines, scans, means, levels)
    if singly and not site.is_circular:
        return [_within(field, lines, brackets[0], levels, 1 if by_ladder else FINER_STEPS)]
    x, y, east, north = lines.repeat(len(levels), axis=0).T

    def crossing(index: int) -> Array:
        def is_reached(middle: Array) -> Array:
            own = middle[groupings[index]]
            risk = field.risk_at_own(x + own * east, y + own * north)
            return np.asarray(means[index] @ risk >= np.tile(levels, len(rays)))

        inside, outside = brackets[index].reshape(2, -1, len(x))
        return bisect_edge(is_reached, inside, outside, steps=8).reshape(-1, len(rays), len(levels))

    return list(field.draws.engine.map(crossing, range(len(groupings))))


def _risk_along(field: Field, lines: Array, distances: Array) -> Array:
    """By (point, sample). Each point has its own line: a start and a direction."""
    return field.risk(*(lines[:, :2] + distances[:, None] * lines[:, 2:]).T)


def _in_runs(
    field: Field, lines: Array, distances: Array, together: int = 1
) -> Iterator[tuple[Array, Array]]:
    """Runs of groups of so many points, each with their risk."""
    runs = in_runs(np.arange(len(distances) // together), field.size * together)

    def of(run: Array) -> Array:
        points = slice(run[0] * together, (run[-1] + 1) * together)
        return _risk_along(field, lines[points], distances[points])

    return zip(runs, field.draws.engine.map(of, runs), strict=True)


def _scans(
    site: Site, field: Field, rays: list[Ray], lines: Array, least: float, by_ladder: bool
) -> list[Array]:
    """Among very many effects no one peak counts for a sample, and growing steps will do."""
    ends, reach = np.minimum([ray.length for ray in rays], FARTHEST), max(site.reach.values())
    farthest = np.array([max(reach, grids.seen_from(ray, site.extents[:, :4])[0].max()) for ray in rays])
    while len(open_ := np.flatnonzero(farthest < ends)):
        if not len(reached := open_[_risk_along(field, lines[open_], farthest[open_]).max(axis=1) >= least]):
            break
        farthest[reached] *= 1.5
    ends = np.minimum(farthest, [ray.length for ray in rays])
    if by_ladder:
        return [
            np.unique(np.minimum(np.r_[rings.nodes_to(end, 4 * rings.CORE)[::2], end], end)) for end in ends
        ]
    return [grids.scan_distances(site, ray, end) for ray, end in zip(rays, ends, strict=True)]


def _brackets(field: Field, lines: Array, scans: list[Array], means: list[Any], levels: Array) -> list[Array]:
    """For each grouping: the distances on either side of the last crossing, by (group, ray, level)."""
    distances, ray_of = np.concatenate(scans), np.arange(len(scans)).repeat(list(map(len, scans)))
    last_reached = [np.full((each.shape[0], len(scans), len(levels)), -1) for each in means]
    for run, risk in _in_runs(field, lines[ray_of], distances):
        for mean, last in zip(means, last_reached, strict=True):
            grouped = mean @ risk.T
            for ray in np.unique(ray_of[run]):
                own = np.flatnonzero(ray_of[run] == ray)[::-1]
                above = grouped[:, None, own] >= levels[:, None]
                np.copyto(last[:, ray], run[own][np.argmax(above, axis=-1)], where=above.any(axis=-1))
    ends = np.cumsum(list(map(len, scans)))[:, None] - 1
    return [np.where(last >= 0, distances[[last, np.minimum(last + 1, ends)]], 0.0) for last in last_reached]


def _within(field: Field, lines: Array, brackets: Array, levels: Array, count: int) -> Array:
    """Each sample's crossings, from `count` finer steps through the brackets, which samples share."""
    samples, rays, _ = np.indices(brackets[0].shape)
    _, first, which = np.unique((rays + 1j * brackets[0] + 0.5 * (brackets[1] > 0)).ravel(), True, True)
    steps = np.linspace(brackets[0].ravel()[first], brackets[1].ravel()[first], count + 1, axis=1)
    which, risk = which.reshape(rays.shape), np.empty((*rays.shape, count + 1))
    for run, found in _in_runs(
        field, lines[rays.ravel()[first]].repeat(count + 1, axis=0), steps.ravel(), count + 1
    ):
        own = (run[0] <= which) & (which <= run[-1])
        risk[own] = found.reshape(len(run), -1, field.size)[which[own] - run[0], :, samples[own]]
    excess = np.log(np.maximum(risk / levels[:, None], 1e-300))
    last = np.minimum(count - np.argmax(excess[..., ::-1] >= 0, axis=-1), count - 1)
    inside, outside = (np.take_along_axis(excess, last[..., None] + step, axis=-1)[..., 0] for step in (0, 1))
    # Across a jump the logarithms say nothing of where it is.
    share = np.where(
        inside - outside > _A_JUMP, 0.5, np.clip(inside / np.maximum(inside - outside, 1e-12), 0, 1)
    )
    return np.asarray(brackets[0] + (brackets[1] - brackets[0]) * (last + share) / count)


def _group_means(group: Array) -> Any:
    """The matrix that takes values by sample to their means by group."""
    return sparse.csr_array((1 / np.bincount(group)[group], (group, np.arange(len(group)))))
