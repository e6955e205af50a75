"""Order 533 has rules of their own for hydrogen, LNG and LPG. They follow the properties, not the name."""

from typing import Any

from riskmc.hazards.common.needs import Needs
from riskmc.hazards.common.release import Release
from riskmc.messages import Message

_HEAVIEST_HYDROGEN, _HEAVIEST_LNG, _LPG = 4.0, 22.0, (40.0, 62.0)  # kg/kmol
_WARMEST_LNG = -80.0  # °C, about methane's critical temperature
_LEAST_HYDROCARBON_HEAT = 44_000.0  # kJ/kg
_CLASS_OF_LNG = 3.0  # in table П3.1, where methane has 4


def recognise_family(needs: Needs[Any]) -> None:
    """For equipment of one substance that lacks nothing."""
    item = Release.of(needs.at({}))
    family = _family_of(item)
    if not family or len(needs.substances) > 1 or item.substance == family or item.pool_fuel == "lpg":
        return
    needs.used["resembles"] = family
    needs.notes.append(Message("by its properties its jet and its fireball are taken as those of {}", family))
    if family == "lng" and needs.substances and "explosion_class" not in needs.given:
        (substance,) = needs.substances.values()
        needs.used["explosion_class"] = min(_CLASS_OF_LNG, substance.explosion_class or _CLASS_OF_LNG)


def _family_of(item: Release) -> str:
    if item.molar_mass < _HEAVIEST_HYDROGEN:
        return "hydrogen"
    if not item.heat_of_combustion > _LEAST_HYDROCARBON_HEAT:
        return ""
    if item.molar_mass < _HEAVIEST_LNG and item.temperature < _WARMEST_LNG:
        return "lng"
    return "lpg" if _LPG[0] < item.molar_mass < _LPG[1] else ""
