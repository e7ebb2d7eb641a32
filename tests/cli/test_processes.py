"""The command as a real process: signals, time limits, terminals and pipes."""

import json
import os
import pty
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

import relaxplex
from support import random_graph

PATIENCE = 900
COMMAND = [sys.executable, "-m", "relaxplex"]


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    """A graph that no algorithm finishes."""
    path = tmp_path_factory.mktemp("hard") / "hard.rpx"
    relaxplex.write_graph(random_graph(1, 250, 0.9), path)
    return path


@contextmanager
def started(*arguments, env=None, **streams):
    with subprocess.Popen(
        [*COMMAND, *arguments],
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
        env=os.environ | (env or {}),
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def assert_best_so_far(output, graph, status):
    result = json.loads(output)
    assert result["status"] == status
    assert result["k"] <= result["size"] < result["upper_bound"] <= result["n"]
    relaxplex.verify(graph, result["k"], result["vertices"])


def test_a_time_limit_gives_the_best_so_far(hard):
    with started("solve", hard, "-k", "4", "--time-limit", "0.3", "--json") as process:
        output, _ = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0
    assert_best_so_far(output, hard, "timeout")


def test_a_terminal_shows_progress_and_ctrl_c_gives_the_best_so_far(hard, tmp_path):
    screen, terminal = pty.openpty()
    arguments = ("solve", hard, "-k", "4,5", "--json", "--time-limit", "60", "-o", tmp_path / "k{k}")
    with started(*arguments, stderr=terminal, env={"TERM": "xterm", "COLUMNS": "120"}) as process:
        os.close(terminal)
        shown = b""
        while not re.search(rb"size \d+  bound \d+  nodes [1-9]", shown):
            shown = shown[-200:] + os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        output, _ = process.communicate(timeout=PATIENCE)
    os.close(screen)
    assert process.returncode == 130
    assert_best_so_far(output, hard, "interrupted")
    assert [path.name for path in tmp_path.iterdir()] == ["k4"]


def test_sigterm_gives_the_best_so_far_and_a_checkpoint(hard, tmp_path):
    best, checkpoint = tmp_path / "best", tmp_path / "checkpoint"
    with started("solve", hard, "-k", "4", "--json", "-o", best, "--checkpoint", checkpoint) as process:
        while not checkpoint.exists() and process.poll() is None:
            time.sleep(0.05)
        # As from `timeout`, which signals both the process and its group.
        for _ in range(2):
            process.terminate()
            time.sleep(0.005)
        output, _ = process.communicate(timeout=PATIENCE)
    assert process.returncode == 143
    assert_best_so_far(output, hard, "interrupted")
    stopped, resumed = json.loads(output), relaxplex.solve(hard, 4, time_limit=1e-3, checkpoint=checkpoint)
    assert best.read_text().split() == list(map(str, stopped["vertices"]))
    assert stopped["size"] <= resumed.size < resumed.upper_bound <= stopped["upper_bound"]


def test_sigterm_ends_a_listing_with_its_table(hard, tmp_path):
    with started("list", hard, "-k", "2", "-o", tmp_path / "groups.csv", bufsize=0) as process:
        printed = process.stdout.readline()
        process.terminate()
        output, errors = process.communicate(timeout=PATIENCE)
    assert process.returncode == 143 and b"cut short by SIGTERM" in errors
    rows = (tmp_path / "groups.csv").read_text().splitlines()[1:]
    assert [row.split(",")[1] for row in rows] == (printed + output).decode().split()


def test_compiling_is_announced_and_ctrl_c_ends_it_cleanly(hard, tmp_path):
    with started("solve", hard, "-k", "4", "--json", env={"RELAXPLEX_CACHE_DIR": str(tmp_path)}) as process:
        assert b"compiling the solver" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=PATIENCE)
    assert (process.returncode, errors) == (130, b"")
    assert_best_so_far(output, hard, "interrupted")


def test_ctrl_c_while_reading():
    with started("solve", "-", "-k", "2", stdin=subprocess.PIPE) as process:
        # More than a pipe holds, so the write returns only once the command is reading.
        process.stdin.write(b"1 2\n" * 100_000)
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 130
        assert (process.stdout.read(), process.stderr.read().strip()) == (b"", b"relaxplex: interrupted")


def test_a_closed_pipe_is_no_traceback(hard):
    with started("convert", hard, "-", "--to", "dimacs") as process:
        assert process.stdout.readline().startswith(b"p edge 250")
        process.stdout.close()
        assert all(b"compiling" in line for line in process.stderr)


def test_a_closed_pipe_does_not_cost_the_output_file(hard, tmp_path):
    with started("solve", hard, "-k", "250", "--output", tmp_path / "best") as process:
        process.stdout.close()
        process.wait(PATIENCE)
    assert len((tmp_path / "best").read_text().split()) == 250


def test_help_loads_nothing_heavy():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "solve", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "Examples:" in run.stdout
    assert not re.search(r"\| +(numpy|numba|rich|matplotlib|pandas)$", run.stderr, re.MULTILINE)
