"""How much a band is expected to narrow once one input is known."""

from collections.abc import Iterable

import numpy as np

from riskmc.uncertainty.design import SCRAMBLES, by_scramble, scramble_of_rows
from riskmc.uncertainty.estimates import jackknife, sample_quantiles
from riskmc.uncertainty.laws import Array
from riskmc.uncertainty.sobol import ROUNDING_NOISE, Index


def known_values(truths: Array, rows: int) -> Array:
    """The values at which an input is fixed, by (turn, row). In each turn every scramble has one of its own.

    `truths` is a scrambled sample of the input, whose length is a multiple of the number of scrambles.
    """
    return truths.reshape(-1, SCRAMBLES)[:, scramble_of_rows(rows)]


def band_narrowing(outputs: Array, when_known: Iterable[Array], band: tuple[float, float]) -> Index:
    """1 − E[width of the band, given the group] / width of the band, by (output, group).

    `outputs` are by (row, output). For each group, `when_known` has them by (turn, row, output), with the
    group at its `known_values`. The result is NaN where the band has no width.
    """

    def widths(values: Array) -> Array:
        return np.array([np.ptp(sample_quantiles(part, band), axis=0) for part in by_scramble(values)])

    now = widths(outputs)
    has_width = (now > ROUNDING_NOISE * np.abs(outputs).max(axis=0)).sum(axis=0) > 1
    now = np.where(has_width, now, np.nan)

    def narrowing(turns: Array) -> tuple[Array, Array]:
        gain = np.mean(now[:, None] - widths(turns.swapaxes(0, 1)), axis=1)
        return jackknife(lambda kept: gain[kept].sum(axis=0) / now[kept].sum(axis=0), SCRAMBLES)

    values, errors = zip(*map(narrowing, when_known), strict=True)
    return Index(np.stack(values, axis=-1), np.stack(errors, axis=-1))
