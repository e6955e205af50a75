"""The scenarios of a model as effects, and the solves that those need."""

from collections.abc import Sequence

from riskmc.hazards.common.accident import Accident
from riskmc.hazards.common.fans import Fan
from riskmc.hazards.common.needs import usable_inputs
from riskmc.hazards.common.solver import Solver
from riskmc.messages import STUDY
from riskmc.physics.lattice import Where
from riskmc.risk.footprints.effect import Effect
from riskmc.risk.sampling.binding import Bound
from riskmc.risk.sampling.draws import Draws
from riskmc.risk.sampling.medians import variants
from riskmc.risk.sampling.pilot import wide_draws
from riskmc.risk.site.evaluation import errors_at
from riskmc.risk.solves.tables import Plan, plan_for
from riskmc.study.model import Model, Scenario


def kind_of(scenario: Scenario) -> object:
    """Scenarios that differ only in their numbers have the same methods, and the same shape."""
    keys = frozenset((key, type(each) is float or each) for key, each in scenario.inputs.items())
    return scenario.hazard, scenario.winds, keys


def effects_of(model: Model) -> list[Effect]:
    alike: dict[object, list[Scenario]] = {}
    for each in model.scenarios:
        key = each.hazard, each.position, each.route, each.branch, frozenset(each.all_inputs.items())
        alike.setdefault(key, []).append(each)
    shapes: dict[object, tuple[tuple[Fan, ...], bool]] = {}
    effects = []
    for scenarios in alike.values():
        if (kind := kind_of(scenarios[0])) not in shapes:
            shapes[kind] = _shape(model, scenarios[0])
        effects.append(Effect(tuple(scenarios), *shapes[kind]))
    return effects


def _shape(model: Model, scenario: Scenario) -> tuple[tuple[Fan, ...], bool]:
    accidents = list(variants(model, scenario))
    fans = tuple(
        Fan(tuple(sorted({edge for fan in alike for edge in fan.edges})), alike[0].rose)
        for alike in zip(*(accident.fans() for accident in accidents), strict=True)
    )
    return fans, accidents[0].has_arcs


def plans_for(model: Model, effects: Sequence[Effect]) -> tuple[list[Plan], dict[Effect, list[Solver]]]:
    """Effects that have a solver in common share its solves. Also the solvers of each effect that has any."""
    wanted: dict[Solver, list[Where]] = {}
    solvers, wide = {}, None
    for effect in effects:
        with errors_at(effect), usable_inputs(STUDY):
            if needed := list(filter(None, (each.to_solve() for each in variants(model, effect.example)))):
                needed += _to_solve(effect.example, wide := wide or wide_draws(model))
                solvers[effect] = [solver for solver, _ in needed]
                for solver, where in needed:
                    wanted.setdefault(solver, []).append(where)
    return [plan_for(*each) for each in wanted.items()], solvers


def _to_solve(scenario: Scenario, draws: Draws) -> list[tuple[Solver, Where]]:
    needed = []

    def note(accident: Accident) -> float:
        needed.append(accident.to_solve())
        return 0.0

    Bound(scenario.accident, scenario.inputs, draws)(note)
    return list(filter(None, needed))
