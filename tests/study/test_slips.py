"""Ordinary slips in studies and tables: each is put right, or said, and its advice works."""

import json
import re
from pathlib import Path

import pytest
from builders import RATE, cloud, faults, run, study, tank, uniform, warnings_of

import riskmc
from riskmc.study.study import model_of

FAR = [{"name": "town", "x": 5000, "people": 50}]
SCENARIO = "Оборудование;Сценарий;Опасность"
TREE = {"name": "tank", "mass": "50 t", "temperature": 10, "event_tree": "mchs-533"}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def with_table(text, kind="sources", ignore=(), **tables):
    Path("t.csv").write_text(text, "utf-8")
    other = {"receptor": FAR} if kind == "sources" else {"source": [cloud(frequency=8e-6)]}
    output = {"criteria": "ru-123-fz", "map": False, "distances": [0]}
    request = {"path": "t.csv", "ignore": list(ignore)}
    return riskmc.Study(**{kind: request}, **other | tables, sampling={"samples": 8}, output=output)


def refused(text, kind="sources"):
    with pytest.raises(riskmc.StudyError) as failure:
        with_table(text, kind)
    return "\n".join(failure.value.faults)


def said(loaded):
    return "\n".join(map(str, (*model_of(loaded).warnings, *model_of(loaded).notes)))


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        (
            "Частота инициирующего события;Условная вероятность;Частота сценария, 1/год",
            "2E-04;0,05;1E-05",
            1e-5,
        ),
        ("Условная вероятность;Количество;Частота сценария", "0,05;4;4E-05", 4e-5),
        ("Частота;Вероятность;Количество;Частота сценария", "2E-04;0,05;4;4E-05", 4e-5),
        ("Частота инициирующего события;Вероятность;Частота", "2E-04;0,05;1E-05", 1e-5),
        ("Частота инициирующего события;Вероятность;Количество", "2E-04;0,05;2", 2e-5),
        ("Частота;Вероятность;Количество", "2E-04;0,05;2", 2e-5),
    ],
)
def test_a_scenarios_frequency_holds_its_probability_and_count(headings, cells, expected):
    results = riskmc.run(with_table(f"{SCENARIO};Масса, т;{headings}\nЕ-1;С1;огненный шар;20;{cells}"))
    assert results["scenario_frequency"].item() == pytest.approx(expected)
    assert set(results["verdict_state"].values) == {"met"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "source;x;y;mass, t;event_tree;substance\na;9;9;5;mchs-533;propane\nb;;9;5;mchs-533;propane",
            'b.x (t.csv, row 3, column B "x"): it is blank',
        ),
        (
            "source;mass, t;event_tree;substance\na;5;mchs-533;propane\nb;5;mchs-533;propane",
            "the table has no positions",
        ),
        (
            "Оборудование;Вещество;Масса;Дерево событий\nЕ-1;пропан;56;mchs-533",
            'column C "Масса"): the column has no unit',
        ),
        (
            "source;substance;mass, t;event_tree\na;propane;20;mchs-533\na;propane;20;mchs-533",
            "give each a name of its own",
        ),
        (f"{SCENARIO};Масса, т;Частота;Вероятность;Частота сценария\na;b;bleve;1;2E-4;0,5;1E-6", "disagree"),
        (f"{SCENARIO};Масса, т;Частота;Вероятность, %\na;b;bleve;1;2E-4;0,5", "no value is above 1"),
        (f"{SCENARIO};Масса, т;Частота реализации;Вероятность\na;b;bleve;1;2E-4;0,5", "may already hold"),
    ],
)
def test_what_a_table_leaves_open_stays_undecided_in_a_repeat(text, expected):
    results = riskmc.run(with_table(text))
    assert expected in warnings_of(results)
    repeat = riskmc.run(riskmc.Study(**json.loads(results.attrs["study"])))
    assert {*results["verdict_state"].values, *repeat["verdict_state"].values} == {"undecided"}


@pytest.mark.parametrize("column", ["Масса, кг;56", "Масса;56000", "Масса;56 т"])
def test_a_mass_with_a_plain_meaning_draws_no_warning(column):
    heading, cell = column.split(";")
    assert said(with_table(f"{SCENARIO};Частота;{heading}\nЕ-1;С1;огненный шар;1E-6;{cell}")) == ""


