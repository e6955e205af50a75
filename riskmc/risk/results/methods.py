"""A study's hazards and methods: their warnings, their formulas and one worked calculation."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import shapely

from riskmc.hazards import OTHER_HAZARDS
from riskmc.hazards.clouds import NO_SHELTER
from riskmc.hazards.common.accident import Step
from riskmc.hazards.common.declaration import Hazard
from riskmc.hazards.common.needs import usable_inputs
from riskmc.hazards.common.solver import Tables
from riskmc.hazards.equipment.catalogue import equipment_methods
from riskmc.hazards.titles import DOCUMENTS
from riskmc.messages import STUDY, Message, at, some_of, term
from riskmc.risk.footprints.effect import Effect
from riskmc.risk.results.variables import Variables
from riskmc.risk.sampling.binding import Bound
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.medians import at_medians, median_of, variants
from riskmc.risk.search.layout import Site
from riskmc.risk.site.grouping import kind_of
from riskmc.study.model import Model, Scenario

_SAMPLES_AT_ONCE = 2**18


def method_attributes(model: Model) -> dict[str, object]:
    methods = {
        (scenario.hazard.name, method.name): vars(method) | {"hazard": scenario.hazard.name}
        for scenario in _of_each_kind(model).values()
        for accident in variants(model, scenario)
        for method in accident.methods()
    }
    if model.has_equipment:
        methods |= {
            ("", each.name): vars(each) | {"hazard": term("equipment")}
            for each in equipment_methods(with_tables=False)
        }
    # A fire that only burns alongside others has no scenario, but is computed all the same.
    beside = {scenario.alongside.hazard for scenario in model.scenarios if scenario.alongside} - set(
        model.hazards
    )
    titles = {each.name: str(each.title) for each in beside}
    methods = {key: each | {"hazard": titles.get(key[0], each["hazard"])} for key, each in methods.items()}
    headed = {each.hazard for each in _of_each_kind(model).values() if at_medians(model, each).fans()}
    hazards = {hazard.name: _described(hazard, hazard in headed) for hazard in model.hazards}
    others = [each for name, each in OTHER_HAZARDS.items() if name not in hazards | titles]
    listed = [methods[key] | {"document": DOCUMENTS.get(key[1], "")} for key in sorted(methods)]
    return {"hazards": hazards, "methods": listed, "not_computed": others}


def _described(hazard: Hazard, headed: bool) -> dict[str, object]:
    model = hazard.accident
    return {
        "title": hazard.title,
        "plural": hazard.plural,
        "symmetric": model.symmetric and not headed,
        "zones": model.zones,
    }


def _of_each_kind(model: Model) -> dict[object, Scenario]:
    return {kind_of(each): each for one in model.scenarios for each in (one.alongside, one) if each}


def method_cautions(site: Site, draws: Draws) -> Iterator[Message]:
    cautions: set[Message] = set()
    limits: dict[object, list[Message]] = {}
    with usable_inputs(STUDY):
        for kind, scenario in _of_each_kind(site.model).items():
            accidents = list(variants(site.model, scenario))
            cautions.update(caution for accident in accidents for caution in accident.cautions())
            limits[kind] = list(dict.fromkeys(limit for accident in accidents for limit in accident.limits()))
    broken: dict[Message, list[Message]] = {}
    for effect in site.effects:
        for limit in limits[kind_of(effect.example)]:
            if share := 100 * _share_that_breaks(limit, effect, draws):
                where = (
                    Message("{:.3g} % of the samples of {}", share, scenario.label)
                    for scenario in effect.scenarios
                )
                broken.setdefault(limit, []).extend(where)
    yield from (Message("{} in {}.", limit, some_of(where)) for limit, where in broken.items())
    yield from sorted(cautions)
    if site.model.sheltered and any(hazard.accident.poisons for hazard in site.model.hazards):
        yield NO_SHELTER
    with usable_inputs(STUDY):
        for scenario in (effect.example for effect in site.effects):
            yield from (at(scenario.label, each) for each in at_medians(site.model, scenario).remarks())


def _share_that_breaks(limit: Message, effect: Effect, draws: Draws) -> float:
    scenario = effect.example
    (rows, position) = draws.distinct(effect.input_labels)
    shares = []
    for chunk in rows.chunks(_SAMPLES_AT_ONCE // rows.inner_size):
        accidents = Bound(partial(scenario.accident, tables=effect.tables), scenario.inputs, chunk)
        breaks = accidents(lambda accident: accident.limits().get(limit, False))
        shares.append(np.broadcast_to(breaks.mean(axis=(0, 1)), chunk.size))
    return float(np.concatenate(shares)[position].mean())


def weightiest_first(site: Site, found: Variables) -> list[Scenario]:
    """By share of the PLL, or else of some receptor's risk, or else by frequency times lethal area."""
    radii = found["curve_distance"].data
    areas = np.einsum("ij,j->i", found["lethality_curve_mean"].data, radii * np.gradient(radii))
    weights = [found["scenario_frequency"].data * areas]
    if "pll_share" in found:
        weights += (
            np.nan_to_num(found["receptor_share"].data).max(axis=1),
            np.nan_to_num(found["pll_share"].data),
        )
    return [site.model.scenarios[index] for index in np.lexsort(np.negative(weights))]


def worked_example(site: Site, by_weight: Sequence[Scenario]) -> dict[str, object]:
    """The scenario that weighs most, of those that have formulas, at its nearest receptor."""
    if not (scenario := next((each for each in by_weight if not each.is_layer), None)):
        return {}
    effect, scenario = next(
        (effect, one) for effect in site.effects for one in effect.scenarios if one.label == scenario.label
    )
    distances = (
        site.shape_of(scenario).distance(shapely.Point(site.median_point(*point)))
        for point in site.receptor_points
    )
    distance = float(min(distances, default=float(f"{site.reach[effect] / 3:.1g}")))
    method = median_of(
        site.model,
        scenario.inputs.get("coefficient_set") or scenario.inputs.get("dispersion", scenario.hazard.name),
    )
    steps = all_steps(site.model, scenario, distance, effect.tables)
    return {"worked_example": {"scenario": scenario.label, "method": method, "steps": steps}}


def all_steps(model: Model, scenario: Scenario, distance: float, tables: Tables | None = None) -> list[Step]:
    accident = at_medians(model, scenario, tables)
    return [*accident.steps(distance), *accident.zone_steps()]
