"""Lethality against distance in one band of angles: a step of certain death, plus a smooth rest.

The step is compared exactly in every aleatory sample. Only the smooth rest is ever interpolated: over
distance by each fire's `Profile`, and over the aleatory inputs by `Nodes`.
"""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np

from riskmc.physics.numerics import lazy
from riskmc.risk.footprints.fire import JUST_BEYOND, LEAST_LETHALITY, Fire
from riskmc.risk.footprints.nodes import Nodes
from riskmc.risk.sampling.draws import Draws
from riskmc.uncertainty.laws import Array

_HELD_ELEMENTS = 2**19


class Band:
    """Of several `fires` the worst counts. Distances are by (distance, aleatory sample, row).

    Lethality is evaluated plainly where it must be `exact`, and otherwise read from the profiles.
    """

    def __init__(self, fires: Sequence[Fire], nodes: Nodes, draws: Draws, size: int) -> None:
        self._fires, self._nodes, self._draws = fires, nodes, draws
        self._at_once = max(1, _HELD_ELEMENTS // size)

    @lazy
    def _node_radius(self) -> Array:
        return reduce(np.maximum, (fire.radius for fire in self._fires))

    @lazy
    def radius(self) -> Array:
        """Of the step, by (1, aleatory sample, row); negative where there is none."""
        return self._nodes.to_samples(self._node_radius, self._draws)

    @lazy
    def _step_range(self) -> tuple[float, float]:
        return float(self.radius.min()), float(self.radius.max())

    @lazy
    def _beyond(self) -> Array:
        """Lethality just beyond the step, by (1, node, row)."""
        outside = np.maximum(self._node_radius, 0) * JUST_BEYOND
        lethality = self._fires[0].beyond if len(self._fires) == 1 else self._plainly(outside)
        return lethality[:, :1, :1] if lethality.min() == lethality.max() else lethality

    @property
    def end(self) -> float:
        """A distance beyond which the profiles are negligible; negative if they are so everywhere."""
        return max(self._step_range[1], *(fire.profile.end for fire in self._fires))

    def _plainly(self, distances: Array) -> Array:
        return reduce(np.maximum, (fire.at(distances) for fire in self._fires))

    def at_nodes(self, distances: Array, exact: bool, within_step: Array | float = 1.0) -> Array:
        """Lethality by (distance, node, row), with another value `within_step` if that is given."""
        if exact and isinstance(within_step, float):
            return self._plainly(distances)
        lethality = self._plainly(distances) if exact else self._from_profiles(distances.ravel())
        near = distances.min(axis=(1, 2)) <= self._node_radius.max()
        if not (count := len(near) - int(np.argmax(near[::-1])) if near.any() else 0):
            return lethality
        shape = np.broadcast_shapes(lethality.shape, self._node_radius.shape, np.shape(within_step))
        lethality = (
            lethality if shape == lethality.shape and not exact else np.broadcast_to(lethality, shape).copy()
        )
        np.copyto(lethality[:count], within_step, "same_kind", distances[:count] <= self._node_radius)
        return lethality

    def smooth(self, distances: Array) -> Array:
        """Exact lethality without the step, and so level within its radius; by (distance, node, row)."""
        return self.at_nodes(distances, True, self._beyond) if len(distances) else distances

    def _from_profiles(self, distances: Array) -> Array:
        profiles = sorted((fire.profile for fire in self._fires), key=lambda each: -each.end)
        worst = profiles[0].at(distances)
        for profile in profiles[1:]:
            if len(near := np.flatnonzero(distances <= profile.end)):
                lethality, near = profile.at(distances[near]), as_slice(near)
                worst = _widened(worst, lethality)
                worst[near] = np.maximum(worst[near], lethality)
        return worst

    def _runs(self, distances: Array) -> list[Array]:
        return [distances[start : start + self._at_once] for start in range(0, len(distances), self._at_once)]

    def mean(self, distances: Array, factor: Array, exact: bool) -> Array:
        """The aleatory mean of `factor` times lethality, by (distance, design, row)."""
        nodes, draws, first = self._nodes, self._draws, self._fires[0]
        if not (draws.aleatory or exact):
            return _scaled(self.at_nodes(distances, exact), factor)
        if exact and nodes.shares is None:
            return _joined(
                [nodes.mean(self.at_nodes(run, exact), factor, draws) for run in self._runs(distances)]
            )
        if len(self._fires) == 1 and not exact:
            # The mean is as smooth as its parts, and much less to interpolate.
            without_step = first.profile.at(
                distances.ravel(), nodes.mean(first.profile.values, factor, draws)
            )
        else:
            smooth = (self.at_nodes(run, exact, self._beyond) for run in self._runs(distances))
            without_step = _joined([nodes.mean(each, factor, draws) for each in smooth])
        return self._with_step(without_step, distances, factor)

    def _with_step(self, mean: Array, distances: Array, factor: Array) -> Array:
        least, most = self._step_range
        if not len(near := np.flatnonzero(distances.min(axis=(1, 2)) <= most)):
            return mean
        heights = (1 - self._nodes.to_samples(self._beyond, self._draws)) * factor
        if distances.shape[1:] != (1, 1):
            steps = [self._draws.aleatory_mean(heights * (distances[[each]] <= self.radius)) for each in near]
            return _added(mean, near, np.concatenate(steps))
        along = distances.ravel()
        mean = _added(mean, np.flatnonzero(along <= least), self._draws.aleatory_mean(heights))
        crossed = near[along[near] > least]
        crossed = crossed[np.argsort(along[crossed], kind="stable")]
        return _added(mean, crossed, self._steps_beyond(along[crossed], heights)) if len(crossed) else mean

    def _steps_beyond(self, ascending: Array, heights: Array) -> Array:
        """The mean height of the steps that reach each distance, by (distance, design, row)."""
        if self.radius.shape[1] == 1:
            return np.asarray((ascending[:, None, None] <= self.radius) * self._draws.aleatory_mean(heights))
        sums = self._draws.histogram(
            np.searchsorted(ascending, self.radius, "right"), heights, len(ascending) + 1
        )
        return np.asarray(sums[:0:-1].cumsum(axis=0)[::-1])

    def each(self, distances: Array) -> Array:
        """Exact lethality by (distance, aleatory sample, row)."""
        if self._nodes.shares is None:
            return self._plainly(distances)
        return self._in_each_sample(self.smooth(distances), distances)

    def _in_each_sample(self, smooth: Array, distances: Array) -> Array:
        rest = np.clip(self._nodes.to_samples(smooth, self._draws), 0, 1) if smooth.any() else 0.0
        return np.where(distances <= self.radius, 1.0, rest)

    def is_lethal(self, distances: Array) -> Array:
        """For each of the fixed distances, whether anyone dies there in any sample."""
        return np.asarray(self._plainly(distances[:, None, None]).max(axis=(1, 2)) > LEAST_LETHALITY)

    def killed(self, distances: Array, people: Any, exact: bool) -> Array:
        """Deaths by (case, aleatory sample, row), for a sparse matrix of `people` by (case, distance)."""
        column = distances[:, None, None]
        if self._nodes.shares is None:
            return _product(people, self.at_nodes(column, exact))
        least, most = self._step_range
        smooth = self.at_nodes(column, exact, self._beyond).astype(float)
        crossed = np.flatnonzero((least < distances) & (distances <= most))
        at_step = smooth[crossed]
        smooth[distances <= least], smooth[crossed] = 1.0, 0.0
        deaths = self._nodes.to_samples(_product(people, smooth), self._draws)
        step = max(1, _HELD_ELEMENTS // max(self.radius.size, deaths[0].size))
        for run in (slice(start, start + step) for start in range(0, len(crossed), step)):
            deaths = deaths + _product(
                people.tocsc()[:, crossed[run]], self._in_each_sample(at_step[run], column[crossed[run]])
            )
        return deaths


def _joined(runs: list[Array]) -> Array:
    if len(runs) == 1:
        return runs[0]
    shape = np.broadcast_shapes(*(run.shape[1:] for run in runs))
    return np.concatenate([np.broadcast_to(run, (len(run), *shape)) for run in runs])


def _scaled(values: Array, factor: Array) -> Array:
    """`values` times `factor`, in place if the shapes allow."""
    values = _widened(values, factor)
    values *= factor.astype(values.dtype)
    return values


def _widened(values: Array, other: Array) -> Array:
    """`values`, with every axis but the first at least as long as that of `other`."""
    if values.shape[1] >= other.shape[1] and values.shape[2] >= other.shape[2]:
        return values
    return np.broadcast_to(values, np.broadcast_shapes(values.shape, (1, *other.shape[1:]))).copy()


def as_slice(positions: Array) -> Any:
    """Positions as a slice if they follow one another, which spares a copy."""
    return slice(positions[0], positions[-1] + 1) if (np.diff(positions) == 1).all() else positions


def _added(total: Array, where: Array, values: Array) -> Array:
    if len(where):
        total = _widened(total, values)
        total[as_slice(where)] += values.astype(total.dtype, copy=False)
    return total


def _product(matrix: Any, values: Array) -> Array:
    return np.asarray((matrix @ values.reshape(len(values), -1)).reshape(-1, *values.shape[1:]))
