"""Parametric laws, from the parameters that engineers quote."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import scipy
from scipy.special import ndtri

from riskmc.messages import InputError, Message, term
from riskmc.uncertainty.laws import Parametric

Parameters = Mapping[str, float]

PERCENTILE = re.compile(r"p([1-9][0-9]?)")
TWO_PERCENTILES = (term("two percentiles such as p5 and p95"),)
UNITLESS = ("error_factor", "alpha", "beta", "a", "b", "shape", "rate")
SPREADS = ("sd", "scale")


def _span(given: Parameters) -> tuple[float, float]:
    return given["min"], given["max"] - given["min"]


def _gamma(given: Parameters) -> Any:
    return scipy.stats.gamma(given["shape"], scale=given["scale"] if "scale" in given else 1 / given["rate"])


def _weibull(given: Parameters) -> Any:
    return scipy.stats.weibull_min(given["shape"], scale=given["scale"])


def _loguniform(given: Parameters) -> Any:
    _require_above(given, 0, "min")
    return scipy.stats.loguniform(given["min"], given["max"])


def _pert(given: Parameters) -> Any:
    peak = _peak_share(given)
    return scipy.stats.beta(1 + 4 * peak, 5 - 4 * peak, *_span(given))


def _normal(given: Parameters) -> Any:
    if "mean" in given:
        return scipy.stats.norm(given["mean"], given["sd"])
    return scipy.stats.norm(*_fit_percentiles(given, float))


def _lognormal(given: Parameters) -> Any:
    _require_above(given, 0, "median", "mean", *filter(PERCENTILE.fullmatch, given))
    _require_above(given, 1, "error_factor")
    if "median" in given:
        centre, spread = math.log(given["median"]), math.log(given["error_factor"]) / ndtri(0.95)
    elif "mean" in given:
        spread = math.sqrt(math.log1p((given["sd"] / given["mean"]) ** 2))
        centre = math.log(given["mean"]) - spread**2 / 2
    else:
        centre, spread = _fit_percentiles(given, math.log)
    return scipy.stats.lognorm(spread, scale=math.exp(centre))


def _beta(given: Parameters) -> Any:
    low, high = given.get("min", 0.0), given.get("max", 1.0)
    if low >= high:
        raise InputError("a beta law spans 0 to 1 unless told otherwise: give both min and max")
    shapes = (given["alpha"], given["beta"]) if "alpha" in given else (given["a"], given["b"])
    return scipy.stats.beta(*shapes, low, high - low)


@dataclass(frozen=True)
class Family:
    build: Callable[[Parameters], Any]
    forms: tuple[tuple[str, ...], ...]


FAMILIES = {
    "uniform": Family(lambda given: scipy.stats.uniform(*_span(given)), (("min", "max"),)),
    "loguniform": Family(_loguniform, (("min", "max"),)),
    "triangular": Family(
        lambda given: scipy.stats.triang(_peak_share(given), *_span(given)), (("min", "mode", "max"),)
    ),
    "pert": Family(_pert, (("min", "mode", "max"),)),
    "normal": Family(_normal, (("mean", "sd"), TWO_PERCENTILES)),
    "lognormal": Family(_lognormal, (("median", "error_factor"), ("mean", "sd"), TWO_PERCENTILES)),
    "beta": Family(_beta, (("alpha", "beta"), ("a", "b"))),
    "gamma": Family(_gamma, (("shape", "scale"), ("shape", "rate"))),
    "weibull": Family(_weibull, (("shape", "scale"),)),
}


def family_law(name: str, given: Parameters) -> Parametric:
    """The law of that family; `min` and `max` truncate it."""
    family = FAMILIES[name]
    if not any(_matches(form, given) for form in family.forms):
        forms = [Message(form[0]) if form == TWO_PERCENTILES else ", ".join(form) for form in family.forms]
        wanted = reduce(partial(Message, term("{}; or {}")), forms)
        raise InputError("a {} law takes {}; here it has {}", name, wanted, list(given) or Message("nothing"))
    _require_above(given, 0, *SPREADS, *(key for key in UNITLESS if key != "error_factor"))
    limits = _limits(given)
    try:
        return _truncated(family.build(given), limits)
    except OverflowError:
        raise InputError("its parameters are too large to compute with; check their units") from None


def scipy_law(name: str, parameters: Parameters, limits: Parameters) -> Parametric:
    """Any law of ``scipy.stats``, with scipy's own parameters."""
    family = getattr(scipy.stats, name, None)
    if not isinstance(family, scipy.stats.rv_continuous | scipy.stats.rv_discrete):
        raise InputError("scipy.stats has no law named {!r}", name)
    try:
        frozen = family(**parameters)
    except TypeError:
        raise InputError(
            "scipy.stats.{} takes {}, then loc and scale", name, family.shapes or "no shape"
        ) from None
    if math.isnan(frozen.support()[0]):
        raise InputError(
            "scipy.stats.{} is not defined for {}; correct the parameters", name, str(dict(parameters))
        )
    return _truncated(frozen, _limits(limits))


def describe_frozen(frozen: Any) -> tuple[str, dict[str, Any]]:
    """The name and parameters from which `scipy_law` rebuilds a frozen law."""
    family = frozen.dist
    if not isinstance(getattr(scipy.stats, str(family.name), None), type(family)):
        raise InputError(
            "only scipy's named laws can be recorded with the results; give draws from this one as { dist = "
            '"empirical", values = [...] }'
        )
    keys = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
    return family.name, dict(zip(keys, frozen.args, strict=False)) | frozen.kwds


def _matches(form: tuple[str, ...], given: Parameters) -> bool:
    own = set(given) - {"min", "max"}
    if form == TWO_PERCENTILES:
        return len(own) == 2 and all(map(PERCENTILE.fullmatch, own))
    return own <= set(form) <= set(given)


def _limits(given: Parameters) -> tuple[float, float]:
    low, high = given.get("min", -math.inf), given.get("max", math.inf)
    if low >= high:
        cure = Message("swap them") if low > high else Message("for a fixed value write a plain number")
        raise InputError("min ({:g}) must be below max ({:g}); {}", low, high, cure)
    return low, high


def _truncated(frozen: Any, limits: tuple[float, float]) -> Parametric:
    law = Parametric(frozen, *limits)
    if not law.share_kept > 0:
        raise InputError("the law has no probability between min and max; move them or the law")
    return law


def _require_above(given: Parameters, floor: float, *keys: str) -> None:
    for key in keys:
        if key in given and given[key] <= floor:
            raise InputError("{0} is {1:g}; give a {0} above {2:g}", key, given[key], floor)


def _peak_share(given: Parameters) -> float:
    low, mode, high = given["min"], given["mode"], given["max"]
    if not low <= mode <= high:
        raise InputError("mode ({:g}) must lie between min ({:g}) and max ({:g})", mode, low, high)
    return (mode - low) / (high - low)


def _fit_percentiles(given: Parameters, transform: Callable[[float], float]) -> tuple[float, float]:
    """Mean and standard deviation of the normal law through two transformed percentiles."""
    lower, upper = sorted(filter(PERCENTILE.fullmatch, given), key=lambda key: int(key[1:]))
    if given[lower] >= given[upper]:
        raise InputError(
            "{} ({:g}) must be below {} ({:g}); swap them", lower, given[lower], upper, given[upper]
        )
    z_lower, z_upper = (float(ndtri(int(key[1:]) / 100)) for key in (lower, upper))
    spread = (transform(given[upper]) - transform(given[lower])) / (z_upper - z_lower)
    return transform(given[lower]) - spread * z_lower, spread
