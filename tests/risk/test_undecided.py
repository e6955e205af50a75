"""Verdicts by each norm's own definitions, and "undecided" wherever "met" cannot be stood behind."""

from pathlib import Path

import pytest
import xarray as xr
from builders import ROOT, choice, cloud, death_533, faults, run, tank, uniform, warnings_of

from riskmc.report.findings import run_findings
from riskmc.risk.storage.netcdf import load_results

RUSSIAN = {"criteria": "ru-123-fz"}
PERIODS = {"day": 0.67, "night": 0.33}
PROPANE = {"name": "tank", "substance": "propane", "mass": "50 t", "temperature": 20, "pressure": "16 barg"}


def houses(x, people=5, **more):
    return [{"name": "houses", "x": x, "people": people, **more}]


def verdict(results, subject):
    return results.swap_dims(verdict="verdict_subject").sel(verdict_subject=subject)


def societal(results):
    return verdict(results, "F(10) of the public")


def test_a_clean_study_is_met_or_exceeded_with_no_reason():
    results = run(tank(), receptor=[*houses(900), {"name": "gate", "x": 0, "people": 1}], output=RUSSIAN)
    assert results["verdict_state"].values.tolist() == ["exceeded", "met", "met"]
    assert set(results["verdict_reason"].values) == {""}


def test_ten_people_who_all_but_certainly_die():
    results = run(tank(), receptor=houses(30, 10), output=RUSSIAN)
    assert 9.999 < 10 * death_533(5e4, 30) < 10
    found = societal(results)
    assert (found["verdict_state"], found["verdict_met"]) == ("undecided", True)
    assert "F(9.5) is 1e-05 a year, and F(10) of the public is 0" in found["verdict_reason"].item()
    assert societal(run(tank(), receptor=houses(30, 9), output=RUSSIAN))["verdict_state"] == "met"


def test_half_a_death_at_the_start_of_a_line():
    results = run(tank(frequency=2e-5), receptor=houses(30, 10), output={"criteria": "nl-bevi"})
    assert results["verdict_state"].values[-1] == "undecided"


def test_the_russian_verdict_has_no_shelter():
    tables = {"receptor": houses(330, 100, indoors=0.93), "societal": {"protection": "purple-book"}}
    results = run(tank(), output=RUSSIAN | {"deaths": [10]}, **tables)
    assert (societal(results)["verdict_mean"], results["fn_mean"].item()) == (pytest.approx(1e-5), 0)
    assert results["fn_curve_mean"].sel(population="public", curve_deaths=10) == pytest.approx(1e-5)


@pytest.mark.parametrize(
    "people", [{"day": 6, "night": 24}, choice([6, 24], weights=[0.75, 0.25], kind="aleatory")]
)
def test_the_russian_verdict_takes_the_mean_head_count(people):
    results = run(cloud(), receptor=houses(9, people), periods=PERIODS, output=RUSSIAN | {"deaths": [10]})
    assert societal(results)["verdict_mean"] == pytest.approx(1e-5)
    assert results["fn_mean"].item() == pytest.approx(0.33e-5 if "day" in people else 0.25e-5)


def test_a_crowd_that_the_mean_head_count_hides_is_named():
    found = societal(
        run(cloud(), receptor=houses(9, {"day": 0, "night": 24}), periods=PERIODS, output=RUSSIAN)
    )
    assert found["verdict_state"] == "met"
    assert "as they vary, it is 3.30e-06" in found["verdict_reason"].item()


@pytest.mark.parametrize("probit", ["protected", choice(["protected", "tsao-perry"])])
def test_protective_clothing_is_for_workers_alone(probit):
    crew = {"name": "crew", "x": 900, "people": 1, "role": "worker"}
    results = run(tank(), fireball={"probit": probit}, receptor=[crew, *houses(900)], output=RUSSIAN)
    assert results["verdict_state"].values.tolist() == ["met", "undecided", "undecided"]
    assert "annex 4, paragraph 6" in warnings_of(results)


