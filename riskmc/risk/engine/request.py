"""What a pass is asked for, and how that is read from one accident's footprint."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from riskmc.physics.numerics import lazy
from riskmc.risk.engine.crowds import Count, Events, Population
from riskmc.risk.engine.place_tables import is_tabled
from riskmc.risk.engine.placement import Placement, Points
from riskmc.risk.footprints.footprint import Footprint
from riskmc.risk.footprints.radial import summed
from riskmc.risk.sampling.draws import Draws
from riskmc.uncertainty.laws import Array

# Ten people who all die must count as ten, although their shares may add up to a hair less.
DEATHS_ROUNDING = 1 + 1e-12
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
    curve: Array = field(default_factory=lambda: _NOTHING)  # distances for figures, read from profiles
    zones: bool = False
    has_field: bool = False

    @property
    def looks_everywhere(self) -> bool:
        """Whether more is asked than what happens to the receptors."""
        return bool(self.has_field or self.points.size or self.curve.size)

    @lazy
    def at_points(self) -> Points | None:
        return Points(*self.points) if self.points.size else None


def read_footprint(
    request: Request, placement: Placement, population: Population, footprint: Footprint
) -> dict[Hashable, Array]:
    """All that is asked of one accident, each by (item, design, row)."""
    effect = footprint.effect
    draws = footprint.draws
    readings = dict[Hashable, Array]()
    if request.receptors:
        readings[AT_RECEPTORS] = placement.at(footprint, request.receptors, footprint.branch)
        readings[PLL] = population.expected_deaths(footprint, readings[AT_RECEPTORS])[None]
    for count in request.counts:
        readings[count] = _histogram(population.events(footprint, count), request.deaths, draws)
    if request.at_points:
        readings[AT_POINTS] = placement.at(footprint, request.at_points, footprint.branch)
    if request.shares:
        readings["branch"] = draws.aleatory_mean(footprint.branch)
    if len(request.distances):
        readings["lethality"] = footprint.around(request.distances[:, None, None])
    if len(request.curve):
        readings["curve"] = footprint.around(request.curve[:, None, None], exact=False)[:, :1]
    if request.zones and (zones := effect.example.hazard.accident.zones):
        readings["zones"] = footprint.zone_radii(np.array(list(zones.levels), dtype=float))
    if request.has_field and is_tabled(effect, draws.model):
        readings |= {
            ("table", sector): each for sector, each in placement.tables(footprint, footprint.branch).items()
        }
    return readings


def _histogram(events: Iterable[Events], deaths: Array, draws: Draws) -> Array:
    """The share of an effect's rate that kills from each of `deaths` up to the next, as far as any does."""
    histogram = np.zeros((0, 1, 1))
    for killed, shares in events:
        if len(cases := np.flatnonzero(killed.max(axis=(1, 2)) * DEATHS_ROUNDING >= deaths[0])):
            bins = (deaths / DEATHS_ROUNDING).searchsorted(killed[cases], "right")
            histogram = summed(histogram, draws.histogram(bins, shares[cases], bins.max() + 1)[1:])
    return histogram
