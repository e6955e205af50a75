"""Remake the pictures of the studies: python figures/make.py [FOLDER ...]"""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

FIGURES = Path(__file__).resolve().parent
STUDIES = FIGURES.parent / "studies"
RISKMC = ["-m", "riskmc"]
CLOUD = [*RISKMC, "cloud", "--temperature", "20", "--out", "."]
COMMANDS = {
    "sphere": [*RISKMC, "run", STUDIES / "sphere.toml", "--out", "."],
    "vessel": [*RISKMC, "run", STUDIES / "vessel.toml", "--out", "."],
    "petrol-flash-fire": [*RISKMC, "run", STUDIES / "petrol-flash-fire.toml", "--out", "."],
    "depot": [*RISKMC, "run", STUDIES / "depot.toml", "--out", "."],
    "depot-split": [*RISKMC, "compare", STUDIES / "depot.toml", STUDIES / "depot-split.toml", "--out", "."],
    "lpg-station": [*RISKMC, "run", STUDIES / "lpg-station.toml", "--out", "."],
    "tank-farm": [*RISKMC, "run", STUDIES / "tank-farm.toml", "--out", "."],
    "sphere-wind": [*RISKMC, "run", STUDIES / "sphere-wind.toml", "--out", "."],
    "still-air-and-wind": [STUDIES / "still_air_and_wind.py", "maps.png"],
    "chlorine-town": [*RISKMC, "run", STUDIES / "chlorine-town.toml", "--out", "."],
    "propane-cloud": [*CLOUD, "--substance", "propane", "--mass", "10 t", "--wind-speed", "2"],
    "propane-integral": [
        *CLOUD,
        "--dispersion",
        "integral",
        "--substance",
        "propane",
        "--mass",
        "10 t",
        "--wind-speed",
        "2",
    ],
    "town-cloud": [
        *(*CLOUD, "--substance", "chlorine", "--mass", "3760", "--wind-speed", "0", "--until", "50"),
        *("--gas-fraction", "0.1", "--release-diameter", "50", "--density", "200 /ha"),
        *("--ground", STUDIES / "town-ground.toml", "--extent", "500"),
    ],
    "butane-field": [
        *(*RISKMC, "fireball", "--coefficient-set", "field", "--substance", "butane", "--mass", "2000"),
        *("--burst-temperature", "100", "--distance", "100", "--out", "."),
    ],
    "methane-flame": [
        *RISKMC,
        "flame",
        "--fit",
        STUDIES / "methane-velocities.csv",
        *("--at", "-100", "--velocity-error", "0.02", "--out", "."),
    ],
    "from_python": [STUDIES / "from_python.py", "tanker.png"],
}

for name in sys.argv[1:] or COMMANDS:
    arguments = COMMANDS[name]
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run([sys.executable, *arguments], cwd=scratch, check=True, stdout=subprocess.DEVNULL)
        folder = FIGURES / name
        folder.mkdir(exist_ok=True)
        for old in folder.glob("*.png"):
            old.unlink()
        for path in Path(scratch).glob("*.png"):
            with Image.open(path) as picture:
                picture.convert("RGB").save(folder / path.name, optimize=True, dpi=picture.info["dpi"])
    print(f"Remade {folder}")
