"""How kernels are compiled. numba is an extra, so only a solve may need it."""

import importlib
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from riskmc.messages import InputError, Message

Function = TypeVar("Function", bound=Callable[..., Any])


def require_numba(need: Message, extra: str) -> None:
    try:
        importlib.import_module("numba")
    except ImportError as error:
        raise InputError('{}; in the folder of riskmc, run: pip install ".[{}]"', need, extra) from error


def kernel(signature: str | None = None) -> Callable[[Function], Function]:
    """Without the interpreter's lock, so that threads solve side by side.

    numba's cache notices a change only in a kernel's own file, so no kernel calls one in another.
    """
    njit = partial(importlib.import_module("numba").njit, signature, nogil=True, error_model="numpy")

    def compiled(function: Function) -> Any:
        try:
            return njit(cache=True)(function)
        except (RuntimeError, OSError):  # no folder for its cache can be written
            return njit()(function)

    return compiled
