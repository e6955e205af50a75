"""Means and bands over samples, and the sampling error of both."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import stdtrit

from riskmc.uncertainty.design import SCRAMBLES, by_scramble, scramble_of_rows
from riskmc.uncertainty.laws import Array

# Every sampling error is the half-width of a 95 % confidence interval.
Z_95 = 1.96  # standard errors to a 95 % margin, for a normal law
_STUDENT = float(stdtrit(SCRAMBLES - 1, 0.975))
_FOR_SKEW = 1.15  # a mean that rests on rare samples is skewed, and Student's margin then held only 90 %
_AGREEING = 1 - 0.05 ** (1 / SCRAMBLES)
_SUMMED_TOGETHER = 32
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Sampled:
    """A quantity for each outer sample, along axis 0.

    All samples share one inner design, so its noise cannot widen the band. To measure that noise,
    `rerun` holds the same samples with another inner design for each scramble.

    Samples of equal weight miss what is rare, so the mean comes from `weighted` if that is given.
    It has a row for each scramble of another design, and `least_error` has one row.
    """

    values: Array
    rerun: Array | None = None
    weighted: "Sampled | None" = None
    least_error: Array | None = None

    def map(self, function: Callable[[Array], Array]) -> "Sampled":
        """With `weighted`, the function must be linear."""
        rerun, least = (None if each is None else function(each) for each in (self.rerun, self.least_error))
        return Sampled(function(self.values), rerun, self.weighted and self.weighted.map(function), least)

    def __sub__(self, other: "Sampled") -> "Sampled":
        weighted = self.by_scramble - other.by_scramble if self.weighted or other.weighted else None
        if self.rerun is None and other.rerun is None:
            return Sampled(self.values - other.values, None, weighted)
        mine, theirs = (each.values if each.rerun is None else each.rerun for each in (self, other))
        return Sampled(self.values - other.values, mine - theirs, weighted)

    @property
    def unweighted(self) -> "Sampled":
        return Sampled(self.values, self.rerun)

    @property
    def by_scramble(self) -> "Sampled":
        return self.weighted or self.map(partial(_of_each_scramble, sample_mean))

    @property
    def mean(self) -> Array:
        return sample_mean((self.weighted or self).values)

    def mean_errors(self) -> tuple[Array, Array]:
        outer, inner = (self.weighted or self).error_parts(sample_mean)
        outer = outer * (_FOR_SKEW if self.weighted else 1.0)
        return outer if self.least_error is None else np.maximum(outer, self.least_error[0]), inner

    def error_parts(self, statistic: Callable[[Array], Array]) -> tuple[Array, Array]:
        each = partial(_of_each_scramble, statistic)
        return loop_errors(each(self.values), None if self.rerun is None else each(self.rerun))


@dataclass(frozen=True)
class Estimate:
    mean: Array
    band: Array
    error: Array
    band_error: Array

    def among(self, columns: Array, count: int) -> "Estimate":
        """As some `columns` of so many, of which all others are 0."""
        whole = [np.zeros((*each.shape[:-1], count)) for each in vars(self).values()]
        for wide, own in zip(whole, vars(self).values(), strict=True):
            wide[..., columns] = own
        return Estimate(*whole)

    def at(self, columns: Array) -> "Estimate":
        return Estimate(*(each[..., columns] for each in (self.mean, self.band, self.error, self.band_error)))


def _of_each_scramble(statistic: Callable[[Array], Array], values: Array) -> Array:
    """A statistic over axis 0, with the scramble as the first axis of the result."""
    if len(values) % SCRAMBLES:
        return np.array([statistic(part) for part in by_scramble(values)])
    found = statistic(values.reshape(len(values) // SCRAMBLES, SCRAMBLES, *values.shape[1:]))
    return np.moveaxis(found, found.ndim - values.ndim, 0)


def least_error(values: Array) -> Array:
    """For a mean: what the scrambles can all miss alike, where the values jump, or by rounding.

    Each scramble has one point in the stretch that holds the jump. They all fall on one side of it more than
    once in 20 times if it lies within `_AGREEING` of that stretch's end.
    """
    jump = np.diff(np.sort(values, axis=0), axis=0).max(axis=0)
    least = np.maximum(_AGREEING * jump * SCRAMBLES / len(values), _ROUNDING * abs(sample_mean(values)))
    return np.asarray(least)[None]


def sample_mean(values: Array) -> Array:
    """In two steps: along axis 0 numpy adds row by row, and its rounding grows with their number."""
    if values.ndim == 1 or len(values) <= _SUMMED_TOGETHER or len(values) % _SUMMED_TOGETHER:
        return np.asarray(values.mean(axis=0))
    groups = values.reshape(len(values) // _SUMMED_TOGETHER, _SUMMED_TOGETHER, *values.shape[1:])
    return np.asarray(groups.mean(axis=1).mean(axis=0))


def sample_quantiles(values: Array, quantiles: Sequence[float]) -> Array:
    return sorted_quantiles(np.sort(values, axis=0), quantiles)  # several times faster than np.quantile


def sorted_quantiles(ordered: Array, quantiles: Sequence[float]) -> Array:
    """Quantiles over axis 0. Hazen's rule suits stratified points; numpy's default narrows the band."""
    position = np.clip(np.asarray(quantiles) * len(ordered) - 0.5, 0, len(ordered) - 1)
    below, above = ordered[np.floor(position).astype(int)], ordered[np.ceil(position).astype(int)]
    return np.asarray(below + (above - below) * (position % 1).reshape(-1, *[1] * (ordered.ndim - 1)))


def estimate(sampled: Sampled, quantiles: Sequence[float]) -> Estimate:
    return Estimate(
        sampled.mean,
        sample_quantiles(sampled.values, quantiles),
        np.hypot(*sampled.mean_errors()),
        np.hypot(*sampled.error_parts(lambda values: sample_quantiles(values, quantiles))),
    )


def loop_errors(scrambles: Array, reruns: Array | None) -> tuple[Array, Array]:
    """Sampling error from the outer and from the inner loop, given a statistic of each scramble."""
    outer = _STUDENT * _deviation(scrambles) / np.sqrt(SCRAMBLES)
    if reruns is None:
        return outer, np.zeros_like(outer)
    # The result rests on one inner design: it errs like the others, or by its distance from them.
    spread, offset = _STUDENT * _deviation(reruns - scrambles), np.abs((reruns - scrambles).mean(axis=0))
    return outer, np.maximum(spread, offset + spread / np.sqrt(SCRAMBLES))


def jackknife(statistic: Callable[[Array], Array], size: int) -> tuple[Array, Array]:
    """A statistic of all `size` rows, and its sampling error from leaving out one scramble at a time."""
    scramble = scramble_of_rows(size)
    left_out = np.array([statistic(scramble != index) for index in range(SCRAMBLES)])
    error = _STUDENT * _deviation(left_out) * (SCRAMBLES - 1) / np.sqrt(SCRAMBLES)
    return statistic(np.ones(size, dtype=bool)), error


def _deviation(values: Array) -> Array:
    """Standard deviation over axis 0 that is exactly 0 for equal values, and survives tiny ones."""
    shifted = values - values[0]
    scale = np.abs(shifted).max(axis=0)
    return np.asarray(scale * (shifted / np.where(scale > 0, scale, 1.0)).std(axis=0, ddof=1))


def joined(estimates: Sequence[Estimate], join: Callable[[list[Array], int], Array], axis: int) -> Estimate:
    """Stack or concatenate estimates along an axis of their means."""
    band_axis = axis + 1 if axis >= 0 else axis
    return Estimate(
        join([each.mean for each in estimates], axis),
        join([each.band for each in estimates], band_axis),
        join([each.error for each in estimates], axis),
        join([each.band_error for each in estimates], band_axis),
    )
