"""An effect with aleatory inputs and one continuous epistemic one, which is averaged only at some nodes."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from riskmc.hazards.common.fans import Part
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.effects import Effect
from riskmc.risk.sampling.nodes import Nodes
from riskmc.study.model import Model, Scenario, labels_in
from riskmc.uncertainty.laws import Array, Choice

NODES = 15
MOST_BRANCHES = 6  # of all its epistemic choices together
_MOST_REMEMBERED = 2**17  # values

Quantity = Callable[[Draws, Array | slice], Array]  # by (sample, column), for some of its columns


def nodes_for(model: Model, scenario: Scenario) -> tuple[str, Nodes] | None:
    laws = {
        label: model.distributions[label]
        for label in labels_in([*scenario.all_inputs.values(), *scenario.position])
    }
    epistemic = {label: each.law for label, each in laws.items() if not each.aleatory}
    smooth = [label for label, law in epistemic.items() if not isinstance(law, Choice)]
    branches = np.prod([len(law.values) for law in epistemic.values() if isinstance(law, Choice)])
    if len(epistemic) == len(laws) or len(smooth) != 1 or branches > MOST_BRANCHES:
        return None
    return (smooth[0], nodes) if (nodes := Nodes.of(laws[smooth[0]], NODES)) else None


@dataclass(frozen=True, eq=False, kw_only=True)
class AveragedEffect(Effect):
    label: str
    nodes: Nodes
    _known: dict[Hashable, Array] = field(default_factory=dict, init=False)

    def lethality(
        self, draws: Draws, distances: Array, branched: bool = False, part: Part | None = None
    ) -> Array:
        def direct(own: Draws, columns: Array | slice) -> Array:
            return Effect.lethality(self, own, distances[..., columns], branched, part)

        if distances.ndim > 1:
            return direct(draws, slice(None))
        key = "lethality", distances.tobytes(), branched and bool(self.example.branch), part
        return np.minimum(self._through_nodes(direct, draws, key), 1.0)

    def risk_per_accident(self, draws: Draws, x: Array, y: Array) -> Array:
        x, y = np.broadcast_arrays(x, y)

        def direct(own: Draws, columns: Array | slice) -> Array:
            return Effect.risk_per_accident(self, own, x[..., columns], y[..., columns])

        if x.size != x.shape[-1]:
            return direct(draws, slice(None))
        return np.minimum(self._through_nodes(direct, draws, ("risk", x.tobytes(), y.tobytes())), 1.0)

    def zone_radii(self, draws: Draws, levels: Array) -> Array:
        def direct(own: Draws, columns: Array | slice) -> Array:
            return Effect.zone_radii(self, own, levels[columns])

        return self._through_nodes(direct, draws, ("zones", levels.tobytes()))

    def killed(self, draws: Draws, x: Array, y: Array, people: Array, indoors: bool | None) -> Array:
        def direct(own: Draws, columns: Array | slice) -> Array:
            found = Effect.killed(self, own, x, y, people, indoors)
            return found.reshape(len(found), -1)[:, columns]

        if x.size != x.shape[-1] or y.size != y.shape[-1] or self.fans or indoors is not None:
            return super().killed(draws, x, y, people, indoors)
        found = self._through_nodes(direct, draws, ("killed", x.tobytes(), y.tobytes(), people.tobytes()))
        return np.asarray(np.minimum(found.reshape(len(found), -1, 1, people.shape[1]), people.sum(axis=0)))

    def _through_nodes(self, quantity: Quantity, draws: Draws, key: Hashable) -> Array:
        """What is computed at the nodes is kept under a `key`, for the other blocks of samples."""
        own = sorted(self.labels)
        choices = [label for label in own if label in draws.epistemic and label != self.label]
        samples, inner = (
            draws.epistemic[self.label],
            tuple(draws.aleatory[each].tobytes() for each in own if each in draws.aleatory),
        )
        in_one_loop = not inner or any(
            not isinstance(draws.model.distributions[each].law, Choice) for each in choices
        )
        if in_one_loop or not self.nodes.hold(samples):
            return quantity(draws, slice(None))
        drawn = np.column_stack([np.zeros(draws.size), *(draws.epistemic[label] for label in choices)])
        branches, branch_of = (
            np.unique(drawn, axis=0, return_inverse=True) if choices else (drawn[:1], drawn[:, 0])
        )
        found = np.empty(0)
        for index, branch in enumerate(branches):
            epistemic = {
                label: np.full(NODES, value) for label, value in zip(choices, branch[1:], strict=True)
            }
            at = replace(draws, size=NODES, epistemic=epistemic | {self.label: self.nodes.values}, weights={})
            at_nodes = self._remembered((key, inner, branch.tobytes()), quantity, at)
            rows = np.flatnonzero(branch_of == index)
            found = found if index else np.empty((draws.size, at_nodes.shape[1]))
            found[rows] = self.nodes.spread(at_nodes, samples[rows], partial(_of_rows, quantity, draws, rows))
        return found

    def _remembered(self, key: Hashable, quantity: Quantity, at: Draws) -> Array:
        if (found := self._known.get(key)) is None:
            found = quantity(at, slice(None))
            if sum(each.size for each in list(self._known.values())) > _MOST_REMEMBERED:
                self._known.clear()
            self._known[key] = found
        return found


def _of_rows(quantity: Quantity, draws: Draws, rows: Array, columns: Array) -> Array:
    return quantity(draws.rows(rows), columns)
