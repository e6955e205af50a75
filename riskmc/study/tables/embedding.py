"""Put the rows of a study's tables in place of their paths, so that results stand alone."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from riskmc.hazards import HAZARDS
from riskmc.messages import Faults, InputError, Message, Text, at, reason
from riskmc.quantities import units
from riskmc.study.tables.cells import ColumnReader, decimal_marks, looks_like_shares
from riskmc.study.tables.columns import unread_columns, used_columns
from riskmc.study.tables.entries import person_entries, receptor_entries, source_entries
from riskmc.study.tables.formats.frame import is_frame, read_frame
from riskmc.study.tables.formats.grid import Grid, Row, is_blank, text_of
from riskmc.study.tables.header import MOST_TITLE_ROWS, find_header, likeliest_header, row_of
from riskmc.study.tables.layouts import Layout, receptor_layout, source_layout
from riskmc.study.tables.mapping import as_mapped, check_headings, check_keys, decoded, mapping_to_paste
from riskmc.study.tables.open_questions import mark_assumptions
from riskmc.study.tables.opening import Request, open_grid, read_request
from riskmc.study.tables.rows import entry_rows
from riskmc.study.tables.sheet import Record, Sheet
from riskmc.study.tables.vocabulary import OTHER_PEOPLE, mentions


def with_tables(
    document: dict[str, Any], folder: Path, faults: Faults, is_later: bool = False
) -> tuple[dict[str, Any], list[Sheet]]:
    """The rows follow the entries that the study itself has. `is_later` if no release could have read it."""
    document, sheets = dict(document), []
    periods = document.get("periods")
    for layout in (source_layout(), receptor_layout(periods if isinstance(periods, dict) else ())):
        if (key := f"{layout.kind}s") not in document:
            continue
        entries = []
        for request, frame in _requests(key, document.pop(key), faults):
            with faults.at(request.path):
                sheets.append(_sheet(request, frame, folder, layout, faults, is_later))
                entries += entries_of(sheets[-1], faults)
        for kind, more in {"person": person_entries(entries), layout.kind: entries}.items():
            if isinstance(own := document.get(kind, []), list) and (more or kind == layout.kind):
                document[kind] = own + more
    return document, sheets


def _requests(key: str, raw: Any, faults: Faults) -> Iterator[tuple[Request, Any]]:
    """Each with its DataFrame, if it is one."""
    with faults.at(key):
        several = raw if isinstance(raw, list) else [raw]
        if isinstance(raw, list) and not (
            raw and all(isinstance(each, dict) and "path" in each for each in raw)
        ):
            raise InputError("this is the path of one table; entries go under [[{}]]", key.removesuffix("s"))
        for each in several:
            given = each if isinstance(each, dict) else {"path": each}
            frame = given.get("path") if is_frame(given.get("path")) else None
            yield read_request(given if frame is None else given | {"path": key}), frame


def _sheet(
    request: Request, frame: Any, folder: Path, layout: Layout, faults: Faults, is_later: bool
) -> Sheet:
    of_sources = layout.kind == "source"
    widest = as_mapped(source_layout(later=True, equipment=True) if of_sources else layout, request)
    check_keys(request, widest)
    if frame is None:
        grid = open_grid(request, folder, widest if request.has_mappings else layout, faults)
    else:
        grid = read_frame(frame, request.path, faults)
    if request.codes and (header := find_header(grid, widest)):
        grid = decoded(grid, header, request, widest)
    layout = (
        _with_later_keys(grid, widest, is_later or request.has_mappings or frame is not None)
        if of_sources
        else layout
    )
    if of_sources and "equipment" in {*request.columns.values(), *request.defaults}:
        layout = widest
    return read_sheet(grid, request, as_mapped(layout, request), faults)


def _with_later_keys(grid: Grid, layout: Layout, is_later: bool) -> Layout:
    """Only for a table that has kinds of equipment, or a later hazard. "Equipment" may also head names."""
    if not (header := find_header(grid, layout)):
        return source_layout(is_later)
    columns = {each.meaning.path: each for each in header.columns if each.meaning}

    def names_in(key: str) -> set[str | None]:
        rows = grid.rows[header.last + 1 :] if (key,) in columns else ()
        reader, names = ColumnReader((key,), "", layout, set(), False), set[str | None]()
        for cell in filter(str.strip, {text_of(row.at(columns[key,].index)) for row in rows}):
            name = None
            with suppress(ValueError):
                name = reader.read(cell)
            names.add(name if name in layout.names_of((key,)) else None)
        return names

    # In the first release every row had a hazard or an event tree.
    scenarios = [
        columns[path].index
        for path in columns
        if path in (("hazard",), ("event_tree",), ("event_tree", "base"))
    ]
    if ("source",) in columns and (kinds := names_in("equipment")):
        rows = (
            row for row in grid.rows[header.last + 1 :] if not is_blank(row.at(columns["equipment",].index))
        )
        if not scenarios or (
            None not in kinds and any(all(is_blank(row.at(each)) for each in scenarios) for row in rows)
        ):
            return layout
    return source_layout(later=is_later or any(HAZARDS[name].later for name in names_in("hazard") if name))


def entries_of(sheet: Sheet, faults: Faults) -> list[dict[str, Any]]:
    entries = (source_entries if sheet.layout.kind == "source" else receptor_entries)(sheet, faults)
    mark_assumptions(sheet, entries)
    return entries


def read_sheet(grid: Grid, request: Request, layout: Layout, faults: Faults) -> Sheet:
    name = Message('{}, sheet "{}"', request.path, grid.sheet) if grid.sheet else request.path
    header = find_header(grid, layout)
    if header is None:
        if likeliest := likeliest_header(grid, layout):
            _offer(mapping_to_paste(likeliest.columns, {}, request, layout, grid.sheet), name, faults)
        headless = Message("none of its first {} rows has headings", MOST_TITLE_ROWS)
        problem = headless if grid.rows else Message("it is empty")
        raise InputError("{}; start it with a row such as {}", problem, layout.example)
    earlier = len(faults.errors)
    check_headings(request, header, layout, name, faults)
    columns = used_columns(grid, header, layout, request.ignore, name, faults)
    sheet = Sheet(name, layout, columns, [], defaults=dict(request.defaults))
    unread = unread_columns(header, columns, request.ignore)
    sheet.mapping = mapping_to_paste(unread, columns, request, layout, grid.sheet)
    sheet.has_uncounted_people = layout.kind == "receptor" and any(
        mentions(each.heading, OTHER_PEOPLE) for each in unread
    )
    place = row_of(name, grid.rows[header.first].number)
    if len(faults.errors) == earlier:
        for needed in ((layout.label,), layout.telling):
            if not {*needed} & {*request.defaults, *(path[0] for path in columns)}:
                faults.error(place, 'no heading here is understood as {0:or}; add a column "{0[0]}"', needed)
    if len(faults.errors) > earlier:
        _offer(sheet.mapping, name, faults)
    rows = entry_rows(grid, header, columns, layout, name, faults) if len(faults.errors) == earlier else []
    if len(faults.errors) == earlier:
        if not rows:
            cure = Message("add one, or remove {}s from the study", layout.kind)
            faults.error(
                place, "no row follows these headings; {}", cure if layout.in_a_study else Message("add one")
            )
        _read_cells(sheet, grid, rows, request.decimal, faults)
    if len(faults.errors) > earlier:
        sheet.records.clear()  # whatever followed from the gaps would mislead
    return sheet


def _offer(mapping: str, name: Text, faults: Faults) -> None:
    if mapping:
        faults.cures.append(
            at(
                name,
                "to say what its headings mean, paste this into the study and fill in the keys: {}",
                mapping,
            )
        )


def _read_cells(sheet: Sheet, grid: Grid, rows: list[Row], decimal: str | None, faults: Faults) -> None:
    layout = sheet.layout
    marks = {decimal} if decimal else decimal_marks(rows, sheet.columns, layout)
    sheet.records += [Record(row.number, {}) for row in rows]
    for path, each in sheet.columns.items():
        index = each.column.index
        reader = ColumnReader(path, each.unit, layout, marks, grid.delimiter == ",")
        for row, record in zip(rows, sheet.records, strict=True):
            if is_blank(cell := row.at(index)):
                continue
            try:
                if path[0] == "people" and (row.number, index) in grid.copies:
                    raise InputError(
                        "this merged cell may count its people once or in each place; unmerge it"
                    )
                record.values[path] = reader.read(cell)
            except ValueError as error:
                faults.error(sheet.place(record, path), reason(error))
            if path == ("hazard",) and reader.is_phrase(cell):
                record.phrase = " ".join(text_of(cell).split())
            while reader.doubts and not decimal:
                faults.warn(sheet.place(record, path), reader.doubts.pop())
        if each.unit == "%" and layout.unit_of(path) is units.RATIO and looks_like_shares(rows, index):
            sheet.doubtful_percentages.add(path)
