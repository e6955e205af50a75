"""Individual risk at very many points: a sparse product with each effect's profile."""

import math
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from scipy import sparse

from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.effects import Effect
from riskmc.risk.site.moving import moving_effects
from riskmc.risk.site.polygons import Bounds
from riskmc.risk.site.radial_profiles import (
    FINE_STEPS,
    NODE_SPACING,
    Lookup,
    Profile,
    Step,
    Table,
    profiles_of,
)
from riskmc.risk.site.reaches import SiteEffects
from riskmc.risk.site.ring_tables import RingTables
from riskmc.uncertainty.laws import Array

# A run of samples whose values at all the nodes stay in the processor's cache.
CACHED_ELEMENTS = 2**20
LEAST_RUN = 256
EFFECTS_AT_ONCE = 48
# A risk within this share of a level equals it, as far as single precision can tell.
ROUNDING = 2e-5
_DIRECT_ELEMENTS = 2**20


@dataclass(frozen=True)
class _Stencil:
    """The distances at which an effect is looked up, and the weights that carry those to the points."""

    size: int
    lookup: Lookup
    points: Array
    nodes: Array
    weights: Array


class RiskField:
    """Within 1 % of direct evaluation, and quick within `bounds`."""

    def __init__(
        self, site: SiteEffects, draws: Draws, bounds: Bounds, whole: "RiskField | None" = None
    ) -> None:
        """`draws` may be the first of those of a `whole` field, whose tables then serve."""
        self.site, self.draws, self._bounds = site, draws, bounds
        self._rates = {effect: draws.filled(effect.rate(draws))[:, 0] for effect in site.effects}
        # A power of 2 that puts the highest risk near the top of single precision, leaving 70 decades below.
        self.scale: float = 2.0 ** (120 - max(math.frexp(np.max(sum(self._rates.values())))[1], -100))
        self.scale = whole.scale if whole else self.scale
        centred = [effect for effect in site.effects if effect.centre and effect not in site.tabled_by_place]
        self._profiles: dict[Effect, list[Profile]] = {
            effect: [each.first(draws) for each in whole._profiles[effect]]
            if whole
            else self._profile(effect, branched=True)
            for effect in centred
        }
        self._moving = moving_effects(site, draws, bounds)
        self._rings: RingTables = (
            whole._rings.first(draws.size) if whole else RingTables(site, draws, self._rates, self._scaled)
        )

    def first(self, count: int) -> "RiskField":
        return RiskField(self.site, self.draws.rows(slice(count)), self._bounds, self)

    def _scaled(self, rates: Array, values: Array) -> Array:
        return np.asarray(
            np.multiply((self.scale * rates).astype(np.float32)[:, None], values, dtype=np.float32)
        )

    @property
    def size(self) -> int:
        return self.draws.size

    def lethality(self, effect: Effect, distances: Array) -> Array:
        """By (distance, sample)."""
        if effect in self._rings.effects:
            lethality = partial(effect.lethality, distances=distances)
            return self.draws.filled(self.draws.where_it_varies(lethality, effect.labels, len(distances))).T
        held = effect in self._profiles and effect.example.branch is None
        profiles = self._profiles[effect] if held else self._profile(effect, branched=False)
        values = np.empty((len(profiles), len(distances), self.draws.size))
        for profile, own in zip(profiles, values, strict=True):
            profile.at(distances)(slice(None), np.ones(self.draws.size), own)
        return np.asarray(np.minimum(values.sum(axis=0), 1.0))

    def risk(self, x: Array, y: Array) -> Array:
        """By (point, sample)."""
        return np.asarray(self.scaled_risk(x, y).astype(float) / self.scale)

    def scaled_risk(self, x: Array, y: Array) -> Array:
        """Times `scale`, in single precision, which is twice as fast to sum and to sort."""
        risk = np.zeros((len(x), self.draws.size), np.float32)
        symmetric = list(self._profiles)
        for start in range(0, len(symmetric), EFFECTS_AT_ONCE):
            self._add_symmetric(symmetric[start : start + EFFECTS_AT_ONCE], x, y, risk)
        self._rings.add_to(risk, x, y)
        for effect, moving in self._moving.items():
            for run, lethality in moving.at(x, y):
                risk[run] += lethality * (self.scale * self._rates[effect]).astype(np.float32)
        step = max(1, _DIRECT_ELEMENTS // len(x))
        for effect, start in product(
            (each for each in self._placed_anywhere if each not in self._moving),
            range(0, self.draws.size, step),
        ):
            rows = slice(start, start + step)
            per_accident = effect.risk_per_accident(self.draws.rows(rows), x, y).T
            risk[:, rows] += self.scale * self._rates[effect][rows] * per_accident
        return risk

    def risk_at_own(self, x: Array, y: Array) -> Array:
        """Where each sample has points of its own; both by (sample, point)."""
        risk = self._rings.at_own(x, y) / self.scale
        for effect, profiles in self._profiles.items():
            risk += self._rates[effect][:, None] * sum(
                each.at_own(_distances(effect, x, y)) for each in profiles
            )
        for effect in self._placed_anywhere:
            risk += self._rates[effect][:, None] * effect.risk_per_accident(self.draws, x, y)
        return risk

    def _add_symmetric(self, effects: list[Effect], x: Array, y: Array, risk: Array) -> None:
        centres = {each.centre for each in effects}
        distances = {centre: np.hypot(x - centre[0], y - centre[1]) for centre in centres if centre}
        found = (
            (each, _stencil(profile, distances[each.centre]))
            for each in effects
            if each.centre
            for profile in self._profiles[each]
        )
        stencils = [(effect, each) for effect, each in found if each.size]
        if not stencils:
            return
        weights = _joined([each for _, each in stencils], len(x))
        step = max(LEAST_RUN, CACHED_ELEMENTS // max(weights.shape))
        for rows in (slice(start, start + step) for start in range(0, self.draws.size, step)):
            table, filled = np.empty((weights.shape[1], risk[:, rows].shape[1]), np.float32), 0
            for effect, stencil in stencils:
                stencil.lookup(rows, self.scale * self._rates[effect][rows], table[filled:][: stencil.size])
                filled += stencil.size
            risk[:, rows] += weights @ table

    @property
    def _placed_anywhere(self) -> list[Effect]:
        return [
            effect
            for effect in self.site.effects
            if effect not in self._profiles and effect not in self._rings.effects
        ]

    def _profile(self, effect: Effect, branched: bool) -> list[Profile]:
        farthest = self.site.farthest_within(effect, self._bounds)
        return profiles_of(effect, self.draws, self.site.reach[effect], farthest, branched)


def _distances(effect: Effect, x: Array, y: Array) -> Array:
    assert effect.centre
    return np.asarray(np.hypot(x - effect.centre[0], y - effect.centre[1]))


def _stencil(profile: Profile, distances: Array) -> _Stencil:
    exact, marks = np.ones(len(distances), dtype=bool), np.zeros(0)
    points, nodes, weights = [], [], []
    if isinstance(profile, Step):
        exact, distances = distances <= profile.edges[1], np.maximum(distances, profile.edges[0])
    elif isinstance(profile, Table):
        index = (profile.position(distances) * FINE_STEPS).astype(int)
        first, count = index.min(), np.ptp(index) + 2
        if count < len(distances):  # or else it is less work to look each point up for itself
            exact = profile.is_beyond(distances)
            marks = profile.core * np.expm1((first + np.arange(count)) * (NODE_SPACING / FINE_STEPS))
            between = np.flatnonzero(~exact)
            below = index[between] - first
            upper = np.clip((distances[between] - marks[below]) / np.diff(marks)[below], 0, 1)
            points, nodes, weights = [between, between], [below, below + 1], [1 - upper, upper]
    own, places = np.unique(distances[exact], return_inverse=True)
    return _Stencil(
        len(marks) + len(own),
        profile.at(np.concatenate([marks, own])),
        np.concatenate([*points, np.flatnonzero(exact)]),
        np.concatenate([*nodes, len(marks) + places]),
        np.concatenate([*weights, np.ones(len(places))]),
    )


def _joined(stencils: list[_Stencil], points: int) -> Any:
    starts = np.cumsum([0, *(each.size for each in stencils)])
    rows = np.concatenate([each.points for each in stencils])
    columns = np.concatenate([each.nodes + start for each, start in zip(stencils, starts, strict=False)])
    weights = np.concatenate([each.weights for each in stencils], dtype=np.float32)
    return sparse.csr_array((weights, (rows, columns)), (points, starts[-1]))
