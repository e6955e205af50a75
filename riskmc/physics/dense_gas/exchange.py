"""What the layer exchanges with the air and the ground in one step, and what it leaves on record."""

import math

import numpy as np

from riskmc.physics.compiling import kernel
from riskmc.physics.dense_gas.closures import BREATHING_DEPTH, SLOSHING, THINNEST, Closures
from riskmc.physics.dense_gas.state import DEPTH, DRY_SHARE, EAST, GAS, NORTH
from riskmc.physics.integral.surface_layer import KARMAN
from riskmc.physics.numerics import GRAVITY, Array

# Across a cell: the fall of the top each way, the share that the cloud covers, and times the cell's
# size h ∇·V and V·∇z.
_FALL_EAST, _FALL_NORTH, _COVER, _SPREAD, _CLIMB = range(5)
_FAINTEST = 1e-3  # of the mean concentration; a fainter fringe has no weight to level it, so it sheds air
_BODY = 0.1 / DRY_SHARE  # in the fringe, mixing is capped rather than allowed to shorten the step


@kernel()
def _drop(hl: float, ql: float, zl: float, hr: float, qr: float, zr: float, wall: float) -> float:
    """How far the cloud's top falls from left to right. A wall, a bank or a slope is no front."""
    fall = ql - qr
    if zl != zr or wall > zl:
        floor = max(zl, zr, wall)
        free = ql * max(0.0, hl + zl - floor) / hl if hl > 0 else 0.0
        free -= qr * max(0.0, hr + zr - floor) / hr if hr > 0 else 0.0
        fall = max(0.0, min(fall, free)) + min(0.0, max(fall, free))
    return fall * (hl + hr) / (ql + qr) if ql + qr > 0 else 0.0


@kernel()
def survey(
    state: Array, level: Array, east_wall: Array, north_wall: Array, excess: float, dry: float, shape: Array
) -> None:
    """Fill `shape` with what each cell needs to know of its neighbours."""
    rows, columns = level.shape
    shape[:] = 0.0
    for j in range(rows):
        for i in range(columns):
            h, q, z = state[j, i, DEPTH], state[j, i, GAS], level[j, i]
            for axis in range(2):
                k, m = j + axis, i + 1 - axis
                if k == rows or m == columns or max(q, state[k, m, GAS]) <= dry:
                    continue
                wall = north_wall[j, i] if axis else east_wall[j, i]
                half = 0.5 * _drop(h, q, z, state[k, m, DEPTH], state[k, m, GAS], level[k, m], wall)
                shape[j, i, axis] += half
                shape[k, m, axis] += half
                if wall < min(z, level[k, m]):
                    shape[j, i, _COVER] = max(shape[j, i, _COVER], state[k, m, GAS])
                    shape[k, m, _COVER] = max(shape[k, m, _COVER], q)
                    if min(q, state[k, m, GAS]) > dry:
                        here = state[j, i, EAST + axis] / (h + excess * q)
                        there = state[k, m, EAST + axis] / (state[k, m, DEPTH] + excess * state[k, m, GAS])
                        parting = 0.5 * (there - here) * min(h, state[k, m, DEPTH])
                        shape[j, i, _SPREAD] += parting
                        shape[k, m, _SPREAD] += parting
                        shape[j, i, _CLIMB] += 0.5 * here * (level[k, m] - z)
                        shape[k, m, _CLIMB] += 0.5 * there * (level[k, m] - z)
            # A cell with under half the gas of a neighbour is one that the cloud's edge runs through.
            shape[j, i, _COVER] = 2 * q / shape[j, i, _COVER] if shape[j, i, _COVER] > 2 * q else 1.0


@kernel()
def _as_a_whole(state: Array, excess: float) -> tuple[float, float]:
    """The cloud's mean concentration and its Froude number."""
    gas = volume = motion = weight = 0.0
    for j in range(state.shape[0]):
        for i in range(state.shape[1]):
            h, q = state[j, i, DEPTH], state[j, i, GAS]
            if q > 0:
                gas, volume, weight = gas + q, volume + h, weight + GRAVITY * excess * q * h
                motion += (state[j, i, EAST] ** 2 + state[j, i, NORTH] ** 2) / (h + excess * q)
    return (gas / volume, math.sqrt(motion / weight)) if weight > 0 else (1.0, 0.0)


