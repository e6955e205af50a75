"""The errors of a scenario's models, less the doubt about them that its study already declares."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from riskmc.hazards.common.declaration import Hazard
from riskmc.hazards.common.needs import Needs
from riskmc.hazards.doubt.factors import FITTED, Basis, Factor, Z
from riskmc.messages import Message
from riskmc.uncertainty.laws import Choice

CLOUD = "cloud"
_LEAST_SPREAD = 0.05  # of what is left, to be worth an input
_OF_TRIALS = Message("to measured fires and clouds, and no narrower than all their campaigns together")
_UNTRIED = Message("no trial tests it; as wide as the errors of the methods that were tried")


def model_errors(hazard: Hazard, needs: Needs[Any], doubted: Collection[str] = ()) -> dict[str, Factor]:
    """By the field of the accident that takes each. The study has an epistemic law on the keys `doubted`."""
    return {field: each for field, each in _errors(hazard, needs, doubted) if each.spread > _LEAST_SPREAD}


def _errors(hazard: Hazard, needs: Needs[Any], doubted: Collection[str]) -> Iterator[tuple[str, Factor]]:
    dispersion, own = needs.used.get("dispersion"), "model_error" in doubted
    if dispersion and not own:
        yield "dispersion_factor", of_dispersion(str(dispersion))
    if not hazard.error_name:
        return
    if hazard.accident.poisons:
        if not {"coefficient_set", *hazard.method_keys} & set(doubted):
            yield "error_factor", of_poison(hazard)
    elif not (dispersion or own):
        yield "error_factor", _of_method(hazard, needs, doubted)


def of_dispersion(dispersion: str) -> Factor:
    fit, name = FITTED["errors"][CLOUD][dispersion], Message("dispersion model error")
    return Factor(CLOUD, name, Basis.FITTED, _OF_TRIALS, fit["spread"], max(fit["bias"], 0))


def of_poison(hazard: Hazard) -> Factor:
    assert hazard.error_name
    origin = Message("the disagreement between the sets of toxic harm")
    return Factor(hazard.name, hazard.error_name, Basis.PUBLISHED, origin, FITTED["toxic"])


def _of_method(hazard: Hazard, needs: Needs[Any], doubted: Collection[str]) -> Factor:
    assert hazard.error_name
    fits, shares = FITTED["errors"].get(hazard.name, {}), _shares(needs)
    if shares.keys() <= fits.keys():
        bias, spread = (np.array([fits[name][key] for name in shares]) for key in ("bias", "spread"))
        weights = list(shares.values())
        mean = float(np.average(bias, weights=weights))
        whole = math.sqrt(np.average(spread**2, weights=weights))
        factor = Factor(hazard.name, hazard.error_name, Basis.FITTED, _OF_TRIALS, whole, max(mean, 0.0))
        between = float(np.average((bias - mean) ** 2, weights=weights))
    else:
        factor = Factor(hazard.name, hazard.error_name, Basis.JUDGED, _UNTRIED, FITTED["common"])
        between = 0.0
    held = between * ("coefficient_set" in doubted)
    if "emissive_power" in doubted and "emissive_power" in needs.used:
        held += (
            math.log(needs.highest("emissive_power", 0.05) / needs.highest("emissive_power", 0.95)) / (2 * Z)
        ) ** 2
    if not held:
        return factor
    origin = Message("{}; less what the study's own laws hold", factor.origin)
    return replace(factor, spread=math.sqrt(max(factor.spread**2 - held, 0.0)), origin=origin)


def _shares(needs: Needs[Any]) -> Mapping[str, float]:
    """Of each published set that can be drawn."""
    law, shares = needs.law_or_value("coefficient_set"), dict[str, float]()
    drawn = zip(law.values, law.weights, strict=True) if isinstance(law, Choice) else [(0, 1.0)]
    for index, weight in drawn if needs.bases else ():
        base = needs.bases[needs.options("coefficient_set")[int(index)]]
        shares[base] = shares.get(base, 0.0) + weight
    return shares or {"": 1.0}


def together(factors: Collection[Factor]) -> tuple[float, float]:
    """The band of their product."""
    centre, spread = sum(each.centre for each in factors), math.hypot(*(each.spread for each in factors))
    return math.exp(centre - Z * spread), math.exp(centre + Z * spread)
