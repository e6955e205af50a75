"""Solves kept on disk for later runs."""

import hashlib
import json
import os
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import platformdirs

from riskmc import __version__
from riskmc.messages import Message
from riskmc.risk.parallel.engine import Engine

CACHE_VARIABLE = "RISKMC_CACHE"
Request = TypeVar("Request", bound=Hashable)
Solve = TypeVar("Solve")


def solve_all(
    solve: Callable[[Request], Solve],
    kind: type[Solve],
    requests: Sequence[Request],
    engine: Engine,
    label: str,
) -> dict[Request, Solve]:
    """A request's repr must hold all that decides its solve, the solver's version too.

    A solve is a dataclass of arrays, and of what JSON and messages can hold.
    """
    paths = {request: _path(f"{kind.__module__}.{kind.__name__}", request) for request in requests}
    found = {each: cached for each, path in paths.items() if (cached := _read(path, kind))}
    if missing := [path for path in paths if path not in found]:
        engine.progress.begin(Message("Solving {} case(s) for {}", len(missing), label))
    for request, solved in zip(missing, engine.map(solve, missing, share=1), strict=True):
        _write(paths[request], solved)
        found[request] = solved
    return found


def _path(solver: str, request: object) -> Path:
    folder = os.environ.get(CACHE_VARIABLE) or platformdirs.user_cache_dir("riskmc", appauthor=False)
    name = hashlib.sha256(repr((__version__, solver, request)).encode()).hexdigest() + ".npz"
    return Path(folder, "solves", name)


def _read(path: Path, kind: type[Solve]) -> Solve | None:
    try:
        with path.open("rb") as file, np.load(file) as saved:
            arrays = dict(saved)
        return kind(**json.loads(arrays.pop("json").item(), object_hook=Message.from_data), **arrays)
    except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
        return None  # absent or damaged: it is solved again


def _write(path: Path, solve: object) -> None:
    arrays: dict[str, Any] = {
        key: value for key, value in vars(solve).items() if isinstance(value, np.ndarray)
    }
    rest = json.dumps({key: vars(solve)[key] for key in vars(solve).keys() - arrays}, default=Message.as_data)
    with suppress(OSError):  # a cache that cannot be written costs only time
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            np.savez_compressed(Path(folder, path.name), json=rest, **arrays)
            Path(folder, path.name).replace(path)
