"""A model, and its accidents, with every input at its median."""

from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np

from riskmc.hazards.common.accident import Accident
from riskmc.hazards.common.solver import Tables
from riskmc.risk.sampling.draws import Draws
from riskmc.study.model import Model, Ref, Scenario, Value
from riskmc.uncertainty.laws import Choice


def median_of(model: Model, value: Value) -> float | str:
    if not isinstance(value, Ref):
        return value
    choice = model.distributions[value.label].law
    if isinstance(choice, Choice) and choice.names:  # names have no order, so take the likeliest
        return choice.names[int(choice.values[np.argmax(choice.weights)])]
    return model.median(value)


def medians(model: Model, inputs: Mapping[str, Value]) -> dict[str, float | str]:
    return {key: median_of(model, value) for key, value in inputs.items()}


def median_draws(model: Model) -> Draws:
    """One row, with every input at its median."""
    drawn = {}
    for label, each in model.distributions.items():
        middle = median_of(model, Ref(label))
        drawn[label] = np.array([each.names.index(middle) if isinstance(middle, str) else middle], float)
    return Draws(model, 1, drawn)


def at_medians(model: Model, scenario: Scenario, tables: Tables | None = None) -> Accident:
    return scenario.accident(medians(model, scenario.inputs), tables)


def variants(model: Model, scenario: Scenario) -> Iterator[Accident]:
    """The accident with each combination of the names that it can draw, and its numbers at their medians."""
    middle = medians(model, scenario.inputs)
    drawn = {key: each.label for key, each in scenario.inputs.items() if isinstance(each, Ref)}
    names = {key: own for key, label in drawn.items() if (own := model.distributions[label].names)}
    for name in names.get("coefficient_set") or [middle.get("coefficient_set", "")]:
        # The choices within another of the user's own sets play no part.
        options = {key: each for key, each in names.items() if "/" not in key or key.startswith(f"{name}/")}
        options |= {"coefficient_set": (str(name),)}
        for combination in product(*options.values()):
            yield scenario.accident(middle | dict(zip(options, combination, strict=True)))
