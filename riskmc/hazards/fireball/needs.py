"""Which values a fireball uses, assumes or lacks, for each set that it can draw."""

from typing import Any

from riskmc.hazards.common.needs import Needs
from riskmc.hazards.common.steady_fire import DOUBTFUL_PROBITS
from riskmc.hazards.common.vessel import burst_needs
from riskmc.hazards.fireball import PARTS
from riskmc.hazards.fireball.flashing import flashing_cautions
from riskmc.hazards.fireball.physical import physical_needs
from riskmc.messages import Message
from riskmc.physics.atmosphere import DEFAULT_AIR
from riskmc.physics.blast import DEFAULT_SPECIFIC_HEAT
from riskmc.physics.fireball.method import FireballSet, PhysicalSet, PowerLawSet
from riskmc.physics.fireball.sets import FIREBALL_SETS

_DRY_AIR = 0.2
_OF_ANY_SET = {"base", "attenuation", "probit_a", "probit_b", "probit_exponent", *PARTS} - {"emissive_power"}


def fireball_needs(needs: Needs[Any]) -> None:
    needs.keep("substance", "model_error", *PARTS)
    needs.keep_set()
    if needs.lacks_fuel:
        needs.missing["substance"] = Message("it does not burn, so it makes no fireball; name a fuel")
    methods = {name: FIREBALL_SETS[base] for name, base in needs.bases.items() if base in FIREBALL_SETS}
    for name, method in methods.items():
        _set_needs(needs, name, method)
    if all(isinstance(each, PhysicalSet) for each in methods.values()):
        needs.used.pop("emissive_power", None)
    _wave_needs(needs)
    if "as_it_flashes" not in needs.given and needs.options("state") != ("gas",):
        flashing_cautions(needs)


def _set_needs(needs: Needs[Any], name: str, method: FireballSet) -> None:
    own = _OF_ANY_SET | vars(method.constants if isinstance(method, PhysicalSet) else method).keys()
    for key in needs.given:
        if key.startswith(f"{name}/") and key.removeprefix(f"{name}/") not in own:
            base = needs.bases[name]
            needs.missing[key] = Message("{} has no such coefficient; remove it, or choose another set", base)
    if isinstance(method, PhysicalSet):
        physical_needs(needs, name, method)
    elif isinstance(method, PowerLawSet):
        _power_needs(needs, name, method)
    _harm_needs(needs, name, method)


def _power_needs(needs: Needs[Any], name: str, method: PowerLawSet) -> None:
    computed = () if needs.given.keys() & {"emissive_power", f"{name}/emissive_power"} else method.power_needs
    if "heat_of_combustion" in computed:
        cure = Message("{} needs it; give it, a substance, or emissive_power", name)
        needs.require("heat_of_combustion", cure)
    if "pressure" in computed:
        cure = Message("{} needs the pressure at the burst; give it, or emissive_power", name)
        needs.require("pressure", cure)
    if "specific_heat" in computed:
        taken = Message(
            "no heat_of_vaporisation or substance is given; tno takes 0, which adds about 1 % to its Ef"
        )
        needs.assume("heat_of_vaporisation", 0.0, taken)
        taken = Message(
            "no specific_heat or substance is given; tno takes {:g} kJ/(kg K)", DEFAULT_SPECIFIC_HEAT
        )
        needs.assume("specific_heat", DEFAULT_SPECIFIC_HEAT, taken)


def _harm_needs(needs: Needs[Any], name: str, method: FireballSet) -> None:
    probits = needs.options("probit") or needs.options(f"{name}/probit")
    needs.assumptions += (doubt for probit, doubt in DOUBTFUL_PROBITS.items() if probit in probits)
    air = (
        needs.options("transmissivity") or needs.options(f"{name}/transmissivity") or (method.transmissivity,)
    )
    if "gost" not in air:
        needs.used.pop(f"{name}/attenuation", None)
    if set(air) != {"gost"}:
        warmth, humidity = DEFAULT_AIR["air_temperature"], DEFAULT_AIR["humidity"]
        taken = Message("no air_temperature is given; the transmissivity takes {:g} degC", warmth)
        needs.assume("air_temperature", warmth, taken)
        taken = Message("no humidity is given; the transmissivity takes {:g} %", 100 * humidity)
        needs.assume("humidity", humidity, taken, _DRY_AIR)


def _wave_needs(needs: Needs[Any]) -> None:
    if "true" not in needs.options("blast") and ("blast" in needs.given or "blast" not in needs.wanted):
        return
    if not (needs.given.keys() & {"blast", "boiling_point"} or needs.tabled("boiling_point")):
        cure = Message("give boiling_point, or a substance that has one")
        needs.notes.append(Message("the pressure wave of the event tree is left out; {}", cure))
        return
    needs.used["blast"] = needs.given.get("blast", "true")
    needs.require("boiling_point", Message("the pressure wave needs it, or a substance that has it"))
    needs.keep("specific_heat")
    burst_needs(needs)
