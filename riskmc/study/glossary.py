"""A reader's words for every key and name that a study can hold."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from riskmc.hazards import HAZARD_KEYS, HAZARDS, titles
from riskmc.hazards.common.equipment_keys import EQUIPMENT_KEYS, KINDS
from riskmc.hazards.common.keys import SOURCE_KEYS
from riskmc.messages import Message, Text
from riskmc.messages.language import Language, spoken
from riskmc.physics.substances import SUBSTANCES
from riskmc.quantities.fields import Quantity
from riskmc.study.tables.vocabulary import RECEPTOR_HEADINGS, SOURCE_HEADINGS

CRITERIA = {
    "ru-123-fz": Message("123-FZ"),
    "ru-123-fz-relaxed": Message("123-FZ with extra measures"),
    "uk-hse": Message("UK HSE"),
    "nl-bevi": Message("Dutch Bevi"),
}
_OF_A_STUDY = {
    '[doubt] preset = "typical"': Message("typical doubt: yes"),
    "doubt": Message("typical doubt"),
    "own": Message("own limits"),
    "sampling": Message("sampling"),
    "samples": Message("samples"),
    "aleatory_samples": Message("aleatory samples"),
    "max_samples": Message("most samples"),
    "precision": Message("precision"),
    "sensitivity": Message("sensitivity"),
    "output": Message("output"),
    "criteria": Message("limits"),
    "map": Message("map"),
    "cell": Message("map cell"),
    "inputs": Message("shared inputs"),
    "coefficient_sets": Message("own methods"),
    "substances": Message("own substances"),
    "base": Message("basis"),
    "weather": Message("weather"),
    "classes": Message("class"),
    "speed": Message("speed"),
    "share": Message("share of the year"),
    "stability": Message("stability"),
    "rose": Message("wind rose"),
    "ground": Message("ground"),
    "site": Message("site"),
    "plan": Message("plan"),
    "crs": Message("coordinate system"),
    "periods": Message("periods"),
    "day": Message("by day"),
    "night": Message("at night"),
    "receptor": Message("place"),
    "person": Message("person"),
    "use": Message("reference"),
}


@dataclass(frozen=True)
class Title:
    """`russian` is for a word that the headings or the substances already have."""

    text: Text
    russian: str = ""

    @property
    def words(self) -> str:
        if self.russian and spoken() is Language.RUSSIAN:
            return self.russian
        return Message(self.text).words


@cache
def glossary() -> dict[str, Title]:
    keys = {**HAZARD_KEYS, **SOURCE_KEYS, **EQUIPMENT_KEYS}
    headings = {name: key.headings for name, key in keys.items()} | RECEPTOR_HEADINGS | SOURCE_HEADINGS
    found = {name: _titled(name, words.split("|")) for name, words in headings.items() if len(name) > 1}
    for aliases in (KINDS.aliases, *(getattr(key.field, "aliases", {}) for key in keys.values())):
        found = dict(_by_aliases(aliases)) | found
    found |= {
        name: Title(name.upper() if name in ("lng", "lpg", "ngl") else name, each.russian)
        for name, each in SUBSTANCES.items()
    }
    hazards = {name: each.title for name, each in HAZARDS.items()}
    named = hazards | titles.SETS | titles.OPTIONS | titles.EVENTS | titles.KEYS | CRITERIA | _OF_A_STUDY
    return found | {name: Title(title) for name, title in named.items()}


def unit_of(key: str) -> str:
    """The symbol of the unit of a source's, a hazard's or the site's key; empty if it has none."""
    known = {**HAZARD_KEYS, **SOURCE_KEYS, **EQUIPMENT_KEYS}.get(key.removeprefix("design_"))
    return known.field.unit.symbol if known and isinstance(known.field, Quantity) else ""


def _titled(name: str, spellings: list[str]) -> Title:
    return Title(re.sub("[_-]", " ", name), next((each for each in spellings if not each.isascii()), ""))


def _by_aliases(aliases: Mapping[str, str]) -> Iterator[tuple[str, Title]]:
    for name in dict.fromkeys(aliases.values()):
        yield name, _titled(name, [word for word, meant in aliases.items() if meant == name])
