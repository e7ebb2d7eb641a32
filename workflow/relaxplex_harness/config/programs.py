"""How somebody else's solver is called, and how its output is read."""

import os
import re
import shlex
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from string import Formatter
from typing import Any, NamedTuple


class InputFormat(NamedTuple):
    file_name: str
    first_vertex: int


INPUT_FORMATS = {
    "dimacs": InputFormat("graph.clq", 1),
    "matrixmarket": InputFormat("graph.mtx", 1),
    "edgelist": InputFormat("graph.txt", 0),
    "edgelist-n-m": InputFormat("edges.txt", 0),
    "kplexs-bin": InputFormat("graph.bin", 0),
}
PLACEHOLDERS = ("graph", "folder", "k", "time_limit", "memory_limit_mb")
VALUE_PATTERNS = ("size", "vertices", "upper_bound", "nodes", "color_percent", "seconds")
STATUS_PATTERNS = ("optimal", "timeout", "memout")
SECONDS_PER_UNIT = {"s": 1.0, "ms": 1e-3, "us": 1e-6}

_FILE_NAME = {"type": "string", "pattern": r"^\w[\w.-]*$"}
SCHEMA: dict[str, Any] = {
    "type": "object",
    "additionalProperties": False,
    "required": ["command", "input_format", "patterns"],
    "properties": {
        "command": {"type": ["string", "array"], "items": {"type": ["string", "number"]}},
        "input_format": {"enum": list(INPUT_FORMATS)},
        "input_name": _FILE_NAME,
        "output_file": _FILE_NAME,
        "first_vertex": {"enum": [0, 1]},
        "seconds_unit": {"enum": list(SECONDS_PER_UNIT)},
        "skips_small_optima": {"type": "boolean"},
        "sources": {"type": "array", "items": {"type": "string", "minLength": 1}},
        "patterns": {
            "type": "object",
            "additionalProperties": False,
            "properties": {name: {"type": "string"} for name in VALUE_PATTERNS + STATUS_PATTERNS},
        },
    },
}


@dataclass(frozen=True)
class Program:
    """The fields are the keys of SCHEMA, which docs/reference/program-entries.md explains."""

    command: list[str]
    input_format: str
    patterns: dict[str, re.Pattern[str]]
    input_name: str
    first_vertex: int
    output_file: str | None = None
    seconds_unit: str = "s"
    skips_small_optima: bool = False
    sources: Sequence[str] = ()

    @classmethod
    def from_config(cls, entry: dict[str, Any]) -> "Program":
        """Raises ValueError for what is wrong with an entry that fits SCHEMA."""
        input_name, first_vertex = INPUT_FORMATS[entry["input_format"]]
        fields: dict[str, Any] = {"input_name": input_name, "first_vertex": first_vertex, **entry}
        fields.update(command=_words(entry["command"]), patterns=_patterns(entry["patterns"]))
        return cls(**fields)

    @property
    def executable(self) -> Path | None:
        found = shutil.which(_anchored(self.command[0].format_map(dict.fromkeys(PLACEHOLDERS, ""))))
        return Path(found).absolute() if found else None

    def arguments(self, **values: object) -> list[str]:
        """The command, filled in word by word: no shell sees it, and a value never splits into two words."""
        return [word.format(**values) if _placeholders(word) else _anchored(word.format()) for word in self.command]


def _anchored(word: str) -> str:
    """A program runs in a folder of its own, so a word that names a file here becomes its full path."""
    path = os.path.expanduser(word)
    return os.path.abspath(path) if os.path.isfile(path) else word


def _placeholders(word: str) -> list[str]:
    return [name for _, name, _, _ in Formatter().parse(word) if name is not None]


def _words(command: str | list[Any]) -> list[str]:
    try:
        words = shlex.split(command) if isinstance(command, str) else [str(word) for word in command]
        names = [name for word in words for name in _placeholders(word)]
    except ValueError as fault:
        raise ValueError(f"cannot read the command {command!r}: {fault}") from None
    if not words:
        raise ValueError("the command is empty")
    for name in names:
        if name not in PLACEHOLDERS:
            nearest = get_close_matches(name, PLACEHOLDERS, n=1) or PLACEHOLDERS
            choices = " or ".join(f"{{{known}}}" for known in nearest)
            raise ValueError(f"the command has {{{name}}}; did you mean {choices}? Write a plain brace twice")
    return words


def _patterns(sources: dict[str, str]) -> dict[str, re.Pattern[str]]:
    if not {"size", "vertices"} & sources.keys():
        raise ValueError("the patterns need `size`, `vertices` or both")
    patterns = {}
    for name, source in sources.items():
        try:
            patterns[name] = re.compile(source, re.MULTILINE)
        except re.error as fault:
            raise ValueError(f"the pattern for {name} is not a regular expression: {fault}") from None
        if name in VALUE_PATTERNS and not patterns[name].groups:
            raise ValueError(f"the pattern for {name} needs a group in brackets around the value")
    return patterns
