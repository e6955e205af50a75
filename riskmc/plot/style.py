"""The look that all figures share."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator, ScalarFormatter

from riskmc.messages import say
from riskmc.messages.language import number, speaking, spoken
from riskmc.report.wording import power_of_ten as power_of_ten

# Okabe and Ito's colours, which people with colour blindness can tell apart. Dashes repeat the difference.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MORE_COLOURS = (*COLOURS, "#882255", "#999933", "#888888", "#332288", "#44AA99", "#AA4499", "#661100")
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 3)), (0, (1, 3)))
MARKERS = "osD^vPX"
BAND_OPACITY = 0.2
FIGURE_SIZE = (6.7, 4.4)  # inches: the text width of an A4 page
SMALL = 8.5
LEGEND: dict[str, Any] = {"frameon": False, "fontsize": SMALL}
ROUND_STEPS = (1, 2, 5, 10)


class _LocalNumbers(ScalarFormatter):
    """Keeps its decimal mark, since a figure may be drawn long after it is made."""

    def __init__(self) -> None:
        super().__init__(useOffset=False)
        self.set_powerlimits((-9, 9))
        self._mark = number(0.5)[1]

    def __call__(self, x: float, pos: int | None = None) -> str:
        return super().__call__(x, pos).replace(".", self._mark)


def axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot  # only here, so that drawing on one's own Axes starts no backend

    return pyplot.subplots(figsize=FIGURE_SIZE, layout="constrained")[1]


def require(results: xr.Dataset, name: str, cure: str) -> None:
    if name not in results:
        raise ValueError(f"these results have no {name}; {cure}")


def choose(results: xr.Dataset, dim: str, value: Any) -> xr.Dataset:
    options = results[dim].to_numpy().tolist()
    if value not in options:
        raise ValueError(f"these results have no {dim} {value!r}; choose from {options}")
    return results.sel({dim: value})


def literal(name: object, width: int = 70) -> str:
    """A user's text, wrapped, and with no dollar sign for matplotlib to read as mathematics."""
    return textwrap.fill(str(name), width, break_on_hyphens=False).replace("$", r"\$")


def legend_label(name: object) -> str:
    """matplotlib drops a label that starts with an underscore, unless a zero-width space comes first."""
    label = literal(name, 40)
    return f"\u200b{label}" if label.startswith("_") else label


def shortened(name: object, width: int) -> str:
    """At most two lines. The middle goes, since names tend to differ at their ends."""
    text = str(name)
    if len(textwrap.wrap(text, width, break_on_hyphens=False)) <= 2:
        return literal(text, width)
    return f"{literal(text[:width], width)}\n…{literal(text[1 - width :], width)}"


def one_line(name: str, width: int) -> str:
    half = width // 2
    return literal(name if len(name) <= width else f"{name[:half]}…{name[1 - half :]}", width)


def finish(ax: Axes, title: str, x: str, y: str, grid: Any = "both") -> Axes:
    room = 48 if grid == "x" else 64  # the names of bars take the rest
    ax.set_title(literal(title, room), loc="left", y=1, fontsize=10.5)
    ax.set_xlabel(x, fontsize=9.5)
    ax.set_ylabel(y, fontsize=9.5)
    ax.tick_params(labelsize=SMALL)
    for axis in (ax.xaxis, ax.yaxis):
        if type(axis.get_major_formatter()) is ScalarFormatter:
            axis.set_major_formatter(_LocalNumbers())
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_axisbelow(True)
    if grid:
        ax.grid(axis=grid, color="0.9", linewidth=0.6)
    return ax


def legend_below(ax: Axes, handles: Sequence[Any] | None = None, columns: int = 2) -> None:
    """Outside the plot, where it cannot hide anything."""
    handles = ax.get_legend_handles_labels()[0] if handles is None else handles
    below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 4.2}
    ax.legend(handles=handles, ncols=columns, handlelength=2.6, **below, **LEGEND)


def share_legend(figure: Figure, columns: int) -> int:
    """Put the first panel's legend at the foot, in place of all. Returns the number of its entries."""
    legends: list[Any] = [legend for ax in figure.axes if (legend := ax.get_legend())]
    labels = [text.get_text() for first in legends[:1] for text in first.get_texts()]
    for count in range(columns, 0, -1) if legends else ():
        handles = legends[0].legend_handles
        shared = figure.legend(handles, labels, loc="outside lower center", ncols=count, **LEGEND)
        if count == 1 or shared.get_window_extent().width <= figure.bbox.width:
            break
        shared.remove()
    for legend in legends:
        legend.remove()
    return len(labels)


def finish_map(ax: Axes, title: str, handles: Sequence[Any]) -> Axes:
    ax.legend(handles=handles, loc="upper left", bbox_to_anchor=(1.02, 1), **LEGEND)
    finish(ax, title, say("x, m east"), say("y, m north"), grid=None)
    ax.spines[["top", "right"]].set_visible(True)
    return ax


def explain(ax: Axes, message: str) -> None:
    ax.text(0.5, 0.5, literal(message, 60), ha="center", va="center", transform=ax.transAxes, fontsize=SMALL)
    ax.set(xticks=[], yticks=[])


def factor_out_power(values: Any) -> tuple[float, str]:
    """A power of ten to divide very small or large values by, and its text for the axis label."""
    largest = float(abs(values).max())
    if largest == 0 or 0.1 <= largest < 1e4:
        return 1.0, ""
    scale = 10.0 ** math.floor(math.log10(largest))
    return scale, f"{power_of_ten(scale)} "


def label_powers(axis: Axis) -> None:
    language = spoken()

    def label(value: float, _position: int) -> str:
        with speaking(language):
            return power_of_ten(value)

    axis.set_major_formatter(FuncFormatter(label))
    axis.set_minor_locator(NullLocator())


def log_frequency_axis(ax: Axes, highest: float, lowest: float, limits: Sequence[float]) -> None:
    """Whole decades, from above `highest` down to `lowest`, with room for every limit."""
    top = math.floor(math.log10(max(highest, lowest, *limits)) + 0.05) + 1
    bottom = math.floor(math.log10(min([lowest, *(limit / 3 for limit in limits)])))
    ax.set_ylim(10.0 ** min(bottom, top - 3), 10.0**top)
    ax.set_yscale("log", nonpositive="clip")
    label_powers(ax.yaxis)
