import math

import numpy as np
import pytest
from builders import (
    RATE,
    choice,
    cloud,
    death_533,
    item,
    phi,
    propane_flash_radius,
    run,
    tank,
    uniform,
    warnings_of,
)

import riskmc
from riskmc import physics
from riskmc.risk.results import maps

FINE = {"map": {"x": [-600, 900], "y": [-500, 500], "cell": 10}}


def distances(results, x, y):
    return np.hypot(results["x"].values - x, results["y"].values[:, None] - y)


@pytest.mark.parametrize("second_x", [13.0, 340.0], ids=["one centre", "two centres"])
def test_the_interpolated_map_against_the_formula_at_every_point(second_x):
    results = run(tank(x=13, y=-71), cloud(x=second_x, y=-71, frequency=3e-5), output=FINE, samples=8)
    fireball = 1e-5 * np.vectorize(death_533)(5e4, distances(results, 13, -71))
    expected = fireball + 3e-5 * (distances(results, second_x, -71) <= propane_flash_radius(500))
    found, matters = results["risk_map_mean"].values, expected > 1e-11
    np.testing.assert_allclose(found[matters], expected[matters], rtol=0.005)
    np.testing.assert_allclose(found, expected, rtol=0.05)


def test_the_edge_of_certain_death_is_not_smeared():
    output = {"map": {"x": [-30, 30], "y": [-30, 30], "cell": 0.25}}
    results = run(tank(mass=100, x=0.1), fireball={"coefficient_set": "sp-12"}, output=output, samples=8)
    expected = 1e-5 * physics.fireball_effects(100, distances(results, 0.1, 0), "sp-12").lethality
    np.testing.assert_allclose(results["risk_map_mean"], expected, rtol=0.005, atol=1e-12)


def test_quantiles_are_of_the_total_and_exceedance_is_a_probability():
    output = {"map": {"x": [0, 1000], "y": [0, 1000], "cell": 1000}}
    sources = [cloud(name, uniform(0, 1e-5)) for name in "ab"]
    results = run(*sources, cloud("c", RATE, x=1000), output=output, samples=8192).sel(y=0)
    # The sum of two uniform rates is triangular.
    expected = np.array([math.sqrt(0.1), 1, 2 - math.sqrt(0.1)]) * 1e-5
    assert results["risk_map_band"].sel(x=0).values == pytest.approx(expected, rel=0.01)
    assert results["risk_map_exceedance"].sel(x=0, limit=1e-6) == pytest.approx(0.995, abs=0.001)
    beyond = phi(math.log(10) / (math.log(3) / 1.644854))
    assert results["risk_map_exceedance"].sel(x=1000, limit=[1e-6, 1e-5]).values == pytest.approx(
        [beyond, 0.5], abs=3e-4
    )


def test_tiles_do_not_change_the_map(monkeypatch):
    def mapped():
        return run(tank(mass=uniform(1e4, 5e4)), tank("b", x=200), output=FINE, samples=16)["risk_map_band"]

    whole = mapped()
    monkeypatch.setattr(maps, "TILE_ELEMENTS", 5000)
    monkeypatch.setattr("riskmc.risk.engine.field._PAIRS_AT_ONCE", 200)
    np.testing.assert_allclose(mapped(), whole, rtol=1e-9)


def test_defaults_cover_the_reach_of_the_hazards():
    results = run(tank(frequency=1e-3), tank("b", x=900, y=400), output={"map": True, "distances": None})
    risk = results["risk_map_mean"].values
    assert max(risk[[0, -1]].max(), risk[:, [0, -1]].max(), results["individual_risk_mean"][-1]) < 2e-9


def test_an_extent_that_is_not_whole_cells_keeps_both_ends_and_says_so():
    results = run(tank(), output={"map": {"x": [0, 100], "y": [0, 90], "cell": 30}})
    assert results["x"].values.tolist() == [0, 25, 50, 75, 100]
    assert "output.map.x" in warnings_of(results)


def test_a_hazard_smaller_than_a_cell_is_reported():
    results = run(cloud("a"), cloud("b", x=8030), output={"map": True})
    assert "may miss a.flash, b.flash" in warnings_of(results)
    assert results["risk_curve_mean"].sel(curve_east=8030, method="nearest") == pytest.approx(1e-5)


