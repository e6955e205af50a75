"""What the output folder holds after a run that fails, is stopped, or meets other files."""

import errno
import os
import signal
import stat
import threading
from contextlib import suppress
from itertools import count
from pathlib import Path

import pytest

from riskmc.cli.output import folder
from riskmc.cli.output.atomic_replace import WORK_FOLDER, Swap
from riskmc.messages import StudyError

FIRST = dict.fromkeys(["results.nc", "summary.json", "map.png", "sobol.png"], "first")
SECOND = dict.fromkeys(["results.nc", "summary.json", "map.png", "fn.png"], "second")
STUDY = """
sampling.samples = 8
output.map = false
source = [{ name = "a", mass = 1, scenario = [{ name = "b", hazard = "fireball", frequency = 1e-5 }] }]
"""


class Killed(BaseException):
    pass


@pytest.fixture
def out(tmp_path, monkeypatch):
    """A folder with a first run. Here the "results" of a run are the contents of its files."""

    def render(files, data_path, summary_path, workers):
        for name, content in files.items():
            if isinstance(content, BaseException):
                raise content
            data_path.with_name(name).write_text(content)
        return "files"

    monkeypatch.setattr(folder, "render", render)
    publish(tmp_path / "out", FIRST)
    return tmp_path / "out"


def publish(out, files):
    folder.write_results(files, out / "results.nc", out / "summary.json", workers=1)


def shown(out):
    return {path.name: path.read_text() for path in out.iterdir() if path.is_file() and path.name[0] != "."}


def before_rename(patch, number, action):
    calls, replace = count(), Path.replace

    def counted(self, target):
        if next(calls) == number:
            action()
        return replace(self, target)

    patch.setattr(Path, "replace", counted)


def test_a_run_replaces_the_last_one_and_nothing_else(out):
    (out / "notes.txt").write_text("mine")
    publish(out, SECOND)
    assert shown(out) == SECOND | {"notes.txt": "mine"}
    assert not (out / WORK_FOLDER).exists()


def test_a_users_file_with_one_of_our_names_is_kept(out, capsys):
    for name in ("fn.png", "map.png", "map.kept-1.png", "sobol.png"):
        (out / name).write_text(f"my {name}")
    publish(out, SECOND)
    kept = {"fn.kept-1.png": "my fn.png", "map.kept-2.png": "my map.png"}
    assert shown(out) == SECOND | kept | {name: f"my {name}" for name in ("map.kept-1.png", "sobol.png")}
    assert "kept as map.kept-2.png" in capsys.readouterr().err


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space")])
def test_a_failure_while_writing_changes_nothing(out, failure):
    with pytest.raises(type(failure)):
        publish(out, SECOND | {"fn.png": failure})
    assert shown(out) == FIRST
    assert not (out / WORK_FOLDER).exists()


@pytest.mark.parametrize("step", range(11))
def test_a_kill_at_any_rename_leaves_one_run(out, monkeypatch, step):
    (out / "fn.png").write_text("mine")
    with monkeypatch.context() as patch:

        def die():
            patch.setattr(Swap, "settle", lambda *_, **__: None)  # a dead process cleans up nothing
            raise Killed

        before_rename(patch, step, die)
        with pytest.raises(Killed):
            publish(out, SECOND)
    left = shown(out)
    assert set(left.values()) - {"mine"} == {left["results.nc"]}
    folder.check_writable(out)
    assert shown(out) == (FIRST | {"fn.png": "mine"} if step < 7 else SECOND | {"fn.kept-1.png": "mine"})


def test_ctrl_c_waits_for_the_renames_to_end(out, monkeypatch):
    before_rename(monkeypatch, 3, lambda: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        publish(out, SECOND)
    assert shown(out) == SECOND


@pytest.mark.parametrize("name", FIRST)
def test_a_file_that_windows_holds_open_loses_neither_run(out, monkeypatch, name):
    replace = Path.replace

    def refusing(self, target):
        if out / name in (self, target):
            raise PermissionError(errno.EACCES, "in use", str(self), None, str(target))
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", refusing)
    with pytest.raises(StudyError, match=f"cannot replace {name} .*unplaced-run-1"):
        publish(out, SECOND)
    assert (shown(out), shown(out / "unplaced-run-1")) == (FIRST, SECOND)


def test_runs_into_one_folder_take_turns(out):
    runs = [threading.Thread(target=publish, args=(out, dict.fromkeys(SECOND, str(n)))) for n in range(4)]
    for each in runs:
        each.start()
    for each in runs:
        each.join()
    assert shown(out) == dict.fromkeys(SECOND, shown(out)["results.nc"])


def test_an_unwritable_folder_is_found_before_the_calculation(cli, monkeypatch):
    def read_only(path, *_, **__):
        raise PermissionError(errno.EROFS, "Read-only file system", path)

    Path("study.toml").write_text(STUDY)
    monkeypatch.setattr("riskmc.risk.run.run_study", lambda *_, **__: pytest.fail("the calculation started"))
    monkeypatch.setattr(Path, "write_bytes", read_only)
    result = cli("run", "study.toml", "--out", "out")
    assert (result.exit_code, "cannot write out (Read-only" in result.stderr) == (2, True)


def test_a_read_only_file_of_an_earlier_run_stops_no_later_one(out, monkeypatch):
    """As on Windows, which neither deletes nor replaces one."""

    def refusing(action, which):
        def act(*paths, **keys):
            with suppress(FileNotFoundError):
                if not os.stat(paths[which], dir_fd=keys.get("dir_fd")).st_mode & stat.S_IWRITE:
                    raise PermissionError(errno.EACCES, "Access is denied")
            return action(*paths, **keys)

        return act

    monkeypatch.setattr(os, "unlink", refusing(os.unlink, 0))
    monkeypatch.setattr(os, "replace", refusing(os.replace, 1))
    for name in ("map.png", "results.nc"):
        (out / name).chmod(stat.S_IREAD)
    for files in (SECOND, FIRST):
        publish(out, files)
        assert (shown(out), (out / WORK_FOLDER).exists()) == (files, False)
