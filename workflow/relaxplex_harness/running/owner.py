"""The Snakemake process that started a job. Nothing that it started may outlive it, however it ends."""

import os
import signal
import threading
import time

import psutil

OWNER_VARIABLE = "RELAXPLEX_OWNER"
"""Its process id."""
POLL_SECONDS = 0.1


class Owner:
    def __init__(self) -> None:
        try:
            self._process: psutil.Process | None = psutil.Process(int(os.environ[OWNER_VARIABLE]))
        except psutil.NoSuchProcess:
            self._process = None

    def is_alive(self) -> bool:
        try:
            return bool(self._process and self._process.is_running() and self._process.status() != psutil.STATUS_ZOMBIE)
        except psutil.NoSuchProcess:
            return False


def end_with_owner() -> None:
    """For a job that has an interpreter to itself. Without an owner, it does nothing."""

    def watch(owner: Owner) -> None:
        while owner.is_alive():
            time.sleep(POLL_SECONDS)
        os.kill(os.getpid(), signal.SIGTERM)

    if OWNER_VARIABLE in os.environ:
        threading.Thread(target=watch, args=(Owner(),), daemon=True).start()
