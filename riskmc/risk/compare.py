"""The change in risk between two studies, from the same draws for the inputs that they share."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import xarray as xr

from riskmc.messages import Message, at, term
from riskmc.risk import pairing
from riskmc.risk.harm import people, societal
from riskmc.risk.parallel.engine import Engine
from riskmc.risk.plant.items import item_attributes
from riskmc.risk.results import inputs
from riskmc.risk.results.receptors import DEATHS_PER_YEAR, FN, PLL, RECEPTOR_RISK
from riskmc.risk.results.solves import check_solves
from riskmc.risk.results.variables import PER_YEAR, Variables, dataset, estimated, text, variable
from riskmc.risk.results.warnings import model_cautions
from riskmc.risk.sampling.draws import Draws, Experiment, draw, in_runs
from riskmc.risk.site import grids
from riskmc.risk.site.layout import Site
from riskmc.risk.workload import require_feasible
from riskmc.study.model import Model
from riskmc.study.study import Study, model_of
from riskmc.uncertainty.estimates import Sampled, estimate
from riskmc.uncertainty.laws import Array

AtPoints = Callable[[Site, Draws, Array], Array]


@dataclass(frozen=True)
class _Side:
    site: Site
    experiment: Experiment

    def cautions(self) -> list[Message]:
        given = self.site, self.experiment.draws
        return [*model_cautions(*given), *check_solves(*given)[1]]

    def sample(self, quantity: Callable[[Site, Draws], Array]) -> Sampled:
        width = people.held_per_sample(self.site, by_case=True)
        return self.experiment.with_mean(partial(quantity, self.site), width)


def compare_studies(study_a: Study, study_b: Study, engine: Engine) -> xr.Dataset:
    progress = engine.progress
    models = model_of(study_a), model_of(study_b)
    size = max(model.sampling.samples for model in models)
    inner_size = max(model.sampling.aleatory_samples for model in models)
    seed = models[0].sampling.seed
    for model in models:
        sizes = {"samples": size, "aleatory_samples": inner_size, "precision": None}
        sampling = model.sampling.model_copy(update=sizes)
        work = require_feasible(replace(model, sampling=sampling, sensitivity=None))
    of_people = 3 * all(model.receptors for model in models)
    progress.expect(
        {term("Risk against distance"): 1, term("Receptors and F-N curves"): of_people}, work.seconds
    )

    def side(model: Model, other: Model) -> _Side:
        site, plain = (
            Site(model, engine),
            draw(pairing.paired(model, other), size, inner_size, seed, models, engine),
        )
        return _Side(site, site.experiment(plain, inner_size, seed, models))

    a, b = side(*models), side(*models[::-1])

    progress.begin(Message("Risk against distance"))
    # Both are taken at the same points of the ground, even if B moves the first source.
    origin = a.site.origin
    eastward = partial(Site.risk_eastward, origin=origin)
    farthest = max(side.site.hazard_bounds[1] - origin[0] for side in (a, b))
    distances = np.array(models[0].output.distances or grids.round_distances(farthest, steps=80))
    variables = inputs.common_variables(a.experiment.draws) | {
        "study": text("study", ["A", "B"], "study"),
        "distance": variable("distance", distances, "m", "distance east of the first source of A"),
        **_changes_along(a, b, "individual_risk", "distance", distances, eastward, "individual risk"),
    }
    if all(model.receptors for model in models):
        progress.begin(Message("Receptors and F-N curves"))
        most = max(societal.most_deaths(side.site, side.experiment.draws) for side in (a, b))
        deaths = np.array(models[0].output.deaths or grids.whole_deaths(most))
        variables["deaths"] = variable("deaths", deaths, "deaths", "deaths in one accident")
        variables |= _changes_along(
            a, b, "fn", "deaths", deaths, societal.exceedance_frequency, FN
        ) | _receptor_changes(a, b)

    own = [side.cautions() for side in (a, b)]
    warnings = [*pairing.differences(*models), *(line for line in own[0] if line in own[1])]
    for name, mine, other in zip("AB", own, own[::-1], strict=True):
        warnings += [at(name, line) for line in mine if line not in other]
    two_loops = max((a, b), key=lambda side: side.experiment.draws.inner_size)
    attributes = inputs.common_attributes("comparison", two_loops.experiment.draws, seed, warnings)
    attributes |= {"title_a": models[0].title, "title_b": models[1].title}
    attributes |= {"study_a": study_a.to_dict(), "study_b": study_b.to_dict()}
    attributes["names"] = item_attributes(models[0])["names"]
    attributes["shared_inputs"] = pairing.shared_inputs(*models)
    return dataset(variables, attributes)


def _changes_along(
    a: _Side, b: _Side, name: str, dim: str, points: Array, quantity: AtPoints, long_name: str
) -> Variables:
    def change(run: Array) -> xr.Dataset:
        before, after = (side.sample(lambda site, draws: quantity(site, draws, run)) for side in (a, b))
        return xr.Dataset(
            _change(name, [dim], before, after, a.site.model.output.quantiles, PER_YEAR, long_name)
        )

    whole = xr.concat([change(run) for run in in_runs(points, a.experiment.draws.size)], dim, data_vars="all")
    return {str(key): values for key, values in whole.variables.items()}


def _receptor_changes(a: _Side, b: _Side) -> Variables:
    quantiles = a.site.model.output.quantiles
    names = [[receptor.name for receptor in side.site.model.receptors] for side in (a, b)]
    totals = [side.sample(people.risk_and_pll) for side in (a, b)]
    pll_a, pll_b = (each.map(lambda values: values[:, -1]) for each in totals)
    variables = _change("pll", [], pll_a, pll_b, quantiles, DEATHS_PER_YEAR, PLL, keep_samples=True)
    if shared := [name for name in names[0] if name in names[1]]:
        risk_a, risk_b = (
            each.map(partial(np.take, indices=[own.index(name) for name in shared], axis=1))
            for each, own in zip(totals, names, strict=True)
        )
        variables["receptor"] = text("receptor", shared, "receptor of both studies")
        described = quantiles, PER_YEAR, RECEPTOR_RISK
        variables |= _change("receptor_risk", ["receptor"], risk_a, risk_b, *described, keep_samples=True)
    return variables


def _change(
    name: str,
    dims: list[str],
    a: Sampled,
    b: Sampled,
    quantiles: list[float],
    units: str,
    long_name: str,
    keep_samples: bool = False,
) -> Variables:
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
    if keep_samples:
        variables[f"{name}_change"] = variable(["sample", *dims], change.values, units, change_name)
    return variables
