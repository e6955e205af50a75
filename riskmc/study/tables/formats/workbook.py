"""The sheets of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from riskmc.messages import InputError, Message
from riskmc.study import limits
from riskmc.study.tables.formats import grid
from riskmc.study.tables.formats.grid import Cell, Grid, Number, Row, Unusable
from riskmc.study.tables.formats.sheet_survey import Survey, survey

_DAMAGED = Message("it is damaged, or is not an xlsx workbook; open it in Excel and save it as xlsx")
_UNSAVED = Unusable(
    Message("its formula has no saved value; open the workbook in Excel, recalculate and save it")
)
_MOST_PARTS = 10_000
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].')


class Workbook:
    """Faults are ValueErrors."""

    def __init__(self, content: bytes) -> None:
        with _reporting_damage():
            self._archive = zipfile.ZipFile(io.BytesIO(content))
            excess = _beyond_limits(self._archive)
        if excess:
            raise InputError(excess)
        import openpyxl  # a sixth of a second, which other studies are spared

        with _reporting_damage():
            book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
            self._sheets = {sheet.title: sheet for sheet in book.worksheets}
            # Programs that cannot calculate save 0 for each formula, and ask Excel to do it on opening.
            parts = (
                self._archive.read(name) for name in self._archive.namelist() if name.endswith("workbook.xml")
            )
            self._uncalculated = any(re.search(rb'fullCalcOnLoad="(1|true)"', part) for part in parts)
        self.names = list(self._sheets)
        self.visible = [name for name, sheet in self._sheets.items() if sheet.sheet_state == "visible"]

    def grid(self, name: str) -> Grid:
        sheet = self._sheets[name]
        with _reporting_damage():
            # openpyxl has no public name for a sheet's part of the archive.
            found = survey(self._archive.read(sheet._worksheet_path), self._uncalculated)
        for size, most, too_many in (
            (found.rows, limits.MOST_ROWS, grid.TOO_MANY_ROWS),
            (found.columns, limits.MOST_COLUMNS, grid.TOO_MANY_COLUMNS),
            (found.rows * found.columns + found.merged_area, limits.MOST_CELLS, grid.TOO_MANY_CELLS),
        ):
            if size > most:
                raise InputError('sheet "{}": {}, or choose another sheet', name, too_many)
        if not found.rows:
            return Grid([], name)
        with _reporting_damage():
            area = sheet.iter_rows(min_row=1, min_col=1, max_row=found.rows, max_col=found.columns)
            cells = [[_cell(each) for each in row] for row in area]
            for row, column in found.unsaved:
                cells[row - 1][column - 1] = _UNSAVED
            filled = [Row(number, row) for number, row in enumerate(cells, start=1) if any(row)]
            return Grid(filled, name, copies=_spread_merged(cells, found), hidden_rows=found.hidden_rows)


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which do not bear on values
            yield
    except MemoryError:
        raise
    except Exception as error:  # zipfile, expat and openpyxl each have their own
        raise InputError(_DAMAGED) from error


def _beyond_limits(archive: zipfile.ZipFile) -> Message | None:
    """Judged from the bytes, since parsing a workbook that is too large would itself take too long."""
    parts = archive.infolist()
    if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts) > limits.MOST_UNPACKED_BYTES:
        most = limits.MOST_UNPACKED_BYTES // limits.MEGABYTE
        return Message(
            "unpacked it is larger than the limit of {} MB; copy the table to a workbook of its own", most
        )
    for part in parts:
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            return _DAMAGED
        with archive.open(part) as file:
            content = file.read(part.file_size + 1)  # a false size then ends in a checksum error
        if part.filename.endswith((".xml", ".rels")) and b"<!ENTITY" in content:
            return _DAMAGED
        if content.count(b"</row>") > limits.MOST_ROWS:
            return Message("{}, or delete the empty rows that are formatted", grid.TOO_MANY_ROWS)
        if content.count(b"</c>") > limits.MOST_CELLS:
            return grid.TOO_MANY_CELLS
    return None


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return Unusable(Message("it holds the error {}; mend its formula", value))
    if isinstance(value, str | bool):
        return grid.cleaned(value.replace("_x000D_", "")) if isinstance(value, str) else str(value).lower()
    if not isinstance(value, int | float):
        return Unusable(grid.MADE_A_DATE, f"{value:%d.%m.%Y}" if isinstance(value, date) else "")
    scale, unit, width = _shown_by(cell.number_format or "")
    text = f"{value:.15g}"  # Excel's own precision
    return Number(Decimal(repr(value)).scaleb(scale), unit, text.zfill(width))


@lru_cache(maxsize=256)
def _shown_by(number_format: str) -> tuple[int, str, int]:
    """A format's power of ten, the unit that it writes beside the number, and the width of 007."""
    positive = number_format.partition(";")[0]
    code = _LITERAL.sub("", positive)
    if "%" in code:
        return 2, "%", 0
    literal = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(positive))
    return 0, literal.strip(" \u00a0+-"), len(code) if set(code) == {"0"} else 0


def _spread_merged(cells: list[list[Cell]], found: Survey) -> set[tuple[int, int]]:
    copies = set()
    for rows, columns in found.merged_within():
        for row in rows:
            for column in columns:
                if (row, column) != (rows[0], columns[0]):
                    cells[row - 1][column - 1] = cells[rows[0] - 1][columns[0] - 1]
                    copies.add((row, column - 1))
    return copies
