"""Read a ``{ dist = ... }`` table for a field."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import scipy

from riskmc.messages import Faults, InputError, Message, at, reason, suggest, term
from riskmc.messages.assumptions import Assumption
from riskmc.quantities import fields, units
from riskmc.quantities.fields import Field, Name, Quantity
from riskmc.study.model import Distribution
from riskmc.uncertainty import families
from riskmc.uncertainty.laws import Choice, Law, Parametric

KINDS = Name(Message("kind of distribution"), ("epistemic", "aleatory"))
LAWS = Name(Message("distribution"), (*families.FAMILIES, "choice", "empirical", "scipy"))
MOST_CUT = 0.1
LEAST_CUT_REPORTED = 1e-9
# scipy finds these laws' quantiles by integrating or summing, as it does those of a huge discrete law.
_TOO_SLOW = ("betanbinom", "levy_stable", "studentized_range", "zipf")
_MOST_COUNTED = 1e6
_CALL = term("{}({:list})")


def read_distribution(table: Mapping[str, Any], field: Field, place: str, faults: Faults) -> Distribution:
    """Raises ValueError for a fault; warnings go to `faults`."""
    family = LAWS.read(table["dist"])
    aleatory = KINDS.read(table.get("kind", "epistemic")) == "aleatory"
    given = {key: value for key, value in table.items() if key not in ("dist", "kind")}
    law: Law
    if family in ("choice", "empirical"):
        law, text = _choice(family, given, field, place, faults)
    elif isinstance(field, Name):
        raise InputError('a {} is a name, so it takes dist = "choice" and no other law', field.what)
    else:
        law, text = _scipy(given, field) if family == "scipy" else _family(family, given, field)
        law = _within_physical_range(law, field, place, faults)
    if isinstance(field, Name):
        return Distribution(law, aleatory, "", text)
    for slip in _likely_slips(family, given, field):
        faults.assume([place], Assumption(slip))
    if family in ("lognormal", "loguniform") and any(
        units.conversion_in(raw, field.unit).offset for raw in given.values()
    ):
        zero = Message(" absolute") if field.unit is units.PRESSURE else ""
        faults.warn(
            place,
            "the logarithm is that of the value in {}{}, not as it is written",
            Message(field.unit.symbol),
            zero,
        )
    low, median, high = law.quantile(np.array([1e-12, 0.5, 1 - 1e-12]))
    if not max(-low, high) < 1e100:
        raise InputError("the law reaches numbers too large to compute with; narrow it, or give min and max")
    if doubt := field.doubt(float(median)):
        levels = given.get("values") or [raw for key, raw in given.items() if key not in families.UNITLESS]
        warn_of_unusual(faults, place, Message("its median of {}", doubt), field, levels)
    return Distribution(law, aleatory, field.unit.symbol, text)


def warn_of_unusual(
    faults: Faults, place: str, unusual: Message, field: Quantity, written: list[Any]
) -> None:
    """A bare number may be in another unit, and leaves the verdicts open. With its unit it is meant."""
    if field.unit.symbol and not all(map(units.is_written_in, written)):
        faults.assume([place], Assumption(unusual))
    else:
        faults.warn(place, unusual)


def _likely_slips(family: str, given: Mapping[str, Any], field: Quantity) -> Iterator[Message]:
    values = given.get("values") or [raw for key, raw in given.items() if key not in families.UNITLESS]
    bare = [raw for raw in values if not isinstance(raw, str) and raw != 0]
    if bare and any(units.conversion_in(raw, field.unit).factor != 1 for raw in values):
        yield Message(
            "the bare {:g} is taken as {}, not in the unit written beside it", bare[0], field.show(bare[0])
        )
    levels = [raw for key, raw in given.items() if key not in (*families.UNITLESS, *families.SPREADS)]
    levels = given.get("values") or levels
    if any(units.conversion_in(raw, field.unit).offset for raw in levels):
        zero = Message(" absolute") if field.unit is units.PRESSURE else ""
        for raw in [raw for raw in levels if not isinstance(raw, str)][:1]:
            yield Message(
                "the bare {:g} is taken as {}{}, unlike the value beside it", raw, field.show(raw), zero
            )
    if (
        family == "lognormal"
        and "sd" in given
        and field.convert(given["sd"]) > 10 * field.convert(given["mean"])
    ):
        yield Message("sd is over ten times the mean; it is that of the value itself, not of its logarithm")


def _family(family: str, given: Mapping[str, Any], field: Quantity) -> tuple[Parametric, Message]:
    if units.conversion_in(given.get("scale"), field.unit).offset:
        problem = Message(
            "this law starts at 0 {0}, and that unit does not; give it in {0}", field.unit.symbol
        )
        raise InputError(at("scale", problem))
    parameters = {
        key: _parameter(key, raw, fields.PLAIN if key in families.UNITLESS else field)
        for key, raw in sorted(given.items(), key=lambda item: _reading_order(item[0]))
    }
    return families.family_law(family, parameters), _listed(family, parameters)


def _scipy(given: Mapping[str, Any], field: Quantity) -> tuple[Parametric, Message]:
    limits = {key: _parameter(key, given[key], field) for key in ("min", "max") if key in given}
    own = {key: _parameter(key, given[key], fields.PLAIN) for key in sorted(set(given) - {"name", *limits})}
    name = str(given.get("name", ""))
    counts = isinstance(getattr(scipy.stats, name, None), scipy.stats.rv_discrete)
    if name in _TOO_SLOW or (counts and any(abs(value) > _MOST_COUNTED for value in own.values())):
        cure = Message('give draws from it as { dist = "empirical", values = [...] }')
        raise InputError("scipy is too slow at drawing from this law; {}", cure)
    return families.scipy_law(name, own, limits), _listed(f"scipy.stats.{name}", own | limits)


def _parameter(key: str, raw: object, field: Quantity) -> float:
    try:
        value = field.convert(raw, difference=key in families.SPREADS)
    except ValueError as error:
        raise InputError(at(key, reason(error))) from None
    if 0 < abs(value) < 1e-100:
        raise InputError(at(key, "{:g} is too small to compute with; check its power of ten", value))
    return value


def _reading_order(key: str) -> tuple[int, int, str]:
    order = {"mean": 0, "median": 0, "shape": 0, "min": 2, "mode": 3, "max": 4}
    return order.get(key, 1), int(key[1:]) if families.PERCENTILE.fullmatch(key) else 0, key


def _listed(family: str, parameters: Mapping[str, float]) -> Message:
    listed = [Message("{} {:g}", Message(key), value) for key, value in parameters.items()]
    return Message(_CALL, Message(family), listed)


def _within_physical_range(law: Parametric, field: Quantity, place: str, faults: Faults) -> Parametric:
    inside = law.within(field.low, field.high)
    cut = 1 - inside.share_kept / law.share_kept
    spill = Message("{:.3g} % of this law lies outside the physical range ({})", 100 * cut, field.limits)
    if cut > MOST_CUT + 1e-12:
        ratio_hint = Message('; for 80 % write 0.8 or "80 %"') if field.high == 1 and cut > 0.9 else ""
        raise InputError("{}; narrow it, or truncate it yourself with min and max{}", spill, ratio_hint)
    if cut > LEAST_CUT_REPORTED:
        faults.warn(place, "{}; the law is truncated there", spill)
    return inside


def _choice(
    family: str, given: Mapping[str, Any], field: Field, place: str, faults: Faults
) -> tuple[Choice, Message]:
    keys = ("values", "weights") if family == "choice" else ("values",)
    for key in sorted(set(given) - set(keys)):
        raise InputError('dist = "{}" has no key "{}"; {}', family, key, suggest(key, keys))
    values = given.get("values")
    if not isinstance(values, list) or not values:
        raise InputError('dist = "{}" needs a list of values, such as values = [1, 2]', family)
    weights = given.get("weights", [1 / len(values)] * len(values))
    if not isinstance(weights, list) or len(weights) != len(values):
        raise InputError("there are {} values, so weights must be a list of as many numbers", len(values))
    weights = [_parameter("weights", weight, fields.SHARE) for weight in weights]
    total = math.fsum(weights)
    if min(weights) < 0 or total == 0:
        raise InputError("weights must be 0 or more, and not all 0")
    if abs(total - 1) > 1e-9:
        faults.warn(place, "the weights add up to {:g}, not 1; they are taken as proportions", total)
    law = Choice.of([field.read(value) for value in values], weights)
    if family == "empirical" and not law.names:
        ends = Message("{} values from {:g} to {:g}", len(values), law.values[0], law.values[-1])
        return law, Message(_CALL, Message(family), [ends])
    shown = [law.names[int(value)] if law.names else Message("{:g}", value) for value in law.values]
    options = [Message("{}: {:.3g} %", a, 100 * b) for a, b in zip(shown, law.weights, strict=True)]
    return law, Message(_CALL, Message("choice"), options)
