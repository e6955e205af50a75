"""A cold gas or spray, mixed with humid air. Amounts are for a kilogram of the gas, in SI with kmol."""

from dataclasses import dataclass

import numpy as np

from riskmc.physics.integral.surface_layer import AIR_MOLAR_MASS
from riskmc.physics.numerics import ATMOSPHERE, GAS_CONSTANT, Array, bisect_edge, lazy

R = 1000 * GAS_CONSTANT
AIR_HEAT = 1005.0  # J/(kg·K)
_FOG_HEAT = 2.5e6 * 18.02  # J/kmol
_WATER_SLOPE = 5419.0  # K
_COLDEST = 10.0  # K
_LEAST_AIR, _MOST_AIR = 1e-4, 1e5


def _water_pressure(temperature: Array) -> Array:
    return np.asarray(611 * np.exp(_WATER_SLOPE * (1 / 273.15 - 1 / temperature)))


@dataclass(frozen=True)
class Mixture:
    """`air` is in kg, and `cold` is the heat that the mixture lacks to be as warm as the air."""

    molar_mass: Array
    heat_capacity: Array  # of the vapour
    air_temperature: Array
    pressure: Array
    humidity: Array

    @lazy
    def _water(self) -> Array:
        return np.asarray(self.humidity * _water_pressure(self.air_temperature) / self.pressure)

    @lazy
    def air_density(self) -> Array:
        return np.asarray(self.pressure * AIR_MOLAR_MASS / (R * self.air_temperature))

    def settled(self, air: Array, cold: Array, guess: Array, rounds: int = 2) -> tuple[Array, Array]:
        """Its temperature, and its kmol that are not fog. All the gas is taken to be vapour."""
        heat, of_air = self.heat_capacity + AIR_HEAT * air, air / AIR_MOLAR_MASS
        moles, water = of_air + 1 / self.molar_mass, of_air * self._water
        dry = np.maximum(self.air_temperature - cold / heat, _COLDEST)
        if not cold.any():
            return dry, moles
        for _ in range(rounds):  # Newton's; the fog may be negative here, which keeps the curve smooth
            vapour = moles * _water_pressure(guess) / self.pressure
            excess = heat * (self.air_temperature - guess) + _FOG_HEAT * (water - vapour) - cold
            slope = heat + _FOG_HEAT * vapour * _WATER_SLOPE / guess**2
            guess = np.clip(guess + excess / slope, _COLDEST, self.air_temperature)
        fog = np.maximum(heat * (guess - dry), 0) / _FOG_HEAT
        return np.maximum(guess, dry), moles - np.minimum(fog, water)

    def drying_air(self, cold: Array, boiling_point: Array, latent_heat: Array) -> Array:
        """The least air in which none of the gas is liquid, by Clausius and Clapeyron's law."""

        def is_wet(log_air: Array) -> Array:
            temperature, moles = self.settled(np.exp(log_air), cold, self.air_temperature, 12)
            exponent = latent_heat * self.molar_mass / R * (1 / boiling_point - 1 / temperature)
            saturated = 1000 * ATMOSPHERE / self.pressure * np.exp(np.minimum(exponent, 50))
            return np.asarray(saturated * moles * self.molar_mass < 1)

        least, most = (np.full(cold.shape, np.log(each)) for each in (_LEAST_AIR, _MOST_AIR))
        if not (wet := is_wet(least)).any():
            return np.zeros(cold.shape)
        return np.where(wet, np.exp(bisect_edge(is_wet, least, most, steps=16)), 0.0)
