"""Tables in xlsx workbooks, and the workbook that riskmc new writes."""

import datetime
import zipfile
from pathlib import Path

import openpyxl
import pytest
from builders import tank

import riskmc
from riskmc.study.study import model_of

HEADINGS = ["name", "x", "y", "people"]
SOURCES = [["source", "scenario", "hazard", "frequency", "mass"], ["a", "p", "fireball", 1e-5, 50]]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(*sheets, merged="", formats=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, start=1):
        sheet = book.create_sheet(f"Лист{number}")
        for row in rows:
            sheet.append(row)
    for cells in merged.split():
        sheet.merge_cells(cells)
    for cell, shown_as in (formats or {}).items():
        sheet[cell].number_format = shown_as
    book.save("t.xlsx")


def edit(old, new):
    """For what only a spreadsheet program writes, such as a formula's saved value."""
    with zipfile.ZipFile("t.xlsx") as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile("t.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(old, new))


def people(**options):
    model = model_of(riskmc.Study(source=[tank()], receptors={"path": "t.xlsx", **options}))
    return [(each.name, each.x, each.y, *each.people, each.presence) for each in model.receptors]


def test_titles_merged_headings_and_totals():
    rows = [["Люди"], [], ["Объект", "Координаты, км", None, "Людей"], [None, "X", "Y"], ["Цех 1"]]
    rows += [["a", 0.25, "−0,5", 6], ["b", None, 1, "1 200"], ["Итого", None, None, "=SUM(D6:D7)"]]
    save(rows, merged="A1:D1 A3:A4 B3:C3 D3:D4 A5:D5 B6:B7 A8:C8")
    assert people() == [("a", 250, -500, 6, 1), ("b", 250, 1000, 1200, 1)]


def test_a_cell_means_what_its_format_shows():
    rows = [["name", "x", "presence, %"], [7, 1.5, 0.22], [12, 3, 50]]
    save(rows, formats={"A2": "000", "B2": '0.0 "км"', "C2": "0%", "B3": "#,##0_);[Red]\\(#,##0\\)"})
    assert people() == [("007", 1500, 0, 0, 0.22), ("12", 3, 0, 0, 0.5)]


def test_a_percentage_of_the_flammable_limit_is_not_divided_twice():
    save([[*SOURCES[0], "НКПР"], [*SOURCES[1], 0.023]], formats={"F2": "0.0%"})
    assert str(model_of(riskmc.Study(sources="t.xlsx")).constants["a.lfl"]) == "2.3 %"


def test_a_source_merged_over_its_scenarios():
    save([*SOURCES, [None, "q", "fireball", 2e-5]], merged="A2:A3 E2:E3")
    (source,) = riskmc.Study(sources="t.xlsx").to_dict()["source"]
    assert (source["mass"], [each["name"] for each in source["scenario"]]) == (50, ["p", "q"])


def with_formula(saved, kind=""):
    save([HEADINGS, ["a", 1, 2, 987]])
    edit('<c r="D2" t="n"><v>987</v>', f'<c r="D2"{kind}><f>B2+C2</f><v>{saved}</v>')


@pytest.mark.parametrize(("saved", "kind", "count"), [("3", "", 3), ("", ' t="str"', 0), ("0", "", 0)])
def test_a_formula_gives_its_saved_value(saved, kind, count):
    with_formula(saved, kind)
    edit(' fullCalcOnLoad="1"', "")
    assert people() == [("a", 1, 2, count, 1)]


@pytest.mark.parametrize("saved", ["", "0"])
def test_a_formula_that_was_never_calculated_is_refused(saved):
    with_formula(saved)
    with pytest.raises(riskmc.StudyError, match=r't.xlsx, sheet "Лист1", row 2, column D.*no saved value'):
        people()


@pytest.mark.parametrize(
    ("row", "merged", "expected"),
    [
        (["b", datetime.date(2024, 5, 1), 0, 1], "", "row 3, column B.*made a date"),
        ([datetime.date(2024, 2, 1), 1, 0, 1], "", "row 3, column A.*made a date"),
        (["b", 1, 0, "#REF!"], "", "row 3, column D.*the error #REF!"),
        (["b", "1,200", 0.5, 1], "", "row 3, column B.*could mean"),
        (["b", 1, 0], "D2:D3", "row 3, column D.*merged"),
    ],
)
def test_a_doubtful_cell_is_named(row, merged, expected):
    save([HEADINGS, ["a", 1, 2, 3], row], merged=merged)
    with pytest.raises(riskmc.StudyError, match=expected):
        people()


def test_hidden_rows_count_and_a_wrong_stated_size_loses_none():
    save([HEADINGS, ["a", 1, 2, 3], ["b", 4, 5, 6]])
    edit('<row r="3"', '<row hidden="1" r="3"')
    edit('ref="A1:D3"', 'ref="A1"')
    model = model_of(riskmc.Study(source=[tank()], receptors="t.xlsx"))
    assert [each.people for each in model.receptors] == [(3,), (6,)]
    assert "hidden rows are read like the others: 3" in str(model.warnings[0])


def test_the_sheet_is_found_or_chosen():
    save([["Read me"]], SOURCES, [HEADINGS, ["a", 1, 2, 3]])
    assert "1 scenario(s), 1 receptor(s)" in repr(riskmc.Study(sources="t.xlsx", receptors="t.xlsx"))
    save([HEADINGS, ["a", 1, 2, 3]], [HEADINGS, ["b", 4, 5, 6]])
    assert people(sheet="лист2") == [("b", 4, 5, 6, 1)]
    with pytest.raises(riskmc.StudyError, match=r"Лист1, Лист2 might be meant.*sheet ="):
        people()
    with pytest.raises(riskmc.StudyError, match="choose from Лист1, Лист2"):
        people(sheet="People")


@pytest.mark.parametrize(
    ("spoil", "expected"),
    [
        (lambda: Path("t.xlsx").write_bytes(Path("t.xlsx").read_bytes()[:2000]), "damaged"),
        (lambda: edit("</sheetData>", ""), "damaged"),
        (lambda: edit("<worksheet", '<!DOCTYPE a [<!ENTITY b "c">]><worksheet'), "damaged"),
        (lambda: Path("t.xlsx").write_bytes(bytes.fromhex("d0cf11e0a1b11ae1")), "save it as xlsx"),
        (lambda: edit('r="D2"', 'r="XFD2"'), "limit of 500 columns"),
        (lambda: edit('r="D2"', 'r="D1048576"'), "limit of 100,000 rows"),
        (lambda: edit("</sheetData>", "<row></row>" * 100_000 + "</sheetData>"), "limit of 100,000 rows"),
    ],
)
def test_a_spoilt_workbook_is_refused(spoil, expected):
    save([HEADINGS, ["a", 1, 2, 3]])
    spoil()
    with pytest.raises(riskmc.StudyError, match=f"t.xlsx: .*{expected}"):
        people()


def test_a_merge_over_the_whole_sheet_is_not_filled_in():
    save([HEADINGS, ["a", 1, 2, 3]])
    edit("</sheetData>", '</sheetData><mergeCells><mergeCell ref="E1:XFD1048576"/></mergeCells>')
    assert people() == [("a", 1, 2, 3, 1)]


def test_new_writes_both_files_or_neither(cli):
    Path("site.xlsx").write_text("mine")
    assert cli("new", "site", "--xlsx").exit_code == 2
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("site.xlsx", "mine")]
