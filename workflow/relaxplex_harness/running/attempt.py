"""One attempt at a job, under the experiment's limits: by our algorithm in a fork, or by a researcher's program."""

import json
import os
import sys
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

from relaxplex import __version__
from relaxplex.errors import FileError, GraphFormatError
from relaxplex.runtime.memory import LIMIT_VARIABLE
from relaxplex_harness.config.digests import code_digest, known_tree
from relaxplex_harness.config.experiment import Experiment, Job
from relaxplex_harness.config.plugins import with_users_paths
from relaxplex_harness.config.programs import Program, program_digest, program_files, without_outputs
from relaxplex_harness.processes.forks import ANSWER_BYTES, STARTUP_SECONDS, run_forked
from relaxplex_harness.processes.watchdog import Limits, Outcome

_OVERRUN_SECONDS = 5
"""Our solver stops itself at the cut-off. The watchdog steps in only if it does not."""


class Attempt(NamedTuple):
    fields: dict[str, Any]
    """Columns of the record."""
    outcome: Outcome

    @property
    def was_killed_from_outside(self) -> bool:
        """Whether something other than our limits ended it, such as a scheduler or a machine out of memory."""
        ran_short = self.outcome.exceeded is None and self.fields.get("below_the_limit", False)
        return self.outcome.was_killed_from_outside or ran_short


def load_for(experiment: Experiment, job: Job) -> None:
    """Load what the job has in common with the others of its algorithm. Raises LookupError if it must compile.

    A plug-in is left to each run's own process.
    """
    if job.algorithm.external:
        import_module("relaxplex.graph.store")
        import_module("relaxplex_harness.algorithms.external")
    else:
        from relaxplex.runtime.jit import loading_only
        from relaxplex_harness.algorithms import builtin

        code_digest(job.algorithm)
        with loading_only():
            builtin.load(job.algorithm.variant, experiment.horizon(job) is not None)


def run_variant(experiment: Experiment, job: Job) -> Attempt:
    # It loads numba, which an experiment on other programs can do without.
    from relaxplex_harness.algorithms import builtin

    forecasting, sampling_seconds = None, 0.0
    if horizon := experiment.horizon(job):
        seed, ends_early = experiment.sampling_seed(job), partial(experiment.ends_early, job)
        forecasting, sampling_seconds = builtin.Forecasting(horizon, seed, ends_early), experiment.time_limit / 2
    limits = Limits(
        cpu_seconds=experiment.time_limit + sampling_seconds + _OVERRUN_SECONDS,
        wall_seconds=experiment.wall_time_limit + sampling_seconds,
        memory_mb=experiment.memory_limit_mb,
        startup_seconds=STARTUP_SECONDS,
        output_bytes=ANSWER_BYTES,
    )

    def work() -> None:
        os.environ[LIMIT_VARIABLE] = str(experiment.memory_limit_mb)
        builtin.report(job.graph.prepared_path, job.k, job.algorithm, experiment.time_limit, forecasting)

    # Of the code that is loaded here, which an edit since the launch may have made another than the experiment's.
    source = code_digest(job.algorithm)
    for plugin in job.algorithm.plugins:
        # A damaged copy is no result.
        plugin.copied_entry()
    outcome = run_forked(work, limits)
    sys.stderr.write(with_users_paths(job.algorithm.plugins, outcome.stderr))
    fields = judge_variant(outcome, experiment.time_limit).fields
    if fields.get("reason"):
        fields["reason"] = with_users_paths(job.algorithm.plugins, fields["reason"])
    code = {"solver_digest": source, "tree_digest": known_tree(job.algorithm.name, source)}
    return Attempt(fields | code | {"program_files": job.algorithm.files, "solver_version": __version__}, outcome)


def judge_variant(outcome: Outcome, time_limit: float) -> Attempt:
    try:
        fields = json.loads(outcome.stdout)
    except ValueError:
        fields = {"status": "error", "reason": outcome.ending}
    if outcome.exceeded:
        status = {"memory": "memout", "startup": "error"}.get(outcome.exceeded, "timeout")
        fields |= {"status": status, "reason": outcome.ending}
        fields.setdefault("solve_seconds", outcome.cpu_seconds)
    elif fields["status"] == "interrupted":
        raise InterruptedError("the solver was told to stop")
    elif fields.get("solve_seconds", 0) > time_limit:
        fields["status"] = "timeout"
    return Attempt(fields, outcome)


def run_external(experiment: Experiment, job: Job) -> Attempt:
    # These load NumPy, which a job of our own algorithms has no need to wait for.
    from relaxplex.graph.store import load_graph
    from relaxplex_harness.algorithms.external import input_file, run_program

    assert job.algorithm.external is not None
    program = Program.from_config(job.algorithm.external)
    try:
        graph = load_graph(job.graph.prepared_path)
    except (GraphFormatError, FileError) as fault:
        job.graph.facts_path.unlink(missing_ok=True)
        raise OSError(str(fault)) from None
    limits = Limits(experiment.time_limit, experiment.wall_time_limit, experiment.memory_limit_mb)
    files = program_files(program)
    answer = run_program(program, graph, job.k, limits, input_file(job.graph, graph, program.input_format))
    sys.stdout.write(answer.outcome.stdout)
    sys.stderr.write(answer.outcome.stderr)
    files = without_outputs(program, files)
    code = {"solver_digest": program_digest(files), "program_files": files}
    return Attempt(vars(answer) | code | {"solve_seconds": answer.outcome.cpu_seconds}, answer.outcome)
