"""A pass over all the places of a site, and the results that are read from its sums."""

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import TypeVar

import numpy as np

from riskmc.messages import StudyError
from riskmc.physics.numerics import lazy
from riskmc.risk.engine.block import Sums, sums_of_place
from riskmc.risk.engine.crowds import Count
from riskmc.risk.engine.field import Field, Untabled
from riskmc.risk.engine.place_tables import is_tabled
from riskmc.risk.engine.placement import side_by_side
from riskmc.risk.engine.request import AT_POINTS, AT_RECEPTORS, PLL, RATE, Request
from riskmc.risk.sampling.samples import Samples
from riskmc.risk.site.effects import SiteEffects
from riskmc.uncertainty.estimates import Sampled
from riskmc.uncertainty.laws import Array

Result = TypeVar("Result")


class Pass:
    """Every accident of a site evaluated once in each sample, for all that the `request` asks."""

    def __init__(self, site: SiteEffects, samples: Samples, request: Request) -> None:
        self.site = site
        self.samples = samples
        self.request = request
        self._sums = Sums()
        for of_place in site.for_each_place(partial(sums_of_place, site, samples, request)):
            self._sums.take(of_place)
        self.scenarios = [self._sums.scenarios[scenario.label] for scenario in site.model.scenarios]

    @property
    def unseen_risk(self) -> Array:
        """At each receptor: what the far corners of the epistemic inputs may add to its individual risk."""
        return np.zeros(len(self.site.model.receptors)) + self._sums.unseen

    def _total(self, key: Hashable) -> Array:
        return self._sums.totals[key]

    @property
    def location_risk(self) -> Array:
        """Individual risk at the receptors whatever their presence, by (receptor, design, row)."""
        return self._total(AT_RECEPTORS)

    def risk_at(self, points: Array) -> Array:
        """Individual risk by (point, design, row). What was not requested takes a pass of its own."""
        known = {point: index for index, point in enumerate(map(tuple, self.request.points.T))}
        if not known.keys() >= {*map(tuple, points.T)}:
            return Pass(self.site, self.samples, Request(points=points)).risk_at(points)
        return self._total(AT_POINTS)[[known[point] for point in map(tuple, points.T)]]

    @lazy
    def receptor_risk(self) -> Sampled:
        presence = side_by_side(
            self.samples.draws, [receptor.presence for receptor in self.site.model.receptors]
        )
        return self.samples.sampled(presence * self.location_risk)

    @lazy
    def person_risk(self) -> Sampled:
        """The sum over a person's places of presence times individual risk."""
        model, draws, risk = self.site.model, self.samples.draws, self.location_risk
        sums = (
            sum(
                draws.number(share)[0] * risk[model.receptor_columns[place]]
                for place, share in person.presence.items()
            )
            for person in model.persons
        )
        return self.samples.sampled(np.array(list(sums)))

    @lazy
    def pll(self) -> Sampled:
        return self.samples.sampled(self._total(PLL)[0])

    def exceedances(self, deaths: Array, count: Count) -> Sampled:
        """F(n) for each n of the ascending `deaths`. What was not requested takes a pass of its own."""
        count = count.simplest(self.site.model)
        if count not in self.request.counts or not np.isin(deaths, self.request.deaths).all():
            return Pass(self.site, self.samples, Request(counts=[count], deaths=deaths)).exceedances(
                deaths, count
            )
        total = self._total(count)[::-1].cumsum(axis=0)[::-1]
        wanted = np.searchsorted(self.request.deaths, deaths)
        frequencies = np.zeros((len(deaths), *total.shape[1:]))
        frequencies[wanted < len(total)] = total[wanted[wanted < len(total)]]
        return self.samples.sampled(frequencies)

    @lazy
    def field(self) -> Field:
        parts, samples = self._sums.parts, self.samples
        for effect in (effect for effect in self.site.effects if not is_tabled(effect, self.site.model)):
            if effect.labels.isdisjoint(samples.draws.aleatory):
                parts.steady.append(Untabled(effect, samples, 0))
                continue
            for design, terms in enumerate(parts.by_design):
                terms.append(Untabled(effect, samples, design))
        rates = self._total(RATE)[0, 0]
        return parts.field(np.r_[rates[samples.for_means].mean(), rates[: samples.band_rows]])


def with_usable(candidates: Iterator[Samples], compute: Callable[[Samples], Result]) -> Result:
    """Compute on the first of the samples that the methods can take: some refuse the far ends of a tail."""
    samples = next(candidates)
    while True:
        try:
            return compute(samples)
        except StudyError:
            if (fallback := next(candidates, None)) is None:
                raise
            samples = fallback
