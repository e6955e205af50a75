"""Solves of the field model at a few masses and superheats, and what lies between them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np
import scipy

from riskmc.messages import Message
from riskmc.physics.fireball.combustion import Fuel, length_scale, time_scale
from riskmc.physics.fireball.constants import FieldConstants
from riskmc.physics.fireball.field.solve import CORE, MODEL_VERSION, POSITIONS, FieldSolve, solve
from riskmc.physics.lattice import Lattice, Where
from riskmc.physics.numerics import Array

POWERS = (1.0, 4 / 3, 2.0)  # of the flux, whose integrals over time are kept
PEAK, PATH = len(POWERS), len(POWERS) + 1
# So close that straight lines between them pass for a smooth curve. The last is as far as any target.
_FINE = (*np.linspace(0, POSITIONS[-1], 16 * (len(POSITIONS) - 1) + 1).tolist(), 20.0)
_HARMFUL = (100.0, 4000.0)  # thermal doses: from first burns to all but certain death
_LEAST_FLUX = 1e-9


@dataclass(frozen=True)
class FieldTable:
    lattice: Lattice
    solves: Sequence[FieldSolve]
    _profiles: dict[int, Array] = field(default_factory=dict)

    @property
    def warnings(self) -> list[Message]:
        return list(dict.fromkeys(warning for each in self.solves for warning in each.warnings))

    def figures(self, where: Where) -> Array:
        def scales(log_mass: Array | float) -> Array:
            length, time = length_scale(np.exp(log_mass)), time_scale(np.exp(log_mass))
            return np.array([length, length, time, time, *np.ones((2, *time.shape))])

        masses = np.array([point["log_mass"] for point in self.lattice.points()])
        scaled = np.log(np.array([each.figures for each in self.solves]).T / scales(masses))
        log_mass = np.array(where["log_mass"], ndmin=max(map(np.ndim, where.values())))
        return np.asarray(np.exp(self.lattice.interpolated(scaled, where)) * scales(log_mass))

    def at(self, quantity: int, target: int, where: Where, distance: Array) -> Array:
        """An integral of `POWERS`, the `PEAK` flux or the `PATH`. Balls are blended at one r/L."""
        if target not in self._profiles:
            masses = (np.exp(point["log_mass"]) for point in self.lattice.points())
            profiles = (_profile(*pair, target) for pair in zip(self.solves, masses, strict=True))
            self._profiles[target] = np.concatenate(list(profiles), axis=1)
        mass = np.exp(where["log_mass"])
        length, lattice = length_scale(mass), Lattice({**self.lattice.axes, "position": _FINE})
        where = {**where, "position": np.arcsinh(distance / (CORE * length))}
        found = np.exp(lattice.interpolated(self._profiles[target][quantity], where))
        return np.asarray(
            found * (time_scale(mass) if quantity < PEAK else length if quantity == PATH else 1)
        )


def _profile(solved: FieldSolve, mass: float, target: int) -> Array:
    """Logarithms by (quantity, fine position), in units of the ball's own scales."""
    flux, frame = solved.flux[target] + _LEAST_FLUX, solved.times[1] / time_scale(mass)
    # Transmissivity is nearly linear in the path's logarithm, so one mean path serves all times.
    path = np.average(np.log(solved.paths + 1), axis=0, weights=flux ** (4 / 3)) - np.log(length_scale(mass))
    integrals = (frame * (flux**power).sum(axis=0) for power in POWERS)
    nodes = np.array([*np.log([*integrals, flux.max(axis=0)]), path])
    fine = scipy.interpolate.CubicSpline(POSITIONS, nodes, axis=1)(_FINE[:-1])
    far_slopes = [*(-2 * power for power in POWERS), -2, 1]  # of a point source
    return np.column_stack([fine, fine[:, -1] + np.multiply(far_slopes, _FINE[-1] - _FINE[-2])])


@dataclass(frozen=True)
class FieldSolver:
    """All that decides a solve but its mass and superheat."""

    fuel: Fuel
    constants: FieldConstants
    version: int = MODEL_VERSION

    name: ClassVar[str] = "field"
    kind: ClassVar[type] = FieldSolve
    steps: ClassVar[Mapping[str, float]] = {"log_mass": float(np.log(4)), "log_superheat": float(np.log(1.6))}

    def solve(self, point: Mapping[str, float], advance: Callable[[float], None] | None = None) -> FieldSolve:
        mass, superheat = np.exp([point["log_mass"], point["log_superheat"]]).tolist()
        return solve(mass, superheat, self.fuel, self.constants, advance)

    def table(self, lattice: Lattice, solves: Sequence[FieldSolve]) -> FieldTable:
        return FieldTable(lattice, solves)

    def error(self, table: FieldTable, point: Mapping[str, float], solved: FieldSolve) -> float:
        """The greatest relative error of a facing target's thermal dose, where that decides harm."""
        exact = FieldTable(Lattice({name: (value,) for name, value in point.items()}), [solved])
        true, found = (each.at(1, -1, point, solved.distances) for each in (exact, table))
        harmful = (true >= min(_HARMFUL[0], true.max() / 10)) & (true <= _HARMFUL[1])
        return float(abs(found / true - 1)[harmful].max(initial=0.0))
