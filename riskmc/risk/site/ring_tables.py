"""The risk of all the effects that share a point or a route, from one table over distance.

A jump is exact where it is the same in every sample. Otherwise it is spread over one interval of the table.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice, product

import numpy as np
from scipy import sparse

from riskmc.hazards.common.fans import Part
from riskmc.risk.sampling import rings
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.effects import Effect
from riskmc.risk.site.reaches import SiteEffects
from riskmc.uncertainty.design import SCRAMBLES
from riskmc.uncertainty.laws import Array

FOLLOWED_REACHES = 2.0
_POINTS_AT_ONCE, _STACKS_AT_ONCE, _PROBED = 8192, 16, 16
_BEARINGS = 1440  # a part's chance is straight between these

# From rates, and values by (sample, node), to a table by (column, node).
Reduction = Callable[[Array, Array], Array]


@dataclass(frozen=True)
class _Stack:
    """A place's tables, one for each part, one below another. Each ends where it has fallen to nothing."""

    place: rings.Place
    nodes: Array
    parts: Sequence[Part | None]
    starts: Array
    table: Array
    offset: int = 0  # within the table that it shares

    @classmethod
    def of(cls, place: rings.Place, nodes: Array, tables: Mapping[Part | None, Array]) -> "_Stack":
        cut = [each[: np.flatnonzero(each.any(axis=1)).max(initial=0) + 2] for each in tables.values()]
        starts = np.cumsum([0, *map(len, cut)])
        return cls(place, nodes[: max(map(len, cut))], list(tables), starts, np.concatenate(cut))

    def entries(self, x: Array, y: Array) -> Iterator[tuple[Array, Array, Array, Array]]:
        """For each part: points, the rows of the table below them, and the weights of those and the next."""
        points, east, north, below, upper, shares = rings.stencil(
            self.place, x, y, self.nodes, any(self.parts)
        )
        if any(self.parts):
            turn = np.arctan2(east, north) / (2 * np.pi) % 1 * _BEARINGS
            beyond = turn - (bearing := turn.astype(int))
            bearing[(east == 0) & (north == 0)] = _BEARINGS + 2
        for part, start, end in zip(self.parts, self.starts, self.starts[1:], strict=False):
            own = below < end - start - 1 if end - start < len(self.nodes) else slice(None)
            weights = shares[own]
            if part:
                chances, slopes = _chances(part)
                weights = weights * (chances[bearing[own]] + slopes[bearing[own]] * beyond[own])
            of_upper = weights * upper[own]
            yield points[own], start + below[own], weights - of_upper, of_upper


@cache
def _chances(part: Part) -> tuple[Array, Array]:
    """At each of the bearings, once round, and last at the source itself; then their slopes."""
    turns = 2 * np.pi * np.arange(_BEARINGS + 2) / _BEARINGS
    chances = np.broadcast_to(part.chance(np.r_[np.sin(turns), 0], np.r_[np.cos(turns), 0]), _BEARINGS + 3)
    return chances, np.r_[np.diff(chances), 0]


