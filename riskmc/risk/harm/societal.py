"""F-N curves: how often an accident kills N people or more."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from riskmc.risk.harm import people
from riskmc.risk.sampling.draws import Draws, Experiment
from riskmc.risk.sampling.effects import Effect
from riskmc.risk.site import grids
from riskmc.risk.site.layout import Site
from riskmc.study.criteria import Criteria
from riskmc.study.model import Receptor, labels_in
from riskmc.study.schema.document import SocietalLimit
from riskmc.uncertainty.estimates import Sampled
from riskmc.uncertainty.laws import Array

# Ten people who all die must count as ten, although their shares may add up to a hair less.
_ROUNDING = 1 + 1e-12
_MOST_EXACT_STEPS = 100
_MOST_KEPT_SAMPLES = 2**14
_BINS_PER_E_FOLD = 2000


@dataclass(frozen=True)
class Count:
    """How the deaths in one accident are counted. `spare` more are added, to see what rounding could do."""

    public_only: bool = False
    by_order_533: bool = False
    spare: float = 0.0

    @classmethod
    def of(cls, criteria: Criteria) -> "Count":
        return cls(bool(criteria.societal and criteria.societal.public_only), criteria.by_order_533)

    def simplest(self, site: Site) -> "Count":
        """The same as counting everyone, where the study makes no difference between the two."""
        model = site.model
        as_the_order = (
            not model.sheltered
            and len(model.periods) == 1
            and not labels_in(v for each in model.receptors for v in each.people)
        )
        everyone = len(self.among(site)) == len(model.receptors)
        return Count(spare=self.spare) if everyone and (as_the_order or not self.by_order_533) else self

    def among(self, site: Site) -> list[Receptor]:
        return [each for each in site.model.receptors if each.role == "public" or not self.public_only]


EVERYONE = Count()


def exceedance_frequency(site: Site, draws: Draws, deaths: Array, counted: Count = EVERYONE) -> Array:
    """F(n) for each n of the ascending `deaths`, by (sample, n)."""
    width = len(deaths) + 1

    def of_effect(effect: Effect) -> Array:
        found = np.zeros((1, width))
        for count, probability, rate in _events(site, draws, counted, [effect]):
            rows, cases = np.nonzero(count * _ROUNDING >= deaths[0])
            if len(rows):
                cells = rows * width + np.searchsorted(deaths, count[rows, cases] * _ROUNDING, side="right")
                found = found + rate * np.bincount(
                    cells, probability[rows, cases], len(count) * width
                ).reshape(-1, width)
        return found

    histogram = np.zeros((draws.size, width)) + site.summed(of_effect, site.near_people)
    return histogram[:, :0:-1].cumsum(axis=1)[:, ::-1]


def exceedances(site: Site, experiment: Experiment, deaths: Array, counted: Count = EVERYONE) -> Sampled:
    """The same for every sample. Among many effects it takes long, so one pass serves verdicts and curves."""
    counted, width = counted.simplest(site), people.held_per_sample(site, by_case=True)
    if not site.has_many_effects or experiment.draws.size > _MOST_KEPT_SAMPLES or counted.spare:
        return experiment.with_mean(
            partial(exceedance_frequency, site, deaths=deaths, counted=counted), max(width, len(deaths))
        )
    known, found = site.exceedances.get(
        key := (counted, experiment.draws.size, experiment.draws.inner_size, bool(experiment.reruns)),
        (np.zeros(0), None),
    )
    if found is None or not np.isin(deaths, known).all():
        known = np.union1d(deaths, curve_deaths(site, experiment.draws))
        found = experiment.with_mean(
            partial(exceedance_frequency, site, deaths=known, counted=counted), max(width, len(known))
        )
        site.exceedances[key] = known, found
    assert isinstance(found, Sampled)
    return found.map(partial(np.take, indices=np.searchsorted(known, deaths), axis=1))


def curve_deaths(site: Site, draws: Draws) -> Array:
    """Whole numbers, with finer steps among the first."""
    whole = grids.whole_deaths(most_deaths(site, draws))
    fine = np.geomspace(1, whole[-1], math.ceil(math.log(whole[-1]) / 0.04) + 1)
    return np.union1d(whole, fine[fine < 25])


def most_deaths(site: Site, draws: Draws, counted: Count = EVERYONE) -> float:
    """An upper bound: everyone, at their most numerous."""
    peaks = (
        each.people_scale * max(draws.number(value).max() for value in each.people)
        for each in counted.among(site)
    )
    return float(sum(peaks))


def exact_steps(site: Site, counted: Count) -> Array:
    """The death counts of a staircase with few steps, so that it can be drawn exactly; else nothing."""
    counts = np.zeros(0)
    for chunk in site.pilot.chunks(people.held_per_sample(site, by_case=True)):
        for count, _, _ in _events(site, chunk, counted):
            counts = np.union1d(counts, count[count >= 1])
            if len(counts) > _MOST_EXACT_STEPS:
                return counts[:0]
    return counts


def limit_at(line: SocietalLimit, deaths: Array | float) -> Array:
    return np.asarray(line.frequency * (line.deaths / np.asarray(deaths)) ** (line.slope or 0))


def worst_ratio(site: Site, draws: Draws, line: SocietalLimit, counted: Count) -> Array:
    """By sample, the largest F(n) / limit(n) on the line. It peaks at the death count of an event."""
    counts, frequencies = (
        np.concatenate(each, axis=1) for each in zip(*_judged(site, draws, line, counted), strict=True)
    )
    order = np.argsort(-counts, axis=1)
    cumulative = np.take_along_axis(frequencies, order, axis=1).cumsum(axis=1)
    return np.asarray((cumulative / limit_at(line, np.take_along_axis(counts, order, axis=1))).max(axis=1))


def worst_deaths(site: Site, draws: Draws, line: SocietalLimit, counted: Count) -> float:
    """The n at which the mean curve is highest against the line, to within 0.05 %."""
    if line.slope is None:
        return line.deaths

    def bin_of(count: Array | float) -> Array:
        return np.asarray(np.log(count / line.deaths) * _BINS_PER_E_FOLD).astype(int)

    size = int(bin_of(max(most_deaths(site, draws) + counted.spare, line.deaths))) + 2

    def binned(chunk: Draws) -> tuple[Array, Array]:
        total, least = np.zeros(size), np.full(size, np.inf)
        for count, frequency in _judged(site, chunk, line, counted):
            bins = bin_of(count.ravel())
            total += np.bincount(bins, frequency.ravel(), size)
            np.minimum.at(least, bins, count.ravel())
        return total, least

    total, least = np.zeros(size), np.full(size, np.inf)
    for more, fewest in draws.over_chunks(binned, people.held_per_sample(site, by_case=True)):
        total, least = total + more, np.minimum(least, fewest)
    filled = total > 0
    if not filled.any():
        return line.deaths
    ratio = total[::-1].cumsum()[::-1][filled] / limit_at(line, least[filled])
    return float(least[filled][np.argmax(ratio)])


def _judged(site: Site, draws: Draws, line: SocietalLimit, counted: Count) -> Iterator[tuple[Array, Array]]:
    """Events as the line sees them: smaller ones do not count, and larger ones count at its end."""
    end = line.deaths if line.slope is None else line.max_deaths or np.inf
    yield np.full((draws.size, 1), line.deaths), np.zeros((draws.size, 1))
    for count, probability, rate in _events(site, draws, counted):
        counts = (reached := count * _ROUNDING >= line.deaths).any(axis=0)
        frequency = rate * np.where(reached, probability, 0.0)[:, counts]
        yield draws.filled(np.clip(count[:, counts], line.deaths, end)), draws.filled(frequency)


def _events(
    site: Site, draws: Draws, counted: Count, effects: Sequence[Effect] | None = None
) -> Iterator[tuple[Array, Array, Array]]:
    """Deaths and their shares of the rate, by (sample or 1, accident); and the rate, by (sample or 1, 1)."""
    for effect in site.near_people if effects is None else effects:
        for count, probability in people.accidents(
            site, effect, draws, counted.among(site), counted.by_order_533
        ):
            deadly = count.any(axis=0) | bool(counted.spare)
            if not deadly.all():
                count, probability = count[:, deadly], probability[:, deadly]
            yield count + counted.spare if counted.spare else count, probability, effect.rate(draws)
