"""The report's content, described once for every format."""

from collections.abc import Iterator, Sequence
from itertools import chain

import xarray as xr

from riskmc.messages import say
from riskmc.report.content import accidents, basis, closing, comparison, opening, outcome, plant, reliability
from riskmc.report.content.figures import Figures
from riskmc.report.document import Block, Document, arranged, reworded
from riskmc.report.names import glossary_of, with_named_doubts


def describe(results: xr.Dataset, figures: Sequence[str]) -> Document:
    """Of a run or a comparison. `figures` names the figures that can be drawn from these results."""
    readable = glossary_of(results).readable
    if results.attrs["kind"] == "comparison":
        title, cover = say("The change in risk from A to B"), {}
        blocks = chain(comparison.changes(results, Figures(results, figures)), reliability.warnings(results))
    else:
        results = with_named_doubts(results)
        title, cover = results.attrs["title"] or say("Risk assessment"), plant.cover(results)
        blocks = chain(*_sections(results, Figures(results, figures)))
    subtitle = say("Fire risk calculation")
    return Document(title, subtitle, arranged(reworded(each, readable) for each in blocks), cover)


def _sections(results: xr.Dataset, figures: Figures) -> tuple[Iterator[Block], ...]:
    return (
        opening.findings(results, figures),
        plant.description(results),
        basis.methods(results),
        accidents.events(results, figures),
        accidents.scenarios(results, figures),
        outcome.risk(results, figures),
        outcome.doubt(results, figures),
        closing.conclusion(results),
        closing.references(results),
        reliability.warnings(results),
        basis.inputs(results, figures),
        outcome.lethality_doubt(figures),
        basis.worked_example(results),
        basis.checks(results),
        reliability.sampling_error(results),
        reliability.repetition(results),
    )
