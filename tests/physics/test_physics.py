import math

import numpy as np
import pytest
from builders import QUICK_SETS, death_533
from hypothesis import given
from hypothesis import strategies as st

from riskmc import physics
from riskmc.physics.compiling import kernel

BURST = {"substance": "propane", "pressure": 1600}


def as_printed(text):
    return pytest.approx(float(text), abs=0.6 * 10 ** -len(text.partition(".")[2]))


def test_published_flash_fire():
    fire = physics.flash_fire_effects(10, 98.2, 1.06, 61, "gost-2012")
    found = fire.vapour_density, fire.lfl_radius, fire.lfl_height, fire.radius
    assert found == tuple(map(as_printed, ("3.57994", "10.7703", "0.359009", "12.9243")))
    assert fire.lethality_at([0, 12.92, 12.93]).tolist() == [1, 1, 0]


def test_the_other_flash_fire_sets():
    size = 10 / (3.57994 * 1.06)
    assert physics.flash_fire_effects(10, 98.2, 1.06, 61).radius == pytest.approx(9.36 * size**0.33)
    assert physics.flash_fire_effects(10, 98.2, 1.06, 61, "sp-12").radius == as_printed("12.9243")
    assert physics.flash_fire_effects(1e-6, 98.2, 1.06, 0, "sp-12").lfl_radius == 0.3


def test_a_dose_that_is_never_reached_has_no_radius():
    assert np.isnan(physics.dose_radius(physics.fireball_effects(10, 0), 600))


@pytest.mark.parametrize(
    ("probit", "a", "b"), [("first-degree", -39.83, 3.0186), ("second-degree", -43.14, 3.0188)]
)
def test_burn_probits_take_watts(probit, a, b):
    exposure_for_one_half = math.exp((5 - a) / b) / 8000 ** (4 / 3)
    assert physics.harm_probability(8, exposure_for_one_half, probit) == pytest.approx(0.5)


def test_the_misprinted_probit():
    ball = physics.fireball_effects(254_400, 500, "mchs-404-2009", probit="linear-dose")
    assert ball.lethality == as_printed("0.0352")


def test_far_tails_are_exact():
    lethality = physics.fireball_effects(50_000, 3000).lethality
    assert 0 < lethality < 1e-80
    assert lethality == pytest.approx(death_533(50_000, 3000), rel=1e-9, abs=0)


def test_only_sp_12_makes_death_certain_under_the_flame():
    radius = 5.33 * 100**0.327 / 2
    inside, outside = physics.fireball_effects(100, [0.999 * radius, 1.001 * radius], "sp-12").lethality
    assert inside == 1 > 0.8 > outside
    assert physics.fireball_effects(100, 0.999 * radius, "mchs-404-2009").lethality < 0.8


@pytest.mark.parametrize(("substance", "power"), [("propane", 350), ("lng", 450), ("hydrogen", 330)])
def test_order_533_emissive_power_by_substance(substance, power):
    assert physics.fireball_effects(1000, 50, substance=substance).emissive_power == power


@given(
    st.sampled_from(sorted(set(QUICK_SETS) - {"ccps"})),
    st.floats(1, 1e7),
    st.floats(0, 5000),
    st.floats(0, 500),
)
def test_lethality_is_a_probability_that_falls_with_distance(name, mass, distance, further):
    near, far = physics.fireball_effects(mass, [distance, distance + further], name, **BURST).lethality
    assert 0 <= far <= near * (1 + 1e-12) <= 1 + 1e-12


@given(
    st.sampled_from(QUICK_SETS),
    st.sampled_from([None, "facing", "vertical", "horizontal"]),
    st.floats(1e3, 1e6),
    st.floats(5, 3000),
)
def test_a_dose_radius_is_the_last_distance_with_that_dose(name, target, mass, dose):
    distances = np.linspace(0, 12_000, 24_001)
    ball = physics.fireball_effects(mass, distances, name, target=target, **BURST)
    radius, reached = physics.dose_radius(ball, dose), distances[ball.dose >= dose]
    if not reached.size:
        assert np.isnan(radius)
        return
    assert reached[-1] <= radius <= reached[-1] + 0.5
    assert physics.fireball_effects(mass, radius, name, target=target, **BURST).dose == pytest.approx(dose)


def test_arguments_broadcast():
    lethality = physics.fireball_effects([[1e4], [1e5]], [100, 300, 500]).lethality
    expected = [[death_533(mass, distance) for distance in (100, 300, 500)] for mass in (1e4, 1e5)]
    np.testing.assert_allclose(lethality, expected, rtol=1e-10)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: physics.fireball_effects(-1, 100), "mass"),
        (lambda: physics.fireball_effects(1, [1, math.nan]), "distance"),
        (lambda: physics.fireball_effects(1, 1, "gost"), "choose from"),
        (lambda: physics.fireball_effects(1, 1, probit="first-degree"), "probit of death"),
        (lambda: physics.flash_fire_effects(1, 44, 0, 20), "lfl"),
        (lambda: physics.burning_mass(1, volume=1), "either mass"),
    ],
)
def test_impossible_arguments_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.slow
def test_a_kernel_compiles_where_numba_can_keep_no_cache():
    """A function without a file is one for which numba finds no folder."""
    exec("def twice(x):\n    return 2 * x", scope := {})
    assert kernel()(scope["twice"])(4) == 8
