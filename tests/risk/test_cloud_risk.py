"""Drifting clouds in risk studies, against single solves that each test turns for itself."""

import functools
import json
import math
import tracemalloc

import numpy as np
import pytest
import xarray as xr
from builders import ROOT, choice, cloud, faults, phi, run, study, tank, uniform, warnings_of
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import RegularGridInterpolator

import riskmc
from riskmc.physics import dense_gas, toxic
from riskmc.report.findings import run_findings
from riskmc.risk.clouds import solves
from riskmc.study.schema.weather import WindClass

CELLS, SPEED = 32, 3
DRIFTS = {"dispersion": "dense-gas"}
SOUTH_WEST = dict.fromkeys(("N", "NE", "E", "SE", "S", "W", "NW"), 0) | {"SW": 1}
HOUSES = [{"name": "a", "x": 90, "y": 60, "people": 12}, {"name": "b", "x": -90, "y": -60, "people": 40}]


def weather(rose=(1,), speed=SPEED):
    rose = rose if isinstance(rose, dict) else list(rose)
    return {"rose": rose, "classes": [{"speed": speed}], "cells": CELLS}


def propane(mass=5000, **keys):
    return cloud(mass=mass, scenario=DRIFTS, **keys)


def chlorine(**scenario):
    leak = {"name": "leak", "hazard": "toxic", "frequency": 1e-5, **scenario}
    return {"name": "drum", "mass": 2000, "substance": "chlorine", "temperature": 0, "scenario": [leak]}


@functools.cache
def solved(mass, molar_mass=44.096, temperature=20, cells=CELLS, **following):
    """In a wind from the west."""
    release = dense_gas.Release(mass, molar_mass, temperature)
    return dense_gas.solve(release, dense_gas.Wind(SPEED), cells=cells, **(following or {"threshold": 1.5}))


def seen_at(single, field, x, y, winds_from):
    """The field at a point, for each direction that the wind blows from, in degrees."""
    towards = np.radians(winds_from + 180)
    along, across = x * np.sin(towards) + y * np.cos(towards), x * np.cos(towards) - y * np.sin(towards)
    lookup = RegularGridInterpolator((single.y, single.x), field, bounds_error=False, fill_value=0)
    return lookup((across, along))


EVERY_WIND, SOUTH_WESTERLIES = np.arange(0.25, 360, 0.5), np.arange(202.75, 247.5, 0.5)


def test_a_wind_from_the_south_west_carries_the_cloud_north_east():
    places = [
        {"name": f"p{x}", "x": x + 500, "y": y, "people": 1} for x, y in ((90, 60), (30, 150), (-90, -60))
    ]
    results = run(propane(x=500), weather=weather(SOUTH_WEST), receptor=places)
    single = solved(5000)
    for place in places:
        share = (seen_at(single, single.peak, place["x"] - 500, place["y"], SOUTH_WESTERLIES) >= 2.3).mean()
        assert results["receptor_risk_mean"].sel(receptor=place["name"]) == pytest.approx(
            1e-5 * share, abs=6e-7
        )
    assert (
        results["receptor_risk_mean"].sel(receptor="p-90")
        == 0
        < results["receptor_risk_mean"].sel(receptor="p90")
    )


def test_each_wind_direction_is_its_own_accident():
    """The houses lie on opposite sides, so no accident kills 52, and none kills an average."""
    results = run(propane(), weather=weather(), receptor=HOUSES, output={"deaths": [1, 12, 13, 40, 41]})
    single = solved(5000)
    one_side = 1e-5 * (seen_at(single, single.peak, 90, 60, EVERY_WIND) >= 2.3).mean()
    assert results["fn_mean"].values / one_side == pytest.approx([2, 2, 1, 1, 0], rel=0.06)
    assert results["pll_mean"] == pytest.approx(52 * one_side, rel=0.04)


def test_the_f_n_curve_follows_the_rose():
    results = run(propane(), weather=weather(SOUTH_WEST), receptor=HOUSES, output={"deaths": [12, 13]})
    assert results["fn_mean"].values == pytest.approx([results["receptor_risk_mean"][0].item(), 0], rel=0.06)


