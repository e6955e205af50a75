"""A scenario's lethality on the ground, at any values of its inputs, from the solves of its design."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from riskmc.hazards.clouds.harm import Point
from riskmc.hazards.clouds.model import HARM
from riskmc.messages import StudyError, at, reason, refusal
from riskmc.risk.clouds import solves
from riskmc.risk.clouds.design import Design
from riskmc.risk.clouds.solves import Solve
from riskmc.risk.parallel.engine import Engine
from riskmc.risk.solves.cache import solve_all
from riskmc.uncertainty.laws import Array


@dataclass(frozen=True)
class SolvedClouds:
    """`solved` is by node of the design, then wind; `trials` likewise by trial point."""

    design: Design
    solved: list[list[Solve]]
    trials: list[list[Solve]]

    @property
    def reach(self) -> float:
        return max(each.reach for node in self.solved for each in node)

    def field(self, point: Point, wind: int, east: Array, north: Array) -> Array:
        """On flat ground, the neighbouring solves are stretched to one length before they are blended."""
        corners = self.design.nodes.corners(point)
        near = [(self.solved[int(index)][wind], float(weight)) for index, weight in corners if weight > 0]
        length = math.exp(sum(weight * math.log(solve.reach) for solve, weight in near))
        total = np.zeros(east.shape)
        for solve, weight in near:
            stretch = solve.reach / length if self.design.turns else 1.0
            total += weight * solve.at(east * stretch, north * stretch)
        return total

    def lethality(
        self, points: list[dict[str, float]], wind: int, east: Array, north: Array
    ) -> Iterator[Array]:
        """For each point in turn. Those that differ only in their harm share a field."""
        last, field = None, np.zeros(0)
        for point in points:
            if (release := [value for name, value in point.items() if name not in HARM]) != last:
                last, field = release, self.field(point, wind, east, north)
            yield self.design.harm.lethality(field, point)


def solved_clouds(design: Design, engine: Engine) -> SolvedClouds:
    try:
        requests = [design.requests(point) for point in (*design.nodes.points(), *design.trials)]
        every = [request for row in requests for request in row]
        clouds = solve_all(solves.solved, Solve, every, engine, design.scenario.label)
    except StudyError:
        raise
    except ValueError as error:
        raise refusal(at(design.scenario.label, reason(error))) from None
    rows = [[clouds[request] for request in row] for row in requests]
    return SolvedClouds(design, rows[: design.nodes.size], rows[design.nodes.size :])
