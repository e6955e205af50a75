"""An Excel workbook: the report's words on the first sheet, then a sheet for each table."""

import io
import math
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from riskmc.messages import say
from riskmc.report.document import (
    Bullets,
    Cell,
    Column,
    Document,
    Formulas,
    Heading,
    Listing,
    Paragraph,
    Style,
    Table,
)
from riskmc.report.wording import printable

MOST_ROWS = 2**20 - 2  # Excel's limit, less the heading and a note
_BOLD = Font(bold=True)
_FORMATS = {Style.RATE: "0.00E+00", Style.LENGTH: "0.0", Style.PERCENT: "0.00", Style.INDEX: "0.000"}


def workbook(document: Document) -> bytes:
    book = Workbook()
    book.properties.title, book.properties.creator = printable(document.title), None
    _words(book.active, document)
    for block in document.blocks:
        if isinstance(block, Table) and block.name:
            _table(book.create_sheet(block.name), block)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _words(sheet: Any, document: Document) -> None:
    sheet.title = say("Report")
    sheet.column_dimensions["A"].width = 130
    lines = [(document.title, Font(bold=True, size=16)), (document.subtitle, None)]
    lines += [(each.text, None) for each in document.cover.values()]
    for block in document.blocks:
        match block:
            case Heading(text, level):
                lines += [("", None), (text, Font(bold=True, size=14) if level == 1 else _BOLD)]
            case Paragraph(text):
                lines.append((text, None))
            case Bullets(texts) | Listing(texts) | Formulas(texts):
                lines += [(text, None) for text in texts]
            case Table(name, caption) if name:
                lines.append((say('{caption}: see the sheet "{name}".', caption=caption, name=name), None))
    for row, (text, font) in enumerate(lines, start=1):
        cell = _put(sheet, row, 1, text or None)
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        if font:
            cell.font = font


def _table(sheet: Any, table: Table) -> None:
    rows = table.rows[:MOST_ROWS]
    for place, column in enumerate(table.columns, start=1):
        heading = _put(sheet, 1, place, column.heading)
        heading.font, heading.fill = _BOLD, PatternFill("solid", fgColor="EEF1F4")
        heading.alignment = Alignment("right" if column.numeric else "left", "top", wrap_text=True)
        cells = [row[place - 1] for row in rows]
        longest = max((len(each) for each in cells if isinstance(each, str)), default=0)
        sheet.column_dimensions[get_column_letter(place)].width = min(max(longest + 2, 17), 70)
        for row, value in enumerate(cells, start=2):
            _entry(sheet, row, place, column, value)
    sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions
    if len(rows) < len(table.rows):
        _put(sheet, len(rows) + 2, 1, say("Excel holds no more rows; results.nc has the rest."))


def _entry(sheet: Any, row: int, place: int, column: Column, value: Cell) -> None:
    if isinstance(value, float) and math.isnan(value):
        value = column.show(value)
    cell = _put(sheet, row, place, value)
    if column.style in _FORMATS:
        cell.number_format = _FORMATS[column.style]


def _put(sheet: Any, row: int, place: int, value: Cell) -> Any:
    if not isinstance(value, str):
        return sheet.cell(row, place, value)
    cell = sheet.cell(row, place, printable(value))
    # openpyxl takes "=1+1" for a formula and "#N/A" for an error; so would Excel, once the cell is edited.
    cell.data_type = "s"
    if value.startswith(("=", "+", "-", "@", "#")):
        cell.quotePrefix = True
    return cell
