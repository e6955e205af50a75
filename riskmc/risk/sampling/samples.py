"""The rows of a run: equally weighted ones for the bands, and weighted ones for the means.

Equal weights would miss rare branches and long tails. So the means take the bands' rows with the rare values
taken out, and further rows that hold the rare values. A row that repeats another costs no evaluation.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from riskmc.risk.sampling.binding import branch_probability
from riskmc.risk.sampling.corners import Corners
from riskmc.risk.sampling.draws import RARE_STREAM, Draws, draw, epistemic_points, transform
from riskmc.study.model import Model, Outcome, Ref, labels_in
from riskmc.uncertainty.design import SCRAMBLES, scramble_of_rows, scrambled_points
from riskmc.uncertainty.estimates import Sampled, least_error
from riskmc.uncertainty.laws import Array
from riskmc.uncertainty.tails import Rarity, Tails, WeightedDesign, rare_branches

MOST_PLAIN = 2**20
WIDEST_TAIL = 1 / 64
TAIL_SAMPLES = 2  # how many plain samples each tail would have held
_HELD_ELEMENTS = 2**21
_BRANCHES_AT_ONCE = 2**18
_ALL = slice(None)


@dataclass(frozen=True)
class Samples:
    """`draws` has runs of rows: `band_rows`, `mean_rows`, `usual_rows`, and perhaps `Corners`.

    The usual rows repeat the first mean rows with no weights, and show where a result jumps. `weights` are by
    the labels of an outcome. The study asks for `size` samples; if no input is epistemic, a row for each
    scramble stands for them all.
    """

    draws: Draws
    size: int
    band_rows: int
    mean_rows: int
    usual_rows: int = 0
    weights: Mapping[frozenset[str], Array] = field(default_factory=dict)
    corners: Corners | None = None

    @classmethod
    def of_equal_weight(cls, draws: Draws) -> "Samples":
        """For results that need no mean."""
        return cls(draws, draws.size, draws.size, 0)

    @property
    def for_means(self) -> slice:
        return slice(self.band_rows, self.band_rows + self.mean_rows)

    @property
    def plain(self) -> Draws:
        """The rows of the bands."""
        draws = self.draws.rows(slice(self.band_rows)).with_shared_design()
        epistemic = {label: each for label, each in draws.epistemic.items() if label not in draws.aleatory}
        return replace(draws, epistemic=epistemic)

    def weight(self, outcome: Outcome) -> Array:
        """The outcome's weight by row: 1 on average over each scramble's mean rows, and 1 in other rows."""
        weight = np.ones(self.draws.size)
        weight[self.for_means] = self.weights.get(outcome.labels, 1.0)
        return weight

    def rate(self, outcome: Outcome, rows: Array | slice = _ALL) -> Array:
        """Times a year before the outcome's branch, times its weight; by row."""
        return np.asarray(self.draws.product(outcome.factors) * self.weight(outcome))[rows]

    def mean_frequency(self, outcome: Outcome) -> float:
        """Times a year."""
        rate = self.rate(outcome)[self.for_means]
        if outcome.branch:
            labels = labels_in(value for key, value in outcome.inputs.items() if key in outcome.branch.keys)
            rows, position = self.draws.with_shared_design().distinct(labels)
            branches = [
                np.broadcast_to(branch_probability(outcome, chunk).mean(axis=(0, 1)), chunk.size)
                for chunk in rows.chunks(_BRANCHES_AT_ONCE // rows.inner_size)
            ]
            rate = rate * np.concatenate(branches)[position[self.for_means]]
        return float(rate.mean())

    def sampled(self, values: Array) -> Sampled:
        """From weighted values by (..., design, row), such as sums over accidents of `rate` × harm."""
        by_row = np.moveaxis(np.broadcast_to(values, (*values.shape[:-1], self.draws.size)), -1, 0)
        shared, of_rerun = by_row[..., 0], by_row[..., 1] if by_row.shape[-1] > 1 else None

        def of(rows: slice) -> Sampled:
            return Sampled(shared[rows], None if of_rerun is None else of_rerun[rows])

        usual = shared[self.for_means.stop :][: self.usual_rows]
        least = least_error(usual) if len(usual) else None
        return replace(of(slice(self.band_rows)), weighted=of(self.for_means).by_scramble, least_error=least)

    def in_every_sample(self, sampled: Sampled) -> Array:
        """The band's values, by (sample, ...), for as many samples as the study asks."""
        return sampled.values if self.band_rows == self.size else sampled.values[:1].repeat(self.size, axis=0)

    def in_runs(self, points: Array) -> list[Array]:
        """Split points into runs so short that the values of a run in all rows fit in memory."""
        step = max(1, _HELD_ELEMENTS // self.draws.size)
        return [points[start : start + step] for start in range(0, len(points), step)]


def further_size(size: int) -> int:
    """The number of rows that go to the rare values, beside `size` plain ones."""
    return SCRAMBLES * (max(size // 4, min(512, max(256, size))) // SCRAMBLES)


def sample(
    model: Model, size: int, inner_size: int, seed: int, alongside: Sequence[Model] = ()
) -> Iterator[Samples]:
    """The rows of a run; and then, for methods that fail far out in the tails, the same with less of them."""
    is_uncertain = any(each.labels(aleatory=False) for each in (model, *alongside))
    plain = draw(model, size if is_uncertain else SCRAMBLES, inner_size, seed, alongside)
    models = [_with_rare_accidents_outside(each) for each in (model, *alongside)]
    if not models[0].labels(aleatory=False):
        yield Samples(_joined(plain, {}, (SCRAMBLES,)), size, plain.size, SCRAMBLES)
        return
    linear = linear_labels(models[0])
    labels = sorted(
        set().union(*(set(model.labels(aleatory=False)) - linear_labels(model) for model in models))
    )
    usual = SCRAMBLES * math.ceil(min(size, MOST_PLAIN) / SCRAMBLES) if labels else SCRAMBLES
    points = epistemic_points(models, usual, seed)
    of_people = labels_in(value for model in models for value in model.presences)
    of_people = of_people.union(*(receptor.labels for one in models for receptor in one.receptors)) & {
        *labels
    }
    most = max(len(outcome.labels & {*labels}) for model in models for outcome in model.scenarios)
    chances = {label: 1 / (1 + max(2, len(of_people) if label in of_people else most)) for label in labels}
    width = min(WIDEST_TAIL, TAIL_SAMPLES / usual, 4 * TAIL_SAMPLES / (usual * max(1, most + len(of_people))))
    corners = Corners.of(model, linear, plain.size)
    for tails in (Tails(width), Tails(0.0)):
        rarities = {label: _rarity(label, models, tails) for label in labels}
        more = further_size(usual) if any(rarity.share for rarity in rarities.values()) else 0
        further = (
            scrambled_points(more, len(labels), (seed, RARE_STREAM)) if more else np.zeros((0, len(labels)))
        )
        design = WeightedDesign(rarities, chances, points, dict(zip(labels, further.T, strict=True)))
        uniform = {label: np.full(usual + more, 0.5) for label in linear} | design.uniform
        drawn = transform(models[0], uniform, aleatory=False)
        drawn |= {label: np.full(usual + more, model.distributions[label].law.mean) for label in linear}
        weights = {
            outcome_labels: design.weights(
                (with_partners(model, outcome_labels | of_people) - linear) & drawn.keys()
            )
            for outcome_labels in ({outcome.labels for outcome in _outcomes(model)} if more else ())
        }
        drawn = {label: np.r_[values, values[:usual]] for label, values in drawn.items()}
        runs = (usual + more, usual)
        layout = (size, plain.size, usual + more, usual, weights)
        if not corners:
            yield Samples(_joined(plain, drawn, runs), *layout)
        else:
            with_corners = {
                label: np.r_[values, corners.column(label, values[:usual])] for label, values in drawn.items()
            }
            yield Samples(_joined(plain, with_corners, (*runs, corners.rows)), *layout, corners)
    if corners:
        yield Samples(_joined(plain, drawn, runs), *layout)


def _joined(plain: Draws, further: Mapping[str, Array], runs: Sequence[int]) -> Draws:
    """The plain rows, and then `further` ones in `runs` of so many."""
    epistemic = {
        label: np.r_[plain.epistemic.get(label, np.full(plain.size, np.nan)), values]
        for label, values in further.items()
    }
    scrambles = np.concatenate([*map(scramble_of_rows, (plain.size, *runs))]) if plain.aleatory else None
    return Draws(plain.model, plain.size + sum(runs), epistemic, plain.aleatory, scrambles)


def _rarity(label: str, models: Sequence[Model], tails: Tails) -> Rarity:
    if any(label in block.labels for block in models[0].correlations):
        return tails
    owner = next(model for model in models if label in model.distributions)
    return rare_branches(owner.distributions[label].law) or tails


def linear_labels(model: Model) -> frozenset[str]:
    """The frequencies, probabilities, counts and presences that a mean can take at their own means."""
    presences = labels_in(model.presences)
    others = frozenset[str]().union(
        *(labels_in([*outcome.all_inputs.values(), *outcome.position]) for outcome in _outcomes(model))
    )
    others |= labels_in(
        v
        for receptor in model.receptors
        for v in (receptor.x, receptor.y, *receptor.people, *receptor.indoors)
    )
    factors = {outcome.factors for outcome in _outcomes(model)}
    spoilt = set(others) | (
        with_partners(model, presences) & labels_in(v for factor in factors for v in factor)
    )
    for product in factors:
        spoilt.update(each.label for each in product if isinstance(each, Ref) and each.chance is not None)
        drawn = [value.label for value in product if isinstance(value, Ref)]
        for index, label in enumerate(drawn):
            spoilt |= with_partners(model, frozenset([label])).intersection(drawn[index + 1 :])
    return frozenset(model.labels(aleatory=False)) - with_partners(model, frozenset(spoilt))


def _outcomes(model: Model) -> list[Outcome]:
    return [*model.scenarios, *(outcome for _, outcome in model.unmodelled)]


def with_partners(model: Model, labels: frozenset[str]) -> frozenset[str]:
    """The labels, and all that are correlated with one of them."""
    return labels.union(*(block.labels for block in model.correlations if labels.intersection(block.labels)))


def _with_rare_accidents_outside(model: Model) -> Model:
    """A mean is over both loops, so an aleatory choice with a rare branch can be drawn in the outer one."""
    correlated = {label for block in model.correlations for label in block.labels}
    rarities = {label: rare_branches(model.distributions[label].law) for label in model.labels(aleatory=True)}
    return in_outer_loop(
        model, [label for label, each in rarities.items() if each and each.share and label not in correlated]
    )


def in_outer_loop(model: Model, labels: Sequence[str]) -> Model:
    moved = {label: replace(model.distributions[label], aleatory=False) for label in labels}
    return replace(model, distributions={**model.distributions, **moved}) if moved else model
