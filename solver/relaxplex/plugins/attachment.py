"""The plug-ins of a variant, and their part in one search."""

import ctypes
import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from relaxplex.bitset.node_cells import ALL_NODES, BOUND, NEED, NO_NODES, OPEN_NODES, REACH, RULE, SKIP, WIDTHS
from relaxplex.bounds.plugged import PluginFailed
from relaxplex.plugins.cells import Cells
from relaxplex.plugins.mistakes import at_line
from relaxplex.plugins.node import Node
from relaxplex.plugins.plugin import Plugin
from relaxplex.runtime.arrays import Longs, Words
from relaxplex.runtime.control import NODES, STOP
from relaxplex.runtime.user_code import Entry, loops

log = logging.getLogger("relaxplex.runtime")

_STUCK_SECONDS = 0.5
"""A call that has taken this long when its search is stopped is reported."""
_searching = threading.local()
"""The `cells` of the thread's newest workspace, and the `error` of a call of Python from its search."""


@dataclass(frozen=True)
class Plugins:
    bound: Plugin | None = None
    rule: Plugin | None = None
    observe: Callable[[Node], int] | None = None
    """In the place of a bound. It sees pruned nodes too, and returns how many nodes to skip before the next."""

    @property
    def names(self) -> list[str]:
        return [plugin.name for plugin in (self.rule, self.bound) if plugin]

    def compile(self) -> None:
        for plugin in filter(None, (self.bound, self.rule)):
            plugin.compile()

    def new_cells(self, n: int, k: int, rows: Words, member_rows: Words, sets: Words, control: Longs) -> Longs:
        """For this thread to search with, for as long as it holds these plug-ins and matrices."""
        cells, earlier = Cells(n, k, rows, member_rows, sets), getattr(_searching, "cells", None)
        # A host may make a new workspace in the middle of its search.
        _searching.cells, cells.array[SKIP] = cells, earlier.array[SKIP] if earlier else 0
        _searching.error, loops.give_up = None, _StopCheck(control)
        for cell, entry in self._entries.items():
            cells.array[cell] = ctypes.cast(entry, ctypes.c_void_p).value or 0
        cells.array[REACH] = ALL_NODES if self.observe else OPEN_NODES if self.bound else NO_NODES
        return cells.array

    @contextmanager
    def explaining(self) -> Iterator[None]:
        try:
            yield
        except PluginFailed as failure:
            plugin: Any = self.rule if failure.args[0] == RULE else self.bound
            raise _searching.error or plugin.failure(_searching.cells) from None
        finally:
            _searching.cells = _searching.error = loops.give_up = None

    @cached_property
    def _entries(self) -> dict[int, Any]:
        """What the hosts call first, by cell."""
        entries = {}
        for index, words in enumerate(WIDTHS):
            for cell, plugin in (BOUND + index, self.bound), (RULE + index, self.rule):
                if plugin:
                    entries[cell] = Entry(partial(_guarded, _compile_and_call, plugin, words, cell))
            if self.observe:
                entries[BOUND + index] = Entry(partial(_guarded, _observe, self.observe))
        return entries


def stop_skipping() -> None:
    """The observer sees the next node of this thread's search, whatever it last returned."""
    if cells := getattr(_searching, "cells", None):
        cells.array[SKIP] = 0


def _guarded(function: Callable[..., int], *arguments: Any) -> int:
    try:
        return function(*arguments)
    except Exception as error:
        _searching.error = error
        return 1


def _compile_and_call(plugin: Plugin, words: int, cell: int, result: Any, exception: int, cells: int, _: int) -> int:
    """Only a workspace's first call at each width comes here."""
    ctypes.cast(cells, ctypes.POINTER(ctypes.c_int64))[cell] = address = plugin.address(words)
    return Entry(address)(result, exception, cells, cells)


def _observe(observe: Callable[[Node], int], result: Any, *_: int) -> int:
    cells = _searching.cells
    cells.array[SKIP], result[0] = observe(cells.node()), cells.array[NEED]
    return 0


class _StopCheck:
    """Ends a plug-in's loop once the search is stopped, and names it if it has been holding the search up."""

    def __init__(self, control: Longs) -> None:
        self._control, self._nodes, self._since = control, -1, 0.0

    def __call__(self) -> bool:
        nodes, now = int(self._control[NODES]), time.monotonic()
        if nodes != self._nodes:
            self._nodes, self._since = nodes, now
        if not self._control[STOP]:
            return False
        if now - self._since >= _STUCK_SECONDS:
            cause = f"this loop had held up one node for {now - self._since:.1f} s when the search was stopped"
            log.warning("%s", at_line(loops.file, loops.line, cause))
        return True
