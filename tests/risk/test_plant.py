"""The risk of whole equipment: against another program, closed forms, and direct evaluation."""

import json
import math

import numpy as np
import pytest
from builders import choice, item, person, propane_flash_radius, run, study, uniform, warnings_of

import riskmc
from riskmc.report.findings import run_findings

DISTANCES = (10, 30, 100, 300)
EAST = [person(f"{x} m", x) for x in DISTANCES]
ROSE = {"rose": {"N": 0.1, "E": 0.2, "S": 0.0, "W": 0.7}, "classes": [{"speed": 5, "share": 1}]}
JET = {
    "name": "jet",
    "hazard": "jet_fire",
    "frequency": 1e-4,
    "rate": 10,
    "phase": "liquid",
    "horizontal_share": 1,
}


def station(tree=None, of_fed=None, **keys):
    vessel = item(
        "pressure-vessel", "vessel", volume=50, fill_ratio=0.85, liquid_density=476.1, burst_temperature=55
    )
    fed = [item("pump", mass=93.5), item("pipe", route=[[0, 0], [0, 100]])]
    keys = {"leak_flash": "sector", **keys}  # as the other program has it
    return [vessel | keys | {"event_tree": tree or {}}, *(each | keys | (of_fed or {}) for each in fed)]


def by_row(sources, **tables):
    """Fireballs with the rupture's flash fire; explosions; jets; and the flash fires of leaks."""
    results = run(*sources, receptor=EAST, **tables).sel(receptor=[each["name"] for each in EAST])
    risks, rows = (
        (results["receptor_share"].fillna(0) * results["receptor_risk_mean"]).values,
        np.zeros((4, 4)),
    )
    for label, hazard, risk in zip(
        results["scenario"].values, results["scenario_hazard"].values, risks, strict=True
    ):
        row = ["fireball", "explosion", "jet_fire", "flash_fire"].index(hazard)
        rows[0 if label == "vessel.rupture.flash_fire" else row] += risk
    return rows


def test_an_lpg_station_against_another_program():
    expected = [
        [2.508e-5, 2.508e-5, 2.508e-5, 5.743e-6],
        [3.388e-5, 3.071e-5, 9.591e-6, 6.291e-8],
        [3.541e-6, 1.994e-6, 0, 0],
        [1.995e-6, 9.135e-7, 0, 0],
    ]
    np.testing.assert_allclose(by_row(station()), expected, rtol=0.02, atol=1e-11)


@pytest.mark.parametrize(
    ("sources", "tables", "percent"),
    [
        (station(), {}, [61, 57, 28, 1.1]),
        (station(of_fed={"isolation_time": 12}), {}, [54, 32, 1.1, 0.7]),
        (station(of_fed={"isolation_time": 300}), {}, [63, 60, 46, 4.9]),
        (station(congestion=4), {}, [58, 52, 15, 0.8]),
        (station(leak_flash="circle"), {}, [80, 74, 28, 1.1]),
        (station(leak_model="liquid"), {}, [69, 64, 48, 6.9]),
        (station(), {"explosion": {"coefficient_set": "533-as-coded"}}, [61, 57, 22, 0.2]),
        (station(), {"explosion": {"coefficient_set": "404"}}, [60, 56, 19, 0.6]),
        (station({"fire_frequency": 2.5e-5 / 20}), {}, [97, 96, 88, 17]),
    ],
)
def test_the_share_of_leaks_and_explosions_under_each_choice(sources, tables, percent):
    rows = by_row(sources, **tables)
    rounding = np.where(np.array(percent) < 10, 0.05, 0.5)
    missed = abs(100 * rows[1:].sum(axis=0) / rows.sum(axis=0) - percent) - rounding
    assert (missed < 0.01 * np.array(percent)).all()


@pytest.mark.slow
@pytest.mark.parametrize("keys", [{}, {"mass": "90 kg"}])
def test_a_pipe_cut_in_two_gives_the_same_risk(keys):
    keys = keys | {"leak_flash": "sector"}  # for the F-N error of a circle, see docs/accuracy.md
    people = [person("beside", 12, 30), person("beyond", -5, 140), person("on it", 0, 37)]
    whole = run(item("pipe", route=[[0, 0], [0, 100]], **keys), receptor=people, samples=8)
    halves = (
        item("pipe", "a", route=[[0, 0], [0, 37]], **keys),
        item("pipe", "b", route=[[0, 100], [0, 37]], **keys),
    )
    cut = run(*halves, receptor=people, samples=8)
    np.testing.assert_allclose(cut["receptor_risk_mean"], whole["receptor_risk_mean"], rtol=1e-4)
    np.testing.assert_allclose(cut["fn_mean"], whole["fn_mean"], rtol=0.05)
    np.testing.assert_allclose(cut["risk_reach_mean"], whole["risk_reach_mean"], rtol=0.02)


def test_each_direction_of_a_jet_is_an_accident_of_its_own():
    people = [person("east", 20, people=10), person("west", -20, people=10), person("behind", 30, people=15)]
    results = run(
        {"name": "s", "scenario": [JET]}, receptor=people, output={"deaths": [1, 10, 11, 25, 26]}, samples=8
    )
    assert results["fn_mean"].values == pytest.approx(np.array([2, 2, 1, 1, 0]) * 1e-4 / 12)
    assert results["pll_mean"] == pytest.approx(35 * 1e-4 / 12)


