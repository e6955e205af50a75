"""A model laid out on the ground: its effects, and where its people are."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from riskmc.risk.clouds.effect import CloudEffect
from riskmc.risk.sampling.draws import Draws, draw
from riskmc.risk.sampling.effects import Effect
from riskmc.risk.sampling.fixed_effect import FixedEffect
from riskmc.risk.sampling.means import in_outer_loop
from riskmc.risk.sampling.rings import LADDER
from riskmc.risk.site import polygons
from riskmc.risk.site.mean_field import MeanField
from riskmc.risk.site.peaks import most_exposed
from riskmc.risk.site.reaches import SiteEffects
from riskmc.risk.site.ring_tables import FOLLOWED_REACHES
from riskmc.study.model import Receptor, Value, labels_in
from riskmc.uncertainty.laws import Array

_SEARCH_SAMPLES = 1024
STANDS_IN_A_REACH, CLOSEST_STANDS = 24, 0.5  # along a route; the last in metres
FEWEST_STANDS, MOST_STANDS = 16, 384


class Site(SiteEffects):
    @cached_property
    def search_field(self) -> MeanField:
        """For the most exposed points, which must depend on neither the seed nor the samples."""
        # One loop holds more values of an aleatory input than two, and follows its tails too.
        model = in_outer_loop(self.model, self.model.labels(aleatory=True))
        size = _SEARCH_SAMPLES // (8 if self.has_many_effects else 1)
        draws = self.experiment(draw(model, size, 1, 0, engine=self.engine), 1, 0).for_means.draws
        return MeanField(self, draws, self.search_bounds, size=1)

    @property
    def search_bounds(self) -> polygons.Bounds:
        west, east, south, north = self.hazard_bounds
        margin = max(self.reach.values())
        return west - margin, south - margin, east + margin, north + margin

    @cached_property
    def receptor_points(self) -> list[tuple[Value, Value]]:
        """Where each receptor's individual risk is taken. For a polygon, that is its most exposed point."""
        areas = [each.polygon for each in self.model.receptors if each.polygon]
        peaks = iter(most_exposed(self.search_field, areas) if areas else ())
        return [next(peaks) if each.polygon else (each.x, each.y) for each in self.model.receptors]

    @cached_property
    def mean_heads(self) -> Array | None:
        """At each receptor, if the expected deaths follow from the individual risk there."""
        model = self.model
        if model.sheltered or not all(each.is_a_fixed_point for each in model.receptors):
            return None
        heads = np.array([each.people for each in model.receptors], float)
        return np.asarray(np.einsum("ij,j->i", heads, [*model.periods.values()]))

    @cached_property
    def _shapes(self) -> Any:
        return np.array(
            [
                each.polygon or shapely.Point(self.median_point(each.x, each.y))
                for each in self.model.receptors
            ]
        )

    def receptors_within(self, effect: Effect, distance: float) -> frozenset[str]:
        near = np.flatnonzero(shapely.dwithin(self._shapes, self.shape_of(effect.example), distance))
        return frozenset(self.model.receptors[index].name for index in near)

    @cached_property
    def near_people(self) -> list[Effect]:
        """The effects for F-N curves. One with many cases keeps only the stands within reach of someone."""
        everywhere = any(labels_in((each.x, each.y)) for each in self.model.receptors)
        people, found = shapely.STRtree(self._shapes), []
        for effect in self.effects:
            route, reach = effect.example.route, self.reach[effect]
            if not (route or effect.fans) or not effect.place:
                found.append(effect)
                continue
            count = (
                math.ceil(route.line.length / max(reach / STANDS_IN_A_REACH, CLOSEST_STANDS)) if route else 1
            )
            places = route.places(count := max(count, FEWEST_STANDS)) if route else np.array([effect.place])
            near = np.unique(people.query(shapely.points(places), "dwithin", FOLLOWED_REACHES * reach)[0])
            near = np.arange(count) if everywhere else near
            # Where there are very many, each of those that are kept stands for its neighbours.
            kept = near[(stride := math.ceil(len(near) / MOST_STANDS) or 1) // 2 :: stride]
            if len(kept):
                offsets, shares = (
                    places[kept] - np.array(effect.example.position),
                    np.full(len(kept), len(near) / len(kept) / count),
                )
                found.append(replace(effect, stands=np.column_stack([offsets, shares])))
        return [each for each in map(self._with_fewest_cases, found) if each]

    def _with_fewest_cases(self, effect: Effect) -> Effect | None:
        points = self._fixed_points
        return effect.among(*points) if isinstance(effect, FixedEffect) and points else effect

    @cached_property
    def _fixed_points(self) -> tuple[Array, Array] | None:
        receptors = self.model.receptors
        if not receptors or any(each.polygon or labels_in((each.x, each.y)) for each in receptors):
            return None
        return np.array([each.x for each in receptors]), np.array([each.y for each in receptors])

    @cached_property
    def exceedances(self) -> dict[object, tuple[Array, Any]]:
        """For `societal` to keep what it has found."""
        return {}

    @cached_property
    def _spreads(self) -> dict[object, polygons.Spread]:
        return {}

    def spread(self, receptor: Receptor, effect: Effect, draws: Draws) -> polygons.Spread:
        """The receptor's people, as points that suit this effect."""
        if receptor.polygon is None:
            return draws.number(receptor.x), draws.number(receptor.y), np.ones(1)
        headed = bool(effect.fans) and (effect.by_case or not effect.symmetric)
        if (key := (receptor.name, effect.example.label, headed)) not in self._spreads:
            self._spreads[key] = self._spread_over(
                receptor.polygon, self._by_label[effect.example.label], headed
            )
        return self._spreads[key]

    @cached_property
    def _by_label(self) -> dict[str, Effect]:
        return {each.example.label: each for each in self.effects}

    def _spread_over(self, polygon: Any, effect: Effect, headed: bool) -> polygons.Spread:
        if headed and isinstance(effect.place, tuple):
            return polygons.in_graded_cells(
                polygon, effect.place, self._small_reach(effect), self.reach[effect]
            )
        if effect.centre:
            return polygons.in_rings(polygon, effect.centre, self.edges[effect])
        if isinstance(effect, CloudEffect):
            return polygons.in_graded_cells(
                polygon, effect.source, effect.atlas.polar.core / 2, effect.atlas.reach()
            )
        return polygons.in_fitted_cells(polygon, self.zone(effect), self._small_reach(effect))

    def _small_reach(self, effect: Effect) -> float:
        """Cells must also resolve the small samples, where those differ much from the large."""
        distances = LADDER[::4]
        lethality = effect.lethality(self.pilot.rows(slice(64)), distances)
        half_way = np.where(lethality > lethality.max(axis=1, keepdims=True) / 2, distances, 1.0).max(axis=1)
        return min(self.reach[effect], 4 * float(np.quantile(half_way, 0.1)))

    def stands_are_coarse(self, effect: Effect) -> bool:
        """For one of `near_people`."""
        route, label = effect.example.route, effect.example.label
        return bool(
            route
            and route.line.length * effect.stands[0, 2] > max(self.reach[self._by_label[label]] / 4, 2.0)
        )

    def cells_are_coarse(self, effect: Effect) -> bool:
        if effect.example.is_layer or (effect.fans and isinstance(effect.place, tuple)):
            return False
        areas = [each.polygon for each in self.model.receptors if each.polygon and not effect.centre]
        return any(
            polygons.cells_are_coarse(area, self.zone(effect), self._small_reach(effect)) for area in areas
        )
