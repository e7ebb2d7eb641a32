"""A node on which a bound fails, in words, in Python, and as the text that `check-bound --node` takes."""

import re
import shlex
from collections.abc import Iterable
from itertools import combinations, groupby
from typing import Any

import numpy as np

from relaxplex.errors import ArgumentError
from relaxplex.plugins.mistakes import EndlessError
from relaxplex.plugins.node import Node
from relaxplex.runtime.arrays import Flags
from relaxplex.workbench.claims import Subject, Verdict
from relaxplex.workbench.exhaustive import EXACT_UP_TO
from relaxplex.workbench.shrinking import is_dense

_MOST_PAIRS = 150
"""A node that needs more to describe it is found again by its seed."""
_MOST_VERTICES = 2048
_LONGEST_RUN = 8
_FEW_VERTICES = 12
_FIELD = re.compile(
    r"(k|candidates|members|need|budget)=\d{1,9}|(edges|missing)=(\d+-\d+(,|$))*|uncovered=(\d+(\.\.\d+)?(,|$))+"
)


class Failure:
    """`str` of it is the whole story."""

    def __init__(self, subject: Subject, verdict: Verdict, settings: dict[str, int]) -> None:
        """`settings` are the arguments of the check that found it."""
        self._subject, self._verdict, self._settings = subject, verdict, settings
        case = verdict.case
        self.node: Node = case.node
        self.error = verdict.error
        """What the function raised, if it gave no result."""
        self.result = None if verdict.error else verdict.claim.result
        self.witness = _listed(verdict.witness)
        """Candidates that form a k-plex with S, and are more than the result allows."""
        self.group, self.uncovered, self.budget = _listed(verdict.claim.group), _listed(case.uncovered), case.budget
        self._dense = is_dense(case) and len(case.adjacency) > _FEW_VERTICES
        self._pairs = _pairs(case.adjacency != self._dense)

    def __str__(self) -> str:
        facts = "\n".join(f"  {name:<12}{value}" for name, value in self._facts().items())
        return f"{self._headline()}\n\n{facts}\n\nTo see it again:\n\n{self.command}\n\nor:\n\n{self.python}"

    @property
    def command(self) -> str:
        options = {"node": self._text()} if len(self._pairs) <= _MOST_PAIRS else self._settings
        words = [word for name, value in options.items() for word in (f"--{name}", str(value))]
        return shlex.join(["relaxplex", "check-bound", self._subject.source, *words])

    @property
    def python(self) -> str:
        case, source = self._verdict.case, self._subject.source
        if len(self._pairs) > _MOST_PAIRS:
            return f"import relaxplex\nprint(failure := relaxplex.check_bound({source!r}{_keywords(self._settings)}))"
        n, edges = len(case.adjacency), repr(self._pairs)
        if self._dense:
            edges = f"[(u, v) for v in range({n}) for u in range(v){f' if (u, v) not in {edges}' * bool(self._pairs)}]"
        shape = {"candidates": case.count, "members": case.size, "edges": edges, "need": case.need}
        cover = {} if self.budget is None else {"uncovered": self.uncovered, "budget": self.budget}
        return (
            f"import relaxplex\nnode = relaxplex.Node.from_edges({case.k}{_keywords(shape)})\n"
            f"print(relaxplex.check_bound({source!r}, node=node{_keywords(cover)}))"
        )

    def _headline(self) -> str:
        name, taken = self._subject.name, f"a {self.node.k}-plex that holds the members takes {len(self.witness or ())}"
        if isinstance(self.error, EndlessError) and len(self.node.candidates) > EXACT_UP_TO:
            return f"{name} fails on the node below: {self.error}\nIf it is only slow, --widest leaves out such nodes."
        if self.error:
            return f"{name} fails on the node below: {self.error}"
        if self.group is None:
            return f"{name} is unsound: it gives {self.result} on the node below, but {taken} of the candidates."
        return f"{name} is unsound: it gives a group the cost {self.result}, but {taken} of its vertices."

    def _facts(self) -> dict[str, object]:
        case, slack = self._verdict.case, self._verdict.case.slack
        pairs = _shown(self._pairs)
        runs = groupby(range(len(slack)), lambda v: (slack[v], v < case.count))
        facts = {
            "k": case.k,
            "members": _ranges(range(case.count, len(slack))),
            "candidates": _ranges(range(case.count)),
            "edges": (f"all but {pairs}" if self._pairs else "all") if self._dense else pairs,
            "missing": _shown(_pairs(~case.adjacency)) if len(slack) <= _FEW_VERTICES else None,
            "slacks": " ".join(f"{part}:{value}" for (value, _), run in runs for part in _ranges(run).split()),
            "need": case.need,
            "uncovered": self.uncovered and _ranges(self.uncovered),
            "budget": self.budget,
            "group": self.group and _ranges(self.group),
            "cost" if self.group else "result": self.result,
            "witness": None if self.error else _ranges(self.witness or ()),
        }
        return {name: value for name, value in facts.items() if value is not None}

    def _text(self) -> str:
        case, pairs = self._verdict.case, ",".join(f"{u}-{v}" for u, v in self._pairs)
        text = f"k={case.k} candidates={case.count} members={case.size} need={case.need}"
        text += f" {'missing' if self._dense else 'edges'}={pairs}"
        return text + (f" uncovered={_ranges(self.uncovered, ',')} budget={self.budget}" if self.uncovered else "")


