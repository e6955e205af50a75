"""The part of validation.md on the typical doubt."""

from pathlib import Path

import numpy as np
from doubt_fit import (
    FREQUENCIES,
    USUAL,
    disagreement,
    held_when_left_out,
    model_error,
    residuals,
    stated_spread,
)
from tables import table

from riskmc.hazards.doubt.factors import Z


def _band(centre, spread):
    return f"{np.exp(centre - Z * spread):.2f} to {np.exp(centre + Z * spread):.1f}"


def text():
    held, rows = {hazard: held_when_left_out(hazard, method) for hazard, method in USUAL.items()}, []
    for hazard, method in USUAL.items():
        _, centre, spread = model_error(hazard, method)
        counts = len(residuals(hazard, method)), len(held[hazard])
        width = f"{np.exp(2 * Z * spread):.1f}"
        rows.append(
            [f"`{hazard}`", *counts, f"{100 * held[hazard].mean():.0f} %", width, _band(centre, spread)]
        )
    campaigns, every = sum(row[1] for row in rows), np.concatenate([*held.values()])
    rows.append(["**All**", campaigns, len(every), f"**{100 * every.mean():.0f} %**", "", ""])
    kinds = (
        [f"`{kind}`", f"{disagreement(kind):.2f}", _band(0, max(disagreement(kind), stated_spread()))]
        for kind in FREQUENCIES
    )
    fields = {
        "campaigns": campaigns,
        "held": table(
            ["model", "campaigns", "readings", "held", "the band spans a factor of", "factor, 5 to 95 %"],
            rows,
        ),
        "beside": len(residuals("jet_fire", "weighted-points")["Loughborough"]),
        "stated": stated_spread(),
        "frequencies": table(["kind", "disagreement", "factor, 5 to 95 %"], kinds),
    }
    return Path(__file__).with_name("doubt.txt").read_text("utf-8").format(**fields)
