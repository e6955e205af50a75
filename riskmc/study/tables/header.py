"""Find the headings below a table's title, and join those that take more than one row."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

from riskmc.messages import Message, Text
from riskmc.messages.repeats import InTable
from riskmc.study.tables.formats.grid import Grid, Row, is_blank, is_number, letters, text_of
from riskmc.study.tables.headings import (
    Meaning,
    fits,
    is_unit,
    meaning_of,
    pressure_kind,
    tidied,
    trailing_unit,
)
from riskmc.study.tables.layouts import Layout
from riskmc.study.tables.vocabulary import word_key

MOST_TITLE_ROWS = 50
_DEEPEST = 3
_LONGEST_SHOWN = 200


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    meaning: Meaning | None
    mapped: bool = False  # by the study, which says what it means

    @property
    def by_letter(self) -> str:
        return f"column {letters(self.index)}"

    @property
    def names(self) -> list[str]:
        """By which a study may speak of it, the surest first."""
        return [name_key(text) for text in (self.by_letter, self.heading, self.heading.rpartition(" / ")[2])]

    @property
    def shown(self) -> Message:
        letter = letters(self.index)
        return (
            Message('column {} "{}"', letter, self.heading) if self.heading else Message("column {}", letter)
        )


@dataclass(frozen=True)
class Header:
    """`first` and `last` are positions in the grid's rows."""

    first: int
    last: int
    columns: list[Column]

    @property
    def fit(self) -> int:
        return len({column.meaning.path for column in self.columns if column.meaning})


def find_header(grid: Grid, layout: Layout) -> Header | None:
    """The first rows of words that name two keys, one of them telling; else those that name the most."""
    best = None
    for position, row in enumerate(grid.rows[:MOST_TITLE_ROWS]):
        if len(grid.own_cells(row)) < 2 or _has_numbers(row):
            continue
        header = _header_from(grid, position, layout)
        keys = {column.meaning.path[0] for column in header.columns if column.meaning}
        if header.fit >= 2 and keys & set(layout.telling):
            return header
        if header.fit > (best.fit if best else 0):
            best = header
    return best


def fit_of(grid: Grid, layout: Layout) -> int:
    header = find_header(grid, layout)
    return header.fit if header else 0


def _has_numbers(row: Row) -> bool:
    return any(map(is_number, row.cells))


def _header_from(grid: Grid, position: int, layout: Layout) -> Header:
    first = last = position
    if position and _is_group_row(grid, grid.rows[position - 1]):
        first -= 1
    lead = min(grid.own_cells(grid.rows[position]))
    while last - position + 1 < _DEEPEST and last + 1 < len(grid.rows):
        if not _continues_header(grid, grid.rows[last + 1], lead, layout):
            break
        last += 1
    rows = grid.rows[first : last + 1]
    # In a row of units "min" is minutes; beside "max" it is a law's lower end.
    joint = ", " if all(is_unit(text_of(cell)) for cell in [*grid.own_cells(rows[-1]).values()][1:]) else "."
    columns = []
    for index, stack in enumerate(_stacks(rows)):
        heading = " ".join(" / ".join(stack).split())[:_LONGEST_SHOWN]
        column = Column(index, heading, _joined(stack, joint, layout))
        key = next((layout.renamed[name] for name in column.names if name in layout.renamed), None)
        columns.append(
            column if key is None else replace(column, meaning=_as_key(heading, key, layout), mapped=True)
        )
    return Header(first, last, columns)


def _as_key(heading: str, key: str, layout: Layout) -> Meaning | None:
    """The heading's own unit holds, unless the key comes with one."""
    found = meaning_of(key, layout)
    if not found or found.unit:
        return found
    return meaning_of(f"{key}{pressure_kind(heading)}, {trailing_unit(heading)}", layout) or found


def name_key(heading: str) -> str:
    return word_key(tidied(heading))


def likeliest_header(grid: Grid, layout: Layout) -> Header | None:
    """Where no heading is understood: the widest of the first rows that hold only words."""
    rows = [
        (len(grid.own_cells(row)), -at)
        for at, row in enumerate(grid.rows[:MOST_TITLE_ROWS])
        if not _has_numbers(row)
    ]
    width, position = max(rows, default=(0, 0))
    return _header_from(grid, -position, layout) if width > 1 else None


def _is_group_row(grid: Grid, row: Row) -> bool:
    """Such as "Coordinates, km" over x and y."""
    cells = grid.own_cells(row)
    return not _has_numbers(row) and any(trailing_unit(text_of(cell)) for cell in cells.values())


def _continues_header(grid: Grid, row: Row, lead: int, layout: Layout) -> bool:
    texts = {column: text_of(cell) for column, cell in grid.own_cells(row).items()}
    others = [text for column, text in texts.items() if column != lead]
    if not others or _has_numbers(row) or any(text[:1].isdigit() and not is_unit(text) for text in others):
        return False
    return (lead not in texts and len(others) > 1) or all(map(is_unit, others))


def _stacks(rows: list[Row]) -> list[list[str]]:
    """For each column its texts from the top down. Text files lose merges, so a gap continues its left."""
    width = max(len(row.cells) for row in rows)
    texts = [
        ["" if is_blank(row.at(index)) else text_of(row.at(index)) for index in range(width)] for row in rows
    ]
    for level, below in pairwise(texts):
        for index in range(1, width):
            if not level[index] and below[index] and below[index - 1]:
                level[index] = level[index - 1]
    return [list(dict.fromkeys(filter(None, stack))) for stack in zip(*texts, strict=True)]


def _joined(stack: list[str], joint: str, layout: Layout) -> Meaning | None:
    if len(stack) < 2:
        return meaning_of(stack[0], layout) if stack else None
    *upper, lowest = stack
    spelt = next(filter(None, map(trailing_unit, upper)), "")
    above = " ".join(_without_unit(text) for text in upper)
    found = meaning_of(f"{above}{joint}{lowest}", layout) or meaning_of(f"{above} {lowest}", layout)
    if not found and len(upper) > 1:
        found = _joined(stack[1:], joint, layout)
    found = found or meaning_of(lowest, layout)
    if not found and not is_unit(lowest):
        # A remark below a name, such as "Units" at the head of a row of units.
        found = meaning_of(above, layout)
        found = found if found and found.path == (layout.label,) else None
    if found and spelt and not found.unit and fits(spelt, found.path, layout):
        return replace(found, unit=spelt)
    return found


def _without_unit(text: str) -> str:
    spelt, text = trailing_unit(text), tidied(text)
    return re.sub(r"( в| in)?[ ,(\[]*$", "", text[: text.rindex(spelt)]) if spelt else text


def row_of(table: Text, number: int, *columns: Message) -> Message:
    return InTable([table, Message("row {}", number), *columns], number, (table, *columns))
