"""The state of a search as bytes: a line of JSON, and then its lists of vertices, compressed.

docs/reference/checkpoints.md has the format. A set is stored as the gaps between its members, which compress well.
"""

import json
import zlib
from collections.abc import Callable
from dataclasses import asdict, fields
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from relaxplex.errors import ArgumentError, WrongAnswerError
from relaxplex.graph.check import check_plex
from relaxplex.graph.sparse import Graph
from relaxplex.proofs.envelope import graph_digest, seal, unseal
from relaxplex.runtime.arrays import Ints
from relaxplex.search.auto.state import (
    NO_VERTICES,
    Attempt,
    OpenSplit,
    RootInHand,
    Sampling,
    ShavingState,
    SidesState,
    State,
    Sum,
    Summand,
    Tree,
    Tuning,
)
from relaxplex.search.engine.state.problem import Branch, Roots, Task, Trail
from relaxplex.search.engine.state.sparse import EXCLUDED, FINAL


class Question(NamedTuple):
    """What a stored state is the state of."""

    graph: str
    n: int
    m: int
    k: int
    containing: list[int]
    at_least: int


def question_of(graph: Graph, k: int, required: Ints = NO_VERTICES, at_least: int = 0) -> Question:
    return Question(graph_digest(graph), graph.n, graph.m, k, required.tolist(), at_least)


def encode(kind: str, question: Question, state: State, notes: dict[str, Any] | None = None) -> bytes:
    lists = [NO_VERTICES]
    head = {"question": question._asdict(), "notes": notes or {}, "state": _describe(state, lists)}
    numbers = zlib.compress(np.concatenate(lists).astype("<i4").data, level=1)
    return seal(kind, json.dumps(head, separators=(",", ":")).encode() + b"\n" + numbers)


def decode(kind: str, question: Question, graph: Graph, data: bytes) -> tuple[State, dict[str, Any]]:
    """The state and the notes, or else ArgumentError with the reason."""
    text, _, numbers = unseal(kind, data).partition(b"\n")
    try:
        head = json.loads(text)
        _check_question(Question(**head["question"]), question, graph)
        state = _Reader(np.frombuffer(zlib.decompress(numbers), "<i4").astype(np.int32)).state(head["state"], graph.n)
        check_plex(graph, question.k, state.best)
        return state, head["notes"]
    except ArgumentError:
        raise
    except (ValueError, TypeError, LookupError, zlib.error, WrongAnswerError) as error:
        raise ArgumentError(f"it is damaged: {error}") from None


def _check_question(stored: Question, asked: Question, graph: Graph) -> None:
    if stored.graph != asked.graph:
        same_size = (stored.n, stored.m) == (asked.n, asked.m)
        other = "with other edges or its vertices in another order" if same_size else f"not {asked.n:,} and {asked.m:,}"
        raise ArgumentError(f"it is of another graph, of {stored.n:,} vertices and {stored.m:,} edges, {other}")
    if stored.k != asked.k:
        raise ArgumentError(f"it is for k = {stored.k}, not {asked.k}")
    if stored != asked:
        raise ArgumentError(f"it is for another question: {_in_words(stored, graph)}, not {_in_words(asked, graph)}")


def _in_words(question: Question, graph: Graph) -> str:
    sought = f"a k-plex of at least {question.at_least} vertices" if question.at_least else "a largest k-plex"
    held = graph.labels_of(np.array(question.containing, np.int32))
    return f"{sought} containing {', '.join(map(repr, held))}" if held else sought


def sets_of(task: Task) -> tuple[str, Ints, Ints]:
    """Its kind, and the two ascending sets that say which k-plexes it stands for."""
    if isinstance(task, Branch):
        return "symmetric" if task.symmetric else "branch", np.sort(task.chosen), np.sort(task.candidates)
    if isinstance(task, Trail):
        excluded = task.statuses == EXCLUDED
        return "trail", np.sort(task.vertices[~excluded]), np.sort(task.vertices[excluded])
    return "roots", np.array([task.first], np.int32), np.array([task.end - 1], np.int32)


def _task_of(kind: str, one: Ints, other: Ints) -> Task:
    if kind == "roots":
        return Roots(int(one[0]), int(other[0]) + 1)
    if kind == "trail":
        statuses = np.repeat(np.array([FINAL, EXCLUDED], np.int8), [len(one), len(other)])
        return Trail(np.concatenate([one, other]), statuses)
    return Branch(one, other, {"branch": False, "symmetric": True}[kind])


