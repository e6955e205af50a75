"""The ladder of distances on which a place's accidents are added up. Risk is straight between its rungs."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from riskmc.uncertainty.laws import Array

FARTHEST = 2.0**17  # m
CORE = 3.0  # m: rungs lie a fixed share of (distance + this) apart
STEPS = (0.0025, 0.005, 0.01, 0.02)  # that share; the finest that the size of the study allows is taken
USUAL_LENGTH = 6.0  # of a table, in ln(1 + distance / CORE)
_USUAL_ROWS = 1024  # with fewer, the weights of routes cost more than the tables
_QUICK_ELEMENTS, _HELD_ELEMENTS = 2**24, 2**25  # of all accidents' tables; and of all places' tables
_FEW_PLACES = 40  # among more, no one jump of lethality stands out, and the coarsest step will do
_JUMP_WIDTH = 1e-5  # m


def step_for(accidents: int, places: int, rows: int) -> float:
    def elements(tables: int, step: float) -> float:
        return tables * max(rows, _USUAL_ROWS) * USUAL_LENGTH / step

    if places > _FEW_PLACES and elements(places, STEPS[-2]) > _HELD_ELEMENTS:
        return STEPS[-1]
    return next((step for step in STEPS[:-1] if elements(accidents, step) <= _QUICK_ELEMENTS), STEPS[-2])


@lru_cache(maxsize=64)
def even_rungs(step: float, core: float = CORE) -> Array:
    """Distances in metres, from 0 to beyond `FARTHEST`."""
    return np.asarray(core * np.expm1(step * np.arange(int(np.log1p(FARTHEST / core) / step) + 2)))


def rungs_for(step: float, jumps: Iterable[float], core: float = CORE) -> Array:
    """With a rung on either side of each of the radii `jumps`, so that a jump there stays sharp."""
    radii = np.fromiter(jumps, float)
    return np.union1d(even_rungs(step, core), np.r_[radii, radii + _JUMP_WIDTH])
