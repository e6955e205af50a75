"""Where along each of some rays the risk last reaches each level."""

from typing import NamedTuple

import numpy as np

from riskmc.risk.engine.field import Field
from riskmc.risk.geometry import ladder
from riskmc.risk.search.rays import Ray
from riskmc.risk.site.effects import SiteEffects
from riskmc.uncertainty.design import SCRAMBLES
from riskmc.uncertainty.laws import Array

SCAN_STEP, SCAN_CORE = 0.025, 12.0  # the scan's points lie this share of (distance + so many metres) apart
MOST_SCAN_STEPS = 4096  # across the stretch that one accident can reach
ROW_CUTS, MEAN_CUTS = 3, (6, 6)  # a row's bracket is cut into so many parts; a mean's also into these
_A_JUMP = 3.0  # in the logarithm of risk
_HELD_ELEMENTS, _SCANNED_AT_ONCE = 2**20, 191


class Crossings(NamedTuple):
    """In metres, with (ray, level) as the last axes; 0 where the level is not reached."""

    mean: Array
    scrambles: Array  # by the mean of each scramble
    rows: Array


def crossings(
    site: SiteEffects, field: Field, rays: list[Ray], levels: Array, rows: int | None = None
) -> Crossings:
    """For the mean and for all the band's rows, or only the first so many."""
    lines = np.array([[ray.x, ray.y, *ray.direction] for ray in rays])
    scans = _scans(site, field, rays, lines, levels.min(), rows)

    def scanned(ray: int) -> _Brackets:
        return _brackets(field, lines[ray], scans[ray], levels, rows)

    parts = list(site.engine.in_threads(scanned, range(len(rays))))
    brackets = _Brackets(*(np.stack(each, axis=2) for each in zip(*parts, strict=True)))
    brackets = _narrowed(site, field, lines, brackets, levels, rows, ROW_CUTS)
    of_means = _Brackets(*(bracket[:, : 1 + SCRAMBLES] for bracket in brackets))
    for cuts in MEAN_CUTS:
        of_means = _narrowed(site, field, lines, of_means, levels, 0, cuts)
    means = _crossing(of_means, levels)
    return Crossings(means[0], means[1:], _crossing(brackets, levels)[1 + SCRAMBLES :])


class _Brackets(NamedTuple):
    """Both by (inside or outside, column, ray, level). The columns are the mean, the scrambles, the rows."""

    distances: Array
    risks: Array


def _crossing(brackets: _Brackets, levels: Array) -> Array:
    inside, outside = np.log(np.maximum(brackets.risks / levels, 1e-300))
    # The logarithms on either side of a jump say nothing of its place.
    share = np.where(
        inside - outside > _A_JUMP, 0.5, np.clip(inside / np.maximum(inside - outside, 1e-12), 0, 1)
    )
    return np.asarray(brackets.distances[0] + share * np.diff(brackets.distances, axis=0)[0])


def _risk_along(field: Field, lines: Array, distances: Array, rows: int | None) -> Array:
    """By (distance, column). A line is a start and a direction: one for all distances, or one for each."""
    x, y = (lines[..., :2] + distances[:, None] * lines[..., 2:]).T
    risk = field.risk(x, y, rows)
    return np.column_stack([risk.mean, risk.means, risk.band])


