"""An effect evaluated once in each of its distinct rows, a chunk of rows at a time."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain
from typing import Any, TypeVar

import numpy as np

from riskmc.messages import StudyError, at
from riskmc.risk.clouds.layer import LayerFootprint
from riskmc.risk.footprints.arcs import ArcFootprint
from riskmc.risk.footprints.effect import Effect
from riskmc.risk.footprints.fire import Fire
from riskmc.risk.footprints.footprint import Footprint
from riskmc.risk.footprints.node_choice import nodes_for
from riskmc.risk.footprints.nodes import EVERY_SAMPLE, Nodes
from riskmc.risk.footprints.profile import WHOLE, Scope
from riskmc.risk.footprints.radial import RadialFootprint
from riskmc.risk.sampling.draws import Draws
from riskmc.uncertainty.laws import Array

# A chunk holds at most so many rows × nodes, and so many rows × aleatory samples.
CHUNK_NODES, CHUNK_SAMPLES = 2**14, 2**18

Key = TypeVar("Key", bound=Hashable)
Spread = Callable[[Callable[[Draws], Any], Sequence[Draws]], Iterable[Any]]


def footprint_of(
    effect: Effect, draws: Draws, nodes: Nodes = EVERY_SAMPLE, scope: Scope = WHOLE
) -> Footprint:
    """The hazard's shape decides the class; which inputs have distributions does not."""
    kind = RadialFootprint if effect.is_radial else Footprint
    kind = LayerFootprint if effect.example.is_layer else ArcFootprint if effect.has_arcs else kind
    return kind(effect, draws, nodes, scope)


def evaluated(
    effects: Sequence[Effect],
    rows: Draws,
    read: Callable[[Footprint], Mapping[Key, Array]],
    positions: frozenset[str] = frozenset(),
    scope: Scope = WHOLE,
    spread: Spread = map,
) -> list[dict[Key, Array]]:
    """For each effect, the arrays that `read` takes from its footprint, each by (item, design, row).

    Several `effects` must have the same fire alongside, and then share its evaluation. `positions` are the
    labels of the points at which `read` asks for lethality. `spread` runs the chunks.
    """
    moves = not positions.isdisjoint(rows.aleatory)
    nodes, most_nodes = dict[Effect, Nodes](), 1
    for effect in effects:
        with errors_at(effect):
            nodes[effect] = EVERY_SAMPLE if moves else nodes_for(effect, rows, scope.negligible)
        if moves or not effect.input_labels.isdisjoint(rows.aleatory):
            most_nodes = max(most_nodes, nodes[effect].count(rows))
    step = min(CHUNK_NODES // most_nodes, CHUNK_SAMPLES // (rows.designs * rows.inner_size))
    chunks, of_chunk = list(rows.chunks(step)), partial(_read, read, nodes, scope)
    if len(chunks) == 1:
        return of_chunk(rows)
    sizes = [chunk.size for chunk in chunks]
    return [
        {key: _joined([part.get(key) for part in parts], sizes) for key in dict.fromkeys(chain(*parts))}
        for parts in zip(*spread(of_chunk, chunks), strict=True)
    ]


def _read(
    read: Callable[[Footprint], Mapping[Key, Array]],
    nodes: Mapping[Effect, Nodes],
    scope: Scope,
    chunk: Draws,
) -> list[dict[Key, Array]]:
    readings, fires_alongside = [], dict[Hashable, Fire]()
    for effect, its_nodes in nodes.items():
        footprint = footprint_of(effect, chunk, its_nodes, scope)
        footprint.fires_alongside = fires_alongside
        with errors_at(effect):
            readings.append(dict(read(footprint)))
    return readings


def _joined(parts: Sequence[Array | None], sizes: Sequence[int]) -> Array:
    """The chunks' arrays, joined along the rows. Items that a chunk lacks are 0."""
    given = [part for part in parts if part is not None]
    items, designs = np.max([part.shape[:2] for part in given], axis=0)
    whole, start = np.zeros((items, designs, sum(sizes)), given[0].dtype), 0
    for part, size in zip(parts, sizes, strict=True):
        if part is not None:
            whole[: len(part), :, start : start + size] = part
        start += size
    return whole


def in_rows(values: Array, position: Array) -> Array:
    """From distinct rows, along the last axis, to all rows; `position` is from `Draws.distinct`.

    The result may be a view of `values`.
    """
    if values.shape[-1] == 1:
        return values
    is_in_order = np.array_equal(position, np.arange(len(position)))
    return values[..., : len(position)] if is_in_order else values.take(position, axis=-1)


def lethality_around(effect: Effect, draws: Draws, distances: Array) -> Array:
    """The mean over bearings and aleatory samples, by (row, distance)."""
    rows, position = draws.with_shared_design().distinct(effect.input_labels)
    (readings,) = evaluated([effect], rows, lambda footprint: {0: footprint.around(distances[:, None, None])})
    return np.broadcast_to(in_rows(readings[0][:, 0], position).T, (draws.size, len(distances)))


@contextmanager
def errors_at(effect: Effect) -> Iterator[None]:
    """Values that conflict only once they are drawn show here, where the scenario is known."""
    try:
        yield
    except StudyError as error:
        raise StudyError(at(effect.example.label, message) for message in error.messages) from None
