"""riskmc cloud, its Dataset and its pictures."""

import json
import shlex
import sys
from pathlib import Path

import pytest
import xarray as xr
from builders import ROOT

from riskmc.plot import clouds

PROPANE = "--mass 1833 --substance propane --temperature 20 --wind-speed 3 --cells 30"
CHLORINE = "--mass 1000 --substance chlorine --temperature 20 --cells 30"
TOWN = '--substance chlorine --mass "3,76 t" --gas-fraction 0.1 --release-diameter 50 --wind-speed 0'


@pytest.fixture
def cloud(cli):
    return lambda options, *more: cli("cloud", *shlex.split(options), *more)


def found(result):
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def test_the_distance_of_a_sudden_release(cloud):
    """1,000 m³ at α = 0, where Britter and McQuaid give 10 × 10^1.19 m to 2 %."""
    answer = found(
        cloud("--mass 1833 --molar-mass 44.1 --temperature 20 --wind-speed 7.16 --concentration 2 --json")
    )
    assert 155 / 2 < answer["distance"] < 155 * 2
    assert (answer["volume"], answer["diameter"]) == pytest.approx((1000, 10.84), rel=1e-3)
    assert (answer["left_domain"], list(Path().iterdir())) == (False, [])
    assert ['"integral" is nearer to field trials' in each for each in answer["warnings"]] == [True]


@pytest.mark.slow
def test_chlorine_in_the_town(cloud):
    ground = ROOT / "studies/town-ground.toml"
    answer = found(
        cloud(
            f"{TOWN} --extent 500 --until 50",
            "--density",
            "200 /ha",
            "--ground",
            ground,
            "--out",
            "town",
            "--json",
        )
    )
    dead, *injured = answer["casualties"].values()
    assert dead > 2 * max(injured)
    assert dead + sum(injured) == pytest.approx(answer["effective_areas"]["threshold"] / 50)
    with xr.open_dataset("town/cloud.nc") as results:
        assert results["dose"].shape == (200, 200)
        assert all({"units", "long_name"} <= each.attrs.keys() for each in results.variables.values())
        deaths = results["casualties"].sel(grade="fatal")
        assert (deaths[0], deaths[-1]) == (0, pytest.approx(dead))
        assert (deaths.diff("harm_time") >= 0).all()
        outdoors = results["harm_probability"].sel(grade="fatal").where(~results["built"])
        assert outdoors.sum() * 2.5**2 / 50 == pytest.approx(dead)
        # Along the street to the north, but not behind the block to the west.
        assert results["dose"].sel(x=0, y=80, method="nearest") > 126
        assert results["dose"].sel(x=-110, y=0, method="nearest") == 0
        assert "50 s" in clouds.cloud_map(results, time=50).get_title("left")
        assert clouds.harm_over_time(results).lines[0].get_ydata()[-1] == pytest.approx(dead)
    assert len(list(Path("town").glob("*.png"))) == len(list(Path("town").glob("*.svg"))) == 4


@pytest.mark.slow
def test_a_second_cloud_leaves_no_picture_of_the_first(cloud):
    probit = "--probit-a -8.29 --probit-b 0.92 --probit-exponent 2 --probit-unit ppm"
    assert "fatal" in cloud(f"{CHLORINE} --wind-speed 3 {probit}").stdout
    assert Path("cloud-results/harm_map.png").exists()
    assert "2.3 % by volume" in cloud(f"{PROPANE} --time 5 --time '1 min'").stdout
    assert sorted(each.name for each in Path("cloud-results").glob("*.png")) == [
        "cloud.png",
        "peak_concentration.png",
    ]
    with xr.open_dataset("cloud-results/cloud.nc") as results:
        assert results["time"].to_numpy().tolist() == [5, 60]


def test_a_cloud_that_is_too_weak_from_the_start_is_still_drawn(cloud):
    assert found(cloud(f"{PROPANE} --gas-fraction 0.01 --out weak --json"))["distance"] == 0
    assert Path("weak/cloud.png").exists()


