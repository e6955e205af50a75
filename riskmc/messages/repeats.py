"""A fault that repeats down a table's column is told once."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

from riskmc.messages.message import Message, Sayable, some_of

MOST_TOLD_SINGLY = 3


class InTable(Message):
    """A place in one row of a table. `column` tells which of its cells, in any row."""

    def __init__(self, parts: Sequence[Sayable], row: int, column: Hashable) -> None:
        super().__init__("{}", parts)
        self.row, self.column = row, column


@dataclass(frozen=True)
class Occurrence:
    row: int
    column: Hashable
    message: Message


def folded(lines: Sequence[Message], in_tables: Mapping[Message, Occurrence]) -> list[Message]:
    """Those of one column that differ only in their values."""
    groups: dict[Hashable, list[Message]] = {}
    for line in (each for each in lines if each in in_tables):
        groups.setdefault((in_tables[line].column, _templates(in_tables[line].message)), []).append(line)
    told: dict[Message, Message | None] = {}
    for first, *others in (each for each in groups.values() if len(each) > MOST_TOLD_SINGLY):
        rows = [str(row) for row in dict.fromkeys(in_tables[each].row for each in others)]
        told[first] = Message("{}. Likewise in {} more rows: {}", first, len(rows), some_of(rows, 8))
        told |= dict.fromkeys(others)
    return [said for line in lines if (said := told.get(line, line))]


def _templates(value: object) -> Hashable:
    return (value.template, *map(_templates, value.values)) if isinstance(value, Message) else None
