"""One attempt at a job, under the experiment's limits: by `solver` in a fork, or by a researcher's program."""

import hashlib
import json
import os
import signal
import sys
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

from relaxplex.memory import LIMIT_VARIABLE
from relaxplex_harness.describing import forecasts
from relaxplex_harness.describing.experiment import Experiment, Job
from relaxplex_harness.locks import hold
from relaxplex_harness.running.forks import run_forked
from relaxplex_harness.running.limits import Limits, Outcome

_STARTUP_SECONDS = 3600
"""For loading and compiling, and for waiting while another job compiles. It only has to catch a hang."""
_OVERRUN_SECONDS = 5
"""Our solver stops itself at the cut-off. The watchdog steps in only if it does not."""
_ANSWER_BYTES = 1 << 28
_SIGNALS_FROM_OUTSIDE = (signal.SIGKILL, signal.SIGTERM, signal.SIGINT, signal.SIGHUP)


class Attempt(NamedTuple):
    fields: dict[str, Any]
    """Columns of the record."""
    outcome: Outcome

    @property
    def was_disturbed(self) -> bool:
        """Whether something other than our limits ended it, such as a scheduler or a machine out of memory."""
        killed = -self.outcome.returncode in _SIGNALS_FROM_OUTSIDE
        return self.outcome.exceeded is None and (killed or self.fields.get("below_the_limit", False))


def load_for(experiment: Experiment, job: Job) -> None:
    """Load what the job has in common with the others of its algorithm."""
    if job.algorithm.external:
        import_module("relaxplex.graph.store")
        import_module("relaxplex_harness.running.external")
    else:
        from relaxplex_harness.running import solver

        solver.load(job.algorithm.name, forecasts.horizon(experiment, job) is not None)


def run_variant(experiment: Experiment, job: Job) -> Attempt:
    # It loads numba, which an experiment on other programs can do without.
    from relaxplex_harness.running import solver

    forecasting, sampling_seconds = None, 0.0
    if horizon := forecasts.horizon(experiment, job):
        seed, ends_early = forecasts.sampling_seed(experiment, job), partial(forecasts.ends_early, experiment, job)
        forecasting, sampling_seconds = solver.Forecasting(horizon, seed, ends_early), experiment.time_limit / 2
    limits = Limits(
        cpu_seconds=experiment.time_limit + sampling_seconds + _OVERRUN_SECONDS,
        wall_seconds=experiment.wall_time_limit + sampling_seconds,
        memory_mb=experiment.memory_limit_mb,
        startup_seconds=_STARTUP_SECONDS,
        output_bytes=_ANSWER_BYTES,
    )

    def work() -> None:
        os.environ[LIMIT_VARIABLE] = str(experiment.memory_limit_mb)
        solver.report(job.graph.prepared_path, job.k, job.algorithm.name, experiment.time_limit, forecasting)

    outcome = run_forked(work, limits)
    sys.stderr.write(outcome.stderr)
    return judge_worker(outcome, experiment.time_limit)


def judge_worker(outcome: Outcome, time_limit: float) -> Attempt:
    try:
        fields = json.loads(outcome.stdout)
    except ValueError:
        last_words = outcome.stderr.strip().rpartition("\n")[2]
        fields = {"status": "error", "reason": f"ended with exit status {outcome.returncode}: {last_words}"}
    if outcome.exceeded:
        status = {"memory": "memout", "startup": "error"}.get(outcome.exceeded, "timeout")
        fields |= {"status": status, "reason": f"passed the {outcome.exceeded} limit"}
        fields.setdefault("solve_seconds", outcome.cpu_seconds)
    elif fields["status"] == "interrupted":
        raise InterruptedError("the solver was told to stop")
    elif fields.get("solve_seconds", 0) > time_limit:
        fields["status"] = "timeout"
    return Attempt(fields, outcome)


def run_external(experiment: Experiment, job: Job) -> Attempt:
    # These load NumPy, which a job of our own algorithms has no need to wait for.
    from relaxplex.graph.store import load_graph
    from relaxplex_harness.running.external import Program, run_program, write_input

    assert job.algorithm.external is not None
    program = Program.from_config(job.algorithm.external)
    graph = load_graph(job.graph.prepared_path)
    input_path = job.graph.prepared_path.with_name(f"input.{program.input_format}")
    with hold(input_path.with_name("input.lock"), program.input_format):
        if not input_path.exists():
            write_input(graph, program.input_format, input_path)

    limits = Limits(experiment.time_limit, experiment.wall_time_limit, experiment.memory_limit_mb)
    answer = run_program(program, graph, job.k, limits, input_path)
    sys.stdout.write(answer.outcome.stdout)
    sys.stderr.write(answer.outcome.stderr)
    fields = vars(answer) | {"solve_seconds": answer.outcome.cpu_seconds}
    if program.executable is not None:
        fields["solver_digest"] = hashlib.sha256(program.executable.read_bytes()).hexdigest()[:10]
    return Attempt(fields, answer.outcome)
