"""The results for receptors: their risk, PLL, F-N curves, and each scenario's share."""

from dataclasses import replace

import numpy as np

from riskmc.risk.engine.crowds import EVERYONE, Count
from riskmc.risk.engine.passes import Pass
from riskmc.risk.harm import societal
from riskmc.risk.harm.rare_accidents import Unseen
from riskmc.risk.results.variables import PER_YEAR, Variables, banded, estimated, text, variable
from riskmc.risk.sampling.samples import Samples
from riskmc.risk.search import grids
from riskmc.risk.search.layout import Site
from riskmc.study.model import Model
from riskmc.uncertainty.estimates import Estimate, estimate, joined
from riskmc.uncertainty.laws import Array

DEATHS_PER_YEAR = "deaths/year"
PLL = "potential loss of life"
RECEPTOR_RISK = "individual risk times presence"
PERSON_RISK = "individual risk times presence, summed over places"
FN = "frequency of accidents with at least this many deaths"


def receptor_variables(site: Site, evaluated: Pass, unseen: Unseen) -> Variables:
    receptors = site.model.receptors
    quantiles = site.model.output.quantiles
    samples = evaluated.samples
    risk, pll = evaluated.receptor_risk, evaluated.pll
    x, y = zip(*(site.median_point(*point) for point in site.receptor_points), strict=True)
    # Shares of the means add up to 1, as quantiles would not. They are NaN where there is no risk to share.
    parts = np.array([scenario.mean_risk for scenario in evaluated.scenarios])
    shares = parts / np.where(parts.any(axis=0), parts.sum(axis=0), np.nan)
    of_risk = estimate(risk, quantiles)
    of_risk = replace(of_risk, error=np.maximum(of_risk.error, unseen.of_receptors))
    return {
        "receptor": text("receptor", [receptor.name for receptor in receptors], "receptor"),
        "receptor_role": text("receptor", [receptor.role for receptor in receptors], "worker or public"),
        "receptor_x": variable("receptor", x, "m", "where the receptor's risk is taken, east"),
        "receptor_y": variable("receptor", y, "m", "where the receptor's risk is taken, north"),
        "receptor_risk": variable(
            ("sample", "receptor"), samples.in_every_sample(risk), PER_YEAR, RECEPTOR_RISK
        ),
        **estimated("receptor_risk", ["receptor"], of_risk, PER_YEAR, RECEPTOR_RISK),
        "pll": variable("sample", samples.in_every_sample(pll), DEATHS_PER_YEAR, PLL),
        **estimated("pll", [], estimate(pll, quantiles), DEATHS_PER_YEAR, PLL),
        "receptor_share": variable(("scenario", "receptor"), shares[:, :-1], "1", "share of the mean risk"),
        "pll_share": variable("scenario", shares[:, -1], "1", "share of the mean PLL"),
    } | (_person_variables(evaluated, unseen) if site.model.persons else {})


def _person_variables(evaluated: Pass, unseen: Unseen) -> Variables:
    model, risk = evaluated.site.model, evaluated.person_risk
    persons, found = model.persons, estimate(risk, model.output.quantiles)
    found = replace(found, error=np.maximum(found.error, unseen.of_persons(unseen.at_places)))
    return {
        "person": text("person", [person.name for person in persons], "person"),
        "person_role": text("person", [person.role for person in persons], "worker or public"),
        "person_risk": variable(
            ("sample", "person"), evaluated.samples.in_every_sample(risk), PER_YEAR, PERSON_RISK
        ),
        **estimated("person_risk", ["person"], found, PER_YEAR, PERSON_RISK),
    }


def output_deaths(samples: Samples) -> Array:
    return np.array(
        samples.draws.model.output.deaths or grids.whole_deaths(societal.most_deaths(samples.plain))
    )


def populations_of(model: Model) -> dict[str, Count]:
    """Whose F-N curves are drawn. The public's is the one beside their limit, so it is counted as that is."""
    populations = {"everyone": EVERYONE}
    for count in sorted(map(Count.of, model.criteria), key=lambda each: each.by_order_533):
        populations |= {"public": count.simplest(model)} if count.public_only else {}
    return populations


def fn_variables(evaluated: Pass, deaths: Array) -> Variables:
    return {
        "deaths": variable("deaths", deaths, "deaths", "deaths in one accident"),
        **estimated("fn", ["deaths"], _estimates(evaluated, deaths, EVERYONE), PER_YEAR, FN),
    }


def fn_curve_variables(evaluated: Pass, curve: Array) -> Variables:
    populations = populations_of(evaluated.site.model)
    of_each = {count: _estimates(evaluated, curve, count) for count in set(populations.values())}
    curves = joined([of_each[count] for count in populations.values()], np.stack, axis=0)
    return {
        "curve_deaths": variable("curve_deaths", curve, "deaths", "deaths in one accident, for figures"),
        "population": text("population", list(populations), "whose deaths are counted"),
        **banded("fn_curve", ["population", "curve_deaths"], curves.mean, curves.band, PER_YEAR, FN),
    }


def _estimates(evaluated: Pass, deaths: Array, count: Count) -> Estimate:
    runs = (evaluated.exceedances(run, count) for run in evaluated.samples.in_runs(deaths))
    return joined(
        [estimate(run, evaluated.site.model.output.quantiles) for run in runs], np.concatenate, axis=-1
    )
