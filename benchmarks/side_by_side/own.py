"""riskmc's side of each comparison."""

import numpy as np
from sites import SOBOL_DISTANCES, SOBOL_SAMPLES, sphere_fireball

import riskmc
from riskmc.physics.substances import SUBSTANCES
from riskmc.risk.sampling.draws import draw
from riskmc.study.study import model_of


def risk_map(tables):
    """A whole run. The work returns its map's band, its samples and its grid."""
    study = riskmc.Study(**tables)
    model, settings = model_of(study), model_of(study).sampling
    draws = draw(model, settings.samples, settings.aleatory_samples, settings.seed)
    drawn = draws.epistemic | {label: designs[0] for label, designs in draws.aleatory.items()}
    if sets := model.distributions.get(label := "fireball.coefficient_set"):
        drawn[label] = np.take(sets.names, drawn[label].astype(int))

    def compute():
        results = riskmc.run(study)
        return results["risk_map_band"].values, drawn, results["x"].values, results["y"].values

    return compute


def at_points(tables, x, y):
    """The band at receptors, where every accident at a point is evaluated plainly."""
    places = [
        {"name": f"{n:05}", "x": east, "y": north} for n, (east, north) in enumerate(zip(x, y, strict=True))
    ]
    study = riskmc.Study(**tables | {"receptor": places, "output": {"map": False, "distances": [0]}})
    return lambda: riskmc.run(study)["receptor_risk_band"].values


def propane(temperature, pressure):
    """The two figures that the script takes from the catalogue: density in kg/m³, and superheat in K."""
    known = SUBSTANCES["propane"]
    return float(known.liquid.density(temperature)), float(
        known.saturation_temperature(pressure) - known.boiling_point
    )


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
