"""Risk that every sample can miss with no error to show: in the far corners of the inputs."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.special import ndtr, ndtri

from riskmc.messages import StudyError
from riskmc.risk.harm import people
from riskmc.risk.harm.societal import Count
from riskmc.risk.sampling.draws import INNER_STREAM, Draws, Experiment, transform
from riskmc.risk.sampling.effects import Effect
from riskmc.risk.sampling.fixed_effect import FixedEffect
from riskmc.risk.sampling.means import linear_labels
from riskmc.risk.site.layout import Site
from riskmc.study.model import Model, labels_in
from riskmc.uncertainty.design import one_scramble
from riskmc.uncertainty.laws import Array
from riskmc.uncertainty.tails import rare_branches

PROBES = 64
LAYERS, EPISTEMIC_LAYERS = 7, 4
THINNING = 4.0


@dataclass(frozen=True)
class Unseen:
    """Generous estimates of individual risk beyond the samples of each loop, at each receptor."""

    model: Model
    aleatory: Array
    epistemic: Array

    @property
    def at_places(self) -> Array:
        return np.asarray(self.aleatory + self.epistemic)

    @property
    def presence(self) -> Array:
        return np.array([self.model.mean(each.presence) for each in self.model.receptors])

    @property
    def of_receptors(self) -> Array:
        return np.asarray(self.presence * self.at_places)

    def of_persons(self, at_places: Array) -> Array:
        columns, mean = self.model.receptor_columns, self.model.mean
        visits = (each.presence.items() for each in self.model.persons)
        return np.array(
            [sum(mean(share) * at_places[columns[place]] for place, share in own) for own in visits]
        )


def unseen_risk(site: Site, experiment: Experiment) -> Unseen:
    """The tails are cut into ever thinner layers.

    Each counts with its probability, and with how much more lethal its corners are than the worst sample.
    """
    beyond = np.zeros(len(site.model.receptors))
    if experiment.weighted and site.model.receptors:
        with suppress(StudyError):  # the methods fail so far out, and then no sample goes there either
            beyond = _beyond_epistemic(site, experiment.draws, experiment.weighted.draws)
    return Unseen(site.model, _beyond_aleatory(site, experiment.draws), beyond)


def _corners(tails: Array, dimensions: int) -> Array:
    upper = one_scramble(PROBES, dimensions, (0, INNER_STREAM)) > 0.5
    return np.concatenate([np.where(upper, 1 - tail, tail) for tail in tails])


def _aleatory_probes(draws: Draws) -> tuple[Draws, Draws, Array]:
    """A few epistemic samples; the same at the corners of each layer; and the layers' probabilities."""
    draws = draws.rows(slice(PROBES))
    layers = THINNING ** -np.arange(LAYERS) / draws.inner_size
    corners = _corners(layers / THINNING, len(draws.aleatory))
    extremes = transform(draws.model, dict(zip(draws.aleatory, corners.T, strict=True)), aleatory=True)
    return draws, replace(draws, inner_size=len(corners), aleatory=extremes), layers


def unseen_accidents(site: Site, draws: Draws, counted: Count, deaths: float) -> float:
    """A generous frequency of accidents with so many deaths that are rarer than one aleatory sample."""
    if not draws.aleatory:
        return 0.0
    draws, probes, layers = _aleatory_probes(draws)
    among, unseen = counted.among(site), 0.0
    for effect in site.near_people:
        places = labels_in([*effect.example.position, *(v for each in among for v in (each.x, each.y))])
        if places & draws.aleatory.keys():  # the worst place may be anywhere along a route, not at its ends
            unseen += effect.rate(draws).mean() / draws.inner_size
            continue
        reached = np.zeros((1, LAYERS), dtype=bool)
        with suppress(StudyError):
            for by_order in {False, counted.by_order_533}:
                for count, _ in people.accidents(site, effect, probes, among, by_order):
                    if count.shape[1] >= probes.inner_size:
                        reached = reached | (count.reshape(len(count), LAYERS, -1) >= deaths).any(axis=2)
        unseen += (effect.rate(draws)[:, 0] * (reached * layers).sum(axis=1)).mean()
    return float(unseen)


def _beyond_aleatory(site: Site, draws: Draws) -> Array:
    unseen = np.zeros(len(site.model.receptors))
    if not draws.aleatory:
        return unseen
    draws, probes, layers = _aleatory_probes(draws)
    for column, (x, y) in enumerate(site.receptor_points):
        for effect in site.effects:
            sampled, probed = (
                effect.pooled.killed(each, each.number(x), each.number(y), np.ones((1, 1)), None)[..., 0, 0]
                for each in (draws, probes)
            )
            if probed.shape[1] > 1:
                excess = probed.reshape(-1, LAYERS, PROBES).max(axis=2) - sampled.max(axis=1, keepdims=True)
                unseen[column] += (effect.rate(draws) * np.maximum(excess, 0) @ layers).mean()
    return unseen


def _beyond_epistemic(site: Site, draws: Draws, weighted: Draws) -> Array:
    """The weighted draws follow each input's own tails. This is for two that are high together."""
    model, unseen = site.model, np.zeros(len(site.model.receptors))
    labels = model.labels(aleatory=False)
    smooth = {each for each in labels if not rare_branches(model.distributions[each].law)} - linear_labels(
        model
    )
    if not (
        effects := [
            each
            for each in site.effects
            if len(each.labels & smooth) > 1 and not isinstance(each, FixedEffect)
        ]
    ):
        return unseen
    layers = THINNING ** -np.arange(EPISTEMIC_LAYERS) / draws.size
    corners = _corners(ndtr(ndtri(layers / 2) / np.sqrt(2)), len(labels))
    extremes = transform(model, dict(zip(labels, corners.T, strict=True)), aleatory=False)
    usual = np.arange(len(corners)) % min(draws.size, PROBES, weighted.size)
    epistemic = {
        label: extremes[label] if label in smooth else weighted.epistemic[label][usual] for label in labels
    }
    probes = replace(draws, size=len(corners), epistemic=epistemic)
    for effect in effects:
        lethality, width = partial(_at_receptors, site, effect), people.held_per_sample(site)
        sampled = draws.each(lethality, width).max(axis=0)
        probed = probes.each(lethality, width).reshape(EPISTEMIC_LAYERS, PROBES, -1).max(axis=1)
        unseen += effect.rate(weighted).mean() * np.einsum("i,ij->j", layers, np.maximum(probed - sampled, 0))
    return unseen


def _at_receptors(site: Site, effect: Effect, draws: Draws) -> Array:
    return effect.risk_per_accident(draws, *people.receptor_positions(site, draws))
