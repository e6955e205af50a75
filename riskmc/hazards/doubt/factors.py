"""Each law of the typical doubt, and what it rests on. `python docs/make` fits the figures in fitted.toml."""

import math
import tomllib
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

import scipy
from scipy.special import ndtr, ndtri

from riskmc.messages import Message, term

FITTED = tomllib.loads(Path(__file__).with_name("fitted.toml").read_text("utf-8"))
Z = float(ndtri(0.95))
# A law ends so many of its spreads from its centre: far beyond, a fire would radiate more heat than it has.
ENDS = 2.5
_WIDENING = scipy.optimize.brentq(lambda each: ndtr(Z / each) - 0.5 - 0.9 * (ndtr(ENDS / each) - 0.5), 1, 2)
_JUDGED_ODDS = math.log(3) / Z


class Basis(StrEnum):
    FITTED = term("fitted")
    PUBLISHED = term("published")
    JUDGED = term("judged")


@dataclass(frozen=True)
class Factor:
    """Lognormal, with its `centre` and `spread` in logarithms. `key` replaces it under [doubt]."""

    key: str
    name: Message
    basis: Basis
    origin: Message
    spread: float
    centre: float = 0.0

    @property
    def band(self) -> tuple[float, float]:
        return math.exp(self.centre - Z * self.spread), math.exp(self.centre + Z * self.spread)

    @property
    def law(self) -> dict[str, object]:
        """As a study would write it. It is widened by as much as its cut ends narrow its band."""
        low, high = (math.exp(self.centre + side * ENDS * self.spread) for side in (-1, 1))
        factor = math.exp(Z * _WIDENING * self.spread)
        return {
            "dist": "lognormal",
            "median": math.exp(self.centre),
            "error_factor": factor,
            "min": low,
            "max": high,
        }

    @property
    def description(self) -> Message:
        law = Message("a factor of {:.2g} to {:.2g}", *self.band)
        return Message("{}; {}: {}", law, Message(self.basis), self.origin)


def _of_frequency(key: str, name: Message) -> Factor:
    if key in FITTED["frequencies"]:
        origin = Message("the spread of HyRAM+'s sets, or their disagreement with Order 533")
        return Factor(key, name, Basis.PUBLISHED, origin, FITTED["frequencies"][key])
    return Factor(
        key, name, Basis.JUDGED, Message("as for the kinds that have published sets"), FITTED["frequency"]
    )


def _of_odds(key: str, name: Message) -> Factor:
    return Factor(
        key, name, Basis.JUDGED, Message("on the odds, so that branches still add up to 1"), _JUDGED_ODDS
    )


WRITTEN_FREQUENCY, WRITTEN_PROBABILITY = "frequency", "probability"
FREQUENCIES = {
    key: _of_frequency(key, name)
    for key, name in {
        "pressure-vessel": Message("vessel frequencies"),
        "reactor": Message("reactor frequencies"),
        "pump": Message("pump frequencies"),
        "compressor": Message("compressor frequencies"),
        "tank": Message("tank frequencies"),
        "refrigerated-tank": Message("cold-tank frequencies"),
        "pipe": Message("pipe frequencies"),
        "tanker": Message("tanker frequencies"),
        "hose": Message("hose frequencies"),
        WRITTEN_FREQUENCY: Message("scenario frequencies"),
    }.items()
}
ODDS = {  # by the chance's name in an event tree
    "immediate_ignition": _of_odds("immediate_ignition", Message("immediate ignition")),
    "delayed_ignition": _of_odds("delayed_ignition", Message("delayed ignition")),
    "explosion": _of_odds("explosion_share", Message("share of clouds that explode")),
    WRITTEN_PROBABILITY: Factor(
        WRITTEN_PROBABILITY,
        Message("scenario probabilities"),
        Basis.JUDGED,
        Message("on the odds, as for ignition"),
        _JUDGED_ODDS,
    ),
}
