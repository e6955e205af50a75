"""What a drifting cloud asks of the rest of a study: its weather, its ground and its places."""

from riskmc.hazards.clouds import NO_STABILITY
from riskmc.messages import Message, some_of
from riskmc.messages.assumptions import Assumption
from riskmc.physics.integral.box import LEAST_WIND
from riskmc.study.model import Receptor, Scenario, labels_in
from riskmc.study.resolving.inputs import InputReader
from riskmc.study.schema.document import Document
from riskmc.study.schema.weather import WeatherTable


def check_clouds(
    document: Document, scenarios: list[Scenario], receptors: list[Receptor], reader: InputReader
) -> None:
    clouds, faults, weather = [each for each in scenarios if each.drifts], reader.faults, document.weather
    if not clouds:
        windy = any(each.winds or (each.alongside and each.alongside.winds) for each in scenarios)
        for table in sorted({"ground", *["weather"] * (not windy)} & document.model_fields_set):
            faults.warn(table, "it has no effect, since no scenario has a cloud that drifts")
        return
    if weather is None and not reader.is_dropped("weather.classes"):
        example = 'classes = [{ speed = 1.5, stability = "F", share = 0.3 }, { speed = 5, share = 0.7 }]'
        reader.require("weather", "missing; a drifting cloud needs [weather], with such as {}", example)
    layers, is_flat = [each for each in clouds if each.is_layer], not any(document.ground.given().values())
    if weather and "directions" in weather.model_fields_set and is_flat:
        faults.warn("weather.directions", "it has no effect on flat ground, where a cloud turns freely")
    if weather and "cells" in weather.model_fields_set and not layers:
        faults.warn("weather.cells", "it has no effect, since the integral model has no grid")
    if len(layers) < len(clouds) and weather:
        _check_winds(weather, reader)
    if len(layers) < len(clouds) and not is_flat:
        flat = Message(
            "the integral model takes the ground as flat and empty; "
            'for this ground give dispersion = "dense-gas"'
        )
        faults.assume(["ground"], Assumption(flat))
    placed: list[Scenario | Receptor] = [*layers, *(receptors if layers else ())]
    for label in sorted(labels_in(value for each in placed for value in (each.x, each.y))):
        cure = Message('give a number, or dispersion = "integral"')
        faults.error(label, "a position cannot be uncertain where a shallow layer drifts; {}", cure)


def _check_winds(weather: WeatherTable, reader: InputReader) -> None:
    neutral = []
    for number, each in enumerate(weather.classes, start=1):
        place = f"weather.classes[{number}]"
        if each.speed < LEAST_WIND and each.share:
            cure = Message('give that for the calms of a weather record, or dispersion = "dense-gas"')
            reader.faults.error(
                f"{place}.speed", "the integral model needs {:g} m/s or more; {}", LEAST_WIND, cure
            )
        neutral += [place] * (not (each.stability or each.obukhov_length))
    if neutral:
        reader.faults.warn(some_of(neutral), NO_STABILITY)
