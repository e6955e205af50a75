"""What a study says of someone else's table: what its headings and codes mean, and what it lacks."""

import json
import re
from dataclasses import replace
from typing import Any

from riskmc.messages import Faults, InputError, Text, suggest
from riskmc.study.tables.columns import Columns
from riskmc.study.tables.formats.grid import Given, Grid, Row, text_of
from riskmc.study.tables.header import Column, Header, name_key
from riskmc.study.tables.headings import meaning_of, resembled, tidied, trailing_unit, unit_of_input
from riskmc.study.tables.layouts import BURNING_MASS, FREQUENCIES, LABELS, Layout
from riskmc.study.tables.opening import Request
from riskmc.study.tables.vocabulary import word_key

_QUALIFIED = re.compile(r"[,(\[/_]|\b(?:в|за|in|per|тонн\w*|tons?|tonnes?)\b", re.IGNORECASE)


def as_mapped(layout: Layout, request: Request) -> Layout:
    return replace(layout, renamed={name_key(heading): key for heading, key in request.columns.items()})


def check_keys(request: Request, layout: Layout) -> None:
    keys = sorted(set(layout.headings.values()))
    for key in filter(None, request.columns.values()):
        if not meaning_of(key, layout):
            raise InputError('columns: "{}" is not a key, or has the wrong unit; {}', key, suggest(key, keys))
    keys = [key for key in keys if key not in (*LABELS, *FREQUENCIES[1:], BURNING_MASS, "person")]
    for key in sorted(request.defaults.keys() - set(keys)):
        raise InputError('defaults: "{}" is not a key that it can give; {}', key, suggest(key, keys))


def check_headings(request: Request, header: Header, layout: Layout, name: Text, faults: Faults) -> None:
    """A mapping that misses its column would leave a value out."""
    names = {each for column in header.columns for each in column.names}
    for heading in (each for each in request.columns if name_key(each) not in names):
        cure = suggest(heading, (each.heading for each in header.columns if each.heading))
        faults.error(name, 'it has no column "{}"; {}', heading, cure)
    for column in header.columns:
        if not (meaning := column.meaning) or not (unit := unit_of_input(meaning.path, layout)):
            continue
        key = ".".join(meaning.path)
        if column.mapped and not meaning.unit:
            if spelt := trailing_unit(column.heading):
                faults.error(
                    name,
                    '{} is in {}, which does not suit its key; give the key its unit, as in "mass, t"',
                    column.shown,
                    spelt,
                )
            elif unit.symbol and _QUALIFIED.search(tidied(column.heading)):
                faults.error(
                    name,
                    '{} may have a unit that is not known; give the key its unit, as in "{}, {}"',
                    column.shown,
                    key,
                    unit.symbol,
                )
        elif meaning.unit not in ("", unit.symbol) and type(request.defaults.get(key)) in (int, float):
            faults.error(
                name,
                'defaults: {} is a bare number beside a column in {}; give its unit, as in "{} {}"',
                key,
                meaning.unit,
                request.defaults[key],
                meaning.unit,
            )


def decoded(grid: Grid, header: Header, request: Request, layout: Layout) -> Grid:
    """With what each code stands for in its place. Codes go by a column's key, or by its heading."""
    by_column: dict[int, dict[str, Any]] = {}
    for name, codes in request.codes.items():
        meaning = meaning_of(name, layout)
        named = [
            each
            for each in header.columns
            if name_key(name) in each.names
            or (meaning and each.meaning and each.meaning.path == meaning.path)
        ]
        if not named:
            raise InputError('codes: no column is "{}"; give a key that the table has, or a heading', name)
        cells = {
            word_key(code): each if isinstance(each, str) else Given(each) for code, each in codes.items()
        }
        by_column |= {each.index: cells for each in named}
    if not by_column:
        return grid
    body = [
        Row(
            row.number,
            [
                by_column[at].get(word_key(text_of(cell)), cell) if at in by_column else cell
                for at, cell in enumerate(row.cells)
            ],
        )
        for row in grid.rows[header.last + 1 :]
    ]
    return replace(grid, rows=grid.rows[: header.last + 1] + body)


def mapping_to_paste(
    unread: list[Column], used: Columns, request: Request, layout: Layout, sheet: str
) -> str:
    """A line of TOML, with a key for each heading that looks like one that is still free."""
    guesses, taken = dict(request.columns), {path[0] for path in used}
    for column in (each for each in unread if each.heading and not each.meaning):
        key = (resembled(column.heading, layout) or [""])[0]
        guesses.setdefault(column.heading, "" if key in taken else key)
        taken.add(key)
    if len(guesses) == len(request.columns) or not layout.in_a_study:
        return ""
    own = {key: each for key, each in vars(replace(request, sheet=sheet, columns=guesses)).items() if each}
    return f"{layout.kind}s = {_inline(own)}"


def _inline(value: object) -> str:
    if not isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    bare = {key: key if key.isascii() and key.isidentifier() else _inline(key) for key in value}
    return "{ " + ", ".join(f"{bare[key]} = {_inline(each)}" for key, each in value.items()) + " }"
