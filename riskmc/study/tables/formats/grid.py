"""The cells of a sheet or a text file, before any has a meaning."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from riskmc.messages import Message
from riskmc.quantities.numerals import find_numeral
from riskmc.study import limits

TOO_MANY_ROWS = Message(
    "it has more than the limit of {:,} rows; merge neighbouring entries", limits.MOST_ROWS
)
TOO_MANY_COLUMNS = Message(
    "it has more than the limit of {} columns; delete those not needed", limits.MOST_COLUMNS
)
TOO_MANY_CELLS = Message(
    "it has more than the limit of {:,} cells; delete the columns not needed", limits.MOST_CELLS
)
MADE_A_DATE = Message(
    "Excel has made a date of it; format the cell as a number or as text, and type it again"
)


class Number(NamedTuple):
    """A workbook's number as its format shows it: 0.22 under 0 % is 22 with the unit %."""

    value: Decimal
    unit: str
    text: str


class Unusable(NamedTuple):
    why: Message
    date: str = ""  # as text, if it is one


class Given(NamedTuple):
    """A value that needs no reading, such as a law in a DataFrame."""

    value: Any


Cell = str | Number | Unusable | Given


class Row(NamedTuple):
    number: int
    cells: list[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass
class Grid:
    """`rows` has no empty ones. A merged cell is repeated over its range; `copies` has the repeats."""

    rows: list[Row]
    sheet: str = ""
    delimiter: str = ""
    copies: set[tuple[int, int]] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)

    def own_cells(self, row: Row) -> dict[int, Cell]:
        """By column, the cells that hold something of their own."""
        filled = ((column, cell) for column, cell in enumerate(row.cells) if not is_blank(cell))
        return {column: cell for column, cell in filled if (row.number, column) not in self.copies}


def cleaned(text: str) -> str:
    return text.replace("\u200b", "").replace("\ufeff", "").replace("\u00ad", "").strip()


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip("-‐‑‒–—―−")


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, Number)
    numeral = find_numeral(cell)
    return numeral is not None and numeral.unit in ("", "%")


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else cell.text if isinstance(cell, Number) else ""


def letters(column: int) -> str:
    """A column's name in a spreadsheet, counting from 0 for A."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
