"""The command and the library on a system that lacks something: address space, threads, or POSIX."""

import json
import subprocess
import sys
import threading

import pytest

import relaxplex
from relaxplex.precompile import load_kernels
from relaxplex.search.engine import proof
from support import random_graph

COMMAND = [sys.executable, "-m", "relaxplex"]
WITHOUT_POSIX = """
import builtins, importlib, os, pkgutil, signal, sys

def guarded(name, globals=None, *rest, plain=builtins.__import__, **named):
    ours = (globals or {}).get("__name__", "").startswith("relaxplex")
    if ours and name in ("fcntl", "resource", "pwd", "grp", "termios", "pty", "tty", "posix"):
        raise ModuleNotFoundError(name)
    return plain(name, globals, *rest, **named)

builtins.__import__ = guarded
import psutil, relaxplex
for name in ("fork", "sched_getaffinity", "killpg", "setsid"):
    delattr(os, name)
for name in ("SIGKILL", "SIGHUP", "SIGPIPE", "SIGALRM"):
    delattr(signal, name)
for module in pkgutil.walk_packages(relaxplex.__path__, "relaxplex."):
    importlib.import_module(module.name)
from relaxplex.search.engine.worker import new_shared, raise_beaten
raise_beaten(new_shared(0), 1)
relaxplex.cli.main(sys.argv[1:])
"""


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    load_kernels("auto")
    path = tmp_path_factory.mktemp("hard") / "hard.rpx"
    relaxplex.write_graph(random_graph(1, 250, 0.9), path)
    return path


def limited(limit, *arguments):
    line = ["sh", "-c", f'ulimit {limit} && exec "$@"', "sh", *COMMAND, *arguments]
    return subprocess.run(line, capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize("limit", ["-v 3000000", pytest.param("-d 1000000", marks=pytest.mark.slow)])
def test_too_many_threads_for_the_address_space_become_fewer(tmp_path, limit):
    """The search outlasts its first round, after which threads start, and no time limit can end it sooner."""
    load_kernels("auto")
    relaxplex.write_graph(graph := random_graph(0, 90, 0.7), tmp_path / "graph.rpx")
    done = limited(limit, "solve", tmp_path / "graph.rpx", "-k", "3", "--threads", "256", "--json")
    [remark] = done.stderr.splitlines()
    assert "of 256 threads" in remark
    assert done.returncode == 0
    assert json.loads(done.stdout)["size"] == relaxplex.solve(graph, 3).size


@pytest.mark.parametrize("kilobytes", [100_000, 400_000, pytest.param(520_000, marks=pytest.mark.slow)])
def test_too_little_address_space_gets_one_message(hard, kilobytes, monkeypatch, tmp_path):
    monkeypatch.setenv("RELAXPLEX_CACHE_DIR", str(tmp_path))
    done = limited(f"-v {kilobytes}", "solve", hard, "-k", "4", "--algorithm", "Maplex")
    [message] = done.stderr.splitlines()
    assert done.returncode == 3
    assert "ulimit" in message


@pytest.fixture
def few_threads(monkeypatch):
    """The system refuses a seventh new thread."""
    most, start = threading.active_count() + 6, threading.Thread.start

    def refusing(thread):
        if threading.active_count() >= most:
            raise RuntimeError("can't start new thread")
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", refusing)


def test_a_limit_on_threads_leaves_the_answer_exact(few_threads, caplog):
    graph = random_graph(0, 90, 0.7)
    result = relaxplex.solve(graph, 3, threads=64)
    assert (result.status, result.size) == ("optimal", relaxplex.solve(graph, 3).size)
    assert "using 3 of 64 threads" in caplog.text


def test_a_thread_refused_in_mid_search_is_an_error_and_leaves_none_running(few_threads, hard, monkeypatch):
    monkeypatch.setattr(proof, "affordable_threads", lambda wanted, size: wanted)
    with pytest.raises(relaxplex.OutOfMemoryError, match="refuses another thread"):
        relaxplex.solve(hard, 4, threads=64)
    assert [thread for thread in threading.enumerate() if thread.name.startswith("relaxplex-")] == []


def test_the_library_and_the_command_need_no_posix(tmp_path, monkeypatch):
    monkeypatch.setenv("RELAXPLEX_CACHE_DIR", str(tmp_path))
    line = [sys.executable, "-c", WITHOUT_POSIX, "solve", "-", "-k", "1", "--json"]
    done = subprocess.run(line, input="1 2\n2 3\n1 3\n3 4\n", capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["vertices"] == [1, 2, 3]
    assert len(list(tmp_path.glob("*raise_beaten*.nbc"))) == 1
