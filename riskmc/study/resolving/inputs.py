"""Read each input where it is written, and keep the list of distributions."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from riskmc.messages import Faults, InputError, Message, Sayable, Text, suggest
from riskmc.quantities import fields
from riskmc.quantities.fields import Field, Name, Quantity, field_for
from riskmc.study.model import Distribution, Ref, Value
from riskmc.study.resolving.distributions import read_distribution, warn_of_unusual
from riskmc.uncertainty.laws import Law

# Stands in for an input whose fault is on record, so that checking can go on. No model is built then.
UNREADABLE = math.nan


class InputReader:
    def __init__(self, named: Mapping[str, Any], faults: Faults, dropped: set[str]) -> None:
        self.faults = faults
        self.distributions: dict[str, Distribution] = {}
        self.constants: dict[str, Text] = {}
        self._named = named
        self._dropped = dropped
        self._named_fields: dict[str, Field] = {}
        self._law_findings: dict[str, Faults] = {}

    def read(self, raw: Any, label: str, field: Field) -> Value:
        with self.faults.at(label):
            if label in self._named or label in self.distributions or label in self.constants:
                raise InputError("another input has the same label; rename a source, scenario or named input")
            is_reference = isinstance(raw, dict) and "use" in raw
            value = self._use(raw, "use", field) if is_reference else self._define(raw, label, field)
            self._refuse_aleatory_average(value, field)
            return value
        return UNREADABLE

    def read_all(self, given: Mapping[str, Any], place: str, known: Mapping[str, Field]) -> dict[str, Value]:
        def written(raw: Any) -> Any:
            return self._named.get(str(raw.get("use")), raw) if isinstance(raw, dict) else raw

        chosen = {key: field_for(known[key], written(raw)) for key, raw in given.items() if key in known}
        return {key: self.read(given[key], f"{place}.{key}", field) for key, field in chosen.items()}

    def read_factors(self, raw: Any, label: str) -> tuple[Value, ...]:
        """A probability: one factor, or a list of them."""
        if not isinstance(raw, list):
            return (self._factor(raw, label),)
        if not raw:
            self.faults.error(label, "the list of factors is empty; remove the key for a probability of 1")
        return tuple(self._factor(each, f"{label}[{index}]") for index, each in enumerate(raw, start=1))

    def require(self, place: str, template: Text, *values: Sayable) -> None:
        """Report a missing key, unless it is missing only because its fault is already on record."""
        if not self.is_dropped(place):
            self.faults.error(place, template, *values)

    def is_dropped(self, place: str) -> bool:
        return place in self._dropped

    def options_of(self, value: Value) -> tuple[str, ...]:
        if isinstance(value, Ref):
            return self.distributions[value.label].names
        return (value,) if isinstance(value, str) else ()

    def law_of(self, value: Ref) -> Law:
        return self.distributions[value.label].law

    def finish(self) -> None:
        for name in self._named.keys() - self._named_fields.keys():
            self.faults.warn(f"inputs.{name}", 'nothing uses it; refer to it as {{ use = "{}" }}', name)
        for found in self._law_findings.values():
            self.faults.warnings += found.warnings
            self.faults.assumptions += found.assumptions

    def _factor(self, raw: Any, label: str) -> Value:
        if not (isinstance(raw, dict) and "complement" in raw):
            return self.read(raw, label, fields.PROBABILITY)
        with self.faults.at(label):
            value = self._use(raw, "complement", fields.PROBABILITY)
            self._refuse_aleatory_average(value, fields.PROBABILITY)
            return complement(value)
        return UNREADABLE

    def _use(self, raw: Mapping[str, Any], key: str, field: Field) -> Value:
        name = raw[key]
        if len(raw) > 1 or not isinstance(name, str):
            raise InputError('write {{ {} = "name" }} with no other key; the law belongs under [inputs]', key)
        if name not in self._named:
            raise InputError('[inputs] has no "{}"; {}', name, suggest(name, self._named))
        earlier = self._named_fields.setdefault(name, field)
        if isinstance(field, Quantity) and isinstance(earlier, Quantity) and field.unit is earlier.unit:
            # One draw serves every place, so it must be possible in all of them.
            field = self._named_fields[name] = earlier.shared_with(field)
        elif not (isinstance(field, Name) and isinstance(earlier, Name)):
            raise InputError(
                '"{}" is used elsewhere for another kind of quantity; define a second input', name
            )
        with self.faults.at(f"inputs.{name}"):
            return self._define(self._named[name], name, field)
        return UNREADABLE

    def _define(self, raw: Any, label: str, field: Field) -> Value:
        if isinstance(raw, dict):
            if "dist" not in raw:
                raise InputError(_why_not_a_law(raw))
            # A named law is read again at each use; only the warnings of the last reading hold.
            found = Faults()
            found.in_tables = self.faults.locate
            self.distributions[label] = read_distribution(raw, field, label, found)
            self._law_findings[label] = found
            return Ref(label)
        if isinstance(field, Name):
            self.constants[label] = name = field.read(raw)
            return name
        if isinstance(raw, str) and raw in self._named and not raw[:1].isdigit():
            raise InputError('to refer to a named input write {{ use = "{}" }}', raw)
        value = field.read(raw)
        if doubt := field.doubt(value):
            warn_of_unusual(self.faults, label, doubt, field, [raw])
        self.constants[label] = field.show(value)
        return value

    def _refuse_aleatory_average(self, value: Value, field: Field) -> None:
        average = isinstance(field, Quantity) and field.average
        if average and isinstance(value, Ref) and self.distributions[value.label].aleatory:
            raise InputError('this is already an average; remove kind = "aleatory" from {}', value.label)


def _why_not_a_law(table: Mapping[str, Any]) -> Message:
    if "use" in table:
        return Message("a named input cannot refer to another; use that one directly")
    if "complement" in table:
        return Message("a complement can stand only in a scenario's probability")
    return Message(
        'a table here must be a distribution, as in { dist = "uniform", min = 0.5, max = 0.8 }; only '
        "people, density and indoors take a value for each period"
    )


def complement(value: Value) -> Value:
    return replace(value, complement=not value.complement) if isinstance(value, Ref) else 1 - float(value)
