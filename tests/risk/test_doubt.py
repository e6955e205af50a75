"""The typical doubt: what it adds, what it leaves alone, and the norm's own figures beside it."""

import json
import math
from pathlib import Path

import doubt_fit
import numpy as np
import pytest
from builders import RATE, choice, cloud, death_533, faults, flux_533, item, person, run, study, tank, uniform

from riskmc.hazards.doubt.factors import FITTED, FREQUENCIES
from riskmc.report.findings import run_findings
from riskmc.risk.sampling.binding import frequency
from riskmc.risk.sampling.draws import draw
from riskmc.study.study import model_of

TYPICAL = {"doubt": {"preset": "typical"}}
JUDGED = {
    "receptor": [person("house", 300, people=20), person("far", 3000)],
    "output": {"criteria": "ru-123-fz"},
}
NO_SCENARIOS = {"scenario": None}


def preset_of(*sources, **tables):
    return {each.key: each for each in model_of(study(*sources, **(TYPICAL | tables))).preset.values()}


def test_each_sample_is_the_formula_with_its_drawn_factors():
    results = run(tank(), **JUDGED, **TYPICAL)
    drawn = results["input_samples"]
    flux, rate = (
        drawn.sel(numeric_input=each).to_numpy() for each in ("fireball model error", "scenario frequencies")
    )
    expected = [
        1e-5 * times * death_533(50_000, 300, 350 * brighter)
        for brighter, times in zip(flux, rate, strict=True)
    ]
    assert results["receptor_risk"].sel(receptor="house").to_numpy() == pytest.approx(
        expected, rel=1e-6, abs=1e-20
    )


@pytest.mark.parametrize(
    "source",
    [
        tank(mass=uniform(3e4, 6e4), scenario={"probability": 0.3}),
        tank(substance="propane", event_tree="purple-book") | NO_SCENARIOS,
        pytest.param(item("pump", mass=100, temperature=uniform(10, 20)), marks=pytest.mark.slow),
    ],
)
def test_the_nominal_figures_are_those_without_it(source):
    tables = JUDGED | {"receptor": [person("house", 30, people=20), person("yard", 150, role="worker")]}
    plain, doubted = run(source, **tables), run(source, **tables, **TYPICAL)
    for name in ("receptor_risk", "pll", "verdict", "fn", "risk_reach"):
        np.testing.assert_array_equal(doubted[f"{name}_nominal"], plain[f"{name}_mean"])
    assert doubted["verdict_nominal_state"].to_numpy().tolist() == plain["verdict_state"].to_numpy().tolist()
    assert doubted.attrs["worked_example"] == plain.attrs["worked_example"]
    assert doubted["pll_band"][0] < plain["pll_mean"] < doubted["pll_band"][-1]


def test_a_law_has_the_band_that_is_stated_for_it():
    law = model_of(study(tank(), **TYPICAL)).distributions["scenario frequencies"]
    low, high = FREQUENCIES["frequency"].band
    assert law.percentiles() == pytest.approx([low, 1, high])


@pytest.mark.parametrize("temperature", [35, uniform(30, 40)])
def test_ignition_keeps_its_branches_adding_up_to_1(temperature):
    certain = {"delayed_ignition": 1.0}
    model = model_of(
        study(
            item("pump", mass=100, temperature=temperature, event_tree=certain),
            doubt={"preset": "typical", "pump": False},
        )
    )
    draws = draw(model, 64, 1, 1)
    rates = [np.broadcast_to(frequency(each, draws), 64) for each in model.scenarios]
    assert sum(rates) == pytest.approx(4.3e-3 + 6.1e-4 + 5.1e-4 + 2e-4 + 1e-4)
    assert np.ptp(rates[0]) > 0


def test_it_is_drawn_once_for_each_hazard_and_kind():
    items = [item("pump", f"p{index}", mass=100, x=50 * index) for index in range(2)] + [item("tank", x=300)]
    ignition = {"immediate_ignition", "delayed_ignition", "explosion_share"}
    assert preset_of(*items).keys() == {
        "pump",
        "tank",
        "jet_fire",
        "flash_fire",
        "explosion",
        "pool_fire",
        *ignition,
    }


def test_a_law_of_the_studys_own_takes_its_place_but_an_aleatory_one_does_not():
    assert preset_of(tank(frequency=RATE, scenario={"model_error": uniform(0.5, 2)})) == {}
    assert preset_of(tank(scenario={"model_error": uniform(0.5, 2, kind="aleatory")})).keys() == {
        "fireball",
        "frequency",
    }


def test_a_choice_of_sets_takes_its_own_variance_away_and_no_more():
    def spread(*names):
        return preset_of(
            tank(substance="propane", pressure=1500, scenario={"coefficient_set": choice(list(names))})
        )["fireball"].spread

    one, other = (FITTED["errors"]["fireball"][name] for name in ("gost-2012", "tno"))
    left = (one["spread"] ** 2 + other["spread"] ** 2) / 2 - ((one["bias"] - other["bias"]) / 2) ** 2
    assert spread("gost-2012", "tno") == pytest.approx(math.sqrt(left))
    assert spread("sp-12", "gost-98") == FITTED["errors"]["fireball"]["sp-12"]["spread"]


