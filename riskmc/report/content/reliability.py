"""How far the results can be relied on, and how to get them again."""

import hashlib
from collections.abc import Iterator
from typing import Any

import xarray as xr

from riskmc.messages import say
from riskmc.report import caveats
from riskmc.report.content.cells import MOST_ROWS, capitalised, per_year, rows_of
from riskmc.report.digest import recorded, sampling, worded
from riskmc.report.document import Block, Bullets, Cell, Column, Heading, Listing, Style, Table, paragraph
from riskmc.report.verdicts import verdicts
from riskmc.report.wording import subject_name


def sampling_error(results: xr.Dataset) -> Iterator[Block]:
    yield Heading(say("Sampling error"), is_annex=True)
    yield paragraph(
        "The run has {sampling}. The sampling error is the 95 % margin of the computation itself. "
        "More samples shrink it, but not the band. It cannot see an event that no sample hit.",
        sampling=sampling(results),
    )
    rows: list[list[Any]] = [
        [capitalised(name), mean, error, 100 * error / mean if mean else None]
        for name, mean, error in _headline(results)
    ]
    columns = [
        Column(say("Quantity")),
        Column(say("Mean"), Style.RATE, per_year()),
        Column(say("Sampling error"), Style.ERROR, per_year()),
        Column(say("Relative error"), Style.ERROR, "%"),
    ]
    yield Table(say("Sampling error"), say("Sampling error of the main figures"), columns, rows, MOST_ROWS)
    yield from _interpolation_error(results)


def _interpolation_error(results: xr.Dataset) -> Iterator[Table]:
    of_clouds = {
        "cloud_interpolation_error": say("Lethal area misplaced"),
        "cloud_reach_error": say("Error of the reach"),
    }
    of_tables = {"simulated_interpolation_error": say("Error of the dose")}
    clouds = say("Error from interpolating between computed clouds, which more samples do not shrink")
    tables = say("Error from interpolating between simulations, which more samples do not shrink")
    for title, caption, titles in (
        (say("Interpolation error"), clouds, of_clouds),
        (say("Error of the dose"), tables, of_tables),
    ):
        if names := [name for name in titles if name in results]:
            rows = sorted(rows_of([100 * results[name] for name in names]), key=lambda row: -row[1])
            columns = [Column(say("Scenario")), *(Column(titles[name], Style.ERROR, "%") for name in names)]
            yield Table(title, caption, columns, rows, MOST_ROWS)


def _headline(results: xr.Dataset) -> Iterator[tuple[str, float, float]]:
    if "receptor" not in results:
        for distance, mean, error in rows_of(
            [results["individual_risk_mean"], results["individual_risk_error"]]
        ):
            yield say("{distance:g} m east", distance=distance), mean, error
        return
    yield subject_name(None), float(results["pll_mean"]), float(results["pll_error"])
    yield from (
        (each.subject, each.mean, each.error) for each in verdicts(results) if each.kind == "societal"
    )
    receptors = rows_of([results["receptor_risk_mean"], results["receptor_risk_error"]])
    for name, mean, error in sorted(receptors, key=lambda row: -row[1]):
        yield subject_name(name), mean, error


def warnings(results: xr.Dataset) -> Iterator[Block]:
    yield Heading(say("Warnings"), is_annex=True)
    sentences = caveats.warnings(results)
    yield Bullets(sentences) if sentences else paragraph("The run gave no warning.")
    if defaults := [each for each in caveats.assumptions(results) if each["kind"] == "default"]:
        yield Heading(say("Assumptions"), 2)
        yield Bullets(list(dict.fromkeys(worded(results, each["reason"]) for each in defaults)))
        yield from _tested_assumptions(results)
    if notes := caveats.notes(results):
        yield Heading(say("Notes on the methods"), 2)
        yield Bullets(notes)


def _tested_assumptions(results: xr.Dataset) -> Iterator[Block]:
    tested = (each for each in caveats.assumptions(results) if each["alternative"] != each["taken"])
    rows: list[list[Cell]] = [
        [
            caveats.label(each),
            *(caveats.setting(each[name], each["unit"]) for name in ("taken", "alternative")),
            say("yes") if each["decides"] else say("no"),
        ]
        for each in tested
        if each["alternative"] is not None
    ]
    titles = say("Input"), say("Value taken"), say("Cautious value"), say("Decides a verdict")
    if rows and "verdict" in results:
        caption = say("The cautious values, which are tested wherever a limit is met")
        yield Table(say("Assumptions"), caption, list(map(Column, titles)), rows, MOST_ROWS)


def repetition(results: xr.Dataset) -> Iterator[Block]:
    yield Heading(say("Repeating the run"), is_annex=True)
    yield paragraph(
        "The file results.nc holds the whole study, with its tables and its seed. Keep it with this "
        "report. With the versions below, this command gives the same results:"
    )
    yield Listing(["riskmc run results.nc --out repeat"])
    versions = recorded(results, "versions")
    rows: list[list[Cell]] = [
        [say("Seed"), str(results.attrs["seed"])],  # as text, since Excel keeps only 15 digits
        [say("Epistemic samples"), int(results.attrs["samples"])],
        [say("Aleatory samples"), int(results.attrs["aleatory_samples"])],
        *([name, versions[name]] for name in sorted(versions, key=lambda name: name != "riskmc")),
        [say("SHA-256 of the recorded study"), hashlib.sha256(results.attrs["study"].encode()).hexdigest()],
    ]
    columns = [Column(say("Item")), Column(say("Value"))]
    yield Table(say("Repeating the run"), say("Settings and versions"), columns, rows)
