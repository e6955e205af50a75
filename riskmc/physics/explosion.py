"""The blast of a flammable cloud, by Order 533 and as an equivalent of TNT. Pressures are in kPa."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial.polynomial import polyval

from riskmc.messages import Message
from riskmc.physics.catalogue import Checked
from riskmc.physics.numerics import ATMOSPHERE, Array, Number

USUAL_HEAT = 44_000.0  # kJ/kg, which the factor β multiplies
PARTICIPATION, ON_THE_GROUND = 0.1, 2.0
TNT_YIELD, TNT_HEAT = 0.03, 4680.0
SOUND_SPEED, EXPANSION = 340.0, 7.0
_TOP_SPEEDS = np.array([np.nan, np.nan, 500.0, 300.0, 200.0, 0.0, 0.0])  # by regime
_NEAREST_DEFLAGRATION, _NEAREST_DETONATION = 0.34, 0.2
_LINEAR, _QUADRATIC = 0.83, 0.14  # the terms of a flame's pressure in 1/Rx

Piecewise = tuple[
    tuple[float, tuple[float, ...]], ...
]  # up to each end, a logarithm's polynomial in a logarithm


@dataclass(frozen=True)
class Detonation:
    """Px and Ix against Rx. Nearer than 0.2 they are level, and beyond the last end they fall as 1/Rx."""

    pressure: Piecewise
    impulse: Piecewise
    plateau: tuple[float, float]


@dataclass(frozen=True)
class ExplosionSet:
    origin: Message
    checked: Checked
    detonation: Detonation | None  # none for TNT
    unconfirmed: Message | None = None


_IMPULSE_533 = ((0.8, (-3.3228, -1.3689, -0.9057, -0.4818)), (50.0, (-3.2656, -0.9641, -0.0108)))
_IMPULSE_404 = (-3.4217, -0.898, -0.0096)
EXPLOSION_SETS = {
    "mchs-533": ExplosionSet(
        Message("MChS Order 533 of 2024, in force"),
        Checked.READ,
        Detonation(((50.0, (-0.9278, -1.5415, 0.1953, -0.0285)),), _IMPULSE_533, (18.6, 0.53)),
        Message(
            "the scaling, the flame speeds of regimes 2 to 4, and detonation, which also caps a fast flame"
        ),
    ),
    "533-as-coded": ExplosionSet(
        Message("Order 533 as two programs have it, with -0.4818 in the pressure of detonation"),
        Checked.SECOND_HAND,
        Detonation(((50.0, (-0.9278, -1.5415, 0.1953, -0.4818)),), _IMPULSE_533, (18.6, 0.53)),
    ),
    "mchs-404": ExplosionSet(
        Message("Order 533 with the detonation of Order 404"),
        Checked.SECOND_HAND,
        Detonation(
            ((24.0, (-1.124, -1.66, 0.26)),),
            ((24.0, _IMPULSE_404),),
            (18.0, float(np.exp(polyval(np.log(0.14), _IMPULSE_404)))),
        ),
    ),
    "tnt": ExplosionSet(
        Message("An equivalent of TNT, by Swisdak's fit to Kingery and Bulmash"), Checked.SECOND_HAND, None
    ),
}
_TNT_PRESSURE: Piecewise = (
    (2.9, (7.2106, -2.1069, -0.3229, 0.1117, 0.0685)),
    (23.8, (7.5938, -3.0523, 0.40977, 0.0261, -0.01267)),
    (198.5, (6.0536, -1.4066)),
)
_TNT_IMPULSE: Piecewise = (
    (0.96, (5.522, 1.117, 0.6, -0.292, -0.087)),
    (2.38, (5.465, -0.308, -1.464, 1.362, -0.432)),
    (33.7, (5.2749, -0.4677, -0.2499, 0.0588, -0.00554)),
    (158.7, (5.9825, -1.062)),
)


def regime_of(explosion_class: Number, congestion: Number) -> Array:
    """Table П3.3. Regime 1 detonates, and 6 is the slowest."""
    return np.asarray(np.maximum(np.rint(explosion_class + congestion) - 2, 1).astype(int))


def flame_speed(regime: Array, mass: Number) -> Array:
    """The top of the regime's range, or П3.37 if that is more; П3.38 in regime 6. NaN for a detonation."""
    return np.asarray(np.maximum(_TOP_SPEEDS[regime], np.where(regime == 6, 26, 43) * mass ** (1 / 6)))


