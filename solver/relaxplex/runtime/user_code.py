"""Compiling a user's function with the helpers that it calls, so that no mistake in it can harm the process.

Indices and divisors are checked, each loop asks now and then whether to go on, and there is no recursion. The code is
called by its address, so its callers are not compiled again. It is cached under a digest of all that numba sees of it.
"""

import builtins
import ctypes
import dis
import hashlib
import pickle
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils, compiler, compiler_machinery, lowering, typed_passes
from numba.core.ir import Return
from numba.extending import is_jitted

from relaxplex.runtime.jit import _SourceCache

Entry = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.POINTER(ctypes.c_int64), *[ctypes.c_void_p] * 3)
"""numba's convention: the result, a place for an exception, and two pointers, of which the code may ignore the second.
It returns 0 unless it raised."""

loops = threading.local()
"""`loops.give_up()`, if a thread has set it, is called in that thread's long loops. True makes the code raise.
`loops.line` is then the line of the loop, and `loops.file` its file."""

_POLL_MASK = (1 << 16) - 1
_LIBRARIES = {"numpy", "numba", *sys.stdlib_module_names}
_PLAIN = (type(None), bool, int, float, complex, str, bytes)
_INT, _LONG, _TEXT = ir.IntType(32), ir.IntType(64), cgutils.voidptr_t


class UnfitCodeError(Exception):
    """Its arguments are a file, a line, and what is wrong there."""


class UserCode:
    """A function, and the helpers and constants that it reaches, as they are now."""

    def __init__(self, function: FunctionType, our_digest: str) -> None:
        self.files: set[str] = set()
        self.names: set[str] = set()
        """Of the globals and attributes that it uses."""
        self._hash, self._cacheable = hashlib.sha256(our_digest.encode()), True
        self._copies: dict[FunctionType, Any] = {}
        self._dispatcher = self._copy_function(function)
        for copy in self._copies.values():
            # Machine code is linked by name, and two users' functions may be namesakes.
            copy.py_func.__qualname__ += f"_{self._hash.hexdigest()[:16]}"
        if self._cacheable:
            self._dispatcher._cache = _UserCache(self._dispatcher.py_func, self._hash.hexdigest())

    def compile(self, arguments: tuple[Any, ...]) -> tuple[int, Any]:
        """The address of an `Entry`, and the type that the function returns. Call it only if that is int64."""
        dispatcher = self._dispatcher
        arguments += tuple(map(types.Omitted, dispatcher.py_func.__defaults__ or ()))
        dispatcher.compile(arguments)
        result = dispatcher.overloads[arguments]
        return result.library.get_pointer_to_function(result.fndesc.llvm_func_name), result.signature.return_type

    def _copy_function(self, function: FunctionType) -> Any:
        if function in self._copies:
            if self._copies[function] is None:
                cause = f"{function.__name__} calls itself, and could overflow the stack; use a loop"
                raise UnfitCodeError(function.__code__.co_filename, function.__code__.co_firstlineno, cause)
            return self._copies[function]
        is_helper, self._copies[function] = bool(self._copies), None
        codes = list(_nested(function.__code__))
        names = sorted({name for code in codes for name in code.co_names})
        self.names.update(names)
        self.files.add(function.__code__.co_filename)
        for code in codes:
            constants = [constant for constant in code.co_consts if not isinstance(constant, CodeType)]
            layout = code.co_argcount, code.co_kwonlyargcount, code.co_varnames, code.co_names, code.co_freevars
            lines = code.co_filename, code.co_firstlineno, list(code.co_lines())
            self._note(code.co_code, code.co_exceptiontable, constants, layout, lines)
        scope = self._copy_scope(function.__globals__, sorted(_globals_of(function)), names)
        cells = tuple(CellType(self._copy(cell.cell_contents, names)) for cell in function.__closure__ or ())
        defaults = self._copy(function.__defaults__, names)
        copy = FunctionType(function.__code__, scope | {"__name__": __name__}, None, defaults, cells)
        copy.__qualname__ = f"user{len(self._copies)}_{list(self._copies).index(function)}"
        self._copies[function] = numba.njit(
            copy,
            pipeline_class=_HelperPipeline if is_helper else _EntryPipeline,
            boundscheck=True,
            error_model="python",
            forceinline=is_helper,
            no_cpython_wrapper=True,
            no_cfunc_wrapper=True,
            _nrt=True,
        )
        return self._copies[function]

    def _copy_scope(self, scope: dict[str, Any], wanted: list[str], attributes: list[str]) -> dict[str, Any]:
        present = [name for name in wanted if name in scope]
        self._note(present)
        return {name: self._copy(scope[name], attributes) for name in present}

    def _copy(self, value: Any, attributes: list[str]) -> Any:
        """The value as compiled code is to see it. Of a module, only these attributes can be read."""
        value = value.py_func if is_jitted(value) else value
        home = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
        if type(value) in _PLAIN:
            self._note(value)
        elif isinstance(value, np.ndarray | np.generic):
            value = value.copy()
            self._note(pickle.dumps(value))
        elif type(value) is tuple:
            self._note(len(value))
            return tuple(self._copy(item, attributes) for item in value)
        elif str(home).partition(".")[0] in _LIBRARIES and hasattr(value, "__name__"):
            self._note(home, value.__name__, np.__version__)
        elif isinstance(value, FunctionType):
            copy = self._copy_function(value)
            self._note(list(self._copies).index(value))
            return copy
        elif isinstance(value, ModuleType):
            module = ModuleType(value.__name__)
            # Modules may import each other, so each step down has one name less.
            for name in (name for name in attributes if name in vars(value)):
                vars(module).update(self._copy_scope(vars(value), [name], [a for a in attributes if a != name]))
            return module
        else:
            self._cacheable = False
            self._note(id(value))
        return value

    def _note(self, *facts: object) -> None:
        self._hash.update(repr(facts).encode())


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _globals_of(function: FunctionType) -> set[str]:
    """The names that it looks up. numba would not say on which line one is undefined."""
    steps = [step for code in _nested(function.__code__) for step in dis.get_instructions(code)]
    lines = {
        step.argval: step.positions and step.positions.lineno for step in steps[::-1] if step.opname == "LOAD_GLOBAL"
    }
    for name, line in lines.items():
        if name not in function.__globals__ and not hasattr(builtins, name):
            raise UnfitCodeError(function.__code__.co_filename, line, f"name {name!r} is not defined")
    return set(lines)


