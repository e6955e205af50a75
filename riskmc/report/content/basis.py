"""What the results rest on: the inputs, the methods, and one calculation that a reviewer can follow."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import combinations

import xarray as xr

from riskmc.messages import say
from riskmc.messages.language import symbols
from riskmc.report.content.cells import quantile_title
from riskmc.report.content.outcome import caption, stem
from riskmc.report.digest import hazard_name, recorded, worded
from riskmc.report.document import (
    Block,
    Cell,
    Column,
    Figure,
    Heading,
    Listing,
    Paragraph,
    Style,
    Table,
    paragraph,
)
from riskmc.report.wording import unit, with_powers

MOST_INPUT_FIGURES = 3
PERCENTILES = (5, 50, 95)


def inputs(results: xr.Dataset, figures: Sequence[str]) -> Iterator[Block]:
    yield Heading(say("Inputs as understood"))
    if (listed := recorded(results, "inputs")) is None:
        yield _not_recorded()
    if any(each["kind"] != "fixed" for each in listed or []):
        yield paragraph(
            "An epistemic input has one true value that is not known, and widens the band. An aleatory "
            "input differs from one accident to the next, and is averaged."
        )
    columns = [
        *map(Column, (say("Input"), say("Distribution"), say("Unit"))),
        *(Column(quantile_title(share), Style.PLAIN) for share in PERCENTILES),
    ]
    for kind, title in (("epistemic", say("Epistemic inputs")), ("aleatory", say("Aleatory inputs"))):
        rows = [_law(results, each) for each in listed or [] if each["kind"] == kind]
        yield Table(title, title, columns, rows)
    pages = [name for name in figures if stem(name) == "inputs"]
    yield from (Figure(name, caption(name)) for name in pages[:MOST_INPUT_FIGURES])
    if len(pages) > MOST_INPUT_FIGURES:
        yield paragraph("The figures of the other inputs are in the folder of the run.")

    fixed = [[each["label"], *_fixed_value(each)] for each in listed or [] if each["kind"] == "fixed"]
    columns = [Column(say("Input")), Column(say("Value"), Style.EXACT), Column(say("Unit"))]
    yield Table(say("Fixed inputs"), say("Fixed inputs"), columns, fixed)
    yield from _correlations(results)


def _law(results: xr.Dataset, entry: dict[str, str]) -> list[Cell]:
    points = (entry[f"p{share}"] for share in PERCENTILES)
    return [
        say(entry["label"]) if "basis" in entry else entry["label"],
        worded(results, entry["description"]),
        unit(entry["unit"]),
        *points,
    ]


def _fixed_value(entry: dict[str, str]) -> list[Cell]:
    """The description of a number is that number with its unit."""
    value, _, symbol = entry["description"].partition(" ")
    if re.fullmatch(r"-?[\d.]+(e[-+]\d+)?", value):
        return [float(value), unit(symbol)]
    return [entry["description"], ""]


def _correlations(results: xr.Dataset) -> Iterator[Table]:
    rows: list[list[Cell]] = []
    for block in recorded(results, "study").get("correlation", []):
        for row, column in combinations(range(len(block["inputs"])), 2):
            rank = block["matrix"][row][column] if "matrix" in block else block["rank"]
            rows.append([block["inputs"][row], block["inputs"][column], rank])
    columns = [Column(say("Input")), Column(say("Other input")), Column(say("Rank correlation"), Style.EXACT)]
    yield Table(say("Correlations"), say("Correlated inputs"), columns, rows)


def methods(results: xr.Dataset) -> Iterator[Block]:
    yield Heading(say("Methods"))
    if (listed := recorded(results, "methods")) is None:
        yield _not_recorded()
    origin, status = say("Origin"), say("How it was checked")
    titles = say("Method"), say("Hazard"), origin, status, say("Stated range")
    described = ("origin", "checked", "range")
    rows: list[list[Cell]] = [
        [
            each["name"],
            hazard_name(results, each["hazard"]),
            *(worded(results, each[key]) for key in described),
        ]
        for each in listed or []
    ]
    yield Table(say("Methods"), say("The methods and their status"), list(map(Column, titles)), rows)
    rows = [
        [each["name"], worded(results, each["origin"]), worded(results, each["checked"] or "")]
        for each in recorded(results, "criteria")
    ]
    columns = list(map(Column, (say("Criteria"), origin, status)))
    yield Table(say("Criteria"), say("The limits and their status"), columns, rows)
    if listed:
        yield paragraph(
            "In the formulas m is the burning mass in kg, r the ground distance in m, and Phi the normal "
            "distribution function. Times are in s, and fluxes in kW/m². The study may replace a part of "
            "a method; the calculation below shows what was used."
        )
    for each in listed or []:
        if each["formulas"]:
            yield Heading(f"{each['name']} ({hazard_name(results, each['hazard'])})", 2)
            yield Listing([symbols(worded(results, line)) for line in each["formulas"]])


def worked_example(results: xr.Dataset) -> Iterator[Block]:
    yield Heading(say("One calculation, step by step"))
    if not (example := recorded(results, "worked_example")):
        solved = say("A drifting cloud is solved on a grid, not by formula. riskmc cloud shows one solve.")
        yield Paragraph(solved) if "cloud" in results else _not_recorded()
        return
    yield paragraph(
        "The scenario {scenario} by the method {method}, with each input at its median. "
        "It is one sample, for checking the arithmetic, and not the mean.",
        scenario=example["scenario"],
        method=example["method"],
    )
    rows = [_step(results, **step) for step in example["steps"]]
    columns = [Column(say("Quantity")), Column(say("Value"), Style.EXACT)]
    columns += [Column(say("Unit")), Column(say("Formula"))]
    yield Table(say("Calculation"), say("The calculation at median inputs"), columns, rows)


def _step(results: xr.Dataset, name: str, value: float | None, formula: str, **step: str) -> list[Cell]:
    shown = math.nan if value is None else value
    return [with_powers(worded(results, name)), shown, unit(step["unit"]), symbols(worded(results, formula))]


def _not_recorded() -> Paragraph:
    return paragraph("The results file does not record this. Repeat the run to have it.")
