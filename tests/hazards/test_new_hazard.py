"""A hazard is one file: dropped into a copy of the package, it runs from a table to a report."""

import json
import math
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import xarray as xr
from builders import ROOT
from scipy.integrate import quad

ADDED = Path(__file__).parent / "added"
TABLE = "Источник;Сценарий;Опасность;Масса, т;Частота\ntank;burst;осколки;64;1e-5\n"
FRAGMENTS = """
sources = "tanks.csv"
receptor = [{ name = "house", x = 300, y = -400, people = 10 }]
fragments.throw = { dist = "uniform", min = 80, max = 120 }
sampling.samples = 256
sensitivity.samples = 256
"""
LANCE = """
source = [{ name = "nozzle", scenario = [{ name = "jet", hazard = "lance", frequency = 1e-4, aim = 0 }] }]
receptor = [{ name = "north", y = 150, people = 1 }, { name = "south", y = -150, people = 1 }]
lance.lance_length = { dist = "uniform", min = 100, max = 300 }
sampling.samples = 256
output.distances = [150]
"""


def with_hazard(file, folder):
    """Gives the command of a copy of riskmc that has this one file more."""
    shutil.copytree(ROOT / "riskmc", folder / "riskmc")
    shutil.copy(ADDED / file, folder / "riskmc/hazards")

    def command(*arguments):
        environment = os.environ | {"PYTHONPATH": str(folder), "PYTHONUTF8": "1"}
        line = [sys.executable, "-m", "riskmc", *arguments]
        done = subprocess.run(line, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done

    return command


def mean_death(distance):
    """64 t throw four times as far as a tonne."""
    return quad(lambda throw: math.exp(-((distance / (4 * throw)) ** 2)) / 40, 80, 120)[0]


@pytest.mark.slow
def test_from_a_table_to_a_map_a_ranking_and_a_report(tmp_path):
    riskmc = with_hazard("fragments.py", tmp_path)
    (tmp_path / "tanks.csv").write_text(TABLE, "cp1251")
    (tmp_path / "site.toml").write_text(FRAGMENTS)
    riskmc("run", "site.toml", "--out", "out")
    results = xr.load_dataset(tmp_path / "out/results.nc")

    assert results["receptor_risk_mean"].item() == pytest.approx(1e-5 * mean_death(500), rel=1e-3)
    row = results["risk_map_mean"].sel(y=200, method="nearest").sel(x=slice(-600, 600))
    expected = [1e-5 * mean_death(math.hypot(x, row["y"].item())) for x in row["x"].values]
    assert len(expected) > 10
    assert row.values == pytest.approx(expected, rel=0.01)
    half = results["fragment_radius_mean"].sel(hit_chance=50).item()
    assert half == pytest.approx(400 * math.sqrt(math.log(2)), rel=1e-3)
    assert results["pll_sobol_total"].sel(input="fragments.throw").item() == pytest.approx(1, abs=0.05)

    assert "toy-throw is used above 50 t in 100 % of the samples of tank.burst" in results.attrs["notes"]
    assert {"risk_map.png", "sobol.png"} <= {each.name for each in (tmp_path / "out").iterdir()}
    page = (tmp_path / "out/report.html").read_text("utf-8")
    for text in ("A made-up law", "chance of a hit falls"):
        assert text in page
    formulas = [re.sub(r"<[^>]*>|\s", "", each) for each in re.findall(r"(?s)<math.*?</math>", page)]
    assert "P=exp(−(rL)2)" in formulas
    assert "(m1000)1/3" in formulas
    assert "cloud explosions and escalation are not computed" in page


@pytest.mark.slow
def test_its_calculator_and_its_place_in_the_lists(tmp_path):
    riskmc = with_hazard("fragments.py", tmp_path)
    done = riskmc("fragments", "--mass", "8 t", "--distance", "0,2 км", "--json")
    assert json.loads(done.stdout)["lethality"] == pytest.approx(math.exp(-1))
    assert "no throw is given; 100 m is taken" in done.stderr
    assert "toy-throw: A made-up law" in riskmc("models").stdout
    riskmc("new", "site", "--xlsx")
    lists = openpyxl.load_workbook(tmp_path / "site.xlsx")["Lists"]
    assert any("fragments" in row for row in lists.iter_rows(values_only=True))


@pytest.mark.slow
def test_a_hazard_with_a_direction_and_no_inventory(tmp_path):
    riskmc = with_hazard("lance.py", tmp_path)
    (tmp_path / "site.toml").write_text(LANCE)
    riskmc("run", "site.toml", "--out", "out")
    results = xr.load_dataset(tmp_path / "out/results.nc")
    assert results["receptor_risk_mean"].values == pytest.approx([0.75e-4, 0], abs=1e-6)
    assert results["lethality_mean"].item() == pytest.approx(0.75 / 4, abs=0.015)
    risk = results["risk_map_mean"].sel(x=0, method="nearest")
    ahead = risk.sel(y=slice(50, None))
    assert ahead.values == pytest.approx(1e-4 * np.clip((300 - ahead["y"].values) / 200, 0, 1), abs=2e-6)
    assert risk.sel(y=slice(None, -1)).max() == 0


def test_the_manual_shows_this_very_file():
    assert (ADDED / "fragments.py").read_text("utf-8") in (ROOT / "docs/architecture.md").read_text("utf-8")
