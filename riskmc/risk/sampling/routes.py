"""An effect that can happen anywhere along a route."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from riskmc.hazards.common.fans import Part
from riskmc.risk.sampling import blocks, rings
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.effects import Effect, along_points
from riskmc.risk.sampling.plumes import PlumeEffect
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
        assert self.example.route
        # An edge that varies is spread over an interval of the table, in every block of samples alike.
        edges = edges if (edges := self.edges(draws)).size == 1 else np.zeros(1)
        for part in self.parts:
            yield (
                part,
                *rings.route_weights(
                    self.example.route, x.ravel().astype(float), y.ravel().astype(float), edges, part
                ),
            )


@dataclass(frozen=True, eq=False)
class RoutePlume(PlumeEffect, RouteEffect):
    """Its many stands make up for fewer headings."""
