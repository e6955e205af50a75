"""The fewest aleatory nodes that give an effect's lethality, tested against every aleatory sample."""

import numpy as np

from riskmc.risk.footprints.effect import Effect
from riskmc.risk.footprints.nodes import EVERY_SAMPLE, Nodes, candidates
from riskmc.risk.footprints.profile import TESTED_FROM
from riskmc.risk.footprints.radial import RadialFootprint
from riskmc.risk.geometry import ladder
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.pilot import extreme_rows
from riskmc.uncertainty.laws import Array

TESTED_ROWS, TESTED_STEP = 6, 0.2
LEAST_ROWS = 48  # with fewer, the test would cost more than it saves
# The mean lethality may err by the first share of itself, and one sample by the second of the highest.
MEAN_TOLERANCE, SAMPLE_TOLERANCE = 0.003, 0.02
RADIUS_TOLERANCE = 0.004  # of a step's radius; and of the distance, where lethality falls steeply beside one


def nodes_for(effect: Effect, draws: Draws, negligible: float) -> Nodes:
    own = draws.only(effect.input_labels)
    has_rare_rows = not own.aleatory.keys().isdisjoint(own.epistemic)
    if not (own.aleatory and effect.is_radial) or effect.has_arcs or has_rare_rows or draws.size < LEAST_ROWS:
        return EVERY_SAMPLE
    drawn = {label: values[: draws.size // 2] for label, values in own.epistemic.items()}
    tested = own.rows(
        np.union1d(extreme_rows(draws.model, drawn, TESTED_ROWS - 2), [0, 1])
    ).with_shared_design()
    truth = RadialFootprint(effect, tested, EVERY_SAMPLE, negligible)
    rungs = ladder.even_rungs(TESTED_STEP)
    bands = [(band, rungs[rungs <= band.end, None, None]) for _, _, band in truth.bands()]
    expected = [band.smooth(distances) for band, distances in bands]

    def holds(nodes: Nodes) -> bool:
        trial = RadialFootprint(effect, tested, nodes, negligible)
        if not all(map(_are_close, trial.fan_shares, truth.fan_shares)):
            return False
        for (_, _, band), (true_band, distances), true in zip(trial.bands(), bands, expected, strict=True):
            found = nodes.to_samples(band.smooth(distances), tested)
            beside_step = distances <= 2 * true_band.radius.max(axis=1, keepdims=True)
            if not (
                _are_close(band.radius, true_band.radius) and _agree(found, true, beside_step, negligible)
            ):
                return False
        return True

    return next(filter(holds, candidates(own)), EVERY_SAMPLE)


def _are_close(found: Array, true: Array) -> bool:
    return bool((abs(found - true) <= RADIUS_TOLERANCE * abs(true) + 1e-12).all())


def _agree(found: Array, true: Array, beside_step: Array, negligible: float) -> bool:
    """Both are by (distance, aleatory sample, row)."""
    if not len(true):
        return True
    mean = true.mean(axis=1, keepdims=True)
    highest = true.max(axis=1, keepdims=True)
    logarithms = np.log(mean + negligible)
    slope = abs(np.gradient(logarithms, TESTED_STEP, axis=0)) if len(true) > 1 else 0.0
    slack = 1 + beside_step * slope * RADIUS_TOLERANCE / MEAN_TOLERANCE
    least = TESTED_FROM * negligible
    of_mean = abs(found.mean(axis=1, keepdims=True) - mean) <= MEAN_TOLERANCE * slack * mean + least
    return bool(of_mean.all() and (abs(found - true) <= SAMPLE_TOLERANCE * slack * highest + least).all())
