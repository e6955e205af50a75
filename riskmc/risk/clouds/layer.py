"""The footprint of a shallow layer, read from the atlas of its solves."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from riskmc.messages import Message
from riskmc.physics.numerics import lazy
from riskmc.risk.clouds.atlas import Atlas, atlas_of, in_cells
from riskmc.risk.clouds.design import DIRECTIONS, coordinates, design_of
from riskmc.risk.clouds.solved_clouds import SolvedClouds, solved_clouds
from riskmc.risk.footprints.footprint import UNWEIGHTED, Footprint, Killed
from riskmc.risk.parallel.engine import Engine
from riskmc.study.model import Model, Scenario
from riskmc.uncertainty.laws import Array

# More people's places than this are counted in the cells of the atlas, which blurs the cloud's edge a little.
MOST_SINGLE_POINTS = 1500


@dataclass(frozen=True)
class Layer:
    """A scenario's solved clouds, and their lethality at each node of a fine lattice of its inputs."""

    clouds: SolvedClouds
    atlas: Atlas
    _deaths: dict[bytes, Array] = field(default_factory=dict)

    @classmethod
    def of(cls, model: Model, scenario: Scenario, engine: Engine) -> "Layer":
        clouds = solved_clouds(design_of(model, scenario), engine)
        engine.progress.begin(Message("Turning the clouds with the wind"))
        return cls(clouds, atlas_of(clouds, engine))

    def deaths(self, east: Array, north: Array, people: Array) -> Array:
        """By (node, wind, column of `people`), for people within its reach."""
        key = hashlib.sha256(np.concatenate([east, north, people.ravel()]).data).digest()
        if key not in self._deaths:
            count = self._deaths_at_points if len(east) <= MOST_SINGLE_POINTS else self._deaths_in_cells
            self._deaths[key] = count(east, north, people)
        return self._deaths[key]

    def _deaths_in_cells(self, east: Array, north: Array, people: Array) -> Array:
        """Turning a cloud over people in cells is a circular correlation."""
        polar = self.atlas.polar
        in_cell = sparse.csr_array(people.T) @ polar.interpolation(east, north)
        people = in_cell.toarray().reshape(-1, polar.rings, polar.bearings)
        spectrum = np.fft.rfft(people)

        def by_direction(cells: Array, shares: Array) -> Array:
            if len(shares) == 1:
                return np.asarray(np.einsum("ijk,jk->i", people, cells)[None])
            turned = np.fft.irfft((spectrum * np.fft.rfft(cells).conj()).sum(axis=1), DIRECTIONS)
            return np.maximum(turned.T[shares > 0], 0.0)

        of_wind = partial(in_cells, self.clouds, polar, self.atlas.lattice.points())
        winds = enumerate(self.clouds.design.shares)
        parts = [[by_direction(cells, shares) for cells in of_wind(wind)] for wind, shares in winds]
        return np.concatenate(parts, axis=1)

    def _deaths_at_points(self, east: Array, north: Array, people: Array) -> Array:
        points, parts = self.atlas.lattice.points(), []
        for wind, shares in enumerate(self.clouds.design.shares):
            # Seen from a wind that blows from each direction, as if it were the solved one, from the west.
            turn = np.zeros((1, 1))
            if len(shares) > 1:
                turn = (np.flatnonzero(shares)[:, None] / DIRECTIONS - 0.75) * math.tau
            along = east * np.cos(turn) - north * np.sin(turn)
            across = east * np.sin(turn) + north * np.cos(turn)
            lethality = self.clouds.lethality(points, wind, along, across)
            parts.append([np.einsum("ij,jk->ik", each, people) for each in lethality])
        return np.concatenate(parts, axis=1)


class LayerFootprint(Footprint):
    """The headings are the winds. Walls give no protection. The source and the people are fixed points."""

    @property
    def _atlas(self) -> Atlas:
        layer: Layer = self.effect.layer
        return layer.atlas

    @lazy
    def _coordinates(self) -> dict[str, Array]:
        return coordinates(self.effect.example, self.draws, self._atlas.lattice.varying)

    def heading_shares(self, fan: int) -> Array:
        shares = np.concatenate(self.effect.layer.clouds.design.shares)
        return np.asarray(shares[shares > 0])

    def _mixed(self, at_nodes: Array, factor: Array) -> Array:
        """From values by (node of the lattice, item) to their aleatory means by (item, design, row)."""
        lattice = self._atlas.lattice
        corners = [
            np.broadcast_arrays(node, weight * factor) for node, weight in lattice.corners(self._coordinates)
        ]
        nodes, weights = (np.concatenate(parts) for parts in zip(*corners, strict=True))
        _, inner_size, rows = nodes.shape
        designs = self.draws.designs if inner_size > 1 else 1
        means = (np.arange(inner_size) * designs // inner_size * rows)[:, None] + np.arange(rows)
        entries = (
            weights.ravel() * designs / inner_size,
            (np.broadcast_to(means, nodes.shape).ravel(), nodes.ravel()),
        )
        mixture: Any = sparse.csr_array(entries, (designs * rows, lattice.size))
        return np.asarray((mixture @ at_nodes).T.reshape(-1, designs, rows))

    def at(self, east: Array, north: Array, factor: Array, indoors: bool | None = None) -> Array:
        if not len(near := np.flatnonzero(np.hypot(east, north).min(axis=(1, 2)) <= self._atlas.reach())):
            return np.zeros((len(east), 1, 1))
        at_nodes = self._atlas.polar.interpolation(east[near, 0, 0], north[near, 0, 0]) @ self._atlas.values
        lethality = self._mixed(at_nodes.T, factor)
        everywhere = np.zeros((len(east), *lethality.shape[1:]))
        everywhere[near] = lethality
        return everywhere

    def total(self, east: Array, north: Array, people: Array, factor: Array, indoors: bool | None) -> Array:
        in_cell = sparse.csr_array(people[None]) @ self._atlas.polar.interpolation(
            east.ravel(), north.ravel()
        )
        return np.asarray(self._mixed((in_cell @ self._atlas.values).T, factor)[0])

    def around(self, distances: Array, exact: bool = True) -> Array:
        radii = self._atlas.polar.radii
        return self._mixed(
            np.array([np.interp(distances.ravel(), radii, each) for each in self._atlas.around.T]), UNWEIGHTED
        )

    def killed(
        self, east: Array, north: Array, people: Array, indoors: bool | None, exact: bool
    ) -> Iterator[Killed]:
        east, north = east.ravel(), north.ravel()
        if (near := np.hypot(east, north) <= self._atlas.reach()).any():
            deaths = self.effect.layer.deaths(east[near], north[near], people[near])
            # The nearest node, since a blend of two would kill half of a crowd that lives or dies as one.
            nodes = np.atleast_3d(self._atlas.lattice.nearest(self._coordinates))[0]
            harmful = np.flatnonzero(deaths.any(axis=(0, 2)))
            yield Killed(0, harmful, np.moveaxis(deaths, 0, -1)[harmful].take(nodes, axis=-1))
