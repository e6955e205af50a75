"""Curves with their bands: against distance, and against the number of deaths."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from riskmc.messages import say
from riskmc.plot import style
from riskmc.plot.style import COLOURS, DASHES, literal, power_of_ten
from riskmc.report.digest import band_name, curve_name, leading_scenarios, recorded
from riskmc.report.names import readable, title_of

MOST_SCENARIOS = 4
_FEWEST_DEATHS = 0.8


def lethality(results: xr.Dataset, ax: Axes | None = None, *, scenario: str | None = None) -> Axes:
    """Probability of death against distance, with its band: of one scenario, or of the leading ones."""
    ax = style.axes(ax)
    shown = [scenario] if scenario else leading_scenarios(results)[:MOST_SCENARIOS]
    distance, farthest = results["curve_distance"].to_numpy(), 0.0
    for index, name in enumerate(shown):
        data = style.choose(results, "scenario", name)
        _band(
            ax,
            distance,
            data,
            "lethality_curve",
            index,
            style.legend_label(readable(results, curve_name(results, name))),
        )
        farthest = max(farthest, _reach(distance, data["lethality_curve_band"].to_numpy()[-1]))
    ax.set(xlim=(0, farthest), ylim=(-0.02, 1.02))
    style.legend_below(ax)
    title, total = say("Lethality: mean and {band}", band=band_name(results)), results.sizes["scenario"]
    if len(shown) < total and not scenario:
        title += " " + say("({shown} of {total} scenarios)", shown=len(shown), total=total)
    return _finish_lethality(ax, title)


def individual_risk(results: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Individual risk east of the first source on a log axis, with its band and the study's limits."""
    ax = style.axes(ax)
    distance = results["curve_east"].to_numpy()
    _band(ax, distance, results, "risk_curve", 0, say("mean"), band_name(results))
    limits = individual_limits(results)
    for index, (limit, name) in enumerate(limits.items(), start=1):
        ax.axhline(limit, label=name, **_limit_line(index))
    highest = float(max(results["risk_curve_band"].max(), results["risk_curve_mean"].max()))
    style.log_frequency_axis(ax, highest, min(1e-9, highest / 100) or 1e-9, list(limits))
    seen = np.fmax(results["risk_curve_band"][-1], results["risk_curve_mean"]) >= ax.get_ylim()[0]
    ax.set_xlim(0, min(1.3 * distance[seen].max(initial=0), distance[-1]) or distance[-1])
    style.legend_below(ax)
    east = say("Distance east of {source}, m", source=style.one_line(results.attrs["first_source"], 36))
    title = say("Individual risk to a person always there, outdoors")
    return style.finish(ax, title, east, say("Individual risk, per year"))


def fn_curve(results: xr.Dataset, ax: Axes | None = None) -> Axes:
    """F-N steps on log axes, with their band and the study's limits."""
    style.require(results, "fn_curve_mean", "add a [[receptor]] with people to the study")
    ax = style.axes(ax)
    deaths, mean = results["curve_deaths"].to_numpy(), results["fn_curve_mean"].to_numpy()
    populations = results["population"].to_numpy()[: 1 if (mean == mean[0]).all() else None]
    for index, population in enumerate(populations):
        whose = f", {say(population)}" if len(populations) > 1 else ""
        # The first step starts left of 1, so that accidents with a single death are not hidden by the axis.
        data = results.sel(population=population).isel(curve_deaths=[0, *range(len(deaths))])
        labels = say("mean") + whose, band_name(results) + whose
        _band(ax, np.r_[_FEWEST_DEATHS, deaths], data, "fn_curve", index, *labels, steps=True)

    lines = {
        title_of(results, each["name"]): each["societal"]
        for each in recorded(results, "criteria")
        if each["societal"]
    }
    last = max(10, 1.5 * deaths[mean[0] > 0].max(initial=1), *(2 * line["deaths"] for line in lines.values()))
    for index, (name, line) in enumerate(lines.items(), start=1):
        # A limit on the public's curve takes that curve's colour.
        colour = COLOURS[1] if line["public_only"] and len(populations) > 1 else "0.15"
        _societal_limit(ax, name, line, last, index, colour)
    highest = float(max(results["fn_curve_band"].max(), mean.max()))
    lowest = max(mean[mean > 0].min(initial=1) / 10, highest / 1e5) if highest else 1e-9
    style.log_frequency_axis(ax, highest, lowest, [line["frequency"] for line in lines.values()])
    ax.set(xscale="log", xlim=(_FEWEST_DEATHS, last))
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if last < 2000 else (1,)))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    style.legend_below(ax)
    title = say("Societal risk") if highest else say("Societal risk: no accident kills one person or more")
    labels = say("Deaths in one accident, N"), say("Frequency of N or more deaths, per year")
    return style.finish(ax, title, *labels)


