"""Deaths in each case of an accident that has a heading, or a place along a route."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from scipy import sparse

from riskmc.hazards.common.fans import Fan, Part
from riskmc.risk.sampling import blocks, rings
from riskmc.risk.sampling.blocks import Inputs
from riskmc.risk.sampling.draws import Bound
from riskmc.uncertainty.laws import Array

HEADINGS = 72
_SLICES = 2 * HEADINGS  # in which people are counted about the source
_MOST_EXACT = 400  # distances; more are taken from a table
_POINTS_AT_ONCE = 32

InFan = Callable[[Inputs, int, float], Array]  # lethality at inputs["distance"], in a fan and at an angle


def heading_shares(fan: Fan, count: int = HEADINGS) -> Array:
    if not fan.edges:
        return np.ones(1)
    return np.diff(fan.share_to(180 + (np.arange(count + 1) - 0.5) * 360 / count))


def killed_by_case(
    in_fan: InFan, fans: Sequence[Fan], values: Mapping[str, Bound], east: Array, north: Array, people: Array
) -> Array:
    """By (sample, aleatory sample, case, column); the cases go by fan, then stand, then heading.

    The people's offsets are by (sample, aleatory sample, stand, point), and `people` by (point, column).
    """
    east, north = np.broadcast_arrays(east, north)
    stands, distances = east.shape[2], np.hypot(east, north)
    slices = _slice_of(east, north)
    summing = _fixed_sums if east.shape[:2] == (1, 1) else _sampled_sums
    found = []
    for index, fan in enumerate(fans):
        count = _SLICES if fan.edges else 1
        total_of = summing(
            values, distances, np.arange(stands)[:, None] * count + slices % count, stands * count, people
        )
        deaths = np.zeros((1, 1, stands, HEADINGS if fan.edges else 1, people.shape[1]))
        for band in fan.bands:
            sums = total_of(lambda inputs, index=index, band=band: in_fan(inputs, index, sum(band) / 2))  # type: ignore[misc]
            if sums.any():
                sums = sums.reshape(*sums.shape[:2], stands, count, -1)
                deaths = deaths + (_in_band(sums, band) if fan.edges else sums)
        found.append(deaths.reshape(*deaths.shape[:2], -1, people.shape[1]))
    shape = np.broadcast_shapes(*(each.shape[:2] for each in found))
    return np.concatenate([np.broadcast_to(each, (*shape, *each.shape[2:])) for each in found], axis=2)


def case_weights(
    part: Part, east: Array, north: Array, people: Array, end: float, starts: Array, kept: Array | None
) -> tuple[Array, Any] | None:
    """For one band, out to `end`: distances, and the people at each by (distance, case and column).

    The offsets are by (stand, point). Each fan's cases have their `starts`, and only those `kept` count.
    """
    distances, columns = np.hypot(east, north), people.shape[1]
    stand, point = near = np.nonzero((distances <= end) & people.any(axis=1))
    if not len(stand):
        return None
    cases = stand[:, None]
    if part.fan.edges:
        cases = cases * HEADINGS + _headings_over(part.band)[_slice_of(east[near], north[near])]
    cases, count = starts[part.index] + cases, starts[-1] if kept is None else len(kept)
    cells = (cases if kept is None else np.searchsorted(kept, cases))[..., None] * columns + np.arange(
        columns
    )
    heads = np.broadcast_to(people[point, None], cells.shape)
    in_cases = sparse.csr_array(
        (heads.ravel(), cells.ravel(), np.arange(len(point) + 1) * cells[0].size),
        (len(point), count * columns),
    )
    radii, to_radii = _radii_for(distances[near])
    return radii, sparse.csr_array(to_radii @ in_cases)


@cache
def _headings_over(band: tuple[float, float]) -> Array:
    """For each slice, the headings that have it in this band."""
    inner, outer = (round(angle / 360 * _SLICES) for angle in band)
    starts = np.arange(_SLICES)[:, None] - np.r_[-outer:-inner, inner:outer]
    return np.asarray(starts[starts % 2 == 0].reshape(_SLICES, -1) % _SLICES // 2)


def _slice_of(east: Array, north: Array) -> Array:
    return np.asarray(np.floor(np.arctan2(east, north) / (2 * np.pi) * _SLICES + 1e-9).astype(int) % _SLICES)


def _radii_for(distances: Array) -> tuple[Array, Any]:
    """Where to evaluate, and the weights by (radius, distance)."""
    radii, nearest = np.unique(distances, return_inverse=True)
    if len(radii) <= _MOST_EXACT:
        return radii, sparse.csc_array((np.ones(len(nearest)), nearest, np.arange(len(nearest) + 1)))
    radii = rings.nodes_to(distances.max())
    radii = radii[np.searchsorted(radii, distances.min(), "right") - 1 :]
    return radii, rings.ring_weights((0.0, 0.0), distances, 0 * distances, radii).T


def _in_band(sums: Array, band: tuple[float, float]) -> Array:
    """From the deaths by slice to those on both sides of each heading."""
    running = np.concatenate([np.zeros_like(sums[..., :1, :]), sums.cumsum(axis=-2)], axis=-2)

    def up_to(angle: float) -> Array:
        turns, place = np.divmod(np.arange(0, _SLICES, 2) + round(angle / 360 * _SLICES), _SLICES)
        return np.asarray(running[..., place, :] + turns[:, None] * running[..., -1:, :])

    inner = up_to(band[0]) - up_to(-band[0]) if band[0] else 0.0
    return np.asarray(np.maximum(up_to(band[1]) - up_to(-band[1]) - inner, 0))


def _fixed_sums(
    values: Mapping[str, Bound], distances: Array, bins: Array, count: int, people: Array
) -> Callable[[blocks.Function], Array]:
    """Gives a function's sums over the people in each bin, by (sample, aleatory sample, bin and column)."""
    flat, columns = distances.ravel(), people.shape[1]
    radii, to_radii = _radii_for(flat)
    cells = (bins.reshape(-1, 1) * columns + np.arange(columns)).ravel()
    heads = np.broadcast_to(people, (*distances.shape[2:], columns)).ravel()
    in_bins = sparse.csr_array(
        (heads, cells, np.arange(len(flat) + 1) * columns), (len(flat), count * columns)
    )
    weights = sparse.csr_array(to_radii @ in_bins)
    return lambda function: blocks.weighted_over_points(
        function, {**values, "distance": radii.reshape(1, 1, -1)}, weights
    )


def _sampled_sums(
    values: Mapping[str, Bound], distances: Array, bins: Array, count: int, people: Array
) -> Callable[[blocks.Function], Array]:
    """The same, where the source or the people stand elsewhere in each sample."""
    distances, bins = (each.reshape(*each.shape[:2], -1) for each in (distances, bins))
    heads = np.tile(people, (distances.shape[2] // len(people), 1))

    def total_of(function: blocks.Function) -> Array:
        total = np.zeros(())
        for run in (slice(start, start + _POINTS_AT_ONCE) for start in range(0, len(heads), _POINTS_AT_ONCE)):
            death = blocks.evaluate(function, {**values, "distance": distances[..., run]})
            rows = np.arange(death.shape[0] * death.shape[1]).reshape(*death.shape[:2], 1)
            cells = (rows * count + bins[..., run]).ravel()
            sums = [
                np.bincount(cells, (death * column).ravel(), rows.size * count) for column in heads[run].T
            ]
            total = total + np.stack(sums, axis=-1).reshape(*death.shape[:2], -1)
        return total

    return total_of
