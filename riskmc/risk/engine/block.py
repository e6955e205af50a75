"""One block of work: evaluate the accidents of a place, add them up, and drop them."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from riskmc.physics.numerics import lazy
from riskmc.risk.engine.crowds import Count, Events, Population
from riskmc.risk.engine.field import FieldParts
from riskmc.risk.engine.place_tables import PlaceTables, is_tabled
from riskmc.risk.engine.placement import Placement, Points, side_by_side
from riskmc.risk.footprints.effect import Effect
from riskmc.risk.footprints.footprint import Footprint
from riskmc.risk.footprints.profile import WHOLE, Scope
from riskmc.risk.footprints.radial import summed
from riskmc.risk.geometry import ladder
from riskmc.risk.sampling.corners import Corners
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.samples import Samples
from riskmc.risk.site.effects import SiteEffects
from riskmc.risk.site.evaluation import evaluated, in_rows
from riskmc.study.model import labels_in
from riskmc.uncertainty.estimates import Estimate, estimate, sample_quantiles
from riskmc.uncertainty.laws import Array

# An accident's table ends where its risk is below the first in every row, and its lethality below the second.
NEGLIGIBLE_RISK, MOST_NEGLIGIBLE = 1e-14, 1e-8
# Ten people who all die must count as ten, although their shares may add up to a hair less.
DEATHS_ROUNDING = 1 + 1e-12
_ITEMS_AT_ONCE = 16
_NOTHING = np.zeros(0)

# The sums over accidents, beside a histogram of deaths for each `Count`.
AT_RECEPTORS, AT_POINTS, PLL, RATE = "receptors", "points", "pll", "rate"


@dataclass(frozen=True)
class Request:
    """What one pass is to give."""

    receptors: Points | None = None  # individual risk at every receptor, and PLL
    points: Array = field(default_factory=lambda: np.zeros((2, 0)))  # individual risk there; x, then y
    counts: Sequence[Count] = ()  # an F-N curve for each, at the ascending `deaths`
    deaths: Array = field(default_factory=lambda: _NOTHING)
    shares: bool = False  # each scenario's mean frequency, and its part of the receptors' risk and of PLL
    distances: Array = field(default_factory=lambda: _NOTHING)  # each scenario's lethality, evaluated there
    curve: Array = field(default_factory=lambda: _NOTHING)  # the same for figures, read from its profile
    zones: bool = False
    has_field: bool = False

    @property
    def looks_everywhere(self) -> bool:
        """Whether more is asked than what happens to the receptors."""
        return bool(self.has_field or self.points.size or self.curve.size)

    @lazy
    def at_points(self) -> Points | None:
        return Points(*self.points) if self.points.size else None


@dataclass
class OfScenario:
    """The results that are not summed. `mean_risk` is by receptor, with PLL last."""

    frequency: float = 0.0
    mean_risk: Array = field(default_factory=lambda: _NOTHING)
    lethality: Estimate | None = None
    curve: Array = field(default_factory=lambda: _NOTHING)  # by (the mean and then each quantile, distance)
    zone_radii: Estimate | None = None


@dataclass
class Sums:
    """`totals` are weighted by rates, by (item, design, row). `scenarios` are by label.

    `unseen` is the risk at each receptor that the corners of the epistemic inputs may add.
    """

    totals: dict[Hashable, Array] = field(default_factory=dict)
    scenarios: dict[str, OfScenario] = field(default_factory=dict)
    parts: FieldParts = field(default_factory=FieldParts)
    unseen: Array | float = 0.0

    def add(self, key: Hashable, values: Array) -> None:
        self.totals[key] = summed(self.totals[key], values) if key in self.totals else values

    def add_weighted(self, key: Hashable, values: Array, position: Array, rate: Array) -> None:
        """From distinct rows. Most accidents reach few items, and only those are worked on."""
        total = self.totals.get(key, np.zeros((0, 1, len(rate))))
        if len(values) > len(total) or values.shape[1] > total.shape[1]:
            total = summed(np.zeros((*values.shape[:2], len(rate))), total)
        self.totals[key], reached = total, np.flatnonzero(values.any(axis=(1, 2)))
        for start in range(0, len(reached), _ITEMS_AT_ONCE):
            items = reached[start : start + _ITEMS_AT_ONCE]
            total[items] += in_rows(values[items], position) * rate

    def take(self, other: "Sums") -> None:
        for key, values in other.totals.items():
            self.add(key, values)
        self.unseen = self.unseen + other.unseen
        self.scenarios |= other.scenarios
        self.parts.take(other.parts)


def step_of(site: SiteEffects, samples: Samples) -> float:
    return ladder.step_for(len(site.effects), len(site.places), samples.band_rows)


def sums_of_place(site: SiteEffects, samples: Samples, request: Request, effects: list[Effect]) -> Sums:
    placement = Placement(effects, step_of(site, samples))
    read = partial(_read, request, placement, Population(site, placement))
    sums, tables = Sums(), PlaceTables(placement, samples)
    spread = partial(site.engine.map, share=1 / len(effects))
    with_people = bool(request.receptors or request.counts)
    span = (WHOLE.nearest, WHOLE.farthest) if request.looks_everywhere else site.span_of_people(effects[0])
    for effect in effects:
        rates = [samples.rate(each) for each in effect.scenarios]
        rate, weight = np.asarray(sum(rates)), samples.weight(effect.example)
        needed = (weight + sum(map(samples.weight, effect.scenarios[1:]))) > 0
        labels = effect.labels | site.crowd_labels if with_people else effect.labels
        rows, position = samples.draws.distinct(labels, needed)
        positions = labels_in(effect.example.position) | (labels & site.receptor_position_labels)
        negligible = float(np.clip(NEGLIGIBLE_RISK / (rate.max() or 1.0), WHOLE.negligible, MOST_NEGLIGIBLE))
        found = evaluated(effect, rows, read, positions, Scope(negligible, *span), spread)
        sums.add(RATE, rate[None, None].copy())
        for key, values in found.items():
            if isinstance(key, tuple):
                tables.add(effect.has_arcs, key[1], values, position, rate)
            elif key in (AT_RECEPTORS, AT_POINTS, PLL) or isinstance(key, Count):
                sums.add_weighted(key, values, position, rate)
        if request.receptors and samples.corners:
            unseen = _unseen(samples, samples.corners, effect, found[AT_RECEPTORS][:, 0], position)
            sums.unseen = sums.unseen + rate[samples.for_means].mean() * unseen
        own = _lethality_and_zones(samples, found, position, weight)
        for scenario, own_rate in zip(effect.scenarios, rates, strict=True):
            sums.scenarios[scenario.label] = _with_shares(own, samples, found, position, own_rate)
    sums.parts = tables.parts()
    return sums


def _unseen(
    samples: Samples, corners: Corners, effect: Effect, lethality: Array, position: Array
) -> Array | float:
    """What the corners of the epistemic inputs may add to a `lethality` by (receptor, distinct row)."""
    if lethality.shape[1] == 1:
        return 0.0
    in_band = lethality[:, : position[: samples.band_rows].max() + 1]
    return corners.unseen(effect.labels, in_band, lethality[:, position[-corners.rows :]])


def _read(
    request: Request, placement: Placement, population: Population, footprint: Footprint
) -> dict[Hashable, Array]:
    """All that is asked of one accident, each by (item, design, row)."""
    effect = footprint.effect
    draws = footprint.draws
    found = dict[Hashable, Array]()
    if request.receptors:
        found[AT_RECEPTORS] = placement.at(footprint, request.receptors, footprint.branch)
        found[PLL] = population.expected_deaths(footprint, found[AT_RECEPTORS])[None]
    for count in request.counts:
        found[count] = _histogram(population.events(footprint, count), request.deaths, draws)
    if request.at_points:
        found[AT_POINTS] = placement.at(footprint, request.at_points, footprint.branch)
    if request.shares:
        found["branch"] = draws.aleatory_mean(footprint.branch)
    if len(request.distances):
        found["lethality"] = footprint.around(request.distances[:, None, None])
    if len(request.curve):
        found["curve"] = footprint.around(request.curve[:, None, None], exact=False)[:, :1]
    if request.zones and (zones := effect.example.hazard.accident.zones):
        found["zones"] = footprint.zone_radii(np.array(list(zones.levels), dtype=float))
    if request.has_field and is_tabled(effect, draws.model):
        found |= {
            ("table", sector): each for sector, each in placement.tables(footprint, footprint.branch).items()
        }
    return found


def _histogram(events: Iterable[Events], deaths: Array, draws: Draws) -> Array:
    """The share of an effect's rate that kills from each of `deaths` up to the next, as far as any does."""
    histogram = np.zeros((0, 1, 1))
    for killed, shares in events:
        if len(cases := np.flatnonzero(killed.max(axis=(1, 2)) * DEATHS_ROUNDING >= deaths[0])):
            bins = (deaths / DEATHS_ROUNDING).searchsorted(killed[cases], "right")
            histogram = summed(histogram, draws.histogram(bins, shares[cases], bins.max() + 1)[1:])
    return histogram


