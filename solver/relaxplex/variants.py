"""The table of algorithms. A variant is a host and a bound."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from difflib import get_close_matches
from enum import IntEnum
from typing import Any, NamedTuple

from relaxplex.errors import ArgumentError


class Colouring(IntEnum):
    """How a colour group is formed and bounded; each level adds to the one before."""

    OFF = 0
    GCB = 1
    TISUB = 2
    RULES = 3


class Bound(NamedTuple):
    """The switches of the covering loop. With both off and no group rule, a host uses its own published bound."""

    colouring: Colouring
    partition: bool
    plugins: Any = None
    """A user's bound or group rule, as `relaxplex.plugins.attachment.Plugins`."""

    @property
    def has_rule(self) -> bool:
        return bool(self.plugins and self.plugins.rule)

    @property
    def is_original(self) -> bool:
        return not (self.colouring or self.partition or self.has_rule)

    def explaining(self) -> AbstractContextManager[None]:
        """Search within this, and a plug-in's failure names the user's line."""
        return self.plugins.explaining() if self.plugins else nullcontext()


ORIGINAL = Bound(Colouring.OFF, partition=False)
RELAX_GCB = Bound(Colouring.RULES, partition=False)
RELAX_PUB = Bound(Colouring.RULES, partition=True)
TISUB_ONLY = Bound(Colouring.TISUB, partition=False)
TISUB_PUB = Bound(Colouring.TISUB, partition=True)
GCB_PUB = Bound(Colouring.GCB, partition=True)
DISE_PUB = Bound(Colouring.OFF, partition=True)


@dataclass(frozen=True)
class Variant:
    host: str
    prefix: str
    """The paper's name for the bound; empty for a baseline."""
    bound: Bound

    @property
    def name(self) -> str:
        base = f"{self.prefix}-{self.host}" if self.prefix else self.host
        return "+".join([base, *(self.bound.plugins.names if self.bound.plugins else ())])

    @property
    def module(self) -> str:
        """The name of the module whose `search` runs it."""
        return "relaxplex.search.auto" if self.host == "auto" else f"relaxplex.search.hosts.{self.host.lower()}"


_PUBLISHED = {"": ORIGINAL, "RelaxGCB": RELAX_GCB, "RelaxPUB": RELAX_PUB}
_ABLATIONS = {
    "Maplex": {"Norules": TISUB_ONLY},
    "kPlexS": {"Norules": TISUB_PUB, "GCBPUB": GCB_PUB, "Dise": DISE_PUB},
    "DiseMKP": {"Norules": TISUB_PUB, "GCBPUB": GCB_PUB},
    "KPLEX": {"Norules": TISUB_PUB, "GCBPUB": GCB_PUB, "Dise": DISE_PUB},
}

HOSTS = tuple(_ABLATIONS)
PAPER_VARIANTS = tuple(
    Variant(host, prefix, bound) for host in HOSTS for prefix, bound in (_PUBLISHED | _ABLATIONS[host]).items()
)
AUTO = Variant("auto", "", ORIGINAL)
VARIANTS = {variant.name: variant for variant in (AUTO, *PAPER_VARIANTS)}


def find_variant(name: str | Variant) -> Variant:
    """The variant of that name, in any letter case."""
    if isinstance(name, Variant):
        return name
    by_lower_name = {known.lower(): variant for known, variant in VARIANTS.items()}
    wanted = str(name).lower()
    if wanted in by_lower_name:
        return by_lower_name[wanted]
    nearest = get_close_matches(wanted, by_lower_name, n=1)
    hint = f"did you mean {by_lower_name[nearest[0]].name}?" if nearest else f"choose from {', '.join(VARIANTS)}"
    raise ArgumentError(f"unknown algorithm {name!r}; {hint}")
