"""The config's `download` key. docs/reference/downloads.md explains each setting."""

from dataclasses import dataclass, field
from typing import Any

SITES = {
    "dimacs": "http://archive.dimacs.rutgers.edu/pub/challenge/graph/benchmarks",
    "github": "https://raw.githubusercontent.com",
    "iridia": "https://iridia.ulb.ac.be/~fmascia/files/DIMACS",
    "network_repository": "https://nrvis.com/download/data",
    "realworld_archive": "http://lcs.ios.ac.cn/~caisw/Resource",
}

_ADDRESS = "^https?://[^/]"
SCHEMA: dict[str, Any] = {
    "type": "object",
    "additionalProperties": False,
    "properties": {
        "offline": {"type": "boolean"},
        "mirrors": {"type": "array", "items": {"type": "string", "pattern": _ADDRESS + r".*\{name\}"}},
        "sites": {
            "type": "object",
            "additionalProperties": False,
            "properties": {site: {"type": ["string", "null"], "pattern": _ADDRESS} for site in SITES},
        },
        "connections_per_host": {"type": "integer", "minimum": 1},
        "timeout_seconds": {"type": "number", "exclusiveMinimum": 0},
        "attempts": {"type": "integer", "minimum": 1},
        "backoff_seconds": {"type": "number", "minimum": 0},
        "max_wait_seconds": {"type": "number", "minimum": 0},
    },
}


@dataclass(frozen=True)
class Settings:
    offline: bool = False
    mirrors: list[str] = field(default_factory=list)
    sites: dict[str, str | None] = field(default_factory=dict)
    connections_per_host: int = 2
    timeout_seconds: float = 30
    attempts: int = 4
    backoff_seconds: float = 2
    max_wait_seconds: float = 300
