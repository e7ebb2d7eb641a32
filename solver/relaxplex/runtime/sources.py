"""Which source files a module reaches by its imports, and a digest of them.

Every import statement counts, wherever it stands. A module that must not count is loaded with `import_module`.
"""

import ast
import hashlib
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
_NEXT_DEFINITION = re.compile(rb"^(?:@|def |class )", re.MULTILINE)


@cache
def source_of(file: Path) -> bytes:
    """Read once, when the first kernel that reaches it is imported. A later edit must not pass for the loaded code."""
    return file.read_bytes()


@cache
def source_digest(file: Path) -> str:
    """Of a module, and of all that it reaches in this package."""
    digests = (hashlib.sha256(source_of(path)).digest() for path in reached([file]))
    return hashlib.sha256(b"".join(digests)).hexdigest()


def reached(files: Iterable[Path]) -> list[Path]:
    """The files, and the modules of this package that they import, directly or not."""
    found = set(files)
    pending = list(found)
    while pending:
        fresh = _imported_here(pending.pop()) - found
        found |= fresh
        pending += fresh
    return sorted(found)


@cache
def _imported_here(file: Path) -> set[Path]:
    return {path for path in imported_files(file, source_of(file), PACKAGE.parent) if path.is_relative_to(PACKAGE)}


def imported_files(file: Path, source: bytes, root: Path) -> Iterator[Path]:
    """The files below `root` whose names the import statements of `file` can bind."""
    for statement in ast.walk(_parse_imports(source)):
        if isinstance(statement, ast.Import):
            for parts in (alias.name.split(".") for alias in statement.names):
                # This binds the outermost package, and so each one on the way.
                for depth in range(len(parts)):
                    yield from _module_files(root.joinpath(*parts[: depth + 1]))
        elif isinstance(statement, ast.ImportFrom) and statement.level <= len(file.parents):
            start = file.parents[statement.level - 1] if statement.level else root
            module = start.joinpath(*(statement.module or "").split("."))
            for alias in statement.names:
                yield from _module_files(module / alias.name) or _module_files(module)


def _parse_imports(source: bytes) -> ast.Module:
    """Parsing whole files would add a sixth to the start of a command, so this stops after the last import."""
    if end := _NEXT_DEFINITION.search(source, source.rfind(b"import")):
        with suppress(SyntaxError):
            return ast.parse(source[: end.start()])
    return ast.parse(source)


def _module_files(stem: Path) -> list[Path]:
    return [Path(name) for name in (f"{stem}/__init__.py", f"{stem}.py") if os.path.isfile(name)]
