"""The studies that are timed."""

import random
import shutil
import tomllib
from pathlib import Path

SPHERE = Path(__file__).resolve().parents[2] / "studies/sphere.toml"
VOLUMES = (100, 200, 50, 600, 600, 100, 50, 50, 50, 600, 200, 50, 100, 200, 200, 100, 50, 200, 100, 50)
SOBOL_DISTANCES = [300 + 4 * step for step in range(100)]
SOBOL_SAMPLES = 8192


def depot(samples=1024, copies=1, cell=15, kind="epistemic"):
    """Twenty tanks, 80 m apart, each with a fireball and a flash fire. Copies stand between them."""
    scenarios = [
        {"name": "bleve", "hazard": "fireball", "frequency": {"use": "bleve_rate"}},
        {"name": "flash", "hazard": "flash_fire", "frequency": 3e-7, "probability": 0.0768},
    ]
    tanks = [
        {
            "name": f"T{20 * copy + index + 1:03}",
            "x": 80 * (index % 5) - 160 + 7 * copy,
            "y": 80 * (index // 5) - 120 + 5 * copy,
            "volume": volume,
            "fill_ratio": {"dist": "uniform", "min": 0.3, "max": 0.85, "kind": kind},
            "liquid_density": {"use": "density"},
            "substance": "propane",
            "temperature": 20,
            "scenario": scenarios,
        }
        for copy in range(copies)
        for index, volume in enumerate(VOLUMES)
    ]
    return {
        "sampling": {"samples": samples, "aleatory_samples": 128, "seed": 3},
        "inputs": {
            "density": {"dist": "normal", "mean": 520, "sd": 10},
            "bleve_rate": {"dist": "lognormal", "median": 2.5e-5, "error_factor": 3},
        },
        "fireball": {
            "coefficient_set": {
                "dist": "choice",
                "values": ["mchs-533", "mchs-404-2009"],
                "weights": [0.7, 0.3],
            },
            "emissive_power": {"dist": "triangular", "min": 250, "mode": 350, "max": 450},
        },
        "source": tanks,
        "receptor": [
            {"name": "office", "x": 450, "y": 100, "people": 30, "presence": 0.22},
            {"name": "town", "x": -300, "y": 800, "people": 400},
        ],
        "output": {
            "distances": [0, 300, 600, 900],
            "deaths": [1, 10, 30],
            "map": {"x": [-1500, 1500], "y": [-1500, 1500], "cell": cell},
        },
    }


WIDE_MAP = {"x": [-1500, 1500], "y": [-1500, 1500], "cell": 15}


def vessels(fireball=None, **keys):
    """An ordinary store under Order 533: thirty vessels with the pressure wave, and fill ratios that vary."""
    dice = random.Random(1)
    sources = [
        {
            "name": f"V{index:02}",
            "x": dice.randint(-300, 300),
            "y": dice.randint(-200, 200),
            "substance": "propane",
            "pressure": "16 barg",
            "temperature": 15,
            "volume": dice.choice([10, 25, 50, 100, 200]),
            "fill_ratio": {"dist": "uniform", "min": 0.2, "max": 0.85, "kind": "aleatory"},
            "event_tree": {"base": "mchs-533", "fire_frequency": {"use": "rate"}},
        }
        for index in range(30)
    ]
    return {
        "sampling": {"samples": 512, "aleatory_samples": 32},
        "inputs": {"rate": {"dist": "lognormal", "median": 2.5e-5, "error_factor": 3}},
        "fireball": {"emissive_power": {"dist": "triangular", "min": 250, "mode": 350, "max": 450}}
        | (fireball or {}),
        "source": [each | {key: change(each) for key, change in keys.items()} for each in sources],
        "receptor": [{"name": f"R{n}", "x": 400 + 20 * n, "y": 30 * n, "people": 5} for n in range(10)],
        "output": {"map": WIDE_MAP},
    }


def plant(items=200, samples=1024, cell=15):
    """Of every ten items three are vessels, one a tank, two pumps and four pipes; with the typical doubt."""
    dice = random.Random(2)

    def item(index):
        x, y, kind = dice.randint(-400, 400), dice.randint(-300, 300), index % 10
        own = {"substance": dice.choice(["propane", "n-butane"]), "congestion": dice.randint(2, 4)}
        line = {"bore": f"{dice.choice([50, 100, 150])} mm", "isolation_time": 120}
        if kind < 3:
            own |= {"equipment": "pressure-vessel", "volume": dice.choice([10, 25, 50, 100, 200])}
            own |= {"fill_ratio": 0.8, "burst_temperature": 55}
        elif kind < 4:
            own |= {"equipment": "tank", "substance": dice.choice(["petrol", "diesel"]), "diameter": 15}
            own |= {"volume": dice.choice([400, 1000, 3000]), "fill_ratio": 0.9, "liquid_density": 780}
            own |= {"bund_area": dice.choice([900, 1600, 2500])}
        elif kind < 6:
            own |= {"equipment": "pump", "mass": dice.randint(50, 300), **line}
        else:
            turn = [x + dice.randint(20, 120), y]
            route = [[x, y], turn, [turn[0], y + dice.randint(20, 80)]]
            return (
                {"name": f"I{index:04}", "equipment": "pipe", "route": route, "temperature": 30} | own | line
            )
        return {"name": f"I{index:04}", "x": x, "y": y, "temperature": 30} | own

    people = [
        {"name": f"R{n}", "x": dice.randint(-900, 900), "y": dice.randint(-700, 700), "people": 1 + n % 30}
        for n in range(50)
    ]
    return {
        "sampling": {"samples": samples},
        "doubt": {"preset": "typical"},
        "source": [item(index) for index in range(items)],
        "receptor": people,
        "output": {"criteria": "ru-123-fz-relaxed", "map": WIDE_MAP | {"cell": cell}},
    }


def plant_with(fill_kind, temperature=None):
    """The plant with a distribution on every fill ratio, and perhaps one on the temperature."""
    tables = plant()
    for each in tables["source"]:
        if "fill_ratio" in each:
            each["fill_ratio"] = {"dist": "uniform", "min": 0.3, "max": 0.85, "kind": fill_kind}
        if temperature:
            each["temperature"] = {"use": "summer"}
    return tables | ({"inputs": {"summer": temperature}} if temperature else {})


NAMED = {
    "depot": depot,
    "vessels": vessels,
    "plant": plant,
    "plant-distributions": lambda: plant_with("epistemic", {"dist": "uniform", "min": 20, "max": 33}),
    "plant-aleatory": lambda: plant_with("aleatory"),
}


def write_all(folder, given=None):
    for name, tables in NAMED.items():
        if given:
            shutil.copy(given / f"{name}.toml", folder)
        else:
            (folder / f"{name}.toml").write_text(as_text(tables()), "utf-8")


def read(path):
    return tomllib.loads(path.read_text("utf-8"))


def sphere_fireball():
    """The sphere with only what its fireball's lethality depends on."""
    tables = read(SPHERE)
    (source,) = tables["source"]
    del source["temperature"]
    source["scenario"] = [{"name": "bleve", "hazard": "fireball", "frequency": 2.5e-5}]
    return {"fireball": tables["fireball"], "source": [source], "output": {"distances": [500], "map": False}}


def as_toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {as_toml(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(as_toml, value))}]"
    return f'"{value}"' if isinstance(value, str) else str(value)


def as_text(tables):
    return "\n".join(f"{key} = {as_toml(value)}" for key, value in tables.items())
