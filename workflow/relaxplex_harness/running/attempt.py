"""One algorithm on one instance, under the experiment's limits: ours in a worker process, or a researcher's program."""

import hashlib
import json
import os
import signal
import sys
from typing import Any, NamedTuple

from relaxplex.memory import LIMIT_VARIABLE
from relaxplex_harness.describing.experiment import Experiment, Job
from relaxplex_harness.locks import hold
from relaxplex_harness.running.limits import Limits, Outcome, run_limited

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
        return self.outcome.exceeded is None and -self.outcome.returncode in _SIGNALS_FROM_OUTSIDE


def run_variant(experiment: Experiment, job: Job) -> Attempt:
    limits = Limits(
        cpu_seconds=experiment.time_limit + _OVERRUN_SECONDS,
        wall_seconds=experiment.wall_time_limit,
        memory_mb=experiment.memory_limit_mb,
        startup_seconds=_STARTUP_SECONDS,
        output_bytes=_ANSWER_BYTES,
    )
    arguments = (job.graph.prepared_path, job.k, job.algorithm.name, experiment.time_limit)
    command = [sys.executable, "-P", "-m", "relaxplex_harness.running.solver", *map(str, arguments)]
    # Idle BLAS threads spin for a while, and their CPU time would count as the solver's.
    settings = {LIMIT_VARIABLE: str(experiment.memory_limit_mb), "OPENBLAS_NUM_THREADS": "1"}
    outcome = run_limited(command, limits, env=os.environ | settings)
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
    # These load NumPy, which the parent of a worker can do without.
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
