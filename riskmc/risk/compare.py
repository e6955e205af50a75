"""The change in risk between two studies, from the same draws for the inputs that they share."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from riskmc.messages import Message, at
from riskmc.risk import pairing
from riskmc.risk.engine.crowds import EVERYONE
from riskmc.risk.engine.passes import Pass, with_usable
from riskmc.risk.engine.request import Request
from riskmc.risk.harm import societal
from riskmc.risk.parallel.engine import Engine
from riskmc.risk.plant.items import item_attributes
from riskmc.risk.results import inputs
from riskmc.risk.results.headline import MOST_FIGURE_SAMPLES, eastward
from riskmc.risk.results.receptors import DEATHS_PER_YEAR, FN, PLL, RECEPTOR_RISK
from riskmc.risk.results.solves import check_solves
from riskmc.risk.results.variables import PER_YEAR, Variables, dataset, estimated, text, variable
from riskmc.risk.results.warnings import model_notes, model_warnings
from riskmc.risk.sampling.draws import draw
from riskmc.risk.sampling.samples import Samples, sample
from riskmc.risk.search import grids
from riskmc.risk.search.layout import Site
from riskmc.risk.workload import require_feasible
from riskmc.study.model import Model
from riskmc.study.study import Study, model_of
from riskmc.uncertainty.estimates import Sampled, estimate
from riskmc.uncertainty.laws import Array

AtPoints = Callable[[Pass, Array], Sampled]


def compare_studies(study_a: Study, study_b: Study, engine: Engine) -> xr.Dataset:
    models = model_of(study_a), model_of(study_b)
    size = max(model.sampling.samples for model in models)
    inner_size = max(model.sampling.aleatory_samples for model in models)
    seed = models[0].sampling.seed
    with_people = all(model.receptors for model in models)
    for model in models:
        sizes = {"samples": size, "aleatory_samples": inner_size, "precision": None}
        require_feasible(replace(model, sampling=model.sampling.model_copy(update=sizes), sensitivity=None))
    sites = [Site(model, engine) for model in models]
    paired = (pairing.paired(*models), pairing.paired(*models[::-1]))

    # Both are taken at the same points of the ground, even if B moves the first source.
    origin = sites[0].origin
    farthest = max(site.hazard_bounds[1] - origin[0] for site in sites)
    distances = np.array(models[0].output.distances or grids.round_distances(farthest, steps=80))
    most = max(
        societal.most_deaths(draw(each, size, inner_size, seed, models).with_shared_design())
        for each in paired
    )
    deaths = np.array(models[0].output.deaths or grids.whole_deaths(most))
    request = Request(points=eastward(origin, distances), counts=[EVERYONE] * with_people, deaths=deaths)

    def evaluated(name: str, site: Site, model: Model) -> Pass:
        own = replace(request if size <= MOST_FIGURE_SAMPLES else Request(), receptors=site.at_receptors)
        engine.progress.begin(Message("Evaluating the accidents of {}", name))
        return with_usable(sample(model, size, inner_size, seed, models), partial(Pass, site, request=own))

    def risk(side: Pass, run: Array) -> Sampled:
        return side.samples.sampled(side.risk_at(eastward(origin, run)))

    a, b = map(evaluated, "AB", sites, paired)
    variables = inputs.common_variables(a.samples) | {
        "study": text("study", ["A", "B"], "study"),
        "distance": variable("distance", distances, "m", "distance east of the first source of A"),
        **_changes_along(a, b, "individual_risk", "distance", distances, risk, "individual risk"),
    }
    if with_people:
        variables["deaths"] = variable("deaths", deaths, "deaths", "deaths in one accident")
        variables |= _changes_along(
            a, b, "fn", "deaths", deaths, partial(Pass.exceedances, count=EVERYONE), FN
        )
        variables |= _receptor_changes(a, b)

    sides = [(site, side.samples.plain) for site, side in zip(sites, (a, b), strict=True)]
    of_each = ([*model_warnings(site), *check_solves(site, draws)[1]] for site, draws in sides)
    warnings = [*pairing.differences(*models), *_merged(*of_each)]
    notes = _merged(*(model_notes(*side) for side in sides))
    two_loops = max((a, b), key=lambda side: side.samples.draws.inner_size)
    attributes = inputs.common_attributes("comparison", two_loops.samples, seed, warnings, notes)
    attributes |= {"title_a": models[0].title, "title_b": models[1].title}
    attributes |= {"study_a": study_a.to_dict(), "study_b": study_b.to_dict()}
    attributes["names"] = item_attributes(models[0])["names"]
    attributes["shared_inputs"] = pairing.shared_inputs(*models)
    return dataset(variables, attributes)


def _merged(of_a: list[Message], of_b: list[Message]) -> list[Message]:
    """The sentences that both studies share, and then each study's own."""
    sentences = [line for line in of_a if line in of_b]
    for name, mine, other in (("A", of_a, of_b), ("B", of_b, of_a)):
        sentences += [at(name, line) for line in mine if line not in other]
    return sentences


def _changes_along(
    a: Pass, b: Pass, name: str, dim: str, points: Array, quantity: AtPoints, long_name: str
) -> Variables:
    def change(run: Array) -> xr.Dataset:
        before, after = (quantity(side, run) for side in (a, b))
        return xr.Dataset(
            _change(name, [dim], before, after, a.site.model.output.quantiles, PER_YEAR, long_name)
        )

    whole = xr.concat([change(run) for run in a.samples.in_runs(points)], dim, data_vars="all")
    return {str(key): values for key, values in whole.variables.items()}


def _receptor_changes(a: Pass, b: Pass) -> Variables:
    quantiles = a.site.model.output.quantiles
    names = [[receptor.name for receptor in side.site.model.receptors] for side in (a, b)]
    variables = _change("pll", [], a.pll, b.pll, quantiles, DEATHS_PER_YEAR, PLL, a.samples)
    if shared := [name for name in names[0] if name in names[1]]:
        risk_a, risk_b = (
            each.map(partial(np.take, indices=[own_names.index(name) for name in shared], axis=1))
            for each, own_names in zip((a.receptor_risk, b.receptor_risk), names, strict=True)
        )
        variables["receptor"] = text("receptor", shared, "receptor of both studies")
        described = quantiles, PER_YEAR, RECEPTOR_RISK
        variables |= _change("receptor_risk", ["receptor"], risk_a, risk_b, *described, a.samples)
    return variables


def _change(
    name: str,
    dims: list[str],
    a: Sampled,
    b: Sampled,
    quantiles: list[float],
    units: str,
    long_name: str,
    samples: Samples | None = None,
) -> Variables:
    """With `samples`, the change in every one of them is kept too."""
    change, change_name = b - a, f"{long_name}, B minus A"
    means = [each.mean for each in (a, b)]
    rounding = 1e-12 * a.values
    falls, rises = (change.values < -rounding).mean(axis=0), (change.values > rounding).mean(axis=0)
    variables = {
        f"{name}_mean": variable(["study", *dims], means, units, f"{long_name}, mean"),
        **estimated(f"{name}_change", dims, estimate(change, quantiles), units, change_name),
        f"{name}_falls": variable(dims, falls, "1", "probability that B is lower"),
        f"{name}_rises": variable(dims, rises, "1", "probability that B is higher"),
    }
    if samples:
        variables[f"{name}_change"] = variable(
            ["sample", *dims], samples.in_every_sample(change), units, change_name
        )
    return variables
