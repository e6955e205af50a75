"""The layer on its grid: one step in time, and a change of grid."""

import copy
import math

import numpy as np

from riskmc.physics.dense_gas.bed import Bed, bed_on, merged_into
from riskmc.physics.dense_gas.closures import SCHMIDT, STANDARD, Closures
from riskmc.physics.dense_gas.exchange import exchange, survey
from riskmc.physics.dense_gas.grid import Grid, moved
from riskmc.physics.dense_gas.ground import Ground
from riskmc.physics.dense_gas.release import Wind
from riskmc.physics.dense_gas.state import DEPTH, DRY_SHARE, EAST, GAS, NORTH
from riskmc.physics.dense_gas.transport import MOST_MIXING, sweep
from riskmc.physics.numerics import GRAVITY, Array

COURANT = 0.7


class Layer:
    """`excess` is (ρ − ρₐ)/ρₐ of the pure gas. `lost` is the volume of gas that has left the grid."""

    grid: Grid
    bed: Bed
    state: Array
    concentration: Array  # by volume, 0 to 1

    def __init__(
        self, grid: Grid, ground: Ground, wind: Wind, excess: float, closures: Closures = STANDARD
    ) -> None:
        self.ground, self.excess, self.closures = ground, float(excess), closures
        self._wind = (wind.friction_velocity, float(wind.roughness), *wind.heading)
        self.lost, self.steps = 0.0, 0
        self._fastest = self._stiffest = self._dry = 0.0
        self._place(grid, np.zeros((*grid.shape, 4)))

    @property
    def depth(self) -> Array:
        return self.state[..., DEPTH]

    @property
    def gas(self) -> Array:
        """The depth of the pure gas."""
        return self.state[..., GAS]

    @property
    def gas_volume(self) -> float:
        return float(self.gas.sum()) * self.grid.cell**2

    @property
    def wave_rate(self) -> float:
        """The steps that waves need each second."""
        return self._fastest / (COURANT * self.grid.cell)

    @property
    def mixing_rate(self) -> float:
        """The steps that mixing needs each second."""
        return self._stiffest / (SCHMIDT * MOST_MIXING * self.grid.cell**2)

    def copy(self) -> "Layer":
        twin = copy.copy(self)
        twin.state, twin.concentration = self.state.copy(), self.concentration.copy()
        twin._viscosity = self._viscosity.copy()
        return twin

    def pour(self, depth: Array, volume_fraction: float) -> None:
        """Add a mixture at rest."""
        self.state[..., DEPTH] += depth
        self.state[..., GAS] += depth * volume_fraction

    def longest_step(self, rise: float = 0.0) -> float:
        """`rise` is how fast a source deepens the gas, which makes waves of its own."""
        fed = 2 * math.cbrt(GRAVITY * self.excess * rise / self.grid.cell**2)
        return 1 / max(math.hypot(self.wave_rate, self.mixing_rate), fed, 1e-9)

    def advance(self, step: float) -> None:
        bed, cell = self.bed, self.grid.cell
        passes = [
            (self.state, bed.level, bed.east_wall, self._viscosity, EAST, NORTH),
            (self.state.swapaxes(0, 1), bed.level.T, bed.north_wall.T, self._viscosity.T, NORTH, EAST),
        ]
        # Taking turns to go first favours neither axis.
        for arguments in passes[:: 1 if self.steps % 2 else -1]:
            self.lost += sweep(*arguments, self.excess, self._dry, step, cell) * cell**2
        self.steps += 1
        self.settle(step)

    def settle(self, step: float = 0.0) -> None:
        """Exchange with the air and the ground, and bring the concentration and the time step up to date."""
        bed, dry = self.bed, self._dry
        survey(self.state, bed.level, bed.east_wall, bed.north_wall, self.excess, dry, self._shape)
        fields = self.state, self._shape, bed.drag, bed.drag_height, self._viscosity, self.concentration
        self._fastest, self._stiffest, most = exchange(
            *fields, self.closures, self._wind, self.excess, dry, float(step), float(self.grid.cell)
        )
        self._dry = DRY_SHARE * most

    def move_to(self, window: Grid, *, coarsen: bool) -> None:
        """Keep what lies in a window of the same cells. To `coarsen` is to merge them four into one."""
        before, state = self.gas_volume, moved(self.state, self.grid, window)
        self.lost += before - float(state[..., GAS].sum()) * window.cell**2
        if not coarsen:
            self._place(window, state)
        else:
            merged = Grid(window.west, window.south, 2 * window.cell, window.columns // 2, window.rows // 2)
            self._place(merged, np.zeros((*merged.shape, 4)))
            wet = np.nonzero(state[..., GAS])
            np.add.at(self.state, merged_into(window, wet, self.bed, self.ground), state[wet] / 4)
        self.settle()

    def _place(self, grid: Grid, state: Array) -> None:
        self.grid, self.state, self.bed = grid, state, bed_on(grid, self.ground)
        self.concentration, self._viscosity = np.zeros(grid.shape), np.zeros(grid.shape)
        self._shape = np.zeros((*grid.shape, 5))
