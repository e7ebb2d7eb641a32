"""One search by `auto`, cut into parts that can be run anywhere, in any order, and cut again.

A part is bytes. Each operation returns a `Step` and the parts that it leaves. A part says nothing about the graph
without its siblings, so only `steps.check_cover` can tell what is proved.
"""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from relaxplex.errors import ArgumentError, check_arguments, check_positive
from relaxplex.graph.check import check_plex
from relaxplex.graph.sparse import Graph
from relaxplex.proofs.division import Division
from relaxplex.proofs.leaders import Leaders
from relaxplex.proofs.steps import WHOLE, Step, part_id, question_digest
from relaxplex.proofs.stored import decode, encode, question_of, sets_of
from relaxplex.reduce.peel import induced
from relaxplex.result import Progress, Status
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.control import NODES
from relaxplex.search.auto import Search
from relaxplex.search.auto.schedule import Trial
from relaxplex.search.auto.state import State, Sum, Summand, Tree, places_of
from relaxplex.search.engine.state.problem import POLICIES, Policy
from relaxplex.search.run import Run
from relaxplex.search.supervisor import supervise

_USUAL_PACE = 1e-9
"""CPU seconds for a unit of work, until a run has done `_TIMED_WORK`."""
_TIMED_WORK = 100_000_000


def run_part(
    graph: Graph,
    k: int,
    part: bytes | None,
    seconds: float,
    best: Sequence[int] = (),
    *,
    progress: Callable[[Progress], None] | None = None,
) -> tuple[Step, list[bytes]]:
    """Search a part, or with None the whole, for that much CPU time. What is left of it is one part, or none.

    A part that was dealt roots to shave ends once it has tried them, and leaves what it has shown for the next split.
    """
    check_arguments(k, seconds, 1, "cpu", progress)
    operation = _Operation(graph, k, [] if part is None else [part], best)
    start = operation.states[0] if operation.states else State(operation.run.best, graph.n)
    search = Search(operation.run, state=start)
    reason, seconds = supervise(search.finish, operation.run, seconds, "cpu", progress)
    # After Ctrl-C the search may still be in the middle of a round, waiting for the compiler.
    state = start if reason == Status.INTERRUPTED and not search.resting else search.state()
    if (work := _work_of(state) - _work_of(start)) > _TIMED_WORK:
        operation.pace = seconds / work
    step, left = operation.conclude(state, [] if operation.run.decided else [state], seconds)
    return replace(step, interrupted=reason == Status.INTERRUPTED), left


def split(
    graph: Graph, k: int, parts: Sequence[bytes], number: int, best: Sequence[int] = (), *, seconds_each: float = 0.0
) -> tuple[Step, list[bytes]]:
    """Pool the parts, and deal their work into at most `number`, which are forecast to take about the same time.

    With `seconds_each`, into no more than have that forecast each.
    """
    check_positive("the number of parts", number)
    if not parts:
        raise ArgumentError("there is no part to split")
    operation, outcome = _Operation(graph, k, parts, best), list[tuple[State, list[tuple[State, float]]]]()

    def number_for(work: float) -> int:
        return max(1, round(min(number, operation.pace * work / seconds_each))) if seconds_each > 0 else number

    seconds = _supervised(operation.run, lambda: outcome.append(_divide(operation.run, operation.states, number_for)))
    pool, shares = outcome[0]
    forecasts = [operation.pace * work for _, work in shares]
    return operation.conclude(pool, [share for share, _ in shares], seconds, forecasts)


def forecast(graph: Graph, k: int, parts: Sequence[bytes], best: Sequence[int] = ()) -> float:
    """The CPU seconds that the parts are likely to take. It comes from samples, and is no measurement."""
    return sum(split(graph, k, parts, 1, best)[0].forecasts) if parts else 0.0


def _supervised(run: Run, work: Callable[[], None]) -> float:
    """Its CPU time, without compiling."""
    reason, seconds = supervise(work, run, None, "cpu", None)
    if reason is not None:
        raise KeyboardInterrupt
    return seconds


