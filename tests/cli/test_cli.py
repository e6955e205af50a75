import json
import subprocess
import sys
from pathlib import Path

import pytest
import xarray as xr
from builders import ROOT

import riskmc
from riskmc.plot import gallery

SPHERE = ("--volume", 600, "--fill-ratio", "80 %", "--liquid-density", 530, "--distance", 500)
SMALL = """
[sampling]
samples = 16
[[source]]
name = "Е-1"
mass = 500
substance = "propane"
temperature = 0
[[source.scenario]]
name = "вспышка"
hazard = "flash_fire"
frequency = 2e-6
[[receptor]]
name = "дом"
x = 10
people = 2
[output]
map = false
"""


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr(gallery, "gallery", lambda results: {})


def write(text, name="study.toml"):
    Path(name).write_text(text, encoding="utf-8")
    return name


@pytest.mark.parametrize("arguments", [["--help"], ["run", "--help"], ["fireball", "--help"]])
def test_help_imports_nothing_heavy(arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "riskmc", *arguments], capture_output=True, text=True
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "Usage" in done.stdout
    assert "typer" in imported
    assert not imported & {"numpy", "scipy", "xarray", "matplotlib"}


def test_fireball_json(cli):
    found = json.loads(cli("fireball", *SPHERE, "--coefficient-set", "gost-2012", "--json").stdout)
    expected = {
        "mass": 254_400,
        "diameter": 370.142,
        "height": 370.142,
        "duration": 21.6708,
        "exposure": 39.9631,
        "emissive_power": 450,
        "view_factor": 0.0885033,
        "transmissivity": 0.736447,
        "flux": 29.3301,
        "dose": 29.3301 * 21.6708,
        "thermal_dose": 29.3301 ** (4 / 3) * 39.9631,
        "probit": 6.07351,
        "lethality": 0.858478,
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-5)
    assert list(found["dose_radii"]) == ["600", "320", "220", "120"]


def test_a_small_fireball_at_no_distance(cli):
    result = cli("fireball", "--mass", 1, "--distance", 0, "--coefficient-set", "sp-12", "--json")
    assert json.loads(result.stdout)["dose_radii"]["600"] is None
    assert "outside that range" in result.stderr


def test_flash_fire_json(cli):
    options = (
        "--mass",
        10,
        "--molar-mass",
        98.2,
        "--lfl",
        1.06,
        "--temperature",
        61,
        "--coefficient-set",
        "gost-2012",
    )
    found = json.loads(cli("flash-fire", *options, "--json").stdout)
    expected = {"vapour_density": 3.57994, "lfl_radius": 10.7703, "lfl_height": 0.359009, "radius": 12.9243}
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-5)


def test_a_calculator_lists_every_fault(cli):
    result = cli("fireball", "--mass", -1, "--volume", 3, "--distance", "nan", "--probit", "eisenburg")
    assert (result.exit_code, result.stdout) == (2, "")
    assert all(option in result.stderr for option in ("--mass:", "--volume:", "--distance:", '"eisenberg"?'))


def test_models_says_how_each_was_checked(cli):
    text = cli("models").stdout
    assert all(
        name in text for name in ("marshall", "lees", "propane", "purple-book", "nl-bevi", "100 kg to 500 t")
    )
    assert "the text itself was not read" in text


def test_new_never_overwrites(cli):
    write("mine", "site.toml")
    assert cli("new", "site").exit_code == 2
    assert Path("site.toml").read_text() == "mine"


def test_check_shows_inputs_as_understood(cli):
    text = cli("check", ROOT / "studies/depot.toml").stdout
    assert "32000 kg" in text
    assert "8.333e-06 / 2.5e-05 / 7.5e-05 per year" in text


@pytest.mark.slow
def test_the_sphere_study(cli):
    """The figures are from an independent brute-force calculation."""
    result = cli("run", ROOT / "studies/sphere.toml", "--out", "итоги")
    assert result.exit_code == 0
    assert "500 m  fireball.coefficient_set 0.90" in result.stdout
    assert ("Notes on the methods" in result.stdout, "pressure wave" in result.stderr) == (True, False)
    results = xr.load_dataset("итоги/results.nc")
    at = results.sel(
        distance=500, sobol_distance=500, scenario="sphere.bleve", input="fireball.coefficient_set"
    )
    found = [
        at[name].item() for name in ("lethality_mean", "individual_risk_mean", "pll_mean", "sobol_total")
    ]
    assert found == pytest.approx([0.5616, 1.755e-5, 8.459e-4, 0.8956], rel=0.01)
    assert results["fn_mean"].sel(deaths=[1, 10, 30]).values == pytest.approx(
        [3.127e-5, 1.44e-5, 1.067e-5], rel=0.015
    )
    assert all({"units", "long_name"} <= each.attrs.keys() for each in results.variables.values())
    summary = json.loads(Path("итоги/summary.json").read_text(encoding="utf-8"))
    assert summary["pll"]["band"] == results["pll_band"].values.tolist()
    assert {path.name for path in Path("итоги").iterdir()} == {
        "results.nc",
        "summary.json",
        "report.html",
        ".riskmc-results.json",
        *summary["figures"],
    }


