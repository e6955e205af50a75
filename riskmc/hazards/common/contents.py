"""What a piece of equipment holds: its state, pressure, density and mass."""

from dataclasses import dataclass

import numpy as np

from riskmc.hazards.common.accident import ABSENT
from riskmc.hazards.common.vessel import Vessel
from riskmc.physics.flash_fire import DEFAULT_TEMPERATURE
from riskmc.physics.inventory import flashed_fraction
from riskmc.physics.numerics import ATMOSPHERE, GAS_CONSTANT, ZERO_CELSIUS, Array, Number, lazy
from riskmc.physics.releases import discharge, ignition
from riskmc.physics.releases.real_gas import RealGas, pseudo_critical_point
from riskmc.physics.substances import SUBSTANCES

OPEN_KINDS = ("tank", "refrigerated-tank")
TRACE = 1e-9  # kg or m², in place of none, which the formulas could not take
_TROUTON = 88.0  # kJ/(kmol·K): a liquid's heat of vaporisation over its boiling point


@dataclass(frozen=True, kw_only=True)
class Contents(Vessel):
    """Without `equipment` it is a plain vessel. Its `state` is gas, liquefied or liquid."""

    equipment: str = ""
    state: str = ""
    resembles: str = ""  # hydrogen, lng or lpg, for another substance with such properties
    operating_pressure: Number = ABSENT
    bore: Number = ABSENT
    length: Number = ABSENT
    design_temperature: Number = DEFAULT_TEMPERATURE
    vapour_pressure: Number = ABSENT
    vapour_pressure_temperature: Number = ABSENT
    critical_temperature: Number = ABSENT
    critical_pressure: Number = ABSENT
    heat_capacity_ratio: Number = ABSENT
    flash_point: Number = -np.inf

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
    def flashed_share(self) -> Array:
        """Of a liquid that leaves at its temperature as stored."""
        return flashed_fraction(
            self.temperature, self.boiling_point, self.specific_heat, self.heat_of_vaporisation
        )

    @property
    def pool_fuel(self) -> str:
        return SUBSTANCES[self.substance].pool if self.substance else ""

    @property
    def ignites_as_liquid(self) -> Array:
        """A liquid that is hotter than its flash point is taken to ignite as petrol does."""
        return np.asarray(
            (self.state == "liquid")
            & (self.flash_point >= np.maximum(ignition.LEAST_FLASH_POINT, self.temperature))
        )
