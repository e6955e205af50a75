"""Lethality averaged over the weather, on a polar grid, for a fine lattice of a scenario's inputs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import circulant

from riskmc.hazards.clouds.model import HARM, SOLVED
from riskmc.physics.lattice import Lattice
from riskmc.risk.clouds.design import DIRECTIONS, Design
from riskmc.risk.clouds.solved_clouds import SolvedClouds
from riskmc.risk.parallel.engine import Engine
from riskmc.uncertainty.laws import Array

SLIVERS = 5  # of each direction's sector, at which a narrow plume is looked up
FIXED_BEARINGS = 360  # where the footprint does not turn
RING_GROWTH = 0.012
FINEST_STEP = 0.01  # of a footprint's length, between neighbours in the lattice
MOST_VALUES = 2**23


@dataclass(frozen=True)
class Polar:
    """Rings about the source, and bearings clockwise from north."""

    core: float
    rings: int
    bearings: int

    @property
    def radii(self) -> Array:
        return np.asarray(self.core * np.expm1(np.arange(self.rings) * RING_GROWTH))

    def points(self, bearings: Array) -> tuple[Array, Array]:
        """East and north, by (ring, bearing); the bearings are in turns."""
        return np.outer(self.radii, np.sin(math.tau * bearings)), np.outer(
            self.radii, np.cos(math.tau * bearings)
        )

    def corners(self, east: Array, north: Array) -> tuple[Array, Array]:
        """The four cells about each point and their weights, along a new last axis."""
        ring = np.minimum(np.log1p(np.hypot(east, north) / self.core) / RING_GROWTH, self.rings - 1)
        bearing = np.arctan2(east, north) / math.tau % 1 * self.bearings
        inner, left = np.minimum(ring.astype(int), self.rings - 2), bearing.astype(int)
        rings = [(inner, inner + 1 - ring), (inner + 1, ring - inner)]
        sides = [(left, left + 1 - bearing), (left + 1, bearing - left)]
        cells = [each * self.bearings + side % self.bearings for each, _ in rings for side, _ in sides]
        return np.stack(cells, -1), np.stack([one * other for _, one in rings for _, other in sides], -1)

    def interpolation(self, east: Array, north: Array) -> Any:
        cells, weights = self.corners(east, north)
        shape = len(east), self.rings * self.bearings
        return sparse.csr_array((weights.ravel(), cells.ravel(), np.arange(len(east) + 1) * 4), shape)


@dataclass(frozen=True)
class Atlas:
    """`values` is by (cell of `polar`, node of `lattice`), and `around` by (ring, node)."""

    lattice: Lattice
    polar: Polar
    values: Array
    around: Array
    highest: Array  # by ring

    def reach(self, floor: float = 0.0) -> float:
        """Beyond this, lethality is nowhere above `floor`."""
        reached = np.flatnonzero(self.highest > floor)
        return float(self.polar.radii[min(reached[-1] + 1, self.polar.rings - 1) if reached.size else 1])


def atlas_of(clouds: SolvedClouds, engine: Engine) -> Atlas:
    design = clouds.design
    core = min(clouds.reach / 4, min(each.reach for node in clouds.solved for each in node))
    rings = math.ceil(math.log1p(1.05 * clouds.reach / core) / RING_GROWTH) + 2
    polar = Polar(core, rings, DIRECTIONS if design.turns else FIXED_BEARINGS)
    lattice = _fine_lattice(design, MOST_VALUES // (polar.rings * polar.bearings))
    points, run = lattice.points(), math.prod(len(lattice.axes[name]) for name in HARM)
    runs = [points[start : start + run] for start in range(0, len(points), run)]
    values = np.ascontiguousarray(
        np.vstack(list(engine.map(partial(_averaged, clouds, polar), runs, share=1))).T
    )
    by_ring = values.reshape(polar.rings, polar.bearings, -1)
    return Atlas(lattice, polar, values, by_ring.mean(axis=1), by_ring.max(axis=(1, 2)))


def _fine_lattice(design: Design, most: int) -> Lattice:
    step, scales = FINEST_STEP, SOLVED | HARM
    while True:
        spans = {name: (high - low) * scales[name] for name, (low, high) in design.ranges.items()}
        counts = {name: math.ceil(span / step) + 1 for name, span in spans.items()}
        if math.prod(counts.values()) <= most or max(counts.values()) <= 2:
            nodes = {name: tuple(np.linspace(*design.ranges[name], counts[name]).tolist()) for name in scales}
            return Lattice(nodes)
        step *= 1.05


def _averaged(clouds: SolvedClouds, polar: Polar, points: list[dict[str, float]]) -> Array:
    """By (point, cell)."""
    total = np.zeros((len(points), polar.rings, polar.bearings))
    for wind, shares in enumerate(clouds.design.shares):
        turning = sparse.csr_array(circulant(shares))
        for row, lethality in zip(total, in_cells(clouds, polar, points, wind), strict=True):
            row += (turning @ lethality.T).T if len(shares) > 1 else shares[0] * lethality
    return total.reshape(len(points), -1)


def in_cells(
    clouds: SolvedClouds, polar: Polar, points: list[dict[str, float]], wind: int
) -> Iterator[Array]:
    """For each point, lethality by (ring, bearing); in a wind from the north, if it is one that turns."""
    slivers, bearings = 1, np.arange(polar.bearings) / polar.bearings
    if len(clouds.design.shares[wind]) > 1:
        # A wind from the north carries the cloud to the bearing 1/2; the solved one carries it to 1/4.
        slivers = SLIVERS
        bearings = (np.arange(DIRECTIONS * SLIVERS) - SLIVERS // 2) / (DIRECTIONS * SLIVERS) - 0.25
    for lethality in clouds.lethality(points, wind, *polar.points(bearings)):
        cells = lethality.reshape(polar.rings, polar.bearings, slivers).mean(axis=2)
        cells[-1] = 0.0  # all that lies beyond takes the last ring's value
        yield cells
