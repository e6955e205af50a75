"""DataFrames, shapes and quantities, in a study and in riskmc.physics."""

import numpy as np
import pandas as pd
import pint
import pytest
import shapely
from builders import death_533, faults, item, study, tank
from scipy import stats

import riskmc
from riskmc import physics
from riskmc.study.study import model_of

Q = pint.UnitRegistry().Quantity


@pytest.mark.parametrize("keys", [("source", "receptor"), ("sources", "receptors")])
def test_data_frames(keys):
    sources = pd.DataFrame(
        {"hazard": "fireball", "Масса, т": [20, np.nan], "frequency": [1e-6, stats.uniform(0, 1e-6)]}
        | {"volume": [None, Q(2000, "litre")], "fill_ratio": [np.nan, 0.5], "liquid_density": [pd.NA, 500]},
        index=pd.Index(["a", "b"], name="source"),
    )
    shapes = [shapely.Point(300, 40), shapely.box(0, 100, 50, 200)]
    people = pd.DataFrame({"name": ["007", "yard"], "people": [3, 9], "geometry": shapes})
    loaded = riskmc.Study(**dict(zip(keys, (sources, people), strict=True)))
    model = model_of(riskmc.Study(**loaded.to_dict()))
    assert [each.accident(each.inputs).inventory() for each in model.scenarios] == pytest.approx([20e3, 500])
    assert (model.receptors[0].name, model.receptors[0].y, model.receptors[1].polygon.area) == (
        "007",
        40,
        5000,
    )
    assert list(model.distributions) == ["b.fireball.frequency"]


def test_shapes():
    line = shapely.LineString([(0, 0), (30, 40)])
    for place in ({"route": line}, {"geometry": line}):
        assert model_of(study(item("pipe", **place))).sources[0].route.line.length == 50
    ring = shapely.Point(0, 0).buffer(9).difference(shapely.Point(0, 0).buffer(3))
    assert "without holes" in faults(tank(), receptor=[{"name": "r", "polygon": ring}])[0]
    assert "keep one" in faults(tank(x=1, geometry=shapely.Point(0, 0)))[0]


def test_quantities():
    law = {"dist": "normal", "mean": Q(68, "degF"), "sd": Q(2, "degC")}
    vessel = tank(
        mass=Q(50, "tonne"), frequency=Q(1e-5, "1/year"), x=Q(1, "km"), temperature=law, lfl=Q(2, "%")
    )
    model = model_of(study(vessel))
    (scenario,) = model.scenarios
    assert (scenario.inputs["mass"], scenario.factors[0], scenario.x, scenario.stated["lfl"]) == (
        50e3,
        1e-5,
        1000,
        2,
    )
    assert model.distributions["tank.temperature"].percentiles() == pytest.approx(
        [16.71, 20, 23.29], abs=0.01
    )
    assert "wrong unit" in faults(tank(mass=Q(5, "m")))[0]


@pytest.mark.parametrize(
    ("mass", "distance"),
    [
        ("50 t", ["300 m", "0,4 км"]),
        (Q(50, "tonne"), Q([0.3, 0.4], "km")),
        (50_000, np.array(["300", "400"])),
    ],
)
def test_physics_takes_units(mass, distance):
    expected = [death_533(50_000, each) for each in (300, 400)]
    assert physics.fireball_effects(mass, distance).lethality == pytest.approx(expected)


def test_physics_with_offsets_rates_and_a_wrong_unit():
    assert physics.blast_effects("1 t", 50, "333,15 K", Q(0, "degC")).energy == pytest.approx(
        0.5 * 2 * 1000 * 60
    )
    plain = physics.burning_velocity(26.85, 1954.15, 2.25e-5, 6.29e9, 184.05)
    spelt = physics.burning_velocity("300 K", "2227.3 K", "0.225 cm2/s", Q(6.29, "1/ns"), Q(184050, "J/mol"))
    assert spelt == pytest.approx(plain)
    with pytest.raises(ValueError, match=r"mass: .*wrong unit"):
        physics.burning_mass(Q(5, "m"))


def test_setting_an_attribute_is_an_error():
    with pytest.raises(AttributeError, match="to_dict"):
        study(tank()).samples = 16
