"""Whether a record is a result of the experiment's code, on the experiment's graph."""

import os
import subprocess
import sys

from relaxplex.variants import AUTO, VARIANTS
from relaxplex_harness.config.digests import code_digest, known_tree
from relaxplex_harness.config.experiment import AlgorithmSpec, Experiment, GraphSpec, Job
from relaxplex_harness.config.programs import changed_files
from relaxplex_harness.graphs.facts import read_facts
from relaxplex_harness.phrases import some
from relaxplex_harness.records.record import Record

PLUGIN_STEPS = "relaxplex_harness.algorithms.plugin_steps"

_FIRST_SOURCES = ("f2b99e6910", "4e6e94421d", None)
"""The `solver_digest` in records of versions 1 and 2, which have no tree digest. A killed run left none."""
FIRST_TREES = {
    "Maplex": "bf199e463c",
    "RelaxGCB-Maplex": "48ac1ce7f0",
    "RelaxPUB-Maplex": "75377a781e",
    "Norules-Maplex": "ab742ddd2c",
    "kPlexS": "fc9dd89d87",
    "RelaxGCB-kPlexS": "8423cb6b73",
    "RelaxPUB-kPlexS": "027e09804b",
    "Norules-kPlexS": "ce45da3632",
    "GCBPUB-kPlexS": "d35b6fa37d",
    "Dise-kPlexS": "18e8fe591b",
    "DiseMKP": "34dbeefa0e",
    "RelaxGCB-DiseMKP": "711edf8e9a",
    "RelaxPUB-DiseMKP": "b4626ffec6",
    "Norules-DiseMKP": "d7db88df92",
    "GCBPUB-DiseMKP": "2b0b7e66b9",
    "KPLEX": "2563bb46be",
    "RelaxGCB-KPLEX": "a6c5876030",
    "RelaxPUB-KPLEX": "bc0319c4d5",
    "Norules-KPLEX": "36f5d7c67a",
    "GCBPUB-KPLEX": "27bd61701d",
    "Dise-KPLEX": "1fdce01496",
}
"""The tree digests of both those sources."""


class UncheckedError(RuntimeError):
    """The present source could not be run, so it is not known which records count, or which jobs may run."""


def same_code(algorithm: AlgorithmSpec, record: Record) -> bool:
    """An experiment that was written down before it had digests takes any record."""
    if algorithm.external and algorithm.files is not None and record.program_files is not None:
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
        if record.program_files is not None and (changed := changed_files(record.program_files, algorithm.files or {})):
            return f"{some(changed)} changed"
        if algorithm.external:
            return "they do not show that the program is the same"
        if algorithm.name == AUTO.name:
            # It picks its methods by the work spent, so small instances say little about large ones.
            return "its source changed"
        if record.status == "error":
            return "they are errors of an earlier source"
        if (tree := _tree_of(record)) is None:
            return "the source that made them is not known"
        return None if tree == self._tree(algorithm) else "the source changed, and with it the search trees"

    def _tree(self, algorithm: AlgorithmSpec) -> str | None:
        if algorithm.name not in self._trees:
            if not known_tree(algorithm.name, str(algorithm.digest)):
                self._measure_trees()
                if algorithm.base and algorithm.digest == code_digest(algorithm):
                    self._measure_with_plugins(algorithm)
            self._trees[algorithm.name] = known_tree(algorithm.name, str(algorithm.digest))
        return self._trees[algorithm.name]

    def _measure_trees(self) -> None:
        """All at once, so that they compile side by side; and in another process, which faulty code may crash."""
        variants = [spec for spec in self._experiment.algorithms if spec.name in VARIANTS and spec.name != AUTO.name]
        present = [spec for spec in variants if spec.digest == code_digest(spec)]
        if names := [spec.name for spec in present if not known_tree(spec.name, str(spec.digest))]:
            print(f"Some records are of another source. Comparing the trees of {some(names, 3)}.", file=sys.stderr)
            module = "relaxplex_harness.algorithms.compiling"
            if subprocess.run([sys.executable, "-P", "-m", module, str(os.cpu_count()), "plain", *names]).returncode:
                raise UncheckedError(f"The present source of {some(names, 3)} failed on a small instance; see above.")

    def _measure_with_plugins(self, algorithm: AlgorithmSpec) -> None:
        """The base's trees would not show a change in what a plug-in is given, or in how its answer is used."""
        command = [sys.executable, "-P", "-m", PLUGIN_STEPS, "compile", "/dev/stdin", algorithm.name]
        if subprocess.run(command, input=self._experiment.dumps(), text=True).returncode:
            raise UncheckedError(f"The trees of {algorithm.name} could not be compared; see above.")

    def _fingerprint(self, graph: GraphSpec) -> str | None:
        if graph.key not in self._fingerprints:
            if (facts := read_facts(graph)) is None:
                # It loads NumPy.
                from relaxplex_harness.graphs.prepare import facts_of

                facts = facts_of(self._experiment, graph)
            self._fingerprints[graph.key] = facts.fingerprint if facts else None
        return self._fingerprints[graph.key]


def _tree_of(record: Record) -> str | None:
    if record.tree_digest is None and record.solver_digest in _FIRST_SOURCES:
        return FIRST_TREES.get(record.algorithm)
    return record.tree_digest