STAFF = "Должность;Место;X, м;Y, м;Численность;Вероятность присутствия;Категория\n"


def test_rows_with_one_person_are_one_person():
    rows = "Оператор;Насосная;30;0;1;0,1;персонал\nОператор;Эстакада;0;40;1;0,1;персонал\n"
    rows += "Слесарь;Насосная;30;0;2;0,05;персонал"
    results = riskmc.run(with_table(STAFF + rows, "receptors"))
    assert results["verdict_subject"].values.tolist() == ["Оператор", "Слесарь", "F(10) of the public"]
    assert results["verdict_mean"].values[:2] == pytest.approx([1.6e-6, 4e-7])
    assert results["pll_mean"].item() == pytest.approx(4 * 8e-6)


@pytest.mark.parametrize("second", ["оператор ", "Oператор", "то же", "Оператор, слесарь"])
def test_one_person_however_the_second_row_names_them(second):
    rows = f"Оператор;Насосная;30;0;1;0,1;персонал\n{second};Эстакада;0;40;1;0,1;персонал"
    results = riskmc.run(with_table(STAFF.replace("Должность", "Должность (профессия)") + rows, "receptors"))
    assert results["person_risk_mean"].sel(person="Оператор") == pytest.approx(1.6e-6)


def test_visitors_who_are_left_out_leave_societal_risk_open():
    text = "Объект;X;Численность;Посетители\nМагазин;900;4;60"
    assert riskmc.run(with_table(text, "receptors"))["verdict_state"].values.tolist() == ["met", "undecided"]
    assert riskmc.run(with_table(text, "receptors", ["Посетители"]))["verdict_state"].values[1] == "met"


def test_an_unknown_frequency_beside_a_probability_is_not_simply_renamed():
    text = f"{SCENARIO};Масса, т;Вероятность;Частота огненного шара\nЕ-1;С1;огненный шар;20;0,05;1E-05"
    assert 'write "scenario frequency" if it already holds' in refused(text)
    followed = with_table(text.replace("Частота огненного шара", "scenario frequency"))
    assert riskmc.run(followed)["scenario_frequency"].item() == pytest.approx(1e-5)


@pytest.mark.parametrize(
    ("slip", "meant"),
    [
        (tank(mass=254.4), tank(mass="254.4 kg")),
        (TREE | {"mass": 50, "substance": "propane"}, TREE | {"mass": "50 kg", "substance": "propane"}),
        (
            tank(volume=100, fill_ratio=0.8, liquid_density=0.53),
            tank(volume=100, fill_ratio=0.8, liquid_density="0.53 kg/m3"),
        ),
        (tank(mass=uniform(20, "50 t")), tank(mass=uniform("20 kg", "50 t"))),
    ],
)
def test_a_bare_number_that_may_be_in_another_unit(slip, meant):
    houses = (
        [{"name": "houses", "x": 300, "people": 1}]
        if "mass" in slip and not isinstance(slip["mass"], dict)
        else FAR
    )
    states = [
        run(each, receptor=houses, output={"criteria": "ru-123-fz"})["verdict_state"].values[0]
        for each in (slip, meant)
    ]
    assert states == ["undecided", "met"]


def test_a_place_with_a_blank_person_is_undecided():
    rows = "Оператор;Насосная;30;0;1;0,1;персонал\n;Эстакада;0;40;1;0,1;персонал"
    assert riskmc.run(with_table(STAFF + rows, "receptors"))["verdict_state"].values[0] == "undecided"


def test_a_staff_list_is_read_by_its_largest_shift():
    headings = "Наименование;X, м;Общая численность работников, чел.;Наибольшая работающая смена, чел."
    loaded = with_table(f"{headings}\nЦех;100;40;12", "receptors")
    assert loaded.to_dict()["receptor"][0]["people"] == 12
    assert 'column C "Общая численность работников, чел." is not a key' in said(loaded)


