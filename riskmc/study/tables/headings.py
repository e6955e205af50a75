"""What one heading means: a key, perhaps dotted, and a unit."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from riskmc.messages.faults import misspelt
from riskmc.quantities import units
from riskmc.quantities.numerals import plain_text
from riskmc.quantities.unit_registry import powers_in
from riskmc.study.tables.layouts import Layout, Path
from riskmc.study.tables.vocabulary import NEVER_KEYS, WEAK_HEADINGS, folded, mentions, spellings

_LONGEST = 200
_WEAK = spellings(WEAK_HEADINGS, WEAK_HEADINGS).keys() - {"mass", "people", "count", "scenario"}
_GAUGE = re.compile(r"\(?\b(?:избыточное|изб|gauge)\b\.?\)?", re.IGNORECASE)
_ABSOLUTE = re.compile(r"\(?\b(?:абсолютное|абс|absolute|abs)\b\.?\)?", re.IGNORECASE)
_HINT = re.compile(r"[(\[](?:0 ?(?:-|\.\.+|to) ?1|-|да/нет|yes/no|true/false)[)\]]|\*+$|:$", re.IGNORECASE)
_SYMBOL = re.compile(r"^ [A-Za-zρτ](?=,)")  # the V of "Объём V, м3"
_OPENING = re.compile(r"^[\s.,;:_(\[-]*")
_TRAILING_UNIT = re.compile(r".*(?:[,(\[]|\bв |\bin )\s*([^,(\[]+?)[)\]]?$")


@dataclass(frozen=True)
class Meaning:
    path: Path
    unit: str = ""


def tidied(heading: str) -> str:
    return plain_text(_HINT.sub("", plain_text(re.sub(r"(?<=\w)-\n(?=[a-zа-я])", "", heading[:_LONGEST]))))


def meaning_of(heading: str, layout: Layout) -> Meaning | None:
    text = tidied(heading)
    kind = "g" if _GAUGE.search(text) else "abs" if _ABSOLUTE.search(text) else ""
    text = plain_text(_GAUGE.sub(" ", _ABSOLUTE.sub(" ", text)))
    for key, rest in _starts(text, layout.headings):
        found = _continued((key,), _SYMBOL.sub("", rest), layout)
        if found and not kind:
            return found
        if found and unit_of_input(found.path, layout) is units.PRESSURE:
            spelt = found.unit or units.PRESSURE.symbol
            return Meaning(found.path, f"{spelt} {kind}" if units.is_unmarked_pressure(spelt) else spelt)
    return None


def pressure_kind(heading: str) -> str:
    """What the heading says of a pressure, to put after a key."""
    return " gauge" if _GAUGE.search(heading) else " abs" if _ABSOLUTE.search(heading) else ""


def _continued(path: Path, rest: str, layout: Layout) -> Meaning | None:
    bare = _without_brackets(rest)
    if not bare:
        return Meaning(path)
    # "release_duration, min" is in minutes, while "release_duration.min" is a law's lower end.
    if not re.match(r"\.\w", rest):
        for spelt in (bare, _without_brackets(re.sub(r"^(/|in |в )", "", bare))):
            if spelt and fits(spelt, path, layout):
                return Meaning(path, spelt)
    for part, after in _starts(_OPENING.sub("", rest), layout.followers(path)):
        if found := _continued((*path, part), after.lstrip(")]"), layout):
            return found
    return Meaning(path, bare) if fits(bare, path, layout) else None


def _without_brackets(text: str) -> str:
    text = text.strip(" .,;:_-")
    return text[1:-1].strip() if text[:1] + text[-1:] in ("()", "[]") else text


def unit_of_input(path: Path, layout: Layout) -> units.Unit | None:
    return layout.unit_of(path) or layout.unit_of(layout.input_of(path))


def fits(spelt: str, path: Path, layout: Layout) -> bool:
    unit = unit_of_input(path, layout)
    return unit is not None and units.conversion(spelt, unit) is not None


def _starts(text: str, words: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Each of `words` that the text starts with, longest first: its key, and the rest of the text."""
    compared = folded(text)
    candidates = [word for word in words if _initial(word) == compared[:1]]
    for word in sorted(candidates, key=len, reverse=True):
        if found := _pattern(word).match(compared):
            yield words[word], text[found.end() :]


@lru_cache(maxsize=2048)
def _initial(word: str) -> str:
    return folded(word[:1])


@lru_cache(maxsize=2048)
def _pattern(word: str) -> re.Pattern[str]:
    return re.compile(r"(?<!\w)" + " ?".join(map(re.escape, folded(word).split())) + r"(?!\w)")


def is_unit(text: str) -> bool:
    """Whether the text is nothing but a unit, as in a row of units below the headings."""
    spelt = _without_brackets(tidied(text))
    return bool(spelt) and any(
        powers_in(spelt) or units.conversion(spelt, unit) for unit in (units.PRESSURE, units.PERCENT)
    )


def trailing_unit(text: str) -> str:
    found = _TRAILING_UNIT.match(tidied(text))
    return found[1] if found and is_unit(found[1]) else ""


def resembled(heading: str, layout: Layout) -> tuple[str, str] | None:
    """For a heading without a meaning: the key that it looks like, and the spelling that it is near."""
    text = tidied(heading)
    compared = folded(text)
    if mentions(text, NEVER_KEYS):
        return None
    by_form = {folded(word): word for word in layout.headings if word not in _WEAK}
    name, spelt = re.split(r"[,.(\[]", compared)[0].strip(), trailing_unit(heading)
    within = sorted((form for form, word in by_form.items() if _pattern(word).search(compared)), key=len)
    close = misspelt(name, by_form, 0.75)
    for form in filter(None, [close, *reversed(within)]):
        key = layout.headings[by_form[form]]
        in_tonnes = spelt and form != name and fits(spelt, ("mass",), layout)
        if not spelt or fits(spelt, (key,), layout) or (form == close and not in_tonnes):
            return key, by_form[form]
        if in_tonnes:  # a "quantity" in tonnes is no count
            return "mass", "mass" if by_form[form].isascii() else "масса"
    return None


def is_weak(heading: str) -> bool:
    return any(_pattern(word).match(folded(tidied(heading))) for word in _WEAK)
