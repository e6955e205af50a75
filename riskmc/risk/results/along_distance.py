"""Lethality and individual risk against distance."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from riskmc.hazards.common.declaration import Hazard
from riskmc.risk.results.variables import PER_YEAR, Variables, banded, estimated, variable
from riskmc.risk.sampling.draws import Draws, Experiment, in_runs
from riskmc.risk.sampling.effects import Effect
from riskmc.risk.site import grids
from riskmc.risk.site.fields import Fields
from riskmc.risk.site.layout import Site
from riskmc.uncertainty.estimates import Estimate, joined, sorted_quantiles
from riskmc.uncertainty.laws import Array

_LETHALITY = "probability of death"
_RISK = "individual risk east of the first source"


def profile_variables(site: Site, experiment: Experiment, distances: Array) -> Variables:
    def of_effect(effect: Effect) -> Estimate:
        def weighted(draws: Draws, run: Array) -> Array:
            return np.asarray(draws.weight(effect.example) * effect.lethality(draws, run))

        found = experiment.estimate_along(weighted, distances)
        return replace(found, mean=np.minimum(found.mean, 1.0))  # the weights add up to 1 only as rounded

    lethality = by_scenario(site, of_effect)
    risk = experiment.estimate_along(site.risk_eastward, distances)
    return {
        "distance": variable("distance", distances, "m", "ground distance"),
        **estimated("lethality", ["scenario", "distance"], lethality, "1", _LETHALITY),
        **estimated("individual_risk", ["distance"], risk, PER_YEAR, _RISK),
    }


def curve_variables(site: Site, fields: Fields) -> Variables:
    """A few chosen distances would draw a misleading polygon, so figures get a fine curve of their own."""
    field, engine = fields.band, site.engine
    curve, eastward = (
        grids.curve_distances(site, max(site.reach.values()), 121),
        grids.risk_curve_distances(site),
    )

    def with_band(mean: Array, values: Array) -> Array:
        return np.vstack([mean, sorted_quantiles(np.sort(values, axis=1).T, site.model.output.quantiles)])

    def lethality_of(effect: Effect) -> Array:
        return with_band(fields.mean.lethality(effect, curve), field.lethality(effect, curve))

    def risk_at(run: Array) -> Array:
        points = site.origin[0] + run, np.full(len(run), site.origin[1])
        return with_band(fields.mean.mean_risk(*points), field.risk(*points))

    of_effects = site.for_each(lethality_of).items()
    by_label = {scenario.label: found for effect, found in of_effects for scenario in effect.scenarios}
    lethality = np.stack([by_label[label] for label in sorted(by_label)], axis=1)
    risk = np.hstack(list(engine.map(risk_at, in_runs(eastward, max(field.draws.size, 2**15)))))
    dims = ["scenario", "curve_distance"]
    return {
        "curve_distance": variable("curve_distance", curve, "m", "ground distance, for figures"),
        "curve_east": variable("curve_east", eastward, "m", "distance east of the first source, for figures"),
        **banded("lethality_curve", dims, lethality[0], lethality[1:], "1", _LETHALITY),
        **banded("risk_curve", ["curve_east"], risk[0], risk[1:], PER_YEAR, _RISK),
    }


def by_scenario(
    site: Site, of_effect: Callable[[Effect], Estimate], hazard: Hazard | None = None
) -> Estimate:
    of_effects = site.for_each(
        of_effect, [each for each in site.effects if hazard in (None, each.example.hazard)]
    )
    found = {scenario.label: each for effect, each in of_effects.items() for scenario in effect.scenarios}
    return joined([found[label] for label in sorted(found)], np.stack, axis=0)
