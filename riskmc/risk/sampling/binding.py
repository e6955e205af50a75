"""Models built on drawn inputs. A model takes arrays of numbers, but only one name for each key."""

from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeVar

import numpy as np

from riskmc.messages import STUDY, reason, refusal
from riskmc.physics.numerics import UnusableInputs
from riskmc.risk.sampling.draws import Draws
from riskmc.study.model import Outcome, Ref, Value
from riskmc.uncertainty.laws import Array

Built = TypeVar("Built")
Inputs = Mapping[str, Any]


class Bound(Generic[Built]):
    """What `build` makes of the inputs: one object for each combination of names, on its own samples.

    The objects are kept, so whatever one works out, such as a fire's escape distance, is worked out once.
    """

    def __init__(self, build: Callable[[Inputs], Built], inputs: Mapping[str, Value], draws: Draws) -> None:
        fixed = {key: _scalar(each) for key, each in inputs.items() if not isinstance(each, Ref)}
        refs = {key: each for key, each in inputs.items() if isinstance(each, Ref)}
        drawn = {key: draws.number(each) for key, each in refs.items()}
        names = {key: options for key, each in refs.items() if (options := draws.names_of(each.label))}
        shapes = [each.shape for each in drawn.values()]
        self.size = max((shape[1] for shape in shapes), default=1) * max(
            (shape[2] for shape in shapes), default=1
        )
        self._groups: list[tuple[Any, Built]] = []
        if not names:
            self._groups.append((None, build(fixed | drawn)))
            return
        codes = np.array(np.broadcast_arrays(*(drawn.pop(key)[0] for key in names)), int)
        combinations = np.ravel_multi_index(tuple(codes), [len(name) for name in names.values()])
        self._by_row = len(combinations) == 1
        self._shape = len(combinations), draws.size
        combinations = np.broadcast_to(combinations, self._shape)
        for combination in np.unique(combinations):
            where = np.nonzero(combinations == combination)
            picks = np.unravel_index(combination, [len(name) for name in names.values()])
            picked = {key: options[pick] for (key, options), pick in zip(names.items(), picks, strict=True)}
            numbers = {key: self._part(each, where) for key, each in drawn.items()}
            self._groups.append((where, build(fixed | numbers | picked)))

    def __call__(self, quantity: Callable[..., Any], *arrays: Array) -> Array:
        """`quantity(object, *arrays)` for all samples, by (..., point, aleatory sample, row)."""
        try:
            if self._groups[0][0] is None:
                return _with_three_axes(quantity(self._groups[0][1], *arrays))
            parts = [
                _with_three_axes(quantity(built, *(self._part(array, where) for array in arrays)))
                for where, built in self._groups
            ]
        except UnusableInputs as error:  # some values conflict only once they are drawn
            raise refusal(reason(error), origin=STUDY) from None
        *leading, inner_size = np.broadcast_shapes(*(part.shape[:-1] for part in parts))
        whole = np.empty((*leading, max(inner_size, self._shape[0]), self._shape[1]))
        for ((inner, rows), _), part in zip(self._groups, parts, strict=True):
            if self._by_row:
                whole[..., rows] = part
            else:
                whole[..., inner, rows] = part[..., 0, :]
        return whole

    def _part(self, values: Array, where: tuple[Array, ...]) -> Array:
        """The values of some samples. If names differ between aleatory samples, each becomes a row."""
        if values.shape[1:] == (1, 1) or (self._by_row and values.shape[2] == 1):
            return values
        if self._by_row:
            return values.take(where[1], axis=2)
        return np.broadcast_to(values, (len(values), *self._shape))[:, None, where[0], where[1]]


def _scalar(value: float | str) -> Any:
    return value if isinstance(value, str) else np.float64(value)


def _with_three_axes(values: Any) -> Array:
    array = np.asarray(values)
    return array if array.ndim >= 3 else array.reshape((1,) * (3 - array.ndim) + array.shape)


def branch_probability(outcome: Outcome, draws: Draws) -> Array:
    """The part of an outcome's probability that depends on its inputs, by (1, aleatory sample, row)."""
    if (branch := outcome.branch) is None:
        return np.ones((1, 1, 1))
    deciding = {key: value for key, value in outcome.inputs.items() if key in branch.keys}
    return Bound(dict, deciding, draws)(branch.probability)


def frequency(outcome: Outcome, draws: Draws) -> Array:
    """Times a year, by row; of length 1 if no row differs."""
    branch = draws.aleatory_mean(branch_probability(outcome, draws))[0, 0]
    return np.asarray(draws.product(outcome.factors) * branch)
