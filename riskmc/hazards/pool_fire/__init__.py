"""The fire of a spill, or of a tank's surface."""

from riskmc.hazards.common.declaration import Calculator, Hazard, Key
from riskmc.hazards.common.heat_keys import HEAT_BY_ORDER_533, HEAT_KEYS, MODEL_ERROR, NOT_OF_EQUIPMENT
from riskmc.messages import Message
from riskmc.quantities import units
from riskmc.quantities.fields import SWITCH, WIND_SPEED, Name, Quantity, positive

_KEYS = {
    "area": Key(
        positive(units.AREA, (0.1, 1e6)),
        "площадь пролива|площадь пожара|площадь|pool area",
        "Of the pool.",
        NOT_OF_EQUIPMENT,
    ),
    "wind_speed": Key(WIND_SPEED, "скорость ветра|ветер", "Default: still air."),
    "flame_base": Key(
        Quantity(units.LENGTH, 0, usual=(0, 60)),
        "высота основания пламени",
        "Its height, as on a tank. Default: 0.",
        NOT_OF_EQUIPMENT,
    ),
    "vapour_density": Key(
        positive(units.DENSITY, (0.5, 10)), "плотность паров", "At the boiling point, for a flame in wind."
    ),
    "air_density": Key(positive(units.DENSITY, (0.8, 1.6)), "плотность воздуха", "Default: 1.2."),
    **HEAT_KEYS,
    "model_error": MODEL_ERROR,
}
_OF_ITS_FUEL = (
    "burning_rate",
    "heat_of_combustion",
    "heat_of_vaporisation",
    "specific_heat",
    "boiling_point",
    "molar_mass",
)

HAZARD = Hazard(
    name="pool_fire",
    title=Message("pool fire"),
    plural=Message("pool fires"),
    spellings="пожар пролива|пожар разлития|пожар разлива",
    model="riskmc.hazards.pool_fire.model:PoolFire",
    keys=_KEYS,
    sets=Name(
        Message("pool-fire coefficient set"),
        "riskmc.physics.fires.pool:POOL_SETS",
        {"533": "mchs-533", "404": "mchs-404"},
    ),
    later=True,
    later_sets=("mchs-404", "shokri-beyler"),
    departures=(*HEAT_KEYS, "model_error"),
    by_order_533=HEAT_BY_ORDER_533 | {"flame_base": ("0", "0 m")},
    method_keys=("probit", "model_error"),
    method_doubt=Message("which pool-fire method is right"),
    error_name=Message("pool-fire model error"),
    calculator=Calculator(
        "Calculate one pool fire, step by step.",
        ("substance", *_KEYS, *_OF_ITS_FUEL),
        own={"upwind": Key(SWITCH, help="The target is upwind or aside, and not downwind.")},
    ),
)
