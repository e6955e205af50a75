"""The toxic cloud, which always drifts."""

from riskmc.hazards.clouds import CLOUD_KEYS, PROBIT_KEYS, TOXIC_SETS, TOXICITY_KEYS
from riskmc.hazards.common.declaration import Hazard
from riskmc.messages import Message

_OWN_HARM = ("d50", *PROBIT_KEYS)

HAZARD = Hazard(
    name="toxic",
    title=Message("toxic cloud"),
    plural=Message("toxic clouds"),
    spellings="токсическое поражение|токсичное облако|токсическое облако|токсический выброс"
    "|интоксикация|токсичного облака|токсического облака|токсическая волна|токсичный выброс",
    model="riskmc.hazards.toxic.model:Toxic",
    keys=CLOUD_KEYS | TOXICITY_KEYS,
    alternatives=(("d50",), PROBIT_KEYS, ("coefficient_set",)),
    sets=TOXIC_SETS,
    default_set=False,
    with_burning_mass={},
    later_sets=("lees", "purple-book", "d50"),
    departures=(*_OWN_HARM, "model_error"),
    method_keys=_OWN_HARM,
    method_doubt=Message("which toxic harm is right"),
    error_name=Message("toxicity of the gas"),
)
