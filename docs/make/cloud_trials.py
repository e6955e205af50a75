"""Both models of dispersion against field trials."""

import tomllib
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from riskmc.hazards.clouds.options import case_from_options
from riskmc.messages import Faults
from riskmc.physics import dense_gas
from riskmc.physics.flash_fire import vapour_density
from riskmc.physics.integral.fields import peak_on_axis
from riskmc.physics.integral.surface_layer import AIR_MOLAR_MASS
from riskmc.risk.parallel.engine import Engine
from riskmc.risk.solves.cache import solve_all

TRIALS = tomllib.loads((Path(__file__).parent / "measured/clouds.toml").read_text("utf-8"))
GROUPS = {
    "LNG": ("Burro", "Coyote", "Maplin Sands"),
    "Freon and nitrogen": ("Thorney Island",),
    "Ammonia and chlorine jets": ("Desert Tortoise", "Jack Rabbit II"),
    "Passive": ("Prairie Grass",),
}
DENSE = tuple(campaign for name, each in GROUPS.items() if name != "Passive" for campaign in each)


def trials_of(campaigns):
    return [name for name in TRIALS if name.startswith(tuple(campaigns))]


def case_of(name):
    """As riskmc cloud --dispersion integral reads it."""
    options = {key: str(value) for key, value in TRIALS[name].items() if key != "arcs"}
    return case_from_options(
        options | {"dispersion": "integral", "distance": "100"}, dense_gas.FLAT, Faults()
    )


@cache
def by_integral(name):
    case = case_of(name)
    return 100 * peak_on_axis(case.track, np.array(TRIALS[name]["arcs"])[:, 0], case.height)


@dataclass(frozen=True)
class _Request:
    release: dense_gas.Release
    wind: dense_gas.Wind
    distances: tuple[float, ...]
    least: float
    version: int = dense_gas.MODEL_VERSION


@dataclass(frozen=True)
class _Peaks:
    on_arcs: np.ndarray


def _solved(request):
    cloud = dense_gas.solve(request.release, request.wind, threshold=request.least)
    return _Peaks(np.interp(request.distances, cloud.x, cloud.peak.max(axis=0), right=0))


@cache
def by_layer(name):
    """It has no cold and no droplets, so it gets a gas of the box's first volume and density."""
    case, (distances, measured) = case_of(name), np.array(TRIALS[name]["arcs"]).T
    given, track = case.release, case.track
    molar_mass = AIR_MOLAR_MASS * (1 + track.weight[0])
    volume = given.mass / track.concentration[0]
    mass = volume * float(vapour_density(molar_mass, given.air_temperature))
    release = dense_gas.Release(mass, molar_mass, given.air_temperature, given.duration)
    release = replace(release, diameter=max(given.diameter, release.radius) if given.diameter else None)
    wind = dense_gas.Wind(case.wind.speed, 270, given.roughness, case.wind.stability, case.wind.height)
    # In its own volume the source has so many times the moles of warm air, and so many of them are the gas.
    moles = (given.air_temperature + 273.15) / track.temperature[0]
    request = _Request(release, wind, tuple(distances), measured.min() / (20 * moles * track.share[0]))
    share = solve_all(_solved, _Peaks, [request], Engine(), name)[request].on_arcs / 100
    return 100 * share * moles * track.share[0] / (share * moles + 1 - share)


def peaks(model, campaigns):
    """Predicted and measured."""
    names = trials_of(campaigns)
    return np.concatenate([*map(model, names)]), np.array(
        [arc[1] for name in names for arc in TRIALS[name]["arcs"]]
    )


def scores(predicted, measured):
    """MG, VG and FAC2."""
    logarithms = np.log(measured / predicted)
    return np.exp(logarithms.mean()), np.exp((logarithms**2).mean()), (abs(logarithms) <= np.log(2)).mean()
