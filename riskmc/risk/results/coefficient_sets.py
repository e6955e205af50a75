"""The published coefficient sets side by side."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from riskmc.hazards import published_sets
from riskmc.hazards.common.needs import Needs
from riskmc.hazards.common.solver import Tables
from riskmc.physics.numerics import UnusableInputs
from riskmc.risk.results.variables import Variables, text, variable
from riskmc.risk.sampling.medians import at_medians, medians
from riskmc.risk.search import grids
from riskmc.risk.search.layout import Site
from riskmc.study.model import Scenario
from riskmc.uncertainty.laws import Array

MOST_SCENARIOS = 60


def published_set_variables(site: Site, by_weight: Sequence[Scenario]) -> Variables:
    """Each set at the source's median inputs; NaN if it is another hazard's, or lacks an input or solve.

    Of whole equipment's many scenarios, only the weightiest of each hazard is given.
    """
    model = site.model
    if not (names := published_sets(model.hazards)):
        return {}
    curve = grids.curve_distances(site, 1.25 * max(site.reach.values()), 301)
    shown, dim = list(model.scenarios), "scenario"
    if len(shown) > MOST_SCENARIOS and model.has_equipment:
        shown, dim = list({each.hazard: each for each in reversed(by_weight)}.values()), "set_scenario"
    lethality = np.full((len(shown), len(names), len(curve)), np.nan)
    masses = [at_medians(model, scenario).burning_mass() for scenario in shown]
    tables = {scenario.label: effect.tables for effect in site.effects for scenario in effect.scenarios}
    for row, scenario in enumerate(shown):
        hazard, stated = scenario.hazard, medians(model, scenario.stated)
        stated = {key: value for key, value in stated.items() if key not in hazard.departures}
        for name in hazard.published_sets:
            lethality[row, names.index(name)] = _lethality(
                scenario, stated | {"coefficient_set": name}, curve, tables[scenario.label]
            )
    # The sets of the first release keep their places, and a later one is listed only if it gives a curve.
    later = np.isin(names, [name for hazard in model.hazards for name in hazard.later_sets])
    kept = [*np.flatnonzero(~later), *np.flatnonzero(later & np.isfinite(lethality).any(axis=(0, 2)))]
    if not kept:
        return {}
    names, lethality = [names[index] for index in kept], lethality[:, kept]
    dims = (dim, "coefficient_set", "set_distance")
    return {
        dim: text(dim, [each.label for each in shown], "scenario"),
        "coefficient_set": text("coefficient_set", names, "published coefficient set"),
        "set_distance": variable("set_distance", curve, "m", "ground distance, for comparing the sets"),
        "set_lethality": variable(dims, lethality, "1", "probability of death by each set as published"),
        "set_mass": variable(dim, masses, "kg", "burning mass at the median inputs"),
    }


def _lethality(
    scenario: Scenario, stated: dict[str, float | str], distances: Array, tables: Tables
) -> Array | float:
    scenario.hazard.accident.needs(needs := Needs[float](stated, winds=bool(scenario.winds)))
    if needs.missing:
        return np.nan
    try:
        if scenario.drifts:
            scenario = replace(scenario, winds=tuple(wind.from_any_side for wind in scenario.winds))
        accident = scenario.accident(needs.used, tables)
        unsolved = (wanted := accident.to_solve()) and wanted[0] not in tables
        return np.nan if unsolved else accident.lethality(distances, np.zeros(()))
    except UnusableInputs:
        return np.nan
