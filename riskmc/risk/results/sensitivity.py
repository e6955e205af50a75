"""Which uncertain inputs drive lethality, receptor risk and PLL."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from riskmc.messages import Message
from riskmc.risk.engine.block import sums_of_place
from riskmc.risk.engine.placement import side_by_side
from riskmc.risk.engine.request import AT_RECEPTORS, PLL, Request
from riskmc.risk.footprints.effect import Effect
from riskmc.risk.results.variables import SAMPLING_ERROR, Variables, text, variable
from riskmc.risk.sampling.draws import SOBOL_STREAM, TRUTH_STREAM, Draws, transform
from riskmc.risk.sampling.samples import Samples
from riskmc.risk.search import grids
from riskmc.risk.search.layout import Site
from riskmc.risk.site.evaluation import lethality_around
from riskmc.study.model import labels_in
from riskmc.study.schema.document import Sensitivity
from riskmc.uncertainty.design import SCRAMBLES, scrambled_points
from riskmc.uncertainty.laws import Array
from riskmc.uncertainty.narrowing import band_narrowing, known_values
from riskmc.uncertainty.sobol import Index, SobolIndices, indices_from, sobol_indices

TRUTHS_PER_SCRAMBLE = 8
# Beyond this, the error of narrowing comes from the few values at which each input is fixed.
MOST_NARROWING_SAMPLES = 2048
_NOTE = "why the indices are NaN"


def sensitivity_variables(site: Site, draws: Draws, settings: Sensitivity) -> Variables:
    """Aleatory inputs are averaged, as everywhere, on the design of `draws`."""
    analysis = _Analysis(site, draws, settings)
    distances = grids.sensitivity_distances(site)
    site.engine.progress.begin(Message("Sobol indices of lethality"))
    variables = analysis.of_lethality(distances)
    if site.model.receptors:
        site.engine.progress.begin(Message("Sobol indices of risk and PLL"))
        variables |= analysis.of_risk()
    return variables


class _Analysis:
    """Two independent samples of the epistemic inputs, A and B, and a few values at which each is known."""

    def __init__(self, site: Site, draws: Draws, settings: Sensitivity) -> None:
        self._site = site
        self._draws = replace(draws, epistemic={})
        self._settings = settings
        labels, seed = site.model.labels(aleatory=False), site.model.sampling.seed
        points = scrambled_points(settings.samples, 2 * len(labels), (seed, SOBOL_STREAM))
        truths = scrambled_points(TRUTHS_PER_SCRAMBLE * SCRAMBLES, len(labels), (seed, TRUTH_STREAM))
        self._a, self._b, self._truths = (
            transform(site.model, dict(zip(labels, each.T, strict=True)), aleatory=False)
            for each in (points[:, 0::2], points[:, 1::2], truths)
        )
        self._groups = list(site.model.groups.values())
        self._narrowed_rows = min(settings.samples, MOST_NARROWING_SAMPLES)
        self._request = Request(receptors=site.at_receptors)

    def _lethality_indices(self, effect: Effect, distances: Array) -> SobolIndices:
        labels = sorted(effect.input_labels & self._a.keys())
        a, b = (
            np.array([matrix[label] for label in labels]).reshape(-1, self._settings.samples).T
            for matrix in (self._a, self._b)
        )

        def model(values: Array) -> Array:
            draws = replace(self._draws, size=len(values), epistemic=dict(zip(labels, values.T, strict=True)))
            return lethality_around(effect, draws, distances)

        groups = [
            [labels.index(member) for member in members if member in labels] for members in self._groups
        ]
        return sobol_indices(model, a, b, groups, self._settings.second_order)

    def of_lethality(self, distances: Array) -> Variables:
        of_effects = self._site.for_each(lambda effect: self._lethality_indices(effect, distances))
        by_label = {
            scenario.label: each for effect, each in of_effects.items() for scenario in effect.scenarios
        }
        ordered = [by_label[label] for label in sorted(by_label)]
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

    def _rows(self, labels: Collection[str], groups: Sequence[int]) -> Draws:
        """A and B; and for each of the groups, A with the group from B, and then with the group known."""

        def column(label: str) -> Array:
            a, runs = self._a[label], [self._a[label], self._b[label]]
            for group in groups:
                if label in self._groups[group]:
                    runs += [self._b[label], known_values(self._truths[label], self._narrowed_rows).ravel()]
                else:
                    runs += [a, np.tile(a[: self._narrowed_rows], TRUTHS_PER_SCRAMBLE)]
            return np.concatenate(runs)

        size = 2 * self._settings.samples + len(groups) * self._rows_of_a_group
        return replace(
            self._draws, size=size, epistemic={each: column(each) for each in self._a if each in labels}
        )

    @property
    def _rows_of_a_group(self) -> int:
        return self._settings.samples + TRUTHS_PER_SCRAMBLE * self._narrowed_rows

    def _unchanged(self, on_a_and_b: Array) -> Array:
        """What the rows of a group hold if the group has no effect."""
        on_a = on_a_and_b[:, : self._settings.samples]
        return np.hstack([on_a, np.tile(on_a[:, : self._narrowed_rows], TRUTHS_PER_SCRAMBLE)])

    def _of_place(self, effects: list[Effect]) -> tuple[Array, dict[int, Array]]:
        """Risk at the receptors and PLL, on A and B; and the change by each group that feeds this place."""
        labels = self._site.crowd_labels.union(
            *(scenario.labels for effect in effects for scenario in effect.scenarios)
        )
        groups = [index for index, members in enumerate(self._groups) if labels.intersection(members)]
        samples = Samples.of_equal_weight(self._rows(labels, groups))
        totals = sums_of_place(self._site, samples, self._request, effects).totals
        figures = np.concatenate([totals[AT_RECEPTORS], totals[PLL]])[:, 0]
        start = 2 * self._settings.samples
        changes = (
            figures[:, start:].reshape(len(figures), len(groups), -1).swapaxes(0, 1)
            - self._unchanged(figures)
            if groups
            else ()
        )
        return figures[:, :start].copy(), dict(zip(groups, changes, strict=True))

    def of_risk(self) -> Variables:
        site = self._site
        size = self._settings.samples
        quantiles = self._site.model.output.quantiles
        on_a_and_b, changes = np.zeros(()), dict[int, Array]()
        for of_place, place_changes in site.for_each_place(self._of_place):
            on_a_and_b = on_a_and_b + of_place
            changes |= {group: changes.get(group, 0.0) + change for group, change in place_changes.items()}
        presences = [*(receptor.presence for receptor in site.model.receptors), 1.0]

        def with_presence(risk: Array, groups: list[int]) -> Array:
            presence = side_by_side(self._rows(labels_in(presences), groups), presences)[:, 0]
            return np.asarray(risk * presence[:, -risk.shape[1] :]).T

        def of_group(group: int) -> Array:
            return with_presence(self._unchanged(on_a_and_b) + changes.get(group, 0.0), [group])

        on_a, on_b = np.split(with_presence(on_a_and_b, []), 2)
        is_active = [
            group in changes or not labels_in(presences).isdisjoint(members)
            for group, members in enumerate(self._groups)
        ]
        indices = indices_from(on_a, on_b, is_active, lambda group: of_group(group)[:size])
        when_known = (
            of_group(group)[size:].reshape(TRUTHS_PER_SCRAMBLE, self._narrowed_rows, -1)
            for group in range(len(self._groups))
        )
        narrowing = band_narrowing(on_a[: self._narrowed_rows], when_known, (quantiles[0], quantiles[-1]))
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


def _stacked(indices: Sequence[Index]) -> Index:
    return Index(np.stack([index.value for index in indices]), np.stack([index.error for index in indices]))


def _indices(name: str, dims: Sequence[str], index: Index, order: str, output: str) -> Variables:
    long_name = f"{order} Sobol index of {output}"
    return {
        name: variable(dims, index.value, "1", long_name),
        f"{name}_low": variable(dims, index.value - index.error, "1", f"{long_name}, 95 % interval from"),
        f"{name}_high": variable(dims, index.value + index.error, "1", f"{long_name}, 95 % interval to"),
    }
