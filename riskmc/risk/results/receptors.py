"""The results for receptors: their risk, PLL, F-N curves, and each scenario's share."""

from dataclasses import replace

import numpy as np

from riskmc.risk.harm import people, societal
from riskmc.risk.results.variables import PER_YEAR, Variables, banded, estimated, text, variable
from riskmc.risk.sampling.draws import Draws, Experiment, in_runs
from riskmc.risk.site import grids
from riskmc.risk.site.layout import Site
from riskmc.uncertainty.estimates import Estimate, Sampled, estimate, joined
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

    def estimates(of: Experiment, at: Array, counted: societal.Count = societal.EVERYONE) -> Estimate:
        runs = (societal.exceedances(site, of, run, counted) for run in in_runs(at, of.draws.size))
        return joined([estimate(each, site.model.output.quantiles) for each in runs], np.concatenate, axis=-1)

    if not for_figures:
        return estimated("fn", ["deaths"], estimates(experiment, deaths), PER_YEAR, FN)
    populations = {"everyone": societal.EVERYONE}
    # The public's curve is the one beside their limit, so it is counted as that is.
    for count in sorted(map(societal.Count.of, site.model.criteria), key=lambda each: each.by_order_533):
        populations |= {"public": count} if count.public_only else {}

    counts = {name: counted.simplest(site) for name, counted in populations.items()}
    steps = [societal.exact_steps(site, counted) for counted in dict.fromkeys(counts.values())]
    curve = np.unique(np.concatenate([societal.curve_deaths(site, experiment.draws), *steps]))
    both = np.union1d(deaths, curve) if for_figures is experiment else deaths
    everyone = estimates(experiment, both)
    at_counts = estimated("fn", ["deaths"], everyone.at(np.searchsorted(both, deaths)), PER_YEAR, FN)
    of_each = (
        {societal.EVERYONE: everyone.at(np.searchsorted(both, curve))} if for_figures is experiment else {}
    )
    for counted in (each for each in counts.values() if each not in of_each):
        of_each[counted] = estimates(for_figures.without_errors, curve, counted)
    curves = joined([of_each[counted] for counted in counts.values()], np.stack, axis=0)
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

        def of_effect(index: int) -> list[Array]:
            consequences = people.consequences(site, effect := site.effects[index], chunk)
            return [chunk.filled(chunk.rate(each) * consequences).sum(axis=0) for each in effect.scenarios]

        for effect, own in zip(site.effects, site.in_groups(of_effect, len(site.effects)), strict=True):
            parts[[rows[each.label] for each in effect.scenarios]] = own
        return parts

    parts = np.asarray(sum(draws.over_chunks(summed, people.held_per_sample(site))))
    totals = parts.sum(axis=0)
    return np.asarray(parts / np.where(totals > 0, totals, np.nan))
