"""The explosion of a flammable cloud."""

from riskmc.hazards.common.declaration import Calculator, Hazard, Key
from riskmc.hazards.common.heat_keys import BY_ORDER_533, MODEL_ERROR
from riskmc.hazards.common.keys import VESSEL_OPTIONS
from riskmc.messages import Message
from riskmc.quantities import units
from riskmc.quantities.fields import SWITCH, Name, positive

_KEYS = {
    "participation": Key(
        positive(units.RATIO, (0.01, 1), high=1),
        "коэффициент участия во взрыве",
        "Z, the share of the cloud that explodes. Default: 0.1.",
    ),
    "ground_factor": Key(
        positive(units.NUMBER, (0.3, 2)), help="On the energy. Default: 2, for a cloud on the ground."
    ),
    "flame_speed": Key(
        positive(units.SPEED, (20, 1000)), "скорость фронта пламени", "Instead of the regime's."
    ),
    "tnt_yield": Key(positive(units.RATIO, (0.005, 0.3), high=1), help="For tnt. Default: 0.03."),
    "burning_cloud": Key(SWITCH, help="Count all within its flash fire as dead too."),
    "model_error": MODEL_ERROR,
}
_OF_ITS_FUEL = ("explosion_class", "heat_of_combustion", "molar_mass", "lfl")

HAZARD = Hazard(
    name="explosion",
    title=Message("cloud explosion"),
    plural=Message("cloud explosions"),
    spellings="взрыв облака|взрыв твс|взрыв|vce|vapour cloud explosion",
    model="riskmc.hazards.explosion.model:Explosion",
    keys=_KEYS,
    sets=Name(
        Message("explosion coefficient set"),
        "riskmc.physics.explosion:EXPLOSION_SETS",
        {"533": "mchs-533", "404": "mchs-404"},
    ),
    with_burning_mass={"participation": 1.0},
    later=True,
    later_sets=("533-as-coded", "mchs-404", "tnt"),
    departures=("flame_speed", "model_error", "burning_cloud"),
    by_order_533=BY_ORDER_533 | {"ground_factor": ("2",), "flame_speed": ()},
    method_keys=("model_error", "flame_speed"),
    method_doubt=Message("which explosion method is right"),
    error_name=Message("explosion model error"),
    calculator=Calculator(
        "Calculate the explosion of one cloud, step by step.",
        (*VESSEL_OPTIONS, "congestion", *_OF_ITS_FUEL, *_KEYS),
    ),
)
