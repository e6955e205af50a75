"""Replace one run's files by another's, so that the folder never shows files of both.

No system renames several files in one step, and a folder cannot be swapped whole while it holds a user's own
files. So the earlier files step aside, the data file is replaced in one rename, and the new files follow it.
That rename decides: `settle` undoes a swap that stopped before it, and completes one that stopped after.
"""

import json
import os
import shutil
import stat
from collections.abc import Collection
from contextlib import suppress
from itertools import count
from pathlib import Path

WORK_FOLDER = ".riskmc-partial"


class Swap:
    def __init__(self, out: Path) -> None:
        self._out, self._work = out, out / WORK_FOLDER
        self.new, self._old, self._plan = self._work / "new", self._work / "old", self._work / "plan.json"

    def carry_out(self, data_name: str, earlier: Collection[str]) -> dict[str, str]:
        """Returns the new names of files that were in the way, and are not among the `earlier` run's."""
        names = sorted(path.name for path in self.new.iterdir())
        in_the_way = [name for name in names if name not in earlier and os.path.lexists(self._out / name)]
        renamed = {name: self._free_name(name) for name in in_the_way}
        self._old.mkdir()
        draft = self._plan.with_suffix(".draft")
        draft.write_text(json.dumps({"data": data_name, "renamed": renamed}), encoding="utf-8")
        for path in (draft, *self.new.iterdir()):
            _flush(path)
        draft.replace(self._plan)
        for name in sorted(set(earlier) - {data_name}):
            (self._out / name).replace(self._old / name)
        for name, other in renamed.items():
            (self._out / name).replace(self._out / other)
        _make_writable(self._out / data_name)
        (self.new / data_name).replace(self._out / data_name)
        return renamed

    def settle(self, keep_new: bool = False) -> Path | None:
        """Leave one run whole and no work folder. `keep_new` saves an undone run, and returns where."""
        kept = None
        if self._plan.exists():
            plan = json.loads(self._plan.read_text(encoding="utf-8"))
            undo = (self.new / plan["data"]).exists()
            for path in sorted((self._old if undo else self.new).iterdir()):
                self._put(path, path.name)
            for name, other in plan["renamed"].items() if undo else ():
                if Path(name).name == name and os.path.lexists(self._out / Path(other).name):
                    self._put(self._out / Path(other).name, name)
            self._plan.unlink()
            if undo and keep_new:
                with suppress(OSError):
                    kept = self.new.replace(self._out / self._free_name("unplaced-run", "{stem}-{number}"))
        for path in () if self._work.is_symlink() else self._work.rglob("*"):
            _make_writable(path)
        shutil.rmtree(self._work, ignore_errors=True)
        return kept

    def _put(self, path: Path, name: str) -> None:
        if os.path.lexists(target := self._out / name):  # made since the swap was stopped
            target.replace(self._out / self._free_name(name))
        path.replace(target)

    def _free_name(self, name: str, form: str = "{stem}.kept-{number}{suffix}") -> str:
        names = (form.format(stem=Path(name).stem, number=n, suffix=Path(name).suffix) for n in count(1))
        return next(each for each in names if not os.path.lexists(self._out / each))


def _make_writable(path: Path) -> None:
    """Windows neither deletes nor replaces a read-only file."""
    with suppress(OSError):
        if not path.is_symlink():
            path.chmod(path.stat().st_mode | stat.S_IWRITE)


def _flush(path: Path) -> None:
    """A network drive may report a full disk only now."""
    if path.is_file():
        with path.open("r+b") as file:
            os.fsync(file.fileno())
