"""Which of a scenario's values its methods use, which they assume, and which they lack."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np

from riskmc.messages import Message, Text, at, reason, refusal
from riskmc.messages.assumptions import Assumption, Change, Setting
from riskmc.physics.numerics import UnusableInputs
from riskmc.physics.substances import SUBSTANCES, TABLED, Substance
from riskmc.uncertainty.laws import Choice, Law

Uncertain = TypeVar("Uncertain")


@dataclass
class Needs(Generic[Uncertain]):
    """A value is a number, a name, or something that has a law. `missing` has a cure for each key."""

    given: Mapping[str, float | str | Uncertain]
    law_of: Callable[[Uncertain], Law] | None = None
    wanted: Collection[str] = ()  # what an event tree asks for, if the inputs are there
    winds: bool = False  # whether the study has weather
    used: dict[str, float | str | Uncertain] = field(default_factory=dict)
    missing: dict[str, Message] = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)  # a change with no table is to the source

    @property
    def sentences(self) -> list[Message]:
        """All that is said of the inputs, for a calculator, which has no verdict to test them on."""
        assumed = (
            each.reason if each.kind == "default" else at(each.key, each.reason)
            for each in self.assumptions
            if each.key
        )
        return list(dict.fromkeys((*assumed, *self.warnings, *self.notes)))

    @property
    def is_complete(self) -> bool:
        """Of equipment: whether its state is settled, and every value is there and could be read."""
        return "state" in self.used and not self.missing and all(each == each for each in self.given.values())

    def options(self, key: str) -> tuple[str, ...]:
        """The names that a key can take."""
        value = self.law_or_value(key)
        return value.names if isinstance(value, Choice) else (value,) if isinstance(value, str) else ()

    def highest(self, key: str, tail: float) -> float:
        """The number that a key exceeds with this probability."""
        value = self.law_or_value(key)
        return float(value if isinstance(value, float | str) else value.quantile(np.array(1 - tail)))

    def at(self, quantiles: Mapping[str, float], **names: str) -> dict[str, float | str]:
        """What is given or used, with each law at its quantile, or else its median or its first name."""
        values: dict[str, float | str] = {}
        for key in {**self.used, **self.given}:
            options = self.options(key)
            values[key] = options[0] if options else self.highest(key, 1 - quantiles.get(key, 0.5))
        return values | names

    def is_fixed(self, key: str) -> bool:
        return isinstance(self.law_or_value(key), float | str)

    def law_or_value(self, key: str) -> float | str | Law:
        value = self.given.get(key, self.used.get(key, math.nan))
        if isinstance(value, float | str):
            return value
        assert self.law_of
        return self.law_of(value)

    @property
    def substances(self) -> dict[str, Substance]:
        return {name: SUBSTANCES[name] for name in self.options("substance")}

    @property
    def lacks_fuel(self) -> bool:
        return any(each.heat_of_combustion is None for each in self.substances.values())

    @property
    def bases(self) -> dict[str, str]:
        """For each coefficient set that can be drawn, the published one that it is or starts from."""
        return {name: str(self.given.get(f"{name}/base", name)) for name in self.options("coefficient_set")}

    def tabled(self, key: str) -> bool:
        """Whether every substance that can be drawn has this property."""
        if "substance" in self.given and not self.substances:
            return True  # its own fault is on record
        known = [getattr(each, key) is not None for each in self.substances.values()]
        return bool(known) and all(known)

    def keep(self, *keys: str) -> None:
        """Use those of these that are given."""
        self.used |= {key: self.given[key] for key in keys if key in self.given}

    def keep_set(self) -> None:
        """Use the coefficient set, with the coefficients of a user's own."""
        self.keep("coefficient_set", *(key for key in self.given if "/" in key))

    def require(self, key: str, cure: Message) -> None:
        """From the study, or its substance; failing those it is missing."""
        if not self._found(key):
            self.missing.setdefault(key, Message("missing; {}", cure))

    def assume(self, key: str, default: float | str, reason: Message, cautious: Setting = None) -> None:
        """From the study, or its substance; failing those the default. `cautious` is any worse value."""
        if not self._found(key):
            self.used[key] = default
            self.leave_open(key, default, reason, cautious)

    def leave_open(
        self, key: str, taken: Setting, reason: Message, cautious: Setting = None, table: str = ""
    ) -> None:
        """Record a default of the source, or of another `table` of the study."""
        taken, cautious = (
            float(f"{each:.4g}") if isinstance(each, float) else each for each in (taken, cautious)
        )
        changes = () if cautious is None else (Change((table,) if table else (), key, cautious),)
        alternative = taken if cautious is None else cautious
        self.assumptions.append(Assumption(reason, key, taken, alternative, "default", table, changes))

    def doubt(self, key: str, reason: Message, *meant: tuple[str, Setting]) -> None:
        """Record an input that may be an error. `meant` has the keys and values that it may stand for."""
        changes = tuple(Change((), *pair) for pair in meant)
        taken = self.at({}).get(key)
        self.assumptions.append(
            Assumption(reason, key, taken, meant[0][1] if meant else None, changes=changes)
        )

    def _found(self, key: str) -> bool:
        if found := key in self.given or (key in TABLED and self.tabled(key)):
            self.keep(key if key in self.given else "substance")
        return found


@contextmanager
def usable_inputs(origin: Text) -> Iterator[None]:
    """Some values conflict only once they are drawn; that too is a fault of the study."""
    try:
        yield
    except UnusableInputs as error:
        raise refusal(reason(error), origin=origin) from None
