"""Warnings for a cloud that the grid or the model may not do justice."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import shapely

from riskmc.messages import Message
from riskmc.physics.dense_gas.ground import Ground
from riskmc.physics.dense_gas.release import Release, Wind
from riskmc.physics.dense_gas.tracks import Patch
from riskmc.physics.numerics import Array

LEFT_GRID = Message("The cloud left the grid, so its reach and its harm are understated. Widen the grid.")
LEFT_TERRAIN = Message(
    "The cloud left the terrain's grid. Beyond it, the heights of the grid's edge were taken."
)
ON_FLAT_GROUND = Message(
    'On flat ground in a wind, the dispersion "integral" is nearer to field trials. '
    "The shallow layer is for terrain, buildings and calm."
)
_FINER = Message("Use more cells, and see whether the result changes.")
COLDEST_AIR = -50.0  # °C
LEAST_ALPHA = -0.2  # Britter and McQuaid's; the model is within a factor of 2 of them at 0, but not at -0.4


def unfinished(time: float) -> Message:
    return Message(
        "Gas that matters was still there at the end, after {:.0f} s. What it does later is not counted.",
        time,
    )


def coarse_ground(
    tracks: Sequence[Patch], reached: Callable[[Array], Array], ground: Ground
) -> Iterator[Message]:
    """Whether the cloud met buildings or terrain with cells too large to show them."""
    outlines = np.array([shapely.Polygon(each.corners) for each in ground.buildings])
    among_buildings = over_terrain = 0.0
    for track in tracks:
        rows, columns = np.nonzero(reached(track.values))
        if not rows.size:
            continue
        grid = track.grid
        over_terrain = grid.cell
        if outlines.size:
            points = shapely.points(grid.x[columns], grid.y[rows])
            met = np.unique(shapely.STRtree(points).query(outlines, "dwithin", grid.cell)[0])
            if met.size and grid.cell > np.median(shapely.length(outlines[met])) / 16:  # a quarter of a side
                among_buildings = grid.cell
    if among_buildings:
        yield Message("Cells of {:.3g} m among the buildings may close streets. {}", among_buildings, _FINER)
    if ground.terrain is not None and over_terrain > 2 * ground.terrain.grid.cell:
        yield Message("Cells of {:.3g} m may miss the terrain's banks and ditches. {}", over_terrain, _FINER)


def outside_trials(release: Release, wind: Wind) -> Iterator[Message]:
    if release.temperature < COLDEST_AIR:
        yield Message(
            "The air is taken to be as cold as the gas, {:g} degC. A real cloud warms and swells, so give "
            "the temperature of the air.",
            release.temperature,
        )
    if wind.stability.inverse_length(wind.roughness):
        yield Message("In the shallow layer, stability changes only the friction velocity of the wind.")
    if release.duration:
        weight = math.cbrt(release.reduced_gravity * math.sqrt(release.volume / release.duration))
        yield Message(
            "The constants were fitted to sudden releases. "
            "In field trials a plume had from a tenth to five times the concentration shown."
        )
        passive = weight < 0.15 * wind.speed ** (5 / 6)
    else:
        passive = (
            math.sqrt(release.reduced_gravity * math.cbrt(release.volume)) < 10**LEAST_ALPHA * wind.speed
        )
    if passive:
        yield Message(
            "In this wind the gas's weight matters little. The model is not made for nearly passive clouds."
        )
