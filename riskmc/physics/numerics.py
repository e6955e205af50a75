"""Array types, argument checks and root finding."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from riskmc.messages import InputError
from riskmc.quantities.arguments import in_own_unit

Array = NDArray[Any]
Number = float | Array

ZERO_CELSIUS = 273.15  # K
ATMOSPHERE = 101.325  # kPa
GRAVITY = 9.81  # m/s²
GAS_CONSTANT = 8.314462618  # kJ/(kmol·K)


class UnusableInputs(InputError):
    """Inputs that are each possible, but not together. The message gives the cure."""


Kept = TypeVar("Kept")


class lazy(Generic[Kept]):
    """`functools.cached_property`, without the lock by which Python 3.11 keeps threads waiting."""

    def __init__(self, compute: Callable[[Any], Kept]) -> None:
        self._compute = compute

    def __get__(self, owner: Any, _: Any = None) -> Kept:
        if owner is None:
            return self  # type: ignore[return-value]
        value = owner.__dict__[self._compute.__name__] = self._compute(owner)
        return value


def checked(
    name: str, value: ArrayLike, low: float, high: float = np.inf, *, from_low: bool = False
) -> Array:
    """Return `value` as floats in its own unit. All of it must be finite, above `low` and at most `high`."""
    is_plain = type(value) is float or (type(value) is np.ndarray and value.dtype.kind == "f")
    array = np.asarray(value if is_plain else in_own_unit(name, value), dtype=float)
    # Blocks check many single numbers, for which a reduction is slow.
    least, most = (
        (array.item(),) * 2 if array.size == 1 else (array.min(initial=high), array.max(initial=low))
    )
    if not ((least >= low if from_low else least > low) and most <= high and most < np.inf):
        valid = np.isfinite(array) & (array >= low if from_low else array > low) & (array <= high)
        limits = f"{'at least' if from_low else 'above'} {low:g}"
        if np.isfinite(high):
            limits += f" and at most {high:g}"
        raise ValueError(f"{name} must be finite and {limits}, got {array[~valid].flat[0]:g}")
    return array


def single(value: Any) -> Any:
    """One value as a plain one, which can be a key; several as they are."""
    return np.asarray(value).item() if np.size(value) == 1 else value


def bisect_edge(is_inside: Callable[[Array], Array], inside: Array, outside: Array, steps: int) -> Array:
    """Find where `is_inside` turns false between two bounds, elementwise. It copes with jumps."""
    for _ in range(steps):
        middle = (inside + outside) / 2
        holds = is_inside(middle)
        inside, outside = np.where(holds, middle, inside), np.where(holds, outside, middle)
    return np.asarray((inside + outside) / 2)


def outermost_crossing(
    ratio: Callable[[Array], Array], beyond: Array, core: Array, peak_within: Array | None = None
) -> Array:
    """The last distance, before `beyond`, at which a continuous `ratio` is 1; NaN if it is always less.

    The ratio falls with distance, except that it may first rise to one peak, nearer than `peak_within`.
    """
    near = np.zeros(()) if peak_within is None else _peak(ratio, peak_within)
    at_near = ratio(near)

    def excess(position: Array) -> Array:
        return np.asarray(np.log(np.maximum(ratio(core * np.sqrt(np.expm1(position))), 1e-300)))

    # Against ln(1 + (r/core)²) the logarithm of radiation is nearly straight, so few steps are needed.
    old, new = np.log1p((near / core) ** 2), np.log1p((np.maximum(beyond, near) / core) ** 2)
    reached = at_near >= 1
    old_excess, new_excess = np.log(np.maximum(at_near, 1.0)), np.where(reached, excess(new), 0.0)
    for _ in range(60):  # false position, with Anderson and Björck's damping of the end that stays
        gap = old_excess - new_excess
        guess = np.maximum(new + (new - old) * new_excess / np.where(gap == 0, 1.0, gap), 0.0)
        if np.abs(new_excess).max() < 1e-6:  # this last guess is then some hundred times closer
            break
        found = np.where(reached, excess(guess), 0.0)
        damping = 1 - found / np.where(new_excess == 0, 1.0, new_excess)
        crossed = damping > 1
        old = np.where(crossed, new, old)
        old_excess = np.where(crossed, new_excess, old_excess * np.where(damping > 0, damping, 0.5))
        new, new_excess = guess, found
    return np.where(reached, core * np.sqrt(np.expm1(guess)), np.nan)


def _peak(function: Callable[[Array], Array], within: Array) -> Array:
    step = 1e-4 * within
    return bisect_edge(lambda at: function(at + step) > function(at), np.zeros(()), within, steps=10)
