"""One fireball through time: the rich hemisphere, its ignition, and a frame of it at even times."""

from collections.abc import Iterator

import numpy as np
import scipy

from riskmc.physics.fireball.combustion import Fuel, length_scale, time_scale
from riskmc.physics.fireball.constants import FieldConstants
from riskmc.physics.fireball.field import closures
from riskmc.physics.fireball.field.closures import IGNITION_DELAY
from riskmc.physics.fireball.field.flow import AIR, ENTHALPY, EPSILON, FUEL, OXYGEN, Flow, K
from riskmc.physics.fireball.field.grey_gases import Glow, Radiation, glow_of
from riskmc.physics.fireball.field.grid import Grid
from riskmc.physics.numerics import Array

# In time scales.
FIRST_STEP, LONGEST_STEP, RENEWAL, KINDLING = 1e-4, 0.02, 0.04, 0.5
RENEWALS_TO_A_FRAME = 5


def hemisphere(grid: Grid, radius: float, enthalpy: float, energy: float, fuel: bool = True) -> Array:
    """The scalars of a cloud at rest, for a discharge with this enthalpy and kinetic energy [J/kg]."""
    share = closures.FIRST_FUEL / 2 * (1 - np.tanh((grid.from_origin / radius - 1) / closures.EDGE_WIDTH))
    stirring = closures.STIRRING * share * energy
    scalars = AIR[:, None, None] * np.ones_like(share)
    scalars[FUEL], scalars[ENTHALPY] = fuel * share, share * enthalpy
    scalars[OXYGEN] *= 1 - scalars[FUEL]
    scalars[K] += stirring
    scalars[EPSILON] += closures.C_MU**0.75 * stirring**1.5 / (closures.EDDY_SIZE * radius)
    return np.asarray(scalars)


class March:
    """`time` is counted from ignition."""

    def __init__(self, mass: float, superheat: float, fuel: Fuel, constants: FieldConstants) -> None:
        length, self.time_scale = float(length_scale(mass)), float(time_scale(mass))
        self.grid, self._constants = Grid.stretched(length, int(constants.cells)), constants
        source = float(fuel.enthalpy(superheat)), float(fuel.discharge_speed(superheat)) ** 2 / 2

        def start(radius: float) -> Flow:
            return Flow(self.grid, fuel, hemisphere(self.grid, radius, *source))

        self.radius = scipy.optimize.brentq(
            lambda at: start(at).held(FUEL) - mass, length / 4, 4 * length, xtol=1e-14 * length
        )
        self.flow, self.time, self._step = start(self.radius), -IGNITION_DELAY, FIRST_STEP * self.time_scale
        self.drift = 0.0  # from the gas law, at its worst

    def frames(self) -> Iterator[Glow]:
        """Without end, from one frame after ignition."""
        self.run_to(0.0)
        self._step = FIRST_STEP * self.time_scale  # the kernel expands fast
        radiation, renewals = Radiation(self.grid, self._constants), 0
        kernel = self.grid.from_origin < self.radius / 2
        glow = glow_of(self.flow, self._constants)
        while True:
            lit, renewals = kernel & (renewals * RENEWAL < KINDLING), renewals + 1
            self.run_to(renewals * RENEWAL * self.time_scale, radiation.heating(glow), lit)
            glow = glow_of(self.flow, self._constants)
            if renewals % RENEWALS_TO_A_FRAME == 0:
                yield glow

    def run_to(self, end: float, heating: Array | float = 0.0, lit: Array | None = None) -> None:
        while (left := end - self.time) > 1e-9 * self.time_scale:
            self._step = min(self.flow.longest_step(), LONGEST_STEP * self.time_scale, 1.1 * self._step)
            if not self._step > 1e-7 * self.time_scale:
                raise FloatingPointError("the time step has collapsed")
            step = left / np.ceil(left / self._step)  # even steps, since a short one would jolt the pressure
            self.flow.advance(step, heating, lit)
            self.time += step
        self.drift = max(self.drift, abs(self.flow.expansion() - 1).max())
