"""What enters the air, as the integral model takes it: how much, for how long, how cold and how wet."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from riskmc.hazards.clouds import INTEGRAL_KEYS, RELEASE_KEYS
from riskmc.hazards.common.contents import TRACE
from riskmc.hazards.common.needs import Needs
from riskmc.hazards.common.release import Release
from riskmc.messages import Message
from riskmc.physics.fires.pool import pool_diameter
from riskmc.physics.integral import box
from riskmc.physics.integral.surface_layer import AIR_MOLAR_MASS, ROUGHNESS
from riskmc.physics.numerics import ATMOSPHERE, ZERO_CELSIUS, Array, Number, lazy

_OF_THE_GAS = ("boiling_point", "heat_of_vaporisation", "heat_capacity_ratio")
_USUAL = box.Release._field_defaults
_SUDDEN = 1.0  # s, in which what flashes at a failure is taken to leave, beside the vapour of its pool
_SHATTERING = 0.1  # the flashed share from which a liquid leaves wholly as a spray
SPRAY, POOL = "spray", "pool"
_LEAST_SPRAY = 1e-3  # of the mass, in place of none, which the box could not follow
_LEAST_SINKING = 0.15  # of droplets, whose cold makes even ammonia heavy
_SMOOTH_GROUND = 0.003  # m, as under snow
_ROUGHEST_TRIED = 0.1  # m; the trials had a tenth of it at most


@dataclass(frozen=True, kw_only=True)
class Emission(Release):
    release_duration: Number = 0.0
    release_diameter: Number = 0.0
    gas_fraction: Number = 1.0
    liquid_fraction: Number = 0.0
    roughness: Number = ROUGHNESS
    air_temperature: Number = _USUAL["air_temperature"]
    humidity: Number = _USUAL["humidity"]
    air_pressure: Number = ATMOSPHERE
    form: str = ""  # SPRAY or POOL, for one of the two extremes of a liquefied gas

    def burning_mass(self) -> Array:
        return self.vapour_mass()

    @lazy
    def extremes(self) -> list[Self]:
        """The releases of which the worst counts at each place.

        How much of a liquefied poison rains out is not known. A spray makes a dense cloud that is worst near
        by, and a pool a lasting one that carries far. A blend of the two would be less harmful when warmer.
        """
        is_stated = self.given & {"release_duration", "release_diameter", "liquid_fraction"}
        if self.poisons and self.state == "liquefied" and not (self.in_vapour or self.form or is_stated):
            return [replace(self, form=SPRAY), replace(self, form=POOL)]
        return [self]

    @lazy
    def airborne_share(self) -> Array:
        if not self.form:
            return super().airborne_share
        sprayed = np.clip(self.flashed_share / _SHATTERING, _LEAST_SPRAY, 1)
        return np.asarray(sprayed * (self.form == SPRAY))

    @property
    def spilt_share(self) -> Array:
        return np.array(float(self.form == POOL)) if self.form else super().spilt_share

    @property
    def is_stored_liquid(self) -> bool:
        if self.equipment:
            return not self.leaks_gas
        return "volume" in self.given or isinstance(self.mass_fraction, str)

    def _droplets(self) -> Number:
        """What has not flashed. The box cannot tell spray from a pool that boils off as fast."""
        if "liquid_fraction" in self.given or not self.is_stored_liquid:
            return self.liquid_fraction
        liquid = self.boiling_point, self.specific_heat, self.heat_of_vaporisation
        if any(np.isnan(each).any() for each in liquid):
            return 0.0
        flashed = self.flashed_share if self.equipment else self.flashed()
        if self.form:
            return np.asarray((1 - np.maximum(flashed, _SHATTERING)) * (self.form == SPRAY))
        unflashed = np.clip(1 - flashed * self.released / self.burning_mass(), 0, 1)
        return np.asarray(unflashed * np.clip(flashed / _SHATTERING, 0, 1))

    def _duration(self) -> Number:
        """All of a leak's or a pool's vapour comes at its first rate."""
        if "release_duration" in self.given or not self.has_vapour_of_a_spill:
            return self.release_duration
        if "hole" in self.given:
            of_pool = np.minimum(self.first_evaporation, self.outflow * (1 - self.airborne_share))
            return np.asarray(
                self.cloud_mass() / np.maximum(self.outflow * self.airborne_share + of_pool, TRACE)
            )
        rate = self.released * self.airborne_share / _SUDDEN + self.first_evaporation
        return np.where(self.evaporated > 0, self.cloud_mass() / np.maximum(rate, TRACE), 0.0)

    def _diameter(self) -> Number:
        if "release_diameter" in self.given or not self.has_vapour_of_a_spill:
            return self.release_diameter
        return np.where(
            (self.airborne_share < 0.01) & (self.form != SPRAY), pool_diameter(self.pool_area), 0.0
        )

    @lazy
    def emission(self) -> dict[str, Number]:
        """The fields of the integral model's release. A liquid's vapour is no warmer than it boils."""
        droplets = self._droplets()
        boils = np.logical_or(self.is_stored_liquid, np.greater(droplets, 0))
        return {
            "mass": self.burning_mass(),
            "duration": self._duration(),
            "diameter": self._diameter(),
            "temperature": np.where(boils, np.fmin(self.temperature, self.boiling_point), self.temperature),
            "liquid_fraction": droplets,
            **{key: np.nan_to_num(getattr(self, key), nan=_USUAL[key]) for key in _OF_THE_GAS},
            **{
                key: getattr(self, key)
                for key in (
                    "molar_mass",
                    "gas_fraction",
                    "roughness",
                    "air_temperature",
                    "humidity",
                    "air_pressure",
                )
            },
        }

    def emission_limits(self) -> dict[Message, Array]:
        warmth = np.minimum(self.emission["temperature"], self.air_temperature) + ZERO_CELSIUS
        light = self.molar_mass / warmth < AIR_MOLAR_MASS / (self.air_temperature + ZERO_CELSIUS)
        rises = Message("The gas is lighter than air and would rise, but is taken as passive on the ground")
        rough = Message("The ground is far rougher than in any trial, so the cloud's short reach is untested")
        return {
            rises: np.asarray(light & (self.emission["liquid_fraction"] < _LEAST_SINKING)),
            rough: np.asarray(self.roughness > _ROUGHEST_TRIED),
        }


def cryogenic_needs(needs: Needs[Any]) -> None:
    """LNG has a temperature of its own. This comes before any other is assumed."""
    if not (lng := needs.substances.get("lng")) or "equipment" in needs.given:
        return
    boiling = lng.boiling_point or 0.0
    needs.assume(
        "temperature", boiling, Message("no temperature is given; LNG is taken to boil at {:g} degC", boiling)
    )
    if needs.highest("temperature", 0.5) >= (lng.critical_temperature or 0.0):
        cure = Message('give that of the liquid, such as -160; for the gas name "methane"')
        needs.missing["temperature"] = Message("LNG would be a gas at this temperature; {}", cure)


def emission_needs(needs: Needs[Any]) -> None:
    needs.keep(*RELEASE_KEYS, *INTEGRAL_KEYS, *_OF_THE_GAS, "specific_heat", "substance", "air_pressure")
    if needs.highest("liquid_fraction", 1e-9) > 0:
        for key in ("boiling_point", "heat_of_vaporisation"):
            needs.require(key, Message("droplets need it, or a substance that has it"))
    grass = Message(
        "no roughness is given; {:g} m is taken, for open grassland. Smoother ground carries a cloud farther",
        ROUGHNESS,
    )
    needs.assume("roughness", ROUGHNESS, grass, _SMOOTH_GROUND)
    if needs.missing or any(isinstance(each, float) and math.isnan(each) for each in needs.given.values()):
        return
    for name in needs.options("substance") or [""]:
        values = needs.at({}, **({"substance": name} if name else {}))
        _check_state(needs, Emission.of({key: values[key] for key in needs.used}))


def _check_state(needs: Needs[Any], usual: Emission) -> None:
    if "air_temperature" not in needs.given and (
        usual.is_stored_liquid or usual.liquid_fraction or usual.temperature != usual.air_temperature
    ):
        reason = Message("no air_temperature is given; {:g} degC is taken", usual.air_temperature)
        needs.leave_open("air_temperature", float(usual.air_temperature), reason)
    if "liquid_fraction" in needs.given or usual.is_stored_liquid or usual.equipment:
        return
    if usual.boiling_point + 1 < usual.temperature < usual.critical_temperature and usual.specific_heat > 0:
        droplets = round(1 - float(usual.flashed_share), 2)
        as_gas = Message(
            "it is released as a gas. From a liquid at this temperature, give liquid_fraction = {:.2f}; "
            "or else 0",
            droplets,
        )
        # Droplets hardly change a heavy gas's cloud, but they decide whether a light one sinks.
        if usual.molar_mass < AIR_MOLAR_MASS:
            needs.doubt("liquid_fraction", as_gas)
        else:
            needs.leave_open("liquid_fraction", 0.0, as_gas, droplets)