class _UserCache(_SourceCache):
    def __init__(self, function: FunctionType, digest: str) -> None:
        self._function, self._digest, self._lock = function, digest, None

    def _claim(self, path: Any) -> None:
        """No lock: a mistake in the code would leave it held, and compiling takes only seconds."""
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)

    def save_overload(self, signature: object, result: Any) -> None:
        # A large constant array is compiled as an address of this process.
        if not result.library.has_dynamic_globals:
            super().save_overload(signature, result)


@ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_char_p, ctypes.c_int64)
def _poll(file: bytes, line: int) -> bool:
    loops.file, loops.line = file.decode(errors="replace"), line
    give_up: Callable[[], bool] | None = getattr(loops, "give_up", None)
    return bool(give_up and give_up())


binding.add_symbol("relaxplex_poll", ctypes.cast(_poll, ctypes.c_void_p).value)


class _PollingLower(lowering.Lower):
    def pre_lower(self) -> None:
        super().pre_lower()
        self._turns = cgutils.alloca_once_value(self.builder, _LONG(0))
        # Every cycle has a jump to a label that is no higher.
        self._loop_starts = [
            self.blocks[target]
            for label, block in self.blocks.items()
            for target in block.terminator.get_targets()
            if target <= label
        ]

    def pre_block(self, block: Any) -> None:
        super().pre_block(block)
        if not any(block is start for start in self._loop_starts):
            return
        builder, place = self.builder, block.terminator.loc
        turns = builder.add(builder.load(self._turns), _LONG(1))
        builder.store(turns, self._turns)
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, builder.and_(turns, _LONG(_POLL_MASK)))):
            poll = cgutils.get_or_insert_function(
                builder.module, ir.FunctionType(_INT, [_TEXT, _LONG]), "relaxplex_poll"
            )
            file = self.context.insert_const_string(builder.module, place.filename)
            with builder.if_then(cgutils.is_not_null(builder, builder.call(poll, [file, _LONG(place.line)]))):
                self.return_exception(TimeoutError, ())


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _PollingLowering(typed_passes.BaseNativeLowering):
    _name = "relaxplex_polling_lowering"
    lowering_class = _PollingLower


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _EntryLowering(_PollingLowering):
    _name = "relaxplex_entry_lowering"

    def run_pass(self, state: Any) -> bool:
        if isinstance(state.return_type, types.Integer | types.Boolean):
            state.return_type = types.int64
            # Each return is of a variable to which the value has just been cast.
            for block in state.func_ir.blocks.values():
                for statement in block.find_insts(Return):
                    state.typemap.update({statement.value.name: types.int64})
        return bool(super().run_pass(state))


class _HelperPipeline(compiler.CompilerBase):
    last_step: Any = _PollingLowering

    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [
            (self.last_step if step is typed_passes.NativeLowering else step, name) for step, name in pipeline.passes
        ]
        pipeline.finalize()
        return [pipeline]


class _EntryPipeline(_HelperPipeline):
    last_step = _EntryLowering
