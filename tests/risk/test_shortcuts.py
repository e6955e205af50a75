"""Tables and nodes against the same study with every sample evaluated at every point."""

import numpy as np
import pytest
from builders import RATE, choice, cloud, item, person, run, tank, uniform
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr

import riskmc
from riskmc.risk.sampling import choosing
from riskmc.risk.sampling.nodes import Nodes
from riskmc.study.study import model_of

LINE = np.arange(-60, 900, 12.0)
ALONG_THE_LINE = {
    "receptor": [person(f"{index:03}", x, 7, people=3) for index, x in enumerate(LINE)],
    "output": {"map": {"x": [LINE[0], LINE[-1]], "y": [7, 19], "cell": 12}, "deaths": [1, 10]},
}


def assert_within_one_percent(found, direct):
    matters = direct.values > 1e-10
    assert matters.any()
    assert found.values[matters] == pytest.approx(direct.values[matters], rel=0.01, abs=0)


def assert_agree(quick, direct):
    for part in ("mean", "band"):
        assert_within_one_percent(quick[f"receptor_risk_{part}"], direct[f"receptor_risk_{part}"])
        assert_within_one_percent(quick[f"risk_map_{part}"].isel(y=0), direct[f"receptor_risk_{part}"])
        assert_within_one_percent(quick[f"pll_{part}"], direct[f"pll_{part}"])


@pytest.mark.slow
@pytest.mark.parametrize(
    "source",
    [
        item("pressure-vessel", volume=100, fill_ratio=0.8, burst_temperature=55, temperature=20),
        item("tank"),
        item("pump", mass=100),
    ],
    ids=lambda each: each["equipment"],
)
def test_equipment_with_the_typical_doubt(source, monkeypatch):
    tables = {**ALONG_THE_LINE, "doubt": {"preset": "typical"}, "samples": 32}
    quick = run(source, **tables)
    monkeypatch.setattr(choosing, "_is_fixed", lambda *_: False)
    direct = run(source, **tables | {"output": {"deaths": [1, 10]}})
    for name in ("receptor_risk_mean", "receptor_risk_band", "pll_mean", "pll_band", "fn_mean"):
        assert_within_one_percent(quick[name], direct[name])
    assert_within_one_percent(quick["risk_map_mean"].isel(y=0), direct["receptor_risk_mean"])
    # A map spreads a jump whose radius is uncertain over one interval, which a quantile can fall in.
    band = direct["receptor_risk_band"].values
    errors = abs(quick["risk_map_band"].isel(y=0).values[band > 1e-10] / band[band > 1e-10] - 1)
    assert np.quantile(errors, 0.95) < 0.01
    assert errors.max() < 0.1


@pytest.mark.slow
@pytest.mark.parametrize("coefficients", ["mchs-533", choice(["tno", "sp-12"])])
def test_a_fill_that_varies_and_a_power_that_is_not_known(coefficients, monkeypatch):
    source = tank(frequency=RATE, mass=uniform(1e4, 9e4, kind="aleatory"), substance="propane", pressure=1700)
    fireball = {"coefficient_set": coefficients, "model_error": uniform(0.5, 2)}
    tables = {**ALONG_THE_LINE, "fireball": fireball, "sampling": {"aleatory_samples": 16}}
    quick = run(source | {"temperature": 20}, **tables)
    monkeypatch.setattr(choosing, "nodes_for", lambda *_: None)
    assert_agree(quick, run(source | {"temperature": 20}, **tables | {"output": {}}))


@pytest.mark.parametrize(
    "fireball", [{}, pytest.param({"coefficient_set": choice(["tno", "sp-12"])}, marks=pytest.mark.slow)]
)
def test_the_map_of_sources_whose_places_are_not_known(fireball):
    place = {"x": uniform(-40, 40), "y": uniform(0, 30)}
    ball = tank(mass=uniform(1e4, 9e4), substance="propane", pressure=1700, **place)
    sources = ball, cloud(x=uniform(500, 600))
    results = run(*sources, fireball=fireball, **ALONG_THE_LINE)
    for part in ("mean", "band"):
        assert_within_one_percent(results[f"risk_map_{part}"].isel(y=0), results[f"receptor_risk_{part}"])


def test_the_map_of_a_flash_fire_whose_mass_varies_and_whose_place_is_not_known():
    source = cloud(mass=uniform(1e3, 5e4, kind="aleatory"), x=uniform(300, 500))
    line = {"map": {"x": [LINE[0], LINE[-1]], "y": [7, 67], "cell": 12}}
    results = run(source, **ALONG_THE_LINE | {"output": line}, sampling={"aleatory_samples": 8}, samples=16)
    assert_within_one_percent(results["risk_map_band"].isel(y=0), results["receptor_risk_band"])


@given(st.floats(-6, 6), st.floats(0.5, 4), st.booleans())
def test_nodes_give_a_probit_and_hand_a_jump_back(offset, slope, jumps):
    def lethality(errors):
        return (ndtr(offset + slope * np.log(errors)) + jumps * (errors > 1.3))[:, None]

    law = riskmc.Study(source=[tank(mass=uniform(0.3, 4))])
    nodes, errors = Nodes.of(model_of(law).distributions["tank.mass"], 21), np.linspace(0.3, 4, 200)
    found = nodes.spread(lethality(nodes.values), errors, lambda _: lethality(errors))
    assert found == pytest.approx(lethality(errors), rel=0.005, abs=1e-10)
