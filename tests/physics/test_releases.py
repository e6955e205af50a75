"""A dense gas against CoolProp called directly, and the wave over a bund against limits and trials."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskmc.physics.releases import bund_wave
from riskmc.physics.releases.on_demand import between_nodes
from riskmc.physics.releases.real_gas import COOLPROP_NAMES, RealGas, pseudo_critical_point
from riskmc.physics.substances import SUBSTANCES


def real(name, temperature, pressure, named=True):
    known = SUBSTANCES[name]
    critical = known.critical_temperature, known.critical_pressure
    return RealGas(name * named, temperature, pressure, *critical, known.molar_mass)


def by_coolprop(fluid, temperature, pressure):
    """Z, and the greatest mass flux of an isentropic expansion."""
    from CoolProp.CoolProp import PropsSI

    z, entropy, enthalpy = (
        PropsSI(key, "T", temperature + 273.15, "P", 1000 * pressure, fluid) for key in "ZSH"
    )
    throats = 1000 * pressure * np.linspace(0.3, 0.9, 200)
    density, left = (PropsSI(key, "P", throats, "S", entropy, fluid) for key in "DH")
    return z, (density * np.sqrt(2 * (enthalpy - left))).max()


@pytest.mark.parametrize(
    ("name", "temperature", "pressure"),
    [("ethylene", 15, 8000), ("hydrogen", 20, 70_000), ("methane", 15, 5000), ("propane", 120, 6000)],
)
def test_a_dense_gas(name, temperature, pressure):
    gas = real(name, temperature, pressure)
    expected = by_coolprop(name, temperature, pressure)
    assert (gas.compressibility(), gas.mass_flux()) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("name", "temperature", "pressure"), [("ethylene", 15, 8000), ("propane", 120, 6000)]
)
def test_a_gas_that_is_known_only_by_its_critical_point(name, temperature, pressure):
    gas = real(name, temperature, pressure, named=False)
    compressibility, flux = by_coolprop(name, temperature, pressure)
    assert gas.compressibility() == pytest.approx(compressibility, rel=0.04)
    assert gas.mass_flux() == pytest.approx(flux, rel=0.12)


def test_a_mixture_that_is_known_only_by_its_molar_mass():
    gas = RealGas("", 15, 10_000, *pseudo_critical_point(16.04), 16.04)
    assert gas.compressibility() == pytest.approx(by_coolprop("methane", 15, 10_000)[0], rel=0.04)


@pytest.mark.slow
@pytest.mark.parametrize("name", COOLPROP_NAMES)
def test_every_gas_has_a_value_on_all_sides_of_its_critical_point(name):
    known = SUBSTANCES[name]
    warmer, shares = np.array([[-20], [-0.1], [0.1], [3], [100]]), np.array([0.5, 0.99, 1.01, 1.2, 4])
    gas = real(name, known.critical_temperature + warmer, known.critical_pressure * shares)
    assert ((gas.compressibility() > 0.15) & (gas.compressibility() < 1.1)).all()
    assert np.isfinite(gas.mass_flux()).all()


def test_a_thin_gas_counts_as_ideal():
    gas = real("methane", 15, 500)
    assert (gas.compressibility(), gas.mass_flux()) == (1, 0)
    assert by_coolprop("methane", 15, 500)[0] > 0.98


@given(st.floats(-50, 50), st.floats(-50, 50))
def test_a_bilinear_function_is_exact_between_nodes(x, y):
    assert between_nodes(lambda i, j: 2 * i - j + i * j, x, y) == pytest.approx(2 * x - y + x * y, abs=1e-9)


@pytest.mark.parametrize("height", [0.1, 0.2, 0.35, 0.5, 0.8])
def test_the_wave_over_a_bund_against_a_fit_to_trials(height):
    """The fit is Clark's, for a vertical wall. It is unverified: its text was not at hand."""
    assert bund_wave.overtopping(10, 10, 10 * height, 20) == pytest.approx(math.exp(-3.89 * height), abs=0.06)


def test_no_wave_passes_a_wall_above_the_level_and_nearly_all_passes_none():
    assert bund_wave.overtopping(10, 10, 12, 5) == 0
    assert 0.85 < bund_wave.overtopping(10, 10, 1e-9, 5) < 1


@pytest.mark.slow
def test_the_wave_is_resolved():
    assert bund_wave.share_over_wall(0.2, 2) == pytest.approx(
        bund_wave.share_over_wall(0.2, 2, 800), abs=0.02
    )
