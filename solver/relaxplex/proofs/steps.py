"""The receipts of a proof in parts, and the check that they add up to a proof. It shares no code with the search."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from graphlib import TopologicalSorter
from typing import Any

import numpy as np

from relaxplex.errors import WrongAnswerError
from relaxplex.graph.check import check_plex
from relaxplex.graph.sparse import Graph
from relaxplex.proofs.envelope import graph_digest, seal, stated_checksum, unseal

WHOLE = "whole"
"""The id of the whole search."""


@dataclass(frozen=True)
class Step:
    """It claims that the parts `taken` hold no k-plex larger than both `beaten` and all that the parts `left` hold."""

    question: str
    taken: tuple[str, ...]
    left: tuple[str, ...]
    beaten: int
    upper_bound: int
    """On the parts taken, and not on the graph."""
    plex: tuple[int, ...]
    nodes: int
    seconds: float
    forecasts: tuple[float, ...]
    """After a split: the CPU seconds that each part left is likely to take."""
    open_work: int
    """The fingerprint of the tasks that the search left open: the sum of their hashes."""
    fingerprints: tuple[int, ...]
    """That of each part left, as read back from its bytes."""
    interrupted: bool = False
    """A signal ended it."""

    def to_bytes(self) -> bytes:
        return seal("step", json.dumps(asdict(self)).encode() + b"\n")

    @classmethod
    def from_bytes(cls, data: bytes) -> "Step":
        values: dict[str, Any] = json.loads(unseal("step", data))
        values |= {name: tuple(value) for name, value in values.items() if isinstance(value, list)}
        return cls(**values)


@dataclass(frozen=True)
class Cover:
    plex: tuple[int, ...]
    """The largest of any step, checked against the graph."""
    upper_bound: int
    open: tuple[str, ...]
    """The parts that are still to be run."""
    unused: tuple[tuple[Step, str], ...]
    """The steps that do not count, each with the reason."""

    @property
    def size(self) -> int:
        return len(self.plex)

    @property
    def optimal(self) -> bool:
        return self.size == self.upper_bound


def part_id(part: bytes) -> str:
    """Raises ArgumentError if the part is damaged."""
    unseal("part", part)
    return stated_checksum("part", part)


def question_digest(digest_of_graph: str, k: int) -> str:
    return f"{digest_of_graph}-{k}"


def check_cover(graph: Graph, k: int, steps: Iterable[Step]) -> Cover:
    """What these steps prove about the graph, in whatever order they come."""
    question, valid, unused = question_digest(graph_digest(graph), k), dict[Step, None](), []
    plexes: dict[tuple[int, ...], bool] = {(): True}
    for step in steps:
        if step.plex not in plexes:
            plexes[step.plex] = _is_plex(graph, k, step.plex)
        if step.question != question:
            unused.append((step, "it is of another graph or k"))
        elif not plexes[step.plex]:
            unused.append((step, "its set is no k-plex"))
        elif not _adds_up(step):
            unused.append((step, "its parts do not add up to the work that it left open"))
        elif step in valid:
            unused.append((step, "it is given twice"))
        else:
            valid[step] = None
    plex = max((step.plex for step in valid), key=lambda plex: (len(plex), plex), default=())
    unused += [(step, "it searched against a size that no step reached") for step in valid if step.beaten > len(plex)]
    takers = defaultdict(list)
    for step in valid:
        for part in step.taken if step.beaten <= len(plex) else ():
            takers[part].append(step)
    bounds, chosen = _bound_parts(takers, graph.n)
    upper_bound, (still_open, used) = max(bounds[WHOLE], len(plex)), _follow(chosen, bounds, len(plex))
    for step in valid:
        if step not in used and step.beaten <= len(plex):
            repeated = any(chosen.get(part) in used for part in step.taken)
            unused.append((step, "another step took its part" if repeated else "no step that counts left its part"))
    return Cover(plex, upper_bound, still_open, tuple(unused))


def _adds_up(step: Step) -> bool:
    whole = step.open_work == sum(step.fingerprints) and len(set(step.left)) == len(step.fingerprints)
    return whole and (bool(step.left) or step.upper_bound <= step.beaten)


def _is_plex(graph: Graph, k: int, vertices: tuple[int, ...]) -> bool:
    try:
        check_plex(graph, k, np.array(vertices, np.int32))
    except WrongAnswerError:
        return False
    return True


def _bound_parts(takers: dict[str, list[Step]], n: int) -> tuple[dict[str, int], dict[str, Step]]:
    """For each part the size that it is proved not to exceed, and the step that has got furthest with it."""
    bounds, chosen = dict[str, int](), dict[str, Step]()
    # A step is done after the parts that it left, and a part after the steps that took it.
    ranks: dict[Step, tuple[int, int]] = {}
    heights: dict[str, int] = {}
    needs: dict[str | Step, Iterable[str | Step]] = {WHOLE: ()}
    needs.update(takers.items())
    needs |= {step: step.left for steps in takers.values() for step in steps}
    for item in TopologicalSorter(needs).static_order():
        if isinstance(item, Step):
            below = max([item.beaten, *(bounds[part] for part in item.left)])
            ranks[item] = min(item.upper_bound, below), -1 - max((heights[part] for part in item.left), default=0)
        elif item in takers:
            chosen[item] = min(takers[item], key=lambda step: (ranks[step], step.left))
            bounds[item], heights[item] = ranks[chosen[item]][0], -ranks[chosen[item]][1]
        else:
            bounds[item], heights[item] = n, 0
    return bounds, chosen


def _follow(chosen: dict[str, Step], bounds: dict[str, int], size: int) -> tuple[tuple[str, ...], set[Step]]:
    """From the whole search down: the parts that no step took and that may yet matter, and the steps on the way."""
    still_open, used, waiting = dict[str, None](), set[Step](), [(WHOLE, True)]
    followed: set[tuple[Step, bool]] = set()
    while waiting:
        part, matters = waiting.pop()
        matters = matters and bounds[part] > size
        if part not in chosen:
            still_open |= {part: None} if matters else {}
        elif (chosen[part], matters) not in followed:
            followed.add((chosen[part], matters))
            used.add(chosen[part])
            waiting += [(below, matters) for below in reversed(chosen[part].left)]
    return tuple(still_open), used
