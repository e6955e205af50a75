"""An effect whose source stands elsewhere in each sample, so that each looks up distances of its own."""

from collections.abc import Iterator

import numpy as np

from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.effects import Effect
from riskmc.risk.site.polygons import Bounds
from riskmc.risk.site.radial_profiles import FINE_STEPS, NODE_SPACING, Profile, Step, Table, profiles_of
from riskmc.risk.site.reaches import SiteEffects
from riskmc.study.model import labels_in
from riskmc.uncertainty.laws import Array

_CACHED_ELEMENTS = 2**15
_MOST_SAMPLES = 2**13  # each takes 10 kB


def moving_effects(site: SiteEffects, draws: Draws, bounds: Bounds) -> dict[Effect, "Moving"]:
    return {
        each: Moving(
            profiles_of(each, draws, site.reach[each], site.farthest_within(each, bounds), branched=True)
        )
        for each in site.effects
        if _is_moving(each, draws)
    }


def _is_moving(effect: Effect, draws: Draws) -> bool:
    """Otherwise every point is evaluated directly."""
    places = labels_in(effect.example.position)
    in_each_sample = bool(places) and places.isdisjoint(draws.aleatory) and not effect.example.route
    has_steps = effect.all_or_nothing and not effect.labels.isdisjoint(draws.aleatory)
    return in_each_sample and effect.symmetric and not has_steps and draws.size <= _MOST_SAMPLES


class Moving:
    def __init__(self, profiles: list[Profile]) -> None:
        effect, draws = profiles[0].effect, profiles[0].draws
        places = np.array([draws.filled(draws.number(each))[:, 0, 0] for each in effect.example.position])
        self._middle = places.mean(axis=1)  # single precision could not hold the coordinates of a map grid
        self._places = (places - self._middle[:, None]).astype(np.float32)
        self._steps = [each for each in profiles if isinstance(each, Step)]
        self._table = next((each for each in profiles if isinstance(each, Table)), None)
        if table := self._table:
            marks = table.core * np.expm1(
                np.arange(len(table.starts) * FINE_STEPS) * (NODE_SPACING / FINE_STEPS)
            )
            self._values = np.zeros((len(marks) + 2, draws.size), np.float32)
            table.at(marks)(slice(None), np.ones(draws.size), self._values[:-2])
            self._values[self._values < 1e-30] = 0  # smaller ones are slow to multiply

    def at(self, x: Array, y: Array) -> Iterator[tuple[slice, Array]]:
        """Runs of points, each with its lethality by (point, sample)."""
        size = self._places.shape[1]
        east, north = (
            (each - middle).astype(np.float32)[:, None]
            for each, middle in zip((x, y), self._middle, strict=True)
        )
        step, columns = max(1, _CACHED_ELEMENTS // size), np.arange(size, dtype=np.int32)
        for run in (slice(start, start + step) for start in range(0, len(x), step)):
            distances = np.sqrt((east[run] - self._places[0]) ** 2 + (north[run] - self._places[1]) ** 2)
            lethality = np.zeros_like(distances)
            if table := self._table:
                position = np.log(1 + distances / np.float32(table.core)) * np.float32(
                    FINE_STEPS / NODE_SPACING
                )
                below = np.floor(np.minimum(position, len(self._values) - 2, out=position))
                cells, flat = below.astype(np.int32) * size + columns, self._values.ravel()
                lethality = flat.take(cells)
                lethality += (flat[size:].take(cells) - lethality) * (position - below)
            for each in (each for each in self._steps if distances.min() <= each.edges[1]):
                lethality += each.at_own(distances.T).T
            yield run, lethality
