"""Maps and aleatory nodes against plain evaluation, which is what a receptor at a point gets."""

import numpy as np
import pytest
from builders import RATE, choice, cloud, item, person, run, tank, uniform
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr

from riskmc.risk.footprints.nodes import EVERY_SAMPLE
from riskmc.risk.footprints.profile import WHOLE, Profile
from riskmc.risk.site import evaluation

LINE = np.arange(-60, 900, 12.0)
MAP = {"map": {"x": [LINE[0], LINE[-1]], "y": [7, 67], "cell": 12}}
# Three receptors for each point of the map's first row: at the point, and 1 % nearer and farther.
ALONG_THE_LINE = {
    "receptor": [
        person(f"{index:03} {scale}", scale * x, scale * 7)
        for index, x in enumerate(LINE)
        for scale in (0.99, 1.0, 1.01)
    ],
    "output": MAP | {"deaths": [1, 10]},
}
VESSEL = {"volume": 100, "fill_ratio": 0.8, "burst_temperature": 55, "temperature": 20}
PROPANE = {"substance": "propane", "pressure": 1700, "temperature": 20}


def assert_map_is_plain(results):
    """Within 1 % of the risk at the point, or of that at a point 1 % away."""
    for part in ("mean", "band"):
        found = results[f"risk_map_{part}"].isel(y=0).values
        plain = results[f"receptor_risk_{part}"].values.reshape(*found.shape, 3)
        assert plain.max() > 1e-9
        assert (found <= 1.01 * plain.max(axis=-1) + 1e-12).all()
        assert (found >= 0.99 * plain.min(axis=-1) - 1e-12).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    "source",
    [
        item("pressure-vessel", **VESSEL),
        item("pressure-vessel", **VESSEL | {"fill_ratio": uniform(0.3, 0.85), "temperature": uniform(0, 30)}),
        item("pressure-vessel", **VESSEL | {"fill_ratio": uniform(0.3, 0.85, kind="aleatory")}),
        item("tank"),
        item("pump", mass=100),
    ],
    ids=["vessel", "uncertain vessel", "varying vessel", "tank", "pump"],
)
def test_the_map_of_equipment_with_its_default_uncertainty(source):
    sampling = {"aleatory_samples": 16}
    assert_map_is_plain(run(source, **ALONG_THE_LINE, doubt={"preset": "typical"}, sampling=sampling))


@pytest.mark.slow
@pytest.mark.parametrize(
    "source",
    [
        tank(frequency=RATE, mass=uniform(1e4, 9e4, kind="aleatory"), **PROPANE),
        item("pressure-vessel", **VESSEL | PROPANE | {"fill_ratio": uniform(0.3, 0.85, kind="aleatory")}),
    ],
    ids=["fireball", "vessel"],
)
@pytest.mark.parametrize("coefficients", ["mchs-533", choice(["tno", "sp-12"])])
def test_nodes_give_what_every_aleatory_sample_gives(source, coefficients, monkeypatch):
    tables = {
        "fireball": {"coefficient_set": coefficients, "model_error": uniform(0.5, 2)},
        "receptor": [person(f"{index:03}", x, 7, people=3) for index, x in enumerate(LINE[::3])],
        "output": {"deaths": [1, 10]},
        "sampling": {"aleatory_samples": 32},
    }
    on_nodes = run(source, **tables)
    monkeypatch.setattr(evaluation, "nodes_for", lambda *_: EVERY_SAMPLE)
    plain = run(source, **tables)
    assert not np.array_equal(on_nodes["pll_mean"], plain["pll_mean"])
    for name in ("receptor_risk_mean", "receptor_risk_band", "pll_mean", "pll_band", "fn_mean"):
        assert on_nodes[name].values == pytest.approx(plain[name].values, rel=0.01, abs=1e-12)


@pytest.mark.parametrize(
    "fireball", [{}, pytest.param({"coefficient_set": choice(["tno", "sp-12"])}, marks=pytest.mark.slow)]
)
def test_the_map_of_sources_whose_places_are_not_known(fireball):
    ball = tank(mass=uniform(1e4, 9e4), x=uniform(-40, 40), y=uniform(0, 30), **PROPANE)
    assert_map_is_plain(run(ball, cloud(x=uniform(500, 600)), fireball=fireball, **ALONG_THE_LINE))


def test_the_map_of_a_flash_fire_whose_mass_varies_and_whose_place_is_not_known():
    source = cloud(mass=uniform(1e3, 5e4, kind="aleatory"), x=uniform(300, 500))
    assert_map_is_plain(run(source, **ALONG_THE_LINE, sampling={"aleatory_samples": 8}, samples=16))


# A fireball's probit, the steepest, has a slope of 2.56 × 4/3 × 2 = 6.8 in the logarithm of distance.
@given(st.floats(5, 2000), st.floats(1, 8), st.floats(0, 0.004))
def test_a_profile_gives_a_probit_at_any_distance(median, slope, absorption):
    def lethality(distances):
        exponent = slope * np.log(median / (distances + 0.1)) - absorption * (distances - median)
        return ndtr(exponent)[:, None, None]

    distances = np.geomspace(0.5, 2e4, 700)
    found = Profile(lethality, 0.0, WHOLE).at(distances)
    assert (found <= np.maximum(1.01 * lethality(distances), lethality(0.99 * distances)) + 1e-9).all()
    assert (found >= np.minimum(0.99 * lethality(distances), lethality(1.01 * distances)) - 1e-9).all()
