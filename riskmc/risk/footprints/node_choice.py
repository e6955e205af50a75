"""The fewest aleatory nodes that give an effect's lethality, tested against every aleatory sample."""

from collections.abc import Iterator

import numpy as np

from riskmc.risk.footprints.effect import Effect
from riskmc.risk.footprints.nodes import EVERY_SAMPLE, Nodes, grid, grid_size
from riskmc.risk.footprints.profile import TESTED_FROM, Scope
from riskmc.risk.footprints.radial import RadialFootprint
from riskmc.risk.geometry import ladder
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.pilot import extreme_rows
from riskmc.uncertainty.laws import Array

COUNTS = (3, 4, 5, 7, 9, 13, 17, 25, 33)  # of nodes for each continuous input, as they are tried
TESTED_ROWS, TESTED_STEP = 6, 0.2
LEAST_ROWS = 48  # with fewer, the test would cost more than it saves
# The mean lethality may err by the first share of itself, and a sample on average by the second share.
MEAN_TOLERANCE, SAMPLE_TOLERANCE = 0.003, 0.01
SAMPLE_FLOOR = 1e-5  # one sample's lethality counts only in F-N curves, where so little kills no one
RADIUS_TOLERANCE = 0.004  # of a step's radius; and of the distance, where lethality falls steeply beside one


def nodes_for(effect: Effect, draws: Draws, negligible: float) -> Nodes:
    inputs = draws.only(effect.input_labels)
    has_rare_rows = not inputs.aleatory.keys().isdisjoint(inputs.epistemic)
    if (
        not (inputs.aleatory and effect.is_radial)
        or effect.has_arcs
        or has_rare_rows
        or draws.size < LEAST_ROWS
    ):
        return EVERY_SAMPLE
    drawn = {label: values[: draws.size // 2] for label, values in inputs.epistemic.items()}
    tested = inputs.rows(
        np.union1d(extreme_rows(draws.model, drawn, TESTED_ROWS - 2), [0, 1])
    ).with_shared_design()
    truth = RadialFootprint(effect, tested, EVERY_SAMPLE, Scope(negligible))
    rungs = ladder.even_rungs(TESTED_STEP)
    bands = [(band, rungs[rungs <= band.end, None, None]) for _, _, band in truth.bands()]
    expected = [band.smooth(distances) for band, distances in bands]

    def holds(nodes: Nodes) -> bool:
        trial = RadialFootprint(effect, tested, nodes, Scope(negligible))
        if not all(map(_are_close, trial.fan_shares, truth.fan_shares)):
            return False
        for (_, _, band), (true_band, distances), true in zip(trial.bands(), bands, expected, strict=True):
            interpolated = nodes.to_samples(band.smooth(distances), tested)
            beside_step = distances <= 2 * true_band.radius.max(axis=1, keepdims=True)
            if not (
                _are_close(band.radius, true_band.radius)
                and _agree(interpolated, true, beside_step, negligible)
            ):
                return False
        return True

    kink = _sharpest_kink(inputs, [*expected, *(band.radius for band, _ in bands)])
    return next(filter(holds, _candidates(inputs, kink)), EVERY_SAMPLE)


def _candidates(draws: Draws, kink: float | None) -> Iterator[Nodes]:
    """Ever more nodes, as long as they are at most half as many as the samples."""
    for count in COUNTS:
        if 2 * grid_size(draws, count) > draws.designs * draws.inner_size:
            return
        yield grid(draws, count)
        if kink is not None and count > 4:
            yield grid(draws, (count + 1) // 2, kink)


def _sharpest_kink(draws: Draws, results: list[Array]) -> float | None:
    """Where a lone aleatory input bends the results most, as where a leak begins to empty its vessel.

    The results are by (item, aleatory sample, row), on the shared design.
    """
    if len(draws.aleatory) > 1:
        return None
    values, first = np.unique(next(iter(draws.aleatory.values()))[0], return_index=True)
    bends = np.zeros(max(len(values) - 2, 0))
    for result in (result[:, first] for result in results if result.ndim == 3 and result.shape[1] > 1):
        slopes = np.diff(result / (abs(result).max(axis=1, keepdims=True) + SAMPLE_FLOOR), axis=1)
        bends += abs(np.diff(slopes / np.diff(values)[:, None], axis=1)).sum(axis=(0, 2))
    return float(values[1 + bends.argmax()]) if bends.any() else None


def _are_close(interpolated: Array, true: Array) -> bool:
    return bool((abs(interpolated - true) <= RADIUS_TOLERANCE * abs(true) + 1e-12).all())


def _agree(interpolated: Array, true: Array, beside_step: Array, negligible: float) -> bool:
    """Both are by (distance, aleatory sample, row)."""
    if not len(true):
        return True
    mean = true.mean(axis=1, keepdims=True)
    slope = abs(np.gradient(np.log(mean + negligible), TESTED_STEP, axis=0)) if len(true) > 1 else 0.0
    scale = mean * (1 + beside_step * slope * RADIUS_TOLERANCE / MEAN_TOLERANCE)
    of_mean = abs(interpolated.mean(axis=1, keepdims=True) - mean)
    of_samples = abs(interpolated - true).mean(axis=1, keepdims=True)
    return bool(
        (of_mean <= MEAN_TOLERANCE * scale + TESTED_FROM * negligible).all()
        and (of_samples <= SAMPLE_TOLERANCE * scale + SAMPLE_FLOOR).all()
    )
