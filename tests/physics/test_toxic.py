"""Toxic harm against its table and the closed form of a probit."""

import math
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskmc.physics.toxic import (
    TOXIC_SETS,
    ToxicProbit,
    by_grade,
    grade_probabilities,
    grade_probability,
    hidden_dose_warning,
)


@pytest.mark.parametrize(
    ("ratio", "expected"),
    [
        (0, 0),
        (0.049, 0),
        (0.05, 0.001),
        (0.5, 0.06),
        (0.65, 0.15),
        (1, 0.5),
        (2.5, 0.87),
        (5, 0.99),
        (5.01, 1),
    ],
)
def test_the_table_of_response(ratio, expected):
    assert grade_probability(100 * ratio, 100) == pytest.approx(expected)


def test_each_of_chlorines_doses_gives_its_grade_to_half():
    assert np.diag(grade_probabilities([1726, 1086, 734, 382, 126])).tolist() == [0.5] * 5


@given(st.floats(0, 1e5))
def test_nobody_is_counted_twice(dose):
    or_worse = grade_probabilities(dose)
    assert by_grade(or_worse).min() >= 0
    assert by_grade(or_worse).sum() == pytest.approx(or_worse[-1])


@pytest.mark.parametrize("d50", [(100, 200, 50, 20, 10), (100, 50), (0,)])
def test_doses_out_of_order_or_number_are_refused(d50):
    with pytest.raises(ValueError, match=r"falling|above 0"):
        grade_probabilities(1, d50)


@pytest.mark.parametrize(("unit", "concentration"), [("mg/m3", 600), ("ppm", 200)])
def test_a_probit_takes_its_own_units(unit, concentration):
    """0.6 g/m³ of a gas of 3 kg/m³, for 30 minutes."""
    probit, load = ToxicProbit(-8.29, 0.92, 2, unit), 0.6**2 * 1800
    expected = NormalDist(5).cdf(-8.29 + 0.92 * math.log(concentration**2 * 30))
    assert probit.lethality([0, load], 3).tolist() == pytest.approx([0, expected])
    assert probit.load_at(expected, 3) == pytest.approx(load)


def test_a_hidden_dose_is_reported():
    assert not list(hidden_dose_warning(1000, 1010))
    assert "3000 m2 instead of 0 m2" in str(*hidden_dose_warning(0, 3000))


@pytest.mark.parametrize(
    ("gas", "ppm"), [("chlorine", (71, 250)), ("ammonia", (6147, 11539)), ("hydrogen sulphide", (256, 441))]
)
def test_what_kills_one_in_a_hundred_and_half_in_half_an_hour(gas, ppm):
    """The HSE's table in SPC/Tech/OSD/30, second-hand."""
    probit = TOXIC_SETS["lees"].gases[gas]
    loads = (np.array(ppm) / 1000) ** probit.n * 1800
    assert probit.lethality(loads, 1.0) == pytest.approx([0.01, 0.5], rel=0.04)
