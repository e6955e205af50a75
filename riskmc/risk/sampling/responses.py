"""One accident whose inputs are all fixed, but for its model error. Like items share it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from riskmc.hazards.common.accident import Accident
from riskmc.hazards.common.needs import usable_inputs
from riskmc.messages import STUDY
from riskmc.physics.numerics import lazy
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.effects import death_at, zone_radius
from riskmc.risk.sampling.nodes import Nodes, as_run
from riskmc.study.model import Model, Ref, Scenario
from riskmc.uncertainty.laws import Array

ERROR = "error_factor"
NODES = 21, 161  # the second for what the first does not resolve
LEAST_LETHALITY = 1e-16  # beyond the last distance that has this, it is taken as 0
_A_JUMP = 1e-6  # from nothing at the node before, which no nodes would resolve
_LADDER = np.r_[0, np.geomspace(0.25, 2.0**18, 121), np.inf]

Band = tuple[int, float] | None  # a fan and an angle in it; or the mean over all headings
Quantity = Callable[[Accident, Array], Array]


def has_a_response(model: Model, scenario: Scenario) -> bool:
    laws = {
        key: model.distributions[each.label] for key, each in scenario.inputs.items() if isinstance(each, Ref)
    }
    return all(key == ERROR and not each.aleatory and each.ends for key, each in laws.items())


class Response:
    """What it interpolates is in single precision, which is twice as fast."""

    def __init__(self, model: Model, scenario: Scenario) -> None:
        error = scenario.inputs.get(ERROR)
        self._scenario, self._label = scenario, error.label if isinstance(error, Ref) else ""
        found = (Nodes.of(model.distributions[self._label], count) for count in NODES if self._label)
        self._nodes = [each for each in found if each]
        self._at_nodes: dict[int, Accident] = {}
        self._ends: dict[Band, float] = {}
        self._radii: dict[bytes, Array] = {}

    @lazy
    def _fixed(self) -> dict[str, Any]:
        inputs = self._scenario.inputs.items()
        return {key: np.float64(each) if isinstance(each, float) else each for key, each in inputs}

    def _with_errors(self, errors: Array) -> Accident:
        return self._scenario.accident({**self._fixed, ERROR: errors[:, None]})

    def accident(self, level: int = 0) -> Accident:
        """With a row for each node. It keeps what it has worked out."""
        if level not in self._at_nodes:
            self._at_nodes[level] = (
                self._with_errors(self._nodes[level].values)
                if self._nodes
                else self._scenario.accident(self._fixed)
            )
        return self._at_nodes[level]

    def values(self, quantity: Quantity, draws: Draws, points: Array, known: Array | None = None) -> Array:
        """A quantity of 0 or more, by (sample, point); with one row if no sample differs."""
        at_nodes = _evaluated(quantity, self.accident(), points) if known is None else known
        if len(at_nodes) == 1:
            return at_nodes.astype(float)
        errors = draws.epistemic[self._label]

        def at_samples(own: Array) -> Array:
            return _evaluated(quantity, self._with_errors(errors), own).astype(np.float32)

        def more_finely(columns: Array) -> Array:
            coarse = at_nodes[:, columns]
            if ((coarse[1:] > _A_JUMP) & (coarse[:-1] == 0)).any():
                return at_samples(points[columns])
            finer = _evaluated(quantity, self.accident(1), own := points[columns])
            return self._nodes[1].spread(finer, errors, lambda rest: at_samples(own[rest]), np.float32)

        if not self._nodes[0].hold(errors):
            return at_samples(points)
        return self._nodes[0].spread(at_nodes, errors, more_finely, np.float32)

    def zone_radii(self, draws: Draws, levels: Array) -> Array:
        """Straight between the finer nodes, since a zone starts with a jump."""
        if not self._nodes or not self._nodes[1].hold(errors := draws.epistemic[self._label]):
            return self.values(zone_radius, draws, levels)
        if (key := levels.tobytes()) not in self._radii:
            found = _evaluated(zone_radius, self.accident(1), levels)
            self._radii[key] = np.broadcast_to(found, (NODES[1], len(levels)))
        return np.column_stack(
            [np.interp(errors, self._nodes[1].values, each) for each in self._radii[key].T]
        )

    @lazy
    def edge(self) -> Array:
        """At each node, or once for all."""
        return self.accident().sharp_edge()

    def edges(self, draws: Draws) -> Array:
        edge = (
            self._with_errors(draws.epistemic[self._label]).sharp_edge() if self.edge.size > 1 else self.edge
        )
        return edge.reshape(-1, 1, 1)

    def end(self, band: Band) -> float:
        if band not in self._ends:
            found = _evaluated(partial(_lethality, band, None), self.accident(), _LADDER[:-1])
            lethal = np.flatnonzero((found > LEAST_LETHALITY).any(axis=0))
            self._ends[band] = float(_LADDER[lethal[-1] + 1]) if lethal.size else -1.0
        return self._ends[band]

    def highest(self, band: Band, distances: Array) -> Array:
        found, near = np.zeros(len(distances)), distances <= self.end(band)
        if near.any():
            found[near] = _evaluated(partial(_lethality, band, None), self.accident(), distances[near]).max(
                axis=0
            )
        return found

    def add_lethality(
        self, found: Array | None, band: Band, draws: Draws, distances: Array, indoors: bool | None
    ) -> Array | None:
        """The worse of this and of what has been `found`; by (sample or 1, distance), or None for nothing."""
        if not len(near := np.flatnonzero(distances <= self.end(band))):
            return found
        at_nodes = _evaluated(
            lethality := partial(_lethality, band, indoors), self.accident(), distances[near]
        )
        if found is not None:
            may_be_worse = at_nodes.max(axis=0) > found[:, as_run(near)].min(axis=0)
            if not len(near := near[may_be_worse]):
                return found
            at_nodes = at_nodes[:, may_be_worse]
        own = self.values(lethality, draws, distances[near], at_nodes)
        if found is None and len(near) == len(distances):
            return own
        if found is None:
            found = np.zeros((len(own), len(distances)), own.dtype)
            found[:, as_run(near)] = own
            return found
        found = found.astype(own.dtype).repeat(len(own), axis=0) if len(found) < len(own) else found
        found[:, as_run(near)] = np.maximum(own, found[:, as_run(near)])
        return found


def _evaluated(quantity: Quantity, accident: Accident, points: Array) -> Array:
    with usable_inputs(STUDY):
        found = np.atleast_2d(quantity(accident, points[None]))
    return found if found.shape[1] == len(points) else np.broadcast_to(found, (len(found), len(points)))


def _lethality(band: Band, indoors: bool | None, accident: Accident, distances: Array) -> Array:
    if band is None:
        return death_at(accident, distances, np.zeros(()), indoors)
    return accident.in_fan(*band, distances, indoors)
