"""Leaks, pools, jets and blasts against worked examples, and against another program's values."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskmc.physics import explosion, harm
from riskmc.physics.atmosphere import Air
from riskmc.physics.fires import jet, pool
from riskmc.physics.fires.cylinder import Cylinder, view_factors
from riskmc.physics.releases import discharge, ignition, spill


def near(expected):
    return pytest.approx(expected, rel=2e-4)


def test_the_sp_12_manual_s_acetone():
    rate = spill.evaporation_rate(58.08, 50.03)
    assert (rate, spill.evaporated(1e4, 246.4, rate)) == near((3.8128e-4, 338.21))


def test_a_small_spill_evaporates_for_a_quarter_of_an_hour_and_no_spill_gives_more_than_it_has():
    assert spill.evaporated(np.array([20, 21, 30]), 1.0, np.array([1e-3, 1e-3, 1])) == near([0.9, 3.6, 30])


def test_the_sp_12_manual_s_diesel():
    diameter = pool.pool_diameter(900)
    flame = Cylinder(diameter, pool.flame_shape(diameter, 0.04, air_density=1.1339)[0], 25)
    assert (flame.length, flame.view_factor(30), flame.flux(30)) == near((31.464, 0.31257, 7.7432))


def test_the_first_example_of_rd_03_409():
    energy, speed = 2 * 8000 * 46_400 * 77 / 140, explosion.flame_speed(np.array(4), 8000)
    wave = explosion.cloud_blast(energy, speed, 100, explosion.EXPLOSION_SETS["mchs-533"].detonation)
    assert (*wave, harm.blast_probit(*wave), harm.collapse_probit(*wave)) == near(
        (29.039, 2113.7, 6.1060, 4.4786)
    )


@pytest.mark.parametrize(("name", "flux"), [("mchs-404", 6.2636), ("mchs-533", 6.1823)])
def test_a_consultant_s_pool(name, flux):
    diameter = pool.pool_diameter(918)
    length, tilt = pool.flame_shape(diameter, 0.06, 2, 3.392, 1.15, pool.POOL_SETS[name].wind_exponent)
    assert Cylinder(diameter, length, pool.tabled_power("oil", diameter), tilt).flux(40) == near(flux)


def test_farrell_s_leak_of_butane():
    assert discharge.liquid_rate(0.61 * discharge.circle_area(0.0508), 573.23, 1723.7, 15.24) == near(56.311)


@pytest.mark.parametrize(
    ("given", "distance", "expected"),
    [
        ((0.83613, 0.039, 46_000, 0.7), 3.5639, {"heat": 771.52, "flux": 3.0490}),  # NUREG-1805, sheet 05.1
        (
            (300, 0.055, 43_700, 2.1),
            15,
            {"heat": 7.2105e5, "length": 31.856, "power": 40.048, "flux": 15.643},
        ),
    ],
)
def test_shokri_and_beyler(given, distance, expected):
    diameter = pool.pool_diameter(given[0])
    flame = pool.shokri_beyler(diameter, heat := pool.heat_release(diameter, *given[1:]))
    found = {
        "heat": heat,
        "length": flame.length,
        "power": flame.emissive_power,
        "flux": flame.flux(distance),
    }
    assert {key: found[key] for key in expected} == near(expected)


@pytest.mark.parametrize(
    ("radiated", "length", "along", "aside", "flux"),
    [(35_752, 27.062, 10, 8, 23.536), (1e5, 30, 15, 20, 14.941)],  # HyRAM+ 6.1 gives 23.403 for the first
)
def test_weighted_points(radiated, length, along, aside, flux):
    assert jet.points_flux(radiated, length, along, aside, Air(15, 0.5)) == pytest.approx(flux, rel=1e-3)
    tabled = jet.WeightedPoints(radiated, length, math.atan2(aside, along), Air(15, 0.5))
    assert tabled.flux(math.hypot(along, aside)) == pytest.approx(flux, rel=0.01)


def test_the_kingery_bulmash_package():
    assert explosion.tnt_blast(10_000, 500) == near((5.05496, 295.877))


def test_the_branches_of_a_leak_of_gas():
    chances = ignition.GAS[ignition.SIZES[ignition.size_of(10)]]
    found = [
        ignition.probability_of(end, chances) for end in ("immediate", "explosion", "flash", "unignited")
    ]
    assert found == near([0.035, 0.0083376, 0.026402, 0.93026])


def test_the_middle_row_of_ignition_holds_both_its_ends():
    assert ignition.size_of(np.array([0.999, 1, 50, 50.001])).tolist() == [0, 1, 1, 2]


@pytest.mark.parametrize(("pressure", "rate"), [(5000, 3.3992), (150, 0.09779)])
def test_gas_choked_or_not(pressure, rate):
    density = discharge.gas_density(pressure, 15, 16.04)
    assert discharge.gas_rate(0.8 * discharge.circle_area(0.025), pressure, density, 1.31) == near(rate)


def test_a_tank_drains_and_stays_empty():
    tank = discharge.Draining(0.1, 0.62, 740, 10, 300)
    found = tank.initial_rate, tank.rate(3600), tank.lost(3600), tank.head_at(3600), tank.empty_time
    assert found == near((50.473, 48.408, 1.7799e5, 9.1983, 87_967))
    assert (tank.rate(2e5), tank.lost(2e5)) == (0, 740 * 300 * 10)


def test_a_jet_over_the_wall():
    tank = discharge.Draining(0.1, 0.62, 740, 5, 300)
    time = tank.time_over_wall(5, 1.5, 4)
    assert (time, tank.lost(time)) == near((14_411, 4.5474e5))
    assert tank.time_over_wall(5, 1.5, 6) == 0


def test_propane_above_and_below_its_level():
    vapour = discharge.saturated_vapour_rate(0.8 * discharge.circle_area(0.025), 836.5, 4251, 96.74, 44.096)
    liquid = discharge.flashing_rate(vapour, 836.5 / 4251, 293.15 / 369.89, 500.1 / 18.08)
    assert (vapour, liquid) == near((0.94795, 2.5693))


def test_boil_off():
    boiling = spill.BoilOff(200, 293.15 - 231.09, 426, 2)
    assert (boiling.rate(600), boiling.mass(600)) == near((0.0062819, 1310.5))


@pytest.mark.parametrize(
    ("a", "b", "tilt", "upright", "level", "both"),
    [
        (3, 4, 0, 0.10001, 0.038023, 0.107),
        (4, 5, 45, 0.14508, 0.097404, 0.17474),
        (6, 2, 60, 0.2945, 0.66835, 0.73035),
    ],
)
def test_view_factors(a, b, tilt, upright, level, both):
    assert view_factors(a, b, math.radians(tilt)) == near((upright, level))
    assert Cylinder(2, a, 1, math.radians(tilt)).view_factor(b) == near(both)


def test_the_view_factor_that_a_coursework_has_wrong():
    assert Cylinder(2, 2.43, 1).view_factor(3.96) == near(0.096970)


def seen_by_summing(flame, distance):
    """Over small facets of the sheared cylinder's side."""
    turn, rise = np.meshgrid((np.arange(720) + 0.5) * math.tau / 720, (np.arange(400) + 0.5) / 400)
    radius, sine, cosine = flame.diameter / 2, math.sin(flame.tilt), math.cos(flame.tilt)
    along = rise * flame.length
    sight = np.array(
        [radius * np.cos(turn) + along * sine - distance, radius * np.sin(turn), flame.base + along * cosine]
    )
    normal = np.array([np.cos(turn) * cosine, np.sin(turn) * cosine, -np.cos(turn) * sine])
    facing = np.maximum(-(normal * sight).sum(axis=0), 0) * radius * flame.length * math.tau / turn.size
    return np.linalg.norm((sight * facing / (math.pi * (sight**2).sum(axis=0) ** 2)).sum(axis=(1, 2)))


