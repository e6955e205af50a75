"""Sobol indices by SALib's estimators, with intervals from independent scrambles."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from SALib.analyze import sobol as salib

from riskmc.messages import Message, Text
from riskmc.uncertainty.estimates import jackknife
from riskmc.uncertainty.laws import Array

Model = Callable[[Array], Array]
Groups = Sequence[Sequence[int]]
Mixed = Callable[[int], Array]  # the outputs on one sample, with a group taken from the other

# Below this many rows that carry the variance, the intervals no longer hold their coverage.
LEAST_INFORMATIVE_ROWS = 50
ROUNDING_NOISE = 1e-10
_CACHED_ELEMENTS = 2**15


@dataclass(frozen=True)
class Index:
    value: Array
    error: Array


@dataclass(frozen=True)
class SobolIndices:
    """Indices by (output, group), or (output, group, group). They are NaN where `notes` says why."""

    first: Index
    total: Index
    second: Index | None
    notes: list[Text]


def sobol_indices(
    model: Model, a: Array, b: Array, groups: Groups, second_order: bool = False
) -> SobolIndices:
    """Analyse `model`, which maps (rows, inputs) to (rows, outputs), on two independent scrambled samples.

    Each group lists columns that vary together, and must be independent of the others.
    An empty group is one that cannot affect the model: its indices are exactly 0.
    """

    def mixed(base: Array, donor: Array) -> Mixed:
        return lambda group: model(swapped(base, donor, groups[group]))

    is_active = [bool(columns) for columns in groups]
    return indices_from(model(a), model(b), is_active, mixed(a, b), mixed(b, a) if second_order else None)


def indices_from(
    on_a: Array, on_b: Array, groups: Sequence[bool], on_a_with_b: Mixed, on_b_with_a: Mixed | None = None
) -> SobolIndices:
    """Indices from a model's outputs. `groups` can affect the model; `on_b_with_a` adds the second order."""
    on_a, on_b = _finite(on_a), _finite(on_b)
    active = [index for index, is_active in enumerate(groups) if is_active]
    both = np.concatenate([on_a, on_b])
    notes = [why_unranked(column, rare_matters=len(active) > 1) for column in both.T]
    ranked = np.array([not note for note in notes])

    # The last axis of each holds the value and its error.
    first, total = np.zeros((2, len(notes), len(groups), 2))
    second = np.zeros((len(notes), len(groups), len(groups), 2)) if on_b_with_a else None
    if len(active) == 1:
        first[:, active[0], 0] = total[:, active[0], 0] = 1.0
    elif ranked.any():
        centre, span = both.mean(axis=0)[ranked], np.ptp(both, axis=0)[ranked]

        def scaled(outputs: Array) -> Array:
            # SALib's estimators assume a centred output, and return 0 for a tiny one.
            return np.asarray((_finite(outputs)[:, ranked] - centre) / span)

        on_a, on_b = scaled(on_a), scaled(on_b)
        on_ab = {index: scaled(on_a_with_b(index)) for index in active}
        for index in active:
            first[ranked, index] = _with_error(salib.first_order, on_a, on_ab[index], on_b)
            total[ranked, index] = _with_error(salib.total_order, on_a, on_ab[index], on_b)
        if second is not None and on_b_with_a:
            on_ba = {index: scaled(on_b_with_a(index)) for index in active[:-1]}
            for one, other in combinations(active, 2):
                pair = _with_error(salib.second_order, on_a, on_ab[one], on_ab[other], on_ba[one], on_b)
                second[ranked, one, other] = second[ranked, other, one] = pair

    def finished(values: Array) -> Index:
        values[~ranked] = np.nan
        return Index(values[..., 0], values[..., 1])

    if second is not None:
        second[:, range(len(groups)), range(len(groups))] = np.nan
    return SobolIndices(finished(first), finished(total), None if second is None else finished(second), notes)


def why_unranked(output: Array, rare_matters: bool = True) -> Text:
    """Why this sample of an output cannot carry a ranking; empty if it can."""
    span = np.ptp(output)
    if span <= ROUNDING_NOISE * np.abs(output).max():
        return Message("it does not vary: it is {:.3g} in every sample", output[0])
    squares = ((output - output.mean()) / span) ** 2
    informative = squares.sum() ** 2 / (squares**2).sum()
    rare = rare_matters and informative < LEAST_INFORMATIVE_ROWS
    return too_rare(informative, len(output)) if rare else ""


def too_rare(informative: float, samples: int) -> Message:
    carried = Message("about {:.0f} of {} samples carry its variance", informative, samples)
    cure = Message("a ranking needs {}; raise sensitivity.samples", LEAST_INFORMATIVE_ROWS)
    return Message("it takes its extreme values too rarely: {}, and {}", carried, cure)


def swapped(base: Array, donor: Array, columns: Sequence[int]) -> Array:
    mixed = base.copy()
    mixed[:, columns] = donor[:, columns]
    return mixed


def _with_error(estimator: Callable[..., Array], *outputs: Array) -> Array:
    """By (output, value or error). A few outputs at a time stay in the processor's cache."""
    rows, count = outputs[0].shape
    step = max(1, _CACHED_ELEMENTS // rows)

    def of_block(block: list[Array]) -> Array:
        found = jackknife(lambda kept: estimator(*(each.compress(kept, axis=1).T for each in block)), rows)
        return np.stack(found, axis=-1)

    blocks = ([each[:, start : start + step].T.copy() for each in outputs] for start in range(0, count, step))
    return np.concatenate(list(map(of_block, blocks)))


def _finite(outputs: Array) -> Array:
    if not np.isfinite(outputs).all():
        raise FloatingPointError("the model gave a value that is not finite")
    return outputs