def test_any_input_can_be_replaced_or_switched_off():
    model = model_of(
        study(tank(), doubt={"preset": "typical", "fireball": False, "frequency": uniform(1, 3)})
    )
    assert {label: each.law.mean for label, each in model.distributions.items()} == {
        "scenario frequencies": 2
    }


def test_a_doubt_that_lowers_the_mean_does_not_meet_what_the_norm_exceeds():
    doubt = {"preset": "typical", "frequency": uniform(1e-5, 2e-5)}
    verdict = run(tank(), doubt=doubt, **JUDGED).sel(verdict="ru-123-fz: house (public)")
    assert (verdict["verdict_met"], verdict["verdict_nominal_state"], verdict["verdict_state"]) == (
        True,
        "exceeded",
        "undecided",
    )


@pytest.mark.parametrize(
    ("doubt", "said"),
    [
        ({"preset": "usual"}, "doubt.preset"),
        ({"pump": False}, 'add preset = "typical"'),
        ({"preset": "typical", "firebal": False}, 'did you mean "fireball"'),
        ({"preset": "typical", "fireball": 2}, "give false to switch it off"),
        ({"preset": "typical", "fireball": uniform(1, 2, kind="aleatory")}, "a doubt is epistemic"),
    ],
)
def test_faults(doubt, said):
    assert said in "\n".join(faults(tank(), doubt=doubt))


@pytest.mark.parametrize("source", [tank(), tank(mass=uniform(49e3, 51e3)), tank(frequency=RATE)])
def test_no_certainty_is_printed_for_a_doubt_that_was_not_declared(source):
    printed = "\n".join(run_findings(run(source, cloud(), **JUDGED)))
    assert ("100 %" in printed, 'preset = "typical"' in printed) == (False, True)


def test_the_norms_figure_stands_first_and_the_drivers_have_names():
    results = run(tank(), sensitivity={"samples": 256}, **JUDGED, **TYPICAL)
    printed = run_findings(results)
    row = next(each for each in printed if "house (public)" in each).split()
    assert row[3:6] == [f"{1e-5 * death_533(50_000, 300):.2e}", "1e-08", "EXCEEDED"]
    assert "band narrows if known  scenario frequencies" in "\n".join(printed)


def test_the_option_is_recorded_and_check_lists_what_it_adds(cli):
    Path("s.toml").write_text(
        '[[source]]\nname = "t"\nmass = 5e4\n'
        'scenario = [{ name = "b", hazard = "fireball", frequency = 1e-5 }]'
    )
    listed = cli("check", "s.toml", "--doubt", "typical").stdout
    assert ("fireball model error" in listed, "fitted: " in listed, "judged: " in listed) == (
        True,
        True,
        True,
    )
    assert "doubt: " in cli("run", "s.toml", "--doubt", "some").stderr


@pytest.mark.parametrize(
    ("command", "key"),
    [
        ("fireball --mass 50000 --distance 300", "flux"),
        ("pool-fire --substance petrol --area 300 --distance 30", "flux"),
        ("explosion --substance propane --mass 5000 --congestion 2 --distance 100", "overpressure"),
        ("jet-fire --rate 10 --phase gas --distance 40", "vertical_flux"),
        (
            "cloud --dispersion integral --substance chlorine --mass 1000 --wind-speed 3 --distance 400",
            "peak",
        ),
    ],
)
def test_a_calculators_band_holds_its_figure_and_spans_about_ten(cli, command, key):
    plain, found = (
        json.loads(cli(*command.split(), "--json", *more).stdout) for more in ([], ["--doubt", "typical"])
    )
    band = found.pop("band")
    assert found == plain
    assert band[key][0] < plain[key] < band[key][1]
    assert band[key][1] / band[key][0] == pytest.approx(10, rel=0.1)
    assert band["lethality"][0] <= plain["lethality"] < band["lethality"][1]


def test_a_fireballs_band_is_that_of_a_dimmer_and_a_brighter_ball(cli):
    band = json.loads(
        cli("fireball", "--mass", 50_000, "--distance", 300, "--doubt", "typical", "--json").stdout
    )["band"]
    powers = 350 * np.array(band["flux"]) / flux_533(50_000, 300)
    assert band["lethality"] == pytest.approx([death_533(50_000, 300, each) for each in powers], rel=1e-6)


@pytest.mark.slow
def test_the_band_holds_85_percent_of_the_readings_that_were_left_out_of_its_fit():
    held = np.concatenate([doubt_fit.held_when_left_out(*each) for each in doubt_fit.USUAL.items()])
    assert held.mean() >= 0.85
    for hazard, method in doubt_fit.USUAL.items():
        assert math.exp(2 * 1.645 * FITTED["errors"][hazard][method]["spread"]) < 11
