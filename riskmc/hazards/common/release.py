"""What leaves a piece of equipment through one hole, or at its failure: the rate, the pool and the cloud."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from riskmc.hazards.common.accident import ABSENT, Step
from riskmc.hazards.common.needs import Needs
from riskmc.hazards.common.vessel import INVENTORY, Vessel
from riskmc.messages import Message
from riskmc.physics import formulas
from riskmc.physics.fires import jet
from riskmc.physics.flash_fire import DEFAULT_TEMPERATURE
from riskmc.physics.inventory import MASS_RULES, flashed_fraction
from riskmc.physics.numerics import ATMOSPHERE, GAS_CONSTANT, ZERO_CELSIUS, Array, Number, lazy
from riskmc.physics.releases import bund_wave, discharge, ignition, spill
from riskmc.physics.releases.real_gas import RealGas, pseudo_critical_point
from riskmc.physics.substances import SUBSTANCES, TABLED

OPEN_KINDS = ("tank", "refrigerated-tank")
FED_KINDS = ("pipe", "pump", "compressor", "hose")  # they lose what flows until they are isolated
SPILL = ("surface", "bund_area")  # either describes one
TRACE = 1e-9  # kg or m², in place of none, which the formulas could not take
_REFRIGERATED = -20.0  # °C: a liquid that boils below this boils on the ground, however cold it is kept
_FIRST_MINUTE = 60.0
_TROUTON = 88.0  # kJ/(kmol·K): a liquid's heat of vaporisation over its boiling point


@dataclass(frozen=True, kw_only=True)
class Release(Vessel):
    """Without `equipment` it is a plain vessel. Without a `hole` the whole of the equipment fails.

    Its `state` is gas, liquefied or liquid; a hole is `in_vapour` above the level of a liquefied gas.
    """

    equipment: str = ""
    state: str = ""
    resembles: str = ""  # hydrogen, lng or lpg, for another substance with such properties
    hole: Number = ABSENT
    in_vapour: bool = False
    severed: bool = False
    operating_pressure: Number = ABSENT
    bore: Number = ABSENT
    length: Number = ABSENT
    isolation_time: Number = ABSENT
    feed_rate: Number = 0.0
    diameter: Number = ABSENT
    liquid_head: Number = 0.0
    discharge_coefficient: Number = ABSENT
    leak_model: str = "flashing"
    release_time: Number = ABSENT
    design_temperature: Number = DEFAULT_TEMPERATURE
    bund_area: Number = np.inf
    surface: str = "concrete"
    overtopping: Number = 0.0
    wall_height: Number = ABSENT
    wall_distance: Number = ABSENT
    evaporation_factor: Number = 1.0
    ground_temperature: Number = ABSENT
    boil_off_wind: Number = 2.0
    vapour_pressure: Number = ABSENT
    vapour_pressure_temperature: Number = ABSENT
    critical_temperature: Number = ABSENT
    critical_pressure: Number = ABSENT
    heat_capacity_ratio: Number = ABSENT
    flash_point: Number = -np.inf

    @classmethod
    def needs(cls, needs: Needs[Any]) -> None:
        if "equipment" in needs.given:  # its own needs have been met already
            needs.keep(*OF_A_RELEASE)
        else:
            super().needs(needs)

    @lazy
    def saturation(self) -> Array:
        """The vapour pressure: as given, or the substance's, or by Clausius and Clapeyron's law."""
        if "vapour_pressure" in self.given:
            return np.asarray(self.vapour_pressure * self._rise_of_vapour_pressure)
        if self.substance:
            known = SUBSTANCES[self.substance]
            return known.vapour_pressure(self.temperature) if known.antoine else np.array(np.inf)
        boiling = self.boiling_point + ZERO_CELSIUS
        heat = (
            self.heat_of_vaporisation * self.molar_mass
            if "heat_of_vaporisation" in self.given
            else _TROUTON * boiling
        )
        return np.asarray(
            ATMOSPHERE * np.exp(heat / GAS_CONSTANT * (1 / boiling - 1 / (self.temperature + ZERO_CELSIUS)))
        )

    @property
    def _rise_of_vapour_pressure(self) -> Number:
        """A factor, from the temperature it is given for: by the substance's curve, or Trouton's rule."""
        if "vapour_pressure_temperature" not in self.given:
            return 1.0
        reference = self.vapour_pressure_temperature
        if self.substance and (known := SUBSTANCES[self.substance]).antoine:
            return known.vapour_pressure(self.temperature) / known.vapour_pressure(reference)
        slope = _TROUTON / GAS_CONSTANT - np.log(self.vapour_pressure / ATMOSPHERE)
        return np.asarray(np.exp(slope * (self.temperature - reference) / (self.temperature + ZERO_CELSIUS)))

    @property
    def family(self) -> str | None:
        """The substance whose rules of Order 533 hold for a jet and a fireball."""
        return self.resembles or self.substance

    @property
    def inside(self) -> Array:
        """The pressure."""
        if "operating_pressure" in self.given:
            return np.asarray(self.operating_pressure)
        return np.asarray(
            ATMOSPHERE if self.equipment in OPEN_KINDS else np.maximum(self.saturation, ATMOSPHERE)
        )

    @property
    def is_open(self) -> bool:
        """Whether only its own weight drives the liquid out."""
        return self.equipment in OPEN_KINDS or (
            self.state == "liquid" and "operating_pressure" not in self.given
        )

    @property
    def leaks_gas(self) -> bool:
        return self.state == "gas" or self.in_vapour

    def density(self) -> Number:
        if self.state == "gas":
            ideal = discharge.gas_density(self.inside, self.temperature, self.molar_mass)
            return ideal / self._real_gas.compressibility()
        return super().density()

    @lazy
    def _real_gas(self) -> RealGas:
        critical_point = self.critical_temperature, self.critical_pressure
        if np.isnan(self.critical_temperature + self.critical_pressure).any():
            critical_point = pseudo_critical_point(self.molar_mass)
        return RealGas(self.substance or "", self.temperature, self.inside, *critical_point, self.molar_mass)

    @property
    def vapour_temperature(self) -> Number:
        """For the density of a cloud in still air. The vapour of equipment is as warm as the air at least."""
        return np.maximum(self.temperature, self.design_temperature) if self.equipment else self.temperature

    def inventory(self) -> Array:
        if "mass" in self.given or not self.equipment:
            return super().inventory()
        if "volume" not in self.given:
            volume = discharge.circle_area(self.bore) * self.length if "length" in self.given else 0.0
            return np.asarray(np.maximum(volume * self.density(), TRACE))
        return np.asarray(
            self.volume * (self.fill_ratio if "fill_ratio" in self.given else 1.0) * self.density()
        )

    @property
    def coefficient(self) -> Number:
        if "discharge_coefficient" in self.given:
            return self.discharge_coefficient
        flashes = self.state == "liquefied" and not self.is_open and self.leak_model == "flashing"
        return 0.8 if flashes or self.leaks_gas else 0.62

    @property
    def head(self) -> Number:
        if "liquid_head" in self.given or self.equipment not in OPEN_KINDS:
            return self.liquid_head
        return np.asarray(self.inventory() / self.density() / discharge.circle_area(self.diameter))

    @lazy
    def leak_rate(self) -> Array:
        area, pressure = self.coefficient * discharge.circle_area(self.hole), self.inside
        if self.state == "gas":
            by_the_order = discharge.gas_rate(area, pressure, self.density(), self.heat_capacity_ratio)
            rate = np.maximum(by_the_order, area * self._real_gas.mass_flux())
        elif self.state == "liquid" or self.is_open or (self.leak_model == "liquid" and not self.in_vapour):
            rate = discharge.liquid_rate(area, self.density(), pressure - ATMOSPHERE, self.head)
        else:
            rate = self._saturated_rate(area, pressure)
        return np.asarray(np.maximum(rate, TRACE))

    def _saturated_rate(self, area: Number, pressure: Array) -> Array:
        """A pump's liquid is subcooled, and leaves at least as fast as its excess pressure drives it."""
        critical, saturated = (
            (self.critical_pressure, self.critical_temperature),
            np.minimum(pressure, self.saturation),
        )
        vapour = discharge.saturated_vapour_rate(area, saturated, *critical, self.molar_mass)
        if self.in_vapour:
            return vapour
        reduced, density = np.minimum(saturated / self.critical_pressure, 1), self.density()
        light = discharge.gas_density(
            saturated, self.temperature, self.molar_mass
        ) / discharge.saturated_compressibility(reduced)
        warmth = (self.temperature + ZERO_CELSIUS) / (self.critical_temperature + ZERO_CELSIUS)
        area = area if "discharge_coefficient" in self.given else area * 0.62 / 0.8
        driven = discharge.liquid_rate(area, density, pressure - np.maximum(saturated, ATMOSPHERE), self.head)
        return np.asarray(
            np.maximum(discharge.flashing_rate(vapour, reduced, warmth, density / light), driven)
        )

    @property
    def _draining(self) -> discharge.Draining:
        return discharge.Draining(
            self.hole, self.coefficient, self.density(), self.head, discharge.circle_area(self.diameter)
        )

    @property
    def outflow(self) -> Array:
        """In kg/s. A severed pipe leaks from both ends."""
        return self.leak_rate * (2 if self.severed else 1)

    @property
    def longest_leak(self) -> Number:
        """In s. A liquid spills until none is left. A gas, even if liquefied, drifts away as it leaks."""
        if "release_time" in self.given:
            return self.release_time
        if self.equipment in OPEN_KINDS:
            return np.inf
        return np.where(self.leaks_gas | np.less(self.boiling_point, DEFAULT_TEMPERATURE), spill.HOUR, np.inf)

    @lazy
    def released(self) -> Array:
        """The mass that leaves the equipment, in kg."""
        fed = self.feed_rate * self.isolation_time if "feed_rate" in self.given else 0.0
        if "hole" not in self.given:
            return np.asarray(self.inventory() + fed)
        if self.equipment in FED_KINDS:
            fed = (
                np.minimum(self.outflow, self.feed_rate if "feed_rate" in self.given else np.inf)
                * self.isolation_time
            )
        drains = self.equipment in OPEN_KINDS and "feed_rate" not in self.given
        most = self._draining.lost(self.longest_leak) if drains else self.outflow * self.longest_leak
        return np.asarray(np.maximum(np.minimum(self.inventory() + fed, most), TRACE))

    @lazy
    def airborne_share(self) -> Array:
        """Of what is released: at once, as gas, flashed vapour or spray."""
        if not self.equipment:
            return np.asarray(MASS_RULES["mchs-533"](self.flashed()))
        if self.leaks_gas or self.state == "liquid":
            return np.array(float(self.leaks_gas))
        return np.asarray(MASS_RULES["mchs-533"](self.flashed_share))

    @property
    def flashed_share(self) -> Array:
        """Of a liquid that leaves at its temperature as stored."""
        return flashed_fraction(
            self.temperature, self.boiling_point, self.specific_heat, self.heat_of_vaporisation
        )

    @property
    def spilt_share(self) -> Array:
        """The spray of a hot liquid that would not boil outdoors falls out, though its cloud holds it too."""
        if self.state != "liquefied" or self.leaks_gas:
            return np.asarray(1 - self.airborne_share)
        return np.asarray(
            1 - np.where(self.boiling_point < DEFAULT_TEMPERATURE, self.airborne_share, self.flashed_share)
        )

    @lazy
    def spilt(self) -> Array:
        return np.asarray(self.released * self.spilt_share)

    @property
    def share_over_bund(self) -> Number:
        """The share of the liquid that a wave carries over the bund when the whole tank fails."""
        if "overtopping" in self.given or not self._is_walled_tank:
            return self.overtopping
        return bund_wave.overtopping(self.head, self.diameter, self.wall_height, self._way_to_wall)

    @property
    def _is_walled_tank(self) -> bool:
        return self.equipment in OPEN_KINDS and "wall_height" in self.given

    @property
    def _way_to_wall(self) -> Number:
        """In m from the tank's shell; by default as if it stood in the middle of a square bund."""
        if "wall_distance" in self.given:
            return self.wall_distance
        return np.asarray(np.maximum(np.sqrt(self.bund_area) - self.diameter, 0) / 2)

    def spread_of(self, spilt: Array) -> Array:
        """The area that it covers: within its bund, and what passes the wall."""
        beyond: Number = 0.0 if "hole" in self.given else self.share_over_bund * spilt
        if "hole" in self.given and self._is_walled_tank:  # the worst hole is level with the top of the wall
            tank = self._draining
            above = discharge.Draining(
                tank.hole,
                tank.coefficient,
                tank.density,
                np.maximum(tank.head - self.wall_height, TRACE),
                tank.section,
            )
            time = above.time_over_wall(self.wall_height, self.wall_height, self._way_to_wall)
            beyond = np.minimum(above.lost(np.minimum(time, self.longest_leak)), spilt)
        if "wall_height" in self.given:  # what the bund cannot hold flows over
            beyond = np.maximum(beyond, spilt - self.bund_area * self.wall_height * self.density())
        per_kilogram = spill.SPREADING[self.surface] / self.density()
        return np.asarray(
            np.maximum(
                np.minimum((spilt - beyond) * per_kilogram, self.bund_area) + beyond * per_kilogram, TRACE
            )
        )

    @lazy
    def pool_area(self) -> Array:
        return np.array(TRACE) if self.leaks_gas else self.spread_of(self.spilt)

    def _vapour_by(self, time: float) -> Array:
        """By boiling off or by evaporating, whichever gives more."""
        if self.leaks_gas:
            return np.zeros(())
        rate = spill.evaporation_rate(
            self.molar_mass, np.minimum(self.saturation, ATMOSPHERE), self.evaporation_factor
        )
        found = np.minimum(spill.evaporated(self.spilt, self.pool_area, rate), rate * self.pool_area * time)
        if self.state == "liquid" and not np.any(self.boiling_point < _REFRIGERATED):
            return np.asarray(found)
        ground = (
            self.ground_temperature
            if "ground_temperature" in self.given
            else np.maximum(self.temperature, self.design_temperature)
        )
        boiling = spill.BoilOff(
            self.pool_area, ground - self.boiling_point, self.heat_of_vaporisation, self.boil_off_wind
        )
        return np.asarray(np.maximum(found, np.minimum(boiling.mass(time), self.spilt)))

    @lazy
    def evaporated(self) -> Array:
        return self._vapour_by(spill.HOUR)

    @property
    def first_evaporation(self) -> Array:
        """In kg/s."""
        return self._vapour_by(_FIRST_MINUTE) / _FIRST_MINUTE

    def cloud_mass(self) -> Array:
        return np.asarray(
            np.clip(self.released * self.airborne_share + self.evaporated, TRACE, self.released)
        )

    @property
    def has_vapour_of_a_spill(self) -> bool:
        return bool(self.equipment) or bool(self.given & set(SPILL))

    def vapour_mass(self) -> Array:
        """Of a cloud that burns or explodes."""
        return self.cloud_mass() if self.has_vapour_of_a_spill else Vessel.burning_mass(self)

    def jet_length(self, rate: Number, of_gas: bool) -> Array:
        if self.family == "hydrogen":
            return jet.hydrogen_length(rate, self.hole)
        liquefies = self.in_vapour or self.family in ("lng", "lpg") or self.pool_fuel == "lpg"
        return jet.flame_length(rate, "liquid" if not of_gas else "vapour" if liquefies else "gas")

    @property
    def pool_fuel(self) -> str:
        return SUBSTANCES[self.substance].pool if self.substance else ""

    @property
    def size(self) -> Array:
        """Its row in the table of ignition."""
        return (
            np.array(len(ignition.SIZES) - 1)
            if self.severed or "hole" not in self.given
            else ignition.size_of(self.leak_rate)
        )

    @property
    def ignites_as_liquid(self) -> Array:
        """A liquid that is hotter than its flash point is taken to ignite as petrol does."""
        return np.asarray(
            (self.state == "liquid")
            & (self.flash_point >= np.maximum(ignition.LEAST_FLASH_POINT, self.temperature))
        )

    def leak_steps(self) -> Iterator[Step]:
        """Up to the rate; none for a failure of the whole."""
        if "hole" not in self.given:
            return
        yield Step("hole", Message("diameter of the hole"), "m", "d").at(self.hole)
        yield from self.input_steps("temperature")
        yield Step("operating_pressure", Message("pressure inside"), "kPa", "p").at(self.inside)
        yield Step("density", Message("density inside"), "kg/m3", "rho").at(self.density())
        if not self.leaks_gas:
            yield Step("liquid_head", Message("liquid above the hole"), "m", "h").at(self.head)
        yield Step("discharge_coefficient", Message("discharge coefficient"), "", "mu").at(self.coefficient)
        flashing = (
            self.state == "liquefied"
            and not self.is_open
            and (self.leak_model == "flashing" or self.in_vapour)
        )
        law = (
            "gas"
            if self.state == "gas"
            else "liquid"
            if not flashing
            else "vapour"
            if self.in_vapour
            else "flashing"
        )
        yield RATE.at(self.leak_rate, formulas.DISCHARGE[law])

    def release_steps(self) -> Iterator[Step]:
        yield from (INVENTORY.at(self.inventory()), *self.leak_steps())
        if self.equipment in FED_KINDS or "feed_rate" in self.given:
            yield Step("isolation_time", Message("time to isolation"), "s").at(self.isolation_time)
        if self._is_walled_tank and "hole" not in self.given:
            yield Step("overtopping", Message("share that passes the bund"), "").at(self.share_over_bund)
        yield Step("released", Message("mass released"), "kg").at(self.released)
        if self.state in ("liquefied", ""):
            yield Step(
                "airborne_share",
                Message("share that is airborne at once"),
                "",
                formulas.MASS_RULES["mchs-533"],
            ).at(self.airborne_share)

    def vapour_steps(self) -> Iterator[Step]:
        if not self.has_vapour_of_a_spill:
            yield from self.mass_steps()
            return
        yield from self.release_steps()
        if self.spilt > 0:
            yield POOL_AREA.at(self.pool_area, formulas.SPREAD)
            yield Step("evaporated", Message("mass evaporated"), "kg", formulas.EVAPORATION).at(
                self.evaporated
            )
        yield Step("mass", Message("mass of the cloud"), "kg", "m").at(self.cloud_mass())


RATE = Step("rate", Message("rate of discharge"), "kg/s", "G")
POOL_AREA = Step("area", Message("area of the pool"), "m2", "S")
_OF_A_BURST = {
    "given",
    "coefficient_set",
    "changes",
    "tables",
    "winds",
    "error_factor",
    "mass_fraction",
    "pressure",
    "burst_temperature",
}
OF_A_RELEASE = tuple(key for key in (*Release.__dataclass_fields__, *TABLED) if key not in _OF_A_BURST)
