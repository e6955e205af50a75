"""Samples of a model's inputs.

Arrays have three axes: epistemic sample, aleatory sample, point. An axis of length 1 broadcasts,
so nothing is computed twice along an axis that it does not depend on.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import product
from typing import Any, TypeVar

import numpy as np

from riskmc.hazards.common.accident import Accident
from riskmc.hazards.common.solver import Tables
from riskmc.physics.releases.ignition import with_odds
from riskmc.risk.parallel.engine import Engine
from riskmc.study.model import Model, Outcome, Ref, Scenario, Value
from riskmc.uncertainty.design import SCRAMBLES, one_scramble, scrambled_points
from riskmc.uncertainty.estimates import Estimate, Sampled, estimate, joined, least_error
from riskmc.uncertainty.laws import Array, Choice

# Each use of random numbers has a stream of its own.
OUTER_STREAM, INNER_STREAM, SOBOL_STREAM, TRUTH_STREAM, RARE_STREAM = range(5)
# A block of samples is small enough to share among workers, and for `width` values of each to fit in memory.
CHUNK_SAMPLES, CHUNK_ELEMENTS = 2**15, 2**19
# Curves, maps and distances use no more samples: by then their sampling error is below their resolution.
MOST_FIGURE_SAMPLES = 2**16
RANGE_SAMPLES = 2**14
_HELD_ELEMENTS = 2**21

Result = TypeVar("Result")


@dataclass(frozen=True)
class Picked:
    """Draws of a name, as positions in `names`."""

    names: tuple[str, ...]
    codes: Array


Bound = Array | str | Picked


@dataclass(frozen=True)
class Draws:
    """Draws for means have `weights`, by the labels of each outcome. Every rate includes them."""

    model: Model
    size: int
    inner_size: int
    epistemic: Mapping[str, Array]
    aleatory: Mapping[str, Array]
    weights: Mapping[frozenset[str], Array] = field(default_factory=dict)
    engine: Engine = field(default_factory=Engine)

    def number(self, value: Value) -> Array:
        if not isinstance(value, Ref):
            return np.full((1, 1, 1), value, dtype=float)
        if value.label in self.epistemic:
            drawn = self.epistemic[value.label][:, None, None]
        else:
            drawn = self.aleatory[value.label][None, :, None]
        if value.chance is not None:
            drawn = with_odds(value.chance, drawn)
        return 1 - drawn if value.complement else drawn

    def product(self, factors: Sequence[Value]) -> Array:
        result = np.ones((1, 1, 1))
        for factor in factors:
            result = result * self.number(factor)
        return result

    def weight(self, outcome: Outcome) -> Array:
        """By (sample, 1)."""
        return self.weights[outcome.labels][:, None] if self.weights else np.ones((1, 1))

    def rate(self, outcome: Outcome) -> Array:
        """Times a year before its `branch`, by (sample, 1)."""
        return self.product(outcome.factors)[:, 0] * self.weight(outcome)

    def bind(self, inputs: Mapping[str, Value]) -> dict[str, Bound]:
        return {key: self._bound(value) for key, value in sorted(inputs.items())}

    def _bound(self, value: Value) -> Bound:
        if isinstance(value, Ref) and (names := self.model.distributions[value.label].names):
            return Picked(names, self.number(value).astype(int))
        return value if isinstance(value, str) else self.number(value)

    def rows(self, selection: slice | Array) -> "Draws":
        epistemic = {label: values[selection] for label, values in self.epistemic.items()}
        size = len(range(self.size)[selection] if isinstance(selection, slice) else selection)
        weights = {labels: values[selection] for labels, values in self.weights.items()}
        return replace(self, size=size, epistemic=epistemic, weights=weights)

    def chunks(self, width: int = 1) -> Iterator["Draws"]:
        step = max(1, min(CHUNK_SAMPLES, CHUNK_ELEMENTS // width) // self.inner_size)
        return (self.rows(slice(start, start + step)) for start in range(0, self.size, step))

    def over_chunks(self, function: Callable[["Draws"], Result], width: int = 1) -> Iterator[Result]:
        return _spread(function, list(self.chunks(width)))

    def each(self, quantity: Callable[["Draws"], Array], width: int = 1) -> Array:
        """A quantity with a row for every sample, computed chunk by chunk."""
        return _each([self], quantity, width)[0]

    def where_it_varies(
        self, quantity: Callable[["Draws"], Array], labels: Collection[str], width: int
    ) -> Array:
        """As `each`, but with one row for a quantity that none of the epistemic `labels` feeds."""
        return self.each(quantity, width) if self.epistemic.keys() & labels else quantity(self.rows(slice(1)))

    def filled(self, values: Array) -> Array:
        return np.broadcast_to(values, (self.size, *values.shape[1:]))


@dataclass(frozen=True)
class Experiment:
    """The draws of a run. With aleatory inputs, `reruns` has each scramble's with another inner design.

    `draws` have equal weights, and give the bands. The means come from `weighted`, if there is doubt.
    """

    draws: Draws
    reruns: tuple[Draws, ...]
    weighted: "Experiment | None" = None
    plain_size: int | None = None  # of weighted draws: the first rows, in which no input is rare

    @property
    def for_means(self) -> "Experiment":
        return self.weighted or self

    def with_mean(self, quantity: Callable[[Draws], Array], width: int = 1) -> Sampled:
        """For a quantity that is linear in the rates, or else is multiplied by `Draws.weight`."""
        if not self.weighted:
            return self.sample(quantity, width)
        weighted = self.weighted.sample(quantity, width)
        least = least_error(weighted.values[: self.weighted.plain_size])
        return replace(self.sample(quantity, width), weighted=weighted.by_scramble, least_error=least)

    def sample(self, quantity: Callable[[Draws], Array], width: int = 1) -> Sampled:
        values, *reruns = _each([self.draws, *self.reruns], quantity, width)
        if not reruns:
            return Sampled(values)
        rerun = np.empty_like(values)
        for index, part in enumerate(reruns):
            rerun[index::SCRAMBLES] = part
        return Sampled(values, rerun)

    def estimate_along(
        self, quantity: Callable[[Draws, Array], Array], points: Array, width: int = 1
    ) -> Estimate:
        def of(run: Array) -> Estimate:
            sampled = self.with_mean(lambda draws: quantity(draws, run), max(width, len(run)))
            return estimate(sampled, self.draws.model.output.quantiles)

        return joined([of(run) for run in in_runs(points, self.draws.size)], np.concatenate, axis=-1)

    @property
    def without_errors(self) -> "Experiment":
        return Experiment(self.draws, (), self.weighted and self.weighted.without_errors, self.plain_size)


def _each(sets: Sequence[Draws], quantity: Callable[[Draws], Array], width: int) -> list[Array]:
    chunks = [list(draws.chunks(width)) for draws in sets]
    parts = _spread(quantity, [chunk for own in chunks for chunk in own])
    results = []
    for draws, own in zip(sets, chunks, strict=True):
        whole, start = np.empty(0), 0
        for chunk, part in zip(own, parts, strict=False):
            if not start:
                whole = np.empty((draws.size, *part.shape[1:]), part.dtype)
            whole[start : start + chunk.size] = part
            start += chunk.size
        results.append(whole)
    return results


def _spread(function: Callable[[Draws], Result], chunks: Sequence[Draws]) -> Iterator[Result]:
    """The model travels to the workers once, with the function, and not with every chunk."""
    items = [(each.size, each.inner_size, each.epistemic, each.aleatory, each.weights) for each in chunks]
    return chunks[0].engine.map(partial(_on_chunk, function, chunks[0].model), items)


def _on_chunk(function: Callable[[Draws], Result], model: Model, item: tuple[Any, ...]) -> Result:
    return function(Draws(model, *item))


def draw(
    model: Model,
    size: int,
    inner_size: int,
    seed: int,
    alongside: Sequence[Model] = (),
    engine: Engine | None = None,
) -> Experiment:
    """Sample a model. Models drawn `alongside` each other get the same points for shared labels."""
    outer_labels = sorted({label for each in (model, *alongside) for label in each.labels(aleatory=False)})
    columns = dict(
        zip(outer_labels, scrambled_points(size, len(outer_labels), (seed, OUTER_STREAM)).T, strict=True)
    )
    for rows in (slice(start, start + CHUNK_ELEMENTS) for start in range(0, size, CHUNK_ELEMENTS)):
        uniform = {label: column[rows] for label, column in columns.items()}
        for label, values in transform(model, uniform, aleatory=False).items():
            columns[label][rows] = values  # in place, since there may be millions
    epistemic = {label: columns[label] for label in model.labels(aleatory=False)}
    return with_inner_loop(
        Draws(model, size, 1, epistemic, {}, {}, engine or Engine()), inner_size, seed, alongside
    )


def with_inner_loop(draws: Draws, inner_size: int, seed: int, alongside: Sequence[Model]) -> Experiment:
    if not (model := draws.model).labels(aleatory=True):
        return Experiment(draws, ())
    inner_labels = sorted({label for each in (model, *alongside) for label in each.labels(aleatory=True)})

    def inner(design: int) -> dict[str, Array]:
        points = one_scramble(inner_size, len(inner_labels), (seed, INNER_STREAM, design))
        return transform(model, dict(zip(inner_labels, points.T, strict=True)), aleatory=True)

    draws = replace(draws, inner_size=inner_size, aleatory=inner(SCRAMBLES))
    scrambles = (draws.rows(slice(index, None, SCRAMBLES)) for index in range(SCRAMBLES))
    parts = tuple(replace(each, aleatory=inner(index)) for index, each in enumerate(scrambles))
    return Experiment(draws, parts)


def transform(model: Model, uniform: Mapping[str, Array], *, aleatory: bool) -> dict[str, Array]:
    """Turn independent uniform columns into the model's inputs of one kind."""
    columns = {label: uniform[label] for label in model.labels(aleatory=aleatory)}
    for block in model.correlations:
        if block.labels[0] in columns:
            correlated = block.correlate(np.column_stack([columns[label] for label in block.labels]))
            columns |= zip(block.labels, correlated.T, strict=True)
    return {label: model.distributions[label].law.quantile(column) for label, column in columns.items()}


