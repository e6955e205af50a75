"""One cause of death against distance: evaluated plainly, or read from its profile."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from riskmc.physics.numerics import lazy
from riskmc.risk.footprints.profile import Profile, Scope
from riskmc.uncertainty.laws import Array

LEAST_LETHALITY = 1e-16  # once a fire has fallen below this in every sample, it is not followed farther
JUST_BEYOND = 1 + 1e-6
_KEPT = 5  # sets of distances whose lethality is remembered
_CACHED_ELEMENTS = 2**15
_FEW_ELEMENTS = 2**13  # evaluating so many costs less than the calls that would avoid it


class Fire:
    """A fire or a blast in `size` samples. Arrays are by (distance, node, row).

    Beyond `reach`, in metres, lethality only falls.
    """

    def __init__(
        self,
        lethality: Callable[[Array], Array],
        radius: Callable[[], Array],
        size: int,
        reach: float,
        scope: Scope,
    ) -> None:
        self._lethality, self._radius = lethality, radius
        self._size, self._reach, self._scope = size, reach, scope
        self._recent: dict[object, Array] = {}

    @lazy
    def radius(self) -> Array:
        """The radius of certain death in metres, by (1, node, row); negative where there is none."""
        return np.asarray(np.fmax(self._radius(), -1.0))

    def at(self, distances: Array) -> Array:
        """Lethality by plain evaluation. Several results ask for the same distances, so do not change it."""
        if (key := (distances.shape, distances.tobytes())) not in self._recent:
            self._recent = dict([*self._recent.items()][1 - _KEPT :]) | {key: self._evaluated(distances)}
        return self._recent[key]

    def _evaluated(self, distances: Array) -> Array:
        """Outwards, until the fire is harmless."""
        if len(distances) * self._size <= _FEW_ELEMENTS:
            everywhere = self._lethality(distances)
            return (
                everywhere if len(everywhere) == len(distances) else everywhere.repeat(len(distances), axis=0)
            )
        nearest = distances.min(axis=(1, 2))
        order, everywhere = np.argsort(nearest, kind="stable"), np.zeros(0)
        for run in self._runs(order, int(np.count_nonzero(nearest < self._reach))):
            lethality = self._lethality(distances[run])
            everywhere = everywhere if everywhere.size else np.zeros((len(distances), *lethality.shape[1:]))
            everywhere[run] = lethality
            if nearest[run[-1]] > self._reach and lethality[-1].max() < LEAST_LETHALITY:
                break
        return everywhere

    def _runs(self, order: Array, within_reach: int) -> list[Array]:
        """Runs of distances that fit the processor's cache. Beyond reach they are short, to stop in time."""
        longest = max(1, _CACHED_ELEMENTS // self._size)
        length = max(1, _FEW_ELEMENTS // 2 // self._size)
        ends = [0, *range(longest, within_reach + length, longest), within_reach + length]
        while ends[-1] < len(order):
            ends.append(ends[-1] + (length := min(2 * length, longest)))
        return [order[start:end] for start, end in pairwise(ends) if start < len(order)]

    @lazy
    def beyond(self) -> Array:
        """Lethality just beyond the `radius`, by (1, node, row)."""
        return self.at(np.maximum(self.radius, 0) * JUST_BEYOND)

    @lazy
    def profile(self) -> Profile:
        """The profile of lethality without the step at the `radius`, and so level within the radius."""
        most = self.radius.max() * JUST_BEYOND

        def smooth(distances: Array) -> Array:
            lethality = self._evaluated(column := distances[:, None, None])
            if inside := int(np.count_nonzero(distances <= most)):
                np.copyto(lethality[:inside], self.beyond, where=column[:inside] <= self.radius * JUST_BEYOND)
            return lethality

        return Profile(smooth, max(float(self.radius.min()), 0.0), self._scope)
