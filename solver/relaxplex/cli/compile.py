"""`relaxplex compile`."""

import os
import shutil
import signal
import tempfile
import time
from collections.abc import Generator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from relaxplex.address_space import require_room
from relaxplex.cli.terminal import activity, interruptible, say
from relaxplex.errors import FileError, OutOfMemoryError
from relaxplex.threads import start_thread
from relaxplex.variants import AUTO, VARIANTS, find_variant

if TYPE_CHECKING:
    from relaxplex.precompile import Steps

_PROCESS_BYTES = 600 << 20
"""About the peak of one compiling process."""
_LEAST_FREE_BYTES = 4 << 20
_LISTING = "list"
_EXAMPLES = """\b
Examples:
  relaxplex compile
  relaxplex compile auto RelaxPUB-Maplex
  relaxplex compile all
"""


@click.command("compile", epilog=_EXAMPLES)
@click.argument("algorithms", metavar="[ALGORITHM]...", nargs=-1)
@click.option("-j", "--jobs", metavar="N", type=click.IntRange(1), help="How many processes; one per core by default.")
def compile_ahead(algorithms: tuple[str, ...], jobs: int | None) -> None:
    """Compile now, so that no later run stops to.

    This covers the readers and each ALGORITHM, where `list` stands for the search of that command. The default is auto
    and list, and `all` is every one.
    """
    asked = [name.lower() if name.lower() in ("all", _LISTING) else find_variant(name).name for name in algorithms]
    everything = "all" in asked
    names = [*VARIANTS, _LISTING] if everything else list(dict.fromkeys(asked)) or [AUTO.name, _LISTING]
    require_room(_PROCESS_BYTES, "compiling")
    start = time.perf_counter()
    folder, steps = interruptible("starting", lambda: (_usable_cache(), _plan(names)))
    processes = min(jobs or _default_processes(), len(steps))
    say(f"compiling {len(steps)} parts in {processes} process{'es' * (processes > 1)}")
    with activity(f"0 of {len(steps)} parts done") as reword, closing(_run_all(steps, processes)) as finished:
        for done, name in enumerate(finished, 1):
            say(f"[{done}/{len(steps)}] {name}")
            reword(f"{done} of {len(steps)} parts done")
    # The cache drops in silence what does not fit.
    _usable_cache()
    what = "all algorithms" if everything else ", ".join(names)
    click.echo(f"compiled {what} and the readers in {time.perf_counter() - start:.0f} s; the code is in {folder}")


def _usable_cache() -> Path:
    from relaxplex.jit import cache_directory

    folder = cache_directory()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        if shutil.disk_usage(folder).free < _LEAST_FREE_BYTES:
            raise OSError("the disk is full")
    except OSError as error:
        cause = error.strerror or error
        raise FileError(f"cannot keep compiled code in {folder}: {cause}; set RELAXPLEX_CACHE_DIR") from None
    return folder


def _plan(algorithms: list[str]) -> "Steps":
    """The steps by name, long ones first. The variants of one host share all their code."""
    from relaxplex import precompile
    from relaxplex.forecasting import lookout
    from relaxplex.graph import read
    from relaxplex.listing import rehearsal

    hosts = list(dict.fromkeys(VARIANTS[name].host for name in algorithms if name not in (AUTO.name, _LISTING)))
    parts = [precompile.steps(host) for host in hosts]
    steps: Steps = {host: part[host] for host, part in zip(hosts, parts, strict=True)}
    # A forecast of any variant uses auto.
    steps |= precompile.steps(AUTO.name)
    steps |= rehearsal.steps() if _LISTING in algorithms else {}
    steps["readers and writers"] = read.load_kernels
    for part in parts:
        steps |= part
    return steps | {f"{host}, forecasts": partial(lookout.load_kernels, host) for host in hosts}


def _default_processes() -> int:
    from relaxplex.memory import system_memory

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min(cores, system_memory().room // _PROCESS_BYTES))


def _run_all(steps: "Steps", processes: int) -> Generator[str, None, None]:
    """Yields each step's name as it ends. numba compiles under one lock, so threads would not help."""
    import multiprocessing
    from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, ProcessPoolExecutor, wait

    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _end_with_parent) as pool:
        try:
            # The new processes inherit this, and so leave Ctrl-C to this one.
            handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
            try:
                pending = {pool.submit(step): name for name, step in steps.items()}
            finally:
                signal.signal(signal.SIGINT, handler)
            while pending:
                # A signal that another thread takes does not end an untimed wait.
                for future in wait(pending, 0.1, FIRST_COMPLETED).done:
                    future.result()
                    yield pending.pop(future)
        except BrokenExecutor:
            raise OutOfMemoryError("a compiling process was killed; try fewer, with --jobs") from None
        except BaseException:
            for process in set(multiprocessing.active_children()) - others:
                process.terminate()
            raise


def _end_with_parent() -> None:
    """A pool's process would otherwise wait for ever for the next step of a command that was killed."""
    from multiprocessing import parent_process

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    start_thread(watch)