def test_an_even_rose_gives_round_contours_that_hold_the_footprints_area():
    results = run(
        propane(),
        weather=weather([0.125] * 8),
        output={"map": {"x": [-400, 400], "y": [-400, 400], "cell": 5}},
    )
    risk, single = results["risk_map_mean"], solved(5000)
    ring = [risk.sel(x=x, y=y).item() for x, y in ((125, 0), (120, 35), (100, 75), (-75, 100), (0, -125))]
    assert ring == pytest.approx([ring[0]] * 5, rel=1e-9)
    assert risk.sum() * 25 / 1e-5 == pytest.approx((single.peak >= 2.3).sum() * single.grid.cell**2, rel=0.03)


@pytest.mark.parametrize("kind", ["epistemic", "aleatory"])
@pytest.mark.slow
def test_uncertain_inputs_are_interpolated_between_a_few_solves(kind):
    source = propane(choice([3000, 5000, 11_000], kind=kind), lfl=uniform(1.7, 2.3))
    results = run(
        source, weather=weather(), receptor=HOUSES[:1], samples=256, sampling={"aleatory_samples": 64}
    )
    peaks = [seen_at(solved(mass), solved(mass).peak, 90, 60, EVERY_WIND) for mass in (3000, 5000, 11_000)]
    shares = (np.array(peaks)[..., None] >= np.linspace(1.7, 2.3, 20)).mean(axis=(1, 2))
    assert results["receptor_risk_mean"].item() == pytest.approx(1e-5 * shares.mean(), rel=0.04)
    low, _, high = results["receptor_risk_band"].values.ravel() / 1e-5
    assert (high - low > shares[2] - shares[0]) == (kind == "epistemic")
    assert results["cloud_solves"].item() < 12
    assert 0 < results["cloud_interpolation_error"].item() < 0.12


@pytest.mark.slow
def test_sobol_indices_and_risk_distances_of_a_cloud():
    source = propane(uniform(3000, 11_000), lfl=uniform(2.2, 2.3))
    results = run(source, weather=weather(), sensitivity={"distances": [150], "samples": 256}, samples=256)
    total = results["sobol_total"].squeeze()
    assert total.sel(input="cloud.mass") > 0.9 > 0.1 > total.sel(input="cloud.lfl") > 0
    low, _, high = results["risk_distance_band"].sel(risk_level=1e-8).values
    assert (low, high) == pytest.approx([solved(mass).reach(2.25) for mass in (3400, 10_600)], rel=0.08)


@pytest.mark.slow
def test_chlorine_by_its_table_and_by_a_probit():
    single = solved(2000, 70.906, 0, least_load=60)
    expected = toxic.grade_probability(seen_at(single, single.dose, 90, 60, EVERY_WIND), 1726).mean()
    found = run(chlorine(), weather=weather(), receptor=HOUSES[:1])
    assert found["receptor_risk_mean"].item() == pytest.approx(1e-5 * expected, rel=0.05)

    # Its footprint is far longer, so it takes the default number of cells to show the near field.
    probit = {"probit_a": -8.29, "probit_b": 0.92, "probit_exponent": 2, "probit_unit": "ppm"}
    single, ppm_per_gram = solved(2000, 70.906, 0, 100, least_load=5, exponent=2), 22.413 / 70.906 * 1000
    loads = seen_at(single, single.load, 90, 60, EVERY_WIND) * ppm_per_gram**2 / 60
    expected = np.mean([phi(-13.29 + 0.92 * math.log(load + 1e-9)) for load in loads])
    found = run(chlorine(**probit), weather=weather() | {"cells": 100}, receptor=HOUSES[:1])
    assert found["receptor_risk_mean"].item() == pytest.approx(1e-5 * expected, rel=0.05)