class _Operation:
    def __init__(self, graph: Graph, k: int, parts: Sequence[bytes], best: Sequence[int]) -> None:
        check_positive("k", k)
        self.run, self._question = Run(replace(graph), int(k)), question_of(graph, int(k))
        try:
            distinct = {part_id(part): part for part in parts}
            decoded = [decode("part", self._question, graph, part) for part in distinct.values()]
        except ArgumentError as error:
            raise ArgumentError(f"cannot use a part of the proof: {error}") from None
        self._taken, self.states = tuple(distinct) or (WHOLE,), [state for state, _ in decoded]
        self.pace = float(np.median([notes["pace"] for _, notes in decoded] or _USUAL_PACE))
        check_plex(graph, k, np.array(best, np.int32))
        self.run.offer(np.array(best, np.int32))

    def conclude(
        self, pool: State, shares: list[State], seconds: float, forecasts: Sequence[float] = ()
    ) -> tuple[Step, list[bytes]]:
        """`pool` holds all that is left, and the `shares` should hold it too."""
        run, question = self.run, self._question
        # Naming its origin makes each part's id new.
        origin = hashlib.sha256(" ".join(self._taken).encode()).hexdigest()
        notes: dict[str, Any] = {"origin": origin, "pace": self.pace}
        parts = [encode("part", question, share, notes) for share in shares]
        step = Step(
            question=question_digest(question.graph, run.k),
            taken=self._taken,
            left=tuple(map(part_id, parts)),
            beaten=run.beaten,
            upper_bound=run.upper_bound,
            plex=tuple(np.sort(run.best).tolist()),
            nodes=int(run.control[NODES]),
            seconds=seconds,
            forecasts=tuple(forecasts),
            open_work=0 if run.decided else _fingerprint(pool),
            fingerprints=tuple(_fingerprint(decode("part", question, run.graph, part)[0]) for part in parts),
        )
        return step, parts


def _divide(
    run: Run, states: list[State], number_for: Callable[[float], int]
) -> tuple[State, list[tuple[State, float]]]:
    """All the work of these states, and its shares, each with its forecast. The run gets what is found on the way."""
    for state in states:
        run.offer(state.best)
    run.tighten(max(state.upper_bound for state in states))
    rests = [state.rest for state in states]
    if len({_outline(rest) for rest in rests}) > 1:
        raise ArgumentError("these parts are not of one run of the whole search, and cannot be pooled")
    pool, shares = rests[0], list[tuple[Tree | Sum | None, float]]()
    if not run.decided:
        if isinstance(pool, Tree):
            pool, shares = _divide_tree(run, [rest for rest in rests if isinstance(rest, Tree)], number_for)
        elif isinstance(pool, Sum):
            pool, shares = _divide_sum(run, [rest for rest in rests if isinstance(rest, Sum)], number_for)
        else:
            # The run of the whole was stopped before it had a tree.
            shares = [(None, 0.0)]
    state = State(run.best, run.upper_bound, pool)
    return state, [] if run.decided else [(replace(state, rest=rest), work) for rest, work in shares]


def _divide_tree(
    run: Run, trees: list[Tree], number_for: Callable[[float], int]
) -> tuple[Tree, list[tuple[Tree | Sum | None, float]]]:
    leaders = Leaders(run, trees)
    pool, problem, tuning = leaders.pool, leaders.problem, leaders.pool.tuning
    policy = np.array(held := POLICIES[tuning.policy % len(POLICIES)], np.int64)
    # The schedule's estimate errs lower than the forecast, but costs nothing. It is of the undivided tree.
    led = None if pool.divided else leaders.shares(leaders.estimate, number_for)
    if led is None:
        division = Division(problem, run.beaten, policy, tasks := leaders.open_tasks())
        work = division.forecast()
        led = leaders.shares(work, number_for) if division.beaten == run.beaten else None
    if led is not None:
        if not led:
            run.tighten(run.beaten)
        return pool, [*led]
    if number_for(work) > 1:
        # One run would hold more trials as it grew. The shares are each too short for that, so they get one here.
        trial = Trial(problem, policy, tuning.scores)
        trial.choose(division.branches_for_trial(), division.beaten, tuning.proof_work + int(work))
        run.offer(pool.order[max(trial.best, division.best, key=len)])
        if (chosen := Policy(*policy.tolist())) != held or run.beaten > division.beaten:
            division = Division(problem, run.beaten, policy, tasks)
            work = division.forecast()
        last_trial = tuning.proof_work + int(work) // 3
        tuning = replace(tuning, policy=POLICIES.index(chosen), scores=trial.scores, last_trial=last_trial)
    dealt = division.deal(number_for(work))
    run.offer(pool.order[division.best])
    if not dealt:
        run.tighten(division.beaten)
    pool = replace(pool, beaten=division.beaten, tasks=division.tasks, divided=pool.divided or len(dealt) > 1)
    # The first share keeps what the other searches have done, since a later split may turn back to them.
    bare = replace(pool, shaving=None, sides=None)
    return pool, [
        (replace(bare if index else pool, tasks=tasks, tuning=replace(tuning, seed=tuning.seed + index)), work * share)
        for index, (tasks, share) in enumerate(dealt)
    ]


