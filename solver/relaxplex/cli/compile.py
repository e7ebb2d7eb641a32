"""`relaxplex compile`, and the compiling for one graph that a search does when it first has to."""

import logging
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from relaxplex.cli.terminal import activity, interruptible, say
from relaxplex.errors import FileError, OutOfMemoryError
from relaxplex.runtime.compile_pool import PROCESS_BYTES, Steps, default_processes, end_assistants, run_steps
from relaxplex.runtime.threads import require_room
from relaxplex.variants import AUTO, VARIANTS, Variant, find_variant

if TYPE_CHECKING:
    from relaxplex.graph.sparse import Graph

_LEAST_FREE_BYTES = 4 << 20
_STEPS_PER_PROCESS = 4
"""Each process has to start, and compiles again the helpers that its steps share. Fewer would not repay that."""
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
    require_room(PROCESS_BYTES, "compiling")
    start = time.perf_counter()
    folder, steps = interruptible("starting", lambda: (_usable_cache(), _steps(names, everything)))
    processes = min(jobs or default_processes(), len(steps))
    logging.getLogger("relaxplex.runtime").setLevel(logging.WARNING)
    say(f"compiling {len(steps)} parts in {processes} process{'es' * (processes > 1)}")
    with activity(f"0 of {len(steps)} parts done") as reword, closing(run_steps(steps, processes)) as finished:
        for done, name in enumerate(finished, 1):
            say(f"[{done}/{len(steps)}] {name}")
            reword(f"{done} of {len(steps)} parts done")
    # The cache drops in silence what does not fit.
    _usable_cache()
    what = "all algorithms" if everything else ", ".join(names)
    click.echo(f"compiled {what} and the readers in {time.perf_counter() - start:.0f} s; the code is in {folder}")


@contextmanager
def compiling_once(
    graph: "Graph", variant: Variant | None, listing: bool = False, warning: bool = False
) -> Iterator[None]:
    """If a search within the block has to compile, it compiles all that the graph can need, on the idle cores too.

    That is for any k, time limit and threads: of the `variant`, of `listing`, and of the `warning` of a long search.
    """
    from relaxplex.runtime.jit import before_compiling

    def compile_all() -> None:
        from relaxplex import precompile

        # With no cache, or no room, the search compiles just what it needs.
        with suppress(FileError, OutOfMemoryError):
            _usable_cache()
            steps = precompile.plan([variant] if variant else [], listing, graph=graph)
            steps |= precompile.warm_up.warning_steps() if warning else {}
            processes = min(default_processes(), max(2, len(steps) // _STEPS_PER_PROCESS))
            list(run_steps(steps, processes, if_idle=True))

    try:
        with before_compiling(compile_all):
            yield
    finally:
        # After Ctrl-C, the thread that started them is left behind.
        end_assistants()


def _usable_cache() -> Path:
    from relaxplex.runtime.jit import cache_directory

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


def _steps(names: list[str], everything: bool) -> Steps:
    from relaxplex import precompile
    from relaxplex.forecasting import lookout
    from relaxplex.io import read
    from relaxplex.workbench.soundness import check_bound

    # Listing the largest k-plexes starts with a search for one.
    algorithms = [AUTO.name if name == _LISTING else name for name in names]
    steps: Steps = {"readers and writers": read.load_kernels}
    if everything:
        steps["check-bound and tightness"] = partial(check_bound, "RelaxPUB", nodes=10, widest=1)
    return steps | precompile.plan(algorithms, _LISTING in names, lookout.load_kernels)
