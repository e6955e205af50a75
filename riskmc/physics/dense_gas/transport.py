"""Move the layer along the rows of a grid: a MUSCL-Hancock step of finite volumes.

The layer is a gas with γ = 2 whose stiffness, the concentration, travels with it. Faces take a relaxation
(Suliciu) flux, which keeps a jump in concentration sharp, between hydrostatically reconstructed states, which
keep a pool at rest. Pressures and masses are divided by the density of air.
"""

import math

import numpy as np

from riskmc.physics.compiling import kernel
from riskmc.physics.dense_gas.closures import SCHMIDT
from riskmc.physics.dense_gas.state import DEPTH, GAS
from riskmc.physics.numerics import GRAVITY, Array

_STEEPEST = 1.5  # of the limiter: 1 is minmod, 2 is monotonised central
MOST_MIXING = 0.35  # of the difference between two cells, in one step
_MOST_OUTFLOW = 1 - 1e-9  # of a cell's content, so that rounding leaves it positive
_H, _C, _U, _V, _TOP = range(5)  # depth, concentration, velocity along and across the row, level of the top


@kernel()
def _slope(behind: float, ahead: float) -> float:
    central = 0.5 * (behind + ahead)
    rising = max(0.0, min(_STEEPEST * behind, _STEEPEST * ahead, central))
    return rising + min(0.0, max(_STEEPEST * behind, _STEEPEST * ahead, central))


@kernel()
def _riemann(ml: float, ul: float, pl: float, mr: float, ur: float, pr: float) -> tuple[float, float]:
    """The fluxes of mass and momentum between two states of mass per area, velocity and pressure."""
    al = math.sqrt(2 * pl / ml) if pl > 0 else 0.0
    ar = math.sqrt(2 * pr / mr) if pr > 0 else 0.0
    if al + ar == 0:
        return 0.0, 0.0
    if pr >= pl:
        al += 1.5 * max(0.0, (pr - pl) / (mr * ar) + ul - ur)
        ar += 1.5 * max(0.0, ul - ur - ((pr - pl) / (ml * al) if ml * al > 0 else np.inf))
    else:
        ar += 1.5 * max(0.0, (pl - pr) / (ml * al) + ul - ur)
        al += 1.5 * max(0.0, ul - ur - ((pl - pr) / (mr * ar) if mr * ar > 0 else np.inf))
    if ul - al >= 0:
        return ml * ul, ml * ul * ul + pl
    if ur + ar <= 0:
        return mr * ur, mr * ur * ur + pr
    zl, zr = ml * al, mr * ar
    u = (zl * ul + zr * ur + pl - pr) / (zl + zr)
    mass = u * (zl / (al + u - ul) if u >= 0 else zr / (ar + ur - u))
    return mass, mass * u + pl - zl * (u - ul)


@kernel("none(f8[:, ::1], f8[:, ::1], f8[:, ::1], i8, i8, f8, f8)")
def _reconstruct(
    cells: Array, low: Array, high: Array, first: int, last: int, excess: float, r: float
) -> None:
    """The states at each cell's two faces, half a step on."""
    for i in range(first, last + 1):
        h, c, u, v, top = cells[i, _H], cells[i, _C], cells[i, _U], cells[i, _V], cells[i, _TOP]
        dh = dc = du = dv = dtop = 0.0
        if h > 0 and first < i < last:
            dh = _slope(h - cells[i - 1, _H], cells[i + 1, _H] - h)
            dtop = _slope(top - cells[i - 1, _TOP], cells[i + 1, _TOP] - top)
            if cells[i - 1, _H] > 0 and cells[i + 1, _H] > 0:
                dc = _slope(c - cells[i - 1, _C], cells[i + 1, _C] - c)
                du = _slope(u - cells[i - 1, _U], cells[i + 1, _U] - u)
                dv = _slope(v - cells[i - 1, _V], cells[i + 1, _V] - v)
            rise, half = max(-0.5 * r * (u * dh + h * du), 0.5 * abs(dh) - h), 0.5 * r * u
            u -= half * du + 0.5 * r * GRAVITY * excess * (c * dtop + 0.5 * h * dc) / (1 + excess * c)
            h, top, c, v = h + rise, top + rise, max(c - half * dc, 0.5 * abs(dc)), v - half * dv
        low[i, _H], high[i, _H] = h - 0.5 * dh, h + 0.5 * dh
        low[i, _C], high[i, _C] = c - 0.5 * dc, c + 0.5 * dc
        low[i, _U], high[i, _U] = u - 0.5 * du, u + 0.5 * du
        low[i, _V], high[i, _V] = v - 0.5 * dv, v + 0.5 * dv
        low[i, _TOP], high[i, _TOP] = top - 0.5 * dtop, top + 0.5 * dtop


@kernel()
def _wall_push(blocked: float, depth: float, c: float, toward: float, excess: float) -> float:
    """On the part of a face that a step in the ground blocks, beyond the pressure at rest."""
    if blocked <= 1e-9 * depth or toward <= 0:
        return 0.0
    density = 1 + excess * c
    return (
        density * blocked**2 / depth * toward * (toward + math.sqrt(GRAVITY * excess * c * depth / density))
    )