def test_each_place_along_a_pipe_is_an_accident_of_its_own():
    flash = {"name": "flash", "hazard": "flash_fire", "frequency": 1e-4}
    source = {
        "name": "s",
        "route": [[0, 0], [400, 0]],
        "mass": 500,
        "substance": "propane",
        "temperature": 20,
    }
    people = [person("a", 100, 10, people=10), person("b", 300, 10, people=10)]
    results = run(source | {"scenario": [flash]}, receptor=people, output={"deaths": [10, 11]}, samples=8)
    chord = 2 * math.sqrt(propane_flash_radius(500) ** 2 - 100)
    assert results["receptor_risk_mean"].values == pytest.approx(1e-4 * chord / 400, rel=1e-4)
    assert results["fn_mean"].values == pytest.approx([2e-4 * chord / 400, 0], rel=0.03)


def test_a_pool_fire_leans_with_the_wind_rose():
    fire = {"name": "fire", "hazard": "pool_fire", "frequency": 1.0, "area": 300, "vapour_density": 3.4}
    people = [person("east", 25), person("north", 0, 25), person("west", -25)]
    source = {"name": "s", "substance": "petrol"}
    results = run(source | {"scenario": [fire]}, receptor=people, weather=ROSE, samples=8)
    still = run(source | {"scenario": [fire]}, receptor=people[:1], samples=8)["receptor_risk_mean"].item()
    shares = {"east": 0.7, "north": 0, "west": 0.2}
    for name, share in shares.items():
        expected = share * 0.059684 + (1 - share) * still
        assert results["receptor_risk_mean"].sel(receptor=name) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    "sources",
    [
        [item("pump", mass="90 kg"), item("tank", x=60)],
        pytest.param(
            [item("pipe", route=[[0, -35], [5, 50]], temperature=uniform(5, 35)), item("tank", x=60)],
            marks=pytest.mark.slow,
        ),
    ],
)
def test_the_map_against_direct_evaluation(sources):
    places = [(x, y) for x in range(-40, 161, 20) for y in (-40, 0, 40)]
    output = {"map": {"x": [-40, 160], "y": [-40, 40], "cell": 20}}
    people = [person(str(each), *each) for each in places]
    results = run(*sources, receptor=people, weather=ROSE, output=output, samples=32)
    for place in places:
        direct = results["receptor_risk_mean"].sel(receptor=str(place)).item()
        assert results["risk_map_mean"].sel(x=place[0], y=place[1]) == pytest.approx(
            direct, rel=0.01, abs=1e-11
        )


@pytest.mark.slow
def test_the_area_under_the_f_n_curve_is_the_pll():
    people = [person("a", 15, 20, people=300), person("b", -40, 70, people=200)]
    sources = item("pipe", route=[[0, 0], [0, 100]], temperature=10), item("tank", x=-70, y=60)
    results = run(*sources, receptor=people, weather=ROSE, output={"deaths": list(range(1, 501))}, samples=8)
    assert results["fn_mean"].sum() == pytest.approx(results["pll_mean"].item(), rel=0.03)


@pytest.mark.slow
def test_uncertain_methods_on_any_number_of_workers():
    tables = {
        "equipment": {"frequency_factor": uniform(0.1, 2)},
        "jet_fire": {"coefficient_set": choice(["mchs-533", "weighted-points"])},
        "explosion": {"coefficient_set": choice(["mchs-533", "tnt"])},
        "sensitivity": {"samples": 256, "distances": [20]},
    }
    hose = item("hose", route=[[0, 0], [0, 9]], transfer_hours=50)
    loaded = study(hose, receptor=[person("a", 30, 10)], samples=32, **tables)
    one, two = (riskmc.run(loaded, workers=count) for count in (1, 2))
    assert one.equals(two)
    assert one["pll_sobol_total"].idxmax() == "equipment.frequency_factor"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("place", "x"), [({"x": uniform(-0.01, 0.01)}, 9), ({"route": [[0, 0], [0, 30]]}, uniform(8.99, 9.01))]
)
def test_a_place_that_is_hardly_uncertain_gives_the_risk_of_a_fixed_one(place, x):
    def of(place, x):
        source = {"name": "s", **place, "scenario": [JET | {"horizontal_share": 0.67}]}
        return run(source, receptor=[person("a", x, 10, people=20)], output={"deaths": [1, 20]}, samples=16)

    moving, fixed = of(place, x), of({"x": 0} if "x" in place else place, 9)
    for name in ("receptor_risk_mean", "pll_mean", "fn_mean"):
        np.testing.assert_allclose(moving[name], fixed[name], rtol=0.03)


def test_results_go_by_item_and_hazard_and_the_worked_example_weighs_most():
    results = run(*station(), receptor=EAST, samples=8)
    told = "\n".join(run_findings(results))
    assert "vessel" in told.partition("by item")[2].splitlines()[0]
    assert "cloud explosions" in told.partition("by hazard")[2].splitlines()[0]
    assert 'leak_flash = "circle" gives more risk' in warnings_of(results)
    assert json.loads(results.attrs["worked_example"])["scenario"] == "vessel.bleve"


def test_an_event_tree_alone_points_to_equipment():
    source = {
        "name": "s",
        "substance": "propane",
        "mass": "20 t",
        "temperature": 35,
        "event_tree": "mchs-533",
    }
    assert 'write equipment = "pressure-vessel"' in "\n".join(run_findings(run(source, samples=8)))


def test_without_equipment_every_scenario_keeps_its_published_sets():
    fires = [{"name": f"s{index}", "hazard": "fireball", "frequency": 1e-6} for index in range(61)]
    results = run({"name": "tank", "mass": "50 t", "scenario": fires}, samples=8)
    assert results["set_lethality"].sizes["scenario"] == 61


def test_a_pool_that_only_burns_alongside_is_not_listed_as_left_out():
    results = run(item("pump", temperature=10), samples=8)
    assert "pool_fire" not in results["scenario_hazard"]
    assert "pool" not in results.attrs["not_computed"]
    assert "pool fire" in {each["hazard"] for each in json.loads(results.attrs["methods"])}
