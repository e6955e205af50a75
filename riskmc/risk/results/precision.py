"""The headline figures, and the number of samples that they need."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from riskmc.messages import Message, Text
from riskmc.risk.harm import people
from riskmc.risk.harm.rare_accidents import Unseen, unseen_risk
from riskmc.risk.results.verdicts import Verdict, judge
from riskmc.risk.sampling.draws import Experiment, in_runs
from riskmc.risk.site.layout import Site
from riskmc.risk.site.reaches import NEGLIGIBLE_RISK
from riskmc.uncertainty.estimates import Sampled
from riskmc.uncertainty.laws import Array

# With two loops, samples × aleatory_samples may grow to this many times max_samples.
INNER_ALLOWANCE = 64


@dataclass(frozen=True)
class Headline:
    """`risk_and_pll` is None without receptors. The errors are those of the least precise figure."""

    experiment: Experiment
    risk_and_pll: Sampled | None
    person_risk: Sampled | None
    unseen: Unseen
    verdicts: list[Verdict]
    worst_figure: Text
    outer_error: float
    inner_error: float

    @property
    def relative_error(self) -> float:
        return float(np.hypot(self.outer_error, self.inner_error))


def sample_to_precision(site: Site, distances: Array, announce: Callable[[Message], None]) -> Headline:
    """Double the samples of whichever loop errs more, until the precision or the cap is reached."""
    settings = site.model.sampling
    size, inner_size = settings.samples, settings.aleatory_samples
    while True:
        announce(Message("Drawing {:,} samples", size))
        experiment = site.sampled(size, inner_size, settings.seed)
        headline = _headline(site, experiment, distances)
        if settings.precision is None or headline.relative_error <= settings.precision:
            return headline
        if headline.inner_error > headline.outer_error:
            inner_size *= 2
        else:
            size *= 2
        evaluations = size * inner_size if headline.experiment.reruns else size
        if (
            size > max(settings.max_samples, settings.samples)
            or evaluations > INNER_ALLOWANCE * settings.max_samples
        ):
            return headline


def _headline(site: Site, experiment: Experiment, distances: Array) -> Headline:
    receptors = site.model.receptors
    totals, of_persons, verdicts, unseen = None, None, [], unseen_risk(site, experiment)
    if receptors:
        width = people.held_per_sample(site)
        totals = experiment.with_mean(partial(people.risk_and_pll, site), width)
        names = [Message("the risk at {}", receptor.name) for receptor in receptors] + [Message("PLL")]
        beyond = (np.r_[unseen.presence * each, 0.0] for each in (unseen.epistemic, unseen.aleatory))
        errors = _relative_errors(names, totals, *beyond)
        if persons := site.model.persons:
            of_persons = experiment.with_mean(partial(people.person_risk, site), width)
            beyond = (unseen.of_persons(each) for each in (unseen.epistemic, unseen.aleatory))
            errors += _relative_errors([each.name for each in persons], of_persons, *beyond)
        verdicts = judge(site, experiment, totals.map(lambda values: values[:, :-1]), of_persons, unseen)
        for verdict in (each for each in verdicts if each.kind == "societal"):
            errors += _relative_errors([verdict.subject], verdict.figure, 0.0, verdict.unseen)
    else:
        errors = []
        for run in in_runs(distances, experiment.draws.size):
            risk = experiment.with_mean(partial(site.risk_eastward, distances=run), len(run))
            errors += _relative_errors([Message("the risk at {:g} m", distance) for distance in run], risk)
    name, outer, inner = max(errors, key=lambda each: np.hypot(*each[1:]), default=("", 0.0, 0.0))
    return Headline(experiment, totals, of_persons, unseen, verdicts, name, outer, inner)


def _relative_errors(
    names: Sequence[Text],
    figures: Sampled,
    least_outer: Array | float = 0.0,
    least_inner: Array | float = 0.0,
) -> list[tuple[Text, float, float]]:
    """A far tail would never settle, and decides nothing: its error is held against a floor instead."""
    scale = np.maximum(figures.mean, NEGLIGIBLE_RISK)
    outer, inner = figures.mean_errors()
    outer, inner = np.maximum(outer, least_outer) / scale, np.maximum(inner, least_inner) / scale
    return list(zip(names, np.ravel(outer), np.ravel(inner), strict=True))
