"""The keys that the fires share. A key is one column of a table, whichever hazard its row has."""

from dataclasses import replace

from riskmc.hazards.common.declaration import Key
from riskmc.messages import Message
from riskmc.quantities import units
from riskmc.quantities.fields import POSITIVE, SHARE, Name, Quantity, positive

_HUMID_ONLY = Message(
    'it has no effect, since only the transmissivities "power" and "wayne" and the dispersion "integral" '
    "use it"
)
NOT_OF_EQUIPMENT = Message("it has no effect on equipment, which has its own")
_AIR = Quantity(units.TEMPERATURE, -100, 100, usual=(-60, 60))

HEAT_KEYS = {
    "emissive_power": Key(
        positive(units.FLUX, (15, 1000)),
        "интенсивность излучения|среднеповерхностная интенсивность излучения"
        "|среднеповерхностная плотность теплового излучения|surface emissive power",
        "Instead of the set's own.",
    ),
    "probit": Key(
        Name(Message("probit of death"), "riskmc.physics.harm:DEATH_PROBITS"),
        "пробит-функция|пробит",
        "Instead of the set's own.",
    ),
}
BY_ORDER_533: dict[str, tuple[str, ...]] = {"coefficient_set": ("mchs-533",), "model_error": ("1",)}
HEAT_BY_ORDER_533 = BY_ORDER_533 | {"probit": ("tsao-perry", "protected")}
AIR_KEYS = {
    "air_temperature": Key(_AIR, "температура воздуха|ambient temperature", "Default: 20.", _HUMID_ONLY),
    "humidity": Key(
        SHARE,
        "влажность|относительная влажность|влажность воздуха|relative humidity",
        "Default: 0.5.",
        _HUMID_ONLY,
    ),
}
MODEL_ERROR = Key(
    replace(POSITIVE, usual=(0.1, 10)),
    "погрешность модели|ошибка модели",
    "A factor on the thermal dose, a cloud's concentration, or a blast's overpressure and impulse.",
)


HORIZONTAL_SHARE = Key(SHARE, "доля горизонтальных факелов", "Of jets; the rest point up. Default: 0.67.")
