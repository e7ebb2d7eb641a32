"""A user's function from "file.py:name"."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from relaxplex.plugins.mistakes import PluginError, from_python

_MODULE = "__relaxplex_plugin__"


def split_reference(reference: str) -> tuple[Path, str]:
    """The file and the function's name."""
    file, _, name = reference.rpartition(":")
    if not file or not name.isidentifier():
        raise PluginError(f"name a file and a function in it, as in mine.py:by_degree, not {reference!r}")
    return Path(file).expanduser(), name


def load_function(reference: str) -> Any:
    """Run the file as it is now. It may import the modules beside it."""
    file, name = split_reference(reference)
    try:
        source = file.read_bytes()
    except OSError as error:
        raise PluginError(f"cannot read {file}: {error.strerror}") from None
    module, path = ModuleType(_MODULE), file.absolute()
    module.__file__ = str(path)
    try:
        # What it prints is not a result.
        with _importing_from(path.parent, module), redirect_stdout(sys.stderr):
            exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise from_python(error, {str(path), *map(str, path.parent.glob("*.py"))}) from None
    if not hasattr(module, name):
        functions = ", ".join(name for name, value in vars(module).items() if isinstance(value, FunctionType))
        raise PluginError(f"{file} has no function {name}" + (f"; it has {functions}" if functions else ""))
    return getattr(module, name)


@contextmanager
def _importing_from(folder: Path, module: ModuleType) -> Iterator[None]:
    """The folder's modules are forgotten afterwards: they may be edited, and another folder may have namesakes."""
    known, wrote_no_bytecode = set(sys.modules), sys.dont_write_bytecode
    sys.path.insert(0, str(folder))
    sys.path_importer_cache.pop(str(folder), None)
    # Bytecode outlives an edit that keeps the file's length and falls in the same second.
    sys.modules[_MODULE], sys.dont_write_bytecode = module, True
    try:
        yield
    finally:
        sys.path.remove(str(folder))
        sys.dont_write_bytecode = wrote_no_bytecode
        for name in set(sys.modules) - known:
            top = folder / name.partition(".")[0]
            if name == _MODULE or top.is_dir() or top.with_suffix(".py").is_file():
                del sys.modules[name]
