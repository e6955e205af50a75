"""The examples in the manual and in studies/ run, and say what the manual says that they do."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib

import pytest
from builders import ROOT, tank

import riskmc
from riskmc.plot import gallery
from riskmc.study.starter import starter_study

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
STARTER = starter_study()


def examples(language):
    return [
        pytest.param(code, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, code in enumerate(re.findall(f"(?ms)^```{language}\n(.*?)^```", page.read_text("utf-8")))
    ]


@pytest.fixture(autouse=True)
def beside_the_studies(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "studies", tmp_path / "studies")
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("code", [*examples("toml"), pytest.param(STARTER, id="starter")])
def test_study_examples(code):
    study = riskmc.Study(**{"source": [tank()]} | tomllib.loads(code))
    assert riskmc.run(study, samples=16)["individual_risk_mean"][0] > 0


@pytest.mark.parametrize("code", examples("python"))
def test_python_examples(code, tmp_path):
    exec(code, {})
    assert list(tmp_path.glob("*.png"))


@pytest.mark.parametrize("code", examples("console"))
@pytest.mark.slow
def test_console_examples(code, cli, monkeypatch):
    monkeypatch.setattr(gallery, "gallery", lambda results: {})
    command, *shown = code.splitlines()
    result = cli(*shlex.split(command.removeprefix("$ riskmc ")))
    printed = [line.split() for line in result.stdout.splitlines()]
    assert result.exit_code == 0
    assert [line for line in shown if line.split() not in printed] == []


def test_the_api_script(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["from_python.py"])
    runpy.run_path("studies/from_python.py")
    assert "Risk on the platform" in capsys.readouterr().out
    assert (tmp_path / "from_python.png").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_names_every_public_name():
    text = (ROOT / "docs/reference.md").read_text("utf-8")
    names = {*riskmc.__all__, *riskmc.plot.__all__, *riskmc.physics.__all__} - {"plot", "physics"}
    assert [name for name in names if f"`{name}`" not in text] == []


@pytest.mark.slow
def test_the_generated_pages_are_current():
    result = subprocess.run([sys.executable, ROOT / "docs/make", "--check"], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")


def test_the_paragraphs_of_order_533_name_tests_that_exist():
    named = set(re.findall(r"`(test_\w+(?:\.py)?)`", (ROOT / "docs/order-533.md").read_text("utf-8")))
    files = list((ROOT / "tests").rglob("test_*.py"))
    functions = {name for file in files for name in re.findall(r"def (test_\w+)", file.read_text("utf-8"))}
    assert len(named) > 20
    assert named - functions - {file.name for file in files} == set()
