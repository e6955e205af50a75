"""Make the files of a run in a folder: the results, the summary, the figures and the report."""

import json
import multiprocessing
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import xarray as xr

from riskmc.cli.progress import showing_progress
from riskmc.messages import Message, say
from riskmc.plot import gallery
from riskmc.report.content import describe
from riskmc.report.formats.page import page
from riskmc.report.summary import summary
from riskmc.risk.storage.netcdf import save_results

REPORTS = {"results": "report.html", "comparison": "comparison.html"}  # both may share a folder


def render(results: xr.Dataset, data_path: Path, summary_path: Path) -> str:
    """Write every file beside `data_path`, in a folder that is empty. Returns their list in words."""
    folder, makers = data_path.parent, gallery.gallery(results)
    figures = [f"{name}.{suffix}" for name in makers for suffix in gallery.FORMATS]
    report = REPORTS[results.attrs["kind"]]
    files = [report, data_path.name, summary_path.name]
    with _sharing(makers, folder) as own, showing_progress() as progress:
        progress.begin(Message("Results and figures"))
        save_results(results, data_path)
        data = summary(results) | {"figures": figures}
        content = json.dumps(data, ensure_ascii=False, indent=1, allow_nan=False)
        summary_path.write_text(content, encoding="utf-8")
        document = describe(results, list(makers))
        for name in makers:
            if _draw_if_unclaimed(name, makers[name], folder):
                own.add(name)
            progress.advance(1 / len(makers))
    pictures = {name: (folder / f"{name}.svg").read_bytes() for name in document.figures}
    (folder / report).write_bytes(page(document, pictures))
    return say("{files} and {count} figure(s) as PNG and SVG", files=", ".join(files), count=len(makers))


@contextmanager
def _sharing(makers: Mapping[str, gallery.Maker], folder: Path) -> Iterator[set[str]]:
    """Have a second process draw too, from the other end. The caller adds the names that it draws to the set.

    Drawing is half of a small run. Only Linux forks safely; elsewhere a new process costs more than it saves.
    """
    own: set[str] = set()
    if sys.platform != "linux":
        yield own
        return
    helper = multiprocessing.get_context("fork").Process(target=_draw_or_exit, args=(makers, folder))
    helper.start()
    try:
        yield own
    finally:
        helper.join()
    if helper.exitcode:
        for name in makers.keys() - own:
            # It meets the same failure here, where that can be reported.
            gallery.save_in_all_formats(makers[name](), folder, name)


def _draw_or_exit(makers: Mapping[str, gallery.Maker], folder: Path) -> None:
    try:
        for name in reversed(list(makers)):
            _draw_if_unclaimed(name, makers[name], folder)
    except (Exception, KeyboardInterrupt):
        sys.exit(1)


def _draw_if_unclaimed(name: str, make: gallery.Maker, folder: Path) -> bool:
    """Whoever creates a figure's file first draws it, so that both processes finish together."""
    try:
        (folder / f"{name}.png").touch(exist_ok=False)
    except FileExistsError:
        return False
    gallery.save_in_all_formats(make(), folder, name)
    return True
