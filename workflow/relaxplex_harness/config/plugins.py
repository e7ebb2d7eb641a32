"""A researcher's bound or group rule: which files make it up, and the copy of them that jobs run.

The files are read once, at the launch. So an edit reaches no job of that launch, and a digest is of the code that ran.
"""

import hashlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from relaxplex.plugins.load import split_reference
from relaxplex.runtime.files import replacing
from relaxplex.runtime.sources import imported_files
from relaxplex_harness.files import digest

ROLES = ("bound", "rule")
COPIES_DIR = Path(".snakemake/relaxplex/.plugins")


@dataclass(frozen=True)
class PluginSpec:
    role: str
    """One of ROLES."""
    entry: str
    """As in the config: file.py:function."""
    files: dict[str, str]
    """The digest of that file, which comes first, and of each module that it imports, by their paths in its folder."""

    @property
    def function(self) -> str:
        return split_reference(self.entry)[1]

    @property
    def users_folder(self) -> Path:
        return Path(self.entry.rpartition(":")[0]).parent

    @property
    def copy_folder(self) -> Path:
        """The same for the same source, since compiled code is cached by its path too."""
        return COPIES_DIR / digest(self.files)

    def copied_entry(self) -> str:
        """Raises OSError unless the copy is whole."""
        for name, expected in self.files.items():
            if _digest_of((self.copy_folder / name).read_bytes()) != expected:
                raise OSError(f"{self.copy_folder / name} is not as the launch left it")
        return f"{self.copy_folder / next(iter(self.files))}:{self.function}"


def with_users_paths(plugins: list[PluginSpec], message: str) -> str:
    """A message must point at the file that the user edits, and not at its copy."""
    for plugin in plugins:
        for name in plugin.files:
            for path in ((plugin.copy_folder / name).absolute(), plugin.copy_folder / name):
                message = message.replace(str(path), str(plugin.users_folder / name))
    return message


def copy_plugin(role: str, entry: str) -> PluginSpec:
    """Raises OSError if a file cannot be read or written. None is run."""
    sources = _sources(split_reference(entry)[0].absolute())
    plugin = PluginSpec(role, entry, {name: _digest_of(source) for name, source in sources.items()})
    for name, source in sources.items():
        path = plugin.copy_folder / name
        if not path.exists() or path.read_bytes() != source:
            path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(path) as file:
                file.write(source)
    return plugin


def _sources(start: Path) -> dict[str, bytes]:
    root, found, pending = start.parent, {}, [start]
    while pending:
        path = pending.pop()
        if not path.is_relative_to(root) or (name := path.relative_to(root).as_posix()) in found:
            continue
        found[name] = path.read_bytes()
        # The check names the line of a mistake.
        with suppress(SyntaxError, ValueError):
            pending += imported_files(path, found[name], root)
        packages = (folder / "__init__.py" for folder in path.parents if root in folder.parents)
        pending += filter(Path.is_file, packages)
    return found


def _digest_of(source: bytes) -> str:
    return hashlib.sha256(source).hexdigest()[:10]
