"""Rows and columns that several tables share."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import xarray as xr

from riskmc.messages import say
from riskmc.report.document import Cell, Column, Style

MOST_ROWS = 24


def per_year() -> str:
    return say("per year")


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def quantile_title(share: float) -> str:
    return say("{share:g} % quantile", share=share)


def estimate_columns(results: xr.Dataset, style: Style, unit: str, name: str = "") -> list[Column]:
    quantiles = [quantile_title(100 * each) for each in results["quantile"].to_numpy()]
    own = [say("Norm's figure")] * (f"{name}_nominal" in results)
    return [Column(title, style, unit) for title in (*own, say("Mean"), *quantiles)] + [
        Column(say("Sampling error"), Style.ERROR, unit)
    ]


def estimate_rows(results: xr.Dataset, name: str) -> list[list[Cell]]:
    """The labels of each value, then its cells under `estimate_columns`."""
    band = results[f"{name}_band"]
    parts = [results[f"{name}_mean"], *band.transpose("quantile", ...), results[f"{name}_error"]]
    return rows_of([results[f"{name}_nominal"], *parts] if f"{name}_nominal" in results else parts)


def rows_of(parts: Sequence[xr.DataArray]) -> list[list[Any]]:
    """For arrays with the same dimensions: the labels of each position, then its values."""
    labels = product(*(parts[0][dim].to_numpy().tolist() for dim in parts[0].dims))
    values = zip(*(part.to_numpy().ravel().tolist() for part in parts), strict=True)
    return [[*label, *value] for label, value in zip(labels, values, strict=True)]
