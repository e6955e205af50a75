"""A table that fits the page, with its headings repeated on each."""

from typing import Any

from docx.oxml import parse_xml
from docx.shared import Mm

from riskmc.report.document import Style, Table
from riskmc.report.formats.word import markup

MOST_ROWS_KEPT_TOGETHER = 10
LETTER_WIDTH, CELL_MARGINS = 1.7, 2.6  # mm
_SIDES = ("top", "left", "bottom", "right", "insideH", "insideV")
_BORDERS = "".join(f'<w:{side} w:val="single" w:sz="4" w:color="auto"/>' for side in _SIDES)
_MARGINS = '<w:tblCellMar><w:left w:w="57" w:type="dxa"/><w:right w:w="57" w:type="dxa"/></w:tblCellMar>'


def add_table(file: Any, table: Table) -> None:
    section, rows = file.sections[-1], [[column.heading for column in table.columns], *table.shown]
    room = ((section.page_width or Mm(210)) - (section.left_margin or 0) - (section.right_margin or 0)) / Mm(
        1
    )
    widths = [Mm(each).twips for each in _widths(rows, room)]
    styles = [
        file.styles["Table Number" if each.numeric else "Table Text"].style_id for each in table.columns
    ]

    def cell_of(text: str, at: int, is_heading: bool, keep: str) -> str:
        is_formula = table.columns[at].style is Style.FORMULA and not is_heading
        content = markup.typeset(text) if is_formula else markup.run(text, is_heading)
        paragraph = f'<w:p><w:pPr><w:pStyle w:val="{styles[at]}"/>{keep}</w:pPr>{content}</w:p>'
        return f'<w:tc><w:tcPr><w:tcW w:w="{widths[at]}" w:type="dxa"/></w:tcPr>{paragraph}</w:tc>'

    def row_of(index: int, texts: list[str]) -> str:
        keep = "<w:keepNext/>" * (index == 0 or index + 1 < len(rows) <= MOST_ROWS_KEPT_TOGETHER)
        cells = "".join(cell_of(text, at, not index, keep) for at, text in enumerate(texts))
        return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * (not index)}</w:trPr>{cells}</w:tr>"

    look = f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblBorders>{_BORDERS}</w:tblBorders>'
    look += f'<w:tblLayout w:type="fixed"/>{_MARGINS}'
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    body = "".join(row_of(*each) for each in enumerate(rows))
    whole = markup.element("w:tbl", f"<w:tblPr>{look}</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{body}")
    file.add_paragraph(table.note, "Table Text")._p.addprevious(parse_xml(whole))


def _widths(rows: list[list[str]], room: float) -> list[float]:
    """In mm. Each column has room for its longest word, and the rest goes to those with long cells."""
    columns = list(zip(*rows, strict=True))
    least = [max(map(_room, " ".join(each).split()), default=CELL_MARGINS) for each in columns]
    least = [min(each, 38) for each in least]
    wanted = [
        max(min(max(map(_room, each[1:])), 120) - low, 1) for each, low in zip(columns, least, strict=True)
    ]
    if (spare := room - sum(least)) < 0:
        return [low * room / sum(least) for low in least]
    return [low + spare * more / sum(wanted) for low, more in zip(least, wanted, strict=True)]


def _room(text: str) -> float:
    return CELL_MARGINS + LETTER_WIDTH * (len(text) + sum(map(str.isupper, text)) / 2)
