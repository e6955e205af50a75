"""Warnings for a fireball of a liquid that would not flash, or only in part."""

from typing import Any

from riskmc.hazards.common.needs import Needs
from riskmc.messages import Message
from riskmc.physics.flash_fire import DEFAULT_TEMPERATURE
from riskmc.physics.inventory import MASS_RULES, flashed_fraction
from riskmc.physics.numerics import ATMOSPHERE
from riskmc.physics.substances import Substance

_WARMEST_GAS = 25.0  # degC; what boils above this is kept as a liquid, in a tank
# With no state at the burst the liquid is hotter than is known, so only a small share is worth a word.
_SMALL_SHARE_AS_STORED = 0.15


def flashing_cautions(needs: Needs[Any]) -> None:
    if "mass_fraction" in needs.given and needs.options("mass_fraction"):
        return
    for name, substance in needs.substances.items():
        if substance.heat_of_combustion is None or not substance.antoine:
            continue
        boiling = substance.boiling_point or float(substance.saturation_temperature(ATMOSPHERE))
        burst, known = _at_burst(needs, substance)
        if boiling > max(burst, _WARMEST_GAS) and "equipment" not in needs.given:
            cure = Message('A tank of it gives a pool fire: write equipment = "tank"')
            cold = Message("{} at {:.0f} degC does not flash, so it makes no fireball", name, burst)
            needs.warnings.append(Message("{}. {}", cold, cure))
        elif "flashing" in needs.wanted and "mass_fraction" not in needs.given and substance.specific_heat:
            share = flashed_fraction(
                burst, boiling, substance.specific_heat, substance.heat_of_vaporisation or 1
            )
            if MASS_RULES["mchs-533"](share) < (1 if known else _SMALL_SHARE_AS_STORED):
                whole = Message("all of the {} is taken to burn, but Order 533 burns only what flashes", name)
                cure = Message('for that, give mass_fraction = "mchs-533"')
                needs.notes.append(
                    Message("{}: {:.0f} % at {:.0f} degC; {}", whole, 100 * float(share), burst, cure)
                )


def _at_burst(needs: Needs[Any], substance: Substance) -> tuple[float, bool]:
    """The median temperature, and whether it is really that at the burst."""
    if "burst_temperature" in needs.given:
        return needs.highest("burst_temperature", 0.5), True
    if "pressure" in needs.given:
        return float(substance.saturation_temperature(needs.highest("pressure", 0.5))), True
    return needs.highest("temperature", 0.5) if "temperature" in needs.given else DEFAULT_TEMPERATURE, False
