"""Run blocks on a Dask cluster."""

import hashlib
import logging
import pickle
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, lru_cache, partial
from importlib.metadata import version
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import cloudpickle

from riskmc.messages import OPTIONS, Message, Sayable, StudyError, at, refusal
from riskmc.risk.parallel.engine import Engine, Item, Result, in_order, one_blas_thread
from riskmc.risk.parallel.progress import Progress

try:
    import distributed
except ImportError:
    raise refusal(
        "scheduler: it needs Dask; install that with: pip install distributed", origin=OPTIONS
    ) from None

CONNECT_SECONDS = 5
NO_WORKER_SECONDS = 30
# Another version of any of these could change the numbers.
_PACKAGES = ("riskmc", "numpy", "scipy", "shapely")


class Cluster(Engine):
    def __init__(self, progress: Progress, cores: int, client: Any, threads: int) -> None:
        super().__init__(progress, cores)
        self._client, self._threads = client, threads

    def _spread(self, function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
        try:
            # As a task, unlike scattered data, it is made again if its worker dies.
            # It stays in bytes: Dask hangs if an object's caches fill while it is sent to another worker.
            shared = self._submit(bytes, cloudpickle.dumps(partial(_if_same_code, code_digest(), function)))
            futures = (self._submit(_call, shared, item) for item in items)
            yield from in_order(futures, 4 * self._threads, self._result)
        except distributed.KilledWorker:
            raise _fault("one block has killed several workers; give each more memory") from None
        except Exception as error:
            # A closed client raises errors of several kinds, which differ between versions of Dask.
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                raise _fault("the connection was lost; restart the cluster, and run again") from None
            raise

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(function, *arguments, pure=False)

    def _result(self, future: Any) -> Any:
        last_worker_seen = time.monotonic()
        while True:
            with suppress(TimeoutError):
                return future.result(timeout=1)
            if self._client.status != "running":
                raise ConnectionError
            if self._client.nthreads():
                last_worker_seen = time.monotonic()
            elif time.monotonic() - last_worker_seen > NO_WORKER_SECONDS:
                raise _fault("it has had no worker for {} s; start some, and run again", NO_WORKER_SECONDS)


_loaded = lru_cache(maxsize=1)(pickle.loads)


def _call(function: bytes, item: object) -> Any:
    return _loaded(bytes(function))(item)


@cache
def code_digest() -> str:
    """Of riskmc's code and tables. Two checkouts may differ under one version number."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    paths = (path for path in root.rglob("*") if path.suffix in (".py", ".csv", ".toml"))
    for path in sorted(paths, key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _if_same_code(digest: str, function: Callable[[Item], Result], item: Item) -> Result:
    """A worker may join after the run has begun."""
    if digest != code_digest():
        raise _other_code(distributed.get_worker().address)
    one_blas_thread()
    return function(item)


def _other_code(worker: str) -> StudyError:
    cure = Message("install this very copy of riskmc there, and restart the worker")
    return _fault("the worker {} has other code under the same version number; {}", worker, cure)


@contextmanager
def connected(client: Any, progress: Progress, cores: int) -> Iterator[Cluster]:
    """A client that is passed in is left open. Maps are summed on this machine's `cores`."""
    with ExitStack() as stack:
        if isinstance(client, str):
            client = stack.enter_context(_client_at(client))
        elif not isinstance(client, distributed.Client) or client.status != "running":
            raise _fault("give an open distributed.Client, or an address such as tcp://server:8786")
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise _fault("it has no workers; start some with: dask worker ADDRESS") from None
        _check_versions(client)
        yield Cluster(progress, cores, client, sum(client.nthreads().values()))


@contextmanager
def _client_at(address: str) -> Iterator[Any]:
    level = logging.root.manager.disable
    logging.disable()  # Dask logs a traceback for each fault that is reported here in words
    try:
        try:
            if not address.strip():
                raise ValueError
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, ValueError, TypeError):
            cure = Message("check that it runs, and that the address is such as tcp://server:8786")
            raise _fault('none answers at "{}"; {}', address, cure) from None
        with client:
            yield client
    finally:
        logging.disable(level)


def _check_versions(client: Any) -> None:
    own = {package: version(package) for package in _PACKAGES}
    for package, wanted in own.items():
        for worker, found in client.run(version, package, on_error="return").items():
            if found != wanted:
                has = (
                    Message("has {} {}", package, found)
                    if type(found) is str
                    else Message("lacks {}", package)
                )
                raise _fault("the worker {} {}; install version {} there, as here", worker, has, wanted)
    # By name, since a worker with older code could not even unpickle the function.
    asked = client.run(lambda: resolve_name(f"{__name__}:code_digest")(), on_error="return")
    for worker in (worker for worker, found in asked.items() if found != code_digest()):
        raise _other_code(worker)


def _fault(template: str, *values: Sayable) -> StudyError:
    return refusal(at("scheduler", template, *values), origin=OPTIONS)
