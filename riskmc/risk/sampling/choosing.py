"""The effects of a model, each of the kind that evaluates it fastest."""

from dataclasses import dataclass

from riskmc.hazards.common.fans import Fan
from riskmc.risk.sampling.averaged_effect import AveragedEffect, nodes_for
from riskmc.risk.sampling.draws import variants
from riskmc.risk.sampling.effects import Effect
from riskmc.risk.sampling.fixed_effect import FixedEffect
from riskmc.risk.sampling.plumes import PLUME_HEADINGS, PlumeEffect
from riskmc.risk.sampling.responses import Response, has_a_response
from riskmc.risk.sampling.routes import RouteEffect, RoutePlume
from riskmc.study.model import Model, Scenario, labels_in


@dataclass(frozen=True, eq=False, kw_only=True)
class FixedRoute(FixedEffect, RouteEffect):
    """For people whose own place is uncertain, it is a route like any other."""


Responses = dict[object, Response]


def effects_of(model: Model) -> tuple[Effect, ...]:
    alike: dict[object, list[Scenario]] = {}
    for each in model.scenarios:
        key = each.hazard, each.position, each.route, each.branch, frozenset(each.all_inputs.items())
        alike.setdefault(key, []).append(each)
    responses: Responses = {}
    return tuple(_effect(model, tuple(scenarios), responses) for scenarios in alike.values())


def _response(model: Model, scenario: Scenario, known: Responses) -> Response:
    if (key := (scenario.hazard, scenario.winds, frozenset(scenario.inputs.items()))) not in known:
        known[key] = Response(model, scenario)
    return known[key]


def _is_fixed(model: Model, scenario: Scenario) -> bool:
    if (
        "equipment" not in scenario.inputs
        or scenario.branch
        or scenario.drifts
        or labels_in(scenario.position)
    ):
        return False
    return all(has_a_response(model, each) for each in (scenario, scenario.alongside) if each)


def _effect(model: Model, scenarios: tuple[Scenario, ...], responses: Responses) -> Effect:
    accidents = list(variants(model, example := scenarios[0]))
    fans = tuple(
        Fan(tuple(sorted({edge for fan in own for edge in fan.edges})), own[0].rose)
        for own in zip(*(each.fans() for each in accidents), strict=True)
    )
    if accidents[0].has_arcs and example.route:
        return RoutePlume(scenarios, fans=fans)
    if accidents[0].has_arcs:
        return PlumeEffect(scenarios, fans=fans, headings=PLUME_HEADINGS)
    step = all(each.all_or_nothing for each in accidents) and not example.alongside
    if _is_fixed(model, example) and not accidents[0].to_solve():
        main = _response(model, example, responses)
        beside = _response(model, example.alongside, responses) if example.alongside else None
        return (FixedRoute if example.route else FixedEffect)(
            scenarios, all_or_nothing=step, fans=fans, main=main, beside=beside
        )
    if not (example.route or step or example.is_layer) and (nodes := nodes_for(model, example)):
        return AveragedEffect(scenarios, fans=fans, label=nodes[0], nodes=nodes[1])
    return (RouteEffect if example.route else Effect)(scenarios, all_or_nothing=step, fans=fans)