def read_node(text: str) -> dict[str, Any]:
    """The keywords of `check_bound` for the text of `--node`."""
    for word in text.split():
        if not _FIELD.fullmatch(word):
            raise ArgumentError(f"cannot read {word!r} in the node; one is 'k=2 candidates=3 members=1 edges=0-1,2-3'")
    fields = dict(word.split("=") for word in text.split())
    if not {"k", "candidates"} <= set(fields) or {"edges", "missing"} <= set(fields):
        raise ArgumentError("the node needs k and candidates, and has edges or missing edges but not both")
    count, size = int(fields["candidates"]), int(fields.get("members", 0))
    if max(count + size, int(fields["k"])) > _MOST_VERTICES:
        raise ArgumentError(f"k and the node's vertices may each be at most {_MOST_VERTICES:,}")
    edges = {(min(pair), max(pair)) for pair in _numbers(fields.get("edges") or fields.get("missing", ""))}
    if "missing" in fields:
        edges ^= set(combinations(range(count + size), 2))
    need = int(fields.get("need", 1))
    keywords: dict[str, Any] = {"node": Node.from_edges(int(fields["k"]), count, size, sorted(edges), need)}
    if "uncovered" in fields:
        runs = _numbers(fields["uncovered"])
        keywords["uncovered"] = [v for run in runs for v in range(run[0], min(run[-1], count) + 1)]
    return keywords | ({"budget": int(fields["budget"])} if "budget" in fields else {})


def _numbers(text: str) -> list[list[int]]:
    return [[int(number) for number in re.findall(r"\d+", part)] for part in text.split(",") if part]


def _pairs(marks: Flags) -> list[tuple[int, int]]:
    return [(u, v) for u, v in np.argwhere(np.triu(marks, 1)).tolist()]


def _shown(pairs: list[tuple[int, int]]) -> str:
    more = f" and {len(pairs) - _MOST_PAIRS:,} more" if len(pairs) > _MOST_PAIRS else ""
    return " ".join(f"{u}-{v}" for u, v in pairs[:_MOST_PAIRS]) + more or "none"


def _listed(marks: Flags | None) -> list[int] | None:
    return None if marks is None else np.flatnonzero(marks).tolist()


def _keywords(values: dict[str, Any]) -> str:
    return "".join(f", {name}={value}" for name, value in values.items())


def _ranges(vertices: Iterable[int], separator: str = " ") -> str:
    """Such as `0 1 4..70`."""
    parts = []
    for _, pairs in groupby(enumerate(vertices), lambda pair: pair[1] - pair[0]):
        run = [str(v) for _, v in pairs]
        parts += run if len(run) <= _LONGEST_RUN else [f"{run[0]}..{run[-1]}"]
    return separator.join(parts) or "none"
