"""What a table may mean in more than one way. If the meaning is not plain, the entry is marked `assumed`."""

import math
from contextlib import suppress
from statistics import median

from riskmc.messages import Faults
from riskmc.quantities import fields
from riskmc.quantities.fields import MOST_TONNES
from riskmc.study.tables.layouts import BURNING_MASS, FREQUENCIES
from riskmc.study.tables.sheet import Entry, Sheet
from riskmc.study.tables.vocabulary import OPEN_FREQUENCIES, mentions

ROUNDING = 0.1  # frequencies are often printed with two digits, or one


def assume(entry: Entry, key: str, why: str) -> None:
    entry.setdefault("assumed", {})[key] = why


def mark_assumptions(sheet: Sheet, entries: list[Entry]) -> None:
    columns = {path[0] for path in sheet.columns}
    filled = {axis for axis in "xy" if any(axis in each for each in entries)}
    of_sources = sheet.layout.kind == "source"
    for entry in entries:
        if not entry.keys() & {"polygon", "route"}:
            for axis in sorted(columns & {"x", "y"} - entry.keys()) if filled else ():
                assume(entry, axis, "blank")
        if sheet.has_uncounted_people:
            assume(entry, "people", "uncounted")
        if of_sources and not filled and len(entries) > 1 and "route" not in entry:
            assume(entry, "x", "absent")
    by_name = {entry["name"]: entry for entry in entries}
    masses = [
        path for path, used in sheet.columns.items() if path[0] in ("mass", BURNING_MASS) and not used.unit
    ]
    masses = [path for path in masses if sheet.layout.unit_of(path) is sheet.layout.unit_of(("mass",))]
    bare = [
        each.values[path] for each in sheet.records for path in masses if type(each.values.get(path)) is float
    ]
    small = masses if bare and 0 < median(bare) < MOST_TONNES else []
    for record in (each for each in sheet.records if each.owners and each.owners[-1] in by_name):
        for path in (path for path in small if type(record.values.get(path)) is float):
            assume(by_name[record.owners[-1]], path[0], "unit")
        for path in record.values.keys() & sheet.doubtful_percentages:
            assume(by_name[record.owners[-1]], path[0], "percent")


def _may_be_of_outcomes(sheet: Sheet) -> bool:
    headings = (used.column.heading for path, used in sheet.columns.items() if path[0] == "frequency")
    return any(mentions(heading, OPEN_FREQUENCIES) for heading in headings)


def settle_frequency(scenario: Entry, source: Entry, sheet: Sheet, faults: Faults) -> None:
    """A scenario's own frequency already holds its probability and the count of vessels."""
    plain, own, initiating = (scenario.pop(key, None) for key in FREQUENCIES)
    probability, count = scenario.get("probability", 1.0), scenario.get("count", source.get("count", 1.0))

    def follows(result: object, start: object) -> bool | None:
        """None where laws or lists leave it open."""
        with suppress(ValueError):
            product = fields.FREQUENCY.convert(start) * fields.PROBABILITY.convert(probability)
            products = product, product * fields.PLAIN.convert(count)
            return any(
                math.isclose(fields.FREQUENCY.convert(result), each, rel_tol=ROUNDING) for each in products
            )
        return None

    if own is None and plain is not None and initiating is not None and plain != initiating:
        if follows(plain, initiating):
            own, plain = plain, None
        else:
            assume(source, "frequency", "conflict")
    start = initiating if plain is None else plain
    if own is None:
        if initiating is None and probability != 1 and _may_be_of_outcomes(sheet):
            assume(source, "frequency", "outcome")
        scenario |= {} if start is None else {"frequency": start}
        return
    if start is not None and "probability" in scenario and follows(own, start) is False:
        assume(source, "frequency", "conflict")
    scenario["frequency"] = own
    if scenario.pop("probability", 1.0) != 1 or count != 1:
        faults.warn(
            sheet.name,
            "a scenario's frequency already holds its probability and count, so those are not applied again",
        )
    if count != 1:
        scenario["count"] = 1.0
