"""Risk against limits: the mean, and the probability that the limit is met."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from riskmc.messages import Message, Text
from riskmc.risk.harm import people, societal
from riskmc.risk.harm.rare_accidents import Unseen, unseen_accidents
from riskmc.risk.harm.societal import Count
from riskmc.risk.sampling.draws import Draws, Experiment
from riskmc.risk.site import polygons
from riskmc.risk.site.layout import Site
from riskmc.study.criteria import Criteria
from riskmc.study.schema.document import SocietalLimit
from riskmc.uncertainty.estimates import Sampled
from riskmc.uncertainty.laws import Array

HALF_A_DEATH = 0.5


@dataclass(frozen=True)
class Verdict:
    """It rests on the receptors `places`. `exposure` is the most that one accident a year can add."""

    criteria: Criteria
    subject: Text
    kind: str  # worker, public, societal, or aim for a level that does not bind
    limit: float
    figure: Sampled
    met: Sampled
    places: frozenset[str]
    of_public: bool
    exposure: float
    unseen: float = 0.0
    of_person: bool = False

    @cached_property
    def mean(self) -> float:
        return float(self.figure.mean)

    @cached_property
    def error(self) -> float:
        return float(np.hypot(*self.figure.mean_errors()))


def meets(risk: Array | float, limit: float | Array) -> Array:
    """A risk that equals the limit meets it, whatever the rounding of its factors."""
    return np.asarray(risk <= limit * (1 + 1e-12))


def judge(
    site: Site, experiment: Experiment, receptor_risk: Sampled, person_risk: Sampled | None, unseen: Unseen
) -> list[Verdict]:
    verdicts: list[Verdict] = []
    for criteria in site.model.criteria:
        risk = receptor_risk
        if not criteria.counts_presence:
            risk = experiment.with_mean(partial(people.location_risk, site), people.held_per_sample(site))
        verdicts += _of_receptors(site, experiment, criteria, risk, unseen)
        if person_risk and criteria.counts_presence:
            verdicts += _of_persons(site, criteria, person_risk, unseen)
        if criteria.societal:
            verdicts.append(_societal(site, experiment, criteria, criteria.societal))
    return verdicts


def _limits(criteria: Criteria, role: str) -> list[tuple[str, float]]:
    return [
        (kind, limit) for kind, limit in ((role, getattr(criteria, role)), ("aim", criteria.aim)) if limit
    ]


def _of_receptors(
    site: Site, experiment: Experiment, criteria: Criteria, risk: Sampled, unseen: Unseen
) -> Iterator[Verdict]:
    shares, beyond = (
        unseen.presence if criteria.counts_presence else np.ones(len(site.model.receptors)),
        unseen.at_places,
    )
    for column, receptor in enumerate(site.model.receptors):
        if receptor.is_place and criteria.counts_presence:
            continue
        figure = risk.map(partial(np.take, indices=column, axis=1))
        worst = figure.unweighted
        if receptor.polygon is not None:
            worst = experiment.sample(partial(_highest_in_polygon, site, column, criteria.counts_presence))
        about = (
            frozenset([receptor.name]),
            receptor.role == "public",
            shares[column],
            shares[column] * beyond[column],
        )
        for kind, limit in _limits(criteria, receptor.role):
            yield Verdict(
                criteria, receptor.name, kind, limit, figure, worst.map(partial(meets, limit=limit)), *about
            )


def _of_persons(site: Site, criteria: Criteria, risk: Sampled, unseen: Unseen) -> Iterator[Verdict]:
    shares, beyond = (
        unseen.of_persons(np.ones(len(site.model.receptors))),
        unseen.of_persons(unseen.at_places),
    )
    for column, person in enumerate(site.model.persons):
        figure = risk.map(partial(np.take, indices=column, axis=1))
        about = frozenset(person.presence), person.role == "public", shares[column], beyond[column], True
        for kind, limit in _limits(criteria, person.role):
            met = figure.unweighted.map(partial(meets, limit=limit))
            yield Verdict(criteria, person.name, kind, limit, figure, met, *about)


def _highest_in_polygon(site: Site, column: int, counts_presence: bool, draws: Draws) -> Array:
    """The whole polygon must meet a limit, and which end of it is worst may differ from sample to sample."""
    receptor = site.model.receptors[column]
    x, y = np.r_[polygons.nearest_points(receptor.polygon, site.centres), [site.receptor_points[column]]].T
    presence = draws.number(receptor.presence if counts_presence else 1.0)[:, 0, 0]
    return np.asarray(presence * site.risk(draws, x, y).max(axis=1))


def worst_point(
    site: Site, experiment: Experiment, line: SocietalLimit, counted: Count
) -> tuple[float, float, Sampled]:
    """Where the mean curve stands worst against the line: N, the limit there, and F(N)."""
    deaths = societal.worst_deaths(site, experiment.for_means.draws, line, counted)
    figure = societal.exceedances(site, experiment, np.array([deaths]), counted).map(lambda each: each[:, 0])
    return deaths, float(societal.limit_at(line, deaths)), figure


def _societal(site: Site, experiment: Experiment, criteria: Criteria, line: SocietalLimit) -> Verdict:
    counted = Count.of(criteria)
    deaths, limit, figure = worst_point(site, experiment, line, counted)
    met = figure.unweighted.map(partial(meets, limit=limit))
    if line.slope is not None:
        width = people.held_per_sample(site, by_case=True) * len(site.effects)
        ratio = experiment.sample(lambda draws: societal.worst_ratio(site, draws, line, counted), width)
        met = ratio.map(partial(meets, limit=1.0))
    among = counted.among(site)
    most = max(
        societal.most_deaths(site, each, counted) for each in (experiment.draws, experiment.for_means.draws)
    )
    possible = most + HALF_A_DEATH >= line.deaths
    unseen = (
        unseen_accidents(site, experiment.draws, counted, line.deaths - HALF_A_DEATH) if possible else 0.0
    )
    about = (
        frozenset(each.name for each in among),
        any(each.role == "public" for each in among),
        float(possible),
    )
    return Verdict(criteria, societal_subject(line, deaths), "societal", limit, figure, met, *about, unseen)


def societal_subject(line: SocietalLimit, deaths: float) -> Message:
    point = Message("F({:.4g}) of the public", deaths) if line.public_only else Message("F({:.4g})", deaths)
    return Message("F-N line, worst at {}", point) if line.slope else point
