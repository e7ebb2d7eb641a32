"""Messages about a user's code that name the file and the line, and quote it."""

import linecache
import os
import re
import traceback
from collections.abc import Collection
from types import CodeType
from typing import Any

from relaxplex.errors import RelaxplexError

_PLACE = re.compile(r'(?:File "|Raised from |" at )(.+?)(?:", line | \()(\d+)')
_CAUSES = [
    (r"Unknown attribute '(\w+)' of type (Node|Cover|VertexSet)", r"a \2 has no attribute \1"),
    (
        r"(?:Untyped global name|assigned to variable) '(\w+)'",
        r"numba cannot compile the use of \1; a global may be a function, a number, a tuple or an array",
    ),
    (r"yield in a closure", "numba cannot compile a generator expression; write a loop, or a list in [ ]"),
    (r"setitem\(readonly |Cannot modify readonly", "it writes to an array that is read-only; use node.scratch"),
    (r"Cannot unify (.+) and (.+) for '(\w+)", r"\3 is of type \1 in one place, and of type \2 in another"),
    (r">>> (.+)", r"numba cannot compile \1"),
    (r"Invalid use of BoundFunction\(\w+\.(\w+) for .+ with parameters (.+)", r"\1 does not take \2"),
    (r"(?m)^(?!Failed in|During:)(\S.+?)(?: Raised from.*)?$", r"numba cannot compile this: \1"),
]
"""Patterns in numba's long messages, and what they mean. The first that is found counts."""


class PluginError(RelaxplexError):
    """A user's bound or group rule cannot be loaded or compiled, or has failed on a `node`."""

    node: Any = None


class EndlessError(PluginError):
    """Outside a search, it has taken so long on the `node` that it was given up."""


def at_line(file: str, line: int, cause: str) -> PluginError:
    linecache.checkcache(file)
    source = linecache.getline(file, line).strip()
    shown = file.removeprefix(os.getcwd() + os.sep)
    return PluginError(f"{shown}, line {line}: {cause}" + (f"\n    {source}" if source else ""))


def at_definition(code: CodeType, cause: str) -> PluginError:
    return at_line(code.co_filename, code.co_firstlineno, cause)


def from_python(error: BaseException, files: Collection[str]) -> PluginError:
    """At the innermost line in these files."""
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        return at_line(error.filename, error.lineno, f"SyntaxError: {error.msg}")
    frames = traceback.extract_tb(error.__traceback__)
    frame = next((frame for frame in reversed(frames) if frame.filename in files), frames[-1])
    return at_line(frame.filename, frame.lineno or 1, traceback.format_exception_only(error)[0].strip())


def from_compiler(error: Exception, files: Collection[str], code: CodeType) -> PluginError:
    """numba names the innermost place first."""
    # Its colours, and the width in the names of our types.
    message = re.sub(r"\x1b\[[0-9;]*m|#\d+", "", str(error))
    message = re.sub(r"Literal\[(\w+)\]\(.*?\)", r"\1", message)
    matches = ((re.search(pattern, message), meaning) for pattern, meaning in _CAUSES)
    cause = next((match.expand(meaning) for match, meaning in matches if match), repr(error))
    by_path = {os.path.abspath(file): file for file in files}
    for file, line in _PLACE.findall(message):
        if os.path.abspath(file) in by_path:
            return at_line(by_path[os.path.abspath(file)], int(line), cause)
    return at_definition(code, cause)