def test_columns_that_only_look_like_keys():
    headings = "Частота;Количество ОВ в аварии, т;Кол-во погибших, чел;ВКПР, м;lat;lon"
    loaded = with_table(f"{SCENARIO};{headings}\nЕ-1;С1;огненный шар;1E-06;20;2;100;55;37")
    assert model_of(loaded).scenarios[0].inputs["mass"] == 20_000
    assert said(loaded).count("4 columns are no keys") == 1
    assert "looks like" not in said(loaded)
    assert 'write "масса"' in refused(f"{SCENARIO};Частота;Количество СУГ, т\nЕ-1;С1;огненный шар;1E-06;20")
    assert "blast" not in faults(tank(scenario={"lat": 55}))[0].partition("choose from")[0]


def test_the_advice_for_twin_columns_works_when_followed():
    text = f"{SCENARIO};Масса, т;Частота;Оборудование\nЕ-1;С1;огненный шар;20;1E-06;ёмкость"
    advised = json.loads(re.search(r"ignore = (\[.*\])", refused(text))[1])
    assert model_of(with_table(text, ignore=advised)).sources[0].name == "Е-1"


def test_a_shared_value_is_blamed_on_the_rows_that_hold_it():
    rows = "".join(f"\nЕ-1;С{index};огненный шар;{mass};1E-06" for index, mass in enumerate((20, 0, 0)))
    assert "(t.csv, row 3, row 4, column D" in refused(f"{SCENARIO};Масса, т;Частота{rows}")


@pytest.mark.parametrize(
    "name", ["сероуглерод", "пропанол", "methanal", "propanol", "hexene", "хлорметан", "ethyne"]
)
def test_another_chemical_is_never_suggested(name):
    assert "did you mean" not in faults(tank(substance=name))[0]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"substance": "diesel"}, 'does not flash, so it makes no fireball.* equipment = "tank"'),
        ({"substance": "butane", "pressure": 250}, "burns only what flashes: 16 %"),
    ],
)
def test_a_fireball_of_what_hardly_flashes(keys, expected):
    assert re.search(expected, said(study(TREE | keys)))


@pytest.mark.parametrize(
    "keys",
    [
        {"substance": "propane", "pressure": "16 barg"},
        {"substance": "butane", "pressure": 250, "mass_fraction": "mchs-533", "surface": "concrete"},
        {"substance": "hexane", "burst_temperature": 160},
    ],
)
def test_a_fireball_that_flashes_draws_no_warning(keys):
    assert said(study(TREE | keys)) == ""


@pytest.mark.parametrize(("substance", "immediate"), [("methane", 0.09), ("petrol", 0.065), ("propane", 0.7)])
def test_the_purple_books_ignition_follows_the_substance(substance, immediate):
    results = run(TREE | {"substance": substance, "event_tree": "purple-book"})
    assert results["scenario_frequency"].sel(scenario="tank.rupture_fireball") == pytest.approx(
        5e-7 * immediate * 0.7
    )


def test_the_purple_books_shelter_rules_cap_the_exposure():
    outdoors = [{"name": "r", "x": 650, "people": 1, "indoors": 0}]
    results = run(tank(frequency=1, mass=254_400), receptor=outdoors, societal={"protection": "purple-book"})
    assert results["pll_mean"].item() == pytest.approx(0.022, abs=5e-4)


def test_one_law_written_out_for_many_sources():
    sources = [tank(f"t{index}", RATE, x=50 * index) for index in range(5)]
    assert "each draw the same law of frequency apart" in said(study(*sources))
    assert (
        said(study(*(tank(f"t{index}", {"use": "rate"}) for index in range(5)), inputs={"rate": RATE})) == ""
    )


def test_two_receptors_with_one_polygon():
    corners = [[100, 0], [200, 0], [200, 90]]
    twins = [
        {"name": "a", "polygon": corners, "people": 5},
        {"name": "b", "polygon": corners[::-1], "people": 5},
    ]
    assert "a, b: these have one polygon" in said(study(tank(), receptor=twins))


def test_a_rose_with_calm_last():
    weather = {"rose": [0.1] * 8 + [0.2], "classes": [{"speed": 2, "share": 0.5}, {"speed": 5, "share": 0.5}]}
    loaded = study(cloud(scenario={"dispersion": "dense-gas"}), weather=weather)
    assert said(loaded).count("if the last is calm") == 1


def test_a_flammable_limit_given_as_a_share():
    with pytest.warns(riskmc.RiskWarning, match="% by volume"):
        riskmc.physics.flash_fire_effects(1000, 44.1, 0.021, 20)
