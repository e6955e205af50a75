"""A hazard with a direction and no inventory: certain death in a quarter circle."""

from dataclasses import dataclass

import numpy as np

from riskmc.hazards.common.accident import ABSENT, Accident
from riskmc.hazards.common.declaration import Hazard, Key
from riskmc.messages import Message
from riskmc.quantities import fields, units


@dataclass(frozen=True, kw_only=True)
class Lance(Accident):
    symmetric = False

    lance_length: float = ABSENT
    aim: float = ABSENT

    @classmethod
    def needs(cls, needs):
        for key in ("lance_length", "aim"):
            needs.require(key, Message("a lance needs it"))

    def lethality(self, east, north):
        aside = (np.degrees(np.arctan2(east, north)) - self.aim + 180) % 360 - 180
        return 1.0 * ((abs(aside) < 45) & (np.hypot(east, north) < self.lance_length))


HAZARD = Hazard(
    name="lance",
    title=Message("lance"),
    plural=Message("lances"),
    model=Lance,
    keys={"lance_length": Key(fields.positive(units.LENGTH)), "aim": Key(fields.Quantity(units.ANGLE))},
)
