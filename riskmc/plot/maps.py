"""Maps of risk, with the sources and receptors on them."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator, MaxNLocator
from matplotlib.transforms import Bbox

from riskmc.messages import say
from riskmc.plot import plan, style
from riskmc.plot.curves import individual_limits
from riskmc.plot.style import literal, power_of_ten
from riskmc.report.caveats import is_by_order
from riskmc.report.contours import RISK_LEVELS, decades_of
from riskmc.report.digest import mapped_limits, recorded

CHANCE_LEVELS = (0.01, 0.05, 0.25, 0.5, 0.75, 0.95)
_NEEDS_MAP = "remove map = false from [output]"
MOST_NAMES, MOST_LEVELS = 60, 7
MOST_PLACES_WITH_LEADERS = 12
_LABEL_SIZE = 7.5
_GAPS = (4, 18)  # points from a marker to its name; the farther name gets a leader


def risk_map(results: xr.Dataset, ax: Axes | None = None, *, quantile: float | None = None) -> Axes:
    """Contours of the mean individual risk, or of one of the study's quantiles, with the study's limits."""
    style.require(results, "risk_map_mean", _NEEDS_MAP)
    ax = style.axes(ax)
    risk = results["risk_map_mean"]
    if quantile is not None:
        risk = style.choose(results, "quantile", quantile)["risk_map_band"]
    title = say("Individual risk, mean")
    if quantile is not None:
        title = say("Individual risk, {share:g} % quantile", share=100 * quantile)
    return _contours(ax, results, risk, title)


def leading_map(results: xr.Dataset, ax: Axes, *, close: bool = False) -> Axes:
    """The point estimate if there is one, or else the mean. `close` shows only the site."""
    name = "close_map" if close else "risk_map"
    if close:
        results = results.drop_dims(["x", "y"]).rename(close_x="x", close_y="y")
    if f"{name}_nominal" in results:
        title = (
            say("Individual risk by Order 533")
            if is_by_order(results)
            else say("Individual risk, point estimate")
        )
        return _contours(ax, results, results[f"{name}_nominal"], title, close)
    return _contours(ax, results, results[f"{name}_mean"], say("Individual risk, mean"), close)


def _contours(ax: Axes, results: xr.Dataset, risk: xr.DataArray, title: str, close: bool = False) -> Axes:
    decades, levels = decades_of(risk), np.array(RISK_LEVELS)
    if close:  # on the site itself risk is higher, and differs less
        for steps in ((1, 2, 5), (1, 3), (1,)):
            ladder = np.outer(10.0 ** np.arange(-10, 1), steps).ravel()
            first, last = np.searchsorted(np.log10(ladder), [decades.min(), decades.max()])
            if len(own := ladder[max(first - 1, 0) : max(last, 1)]) <= MOST_LEVELS:
                break
        levels = own[-MOST_LEVELS:]
    labels = [say("above {level} a year", level=power_of_ten(level)) for level in levels]
    handles = _fill(ax, results, decades, np.log10(levels), "YlOrBr", labels)
    for index, (limit, name) in enumerate(individual_limits(results).items()):
        handles.append(_outline(ax, results, decades, np.log10(limit), name, index))
    return _finish_map(ax, results, title, handles)


def exceedance_map(results: xr.Dataset, ax: Axes | None = None, *, limit: float | None = None) -> Axes:
    """The probability that individual risk exceeds a limit: by default the study's lowest, or 1e-6 a year."""
    style.require(results, "risk_map_exceedance", _NEEDS_MAP)
    ax = style.axes(ax)
    limit = limit or mapped_limits(results)[-1]
    probability = style.choose(results, "limit", limit)["risk_map_exceedance"].to_numpy()
    labels = [say("above {share:g} %", share=100 * level) for level in CHANCE_LEVELS]
    handles = _fill(ax, results, probability, CHANCE_LEVELS, "PuBu", labels)
    decades = decades_of(results["risk_map_mean"])
    handles.append(_outline(ax, results, decades, np.log10(limit), say("mean risk at the limit"), 0))
    title = say("Probability that risk exceeds {limit} a year", limit=power_of_ten(limit))
    return _finish_map(ax, results, title, handles)


def _fill(
    ax: Axes, results: xr.Dataset, values: Any, levels: Any, palette: str, labels: list[str]
) -> list[Any]:
    colours = colormaps[palette](np.linspace(0.12, 0.72, len(levels)))
    if plan.draw(ax, results):
        colours[:, 3] = plan.OVERLAY_OPACITY
        if crossed := [level for level in levels if values.min() < level < values.max()]:
            # Pale fills alone are hard to follow over a busy plan.
            ax.contour(
                results["x"], results["y"], values, crossed, colors="0.35", linewidths=0.3, linestyles="-"
            )
    ax.contourf(results["x"], results["y"], values, [*levels, 100], colors=colours)
    return [Patch(facecolor=colour, label=label) for colour, label in zip(colours, labels, strict=True)]


