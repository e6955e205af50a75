"""What the results rest on: the inputs, the methods, and one calculation that a reviewer can follow."""

import math
import re
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import xarray as xr

from riskmc.messages import say
from riskmc.messages.language import local_marks, symbols
from riskmc.report.content.cells import MOST_ROWS, capitalised, quantile_title, value_and_unit
from riskmc.report.content.figures import Figures
from riskmc.report.digest import hazard_name, recorded, worded
from riskmc.report.document import (
    Block,
    Bullets,
    Cell,
    Column,
    Formulas,
    Heading,
    Paragraph,
    Style,
    Table,
    paragraph,
)
from riskmc.report.names import title_of
from riskmc.report.wording import unit, with_powers

MOST_INPUT_FIGURES = 3
PERCENTILES = (5, 50, 95)


def inputs(results: xr.Dataset, figures: Figures) -> Iterator[Block]:
    yield Heading(say("Inputs as understood"), is_annex=True)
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
    yield from (pages := figures.named("inputs"))[:MOST_INPUT_FIGURES]
    if len(pages) > MOST_INPUT_FIGURES:
        yield paragraph("The figures of the other inputs are in the folder of the run.")

    fixed = [
        [each["label"], *value_and_unit(results, each)] for each in listed or [] if each["kind"] == "fixed"
    ]
    columns = [Column(say("Input")), Column(say("Value"), Style.EXACT), Column(say("Unit"))]
    yield Table(say("Fixed inputs"), say("Fixed inputs"), columns, fixed, most=0)
    study = recorded(results, "study")
    tabled = {
        f"{each['name']}.{key}"
        for kind in ("source", "receptor")
        for each in study.get(kind, ())
        for key in each
    }
    rest = [
        row
        for row in fixed
        if row[0] not in tabled and not re.match(r"weather\.classes|.*\.presence\.", str(row[0]))
    ]
    yield Table(
        "", say("The fixed inputs that no other table has"), columns, rest, 2 * MOST_ROWS, annexed=True
    ).without_empty_columns
    yield from _correlations(results)


def _law(results: xr.Dataset, entry: dict[str, str]) -> list[Cell]:
    points = (entry[f"p{share}"] for share in PERCENTILES)
    return [
        say(entry["label"]) if "basis" in entry else entry["label"],
        worded(results, entry["description"]),
        unit(entry["unit"]),
        *points,
    ]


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
    if documents := list(
        dict.fromkeys(worded(results, each["document"]) for each in listed or () if each.get("document"))
    ):
        yield paragraph("The calculation uses the methods of:")
        yield Bullets(documents)
    yield paragraph(
        "The individual risk P at a place sums each scenario's frequency Q times its probability of death "
        "there, W. A person's risk R sums that over their places, each with its share q of the year. "
        "Societal risk F sums the frequencies of the accidents that kill N or more."
    )
    yield Formulas([symbols("P_i = sum(Q_j W_ij), R = sum(q_i P_i), F(N) = sum(Q_j [N_j >= N])")])
    if listed:
        yield paragraph(
            "In the formulas m is the burning mass in kg, r the ground distance in m, and Φ the normal "
            "distribution function. Times are in s, and fluxes in kW/m². The study may replace a part of "
            "a method; the calculation in the annex shows what was used."
        )
    ordered = sorted(
        listed or [],
        key=lambda each: (each["hazard"] != "equipment", each["hazard"], not each.get("notation")),
    )
    for each in (each for each in ordered if each["formulas"] and not _are_choices(each)):
        yield Heading(_method_title(results, each), 2)
        yield Formulas([symbols(worded(results, line)) for line in each["formulas"]])
        if each.get("notation"):
            yield Paragraph(worded(results, each["notation"]), as_typed=True)


def _are_choices(method: dict[str, Any]) -> bool:
    return bool(method.get("are_choices", method["name"].endswith("*")))


def _method_name(results: xr.Dataset, method: dict[str, Any]) -> str:
    if method.get("are_choices"):
        return say("riskmc's own choices")
    return ", ".join(
        title_of(results, each) for each in re.split(", | = ", method["name"].removesuffix(" *"))
    )


def _method_title(results: xr.Dataset, method: dict[str, Any]) -> str:
    return f"{capitalised(hazard_name(results, method['hazard']))}: {_method_name(results, method)}"


def checks(results: xr.Dataset) -> Iterator[Block]:
    yield Heading(say("How the methods were checked"), is_annex=True)
    listed = recorded(results, "methods")
    origin, status = say("Origin"), say("How it was checked")
    titles = say("Method"), say("Hazard"), origin, status, say("Stated range")
    described = ("origin", "checked", "range")
    rows: list[list[Cell]] = [
        [
            _method_name(results, each),
            hazard_name(results, each["hazard"]),
            *(worded(results, each[key]) for key in described),
        ]
        for each in listed or []
    ]
    yield Table(say("Methods"), say("The methods and their status"), list(map(Column, titles)), rows)
    rows = [
        [
            title_of(results, each["name"]),
            worded(results, each["origin"]),
            worded(results, each["checked"] or ""),
        ]
        for each in recorded(results, "criteria")
    ]
    columns = list(map(Column, (say("Criteria"), origin, status)))
    yield Table(say("Criteria"), say("The limits and their status"), columns, rows)
    for each in (each for each in listed or [] if each["formulas"] and _are_choices(each)):
        yield Heading(_method_title(results, each), 2)
        yield Bullets([local_marks(worded(results, line)) for line in each["formulas"]])


def worked_example(results: xr.Dataset) -> Iterator[Block]:
    yield Heading(say("One calculation, step by step"), is_annex=True)
    if not (example := recorded(results, "worked_example")):
        solved = say("A drifting cloud is solved on a grid, not by formula. riskmc cloud shows one solve.")
        yield Paragraph(solved) if "cloud" in results else _not_recorded()
        return
    yield paragraph(
        "The scenario {scenario} by the method {method}, with each input at its median. "
        "It is one sample, for checking the arithmetic, and not the mean.",
        scenario=example["scenario"],
        method=title_of(results, example["method"]),
    )
    rows = [_step(results, **step) for step in example["steps"]]
    columns = [Column(say("Quantity")), Column(say("Value"), Style.EXACT)]
    columns += [Column(say("Unit")), Column(say("Formula"), Style.FORMULA)]
    yield Table(say("Calculation"), say("The calculation at median inputs"), columns, rows)


def _step(results: xr.Dataset, name: str, value: float | None, formula: str, **step: str) -> list[Cell]:
    shown = math.nan if value is None else value
    return [with_powers(worded(results, name)), shown, unit(step["unit"]), symbols(worded(results, formula))]


def _not_recorded() -> Paragraph:
    return paragraph("The results file does not record this. Repeat the run to have it.")