def test_a_users_own_dose_stands_for_the_built_in_one(cloud):
    options = "--mass 1000 --molar-mass 70.906 --wind-speed 3 --cells 30 --extent 600 --until 100 --json"
    own, built_in = (found(cloud(options, *harm)) for harm in (("--d50", 1726), ("--substance", "хлор")))
    assert own["effective_areas"] == {"fatal": pytest.approx(built_in["effective_areas"]["fatal"], rel=1e-3)}


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        (f"{CHLORINE} --wind-speed 0", "at least 1 m deep"),
        (f"{PROPANE} --extent 100", "left the grid"),
        (f"{PROPANE} --until 5", "still there at the end"),
        (f"{PROPANE} --release-duration 60", "fitted to sudden releases"),
        (f"{PROPANE} --gas-fraction 0.01", "has only"),
        (f"{PROPANE} --density 0.02", "no effect"),
        (f"{PROPANE} --temperature -100", "as cold as the gas"),
        (f"{PROPANE} --mass 1 --wind-speed 15", "passive"),
    ],
)
def test_warnings(options, warning, cloud):
    result = cloud(options, "--json")
    assert warning in result.stderr
    assert any(warning in each for each in found(result)["warnings"])


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        (
            "--mass 1000 --molar-mass 16 --wind-speed 2 --concentration 5",
            "--molar-mass: a gas of 16 kg/kmol is not heavier",
        ),
        (f"{PROPANE} --substance lng", "--substance: a gas of 16.04"),
        (CHLORINE, "--wind-speed: missing"),
        ("--mass 1000 --molar-mass 44 --wind-speed 2", "--concentration: missing"),
        (f"{PROPANE} --wind-speed '2 kg'", "--wind-speed"),
        (f"{PROPANE} --probit-a 1", "--probit-unit: missing"),
        (f"{PROPANE} --d50 1 --d50 2", "--d50: give the fatal dose alone"),
        (f"{PROPANE} --until 5 --time 9", "--time: 9 s is after the end"),
        (f"{PROPANE} --release-diameter 0.1", "--release-diameter"),
        (f"{PROPANE} --extent 5", "not within the grid"),
        (f"{PROPANE} --ground none.toml", "cannot read"),
    ],
)
def test_refusals(options, fault, cloud):
    result = cloud(options)
    assert (result.exit_code, result.stdout, list(Path().iterdir())) == (2, "", [])
    assert fault in result.stderr


def test_without_numba(cloud, monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    result = cloud(PROPANE)
    assert result.exit_code == 2
    assert 'pip install ".[cloud]"' in result.stderr


INTEGRAL = "--dispersion integral --json --wind-speed 2 --stability D "


def test_the_integral_model_needs_no_numba(cloud, monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    answer = found(cloud(INTEGRAL + "--substance propane --mass 10000 --temperature 20 --distance 100"))
    assert (answer["distance"], answer["peak"]) == pytest.approx((346, 10.44), rel=0.005)


def test_the_probit_is_its_default_and_the_table_is_told_the_probits_distance(cloud):
    options = INTEGRAL + "--substance chlorine --mass 1000 --wind-speed 5"
    by_table = found(cloud(options + " --coefficient-set d50"))
    assert found(cloud(options))["grade_radii"] == {"fatal": by_table["probit_distance"]}
    assert (by_table["grade_radii"]["fatal"], by_table["probit_distance"]) == pytest.approx(
        (75, 342), rel=0.01
    )


def test_lng_boils_and_warm_methane_would_rise(cloud):
    cold, warm = (found(cloud(INTEGRAL + f"--substance {name} --mass 1000")) for name in ("lng", "methane"))
    assert (cold["temperature"], cold["reduced_gravity"] > 0, "rise" in str(cold["warnings"])) == (
        -162,
        True,
        False,
    )
    assert "would rise" in str(warm["warnings"])


def test_a_leak_of_equipment_feeds_a_plume(cloud, cli):
    Path("pump.toml").write_text(
        '[[source]]\nname = "p"\nequipment = "pump"\nsubstance = "propane"\ntemperature = 35\n'
        'mass = 100\nbore = "50 mm"\nisolation_time = 120\n'
    )
    rate = found(cli("leak", "--substance", "propane", "--temperature", 35, "--hole", "25 mm", "--json"))[
        "rate"
    ]
    answer = found(cloud(INTEGRAL + "pump.toml --scenario p.hole_25.flash_fire"))
    assert (answer["mass"], answer["duration"]) == pytest.approx((100 + 120 * rate, 100 / rate + 120))
    assert answer["liquid_fraction"] > 0.6


def test_the_footprint_is_drawn_downwind(cloud):
    answer = found(cloud(INTEGRAL + "--substance propane --mass 1000 --wind-direction 180 --x 50 --out o"))
    peak = xr.load_dataset("o/cloud.nc")["peak_concentration"]
    reached = peak.where(peak >= 2.3, drop=True)
    assert (reached.y.max(), reached.x.mean()) == pytest.approx((answer["distance"], 50), rel=0.03)
    assert sorted(each.stem for each in Path("o").glob("*.png")) == ["along_the_wind", "peak_concentration"]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (INTEGRAL + "--wind-speed 0", "for calm air use --dispersion dense-gas"),
        (INTEGRAL + "--cells 50", "--cells: it needs --dispersion dense-gas"),
        (INTEGRAL + "--distance 1e7", "give a shorter distance"),
        ("--wind-speed 2 --liquid-fraction 0.5", "--liquid-fraction: it needs --dispersion integral"),
    ],
)
def test_an_option_of_the_other_model_is_refused(cloud, options, said):
    result = cloud(f"--substance propane --mass 100 {options}")
    assert (result.exit_code, said in result.stderr) == (2, True)
