"""An effect that can happen anywhere along a route, and the effects of a model."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from riskmc.hazards.common.fans import Fan
from riskmc.risk.sampling import blocks, rings
from riskmc.risk.sampling.draws import Draws, variants
from riskmc.risk.sampling.effects import Effect, Part, along_points
from riskmc.risk.sampling.plumes import PLUME_HEADINGS, PlumeEffect
from riskmc.study.model import Model, Scenario
from riskmc.uncertainty.laws import Array

MOVING_PLACES = 200  # along a route, for people whose own place is uncertain
_HELD = 2**20


@dataclass(frozen=True, eq=False)
class RouteEffect(Effect):
    """Its `lethality` is that about any one place."""

    def risk_per_accident(self, draws: Draws, x: Array, y: Array) -> Array:
        x, y = np.broadcast_arrays(along_points(x), along_points(y))
        if x.shape[:2] != (1, 1):
            risks = (Effect.risk_per_accident(self, draws, *each) for each in self._shifted(x, y))
            return np.asarray(
                sum(each.reshape(len(each), -1, x.shape[2]).sum(axis=1) for each in risks) / MOVING_PLACES
            )
        tables = (
            (self.lethality(draws, nodes, True, part), weights)
            for part, nodes, weights in self._weights(draws, x, y)
        )
        return np.asarray(sum(table @ weights.T for table, weights in tables))

    def killed(self, draws: Draws, x: Array, y: Array, people: Array, indoors: bool | None) -> Array:
        if self.by_case:
            return super().killed(draws, x, y, people, indoors)
        x, y = np.broadcast_arrays(along_points(x), along_points(y))
        if x.shape[:2] != (1, 1):
            at_places = (
                Effect.killed(
                    self, draws, east, north, np.tile(people, (east.shape[2] // len(people), 1)), indoors
                )
                for east, north in self._shifted(x, y)
            )
            return np.asarray(sum(at_places) / MOVING_PLACES)
        deaths = (
            blocks.weighted_over_points(
                partial(self.radial_death, part=part, indoors=indoors),
                draws.bind(self.inputs) | {"distance": along_points(nodes)},
                weights.T @ people,
            )
            for part, nodes, weights in self._weights(draws, x, y)
        )
        return np.asarray(sum(deaths))[:, :, None]

    def _shifted(self, x: Array, y: Array) -> Iterator[tuple[Array, Array]]:
        """The points as each of some places sees them, one place after another."""
        assert self.example.route
        offsets = self.example.route.places(MOVING_PLACES) - np.array(self.example.position)
        for run in np.array_split(offsets, min(MOVING_PLACES, math.ceil(MOVING_PLACES * x.size / _HELD))):
            east, north = (
                (own[:, :, None] - run[:, [axis]]).reshape(*own.shape[:2], -1)
                for axis, own in enumerate((x, y))
            )
            yield east, north

    def _weights(self, draws: Draws, x: Array, y: Array) -> Iterator[tuple[Part | None, Array, Any]]:
        """For each part, the nodes that matter, and their weights by (point, node)."""
        route, x, y = self.example.route, x.ravel(), y.ravel()
        assert route
        nodes = rings.nodes_to(
            float(np.hypot(x - self.example.x, y - self.example.y).max()) + route.line.length
        )
        if (edges := self.edges(draws)).size == 1:
            nodes = rings.with_jump(nodes, edges)
        for part in self.parts:
            weights = rings.ring_weights(route, x, y, nodes, part.chance if part else None)
            used = np.unique(weights.indices)
            yield part, nodes[used], weights[:, used]


@dataclass(frozen=True, eq=False)
class RoutePlume(PlumeEffect, RouteEffect):
    """Its many stands make up for fewer headings."""


def effects_of(model: Model) -> tuple[Effect, ...]:
    alike: dict[object, list[Scenario]] = {}
    for each in model.scenarios:
        key = each.hazard, each.position, each.route, each.branch, frozenset(each.all_inputs.items())
        alike.setdefault(key, []).append(each)
    return tuple(_effect(model, tuple(scenarios)) for scenarios in alike.values())


def _effect(model: Model, scenarios: tuple[Scenario, ...]) -> Effect:
    accidents = list(variants(model, example := scenarios[0]))
    fans = tuple(
        Fan(tuple(sorted({edge for fan in own for edge in fan.edges})), own[0].rose)
        for own in zip(*(each.fans() for each in accidents), strict=True)
    )
    if accidents[0].has_arcs and example.route:
        return RoutePlume(scenarios, fans=fans)
    if accidents[0].has_arcs:
        return PlumeEffect(scenarios, fans=fans, headings=PLUME_HEADINGS)
    step = all(each.all_or_nothing for each in accidents) and not example.alongside
    return (RouteEffect if example.route else Effect)(scenarios, all_or_nothing=step, fans=fans)
