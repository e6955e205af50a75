"""Pictures of one gas cloud, from its Dataset."""

import math
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator

from riskmc.messages import say, term
from riskmc.plot import style
from riskmc.plot.gallery import Maker, settle
from riskmc.report.digest import recorded

_WIDTH = style.FIGURE_SIZE[0]
_NEEDS_HARM = "give the cloud a harmful gas, its D50 doses or a probit"
_NEEDS_LAYER = "only a shallow layer has it; use --dispersion dense-gas"
_LONGEST_MAP = 2.2  # a thinner footprint gets blank ground beside it


def cloud_gallery(results: xr.Dataset) -> dict[str, Maker]:
    """Each figure that this cloud can give, by file name."""
    makers: dict[str, tuple[str, Maker]] = {
        "cloud": ("concentration", partial(_film, results)),
        "peak_concentration": ("peak_concentration", partial(_map_sheet, results, cloud_map)),
        "along_the_wind": ("peak_on_axis", partial(_curve_sheet, results, _along_the_wind)),
        "harm_map": ("harm_probability", partial(_map_sheet, results, harm_map)),
        "harm_over_time": ("effective_area", partial(_curve_sheet, results, harm_over_time)),
    }
    return {name: maker for name, (needed, maker) in makers.items() if needed in results}


def cloud_map(results: xr.Dataset, ax: Axes | None = None, *, time: float | None = None) -> Axes:
    """The concentration at one of the results' times, or by default the highest over all time."""
    style.require(results, "peak_concentration", "give the cloud.nc of riskmc cloud")
    ax = style.axes(ax)
    values = results["peak_concentration"]
    if time is not None:
        style.require(results, "concentration", _NEEDS_LAYER)
        values = style.choose(results, "time", time)["concentration"]
    levels = _levels(results)
    colours = colormaps["YlGnBu"](np.linspace(0.15, 0.9, len(levels)))
    ax.contourf(results["x"], results["y"], _logarithm(values), [*np.log(levels), 9], colors=colours)
    handles: list[Any] = [
        Patch(color=colour, label=say("above {:g} % by volume", level))
        for colour, level in zip(colours, levels, strict=True)
    ]
    highest = values if time is None else results["concentration"].max("time")  # one frame for every time
    shown = highest.to_numpy() >= levels[0]
    title = say("Highest concentration") if time is None else say("After {:g} s", time)
    return _finish(ax, results, title, handles, shown)


