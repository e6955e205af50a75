"""Decide which columns are read, and say why the others are not."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from riskmc.messages import Faults, Message, Text, some_of
from riskmc.quantities import units
from riskmc.study.tables.formats.grid import Grid, Row, is_blank, letters, text_of
from riskmc.study.tables.header import Column, Header, name_key, row_of
from riskmc.study.tables.headings import Meaning, is_unit, is_weak, resembled, trailing_unit
from riskmc.study.tables.layouts import FREQUENCIES, Layout, Path
from riskmc.study.tables.vocabulary import word_key


@dataclass(frozen=True)
class Used:
    column: Column
    unit: str


Columns = dict[Path, Used]


def used_columns(
    grid: Grid, header: Header, layout: Layout, ignored: Collection[str], name: Text, faults: Faults
) -> Columns:
    def place(column: Column) -> Message:
        return row_of(name, grid.rows[header.first].number, column.shown)

    known = {key for column in header.columns for key in column.names}
    for heading in (each for each in ignored if name_key(each) not in known):
        faults.warn(name, 'it has no column "{}" to ignore', heading)
    body, passed = grid.rows[header.last + 1 :], list[tuple[Column, Message]]()
    columns = _wanted(header, ignored)
    for column in _repeats(columns, body):
        columns.remove(column)
        passed.append((column, Message("{} repeats an earlier one, and is left out", column.shown)))
    used: Columns = {}
    for column in sorted(
        _with_name_settled(columns), key=lambda each: (not each.mapped, is_weak(each.heading))
    ):
        earlier = column.meaning and used.get(column.meaning.path)
        if (
            column.meaning
            and earlier
            and not column.mapped
            and (is_weak(column.heading) or earlier.column.mapped)
        ):
            faults.warn(
                name, "{} is left out, since {} is read", column.shown, used[column.meaning.path].column.shown
            )
        elif column.meaning and column.meaning.path in used:
            first = used[column.meaning.path].column.shown
            problem = Message("both it and {} give {}", first, ".".join(column.meaning.path))
            twin = {*column.names} & {*used[column.meaning.path].column.names}
            ignore = _or_ignore(column.by_letter if twin else column.heading, layout)
            faults.error(place(column), "{}; delete one, {}", problem, ignore)
        elif column.meaning:
            used[column.meaning.path] = Used(column, column.meaning.unit)

    used = dict(sorted(used.items(), key=lambda pair: pair[1].column.index))

    for column in (column for column in columns if not column.meaning):
        if fault := column.heading and _misspelling(column, used, layout, grid.delimiter):
            faults.error(place(column), fault)
        elif column.heading or not all(is_blank(row.at(column.index)) for row in body):
            near = resembled(column.heading, layout)
            why = Message("is not a key") if column.heading else Message("has no heading")
            like = Message("; it looks like {}, which another column gives", near[0]) if near else ""
            said = Message("{} {}, and is left out{}", column.shown, why, like)
            faults.warn(name, said) if near else passed.append((column, said))
    if len(passed) > 1:
        named = [each.shown for each, _ in sorted(passed, key=lambda pair: pair[0].index)]
        faults.warn(
            name,
            "{} columns are no keys, or repeat others, and are left out: {}",
            len(named),
            some_of(named, 60),
        )
    elif passed:
        faults.warn(name, passed[0][1])
    for column, fault in _missing_units(used, layout):
        faults.error(place(column), fault)
    for path, each in used.items():
        if layout.unit_of(path) is units.PRESSURE and units.is_unmarked_pressure(each.unit or "kPa"):
            cure = Message('write "abs" or "gauge" ("абс." or "изб.") in the heading')
            faults.warn(name, "{} is taken as absolute pressure; {}", each.column.shown, cure)
    for row in grid.rows[: header.first]:
        for spelt in filter(None, (trailing_unit(text_of(cell)) for cell in grid.own_cells(row).values())):
            bare = (each for path, each in used.items() if not each.unit and _changes(spelt, path, layout))
            for shown in (each.column.shown for each in bare):
                cure = Message("if it is meant for that column, write it in the heading")
                faults.warn(
                    name, 'the "{}" of row {} is not applied to {}; {}', spelt, row.number, shown, cure
                )
    return used


def unread_columns(header: Header, used: Columns, ignored: Collection[str]) -> list[Column]:
    """Those that are left out though nobody asked for that."""
    read = {each.column.index for each in used.values()}
    return [each for each in _wanted(header, ignored) if each.index not in read]


def _wanted(header: Header, ignored: Collection[str]) -> list[Column]:
    unwanted = set(map(name_key, ignored))
    return [
        each
        for each in header.columns
        if unwanted.isdisjoint(each.names) and (each.meaning or not each.mapped)
    ]


def _repeats(columns: list[Column], body: list[Row]) -> list[Column]:
    """A wide table has its first columns again further right: the same heading over the same cells."""
    first: dict[str, Column] = {}
    pairs = [(first.setdefault(name_key(each.heading), each), each) for each in columns if each.meaning]
    return [
        later
        for earlier, later in pairs
        if later is not earlier and all(row.at(later.index) == row.at(earlier.index) for row in body)
    ]


def _changes(spelt: str, path: Path, layout: Layout) -> bool:
    unit = layout.unit_of(path)
    change = units.conversion(spelt, unit) if unit else None
    return change is not None and not change.changes_nothing


def _with_name_settled(columns: list[Column]) -> list[Column]:
    """Beside a column of sources, and with none of scenarios, "name" names the scenario."""
    paths = [column.meaning.path for column in columns if column.meaning]
    if paths.count(("source",)) != 2 or ("scenario",) in paths:
        return columns
    renamed = Meaning(("scenario",))
    return [replace(each, meaning=renamed) if word_key(each.heading) == "name" else each for each in columns]


def _or_ignore(heading: str, layout: Layout) -> Message:
    if not layout.in_a_study:
        return Message("or delete it")
    return Message(
        'or leave it out with {}s = {{ path = "...", ignore = ["{}"] }}',
        layout.kind,
        heading.replace('"', '\\"'),
    )


def _misspelling(column: Column, used: Columns, layout: Layout, delimiter: str) -> Message | None:
    """Why this column must not just be left out, if it must not."""
    if is_unit(column.heading) and delimiter == ",":
        return Message(
            'a comma has parted this unit from its heading; put the heading in quotes, as in "X, m"'
        )
    near = resembled(column.heading, layout)
    if not near:
        return None
    key, spelling = near
    given = [path for path in used if path[0] == key]
    dotted = any(len(path) > 1 for path in given) or f"{key}." in column.heading.lower()
    if given and not dotted:
        return None
    unit = layout.unit_of((key,))
    cure = Message('write "{}"', spelling)
    if key in FREQUENCIES and used.keys() & {("probability",), ("count",)}:
        cure = Message(
            'write "scenario frequency" if it already holds both the probability and the count; otherwise '
            'write "frequency", and leave out a column that it does hold'
        )
    if dotted:
        parts = [*dict.fromkeys(layout.parts.get(key, {}).values()), "dist", "min", "max"]
        cure = Message("write one such as {}", (f"{key}.{part}" for part in parts))
    if unit and unit is not units.NUMBER:
        cure = Message("{} (after a comma you may {})", cure, units.unit_cure(unit))
    return Message(
        "this heading looks like {}, but is not understood; {}, {}",
        key,
        cure,
        _or_ignore(column.heading, layout),
    )


def _missing_units(used: Columns, layout: Layout) -> list[tuple[Column, Message]]:
    """Columns that belong together, of which one names a unit that another may be meant to share."""
    found = []
    for path, each in used.items():
        unit = layout.unit_of(path)
        if each.unit or unit is None or unit is not layout.unit_of(layout.input_of(path)):
            continue
        if layout.parameter_of(path) == "weights":
            continue
        for other, sibling in used.items():
            together = other[0] == path[0] != "event_tree" or {other[0], path[0]} == {"x", "y"}
            if together and other[-1] != "weights" and _changes(sibling.unit, path, layout):
                problem = Message(
                    "column {} is in {}, and this has no unit", letters(sibling.column.index), sibling.unit
                )
                found.append((each.column, Message("{}; give the unit in each heading", problem)))
                break
    return found
