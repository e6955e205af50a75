"""Run blocks in this process and in helper processes beside it.

This process never waits for a helper to start: it works through the blocks itself, and hands some over once a
helper is ready. loky starts the helpers without running the user's script again, so that needs no main guard.
"""

import gc
import os
import pickle
import signal
import statistics
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager, suppress
from functools import lru_cache
from importlib import import_module
from multiprocessing.util import Finalize
from operator import attrgetter
from pathlib import Path
from typing import Any, Generic

import cloudpickle
import loky

from riskmc.risk.parallel.engine import Engine, Item, Result, awaited, one_blas_thread

# Helpers start once so many seconds of work seem to be left, and get blocks while so many are.
WORTH_STARTING, WORTH_SENDING = 1.0, 0.05
IDLE_SECONDS = 300  # after which a helper ends; until then it serves later runs
_WAITING = 3  # blocks that one helper may hold
_AHEAD = 6  # blocks for each process whose results may wait for an earlier one


class _Helper:
    """One process, which imports `modules` before it counts as ready."""

    def __init__(self, modules: Sequence[str]) -> None:
        with _deaf_to_interrupts():
            self._pool = loky.ProcessPoolExecutor(
                1, timeout=IDLE_SECONDS, initializer=_prepare, initargs=(modules,)
            )
            self._blocks: list[Future[Any]] = [self._pool.submit(int)]
        self._start = self.last_preparation = self._blocks[0]
        # If this process is a worker of `multiprocessing`, its exit would wait for an idle helper.
        self.stop = Finalize(None, self._pool.shutdown, kwargs={"kill_workers": True}, exitpriority=100)

    @property
    def is_ready(self) -> bool:
        return self.last_preparation.done() and not self._start.exception()

    @property
    def load(self) -> int:
        self._blocks = [block for block in self._blocks if not block.done()]
        return len(self._blocks)

    def submit(self, function: Callable[..., Any], *arguments: object) -> Future[Any]:
        self._blocks.append(self._pool.submit(function, *arguments))
        return self._blocks[-1]


_helpers: list[_Helper] = []  # they serve every run of this process
if hasattr(os, "register_at_fork"):  # a forked process cannot reach its parent's helpers
    os.register_at_fork(after_in_child=_helpers.clear)


def start_helpers(count: int, modules: Sequence[str] = ("riskmc.risk.run",)) -> None:
    """Have at least so many. Where no process can be started, this one works alone."""
    with suppress(OSError, NotImplementedError, AssertionError):  # the last if this process is a daemon
        while len(_helpers) < count:
            _helpers.append(_Helper(modules))


def on_each_helper(function: Callable[[], object]) -> None:
    """Have the helpers prepare for later work. They get no blocks meanwhile, so nothing waits for that."""
    for helper in _helpers:
        with suppress(OSError, BrokenExecutor):
            helper.last_preparation = helper.submit(function)


def stop_helpers() -> None:
    while _helpers:
        _helpers.pop().stop()


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """A process that starts meanwhile ignores Ctrl-C too, and so prints no traceback while it imports."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler or signal.SIG_DFL)


def _prepare(modules: Sequence[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(200_000)
    for module in modules:
        import_module(module)
    one_blas_thread()
    gc.freeze()


@lru_cache(maxsize=1)
def _loaded(function_file: str) -> Callable[[object], object]:
    function: Callable[[object], object] = pickle.loads(Path(function_file).read_bytes())
    return function


def _call(function_file: str, item: object) -> object:
    return _loaded(function_file)(item)


class Processes(Engine):
    seconds_worked = 0.0  # on blocks, in all runs of this process: many short runs also deserve helpers

    def _spread(self, function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
        with tempfile.TemporaryDirectory(prefix="riskmc-", ignore_cleanup_errors=True) as folder:
            job = _Job(self, function, items, Path(folder, "function.pickle"))
            try:
                yield from map(job.result, range(len(items)))
            finally:
                if job.unfinished:  # after an error or Ctrl-C
                    stop_helpers()


class _Job(Generic[Item, Result]):
    """One function on many items, which are started in order, here or on a helper."""

    def __init__(
        self, engine: Processes, function: Callable[[Item], Result], items: Sequence[Item], file: Path
    ) -> None:
        self._engine, self._function, self._items, self._file = engine, function, items, file
        self._started: dict[int, Future[Result]] = {}
        self._next, self._seconds = 0, list[float]()
        self._is_written = False

    @property
    def unfinished(self) -> int:
        return sum(not future.done() for future in self._started.values())

    def result(self, index: int) -> Result:
        limit = min(index + _AHEAD * self._engine.cores, len(self._items))
        while self._next < limit and not (index in self._started and self._started[index].done()):
            with suppress(OSError, BrokenExecutor):  # then the blocks stay here
                self._hand_over(limit)
            self._start(self._run_here(self._items[self._next]))
        try:
            result: Result = awaited(self._started[index])
        except BrokenExecutor:  # a helper was killed, perhaps for want of memory
            result = self._function(self._items[index])
        del self._started[index]
        return result

    def _start(self, future: Future[Result]) -> None:
        self._started[self._next], self._next = future, self._next + 1

    def _hand_over(self, limit: int) -> None:
        cores, blocks_left = self._engine.cores, len(self._items) - self._next
        seconds_left = blocks_left * statistics.fmean(self._seconds or [0.0])
        if Processes.seconds_worked + seconds_left > WORTH_STARTING:
            start_helpers(min(cores, len(self._items)) - 1)
        helpers = [helper for helper in _helpers[: cores - 1] if helper.is_ready]
        if not helpers or (self._seconds and seconds_left < WORTH_SENDING):
            return
        if not self._is_written:
            self._file.write_bytes(cloudpickle.dumps(self._function))
            self._is_written = True
        # A helper has blocks waiting while this process is busy with one, except near the end.
        most = min(_WAITING, 1 + blocks_left // (cores + 1))
        while self._next < limit - 1 and (helper := min(helpers, key=attrgetter("load"))).load < most:
            self._start(helper.submit(_call, str(self._file), self._items[self._next]))

    def _run_here(self, item: Item) -> Future[Result]:
        future, start = Future[Result](), time.perf_counter()
        try:
            future.set_result(self._function(item))
        except Exception as error:  # it is raised in its turn
            future.set_exception(error)
        self._seconds.append(time.perf_counter() - start)
        Processes.seconds_worked += self._seconds[-1]
        return future
