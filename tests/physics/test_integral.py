"""The integral model against the check values of its specification, closed forms and field trials."""

import math

import numpy as np
import pytest
from cloud_trials import DENSE, GROUPS, by_integral, peaks, scores
from hypothesis import given
from hypothesis import strategies as st

from riskmc.hazards.clouds.blending import footprints_of
from riskmc.hazards.clouds.footprint import load_reach
from riskmc.hazards.clouds.harm import Harm
from riskmc.physics.integral.box import Release, Wind, follow
from riskmc.physics.integral.fields import outline, peak_on_axis, toxic_load
from riskmc.physics.integral.surface_layer import Stability, wind_shape
from riskmc.physics.toxic import TOXIC_SETS

CHLORINE = 2.948  # kg/m³ at 20 °C
AMMONIA = {
    "molar_mass": 17.03,
    "heat_capacity_ratio": 1.31,
    "boiling_point": -33.3,
    "heat_of_vaporisation": 1370,
}


def track(mass, molar_mass, speed=2, stability="D", **more):
    return follow([(Release(mass, molar_mass, **more), Wind(speed, Stability(stability)))])[0]


@pytest.mark.parametrize(
    ("duration", "stability", "speed", "expected"),
    [
        (0, "D", 2, (346, 10.44, 0.210)),
        (600, "D", 2, (130, 3.79, 0.0711)),
        (600, "F", 1.5, (216, 10.96, 0.117)),
    ],
)
def test_ten_tonnes_of_propane(duration, stability, speed, expected):
    cloud = track(10_000, 44.1, speed, stability, duration=duration)
    found = outline(cloud, 0.023)[0][-1], *100 * peak_on_axis(cloud, np.array([100, 1000]))
    assert found == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("mass", "stability", "speed", "expected"),
    [(1000, "D", 5, (75, 342)), (10_000, "D", 5, (304, 927)), (10_000, "F", 1.5, (927, 1420))],
)
def test_half_die_of_chlorine_by_the_table_and_by_the_probit(mass, stability, speed, expected):
    cloud, probit = track(mass, 70.9, speed, stability), TOXIC_SETS["lees"].gases["chlorine"]
    by_probit = load_reach(cloud, 0, 2, math.log(probit.load_at(0.5, CHLORINE)))
    assert (load_reach(cloud, 0, 1, math.log(1726)), by_probit) == pytest.approx(expected, rel=0.02)


def test_the_dense_trials():
    bias, scatter, within = scores(*peaks(by_integral, DENSE))
    assert (0.8 < bias < 1.25, scatter < 1.6, within >= 0.7) == (True, True, True)
    assert (bias, scatter, within) == pytest.approx((0.89, 1.55, 0.73), abs=0.025)  # by another program


def test_prairie_grass():
    assert scores(*peaks(by_integral, GROUPS["Passive"])) == pytest.approx((1.13, 1.47, 0.70), abs=0.02)


@pytest.mark.parametrize(("duration", "breathed"), [(600, 600), (7200, 1800)])
@pytest.mark.parametrize("exponent", [1, 2])
def test_a_steady_plume_gives_its_concentration_for_at_most_half_an_hour(duration, breathed, exponent):
    cloud, along = track(duration, 70.9, 3, duration=duration), np.array([30.0, 100, 500])
    steady = (1000 * CHLORINE * peak_on_axis(cloud, along)) ** exponent * breathed
    assert toxic_load(cloud, duration, exponent, along, np.zeros(1))[:, 0] == pytest.approx(steady, rel=0.06)


def test_all_the_gas_passes_every_section():
    cloud, aside = track(600, 64, 4, duration=600), np.linspace(0, 400, 801)
    dose = toxic_load(cloud, 600, 1, np.array([300.0]), aside)[0]
    depth, speed = (
        np.interp(300, cloud.centre, each) for each in (cloud.depth, np.gradient(cloud.centre, cloud.time))
    )
    assert 2 * np.trapezoid(dose, aside) * depth * speed == pytest.approx(600_000, rel=0.04)


def test_cold_methane_is_heavy_and_warm_methane_is_not():
    cold, warm = (track(1000, 16.04, temperature=each).weight[0] for each in (-162, 20))
    assert (cold, warm) == pytest.approx((16.04 / 28.96 * 293.15 / 111.15 - 1, 16.04 / 28.96 - 1), rel=1e-3)


