"""Properties of common fuels, and of toxic gases, with the origin of each value."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from riskmc.messages import InputError, Message, say
from riskmc.physics.numerics import ZERO_CELSIUS, Array, Number

ORIGINS = {
    "H": Message("a Russian handbook, second-hand. Its LFLs are high: others give 1.7 or 2.1 % for propane"),
    "C": Message("CoolProp 8.1, or a fit to it"),
    "I": Message("IEC 60079-20-1, as the package chemicals 1.5 has it"),
    "T": Message("typical of a mixture: riskmc's own estimate, so give your product's values"),
    "F": Message("net, from the enthalpies of formation in the package chemicals 1.5"),
}
PROPERTIES = (
    "molar_mass",
    "lfl",
    "boiling_point",
    "heat_of_combustion",
    "heat_of_vaporisation",
    "specific_heat",
)
# What only leaks, pools and explosions use. Classes and factors are Order 533's, or else by analogy with it.
FURTHER_PROPERTIES = (
    "critical_pressure",
    "heat_capacity_ratio",
    "explosion_class",
    "energy_factor",
    "flash_point",
)
TABLED = (*PROPERTIES, *FURTHER_PROPERTIES, "critical_temperature")
_ABOVE_ANY_CRITICAL = 500.0  # °C

Value = TypeVar("Value")


@dataclass(frozen=True)
class Liquid:
    """The saturated liquid: ρ = ρc (1 + a s^(1/3) + b s), with s = 1 − T/Tc."""

    critical_temperature: float  # °C
    critical_density: float  # kg/m³
    a: float
    b: float

    def density(self, temperature: Number) -> Array:
        below = np.maximum(
            (self.critical_temperature - temperature) / (self.critical_temperature + ZERO_CELSIUS), 0
        )
        return np.asarray(self.critical_density * (1 + self.a * np.cbrt(below) + self.b * below))


@dataclass(frozen=True)
class Substance:
    """`origins` has a letter of ORIGINS for each value from `molar_mass` on, and a dash for one not known."""

    russian: str
    formula: str  # empty for a mixture
    origins: str
    molar_mass: float  # kg/kmol
    lfl: float | None  # % by volume
    boiling_point: float | None  # °C
    heat_of_combustion: float | None  # kJ/kg
    heat_of_vaporisation: float | None  # kJ/kg, at the boiling point
    specific_heat: float | None  # kJ/(kg·K), the liquid's mean over up to 60 K above the boiling point
    antoine: tuple[float, ...] | None  # log10 kPa = A − B/(°C + C); none for a mixture that is always a gas
    liquid: Liquid | None
    critical_pressure: float | None  # kPa
    heat_capacity_ratio: float | None  # of the ideal gas at 20 °C
    explosion_class: float | None
    energy_factor: float | None  # β, where it is not 1
    flash_point: float | None  # °C, at the least; none for what flashes below 28 °C
    density: float | None  # kg/m³, typical of an oil that has no `liquid`
    pool: str  # its row among the Order's pool fires
    note: str
    other_names: str

    @property
    def critical_temperature(self) -> float | None:
        return self.liquid.critical_temperature if self.liquid else None

    @property
    def burns_and_poisons(self) -> bool:
        return "toxic" in self.note

    @property
    def is_typical(self) -> bool:
        return "T" in self.origins

    def vapour_pressure(self, temperature: Number) -> Array:
        """In kPa, for a temperature in °C."""
        assert self.antoine, "a gas that never condenses is not asked"
        a, b, c = self.antoine
        return np.asarray(10 ** (a - b / np.maximum(temperature + c, 1.0)))

    def saturation_temperature(self, pressure: Number) -> Array:
        """In °C, for a pressure in kPa; at most the critical temperature."""
        assert self.antoine, "a gas that never condenses is not asked"
        a, b, c = self.antoine
        highest = self.liquid.critical_temperature if self.liquid else _ABOVE_ANY_CRITICAL
        return np.asarray(b / np.maximum(a - np.log10(pressure), b / (highest + c)) - c)


def _read_table() -> dict[str, Substance]:
    def substance(row: Mapping[str, str]) -> Substance:
        def numbers(key: str) -> Any:
            return tuple(map(float, row[key].split()))

        values: Any = {
            key: float(row[key]) if row[key] else None
            for key in (*PROPERTIES, *FURTHER_PROPERTIES, "density")
        }
        texts: Any = {
            key: row[key] for key in ("russian", "formula", "origins", "pool", "note", "other_names")
        }
        liquid = Liquid(*numbers("liquid")) if row["liquid"] else None
        return Substance(antoine=numbers("antoine") or None, liquid=liquid, **values, **texts)

    lines = Path(__file__).with_suffix(".csv").read_text("utf-8").splitlines()
    return {row["name"]: substance(row) for row in csv.DictReader(lines)}


SUBSTANCES = _read_table()
_NAMES = {
    spelling.casefold(): name
    for name, each in SUBSTANCES.items()
    for spelling in filter(None, (name, each.russian, *each.other_names.split("|")))
}
_VOWELS = "aeiouаеиоуэ"


def substance_named(text: str) -> str:
    """The table's name for an English or Russian one, in any case. An unknown name is never guessed."""
    spelling = " ".join(text.casefold().replace("ё", "е").split())
    if spelling in _NAMES:
        return _NAMES[spelling]
    cure = Message("give its properties instead, or choose from {}", SUBSTANCES)
    if close := [name for name in _NAMES if spelling in _slips(name)]:
        cure = Message("did you mean {:or}?", (f'"{name}"' for name in close))
    raise InputError('"{}" is not a known substance; {}', text, cure)


def _slips(name: str) -> set[str]:
    """A letter dropped, doubled or out of turn, or a wrong vowel in the stem. Others name other chemicals."""
    cuts = [(name[:index], name[index], name[index + 1 :]) for index in range(1, len(name))]
    slips = ((a + c, a + b + b + c, a + c[:1] + b + c[1:]) for a, b, c in cuts)
    stem = [(a, c) for a, b, c in cuts[:2] if b in _VOWELS and len(c) > 1]
    return {each for three in slips for each in three} | {a + b + c for a, c in stem for b in _VOWELS}


def with_substance(given: Mapping[str, Value]) -> dict[str, Value]:
    """`given`, with the properties of its ``substance`` wherever it has none of its own."""
    if "substance" not in given:
        return dict(given)
    values = {key: getattr(SUBSTANCES[str(given["substance"])], key) for key in TABLED}
    return {key: value for key, value in values.items() if value is not None} | dict(given)


def substance_rows() -> list[list[str]]:
    """The table in the reader's language, with the origin of each value."""
    rows = [
        say("name||M, kg/kmol|LFL, %|Tb, degC|Hc, kJ/kg|L, kJ/kg|cp, kJ/(kg K)|Antoine|density|").split("|")
    ]
    for name, each in SUBSTANCES.items():
        shown = [say("{:g} ", getattr(each, key) or 0) for key in PROPERTIES] + ["", ""]
        pairs = zip(shown, each.origins, strict=True)
        cells = ("-" if letter == "-" else f"{text}[{letter}]" for text, letter in pairs)
        rows.append([name, each.russian, *cells, say(each.note)])
    return rows