@pytest.mark.usefixtures("no_figures")
@pytest.mark.slow
def test_the_results_file_alone_repeats_the_run(cli):
    cli("run", ROOT / "studies/petrol-flash-fire.toml", "--seed", 0, "--samples", 100, "--out", "first")
    cli("run", "first/results.nc", "--out", "second")
    first, second = (xr.load_dataset(f"{name}/results.nc") for name in ("first", "second"))
    xr.testing.assert_identical(first, second)
    assert (first.attrs["seed"], first.sizes["sample"]) == (0, 100)


def test_bad_input_exits_with_2_and_writes_nothing(cli):
    result = cli("run", write(SMALL.replace("mass = 500", "mass = nan\nvolum = 3")), "--out", "out")
    assert (result.exit_code, result.stdout) == (2, "")
    assert all(part in result.stderr for part in ("2 faults in study.toml", "Е-1.mass:", "Е-1.volum:"))
    assert not Path("out").exists()


@pytest.mark.parametrize(
    "arguments",
    [
        ["absent.toml"],
        ["absent.nc"],
        ["."],
        ["study.toml", "--samples", 0],
        ["study.toml", "--out", "study.toml"],
    ],
)
def test_bad_paths_and_options(cli, arguments):
    write(SMALL)
    result = cli("run", *arguments)
    assert (result.exit_code, result.stderr[:6]) == (2, "Error:")


@pytest.mark.slow
@pytest.mark.usefixtures("no_figures")
@pytest.mark.parametrize(("criteria", "status"), [('"ru-123-fz"', 3), ('"uk-hse"', 0), ("[]", 2)])
def test_fail_on_exceed(cli, criteria, status):
    write(f"{SMALL}criteria = {criteria}")
    assert cli("run", "study.toml", "--fail-on-exceed").exit_code == status
    assert Path("study-results/results.nc").exists() == (status != 2)
    assert cli("run", "study.toml").exit_code == 0


def test_a_failed_write_leaves_the_earlier_results(cli, monkeypatch):
    def fail_halfway(self, path, **options):
        raise OSError(28, "No space left on device")

    Path("out").mkdir()
    write("earlier", "out/results.nc")
    monkeypatch.setattr(xr.Dataset, "to_netcdf", fail_halfway)
    result = cli("run", write(SMALL), "--out", "out")
    assert (result.exit_code, "No space" in result.stderr) == (2, True)
    assert [path.read_text() for path in Path("out").iterdir()] == ["earlier"]


@pytest.mark.slow
def test_figures_of_an_earlier_run_do_not_linger(cli):
    Path("out").mkdir()
    write("mine", "out/photo.png")
    write("stale", "out/sobol.png")
    write('{"figures": ["sobol.png", "../study.toml"]}', "out/summary.json")
    cli("run", write(SMALL), "--out", "out")
    assert [Path(name).exists() for name in ("out/photo.png", "study.toml", "out/sobol.png")] == [
        True,
        True,
        False,
    ]


def test_compare(cli):
    result = cli("compare", write(SMALL, "a.toml"), write(SMALL.replace("2e-6", "1e-6"), "b.toml"))
    assert "-1.00e-06 (-50.0 %)" in result.stdout
    summary = json.loads(Path("b-comparison/comparison.json").read_text(encoding="utf-8"))
    assert summary["pll_change"]["means"] == pytest.approx([4e-6, 2e-6])


@pytest.mark.slow
def test_a_legacy_code_page_does_not_stop_the_output(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    done = subprocess.run(
        [sys.executable, "-m", "riskmc", "check", write(SMALL, tmp_path / "a.toml")], capture_output=True
    )
    assert (done.returncode, b"is valid" in done.stdout) == (0, True)
    russian = subprocess.run([sys.executable, "-m", "riskmc", "models", "--lang", "ru"], capture_output=True)
    assert "пропан" in russian.stdout.decode("utf-8")


def test_the_public_surface():
    assert set(riskmc.__all__) >= {
        "Study",
        "StudyError",
        "load_study",
        "run",
        "compare",
        "lethality",
        "RiskWarning",
    }
    assert all(getattr(riskmc, name) for name in riskmc.__all__)
