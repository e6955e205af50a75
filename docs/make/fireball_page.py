"""The fireballs' part of validation.md, and its two figures."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from fireball_trials import (
    SANDIA,
    SHELL,
    TRIALS,
    UPWARD,
    ball,
    readings,
    sandia_ratios,
    shape_ratios,
    shell_ratios,
    trial_ball,
)
from matplotlib.figure import Figure
from tables import span, table

from riskmc.physics.fireball.sets import FIREBALL_SETS
from riskmc.plot import style

BURSTS, SHAPE = [*SHELL, "Butane"], ("diameter", "height", "duration")
PHYSICAL = ("heat-balance", "field")
SOLVED_MASSES = np.geomspace(1e3, 5e5, 4)


def _at_scale(name, mass, diameters=2):
    """Propane that bursts at 55 degC, seen from so many diameters of 5.8 m^(1/3)."""
    return ball(
        name, mass, diameters * 5.8 * np.cbrt(mass), substance="propane", burst_temperature=55, pressure=1900
    )


def _named(names):
    return ", ".join(f"`{name}`" for name in names) or "none"


def _by_set(heading, cells, names=FIREBALL_SETS):
    return table(["set", *heading], [[f"`{name}`", *cells(name)] for name in names])


def text():
    with ThreadPoolExecutor(2) as pool:
        solves = [pool.submit(trial_ball, "field", trial) for trial in TRIALS]
        for each in solves + [pool.submit(_at_scale, "field", mass) for mass in SOLVED_MASSES]:
            each.result()
    thermal = {name: shell_ratios(name, "thermal_dose", as_published=True) for name in FIREBALL_SETS}
    below, count = {name: int((values < 1).sum()) for name, values in thermal.items()}, len(thermal["tno"])
    largest = {name: float(_at_scale(name, SOLVED_MASSES[-1]).thermal_dose) for name in FIREBALL_SETS}

    def of_bursts(name):
        heat = (shell_ratios(name, key, near=False) for key in ("flux", "thermal_dose"))
        return map(span, (*(shape_ratios(name, key, BURSTS) for key in SHAPE), *heat))

    def of_tests(name):
        near = (span(shell_ratios(name, key, near=True)) for key in ("flux", "thermal_dose"))
        peaks = (f"{np.median(sandia_ratios(name, trial)):.2f}" for trial in SANDIA)
        return (
            *(("", "") if name == UPWARD else near),
            *(span(shape_ratios(name, key, SANDIA)) for key in SHAPE),
            *peaks,
        )

    def of_trial(name, trial):
        return [
            name,
            trial["substance"],
            f"{trial['mass']:,}",
            *(trial.get(key, "") for key in ("burst_temperature", *SHAPE)),
        ]

    tests = [
        "40 m: peak flux",
        "40 m: thermal dose",
        *(f"Sandia: {key}" for key in SHAPE),
        "ethane: peak flux",
        "ethylene: peak flux",
    ]
    return (
        Path(__file__)
        .with_name("fireballs.txt")
        .read_text("utf-8")
        .format(
            count=count,
            always=_named(name for name in below if below[name] == count),
            sometimes=", ".join(f"`{name}` ({below[name]})" for name in below if 0 < below[name] < count),
            never=_named(name for name in below if not below[name]),
            fitted=_by_set([*SHAPE, "peak flux", "thermal dose"], of_bursts),
            tested=_by_set(tests, of_tests, [*FIREBALL_SETS, UPWARD]),
            trials=table(
                ["trial", "fuel", "mass, kg", "liquid, °C", *SHAPE],
                [of_trial(*each) for each in TRIALS.items()],
            ),
            gauges=table(
                ["trial", "r, m", "peak flux", "dose", "thermal dose"],
                [
                    [trial, f"{distance:g}", *(f"{each:.4g}" for each in found.values())]
                    for trial, distance, found in readings()
                ],
            ),
            spread=f"{max(largest.values()) / min(largest.values()):.0f}",
            **{name.replace("-", "_"): f"{largest[name] / largest['hse']:.2f}" for name in PHYSICAL},
        )
    )


def ratios_figure():
    columns = {
        "Diameter": lambda name: (
            shape_ratios(name, "diameter", BURSTS),
            shape_ratios(name, "diameter", SANDIA),
        ),
        "Duration": lambda name: (
            shape_ratios(name, "duration", BURSTS),
            shape_ratios(name, "duration", SANDIA),
        ),
        "Shell: peak flux": lambda name: [shell_ratios(name, "flux", near) for near in (False, True)],
        "Shell: thermal dose": lambda name: [
            shell_ratios(name, "thermal_dose", near) for near in (False, True)
        ],
        "Sandia: peak flux": lambda name: (
            [],
            np.concatenate([sandia_ratios(name, each) for each in SANDIA]),
        ),
    }
    sheet = Figure(figsize=(10, 5), layout="constrained")
    panels = sheet.subplots(1, len(columns), sharey=True)
    for ax, (title, ratios) in zip(panels, columns.items(), strict=True):
        for row, name in enumerate(FIREBALL_SETS):
            for found, colour, marker, shift in zip(
                ratios(name), style.COLOURS, "ov", (-0.13, 0.13), strict=False
            ):
                ax.plot(
                    found,
                    [row + shift] * len(found),
                    marker,
                    color=colour,
                    ms=4,
                    alpha=0.3 if len(found) > 9 else 0.8,
                )
        ax.axvline(1, color="black", linewidth=0.8)
        ax.set(xscale="log", xlim=(0.07, 10))
        ax.set_xticks([0.25, 0.5, 1, 2, 4, 8], ["¼", "½", "1", "2", "4", "8"])
        ax.minorticks_off()
        style.finish(ax, title, "", "")
    panels[0].set_yticks(range(len(FIREBALL_SETS)), FIREBALL_SETS)
    panels[0].invert_yaxis()
    sheet.supxlabel(
        "Predicted ÷ measured. The two physical models were fitted to the circles, and to no triangle.",
        fontsize=9.5,
    )
    return sheet


def scale_figure():
    sheet = Figure(figsize=(10, 5), layout="constrained")
    (doses, deaths), diameters = sheet.subplots(1, 2), np.linspace(0, 4, 801)
    for index, name in enumerate(FIREBALL_SETS):
        masses = SOLVED_MASSES if name == "field" else np.geomspace(1e3, 5e5, 60)
        balls = [_at_scale(name, mass) for mass in masses]
        look = {
            "color": style.MORE_COLOURS[index + (index > 5)],
            "linestyle": style.DASHES[index % 6],
            "linewidth": 1.2,
        }
        if name in PHYSICAL:
            look = {
                "color": "black",
                "linewidth": 2.2,
                **({"marker": "o", "linestyle": "--"} if name == "field" else {}),
            }
        doses.loglog(masses / 1000, [each.thermal_dose for each in balls], label=name, **look)
        lethality = [_at_scale(name, mass, diameters).lethality[::-1] for mass in masses]
        reach = [np.interp(0.01, np.maximum.accumulate(each), diameters[::-1]) for each in lethality]
        deaths.semilogx(masses / 1000, reach, **look)
    doses.set_yticks(ticks := [100, 200, 500, 1000, 2000], ticks)
    titles = {
        doses: ("Thermal dose at two diameters", "(kW/m²)^(4/3)·s"),
        deaths: ("Distance at which 1 % die", "Diameters"),
    }
    for ax, (title, unit) in titles.items():
        ax.set_xticks(ticks := [1, 5, 20, 100, 500], ticks)
        ax.minorticks_off()
        style.finish(ax, title, "Mass of propane, t", unit)
    sheet.legend(loc="outside lower center", ncols=6, **style.LEGEND)
    return sheet
