"""The figures in docs/dense-gas.md, in about three minutes, on Linux: python benchmarks/dense_gas.py"""

import itertools
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from riskmc.physics.dense_gas import Grid, Release, Wind, solve
from riskmc.physics.toxic import grade_probability
from riskmc.study.attachments import read_ground

ROOT = Path(__file__).resolve().parent.parent
TOWN = ROOT / "studies/town-ground.toml"
sys.path.insert(0, str(ROOT / "tests"))
import cloud_references as cases  # noqa: E402

VOLUMES, MOLAR_MASSES = (100, 1000, 10_000), (44.1, 70.9)


def span(values):
    return f"{np.min(values):.2f} to {np.max(values):.2f}"


def change(coarse, fine):
    return f"at most {100 * np.abs(np.divide(fine, coarse) - 1).max():.1f} %"


def lethal_area(cloud, dose):
    return grade_probability(dose[~cloud.built], 1726).sum() * cloud.grid.cell**2


def describe(name, cloud):
    area, reach = lethal_area(cloud, cloud.dose), cloud.reach(126, cloud.dose, downwind=False)
    print(f"{name}: lethal area {area:.0f} m2, threshold dose out to {reach:.0f} m")


def numerics():
    print(
        "Ritter, 100 to 800 cells:", *(f"{100 * cases.ritter_error(n):.2f} %" for n in (100, 200, 400, 800))
    )
    layer = cases.pool_in_a_hollow()
    before = layer.state.copy()
    list(cases.advance(layer, 1000))
    print(f"Pool in a hollow, greatest change in 1000 s: {abs(layer.state - before).max():.0e}")


def slumping():
    growths = np.array([2, 3, 5, 10, 20])
    ratios = np.array([cases.slumping_ratios(v, growths, m) for v in VOLUMES for m in MOLAR_MASSES])
    print("Radius over the box model's, at 2 to 20 first radii:", span(ratios))
    squares = (ratios * growths) ** 2
    print(
        "  Froude number from 2 to 20 radii:", span(1.1 * (squares[:, -1] - squares[:, 0]) / (20**2 - 2**2))
    )


def sudden():
    for name, table in (("fitted", cases.SUDDEN), ("not fitted", cases.SUDDEN_UNFITTED)):
        for alpha, betas in table.items():
            ratios = [cases.reach_ratios(v, alpha, betas, m) for v in VOLUMES for m in MOLAR_MASSES]
            fine = [cases.reach_ratios(v, alpha, betas, cells=200) for v in VOLUMES]
            print(
                f"Sudden, alpha {alpha} ({name}): {span(ratios)}; half the cell: {change(ratios[::2], fine)}"
            )
    clouds = [solve(cases.pure_gas(1000), Wind(), threshold=1, cells=cells) for cells in (100, 200)]
    print(
        "Calm, half the cell:", change(*([each.reach(level) for level in cases.PERCENTS] for each in clouds))
    )


def toxic():
    for speed in (0, 1, 3, 8):
        cloud = solve(Release(1000, 70.906), Wind(speed), least_load=86)
        areas = lethal_area(cloud, cloud.dose), lethal_area(cloud, cloud.dose_at_any_depth)
        print("1 t of chlorine, {} m/s: lethal area {:.0f} m2, at any depth {:.0f}".format(speed, *areas))
    release, town = Release(3760, 70.906, gas_fraction=0.1, diameter=50), read_ground(TOWN)[0]
    for cells in (50, 100, 200):
        cloud = solve(release, Wind(3), town, least_load=86, cells=cells)
        describe(f"Town, 3 m/s, {cells} cells", cloud)
    for cells in (200, 400):
        cloud = solve(release, Wind(), town, least_load=86, grid=Grid.square(0, 0, 500, cells), until=50)
        describe(f"Town, calm, 50 s, {cells} cells", cloud)


def speed():
    seconds, errors = [], []
    for mass, wind in itertools.product((1e3, 2e4, 3e5), (1, 3, 10)):
        start = time.process_time()
        errors.append(abs(solve(Release(mass, 44.1), Wind(wind), threshold=1.5).mass_error))
        seconds.append(time.process_time() - start)
    print(f"Propane, 1 to 300 t, 1 to 10 m/s: {span(seconds)} s of CPU; mass error {max(errors):.0e}")
    options = "--substance chlorine --mass 3760 --gas-fraction 0.1 --release-diameter 50 --wind-speed 0"
    command = [sys.executable, "-m", "riskmc", "cloud", *options.split(), "--extent", "500", "--until", "50"]
    with tempfile.TemporaryDirectory() as folder:
        settings = {"cwd": folder, "env": os.environ | {"NUMBA_CACHE_DIR": folder}, "capture_output": True}
        for name, more in (("compiling, with pictures", []), ("with pictures", []), ("--json", ["--json"])):
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            subprocess.run([*command, "--density", "0.02", "--ground", TOWN, *more], check=True, **settings)
            spent = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
            print(f"Town command, {name}: {spent:.1f} s of CPU")


for part in (numerics, slumping, sudden, toxic, speed):
    if part.__name__ in sys.argv or len(sys.argv) == 1:
        part()