@pytest.mark.parametrize(("frequency", "state"), [(2e-8, "undecided"), (5e-9, "met")])
def test_a_dwelling_is_always_lived_in(frequency, state):
    results = run(cloud(frequency=frequency), receptor=houses(9, presence=0.3), output=RUSSIAN)
    assert "paragraph 55" in warnings_of(results)
    assert verdict(results, "houses")["verdict_state"] == state


@pytest.mark.parametrize(("name", "state"), [("Школа № 5", "met"), ("School Lane cottages", "undecided")])
def test_a_school_is_no_dwelling(name, state):
    results = run(cloud(frequency=2e-8), receptor=houses(9, presence=0.3, name=name), output=RUSSIAN)
    assert ("paragraph 55" in warnings_of(results)) == (state == "undecided")
    assert results["verdict_state"].values[0] == state


def test_a_resident_who_is_a_person_is_always_at_home_too():
    resident = {"name": "resident", "role": "public", "presence": {"houses": 0.3}}
    results = run(cloud(frequency=2e-8), receptor=houses(9, presence=0.3), person=[resident], output=RUSSIAN)
    assert results["verdict_state"].values[:2].tolist() == ["undecided", "undecided"]


def test_people_who_are_not_counted_leave_societal_risk_open():
    results = run(tank(), receptor=[{"name": "town", "x": 900}], output=RUSSIAN)
    assert results["verdict_state"].values.tolist() == ["met", "undecided"]


def test_outcomes_that_are_left_out_are_named_on_the_line_that_they_could_change():
    criteria = ["ru-123-fz", {"name": "lax", "public": 1e-3}]
    results = run(PROPANE | {"event_tree": "mchs-533"}, receptor=houses(1500), output={"criteria": criteria})
    assert results["verdict_modelled_only"].values.tolist() == [False, True, False]
    lines = [line for line in run_findings(results) if "houses (public)" in line]
    assert ["for the modelled accidents only" in line for line in lines] == [True, False]


def test_met_just_beyond_a_flash_fire_is_for_still_air():
    results = run(cloud(), receptor=[*houses(60), {"name": "far", "x": 900, "people": 1}], output=RUSSIAN)
    assert set(results["verdict_state"].values) == {"met"}
    assert ["in still air" in each for each in results["verdict_reason"].values] == [False, True, False]


@pytest.mark.parametrize(("x", "state"), [(400, "undecided"), (3000, "met")])
def test_ten_deaths_that_are_rarer_than_one_aleatory_sample(x, state):
    """At 400 m ten of thirty die in 2.3e-4 of the accidents, which is over the limit."""
    mass = {"dist": "lognormal", "median": 10_488, "error_factor": 2, "kind": "aleatory"}
    found = societal(
        run(tank(mass=mass, frequency=1e-3), receptor=houses(x, 30), sampling={"seed": 2}, output=RUSSIAN)
    )
    assert found["verdict_state"] == state
    assert (found["verdict_error"] >= 2.3e-7) == (state == "undecided")


PLACES = [{"name": "pumps", "x": 10}, {"name": "rack", "y": 20}, {"name": "office", "x": 900}]
OPERATOR = {"name": "operator", "presence": {"pumps": 0.1, "rack": uniform(0, 0.2), "office": 0.02}}


def test_a_persons_risk_is_summed_over_their_places():
    results = run(cloud(frequency=8e-6), receptor=PLACES, person=[OPERATOR], output=RUSSIAN, samples=1024)
    assert results["person_risk_mean"].item() == pytest.approx(1.6e-6)
    assert results["person_risk_band"].values.ravel() == pytest.approx([0.88e-6, 1.6e-6, 2.32e-6], rel=0.01)
    assert results["verdict_subject"].values.tolist() == ["operator", "F(10) of the public"]
    assert results["verdict_state"].values.tolist() == ["exceeded", "met"]


