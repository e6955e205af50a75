"""Any number of processes, and a Dask cluster on loopback, give the same bits."""

import os
import signal
import socket
import subprocess
import sys
import time
import tomllib
from itertools import islice

import pytest
import xarray as xr
from builders import ROOT, choice, cloud, item, person, study, tank, uniform
from distributed import Client

import riskmc
from riskmc.risk.parallel import cluster, processes
from riskmc.risk.parallel.progress import Progress
from riskmc.risk.parallel.workers import running_on
from riskmc.risk.results import maps
from riskmc.risk.run import run_study

SPHERE = ROOT / "studies/sphere.toml"
posix_only = pytest.mark.skipif(os.name != "posix", reason="it sends POSIX signals")


@pytest.fixture(scope="module")
def site():
    return study(
        tank(mass=uniform(2e4, 6e4, kind="aleatory"), frequency=uniform(1e-5, 3e-5)),
        cloud(mass=uniform(300, 900), x=60),
        fireball={"coefficient_set": choice(["mchs-533", "sp-12"])},
        receptor=[{"name": "village", "polygon": [[50, 0], [300, 0], [300, 200]], "people": 90}],
        sampling={"aleatory_samples": 8},
        sensitivity={"distances": [250], "samples": 64},
        output={"map": {"x": [-300, 300], "y": [-300, 300], "cell": 20}, "criteria": "nl-bevi"},
    )


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(maps, "MOST_TILE_POINTS", 100)


@pytest.fixture
def eager_helpers(monkeypatch):
    """Helpers that are ready, and get blocks however small."""
    monkeypatch.setattr(processes, "WORTH_SENDING", 0)
    processes.start_helpers(2)
    while not all(each.is_ready for each in processes._helpers):
        time.sleep(0.1)
    yield
    processes.stop_helpers()


class LocalCluster:
    def __init__(self, folder):
        self._folder, self.processes = folder, []
        self.address = f"tcp://127.0.0.1:{free_port()}"
        port = self.address.rpartition(":")[2]
        self.scheduler = self._start("scheduler", "--port", port, "--dashboard-address", "127.0.0.1:0")

    def add_worker(self):
        options = "--no-nanny", "--nthreads", "1", "--dashboard-address", "127.0.0.1:0"
        return self._start("worker", self.address, *options, "--local-directory", self._folder)

    def _start(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
        self.processes.append(subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd=self._folder))
        return self.processes[-1]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    local = LocalCluster(tmp_path_factory.mktemp("dask"))
    try:
        local.workers = [local.add_worker(), local.add_worker()]
        with Client(local.address, timeout=120, set_as_default=False) as local.client:
            local.client.wait_for_workers(2, timeout=120)
            yield local
    finally:
        for process in local.processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_helper_processes_give_the_same_bits(site, eager_helpers):
    alone = riskmc.run(site, workers=1)
    for workers in (2, 3):
        xr.testing.assert_identical(alone, riskmc.run(site, workers=workers))


@pytest.mark.slow
def test_the_blocks_of_a_helper_that_is_killed_are_done_again(eager_helpers):
    parent = os.getpid()

    def square(number):
        if os.getpid() != parent and number > 4:
            os._exit(1)
        time.sleep(0.05)
        return number**2, os.getpid()

    with running_on(Progress(), workers=3) as engine:
        squares, done_by = zip(*engine.map(square, range(20)), strict=True)
    assert squares == tuple(number**2 for number in range(20))
    assert len(set(done_by)) > 1


@pytest.mark.slow
def test_a_script_with_no_main_guard_runs_once_and_uses_two_processes(tmp_path):
    script = """
import os, time
from riskmc.risk.parallel.progress import Progress
from riskmc.risk.parallel.workers import running_on

print("started")
with running_on(Progress(), workers=2) as engine:
    done_by = set()
    while len(done_by) < 2:
        done_by.update(engine.map(lambda _: time.sleep(0.1) or os.getpid(), range(20)))
print(len(done_by))
"""
    (tmp_path / "script.py").write_text(script)
    result = subprocess.run(
        [sys.executable, tmp_path / "script.py"], capture_output=True, text=True, timeout=120
    )
    assert (result.stdout.split(), result.stderr) == (["started", "2"], "")


