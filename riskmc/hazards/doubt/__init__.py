"""The typical doubt: the laws that `[doubt] preset = "typical"` adds where a study has none of its own."""

from riskmc.hazards.common.declaration import Key
from riskmc.messages import Message
from riskmc.quantities.fields import Name

TYPICAL = "typical"
PRESETS = Name(Message("preset of doubt"), (TYPICAL, "none"), {"типовая": TYPICAL, "нет": "none"})
DOUBT_OPTION = Key(
    PRESETS, help="typical adds the 5th and 95th percentiles, from the model's error in trials."
)
