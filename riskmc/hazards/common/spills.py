"""Which values a spill and its vapour use, assume or lack."""

from collections.abc import Iterator
from typing import Any

from riskmc.hazards.common.needs import Needs
from riskmc.hazards.common.release import SPILL, Release
from riskmc.hazards.common.vessel import density_needs, temperature_needs
from riskmc.messages import Message

STRONG_WIND = 7.0  # m/s, all year: the cautious value where no wind is given


def spill_needs(needs: Needs[Any]) -> None:
    taken = Message("no surface is given; a spill spreads as on concrete, 150 m2 for each m3")
    needs.assume("surface", "concrete", taken)
    needs.keep("bund_area", "evaporation_factor", "ground_temperature", "boil_off_wind")
    needs.keep("vapour_pressure", "vapour_pressure_temperature")
    temperature_needs(needs)
    density_needs(needs, Message("a spill needs it, or a substance whose density riskmc models lists"))


def vapour_needs(needs: Needs[Any]) -> None:
    """By Order 533 a cloud is what flashes, and the vapour of the pool that the rest makes."""
    if "equipment" in needs.given or needs.missing or needs.options("mass_fraction") != ("mchs-533",):
        return
    if needs.given.keys() & SPILL:
        needs.require("molar_mass", Message("the vapour of a spill needs it, or a substance that has it"))
        spill_needs(needs)
    elif any((each.airborne_share < 1) for each in _coldest(needs)):
        lacking = Message(
            'the cloud lacks the vapour of its pool, which mass_fraction = "mchs-533" should add'
        )
        reason = Message("{}; give surface, and bund_area if it has one", lacking)
        needs.leave_open("surface", None, reason, "concrete")


def _coldest(needs: Needs[Any]) -> Iterator[Release]:
    low = dict.fromkeys(("temperature", "burst_temperature", "pressure"), 1e-3)
    for name in needs.options("substance") or [""]:
        yield Release.of(needs.at(low, **({"substance": name} if name else {})))
