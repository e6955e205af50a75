"""The density and the discharge of a gas that is too dense to be ideal, from CoolProp.

Any other gas is taken to correspond to methane or ethane: alike at like shares of their critical points.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from riskmc.physics.numerics import ATMOSPHERE, GAS_CONSTANT, ZERO_CELSIUS, Array, Number
from riskmc.physics.releases.on_demand import between_nodes

COOLPROP_NAMES = {
    **{name: name.capitalize() for name in ("propane", "propylene", "methane", "ethane", "ethylene")},
    **{name: name.capitalize() for name in ("hydrogen", "benzene", "toluene", "acetone", "ethanol")},
    **{name: name.capitalize() for name in ("methanol", "ammonia", "chlorine", "isopentane")},
    **{f"n-{name}": f"n-{name.capitalize()}" for name in ("butane", "pentane", "hexane", "heptane")},
    "isobutane": "IsoButane",
    "1-butene": "1-Butene",
    "isobutene": "IsoButene",
    "dimethyl ether": "DimethylEther",
    "hydrogen sulphide": "HydrogenSulfide",
}
_LIKE_METHANE = -25.0  # °C: the critical temperature up to which methane is the better match
_NEARLY_IDEAL = 0.02  # up to this error of its density a gas counts as ideal, and CoolProp is not loaded
_TEMPERATURE_STEP, _PRESSURE_STEP = 0.004, 0.02  # between the nodes, in the logarithms
_THROAT_PRESSURES = np.linspace(0.98, 0.2, 100)  # as shares of the pressure inside


@dataclass(frozen=True)
class RealGas:
    """Temperatures are in °C and pressures in kPa. Without a critical point, given as NaN, it is ideal."""

    name: str
    temperature: Number
    pressure: Number
    critical_temperature: Number
    critical_pressure: Number
    molar_mass: Number

    def compressibility(self) -> Array:
        """Z: the density of the ideal gas over the true density."""
        return self._where_dense(_compressibility, 1.0)

    def mass_flux(self) -> Array:
        """In kg/(m²·s), through a hole with no loss; 0 where the formulas of an ideal gas hold."""
        ideal_scale = np.sqrt(self.molar_mass / (1000 * GAS_CONSTANT * (self.temperature + ZERO_CELSIUS)))
        return np.asarray(self._where_dense(_flux_factor, 0.0) * 1000 * self.pressure * ideal_scale)

    def _where_dense(self, at_node: Callable[[str, int, int], float], if_ideal: float) -> Array:
        temperature, pressure = np.broadcast_arrays(
            (self.temperature + ZERO_CELSIUS) / (self.critical_temperature + ZERO_CELSIUS),
            self.pressure / self.critical_pressure,
        )
        # Pitzer's second virial coefficient, with a margin for the higher ones.
        error = (np.abs(0.083 - 0.422 / temperature**1.6) + 0.05) * pressure / temperature
        values = np.full(temperature.shape, if_ideal)
        is_dense = (error > _NEARLY_IDEAL) & (self.pressure > 2 * ATMOSPHERE)
        is_light = np.less(self.critical_temperature, _LIKE_METHANE)
        for match, where in (("Methane", is_dense & is_light), ("Ethane", is_dense & ~is_light)):
            if where.any():
                values[where] = between_nodes(
                    partial(at_node, COOLPROP_NAMES.get(self.name, match)),
                    np.log(temperature[where]) / _TEMPERATURE_STEP,
                    np.log(pressure[where]) / _PRESSURE_STEP,
                )
        return values


def pseudo_critical_point(molar_mass: Number) -> tuple[Array, Array]:
    """In °C and kPa, of a mixture of hydrocarbon gases, by Sutton; NaN for a gas lighter than methane."""
    gravity = np.where(molar_mass < 16, np.nan, np.minimum(molar_mass / 28.96, 1.68))
    rankine, psi = 169.2 + 349.5 * gravity - 74 * gravity**2, 756.8 - 131 * gravity - 3.6 * gravity**2
    return rankine / 1.8 - ZERO_CELSIUS, 6.894757 * psi


def _gas_at(fluid: str, temperature_node: int, pressure_node: int) -> Any:
    """CoolProp's state. A node on the liquid's side of the saturation line takes the saturated vapour."""
    from CoolProp import CoolProp  # it takes seconds to load

    state = CoolProp.AbstractState("HEOS", fluid)
    temperature = max(state.T_critical() * np.exp(temperature_node * _TEMPERATURE_STEP), state.Tmin() + 1)
    pressure = min(state.p_critical() * np.exp(pressure_node * _PRESSURE_STEP), state.pmax())
    if temperature_node < 0:
        state.update(CoolProp.QT_INPUTS, 1, temperature)
        if pressure > 0.999 * state.p():
            return state
    state.update(CoolProp.PT_INPUTS, pressure, temperature + 0.01)  # off the critical point itself
    return state


@cache
def _compressibility(fluid: str, temperature_node: int, pressure_node: int) -> float:
    return float(_gas_at(fluid, temperature_node, pressure_node).compressibility_factor())


@cache
def _flux_factor(fluid: str, temperature_node: int, pressure_node: int) -> float:
    """The greatest flux of an isentropic expansion in equilibrium, over p sqrt(M / (R T))."""
    from CoolProp import CoolProp

    state = _gas_at(fluid, temperature_node, pressure_node)
    pressure, entropy, enthalpy = state.p(), state.smass(), state.hmass()
    scale = pressure * np.sqrt(state.molar_mass() / (GAS_CONSTANT * state.T()))
    greatest = 0.0
    for share in _THROAT_PRESSURES:
        try:
            state.update(CoolProp.PSmass_INPUTS, share * pressure, entropy)
        except ValueError:  # CoolProp's search fails at a few states beside the critical point
            continue
        if (flux := state.rhomass() * np.sqrt(2 * max(enthalpy - state.hmass(), 0))) < greatest:
            break
        greatest = flux
    return float(greatest / scale)