@posix_only
@pytest.mark.slow
def test_a_forked_worker_has_helpers_of_its_own_and_ends_at_once():
    script = """
import multiprocessing, os, time
from riskmc.risk.parallel.progress import Progress
from riskmc.risk.parallel.workers import running_on

def work():
    with running_on(Progress(), workers=2) as engine:
        done_by = set()
        while len(done_by) < 2:
            done_by.update(engine.map(lambda _: time.sleep(0.1) or os.getpid(), range(20)))

work()
worker = multiprocessing.get_context("fork").Process(target=work)
worker.start()
worker.join()
print(worker.exitcode)
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert result.stdout == "0\n"


@pytest.mark.slow
def test_equipment_with_the_typical_doubt_gives_the_same_bits_everywhere(dask, eager_helpers):
    plant = study(
        item("pump", mass=80),
        item("tank", x=70),
        item("pipe", route=[[0, 10], [50, 10]]),
        doubt={"preset": "typical"},
        receptor=[person("gate", 40, 40, people=12)],
        output={"map": {"x": [-200, 200], "y": [-200, 200], "cell": 20}, "criteria": "ru-123-fz"},
        samples=32,
    )
    alone = riskmc.run(plant, workers=1)
    xr.testing.assert_identical(alone, riskmc.run(plant, workers=3))
    xr.testing.assert_identical(alone, riskmc.run(plant, client=dask.client))


@pytest.mark.slow
def test_a_cluster_gives_the_same_bits_though_a_worker_is_killed(site, dask):
    class Killer(Progress):
        def advance(self, share):
            dask.workers[0].kill()

    with running_on(Killer(), client=dask.address) as engine:
        results = run_study(site, engine)
    assert dask.workers[0].wait(timeout=30) != 0
    assert len(dask.client.nthreads()) == 1
    xr.testing.assert_identical(results, riskmc.run(site, workers=1))


@pytest.mark.slow
def test_a_client_passed_in_does_the_work_and_stays_open(site, dask):
    def tasks_done():
        return dask.client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)

    before = tasks_done()
    changes = riskmc.compare(site, site, client=dask.client)
    assert tasks_done() > before
    xr.testing.assert_identical(changes, riskmc.compare(site, site, workers=1))


@posix_only
@pytest.mark.parametrize("on_cluster", [False, True])
@pytest.mark.slow
def test_ctrl_c_stops_a_run_that_shows_progress(dask, on_cluster, tmp_path):
    long = SPHERE.read_text("utf-8").replace("max = 0.85 }", 'max = 0.85, kind = "aleatory" }')
    (tmp_path / "long.toml").write_text(long, "utf-8")
    assert tomllib.loads(long)["source"][0]["fill_ratio"]["kind"] == "aleatory"
    eager = "from riskmc.cli import app, progress; progress.QUIET_SECONDS = 0; app.main()"
    where = ["--scheduler", dask.address] if on_cluster else ["--workers", "2"]
    command = [sys.executable, "-c", eager, "run", "long.toml", "--samples", "65536", *where]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        assert any("% done" in line for line in islice(process.stderr, 3, None))
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 130
    assert not list(tmp_path.glob("long-results/*"))
    while any(dask.client.processing().values()):  # the cluster is not left working
        time.sleep(0.1)


@pytest.mark.slow
def test_a_worker_with_another_version_is_refused(site, dask, monkeypatch):
    monkeypatch.setattr(dask.client, "run", lambda *_, **__: {"tcp://w": "0.0"})
    with pytest.raises(riskmc.StudyError, match=r"tcp://w has riskmc 0\.0; install"):
        riskmc.run(site, client=dask.client)


@pytest.mark.slow
def test_a_worker_with_other_code_is_refused(site, dask, monkeypatch):
    monkeypatch.setattr(cluster, "code_digest", lambda: "another checkout")
    with pytest.raises(riskmc.StudyError, match="other code under the same version"):
        riskmc.run(site, client=dask.client)
    monkeypatch.setattr(cluster, "_check_versions", lambda client: None)  # as for one that joins later
    with pytest.raises(riskmc.StudyError, match="other code under the same version"):
        riskmc.run(site, client=dask.client)


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{}", "nonsense://127.0.0.1:{}", " "])
def test_an_unreachable_scheduler_is_a_clear_error(cli, monkeypatch, address):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    result = cli("run", SPHERE, "--scheduler", address.format(free_port()))
    assert result.exit_code == 2
    assert "scheduler: none answers" in result.stderr


def test_an_impossible_number_of_workers(cli):
    assert "workers: 0 is impossible" in cli("run", SPHERE, "--workers", 0).stderr


@pytest.mark.slow
def test_ctrl_c_in_a_finaliser_is_not_lost():
    script = """
import threading
from riskmc.cli import app
from riskmc.cli.commands import models

class Finalised:
    def __del__(self):
        raise KeyboardInterrupt

def work(*_):
    Finalised()
    for _ in range(600):
        threading.Event().wait(0.1)

models._print = work
app.main()
"""
    result = subprocess.run([sys.executable, "-c", script, "models"], capture_output=True, text=True)
    assert result.returncode == 130
    assert "Traceback" not in result.stderr
