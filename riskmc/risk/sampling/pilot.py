"""Draws that depend on neither the seed nor the number of samples. Grids and solves are planned on them."""

from collections.abc import Mapping

import numpy as np
from scipy.special import ndtri

from riskmc.risk.sampling.draws import Draws, draw, transform
from riskmc.study.model import Model
from riskmc.uncertainty.design import one_scramble
from riskmc.uncertainty.laws import Array, Choice

RANGE_SAMPLES = 2**14
_FOR_EACH_BRANCH = 8  # the share of the extreme rows that each branch of a choice gets at least


def pilot_draws(model: Model) -> Draws:
    size = 512 if model.labels(aleatory=True) else 4096
    draws = draw(model, size if model.labels(aleatory=False) else 1, 32, seed=0).with_shared_design()
    _put_in_every_branch(model, {**draws.epistemic, **{key: each[0] for key, each in draws.aleatory.items()}})
    return draws


def wide_draws(model: Model) -> Draws:
    """Both kinds of input in one loop, for the ranges that solves must cover."""
    points = one_scramble(RANGE_SAMPLES, len(model.distributions), (0,))
    uniform = dict(zip(model.distributions, points.T, strict=True))
    drawn = transform(model, uniform, aleatory=False) | transform(model, uniform, aleatory=True)
    _put_in_every_branch(model, drawn)
    return Draws(model, RANGE_SAMPLES, drawn)


def _put_in_every_branch(model: Model, drawn: Mapping[str, Array]) -> None:
    """Branches of a choice that were missed, the outermost first, replace repeated values."""
    for label, values in drawn.items():
        if isinstance(choice := model.distributions[label].law, Choice):
            missed = np.setdiff1d(np.array(choice.values)[np.array(choice.weights) > 0], values)
            missed = missed[np.argsort(-abs(missed - np.median(values)), kind="stable")]
            repeats = np.setdiff1d(np.arange(len(values)), np.unique(values, return_index=True)[1])
            values[repeats[: len(missed)]] = missed[: len(repeats)]


def extreme_rows(model: Model, drawn: Mapping[str, Array], count: int) -> Array:
    """The positions of about `count` samples farthest from the medians, with some of each branch of a choice.

    The most and the least lethal accidents are among them, whichever way each input acts.
    """
    if not drawn:
        return np.zeros(1, int)
    size = len(next(iter(drawn.values())))
    choices = [label for label in drawn if isinstance(model.distributions[label].law, Choice)]
    scores = ndtri((np.arange(size) + 0.5) / size) ** 2
    remoteness = np.zeros(size)
    for label in (each for each in drawn if each not in choices):
        remoteness[np.argsort(drawn[label])] += scores
    order = np.argsort(-remoteness, kind="stable")
    chosen, each_branch = [order[:count]], max(2, count // _FOR_EACH_BRANCH)
    for values in (drawn[label][order] for label in choices):
        branches = np.unique(values)
        branches = branches[np.unique(np.linspace(0, len(branches) - 1, count).astype(int))]
        chosen += [order[values == branch][:each_branch] for branch in branches]
    return np.unique(np.concatenate(chosen))
