"""The calculators of leaks, pools, jets and blasts, against another program's values."""

import json
import shlex

import pytest

PETROL = "pool-fire --substance petrol --area 300"
HYDROGEN = "explosion --mass 200 --explosion-class 1 --congestion 2 --heat-of-combustion 120120 --distance 80"
POOL = (
    "flame_length",
    "tilt",
    "emissive_power",
    "view_factor",
    "flux",
    "safe_distance",
    "exposure",
    "lethality",
)
JET = ("flame_length", "flame_width", "vertical_flux", "vertical_lethality", "sector_lethality", "lethality")
BLAST = ("scaled_distance", "overpressure", "impulse", "probit", "lethality")
CASES = [
    (f"{PETROL} --distance 15", POOL, (26.572, 0, 47.593, 0.38804, 18.4, 43.042, 10.608, 0.034893)),
    (
        f"{PETROL} --distance 15 --wind-speed 5 --upwind",
        POOL,
        (26.572, 0, 47.593, 0.38804, 18.4, 43.042, 10.608, 0.034893),
    ),
    (
        f"{PETROL} --distance 25 --wind-speed 5 --vapour-density 3.4",
        POOL,
        (19.287, 56.773, 47.593, 0.4796, 22.584, 44.607, 8.9214, 0.059684),
    ),
    (
        "pool-fire --substance СУГ --area 1000 --distance 40 --wind-speed 3 --vapour-density 2.33",
        POOL,
        (50.08, 24.917, 46.022, 0.36147, 16.379, 90.473, 15.095, 0.095519),
    ),
    (
        "pool-fire --substance нефть --area 2000 --distance 30",
        POOL,
        (40.115, 0, 20.281, 0.52145, 10.541, 57.814, 10.563, 9.7251e-5),
    ),
    (
        "pool-fire --substance hexane --specific-heat 2.27 --boiling-point 68.7 --area 78.5398 --distance 30",
        ("burning_rate", "flame_length", "emissive_power"),
        (0.10123, 22.948, 179.43),
    ),
    (
        "pool-fire --coefficient-set shokri-beyler --area 300 --burning-rate 0.055 "
        "--heat-of-combustion 43700 --distance 15",
        ("flame_length", "emissive_power", "flux"),
        (31.856, 40.048, 15.643),
    ),
    (
        "jet-fire --substance propane --phase liquid --rate 10 --distance 10",
        JET,
        (37.678, 5.6517, 13.199, 2.5175e-4, 1, 0.055916),
    ),
    (
        "jet-fire --phase gas --rate 50 --distance 65",
        JET,
        (59.772, 8.9658, 5.7301, 5.691e-11, 2.4175e-5, 1.3498e-6),
    ),
    (
        "jet-fire --substance hydrogen --phase gas --rate 1 --hole 20mm --distance 3",
        JET,
        (15.934, 2.7087, 8.877, 1.7789e-9, 1, 0.055833),
    ),
    (
        "explosion --substance propane --mass 5t --congestion 3 --distance 30",
        (*BLAST, "energy", "regime", "flame_speed"),
        (0.39616, 81.347, 1948.7, 8.3537, 0.9996, 4.4e7, 3, 300),
    ),
    (
        "explosion --substance propane --mass 5t --congestion III --distance 100",
        BLAST,
        (1.3205, 26.48, 596.23, 5.8945, 0.81447),
    ),
    (
        "explosion --substance methane --mass 2t --congestion 4 --distance 10",
        (*BLAST, "regime", "flame_speed"),
        (0.17157, 7.8713, 730.73, 3.255, 0.040494, 6, 92.288),
    ),
    (
        "explosion --substance hydrogen --mass 200 --congestion 2 --distance 80",
        BLAST,
        (2.2102, 13.152, 190.39, 3.9308, 0.14248),
    ),
    (f"{HYDROGEN} --coefficient-set 533-as-coded", BLAST, (2.2102, 10.491, 190.39, 3.7474, 0.10518)),
    (f"{HYDROGEN} --coefficient-set 404", BLAST, (2.2102, 10.395, 171.77, 3.6099, 0.082247)),
    (
        "explosion --substance propane --mass 5t --coefficient-set tnt --distance 100",
        ("tnt", "overpressure", "impulse"),
        (1485.7, 17.899, 401.49),
    ),
    (
        "leak --substance methane --hole 25mm --operating-pressure 5MPa --temperature 15",
        ("immediate", "explosion", "flash", "unignited"),
        (0.035, 0.0083376, 0.026402, 0.93026),
    ),
    ("leak --substance methane --hole 25mm --operating-pressure 150 --temperature 15", ("rate",), (0.09779,)),
    (
        "leak --substance petrol --hole 100mm --liquid-head 10 --temperature 20",
        ("rate", "immediate"),
        (50.473, 0.15),
    ),
    (
        "leak --substance diesel --liquid-density 740 --hole 100mm --liquid-head 10 --temperature 20",
        ("immediate",),
        (0.04,),
    ),
]


def calculated(cli, command):
    result = cli(*shlex.split(command), "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


@pytest.mark.parametrize(("command", "keys", "values"), CASES)
def test_against_another_program(cli, command, keys, values):
    found = calculated(cli, command)
    assert [found[key] for key in keys] == pytest.approx(values, rel=5e-4, abs=0)


def test_a_very_wide_pool_is_within_its_own_zones_and_beyond_shokri_and_beyler_s(cli):
    command = "pool-fire --substance petrol --area 31416 --coefficient-set shokri-beyler --distance 150"
    said = " ".join(cli(*command.split()).output.split())
    assert "radius of 10.5 kW/m2 100 m" in said
    assert "over 50 m across" in said


def test_propane_leaks_as_with_coolprop_s_densities(cli):
    found = calculated(cli, "leak --substance propane --hole 25mm --temperature 20")
    assert found["rate"] == pytest.approx(2.5693, rel=0.01)


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("leak --substance propane --hole 25", 'write "25 mm"'),
        ("leak --substance propane --hole 25mm --phase liquid --operating-pressure 200", "no liquid below"),
        ("leak --substance methane --hole 25mm", "operating-pressure"),
        ("pool-fire --substance petrol --distance 10", "area"),
        ("jet-fire --rate 5 --distance 10", "phase"),
        ("explosion --substance chlorine --mass 100 --distance 10", "does not burn"),
        ("explosion --substance propane --mass 100 --congestion 2.5 --distance 10", "it is a class"),
    ],
)
def test_a_fault_says_its_cure(cli, command, said):
    result = cli(*shlex.split(command))
    assert result.exit_code == 2
    assert said in " ".join(result.output.split())