def test_droplets_dry_in_the_air_whose_heat_they_take():
    cloud = track(1000, temperature=-33.3, liquid_fraction=0.8, humidity=0, **AMMONIA)
    air, kelvin = cloud.air[0], cloud.temperature[0]
    vapour_heat = 1.31 / 0.31 * 8314.46 / 17.03
    assert 1005 * air * (293.15 - kelvin) == pytest.approx(
        0.8 * 1.37e6 + vapour_heat * (kelvin - 239.85), rel=1e-3
    )
    assert cloud.share[0] == pytest.approx(
        math.exp(1370 * 17.03 / 8.31446 * (1 / 239.85 - 1 / kelvin)), rel=5e-3
    )
    assert cloud.weight[0] > 0.2


def test_the_wind_is_logarithmic_and_a_length_stands_for_its_class():
    assert wind_shape(10, 0.03, 0) == pytest.approx(math.log(1 + 10 / 0.03) / 0.4)
    assert wind_shape(10, 0.03, 1 / 50) == pytest.approx((math.log(1 + 10 / 0.03) + 4.7 / 5) / 0.4)
    assert Stability("", 25.98 * 0.03**0.171).meander(0.03, 600) == pytest.approx(0.0674)


def powers(low, high):
    return st.floats(low, high).map(lambda each: 10**each)


CASES = st.tuples(
    st.builds(
        lambda **given: Release(**given),
        mass=powers(-3, 8),
        molar_mass=st.floats(2, 200),
        duration=st.just(0.0) | powers(-1, 4.9),
        diameter=st.just(0.0) | powers(-2, 3),
        temperature=st.floats(-250, 200),
        liquid_fraction=st.floats(0, 1),
        boiling_point=st.floats(-253, 200),
        air_temperature=st.floats(-60, 60),
        humidity=st.floats(0, 1),
        roughness=powers(-6, 0.47),
    ),
    st.builds(lambda *given: Wind(*given), st.floats(0.5, 50), st.sampled_from("ABCDEF").map(Stability)),
)


@pytest.mark.slow
@given(st.lists(CASES, min_size=20, max_size=20))
def test_any_cloud_moves_on_and_thins_whatever_it_is_solved_with(cases):
    clouds = follow(cases)
    for each in clouds:
        assert (np.diff(each.centre) > 0).all()
        assert (np.diff(each.air) >= 0).all()
        assert ((each.share > 0) & (each.share < 1 + 1e-6)).all()
    assert follow(cases[:1])[0].share.tolist() == clouds[0].share.tolist()


@pytest.mark.parametrize(
    ("harm", "varying"),
    [
        (Harm("flame"), {"level": (1, 5), "mass": (3e3, 2e4), "duration": (5, 100)}),
        (
            Harm("flame"),
            {"liquid_fraction": (0.5, 0.9), "air_temperature": (0, 30), "roughness": (0.01, 0.05)},
        ),
        (Harm("probit", cut=1e-6), {"level": (15, 60), "mass": (3e3, 1e4), "exponent": (2, 2)}),
    ],
)
def test_blended_footprints_are_those_of_each_sample(harm, varying):
    random, winds = np.random.default_rng(1), [Wind(1.5, Stability("F")), Wind(5)]
    usual = Release(1e4, 44.1, 20, temperature=-42, boiling_point=-42)._asdict() | {
        "level": 2.3,
        "slope": 1,
        "exponent": 1,
    }
    drawn = {key: random.uniform(*ends, (3, 1)) for key, ends in varying.items()}
    blended = footprints_of(usual | drawn, harm, winds)
    distances = np.linspace(0, blended.reaches().max(), 400)

    def areas(arcs):
        return (arcs.lethality * (arcs.outer - arcs.inner) * distances).sum(axis=-1)

    for row in range(3):
        exact = footprints_of(usual | {key: each[row] for key, each in drawn.items()}, harm, winds)
        assert blended.reaches()[:, row] == pytest.approx(exact.reaches()[:, 0], rel=0.015)
        assert areas(blended.arcs(distances))[:, row] == pytest.approx(areas(exact.arcs(distances)), rel=0.03)
