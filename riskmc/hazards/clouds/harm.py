"""How a cloud kills, by its peak or its load."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from riskmc.messages import Message
from riskmc.physics import toxic
from riskmc.physics.harm import probit_probability
from riskmc.physics.numerics import Array

Point = Mapping[str, float]
THIN_CLOUD = Message(
    "Where the cloud is under 1 m deep a place gets no dose, and seems safe. {}",
    Message("Try any_depth = true."),
)


@dataclass(frozen=True)
class Harm:
    """How the logarithm of a cloud's field kills: `kind` is flame, table or probit."""

    kind: str
    exponent: float = 1.0
    any_depth: bool = False  # or else a dose counts only while the cloud is 1 m deep
    cut: float = 1e-4  # a probit's least lethality

    def least(self, point: Point) -> float:
        """Below this nobody is counted as dead."""
        if self.kind == "probit":
            return point["level"] + float(ndtri(self.cut)) / math.exp(point["slope"])
        return point["level"] + (math.log(toxic.LEAST_DOSE_RATIO) if self.kind == "table" else 0.0)

    def lethality(self, field: Array, point: Point) -> Array:
        reached = field >= self.least(point)
        if self.kind == "flame":
            return reached
        lethality, excess = np.zeros(field.shape), field[reached] - point["level"]
        if self.kind == "table":
            lethality[reached] = toxic.grade_probability(np.exp(excess), 1.0)
        else:
            lethality[reached] = probit_probability(5 + math.exp(point["slope"]) * excess)
        return lethality

    def cautions(self, lethal_area: float, at_any_depth: float) -> Iterator[Message]:
        if self.kind != "flame" and not self.any_depth:
            yield from toxic.hidden_dose_warning(lethal_area, at_any_depth)
            yield THIN_CLOUD
