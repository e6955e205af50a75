"""From the options of riskmc cloud to one release."""

from typing import Any

from riskmc.hazards.clouds import (
    CLOUD_OPTIONS,
    INTEGRAL,
    LAYER,
    NO_STABILITY,
    OF_THE_INTEGRAL,
    OF_THE_LAYER,
    PROBIT_KEYS,
)
from riskmc.hazards.clouds.integral_case import IntegralCase
from riskmc.hazards.clouds.layer_case import LayerCase
from riskmc.hazards.clouds.poisons import default_set, lacking_gas
from riskmc.hazards.clouds.source import Emission, cryogenic_needs, emission_needs
from riskmc.hazards.common.keys import Written, option_name, read_options
from riskmc.hazards.common.needs import Needs
from riskmc.messages import OPTIONS, Faults, Message
from riskmc.physics import toxic
from riskmc.physics.dense_gas import Ground, Release, Wind, check_heavier_than_air
from riskmc.physics.dense_gas.closures import LONGEST_WAIT
from riskmc.physics.flash_fire import DEFAULT_TEMPERATURE
from riskmc.physics.integral import box
from riskmc.physics.integral.surface_layer import ROUGHNESS, WIND_HEIGHT, Stability
from riskmc.physics.substances import with_substance

MOST_PICTURES = 12
_RELEASE = (
    "mass",
    "molar_mass",
    "temperature",
    "x",
    "y",
    "release_duration",
    "release_diameter",
    "gas_fraction",
)
_REQUIRED = {
    "mass": Message("give the mass of gas that gets into the air"),
    "molar_mass": Message("give it, or a --substance"),
    "wind_speed": Message("give the speed at 10 m, or 0 for calm air"),
}
_NO_TEMPERATURE = Message("--temperature is not given; {:g} degC is taken.", DEFAULT_TEMPERATURE)
_LOWEST_MAST = 5  # roughness lengths

Given = dict[str, Any]


def case_from_options(options: Written, ground: Ground, faults: Faults) -> LayerCase | IntegralCase:
    given = read_options(options, CLOUD_OPTIONS, faults)
    for key, cure in _REQUIRED.items():
        if key not in given and not (key == "molar_mass" and "substance" in given):
            faults.error(option_name(key), "missing; {}", cure)
    faults.raise_if_any(OPTIONS)
    integral = given.get("dispersion") == INTEGRAL
    others = [*OF_THE_LAYER, *["ground"] * (not ground.is_flat)] if integral else OF_THE_INTEGRAL
    for key in (key for key in others if key in {*given, "ground"}):
        faults.error(
            option_name(key), "it needs --dispersion {}; or remove it", LAYER if integral else INTEGRAL
        )
    if (
        given.get("wind_height", WIND_HEIGHT) < _LOWEST_MAST * given.get("roughness", ROUGHNESS)
        and "wind_height" in given
    ):
        faults.error("--wind-height", "it is within the roughness of the ground; give the wind higher up")
    if not integral:
        with faults.at("--molar-mass" if "molar_mass" in given else "--substance"):
            check_heavier_than_air(with_substance(given)["molar_mass"])
    faults.raise_if_any(OPTIONS)
    questions = _questions(with_substance(given), faults)
    return (
        _integral(given, questions, faults)
        if integral
        else _layer(with_substance(given), ground, questions, faults)
    )


def _questions(given: Given, faults: Faults) -> Given:
    harm, concentration = _harm(given, faults), given.get("concentration", given.get("lfl"))
    if harm is None and concentration is None and "distance" not in given and not faults.errors:
        faults.error("--concentration", "missing; give the one whose reach you want, or --d50 or a probit")
    if harm is None and "density" in given:
        faults.warn("--density", "it has no effect without a toxic gas")
    rival = (
        toxic.TOXIC_SETS[toxic.PROBIT_SET].gases.get(given.get("substance", ""))
        if isinstance(harm, tuple)
        else None
    )
    return {"concentration": concentration, "harm": harm, "rival": rival, "density": given.get("density")}


def _stability(given: Given) -> Stability:
    return Stability(given.get("stability", ""), given.get("obukhov_length", 0.0))


