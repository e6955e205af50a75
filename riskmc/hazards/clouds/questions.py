"""What riskmc cloud asks of one release, and its answers, whichever the model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from riskmc.messages import Message
from riskmc.physics import toxic
from riskmc.physics.numerics import Array


@dataclass(frozen=True)
class Findings:
    """What ``riskmc cloud --json`` prints. Areas are in m², and harm is by grade."""

    title: Message
    figures: dict[str, float]
    harm: dict[str, dict[str, float]]
    details: dict[str, Any]
    warnings: list[Message]

    def as_data(self) -> dict[str, object]:
        return {**self.figures, **self.harm, **self.details, "warnings": list(map(str, self.warnings))}


@dataclass(frozen=True, kw_only=True)
class Questions:
    concentration: float | None = None  # % by volume, whose reach is wanted
    harm: toxic.Toxicity | None = None
    rival: toxic.Toxicity | None = None  # the probit, whose reach is told beside that of a table
    density: float | None = None  # people/m2

    @property
    def gas_density(self) -> float:
        raise NotImplementedError

    @property
    def grades(self) -> tuple[str, ...]:
        if isinstance(self.harm, toxic.ToxicProbit):
            return toxic.GRADES[:1]
        return toxic.GRADES[: len(self.harm or ())]

    @property
    def exponent(self) -> float:
        return float(self.harm.n) if isinstance(self.harm, toxic.ToxicProbit) else 1.0

    @property
    def least_load(self) -> float | None:
        if isinstance(self.harm, toxic.ToxicProbit):
            return float(self.harm.load_at(toxic.LEAST_PROBABILITY, self.gas_density))
        return toxic.LEAST_DOSE_RATIO * min(self.harm) if self.harm else None

    @property
    def halfway_loads(self) -> tuple[float, ...]:
        """That which gives each grade to half of the people."""
        if isinstance(self.harm, toxic.ToxicProbit):
            return (float(self.harm.load_at(0.5, self.gas_density)),)
        return self.harm or ()

    def harm_if_stronger(self, factor: float) -> toxic.Toxicity | None:
        """That which gives this cloud the effects of one with so many times its concentration."""
        if isinstance(harm := self.harm, toxic.ToxicProbit):
            return replace(harm, a=harm.a + harm.b * harm.n * math.log(factor))
        return harm and tuple(each / factor for each in harm)

    def probabilities(self, load: Array) -> Array:
        """Of each grade or worse, along a new first axis. Without a probit the load is the dose."""
        if isinstance(self.harm, toxic.ToxicProbit):
            return self.harm.lethality(load, self.gas_density)[np.newaxis]
        return toxic.grade_probabilities(load, self.harm or ())

    def casualties(self, areas: Array) -> Array:
        return (self.density or 0.0) * toxic.by_grade(areas)

    def by_grade(self, harm: Mapping[str, Array]) -> dict[str, dict[str, float]]:
        return {key: dict(zip(self.grades, each.tolist(), strict=True)) for key, each in harm.items()}
