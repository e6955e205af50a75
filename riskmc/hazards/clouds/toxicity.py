"""Which toxic coefficient set a cloud takes, and what is said of it."""

from collections.abc import Iterable

from riskmc.hazards.clouds import LAYER
from riskmc.messages import Message
from riskmc.physics.toxic import PROBIT_SET, TABLE_SET, TOXIC_SETS


def default_set(gases: Iterable[str], dispersion: str) -> str:
    """The shallow layer keeps the table that it was released with."""
    tabled = all(gas in TOXIC_SETS[TABLE_SET].gases for gas in gases)
    return TABLE_SET if tabled and dispersion == LAYER else PROBIT_SET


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
    cure = Message('add a scenario for its cloud; or for equipment, [toxic] with dispersion = "integral"')
    return Message("{} also poisons, but only its fires are counted; {}", substance, cure)
