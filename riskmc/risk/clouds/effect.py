"""A drifting cloud bound to its source, behind the interface of every other effect."""

import hashlib
import math
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from riskmc.hazards.common.fans import Part
from riskmc.messages import Message
from riskmc.risk.clouds.atlas import Atlas, atlas_of, in_cells
from riskmc.risk.clouds.design import DIRECTIONS, coordinates, design_of
from riskmc.risk.clouds.footprints import Footprints, footprints_of
from riskmc.risk.parallel.engine import Engine
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.effects import Effect, along_points
from riskmc.study.model import Model
from riskmc.uncertainty.laws import Array

# More people's places than this are counted in the cells of the atlas, which blurs the cloud's edge a little.
MOST_SINGLE_POINTS = 1500


@dataclass(frozen=True, eq=False)
class CloudEffect(Effect):
    """Lethality at a distance is its mean over all bearings. Walls give no protection."""

    footprints: Footprints
    atlas: Atlas
    by_wind: bool = True
    _deaths: dict[object, Array] = field(default_factory=dict)

    @property
    def cases(self) -> Array:
        shares = np.concatenate(self.footprints.design.shares)
        return shares[shares > 0] if self.by_wind else np.ones(1)

    @property
    def pooled(self) -> Effect:
        return replace(self, by_wind=False)

    def known_reach(self, floor: float) -> float:
        return self.atlas.reach(floor)

    def lethality(
        self, draws: Draws, distances: Array, branched: bool = False, part: Part | None = None
    ) -> Array:
        radii = self.atlas.polar.radii
        at_nodes = np.array([np.interp(distances, radii, column) for column in self.atlas.around.T])
        return np.asarray(self._mixture(draws, branched) @ at_nodes)

    def risk_per_accident(self, draws: Draws, x: Array, y: Array) -> Array:
        east, north = (each[:, 0] for each in np.broadcast_arrays(*map(along_points, self._offsets(x, y))))
        near = (np.hypot(east, north) <= self.atlas.reach()).any(axis=0)
        if not near.any():
            return np.zeros((1, len(near)))
        mixture = self._mixture(draws, branched=True)
        risk = np.zeros((max(len(east), mixture.shape[0]), len(near)))
        if len(east) == 1:
            at_nodes = self.atlas.polar.interpolation(east[0, near], north[0, near]) @ self.atlas.values
            risk[:, near] = mixture @ at_nodes.T
            return risk
        mixture = sparse.coo_array(
            mixture if mixture.shape[0] > 1 else mixture[np.zeros(len(east), dtype=int)]
        )
        cells, weights = self.atlas.polar.corners(east[:, near], north[:, near])
        for column, place in enumerate(np.flatnonzero(near)):
            at_corners = self.atlas.values[cells[mixture.row, column], mixture.col[:, None]]
            found = at_corners * weights[mixture.row, column]
            risk[:, place] = np.bincount(mixture.row, mixture.data * found.sum(axis=1), len(east))
        return risk

    def killed(self, draws: Draws, x: Array, y: Array, people: Array, indoors: bool | None) -> Array:
        digest = hashlib.sha256(np.concatenate([x.ravel(), y.ravel(), people.ravel()]).data).digest()
        key = digest, len(people), self.by_wind
        if key not in self._deaths:
            self._deaths[key] = self._deaths_at_nodes(x, y, people)
        deaths, where = self._deaths[key], self.coordinates(draws)
        if not deaths.any():
            return np.zeros((1, 1, 1, people.shape[1]))
        if not self.by_wind:
            corners = (
                (np.atleast_3d(node)[..., 0], np.atleast_3d(weight)[..., None])
                for node, weight in self.atlas.lattice.corners(where)
            )
            return np.asarray(sum(weight * deaths[node] for node, weight in corners))
        # The nearest node, since a blend of two would kill half of a crowd that lives or dies as one.
        return np.asarray(deaths[np.atleast_3d(self.atlas.lattice.nearest(where))[..., 0]])

    def coordinates(self, draws: Draws) -> dict[str, Array]:
        return coordinates(self.example, draws, self.atlas.lattice.varying)

    @property
    def source(self) -> tuple[float, float]:
        return float(self.example.x), float(self.example.y)  # type: ignore[arg-type]

    def _offsets(self, x: Array, y: Array) -> tuple[Array, Array]:
        return x - self.source[0], y - self.source[1]

    def _mixture(self, draws: Draws, branched: bool) -> Any:
        """By (sample, node): the node's weight in the mean over aleatory samples."""
        branch = self.branch(draws) if branched else np.ones((1, 1, 1))
        around = self.atlas.lattice.corners(self.coordinates(draws))
        corners = [np.broadcast_arrays(node, weight * branch) for node, weight in around]
        size, inner_size, _ = corners[0][0].shape
        nodes, weights = (
            np.concatenate(parts, axis=2).reshape(size, -1) for parts in zip(*corners, strict=True)
        )
        starts = np.arange(size + 1) * nodes.shape[1]
        entries = (weights.ravel() / inner_size, nodes.ravel(), starts)
        mixture = sparse.csr_array(entries, (size, self.atlas.lattice.size))
        mixture.sum_duplicates()
        return mixture

    def _deaths_at_nodes(self, x: Array, y: Array, people: Array) -> Array:
        """By (node, case, column of `people`)."""
        east, north = (np.ravel(each) for each in np.broadcast_arrays(*self._offsets(x, y)))
        near = np.hypot(east, north) <= self.atlas.reach()
        if not near.any():
            return np.zeros(0)
        if self.by_wind and near.sum() <= MOST_SINGLE_POINTS:
            return self._deaths_at_points(east[near], north[near], people[near])
        in_cell = sparse.csr_array(people[near].T) @ self.atlas.polar.interpolation(east[near], north[near])
        if self.by_wind:
            return self._deaths_in_cells(
                in_cell.toarray().reshape(-1, self.atlas.polar.rings, self.atlas.polar.bearings)
            )
        return np.asarray((in_cell @ self.atlas.values).T[:, None])

    def _deaths_in_cells(self, people: Array) -> Array:
        """`people` is by (column, ring, bearing). Turning a cloud over them is a circular correlation."""
        points, spectrum = self.atlas.lattice.points(), np.fft.rfft(people)

        def by_direction(cells: Array, shares: Array) -> Array:
            if len(shares) == 1:
                return np.asarray(np.einsum("ijk,jk->i", people, cells)[None])
            turned = np.fft.irfft((spectrum * np.fft.rfft(cells).conj()).sum(axis=1), DIRECTIONS)
            return np.maximum(turned.T[shares > 0], 0.0)

        of_wind = partial(in_cells, self.footprints, self.atlas.polar, points)
        winds = enumerate(self.footprints.design.shares)
        parts = [[by_direction(cells, shares) for cells in of_wind(wind)] for wind, shares in winds]
        return np.concatenate(parts, axis=1)

    def _deaths_at_points(self, east: Array, north: Array, people: Array) -> Array:
        points, parts = self.atlas.lattice.points(), []
        for wind, shares in enumerate(self.footprints.design.shares):
            # Seen from a wind that blows from each direction, as if it were the solved one, from the west.
            turn = np.zeros((1, 1))
            if len(shares) > 1:
                turn = (np.flatnonzero(shares)[:, None] / DIRECTIONS - 0.75) * math.tau
            along = east * np.cos(turn) - north * np.sin(turn)
            across = east * np.sin(turn) + north * np.cos(turn)
            lethality = self.footprints.lethality(points, wind, along, across)
            parts.append([np.einsum("ij,jk->ik", each, people) for each in lethality])
        return np.concatenate(parts, axis=1)


def drifting(effect: Effect, model: Model, engine: Engine) -> CloudEffect:
    footprints = footprints_of(design_of(model, effect.example), engine)
    engine.progress.begin(Message("Turning the clouds with the wind"))
    return CloudEffect(effect.scenarios, footprints, atlas_of(footprints, engine))
