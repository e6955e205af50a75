"""The results for receptors: their risk, PLL, F-N curves, and each scenario's share."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from riskmc.risk.results.variables import PER_YEAR, Variables, banded, estimated, text, variable
from riskmc.risk.sampling.draws import Draws, Experiment
from riskmc.risk.site import grids, people, societal
from riskmc.risk.site.layout import Site
from riskmc.uncertainty.estimates import Sampled, estimate, joined
from riskmc.uncertainty.laws import Array

DEATHS_PER_YEAR = "deaths/year"
PLL = "potential loss of life"
RECEPTOR_RISK = "individual risk times presence"
PERSON_RISK = "individual risk times presence, summed over places"
FN = "frequency of accidents with at least this many deaths"


def receptor_variables(site: Site, draws: Draws, risk_and_pll: Sampled, unseen_risk: Array) -> Variables:
    receptors, quantiles = site.model.receptors, site.model.output.quantiles
    risk, pll = risk_and_pll.map(lambda each: each[:, :-1]), risk_and_pll.map(lambda each: each[:, -1])
    x, y = zip(*(site.median_point(*point) for point in site.receptor_points), strict=True)
    shares = _scenario_shares(site, draws)
    of_risk = estimate(risk, quantiles)
    of_risk = replace(of_risk, error=np.maximum(of_risk.error, unseen_risk))
    return {
        "receptor": text("receptor", [each.name for each in receptors], "receptor"),
        "receptor_role": text("receptor", [each.role for each in receptors], "worker or public"),
        "receptor_x": variable("receptor", x, "m", "where the receptor's risk is taken, east"),
        "receptor_y": variable("receptor", y, "m", "where the receptor's risk is taken, north"),
        "receptor_risk": variable(("sample", "receptor"), risk.values, PER_YEAR, RECEPTOR_RISK),
        **estimated("receptor_risk", ["receptor"], of_risk, PER_YEAR, RECEPTOR_RISK),
        "pll": variable("sample", pll.values, DEATHS_PER_YEAR, PLL),
        **estimated("pll", [], estimate(pll, quantiles), DEATHS_PER_YEAR, PLL),
        "receptor_share": variable(("scenario", "receptor"), shares[:, :-1], "1", "share of the mean risk"),
        "pll_share": variable("scenario", shares[:, -1], "1", "share of the mean PLL"),
    }


def person_variables(site: Site, person_risk: Sampled, unseen_risk: Array) -> Variables:
    persons, found = site.model.persons, estimate(person_risk, site.model.output.quantiles)
    found = replace(found, error=np.maximum(found.error, unseen_risk))
    return {
        "person": text("person", [each.name for each in persons], "person"),
        "person_role": text("person", [each.role for each in persons], "worker or public"),
        "person_risk": variable(("sample", "person"), person_risk.values, PER_YEAR, PERSON_RISK),
        **estimated("person_risk", ["person"], found, PER_YEAR, PERSON_RISK),
    }


def fn_variables(
    site: Site, experiment: Experiment, for_figures: Experiment | None, deaths: Array | None = None
) -> Variables:
    most = societal.most_deaths(site, experiment.draws)
    whole = grids.whole_deaths(most)
    deaths = np.array(site.model.output.deaths or whole) if deaths is None else deaths
    frequency, width = (
        partial(societal.exceedance_frequency, site),
        people.held_per_sample(site, by_case=True),
    )
    at_counts = estimated("fn", ["deaths"], experiment.estimate_along(frequency, deaths, width), PER_YEAR, FN)
    if not for_figures:
        return at_counts
    populations = {"everyone": societal.EVERYONE}
    # The public's curve is the one beside their limit, so it is counted as that is.
    for count in sorted(map(societal.Count.of, site.model.criteria), key=lambda each: each.by_order_533):
        populations |= {"public": count} if count.public_only else {}

    fine = np.geomspace(1, whole[-1], math.ceil(math.log(whole[-1]) / 0.04) + 1)
    steps = [societal.exact_steps(site, counted) for counted in populations.values()]
    curve = np.unique(np.concatenate([whole, fine[fine < 25], *steps]))
    drawn = for_figures.without_errors
    of_each = [partial(frequency, counted=counted) for counted in populations.values()]
    curves = joined([drawn.estimate_along(each, curve, width) for each in of_each], np.stack, axis=0)
    return {
        "deaths": variable("deaths", deaths, "deaths", "deaths in one accident"),
        "curve_deaths": variable("curve_deaths", curve, "deaths", "deaths in one accident, for figures"),
        "population": text("population", list(populations), "whose deaths are counted"),
        **at_counts,
        **banded("fn_curve", ["population", "curve_deaths"], curves.mean, curves.band, PER_YEAR, FN),
    }


def _scenario_shares(site: Site, draws: Draws) -> Array:
    """Shares of the means, which add up to 1 as quantiles would not. NaN where there is no risk to share."""
    rows = {scenario.label: row for row, scenario in enumerate(site.model.scenarios)}

    def summed(chunk: Draws) -> Array:
        parts = np.zeros((len(rows), len(site.model.receptors) + 1))
        for effect in site.effects:
            consequences = people.consequences(site, effect, chunk)
            for scenario in effect.scenarios:
                parts[rows[scenario.label]] = (chunk.rate(scenario) * consequences).sum(axis=0)
        return parts

    parts = np.asarray(sum(draws.over_chunks(summed, people.held_per_sample(site))))
    totals = parts.sum(axis=0)
    return np.asarray(parts / np.where(totals > 0, totals, np.nan))
