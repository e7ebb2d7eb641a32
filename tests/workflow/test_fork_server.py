"""The fork server, and the end of a launch's processes."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from relaxplex_harness.graphs.prepare import prepare
from relaxplex_harness.processes.process_tree import SNAKEMAKE_PID_VARIABLE
from relaxplex_harness.running import client


def processes_in(folder, module=None):
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if (
                process.pid != os.getpid()
                and process.cwd() == str(folder.path)
                and module in (None, *process.cmdline())
            ):
                found.append(process)
    return found


class Jobs:
    """Starts jobs as Snakemake does. A sleeping process stands in for it."""

    def __init__(self, folder):
        self.folder = folder
        self.snakemake = subprocess.Popen(["sleep", "600"], cwd="/")
        self.address = f"relaxplex-test-{self.snakemake.pid}"

    def start(self, k, **config):
        experiment = self.folder.configure(k=[2, 3], **config)
        prepare(experiment, experiment.graphs[0])
        Path("launch.json").write_text(experiment.dumps())
        job = ["launch.json", experiment.graphs[0].key, str(k), experiment.algorithms[0].key, "local"]
        settings = os.environ | {SNAKEMAKE_PID_VARIABLE: str(self.snakemake.pid), client.ADDRESS_VARIABLE: self.address}
        with open("client.log", "a") as log:
            return subprocess.Popen([sys.executable, "-IS", client.__file__, "job.log", *job], env=settings, stderr=log)


@pytest.fixture
def jobs(folder):
    jobs = Jobs(folder)
    yield jobs
    jobs.snakemake.kill()
    jobs.snakemake.wait()
    folder.wait_until(lambda: not processes_in(folder), seconds=30)


@pytest.mark.parametrize("victim", ["snakemake", "client", "server", "job", "watchdog", "solver"])
def test_a_kill_loses_no_record_makes_none_and_leaves_no_solver(folder, jobs, victim):
    assert jobs.start(2, algorithms=[folder.program("honest", gate=folder.path / "gate")]).wait(120) == 0
    finished = folder.record_files()
    waiting = jobs.start(3)
    folder.wait_until(lambda: Path("gate.3.pid").exists() and Path("gate.3.pid").read_text())
    solver = psutil.Process(int(Path("gate.3.pid").read_text()))
    family = dict(zip(["solver", "watchdog", "job", "server"], [solver, *solver.parents()], strict=False))
    (family | {"snakemake": jobs.snakemake, "client": waiting})[victim].kill()

    assert waiting.wait(60) != 0
    folder.wait_until(lambda: solver not in processes_in(folder), seconds=30)
    assert folder.record_files() == finished
    assert victim == "client" or Path("client.log").read_text().startswith("No record was written for honest")
    if victim != "snakemake":
        Path("gate").touch()
        assert jobs.start(3).wait(120) == 0
        assert [record["status"] for record in folder.records()] == ["optimal"] * 2


def test_a_run_is_the_same_whatever_ran_before_it(folder, jobs):
    def run(name, k):
        assert jobs.start(k, name=name, algorithms=["RelaxPUB-Maplex"]).wait(600) == 0

    run("first", 3)
    run("second", 2)
    run("third", 3)
    first, _, third = ({key: record[key] for key in ("nodes", "vertices")} for record in folder.records())
    assert first == third
    folder.wait_until(lambda: len(processes_in(folder)) == 1)
    assert int(client.ask(jobs.address, client.STOP)) > 0
    folder.wait_until(lambda: not processes_in(folder))


@pytest.mark.skipif(os.geteuid() != 0, reason="needs to act as a second user")
def test_another_user_is_not_served(folder, jobs):
    assert jobs.start(2).wait(120) == 0
    with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as connection:
        os.seteuid(65534)
        try:
            connection.connect(f"\0{jobs.address}")
            with pytest.raises(PermissionError, match="another user"):
                client.ask(jobs.address, client.STOP)
        finally:
            os.seteuid(0)
        with suppress(ConnectionError):
            connection.send(client.STOP)
            assert connection.recv(100) == b""
    assert jobs.start(3).wait(120) == 0


@pytest.mark.slow
def test_nothing_outlives_a_snakemake_that_alone_is_killed(folder):
    folder.configure(graphs=["keller4"], algorithms=["Maplex", "RelaxPUB-Maplex"], k=[5], time_limit=600)
    snakemake = folder.start()
    # The fork server, and for each run a job and its solver.
    folder.wait_until(lambda: len(processes_in(folder, "relaxplex_harness.running.fork_server")) >= 5)
    snakemake.send_signal(signal.SIGKILL)
    folder.wait_until(lambda: not processes_in(folder), seconds=60)
    assert not folder.records()
