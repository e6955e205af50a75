"""The figures that verdicts rest on, and the number of samples that they need."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from riskmc.messages import Message, Text
from riskmc.risk.engine.passes import Pass, with_usable
from riskmc.risk.engine.request import Request
from riskmc.risk.harm.rare_accidents import Unseen, unseen_risk
from riskmc.risk.results.verdicts import Verdict, judge, with_verdicts
from riskmc.risk.sampling.samples import Samples, sample
from riskmc.risk.search.layout import Site
from riskmc.risk.site.effects import NEGLIGIBLE_RISK
from riskmc.uncertainty.estimates import Sampled
from riskmc.uncertainty.laws import Array

# With two loops, samples × aleatory_samples may grow to this many times max_samples.
INNER_ALLOWANCE = 64
# Curves, maps and distances use no more samples: by then their sampling error is below their resolution.
MOST_FIGURE_SAMPLES = 2**16

Errors = list[tuple[Text, float, float]]


@dataclass(frozen=True)
class Headline:
    """A pass with its verdicts. The errors are relative, and belong to the least precise figure."""

    evaluated: Pass
    unseen: Unseen
    verdicts: list[Verdict]
    worst_figure: Text
    outer_error: float
    inner_error: float

    @property
    def relative_error(self) -> float:
        return float(np.hypot(self.outer_error, self.inner_error))


def headline_of(site: Site, samples: Samples, request: Request, distances: Array, stage: Message) -> Headline:
    """One pass for the `request` and the verdicts. With no receptors, the risk at `distances` is judged."""
    request = with_verdicts(site, request)
    site.engine.progress.begin(stage)
    evaluated = Pass(site, samples, request)
    unseen, model = unseen_risk(site, evaluated), site.model
    verdicts = judge(site, evaluated, unseen)
    if model.receptors:
        names = [Message("the risk at {}", receptor.name) for receptor in model.receptors]
        beyond = unseen.epistemic, unseen.aleatory
        errors = _relative_errors(
            names, evaluated.receptor_risk, *(unseen.presence * each for each in beyond)
        )
        errors += _relative_errors([Message("PLL")], evaluated.pll)
        if model.persons:
            persons = [person.name for person in model.persons]
            errors += _relative_errors(persons, evaluated.person_risk, *map(unseen.of_persons, beyond))
        for verdict in (verdict for verdict in verdicts if verdict.kind == "societal"):
            errors += _relative_errors([verdict.subject], verdict.figure, 0.0, verdict.unseen)
    else:
        errors = []
        for run in samples.in_runs(distances):
            names = [Message("the risk at {:g} m", distance) for distance in run]
            errors += _relative_errors(names, samples.sampled(evaluated.risk_at(eastward(site.origin, run))))
    name, outer, inner = max(errors, key=lambda each: np.hypot(*each[1:]), default=("", 0.0, 0.0))
    return Headline(evaluated, unseen, verdicts, name, outer, inner)


def eastward(origin: tuple[float, float], distances: Array) -> Array:
    """Points by (x or y, point)."""
    return np.array([origin[0] + distances, np.full(len(distances), origin[1])])


def sample_to_precision(
    site: Site, request_for: Callable[[Samples], Request], distances: Array, stage: Message
) -> Headline:
    """Double the samples of whichever loop errs more, until the precision or the cap is reached."""
    settings = site.model.sampling
    size, inner_size = settings.samples, settings.aleatory_samples
    while True:
        own_stage = Message("{}, with {:,} samples", stage, size)
        headline = with_usable(
            sample(site.model, size, inner_size, settings.seed),
            lambda samples, said=own_stage: headline_of(site, samples, request_for(samples), distances, said),  # type: ignore[misc]
        )
        if settings.precision is None or headline.relative_error <= settings.precision:
            return headline
        if headline.inner_error > headline.outer_error:
            inner_size *= 2
        else:
            size *= 2
        evaluations = size * inner_size if site.model.labels(aleatory=True) else size
        if (
            size > max(settings.max_samples, settings.samples)
            or evaluations > INNER_ALLOWANCE * settings.max_samples
        ):
            return headline


def for_figures(evaluated: Pass, request: Request) -> Pass:
    """The pass that has the field. A very large run takes a second one, on its first samples."""
    if evaluated.request.has_field:
        return evaluated
    site, samples = evaluated.site, evaluated.samples
    size = min(samples.size, MOST_FIGURE_SAMPLES)
    site.engine.progress.begin(Message("{}, with {:,} samples", Message("Maps and curves"), size))
    candidates = sample(site.model, size, samples.draws.inner_size, site.model.sampling.seed)
    return with_usable(candidates, lambda usable: Pass(site, usable, request))


def is_held_whole(samples: Samples) -> bool:
    """Whether one pass can give every result. With `precision`, a pass may be one of many, and gives few."""
    return samples.band_rows <= MOST_FIGURE_SAMPLES and not samples.draws.model.sampling.precision


def _relative_errors(
    names: Sequence[Text],
    figures: Sampled,
    least_outer: Array | float = 0.0,
    least_inner: Array | float = 0.0,
) -> Errors:
    """A far tail would never settle, and decides nothing: its error is held against a floor instead."""
    scale = np.maximum(figures.mean, NEGLIGIBLE_RISK)
    outer, inner = figures.mean_errors()
    outer = np.maximum(outer, least_outer) / scale
    inner = np.maximum(inner, least_inner) / scale
    return list(zip(names, np.ravel(outer), np.ravel(inner), strict=True))
