"""The same sums without riskmc, as a careful script does them: vectorised, in blocks that fit the cache."""

import numpy as np
from scipy import stats
from scipy.special import ndtr
from sites import SOBOL_DISTANCES, SOBOL_SAMPLES

POINTS_PER_BLOCK = 64
SPHERE_INPUTS = [
    "fireball.coefficient_set",
    "fireball.emissive_power",
    "sphere.fill_ratio",
    "sphere.liquid_density",
]


def fireball(name, mass, power):
    """A function of the squared distance. Whatever depends on the sample alone is worked out once."""
    old = name == "mchs-404-2009"
    diameter = 5.33 * mass**0.327 if old else 6.48 * mass**0.325
    square, radius = diameter**2, diameter / 2
    height_squared = square / 4 if old else square
    constant = (-19.9 if name == "gost-2012" else -17.8) + 2.56 * np.log(
        0.92 * mass**0.303 * power ** (4 / 3)
    )

    def lethality(distance_squared):
        slant_squared = distance_squared + height_squared
        if old:
            spread = 1 + distance_squared / square
            view = 0.25 / (spread * np.sqrt(spread))
        else:
            view = square / 4 / slant_squared
        return ndtr(constant + 2.56 * 4 / 3 * (np.log(view) - 7e-4 * (np.sqrt(slant_squared) - radius)))

    return lethality


def depot_map(tanks, drawn, x, y):
    """The mean and three quantiles, by (figure, y, x), from the samples that riskmc drew."""
    order = np.argsort(drawn["fireball.coefficient_set"], kind="stable")
    drawn = {label: values[order] for label, values in drawn.items()}
    names, starts = np.unique(drawn["fireball.coefficient_set"], return_index=True)
    runs = [slice(*ends) for ends in zip(starts, [*starts[1:], None], strict=True)]
    density = 44.096 / (22.413 * (1 + 0.00367 * 20))
    hazards = []
    for tank in tanks:
        mass = tank["volume"] * drawn[f"{tank['name']}.fill_ratio"] * drawn["density"]
        balls = [
            fireball(name, mass[run], drawn["fireball.emissive_power"][run])
            for name, run in zip(names, runs, strict=True)
        ]
        hazards.append((tank["x"], tank["y"], balls, (9.36 * (mass / (density * 2.3)) ** 0.33) ** 2))

    east, north = (each.reshape(-1, 1) for each in np.meshgrid(x, y))
    figures = np.empty((4, len(east)))
    for block in (slice(start, start + POINTS_PER_BLOCK) for start in range(0, len(east), POINTS_PER_BLOCK)):
        burnt, flashed = np.zeros((2, len(east[block]), len(order)))
        for tank_x, tank_y, balls, flash_squared in hazards:
            squared = (east[block] - tank_x) ** 2 + (north[block] - tank_y) ** 2
            for ball, run in zip(balls, runs, strict=True):
                burnt[:, run] += ball(squared)
            flashed += squared <= flash_squared
        risk = drawn["bleve_rate"] * burnt + 3e-7 * 0.0768 * flashed
        figures[:, block] = risk.mean(axis=1), *np.quantile(risk, [0.05, 0.5, 0.95], axis=1, method="hazen")
    return figures.reshape(4, len(y), len(x))


def depot_loop(tanks, drawn, x, y):
    """The loop that comes first to mind: each scenario at every point and sample, row by row."""
    old, density = (
        drawn["fireball.coefficient_set"] == "mchs-404-2009",
        44.096 / (22.413 * (1 + 0.00367 * 20)),
    )
    figures = []
    for north in y:
        risk = np.zeros((len(x), len(old)))
        for tank in tanks:
            mass = tank["volume"] * drawn[f"{tank['name']}.fill_ratio"] * drawn["density"]
            distance = np.hypot(x - tank["x"], north - tank["y"])[:, None]
            diameter = np.where(old, 5.33 * mass**0.327, 6.48 * mass**0.325)
            slant = np.hypot(distance, np.where(old, diameter / 2, diameter))
            view = np.where(old, 0.25 / (1 + (distance / diameter) ** 2) ** 1.5, diameter**2 / (4 * slant**2))
            flux = drawn["fireball.emissive_power"] * view * np.exp(-7e-4 * (slant - diameter / 2))
            risk += drawn["bleve_rate"] * ndtr(-17.8 + 2.56 * np.log(0.92 * mass**0.303 * flux ** (4 / 3)))
            risk += 3e-7 * 0.0768 * (distance <= 9.36 * (mass / (density * 2.3)) ** 0.33)
        figures.append(np.quantile(risk, [0.05, 0.5, 0.95], axis=1, method="hazen"))
    return np.stack(figures, axis=1)


