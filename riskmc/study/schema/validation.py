"""Check a study against the schema, and put pydantic's findings into a user's words."""

import re
from collections.abc import Iterator
from copy import deepcopy
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from riskmc.messages import Faults, Message, reason, suggest, term
from riskmc.study.schema.document import Document
from riskmc.study.schema.types import Table

Location = tuple[int | str, ...]

_CURES = {
    "greater_than": term("it must be greater than {}"),
    "greater_than_equal": term("it must be greater than or equal to {}"),
    "less_than_equal": term("it must be less than or equal to {}"),
    "too_short": term("it must have at least {} item(s), not {}"),
    "too_long": term("it must have at most {} items, not {}"),
    "missing": term("missing; add it"),
    "int_type": term("expected a whole number"),
    "bool_type": term("expected true or false"),
    "string_type": term("expected text in quotes"),
    "string_pattern_mismatch": term("it is blank; give a name"),
    "list_type": term("expected a list"),
    "dict_type": term("expected a table of keys and values"),
    "model_type": term("expected a table of keys and values"),
}
_TABLE_KEYS = ("sources", "receptors", "workbook")  # replaced by their rows before the schema sees them
_REPEATED_TABLES = ("source", "scenario", "receptor", "person", "correlation")


def validated(raw: dict[str, Any], faults: Faults) -> tuple[Document, set[str]]:
    """The study without its faulty keys, so that the rest can still be checked, and the places of those."""
    raw = deepcopy(raw)
    dropped: set[str] = set()
    while True:
        try:
            return Document.model_validate(raw), dropped
        except ValidationError as failure:
            problems = failure.errors()
        for problem in problems:
            place = _place(raw, problem["loc"])
            if not (problem["type"] == "missing" and place in dropped):
                faults.error(place, _message(problem))
        for table, key, location in [_holder(raw, problem["loc"]) for problem in problems]:
            dropped.add(_place(raw, location))
            table.pop(key, None)


def entry_label(kind: str, index: int, name: object) -> str:
    return name if isinstance(name, str) and name.strip() else f"{kind}[{index + 1}]"


def _walk(raw: Any, location: Location) -> Iterator[tuple[Any, int | str]]:
    """Each container along a location, with the step that is taken from it, as far as they exist."""
    for step in location:
        if isinstance(raw, dict) and isinstance(step, int):
            continue  # a single table that the schema reads as a list of one
        if not (step in raw if isinstance(raw, dict) else isinstance(raw, list) and isinstance(step, int)):
            return
        yield raw, step
        raw = raw[step]


def _holder(raw: dict[str, Any], location: Location) -> tuple[dict[str, Any], str, Location]:
    """The innermost key whose removal removes the fault."""
    table, key = [(each, str(step)) for each, step in _walk(raw, location) if isinstance(each, dict)][-1]
    return table, key, location[: len(location) - location[::-1].index(key)]


def _place(raw: dict[str, Any], location: Location) -> str:
    entries = iter([each[step] for each, step in _walk(raw, location) if isinstance(step, int)])
    parts: list[str] = []
    for step in location:
        if isinstance(step, str):
            parts.append(step)
            continue
        entry = next(entries, None)
        named = isinstance(entry, dict) and parts[-1] in _REPEATED_TABLES
        parts[-1] = entry_label(parts[-1], step, entry.get("name") if named and entry else None)
    return ".".join(parts)


def _message(problem: ErrorDetails) -> Message:
    kind, key = problem["type"], problem["loc"][-1]
    if kind == "extra_forbidden":
        return _unknown_key(str(key), _table_at(problem["loc"][:-1]))
    if kind == "list_type" and key in _REPEATED_TABLES:
        return Message("write it in double brackets: [[{}{}]]", "source." if key == "scenario" else "", key)
    if kind == "value_error":
        return reason(problem["ctx"]["error"])
    context = problem.get("ctx", {})
    if kind == "literal_error":
        return Message("it must be {:or}", re.findall(r"'[^']*'", context["expected"]))
    keys = ("ge", "le", "gt", "min_length", "max_length", "actual_length")
    bounds = [context[key] for key in keys if key in context]
    return Message(_CURES.get(kind, problem["msg"]), *bounds)


def _unknown_key(key: str, table: type[Table]) -> Message:
    if table is not Document and key in _TABLE_KEYS:
        return Message("this key belongs at the top of the study, above the first [table]; move it there")
    if table is _table_at(("source",)) and key in _table_at(("source", "scenario")).model_fields:
        return Message("this key belongs under [[source.scenario]] or its hazard's table; move it there")
    return Message(
        "unknown key; {}", suggest(key, [*table.model_fields, *(_TABLE_KEYS if table is Document else ())])
    )


def _table_at(location: Location) -> type[Table]:
    table: type[Table] = Document
    for step in location:
        if isinstance(step, str):
            table = next(_tables_in(table.model_fields[step].annotation))
    return table


def _tables_in(annotation: Any) -> Iterator[type[Table]]:
    if isinstance(annotation, type) and issubclass(annotation, Table):
        yield annotation
    for argument in get_args(annotation):
        yield from _tables_in(argument)
