"""Whether a record is a result of the experiment's code, on the experiment's graph."""

import os
import subprocess
import sys

from relaxplex.variants import AUTO
from relaxplex_harness.config.digests import solver_digest
from relaxplex_harness.config.experiment import AlgorithmSpec, Experiment, GraphSpec, Job
from relaxplex_harness.config.program_files import changed_files
from relaxplex_harness.graphs.facts import read_facts
from relaxplex_harness.phrases import some
from relaxplex_harness.records.record import Record
from relaxplex_harness.records.trees import known_tree, tree_of


class UncheckedError(RuntimeError):
    """The present source could not be run, so it is not known which records count."""


def same_code(algorithm: AlgorithmSpec, record: Record) -> bool:
    """An experiment that was written down before it had digests takes any record."""
    if algorithm.files is not None and record.program_files is not None:
        return not changed_files(record.program_files, algorithm.files)
    return record.solver_digest == algorithm.digest or (algorithm.digest is None and algorithm.files is None)


class Staleness:
    """Only a record of other code than today's makes it compile a variant or read a graph."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self._trees: dict[str, str | None] = {}
        self._fingerprints: dict[str, str | None] = {}

    def reason(self, job: Job, record: Record) -> str | None:
        """Why the record does not count, or None if it does."""
        graph, algorithm = job.graph, job.algorithm
        if not graph.in_catalogue and record.fingerprint and record.fingerprint != self._fingerprint(graph):
            return f"today's code does not make the same graph of {graph.path or graph.name}"
        if same_code(algorithm, record):
            return None
        if algorithm.files is not None:
            if record.program_files is None:
                return "they do not show that the program is the same"
            return f"{some(changed_files(record.program_files, algorithm.files))} changed"
        if algorithm.name == AUTO.name:
            # It picks its methods by the work spent, so small instances say little about large ones.
            return "its source changed"
        if record.status == "error":
            return "they are errors of an earlier source"
        if (tree := tree_of(record)) is None:
            return "the source that made them is not known"
        return None if tree == self._tree(algorithm) else "the source changed, and with it the search trees"

    def _tree(self, algorithm: AlgorithmSpec) -> str | None:
        if algorithm.name not in self._trees:
            if not known_tree(algorithm.name, str(algorithm.digest)):
                self._measure_trees()
            self._trees[algorithm.name] = known_tree(algorithm.name, str(algorithm.digest))
        return self._trees[algorithm.name]

    def _measure_trees(self) -> None:
        """All at once, so that they compile side by side; and in another process, which faulty code may crash."""
        variants = [spec for spec in self._experiment.algorithms if not spec.external and spec.name != AUTO.name]
        present = [spec for spec in variants if spec.digest == solver_digest(spec.name)]
        if names := [spec.name for spec in present if not known_tree(spec.name, str(spec.digest))]:
            print(f"Some records are of another source. Comparing the trees of {some(names, 3)}.", file=sys.stderr)
            module = "relaxplex_harness.running.compiling"
            if subprocess.run([sys.executable, "-P", "-m", module, str(os.cpu_count()), "plain", *names]).returncode:
                raise UncheckedError(f"The present source of {some(names, 3)} failed on a small instance; see above.")

    def _fingerprint(self, graph: GraphSpec) -> str | None:
        if graph.key not in self._fingerprints:
            if (facts := read_facts(graph)) is None:
                # It loads NumPy.
                from relaxplex_harness.graphs.prepare import facts_of

                facts = facts_of(self._experiment, graph)
            self._fingerprints[graph.key] = facts.fingerprint if facts else None
        return self._fingerprints[graph.key]
