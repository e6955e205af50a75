"""The Dataset of one cloud, from which its pictures are drawn."""

from dataclasses import asdict, replace
from importlib.metadata import version
from typing import Any

import numpy as np
import xarray as xr
from scipy.interpolate import RegularGridInterpolator

from riskmc.hazards.clouds.integral_case import IntegralCase
from riskmc.hazards.clouds.layer_case import LayerCase
from riskmc.hazards.clouds.questions import Findings, Questions
from riskmc.physics.dense_gas import FLAT, MODEL_VERSION, Cloud, Snapshot, Wind
from riskmc.physics.dense_gas.bed import terrain_on
from riskmc.physics.integral import fields
from riskmc.physics.numerics import Array
from riskmc.risk.results.inputs import RESULTS_FORMAT
from riskmc.risk.results.variables import Variables, dataset, text, variable

_MAP = ("y", "x")
_PICTURE_SHARES = (0.08, 0.25, 0.55, 1.0)  # of the time that the cloud takes to spread
_PERCENT = "%"
_PICTURED_POINTS = 401


def layer_results(case: LayerCase, cloud: Cloud, found: Findings) -> xr.Dataset:
    """From a cloud that was solved with its history, and its findings."""
    shots = _pictured(case, cloud)
    film = ("time", *_MAP)
    variables = {
        "x": variable("x", cloud.x, "m", "east"),
        "y": variable("y", cloud.y, "m", "north"),
        "time": variable("time", [each.time for each in shots], "s", "time since the release began"),
        "concentration": variable(film, [each.concentration for each in shots], _PERCENT, "share by volume"),
        "depth": variable(film, [each.depth for each in shots], "m", "depth of the cloud"),
        "peak_concentration": variable(_MAP, cloud.peak, _PERCENT, "highest share by volume"),
        "built": variable(_MAP, cloud.built, "1", "built on; fields are those of the nearest open air"),
    }
    if case.ground.terrain is not None:
        heights = terrain_on(cloud.grid, case.ground.terrain)
        variables["terrain"] = variable(_MAP, heights, "m", "ground height")
    if case.grades:
        variables |= _harm_variables(case, cloud)
    inputs = asdict(replace(case, ground=FLAT))
    inputs["ground"] = {"buildings": case.ground.buildings, "porous": case.ground.porous}
    return _dataset(variables, inputs, found, numba=version("numba"), model=MODEL_VERSION)


def integral_results(case: IntegralCase, found: Findings) -> xr.Dataset:
    along, aside = case.places()
    tables = {"peak": 100 * fields.peak_on_ground(case.track, along, aside)}
    tables |= {"load": case.load(along, aside)} if case.grades else {}
    east, north = Wind(direction=case.direction).heading
    corners = np.array([(one, side * aside[-1]) for one in along[[0, -1]] for side in (-1, 1)])
    x, y = (
        np.linspace(each.min(), each.max(), _PICTURED_POINTS)
        for each in (corners @ [[east, north], [-north, east]]).T
    )
    where = x * east + y[:, None] * north, np.abs(y[:, None] * east - x * north)
    on_site = {
        name: RegularGridInterpolator((along, aside), table, bounds_error=False, fill_value=0)(where)
        for name, table in tables.items()
    }
    downwind = np.geomspace(case.track.radius[0], min(3 * case.reach, case.track.front[-1]), 200)
    variables = {
        "x": variable("x", case.x + x, "m", "east"),
        "y": variable("y", case.y + y, "m", "north"),
        "peak_concentration": variable(_MAP, on_site["peak"], _PERCENT, "highest share by volume"),
        "downwind": variable("downwind", downwind, "m", "distance along the wind"),
        "peak_on_axis": variable(
            "downwind", 100 * fields.peak_on_axis(case.track, downwind), _PERCENT, "highest share by volume"
        ),
    }
    if case.grades:
        variables |= _grade_variables(case, np.maximum(on_site["load"], 0))
    inputs = asdict(case) | {"release": case.release._asdict() | {"x": case.x, "y": case.y}}
    inputs["wind"] = case.wind._asdict() | {"stability": str(case.wind.stability)}
    return _dataset(variables, inputs, found)


def _dataset(variables: Variables, inputs: dict[str, Any], found: Findings, **versions: object) -> xr.Dataset:
    attributes = {
        "kind": "cloud",
        "format": RESULTS_FORMAT,
        "versions": {"riskmc": version("riskmc"), **versions},
        "inputs": inputs,
        "warnings": found.warnings,
        "findings": found.as_data(),
    }
    return dataset(variables, attributes)


def _grade_variables(case: Questions, load: Array) -> Variables:
    chances = case.probabilities(load)
    return {
        "grade": text("grade", case.grades, "grade of harm"),
        "harm_probability": variable(("grade", *_MAP), chances, "1", "probability of this grade or worse"),
    }


def _harm_variables(case: LayerCase, cloud: Cloud) -> Variables:
    loads = {each.time: each.load for each in cloud.snapshots} | {cloud.end_time: cloud.load}
    areas = np.stack([case.effective_areas(cloud, load) for load in loads.values()], axis=1)
    history = ("grade", "harm_time")
    variables = {
        **_grade_variables(case, cloud.load),
        "harm_time": variable("harm_time", list(loads), "s", "time since the release began"),
        "dose": variable(_MAP, cloud.dose, "g s/m3", "dose while the cloud is at least 1 m deep"),
        "dose_at_any_depth": variable(_MAP, cloud.dose_at_any_depth, "g s/m3", "dose at any depth"),
        "lethality_at_any_depth": variable(
            _MAP, case.probabilities(cloud.load_at_any_depth)[0], "1", "probability of death at any depth"
        ),
        "effective_area": variable(history, areas, "m2", "effective area of this grade or worse, outdoors"),
    }
    if case.density is not None:
        people = case.casualties(areas)
        variables["casualties"] = variable(history, people, "people", "people with this grade and no worse")
    return variables


def _pictured(case: LayerCase, cloud: Cloud) -> list[Snapshot]:
    """Those asked for, or a few over the time in which the cloud does most of what it will."""
    shots = cloud.snapshots
    if case.times:
        return [each for each in shots if each.time in case.times]
    if case.grades:
        spread = [case.effective_areas(cloud, each.load)[0] for each in shots]
    else:
        seen = np.logical_or.accumulate([each.concentration >= (case.concentration or 0) for each in shots])
        spread = list(seen.sum(axis=(1, 2)))
    last = next(each.time for each, area in zip(shots, spread, strict=True) if area >= 0.9 * max(spread))
    last = case.until or last or shots[-1].time
    chosen = {min(shots, key=lambda each: abs(each.time - share * last)) for share in _PICTURE_SHARES}
    return sorted(chosen, key=lambda each: each.time)
