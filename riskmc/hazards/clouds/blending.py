"""The footprints of many sampled clouds. A few are solved as they are needed, and blended.

Nodes lie at whole steps of each input that varies, so they depend on neither the seed nor a range, and like
releases share them. They are kept only in memory.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np
import scipy

from riskmc.hazards.clouds.footprint import RADII, footprint
from riskmc.hazards.clouds.harm import Harm
from riskmc.hazards.common.fans import Arcs
from riskmc.physics.integral.box import FLAME_AVERAGING, Release, Track, Wind, dose_averaging, follow
from riskmc.physics.lattice import Lattice
from riskmc.physics.numerics import Array, Number

MOST_FINE, MOST_BLENDED = 4, 9  # inputs; with more, steps are twice as long; and then each sample is solved
_FEW_POINTS = 8
_SOLVED_AT_ONCE, _MOST_TRACKS, _MOST_FOOTPRINTS = 2048, 4096, 100_000

Key = TypeVar("Key")
Kept = TypeVar("Kept")


class _Axis(NamedTuple):
    """Nodes are a `step` apart; with an `offset`, in the logarithm of the value plus that."""

    step: float
    offset: float | None = None

    def position(self, value: Array) -> Array:
        if self.offset is None:
            return value / self.step
        return np.asarray((np.log1p(value / self.offset) if self.offset else np.log(value)) / self.step)

    def value(self, position: Array) -> Array:
        if self.offset is None:
            return position * self.step
        return np.asarray(
            self.offset * np.expm1(position * self.step) if self.offset else np.exp(position * self.step)
        )


_DOUBLING = math.log(2)
_AXES = {
    **dict.fromkeys(("mass", "roughness"), _Axis(_DOUBLING, 0)),
    **dict.fromkeys(("gas_fraction", "heat_of_vaporisation", "slope"), _Axis(_DOUBLING / 2, 0)),
    **dict.fromkeys(("molar_mass", "air_pressure"), _Axis(_DOUBLING / 8, 0)),
    **dict.fromkeys(("temperature", "boiling_point"), _Axis(8.0)),
    "air_temperature": _Axis(16.0),
    "duration": _Axis(_DOUBLING, 10.0),
    "diameter": _Axis(_DOUBLING, 0.1),
    "liquid_fraction": _Axis(0.125),
    "humidity": _Axis(0.5),
    "heat_capacity_ratio": _Axis(0.05),
    "level": _Axis(_DOUBLING / 2, 0),
    "exponent": _Axis(_DOUBLING / 8, 0),
}
_tracks: dict[tuple[Release, Wind], Track] = {}
_footprints: dict[tuple[Any, ...], tuple[float, Array]] = {}


@dataclass(frozen=True)
class Footprints:
    """`blend` is by (flattened sample, node), and the rest by node and wind."""

    shape: tuple[int, ...]
    blend: Any
    log_reaches: Array
    arcs_at_nodes: Array  # then by radius and part, as `footprint` gives them

    def reaches(self) -> Array:
        """By (wind, flattened sample). Footprints are stretched to this before they are blended."""
        return np.asarray(np.exp(self.blend @ self.log_reaches).T)

    def arcs(self, distance: Array) -> Arcs:
        samples, shape = self.blend.shape[0], np.broadcast_shapes(self.shape, np.shape(distance))
        sample, distance = (
            np.broadcast_to(each, shape).ravel()
            for each in (np.arange(samples).reshape(self.shape), distance)
        )
        table, corners = self.arcs_at_nodes, self.blend.nnz // samples
        nodes, weights = (each.reshape(samples, corners).T for each in (self.blend.indices, self.blend.data))
        if len(distance) > _FEW_POINTS * samples:
            table = self.blend.astype(np.float32) @ table.reshape(len(table), -1)
            nodes, weights = np.arange(samples)[None], np.ones((1, samples))
        table, reaches = table.reshape(-1, 3), self.reaches()
        found = np.zeros((3, len(reaches), len(distance)))
        for wind, reach in enumerate(reaches):
            near = np.flatnonzero(distance < reach[sample])
            position = np.sqrt(distance[near] / reach[own := sample[near]]) * (len(RADII) - 1)
            below, blended = np.minimum(position.astype(int), len(RADII) - 2), np.zeros((1, 3), np.float32)
            upper = (position - below).astype(np.float32)[:, None]
            for node, weight in zip(nodes, weights.astype(np.float32), strict=True):
                lower = table.take(place := (node[own] * len(reaches) + wind) * len(RADII) + below, axis=0)
                blended = blended + weight[own, None] * (
                    lower + upper * (table.take(place + 1, axis=0) - lower)
                )
            logarithm, inner, width = blended.T
            found[:, wind, near] = np.exp(logarithm), inner, np.minimum(inner + width, 180)
        return Arcs(*found.reshape(3, len(reaches), *shape))


def footprints_of(inputs: Mapping[str, Number], harm: Harm, winds: Sequence[Wind]) -> Footprints:
    """`inputs` has the fields of a release, with the harm's `slope`, `exponent` and `level`.

    That is the % by volume that burns, or the g/m³ that kill half in a second.
    """
    values = {name: np.asarray(each, float) for name, each in inputs.items()}
    varying = {name: each for name, each in values.items() if each.size > 1 and np.ptp(each) > 0}
    shape = np.broadcast_shapes(*(each.shape for each in varying.values()))
    nodes, blend = _nodes(varying, shape)
    fixed = {name: float(each.flat[0]) for name, each in values.items()}
    keys = []
    for node in nodes.tolist():
        own = fixed | dict(zip(varying, node, strict=True))
        of_harm = harm, *(own.pop(name) for name in ("level", "slope", "exponent"))
        keys += [((release_of(own, harm.kind != "flame"), wind), *of_harm) for wind in winds]
    reaches, arcs = zip(*_remembered(_footprints, _MOST_FOOTPRINTS, keys, _solved), strict=True)
    by_wind = len(nodes), len(winds)
    return Footprints(shape, blend, np.log(reaches).reshape(by_wind), np.reshape(arcs, (*by_wind, -1, 3)))


def release_of(inputs: Mapping[str, float], poisons: bool) -> Release:
    averaging = float(dose_averaging(inputs["duration"])) if poisons else FLAME_AVERAGING
    return Release(**{**inputs, "averaging_time": averaging})


def _nodes(varying: Mapping[str, Array], shape: tuple[int, ...]) -> tuple[Array, Any]:
    """Their values by (node, input), and their weights by (flattened sample, node)."""
    if not 0 < len(varying) <= MOST_BLENDED:
        own = np.array([np.broadcast_to(each, shape).ravel() for each in varying.values()])
        return own.T.reshape(math.prod(shape), -1), scipy.sparse.eye_array(math.prod(shape), format="csr")
    axes = {
        name: _AXES[name]._replace(step=_AXES[name].step * (1 + (len(varying) > MOST_FINE)))
        for name in varying
    }
    positions = {name: axes[name].position(each) for name, each in varying.items()}
    steps = {
        name: np.arange(math.floor(each.min()), math.ceil(each.max()) + 1.0)
        for name, each in positions.items()
    }
    weights = Lattice({name: tuple(each) for name, each in steps.items()}).weights(positions)
    used, places = np.unique(weights.indices, return_inverse=True)
    columns = zip(steps, np.unravel_index(used, [len(each) for each in steps.values()]), strict=True)
    nodes = np.column_stack([axes[name].value(steps[name][index]) for name, index in columns])
    return nodes, scipy.sparse.csr_array(
        (weights.data, places, weights.indptr), (weights.shape[0], len(used))
    )


def _solved(keys: Sequence[tuple[Any, ...]]) -> list[tuple[float, Array]]:
    found = []
    for track, ((release, _), harm, level, slope, exponent) in zip(
        tracks_of([key[0] for key in keys]), keys, strict=True
    ):
        point = {"level": exponent * math.log(level), "slope": math.log(slope)}
        found.append(footprint(track, release.duration, Harm(harm.kind, exponent, cut=harm.cut), point))
    return found


def tracks_of(cases: Sequence[tuple[Release, Wind]]) -> list[Track]:
    return _remembered(_tracks, _MOST_TRACKS, cases, follow)


def _remembered(
    memory: dict[Key, Kept], most: int, keys: Sequence[Key], solve: Callable[[Sequence[Key]], list[Kept]]
) -> list[Kept]:
    found = {key: each for key in keys if (each := memory.get(key)) is not None}
    lacking = [key for key in dict.fromkeys(keys) if key not in found]
    for run in (
        lacking[start : start + _SOLVED_AT_ONCE] for start in range(0, len(lacking), _SOLVED_AT_ONCE)
    ):
        solved = dict(zip(run, solve(run), strict=True))
        if len(memory) + len(solved) > most:
            memory.clear()
        memory.update(solved)
        found |= solved
    return [found[key] for key in keys]
