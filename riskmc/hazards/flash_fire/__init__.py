"""The flash fire: in still air, or of a cloud that drifts."""

from riskmc.hazards.clouds import CLOUD_KEYS
from riskmc.hazards.common.declaration import Calculator, Example, Hazard, Key
from riskmc.hazards.common.heat_keys import BY_ORDER_533, HORIZONTAL_SHARE
from riskmc.hazards.common.keys import VESSEL_OPTIONS
from riskmc.messages import Message
from riskmc.quantities.fields import EXPONENT, POSITIVE, Name

HAZARD = Hazard(
    name="flash_fire",
    title=Message("flash fire"),
    plural=Message("flash fires"),
    spellings="пожар-вспышка|вспышка",
    model="riskmc.hazards.flash_fire.model:FlashFire",
    keys={**CLOUD_KEYS, "horizontal_share": HORIZONTAL_SHARE},
    sets=Name(Message("flash-fire coefficient set"), "riskmc.physics.flash_fire:FLASH_FIRE_SETS"),
    coefficients={
        "lfl_radius_coefficient": Key(POSITIVE),
        "lfl_exponent": Key(EXPONENT),
        "radius_factor": Key(POSITIVE),
    },
    with_burning_mass={},
    departures=("dispersion", "model_error"),
    by_order_533=BY_ORDER_533 | {"dispersion": ("still-air",), "horizontal_share": ("0.67",)},
    method_keys=("model_error",),
    method_doubt=Message("how far a flash fire reaches"),
    error_name=Message("flash-fire model error"),
    calculator=Calculator(
        "Calculate one flash fire in still air, step by step.",
        (*VESSEL_OPTIONS, "molar_mass", "lfl", "surface", "bund_area", "model_error"),
        False,
    ),
    example=Example(
        "flash",
        "frequency = 3e-7      # of a rupture\nprobability = 0.0768  # that it ends in a flash fire",
        "# The cloud drifts with the wind, over flat ground.\n"
        'dispersion = "integral"\n'
        "air_temperature = 20\n\n"
        "[weather]\n"
        "roughness = 0.03  # m: open grassland\n"
        "# Where the wind blows from.\n"
        "rose = { N = 0.1, NE = 0.1, E = 0.1, SE = 0.1, S = 0.15, SW = 0.2, W = 0.15, NW = 0.1 }\n"
        "classes = [\n"
        '  { speed = 1.5, stability = "F", share = 0.3 },  # calm nights\n'
        '  { speed = 5, stability = "D", share = 0.7 },\n'
        "]",
    ),
)
