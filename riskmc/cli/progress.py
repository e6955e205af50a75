"""Progress on standard error: a bar in a terminal, and in a log a line now and then."""

import math
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import rich.console
import rich.progress

from riskmc.messages import Message, say
from riskmc.risk.parallel.progress import Progress

QUIET_SECONDS = 5.0


class Forecast(Progress):
    """The share of the run that is done, and the time left. A stage that was not expected counts by itself.

    Where a stage cannot say how far it is, that is judged by the pace of those before it.
    """

    def __init__(self) -> None:
        self._left: dict[str, float] = {}
        self._stage, self._weight, self._advanced = say("Starting"), 0.0, 0.0
        self._done = self._spent = self._seconds = self._share = 0.0
        self._began = time.monotonic()

    def expect(self, weights: Mapping[str, float], seconds: float) -> None:
        self._left = {stage: each / sum(weights.values()) for stage, each in weights.items()}
        self._seconds = seconds

    def begin(self, stage: Message) -> None:
        now = time.monotonic()
        self._spent += now - self._began if self._weight else 0.0
        self._done += self._weight
        self._stage, self._weight, self._advanced = stage.words, self._left.pop(stage.template, 0.0), 0.0
        self._began = now
        self.tick()

    def advance(self, share: float) -> None:
        self._advanced += share
        self.tick()

    def tick(self) -> None:
        elapsed, within = time.monotonic() - self._began, min(self._advanced, 1.0)
        if not self._weight:
            self.show(self._stage, within or None, elapsed * (1 - within) / within if within else 0.0)
            return
        whole = self._spent / self._done if self._done else self._seconds
        within = within or math.tanh(elapsed / max(whole * self._weight, 1e-9))
        self._share = max(self._share, self._done + self._weight * within)
        left = (self._spent + elapsed) * (1 - self._share) / self._share if self._share > 0.01 else whole
        self.show(self._stage, self._share, left)

    def show(self, stage: str, share: float | None, seconds_left: float) -> None:
        raise NotImplementedError


def _in_words(stage: str, share: float | None, seconds: float) -> str:
    if share is None:
        return stage
    left = say("{:.0f} min", seconds / 60) if seconds > 120 else say("{:.0f} s", math.ceil(seconds))
    return say("{}: {:.0f} % done, about {} left", stage, 100 * share, left)


class _Bar(Forecast):
    def __init__(self, display: rich.progress.Progress) -> None:
        super().__init__()
        self._display, self._task = display, display.add_task(self._stage, total=1.0)

    def show(self, stage: str, share: float | None, seconds_left: float) -> None:
        self._display.update(
            self._task, description=_in_words(stage, share, seconds_left), completed=share or 0.0
        )


class _Lines(Forecast):
    def __init__(self) -> None:
        super().__init__()
        self._last_line = time.monotonic()

    def show(self, stage: str, share: float | None, seconds_left: float) -> None:
        if time.monotonic() - self._last_line >= QUIET_SECONDS:
            self._last_line = time.monotonic()
            print(_in_words(stage, share, seconds_left), file=sys.stderr, flush=True)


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