def coefficient_sets(results: xr.Dataset, ax: Axes | None = None, *, scenario: str | None = None) -> Axes:
    """A scenario's lethality by each set as published, at the median of the source's inputs."""
    if not (candidates := scenarios_with_sets(results)):
        raise ValueError("these results have no published sets; their hazards have none")
    scenario = scenario or next(
        (each for each in leading_scenarios(results) if each in candidates), candidates[0]
    )
    dim = str(results["set_mass"].dims[0])
    data = style.choose(results[["set_lethality", "set_mass"]].sel({dim: candidates}), dim, scenario)
    ax = style.axes(ax)
    curves, distance = data["set_lethality"].dropna("coefficient_set"), data["set_distance"].to_numpy()
    # The legend lists the curves as they stand from left to right; a set keeps its look from study to study.
    for curve in sorted(curves, key=lambda each: float(each.sum())):
        name = curve["coefficient_set"].item()
        index = results.indexes["coefficient_set"].get_loc(name)
        colour = style.MORE_COLOURS[index % len(style.MORE_COLOURS)]
        dashes = DASHES[index % 6]
        # Dots go on top, so that a curve that coincides with another is still seen.
        ax.plot(
            distance,
            curve,
            label=title_of(results, name),
            color=colour,
            linestyle=dashes,
            zorder=2 + (dashes == ":"),
        )
    ax.set(xlim=(0, _reach(distance, curves.to_numpy().max(axis=0))), ylim=(-0.02, 1.02))
    style.legend_below(ax, columns=3)
    mass, scenario = float(data["set_mass"]), readable(results, scenario)
    burning = say("{mass:.4g} t", mass=mass / 1000) if mass >= 1000 else say("{mass:.3g} kg", mass=mass)
    title = say("The sets as published: {scenario}, {mass}", scenario=scenario, mass=burning)
    if np.isnan(mass):
        title = say("The sets as published: {scenario}", scenario=scenario)
    return _finish_lethality(ax, title)


def scenarios_with_sets(results: xr.Dataset) -> list[str]:
    if "set_lethality" not in results:
        return []
    published = results["set_lethality"].notnull().all("set_distance").any("coefficient_set")
    return [str(name) for name in results[published.dims[0]].to_numpy()[published.to_numpy()]]


def risk_change(comparison: xr.Dataset, ax: Axes | None = None) -> Axes:
    """From `riskmc.compare`: the change in individual risk against distance, with its own band."""
    style.require(comparison, "individual_risk_change_mean", "pass the result of riskmc.compare")
    ax = style.axes(ax)
    distance = comparison["distance"].to_numpy()
    change = comparison[["individual_risk_change_mean", "individual_risk_change_band"]]
    scale, power = style.factor_out_power(change["individual_risk_change_band"])
    _band(ax, distance, change / scale, "individual_risk_change", 0, say("mean"), band_name(comparison))
    ax.lines[-1].set(marker="o", markersize=3)
    ax.axhline(0, color="black", linewidth=0.8)
    ax.margins(x=0)
    style.legend_below(ax)
    labels = say("Distance east of the first source of A, m"), say("B minus A, {power}per year", power=power)
    return style.finish(ax, say("Change in individual risk from A to B"), *labels)


def individual_limits(results: xr.Dataset) -> dict[float, str]:
    """Each limit on individual risk, highest first, with its label."""
    names: dict[float, list[str]] = {}
    for criteria in recorded(results, "criteria"):
        for role in ("worker", "public", "aim"):
            if criteria[role]:
                names.setdefault(criteria[role], []).append(
                    f"{title_of(results, criteria['name'])}, {say(role)}"
                )
    ordered = sorted(names.items(), reverse=True)
    return {limit: literal(f"{power_of_ten(limit)}: {'; '.join(own)}", 40) for limit, own in ordered}


def _band(
    ax: Axes,
    x: Any,
    data: xr.Dataset,
    name: str,
    index: int,
    label: str,
    band_label: str = "",
    steps: bool = False,
) -> None:
    # F(n) counts accidents of n deaths or more, so each value holds from the point before up to n.
    band, colour = data[f"{name}_band"].to_numpy(), COLOURS[index]
    drawstyle, step = ("steps-pre", "pre") if steps else ("default", None)
    ax.plot(x, data[f"{name}_mean"], color=colour, linestyle=DASHES[index], drawstyle=drawstyle, label=label)
    look: dict[str, Any] = {"color": colour, "alpha": style.BAND_OPACITY, "linewidth": 0, "step": step}
    ax.fill_between(x, band[0], band[-1], label=band_label or None, **look)


def _limit_line(index: int, colour: str = "0.15") -> dict[str, Any]:
    return {"color": colour, "linewidth": 1.1, "linestyle": DASHES[1 + (index - 1) % (len(DASHES) - 1)]}


def _societal_limit(ax: Axes, name: str, line: dict[str, Any], last: float, index: int, colour: str) -> None:
    whose = f" ({say('public')})" if line["public_only"] else ""
    label = literal(say("limit, {criteria}", criteria=name) + whose, 40)
    if line["slope"] is None:
        marker = style.MARKERS[index % len(style.MARKERS)]
        ax.plot(line["deaths"], line["frequency"], marker, color=colour, markeredgecolor="black", label=label)
    else:
        ends = np.array([line["deaths"], line["max_deaths"] or last])
        limits = line["frequency"] * (line["deaths"] / ends) ** line["slope"]
        ax.plot(ends, limits, label=label, **_limit_line(index, colour))


def _finish_lethality(ax: Axes, title: str) -> Axes:
    return style.finish(ax, title, say("Ground distance from the source, m"), say("Probability of death"))


def _reach(distance: Any, probability: Any) -> float:
    return float(min(1.15 * distance[probability > 0.002].max(initial=0), distance[-1]) or distance[-1])