def vessels_band(vessels, drawn, liquid_density, superheat, x, y):
    """Three quantiles at each point. The wave needs no epistemic axis, and both fireballs share a sum."""
    power, fireballs = np.log(drawn["fireball.emissive_power"])[:, None], drawn["rate"] + 3e-7 * 0.2
    of_power, density = 2.56 * 4 / 3 * power, 44.096 / (22.413 * (1 + 0.00367 * 15))
    risk = np.zeros((len(x), len(power)))
    for vessel in vessels:
        mass = vessel["volume"] * liquid_density * drawn[f"{vessel['name']}.fill_ratio"]
        distance = np.hypot(x - vessel["x"], y - vessel["y"])[:, None] + 1e-9
        charge = 0.5 * 2 * mass * superheat / 4520
        scaled = charge**0.33 / distance
        pressure = 101 * (0.8 * scaled + 3 * scaled**2 + 5 * charge / distance**3)
        spared = ndtr(0.26 * np.log((17.5 / pressure) ** 8.4 + (290 * distance / 123 / charge**0.66) ** 9.3))
        diameter = 6.48 * mass**0.325
        slant = np.hypot(distance, diameter)
        flux = np.log(diameter**2 / (4 * slant**2)) - 7e-4 * (slant - diameter / 2)
        probits = -17.8 + 2.56 * (np.log(0.92 * mass**0.303) + 4 / 3 * flux)
        flashed = (distance <= 9.36 * (mass / (density * 2.3)) ** 0.33).mean(axis=1)
        for point, (probit, own) in enumerate(zip(probits, spared, strict=True)):
            lethality = (ndtr(probit + of_power) @ own + (1 - own).sum()) / len(own)
            risk[point] += fireballs * lethality + 3e-7 * 0.8 * 0.24 * 0.4 * flashed[point]
    return np.quantile(risk, [0.05, 0.5, 0.95], axis=1, method="hazen")


def sphere_lethality(unit, distances):
    """By (row of the unit cube, distance)."""
    chosen = np.searchsorted([0.3, 0.6], unit[:, 0])
    power = stats.triang(0.5, 250, 200).ppf(unit[:, 1:2])
    mass = 600 * (0.5 + 0.35 * unit[:, 2:3]) * stats.norm(530, 10).ppf(unit[:, 3:4].clip(1e-12))
    found = np.empty((len(unit), len(distances)))
    for code, name in enumerate(("gost-2012", "mchs-404-2009", "mchs-533")):
        rows = chosen == code
        found[rows] = fireball(name, mass[rows], power[rows])(np.square(distances))
    return found


def salib_indices():
    """SALib's defaults in a loop, but for the second order, which riskmc is not asked for either."""
    from SALib.analyze import sobol as analyse
    from SALib.sample import sobol as sample

    problem = {"num_vars": 4, "names": SPHERE_INPUTS, "bounds": [[0, 1]] * 4}
    unit = sample.sample(problem, SOBOL_SAMPLES, calc_second_order=False, seed=1)
    outputs = sphere_lethality(unit, SOBOL_DISTANCES)
    return np.array(
        [analyse.analyze(problem, each, calc_second_order=False, seed=1)["ST"] for each in outputs.T.copy()]
    )


def openturns_indices():
    """With its asymptotic intervals, which are much quicker than its bootstrap."""
    import openturns as ot

    ot.ResourceMap.SetAsString("SobolIndicesExperiment-SamplingMethod", "QMC")
    design = ot.SobolIndicesExperiment(ot.JointDistribution([ot.Uniform(0, 1)] * 4), SOBOL_SAMPLES).generate()
    totals = []
    for output in sphere_lethality(np.array(design), SOBOL_DISTANCES).T:
        analysis = ot.SaltelliSensitivityAlgorithm(design, ot.Sample(output[:, None].copy()), SOBOL_SAMPLES)
        analysis.setUseAsymptoticDistribution(True)
        analysis.getTotalOrderIndicesInterval()
        totals.append(analysis.getTotalOrderIndices())
    return np.array(totals)