def _lethality_and_zones(
    samples: Samples, found: dict[Hashable, Array], position: Array, weight: Array
) -> OfScenario:
    quantiles, own = samples.draws.model.output.quantiles, OfScenario()

    def estimated(values: Array) -> Estimate:
        reached = np.flatnonzero(values.any(axis=(1, 2)))
        by_row = in_rows(values[reached], position) * weight
        return estimate(samples.sampled(by_row), quantiles).among(reached, len(values))

    if "lethality" in found:
        own.lethality = estimated(found["lethality"])
        np.minimum(own.lethality.mean, 1.0, out=own.lethality.mean)  # the weights add up to 1 only as rounded
    if "zones" in found:
        own.zone_radii = estimated(found["zones"])
    if "curve" in found:
        curve, means = found["curve"][:, 0], samples.for_means
        reached = np.flatnonzero(curve.any(axis=1))
        own.curve = np.zeros((1 + len(quantiles), len(curve)))
        curve = curve[reached]
        weights = np.bincount(position[means] * (curve.shape[1] > 1), weight[means], curve.shape[1])
        own.curve[0, reached] = np.minimum(np.einsum("ir,r->i", curve, weights) / samples.mean_rows, 1.0)
        own.curve[1:, reached] = sample_quantiles(in_rows(curve, position[: samples.band_rows]).T, quantiles)
    return own


def _with_shares(
    own: OfScenario, samples: Samples, found: dict[Hashable, Array], position: Array, rate: Array
) -> OfScenario:
    if "branch" not in found:
        return own
    means, model = samples.for_means, samples.draws.model
    position, rate = position[means], rate[means] / samples.mean_rows
    own = replace(own, frequency=float(np.sum(in_rows(found["branch"][0, 0], position) * rate)))
    if AT_RECEPTORS in found:
        presence = side_by_side(samples.draws, [each.presence for each in model.receptors])[:, 0]
        presence = presence[:, means] if presence.shape[1] > 1 else presence
        risk, deaths = (in_rows(found[key][:, 0], position) for key in (AT_RECEPTORS, PLL))
        own.mean_risk = np.r_[(presence * rate * risk).sum(axis=1), (rate * deaths).sum()]
    return own
