"""One release, from its inputs to its `Cloud`."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from riskmc.messages import InputError, Message
from riskmc.physics.compiling import require_numba
from riskmc.physics.dense_gas import limits
from riskmc.physics.dense_gas.bed import roofs_on
from riskmc.physics.dense_gas.closures import LONGEST_WAIT, STANDARD, Closures
from riskmc.physics.dense_gas.cloud import Cloud, Snapshot
from riskmc.physics.dense_gas.grid import Grid
from riskmc.physics.dense_gas.ground import FLAT, Ground
from riskmc.physics.dense_gas.release import Release, Wind
from riskmc.physics.dense_gas.tracks import ANY_LOAD, DOSE, LOAD, PEAK, Frame, Sampler, grid_around
from riskmc.physics.integral.box import LEAST_WIND
from riskmc.physics.numerics import Array, checked

MODEL_VERSION = 2  # raise it with any change to the results, so that cached solves are made anew
DEFAULT_CELLS = 100
FEWEST_CELLS = 20


def solve(
    release: Release,
    wind: Wind,
    ground: Ground = FLAT,
    *,
    threshold: float | None = None,
    least_load: float | None = None,
    exponent: float = 1.0,
    cells: int = DEFAULT_CELLS,
    grid: Grid | None = None,
    until: float | None = None,
    times: Sequence[float] = (),
    times_if_reached: Sequence[float] = (),
    closures: Closures = STANDARD,
) -> Cloud:
    """Follow a cloud for as long and as far as it matters.

    Parameters
    ----------
    threshold : float, optional
        The lowest concentration that matters [% by volume].
    least_load : float, optional
        The lowest ∫cⁿ dt that matters [(g/m³)ⁿ s], with n the `exponent`: a dose, if that is 1.
        Give this, `threshold` or both. Below them the fields are incomplete.
    cells : int
        The cloud spans half of this to all of it. Doubling it halves every cell, and takes 8 times as long.
    grid : Grid, optional
        A fixed grid, instead of one that follows the cloud.
    until : float, optional
        The end [s], instead of the time when no gas matters.
    times, times_if_reached : sequence of float
        When to take snapshots [s]. Only the first kind keeps the cloud going.
    """
    if threshold is None and least_load is None:
        raise ValueError("give a threshold or a least_load, to say how far to follow the cloud")
    given = {"least_load": least_load, "exponent": exponent, "until": until}
    for name, value in given.items():
        if value is not None:
            checked(name, value, 0)
    lowest = math.inf if threshold is None else float(checked("threshold", threshold, 0, 100)) / 100
    end = release.duration + LONGEST_WAIT if until is None else float(until)
    checked("cells", cells, FEWEST_CELLS, from_low=True)
    checked("times", times, 0, end, from_low=True)
    _check_place(release, ground, grid)
    require_numba(Message("heavy-gas clouds need numba"), "cloud")
    from riskmc.physics.dense_gas.march import March

    grams = 1000 * release.gas_density
    load = math.inf if least_load is None else least_load / grams**exponent
    units = np.array([100, grams, grams**exponent, grams, grams**exponent])

    def least(exposure: float) -> float:
        return min(lowest, math.pow(load / exposure, 1 / exponent))

    def shown(track: Array, share: float = 0.5) -> Array:
        return (track[..., PEAK] >= share * lowest) | (track[..., ANY_LOAD] >= share * load)

    if ground.is_flat and grid is None:  # along the wind, so that the footprint only turns with it
        frame = Frame(release.x, release.y, *wind.heading)
        seen = replace(release, x=0.0, y=0.0), replace(wind, direction=Wind().direction)
    else:
        frame, seen = Frame(), (release, wind)
    march = March(*seen, ground, least, exponent, cells, grid, closures)
    march.run(end, sorted({*times, *times_if_reached}), at_least=until or max(times, default=0))

    tracks = march.tracks
    out = grid or grid_around(tracks, shown, frame, (4 if ground.buildings else 2) * cells)
    sampler = Sampler(out, frame, ground)
    total = sampler.total(tracks)
    snapshots = []
    for moment in march.moments:
        air, so_far = sampler.sample(moment.air), sampler.total(moment.tracks) * units
        doses = so_far[..., DOSE].copy(), so_far[..., LOAD].copy()
        snapshots.append(Snapshot(moment.time, 100 * air[..., 0], air[..., 1], *doses))
    reached = shown(total, 1.0)
    off_terrain = (
        ground.terrain is not None and (reached & ~ground.terrain.covers(out.x, out.y[:, None])).any()
    )
    cell_range = tracks[0].grid.cell, tracks[-1].grid.cell
    peak, dose, total_load, any_dose, any_load = np.moveaxis(total * units, -1, 0).copy()
    warnings = [
        *([limits.LEFT_GRID] if march.touched_edge else []),
        *([limits.LEFT_TERRAIN] if off_terrain else []),
        *([limits.unfinished(march.time)] if march.matters else []),
        *limits.coarse_ground(tracks, lambda track: shown(track, 1.0), ground),
        *limits.outside_trials(release, wind),
        *([limits.ON_FLAT_GROUND] if ground.is_flat and wind.speed >= LEAST_WIND else []),
    ]
    return Cloud(
        release=release,
        wind=wind,
        grid=out,
        peak=peak,
        dose=dose,
        load=total_load,
        dose_at_any_depth=any_dose,
        load_at_any_depth=any_load,
        built=roofs_on(out, ground.buildings) > 0,
        snapshots=tuple(snapshots),
        end_time=march.time,
        cell_range=cell_range,
        mass_error=march.mass_error,
        left_domain=bool(march.touched_edge or off_terrain),
        unfinished=march.matters,
        warnings=tuple(warnings),
    )


def _check_place(release: Release, ground: Ground, grid: Grid | None) -> None:
    x, y = release.x, release.y
    source = Message("the source at ({})", f"{x:.10g}, {y:.10g}")
    if ground.terrain is not None and not ground.terrain.covers(x, y):
        raise InputError("{} is outside the terrain's grid; give both in the same coordinates", source)
    if any(shapely.contains_xy(shapely.Polygon(each.corners), x, y) for each in ground.buildings):
        raise InputError("{} is inside a building, and the model has no indoors; move it outside", source)
    if grid is not None:
        east, north = grid.west + grid.columns * grid.cell, grid.south + grid.rows * grid.cell
        if min(x - grid.west, east - x, y - grid.south, north - y) < release.radius:
            raise InputError(
                "{}, {:.3g} m across, is not within the grid; widen it", source, 2 * release.radius
            )
