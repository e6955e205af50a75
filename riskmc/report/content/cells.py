"""Rows and columns that several tables share."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Any

import xarray as xr

from riskmc.messages import say
from riskmc.report.caveats import point_title
from riskmc.report.digest import recorded, worded
from riskmc.report.document import Cell, Column, Style
from riskmc.report.names import title_of
from riskmc.report.wording import plain, unit

MOST_ROWS = 24


def per_year() -> str:
    return say("per year")


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def quantile_title(share: float) -> str:
    return say("{share:g} % quantile", share=share)


def estimate_columns(results: xr.Dataset, style: Style, unit: str, name: str = "") -> list[Column]:
    quantiles = [quantile_title(100 * each) for each in results["quantile"].to_numpy()]
    own = [point_title(results)] * (f"{name}_nominal" in results)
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


def value_and_unit(results: xr.Dataset, entry: Mapping[str, str]) -> tuple[float | str, str]:
    """Of a recorded input. The description of a number is that number with its unit."""
    value, _, symbol = entry["description"].partition(" ")
    if entry["kind"] == "fixed" and re.fullmatch(r"-?[\d.]+(e[-+]\d+)?", value):
        return float(value), unit(symbol)
    return title_of(results, worded(results, entry["description"])), unit(entry["unit"])


def as_understood(results: xr.Dataset) -> Callable[[str, Any], str]:
    """Gives an input in words, from its label and from what the study writes there."""
    entries = {each["label"]: each for each in recorded(results, "inputs") or ()}

    def words(label: str, given: Any) -> str:
        if isinstance(given, dict) and label not in entries:
            if "use" in given:
                return str(given["use"])
            parts = (
                f"{title_of(results, key)} {words(f'{label}.{key}', each)}" for key, each in given.items()
            )
            return "; ".join(parts)
        value, symbol = value_and_unit(results, entries[label]) if label in entries else (given, "")
        return f"{value if isinstance(value, str) else plain(value, 7)} {symbol}".strip()

    return words


def without_idle_errors(rows: list[list[Cell]]) -> list[list[Cell]]:
    """A distance that is not reached has no sampling error."""
    return [[*row, None if isinstance(error, float) and math.isnan(error) else error] for *row, error in rows]