def test_among_buildings_each_direction_is_solved_for_itself():
    corners = [[40, -25], [55, -25], [55, 25], [40, 25]]
    ground = dense_gas.Ground(buildings=(dense_gas.Building(tuple(map(tuple, corners)), 20),))
    winds = weather([0.25, 0, 0, 0.75]) | {"directions": 4}
    grid = {"x": [-300, 300], "y": [-300, 300], "cell": 4}
    results = run(
        propane(2000),
        weather=winds,
        ground={"building": [{"polygon": corners, "height": 20}]},
        output={"map": grid},
    )
    areas = []
    for direction in (0, 270):
        release, wind = dense_gas.Release(2000, 44.096), dense_gas.Wind(SPEED, direction)
        single = dense_gas.solve(release, wind, ground, threshold=1.5, cells=CELLS)
        areas.append((single.peak >= 2.3).sum() * single.grid.cell**2)
    risk = results["risk_map_mean"] / 1e-5
    assert risk.sum() * 16 == pytest.approx(0.25 * areas[0] + 0.75 * areas[1], rel=0.05)
    assert risk.sel(x=0, y=-100) == pytest.approx(0.25)
    assert "4 directions" in warnings_of(results)


def test_a_second_run_solves_nothing_and_a_damaged_cache_is_remade(monkeypatch, tmp_path):
    monkeypatch.setenv("RISKMC_CACHE", str(tmp_path))
    tables = {"weather": weather(), "receptor": HOUSES}
    first = run(propane(), **tables)
    with monkeypatch.context() as patch:
        patch.setattr(solves, "solved", None)
        xr.testing.assert_identical(first, run(propane(), **tables))
    (saved,) = tmp_path.glob("solves/*.npz")
    saved.write_bytes(saved.read_bytes()[:300])
    xr.testing.assert_identical(first, run(propane(), **tables))


def test_a_cloud_compared_with_still_air():
    change = riskmc.compare(
        *(study(each, weather=weather(), receptor=HOUSES) for each in (cloud(mass=5000), propane()))
    )
    assert change["pll_mean"][0] == 0 < change["pll_change_mean"]


