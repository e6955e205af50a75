"""Evaluate a function of bound inputs in blocks, never holding all samples at all points."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from riskmc.hazards.common.needs import usable_inputs
from riskmc.messages import STUDY
from riskmc.risk.sampling.draws import Bound, Picked
from riskmc.uncertainty.laws import Array

Inputs = Mapping[str, Any]  # bound values, once every name is drawn
Function = Callable[[Inputs], Array]
Outputs = tuple[int, ...]  # the shape of further axes that a function puts first

BLOCK_ELEMENTS = 2**16  # small enough for the processor's cache


def aleatory_mean(function: Function, values: Mapping[str, Bound], outputs: Outputs = ()) -> Array:
    """The function's mean over aleatory samples, by (sample, point). Several are in single precision."""
    size, _, points = _shape(values)
    result = np.empty((*outputs, size, points), np.float32 if outputs else float)
    for rows, columns, block in _blocks(function, values, outputs):
        result[..., rows, columns] = block.mean(axis=-2) if block.shape[-2] > 1 else block[..., 0, :]
    return result


def weighted_over_points(function: Function, values: Mapping[str, Bound], weights: Any) -> Array:
    """Its sums over points, by (sample, aleatory sample, column of `weights`, which may be sparse)."""
    result = np.zeros((*_shape(values)[:2], weights.shape[1]))
    for rows, columns, block in _blocks(function, values):
        if not isinstance(weights, np.ndarray):
            if block.any():
                part = weights if block.shape[2] == weights.shape[0] else weights[columns]
                result[rows] += (block.reshape(-1, block.shape[2]) @ part).reshape(*block.shape[:2], -1)
            continue
        for index, column in enumerate(weights[columns].T):
            result[rows, :, index] += np.einsum("ijk,k->ij", block, column)
    return result


def evaluate(function: Function, values: Mapping[str, Bound], outputs: Outputs = ()) -> Array:
    """Call `function` once for each combination of drawn names, on the samples that drew it."""
    shape = _shape(values)
    for key, picked in values.items():
        if isinstance(picked, Picked):
            result = np.empty((*outputs, *shape))
            axis = 0 if picked.codes.shape[0] > 1 else 1
            for code in np.unique(picked.codes):
                where = np.flatnonzero(picked.codes == code) if picked.codes.size > 1 else slice(None)
                part = _part(values, axis, where) | {key: picked.names[code]}
                result[(slice(None),) * (len(outputs) + axis) + (where,)] = evaluate(function, part, outputs)
            return result
    with usable_inputs(STUDY):
        return _call(function, values, shape, outputs)


def _blocks(
    function: Function, values: Mapping[str, Bound], outputs: Outputs = ()
) -> Iterator[tuple[Array, slice, Array]]:
    _, inner_size, points = shape = _shape(values)
    width = min(points, max(1, BLOCK_ELEMENTS // inner_size))
    height = max(1, BLOCK_ELEMENTS // (inner_size * width))
    for samples, alike in _by_epistemic_names(values, np.arange(shape[0])):
        for rows in (slice(start, start + height) for start in range(0, len(samples), height)):
            part = _part(alike, 0, rows)
            for columns in (slice(start, start + width) for start in range(0, points, width)):
                block = evaluate(function, part if width == points else _part(part, 2, columns), outputs)
                yield samples[rows], columns, block


def _by_epistemic_names(
    values: Mapping[str, Bound], samples: Array
) -> Iterator[tuple[Array, Mapping[str, Bound]]]:
    """Samples that drew the same names go together, so that each block is one call."""
    for key, picked in values.items():
        if isinstance(picked, Picked) and picked.codes.shape[0] > 1:
            for code in np.unique(picked.codes):
                where = np.flatnonzero(picked.codes == code)
                yield from _by_epistemic_names(
                    _part(values, 0, where) | {key: picked.names[code]}, samples[where]
                )
            return
    yield samples, values


def _call(function: Function, values: Inputs, shape: tuple[int, ...], outputs: Outputs) -> Array:
    """numpy is slow when the last axis is short, so a few points go first instead."""
    if shape[2] == 1 or shape[2] >= max(shape[:2]):
        return np.broadcast_to(function(values), (*outputs, *shape))
    turned = {
        key: value if isinstance(value, str) else value.transpose(2, 0, 1) for key, value in values.items()
    }
    return np.moveaxis(np.broadcast_to(function(turned), (*outputs, shape[2], *shape[:2])), -3, -1)


def _shape(values: Mapping[str, Bound]) -> tuple[int, ...]:
    arrays = (value.codes if isinstance(value, Picked) else value for value in values.values())
    return np.broadcast_shapes((1, 1, 1), *{array.shape for array in arrays if not isinstance(array, str)})


def _part(values: Mapping[str, Bound], axis: int, where: slice | Array) -> dict[str, Bound]:
    index = (slice(None),) * axis + (where,)

    def cut(value: Bound) -> Bound:
        if isinstance(value, Picked):
            return value if value.codes.shape[axis] == 1 else Picked(value.names, value.codes[index])
        return value if isinstance(value, str) or value.shape[axis] == 1 else value[index]

    return {key: cut(value) for key, value in values.items()}
