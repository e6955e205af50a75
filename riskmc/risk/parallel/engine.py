"""Where blocks of work run. The blocks, and the order of their results, never depend on the engine."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from riskmc.risk.parallel.progress import Progress

Item = TypeVar("Item")
Result = TypeVar("Result")


class Engine:
    """Runs blocks in turn. Its subclasses run them side by side.

    The blocks of one call count as `share` of the current stage of the `progress`.
    """

    def __init__(self, progress: Progress | None = None, cores: int = 1) -> None:
        self.progress, self.cores = progress or Progress(), cores
        self._is_busy = False

    def map(
        self, function: Callable[[Item], Result], items: Sequence[Item], share: float = 0.0
    ) -> Iterator[Result]:
        """For blocks that may travel to another process. The function travels once, and each item with it."""
        return self._counted(self._spread, function, items, share)

    def in_threads(
        self, function: Callable[[Item], Result], items: Sequence[Item], share: float = 0.0
    ) -> Iterator[Result]:
        """For blocks that read large arrays of this process, in calls that release the interpreter's lock."""
        return self._counted(self._threaded, function, items, share)

    def _counted(
        self,
        spread: Callable[..., Iterator[Result]],
        function: Callable[[Item], Result],
        items: Sequence[Item],
        share: float,
    ) -> Iterator[Result]:
        if self._is_busy or len(items) < 2:  # a lone block leaves the workers to its own parts
            yield from map(function, items)
            return
        self._is_busy = True
        try:
            for result in spread(function, items):
                self.progress.advance(share / len(items))
                yield result
        finally:
            self._is_busy = False

    def _spread(self, function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
        return map(function, items)

    def _threaded(self, function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
        if self.cores == 1:
            yield from map(function, items)
            return
        with ThreadPoolExecutor(self.cores) as pool:
            yield from in_order((pool.submit(function, item) for item in items), 2 * self.cores, awaited)

    def __reduce__(self) -> tuple[Any, ...]:
        return Engine, ()  # a block that travels with its engine runs its own parts in turn


def one_blas_thread() -> Any:
    """Matrix products then keep to their own core, and give the same bits on any number of cores.

    That lasts until the end of a `with` block on the result, or else for good.
    """
    return _thread_pools().limit(limits=1, user_api="blas")


@cache
def _thread_pools() -> Any:
    import numpy  # noqa: F401  Only libraries that are loaded can be found.

    return ThreadpoolController()


def in_order(futures: Iterable[Any], ahead: int, result_of: Callable[[Any], Result]) -> Iterator[Result]:
    """Results as submitted. Only `ahead` are under way at once, which bounds their memory."""
    pending: deque[Any] = deque()
    try:
        for future in futures:
            pending.append(future)
            if len(pending) > ahead:
                yield result_of(pending[0])
                pending.popleft()
        while pending:
            yield result_of(pending[0])
            pending.popleft()
    finally:
        for future in pending:
            future.cancel()


def awaited(future: Any) -> Any:
    while True:  # on Windows, Ctrl-C cannot break a wait that has no end
        try:
            return future.result(timeout=0.5)
        except TimeoutError:
            if future.done():
                return future.result()
