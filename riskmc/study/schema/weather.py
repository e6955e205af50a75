"""The [weather] table: classes of wind speed and stability, each with its wind rose."""

import math
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from riskmc.hazards.clouds import OBUKHOV_LENGTH, STABILITY
from riskmc.messages import Faults, InputError, Message, at, reason, suggest
from riskmc.messages.assumptions import Assumption
from riskmc.physics.dense_gas import DEFAULT_CELLS
from riskmc.physics.integral.surface_layer import UNSTATED, Stability
from riskmc.quantities import fields
from riskmc.study.schema.types import Input, Share, Table, Whole
from riskmc.uncertainty.laws import Array

COMPASS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")
MOST_SECTORS = 72
ROUNDING_OF_SHARES = 0.03
_WITH_CALM = (5, 9, 17)  # as a climate handbook lists them
RUSSIAN_POINTS = str.maketrans("СВЮЗ", "NESW")


def _rose(raw: object) -> object:
    """Compass points as a list, clockwise from north."""
    if not isinstance(raw, dict):
        return raw
    shares = {str(name).upper().translate(RUSSIAN_POINTS): share for name, share in raw.items()}
    for name in sorted(shares.keys() - set(COMPASS)):
        raise InputError(
            '"{}" is not a point of the compass; {}. Calm is a class of speed 0', name, suggest(name, COMPASS)
        )
    points = next(COMPASS[::step] for step in (4, 2, 1) if shares.keys() <= set(COMPASS[::step]))
    if len(raw) != len(points) or len(shares) != len(points):
        raise InputError("give each of {} once, with 0 for a wind that never blows", points)
    for name in points:
        try:
            fields.SHARE.read(shares[name])
        except ValueError as error:
            raise InputError(at(name, reason(error))) from None
    return [shares[name] for name in points]


Rose = Annotated[list[Share], Field(min_length=1, max_length=MOST_SECTORS), BeforeValidator(_rose)]


class SpeedClass(Table):
    speed: Annotated[float, BeforeValidator(fields.WIND_SPEED.read)]
    share: Share = 1.0
    stability: Annotated[str, BeforeValidator(STABILITY.read)] = ""
    obukhov_length: Annotated[float, BeforeValidator(OBUKHOV_LENGTH.read)] = 0.0
    rose: Rose | None = None


class WeatherTable(Table):
    rose: Rose | None = None
    classes: Annotated[list[SpeedClass], Field(min_length=1, max_length=50)]
    roughness: Input = None
    directions: Whole = Field(default=16, ge=4, le=360)
    cells: Whole = Field(default=DEFAULT_CELLS, ge=20, le=800)


@dataclass(frozen=True, order=True)
class WindClass:
    """`rose` has the shares of equal sectors that the wind blows from, clockwise from the one about north."""

    speed: float
    share: float
    rose: tuple[float, ...]
    stability: Stability = UNSTATED

    @property
    def from_any_side(self) -> "WindClass":
        return replace(self, rose=(1.0,))

    def sectors(self) -> list[tuple[float, float]]:
        """Each one's bearing and share."""
        return [(360 * index / len(self.rose), share) for index, share in enumerate(self.rose)]

    def spread(self, count: int) -> Array:
        """The shares of `count` directions, likewise, with the wind even within each sector."""
        sectors = len(self.rose)
        edges = (np.arange(-sectors, 2 * sectors + 1) - 0.5) / sectors
        below = np.interp((np.arange(count + 1) - 0.5) / count, edges, np.r_[0, np.cumsum(self.rose * 3)])
        return np.where(np.diff(below) > 1e-12, np.diff(below), 0.0)


@dataclass(frozen=True)
class Weather:
    """`directions` are solved one by one where the ground is not flat."""

    classes: tuple[WindClass, ...]
    directions: int
    cells: int


def read_weather(table: WeatherTable | None, faults: Faults) -> Weather | None:
    if table is None:
        return None
    shares = _whole_year([each.share for each in table.classes], "weather.classes", faults)
    common = table.rose and _whole_year(table.rose, "weather.rose", faults)
    classes = []
    for number, (each, share) in enumerate(zip(table.classes, shares, strict=True), start=1):
        place = f"weather.classes[{number}]"
        rose = _whole_year(each.rose, f"{place}.rose", faults) if each.rose else common
        if len(rose or ()) in _WITH_CALM:
            cure = Message("if the last is calm, make it a class of speed 0")
            sectors = Message("its {} shares are taken as equal sectors; {}", len(rose or ()), cure)
            if each.rose or not any(doubt.reason.values[-1] == sectors for doubt in faults.assumptions):
                faults.assume([f"{place}.rose" if each.rose else "weather.rose"], Assumption(sectors))
        if doubt := fields.WIND_SPEED.doubt(each.speed):
            faults.warn(f"{place}.speed", doubt)
        if not rose and each.speed:
            faults.note("weather.rose", "none is given, so the wind is taken to blow from every side alike")
        if share:
            classes.append(
                WindClass(each.speed, share, rose or (1.0,), Stability(each.stability, each.obukhov_length))
            )
    return Weather(tuple(sorted(classes)), table.directions, table.cells)


def _whole_year(shares: list[float], place: str, faults: Faults) -> tuple[float, ...]:
    total = math.fsum(shares)
    if abs(total - 1) > ROUNDING_OF_SHARES + 1e-9:
        faults.error(place, "the shares add up to {:.4g}; make them add up to 1", total)
        return tuple(shares)
    if abs(total - 1) > 1e-6:
        faults.warn(place, "the shares add up to {:.4g}, not 1; they are taken as proportions", total)
    return tuple(share / total for share in shares)
