"""How kernels are compiled, and where the compiled code is kept.

numba's own cache misses an edit to a callee in another file, and updates its index without a lock. Ours names each
file by everything that the code depends on, so it cannot be stale, and has no index, so it can be shared by
concurrent jobs on different CPUs. A file begins with a checksum, since damaged machine code would crash.
"""

import dis
import hashlib
import logging
import os
import pickle
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import caching, compiler, serialize

from relaxplex.runtime.compiler_watch import as_compiling, collector_off
from relaxplex.runtime.intrinsics import address_in
from relaxplex.runtime.sources import source_digest
from relaxplex.runtime.threads import require_room

Function = TypeVar("Function", bound=Callable[..., Any])

log = logging.getLogger(__name__)
"""Gets one INFO record, with the module's name as its argument, whenever it compiles, unless that `is_brief`."""

stand_in: ContextVar[Callable[[Any, tuple[Any, ...]], Callable[..., Any] | None]] = ContextVar("stand_in")
"""Gets a kernel and the arguments for which it is not loaded yet, and may return a function to call in its place."""

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_COMPILER_BYTES = 200 << 20
_may_compile = True
_first_steps: list[Callable[[], object]] = []


class NotCompiledError(LookupError):
    """A kernel is not in the cache, and `loading_only` forbids compiling it."""


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, so that its arrays need no reference counts. It releases the GIL."""
    dispatcher = _jit(function)
    if function.__module__.startswith("relaxplex."):
        dispatcher._cache = _SourceCache(function)
        dispatcher._compile_for_args = partial(_find_code, dispatcher)
    return dispatcher


def inner(function: Function) -> Function:
    """A `kernel` that only compiled code calls. It has no Python entry, and is cached as part of its callers."""
    return _jit(function, no_cpython_wrapper=True)


def inline(function: Function) -> Function:
    """An `inner` that is always inlined, so that the sets passed to it can stay in registers."""
    return _jit(function, no_cpython_wrapper=True, forceinline=True)


def pasted(function: Function) -> Function:
    """An `inline` that numba copies into each caller, and does not compile by itself.

    The others are optimised and turned into machine code together with all that they call, so a chain of them does
    that once for each link. This is for the links: short functions with large callees. Copying a long one is slow.
    """
    return _jit(function, no_cpython_wrapper=True, forceinline=True, inline="always")


def cache_directory() -> Path:
    """$RELAXPLEX_CACHE_DIR, else a folder in $NUMBA_CACHE_DIR, else one in the user's cache."""
    if chosen := os.environ.get("RELAXPLEX_CACHE_DIR"):
        return Path(chosen)
    parent = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(parent) / "relaxplex"


@contextmanager
def loading_only() -> Iterator[None]:
    """Within the block no thread compiles."""
    global _may_compile
    _may_compile = False
    try:
        yield
    finally:
        _may_compile = True


@contextmanager
def before_compiling(step: Callable[[], object]) -> Iterator[None]:
    """Within the block, the first thread that lacks a kernel of a search calls `step`, and then looks again.

    The step may wait for other threads. So call no such kernel under a lock that all searches share, as Python 3.11
    has for each `cached_property`.
    """
    _first_steps.append(step)
    try:
        yield
    finally:
        _first_steps.clear()


def is_brief(module: str) -> bool:
    """Whether its kernels are single passes over a graph or a text, which compile in a moment each."""
    return module.split(".")[1] in ("bitset", "bounds", "graph", "io", "reduce")


def is_compiled(function: Any, signature: tuple[Any, ...]) -> bool:
    """Whether the kernel's code for these numba types is loaded, or is in the cache."""
    return signature in function.overloads or function._cache.holds(signature, function.targetctx)


def is_loaded(function: Any) -> bool:
    """Whether this process has machine code of the kernel, for any types."""
    return bool(function.overloads)


def load_address(function: Any, signature: tuple[Any, ...]) -> int:
    """For `call_address`: load or compile the kernel for these numba types, which no Python value need have."""
    if signature not in function.overloads:
        _take_first_step(function, signature)
        with collector_off():
            function.compile(signature)
    return address_in(function.overloads[signature])