@kernel()
def exchange(
    state: Array,
    shape: Array,
    drag: Array,
    drag_height: Array,
    viscosity: Array,
    concentration: Array,
    closures: Closures,
    wind: tuple[float, float, float, float],
    excess: float,
    dry: float,
    step: float,
    cell: float,
) -> tuple[float, float, float]:
    """Entrain air and apply every drag, implicitly. `wind` is u*, the roughness and the heading.

    Returns the fastest wave, the greatest viscosity and the greatest depth of gas.
    """
    friction, roughness, heading_x, heading_y = wind
    fastest = stiffest = most = 0.0
    mean_concentration, froude = _as_a_whole(state, excess)
    faintest = _FAINTEST * mean_concentration
    # Air that enters adds pressure, which would keep the waves of a pool going for ever.
    spreading = closures.spreading * min(1.0, (froude / SLOSHING) ** 4)
    for j in range(state.shape[0]):
        for i in range(state.shape[1]):
            h, q = state[j, i, DEPTH], state[j, i, GAS]
            if q <= dry:
                state[j, i, DEPTH] = min(h, q / faintest)
                state[j, i, EAST] = state[j, i, NORTH] = viscosity[j, i] = concentration[j, i] = 0.0
                continue
            mass, cover = h + excess * q, shape[j, i, _COVER]
            u, v = state[j, i, EAST] / mass, state[j, i, NORTH] / mass
            air = friction / KARMAN * math.log(1 + h / (cover * math.e * roughness)) if friction > 0 else 0.0
            air_u, air_v = air * heading_x, air * heading_y
            speed2, slip2 = u * u + v * v, (u - air_u) ** 2 + (v - air_v) ** 2
            stir2 = (
                friction**2 + closures.stirring**2 * closures.ground_drag * speed2 + closures.shear**2 * slip2
            )
            stir, intake = math.sqrt(stir2), 0.0
            if stir2 > 0:
                stable = closures.damping * GRAVITY * excess * q / cover
                intake = step * cover * closures.entrainment * stir * stir2 / (stir2 + stable)
            sinking = shape[j, i, _SPREAD] - max(shape[j, i, _CLIMB], 0.0)
            intake += spreading * max(sinking, 0.0) * step / cell
            to_air = intake + step * cover * closures.air_drag * math.sqrt(slip2)
            to_ground = cover * closures.ground_drag + drag[j, i] * min(h, drag_height[j, i])
            to_ground *= step * mass / h * math.sqrt(speed2)
            inertia = mass + to_air + to_ground
            u, v = (mass * u + to_air * air_u) / inertia, (mass * v + to_air * air_v) / inertia

            # The air resists wherever the top falls in the direction in which the layer moves through it.
            fall_x, fall_y = shape[j, i, _FALL_EAST], shape[j, i, _FALL_NORTH]
            closing = (u - air_u) * fall_x + (v - air_v) * fall_y
            if closing > 0:
                load = closures.front_drag * closing * step / (cell * inertia)
                kept = 2 / (1 + math.sqrt(1 + 4 * load))
                u, v = air_u + kept * (u - air_u), air_v + kept * (v - air_v)

            h = min(h + intake, q / faintest)
            mass = h + excess * q
            state[j, i, DEPTH], state[j, i, EAST], state[j, i, NORTH] = h, mass * u, mass * v
            viscosity[j, i] = closures.mixing * h * stir
            concentration[j, i] = min(1.0, q / max(h / cover, THINNEST))
            fastest = max(fastest, max(abs(u), abs(v)) + math.sqrt(GRAVITY * excess * q * h / mass))
            most = max(most, q)
            if q > _BODY * dry:
                stiffest = max(stiffest, viscosity[j, i])
    return fastest, stiffest, most


@kernel()
def record(state: Array, concentration: Array, track: Array, exponent: float, step: float) -> None:
    """Add a step to `track`: the peak, ∫c dt and ∫cⁿ dt while deep enough, then both at any depth."""
    for j in range(state.shape[0]):
        for i in range(state.shape[1]):
            c = concentration[j, i]
            if c > 0:
                load = step * (c if exponent == 1 else np.power(c, exponent))
                track[j, i, 0] = max(track[j, i, 0], c)
                if state[j, i, DEPTH] >= BREATHING_DEPTH:
                    track[j, i, 1] += step * c
                    track[j, i, 2] += load
                track[j, i, 3] += step * c
                track[j, i, 4] += load
