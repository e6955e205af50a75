"""Time and peak memory, each in a process of its own. Linux only."""

import compileall
import io
import multiprocessing
import os
import re
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


@dataclass
class Measured:
    seconds: float
    megabytes: float
    result: object = None

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"


def measured(prepare, *arguments, repeats=3, **keywords):
    """`prepare` returns the work, so that imports and reading are not timed. The median of the repeats."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measured_here, prepare, arguments, keywords, repeats).result()


def _measured_here(prepare, arguments, keywords, repeats):
    warnings.simplefilter("ignore")
    work, seconds = prepare(*arguments, **keywords), []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    peak = int(re.search(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024
    peak += sum(map(_megabytes, _children(os.getpid())))
    return Measured(statistics.median(seconds), peak, result)


def command(*arguments, repeats=3, watch_memory=True, code=ROOT):
    """riskmc as a user runs it. Memory is the largest resident size, with that of its helper processes."""
    compileall.compile_dir(code / "riskmc", quiet=1)  # as pip does
    where = {"cwd": tempfile.gettempdir(), "env": os.environ | {"PYTHONPATH": str(code)}}
    seconds, peak = [], 0.0
    for _ in range(repeats):
        start = time.perf_counter()
        line = [sys.executable, "-m", "riskmc", *map(str, arguments)]
        with subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **where) as process:
            while watch_memory and process.poll() is None:
                peak = max(peak, _megabytes(process.pid))
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.1)
        seconds.append(time.perf_counter() - start)
        if process.returncode:
            sys.exit(f"riskmc {' '.join(line[3:])} failed")
    return Measured(statistics.median(seconds), peak)


def median(runs):
    return Measured(statistics.median(each.seconds for each in runs), max(each.megabytes for each in runs))


def checked_out(commit, folder):
    archive = subprocess.check_output(["git", "archive", commit, "riskmc"], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def _megabytes(pid):
    total = 0.0
    with suppress(OSError, TypeError):  # the process has just ended
        total = int(re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024
        total += sum(map(_megabytes, _children(pid)))
    return total


def _children(pid):
    return Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