def _find_code(dispatcher: Any, *arguments: Any) -> Any:
    """numba comes here only when no loaded code fits the arguments, so a loaded kernel pays nothing for the hook."""
    choose = stand_in.get(None)
    if replacement := choose and choose(dispatcher, arguments):
        return replacement
    _take_first_step(dispatcher, tuple(map(numba.typeof, arguments)))
    with collector_off():
        return type(dispatcher)._compile_for_args(dispatcher, *arguments)


def _take_first_step(dispatcher: Any, signature: tuple[Any, ...]) -> None:
    if not _first_steps or is_brief(dispatcher.__module__) or is_compiled(dispatcher, signature):
        return
    try:
        step = _first_steps.pop()
    except IndexError:
        # Another thread was sooner.
        return
    require_room(_COMPILER_BYTES, "compiling")
    with as_compiling():
        log.info("compiling %s", dispatcher.__module__)
        step()


def _jit(function: Callable[..., Any], **options: bool | str) -> Any:
    # Of numba's rewrites, code without array expressions needs only that of `raise`.
    options["no_rewrites"] = dis.opmap["RAISE_VARARGS"] not in function.__code__.co_code[::2]
    # numba lets a callee inherit options from whichever caller compiles it first, so each is spelt out.
    defaults = {"_nrt": False, "forceinline": False, "no_cfunc_wrapper": True}
    return numba.njit(nogil=True, error_model="numpy", **(defaults | options))(function)


def _checksum(path: Path, payload: bytes) -> bytes:
    """With the name, so that one kernel's file never passes for another's."""
    return hashlib.sha256(path.name.encode() + payload).digest()


def _read_checked(path: Path) -> bytes | None:
    """None if the file is absent or damaged."""
    try:
        contents = path.read_bytes()
    except OSError:
        return None
    payload = contents[_CHECKSUM_BYTES:]
    return payload if contents[:_CHECKSUM_BYTES] == _checksum(path, payload) else None


class _SourceCache(caching.NullCache):
    """One file per function, signature, source digest and machine."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._lock: Any = None
        # Taken at import: a file edited later must not lend its digest to the code already loaded.
        self._digest = source_digest(Path(function.__code__.co_filename))

    def _path(self, signature: object, codegen: Any) -> Path:
        function = self._function
        settings = (numba.__version__, sys.version, numba.config.BOUNDSCHECK, numba.config.OPT, codegen.magic_tuple())
        key = hashlib.sha256(repr((self._digest, str(signature), settings)).encode()).hexdigest()[:32]
        return cache_directory() / f"{function.__module__}.{function.__qualname__}-{key}.nbc"

    def holds(self, signature: object, context: Any) -> bool:
        return os.path.exists(self._path(signature, context.codegen()))

    def load_overload(self, signature: object, context: Any) -> Any:
        context.refresh()
        path = self._path(signature, context.codegen())
        if (payload := _read_checked(path)) is None:
            if not _may_compile:
                raise NotCompiledError(path.name)
            require_room(_COMPILER_BYTES, "compiling")
            if not is_brief(self._function.__module__):
                log.info("compiling %s", self._function.__module__)
            self._claim(path)
            # Another process may have written it meanwhile.
            if (payload := _read_checked(path)) is None:
                return None
        self._release()
        return compiler.CompileResult._rebuild(context, *pickle.loads(payload))

    def _claim(self, path: Path) -> None:
        """Wait for any process that is compiling this file, then make others wait. Only time depends on it."""
        from filelock import FileLock

        # A compilation that failed has left its lock held.
        self._release()
        # Without the lock, two processes may compile the same file, and either's result will do.
        with suppress(OSError):
            self._lock = FileLock(path.with_suffix(".lock"), thread_local=False).acquire().lock

    def _release(self) -> None:
        if self._lock is not None:
            with suppress(OSError):
                os.unlink(self._lock.lock_file)
            self._lock.release()
            self._lock = None

    def save_overload(self, signature: object, result: Any) -> None:
        if result.library.has_dynamic_globals:
            raise RuntimeError(f"{self._function.__qualname__} holds an address of this process and cannot be cached")
        path = self._path(tuple(result.signature.args), result.codegen)
        # A full or read-only disk costs a compilation next time, not this run.
        with suppress(OSError), tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            draft = Path(scratch, path.name)
            payload = serialize.dumps(result._reduce())
            draft.write_bytes(_checksum(path, payload) + payload)
            draft.replace(path)
        self._release()
