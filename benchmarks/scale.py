"""Time and memory on synthetic power-law graphs of growing size, and the cost of starting up and of compiling."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import click

import relaxplex
from benchmarks import options
from benchmarks.measure import FINISHED, in_new_process, peak_mb, run_ours
from benchmarks.table import Row, measure_all, print_markdown, verdict
from relaxplex.graph.generators import johnson, power_law
from relaxplex.graph.store import load_graph, save_graph
from relaxplex.io.write import write_graph
from relaxplex.variants import HOSTS, find_variant

ALGORITHMS = (*(f"RelaxPUB-{host}" for host in HOSTS), "auto")
EDGES_PER_VERTEX, EXPONENT, PLANTED, PLANTED_DENSITY = 20, 2.8, 60, 0.95
PARSE_MB_PER_SECOND, MEMORY_MB, START_UP_SECONDS, COMPILE_SECONDS = 100, 6000, 1.0, 90.0
CONVERT = "convert"
_WARM_UP_EDGES, _START_UPS = 100_000, 3

COLUMNS = {"edges": 11, "step": -16, "status": -9, "size": 4, "nodes": 9, "seconds": 7, "ns_per_edge": 11}
COLUMNS |= {"parse_mb_per_second": 19, "peak_mb": 7, "note": -1}


@dataclass(frozen=True)
class Steps:
    """Each step runs in a fresh process, so that its peak memory is its own. Mapped pages of the graph count."""

    folder: Path
    k: int
    seed: int
    time_limit: float

    def measure(self, task: tuple[int, str]) -> Row:
        draws, step = task
        if step == CONVERT:
            in_new_process(self.generate, draws)
        row = in_new_process(self.convert) if step == CONVERT else in_new_process(self.solve, step)
        per_edge = row["seconds"] and 1e9 * row["seconds"] / row["edges"]
        return dict.fromkeys(COLUMNS) | row | {"step": step, "ns_per_edge": per_edge}

    def generate(self, draws: int) -> None:
        n = max(draws // EDGES_PER_VERTEX, PLANTED)
        write_graph(power_law(n, draws, self.seed, EXPONENT, PLANTED, PLANTED_DENSITY), self.folder / "graph.mtx")

    def convert(self) -> Row:
        text, tiny = self.folder / "graph.mtx", self.folder / "tiny.mtx"
        # Loading the parser's code belongs to start-up.
        write_graph(power_law(1000, _WARM_UP_EDGES), tiny)
        relaxplex.read_graph(tiny)
        start = time.process_time()
        graph = relaxplex.read_graph(text)
        rate = text.stat().st_size / 1e6 / (time.process_time() - start)
        save_graph(graph, self.folder / "graph.stored")
        row = {"edges": graph.m, "status": "done", "seconds": time.process_time() - start, "note": ""}
        return row | {"parse_mb_per_second": rate, "peak_mb": peak_mb()}

    def solve(self, algorithm: str) -> Row:
        graph = load_graph(self.folder / "graph.stored")
        result = run_ours(graph, self.k, algorithm, self.time_limit)
        row = {"edges": graph.m, "status": result.status, "size": result.size, "nodes": result.nodes}
        return row | {"seconds": result.seconds, "peak_mb": peak_mb(), "note": result.reason or ""}


def _cpu_seconds(code: str, arguments: list[str], cache: Path) -> float:
    environment = os.environ | {"RELAXPLEX_CACHE_DIR": str(cache), "OPENBLAS_NUM_THREADS": "1"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    report = "import atexit, time; atexit.register(lambda: print(time.process_time()))"
    command = [sys.executable, "-c", f"{report}\n{code}", *arguments]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        raise click.ClickException(f"{' '.join(arguments)} failed: {done.stderr.strip()}")
    return float(done.stdout.split()[-1])


def start_up(algorithms: tuple[str, ...], folder: Path) -> list[Row]:
    """CPU time of the command on a tiny graph that needs a search: first with an empty cache, then with a full one."""
    path = folder / "johnson8-2-4.clq"
    write_graph(johnson(8, 2, 4), path)

    def solve(algorithm: str) -> float:
        arguments = ["solve", str(path), "-k", "2", "--algorithm", algorithm]
        return _cpu_seconds("from relaxplex.cli import main; main()", arguments, folder / algorithm)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        cold = list(pool.map(solve, algorithms))
    baseline = min(_cpu_seconds("import numba", [], folder) for _ in range(_START_UPS))
    warm = [min(solve(algorithm) for _ in range(_START_UPS)) - baseline for algorithm in algorithms]
    return [
        {
            "Algorithm": algorithm,
            "First run, s": first,
            f"At most {COMPILE_SECONDS:g}": verdict(first <= COMPILE_SECONDS),
            "Later runs, s over `import numba`": later,
            f"At most {START_UP_SECONDS:g}": verdict(later <= START_UP_SECONDS),
        }
        for algorithm, first, later in zip(algorithms, cold, warm, strict=True)
    ]


def summary(row: Row) -> Row:
    fast = row["parse_mb_per_second"] >= PARSE_MB_PER_SECOND if row["step"] == CONVERT else row["status"] in FINISHED
    return {
        "Edges": row["edges"],
        "Step": row["step"],
        "Status": row["status"],
        "Size": row["size"],
        "CPU s": row["seconds"],
        "ns per edge": row["ns_per_edge"],
        "Parsing, MB/s": row["parse_mb_per_second"],
        "Peak MB": row["peak_mb"],
        "Target": verdict(fast and row["peak_mb"] < MEMORY_MB),
    }


def disagree(rows: list[Row]) -> bool:
    optima = {(row["edges"], row["size"]) for row in rows if row["status"] == "optimal"}
    return len(optima) > len({edges for edges, _ in optima})


@click.command(context_settings=options.SETTINGS, help=__doc__)
@click.option(
    "-m", "--millions", type=click.FloatRange(0.001), multiple=True, default=(1, 10, 100), help="Millions of edges."
)
@click.option("-a", "--algorithm", "algorithms", multiple=True, default=ALGORITHMS, help="Our algorithms.")
@click.option("-k", type=click.IntRange(1), default=3)
@click.option("--seed", type=click.IntRange(0), default=0)
@click.option("--time-limit", type=options.SECONDS, default=60.0, help="CPU seconds for each solve.")
@click.option("--only", type=click.Choice(["graphs", "start-up"]), help="Run one of the two parts.")
@options.csv_path
def main(
    millions: tuple[float, ...],
    algorithms: tuple[str, ...],
    k: int,
    seed: int,
    time_limit: float,
    only: str | None,
    csv_path: Path | None,
) -> None:
    try:
        algorithms = tuple(find_variant(name).name for name in algorithms)
    except ValueError as fault:
        raise click.UsageError(str(fault)) from None
    rows: list[Row] = []
    with tempfile.TemporaryDirectory(prefix="relaxplex-scale-") as name:
        if only != "start-up":
            steps, names = Steps(Path(name), k, seed, time_limit), (CONVERT, *algorithms)
            # Fills the cache, so that no peak is the compiler's.
            for step in names:
                steps.measure((_WARM_UP_EDGES, step))
            tasks = [(round(1e6 * size), step) for size in millions for step in names]
            rows = measure_all(steps.measure, tasks, COLUMNS, csv_path, 1)
            print_markdown(f"Synthetic power-law graphs, k = {k}, seed {seed}", map(summary, rows))
        if only != "graphs":
            print_markdown("Start-up, in CPU time", start_up(algorithms, Path(name)))
    if disagree(rows) or any(row["status"] == "error" for row in rows):
        raise click.ClickException("a solve failed, or two algorithms gave different optima")


if __name__ == "__main__":
    main()
