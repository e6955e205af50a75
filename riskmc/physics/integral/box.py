"""The box in time. It is heavy at first and passive later, with no switch between the two."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from scipy.special import erf

from riskmc.physics.integral.mixture import AIR_HEAT, Mixture, R
from riskmc.physics.integral.surface_layer import (
    ROUGHNESS,
    UNSTATED,
    WIND_HEIGHT,
    Stability,
    damping,
    wind_shape,
)
from riskmc.physics.numerics import ATMOSPHERE, GRAVITY, ZERO_CELSIUS, Array, Number

# These four were fitted to field trials; docs/validation.md says to which.
TOP_ENTRAINMENT, SIDE_ENTRAINMENT, FRONT_FROUDE, HALF_SLUMP = 0.55, 0.3, 1.0, 7.0
END_ENTRAINMENT, STRATIFICATION = 0.59, 0.099 / 0.88  # DEGADIS 2.1
CARRYING_HEIGHT = 0.6  # of the depth: the box moves with the wind there
LID = 1000.0  # m
LEAST_WIND = 0.5  # m/s
FLAME_AVERAGING, DOSE_AVERAGING = 20.0, 600.0  # s; the second at most
STEPS, STEPPED_TO = 120, 7200.0  # in geometric progression
FURTHER_STEPS = 12  # of the same ratio, so that a large toxic cloud is not cut short
_LEAST_WEIGHT = 0.001  # m/s², for the size of a source


class Release(NamedTuple):
    """In the units of a study. A `diameter` of 0 is the natural one; a gas at its default never condenses."""

    mass: float
    molar_mass: float
    duration: float = 0.0
    diameter: float = 0.0
    temperature: float = 20.0
    liquid_fraction: float = 0.0
    gas_fraction: float = 1.0
    heat_capacity_ratio: float = 1.3
    boiling_point: float = -272.0
    heat_of_vaporisation: float = 400.0
    air_temperature: float = 20.0
    humidity: float = 0.5
    air_pressure: float = ATMOSPHERE
    roughness: float = ROUGHNESS
    averaging_time: float = FLAME_AVERAGING


class Wind(NamedTuple):
    speed: float
    stability: Stability = UNSTATED
    height: float = WIND_HEIGHT


@dataclass(frozen=True)
class Track:
    """One cloud, at each of its times. Concentrations are those at its centre, on the ground."""

    time: Array
    centre: Array  # m downwind
    radius: Array
    length: Array  # its area over its width
    overhang: Array  # by which it reaches beyond its centre
    depth: Array
    crosswind_spread: Array
    alongwind_spread: Array
    share: Array  # by volume, 0 to 1
    concentration: Array  # kg/m³
    weight: Array  # (ρ − ρₐ)/ρₐ before turbulence thins it
    air: Array  # kg for each of gas
    temperature: Array  # K

    @property
    def front(self) -> Array:
        return np.maximum.accumulate(self.centre + self.overhang)

    def at(self, places: Array) -> "Track":
        """Between its steps, which are numbered from 0."""
        steps = np.arange(len(self.time))
        return Track(*(np.interp(places, steps, getattr(self, each.name)) for each in fields(self)))


def dose_averaging(duration: Number) -> Array:
    return np.asarray(np.clip(duration, FLAME_AVERAGING, DOSE_AVERAGING))


def follow(cases: Sequence[tuple[Release, Wind]]) -> list[Track]:
    """All advance together, as arrays. No case's result depends on the others."""
    box = _Box(cases)
    state, time, records = box.start, np.zeros(len(cases)), []
    for step in range(STEPS + FURTHER_STEPS + 1):
        rates, record = box.rates(state, time)
        records.append(record)
        later = box.first_time * np.exp(np.log(STEPPED_TO / box.first_time) * (step / (STEPS - 1)))
        middle, _ = box.rates(_advanced(state, rates, (later - time) / 2), (time + later) / 2)
        state, time = _advanced(state, middle, later - time), later
    return [Track(*each) for each in np.ascontiguousarray(np.transpose(records, (2, 1, 0)))]


def _advanced(state: Array, rates: Array, step: Array) -> Array:
    return np.asarray(np.maximum(state + rates * step, 0))