def pilot_draws(model: Model) -> Draws:
    """A fixed sample, so that default grids depend on neither the seed nor the number of samples."""
    draws = draw(model, 512 if model.labels(aleatory=True) else 4096, 32, seed=0).draws
    put_in_every_branch(model, {**draws.epistemic, **draws.aleatory})
    return draws


def wide_draws(model: Model) -> Draws:
    """Both kinds of input at once, and whatever the seed, so that what is solved does not change with it."""
    points = one_scramble(RANGE_SAMPLES, len(model.distributions), (0,))
    uniform = dict(zip(model.distributions, points.T, strict=True))
    drawn = transform(model, uniform, aleatory=False) | transform(model, uniform, aleatory=True)
    put_in_every_branch(model, drawn)
    return Draws(model, RANGE_SAMPLES, 1, drawn, {})


def put_in_every_branch(model: Model, drawn: Mapping[str, Array]) -> None:
    """For draws that set extents: branches that were missed, the outermost first, replace repeated values."""
    for label, values in drawn.items():
        if isinstance(law := model.distributions[label].law, Choice):
            missed = np.setdiff1d(np.array(law.values)[np.array(law.weights) > 0], values)
            missed = missed[np.argsort(-abs(missed - np.median(values)), kind="stable")]
            spare = np.setdiff1d(np.arange(len(values)), np.unique(values, return_index=True)[1])[
                : len(missed)
            ]
            values[spare] = missed[: len(spare)]


