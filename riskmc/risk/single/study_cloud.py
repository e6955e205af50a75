"""One scenario of a study, as options of riskmc cloud."""

import math
from pathlib import Path
from typing import Any

from riskmc.hazards.clouds import CLOUD_OPTIONS, INTEGRAL, LAYER, OF_THE_INTEGRAL
from riskmc.hazards.clouds.model import Drifting
from riskmc.hazards.common.needs import Needs, usable_inputs
from riskmc.messages import Faults, Message, at, refusal, suggest
from riskmc.physics.dense_gas import FLAT, Ground
from riskmc.risk.sampling.medians import at_medians, medians
from riskmc.study.model import Model, Scenario, labels_in

Options = dict[str, Any]


def options_from(
    model: Model, path: Path, label: str | None, options: Options
) -> tuple[Options, Ground, list[Message]]:
    """The options, with the scenario's values where none is given; the study's ground; and the warnings."""
    clouds = {
        scenario.label: scenario
        for scenario in model.scenarios
        if issubclass(scenario.hazard.accident, Drifting)
    }
    label = next(iter(clouds)) if label is None and len(clouds) == 1 else label
    if label is None or label not in clouds:
        problem = Message("missing") if label is None else Message('"{}" is not a release of gas', label)
        raise refusal(at("--scenario", "{}; {}", problem, suggest(label or "", clouds)), origin=path)
    scenario, given = clouds[label], {key: value for key, value in options.items() if value}
    values: Options = medians(model, {**scenario.inputs, "x": scenario.x, "y": scenario.y})
    integral, warnings = (
        given.get("dispersion", values.get("dispersion")) == INTEGRAL,
        [*model.warnings, *model.notes],
    )
    with usable_inputs(str(path)):
        values["mass"] = float(at_medians(model, scenario).burning_mass())
        values = {key: each for key, each in values.items() if key not in OF_THE_INTEGRAL}
        values |= _emission(model, scenario, path) if integral else {"dispersion": LAYER}
    if "lfl" in values:
        values["concentration"] = values["lfl"]
    if name := values.pop("coefficient_set", None):
        # A set that the study did not name gives way to the default of the model that is asked for.
        named = scenario.hazard.accident.poisons and "coefficient_set" in scenario.stated
        if named and not given.keys() & {"d50", "probit_a"}:
            values["coefficient_set"] = values.get(f"{name}/base", name)
    if labels_in(scenario.inputs.values()):
        warnings.append(at(label, "each uncertain input is taken at its median."))
    if values.get("any_depth") == "true" and not integral:
        instead = Message("--json and cloud.nc also give the areas at any depth.")
        warnings.append(
            at(label, "any_depth is not applied here, and casualties follow the rule of 1 m; {}", instead)
        )
    if values.get("model_error", 1) != 1:
        warnings.append(at(label, "its model_error is not applied here."))
    if model.weather:
        usual = max(model.weather.classes, key=lambda each: each.share)
        bearing, _ = max(usual.sectors(), key=lambda sector: sector[1])
        values |= (wind := {"wind_speed": usual.speed, "wind_direction": bearing})
        if not given.keys() & {"stability", "obukhov_length"}:
            air = {"stability": usual.stability.pasquill, "obukhov_length": usual.stability.obukhov_length}
            values |= {key: each for key, each in air.items() if each}
        if not given.keys() >= wind.keys():
            default = Message(
                "The study's most frequent wind, {:g} m/s from {:g} deg, is the default.",
                usual.speed,
                bearing,
            )
            warnings.append(default)
    filled = {
        key: [str(each)] if key == "d50" else str(each)
        for key, each in values.items()
        if key in CLOUD_OPTIONS
    }
    return filled | given, FLAT if integral else model.ground, warnings


def _emission(model: Model, scenario: Scenario, path: Path) -> Options:
    """Its source as the integral model has it, even if the study gives it another dispersion."""
    needs, faults = Needs[float](medians(model, scenario.stated) | {"dispersion": INTEGRAL}), Faults()
    scenario.hazard.accident.needs(needs)
    for key, cure in needs.missing.items():
        faults.error(f"{scenario.label}.{key}", cure)
    faults.raise_if_any(str(path))
    source = scenario.accident(needs.used)
    assert isinstance(source, Drifting)
    found: Options = {key: float(each) for key, each in source.emission.items()}
    if math.isnan(source.boiling_point):
        del found["boiling_point"]
    found["release_duration"] = min(found.pop("duration"), 86_400)
    if (diameter := found.pop("diameter")) > 0.01:
        found["release_diameter"] = diameter
    return found | {"dispersion": INTEGRAL}