def _runs(field: Field, count: int, together: int, rows: int | None) -> list[slice]:
    step = max(1, _HELD_ELEMENTS // (together * (SCRAMBLES + len(field.rates[:rows]))))
    return [slice(start, start + step) for start in range(0, count, step)]


def _scans(
    site: SiteEffects, field: Field, rays: list[Ray], lines: Array, least: float, rows: int | None
) -> list[Array]:
    boxes = site.zones[:, [0, 0, 2, 2]], site.zones[:, [1, 3, 1, 3]]
    lengths = np.array([ray.length for ray in rays])
    seen = [_seen_from(ray, *boxes) for ray in rays]
    ends = np.maximum([along.max() for along, _ in seen], max(site.reach.values()))
    while len(open_ := np.flatnonzero(ends < np.minimum(lengths, ladder.FARTHEST))):
        reached = open_[_risk_along(field, lines[open_], ends[open_], rows).max(axis=1) >= least]
        if not len(reached):
            break
        ends[reached] *= 1.5
    return [
        _scan(site, ray, *corners, end)
        for ray, corners, end in zip(rays, seen, np.minimum(ends, lengths), strict=True)
    ]


def _scan(site: SiteEffects, ray: Ray, along: Array, across: Array, farthest: float) -> Array:
    """Distances with no peak of risk between any two. `along` and `across` place the zones' corners."""
    # An accident that is small for its distance from the ray's start needs finer steps than the ladder's.
    reach = np.array([*site.reach.values()])
    nearest = np.maximum(along.min(axis=1), 0)
    is_met = (
        (across.min(axis=1) <= 0) & (across.max(axis=1) >= 0) & (along.max(axis=1) > 0) & (nearest < farthest)
    )
    # Powers of 2, so that neighbouring sources share their points.
    steps = 2.0 ** np.floor(np.log2(np.maximum(reach / 16, np.ptp(along, axis=1) / MOST_SCAN_STEPS)))
    ends = np.minimum(along.max(axis=1), farthest)
    spans = np.column_stack([nearest // steps, ends // steps + 2, steps])[is_met & (steps < SCAN_STEP * ends)]
    finer = [np.arange(first, last) * step for first, last, step in np.unique(spans, axis=0)]

    # Lethal circles that only just overlap do so at the end of one of them.
    x, y, radii = site.circles.T
    ahead, aside = _seen_from(ray, x, y)
    exits = (ahead + np.sqrt(np.maximum(radii**2 - aside**2, 0)))[radii > abs(aside)]
    scan = np.concatenate(
        [ladder.even_rungs(SCAN_STEP, SCAN_CORE), *finer, exits - 1e-6, exits + 1e-4, [ray.through, farthest]]
    )
    return np.unique(np.clip(scan, 0, farthest))


def _seen_from(ray: Ray, x: Array, y: Array) -> tuple[Array, Array]:
    """How far along the ray, and to its left, some points lie."""
    east, north = ray.direction
    return (x - ray.x) * east + (y - ray.y) * north, (y - ray.y) * east - (x - ray.x) * north


def _brackets(field: Field, line: Array, scan: Array, levels: Array, rows: int | None) -> _Brackets:
    """The points of one ray's scan on either side of the last crossing, sought from the far end."""
    rates = np.r_[np.full(1 + SCRAMBLES, np.inf), field.rates[1:][:rows]]
    is_open, end = rates[:, None] >= levels, len(scan)
    distances, risks = np.zeros((2, 2, *is_open.shape))
    step = min(_SCANNED_AT_ONCE, _runs(field, len(scan), 1, rows)[0].stop)
    while end > 0 and is_open.any():
        points = scan[np.minimum(np.arange(end, max(end - step, 0) - 1, -1), len(scan) - 1)]
        risk = _risk_along(field, line, points, rows).T
        is_reached = risk[:, None, 1:] >= levels[:, None]
        columns, own_levels = crossed = np.nonzero(is_open & is_reached.any(axis=2))
        last = is_reached[crossed].argmax(axis=1) + np.array([[1], [0]])
        distances[:, columns, own_levels] = points[last]
        risks[:, columns, own_levels] = risk[columns, last]
        is_open[crossed], end = False, end - step
    return _Brackets(distances, risks)


def _narrowed(
    site: SiteEffects,
    field: Field,
    lines: Array,
    brackets: _Brackets,
    levels: Array,
    rows: int | None,
    cuts: int,
) -> _Brackets:
    """The part of each bracket that holds the last crossing. Equal brackets share their points."""
    columns, rays, _ = np.asarray(np.indices(brackets.distances.shape[1:]))
    inside, outside = brackets.distances
    _, first, which = np.unique(
        rays + 0.5 * (outside > 0) + 1j * inside, return_index=True, return_inverse=True
    )
    steps = np.linspace(inside.ravel()[first], outside.ravel()[first], cuts + 1, axis=1)
    risks = np.empty((cuts + 1, *inside.shape))
    risks[[0, -1]] = brackets.risks
    runs = _runs(field, len(steps), cuts - 1, rows)

    def between(run: slice) -> Array:
        own_lines = lines[rays.ravel()[first[run]]].repeat(cuts - 1, axis=0)
        return _risk_along(field, own_lines, steps[run, 1:-1].ravel(), rows).reshape(
            len(steps[run]), cuts - 1, -1
        )

    for run, run_risks in zip(runs, site.engine.in_threads(between, runs), strict=True):
        in_run = (run.start <= which) & (which < run.stop)
        risks[1:-1, in_run] = run_risks[which[in_run] - run.start, :, columns[in_run]].T
    last = np.minimum(cuts - np.argmax(risks[::-1] >= levels, axis=0), cuts - 1)
    sides = np.array([last, last + 1])
    return _Brackets(steps[which, sides], np.take_along_axis(risks, sides, axis=0))
