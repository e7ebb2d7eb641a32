"""What a bound or a group rule says of a node, and whether exhaustive search refutes it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from relaxplex.bounds import printed
from relaxplex.errors import ArgumentError
from relaxplex.plugins.mistakes import PluginError
from relaxplex.plugins.plugin import Plugin
from relaxplex.runtime.arrays import Flags
from relaxplex.search.engine.state.problem import graph_of_matrix
from relaxplex.variants import Bound
from relaxplex.workbench.case import Case
from relaxplex.workbench.exhaustive import best_completion
from relaxplex.workbench.searched import ABLATIONS, SIX_BOUNDS, Covering

_PRINTED = {
    "GCB": printed.gcb,
    "TISUB": printed.tisub_bound,
    "RelaxGCB": printed.relax_gcb,
    "PUB": printed.pub,
    "DisePUB": printed.dise_pub,
    "RelaxPUB": printed.relax_pub,
}


class Claim(NamedTuple):
    """A k-plex that holds S takes at most `most` of the candidates in `group`; None is all of them."""

    result: int
    most: int
    group: Flags | None = None


@dataclass(frozen=True)
class Subject:
    """What is checked. `source` is how the user names it."""

    name: str
    source: str
    claim: Callable[[Case], Claim]
    plugin: Plugin | None = None
    is_printed: bool = False

    @property
    def is_rule(self) -> bool:
        return self.plugin is not None and self.plugin.is_rule


@dataclass(frozen=True)
class Verdict:
    case: Case
    claim: Claim
    witness: Flags
    """The most candidates of the claim's group that were found to form a k-plex with S."""
    error: PluginError | None = None

    @property
    def margin(self) -> int:
        return self.claim.most - int(self.witness.sum())

    @property
    def failed(self) -> bool:
        return self.error is not None or self.margin < 0


def judge(subject: Subject, case: Case) -> Verdict:
    """The case's witness has to be a true one."""
    try:
        claim = subject.claim(case)
    except PluginError as error:
        return Verdict(case, Claim(0, case.count), case.witness, error)
    if claim.group is None:
        return Verdict(case, claim, case.witness)
    refutable = claim.most < claim.group.sum()
    return Verdict(case, claim, best_completion(case, claim.group) if refutable else case.witness & claim.group)


def subjects_of(bound: Any) -> list[Subject]:
    """One for a user's function, which is compiled here. Ours have two forms."""
    if isinstance(bound, str) and ":" not in bound and not bound.endswith(".py"):
        return _ours(bound)
    plugin = bound if isinstance(bound, Plugin) else Plugin(bound)
    plugin.compile()
    claim = partial(_of_rule if plugin.is_rule else _of_bound, plugin)
    source = bound if isinstance(bound, str) else f"{plugin.function.__code__.co_filename}:{plugin.name}"
    return [Subject(plugin.name, source, claim, plugin)]


def _ours(wanted: str) -> list[Subject]:
    known = SIX_BOUNDS | ABLATIONS
    for name, bound in known.items():
        if name.lower() == wanted.lower():
            forms = [Subject(f"{name}, as the hosts run it,", name, partial(_of_covering, bound))]
            if name in _PRINTED:
                forms.append(
                    Subject(f"{name}, as printed,", name, partial(_of_printed, _PRINTED[name]), is_printed=True)
                )
            return forms
    raise ArgumentError(f"unknown bound {wanted!r}; give FILE.py:NAME, or one of {', '.join(known)}")


def _of_bound(plugin: Plugin, case: Case) -> Claim:
    """A result says only whether `need` candidates can be taken."""
    result = plugin.bound(case.node)
    return Claim(result, case.need - 1 if result < case.need else case.count)


def _of_rule(plugin: Plugin, case: Case) -> Claim:
    """The cost has to hold even if it exceeds the budget, since Maplex goes on to cover all candidates."""
    assert case.uncovered is not None and case.budget is not None
    vertices, cost = plugin.group(case.node, np.flatnonzero(case.uncovered).tolist(), case.budget)
    group = np.zeros(case.count, np.bool_)
    group[vertices] = True
    return Claim(cost, cost if vertices else 0, group)


def _of_printed(function: Callable[..., int], case: Case) -> Claim:
    members = range(case.count, len(case.adjacency))
    result = function(graph_of_matrix(case.adjacency), case.k, members, range(case.count)) - case.size
    return Claim(result, result)


def _of_covering(bound: Bound, case: Case) -> Claim:
    """The candidates outside the branching set are one group, whose cost is the budget."""
    budget, covered = case.need - 1, np.ones(case.count, np.bool_)
    covered[Covering(bound, case.node).branching_set(case.need)] = False
    return Claim(budget, budget, covered)
