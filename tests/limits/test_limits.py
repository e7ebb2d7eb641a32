import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from functools import partial

import psutil
import pytest

from forking import in_fork
from relaxplex_harness.processes.forks import run_forked
from relaxplex_harness.processes.watchdog import Limits, run_limited

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's process accounting")
SPIN = "import time\nwhile time.process_time() < {}: pass\n"
# A stubborn child, and a grandchild that has left the session and lost its parent. Each notes its pid.
FAMILY = """
import os, signal, sys, time
signal.signal(signal.SIGTERM, signal.SIG_IGN)
if not os.fork():
    os.setsid()
    if os.fork(): os._exit(0)
open(os.path.join(sys.argv[1], str(os.getpid())), "w").close()
time.sleep(120)
"""


def python(code, *arguments):
    return [sys.executable, "-c", code, *map(str, arguments)]


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def survivors(folder):
    alive = []
    for path in folder.iterdir():
        with suppress(psutil.NoSuchProcess):
            if psutil.Process(int(path.name)).status() != psutil.STATUS_ZOMBIE:
                alive.append(path.name)
    return alive


def test_output_exit_code_folder_and_environment(tmp_path, monkeypatch):
    monkeypatch.setenv("WORD", "a b")
    outcome = run_limited(["/bin/sh", "-c", 'pwd -P; echo "$WORD" >&2; exit 3'], Limits(), cwd=tmp_path)
    assert (outcome.returncode, outcome.exceeded) == (3, None)
    assert (outcome.stdout, outcome.stderr) == (f"{tmp_path.resolve()}\n", "a b\n")


def test_missing_program_is_an_os_error(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        run_limited([tmp_path / "absent"], Limits())


def test_crash_gives_the_signal():
    outcome = run_limited(python("import os; os.abort()"), Limits(cpu_seconds=60))
    assert (outcome.returncode, outcome.exceeded) == (-signal.SIGABRT, None)


def test_cpu_limit_is_polite_first():
    code = "import signal, sys\nsignal.signal(signal.SIGTERM, lambda *_: sys.exit('best so far'))\n" + SPIN.format(60)
    outcome = run_limited(python(code), Limits(cpu_seconds=0.4, grace_seconds=60))
    assert (outcome.exceeded, outcome.returncode, outcome.stderr) == ("cpu", 1, "best so far\n")
    assert 0.4 < outcome.cpu_seconds < 10


def test_hang_meets_the_wall_limit():
    outcome = run_limited(["sleep", "120"], Limits(cpu_seconds=0.2, wall_seconds=0.4))
    assert (outcome.exceeded, outcome.returncode) == ("wall", -signal.SIGTERM)
    assert outcome.wall_seconds > 0.4 > outcome.cpu_seconds


@linux_only
def test_cpu_time_is_summed_over_forks_that_nobody_waits_for():
    code = "import os\nos.fork(); os.fork()\n" + SPIN.format(0.25) + "time.sleep(120)"
    outcome = run_limited(python(code), Limits(cpu_seconds=0.7, wall_seconds=60))
    assert outcome.exceeded == "cpu"


def run_code(code, limits):
    """Only a fork can pause its clock."""
    return in_fork(run_forked, partial(exec, "from relaxplex_harness.processes.forks import *\n" + code, {}), limits)


@linux_only
def test_nothing_survives_a_limit(tmp_path):
    code = FAMILY.replace(
        "time.sleep(120)",
        "while len(os.listdir(sys.argv[1])) < 2: time.sleep(0.01)\nresume_clock(); time.sleep(120)",
    )
    outcome = run_code(
        code.replace("sys.argv[1]", repr(str(tmp_path))),
        Limits(wall_seconds=0.1, startup_seconds=60, grace_seconds=0.1),
    )
    assert (outcome.exceeded, outcome.returncode) == ("wall", -signal.SIGKILL)
    assert len(list(tmp_path.iterdir())) == 2 and not survivors(tmp_path)


def test_nothing_survives_a_normal_end(tmp_path):
    outcome = run_limited(["sh", "-c", "sleep 120 & touch $!"], Limits(), cwd=tmp_path)
    assert (outcome.returncode, outcome.exceeded) == (0, None)
    assert list(tmp_path.iterdir()) and not survivors(tmp_path)


@linux_only
@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGKILL])
def test_nothing_survives_the_callers_process_group(tmp_path, signal_number):
    code = "import sys; from relaxplex_harness.processes.watchdog import *\n"
    code += "run_limited(sys.argv[1:], Limits(grace_seconds=0.1))"
    command = python(code, *python(FAMILY, tmp_path))
    with subprocess.Popen(command, start_new_session=True, stderr=subprocess.DEVNULL) as caller:
        wait_until(lambda: len(list(tmp_path.iterdir())) == 2)
        os.killpg(caller.pid, signal_number)
    wait_until(lambda: not survivors(tmp_path))


@pytest.mark.parametrize("signal_name", ["TERM", "KILL"])
def test_a_stopped_watchdog_leaves_no_result_and_no_process(tmp_path, signal_name):
    with pytest.raises(InterruptedError):
        run_limited(["sh", "-c", f"sleep 120 & touch $!; kill -{signal_name} $PPID; wait"], Limits(), cwd=tmp_path)
    wait_until(lambda: not survivors(tmp_path))


def test_memory_eater_is_killed():
    outcome = run_limited(python("import time; x = b'x' * 2**27; time.sleep(120)"), Limits(memory_mb=64))
    assert (outcome.exceeded, outcome.returncode) == ("memory", -signal.SIGKILL)
    assert 64 < outcome.peak_memory_mb < 200


@linux_only
def test_memory_is_summed_over_processes():
    code = "import os, time; os.fork(); os.fork(); x = b'x' * 2**25; time.sleep(120)"
    assert run_limited(python(code), Limits(memory_mb=100, wall_seconds=60)).exceeded == "memory"


@linux_only
def test_mapped_files_and_pages_common_to_forks_are_not_held_against_a_job(tmp_path):
    with (tmp_path / "graph").open("wb") as file:
        file.truncate(2**27)
    code = (
        "import mmap, os, time; file = open('graph', 'rb')\n"
        "pages = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ); pages[::4096]\n"
        "x = b'x' * 2**25; os.fork(); os.fork(); time.sleep(0.7)"
    )
    outcome = run_limited(python(code), Limits(memory_mb=100), cwd=tmp_path)
    assert (outcome.exceeded, outcome.returncode) == (None, 0)
    assert outcome.peak_memory_mb > 32


def test_a_flood_of_output_keeps_both_ends():
    outcome = run_limited(python("print('first', 'x' * 10**7, 'last')"), Limits(output_bytes=1000))
    assert outcome.stdout.startswith("first x") and outcome.stdout.endswith("x last\n")
    assert f"[{10**7 + 12 - 1000} bytes left out]" in outcome.stdout and len(outcome.stdout) < 1100


def test_paused_time_is_off_the_limits():
    code = "\n".join([SPIN.format(0.5), "resume_clock()", SPIN.format(0.6), "pause_clock()", SPIN.format(1.0)])
    outcome = run_code(code, Limits(cpu_seconds=0.3, startup_seconds=120))
    assert (outcome.exceeded, outcome.returncode) == (None, 0)
    assert 0.05 < outcome.cpu_seconds < 0.3


def test_start_up_cannot_last_for_ever():
    assert run_code("import time; time.sleep(120)", Limits(startup_seconds=0.2)).exceeded == "startup"
