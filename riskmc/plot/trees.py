"""Event trees, with the probability of each branch."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import xarray as xr
from matplotlib.axes import Axes

from riskmc.messages import say
from riskmc.plot import style
from riskmc.report.digest import recorded, worded
from riskmc.report.wording import plain

_STEM, _OUTCOMES = 0.3, 2.5  # in widths of a fork


def event_tree(results: xr.Dataset, ax: Axes, *, index: int) -> Axes:
    leaves = recorded(results, "trees")[index]
    questions = list(dict.fromkeys(name for leaf in leaves for name, _ in leaf["forks"]))
    end = len(questions)
    look: dict[str, Any] = {"fontsize": style.SMALL, "va": "center"}
    for column, name in enumerate(questions):
        ax.text(
            column + 0.5, -1.15, style.literal(worded(results, name), 20), ha="center", color="0.3", **look
        )
    for row, leaf in enumerate(leaves):
        ax.text(end + 0.06, row, style.literal(worded(results, leaf["outcome"]), 28), **look)
        ax.text(end + _OUTCOMES, row, plain(leaf["probability"], 3), ha="right", **look)
    ax.text(end + _OUTCOMES, -1.15, say("outcome, and its probability"), ha="right", color="0.3", **look)
    level = _branch(ax, list(enumerate(leaves)), 0, questions)
    ax.plot([-_STEM, 0], [level, level], color="black", linewidth=1)
    ax.set(xlim=(-_STEM, end + _OUTCOMES), ylim=(len(leaves) - 0.5, -1.7))
    ax.set_axis_off()
    ax.set_title(say("Tree {}", index + 1), loc="left", y=1, fontsize=10.5)
    return ax


def _branch(ax: Axes, rows: Sequence[tuple[int, Any]], depth: int, questions: list[str]) -> float:
    """Draws the fork that these leaves meet next, and gives the height of its stem."""
    column, whole = questions.index(rows[0][1]["forks"][depth][0]), _probability(rows)
    levels = []
    for taken, group in groupby(rows, lambda row: row[1]["forks"][depth][1]):
        own = list(group)
        further = own[0][1]["forks"][depth + 1 :]
        levels.append(level := _branch(ax, own, depth + 1, questions) if further else own[0][0])
        end = questions.index(further[0][0]) if further else len(questions)
        ax.plot([column, end], [level, level], color="black", linewidth=1)
        share = f": {plain(_probability(own) / whole, 3)}" if whole else ""
        ax.text(
            column + 0.06,
            level - 0.06,
            (say("yes") if taken else say("no")) + share,
            fontsize=style.SMALL,
            va="bottom",
        )
    ax.plot([column, column], [levels[0], levels[-1]], color="black", linewidth=1)
    return sum(levels) / len(levels)


def _probability(rows: Sequence[tuple[int, Any]]) -> float:
    return float(sum(leaf["probability"] for _, leaf in rows))