def test_a_visited_place_keeps_the_verdict_of_those_who_live_there():
    visitor = {"name": "postman", "presence": {"houses": 0.01}}
    visitor["presence"] |= {"office": 0.01, "village": 0.01}
    others = [{"name": "office", "x": 5, "people": 8, "role": "worker"}, {"name": "village", "x": 7}]
    results = run(cloud(), receptor=houses(9) + others, person=[visitor], output=RUSSIAN)
    assert {verdict(results, name)["verdict_state"].item() for name in visitor["presence"]} == {"exceeded"}
    assert verdict(results, "postman")["verdict_state"] == "met"


@pytest.mark.parametrize(
    ("person", "expected"),
    [
        ({"name": "a", "presence": {"pump": 0.1}}, 'did you mean "pumps"'),
        ({"name": "a"}, "a.presence: missing"),
        ({"name": "a", "presence": {"pumps": 22}}, "22 is above 1"),
        ({"presence": {"pumps": 0.1}}, "name: missing"),
    ],
)
def test_faults_of_a_person(person, expected):
    assert expected in faults(cloud(), receptor=PLACES, person=[person])[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("people", "on_exceed", "unless_met"),
    [(9, 0, 0), (10, 0, 3), pytest.param(11, 3, 3, marks=pytest.mark.slow)],
)
def test_the_exit_status(cli, monkeypatch, people, on_exceed, unless_met):
    monkeypatch.setattr("riskmc.plot.gallery.gallery", lambda results: {})
    Path("s.toml").write_text(
        '[[source]]\nname = "t"\nmass = 5e4\n'
        'scenario = [{ name = "s", hazard = "fireball", frequency = 1e-5 }]\n'
        f'[[receptor]]\nname = "shop"\nx = 30\npeople = {people}\n'
        "[output]\nmap = false\ncriteria = { societal = { deaths = 10, frequency = 1e-7 } }\n"
    )
    statuses = [
        cli("run", "s.toml", option).exit_code for option in ("--fail-on-exceed", "--fail-unless-met")
    ]
    assert statuses == [on_exceed, unless_met]


def test_earlier_results_keep_the_verdicts_that_they_gave():
    path = ROOT / "tests/fixtures/format-1/results.nc"
    saved, opened = xr.load_dataset(path), load_results(path)
    assert "verdict_state" not in saved
    assert ((opened["verdict_state"] == "met") == saved["verdict_met"]).all()


@pytest.mark.parametrize(("x", "state"), [(3, "undecided"), (400, "met")])
def test_an_upright_target_cannot_clear_a_place_under_the_ball(x, state):
    source = tank(mass=2000, substance="propane", pressure="16 barg")
    tables = {"fireball": {"coefficient_set": "ccps"}, "output": {"criteria": "ru-123-fz"}}
    results = run(source, receptor=[{"name": "r", "x": x, "role": "worker"}], samples=8, **tables)
    assert results["verdict_state"].values[results["verdict_subject"] == "r"].tolist() == [state]


def test_balls_of_different_sizes_over_one_place_add_up():
    burst = {"substance": "propane", "pressure": "16 barg", "frequency": 4e-7}
    sources = [tank(f"t{mass}", mass=mass, **burst) for mass in (1500, 2000, 2500)]
    tables = {"fireball": {"coefficient_set": "ccps"}, "output": {"criteria": "ru-123-fz"}}
    results = run(*sources, receptor=[{"name": "r", "x": 1, "role": "worker"}], samples=8, **tables)
    assert results["verdict_state"].values[results["verdict_subject"] == "r"].tolist() == ["undecided"]


@pytest.mark.parametrize(("other", "state"), [("Operators", "undecided"), ("Operator 2", "met")])
def test_one_person_under_two_spellings(other, state):
    results = run(
        cloud(),
        receptor=[{"name": name, "x": 5, "role": "worker"} for name in "ab"],
        person=[{"name": "Operator", "presence": {"a": 0.07}}, {"name": other, "presence": {"b": 0.07}}],
        output={"criteria": "ru-123-fz"},
    )
    of_persons = results["verdict_subject"].isin(["Operator", other])
    assert list(results["verdict_state"].values[of_persons]) == [state] * 2