def median_of(model: Model, value: Value) -> float | str:
    if not isinstance(value, Ref):
        return value
    distribution = model.distributions[value.label]
    law = distribution.law
    if isinstance(law, Choice) and law.names:  # names have no order, so take the likeliest
        return law.names[int(law.values[np.argmax(law.weights)])]
    return model.median(value)


def median_draws(model: Model) -> Draws:
    """One sample, with every input at its median."""
    drawn = {}
    for label, each in model.distributions.items():
        middle = median_of(model, Ref(label))
        drawn[label] = np.array([each.names.index(middle) if isinstance(middle, str) else middle], float)
    return Draws(model, 1, 1, drawn, {})


def at_medians(model: Model, scenario: Scenario, tables: Tables | None = None) -> Accident:
    return scenario.accident(medians(model, scenario.inputs), tables)


def variants(model: Model, scenario: Scenario) -> Iterator[Accident]:
    """The accident with each combination of the names that it can draw, and its numbers at their medians."""
    middle = medians(model, scenario.inputs)
    laws = {
        key: model.distributions[each.label] for key, each in scenario.inputs.items() if isinstance(each, Ref)
    }
    names = {key: each.names for key, each in laws.items() if each.names}
    for name in names.get("coefficient_set") or [middle.get("coefficient_set", "")]:
        # The choices within another own set play no part.
        own = {key: each for key, each in names.items() if "/" not in key or key.startswith(f"{name}/")}
        own |= {"coefficient_set": (str(name),)}
        for drawn in product(*own.values()):
            yield scenario.accident(middle | dict(zip(own, drawn, strict=True)))


def medians(model: Model, inputs: Mapping[str, Value]) -> dict[str, float | str]:
    return {key: median_of(model, value) for key, value in inputs.items()}


def in_runs(points: Array, samples: int) -> list[Array]:
    """Split points into runs so short that all samples of a run fit in memory."""
    step = max(1, _HELD_ELEMENTS // samples)
    return [points[start : start + step] for start in range(0, len(points), step)]
