"""The set of figures that a command writes."""

import io
import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from riskmc.plot import curves, inputs, maps, rankings, style, trees
from riskmc.report.digest import (
    critical_receptor,
    has_whole_trees,
    leading_scenarios,
    mapped_limits,
    ranked_distances,
    tree_pages,
)
from riskmc.report.names import readable, with_named_doubts

FORMATS: dict[str, dict[str, Any]] = {
    "png": {"pil_kwargs": {"compress_level": 2}},
    "svg": {"metadata": {"Date": None}},
}
INPUTS_PER_FIGURE = 12
MOST_PANELS = 3
OF_MANY_PANELS = ("inputs", "risk_map_band", "sobol")

Panel = Callable[[Axes], Axes]
Maker = Callable[[], Figure]
WIDTH, HEIGHT = style.FIGURE_SIZE


def gallery(results: xr.Dataset) -> dict[str, Maker]:
    """Each figure that these results can give, by file name."""
    if results.attrs["kind"] == "comparison":
        return {"risk_change": partial(sheet, [partial(curves.risk_change, results)])}
    return dict(_figures(with_named_doubts(results)))


def settle(figure: Figure) -> Figure:
    """Lay a figure out once, instead of at every saving."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine(None)
    return figure


def picture(figure: Figure, suffix: str, dpi: int = 150) -> bytes:
    """With no date and no random identifier, so that the same results give the same file."""
    content = io.BytesIO()
    with rc_context({"svg.hashsalt": "riskmc"}):
        figure.savefig(content, format=suffix, dpi=dpi, **FORMATS[suffix])
    return content.getvalue()


def save_in_all_formats(figure: Figure, folder: Path, name: str) -> None:
    for suffix in FORMATS:
        save(figure, folder / f"{name}.{suffix}")


def save(figure: Figure, path: Path) -> None:
    path.write_bytes(picture(figure, path.suffix[1:]))


def _figures(results: xr.Dataset) -> Iterator[tuple[str, Maker]]:
    def panel(draw: Callable[..., Axes], **options: Any) -> Panel:
        return partial(draw, results, **options)

    yield "lethality", partial(sheet, [panel(curves.lethality)])
    yield "individual_risk", partial(sheet, [panel(curves.individual_risk)])
    if curves.scenarios_with_sets(results):
        yield "coefficient_sets", partial(sheet, [panel(curves.coefficient_sets)])
    sampled = [panel(inputs.input_samples, label=label) for label in inputs.sampled_inputs(results)]
    for page, start in enumerate(range(0, len(sampled), INPUTS_PER_FIGURE), start=1):
        panels = sampled[start : start + INPUTS_PER_FIGURE]
        yield "inputs" + (f"_{page}" if page > 1 else ""), partial(sheet, panels, columns=3, height=2.0)

    for page, indices in enumerate(tree_pages(results), start=1):
        panels = [panel(trees.event_tree, index=index) for index in indices]
        yield "event_trees" + (f"_{page}" if page > 1 else ""), partial(sheet, panels, height=1.9)

    if "sobol_total" in results:
        scenario = leading_scenarios(results)[0]
        distances = ranked_distances(results, scenario, MOST_PANELS)
        bars = [panel(rankings.sobol_bars, scenario=scenario, distance=distance) for distance in distances]
        yield "sobol", partial(_bars, bars, results, "input")
        yield "sobol_along_distance", partial(sheet, [panel(rankings.sobol_along_distance)])

    if "receptor" in results:
        exposed = critical_receptor(results)

        def pair(draw: Callable[..., Axes], dim: str) -> Maker:
            panels = [panel(draw), panel(draw, receptor=exposed)]
            return partial(_bars, panels, results, dim)

        yield "fn_curve", partial(sheet, [panel(curves.fn_curve)])
        yield "shares", pair(rankings.shares, "source" if has_whole_trees(results) else "scenario")
        if has_whole_trees(results):
            panels = [panel(rankings.shares, by="hazard", receptor=each) for each in (None, exposed)]
            yield "hazard_shares", partial(sheet, panels, height=2.5)
        if "pll_sobol_total" in results:
            yield "risk_drivers", pair(rankings.risk_drivers, "input")
            yield "narrowing", pair(rankings.narrowing, "input")

    if "risk_map_mean" in results:
        band = [panel(maps.risk_map, quantile=quantile) for quantile in results["quantile"].to_numpy()]
        yield "risk_map", partial(sheet, [panel(maps.risk_map)], height=5.7, legend_columns=3)
        if "risk_map_nominal" in results:
            yield "norm_map", partial(sheet, [panel(maps.leading_map)], height=5.7, legend_columns=3)
        if "close_map_mean" in results:
            yield (
                "site_map",
                partial(sheet, [panel(maps.leading_map, close=True)], height=5.7, legend_columns=3),
            )
        yield "risk_map_band", partial(sheet, band, columns=2, height=3.2, legend_columns=3)
        chances = [panel(maps.exceedance_map, limit=limit) for limit in mapped_limits(results)]
        for number, chance in enumerate(reversed(chances), start=1):
            name = "exceedance_map" + (f"_{number}" if number > 1 else "")
            yield name, partial(sheet, [chance], height=5.7, legend_columns=3)


def _bars(panels: Sequence[Callable[..., Axes]], results: xr.Dataset, dim: str) -> Figure:
    """As high as the names need, in the language of the drawing."""
    names = results[dim].to_numpy()
    row = 0.27 if max(len(readable(results, each)) for each in names) <= 28 else 0.45
    height = 1.1 + row * min(max(len(names), 3), rankings.MOST_BARS + 1)
    return sheet(panels, height=height, legend_columns=2)


def sheet(
    panels: Sequence[Panel], columns: int = 1, height: float = HEIGHT, legend_columns: int = 0
) -> Figure:
    """Panels of `height` inches in a grid. With `legend_columns`, they share one legend at the foot."""
    rows = math.ceil(len(panels) / columns)
    foot = 0.7 if legend_columns > 2 else 0.0
    layout = ConstrainedLayoutEngine(h_pad=0.08, w_pad=0.08)
    figure = Figure(figsize=(WIDTH, rows * height + foot), layout=layout)
    for index, panel in enumerate(panels, start=1):
        panel(figure.add_subplot(rows, columns, index))
    if legend_columns:
        style.share_legend(figure, legend_columns)
    return settle(figure)
