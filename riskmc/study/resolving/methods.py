"""Which method a scenario uses: the hazards' tables and a user's own coefficient sets."""

from collections.abc import Collection, Iterable, Mapping
from itertools import permutations
from typing import Any

from riskmc.hazards import HAZARDS, published_sets
from riskmc.hazards.clouds import INTEGRAL, RELEASE_KEYS
from riskmc.hazards.common.declaration import Hazard
from riskmc.messages import InputError, Message, suggest
from riskmc.quantities.fields import Field, Name
from riskmc.study.model import Value
from riskmc.study.resolving.inputs import InputReader
from riskmc.study.schema.document import Document

_BASE = Name(Message("published coefficient set"), published_sets())


class Methods:
    def __init__(self, document: Document, reader: InputReader) -> None:
        self._reader = reader
        self._own_sets = {name: self._own_set(name, raw) for name, raw in document.coefficient_sets.items()}
        self._defaults = {
            hazard: reader.read_all(getattr(document, name).given(), name, self.fields(hazard))
            for name, hazard in HAZARDS.items()
        }
        # The ground's roughness is the site's, unless a hazard or a scenario gives another.
        of_site = document.weather.given() if document.weather else {}
        self._of_site = reader.read_all(of_site, "weather", {"roughness": RELEASE_KEYS["roughness"].field})
        self._hazards_met: set[Hazard] = set()
        self._drawn: dict[str, set[str]] = {}  # for each own set, the keys of the hazards that draw it
        self._idle: dict[str, Message | None] = {}  # by place; None once a scenario has used it

    @property
    def poisoning_hazard(self) -> str | None:
        """That which the study asks to follow every leak of its equipment, by naming the integral model."""
        chosen = (each for each, given in self._defaults.items() if given.get("dispersion") == INTEGRAL)
        return next((each.name for each in chosen if each.accident.poisons), None)

    def fields(self, hazard: Hazard) -> dict[str, Field]:
        own = [name for name, values in self._own_sets.items() if _may_serve(values, hazard)]
        return {name: key.field for name, key in hazard.settings(own).items()}

    def settings(self, hazard: Hazard, overrides: Mapping[str, Value]) -> dict[str, Value]:
        """The scenario's method, with the coefficients of each own set that it can draw."""
        inherited: dict[str, Value] = {**hazard.defaults, **self._defaults[hazard]}
        self._hazards_met.add(hazard)
        for own, other in permutations(hazard.alternatives, 2):
            if overrides.keys() & own:
                inherited = {key: value for key, value in inherited.items() if key not in other}
        settings = inherited | dict(overrides)
        if "dispersion" in hazard.keys and (hazard.accident.poisons or "dispersion" in settings):
            settings = self._of_site | settings
        for name in self._own_sets.keys() & self._reader.options_of(settings.get("coefficient_set", "")):
            self._drawn.setdefault(name, {"base"}).update(hazard.coefficients)
            for key, value in self._own_sets[name].items():
                known = hazard.coefficients.get(key)
                if (setting := (known and known.part_of) or key) in settings:
                    message = Message(
                        "it has no effect where [{}] or a scenario gives {}", hazard.name, setting
                    )
                    self._reader.faults.warn(f"coefficient_sets.{name}.{key}", message)
                elif key == "base" or known:
                    settings[f"{name}/{key}"] = value
        return settings

    def note_use(self, hazard: Hazard, stated: Iterable[str], used: Collection[str]) -> None:
        for key in stated:
            own_set, _, name = key.rpartition("/")
            if (known := (hazard.coefficients if own_set else hazard.keys).get(name)) and known.idle:
                place = f"coefficient_sets.{own_set}.{name}" if own_set else name
                self._idle[place] = None if key in used else self._idle.get(place, known.idle)

    def finish(self) -> None:
        warn = self._reader.faults.warn
        for hazard in (
            each for each, given in self._defaults.items() if given and each not in self._hazards_met
        ):
            warn(hazard.name, "it has no effect, since no scenario has this hazard")
        for place, message in self._idle.items():
            if message:
                warn(place, message)
        for name, drawn in self._drawn.items():
            for place in (f"coefficient_sets.{name}.{key}" for key in self._own_sets[name].keys() - drawn):
                warn(place, "it has no effect, since no scenario of its hazard selects this set")
        for name in self._own_sets.keys() - self._drawn.keys():
            warn(
                f"coefficient_sets.{name}", 'no scenario uses it; select it with coefficient_set = "{}"', name
            )

    def _own_set(self, name: str, raw: Mapping[str, Any]) -> dict[str, Value]:
        place, faults = f"coefficient_sets.{name}", self._reader.faults
        values: dict[str, Value] = {}
        if any(name in hazard.later_sets for hazard in HAZARDS.values()):
            faults.warn(place, "your own set hides riskmc's set of this name; rename it to use both")
        elif name in _BASE.options or "/" in name:
            faults.error(place, 'give your own set a name that no published set has, and without "/"')
        with faults.at(f"{place}.base"):
            if "base" not in raw:
                raise InputError('missing; name the set to start from, such as base = "{}"', _BASE.options[0])
            values["base"] = _BASE.read(raw["base"])
        served = (hazard for hazard in HAZARDS.values() if _may_serve(values, hazard))
        known = {name: key.field for hazard in served for name, key in hazard.coefficients.items()}
        for key in raw:
            if key not in ("base", *known):
                faults.error(f"{place}.{key}", "unknown coefficient; {}", suggest(key, known))
        return values | self._reader.read_all(raw, place, known)


def _may_serve(own_set: Mapping[str, Value], hazard: Hazard) -> bool:
    return "base" not in own_set or own_set["base"] in hazard.published_sets
