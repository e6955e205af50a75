"""Results from earlier versions get what reports now need, from their own study and figures."""

import json

import numpy as np
import xarray as xr

from riskmc.risk.plant.items import item_attributes
from riskmc.risk.plant.trees import tree_attributes
from riskmc.risk.results.inputs import study_attributes
from riskmc.risk.results.methods import all_steps, method_attributes
from riskmc.risk.results.rulings import TOO_CLOSE
from riskmc.risk.results.variables import dataset, text
from riskmc.risk.results.verdicts import societal_subject
from riskmc.study.model import Model
from riskmc.uncertainty.sobol import LEAST_INFORMATIVE_ROWS, too_rare, why_unranked


def with_verdict_states(results: xr.Dataset) -> xr.Dataset:
    """As they were given: a mean within its sampling error of the limit was too close to call."""
    if "verdict" not in results or "verdict_state" in results:
        return results
    close = (abs(results["verdict_mean"] - results["verdict_limit"]) < results["verdict_error"]).to_numpy()
    states = np.where(close, "undecided", np.where(results["verdict_met"], "met", "exceeded"))
    return results.assign(
        verdict_state=text("verdict", states, "met, exceeded or undecided"),
        verdict_reason=text("verdict", np.where(close, str(TOO_CLOSE), ""), "why it is undecided"),
        verdict_modelled_only=("verdict", results["verdict_met"].to_numpy() & ("outcome" in results)),
    )


def with_plant(results: xr.Dataset, model: Model) -> xr.Dataset:
    """The items, the event trees and the words for keys."""
    found = dataset({}, item_attributes(model) | tree_attributes(model)).attrs
    messages = json.loads(found["messages"]) | json.loads(results.attrs["messages"])
    return results.assign_attrs(found | {"messages": json.dumps(messages, ensure_ascii=False)})


def with_messages(results: xr.Dataset, model: Model) -> xr.Dataset:
    """Whatever this study could say is said again. A recorded text that is not among it stays in English."""
    example = json.loads(results.attrs.get("worked_example", "{}")).get("scenario")
    said: list[object] = [all_steps(model, each, 0.0) for each in model.scenarios if each.label == example]
    said += [model.warnings, model.notes, [label for label, _ in model.unmodelled]]
    for line in (each.societal for each in model.criteria if each.societal and "verdict" in results):
        ratios = line.frequency / results["verdict_limit"].to_numpy()[results["verdict_kind"] == "societal"]
        said += [
            societal_subject(line, line.deaths * each ** (1 / (line.slope or np.inf))) for each in ratios
        ]
    if model.sensitivity:
        said += [too_rare(rows, 2 * model.sensitivity.samples) for rows in range(LEAST_INFORMATIVE_ROWS + 1)]
        said += [why_unranked(np.full(2, constant)) for constant in (0.0, 1.0)]
    found = dataset({}, study_attributes(model) | method_attributes(model) | {"said": said}).attrs
    return results.assign_attrs({key: found[key] for key in ("messages", "hazards", "not_computed")})