class RingTables:
    def __init__(
        self, site: SiteEffects, draws: Draws, rates: Mapping[Effect, Array], reduce: Reduction
    ) -> None:
        self.effects = site.tabled_by_place
        self._alike = not (draws.epistemic or draws.weights)  # so that one column stands for all
        rows, columns = (slice(SCRAMBLES), slice(1)) if self._alike else (slice(None), slice(None))
        at_places: dict[rings.Place, list[Effect]] = {}
        for effect, place in sorted(self.effects.items(), key=lambda each: -site.reach[each[0]]):
            at_places.setdefault(place, []).append(effect)
        places = list(at_places.items())

        def stack_of(index: int) -> _Stack:
            place, effects = places[index]
            nodes, tables = _nodes(site, effects), dict[Part | None, Array]()
            for effect in effects:
                own = nodes[: np.searchsorted(nodes, FOLLOWED_REACHES * site.reach[effect]) + 1]
                for part, values in zip(effect.parts, effect.by_part(draws, own), strict=True):
                    table = reduce(rates[effect][rows], values)[columns]
                    if (total := tables.setdefault(part, table)) is not table:
                        total[:, : table.shape[1]] += table
            return _Stack.of(place, nodes, {part: each.T for part, each in tables.items()})

        # Places share a block, so that one product serves many.
        self._blocks: list[tuple[list[_Stack], Array]] = []
        stacks = site.engine.map(stack_of, range(len(places)))
        while block := list(islice(stacks, _STACKS_AT_ONCE)):
            starts = np.cumsum([0, *(len(each.table) for each in block)])
            whole = np.empty((starts[-1], block[0].table.shape[1]), block[0].table.dtype)
            np.concatenate([each.table for each in block], out=whole)
            shared = [
                replace(each, table=whole[start:], offset=start)
                for each, start in zip(block, starts, strict=False)
            ]
            self._blocks.append((shared, whole))

    def first(self, count: int) -> "RingTables":
        """With only so many columns."""
        narrow, narrow._blocks = copy(self), []
        for stacks, table in self._blocks:
            table = table[:, :count].copy()
            narrow._blocks.append(([replace(each, table=table[each.offset :]) for each in stacks], table))
        return narrow

    def add_to(self, risk: Array, x: Array, y: Array) -> None:
        """`risk` is by (point, column)."""
        step = _POINTS_AT_ONCE if risk.shape[1] <= SCRAMBLES else _POINTS_AT_ONCE // 4
        for run, (stacks, table) in product(
            (slice(start, start + step) for start in range(0, len(x), step)), self._blocks
        ):
            entries = [
                (points, rows + each.offset, *weights)
                for each in _near(stacks, x[run], y[run])
                for points, rows, *weights in each.entries(x[run], y[run])
            ]
            if not entries:
                continue
            points, rows, lower, upper = map(np.concatenate, zip(*entries, strict=True))
            both = (
                np.concatenate([lower, upper], dtype=table.dtype),
                (
                    np.concatenate([points, points], dtype=np.int32),
                    np.concatenate([rows, rows + 1], dtype=np.int32),
                ),
            )
            weights = sparse.coo_array(both, (len(x[run]), len(table)))
            # Adding up the weights of one node pays only where the table is wide.
            risk[run] += (weights if table.shape[1] <= SCRAMBLES else weights.tocsr()) @ table

    def at_own(self, x: Array, y: Array) -> Array:
        """Where each column has points of its own; both by (column, point)."""
        if self._alike:
            points, places = np.unique((x + 1j * y).ravel(), return_inverse=True)
            self.add_to(shared := np.zeros((len(points), 1)), points.real, points.imag)
            return np.asarray(shared[places].reshape(x.shape))
        risk, width = np.zeros(x.size), x.shape[1]
        stacks = [each for block, _ in self._blocks for each in block]
        for start in range(0, x.size, _POINTS_AT_ONCE):
            run = slice(start, start + _POINTS_AT_ONCE)
            for stack in _near(stacks, *(own := (x.ravel()[run], y.ravel()[run]))):
                flat, columns = stack.table.ravel(), stack.table.shape[1]
                for points, rows, lower, upper in stack.entries(*own):
                    cells = rows * columns + (start + points) // width
                    risk[run] += np.bincount(
                        points, lower * flat[cells] + upper * flat[cells + columns], len(own[0])
                    )
        return risk.reshape(x.shape)


def _near(stacks: Sequence[_Stack], x: Array, y: Array) -> Iterator[_Stack]:
    return (each for each in stacks if rings.may_reach(each.place, x, y, each.nodes[-1]))


def _nodes(site: SiteEffects, effects: Sequence[Effect]) -> Array:
    core = min(each.core(site.reach[each]) for each in effects)
    nodes = rings.nodes_to(FOLLOWED_REACHES * max(site.reach[each] for each in effects), core)
    probes = site.pilot.rows(slice(_PROBED))
    for effect in effects:
        nodes = rings.with_jump(nodes, effect.edges(probes))
    return nodes
