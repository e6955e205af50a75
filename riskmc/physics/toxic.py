"""Harm to people from breathing a toxic gas: five grades by the dose, or death by a probit."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from riskmc.messages import InputError, Message, term
from riskmc.physics.catalogue import Checked, look_up
from riskmc.physics.harm import probit_probability
from riskmc.physics.numerics import Array, Number, checked

GRADES = (term("fatal"), term("severe"), term("moderate"), term("light"), term("threshold"))

# The probability of a grade or worse, against the dose over that grade's D50.
_RESPONSE = {
    **{0.05: 0.001, 0.1: 0.003, 0.2: 0.01, 0.3: 0.02, 0.4: 0.035, 0.5: 0.06, 0.6: 0.1, 0.7: 0.2, 0.8: 0.3},
    **{0.9: 0.4, 1: 0.5, 1.5: 0.67, 2: 0.79, 2.5: 0.87, 3: 0.92, 3.5: 0.95, 4: 0.97, 4.5: 0.98, 5: 0.99},
}
LEAST_DOSE_RATIO = min(_RESPONSE)
LEAST_PROBABILITY = _RESPONSE[LEAST_DOSE_RATIO]
PROBIT_UNITS = ("mg/m3", "ppm")


D50 = {"chlorine": (1726.0, 1086.0, 734.0, 382.0, 126.0)}  # g s/m³, for each of GRADES


def check_d50(d50: ArrayLike) -> Array:
    """One dose for death alone, or one for each grade."""
    doses = np.atleast_1d(checked("d50", d50, 0))
    if len(doses) not in (1, len(GRADES)) or (np.diff(doses, axis=0) > 0).any():
        raise InputError("give the fatal dose alone, or five falling doses: {}", map(Message, GRADES))
    return doses


def grade_probability(dose: ArrayLike, d50: ArrayLike) -> Array:
    """The probability of a grade or worse, from the dose and that grade's D50 [g s/m³].

    It is linear between the points of the table, 0 below 0.05 D50 and 1 above 5 D50.

    Examples
    --------
    >>> grade_probability([1726, 3452], 1726).tolist()
    [0.5, 0.79]
    """
    ratio = checked("dose", dose, 0, from_low=True) / checked("d50", d50, 0)
    return np.asarray(np.interp(ratio, list(_RESPONSE), list(_RESPONSE.values()), left=0, right=1))


def grade_probabilities(dose: ArrayLike, d50: ArrayLike | str = "chlorine") -> Array:
    """The probability of each grade or worse, along a new first axis that starts with death."""
    doses = look_up(D50, d50, "toxic gas") if isinstance(d50, str) else d50
    return np.stack([grade_probability(dose, each) for each in check_d50(doses)])


def by_grade(or_worse: Array) -> Array:
    """From each grade or worse to that grade alone, so that nobody is counted twice."""
    return np.diff(or_worse, axis=0, prepend=0)


def hidden_dose_warning(lethal_area: float, at_any_depth: float) -> Iterator[Message]:
    """From the effective areas of death [m²] with and without the rule of 1 m, unless they are alike."""
    if at_any_depth > 1.05 * lethal_area + 1:
        yield Message(
            "A dose counts only while the cloud is at least 1 m deep, and this cloud is thinner in places. "
            "Counted at any depth, the effective area of death would be {:.0f} m2 instead of {:.0f} m2.",
            at_any_depth,
            lethal_area,
        )


@dataclass(frozen=True)
class ToxicProbit:
    """Pr = a + b ln ∫cⁿ dt, with t in minutes and c in the `unit` that the constants were fitted in."""

    a: Number
    b: Number
    n: Number
    unit: str = "mg/m3"

    def __post_init__(self) -> None:
        checked("the probit's a", self.a, -np.inf)
        checked("the probit's b", self.b, 0)
        checked("the probit's n", self.n, 0.1, 10, from_low=True)
        if self.unit not in PROBIT_UNITS:
            raise ValueError(f"unknown unit {self.unit!r}; choose from {', '.join(PROBIT_UNITS)}")

    def lethality(self, load: ArrayLike, gas_density: Number) -> Array:
        """From ∫cⁿ dt [(g/m³)ⁿ s]. The density of the pure gas [kg/m³] converts to ppm."""
        with np.errstate(divide="ignore"):  # no load is a probit of -inf, and no harm
            log_load = np.log(checked("load", load, 0, from_low=True))
        return probit_probability(self.a + self.b * (log_load + self._log_scale(gas_density)))

    def load_at(self, probability: Number, gas_density: Number) -> Array:
        """The load [(g/m³)ⁿ s] that kills with this probability."""
        return np.asarray(np.exp((5 + ndtri(probability) - self.a) / self.b - self._log_scale(gas_density)))

    def _log_scale(self, gas_density: Number) -> Array:
        per_gram = 1e3 / gas_density if self.unit == "ppm" else 1e3
        return np.asarray(self.n * np.log(per_gram) - np.log(60))


Toxicity = tuple[float, ...] | ToxicProbit  # the D50 doses, fatal first, or a probit


@dataclass(frozen=True)
class ToxicSet:
    origin: Message
    checked: Checked
    gases: Mapping[str, Toxicity]


PROBIT_SET, TABLE_SET = "lees", "d50"
TOXIC_SETS = {
    PROBIT_SET: ToxicSet(
        Message("The probits of Lees and the CCPS, which Russian textbooks repeat"),
        Checked.SECOND_HAND,
        {
            "chlorine": ToxicProbit(-8.29, 0.92, 2.0, "ppm"),
            "ammonia": ToxicProbit(-35.9, 1.85, 2.0, "ppm"),
            "hydrogen sulphide": ToxicProbit(-31.42, 3.008, 1.43, "ppm"),
        },
    ),
    "purple-book": ToxicSet(
        Message("The Purple Book's probits; that of hydrogen sulphide is only recalled"),
        Checked.UNCONFIRMED,
        {
            "chlorine": ToxicProbit(-6.35, 0.5, 2.75),
            "ammonia": ToxicProbit(-15.6, 1.0, 2.0),
            "hydrogen sulphide": ToxicProbit(-11.5, 1.0, 1.9),
        },
    ),
    TABLE_SET: ToxicSet(
        Message("A published shallow-layer study of chlorine in a town"), Checked.SECOND_HAND, D50
    ),
}
