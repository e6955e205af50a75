"""What the pages have in common."""

import numpy as np

from riskmc.plot import style


def table(heading, rows):
    lines = [heading, ["---"] * len(heading), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def span(values):
    return " to ".join(dict.fromkeys(f"{value:.2f}" for value in (min(values), max(values))))


def against_measured(sheet, panels, ends, ticks, unit):
    """Each panel has the predicted and the measured values of some campaigns."""
    ends, labels = np.array(ends), [f"{each:g}" for each in ticks]
    for ax, (title, campaigns) in zip(
        sheet.subplots(1, len(panels), sharey=True), panels.items(), strict=True
    ):
        for index, (name, (predicted, measured)) in enumerate(campaigns.items()):
            look = {"color": style.MORE_COLOURS[index], "ms": 4, "alpha": 0.7, "label": name}
            ax.loglog(measured, predicted, "ov^s"[index], **look)
        ax.plot(ends, ends, color="black", linewidth=0.8)
        ax.fill_between(ends, ends / 2, ends * 2, color="0.92", zorder=0)
        ax.set(xlim=ends, ylim=ends)
        ax.set_xticks(ticks, labels)
        ax.set_yticks(ticks, labels)
        style.finish(ax, title, f"Measured, {unit}", "")
        ax.legend(loc="upper left", **style.LEGEND)
    sheet.axes[0].set_ylabel(f"Predicted, {unit}")
    return sheet
