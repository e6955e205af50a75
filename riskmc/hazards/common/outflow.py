"""What leaves a piece of equipment through one hole, or at its failure: how fast, and how much."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from riskmc.hazards.common.accident import ABSENT, Step
from riskmc.hazards.common.contents import OPEN_KINDS, TRACE, Contents
from riskmc.messages import Message
from riskmc.physics import formulas
from riskmc.physics.fires import jet
from riskmc.physics.flash_fire import DEFAULT_TEMPERATURE
from riskmc.physics.numerics import ATMOSPHERE, ZERO_CELSIUS, Array, Number, lazy
from riskmc.physics.releases import discharge, ignition, spill

FED_KINDS = ("pipe", "pump", "compressor", "hose")  # they lose what flows until they are isolated
RATE = Step("rate", Message("rate of discharge"), "kg/s", "G")


@dataclass(frozen=True, kw_only=True)
class Outflow(Contents):
    """Without a `hole` the whole of the equipment fails. A hole above a liquefied gas is `in_vapour`."""

    hole: Number = ABSENT
    in_vapour: bool = False
    severed: bool = False
    isolation_time: Number = ABSENT
    feed_rate: Number = 0.0
    diameter: Number = ABSENT
    liquid_head: Number = 0.0
    discharge_coefficient: Number = ABSENT
    leak_model: str = "flashing"
    release_time: Number = ABSENT

    @property
    def leaks_gas(self) -> bool:
        return self.state == "gas" or self.in_vapour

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
        """In kg/s. A severed pipe leaks from its second end too, as far as its `feed_rate` allows."""
        if self.severed and "feed_rate" in self.given:
            return np.asarray(np.clip(self.feed_rate, self.leak_rate, 2 * self.leak_rate))
        return self.leak_rate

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

    def jet_length(self, rate: Number, of_gas: bool) -> Array:
        if self.family == "hydrogen":
            return jet.hydrogen_length(rate, self.hole)
        liquefies = self.in_vapour or self.family in ("lng", "lpg") or self.pool_fuel == "lpg"
        return jet.flame_length(rate, "liquid" if not of_gas else "vapour" if liquefies else "gas")

    @property
    def size(self) -> Array:
        """Its row in the table of ignition."""
        return (
            np.array(len(ignition.SIZES) - 1)
            if self.severed or "hole" not in self.given
            else ignition.size_of(self.leak_rate)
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
