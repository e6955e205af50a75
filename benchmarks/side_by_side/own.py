"""riskmc's side of each comparison."""

import numpy as np
from sites import SOBOL_DISTANCES, SOBOL_SAMPLES, sphere_fireball

import riskmc
from riskmc.physics.substances import SUBSTANCES
from riskmc.risk.parallel.progress import Progress
from riskmc.risk.parallel.workers import running_on
from riskmc.risk.results.maps import map_variables
from riskmc.risk.sampling import choosing
from riskmc.risk.sampling.draws import draw
from riskmc.risk.site import grids
from riskmc.risk.site.fields import Fields
from riskmc.risk.site.layout import Site
from riskmc.study.study import model_of


def risk_map(tables, workers=None):
    """All that a map takes once the study is read: sampling, reaches, tables and statistics."""
    model = model_of(riskmc.Study(**tables))
    varies = any(each.aleatory for each in model.distributions.values())
    inner = model.sampling.aleatory_samples if varies else 1

    def compute():
        with running_on(Progress(), workers) as engine:
            site = Site(model, engine)
            experiment, grid = (
                site.sampled(model.sampling.samples, inner, model.sampling.seed),
                grids.map_grid(site),
            )
            found = map_variables(site, Fields.of(site, experiment, grids.field_bounds(site, grid)), grid)
        drawn = {**experiment.draws.epistemic, **experiment.draws.aleatory}
        if sets := model.distributions.get(label := "fireball.coefficient_set"):
            drawn[label] = np.take(sets.names, drawn[label].astype(int))
        return np.r_[[found["risk_map_mean"].values], found["risk_map_band"].values], drawn, grid.x, grid.y

    return compute


def directly(tables, x, y):
    """Every scenario at every point and sample, by riskmc's own formulas: for what no short script can do."""
    model = model_of(riskmc.Study(**tables))
    choosing._is_fixed = lambda *_: False  # in a process of its own
    site, draws = Site(model), draw(model, model.sampling.samples, 1, model.sampling.seed).draws
    return lambda: np.quantile(
        site.risk(draws, *np.array([x, y])[:, None, None]), [0.05, 0.5, 0.95], axis=0, method="hazen"
    )


def superheat(name, pressure):
    """The one figure that the script takes from the catalogue, in K."""
    substance = SUBSTANCES[name]
    return float(substance.saturation_temperature(pressure) - substance.boiling_point)


def whole_map(tables):
    study = riskmc.Study(**tables)
    return lambda: riskmc.run(study)["risk_map_band"]


def whole_run(tables, **engine):
    study = riskmc.Study(**tables)
    return lambda: riskmc.run(study, **engine).nbytes


def sobol_indices():
    sensitivity = {"distances": SOBOL_DISTANCES, "samples": SOBOL_SAMPLES}
    study = riskmc.Study(**sphere_fireball(), sensitivity=sensitivity)
    return lambda: riskmc.run(study, samples=64)["sobol_total"].values[0]


def samples_for_precision(distance, precision, seeds=100):
    """The fewest samples, in steps of a quarter, whose mean has this root-mean-square relative error."""
    study = riskmc.Study(**sphere_fireball())
    truth = riskmc.lethality(study, [distance], samples=2**21).values
    for samples in np.outer(2 ** np.arange(4, 19), [4, 5, 6, 7]).ravel():
        means = [
            riskmc.lethality(study, [distance], samples=int(samples), seed=seed).mean()
            for seed in range(2, seeds + 2)
        ]
        error = np.sqrt(np.mean((np.array(means) / truth.mean() - 1) ** 2))
        if error <= precision:
            return int(samples), error, truth.mean()
    raise RuntimeError("the precision was not reached")
