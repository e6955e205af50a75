"""Which toxic coefficient set a cloud takes, and what is said of it."""

from collections.abc import Iterable

import numpy as np

from riskmc.hazards.clouds import LAYER
from riskmc.messages import Message
from riskmc.physics.integral.box import Track
from riskmc.physics.integral.fields import LONGEST_EXPOSURE, outline, toxic_load
from riskmc.physics.toxic import PROBIT_SET, TABLE_SET, TOXIC_SETS, ToxicProbit

_SURE, _BRIEF = 0.99, 60.0  # a probability of death, and seconds


def default_set(gases: Iterable[str], dispersion: str) -> str:
    """The shallow layer keeps the table that it was released with."""
    tabled = all(gas in TOXIC_SETS[TABLE_SET].gases for gas in gases)
    return TABLE_SET if tabled and dispersion == LAYER else PROBIT_SET


def is_poison(substance: object) -> bool:
    return any(substance in each.gases for each in TOXIC_SETS.values())


def lacking_gas(name: str, gas: str) -> Message:
    others = [other for other, each in TOXIC_SETS.items() if gas in each.gases]
    cure = Message("choose {:or}", others) if others else Message("give d50 or a probit instead")
    return Message('"{}" has no values for {}; {}', name, gas, cure)


def probit_beside_table(by_table: float, by_probit: float) -> Message:
    return Message(
        'Half die out to {:.0f} m by the table of D50, but out to {:.0f} m by the probit "lees", '
        "which field trials favour.",
        by_table,
        by_probit,
    )


def fires_alone(substance: str) -> Message:
    cure = Message(
        'for equipment add [toxic] with dispersion = "integral"; otherwise add a scenario for its cloud'
    )
    return Message("{} also poisons, but only its fires are counted; {}", substance, cure)


def underrated_within(track: Track, duration: float, probit: ToxicProbit, gas_density: float) -> float:
    """How far its peak would kill half in 30 minutes, if the probit spares people even at the source.

    Otherwise 0. A spray of ammonia is so dilute and so quick that its probit does; real ones have killed.
    """
    near = np.geomspace(track.radius[0] / 2, 30 * track.radius[0], 12)
    load = toxic_load(track, duration, float(probit.n), near, np.zeros(1)).max()
    if probit.lethality(load, gas_density) > _SURE:
        return 0.0
    lethal = (probit.load_at(0.5, gas_density) / LONGEST_EXPOSURE) ** (1 / probit.n)
    return float(outline(track, float(lethal) / (1000 * gas_density))[0][-1]) * (duration < _BRIEF)


def too_brief(within: float) -> Message:
    return Message(
        "The cloud passes in seconds, for which the probit was not made, "
        "and by it few die even at the source. "
        "Out to {:.0f} m its peak would kill half in 30 minutes.",
        within,
    )
