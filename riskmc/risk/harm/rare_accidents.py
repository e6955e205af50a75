"""Risk that every sample can miss with no error to show: in the far corners of the inputs."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from riskmc.messages import Message, StudyError
from riskmc.risk.engine.crowds import Count
from riskmc.risk.engine.passes import Pass
from riskmc.risk.engine.placement import Placement, Points
from riskmc.risk.footprints.effect import Effect
from riskmc.risk.footprints.footprint import UNWEIGHTED, Footprint
from riskmc.risk.geometry.ladder import STEPS
from riskmc.risk.harm.societal import events_of
from riskmc.risk.sampling.corners import PROBES, THINNING, corner_points
from riskmc.risk.sampling.draws import Draws, transform
from riskmc.risk.sampling.pilot import extreme_rows
from riskmc.risk.search.layout import Site
from riskmc.risk.site.effects import SiteEffects
from riskmc.risk.site.evaluation import evaluated, in_rows
from riskmc.study.model import Model, labels_in
from riskmc.uncertainty.laws import Array

LAYERS = 7
_EXTREME_SAMPLES = 4  # for each aleatory input: the most lethal sample is sought among so many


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
        return np.array([self.model.mean(receptor.presence) for receptor in self.model.receptors])

    @property
    def of_receptors(self) -> Array:
        return np.asarray(self.presence * self.at_places)

    def of_persons(self, at_places: Array) -> Array:
        columns, mean = self.model.receptor_columns, self.model.mean
        visits = (person.presence.items() for person in self.model.persons)
        return np.array(
            [sum(mean(share) * at_places[columns[place]] for place, share in visit) for visit in visits]
        )


def unseen_risk(site: Site, main: Pass) -> Unseen:
    of_aleatory = np.zeros(len(site.model.receptors))
    if site.at_receptors:
        of_aleatory = unseen_at(site, main.samples.plain, site.at_receptors)
    return Unseen(site.model, of_aleatory, main.unseen_risk)


def unseen_at(site: SiteEffects, draws: Draws, points: Points) -> Array:
    """A generous individual risk a year at each point, from aleatory values beyond the samples.

    The tails are cut into ever thinner layers. Each layer counts with its probability, and with how much more
    lethal its corners are than the worst sample.
    """
    if not draws.aleatory:
        return np.zeros(len(points.x))
    site.engine.progress.begin(Message("Accidents rarer than one sample"))
    draws = draws.rows(slice(PROBES))
    return np.asarray(
        sum(site.for_each_place(partial(_of_place, site, points, draws, *_aleatory_probes(draws))))
    )


def _of_place(
    site: SiteEffects, points: Points, draws: Draws, probes: Draws, layers: Array, effects: list[Effect]
) -> Array:
    placement, unseen = Placement(effects, STEPS[-1]), np.zeros(len(points.x))
    positions = labels_in([*effects[0].example.position, *points.x, *points.y])

    def read(footprint: Footprint) -> dict[int, Array]:
        return {0: placement.at(footprint, points, UNWEIGHTED)}

    for effect in (effect for effect in effects if (effect.labels | positions) & draws.aleatory.keys()):
        corners, position = _distinct_corners(probes, effect.labels | positions)
        sampled = {label: draws.aleatory[label][0] for label in corners.aleatory}
        if positions.isdisjoint(sampled):  # or else the worst place may be any
            worst = extreme_rows(site.model, sampled, _EXTREME_SAMPLES * len(sampled))
            sampled = {label: values[worst] for label, values in sampled.items()}
        both = {label: np.r_[each[0], sampled[label]][None] for label, each in corners.aleatory.items()}
        flat = replace(corners, aleatory=both).flattened()
        rows, row_position = flat.distinct(effect.labels | positions)
        lethality = evaluated([effect], rows, read, positions)[0][0][:, 0]
        if lethality.shape[1] > 1:
            lethality = in_rows(lethality, row_position).reshape(len(lethality), corners.size, -1)
            in_layers = np.stack([lethality[..., np.unique(each)].max(axis=2) for each in position], axis=2)
            excess = np.maximum(
                in_layers - lethality[..., corners.inner_size :].max(axis=2, keepdims=True), 0
            )
            rate = sum(draws.product(scenario.factors) for scenario in effect.scenarios)
            unseen += (rate * np.einsum("irl,l->ir", excess, layers)).mean(axis=1)
    return unseen


def _aleatory_probes(draws: Draws) -> tuple[Draws, Array]:
    """A few rows, with the corners of each layer as their aleatory samples; and the layers' probabilities."""
    layers = THINNING ** -np.arange(LAYERS) / draws.inner_size
    corners = corner_points(layers / THINNING, len(draws.aleatory))
    extremes = transform(draws.model, dict(zip(draws.aleatory, corners.T, strict=True)), aleatory=True)
    aleatory = {label: values[None] for label, values in extremes.items()}
    return replace(draws.rows(slice(PROBES)), aleatory=aleatory), layers


def _distinct_corners(probes: Draws, labels: frozenset[str]) -> tuple[Draws, Array]:
    """The probes with each corner of these inputs once; and its position, by (layer, corner)."""
    inputs = probes.only(labels)
    corners, position = np.unique(np.concatenate([*inputs.aleatory.values()]), axis=1, return_inverse=True)
    return replace(
        inputs, aleatory=dict(zip(inputs.aleatory, corners[:, None], strict=True))
    ), position.reshape(LAYERS, -1)


def unseen_accidents(site: Site, draws: Draws, count: Count, deaths: float) -> float:
    """A generous frequency of accidents with so many deaths that are rarer than one aleatory sample."""
    if not draws.aleatory:
        return 0.0
    probes, layers = _aleatory_probes(draws)
    of_people = labels_in(value for receptor in count.among(site.model) for value in (receptor.x, receptor.y))

    def unseen(effect: Effect) -> float:
        rate = sum(probes.product(scenario.factors) for scenario in effect.scenarios)
        labels = effect.labels | site.crowd_labels
        if (labels_in(effect.example.position) | of_people) & draws.aleatory.keys():
            return float(np.mean(rate)) / draws.inner_size  # the worst place may be anywhere, not at the ends
        if labels.isdisjoint(draws.aleatory):
            return 0.0
        corners, position = _distinct_corners(probes, labels)
        flat = corners.flattened()
        is_reached = np.zeros(flat.size, bool)
        with suppress(StudyError):
            for counting in {replace(count, by_order_533=False), count}:
                for killed, _ in events_of(site, effect, flat, counting):
                    is_reached |= (killed >= deaths).any(axis=(0, 1))
        in_layers = is_reached.reshape(corners.size, -1)[:, position].any(axis=2)
        return float(np.mean(rate * (in_layers * layers).sum(axis=1)))

    site.engine.progress.begin(Message("Accidents rarer than one sample"))
    return sum(site.for_each(unseen).values())
