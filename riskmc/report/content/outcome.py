"""The risk, and the doubt about it: figures, and the tables behind them."""

from collections.abc import Iterator

import xarray as xr

from riskmc.messages import say
from riskmc.report.content import tables
from riskmc.report.content.explorer import explorer
from riskmc.report.content.figures import Figures
from riskmc.report.digest import band_name
from riskmc.report.document import Block, Heading, paragraph


def risk(results: xr.Dataset, figures: Figures) -> Iterator[Block]:
    yield Heading(say("Fire risk"))
    yield Heading(say("Individual risk around the site"), 2)
    yield from figures.named("site_map", "individual_risk")
    yield from tables.risk_along_distance(results)
    yield Heading(say("Risk to workers and to the public"), 2)
    yield from tables.people(results)
    yield Heading(say("Societal risk"), 2)
    yield from figures.named("fn_curve")
    yield from tables.societal(results)
    yield Heading(say("Where the risk comes from"), 2)
    yield from figures.named("shares", "hazard_shares")
    yield from tables.items(results)


def doubt(results: xr.Dataset, figures: Figures) -> Iterator[Block]:
    yield Heading(say("The doubt about the result"))
    yield paragraph(
        "Risk is averaged over what differs from one accident to the next. The {band} shows the doubt "
        "about that average which the study declares, and no other. Far from a source the mean can lie "
        "above the band, since a few unlikely samples then carry most of the risk.",
        band=band_name(results),
    )
    yield explorer(results)
    yield from figures.named(
        *["risk_map"] * (figures.leading_map != "risk_map"), "risk_map_band", "exceedance_map"
    )
    yield from figures.named("risk_drivers", "narrowing")
    if not figures.named("risk_drivers"):
        yield from figures.named("coefficient_sets", "sobol", "sobol_along_distance")
    yield from tables.sensitivity(results)


def lethality_doubt(figures: Figures) -> Iterator[Block]:
    if figures.named("risk_drivers"):
        yield Heading(say("The doubt about lethality"), is_annex=True)
        yield from figures.named("coefficient_sets", "sobol", "sobol_along_distance")
