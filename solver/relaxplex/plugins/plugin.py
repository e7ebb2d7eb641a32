"""One function of a user's: compiling it, and calling it on a node."""

import ctypes
import re
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FunctionType
from typing import Any

from numba import int64
from numba.extending import is_jitted

from relaxplex.bitset import node_view
from relaxplex.bitset.node_cells import WIDTHS
from relaxplex.bitset.node_view import SET_ATTRIBUTES, CoverView, NodeView
from relaxplex.plugins.cells import Cells
from relaxplex.plugins.load import load_function
from relaxplex.plugins.mistakes import EndlessError, PluginError, at_definition, at_line, from_compiler, from_python
from relaxplex.plugins.node import Cover, Node
from relaxplex.runtime import user_code
from relaxplex.runtime.jit import NotCompiledError
from relaxplex.runtime.sources import source_digest
from relaxplex.runtime.user_code import Entry, UnfitCodeError, UserCode, loops

PATIENCE_SECONDS = 10
"""Outside a search, a call that takes more CPU time than this counts as endless."""
_OUR_DIGEST = "".join(source_digest(Path(str(module.__file__))) for module in (node_view, user_code))


class Plugin:
    """A bound, which takes a node, or a group rule, which takes a node and a cover. Mistakes raise `PluginError`."""

    def __init__(self, function: Callable[..., Any] | str) -> None:
        found: Any = load_function(function) if isinstance(function, str) else function
        self.function = found.py_func if is_jitted(found) else found
        if not isinstance(self.function, FunctionType):
            raise PluginError(f"a bound or a group rule must be a plain function, and {function!r} is none")
        self.name: str = self.function.__name__
        code = self.function.__code__
        parameters = code.co_argcount - len(self.function.__defaults__ or ())
        if parameters not in (1, 2) or code.co_kwonlyargcount:
            raise at_definition(code, "a bound takes (node), and a group rule takes (node, cover)")
        self.is_rule = parameters == 2
        try:
            self._code = UserCode(self.function, _OUR_DIGEST)
        except UnfitCodeError as error:
            raise at_line(*error.args) from None
        self._addresses: dict[int, int] = {}
        self.patience: float = PATIENCE_SECONDS

    def compile(self) -> None:
        """For nodes of every size. Otherwise each width is compiled when a node first needs it."""
        for words in WIDTHS:
            self.address(words)

    def address(self, words: int) -> int:
        """Of the `Entry` for nodes whose sets have so many words."""
        words = words if words in WIDTHS and self._code.names & SET_ATTRIBUTES else 0
        if words not in self._addresses:
            code = self.function.__code__
            try:
                address, result = self._code.compile((NodeView(words), CoverView(words))[: 1 + self.is_rule])
            except (MemoryError, NotCompiledError):
                raise
            except Exception as error:
                raise from_compiler(error, self._code.files, code) from None
            if result != int64:
                hint = "; use // or int()" if "float" in str(result) else ""
                found = "may return nothing" if re.match("none|Optional", str(result)) else f"returns {result}"
                raise at_definition(code, f"{self.name} must return a whole number, but {found}{hint}")
            self._addresses[words] = address
        return self._addresses[words]

    def bound(self, node: Node) -> int:
        return self._call(Cells.of(node))

    def group(self, node: Node, uncovered: Iterable[int], budget: int) -> tuple[list[int], int]:
        """The vertices that the rule takes, in its order, and their cost."""
        cells = Cells.of(node, Cover(node, uncovered, budget))
        cost = self._call(cells)
        if cost < 1 and cells.group():
            raise self.failure(cells)
        return cells.group(), cost

    def failure(self, cells: Cells) -> PluginError:
        """Compiled code does not know its line, so the call that failed is repeated in Python."""
        node = cells.node()
        arguments = (node, cells.cover(node)) if self.is_rule else (node,)
        try:
            with warnings.catch_warnings():
                # NumPy's numbers only warn of a division by zero.
                warnings.filterwarnings("error", ".*divide|invalid value", RuntimeWarning)
                result = self.function(*arguments)
        except Exception as cause:
            error = from_python(cause, self._code.files)
        else:
            problem = "failed when compiled, but not in Python: a number may overflow, or scratch space be read unset"
            if self.is_rule and cells.group() and result < 1:
                problem = f"gave a group the cost {result}, but any one candidate can join the members"
            error = at_definition(self.function.__code__, f"{self.name} {problem}")
        error.node = node
        return error

    @contextmanager
    def watching(self, node: Callable[[], Node], on_giving_up: Callable[[], object] = lambda: None) -> Iterator[None]:
        """For calls on that node outside a search: end their loops once the `patience` is spent, and raise."""
        deadline, given_up = time.thread_time() + self.patience, False

        def give_up() -> bool:
            nonlocal given_up
            if given_up := time.thread_time() > deadline:
                on_giving_up()
            return given_up

        before, loops.give_up = getattr(loops, "give_up", None), give_up
        try:
            yield
        finally:
            loops.give_up = before
        if given_up:
            cause = f"this loop was still running after {self.patience:g} seconds"
            error = EndlessError(*at_line(loops.file, loops.line, cause).args)
            error.node = node()
            raise error

    def _call(self, cells: Cells) -> int:
        entry, result, exception = Entry(self.address(cells.words)), ctypes.c_int64(), ctypes.c_int64()
        with self.watching(cells.node):
            raised = entry(result, ctypes.addressof(exception), *[cells.array.ctypes.data] * 2)
        if raised:
            raise self.failure(cells)
        return result.value