@kernel("f8(f8[:, :, :], f8[:, :], f8[:, :], f8[:, :], i8, i8, f8, f8, f8, f8)")
def sweep(
    state: Array,
    level: Array,
    wall: Array,
    viscosity: Array,
    along: int,
    across: int,
    excess: float,
    dry: float,
    step: float,
    cell: float,
) -> float:
    """Advance every row in place. Returns the sum of the depths of gas that left at the rows' ends."""
    rows, n = level.shape
    r, weight, lost = step / cell, 0.5 * GRAVITY * excess, 0.0
    # Index i + 1 is cell i, and face i lies between indices i and i + 1.
    cells, low, high = np.empty((n + 2, 5)), np.empty((n + 2, 5)), np.empty((n + 2, 5))
    flux, push, allowed = np.empty((n + 2, 4)), np.empty(n + 2), np.empty(n + 2)
    for j in range(rows):
        first, last = n + 1, 0
        for i in range(n):
            h = c = u = v = 0.0
            if state[j, i, GAS] > dry:
                first, last, h = min(first, i), i + 2, state[j, i, DEPTH]
                lightness = 1 / (h + excess * state[j, i, GAS])
                c, u, v = (
                    state[j, i, GAS] / h,
                    state[j, i, along] * lightness,
                    state[j, i, across] * lightness,
                )
            cells[i + 1, _H], cells[i + 1, _C], cells[i + 1, _U], cells[i + 1, _V] = h, c, u, v
            cells[i + 1, _TOP] = h + level[j, i]
        if last == 0:
            continue
        for k in range(5):
            cells[0, k], cells[n + 1, k] = cells[1, k], cells[n, k]
        _reconstruct(cells, low, high, first, last, excess, r)

        push[first] = 0.0
        for i in range(first, last):
            inner = 0 < i < n
            floor = max(high[i, _TOP] - high[i, _H], low[i + 1, _TOP] - low[i + 1, _H])
            floor = max(floor, wall[j, i - 1]) if inner else floor
            hl, hr = max(0.0, high[i, _TOP] - floor), max(0.0, low[i + 1, _TOP] - floor)
            cl, cr, ul, ur = high[i, _C], low[i + 1, _C], high[i, _U], low[i + 1, _U]
            pl, pr = weight * cl * hl * hl, weight * cr * hr * hr
            mass, momentum = _riemann(hl * (1 + excess * cl), ul, pl, hr * (1 + excess * cr), ur, pr)
            if not inner and (mass > 0) == (i == 0):  # an open edge lets nothing in
                mass, momentum = 0.0, pl
            c, v = (cl, high[i, _V]) if mass > 0 else (cr, low[i + 1, _V])
            volume = mass / (1 + excess * c)
            gas, sideways = volume * c, mass * v
            if inner:
                stable = min(MOST_MIXING, 0.5 * max(0.0, 1 - r * max(abs(ul), abs(ur))))
                rate = min(0.5 * (viscosity[j, i - 1] + viscosity[j, i]) / cell, stable * SCHMIDT / r)
                rate *= min(hl, hr, cells[i, _H], cells[i + 1, _H])
                mixed = rate / SCHMIDT * (cells[i, _C] - cells[i + 1, _C])
                rate *= 1 + excess * min(cl, cr)
                gas += mixed
                momentum += rate * (cells[i, _U] - cells[i + 1, _U]) + excess * mixed * 0.5 * (ul + ur)
                sideways += rate * (cells[i, _V] - cells[i + 1, _V]) + excess * mixed * v
            flux[i, 0], flux[i, 1], flux[i, 2], flux[i, 3] = volume, gas, momentum, sideways
            push[i] += pl - weight * cl * high[i, _H] ** 2
            push[i] -= _wall_push(high[i, _H] - hl, high[i, _H], cl, ul, excess)
            push[i + 1] = weight * cr * low[i + 1, _H] ** 2 - pr
            push[i + 1] += _wall_push(low[i + 1, _H] - hr, low[i + 1, _H], cr, -ur, excess)

        # No cell gives more than it holds.
        for k in range(2):
            allowed[first] = allowed[last] = 1.0
            for i in range(first + 1, last):
                out = r * (max(flux[i, k], 0.0) - min(flux[i - 1, k], 0.0))
                held = _MOST_OUTFLOW * state[j, i - 1, k]
                allowed[i] = held / out if out > held else 1.0
            for i in range(first, last):
                share = allowed[i] if flux[i, k] > 0 else allowed[i + 1]
                if share < 1:
                    flux[i, k] *= share
                    if k == DEPTH:
                        flux[i, GAS] *= share

        for k in range(4):
            flux[last, k] = 0.0
        for i in range(max(first, 1), min(last, n) + 1):
            if i == first:
                for k in range(4):
                    flux[i - 1, k] = 0.0
            climb = high[i, _TOP] - high[i, _H] - low[i, _TOP] + low[i, _H]
            downhill = -weight * cells[i, _C] * (low[i, _H] + high[i, _H]) * climb
            state[j, i - 1, DEPTH] += r * (flux[i - 1, 0] - flux[i, 0])
            state[j, i - 1, GAS] += r * (flux[i - 1, 1] - flux[i, 1])
            state[j, i - 1, along] += r * (flux[i - 1, 2] - flux[i, 2] + push[i] + downhill)
            state[j, i - 1, across] += r * (flux[i - 1, 3] - flux[i, 3])
        lost += r * ((flux[n, 1] if last == n + 1 else 0.0) - (flux[0, 1] if first == 0 else 0.0))
    return lost
