"""An accident at its source, apart from any samples."""

import math
from dataclasses import dataclass, field
from typing import Any

from riskmc.hazards.common.fans import Fan
from riskmc.hazards.common.solver import Tables
from riskmc.physics.numerics import lazy
from riskmc.study.model import Ref, Route, Scenario, Value, labels_in

FOLLOWED_REACHES = 2.0  # where nothing else tells an accident's range, it is this many reaches

Place = Route | tuple[Value, Value]


@dataclass(frozen=True)
class Extent:
    """How far an accident matters, in metres, judged on the pilot samples."""

    reach: float = math.inf  # beyond this the risk is negligible in every pilot sample
    reach_alongside: float = math.inf  # the reach of a fire that burns alongside
    small_reach: float = math.inf  # the reach of the small samples, if they differ much from the large
    jump_range: tuple[float, float] | None = None  # of the radius within which death is certain
    jumps: tuple[float, ...] = ()  # such radii that many samples have in common
    circles: tuple[float, ...] = ()  # the outermost such radius: its few values, or else its median


@dataclass(frozen=True, eq=False)
class Effect:
    """Scenarios that differ only in their frequency, and so are evaluated once.

    `fans` are those of all the methods that the scenarios can draw. `tables` and `layer` hold costly solves.
    """

    scenarios: tuple[Scenario, ...]
    fans: tuple[Fan, ...] = ()
    has_arcs: bool = False
    tables: Tables = field(default_factory=dict)
    layer: Any = None
    extent: Extent = field(default_factory=Extent)

    @property
    def example(self) -> Scenario:
        return self.scenarios[0]

    @property
    def place(self) -> Place:
        return self.example.route or (self.example.x, self.example.y)

    @lazy
    def input_labels(self) -> frozenset[str]:
        """The distributions that decide lethality around the source."""
        return labels_in(self.example.all_inputs.values())

    @lazy
    def labels(self) -> frozenset[str]:
        """The distributions that decide who dies: those of the inputs and of the position."""
        return self.input_labels | labels_in(self.example.position)

    @property
    def is_radial(self) -> bool:
        """Whether tables over distance can hold the lethality, if need be one for each band of angles."""
        return not self.example.is_layer and self.example.hazard.accident.symmetric

    @lazy
    def is_symmetric(self) -> bool:
        """Whether risk is the same at every bearing from the place of the accident."""
        return self.is_radial and all(fan.is_even for fan in self.fans)

    @lazy
    def point(self) -> tuple[float, float] | None:
        """The x and y of the source, if the source is one point in every sample."""
        x, y = self.example.position
        is_fixed = not (self.example.route or isinstance(x, Ref) or isinstance(y, Ref))
        return (float(x), float(y)) if is_fixed else None  # type: ignore[arg-type]

    @property
    def centre(self) -> tuple[float, float] | None:
        """The point that the risk is symmetric about in every sample, if there is one."""
        return self.point if self.is_symmetric else None
