"""A row's outcome as a consultant's sheet has it: a hazard within a phrase, and the mass that burns."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from riskmc.hazards import HAZARD_KEYS, HAZARDS
from riskmc.hazards.common.keys import SOURCE_KEYS
from riskmc.messages import InputError, Message
from riskmc.study.tables.layouts import BURNING_MASS, LATER_KEYS
from riskmc.study.tables.vocabulary import HARMLESS, NEGATIONS, folded

NO_HARM = "none"
_MASS = SOURCE_KEYS["mass"].field


def hazard_within(phrase: str, names: Mapping[str, str]) -> str:
    """The one hazard that it names, or `NO_HARM`; or else the phrase itself. Faults are ValueErrors."""
    text = " ".join(folded(phrase).replace("–", " ").split())

    def has(words: str) -> bool:
        return any(re.search(rf"(?<!\w){re.escape(folded(word))}(?!\w)", text) for word in words.split("|"))

    found = sorted({name for word, name in names.items() if has(word)})
    if len(found) > 1 or (found and has(NEGATIONS)):
        cure = Message(
            "say which, as in codes = {{ hazard = {{ {} = {} }} }}", f'"{phrase}"', f'"{found[0]}"'
        )
        raise InputError('"{}" may mean {:or}; {}', phrase, [*found, NO_HARM], cure)
    return found[0] if found else NO_HARM if has(HARMLESS) else phrase


def keys_of_other_hazards(scenario: Mapping[str, Any]) -> set[str]:
    """A column such as a pool's area is often filled in for every outcome."""
    hazard = HAZARDS.get(str(scenario.get("hazard")))
    return (scenario.keys() & HAZARD_KEYS.keys()) - hazard.settings().keys() if hazard else set()


def passed_over(scenario: dict[str, Any]) -> set[str]:
    """Takes out, and gives, the cells that the row's hazard has no use for."""
    keys = keys_of_other_hazards(scenario) & LATER_KEYS
    for key in keys:
        del scenario[key]
    return keys


def settle_burning_mass(scenario: dict[str, Any], source: Mapping[str, Any]) -> Mapping[str, float]:
    """It becomes a share, since a vessel's wave needs the whole mass. Gives what it is taken to hold."""
    burning, hazard = scenario.pop(BURNING_MASS, None), HAZARDS.get(str(scenario.get("hazard")))
    if burning is None or not hazard or hazard.with_burning_mass is None:
        return {}
    share = None
    with suppress(ValueError):  # a law, or no inventory
        share = _MASS.read(burning) / _MASS.read(scenario.get("mass", source.get("mass")))  # type: ignore[operator]
    if share is None or share > 1:
        scenario.pop("volume", None), scenario.pop("fill_ratio", None)
    scenario |= {"mass_fraction": share} if share and share <= 1 else {"mass": burning, "mass_fraction": 1.0}
    scenario |= hazard.with_burning_mass
    return hazard.with_burning_mass
