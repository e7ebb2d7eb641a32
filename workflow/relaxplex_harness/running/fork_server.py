"""The fork server has loaded the kernels, and forks itself for each job. `client` starts it, on its standard input.

It makes no run itself and hears of no result, so it has nothing to carry from one run into the next.
"""

import fcntl
import gc
import os
import select
import signal
import socket
import threading
import traceback
from contextlib import suppress
from functools import partial
from typing import Any

from relaxplex_harness.config.experiment import Experiment
from relaxplex_harness.processes.forks import fork, redirect_output, use_huge_pages
from relaxplex_harness.processes.process_tree import POLL_SECONDS, die_with_parent, snakemake_is_alive
from relaxplex_harness.proving.rounds import PART, SPLIT
from relaxplex_harness.running import job
from relaxplex_harness.running.attempt import load_for
from relaxplex_harness.running.client import DONE, MESSAGE_BYTES, STOP, is_own_user

_REQUEST_SECONDS = 10
_STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGIO)
_loaded: set[tuple[str, str]] = set()


def serve(listener: socket.socket) -> None:
    """Returns when told to stop or when Snakemake has ended, and only after every job's process has."""
    jobs = set[int]()
    try:
        while snakemake_is_alive():
            jobs -= {pid for pid in jobs if os.waitpid(pid, os.WNOHANG)[0]}
            if not select.select([listener], [], [], POLL_SECONDS)[0]:
                continue
            with listener.accept()[0] as connection:
                request = _read_request(connection)
                if request == STOP:
                    connection.send(str(os.getpid()).encode())
                    return
                if request:
                    words = os.fsdecode(request).split("\0")
                    _load(*words[1:5])
                    jobs.add(fork(partial(_run_job, listener, connection, os.getpid(), *words)))
    finally:
        listener.close()
        for pid in jobs:
            os.kill(pid, signal.SIGTERM)
        for pid in jobs:
            os.waitpid(pid, 0)


def _read_request(connection: socket.socket) -> bytes:
    with suppress(OSError):
        if is_own_user(connection) and select.select([connection], [], [], _REQUEST_SECONDS)[0]:
            return connection.recv(MESSAGE_BYTES)
    return b""


def _load(launch_file: str, graph: str, k: str, algorithm: str) -> None:
    """Load what the job needs, if it has been compiled. Jobs compile side by side, and report any fault themselves."""
    if (launch_file, algorithm) in _loaded:
        return
    with suppress(Exception):
        if algorithm in (SPLIT, PART):
            _load_for_proofs()
        else:
            experiment = Experiment.load(launch_file)
            load_for(experiment, experiment.job(graph, int(k), algorithm))
        _loaded.add((launch_file, algorithm))
        use_huge_pages()
    for thread in set(threading.enumerate()) - {threading.current_thread()}:
        thread.join()
    # A collection in a fork would copy every page that it looks at.
    gc.freeze()


def _load_for_proofs() -> None:
    # They load numba, which an experiment on other programs can do without.
    from relaxplex.runtime.jit import loading_only
    from relaxplex_harness.proving import jobs

    with loading_only():
        jobs.load()


def _run_job(listener: socket.socket, connection: socket.socket, server: int, log: str, *arguments: str) -> None:
    """In the job's own process."""
    listener.close()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    try:
        _stop_when_abandoned(connection, server)
        output = os.open(log, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o666)
        redirect_output(output, output)
        job.run_named(*arguments)
        reply = DONE
    except KeyboardInterrupt:
        reply = b"it was told to stop"
    except Exception as fault:
        reason = str(fault) if isinstance(fault, OSError) else f"{fault!r}; see {log}"
        with suppress(OSError):
            print(f"No record was written: {reason}" if isinstance(fault, OSError) else traceback.format_exc())
        reply = reason.encode(errors="replace")
    _ignore_stop_signals()
    with suppress(OSError):
        connection.send(reply[:MESSAGE_BYTES])


def _stop_when_abandoned(connection: socket.socket, server: int) -> None:
    """The client sends nothing more, so SIGIO means that it has ended."""

    def stop(*_: Any) -> None:
        _ignore_stop_signals()
        # An InterruptedError would be swallowed by `selectors`.
        raise KeyboardInterrupt

    for number in _STOP_SIGNALS:
        signal.signal(number, stop)
    die_with_parent(signal.SIGTERM)
    fcntl.fcntl(connection, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(connection, fcntl.F_SETFL, os.O_ASYNC)
    if os.getppid() != server or select.select([connection], [], [], 0)[0]:
        stop()


def _ignore_stop_signals() -> None:
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)


if __name__ == "__main__":
    # Collecting numba's many small objects, while it loads and at exit, would be a third of the start.
    gc.set_threshold(200_000)
    serve(socket.socket(fileno=0))
    os._exit(0)