@pytest.mark.parametrize("kind", ["epistemic", "aleatory"])
@pytest.mark.parametrize(
    "fireball",
    [
        {"coefficient_set": choice(["mchs-533", "mchs-404-2009"]), "blast": True},
        {"coefficient_set": choice(["tno", "sp-12", "gost-98"], weights=[0.1, 0.1, 0.8])},
        {"coefficient_set": "ccps", "probit": "tsao-perry", "target": choice(["vertical", "horizontal"])},
        {"coefficient_set": choice(["hse", "martinsen-marx"]), "model_error": uniform(0.3, 3)},
    ],
)
@pytest.mark.slow
def test_a_map_is_within_one_percent_of_receptors_evaluated_directly(fireball, kind):
    fuel = {"substance": "propane", "pressure": 1800, "temperature": 20}
    sources = [
        tank("a", 1e-3, mass=uniform(2e4, 2e5, kind=kind), **fuel),
        {
            "name": "b",
            "x": 170,
            "y": 40,
            "mass": uniform(500, 12_000, kind=kind),
            "event_tree": "purple-book",
            **fuel,
        },
    ]
    line = np.arange(-300, 2200, 0.7)
    results = run(
        *sources,
        fireball=fireball,
        receptor=[{"name": f"{index:05}", "x": x, "y": 0.7} for index, x in enumerate(line[::9])],
        output={"map": {"x": [line[0], line[-1]], "y": [0, 0.7], "cell": 0.7}},
        samples=32,
        sampling={"aleatory_samples": 8},
    ).isel(y=1, x=slice(None, None, 9))
    for part in ("mean", "band"):
        direct, mapped = results[f"receptor_risk_{part}"].values, results[f"risk_map_{part}"].values
        assert mapped[direct > 1e-10] == pytest.approx(direct[direct > 1e-10], rel=0.01, abs=0)


def test_figures_take_the_first_samples_of_a_very_large_run(monkeypatch):
    tables = {"output": {"map": {"cell": 100}}}
    small = run(tank(mass=uniform(2e4, 6e4)), samples=64, **tables)
    monkeypatch.setattr("riskmc.risk.results.headline.MOST_FIGURE_SAMPLES", 64)
    large = run(tank(mass=uniform(2e4, 6e4)), samples=512, **tables)
    assert (large.attrs["samples"], large.attrs["figure_samples"]) == (512, 64)
    assert large["risk_map_band"].equals(small["risk_map_band"])
    assert not large["individual_risk_mean"].equals(small["individual_risk_mean"])


def risk_distance(*sources, **tables):
    return run(cloud("first", 0), *sources, **tables).sel(risk_level=1e-6)


def test_a_risk_distance_finds_the_farthest_stand_of_a_tanker():
    stands = choice([2000, 5000, 7300], kind="aleatory")
    found = risk_distance(cloud(x=stands, mass=20), sampling={"aleatory_samples": 16})
    assert found["risk_distance_mean"] == pytest.approx(7300 + propane_flash_radius(20), abs=0.1)


def test_a_risk_distance_finds_the_overlap_of_two_flash_fires():
    radius = propane_flash_radius(50_000)
    pair = (cloud(name, 6e-7, x=x, mass=50_000) for name, x in (("a", 1800), ("b", 1800 + 2 * radius - 0.5)))
    assert risk_distance(*pair)["risk_distance_mean"] == pytest.approx(1800 + radius, abs=0.1)


@pytest.mark.slow
def test_a_risk_distance_follows_a_position_that_is_not_known():
    band = risk_distance(cloud(x=uniform(2000, 9000), mass=20), samples=512)["risk_distance_band"]
    assert band.values - propane_flash_radius(20) == pytest.approx([2350, 5500, 8650], abs=30)


def test_a_risk_distance_finds_the_far_side_of_a_ring():
    source, fireball = tank(frequency=5e-6, x=5000, substance="propane"), {"coefficient_set": "ccps"}
    outwards = np.arange(0, 400, 0.1)
    lethality = riskmc.physics.fireball_effects(50_000, outwards, "ccps", substance="propane").lethality
    assert lethality[0] < 0.2 < lethality.max()
    found = risk_distance(source, fireball=fireball)["risk_distance_mean"]
    assert found == pytest.approx(5000 + outwards[lethality >= 0.2][-1], abs=0.3)


@pytest.mark.slow
def test_the_default_map_of_equipment_holds_its_zones_and_little_more():
    vessel = item("pressure-vessel", mass=22_000, temperature=20, burst_temperature=55, x=500)
    results = run(vessel, doubt={"preset": "typical"}, output={"map": True})
    farthest = results["risk_reach_band"].sel(risk_level=1e-8).max().item()
    assert farthest < results["x"].max() - 500 < 3 * farthest
    assert results["risk_map_mean"].isel(x=[0, -1]).max() < 1e-8
