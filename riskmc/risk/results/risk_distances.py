"""The distances at which risk falls to set levels, and the zones of each hazard."""

from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from riskmc.hazards.common.declaration import Hazard
from riskmc.risk.results.along_distance import by_scenario
from riskmc.risk.results.variables import PER_YEAR, Variables, estimated, text, variable
from riskmc.risk.sampling.draws import Draws, Experiment
from riskmc.risk.sampling.effects import Effect
from riskmc.risk.site import grids
from riskmc.risk.site.crossings import crossings
from riskmc.risk.site.fields import Fields
from riskmc.risk.site.layout import Site
from riskmc.risk.site.mean_field import MeanField
from riskmc.risk.site.rays import Ray, worst_rays
from riskmc.risk.site.risk_field import ROUNDING, RiskField
from riskmc.uncertainty.design import SCRAMBLES
from riskmc.uncertainty.estimates import Estimate, Sampled, estimate, loop_errors
from riskmc.uncertainty.laws import Array

ANYWHERE = "greatest distance from the nearest source at which risk is at the level"
RISK_LEVELS = np.array([1e-5, 1e-6, 1e-7, 1e-8])
_LEVELS = RISK_LEVELS * (1 - ROUNDING)


def zone_variables(site: Site, experiment: Experiment, hazard: Hazard) -> Variables:
    if not (zones := hazard.accident.zones):
        return {}
    levels = np.array(list(zones.levels), dtype=float)

    def of_effect(effect: Effect) -> Estimate:
        def radii(draws: Draws) -> Array:
            return np.asarray(draws.weight(effect.example) * effect.zone_radii(draws, levels))

        return _blank_where_unreached(estimate(experiment.with_mean(radii), site.model.output.quantiles))

    labels = [scenario.label for scenario in site.model.scenarios if scenario.hazard is hazard]
    found, name = by_scenario(site, of_effect, hazard), f"distance at which the {zones.dim} is received"
    return {
        hazard.name: text(hazard.name, labels, f"{hazard.title} scenario"),
        zones.dim: variable(zones.dim, levels, zones.unit, str(zones.quantity).lower()),
        **estimated(zones.variable, [hazard.name, zones.dim], found, "m", name),
    }


def mean_reach(site: Site, field: MeanField) -> Array:
    """At each level, the `risk_reach` of the mean alone."""
    rays = worst_rays(site, _LEVELS, field)
    (found,) = crossings(site, field, rays, _LEVELS, np.zeros(field.size, int))
    return np.where((farthest := found[0].max(axis=0)) > 0, farthest, np.nan)


def risk_distance_variables(site: Site, experiment: Experiment, fields: Fields) -> Variables:
    """The mean here is where the mean risk falls to the level: that is the figure that a limit applies to."""
    east, worst = Ray(*site.origin), worst_rays(site, _LEVELS, fields.mean, fields.band)
    rays, size = list(dict.fromkeys([east, *worst])), fields.band.draws.size
    (each,) = crossings(site, fields.band, rays, _LEVELS, np.arange(size))
    rows = np.arange(SCRAMBLES)
    scrambles, overall = crossings(site, fields.mean, rays, _LEVELS, rows, np.zeros_like(rows))
    rerun = rerun_scrambles = None
    if experiment.reruns:
        rerun = np.empty_like(each)
        for index, found in enumerate(site.engine.map(partial(_rerun, site, rays, True), experiment.reruns)):
            rerun[index::SCRAMBLES] = found
    if reruns := experiment.for_means.reruns:
        rerun_scrambles = np.concatenate(list(site.engine.map(partial(_rerun, site, rays, False), reruns)))

    def farthest(among: list[Ray]) -> Estimate:
        def of(found: Array) -> Array:
            return np.asarray(found[:, [rays.index(ray) for ray in among]].max(axis=1))

        of_samples = estimate(Sampled(each, rerun).map(of), site.model.output.quantiles)
        errors = loop_errors(of(scrambles), None if rerun_scrambles is None else of(rerun_scrambles))
        return _blank_where_unreached(replace(of_samples, mean=of(overall)[0], error=np.hypot(*errors)))

    reach, best = farthest(worst), overall[0, [rays.index(ray) for ray in worst]].argmax(axis=0)
    bearings = np.where(np.isnan(reach.mean), np.nan, [worst[index].bearing for index in best])
    sources = [
        _source_at(site, worst[index]) if far > 0 else "" for index, far in zip(best, reach.mean, strict=True)
    ]
    eastward = "distance east of the first source beyond which risk is below the level"
    return {
        "risk_level": variable("risk_level", RISK_LEVELS, PER_YEAR, "level of individual risk"),
        **estimated("risk_reach", ["risk_level"], reach, "m", ANYWHERE),
        "risk_reach_bearing": variable("risk_level", bearings, "deg", "its direction, clockwise from north"),
        "risk_reach_source": text("risk_level", sources, "the source that it is measured from"),
        **estimated("risk_distance", ["risk_level"], farthest([east]), "m", eastward),
    }


def _source_at(site: Site, ray: Ray) -> str:
    sources = sorted(site.model.sources, key=lambda source: source.name)
    shapes = [site.shape_of(each) for each in sources]
    return sources[int(np.argmin(shapely.distance(shapes, shapely.Point(ray.x, ray.y))))].name


def _rerun(site: Site, rays: list[Ray], singly: bool, draws: Draws) -> Array:
    bounds = grids.field_bounds(site, None)
    field = RiskField(site, draws, bounds) if singly else MeanField(site, draws, bounds, size=1)
    return crossings(site, field, rays, _LEVELS, np.arange(field.size))[0]


def _blank_where_unreached(found: Estimate) -> Estimate:
    mean, band = np.where(found.mean > 0, 1.0, np.nan), np.where(found.band > 0, 1.0, np.nan)
    return Estimate(found.mean * mean, found.band * band, found.error * mean, found.band_error * band)
