"""A flash fire of a vapour cloud in still air."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskmc.messages import Message
from riskmc.messages.faults import RiskWarning
from riskmc.physics.catalogue import Checked, Origin, Reference, look_up, reference
from riskmc.physics.numerics import Array, Number, checked

DEFAULT_SET = "mchs-533"
MOLAR_VOLUME = 22.413  # m³/kmol at 0 °C
THERMAL_EXPANSION = 0.00367  # per °C
LOWEST_TEMPERATURE = -1 / THERMAL_EXPANSION  # where the density formula breaks down
LEAST_USUAL_LFL = 0.3  # % by volume
DEFAULT_TEMPERATURE = 20.0


@dataclass(frozen=True, kw_only=True)
class FlashFireSet:
    """The cloud's size is coefficient · (m / (ρ · LFL))^lfl_exponent."""

    origin: Message
    checked: Checked
    references: tuple[Reference, ...]
    lfl_exponent: Number
    lfl_radius_coefficient: Number = 7.8
    lfl_height_coefficient: Number = 0.26
    radius_factor: Number = 1.2
    least_lfl_radius: float = 0.0


_PETROL = {"mass": 10, "molar_mass": 98.2, "lfl": 1.06, "temperature": 61}
_PETROL_CLOUD = {
    "vapour_density": "3.57994",
    "lfl_radius": "10.7703",
    "lfl_height": "0.359009",
    "radius": "12.9243",
}

FLASH_FIRE_SETS = {
    "mchs-533": FlashFireSet(
        origin=Message("MChS Order 533 of 2024, in force"),
        checked=Checked.READ,
        references=(reference(Origin.BC, _PETROL, radius="12.8868"),),
        lfl_exponent=0.33,
    ),
    "gost-2012": FlashFireSet(
        origin=Message("GOST R 12.3.047-2012, after a teaching text"),
        checked=Checked.SECOND_HAND,
        references=(Reference(Origin.PUBLISHED, _PETROL, _PETROL_CLOUD),),
        lfl_exponent=0.333,
    ),
    "sp-12": FlashFireSet(
        origin=Message("SP 12.13130.2009, its formula for gases"),
        checked=Checked.READ,
        references=(Reference(Origin.PUBLISHED, _PETROL, _PETROL_CLOUD),),  # the same formula as the last
        lfl_exponent=0.333,
        least_lfl_radius=0.3,
    ),
}


@dataclass(frozen=True)
class FlashFireEffects:
    """Every step of the calculation."""

    vapour_density: Array
    lfl_radius: Array
    lfl_height: Array
    radius: Array

    def lethality_at(self, distance: ArrayLike) -> Array:
        """1 within the radius and 0 beyond."""
        return np.asarray(checked("distance", distance, 0, from_low=True) <= self.radius, dtype=float)


def vapour_density(molar_mass: ArrayLike, temperature: ArrayLike) -> Array:
    """In kg/m³, from kg/kmol and °C."""
    expansion = 1 + THERMAL_EXPANSION * checked("temperature", temperature, LOWEST_TEMPERATURE)
    return np.asarray(checked("molar_mass", molar_mass, 0) / (MOLAR_VOLUME * expansion))


def flash_fire_effects(
    mass: ArrayLike,
    molar_mass: ArrayLike,
    lfl: ArrayLike,
    temperature: ArrayLike,
    coefficient_set: str | FlashFireSet = DEFAULT_SET,
) -> FlashFireEffects:
    """The reach of a flash fire in still air: 1.2 · 7.8 (m / (ρ · LFL))^e.

    A heavy cloud that drifts in a light wind can reach several times as far.

    Parameters
    ----------
    mass : array_like
        Mass of vapour [kg].
    molar_mass : array_like
        [kg/kmol].
    lfl : array_like
        Lower flammable limit [% by volume].
    temperature : array_like
        Of the vapour [°C].
    coefficient_set : str
        A set that ``riskmc models`` lists. The default is the Russian method in force.

    Returns
    -------
    An object with ``vapour_density`` [kg/m³], ``lfl_radius``, ``lfl_height`` and ``radius`` [m],
    and the method ``lethality_at(distance)``.

    Examples
    --------
    >>> round(float(flash_fire_effects(10, 98.2, 1.06, 61, "gost-2012").radius), 2)
    12.92
    """
    method = look_up(FLASH_FIRE_SETS, coefficient_set, "coefficient set")
    density = vapour_density(molar_mass, temperature)
    lfl = checked("lfl", lfl, 0, 100)
    size = (checked("mass", mass, 0) / (density * lfl)) ** method.lfl_exponent
    # A study has its own check of units, and passes a set instead of a name.
    if isinstance(coefficient_set, str) and np.median(lfl) < LEAST_USUAL_LFL:
        warnings.warn("lfl is in % by volume; for 2.1 % give 2.1, not 0.021", RiskWarning, stacklevel=2)
    lfl_radius = np.maximum(method.lfl_radius_coefficient * size, method.least_lfl_radius)
    return FlashFireEffects(
        density, lfl_radius, method.lfl_height_coefficient * size, method.radius_factor * lfl_radius
    )
