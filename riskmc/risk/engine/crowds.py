"""The people of a site as crowds, and how many of them one accident kills."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from riskmc.risk.engine.placement import Placement, Points, side_by_side
from riskmc.risk.footprints.effect import FOLLOWED_REACHES, Effect
from riskmc.risk.footprints.footprint import UNWEIGHTED, Footprint
from riskmc.risk.geometry import polygons
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.site.effects import SiteEffects
from riskmc.study.criteria import Criteria
from riskmc.study.model import Model, Receptor, Ref, labels_in
from riskmc.uncertainty.laws import Array

POINTS_IN_A_REACH, CLOSEST_ROUTE_POINTS = 24, 0.5  # along a route; the last in metres
FEWEST_ROUTE_POINTS, MOST_ROUTE_POINTS = 16, 384
_HELD_ELEMENTS = 2**22


@dataclass(frozen=True)
class Count:
    """Whose deaths are counted. Formula 18 of Order 533 has mean head counts, no periods and no shelter."""

    public_only: bool = False
    by_order_533: bool = False

    @classmethod
    def of(cls, criteria: Criteria) -> "Count":
        return cls(bool(criteria.societal and criteria.societal.public_only), criteria.by_order_533)

    def simplest(self, model: Model) -> "Count":
        """`EVERYONE`, if this count gives the same deaths in the model; otherwise this count."""
        counts_vary = labels_in(value for receptor in model.receptors for value in receptor.people)
        as_the_order = not model.sheltered and len(model.periods) == 1 and not counts_vary
        everyone = len(self.among(model)) == len(model.receptors)
        return EVERYONE if everyone and (as_the_order or not self.by_order_533) else self

    def among(self, model: Model) -> list[Receptor]:
        return [receptor for receptor in model.receptors if receptor.role == "public" or not self.public_only]


EVERYONE = Count()


class Crowd(NamedTuple):
    """People by (point, period), times a `factor` by (period, aleatory sample, row)."""

    points: Points
    people: Array
    factor: Array
    indoors: bool | None
    is_area: bool = False


class Events(NamedTuple):
    """Deaths in each case of an accident, and the case's share of the effect's rate.

    Both are by (case, aleatory sample, row). A share has yet to be averaged over the aleatory samples.
    """

    deaths: Array
    shares: Array


class Population:
    """The receptors of a site, as the effects of one place see them."""

    def __init__(self, site: SiteEffects, placement: Placement) -> None:
        self._site, self._model, self._placement = site, site.model, placement
        fixed = [receptor for receptor in self._model.receptors if receptor.is_a_fixed_point]
        self._fixed = fixed
        self._fixed_points = Points([receptor.x for receptor in fixed], [receptor.y for receptor in fixed])
        self._spreads: dict[tuple[str, Effect], tuple[Points, Array]] = {}
        self._singles = {
            receptor.name: Points([receptor.x], [receptor.y]) for receptor in self._model.receptors
        }

    def _crowds(self, effect: Effect, draws: Draws, count: Count) -> Iterator[Crowd]:
        sheltered = self._model.sheltered and not count.by_order_533
        if people := [receptor.people for receptor in self._fixed]:
            counted = np.array(
                [[receptor.role == "public" or not count.public_only] for receptor in self._fixed]
            )
            indoors = np.array([receptor.indoors for receptor in self._fixed]) if sheltered else None
            for shelter, share in _shelters(indoors):
                yield Crowd(self._fixed_points, np.array(people) * counted * share, UNWEIGHTED, shelter)
        for receptor in (receptor for receptor in count.among(self._model) if not receptor.is_a_fixed_point):
            points, shares = self._spread(receptor, effect)
            heads = (
                self._model.mean(each) if count.by_order_533 and self._is_aleatory(each) else each
                for each in receptor.people
            )
            factor = receptor.people_scale * side_by_side(draws, list(heads))
            for shelter, share in _shelters(side_by_side(draws, receptor.indoors) if sheltered else None):
                yield Crowd(points, shares[:, None], factor * share, shelter, bool(receptor.polygon))

    def _is_aleatory(self, value: object) -> bool:
        return isinstance(value, Ref) and self._model.distributions[value.label].aleatory

    def _spread(self, receptor: Receptor, effect: Effect) -> tuple[Points, Array]:
        """Points that suit this effect, and the share of the receptor's people at each."""
        if receptor.polygon is None:
            return self._singles[receptor.name], np.ones(1)
        if (key := (receptor.name, effect)) not in self._spreads:
            x, y, shares = _over_polygon(receptor.polygon, effect, self._site)
            self._spreads = {each: kept for each, kept in self._spreads.items() if each[1] is effect}
            self._spreads[key] = Points(x, y), shares
        return self._spreads[key]

    def expected_deaths(self, footprint: Footprint, at_receptors: Array) -> Array:
        """Expected deaths × the accident's branch, by (design, row), from its lethality `at_receptors`."""
        periods, total = np.array([*self._model.periods.values()]), np.zeros((1, 1))
        for crowd in self._crowds(footprint.effect, footprint.draws, EVERYONE):
            people, factor = crowd.people[:, 0], footprint.branch
            if crowd.factor is UNWEIGHTED:
                people = np.einsum("ij,j->i", crowd.people, periods)
            else:
                factor = factor * np.einsum("jar,j->ar", crowd.factor, periods)
            if crowd.is_area:
                total = total + self._placement.total(footprint, crowd.points, people, factor, crowd.indoors)
                continue
            if crowd.points is self._fixed_points and crowd.indoors is None:
                lethality = at_receptors[
                    [self._model.receptor_columns[receptor.name] for receptor in self._fixed]
                ]
            else:
                lethality = self._placement.at(footprint, crowd.points, factor, crowd.indoors)
            total = total + np.einsum("i,idr->dr", people, lethality)
        return total

    def events(self, footprint: Footprint, count: Count) -> Iterator[Events]:
        """Each period, heading and point along a route is a case of its own."""
        effect, draws = footprint.effect, footprint.draws
        origins, share = route_points_of(self._site, effect)
        crowds = list(self._crowds(effect, draws, count))
        periods = np.array([*self._model.periods.values()])
        cases = sum(len(footprint.heading_shares(fan)) for fan in range(len(footprint.fan_shares)))
        step = max(1, _HELD_ELEMENTS // (cases * draws.size * draws.designs * draws.inner_size))
        runs = [None] if origins is None else (origins[at : at + step] for at in range(0, len(origins), step))
        for run in runs:
            for fan, (numbers, deaths) in self._killed(footprint, crowds, run).items():
                headings = footprint.heading_shares(fan)
                shares = share * headings[numbers % len(headings), None, None]
                shares = shares * (footprint.branch * footprint.fan_shares[fan])
                if count.by_order_533 and len(periods) > 1:
                    yield Events(np.einsum("ijar,j->iar", deaths, periods / periods.sum()), shares)
                else:
                    yield from (Events(deaths[:, index], each * shares) for index, each in enumerate(periods))

    def _killed(
        self, footprint: Footprint, crowds: Sequence[Crowd], origins: Array | None
    ) -> dict[int, tuple[Array, Array]]:
        """For each fan: its harmful cases, and their deaths by (case, period, aleatory sample, row)."""
        by_fan: dict[int, tuple[Array, Array]] = {}
        for crowd in (crowd for crowd in crowds if crowd.people.any()):
            east, north = self._placement.offsets(footprint, crowd.points, origins)
            exact = origins is None and not crowd.is_area
            for fan, cases, deaths in footprint.killed(east, north, crowd.people, crowd.indoors, exact):
                in_crowd = cases, deaths if crowd.factor is UNWEIGHTED else deaths * crowd.factor
                by_fan[fan] = _merged(by_fan[fan], in_crowd) if fan in by_fan else in_crowd
        return by_fan


def _shelters(indoors: Array | None) -> list[tuple[bool | None, Array | float]]:
    return [(None, 1.0)] if indoors is None else [(True, indoors), (False, 1 - indoors)]


def _merged(one: tuple[Array, Array], other: tuple[Array, Array]) -> tuple[Array, Array]:
    if np.array_equal(one[0], other[0]):
        return one[0], one[1] + other[1]
    cases = np.union1d(one[0], other[0])
    deaths = np.zeros((len(cases), *np.broadcast_shapes(one[1].shape[1:], other[1].shape[1:])))
    for own_cases, own_deaths in (one, other):
        deaths[np.searchsorted(cases, own_cases)] += own_deaths
    return cases, deaths


def route_points_of(site: SiteEffects, effect: Effect) -> tuple[Array | None, float]:
    """Places along a route from which someone may be harmed, and the share of the accidents at each one."""
    if not (route := effect.example.route):
        return None, 1.0
    reach = effect.extent.reach
    count = max(
        math.ceil(route.line.length / max(reach / POINTS_IN_A_REACH, CLOSEST_ROUTE_POINTS)),
        FEWEST_ROUTE_POINTS,
    )
    if site.receptor_position_labels:
        places = route.places(count)
    elif (is_near := shapely.dwithin(site.receptor_shapes, route.line, FOLLOWED_REACHES * reach)).any():
        places, people = route.places(count), site.receptor_shapes[is_near]
        near = shapely.STRtree(people).query(shapely.points(places), "dwithin", FOLLOWED_REACHES * reach)
        places = places[np.unique(near[0])]
    else:
        return np.zeros((0, 2)), 0.0
    # Where there are very many, each point that is kept counts for its neighbours.
    kept = places[(stride := math.ceil(len(places) / MOST_ROUTE_POINTS) or 1) // 2 :: stride]
    return kept, len(places) / max(len(kept), 1) / count


def _over_polygon(polygon: object, effect: Effect, site: SiteEffects) -> polygons.Spread:
    extent = effect.extent
    if effect.point and effect.fans:
        return polygons.in_graded_cells(polygon, effect.point, extent.small_reach, extent.reach)
    if effect.centre:
        return polygons.in_rings(polygon, effect.centre, extent.jump_range)
    if effect.point and effect.layer:
        atlas = effect.layer.atlas
        return polygons.in_graded_cells(polygon, effect.point, atlas.polar.core / 2, atlas.reach())
    return polygons.in_fitted_cells(polygon, site.zone(effect), extent.small_reach)


def route_points_are_coarse(site: SiteEffects, effect: Effect) -> bool:
    if not (route := effect.example.route) or not site.model.receptors:
        return False
    spacing = max(effect.extent.reach / 4, 2.0)
    return bool(
        route.line.length > MOST_ROUTE_POINTS * spacing
        and route.line.length * route_points_of(site, effect)[1] > spacing
    )


def cells_are_coarse(site: SiteEffects, effect: Effect) -> bool:
    if effect.point and (effect.layer or effect.fans or effect.centre):
        return False
    areas = [receptor.polygon for receptor in site.model.receptors if receptor.polygon]
    return any(
        polygons.cells_are_coarse(area, site.zone(effect), effect.extent.small_reach) for area in areas
    )
