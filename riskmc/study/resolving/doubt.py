"""The table [doubt]: the typical doubt's inputs, each drawn once for the whole site."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from riskmc.hazards import HAZARDS
from riskmc.hazards.common.declaration import Hazard
from riskmc.hazards.common.needs import Needs
from riskmc.hazards.doubt import PRESETS, TYPICAL
from riskmc.hazards.doubt.factors import FREQUENCIES, ODDS, Factor
from riskmc.hazards.doubt.model_errors import CLOUD, model_errors
from riskmc.hazards.equipment.ignition import ODDS_KEYS
from riskmc.messages import Faults, InputError, suggest
from riskmc.quantities import fields
from riskmc.study.model import Distribution, Ref, Value
from riskmc.study.resolving.distributions import read_distribution
from riskmc.study.resolving.inputs import InputReader

_FACTOR = replace(fields.POSITIVE, usual=(0.1, 10))


class SiteDoubt:
    def __init__(self, table: Mapping[str, Any] | None, reader: InputReader) -> None:
        self._reader, self._is_on, faults = reader, False, reader.faults
        self.factors: dict[str, Factor] = {}  # by label
        self._own: dict[str, Distribution | None] = {}  # None is switched off
        self._met: set[str] = set()
        if table is None:
            return
        with faults.at("doubt.preset"):
            if "preset" not in table:
                raise InputError('missing; add preset = "typical"')
            self._is_on = PRESETS.read(table["preset"]) == TYPICAL
        known = [*(name for name, each in HAZARDS.items() if each.error_name), CLOUD]
        known += (each.key for each in (*FREQUENCIES.values(), *ODDS.values()))
        for key in (key for key in table if key != "preset"):
            with faults.at(place := f"doubt.{key}"):
                if key not in known:
                    raise InputError("this table has no such key; {}", suggest(key, known))
                if table[key] is not True:
                    self._own[key] = _replacement(table[key], place, faults)

    def _ref(self, factor: Factor) -> Ref | None:
        """Where scenarios differ in their methods, the law that reaches highest serves them all."""
        self._met.add(factor.key)
        if not self._is_on or self._own.get(factor.key, True) is None:
            return None
        label = str(factor.name)
        if label not in self.factors or factor.band[1] > self.factors[label].band[1]:
            self.factors[label] = factor
        return Ref(label)

    def _is_doubted(self, *values: Value | None) -> bool:
        return any(isinstance(each, Ref) and not self._is_aleatory(each) for each in values)

    def _is_aleatory(self, value: Ref) -> bool:
        return value.label not in self.factors and self._reader.distributions[value.label].aleatory

    def on_frequency(self, kind: str, *own: Value | None) -> tuple[Value, ...]:
        return tuple(filter(None, [None if self._is_doubted(*own) else self._ref(FREQUENCIES[kind])]))

    def on_chance(self, name: str, chance: Value) -> Value:
        if name not in ODDS or not (isinstance(chance, float) and 0 < chance < 1):
            return chance
        return replace(found, chance=chance) if (found := self._ref(ODDS[name])) else chance

    def on_odds(self, name: str, *own: Value) -> dict[str, Value]:
        """As the input of a branch that finds its chance in each sample."""
        return (
            {} if self._is_doubted(*own) or not (found := self._ref(ODDS[name])) else {ODDS_KEYS[name]: found}
        )

    def on_models(self, hazard: Hazard, needs: Needs[Ref]) -> dict[str, Value]:
        if not self._is_on or needs.missing or any(each != each for each in needs.given.values()):
            return {}
        doubted = [key for key, value in needs.used.items() if self._is_doubted(value)]
        found = {key: self._ref(each) for key, each in model_errors(hazard, needs, doubted).items()}
        return {key: each for key, each in found.items() if each}

    def finish(self) -> dict[str, Distribution]:
        faults, found = self._reader.faults, {}
        for key in sorted(self._own.keys() - self._met) if self._is_on else ():
            faults.warn(f"doubt.{key}", "it has no effect, since the preset adds no such input to this study")
        for label, factor in self.factors.items():
            if label in self._reader.distributions:
                faults.error(
                    label, "another input has the same label; rename a source, scenario or named input"
                )
            usual = replace(
                read_distribution(factor.law, _FACTOR, label, faults), description=factor.description
            )
            found[label] = self._own.get(factor.key) or usual
        return found


def _replacement(raw: object, place: str, faults: Faults) -> Distribution | None:
    if raw is False:
        return None
    if not (isinstance(raw, dict) and "dist" in raw):
        example = '{ dist = "lognormal", median = 1, error_factor = 2 }'
        raise InputError("give false to switch it off, or the law of its factor, such as {}", example)
    if (found := read_distribution(raw, _FACTOR, place, faults)).aleatory:
        raise InputError('a doubt is epistemic; remove kind = "aleatory"')
    return found