def _outline(ax: Axes, results: xr.Dataset, values: Any, level: float, label: str, index: int) -> Line2D:
    dashes = style.DASHES[1 + index % (len(style.DASHES) - 1)]
    if values.min() < level < values.max():
        ax.contour(
            results["x"], results["y"], values, [level], colors="0.15", linewidths=0.9, linestyles=[dashes]
        )
    return Line2D([], [], color="0.15", linewidth=0.9, linestyle=dashes, label=label)


def _finish_map(ax: Axes, results: xr.Dataset, title: str, handles: list[Any]) -> Axes:
    look: dict[str, Any] = {"linestyle": "none", "markeredgecolor": "black", "markeredgewidth": 0.7}
    x, y = results["source_x"], results["source_y"]
    handles += ax.plot(x, y, marker="^", markersize=4, color="black", label=say("source"), **look)
    places = list(zip(results["source"].to_numpy(), x.to_numpy(), y.to_numpy(), strict=True))
    if "receptor" in results:
        x, y = results["receptor_x"], results["receptor_y"]
        handles += ax.plot(x, y, marker="o", markersize=4.5, color="white", label=say("receptor"), **look)
        places = [*zip(results["receptor"].to_numpy(), x.to_numpy(), y.to_numpy(), strict=True), *places]
    for corners in recorded(results, "polygons").values():
        ax.fill(*np.transpose(corners), fill=False, linewidth=0.9)  # a tint would pass for a lower risk
    if routes := recorded(results, "routes"):
        lines = LineCollection(list(routes.values()), colors="black", linewidths=1.1)
        handles.append(Line2D([], [], color="black", linewidth=1.1, label=say("route")))
        ax.add_collection(lines)
    if buildings := recorded(results, "buildings"):
        ax.add_collection(PolyCollection(buildings, facecolors="none", edgecolors="0.4", linewidths=0.3))
    ax.set(aspect="equal", xlim=results["x"].to_numpy()[[0, -1]], ylim=results["y"].to_numpy()[[0, -1]])
    spans = np.ptp(ax.get_xlim()), np.ptp(ax.get_ylim())
    for axis, span in zip((ax.xaxis, ax.yaxis), spans, strict=True):
        # A thin side, or long coordinates, leave room for fewer numbers.
        most = 3 if axis is ax.xaxis and np.abs(ax.get_xlim()).max() >= 1e4 else 6
        bins = round(most * span / max(spans))
        middle = FixedLocator([round(np.mean(axis.get_view_interval()))])
        axis.set_major_locator(MaxNLocator(bins, steps=style.ROUND_STEPS) if bins > 1 else middle)
    (west, east), (south, north) = ax.get_xlim(), ax.get_ylim()
    _name_places(ax, [each for each in places if west <= each[1] <= east and south <= each[2] <= north])
    return style.finish_map(ax, title, handles)


def _name_places(ax: Axes, places: list[tuple[Any, float, float]]) -> None:
    """Put each name on a free side of its marker. A name that fits nowhere is left out."""
    (west, east), (south, north), frame = ax.get_xlim(), ax.get_ylim(), ax.get_window_extent()
    # The layout is not final yet, so allow for the map to shrink.
    scale = 0.8 * 72 / ax.figure.dpi * min(frame.width / (east - west), frame.height / (north - south))
    inside = Bbox.from_extents(0, 0, scale * (east - west), scale * (north - south))
    spots = [(scale * (x - west), scale * (y - south)) for _, x, y in places]
    taken = [Bbox.from_bounds(left - 2, bottom - 2, 4, 4) for left, bottom in spots]
    gaps = _GAPS if len(places) <= MOST_PLACES_WITH_LEADERS else _GAPS[:1]
    for (name, x, y), spot in zip(places[:MOST_NAMES], spots, strict=False):
        for text, shift, box, gap in _positions(name, spot, gaps):
            if inside.contains(*box.p0) and inside.contains(*box.p1) and not box.count_overlaps(taken):
                taken.append(box)
                backing = {"boxstyle": "round,pad=0.1", "facecolor": "white", "alpha": 0.7, "linewidth": 0}
                leader = {"arrowstyle": "-", "linewidth": 0.5, "shrinkA": 0} if gap > _GAPS[0] else None
                place: dict[str, Any] = {"textcoords": "offset points", "va": "center", "arrowprops": leader}
                side = ("right", "center", "left")[1 + int(np.sign(shift[0]))]
                ax.annotate(text, (x, y), shift, fontsize=_LABEL_SIZE, bbox=backing, ha=side, **place)
                break


def _positions(
    name: str, spot: tuple[float, float], gaps: tuple[int, ...]
) -> Iterator[tuple[str, tuple[float, float], Bbox, int]]:
    """Where a name could go, best first: its text, its offset, the room it takes and its gap, in points."""
    for gap, text in product(gaps, dict.fromkeys([literal(name), literal(name, 20)])):
        lines = text.split("\n")
        width, height = 0.65 * _LABEL_SIZE * max(map(len, lines)), 1.25 * _LABEL_SIZE * len(lines)
        for across, up in ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1)):
            shift = gap * across, (gap - 1 + height / 2) * up
            left, bottom = spot[0] + shift[0] + (across - 1) * width / 2, spot[1] + shift[1] - height / 2
            yield text, shift, Bbox.from_bounds(left, bottom, width, height), gap
