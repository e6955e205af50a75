"""What a report says, and the Word and Excel files."""

import io
import json
import re
from pathlib import Path

import docx
import openpyxl
import pytest
import xarray as xr
from builders import RATE, cloud, death_533, propane_flash_radius, run, study, tank, uniform
from hypothesis import given
from hypothesis import strategies as st

import riskmc
from riskmc.cli.commands import report
from riskmc.plot import gallery
from riskmc.report.content import describe
from riskmc.report.document import Bullets, Column, Document, Heading, Paragraph, Table
from riskmc.report.findings import run_findings
from riskmc.report.formats.page import page
from riskmc.report.formats.workbook import workbook
from riskmc.report.wording import printable
from riskmc.risk.storage.netcdf import save_results

NAME = "=1+1 <script>x</script> $a_$"
SECTIONS = [
    "Findings",
    "The plant",
    "Methods",
    "Initiating events and event trees",
    "Scenarios and their zones",
]
SECTIONS += ["Fire risk", "The doubt about the result", "Conclusion", "References", "Annex A. Warnings"]


@pytest.fixture(scope="module")
def results():
    """The receptor dies in every accident, so its risk is the frequency: uniform from 0 to 4e-6."""
    return run(
        cloud(frequency=uniform(0, 4e-6)),
        title=NAME,
        receptor=[{"name": NAME, "x": 10, "people": 3, "role": "worker"}],
        output={"criteria": "ru-123-fz", "distances": [0, 100]},
        sensitivity={"samples": 256},
        samples=1024,
    )


@pytest.fixture
def saved(results, tmp_path):
    save_results(results, tmp_path / "results.nc")
    return tmp_path / "results.nc"


def words(results, section=None):
    lines, inside = [], True
    for block in describe(results, []).blocks:
        if isinstance(block, Heading) and block.level == 1:
            inside = section in (None, block.text)
        elif inside and isinstance(block, Paragraph | Bullets):
            lines += [block.text] if isinstance(block, Paragraph) else block.items
    return "\n".join(lines)


def table(results, name):
    return next(
        each for each in describe(results, []).blocks if isinstance(each, Table) and each.name == name
    )


def test_the_findings_give_verdict_confidence_distance_doubt_and_omissions(results):
    text = words(results, "Findings")
    assert (
        f"{NAME} (worker, 123-FZ): the mean of 2.00·10⁻⁶ a year EXCEEDS the limit of 10⁻⁶. "
        "The probability that the limit is met is 25 %."
    ) in text
    distance = re.search(r"below 10⁻⁷ a year beyond ([\d.]+) m", text)[1]
    assert float(distance) == pytest.approx(propane_flash_radius(500), abs=0.1)
    assert "below 10⁻⁵ a year everywhere" in text
    assert "PLL: cloud: flash, frequency 1.00." in text
    assert "flash fires alone. Jet fires" in text


def test_a_worse_direction_than_east_is_named():
    text = words(run(cloud("a"), cloud("b", y=300, mass=5000)), "Findings")
    assert f"beyond {propane_flash_radius(5000):.1f} m from the nearest source; that is from b, at" in text
    assert "that is all round cloud" in words(run(cloud()))


def test_results_without_a_reach_take_other_directions_from_the_map():
    extent = {"x": [-100, 100], "y": [-100, 330], "cell": 2}
    text = words(
        run(cloud("a"), cloud("b", y=300), output={"map": extent}).drop_vars("risk_reach_mean"), "Findings"
    )
    assert "In another direction the map has this level 33" in text
    assert "beyond the edge of the map" in text


def test_without_doubt_no_confidence_is_claimed():
    results = run(tank(), receptor=[{"name": "r", "x": 900, "people": 1}], output={"criteria": "uk-hse"})
    assert "probability that the limit" not in words(results)
    assert "does not make the result certain" in words(results, "Findings")
    assert table(results, "Verdicts").columns[-1].title == "Verdict"


def test_the_calculation_is_at_median_inputs():
    results = run(tank(mass=uniform(4e4, 8e4)), receptor=[{"name": "r", "x": 400}])
    steps = {name: value for name, value, *_ in table(results, "Calculation").rows}
    assert steps["probability of death"] == pytest.approx(death_533(6e4, 400))
    assert table(results, "Epistemic inputs").rows[0][-3:] == pytest.approx([4.2e4, 6e4, 7.8e4])


def test_the_closing_line_follows_the_hazards(results):
    assert "This is the risk from the study's flash fires alone." in run_findings(results)
    both = run(tank(), cloud())
    assert "This is the risk from the study's fireballs and flash fires alone." in run_findings(both)


def test_the_interpolation_error_stands_beside_the_sampling_error(results):
    clouds = results.assign(cloud_interpolation_error=xr.DataArray([0.025], {"cloud": ["a.b"]}))
    assert table(clouds, "Interpolation error").shown == [["a.b", "2.5"]]
    assert "mean over all bearings" in words(clouds, "Scenarios and their zones")


def test_results_that_record_no_description(results):
    older = results.copy()
    older.attrs = {k: v for k, v in results.attrs.items() if k not in ("inputs", "methods", "worked_example")}
    assert words(older).count("does not record this") == 3


