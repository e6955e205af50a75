"""The report's content, described once for every format."""

from collections.abc import Sequence
from itertools import chain

import xarray as xr

from riskmc.messages import say
from riskmc.report.content import basis, opening, outcome, reliability
from riskmc.report.digest import sampling
from riskmc.report.document import Document, arranged
from riskmc.report.names import with_named_doubts


def describe(results: xr.Dataset, figures: Sequence[str]) -> Document:
    """`figures` names the figures that can be drawn from these results."""
    results = with_named_doubts(results)
    sections = (
        opening.findings(results),
        outcome.results_section(results, figures),
        basis.inputs(results, figures),
        basis.methods(results),
        basis.worked_example(results),
        reliability.sampling_error(results),
        reliability.warnings(results),
        reliability.repetition(results),
    )
    subtitle = say("Monte-Carlo risk assessment: {sampling}", sampling=sampling(results))
    return Document(results.attrs["title"] or say("Risk assessment"), subtitle, arranged(chain(*sections)))
