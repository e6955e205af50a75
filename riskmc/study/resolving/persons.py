"""Resolve the persons, whose risk is summed over the places where they stay."""

from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches

from riskmc.messages import Faults, Message, suggest
from riskmc.messages.assumptions import Assumption
from riskmc.quantities import fields
from riskmc.study.model import Person, Receptor, Ref, Value
from riskmc.study.resolving.inputs import InputReader
from riskmc.study.schema import document as schema
from riskmc.study.schema.validation import entry_label

_LEAST_LETTERS, _ALIKE = 5, 0.85


def read_persons(document: schema.Document, receptors: list[Receptor], reader: InputReader) -> list[Person]:
    persons: dict[str, Person] = {}
    places, faults = dict.fromkeys(each.name for each in receptors), reader.faults
    for index, table in enumerate(document.person):
        name = entry_label("person", index, table.name)
        if table.name is None:
            reader.require(f"{name}.name", 'missing; add one, such as name = "operator"')
        if name in persons:
            faults.error(name, "two persons have this name; rename one, or join their presence")
            continue
        if not table.presence:
            example = 'presence = { "pump house" = 0.1 }'
            reader.require(f"{name}.presence", "missing; give a share for each place, as in {}", example)
        shares = {}
        for place, raw in sorted((table.presence or {}).items()):
            if place not in places:
                faults.error(f"{name}.presence", '"{}" is not a receptor; {}', place, suggest(place, places))
            shares[place] = reader.read(raw, f"{name}.presence.{place}", fields.PROBABILITY)
        if (total := sum(_mean(each, reader) for each in shares.values())) > 1 + 1e-9:
            faults.warn(name, "the shares of presence add up to {:.3g}, more than a whole year", total)
        persons[name] = Person(name, table.role, shares)
    _check_twins(persons, faults)
    return [persons[name] for name in sorted(persons)]


def _check_twins(persons: Mapping[str, Person], faults: Faults) -> None:
    """One person under two spellings would have the risk split, and each part might meet the limit."""
    by_other_words: dict[tuple[str, ...], dict[str, str]] = {}
    for name in sorted(persons):
        words = name.casefold().split()
        for index, word in enumerate(words):
            if len(word) < _LEAST_LETTERS or any(map(str.isdigit, word)):
                continue
            known = by_other_words.setdefault((*words[:index], "", *words[index + 1 :]), {})
            if twin := next(iter(get_close_matches(word, known, 1, _ALIKE)), None):
                reason = Message(
                    'it may be the same person as "{}"; spell them alike if so, or else number them',
                    known[twin],
                )
                places = frozenset({*persons[name].presence, *persons[known[twin]].presence})
                faults.assume([name], Assumption(reason, receptors=places))
            known[word] = name


def with_places_marked(
    document: schema.Document, receptors: list[Receptor], persons: list[Person], reader: InputReader
) -> list[Receptor]:
    """A receptor keeps a verdict of its own if it may stand for somebody who is not one of the persons."""
    tables = {table.name: table for table in document.receptor}
    visits: dict[str, list[tuple[str, float]]] = {}
    for person in persons:
        for place, share in person.presence.items():
            visits.setdefault(place, []).append((person.role, _mean(share, reader)))

    def is_place(receptor: Receptor) -> bool:
        stated = tables[receptor.name].model_fields_set
        if not stated & {"role", "people", "density", "presence"}:
            return not receptor.is_named_as_dwelling
        if receptor.may_be_dwelling:
            return False
        shares = [share for role, share in visits[receptor.name] if role == receptor.role]
        if "presence" not in stated and receptor.role == "worker":
            most = max(_mean(each, reader) for each in receptor.people) * receptor.people_scale
            return bool(shares) and most <= len(shares)
        return max(shares, default=-1.0) >= _mean(receptor.presence, reader)

    return [replace(each, is_place=is_place(each)) if each.name in visits else each for each in receptors]


def _mean(value: Value, reader: InputReader) -> float:
    return reader.law_of(value).mean if isinstance(value, Ref) else float(value)