@pytest.mark.slow
def test_200_scenarios_and_no_receptor_stay_readable():
    results = run(*(cloud(f"c{index}", mass=100 + index) for index in range(200)), samples=8)
    document = describe(results, [])
    assert [each.text for each in document.contents[:10]] == SECTIONS
    assert len(words(results, "Findings").splitlines()) < 15
    assert (len(table(results, "Consequences").shown), len(table(results, "Scenarios").rows)) == (24, 200)
    assert b"Rows shown: 24 of 200" in page(document, {})


def test_the_word_file(cli, saved, monkeypatch):
    makers = gallery.gallery
    monkeypatch.setattr(gallery, "gallery", lambda results: {"shares": makers(results)["shares"]})
    assert cli("report", saved, "--out", "new/отчёт.docx").exit_code == 0
    file = docx.Document("new/отчёт.docx")

    def styled(name):
        return [
            "".join(each._p.xpath(".//w:t/text()")) for each in file.paragraphs if each.style.name == name
        ]

    assert (styled("Title"), styled("Heading 1")[:10]) == ([NAME], SECTIONS)
    assert "Figure 1. Where the mean risk comes from" in styled("Caption")
    assert (len(file.inline_shapes), len(styled("Caption"))) == (1, 1 + len(file.tables))
    cells = [cell.text for cell in file.tables[0].rows[1].cells]
    assert cells == ["123-FZ", NAME, "worker", "2.00·10⁻⁶", "1.00·10⁻⁶", "EXCEEDED", "25"]


@pytest.mark.parametrize(
    ("language", "sheet", "heading"),
    [("en", "Receptor risk", "Mean, per year"), ("ru", "Индивидуальный риск", "Среднее, 1/год")],
)
def test_the_workbook(cli, saved, results, language, sheet, heading):
    assert cli("report", saved.parent, "--out", "r.XLSX", "--lang", language).exit_code == 0
    book = openpyxl.load_workbook("r.XLSX")
    headings, row = book[sheet].iter_rows()
    assert (headings[2].value, row[0].value, row[0].data_type) == (heading, NAME, "s")
    assert [cell.value for cell in row[2:6]] == pytest.approx([2e-6, 2e-7, 2e-6, 3.8e-6], rel=0.02)
    assert len(book.sheetnames) == 1 + sum(
        isinstance(each, Table) and bool(each.name) for each in describe(results, []).blocks
    )
    assert max(map(len, book.sheetnames)) <= 31
    assert not [cell for each in book for row in each.iter_rows() for cell in row if cell.data_type in "fe"]


@given(st.text(min_size=1).filter(lambda text: "\r" not in text) | st.sampled_from(["#N/A", "007", "\x07"]))
def test_any_text_stays_text_in_a_workbook(text):
    document = Document(text, "", [Table("t", "", [Column("c")], [[text]])])
    cell = openpyxl.load_workbook(io.BytesIO(workbook(document)))["t"]["A2"]
    assert (cell.value, cell.data_type) == (printable(text), "s")


@pytest.mark.slow
@pytest.mark.parametrize(("out", "package"), [("r.docx", "python-docx"), ("r.geojson", "pyproj")])
def test_a_missing_package_gives_its_command(cli, saved, monkeypatch, out, package):
    monkeypatch.setattr(report, "find_spec", lambda name: None)
    result = cli("report", saved, "--out", out)
    assert (result.exit_code, f"python -m pip install {package}" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("source", "out", "cure"),
    [
        ("results.nc", "r.pdf", ".html, .docx, .xlsx, .geojson"),
        ("results.nc", "results.nc", ".html, .docx"),
        ("results.nc", "results.nc/r.xlsx", "cannot write"),
        ("absent.nc", "r.html", "absent.nc"),
        ("comparison.nc", "r.geojson", "comparison"),
    ],
)
@pytest.mark.slow
def test_refusals(cli, saved, source, out, cure):
    if source == "comparison.nc":
        save_results(riskmc.compare(study(tank(frequency=RATE)), study(tank())), Path(source))
    before = sorted(Path().iterdir())
    result = cli("report", source, "--out", out)
    assert (result.exit_code, cure in result.stderr, sorted(Path().iterdir())) == (2, True, before)


@pytest.mark.slow
def test_a_report_that_is_open_elsewhere_is_kept(cli, saved, monkeypatch):
    def locked(self, target):
        raise PermissionError(13, "Access is denied")

    Path("r.xlsx").write_text("earlier")
    monkeypatch.setattr(Path, "replace", locked)
    result = cli("report", saved, "--out", "r.xlsx")
    assert (result.exit_code, "r.xlsx" in result.stderr, "close any program" in result.stderr) == (
        2,
        True,
        True,
    )
    assert (Path("r.xlsx").read_text(), len(list(Path().iterdir()))) == ("earlier", 2)


def test_what_repeats_the_run_is_recorded(results):
    rows = dict(table(results, "Repeating the run").rows)
    assert (rows["Seed"], rows["Epistemic samples"]) == ("1", 1024)
    assert rows["riskmc"] == json.loads(results.attrs["versions"])["riskmc"] == riskmc.__version__
