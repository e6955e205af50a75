"""What a report is made of. `content` builds these blocks, and each of `formats` only renders them."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from riskmc.messages import say
from riskmc.messages.language import number
from riskmc.report import wording

# A number is in its column's unit. None is an empty cell, and NaN a level that is not reached.
Cell = str | float | None


class Style(Enum):
    TEXT = auto()
    WORDS = auto()  # text that is already the reader's
    FORMULA = auto()
    PLAIN = auto()
    ROUGH = auto()
    EXACT = auto()
    RATE = auto()
    LENGTH = auto()
    PERCENT = auto()
    ERROR = auto()
    INDEX = auto()


_SHOW: dict[Style, Callable[[float], str]] = {
    Style.TEXT: lambda value: wording.plain(value, 7),
    **dict.fromkeys((Style.WORDS, Style.FORMULA), wording.plain),
    Style.PLAIN: wording.plain,
    Style.ROUGH: lambda value: wording.plain(value, 3),
    Style.EXACT: lambda value: wording.plain(value, 7),
    Style.RATE: wording.scientific,
    Style.LENGTH: wording.length,
    Style.PERCENT: lambda value: wording.percent(value / 100),
    Style.ERROR: lambda value: wording.plain(value, 2),
    Style.INDEX: lambda value: number(value, "z.2f"),
}


@dataclass(frozen=True)
class Column:
    title: str
    style: Style = Style.TEXT
    unit: str = ""

    @property
    def heading(self) -> str:
        return f"{self.title}, {self.unit}" if self.unit else self.title

    @property
    def numeric(self) -> bool:
        return self.style not in (Style.TEXT, Style.WORDS, Style.FORMULA)

    def show(self, cell: Cell) -> str:
        if cell is None or isinstance(cell, str):
            return cell or ""
        return say("not reached") if math.isnan(cell) else _SHOW[self.style](cell)


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1
    is_annex: bool = False


@dataclass(frozen=True)
class Paragraph:
    """The user's own text stays `as_typed`. One `to_fill` marks a place for it."""

    text: str
    as_typed: bool = False
    to_fill: bool = False


def paragraph(template: str, **fields: object) -> Paragraph:
    return Paragraph(say(template, **fields))


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    numbered: bool = False


@dataclass(frozen=True)
class Listing:
    """Commands."""

    lines: Sequence[str]


@dataclass(frozen=True)
class Formulas:
    """Lines of plain text, as `equations` reads them."""

    lines: Sequence[str]


@dataclass(frozen=True)
class Table:
    """`name` is short, for a sheet. A page shows `most` rows, or no table for 0; a workbook has them all.

    A page has the rest of an `annexed` one in an annex. One with no name is only for a page.
    """

    name: str
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    most: int | None = None
    annexed: bool = False
    number: int = 0

    @property
    def is_cut(self) -> bool:
        return self.most is not None and len(self.rows) > self.most

    @property
    def without_empty_columns(self) -> "Table":
        filled = (
            at for at in range(len(self.columns)) if any(row[at] not in (None, "") for row in self.rows)
        )
        return self.with_columns(list(filled))

    def with_columns(self, kept: Sequence[int]) -> "Table":
        rows = [[row[at] for at in kept] for row in self.rows]
        return replace(self, columns=[self.columns[at] for at in kept], rows=rows)

    @property
    def shown(self) -> list[list[str]]:
        return [list(map(Column.show, self.columns, row)) for row in self.rows[: self.most]]

    @property
    def note(self) -> str:
        if not self.is_cut:
            return ""
        if self.annexed:
            return say(
                "Rows shown: {most} of {total}. The last annex has all.", most=self.most, total=len(self.rows)
            )
        return say(
            "Rows shown: {most} of {total}. The .xlsx report has all.", most=self.most, total=len(self.rows)
        )


@dataclass(frozen=True)
class Figure:
    name: str
    caption: str
    number: int = 0


@dataclass(frozen=True)
class Ranking:
    """Inputs with their total Sobol index, as a number and as text; or why there are none."""

    distance: float
    title: str
    bars: Sequence[tuple[str, float, str]]
    note: str


@dataclass(frozen=True)
class Curve:
    """A mean and its band along a distance. `texts` has, for each point, the distance, mean and band."""

    name: str
    axis: str
    logarithmic: bool
    points: Sequence[tuple[float, float, float, float]]
    texts: Sequence[tuple[str, str, str]]
    rankings: Sequence[Ranking]
    without_ranking: str


@dataclass(frozen=True)
class Explorer:
    """Only a page on a screen can show this."""

    band: str
    curves: Sequence[Curve]


Block = Heading | Paragraph | Bullets | Listing | Formulas | Table | Figure | Explorer


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    blocks: Sequence[Block]
    cover: Mapping[str, Paragraph] = field(default_factory=dict)  # by the name of its place in a template

    @property
    def printed(self) -> list[Block]:
        return [each for each in self.blocks if not (isinstance(each, Table) and each.most == 0)]

    @property
    def contents(self) -> list[Heading]:
        return [each for each in self.blocks if isinstance(each, Heading) and each.level == 1]

    @property
    def figures(self) -> list[str]:
        return [each.name for each in self.blocks if isinstance(each, Figure)]


def arranged(blocks: Iterable[Block]) -> list[Block]:
    """Number the tables, figures and annexes; drop empty tables, empty lists and headings over nothing."""
    kept: list[Block] = []
    blocks, counts = list(blocks), {Table: 0, Figure: 0}
    whole = [
        replace(each, name="", caption=say("{} (in full)", each.caption), most=None)
        for each in blocks
        if isinstance(each, Table) and each.annexed and each.is_cut
    ]
    for block in (*blocks, *[Heading(say("Tables in full"), is_annex=True)] * bool(whole), *whole):
        match block:
            case Table(rows=[]) | Bullets(items=[]) | Listing(lines=[]) | Formulas(lines=[]):
                continue
            case Heading():
                while kept and isinstance(kept[-1], Heading) and kept[-1].level >= block.level:
                    kept.pop()
            case Table(most=0):
                pass
            case Table() | Figure():
                counts[type(block)] += 1
                block = replace(block, number=counts[type(block)])
        kept.append(block)
    letters = iter(say("A B C D E F G H I J").split())
    return [
        replace(each, text=say("Annex {}. {}", next(letters), each.text))
        if isinstance(each, Heading) and each.is_annex
        else each
        for each in kept
    ]


def reworded(block: Block, readable: Callable[[str], str]) -> Block:
    """With `readable` applied to what the reader sees, but for commands, formulas and the user's own text."""
    match block:
        case Heading(text) | Paragraph(text, as_typed=False):
            return replace(block, text=readable(text))
        case Bullets(items):
            return replace(block, items=list(map(readable, items)))
        case Table(columns=columns, rows=rows):
            texts = [each.style is Style.TEXT for each in columns]
            cells = [
                [
                    readable(cell) if is_text and isinstance(cell, str) else cell
                    for cell, is_text in zip(row, texts, strict=True)
                ]
                for row in rows
            ]
            return replace(block, rows=cells)
        case Explorer(curves=curves):
            return replace(block, curves=[_reworded_curve(each, readable) for each in curves])
    return block


def _reworded_curve(curve: Curve, readable: Callable[[str], str]) -> Curve:
    rankings = [
        replace(each, bars=[(readable(name), index, shown) for name, index, shown in each.bars])
        for each in curve.rankings
    ]
    return replace(
        curve, name=readable(curve.name), rankings=rankings, without_ranking=readable(curve.without_ranking)
    )
