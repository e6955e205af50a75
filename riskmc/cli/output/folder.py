"""Put the files of a run into the output folder, all or none, and beside whatever else is there."""

import hashlib
import json
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import xarray as xr

from riskmc.cli.console import warn
from riskmc.cli.output.atomic_replace import WORK_FOLDER, Swap
from riskmc.cli.output.files import render
from riskmc.cli.output.locks import locked, uninterrupted
from riskmc.messages import OPTIONS, Message, reason, refusal, say
from riskmc.plot import gallery
from riskmc.risk.storage.netcdf import save_results

_FIGURE_SUFFIXES = (".png", ".svg")


def check_writable(out: Path) -> None:
    """Fail before the long work, and without making the folder."""
    existing = next(filter(os.path.lexists, (out, *out.absolute().parents)), out)
    if not existing.is_dir():
        raise refusal("--out: {} is not a folder; name one", existing, origin=OPTIONS)
    # Not with tempfile, which on Windows tries name after name in a folder that it may not write to.
    trial = existing / f".riskmc-trial-{os.getpid()}"
    try:
        trial.write_bytes(bytes(4096))
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(out)) from None
    finally:
        with suppress(OSError):
            trial.unlink()
    if (out / WORK_FOLDER).exists():
        with locked(out), uninterrupted():
            Swap(out).settle()
            if (out / WORK_FOLDER).exists():
                cure = Message("close any program that has a file in it open, or delete it")
                raise refusal("--out: cannot clear {}; {}", out / WORK_FOLDER, cure, origin=OPTIONS)
    for name in (name for path in out.glob(_list_beside(Path("*")).name) for name in _recorded(path)):
        with suppress(FileNotFoundError):
            (out / name).rename(out / name)  # changes nothing, but Windows refuses it for an open file


def write_results(results: xr.Dataset, data_path: Path, summary_path: Path, workers: int | None) -> str:
    data, summary = data_path.name, summary_path.name
    return publish(
        data_path, lambda folder: render(results, folder / data, folder / summary, workers), summary_path
    )


def write_with_figures(results: xr.Dataset, makers: Mapping[str, gallery.Maker], data_path: Path) -> str:
    def make(folder: Path) -> str:
        save_results(results, folder / data_path.name)
        for name, draw in makers.items():
            gallery.save_in_all_formats(draw(), folder, name)
        return say("{files} and {count} figure(s) as PNG and SVG", files=data_path.name, count=len(makers))

    return publish(data_path, make)


def publish(data_path: Path, make: Callable[[Path], str], summary_path: Path | None = None) -> str:
    """Nothing in the folder changes until `make` has filled an empty one. Returns a line that says where."""
    out = data_path.parent
    out.mkdir(parents=True, exist_ok=True)
    swap = Swap(out)
    with locked(out):
        swap.settle()
        try:
            swap.new.mkdir(parents=True)
            made = make(swap.new)
            digests = {path.name: _digest(path) for path in sorted(swap.new.iterdir())}
            listed = json.dumps(digests, indent=1)
            _list_beside(swap.new / data_path.name).write_text(listed, encoding="utf-8")
            earlier = _earlier_files(data_path, summary_path)
            with uninterrupted():
                renamed = _swap_in(swap, data_path.name, earlier)
        except OSError as error:
            if error.filename is None or WORK_FOLDER in str(error.filename2 or error.filename):
                raise OSError(error.errno, error.strerror or str(error), str(out)) from None
            raise
        finally:
            with uninterrupted():
                swap.settle()
    warn(Message("{} was not as riskmc had left it, so it is kept as {}", *each) for each in renamed.items())
    return say("Written to {folder}: {files}", folder=str(out), files=made)


def _swap_in(swap: Swap, data_name: str, earlier: set[str]) -> dict[str, str]:
    try:
        renamed = swap.carry_out(data_name, earlier)
    except OSError as error:
        if kept := swap.settle(keep_new=True):
            place = Path(error.filename or data_name).name
            problem = Message(
                "cannot replace {} ({}); close any program that has it open", place, reason(error)
            )
            outcome = Message("The earlier results are unchanged, and this run's are in {}", kept)
            raise refusal("{}. {}", problem, outcome, origin=str(kept.parent)) from None
        raise
    swap.settle()
    return renamed


def _list_beside(data_path: Path) -> Path:
    """The checksums by which the next run tells this run's files from a user's of the same name."""
    return data_path.with_name(f".riskmc-{data_path.stem}.json")


def _earlier_files(data_path: Path, summary_path: Path | None) -> set[str]:
    """They all go, since a figure that this run does not draw would pass for one of its own."""
    out, listing = data_path.parent, _list_beside(data_path)
    if _json_table(listing):
        digests = _recorded(listing)
        return {listing.name} | {name for name, digest in digests.items() if _digest(out / name) == digest}
    # A folder that was copied without its hidden file.
    if not summary_path or not isinstance(figures := _json_table(summary_path).get("figures"), list):
        return set()
    names = {
        name for name in map(str, figures) if Path(name).name == name and name.endswith(_FIGURE_SUFFIXES)
    }
    return {name for name in (*names, data_path.name, summary_path.name) if (out / name).is_file()}


def _recorded(listing: Path) -> dict[str, Any]:
    plain = {name: digest for name, digest in _json_table(listing).items() if Path(name).name == name}
    return {name: digest for name, digest in plain.items() if digest and (listing.parent / name).is_file()}


def _json_table(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
