"""A workbook as a whole study."""

import datetime
import re
from pathlib import Path

import openpyxl
import pytest

import riskmc
from riskmc.study.study import model_of


@pytest.fixture
def book(cli):
    assert cli("new", "site", "--xlsx").exit_code == 0
    return openpyxl.load_workbook("site.xlsx")


def loaded(book):
    book.save("site.xlsx")
    return riskmc.load_study("site.xlsx")


def refusal(book):
    with pytest.raises(riskmc.StudyError) as failure:
        loaded(book)
    return str(failure.value)


def put(sheet, heading, value):
    (row,) = (row for row in sheet.iter_rows() if row[0].value == heading)
    row[1].value = value


def test_the_starter_is_one_study_by_the_order_in_both_languages_and_by_either_file(cli):
    found = []
    for name, language, suffix in (("site", "en", "toml"), ("мой склад", "ru", "xlsx")):
        assert cli("new", name, "--xlsx", "--lang", language).exit_code == 0
        model = model_of(riskmc.load_study(f"{name}.{suffix}"))
        assert {each.inputs["coefficient_set"] for each in model.scenarios} == {"mchs-533"}
        assert [each.name for each in model.criteria] == ["ru-123-fz"]
        assert {each.kind for each in model.assumptions} == {"default"}
        found.append((len(model.scenarios), sorted(map(str, model.constants.values())), model.weather))
    assert found[0] == found[1]
    assert {"8000 kg", "0.05 m"} <= set(found[0][1])
    assert model.weather.classes[1].rose[5] == pytest.approx(0.2)


def test_the_russian_starter_has_no_english(cli):
    cli("new", "--xlsx", "--lang", "ru")
    book = openpyxl.load_workbook("study.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    texts = [*book.sheetnames, *(str(each.value) for each in cells if each.value)]
    texts += [each.comment.text for each in cells if each.comment]
    assert set(re.findall("[A-Za-z]*[a-z]{2}[A-Za-z]*", " ".join(texts))) == set()


def test_every_entry_of_the_lists_is_understood(cli):
    cli("new", "--xlsx", "--lang", "ru")
    book = openpyxl.load_workbook("study.xlsx")
    sheet, lists = book["Оборудование"], book["Списки"]
    checked = 0
    for menu in sheet.data_validations.dataValidation:
        column, cells = str(menu.sqref).partition("2:")[0], menu.formula1.partition("!")[2].replace("$", "")
        for number, (entry,) in enumerate(lists[cells], start=20):
            sheet[f"A{number}"], sheet[f"{column}{number}"] = f"n{number}", entry.value
            checked += 1
    book.save("study.xlsx")
    with pytest.raises(riskmc.StudyError) as failure:  # those rows lack their other values
        riskmc.load_study("study.xlsx")
    assert checked > 40
    assert [each for each in failure.value.faults if "is not a" in each] == []


def test_settings_texts_and_dotted_keys(book):
    put(book["Plant"], "Date", datetime.date(2030, 3, 1))
    put(book["Plant"], "Address", "1; 2")
    put(book["Settings"], "Typical doubt", "нет")
    put(book["Settings"], "Method: fireball", "Marshall")
    book["Settings"].append(["fireball.humidity", '{ dist = "uniform", min = 0.4, max = 0.9 }'])
    book["Settings"].append(["equipment.protection", "50 %"])
    tables = loaded(book).to_dict()
    assert tables["report"] == {"date": "01.03.2030", "address": "1; 2"}
    assert (tables["doubt"], tables["fireball"]["coefficient_set"]) == ({"preset": "none"}, "marshall")
    assert (tables["fireball"]["humidity"]["max"], tables["equipment"]) == (0.9, {"protection": "50 %"})


@pytest.mark.parametrize(
    ("sheet", "row", "expected"),
    [
        ("Settings", ["Number of sampels", 64], "row .*did you mean|choose from"),
        ("Settings", ["sampling.samples", 64], "given twice"),
        (
            "Settings",
            ["sampling.aleatory_samples", 1],
            r'sampling.aleatory_samples \(site.xlsx, sheet "Settings", row',
        ),
        ("Weather", [3], r'sheet "Weather", row 4.*missing'),
        ("Weather", [70, 0], r'sheet "Weather", row 4'),
        ("Equipment", ["V-2", "kettle"], r'V-2.equipment \(site.xlsx, sheet "Equipment", row 8'),
    ],
)
def test_a_fault_names_its_row(book, sheet, row, expected):
    book[sheet].append(row)
    assert re.search(expected, refusal(book))


def test_no_sheet_of_equipment_is_passed_over_in_silence(book):
    before = len(model_of(loaded(book)).sources)
    more = book.create_sheet("Unit 2")
    more.append(["Name", "Equipment type", "Substance", "Mass, t", "X", "Y"])
    more.append(["V-9", "pressure vessel", "propane", 5, 30, 30])
    assert '"Unit 2" looks like part of the study' in refusal(book)
    more.title = "# Unit 2"
    assert len(model_of(loaded(book)).sources) == before
    more.title = "Equipment of unit 2"
    assert len(model_of(loaded(book)).sources) == before + 1


def test_the_file_beside_adds_to_the_workbook(book):
    with Path("site.toml").open("a") as file:
        file.write('[[receptor]]\nname = "school"\nx = 900\npeople = 200\n')
    assert [each["name"] for each in riskmc.load_study("site.toml").to_dict()["receptor"]][::4] == [
        "school",
        "Houses",
    ]
