"""The arguments of the public functions, when they come with units: as text, or from pint."""

from typing import Any

from riskmc.messages import InputError, Message, at, reason
from riskmc.quantities import units
from riskmc.quantities.from_pint import is_quantity, spelt

_UNITS = {
    name: unit
    for unit, names in (
        (units.MASS, "mass"),
        (units.LENGTH, "distance distances"),
        (units.VOLUME, "volume"),
        (units.DENSITY, "liquid_density"),
        (units.RATIO, "fill_ratio mass_fraction humidity velocity_error"),
        (units.PERCENT, "lfl"),
        (units.MOLAR_MASS, "molar_mass"),
        (units.TEMPERATURE, "temperature air_temperature burst_temperature boiling_point flame_temperature"),
        (units.PRESSURE, "pressure"),
        (units.FLUX, "flux emissive_power"),
        (units.TIME, "exposure"),
        (units.HEAT, "heat_of_combustion heat_of_vaporisation"),
        (units.SPECIFIC_HEAT, "specific_heat"),
        (units.SPEED, "velocities"),
        (units.DIFFUSIVITY, "diffusivity"),
        (units.RATE, "rate_constant"),
        (units.MOLAR_ENERGY, "activation_energy"),
        (units.Unit("kJ/m2", Message("dose of heat"), ("kJ/m2",), "J/m2, кДж/м2"), "dose"),
    )
    for name in names.split()
}


def in_own_unit(name: str, value: Any) -> Any:
    """Plain numbers pass as they are. Faults are ValueErrors."""
    unit = _UNITS.get(name, units.NUMBER)
    if is_quantity(inner := getattr(value, "data", None)):  # within a DataArray
        value = inner
    try:
        if is_quantity(value):
            if value.check("1/[time]") and unit is units.RATE:
                return value.m_as("1/s")
            if name == "dose" and value.is_compatible_with("kJ/m**2"):
                return value.m_as("kJ/m**2")
            value = spelt(value)
        if isinstance(value, str):
            return units.parse_quantity(value, unit)
    except ValueError as error:
        raise InputError(at(name, reason(error))) from None
    if getattr(getattr(value, "dtype", None), "kind", "") in ("U", "O"):
        return in_own_unit(name, value.tolist())
    return [in_own_unit(name, each) for each in value] if isinstance(value, list | tuple) else value
