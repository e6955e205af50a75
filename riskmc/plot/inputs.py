"""The inputs as they were sampled."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator

from riskmc.messages import say
from riskmc.messages.language import number
from riskmc.plot import style
from riskmc.plot.style import COLOURS, literal
from riskmc.report import wording
from riskmc.report.names import readable, title_of

# Any leading part of a design is itself evenly spread, and a histogram gains nothing from more.
MOST_SAMPLES = 2**16


def sampled_inputs(results: xr.Dataset) -> dict[str, tuple[Any, str, bool]]:
    """Each input's first samples, its unit, and whether it is aleatory."""
    found = {}
    for prefix in ("", "aleatory_"):
        for name, dim in (
            (f"{prefix}choice_samples", "choice_input"),
            (f"{prefix}input_samples", "numeric_input"),
        ):
            for column, label in enumerate(results[prefix + dim].to_numpy() if name in results else []):
                unit = results[f"{prefix}input_unit"][column].item() if dim == "numeric_input" else ""
                found[str(label)] = results[name][:MOST_SAMPLES, column].to_numpy(), unit, bool(prefix)
    return found


def input_samples(results: xr.Dataset, ax: Axes | None = None, *, label: str) -> Axes:
    """A histogram of the input with this label, such as ``"sphere.fill_ratio"``."""
    inputs = sampled_inputs(results)
    if label not in inputs:
        raise ValueError(f"these results have no input {label!r}; choose from {list(inputs)}")
    ax = style.axes(ax)
    values, unit, aleatory = inputs[label]
    colour = COLOURS[4] if aleatory else COLOURS[0]
    options, counts = np.unique(values, return_counts=True)
    named = values.dtype.kind != "f"
    if named or len(options) <= 6:
        names = [literal(title_of(results, each), 16) if named else number(each, ".4g") for each in options]
        ax.barh(range(len(names)), 100 * counts / len(values), 0.6, color=colour, tick_label=names)
        ax.invert_yaxis()
        ax.xaxis.set_major_locator(MaxNLocator(4, steps=style.ROUND_STEPS))
        style.finish(ax, "", say("% of samples"), wording.unit(unit), grid=None)
    else:
        power = _histogram(ax, values, colour)
        style.finish(ax, "", power + (wording.unit(unit) or say("no unit")), say("% of samples"), grid=None)
    # Set to the right, a long name runs over the margin of the y axis and not off the page.
    title = style.shortened(readable(results, label), 26) + (f"\n({say('aleatory')})" if aleatory else "")
    ax.set_title(title, loc="right", y=1, fontsize=style.SMALL)
    return ax


def _histogram(ax: Axes, values: Any, colour: str) -> str:
    """Returns the power of ten, if any, that belongs before the unit."""
    low, high = values.min(), values.max()
    logarithmic = low > 0 and high > 30 * low and np.median(values) < high / 4
    scale, power = (1.0, "") if logarithmic else style.factor_out_power(values)
    edges = (np.geomspace if logarithmic else np.linspace)(low, high, 25 if len(values) >= 256 else 9)
    ax.stairs(100 * np.histogram(values, edges)[0] / len(values), edges / scale, fill=True, color=colour)
    if logarithmic:
        ax.set_xscale("log")
        style.label_powers(ax.xaxis)
    ticks = LogLocator(numticks=4) if logarithmic else MaxNLocator(4, steps=style.ROUND_STEPS)
    ax.xaxis.set_major_locator(ticks)
    ax.yaxis.set_major_locator(MaxNLocator(4, steps=style.ROUND_STEPS))
    return power