@pytest.mark.slow
@given(st.floats(5, 60), st.floats(0, 1.1), st.sampled_from([0, 12]), st.floats(7, 200))
def test_a_cylinder_against_a_sum_over_its_side(length, tilt, base, distance):
    flame = Cylinder(10, length, 1, tilt, base)
    assert flame.view_factor(distance) == pytest.approx(seen_by_summing(flame, distance), rel=2e-3)


def test_nothing_jumps_under_the_tip_of_a_flame():
    flame = Cylinder(2, 6, 1, math.radians(30))
    assert flame.view_factor(3.0) == pytest.approx(flame.view_factor(3.001), rel=1e-3)


def test_a_pure_liquid():
    rate = pool.pure_burning_rate(45_105, 335, 2.27, 341.85 - 293.15)
    length = pool.flame_shape(10, rate)[0]
    assert (rate, length, pool.pure_power(rate, 45_105, 10, length)) == near((0.10123, 22.948, 179.43))


@given(st.sampled_from(["mchs-533", "mchs-404"]), st.integers(1, 6), st.floats(1, 1e5))
def test_a_blast_fades_with_distance(name, regime, mass):
    speed, distances = explosion.flame_speed(np.array(regime), mass), np.geomspace(0.1, 1e4, 400)
    pressure, _ = explosion.cloud_blast(
        8800 * mass, speed, distances, explosion.EXPLOSION_SETS[name].detonation
    )
    assert (np.diff(pressure) <= 1e-9).all()
    assert pressure[-1] > 0


@given(st.sampled_from(["mchs-533", "mchs-404"]), st.integers(1, 6), st.floats(1, 1e5), st.floats(1, 100))
def test_a_cloud_blast_falls_to_an_overpressure_at_its_radius(name, regime, mass, overpressure):
    blast = 8800 * mass, explosion.flame_speed(np.array(regime), mass)
    detonation = explosion.EXPLOSION_SETS[name].detonation
    radius = explosion.cloud_radius(*blast, overpressure, detonation)
    distances = np.geomspace(0.01, 1e5, 20_000)
    reached = distances[explosion.cloud_blast(*blast, distances, detonation)[0] >= overpressure]
    assert radius == pytest.approx(reached[-1] if len(reached) else np.nan, rel=2e-3, nan_ok=True)


@given(st.floats(1, 1e5), st.floats(1, 1000))
def test_a_tnt_blast_falls_to_an_overpressure_at_its_radius(tnt, overpressure):
    radius = explosion.tnt_radius(tnt, overpressure)
    assert explosion.tnt_blast(tnt, radius)[0] == pytest.approx(overpressure, rel=0.01)


def test_many_probits_give_the_normal_integral_far_into_its_tail():
    probits = np.linspace(-25, 15, 10_001)
    expected = [math.erfc((5 - probit) / math.sqrt(2)) / 2 for probit in probits]
    assert harm.probit_probability(probits) == pytest.approx(expected, rel=1e-9, abs=0)
