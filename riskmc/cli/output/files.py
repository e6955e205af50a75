"""Make the files of a run in a folder: the results, the summary, the figures and the report."""

import io
import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from riskmc.cli.progress import showing_progress
from riskmc.messages import Message, say
from riskmc.messages.language import speaking, spoken
from riskmc.plot import gallery
from riskmc.report.content import describe
from riskmc.report.formats.page import page
from riskmc.report.summary import summary
from riskmc.risk.parallel.workers import running_on
from riskmc.risk.storage.netcdf import ENGINE, save_results

REPORTS = {"results": "report.html", "comparison": "comparison.html"}  # both may share a folder


def render(results: xr.Dataset, data_path: Path, summary_path: Path, workers: int | None = None) -> str:
    """Write every file beside `data_path`, in a folder that is empty. Returns their list in words."""
    folder, makers = data_path.parent.absolute(), gallery.gallery(results)
    figures = [f"{name}.{suffix}" for name in makers for suffix in gallery.FORMATS]
    report, language = REPORTS[results.attrs["kind"]], spoken()
    # The slowest go first, so that all processes finish together.
    slowest_first = sorted(makers, key=lambda name: name not in gallery.OF_MANY_PANELS)
    jobs: list[Callable[[], Any]] = [
        partial(describe, results, list(makers)),
        partial(_write_summary, results, figures, folder / summary_path.name),
        partial(save_results, results, folder / data_path.name),
        *(partial(_draw, makers[name], folder, name) for name in slowest_first),
    ]

    def carry_out(index: int) -> Any:
        with speaking(language):
            return jobs[index]()

    with showing_progress() as progress, running_on(progress, workers) as engine:
        progress.begin(Message("Results and figures"))
        document, *_ = engine.map(carry_out, range(len(jobs)), share=1)
    pictures = {name: (folder / f"{name}.svg").read_bytes() for name in document.figures}
    (folder / report).write_bytes(page(document, pictures))
    files = ", ".join([report, data_path.name, summary_path.name])
    return say("{files} and {count} figure(s) as PNG and SVG", files=files, count=len(makers))


def load_writers() -> None:
    """Write a trifle in each format, so that the libraries load their fonts and backends ahead of need."""
    xr.Dataset({"trifle": ("x", [0.0])}).to_netcdf(io.BytesIO(), engine=ENGINE)
    figure = gallery.sheet([lambda axes: axes])
    for suffix in gallery.FORMATS:
        gallery.picture(figure, suffix)


def _write_summary(results: xr.Dataset, figures: list[str], path: Path) -> None:
    data = summary(results) | {"figures": figures}
    path.write_text(json.dumps(data, ensure_ascii=False, indent=1, allow_nan=False), encoding="utf-8")


def _draw(make: gallery.Maker, folder: Path, name: str) -> None:
    gallery.save_in_all_formats(make(), folder, name)