@pytest.mark.slow
def test_a_comparison_never_holds_every_wind_direction_of_every_sample():
    tables = {"weather": weather(), "receptor": HOUSES}
    run(propane(), **tables)  # so that compiling and solving are not counted
    built = study(propane(lfl=uniform(2, 2.4)), samples=2**17, **tables)
    tracemalloc.start()
    riskmc.compare(built, built, workers=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**17 * 144 * 8


@given(st.lists(st.floats(0.001, 1), min_size=1, max_size=36), st.integers(1, 8))
def test_spreading_a_rose_keeps_each_sectors_share(weights, parts):
    rose, parts = tuple(np.array(weights) / sum(weights)), 2 * parts - 1
    spread = WindClass(3, 1, rose).spread(len(rose) * parts)
    assert np.roll(spread, parts // 2) == pytest.approx(np.repeat(rose, parts) / parts)


@pytest.mark.parametrize(
    ("source", "tables", "expected"),
    [
        (propane(), {"weather": None}, "weather: missing"),
        (propane(substance="methane"), {}, "cloud.substance: a gas of 16.04 kg/kmol is not heavier than air"),
        (propane(x=uniform(0, 5)), {}, "cloud.x: a position cannot be uncertain"),
        (propane(), {"weather": weather([0.5, 0.3])}, "weather.rose: the shares add up to 0.8"),
        (propane(), {"weather": weather({"N": 0.5, "S": 0.5})}, "weather.rose: give each of N, E, S, W once"),
        (propane(), {"weather": weather({"calm": 1})}, 'weather.rose: "CALM" is not a point of the compass'),
        (
            chlorine(d50=900, probit_a=-8, probit_b=1, probit_exponent=2, probit_unit="ppm"),
            {},
            "drum.d50: both",
        ),
        (chlorine(probit_a=-8, probit_b=1, probit_exponent=2), {}, "drum.probit_unit: missing"),
        (chlorine(substance="propane"), {}, "drum.d50: missing"),
        (tank(scenario=DRIFTS), {}, "tank.bleve.dispersion: a fireball scenario has no such key"),
    ],
)
def test_faults(source, tables, expected):
    (fault,) = faults(source, **{"weather": weather()} | tables)
    assert fault.startswith(expected)


def test_weather_that_nothing_uses_draws_a_warning():
    assert "weather: it has no effect" in warnings_of(
        run(cloud(), weather=weather({"С": 1, "В": 0, "Ю": 0, "З": 0}))
    )


def test_the_command_takes_a_release_from_a_study(cli):
    study_file = ROOT / "studies/sphere-wind.toml"
    taken = cli(
        "cloud",
        study_file,
        "--dispersion",
        "dense-gas",
        "--stability",
        "D",
        "--cells",
        CELLS,
        "--wind-speed",
        SPEED,
        "--json",
    )
    options = [
        "--mass",
        600 * 0.675 * 530,
        "--molar-mass",
        44.096,
        "--temperature",
        12.5,
        "--concentration",
        2.3,
    ]
    typed = cli("cloud", *options, "--cells", CELLS, "--wind-speed", SPEED, "--wind-direction", 225, "--json")
    assert json.loads(taken.stdout)["distance"] == pytest.approx(json.loads(typed.stdout)["distance"])
    assert "median" in taken.stderr
    assert 'did you mean "sphere.flash"' in cli("cloud", study_file, "--scenario", "sphere.flsh").stderr


def test_a_study_embeds_the_ground_file_that_it_names():
    assert len(riskmc.load_study(ROOT / "studies/chlorine-town.toml").to_dict()["ground"]["building"]) > 50


def test_any_depth_counts_the_dose_of_a_thin_cloud():
    tables = {"weather": weather(speed=0), "receptor": HOUSES[:1]}
    thin, counted = run(chlorine(), **tables), run(chlorine(any_depth=True), **tables)
    assert thin["receptor_risk_mean"] < 1e-7
    assert "Counted at any depth" in warnings_of(thin)
    assert "This is the risk from the study's toxic clouds alone." in run_findings(thin)
    assert counted["receptor_risk_mean"] == pytest.approx(1e-5)


def test_check_counts_the_solves_and_makes_none(cli, monkeypatch):
    monkeypatch.setattr(solves, "solved", None)
    printed = [line.split() for line in cli("check", ROOT / "studies/chlorine-town.toml").stdout.splitlines()]
    assert ["store.rupture", "16"] in printed


@pytest.mark.slow
def test_a_small_cloud_does_not_slip_between_the_people_of_a_large_town():
    """An even crowd loses its density times the footprint's area, whichever way the wind blows."""
    town = {
        "name": "town",
        "polygon": [[-3000, -2900], [3100, -3000], [3000, 3000], [-3000, 3000]],
        "density": 0.01,
    }
    deaths = 0.01 * (solved(200).peak >= 2.3).sum() * solved(200).grid.cell ** 2
    source = propane(choice([200, 50_000], weights=[0.875, 0.125]))
    output = {"deaths": [0.9 * deaths, 1.1 * deaths]}
    results = run(source, weather=weather(SOUTH_WEST), receptor=[town], output=output)
    assert results["pll_band"].sel(quantile=0.5) == pytest.approx(1e-5 * deaths, rel=0.05)
    assert results["fn_mean"].values == pytest.approx([1e-5, 0.125e-5])


def test_a_large_polygon_is_hit_only_from_upwind():
    quarter = {"name": "north-east", "polygon": [[0, 0], [900, 0], [900, 900], [0, 900]], "density": 0.01}
    found = [
        run(propane(), weather=weather(rose), receptor=[quarter], output={"deaths": [40]})["fn_mean"].item()
        for rose in (SOUTH_WEST, SOUTH_WEST | {"SW": 0, "NE": 1})
    ]
    assert found == pytest.approx([1e-5, 0])


def test_a_scenarios_own_dose_replaces_the_common_probit():
    probit = {"probit_a": -8.29, "probit_b": 0.92, "probit_exponent": 2, "probit_unit": "ppm"}
    own, plain = (
        run(chlorine(d50=1726), weather=weather(), receptor=HOUSES, toxic=each) for each in (probit, {})
    )
    assert own["pll"].equals(plain["pll"])


def test_settings_that_a_cloud_ignores_draw_warnings():
    tables = {"flash_fire": {"coefficient_set": "sp-12"}, "toxic": {"d50": 900}}
    found = warnings_of(run(propane(), weather=weather() | {"directions": 8}, **tables))
    assert all(
        each in found for each in ("coefficient_set of a flash", "toxic: it has no", "directions: it has no")
    )
