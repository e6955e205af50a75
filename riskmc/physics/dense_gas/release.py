"""What is released, and into what wind."""

import math
from dataclasses import dataclass
from functools import cached_property

from riskmc.messages import InputError
from riskmc.physics.flash_fire import DEFAULT_TEMPERATURE, LOWEST_TEMPERATURE, vapour_density
from riskmc.physics.integral.surface_layer import (
    AIR_MOLAR_MASS,
    ROUGHNESS,
    UNSTATED,
    WIND_HEIGHT,
    Stability,
    wind_shape,
)
from riskmc.physics.numerics import GRAVITY, checked


def check_heavier_than_air(molar_mass: float) -> None:
    if not molar_mass > AIR_MOLAR_MASS:
        raise InputError(
            "a gas of {:g} kg/kmol is not heavier than air ({:g} kg/kmol), so it forms no layer on the "
            "ground; for a light gas, or one that is heavy only while it is cold, choose the dispersion "
            '"integral"',
            molar_mass,
            AIR_MOLAR_MASS,
        )


@dataclass(frozen=True)
class Release:
    """`mass` [kg] of gas at the `temperature` [°C] of the air, let out evenly over `duration` [s].

    `gas_fraction` is the gas's share by mass of what comes out; the rest is air. `diameter` [m] is that
    of the source. By default a sudden release is a cylinder as high as it is wide.
    """

    mass: float
    molar_mass: float
    temperature: float = DEFAULT_TEMPERATURE
    duration: float = 0.0
    x: float = 0.0
    y: float = 0.0
    gas_fraction: float = 1.0
    diameter: float | None = None

    def __post_init__(self) -> None:
        checked("mass", self.mass, 0)
        check_heavier_than_air(float(checked("molar_mass", self.molar_mass, 0)))
        checked("temperature", self.temperature, LOWEST_TEMPERATURE)
        checked("duration", self.duration, 0, from_low=True)
        checked("the position", [self.x, self.y], -math.inf)
        checked("gas_fraction", self.gas_fraction, 0, 1)
        if self.diameter is not None:
            checked("diameter", self.diameter, 0)
            if self.diameter < (least := self._natural_radius):
                raise InputError(
                    "a diameter of {:g} m makes this release a jet or a tower, not a shallow layer; give "
                    "that of the patch from which it spreads, over {:.3g} m, or none",
                    self.diameter,
                    least,
                )

    @cached_property
    def gas_density(self) -> float:
        return float(vapour_density(self.molar_mass, self.temperature))

    @property
    def excess(self) -> float:
        """(ρ − ρₐ)/ρₐ of the pure gas."""
        return self.molar_mass / AIR_MOLAR_MASS - 1

    @property
    def volume_fraction(self) -> float:
        return self.gas_fraction / (self.gas_fraction + (1 - self.gas_fraction) * (1 + self.excess))

    @property
    def volume(self) -> float:
        """Of the gas and the air that comes out with it."""
        return self.mass / self.gas_density / self.volume_fraction

    @property
    def reduced_gravity(self) -> float:
        return GRAVITY * self.excess * self.volume_fraction

    @property
    def radius(self) -> float:
        return self._natural_radius if self.diameter is None else self.diameter / 2

    @property
    def _natural_radius(self) -> float:
        cylinder = math.cbrt(self.volume / (2 * math.pi))
        if not self.duration:
            return cylinder
        # The one length that a flow and its weight make: over it the gas runs off as fast as it comes.
        return min(cylinder, math.pow((self.volume / self.duration) ** 2 / self.reduced_gravity, 0.2))


@dataclass(frozen=True)
class Wind:
    """`speed` [m/s] at `height` [m]. It blows from `direction`, in degrees clockwise from north."""

    speed: float = 0.0
    direction: float = 270.0
    roughness: float = ROUGHNESS
    stability: Stability = UNSTATED
    height: float = WIND_HEIGHT

    def __post_init__(self) -> None:
        checked("the wind speed", self.speed, 0, from_low=True)
        checked("the wind direction", self.direction, -math.inf)
        checked("the roughness", self.roughness, 0)

    @property
    def heading(self) -> tuple[float, float]:
        """The unit vector along which it blows: east, north."""
        angle = math.radians(self.direction)
        return round(-math.sin(angle), 15) + 0.0, round(-math.cos(angle), 15) + 0.0

    @property
    def friction_velocity(self) -> float:
        return self.speed / float(
            wind_shape(self.height, self.roughness, self.stability.inverse_length(self.roughness))
        )