def energy_length(energy: Number) -> Array:
    """(E/P₀)^(1/3), for kJ."""
    return np.asarray(np.cbrt(energy / ATMOSPHERE))


def cloud_blast(
    energy: Number, speed: Number, distance: Number, detonation: Detonation
) -> tuple[Array, Array]:
    """П3.39 to 46: the overpressure, and the impulse in Pa·s. A flame does no more than a detonation."""
    scaled = distance / (length := energy_length(energy))
    pressure, impulse = _on_curves(scaled, detonation.pressure, detonation.impulse)
    for values, level in zip((pressure, impulse), detonation.plateau, strict=True):
        np.copyto(values, level, where=scaled < _NEAREST_DETONATION)
    near, share, mach = 1 / np.maximum(scaled, _NEAREST_DEFLAGRATION), 1 - 1 / EXPANSION, speed / SOUND_SPEED
    # The impulse's parabola would fall again for a still faster flame.
    piston = np.minimum(share * mach, 1.25)
    pressure = np.fmin(pressure, mach**2 * share * near * (_LINEAR - _QUADRATIC * near))
    impulse = np.fmin(impulse, piston * (1 - 0.4 * piston) * near * (0.06 + near * (0.01 - 0.0025 * near)))
    return ATMOSPHERE * pressure, 1000 * ATMOSPHERE / SOUND_SPEED * length * impulse


def tnt_blast(tnt: Number, distance: Number) -> tuple[Array, Array]:
    """Of a burst on the ground."""
    size = np.cbrt(tnt)
    pressure, impulse = _on_curves(distance / size, _TNT_PRESSURE, _TNT_IMPULSE)
    return pressure, size * impulse


def cloud_radius(energy: Number, speed: Number, overpressure: Number, detonation: Detonation) -> Array:
    """The farthest distance [m] at which `cloud_blast` gives an overpressure [kPa]; NaN if it never does."""
    pressure = overpressure / ATMOSPHERE
    within_plateau = np.where(pressure <= detonation.plateau[0], _NEAREST_DETONATION, np.nan)
    scaled = np.fmax(_scaled_distance(detonation.pressure, pressure), within_plateau)
    # A flame's pressure is a parabola in 1/Rx, up to its nearest distance.
    needed = pressure / ((speed / SOUND_SPEED) ** 2 * (1 - 1 / EXPANSION))
    nearest = 1 / _NEAREST_DEFLAGRATION
    of_flame = (_LINEAR + np.sqrt(np.maximum(_LINEAR**2 - 4 * _QUADRATIC * needed, 0))) / (2 * needed)
    is_too_weak = needed > nearest * (_LINEAR - _QUADRATIC * nearest)
    scaled = np.where(of_flame < scaled, of_flame, scaled)
    return np.asarray(energy_length(energy) * np.where(is_too_weak, np.nan, scaled))


def tnt_radius(tnt: Number, overpressure: Number) -> Array:
    """The farthest distance [m] at which `tnt_blast` gives an overpressure [kPa]; NaN if it never does."""
    return np.asarray(np.cbrt(tnt) * _scaled_distance(_TNT_PRESSURE, overpressure))


@cache
def _falling(curve: Piecewise) -> tuple[Array, Array]:
    """The logarithms of a curve's values in ascending order, and of their scaled distances."""
    scaled = np.r_[1e12, np.geomspace(curve[-1][0], _NEAREST_DETONATION, 4096)]
    return np.maximum.accumulate(_logarithm_on(curve, np.log(scaled))), np.log(scaled)


def _scaled_distance(curve: Piecewise, value: Number) -> Array:
    return np.asarray(np.exp(np.interp(np.log(value), *_falling(curve), right=np.nan)))


def _on_curves(scaled: Number, *curves: Piecewise) -> list[Array]:
    log_scaled = np.log(np.maximum(scaled, _NEAREST_DETONATION))
    return [np.asarray(np.exp(_logarithm_on(curve, log_scaled))) for curve in curves]


def _logarithm_on(curve: Piecewise, log_scaled: Array) -> Array:
    within = np.minimum(log_scaled, np.log(curve[-1][0]))
    logarithm = polyval(within, curve[-1][1])
    for end, terms in curve[-2::-1]:
        if (is_nearer := within < np.log(end)).any():
            logarithm = np.where(is_nearer, polyval(within, terms), logarithm)
    return np.asarray(logarithm + within - log_scaled)
