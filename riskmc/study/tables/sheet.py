"""A table as it was understood, and the way back from a study's labels to its cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from riskmc.messages import Message, Text, say, some_of
from riskmc.messages.message import AT
from riskmc.messages.repeats import InTable
from riskmc.study.tables.columns import Columns
from riskmc.study.tables.formats.grid import letters
from riskmc.study.tables.header import row_of
from riskmc.study.tables.layouts import Layout, Path

Entry = dict[str, Any]


@dataclass
class Record:
    """One row. `owners` has the labels of its scenario and source, or of its receptor."""

    row: int
    values: dict[Path, Any]
    owners: tuple[str, ...] = ()
    phrase: str = ""  # in which its hazard stands
    overrides: frozenset[str] = frozenset()  # keys in which it differs from its source


@dataclass
class Sheet:
    name: Text
    layout: Layout
    columns: Columns
    records: list[Record]
    has_uncounted_people: bool = False
    defaults: Entry = field(default_factory=dict)
    mapping: str = ""  # to paste into the study, if some headings are not understood
    doubtful_percentages: set[Path] = field(default_factory=set)
    _by_owner: dict[str, list[Record]] = field(default_factory=dict)

    def place(self, record: Record, *paths: Path, also: Sequence[Record] = ()) -> Message:
        cells = [self.columns[path].column.shown for path in paths if path in self.columns]
        if also:
            rows = some_of(Message("row {}", each.row) for each in (record, *also))
            return InTable([self.name, rows, *cells], record.row, (self.name, *cells))
        return row_of(self.name, record.row, *cells)

    def headings(self) -> Iterator[list[Text]]:
        """Each column that is read, and what it was understood as."""
        for path, used in self.columns.items():
            unit, meaning = self.layout.unit_of(path), f"-> {'.'.join(path)}"
            spelt = (used.unit or say(unit.symbol)) if unit else ""
            meaning = say("{}, in {}", meaning, spelt) if spelt else meaning
            yield [letters(used.column.index), used.column.heading, meaning]

    def own(self, record: Record, *owners: str) -> None:
        record.owners = owners
        for owner in owners:
            self._by_owner.setdefault(owner, []).append(record)

    def locate(self, label: str, message: Message) -> tuple[list[Record], list[Path]] | None:
        """The rows and columns behind a label. A law's fault has the parameter at fault as its own place."""
        parts = re.sub(r"(\[\d+\])+$", "", label).split(".")
        for cut in range(len(parts), max(0, len(parts) - 4), -1):
            if records := self._by_owner.get(".".join(parts[:cut])):
                path = tuple(parts[cut:])
                paths = [each for each in self.columns if path and each[: len(path)] == path]
                if path[:1] == ("frequency",) and ("scenario_frequency", *path[1:]) in records[0].values:
                    paths = [("scenario_frequency", *path[1:])]
                holding = [each for each in records if each.values.keys() & set(paths)]
                holding = (
                    [each for each in holding if path[0] not in each.overrides] or holding or records[:1]
                )
                given = holding[0].values
                if (parameter := (*path, *message.values[:1])) in given and message.template == AT:
                    return holding, [parameter]
                return holding, [each for each in paths if each in given] or paths[:1]
        return None
