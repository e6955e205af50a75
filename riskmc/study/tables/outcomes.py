"""A row's outcome as a consultant's sheet has it: a hazard within a phrase, and the mass that burns."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from riskmc.hazards import HAZARD_KEYS, HAZARDS
from riskmc.hazards.common.keys import SOURCE_KEYS
from riskmc.messages import InputError, Message
from riskmc.study.tables.layouts import BURNING_MASS, LATER_KEYS
from riskmc.study.tables.vocabulary import ALTERNATIVES, HARMFUL, HARMLESS, NEGATIONS, folded

NO_HARM = "none"
_STEM = 4  # letters
_JOINED = re.compile(r"\+|[^\W\d]{2} ?/ ?[^\W\d]{2}")  # but not the "/" of a unit
_MASS = SOURCE_KEYS["mass"].field


def hazard_within(phrase: str, names: Mapping[str, str]) -> str:
    """The one hazard that it names, or `NO_HARM`; or else the phrase itself. Faults are ValueErrors."""
    text = " ".join(folded(phrase).replace("–", " ").split())

    found = sorted({name for word, name in names.items() if _whole(word).search(text)})
    if not found and not _whole(HARMLESS).search(text):
        return phrase
    # What is left may speak of another hazard, in a form that no spelling has.
    rest = _whole("|".join([*names, HARMLESS])).sub(" ", text)
    stems = {folded(word)[:_STEM] for word, name in names.items() if name not in found}
    stems -= {folded(word)[:_STEM] for word, name in names.items() if name in found}
    stems |= set() if found else set(folded(HARMFUL).split("|"))
    is_plain = not any(word.startswith(tuple(stems)) for word in re.findall(r"\w+", rest))
    is_plain &= not _whole(ALTERNATIVES).search(rest) and not _JOINED.search(text)
    if len(found) > 1 or (found and _whole(NEGATIONS).search(text)) or not is_plain:
        example = f'"{phrase}"', f'"{found[0] if found else NO_HARM}"'
        cure = Message("say which, as in codes = {{ hazard = {{ {} = {} }} }}", *example)
        raise InputError('"{}" may mean more than one outcome; {}', phrase, cure)
    return found[0] if found else NO_HARM


def _whole(words: str) -> re.Pattern[str]:
    longest_first = sorted(map(folded, words.split("|")), key=len, reverse=True)
    return re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, longest_first))})(?!\w)")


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
