"""The scenarios of each kind of equipment, against the Order's tables written out here."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from builders import choice, cloud, faults, item, person, run, study, uniform, warnings_of
from hypothesis import given
from hypothesis import strategies as st

import riskmc
from riskmc.hazards.equipment.ignition import IgnitionBranch
from riskmc.physics.releases.ignition import ENDS
from riskmc.risk.sampling.binding import frequency
from riskmc.risk.sampling.draws import draw
from riskmc.study.study import model_of

VESSEL = item("pressure-vessel", "v", mass="20 t", burst_temperature=55)
GAS = {"substance": "natural gas", "operating_pressure": "5 MPa", "temperature": 15}
ALWAYS = {"immediate_ignition": 1}


def scenarios(*sources, **tables):
    model = model_of(study(*sources, **tables))
    draws = draw(model, 64, 8, 1)
    return {each.label.partition(".")[2]: frequency(each, draws).ravel() for each in model.scenarios}


def accident(source, name, **tables):
    model = model_of(study(source, **tables))
    (found,) = (each for each in model.scenarios if each.label.endswith(f".{name}"))
    return found.accident(found.inputs)


def said(*sources, **tables):
    model = model_of(study(*sources, **tables))
    return "\n".join(map(str, (*model.warnings, *model.notes)))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (VESSEL, {5: 4e-5, 12.5: 1e-5, 25: 6.2e-6, 50: 3.8e-6, 100: 1.7e-6, 0: 3e-7}),
        (item("reactor", mass="2 t"), {5: 4e-5, 12.5: 1e-5, 25: 6.2e-6, 50: 3.8e-6, 0: 1.5e-5}),
        (item("pump"), {5: 4.3e-3, 12.5: 6.1e-4, 25: 5.1e-4, 50: 2e-4, 0: 1e-4}),
        (item("compressor", **GAS), {5: 1.1e-2, 12.5: 1.3e-3, 25: 3.9e-4, 50: 1.3e-4, 0: 1e-4}),
        (item("tank", volume=450), {25: 8.8e-5, 100: 1.2e-5, 0: 5e-6}),
        (item("tank", volume=449), {25: 5e-4, 100: 5e-5, 0: 8e-6}),
        (item("pipe", length=10), {12.5: 5.7e-5, 25: 2.4e-5, 0: 1.4e-5}),
        (
            item("pipe", route=[[0, 0], [3, 4], [3, 9]], bore="200 mm"),
            {12.5: 1.9e-5, 25: 7.9e-6, 50: 3.1e-6, 100: 1.3e-6, 0: 2.5e-7},
        ),
        (
            item("tanker", mass="8 t", time_share=0.1),
            {5: 4e-6, 12.5: 1e-6, 25: 6.2e-7, 50: 3.8e-7, 100: 1.7e-7, 0: 3e-8},
        ),
        (item("tanker", substance="petrol", mass="8 t", time_share=0.1), {25: 5e-5, 100: 5e-6, 0: 8e-7}),
        (item("hose", transfer_hours="100 h"), {"leak": 4e-3, 0: 4e-4}),
        (
            item(
                "refrigerated-tank",
                substance="lng",
                temperature=None,
                volume=5000,
                fill_ratio=0.9,
                diameter=20,
            ),
            {150: 1e-4, 500: 8e-5, 0: 4e-5},
        ),
    ],
)
def test_each_kind_has_every_hole_of_its_row(source, expected):
    names = {0: "rupture", "leak": "leak"}
    found = {}
    for name, rate in scenarios(source | {"event_tree": ALWAYS}).items():
        if "." in name:
            found[name.split(".")[0]] = found.get(name.split(".")[0], 0) + rate.item()
    assert found == pytest.approx(
        {names.get(size, f"hole_{size}".replace(".", "_")): rate for size, rate in expected.items()}
    )


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (VESSEL | {"protection": "serviced"}, {"bleve": 2.5e-5 * 0.05}),
        (item("tank"), {"vent_fire": 9e-5, "surface_fire": 9e-5}),
        (
            item("tank", roof="floating", protection="foam"),
            {"rim_fire": 4.6e-3, "surface_fire": 9.3e-4 * 0.4},
        ),
    ],
)
def test_fires_and_protection(source, expected):
    assert {
        name: rate.item() for name, rate in scenarios(source).items() if "." not in name
    } == pytest.approx(expected)


@pytest.mark.parametrize(
    ("source", "fires"),
    [
        (VESSEL, {"hole_100.jet_fire", "rupture.fireball"}),
        (item("pressure-vessel", volume=10, **GAS), {"hole_100.jet_fire", "rupture.fireball"}),
        (item("tank"), {"hole_25.pool_fire", "rupture.pool_fire"}),
        (
            item("pipe", length=9, substance="diesel", bore="100 mm", operating_pressure="4 barg"),
            {"hole_25.jet_fire", "hole_50.pool_fire"},
        ),
    ],
)
def test_what_ignites_at_once(source, fires):
    assert fires <= scenarios(source).keys()


@given(st.floats(110, 2e4), st.floats(0.002, 0.2), st.floats(0, 1), st.sampled_from(["", "small_", "large_"]))
def test_the_ends_of_a_release_add_up_to_one(pressure, hole, chance, size):
    values = {"equipment": "pipe", "state": "gas", "substance": "methane", "temperature": 15, "hole": hole}
    values |= {"operating_pressure": pressure * np.geomspace(1, 30, 9), f"{size}delayed_ignition": chance}
    assert sum(IgnitionBranch(end).probability(values) for end in ENDS) == pytest.approx(1, abs=1e-15)


@pytest.mark.parametrize("kind", ["epistemic", "aleatory"])
@pytest.mark.parametrize("pressure", ["5 MPa", "law"])
def test_a_study_s_branches_add_up_to_one_in_every_sample(kind, pressure):
    pressure = uniform(200, 9000, kind=kind) if pressure == "law" else pressure
    tree = {"immediate_ignition": uniform(0, 1), "explosion": uniform(0, 1), "delayed_ignition": 1}
    found = scenarios(item("compressor", **GAS | {"operating_pressure": pressure}, event_tree=tree))
    assert sum(rate for name, rate in found.items() if name.startswith("hole_25.")) == pytest.approx(3.9e-4)


def test_each_sample_ignites_by_its_own_rate():
    source = item("compressor", **GAS | {"operating_pressure": uniform(200, 3000)})
    model = model_of(study(source))
    draws = draw(model, 64, 1, 1)
    (jet,) = (each for each in model.scenarios if each.label.endswith("hole_25.jet_fire"))
    pressure = 1000 * draws.epistemic["compressor.operating_pressure"].ravel()
    rate = (
        0.8
        * math.pi
        / 4
        * 0.025**2
        * pressure
        * math.sqrt(1.3 * 16.8 / 8314.46 / 288.15 * (2 / 2.3) ** (2.3 / 0.3))
    )
    is_clear = abs(rate - 1) > 0.03  # the real gas passes a little more than this ideal one
    expected = 3.9e-4 * np.where(rate < 1, 0.005, 0.035)
    assert frequency(jet, draws).ravel()[is_clear] == pytest.approx(expected[is_clear])
    assert 10 < (rate < 1).sum() < 54


def test_any_frequency_or_branch_can_be_replaced():
    tree = {"hole_5": 1e-3, "small_immediate_ignition": 0.5, "rupture_explosion": 0.1}
    found = scenarios(
        VESSEL | {"event_tree": tree}, equipment={"frequency_factor": 2, "small_immediate_ignition": 0.9}
    )
    assert found["hole_5.jet_fire"] == pytest.approx(1e-3)
    assert found["hole_25.jet_fire"] == pytest.approx(2 * 6.2e-6 * 0.035)
    assert found["rupture.explosion"] == pytest.approx(2 * 3e-7 * 0.8 * 0.24 * 0.1)


def test_a_pipe_loses_its_contents_and_what_flows_until_it_is_isolated():
    line = item("pipe", length=100, substance="diesel", liquid_density=800, operating_pressure="4 barg")
    area = math.pi / 4 * 0.05**2
    rate = 0.62 * area * math.sqrt(2 * 800 * 4e5)
    assert accident(line, "rupture.pool_fire").released == pytest.approx(120 * rate + 100 * area * 800)
    assert accident(line | {"feed_rate": 2}, "rupture.pool_fire").released == pytest.approx(
        240 + 100 * area * 800
    )


def test_a_tank_s_cloud_is_the_vapour_of_its_bund_and_of_what_passes_the_wall():
    each_square_metre = 1e-6 * math.sqrt(98.2) * 10 ** (4.12311 - 664.976 / 241.695) * 3600
    assert accident(item("tank"), "rupture.explosion").burning_mass() == pytest.approx(
        900 * each_square_metre
    )
    over = accident(item("tank", overtopping=0.1, surface="soil"), "rupture.flash_fire")
    assert over.burning_mass() == pytest.approx((900 + 90 * 5) * each_square_metre)


def test_a_flash_fire_by_the_order_gains_its_pool_s_vapour_where_the_spill_is_described():
    source = cloud(substance="butane", mass="10 t", burst_temperature=20, mass_fraction="mchs-533")
    flashed = 1e4 * (1 - math.exp(-2.48 * 20.5 / 386))
    assert accident(source, "flash").burning_mass() == pytest.approx(flashed)
    assert "lacks the vapour of its pool" in said(source)
    source |= {"surface": "concrete", "bund_area": 50}
    ground = math.sqrt(1.5 * 840 * 2000 / math.pi) * (120 - math.sqrt(10))
    air = 0.035 * (2 / 1.5e-5) ** 0.8 * 0.0259 / math.sqrt(200 / math.pi) ** 0.2 * 3600
    boiled = 50 * (ground + air) * 20.5 / 386e3
    assert accident(source, "flash").burning_mass() == pytest.approx(flashed + boiled)
    assert said(source) == ""


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (item("pipe", length=5, bore=50), r'pipe.bore: .*write "50 mm"'),
        (item("pipe", length=5, bore=None), "pipe.bore: missing; its holes"),
        (item("pipe"), "pipe.length: missing; .*give route"),
        (item("pipe", route=[[0, 0], [0, 0]]), "two or more different points"),
        (item("pipe", route=[[0, 0], [0, 9]], x=3), "pipe.route: .*remove x"),
        (item("pipe", length=5, pressure="40 barg"), "pipe.pressure: .*give operating_pressure"),
        (item("tank", bund_area=18), "bund_area: it is less than the tank's own 79 m2"),
        (
            item("pressure-vessel", volume=50, fill_ratio=0.85, phase="gas"),
            "fill_ratio: it is that of a liquid",
        ),
        (item("tanker", substance="petrol", mass="8 t", liquid_head=0), "a leak of liquid needs it"),
        (
            item("pump", substance="diesel", temperature=320, operating_pressure=2000),
            "^pump.temperature: diesel boils.*$",
        ),
        (item("pump", substance="LNG", temperature=None, operating_pressure=900), "LNG would be a gas"),
        (item("pump", substance=choice(["diesel", "propane"]), operating_pressure=2000), "some of them boil"),
        (item("hose"), "hose.transfer_hours: missing"),
        (
            item("pump", phase="liquid", operating_pressure=300),
            "operating_pressure: propane at 35 degC is no liquid below",
        ),
        (
            item("pump", substance="methane", phase="liquid"),
            "temperature: methane at 35 degC is no liquid at any pressure",
        ),
        (item("pump", substance="diesel"), "operating_pressure: missing; a leak of liquid needs it"),
        (item("compressor", substance="methane", operating_pressure=16), "compressor.operating_pressure"),
        (item("compressor", substance="diesel", operating_pressure=900), "is no gas"),
        (item("tank", substance="propane"), "an open tank cannot hold it"),
        (item("tank", diameter=None), "tank.diameter: missing; a tank's level"),
        (item("tank", wall_distance=2), "tank.wall_height: missing"),
        (
            item("tank", event_tree={"hole_5": 1e-3}),
            "event_tree.hole_5: this equipment has no such frequency",
        ),
        (VESSEL | {"substance": "chlorine"}, "does not burn"),
        (VESSEL | {"equipment": "presure-vessel"}, "pressure-vessel"),
        (VESSEL | {"event_tree": "purple-book"}, "remove base, or equipment"),
        (
            VESSEL | {"substance": choice(["propane", "methane"]), "operating_pressure": 2000},
            "may be a gas or a liquid",
        ),
    ],
)
def test_an_item_says_what_it_lacks_and_for_what(source, expected):
    assert re.search(expected, "\n".join(faults(source)))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (item("pump", isolation_time=None), "no isolation_time is given; 300 s"),
        (item("pump", congestion=None), "no congestion is given; 2"),
        (item("pump", bore=1), "pump.bore"),
        (item("pump", operating_pressure=600), "taken as a gas"),
        (item("pump", substance="СУГ"), "only typical of such a mixture"),
        (item("pump", substance="сероводород"), "also poisons"),
        (item("pump", roof="fixed"), "pump.roof: it has no effect"),
        (item("tank"), "no overtopping is given"),
        (item("tank", bund_area=None), "spreads freely"),
        (item("pump", time_share=0.1), "pump.time_share: it has no effect"),
        (item("tank", liquid_head=0), "tank.liquid_head: it has no effect"),
        (item("pump", feed_rate="1 t/h"), "feed_rate limits what a rupture loses"),
        (item("tank", vapour_pressure=10), "taken as 10 kPa at 20 degC"),
        (VESSEL | {"pressure": "16 barg"}, "drives no leak"),
        (VESSEL | {"mass": 20}, "looks like tonnes"),
        (cloud(bore="50 mm"), "no effect without equipment"),
    ],
)
def test_nothing_is_taken_silently(source, expected):
    assert expected in said(source)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "place"),
    [
        (item("tank"), None),
        (item("tank", bund_area=100), "tank.bund_area"),
        (item("pipe", route=[[0, 0], [0, 0.5]]), "pipe.length"),
        (VESSEL | {"phase": "gas"}, "v.phase"),
        (
            item("pump", substance="pentane", temperature=uniform(10, 37), operating_pressure=900),
            "pump.temperature",
        ),
        (VESSEL | {"substance": "diesel", "pressure": "16 barg", "liquid_head": 2}, "v.pressure"),
    ],
)
def test_a_likely_slip_leaves_the_verdict_undecided(source, place):
    output = {"criteria": "ru-123-fz"}
    results = run(source, receptor=[person("far", 2500, role="worker")], output=output, samples=8)
    (state,) = results["verdict_state"].values[results["verdict_subject"] == "far"]
    assert state == ("undecided" if place else "met")
    assert not place or place in warnings_of(results)


@pytest.mark.parametrize(
    ("second", "length"),
    [
        ({"bore": 0.05, "substance": "Пропан", "equipment": "Трубопровод"}, 30),
        ({"route": [[0, 10.5], [0, 30.5]]}, 30),
        ({"route": [[0, 5], [20, 5]]}, 30),
        ({"route": [[0, 12], [0, 32]]}, 10),
        ({"bore": "80 mm"}, 10 + 20 * (80 / 50) ** 2),
        ({"substance": "propylene"}, 10),
    ],
)
def test_like_pipes_that_join_are_one_section_however_they_are_spelt(second, length):
    pipes = item("pipe", "a", route=[[0, 0], [0, 10]]), item("pipe", "b", route=[[0, 10], [0, 30]]) | second
    assert model_of(study(*pipes)).scenarios[0].inputs["length"] == pytest.approx(length)


def test_a_poison_that_only_burns_is_in_doubt_until_its_cloud_is_added():
    source = cloud(substance="сероводород")
    assert "cloud.substance: hydrogen sulphide also poisons" in said(source)
    source["scenario"].append({"name": "gas", "hazard": "toxic", "frequency": 1e-6, "d50": 900})
    assert "also poisons" not in said(source, weather={"classes": [{"speed": 2}]})


def test_what_is_meant_for_others_does_not_reach_an_item():
    pump, tables = item("pump"), {"equipment": {"time_share": 0.1}, "jet_fire": {"hole": "1 mm", "rate": 0.1}}
    assert scenarios(pump, **tables) == scenarios(pump)
    assert accident(pump, "hole_25.jet_fire", **tables).flow == accident(pump, "hole_25.jet_fire").flow
    assert "rate: it has no effect on equipment" in said(pump, **tables)


def test_a_substance_of_the_user_s_own():
    own = {"mine": {"base": "petrol", "liquid_density": 700, "vapour_pressure": 50}}
    found = accident(item("tank", substance="mine", liquid_density=None), "rupture.explosion", substances=own)
    assert found.inventory() == pytest.approx(900 * 700)
    assert found.burning_mass() == pytest.approx(900 * 1e-6 * math.sqrt(98.2) * 50 * 3600)


def test_a_russian_list_of_equipment(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_text(
        "Наименование;Вид оборудования;Вещество;Масса, т;Температура, °C;Ду, мм;Длина, м;"
        "Время отключения, с;Класс загромождённости;x;y\n"
        "Е-1;сосуд под давлением;пропан;20;35;;;;III;0;0\n"
        "Т-1;трубопровод;пропан;;35;50;100;120;III;0;0\n",
        "cp1251",
    )
    listed = model_of(riskmc.Study(sources={"path": "t.csv"}))
    written = model_of(study(item("pressure-vessel", "Е-1", mass="20 t"), item("pipe", "Т-1", length=100)))
    assert {each.label: (each.factors, each.inputs) for each in listed.scenarios} == {
        each.label: (each.factors, each.inputs) for each in written.scenarios
    }
