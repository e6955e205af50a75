"""Choose the engine from a user's options."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import loky

from riskmc.messages import OPTIONS, Message, refusal
from riskmc.risk.parallel.engine import Engine, one_blas_thread
from riskmc.risk.parallel.processes import Processes, start_helpers, stop_helpers
from riskmc.risk.parallel.progress import Progress

MOST_WORKERS = 1024
EARLY_WORKERS = 4  # enough for the figures of a small study; a large one starts more


@contextmanager
def running_on(progress: Progress, workers: int | None = None, client: Any = None) -> Iterator[Engine]:
    """So many processes, by default one for each core; or a Dask client, or the address of its scheduler."""
    if workers is not None and (not isinstance(workers, int) or not 1 <= workers <= MOST_WORKERS):
        impossible = Message(
            "workers: {} is impossible; give a whole number from 1 to {}", workers, MOST_WORKERS
        )
        raise refusal(impossible, origin=OPTIONS)
    if client is not None:
        if workers is not None:
            raise refusal(
                "workers: a cluster has its own; give workers or a scheduler, not both", origin=OPTIONS
            )
        from riskmc.risk.parallel.cluster import connected

        with connected(client, progress, usable_cores()) as engine, one_blas_thread():
            yield engine
        return
    workers = workers or usable_cores()
    with one_blas_thread():
        yield Engine(progress) if workers == 1 else Processes(progress, workers)


@contextmanager
def helpers_at_hand(workers: int | None, modules: Sequence[str]) -> Iterator[None]:
    """For a command: a few helpers import its `modules` while it does so itself, and end with it."""
    start_helpers(min(workers or usable_cores(), EARLY_WORKERS) - 1, modules)
    try:
        yield
    finally:
        stop_helpers()


def usable_cores() -> int:
    return int(loky.cpu_count())
