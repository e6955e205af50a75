"""The cells of a pandas DataFrame. Its rows are counted as if the headings were the first."""

import sys
from decimal import Decimal
from numbers import Real
from typing import Any

import shapely

from riskmc.messages import Faults, InputError
from riskmc.study import limits
from riskmc.study.plain_data import placed_by, plain
from riskmc.study.tables.formats import grid
from riskmc.study.tables.formats.grid import Cell, Given, Grid, Number, Row


def is_frame(value: object) -> bool:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def read_frame(frame: Any, place: str, faults: Faults) -> Grid:
    """A named index is a column. Faults are ValueErrors."""
    if len(frame) > limits.MOST_ROWS or frame.size > limits.MOST_CELLS:
        raise InputError(grid.TOO_MANY_ROWS if len(frame) > limits.MOST_ROWS else grid.TOO_MANY_CELLS)
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    columns: list[tuple[str, list[Any]]] = []
    for heading, series in frame.items():
        values = [None if blank else each for each, blank in zip(series, series.isna(), strict=True)]
        if any(isinstance(each, shapely.Geometry) for each in values):
            columns += _of_shapes(series, values)
        else:
            columns.append(
                (".".join(filter(None, heading)) if isinstance(heading, tuple) else str(heading), values)
            )
    cells = [
        [heading, *(_cell(each, f"{place}.{heading}", faults) for each in values)]
        for heading, values in columns
    ]
    rows = (Row(number, list(row)) for number, row in enumerate(zip(*cells, strict=True), start=1))
    return Grid([row for row in rows if any(row.cells)])


def _of_shapes(series: Any, shapes: list[Any]) -> list[tuple[str, list[Any]]]:
    axes = getattr(getattr(series, "crs", None), "axis_info", ())
    if any(axis.unit_name != "metre" for axis in axes):
        raise InputError("its geometries are not in metres; project them first, with to_crs")
    placed = [placed_by(each) if isinstance(each, shapely.Geometry) else {} for each in shapes]
    keys = dict.fromkeys(key for each in placed for key in each)
    return [(key, [each.get(key) for each in placed]) for key in keys]


def _cell(value: Any, place: str, faults: Faults) -> Cell:
    if value is None:
        return ""
    value = plain(value, place, faults)
    if isinstance(value, str | bool):
        return grid.cleaned(value) if isinstance(value, str) else str(value).lower()
    return Number(Decimal(repr(value)), "", f"{value:.15g}") if isinstance(value, Real) else Given(value)
