"""The sheet of weather: a row for each class of wind, with its rose."""

from typing import Any

from riskmc.messages import Faults, Message
from riskmc.quantities import fields
from riskmc.study.schema.weather import COMPASS, RUSSIAN_POINTS
from riskmc.study.tables.layouts import Layout
from riskmc.study.tables.sheet import Sheet
from riskmc.study.tables.vocabulary import spellings

_FIELDS = {
    "speed": fields.WIND_SPEED,
    "share": fields.SHARE,
    "stability": None,
    **dict.fromkeys(COMPASS, fields.SHARE),
}
_HEADINGS = {
    "speed": "скорость ветра|скорость|wind speed",
    "share": "доля года|повторяемость|доля|share of the year",
    "stability": "класс устойчивости|устойчивость|stability class",
    **{
        point: point.translate(
            {ord(latin): chr(own) for own, latin in zip(RUSSIAN_POINTS, "NESW", strict=True)}
        )
        for point in COMPASS
    },
}
WIND_LAYOUT = Layout(
    "wind", "speed", spellings(_FIELDS, _HEADINGS), _FIELDS, {}, ("speed",), "speed, share", False
)


def wind_classes(sheet: Sheet, faults: Faults) -> list[tuple[dict[str, Any], Message]]:
    """Each with its row."""
    classes = []
    for record in sheet.records:
        given = {key: each for (key, *_), each in record.values.items()}
        if len(sheet.records) > 1 and "share" not in given:
            faults.error(sheet.place(record, ("share",)), "missing; give it, or delete the row")
        rose = {point: given.pop(point) for point in COMPASS if point in given}
        classes.append((given | ({"rose": rose} if rose else {}), sheet.place(record)))
    return classes