class _Box:
    """Its state is the air for each kg of gas, its radius, its centre and the heat that it lacks."""

    def __init__(self, cases: Sequence[tuple[Release, Wind]]) -> None:
        given = dict(zip(Release._fields, np.array([each for each, _ in cases], float).T.copy(), strict=True))
        self._mass, self._duration, self._roughness = given["mass"], given["duration"], given["roughness"]
        self._inverse_length = np.array(
            [wind.stability.inverse_length(each.roughness) for each, wind in cases]
        )
        self._meander = np.array(
            [wind.stability.meander(each.roughness, each.averaging_time) for each, wind in cases]
        )
        speed, height = np.array([(wind.speed, wind.height) for _, wind in cases], float).T.copy()
        self._friction = speed / wind_shape(height, self._roughness, self._inverse_length)

        ratio, latent = given["heat_capacity_ratio"], 1000 * given["heat_of_vaporisation"]
        heat, warm = ratio / (ratio - 1) * R / given["molar_mass"], given["air_temperature"] + ZERO_CELSIUS
        self._mixture = Mixture(
            given["molar_mass"], heat, warm, 1000 * given["air_pressure"], given["humidity"]
        )
        cold = heat * (given["air_temperature"] - given["temperature"]) + given["liquid_fraction"] * latent
        cold = np.maximum(cold, 0)
        # A mist that would never dry burns and poisons all the same, so it is taken to boil in this air.
        drying = self._mixture.drying_air(
            cold, np.minimum(given["boiling_point"] + ZERO_CELSIUS, warm), latent
        )
        air = np.maximum(drying, 1 / given["gas_fraction"] - 1)
        self._temperature, _ = self._mixture.settled(air, cold, warm, 12)

        _, volume, density = self._mixed(air, cold)
        gravity = np.maximum(GRAVITY * (density / self._mixture.air_density - 1), _LEAST_WEIGHT)
        flow = self._mass * volume / np.maximum(self._duration, 1e-9)
        natural = np.minimum(np.cbrt(self._mass * volume / (2 * np.pi)), (flow**2 / gravity) ** 0.2)
        radius = np.where(given["diameter"] > 0, np.maximum(given["diameter"], natural) / 2, natural)
        self.start = np.array([air, radius, 0 * air, cold])
        self.first_time = 0.02 * np.minimum(np.sqrt(radius / gravity), radius / (10 * self._friction))
        self._depth = radius
        for _ in range(8):
            self._carried(self._mass * volume, radius)

    def _mixed(self, air: Array, cold: Array) -> tuple[Array, Array, Array]:
        """Its kmol and its volume for each kg of gas, and its density."""
        self._temperature, moles = self._mixture.settled(air, cold, self._temperature)
        volume = R * moles * self._temperature / self._mixture.pressure
        return moles, volume, (1 + air) / volume

    def _carried(self, volume: Array, radius: Array) -> tuple[Array, Array]:
        """Its speed and its area. They and the depth depend on one another, so this starts from the last."""
        for _ in range(3):
            height = CARRYING_HEIGHT * self._depth + self._roughness
            speed = self._friction * wind_shape(height, self._roughness, self._inverse_length)
            area = radius * (np.pi * radius + 2 * speed * self._duration)
            self._depth = volume / area
        return speed, area

    def rates(self, state: Array, time: Array) -> tuple[Array, list[Array]]:
        """Of the state; and the fields of a `Track`."""
        (air, radius, centre, cold), mixture, friction = state, self._mixture, self._friction
        moles, volume, density = self._mixed(air, cold)
        speed, area = self._carried(self._mass * volume, radius)
        depth, temperature, length = self._depth, self._temperature, area / (2 * radius)
        across, along = self._meander * centre**0.9 + 1e-9, 2 * friction * time + 1e-9
        left = erf(radius / (np.sqrt(2) * across)) * erf(length / (np.sqrt(8) * along))

        weight = density / mixture.air_density - 1
        head = left * GRAVITY * np.maximum(weight, 0) * depth
        chill = np.maximum(mixture.air_temperature - temperature, 0)
        convection = np.cbrt(GRAVITY * left * chill * depth / (temperature * friction * speed))
        stirring = friction**2 * (1 + 0.25 * convection**2)
        richardson = head / stirring
        through_top = np.sqrt(stirring) / (damping(depth, self._inverse_length) + STRATIFICATION * richardson)
        through_top *= TOP_ENTRAINMENT * np.maximum(1 - ((depth / LID) ** 2) ** 2, 0)
        slumping = FRONT_FROUDE * np.sqrt(head) * richardson / (richardson + HALF_SLUMP)
        edge = END_ENTRAINMENT * 2 * np.pi * radius + SIDE_ENTRAINMENT * 2 * speed * self._duration
        intake = mixture.air_density * (area * through_top + edge * depth * slumping)
        free = 18 * np.cbrt((mixture.pressure / (R * temperature)) ** 2 * left * chill)
        warming = np.maximum(free, 1.22 * AIR_HEAT * density * friction**2 / speed) * chill * area

        overhang, share = np.pi * radius**3 / area, left / (mixture.molar_mass * moles)
        record = [time, centre, radius, length, overhang, depth, across, along, share, left / volume]
        rates = [intake / self._mass, slumping, speed, -warming / self._mass]
        return np.array(rates), [*record, weight, air, temperature]
