"""The draws behind every mean. They see rare branches and long tails, which equal weights would miss."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from riskmc.risk.sampling.draws import (
    OUTER_STREAM,
    RARE_STREAM,
    Draws,
    Experiment,
    transform,
    with_inner_loop,
)
from riskmc.study.model import Model, Outcome, Ref, labels_in
from riskmc.uncertainty.design import SCRAMBLES, scrambled_points
from riskmc.uncertainty.tails import Rarity, Tails, WeightedDesign, rare_branches

MOST_PLAIN = 2**20
WIDEST_TAIL = 1 / 64
TAIL_SAMPLES = 2  # how many plain samples each tail would have held


def further_size(size: int) -> int:
    """The number of samples that go to the rare values, beside `size` plain ones."""
    return SCRAMBLES * (max(size // 4, min(512, max(256, size))) // SCRAMBLES)


def weighted_experiments(
    plain: Draws, inner_size: int, seed: int, alongside: Sequence[Model] = ()
) -> Iterator[Experiment]:
    """The best first. The second leaves out the tails, for a study whose methods fail far out in them."""
    models = [_with_rare_accidents_outside(each) for each in (plain.model, *alongside)]
    model, linear = models[0], linear_labels(models[0])
    if not model.labels(aleatory=False):
        return
    labels = sorted(
        {label for each in models for label in set(each.labels(aleatory=False)) - linear_labels(each)}
    )
    size = SCRAMBLES * math.ceil(min(plain.size, MOST_PLAIN) / SCRAMBLES) if labels else SCRAMBLES
    presences = labels_in(value for each in models for value in each.presences)
    of_people = presences.union(*(each.labels for one in models for each in one.receptors)) & {*labels}
    most = max(len(outcome.labels & {*labels}) for each in models for outcome in each.scenarios)
    chances = {label: 1 / (1 + max(2, len(of_people) if label in of_people else most)) for label in labels}
    width = min(WIDEST_TAIL, TAIL_SAMPLES / size, 4 * TAIL_SAMPLES / (size * max(1, most + len(of_people))))
    correlated = {label for block in model.correlations for label in block.labels}
    branches = {
        label: None
        if label in correlated
        else rare_branches(_law_owner(label, models).distributions[label].law)
        for label in labels
    }
    for tails in (Tails(width), Tails(0.0)):
        rarities: dict[str, Rarity] = {label: branches[label] or tails for label in labels}
        more = further_size(size) if any(each.share for each in rarities.values()) else 0
        columns = (
            dict(zip(labels, scrambled_points(count, len(labels), (seed, stream)).T, strict=True))
            if count
            else {label: np.zeros(0) for label in labels}
            for count, stream in ((size, OUTER_STREAM), (more, RARE_STREAM))
        )
        design = WeightedDesign(rarities, chances, *columns)
        uniform = {label: np.full(size + more, 0.5) for label in linear} | design.uniform
        epistemic = transform(model, uniform, aleatory=False)
        epistemic |= {label: np.full(size + more, model.distributions[label].law.mean) for label in linear}
        weights = {
            own: design.weights((_with_partners(model, own | of_people) - linear) & epistemic.keys())
            for own in ({each.labels for each in _outcomes(model)} if more else ())
        }
        draws = Draws(model, size + more, 1, epistemic, {}, weights, plain.engine)
        yield replace(with_inner_loop(draws, inner_size, seed, models), plain_size=size)


def linear_labels(model: Model) -> frozenset[str]:
    """The frequencies, probabilities, counts and presences that can be replaced by their laws' own means."""
    presences = labels_in(model.presences)
    others = labels_in(
        value for each in _outcomes(model) for value in (*each.all_inputs.values(), *each.position)
    )
    others |= labels_in(v for each in model.receptors for v in (each.x, each.y, *each.people, *each.indoors))
    factors = {each.factors for each in _outcomes(model)}
    spoilt = set(others) | (_with_partners(model, presences) & labels_in(v for each in factors for v in each))
    for product in factors:
        spoilt.update(each.label for each in product if isinstance(each, Ref) and each.chance is not None)
        drawn = [value.label for value in product if isinstance(value, Ref)]
        for index, label in enumerate(drawn):
            spoilt |= _with_partners(model, frozenset([label])).intersection(drawn[index + 1 :])
    return frozenset(model.labels(aleatory=False)) - _with_partners(model, frozenset(spoilt))


def _outcomes(model: Model) -> list[Outcome]:
    return [*model.scenarios, *(outcome for _, outcome in model.unmodelled)]


def _law_owner(label: str, models: Sequence[Model]) -> Model:
    return next(each for each in models if label in each.distributions)


def _with_partners(model: Model, labels: frozenset[str]) -> frozenset[str]:
    return labels.union(*(block.labels for block in model.correlations if labels.intersection(block.labels)))


def _with_rare_accidents_outside(model: Model) -> Model:
    """A mean is over both loops, so an aleatory choice with a rare branch can be drawn in the outer one."""
    correlated = {label for block in model.correlations for label in block.labels}
    found = {label: rare_branches(model.distributions[label].law) for label in model.labels(aleatory=True)}
    return in_outer_loop(
        model, [label for label, each in found.items() if each and each.share and label not in correlated]
    )


def in_outer_loop(model: Model, labels: Sequence[str]) -> Model:
    moved = {label: replace(model.distributions[label], aleatory=False) for label in labels}
    return replace(model, distributions={**model.distributions, **moved}) if moved else model
