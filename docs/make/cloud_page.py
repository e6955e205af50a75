"""The part of validation.md on clouds, and its figure."""

from pathlib import Path

import numpy as np
from cloud_trials import DENSE, GROUPS, TRIALS, by_integral, by_layer, peaks, scores, trials_of
from matplotlib.figure import Figure
from tables import against_measured, table

MODELS = {"`integral`": by_integral, "`dense-gas`": by_layer}


def _cell(model, campaigns):
    bias, scatter, within = scores(*peaks(model, campaigns))
    shown = f"{bias:.2f}", f"{scatter:.2f}" if scatter < 100 else "over 100", f"{within:.2f}"
    accepted = 0.67 < bias < 1.5, scatter < 3.3, within >= 0.5
    return ", ".join(each if good else f"**{each}**" for each, good in zip(shown, accepted, strict=True))


def text():
    groups = {f"{name}: {', '.join(each)}": each for name, each in GROUPS.items()}
    *dense, passive = groups.items()
    rows = (
        [
            name,
            len(trials_of(each)),
            len(peaks(by_integral, each)[0]),
            *(_cell(model, each) for model in MODELS.values()),
        ]
        for name, each in (*dense, ("**All dense**", DENSE), passive)
    )
    coyote = np.divide(*peaks(by_integral, ["Coyote 6"]))
    fields = {
        "scores": table(["group", "trials", "arcs", *MODELS], rows),
        "roughest": max(each["roughness"] for each in TRIALS.values()),
        "coyote": f"{coyote.min():.1f} to {coyote.max():.1f}",
    }
    return Path(__file__).with_name("clouds.txt").read_text("utf-8").format(**fields)


def peaks_figure():
    sheet = Figure(figsize=(9, 4.4), layout="constrained")
    panels = {
        name.strip("`"): {group: peaks(model, each) for group, each in GROUPS.items()}
        for name, model in MODELS.items()
    }
    return against_measured(sheet, panels, (1e-6, 100), [1e-5, 1e-3, 0.1, 10], "% by volume")