def _describe(state: State, lists: list[Ints]) -> dict[str, Any]:
    """Each list is added to `lists`, and described by its length."""

    def add(vertices: Ints, as_gaps: bool = False) -> int:
        lists.append(vertices.copy() if as_gaps else vertices)
        if as_gaps:
            lists[-1][1:] -= vertices[:-1]
        return len(vertices)

    rest, head = state.rest, dict[str, Any](best=state.best.tolist(), upper_bound=state.upper_bound)
    if isinstance(rest, Tree):
        head["tree"] = {
            "order": add(rest.order),
            "beaten": rest.beaten,
            "tasks": [[kind, add(one, True), add(other, True)] for kind, one, other in map(sets_of, rest.tasks)],
            "divided": rest.divided,
            "tuning": asdict(rest.tuning),
        }
        add_set = partial(add, as_gaps=True)
        if rest.shaving:
            head["tree"]["shaving"] = _describe_shaving(rest.shaving, add_set)
        if rest.sides:
            head["tree"]["sides"] = _describe_sides(rest.sides, add_set)
    elif isinstance(rest, Sum):
        head["sum"] = {
            "free": add(rest.free),
            "summands": [[add(vertices), _describe(summand, lists)] for vertices, summand in rest.summands],
        }
    return head


def _describe_shaving(state: ShavingState, add: Callable[[Ints], int]) -> dict[str, Any]:
    attempts = [
        vars(each)
        | {"possible": add(each.possible), "tried": add(each.tried)}
        | {"in_hand": [vars(root) | {"vertices": add(root.vertices)} for root in each.in_hand]}
        for each in state.attempts
    ]
    return vars(state) | {"attempts": attempts, "dealt": add(state.dealt)}


def _describe_sides(state: SidesState, add: Callable[[Ints], int]) -> dict[str, Any]:
    sides = [add(side) for side in state.sides]
    splits = [
        vars(split) | {"branches": [[add(one), add(other)] for _, one, other in map(sets_of, split.branches)]}
        for split in state.splits
    ]
    return vars(state) | {"sides": sides, "splits": splits}


class _Reader:
    """Takes the lists in the order in which `_describe` added them."""

    def __init__(self, numbers: Ints) -> None:
        self._rest = numbers

    def state(self, head: dict[str, Any], n: int) -> State:
        rest: Tree | Sum | None = None
        if tree := head.get("tree"):
            order = self._list(tree["order"], n)
            tasks = [
                _task_of(kind, self._list(one, len(order), as_gaps=True), self._list(other, len(order), as_gaps=True))
                for kind, one, other in tree["tasks"]
            ]
            tuning = _known(Tuning, tree["tuning"])
            tuning["sampling"] = Sampling(**_known(Sampling, tuning.get("sampling", {})))
            take = partial(self._list, n=len(order), as_gaps=True)
            shaving = _shaving_of(tree["shaving"], take) if "shaving" in tree else None
            sides = _sides_of(tree["sides"], take) if "sides" in tree else None
            rest = Tree(order, tree["beaten"], tasks, tree["divided"], Tuning(**tuning), shaving, sides)
        elif total := head.get("sum"):
            free = self._list(total["free"], n)
            rest = Sum(free, [Summand(self._list(size, n), self.state(part, size)) for size, part in total["summands"]])
        return State(np.array(head["best"], np.int32), head["upper_bound"], rest)

    def _list(self, length: int, n: int, as_gaps: bool = False) -> Ints:
        numbers, self._rest = self._rest[:length], self._rest[length:]
        vertices = numbers.cumsum(dtype=np.int32) if as_gaps else numbers
        # Kernels do not check their indexes.
        if len(vertices) != length or (length and vertices.view(np.uint32).max() >= n):
            raise ValueError("a list of vertices does not fit the graph")
        return vertices


def _shaving_of(head: dict[str, Any], take: Callable[[int], Ints]) -> ShavingState:
    attempts = []
    for each in head["attempts"]:
        lists = {"possible": take(each["possible"]), "tried": take(each["tried"])}
        in_hand = [RootInHand(take(root["vertices"]), root["statuses"], root["patience"]) for root in each["in_hand"]]
        attempts.append(Attempt(**_known(Attempt, each | lists | {"in_hand": in_hand})))
    return ShavingState(**_known(ShavingState, head | {"attempts": attempts, "dealt": take(head["dealt"])}))


def _sides_of(head: dict[str, Any], take: Callable[[int], Ints]) -> SidesState:
    (first, second), splits = map(take, head["sides"]), []
    for each in head["splits"]:
        (a, b), branches = each["wanted"], [Branch(take(one), take(other)) for one, other in each["branches"]]
        splits.append(OpenSplit(**_known(OpenSplit, each | {"wanted": (a, b), "branches": branches})))
    return SidesState(**_known(SidesState, head | {"sides": (first, second), "splits": splits}))


def _known(record: Any, values: dict[str, Any]) -> dict[str, Any]:
    """The tuning is no part of the format: another release may have stored more of it, or less."""
    return {field.name: values[field.name] for field in fields(record) if field.name in values}
