"""Fit the constants behind the time and memory that `riskmc check` expects. Needs Linux; takes minutes.

Paste the printed lines into riskmc/risk/workload.py whenever the calculation's speed changes.
"""

import os
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

import numpy as np
from scipy.optimize import nnls
from side_by_side import sites

import riskmc
from riskmc.risk.workload import workload
from riskmc.study.study import model_of

STUDIES = Path(__file__).parent.parent / "studies"


def site(tanks, houses, samples, kind="epistemic", cell=40):
    lines = [
        f"sampling = {{ samples = {samples}, aleatory_samples = 64 }}",
        f"output.map = {{ x = [-1000, 1000], y = [-1000, 1000], cell = {cell} }}",
        'fireball.emissive_power = { dist = "uniform", min = 300, max = 400 }',
    ]
    for n in range(tanks):
        lines += [
            f'[[source]]\nname = "tank {n}"\nx = {30 * n}',
            f'mass = {{ dist = "uniform", min = 2e4, max = 5e4, kind = "{kind}" }}',
            'scenario = [{ name = "bleve", hazard = "fireball", frequency = 1e-5 }]',
        ]
    lines += [f'[[receptor]]\nname = "house {n}"\nx = {n}\ny = 200\npeople = 3' for n in range(houses)]
    return "\n".join(lines)


CASES = {
    **{
        name: (STUDIES / f"{name}.toml").read_text("utf-8")
        for name in ("petrol-flash-fire", "sphere", "depot")
    },
    "plant": sites.as_text(sites.plant(items=40)),
    "vessels": sites.as_text(sites.vessels()),
    "many samples": site(1, 2, 2**20),
    "many tanks": site(60, 2, 1024),
    "many receptors": site(10, 2000, 512),
    "two loops": site(10, 2, 4096, kind="aleatory"),
    "fine map": site(5, 2, 4096, cell=4),
}


def measured(text):
    """Processor seconds and peak bytes of the whole command, in one process."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.toml").write_text(text, encoding="utf-8")
        command = [sys.executable, "-m", "riskmc", "run", "study.toml", "--workers", "1"]
        process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024


def main():
    works = [workload(model_of(riskmc.Study(**tomllib.loads(text)))) for text in CASES.values()]
    seconds, peaks = np.array([measured(text) for text in CASES.values()]).T
    terms = np.array([[1, work.evaluations, work.values, work.calls] for work in works]) / seconds[:, None]
    costs = nnls(terms / terms.max(axis=0), np.ones(len(works)))[0] / terms.max(axis=0)
    start = np.median([peak - 8 * work.numbers_held for work, peak in zip(works, peaks, strict=True)])
    print(f"{'':18}{'measured':>10}{'expected':>10}{'refitted':>10}{'measured':>12}{'expected':>10}")
    for name, work, time, peak, share in zip(CASES, works, seconds, peaks, terms @ costs, strict=True):
        memory = f"{peak / 1e6:9.0f} MB{work.bytes / 1e6:7.0f} MB"
        print(f"{name:18}{time:8.1f} s{work.seconds:8.1f} s{share * time:8.1f} s{memory}")
    for name, cost in zip(("TO_START", "PER_EVALUATION", "PER_VALUE", "PER_CALL"), costs, strict=True):
        print(f"SECONDS_{name} = {cost:.2g}")
    print(f"BYTES_TO_START = {start:.2g}")


if __name__ == "__main__":
    main()