def _divide_sum(
    run: Run, sums: list[Sum], number_for: Callable[[float], int]
) -> tuple[Sum, list[tuple[Tree | Sum | None, float]]]:
    """Only the last open summand can be shared out: an optimum needs a k-plex from each, so all need the others'."""
    free, summands = sums[0]
    open_ones = sum(len(state.best) < state.upper_bound for _, state in summands)
    pools, divided = list[Summand](), list[tuple[int, list[tuple[State, float]]]]()
    for place, (vertices, _) in enumerate(summands):
        part = Run(induced(run.graph, vertices, run.control), run.k, 1, run.control)
        part.offer(places_of(run.best, vertices))
        states = [total.summands[place].state for total in sums]
        pool, shares = _divide(part, states, number_for if open_ones == 1 else lambda work: 1)
        pools.append(Summand(vertices, pool if shares else replace(pool, rest=None)))
        divided += [(place, shares)] if shares else []
    run.offer(np.concatenate([free, *(vertices[state.best] for vertices, state in pools)]))
    run.tighten(len(free) + sum(state.upper_bound for _, state in pools))
    total = Sum(free, pools)
    if len(divided) != 1:
        return total, [(total, sum(work for _, shares in divided for _, work in shares))]
    place, shares = divided[0]
    before, vertices, after = pools[:place], pools[place].vertices, pools[place + 1 :]
    return total, [(Sum(free, [*before, Summand(vertices, share), *after]), work) for share, work in shares]


def _outline(rest: Tree | Sum | None) -> tuple[bytes, ...]:
    """What the shares of one tree have in common."""
    if isinstance(rest, Sum):
        return (rest.free.tobytes(), *(vertices.tobytes() for vertices, _ in rest.summands))
    return (rest.order.tobytes(),) if rest else ()


def _trees(state: State, path: tuple[Ints, ...] = ()) -> Iterator[tuple[Tree, tuple[Ints, ...]]]:
    """Each with the lists of vertices by which its tasks are read."""
    if isinstance(state.rest, Tree):
        yield state.rest, (*path, state.rest.order)
    elif isinstance(state.rest, Sum):
        for vertices, summand in state.rest.summands:
            yield from _trees(summand, (*path, vertices))


def _work_of(state: State) -> int:
    trees = [tree for tree, _ in _trees(state)]
    extra = sum(other.spent for tree in trees for other in (tree.shaving, tree.sides) if other)
    return extra + sum(tree.tuning.proof_work + tree.tuning.advance_work for tree in trees)


def _fingerprint(state: State) -> int:
    """The sum of a hash of each task, so it is the same however the tasks are dealt."""
    total = 0
    for tree, path in _trees(state):
        context = hashlib.blake2b(np.concatenate(path).astype("<i4").data, digest_size=16)
        for kind, one, other in map(sets_of, tree.tasks):
            digest = context.copy()
            digest.update(f"{kind} {len(one)} ".encode() + one.astype("<i4").tobytes() + other.astype("<i4").tobytes())
            total += int.from_bytes(digest.digest())
    return total
