"""Which uncertain inputs drive lethality, receptor risk and PLL."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from riskmc.risk.harm import people
from riskmc.risk.results.variables import SAMPLING_ERROR, Variables, text, variable
from riskmc.risk.sampling.draws import SOBOL_STREAM, TRUTH_STREAM, Draws, transform
from riskmc.risk.sampling.effects import Effect
from riskmc.risk.site.layout import Site
from riskmc.study.model import labels_in
from riskmc.study.schema.document import Sensitivity
from riskmc.uncertainty.design import SCRAMBLES, scrambled_points
from riskmc.uncertainty.laws import Array
from riskmc.uncertainty.narrowing import band_narrowing
from riskmc.uncertainty.sobol import Index, Model, SobolIndices, sobol_indices

TRUTHS_PER_SCRAMBLE = 8
# Beyond this, the error of narrowing comes from the few values at which each input is fixed.
MOST_NARROWING_SAMPLES = 2048
_NOTE = "why the indices are NaN"


class Analysis:
    """Two independent samples of the epistemic inputs. Aleatory inputs are averaged, as everywhere."""

    def __init__(self, site: Site, draws: Draws, settings: Sensitivity) -> None:
        self._site, self._draws, self._settings = site, draws, settings
        self._labels = site.model.labels(aleatory=False)
        self._seed = site.model.sampling.seed
        points = scrambled_points(settings.samples, 2 * len(self._labels), (self._seed, SOBOL_STREAM))
        self._a, self._b = self._values(points[:, 0::2]), self._values(points[:, 1::2])

    def of_lethality(self, distances: Array, advance: Callable[[float], None]) -> Variables:
        found: dict[str, SobolIndices] = {}
        for effect in self._site.effects:
            model = self._model(partial(effect.lethality, distances=distances), len(distances))
            groups = self._groups(labels_in(effect.inputs.values()))
            indices = sobol_indices(model, self._a, self._b, groups, self._settings.second_order)
            found |= dict.fromkeys((scenario.label for scenario in effect.scenarios), indices)
            advance(1 / len(self._site.effects))
        ordered = [found[label] for label in sorted(found)]
        dims = ["scenario", "sobol_distance", "input"]
        names = list(self._site.model.groups)
        first, total = _stacked([each.first for each in ordered]), _stacked([each.total for each in ordered])
        variables = {
            "input": text("input", names, "uncertain input, or group of them"),
            "sobol_distance": variable("sobol_distance", distances, "m", "ground distance"),
            "sobol_note": text(dims[:2], [each.notes for each in ordered], _NOTE),
            **_indices("sobol_first", dims, first, "first-order", "lethality"),
            **_indices("sobol_total", dims, total, "total", "lethality"),
        }
        if pairs := [each.second for each in ordered if each.second]:
            variables["other_input"] = text("other_input", names, "the other input of a pair")
            variables |= _indices(
                "sobol_second", [*dims, "other_input"], _stacked(pairs), "second-order", "lethality"
            )
        return variables

    def of_risk(self, advance: Callable[[float], None]) -> Variables:
        site, quantiles = self._site, self._site.model.output.quantiles
        feeding = labels_in(factor for each in site.model.scenarios for factor in each.factors).union(
            *(each.labels for each in site.effects), *(each.labels for each in site.model.receptors)
        )
        groups = self._groups(feeding)
        truths = self._values(
            scrambled_points(TRUTHS_PER_SCRAMBLE * SCRAMBLES, len(self._labels), (self._seed, TRUTH_STREAM))
        )
        base = self._a[:MOST_NARROWING_SAMPLES]

        def model(memory: _Memory, values: Array) -> Array:
            advance(1 / (3 + (1 + TRUTHS_PER_SCRAMBLE) * len(groups)))
            return people.risk_and_pll(site, self._draws_of(values), memory.consequences)

        memory = _Memory(site, self._draws_of(self._a))
        indices = sobol_indices(partial(model, memory), self._a, self._b, groups)
        band = quantiles[0], quantiles[-1]
        memory = _Memory(site, self._draws_of(base))
        narrowing = band_narrowing(partial(model, memory), base, truths, groups, band)
        variables: Variables = {}
        for name, what, dims, row in (
            ("receptor", "receptor risk", ["receptor"], slice(-1)),
            ("pll", "PLL", [], -1),
        ):
            first, total, gain = (
                Index(i.value[row], i.error[row]) for i in (indices.first, indices.total, narrowing)
            )
            gain_name = f"expected narrowing of the band of {what} if the input were known"
            variables |= {
                f"{name}_sobol_note": text(dims, indices.notes[row], _NOTE),
                **_indices(f"{name}_sobol_first", [*dims, "input"], first, "first-order", what),
                **_indices(f"{name}_sobol_total", [*dims, "input"], total, "total", what),
                f"{name}_narrowing": variable([*dims, "input"], gain.value, "1", gain_name),
                f"{name}_narrowing_error": variable(
                    [*dims, "input"], gain.error, "1", f"{gain_name}, {SAMPLING_ERROR}"
                ),
            }
        return variables

    def _values(self, points: Array) -> Array:
        drawn = transform(self._site.model, dict(zip(self._labels, points.T, strict=True)), aleatory=False)
        return np.column_stack([drawn[label] for label in self._labels])

    def _draws_of(self, values: Array) -> Draws:
        epistemic = dict(zip(self._labels, values.T, strict=True))
        return replace(self._draws, size=len(values), epistemic=epistemic)

    def _model(self, quantity: Callable[[Draws], Array], width: int) -> Model:
        return lambda values: self._draws_of(values).each(quantity, width)

    def _groups(self, feeding: Collection[str]) -> list[list[int]]:
        """Each group's columns, or none if it cannot affect the output."""
        fed = [each if set(each) & set(feeding) else () for each in self._site.model.groups.values()]
        return [[self._labels.index(label) for label in members] for members in fed]


class _Memory:
    """Most samples differ from the base sample in one group, which leaves most effects as they were."""

    def __init__(self, site: Site, base: Draws) -> None:
        self._base = base
        self._receptor_labels = frozenset().union(*(receptor.labels for receptor in site.model.receptors))
        self._known = {effect: self._compute(site, effect, base) for effect in site.effects}

    def consequences(self, site: Site, effect: Effect, draws: Draws) -> Array:
        feeding = (effect.labels | self._receptor_labels) & draws.epistemic.keys()
        if all(np.array_equal(draws.epistemic[label], self._base.epistemic[label]) for label in feeding):
            return self._known[effect]
        return self._compute(site, effect, draws)

    @staticmethod
    def _compute(site: Site, effect: Effect, draws: Draws) -> Array:
        return draws.each(partial(people.consequences, site, effect), people.held_per_sample(site))


def _stacked(indices: Sequence[Index]) -> Index:
    return Index(np.stack([each.value for each in indices]), np.stack([each.error for each in indices]))


def _indices(name: str, dims: Sequence[str], index: Index, order: str, output: str) -> Variables:
    long_name = f"{order} Sobol index of {output}"
    return {
        name: variable(dims, index.value, "1", long_name),
        f"{name}_low": variable(dims, index.value - index.error, "1", f"{long_name}, 95 % interval from"),
        f"{name}_high": variable(dims, index.value + index.error, "1", f"{long_name}, 95 % interval to"),
    }
