"""Progress on standard error: a bar in a terminal, and in a log a line now and then."""

import math
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import rich.console
import rich.progress

from riskmc.messages import Message, say
from riskmc.risk.parallel.progress import Progress

QUIET_SECONDS = 5.0


class Forecast(Progress):
    """The share of the current stage that is done, and the time left in it at its own pace so far.

    Nothing is foretold of later stages, since their cost differs too much from study to study.
    """

    def __init__(self) -> None:
        self._stage, self._share, self._began = say("Starting"), 0.0, time.monotonic()

    def begin(self, stage: Message) -> None:
        self._stage, self._share, self._began = stage.words, 0.0, time.monotonic()
        self.advance(0.0)

    def advance(self, share: float) -> None:
        self._share += share
        if not 0 < self._share < 1 - 1e-9:  # its counted work has not begun, or is over
            self.show(self._stage, None)
            return
        seconds = (time.monotonic() - self._began) * (1 - self._share) / self._share
        left = say("{:.0f} min", seconds / 60) if seconds > 120 else say("{:.0f} s", math.ceil(seconds))
        percent = math.floor(100 * self._share)
        self.show(
            say("{}: {:.0f} % done, about {} left in this step", self._stage, percent, left), self._share
        )

    def show(self, words: str, share: float | None) -> None:
        raise NotImplementedError


class _Bar(Forecast):
    def __init__(self, display: rich.progress.Progress) -> None:
        super().__init__()
        self._display, self._task = display, display.add_task(self._stage, total=1.0)

    def show(self, words: str, share: float | None) -> None:
        self._display.update(self._task, description=words, completed=share or 0.0)


class _Lines(Forecast):
    def __init__(self) -> None:
        super().__init__()
        self._last_line = time.monotonic()

    def show(self, words: str, share: float | None) -> None:
        if time.monotonic() - self._last_line >= QUIET_SECONDS:
            self._last_line = time.monotonic()
            print(words, file=sys.stderr, flush=True)


@contextmanager
def showing_progress() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield _Lines()
        return
    columns = rich.progress.BarColumn(20), rich.progress.TextColumn("{task.description}", markup=False)
    with rich.progress.Progress(
        *columns, console=rich.console.Console(stderr=True), transient=True
    ) as display:
        yield _Bar(display)
