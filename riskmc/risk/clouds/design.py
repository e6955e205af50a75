"""Which clouds are solved for a scenario: the range of its inputs, the nodes within it, and the winds."""

import math
from dataclasses import dataclass, replace
from operator import methodcaller

import numpy as np

from riskmc.hazards.clouds.harm import Harm, Point
from riskmc.hazards.clouds.model import HARM, SOLVED, Drifting, release_at
from riskmc.messages import Message, at, refusal
from riskmc.physics.dense_gas import Wind
from riskmc.physics.lattice import Lattice
from riskmc.risk.clouds.solves import Request
from riskmc.risk.sampling.binding import Bound
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.medians import at_medians
from riskmc.risk.sampling.pilot import wide_draws
from riskmc.study.model import Model, Scenario
from riskmc.uncertainty.laws import Array

DIRECTIONS = 144  # to which a footprint on flat ground is turned
RANGE_MARGIN = 0.04
MOST_SOLVES = 3000
# Nodes are powers of this, so that a small change to a study finds its solves in the cache.
_STEP = math.log(2) / 2
_LIMITS = {"duration": (0.0, math.inf), "gas_fraction": (-math.inf, 0.0)}


@dataclass(frozen=True)
class Design:
    """Each of `winds` is solved at each node. `shares` has each wind's share of the year, by direction.

    On flat ground a wind is solved once and turned to all the directions; elsewhere it has only its own.
    """

    model: Model
    scenario: Scenario
    harm: Harm
    ranges: dict[str, tuple[float, float]]
    nodes: Lattice
    winds: tuple[Wind, ...]
    shares: tuple[Array, ...]

    @property
    def turns(self) -> bool:
        return self.model.ground.is_flat

    def requests(self, point: Point) -> list[Request]:
        """One for each wind."""
        assert self.model.weather
        x, y = (0.0, 0.0) if self.turns else (float(self.scenario.x), float(self.scenario.y))  # type: ignore[arg-type]
        release = release_at(point, x, y, "release_diameter" in self.scenario.inputs)
        lowest = self.harm.least({name: self.ranges[name][0] for name in HARM})
        least = _STEP * (math.floor(lowest / _STEP) - 1)
        ground, cells = self.model.ground, self.model.weather.cells
        winds = (replace(wind, roughness=math.exp(point["roughness"])) for wind in self.winds)
        return [Request(release, wind, ground, self.harm, least, cells) for wind in winds]

    @property
    def trials(self) -> list[dict[str, float]]:
        """Points midway between nodes, that are solved only to test the interpolation."""
        inside = self.nodes.midpoints(self.ranges)
        return inside if self.turns else inside[-1:]

    @property
    def solves(self) -> int:
        return (self.nodes.size + len(self.trials)) * len(self.winds)


def design_of(model: Model, scenario: Scenario) -> Design:
    wide = wide_draws(model)
    ranges = {name: _range(name, coordinates(scenario, wide, [name])[name]) for name in SOLVED | HARM}
    accident = at_medians(model, scenario)
    assert isinstance(accident, Drifting)
    nodes = Lattice({name: _nodes(name, *ranges[name]) for name in SOLVED})
    design = Design(model, scenario, accident.harm(), ranges, nodes, *_winds(model))
    if design.solves > MOST_SOLVES:
        cure = Message(
            "make fewer of the release's inputs uncertain, or use fewer wind classes or directions"
        )
        problem = Message("it needs {:,} solves, and the limit is {:,}; {}", design.solves, MOST_SOLVES, cure)
        raise refusal(at(scenario.label, problem))
    return design


def coordinates(scenario: Scenario, draws: Draws, names: list[str]) -> dict[str, Array]:
    """Each by (1, aleatory sample, row)."""
    releases = Bound(scenario.hazard.accident.of, scenario.inputs, draws)
    return {name: releases(methodcaller("coordinate", name)) for name in names}


def _range(name: str, values: Array) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    least, most = _LIMITS.get(name, (-math.inf, math.inf))
    margin = RANGE_MARGIN * (high - low)
    return (low, low) if high - low < 1e-9 else (max(low - margin, least), min(high + margin, most))


def _nodes(name: str, low: float, high: float) -> tuple[float, ...]:
    if low == high:
        return (low,)
    fine = name == "excess" or (name == "volume" and high - low < 6 * _STEP)
    step = _STEP if fine else 2 * _STEP
    return tuple(step * node for node in range(math.floor(low / step), math.ceil(high / step) + 1))


def _winds(model: Model) -> tuple[tuple[Wind, ...], tuple[Array, ...]]:
    weather = model.weather
    assert weather, "a study without weather is refused"
    shares: dict[Wind, Array] = {}
    for each in weather.classes:
        if not each.speed:
            found = {Wind(0.0): np.array([each.share])}
        elif model.ground.is_flat:
            found = {Wind(each.speed, stability=each.stability): each.share * each.spread(DIRECTIONS)}
        else:
            spread = enumerate(each.share * each.spread(weather.directions))
            bearings = [(360 * index / weather.directions, part) for index, part in spread if part]
            found = {
                Wind(each.speed, bearing, stability=each.stability): np.array([part])
                for bearing, part in bearings
            }
        shares |= {wind: shares.get(wind, 0.0) + part for wind, part in found.items()}
    return tuple(shares), tuple(shares.values())
