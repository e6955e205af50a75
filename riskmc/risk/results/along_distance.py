"""Lethality and individual risk against distance."""

import numpy as np

from riskmc.messages import Message
from riskmc.risk.engine.passes import Pass
from riskmc.risk.engine.request import Request
from riskmc.risk.results.headline import eastward
from riskmc.risk.results.variables import PER_YEAR, Variables, banded, estimated, variable
from riskmc.uncertainty.estimates import Estimate, estimate, joined, sorted_quantiles
from riskmc.uncertainty.laws import Array

_LETHALITY = "probability of death"
_RISK = "individual risk east of the first source"


def profile_variables(evaluated: Pass, distances: Array) -> Variables:
    site, samples = evaluated.site, evaluated.samples

    def at(run: Array) -> tuple[Estimate, Estimate]:
        points, of_run = eastward(site.origin, run), evaluated
        if not len(evaluated.request.distances):  # a very large run, whose rows must be held in parts
            site.engine.progress.begin(Message("Lethality and risk from {:g} to {:g} m", run[0], run[-1]))
            of_run = Pass(site, samples, Request(points=points, distances=run))
        lethality = joined(
            [scenario.lethality for scenario in of_run.scenarios if scenario.lethality], np.stack, axis=0
        )
        return lethality, estimate(samples.sampled(of_run.risk_at(points)), site.model.output.quantiles)

    runs = [distances] if len(evaluated.request.distances) else samples.in_runs(distances)
    lethality, risk = (joined(each, np.concatenate, axis=-1) for each in zip(*map(at, runs), strict=True))
    return {
        "distance": variable("distance", distances, "m", "ground distance"),
        **estimated("lethality", ["scenario", "distance"], lethality, "1", _LETHALITY),
        **estimated("individual_risk", ["distance"], risk, PER_YEAR, _RISK),
    }


def curve_variables(evaluated: Pass, east: Array) -> Variables:
    """A few chosen distances would draw a misleading polygon, so figures get a fine curve of their own."""
    site, curve = evaluated.site, evaluated.request.curve

    def risk_at(run: Array) -> Array:
        risk = evaluated.field.risk(*eastward(site.origin, run))
        return np.vstack(
            [risk.mean, sorted_quantiles(np.sort(risk.band, axis=1).T, site.model.output.quantiles)]
        )

    lethality = np.stack([scenario.curve for scenario in evaluated.scenarios], axis=1)
    risk = np.hstack(list(site.engine.in_threads(risk_at, evaluated.samples.in_runs(east))))
    dims = ["scenario", "curve_distance"]
    return {
        "curve_distance": variable("curve_distance", curve, "m", "ground distance, for figures"),
        "curve_east": variable("curve_east", east, "m", "distance east of the first source, for figures"),
        **banded("lethality_curve", dims, lethality[0], lethality[1:], "1", _LETHALITY),
        **banded("risk_curve", ["curve_east"], risk[0], risk[1:], PER_YEAR, _RISK),
    }
