"""Running a researcher's plug-ins. Their code may do anything, so only a process that can be lost calls this."""

import json
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TextIO

from relaxplex.errors import RelaxplexError
from relaxplex.plugins.mistakes import PluginError
from relaxplex.plugins.plugin import Plugin
from relaxplex.plugins.variant import with_plugins
from relaxplex.runtime.compiler_watch import CompilerWatch
from relaxplex.variants import Variant, find_variant
from relaxplex_harness.config.experiment import AlgorithmSpec
from relaxplex_harness.config.plugins import PluginSpec
from relaxplex_harness.processes.forks import ANSWER_BYTES, STARTUP_SECONDS, pause_clock, resume_clock, run_forked
from relaxplex_harness.processes.watchdog import Limits

_IMPORT_LIMITS = {
    signal.SIGPROF: (signal.ITIMER_PROF, 20, "CPU seconds"),
    signal.SIGALRM: (signal.ITIMER_REAL, 300, "s"),
}


class KilledError(PluginError):
    """The machine may be at fault, and not the code."""


def variant_of(algorithm: AlgorithmSpec) -> Variant:
    """Its plug-ins are compiled, or loaded from the cache, for nodes of every size. So no search waits for them."""
    if algorithm.base is None:
        return find_variant(algorithm.name)
    plugins = {plugin.role: load_plugin(plugin) for plugin in algorithm.plugins}
    for plugin in plugins.values():
        plugin.compile()
    return with_plugins(find_variant(algorithm.base), beside=algorithm.beside, **plugins)


def load_plugin(plugin: PluginSpec) -> Plugin:
    with _limited_import():
        return Plugin(plugin.copied_entry())


@contextmanager
def _limited_import() -> Iterator[None]:
    """A run's clock rests during the import, so its cut-off would not end an endless loop there."""

    def give_up(number: int, _: object) -> None:
        _, seconds, unit = _IMPORT_LIMITS[signal.Signals(number)]
        raise TimeoutError(f"the import was stopped after {seconds} {unit}")

    for number, (timer, seconds, _) in _IMPORT_LIMITS.items():
        signal.signal(number, give_up)
        signal.setitimer(timer, seconds)
    try:
        yield
    finally:
        for timer, _, _ in _IMPORT_LIMITS.values():
            signal.setitimer(timer, 0)


def reserve_output() -> TextIO:
    """The standard output, for the answer alone. What a plug-in prints is dropped, as it may print at every node."""
    answer = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    return answer


def isolated(work: Callable[[], Any], limits: Limits) -> Any:
    """The JSON value that `work` returns in a fork. Raises PluginError if it fails, crashes or passes a limit.

    Compiling does not count towards the limits.
    """

    def answer() -> None:
        resume_clock()
        with reserve_output() as output, CompilerWatch(pause_clock, resume_clock):
            try:
                json.dump({"value": work()}, output)
            except (RelaxplexError, MemoryError) as fault:
                json.dump({"fault": str(fault) or "an allocation failed"}, output)

    outcome = run_forked(answer, replace(limits, startup_seconds=STARTUP_SECONDS, output_bytes=ANSWER_BYTES))
    if outcome.exceeded or outcome.returncode or not outcome.stdout:
        raise (KilledError if outcome.was_killed_from_outside else PluginError)(outcome.ending)
    reply = json.loads(outcome.stdout)
    if "fault" in reply:
        raise PluginError(reply["fault"])
    return reply["value"]
