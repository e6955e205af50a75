"""From a workbook to the tables of a study file."""

from collections.abc import Iterator
from copy import deepcopy
from pathlib import Path
from typing import Any

from riskmc.messages import Faults, InputError, Message, at, refusal
from riskmc.study.book.settings import in_any_language, read_settings
from riskmc.study.book.winds import WIND_LAYOUT, wind_classes
from riskmc.study.tables.embedding import read_sheet
from riskmc.study.tables.formats.grid import Grid
from riskmc.study.tables.header import find_header
from riskmc.study.tables.layouts import Layout, receptor_layout, source_layout
from riskmc.study.tables.opening import Request, open_workbook
from riskmc.study.tables.vocabulary import word_key

PLANT, EQUIPMENT, SCENARIOS = Message("Plant"), Message("Equipment"), Message("Scenarios")
PEOPLE, WEATHER, SETTINGS, LISTS = (
    Message("People"),
    Message("Weather"),
    Message("Settings"),
    Message("Lists"),
)
_KINDS = {
    **dict.fromkeys((PLANT, SETTINGS), "settings"),
    **dict.fromkeys((EQUIPMENT, SCENARIOS, Message("Sources")), "sources"),
    PEOPLE: "receptors",
    WEATHER: "weather",
    LISTS: "",
}
_LEFT_OUT = "#"


def with_workbook(document: dict[str, Any], folder: Path, faults: Faults) -> dict[str, Any]:
    """The study with what its workbook holds. A sheet's name says what it is, by how it starts."""
    document = deepcopy(document)
    if not isinstance(name := document.pop("workbook"), str):
        raise refusal(at("workbook", 'give the path of one, as "site.xlsx"'))
    tables: dict[str, list[dict[str, Any]]] = {"sources": [], "receptors": []}
    with faults.at(name):
        for kind, grid in _sheets(name, folder, faults):
            place = Message('{}, sheet "{}"', name, grid.sheet)
            if kind == "settings":
                for path, value, row in read_settings(grid, place, faults):
                    _put(document, path, value, row, faults)
            elif kind == "weather" and _has_rows(grid, WIND_LAYOUT):
                classes = wind_classes(read_sheet(grid, Request(name), WIND_LAYOUT, faults), faults)
                _put(document, "weather.classes", [each for each, _ in classes], place, faults)
                faults.cells |= {f"weather.classes[{n}]": row for n, (_, row) in enumerate(classes, start=1)}
            elif kind in tables and _has_rows(grid, _layout(kind)):
                tables[kind].append({"path": name, "sheet": grid.sheet})
        if not tables["sources"] and not document.keys() & {"source", "sources"}:
            raise InputError(
                'it lists no source; fill in a sheet "{}", as riskmc new --xlsx writes it', EQUIPMENT
            )
    if isinstance(output := document.get("output", {}), dict) and "criteria" not in output:
        faults.warn(name, 'it names no limits on risk, so there is no verdict; see its sheet "{}"', SETTINGS)
    for key, requests in ((key, each) for key, each in tables.items() if each):
        own = document.get(key, {})
        if isinstance(own, dict) and "path" not in own:  # such as defaults, for the workbook's own sheets
            document[key] = [each | own for each in requests]
        else:
            document[key] = requests + (
                own if isinstance(own, list) else [own if isinstance(own, dict) else {"path": own}]
            )
    return document


def _sheets(name: str, folder: Path, faults: Faults) -> Iterator[tuple[str, Grid]]:
    book = open_workbook(name, folder)
    starts = {start: kind for title, kind in _KINDS.items() for start in in_any_language(title)}
    for sheet in (each for each in book.names if not each.startswith(_LEFT_OUT)):
        kind = next((kind for start, kind in starts.items() if word_key(sheet).startswith(start)), None)
        if kind:
            yield kind, book.grid(sheet)
        elif kind is None and (grid := book.grid(sheet)).rows:
            cure = Message('to leave it out, start its name with "{}"', _LEFT_OUT)
            if any(_is_table(grid, _layout(each)) for each in ("sources", "receptors")):
                named = Message('to have it read, start its name with "{}" or "{}"', EQUIPMENT, PEOPLE)
                faults.error(name, 'the sheet "{}" looks like part of the study; {}; {}', sheet, named, cure)
            else:
                faults.warn(name, 'the sheet "{}" is not read', sheet)


def _layout(kind: str) -> Layout:
    return source_layout(later=True, equipment=True) if kind == "sources" else receptor_layout()


def _is_table(grid: Grid, layout: Layout) -> bool:
    header = find_header(grid, layout)
    keys = {each.meaning.path[0] for each in header.columns if each.meaning} if header else set()
    return layout.label in keys and bool(keys & {*layout.telling, "people"})


def _has_rows(grid: Grid, layout: Layout) -> bool:
    header = find_header(grid, layout)
    return len(grid.rows) > (header.last + 1 if header else 0)


def _put(document: dict[str, Any], path: str, value: Any, place: Message, faults: Faults) -> None:
    *tables, key = path.split(".")
    for name in tables:
        document = document.setdefault(name, {})
        if not isinstance(document, dict):
            break
    if value == {} and isinstance(document, dict):
        document.setdefault(key, {})
    elif not isinstance(document, dict) or document.setdefault(key, value) != value:
        faults.error(place, "{} is given twice; keep one", path)
    faults.cells[path] = place