def _layer(given: Given, ground: Ground, questions: Given, faults: Faults) -> LayerCase:
    _check_settings(given, faults)
    with faults.at("--release-diameter"):
        release = Release(**{key.removeprefix("release_"): given[key] for key in _RELEASE if key in given})
    faults.raise_if_any(OPTIONS)
    faults.warnings += [_NO_TEMPERATURE] * ("temperature" not in given)
    of_wind = {
        key.removeprefix("wind_"): each
        for key, each in given.items()
        if key.startswith(("wind_", "roughness"))
    }
    settings = {key: given.get(key) for key in ("extent", "until")}
    cells, times = int(given.get("cells", 0)) or None, tuple(sorted(set(given.get("time", ()))))
    wind = Wind(stability=_stability(given), **of_wind)
    return LayerCase(
        release=release, wind=wind, ground=ground, cells=cells, times=times, **settings, **questions
    )


def _integral(given: Given, questions: Given, faults: Faults) -> IntegralCase:
    needs = Needs[float]({key: each for key, each in given.items() if not isinstance(each, tuple)})
    cryogenic_needs(needs)
    faults.warnings += [_NO_TEMPERATURE] * ("temperature" not in {*given, *needs.used})
    needs.used.setdefault("temperature", DEFAULT_TEMPERATURE)
    needs.keep("mass", "molar_mass", "temperature")
    emission_needs(needs)
    for key, cure in needs.missing.items():
        faults.error(option_name(key), cure)
    if given["wind_speed"] < box.LEAST_WIND:
        cure = Message("for calm air use --dispersion dense-gas")
        faults.error("--wind-speed", "the integral model needs {:g} m/s or more; {}", box.LEAST_WIND, cure)
    if "height" in given and "distance" not in given:
        faults.error("--height", "it is that of the place at --distance; give that too")
    faults.raise_if_any(OPTIONS)

    source = Emission.of(needs.used)
    faults.warnings += needs.sentences
    faults.warnings += (Message("{}.", limit) for limit, where in source.emission_limits().items() if where)
    if not (stability := _stability(given)):
        faults.warn("--stability", NO_STABILITY)
    averaging = given.get("averaging_time")
    release = box.Release(
        **{key: float(each) for key, each in source.emission.items()},
        averaging_time=box.FLAME_AVERAGING if averaging is None else averaging,
    )
    return IntegralCase(
        release=release,
        wind=box.Wind(given["wind_speed"], stability, given.get("wind_height", WIND_HEIGHT)),
        dose_averaging=float(box.dose_averaging(release.duration)) if averaging is None else averaging,
        direction=given.get("wind_direction", Wind().direction),
        **{key: given[key] for key in ("x", "y", "distance", "height") if key in given},
        **questions,
    )


def _harm(given: Given, faults: Faults) -> toxic.Toxicity | None:
    if "coefficient_set" in given and given.keys() & {"d50", *PROBIT_KEYS}:
        faults.error("--coefficient-set", "d50 or a probit is given too; keep one of them")
    if given.keys() & PROBIT_KEYS:
        if "d50" in given:
            faults.error("--d50", "a probit is given too; keep one of them")
        for key in (missing := [key for key in PROBIT_KEYS if key not in given]):
            faults.error(
                option_name(key), "missing; a probit needs its a, b, exponent and unit (mg/m3 or ppm)"
            )
        return None if missing else toxic.ToxicProbit(*(given[key] for key in PROBIT_KEYS))
    if "d50" in given:
        with faults.at("--d50"):
            toxic.check_d50(given["d50"])
        return tuple(given["d50"])
    gas = given.get("substance", "")
    name = given.get("coefficient_set") or default_set([gas], given.get("dispersion", LAYER))
    if (harm := toxic.TOXIC_SETS[name].gases.get(gas)) is None and "coefficient_set" in given:
        faults.error("--coefficient-set", lacking_gas(name, gas or "--molar-mass"))
    return harm


def _check_settings(given: dict[str, Any], faults: Faults) -> None:
    if given.get("cells", 0) % 1:
        faults.error("--cells", "expected a whole number")
    end, times = given.get("until", given.get("release_duration", 0) + LONGEST_WAIT), given.get("time", ())
    if max(times, default=0) > end:
        faults.error("--time", "{:g} s is after the end, {:g} s; give a later --until", max(times), end)
    if len(times) > MOST_PICTURES:
        faults.error("--time", "at most {} pictures fit on a sheet; ask for fewer", MOST_PICTURES)
