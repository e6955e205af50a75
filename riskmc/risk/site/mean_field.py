"""The mean individual risk at very many points. Each effect's samples are summed once, over distance."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.interpolate import PchipInterpolator

from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.effects import Effect
from riskmc.risk.site.moving import moving_effects
from riskmc.risk.site.polygons import Bounds
from riskmc.risk.site.radial_profiles import LEAST_THAT_MATTERS, NODE_SPACING
from riskmc.risk.site.reaches import SiteEffects
from riskmc.risk.site.ring_tables import RingTables
from riskmc.uncertainty.design import SCRAMBLES
from riskmc.uncertainty.laws import Array

# An interval is halved until the table foresees its middle this well, or it is this many halvings deep.
MOST_ERROR, MOST_HALVINGS = 2e-3, 12
_LEAST = 1e-67
_DIRECT_ELEMENTS, _MOST_STEPS = 2**20, 2**17

ByDistance = Callable[[Array], Array]  # gives values by (distance, part)


class MeanField:
    """Its `size` parts are the scrambles of the draws, or all of them as one. Within 1 % inside `bounds`."""

    def __init__(self, site: SiteEffects, draws: Draws, bounds: Bounds, size: int = SCRAMBLES) -> None:
        self.site, self.draws, self.size = site, draws, size
        self._bounds = bounds
        self._rates = {effect: draws.filled(effect.rate(draws))[:, 0] for effect in site.effects}
        centred = [effect for effect in site.effects if effect.centre and effect not in site.tabled_by_place]
        self._profiles = {each: self._profile(each, self._rates[each], branched=True) for each in centred}
        self._moving = moving_effects(site, draws, bounds)
        self._rings = RingTables(site, draws, self._rates, self._by_column)

    def mean_risk(self, x: Array, y: Array) -> Array:
        return np.asarray(self.risk(x, y).mean(axis=1))

    def risk(self, x: Array, y: Array) -> Array:
        """By (point, part)."""
        risk = np.zeros((len(x), self.size))
        self._rings.add_to(risk, x, y)
        for effect, rates in self._rates.items():
            if effect in self._rings.effects:
                continue
            if effect.centre:
                risk += self._profiles[effect](np.hypot(x - effect.centre[0], y - effect.centre[1]))
                continue
            if effect in self._moving:
                to_parts = self._by_part_matrix(rates, np.float64)
                for run, lethality in self._moving[effect].at(x, y):
                    risk[run] += (to_parts @ lethality.T).T
                continue
            step = max(1, _DIRECT_ELEMENTS // self.draws.size)
            for run in (slice(start, start + step) for start in range(0, len(x), step)):
                risk[run] += self._by_part(rates, effect.risk_per_accident(self.draws, x[run], y[run]))
        return risk

    def risk_at_own(self, x: Array, y: Array) -> Array:
        """Where each part has points of its own; both by (part, point)."""
        return np.asarray(np.einsum("iji->ij", self.risk(x.ravel(), y.ravel()).reshape(*x.shape, self.size)))

    def lethality(self, effect: Effect, distances: Array) -> Array:
        weights = self.draws.filled(self.draws.weight(effect.example))[:, 0]
        rate = self._rates[effect].mean()
        if (
            effect in self._profiles
            and not effect.example.branch
            and rate
            and np.allclose(self._rates[effect] / rate, weights)
        ):
            values = self._profiles[effect](distances) / rate
        elif effect.symmetric and effect not in self._rings.effects:
            values = self._profile(effect, weights, branched=False)(distances)
        else:
            lethality = partial(effect.lethality, distances=distances)
            values = self._by_part(
                weights, self.draws.where_it_varies(lethality, effect.labels, len(distances))
            )
        return np.asarray(np.minimum(values.mean(axis=1), 1.0))

    def _by_column(self, factors: Array, values: Array) -> Array:
        return self._by_part(factors, values).T

    def _by_part(self, factors: Array, values: Array) -> Array:
        """From values by (sample, point) to their weighted means by (point, part)."""
        if len(values) == 1:
            return np.outer(values, [factors[part :: self.size].mean() for part in range(self.size)])
        scale = factors.max() or 1.0  # for values in single precision
        return np.asarray(
            scale * (self._by_part_matrix(factors / scale, values.dtype) @ values).T.astype(float)
        )

    def _by_part_matrix(self, factors: Array, dtype: Any) -> Any:
        parts = np.arange(len(factors)) % self.size
        weights = (factors / np.bincount(parts)[parts]).astype(dtype)
        return sparse.csc_array((weights, parts, np.arange(len(factors) + 1)))

    def _profile(self, effect: Effect, factors: Array, branched: bool) -> ByDistance:
        inner_size = self.draws.inner_size if effect.example.labels & self.draws.aleatory.keys() else 1
        if effect.all_or_nothing and self.draws.size * inner_size <= _MOST_STEPS:
            return _Staircase.of(effect, self.draws, factors, branched, self.size)

        def evaluated(distances: Array) -> Array:
            lethality = partial(effect.lethality, distances=distances, branched=branched)
            return self._by_part(
                factors, self.draws.where_it_varies(lethality, effect.labels, len(distances))
            )

        core, farthest = self.site.reach[effect] / 5, self.site.farthest_within(effect, self._bounds)
        return _Table.of(evaluated, core, 2 * farthest, float(factors.mean()) or 1.0)


@dataclass(frozen=True)
class _Staircase:
    """Certain death up to each of the ascending `radii`. It is compared exactly."""

    radii: Array
    beyond: Array

    @classmethod
    def of(cls, effect: Effect, draws: Draws, factors: Array, branched: bool, parts: int) -> "_Staircase":
        weights = factors[:, None] * (effect.branch(draws)[..., 0] if branched else 1.0)
        radii, weights = np.broadcast_arrays(np.nan_to_num(effect.edges(draws)[..., 0], nan=-1.0), weights)
        distinct, places = np.unique(radii, return_inverse=True)
        part = np.arange(draws.size) % parts
        cells = places.reshape(radii.shape) * parts + part[:, None]
        sums = np.bincount(cells.ravel(), weights.ravel(), (len(distinct) + 1) * parts).reshape(-1, parts)
        return cls(distinct, sums[::-1].cumsum(axis=0)[::-1] / (np.bincount(part) * radii.shape[1]))

    def __call__(self, distances: Array) -> Array:
        return np.asarray(self.beyond[np.searchsorted(self.radii, distances)])


@dataclass(frozen=True)
class _Table:
    core: float
    scale: float
    logarithms: PchipInterpolator

    @classmethod
    def of(cls, evaluated: ByDistance, core: float, farthest: float, scale: float) -> "_Table":
        def logarithms(positions: Array) -> Array:
            return np.asarray(np.log(np.maximum(evaluated(core * np.expm1(positions)) / scale, _LEAST)))

        nodes = np.arange(0, np.log1p(farthest / core) + 4 * NODE_SPACING, 2 * NODE_SPACING)
        values, middles, step = logarithms(nodes), nodes[1:] - NODE_SPACING, NODE_SPACING
        for _ in range(MOST_HALVINGS):
            foreseen, found = (
                np.exp(PchipInterpolator(nodes, values)(middles)).mean(axis=1),
                logarithms(middles),
            )
            true = np.exp(found).mean(axis=1)
            rough = abs(foreseen - true) > MOST_ERROR * true + LEAST_THAT_MATTERS / 100
            order, step = np.argsort(nodes := np.r_[nodes, middles]), step / 2
            nodes, values = nodes[order], np.concatenate([values, found])[order]
            if not len(middles := np.r_[middles[rough] - step, middles[rough] + step]):
                break
        return cls(core, scale, PchipInterpolator(nodes, values))

    def __call__(self, distances: Array) -> Array:
        positions = np.minimum(np.log1p(distances / self.core), self.logarithms.x[-1])
        return np.asarray(self.scale * np.exp(self.logarithms(positions)))
