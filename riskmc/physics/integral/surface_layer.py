"""The wind and its turbulence near the ground, by Pasquill's class or an Obukhov length."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from riskmc.physics.numerics import Array, Number

KARMAN = 0.4
AIR_MOLAR_MASS = 28.96
ROUGHNESS = 0.03  # m: open grassland
WIND_HEIGHT = 10.0
NEUTRAL = "D"


class _Class(NamedTuple):
    """σy = spread (max(t, shortest)/600)^0.2 x^0.9, and L = length z₀^exponent."""

    spread: float
    shortest: float
    length: float
    exponent: float


CLASSES = {  # DEGADIS 2.1
    "A": _Class(0.423, 18.4, -11.43, 0.103),
    "B": _Class(0.313, 18.4, -25.98, 0.171),
    "C": _Class(0.210, 18.4, -123.4, 0.304),
    "D": _Class(0.136, 18.3, np.inf, 0.0),
    "E": _Class(0.102, 11.4, 123.4, 0.304),
    "F": _Class(0.0674, 4.6, 25.98, 0.171),
}


@dataclass(frozen=True, order=True)
class Stability:
    """With both, the length shapes the wind and the class spreads the cloud. With neither it is neutral."""

    pasquill: str = ""
    obukhov_length: float = 0.0  # for none

    def __bool__(self) -> bool:
        return bool(self.pasquill or self.obukhov_length)

    def __str__(self) -> str:
        length = f"L = {self.obukhov_length:g}" if self.obukhov_length else ""
        return ", ".join(filter(None, (self.pasquill, length))) or NEUTRAL

    def inverse_length(self, roughness: float) -> float:
        if self.obukhov_length:
            return 1 / self.obukhov_length
        known = CLASSES[self.pasquill or NEUTRAL]
        return float(1 / (known.length * roughness**known.exponent))

    def meander(self, roughness: float, averaging_time: float) -> float:
        """σy over x^0.9. A length alone lies between the two classes that have such lengths."""
        if self.pasquill or not self.obukhov_length:
            known = CLASSES[self.pasquill or NEUTRAL]
            return float(known.spread * (max(averaging_time, known.shortest) / 600) ** 0.2)
        classes = [Stability(name) for name in CLASSES]
        lengths = [each.inverse_length(roughness) for each in classes]
        spreads = [each.meander(roughness, averaging_time) for each in classes]
        return float(np.interp(1 / self.obukhov_length, lengths, spreads))


UNSTATED = Stability()


def wind_shape(height: Number, roughness: Number, inverse_length: Number) -> Array:
    """The wind over the friction velocity."""
    ratio = height * inverse_length
    root = np.sqrt(np.sqrt(1 - 15 * np.minimum(ratio, 0)))
    unstable = np.log((1 + root) ** 2 * (1 + root**2) / 8) - 2 * np.arctan(root) + np.pi / 2
    neutral = np.log1p(height / roughness)
    # In strong convection over rough ground the correction would outgrow the logarithm.
    return np.asarray(np.maximum(neutral + 4.7 * np.clip(ratio, 0, 1) - unstable, 0.2 * neutral) / KARMAN)


def damping(height: Number, inverse_length: Number) -> Array:
    """By which the air's own layering slows the mixing upwards."""
    ratio = height * inverse_length
    return np.asarray(4.7 * np.maximum(ratio, 0) + 1 / np.sqrt(1 - 9 * np.minimum(ratio, 0)))