def harm_map(results: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Where half of the people outdoors suffer each grade or worse; for death alone, its probability."""
    style.require(results, "harm_probability", _NEEDS_HARM)
    ax = style.axes(ax)
    grades, chances = results["grade"].to_numpy(), results["harm_probability"].to_numpy()
    if len(grades) > 1:
        title = say("Where half of those outdoors suffer each grade or worse")
        zones = [(chance, 0.5, say(grade)) for grade, chance in zip(grades, chances, strict=True)][::-1]
    else:
        title = say("Probability of death outdoors")
        levels = (0.01, 0.1, 0.5, 0.9)
        zones = [(chances[0], level, say("above {share:g} %", share=100 * level)) for level in levels]
    handles: list[Any] = []
    for (chance, level, label), colour in zip(zones, _harm_colours(len(zones))[::-1], strict=True):
        ax.contourf(results["x"], results["y"], chance, [level, 2], colors=[colour])
        handles.insert(0, Patch(color=colour, label=label))
    shown, any_depth = (
        zones[0][0] >= zones[0][1],
        np.asarray(results.get("lethality_at_any_depth", chances[0])),
    )
    if (any_depth - chances[0]).max() > 0.3 and any_depth.min() < 0.5 < any_depth.max():
        ax.contour(
            results["x"], results["y"], any_depth, [0.5], colors="black", linewidths=0.9, linestyles="--"
        )
        label = say("50 % fatal at any depth")
        handles.append(Line2D([], [], color="black", linewidth=0.9, linestyle="--", label=label))
        shown |= any_depth >= 0.5
    return _finish(ax, results, title, handles, shown)


def harm_over_time(results: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Casualties by grade, or without a density of people the effective area of each grade or worse."""
    style.require(results, "effective_area", _NEEDS_HARM if "depth" in results else _NEEDS_LAYER)
    ax = style.axes(ax)
    counted = "casualties" in results
    curves, times = results["casualties" if counted else "effective_area"], results["harm_time"].to_numpy()
    for index, grade in enumerate(results["grade"].to_numpy()):
        ax.plot(
            times, curves[index], color=style.COLOURS[index], linestyle=style.DASHES[index], label=say(grade)
        )
    areas = results["effective_area"].to_numpy()
    settled = times[np.argmax((areas >= 0.99 * areas[:, -1:]).all(axis=0))]
    ax.set_xlim(0, min(times[-1], 1.2 * settled) or times[-1] or 1)
    ax.set_ylim(bottom=0)
    style.legend_below(ax, columns=3)
    if counted:
        return style.finish(
            ax, say("Casualties outdoors, each counted in one grade"), say("time, s"), say("people")
        )
    return style.finish(ax, say("Effective area of each grade or worse"), say("time, s"), say("area, m²"))


def _along_the_wind(results: xr.Dataset, ax: Axes) -> Axes:
    inputs, found = recorded(results, "inputs"), recorded(results, "findings")
    ax.loglog(
        results["downwind"], results["peak_on_axis"], color=style.COLOURS[0], label=say("on the ground")
    )
    if level := inputs["concentration"]:
        label = say("{:g} % by volume, out to {:.0f} m", level, found["distance"])
        ax.axhline(level, color="black", linewidth=0.8, linestyle="--", label=label)
    if inputs["distance"] and found["peak"]:
        label = say("{:.3g} % at {:g} m", found["peak"], inputs["distance"])
        ax.plot(inputs["distance"], found["peak"], "o", color=style.COLOURS[1], label=label)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(lambda value, _: say("{:g}", value))
        axis.set_minor_formatter("")
    style.legend_below(ax, columns=3)
    return style.finish(
        ax, say("Highest concentration"), say("distance along the wind, m"), say("% by volume")
    )


def _harm_colours(count: int) -> Any:
    return colormaps["YlOrRd"](np.linspace(0.95, 0.15, count))


def _logarithm(values: xr.DataArray) -> Any:
    return np.log(np.maximum(values.to_numpy(), 1e-12))


def _levels(results: xr.Dataset) -> list[float]:
    """From the concentration asked for, or else one near the edge of the lightest harm, to the highest."""
    peak = results["peak_concentration"].to_numpy()
    lowest = recorded(results, "inputs")["concentration"]
    if lowest is None and "harm_probability" not in results:
        asked = np.interp(
            recorded(results, "inputs")["distance"], results["downwind"], results["peak_on_axis"]
        )
        lowest = 10.0 ** math.floor(math.log10(asked))
    if lowest is None:
        harmed = results["harm_probability"].to_numpy()[-1] >= 0.5
        edge = np.median(peak[harmed]) / 3 if harmed.any() else peak.max() / 1000
        lowest = 10.0 ** math.floor(math.log10(max(min(edge, peak.max() / 30), 1e-9)))
    steps = (1, 2, 5) if peak.max() < 120 * lowest else (1, 3) if peak.max() < 5000 * lowest else (1,)
    ladder = [step * 10.0**power for power in range(-9, 2) for step in steps]
    return [lowest, *(level for level in ladder if 1.3 * lowest < level < peak.max())]


def _finish(ax: Axes, results: xr.Dataset, title: str, handles: list[Any], shown: Any) -> Axes:
    inputs, x, y = recorded(results, "inputs"), results["x"].to_numpy(), results["y"].to_numpy()
    if "terrain" in results and np.ptp(results["terrain"].to_numpy()) > 0:
        lines = ax.contour(x, y, results["terrain"], 8, colors="#8c6d46", linewidths=0.5, linestyles="-")
        step = np.diff(np.array(lines.levels))[0]
        label = say("terrain, every {:g} m", step)
        handles.append(Line2D([], [], color="#8c6d46", linewidth=0.5, label=label))
    looks: dict[str, dict[str, Any]] = {
        term("buildings"): {"facecolor": "0.75", "edgecolor": "0.3"},
        term("porous"): {"facecolor": "none", "edgecolor": "#009E73", "hatch": "...."},
    }
    for kind, look in looks.items():
        if outlines := [each["corners"] for each in inputs.get("ground", {}).get(kind, ())]:
            ax.add_collection(PolyCollection(outlines, linewidth=0.5, zorder=2, **look))
            handles.append(Patch(label=say(kind), linewidth=0.5, **look))
    source = inputs["release"]["x"], inputs["release"]["y"]
    handles += ax.plot(
        *source, "^", markersize=7, color="black", markeredgecolor="white", label=say("source")
    )
    if shown.any():
        x, y = np.append(x[shown.any(axis=0)], source[0]), np.append(y[shown.any(axis=1)], source[1])
    else:
        ax.text(0.5, 0.9, say("Reached nowhere"), ha="center", transform=ax.transAxes, fontsize=style.SMALL)
    least = max(np.ptp(x), np.ptp(y), inputs["release"]["diameter"] or 1) / _LONGEST_MAP
    for along, set_limits, axis in ((x, ax.set_xlim, ax.xaxis), (y, ax.set_ylim, ax.yaxis)):
        middle, half = (along.min() + along.max()) / 2, 0.6 * max(np.ptp(along), least)
        set_limits(middle - half, middle + half)
        axis.set_major_locator(MaxNLocator(3 if abs(middle) > 1e4 else 6, steps=style.ROUND_STEPS))
    if side := inputs.get("extent"):
        corner = source[0] - side / 2, source[1] - side / 2
        ax.add_patch(Rectangle(corner, side, side, fill=False, linewidth=0.8, linestyle=":", zorder=3))
        if max(np.ptp(ax.get_xlim()), np.ptp(ax.get_ylim())) > side:
            label = say("edge of the grid")
            handles.append(Line2D([], [], color="black", linewidth=0.8, linestyle=":", label=label))
    ax.set_aspect("equal")
    return style.finish_map(ax, title, handles)


def _film(results: xr.Dataset) -> Figure:
    times = results["time"].to_numpy().tolist()
    columns = min(2, len(times))
    figure, rows = Figure(layout="constrained"), math.ceil(len(times) / columns)
    for index, time in enumerate(times, start=1):
        cloud_map(results, figure.add_subplot(rows, columns, index), time=time)
    return _with_legend_below(figure, rows, columns)


def _map_sheet(results: xr.Dataset, draw: Any) -> Figure:
    figure = Figure(layout="constrained")
    draw(results, figure.add_subplot())
    return _with_legend_below(figure, 1, 1)


def _curve_sheet(results: xr.Dataset, draw: Any) -> Figure:
    figure = Figure(figsize=style.FIGURE_SIZE, layout="constrained")
    draw(results, figure.add_subplot())
    return settle(figure)


def _with_legend_below(figure: Figure, rows: int, columns: int) -> Figure:
    """One legend for every map, on a sheet as high as their shape needs."""
    entries = style.share_legend(figure, 3)
    panel = min(5.0, (_WIDTH / columns - 0.8) * figure.axes[0].get_data_ratio()) + 0.8
    figure.set_size_inches(_WIDTH, rows * panel + 0.2 * math.ceil(entries / 3) + 0.2)
    return settle(figure)
