"""`relaxplex solve` and `relaxplex algorithms`."""

import json
import os
import re
import sys
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

import click

from relaxplex.cli import INTERRUPTED, termination
from relaxplex.cli.compile import compiling_once
from relaxplex.cli.outputs import check_outputs, check_picture_name, names_stream, open_output, save_picture
from relaxplex.cli.reading import containing_option, labels_named, read_input, reading_options
from relaxplex.cli.terminal import activity, say, show_fields
from relaxplex.errors import check_arguments
from relaxplex.io.answers import parse_answer
from relaxplex.io.common.escaping import printable
from relaxplex.plugins.variant import with_plugins
from relaxplex.result import Progress, Result, Status, in_words
from relaxplex.runtime.files import COMPRESSORS
from relaxplex.variants import AUTO, VARIANTS, Colouring, Variant, find_variant

if TYPE_CHECKING:
    from relaxplex.graph.sparse import Graph

_MAX_RANGE = 10_000
_MEANINGS = {
    Status.OPTIMAL: "no larger one exists",
    Status.SMALL_OPTIMUM: "this algorithm seeks only 2k-1 vertices or more, and there are none; auto is exact",
    Status.TIMEOUT: "a larger one may exist",
    Status.INTERRUPTED: "a larger one may exist",
    Status.FOUND: "it is as large as was asked; a larger one may exist",
    Status.RULED_OUT: "none is as large as was asked; one larger than this may exist",
}
_EXAMPLES = """\b
Examples:
  relaxplex solve friends.csv -k 2 --output group.txt --plot group.png
  relaxplex solve keller4.clq -k 2,3,5-7 --time-limit 60
  relaxplex solve brock800_1.clq -k 2 --checkpoint proof --time-limit 3600
  relaxplex solve keller4.clq -k 2 --algorithm RelaxPUB-Maplex --json
  relaxplex solve keller4.clq -k 2 --algorithm RelaxPUB-KPLEX --bound mine.py:by_degree
  zcat edges.txt.gz | relaxplex solve - -k 3
"""


def _k_values(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> list[int]:
    values: list[int] = []
    for part in ",".join(texts).split(","):
        match = re.fullmatch(r"\s*([0-9]{1,18})(?:(?:-|\.\.)([0-9]{1,18}))?\s*", part)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not 1 <= len(span) <= _MAX_RANGE or span.start < 1:
            raise click.BadParameter(f"k must be a whole number, 1 or more, or a range such as 2-5, not {part!r}.")
        values += span
    return list(dict.fromkeys(values))


@click.command(epilog=_EXAMPLES)
@click.argument("file")
@click.option("-k", "ks", metavar="K", required=True, multiple=True, callback=_k_values, help="One value, or 2,3,5-7.")
@click.option("-a", "--algorithm", metavar="NAME", default="auto", show_default=True, help="See: relaxplex algorithms.")
@click.option("-t", "--time-limit", metavar="SECONDS", type=float, help="For each k; then the best so far is given.")
@click.option("--threads", metavar="N", type=int, default=1, show_default=True, help="For the algorithm auto.")
@containing_option
@click.option("--start", metavar="FILE", help="Begin from this k-plex, in any form that verify takes.")
@click.option("--at-least", metavar="S", type=int, help="Ask only whether there is one of S vertices or more.")
@click.option("--checkpoint", metavar="PATH", help="Keep the search in this file, and carry on from it if it exists.")
@click.option("--bound", metavar="FILE.py:NAME", help="Your own bound, by which the algorithm also prunes.")
@click.option("--rule", metavar="FILE.py:NAME", help="Your own group rule, in place of the algorithm's bound.")
@click.option("--beside", metavar="KINDS", help="The groups that it competes with: colour, partition, both or none.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object per k, each on one line.")
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    help="Write the vertices, one per line, or mark them in a .graphml, .gexf or .gml file. {k} stands for k.",
)
@click.option("--plot", metavar="PATH", help="Draw the k-plex in its neighbourhood, as .png, .pdf or .svg.")
@reading_options
def solve(
    file: str,
    ks: list[int],
    algorithm: str,
    time_limit: float | None,
    threads: int,
    containing: tuple[str, ...],
    start: str | None,
    at_least: int | None,
    checkpoint: str | None,
    bound: str | None,
    rule: str | None,
    beside: str | None,
    as_json: bool,
    output: str | None,
    plot: str | None,
    **reading: Any,
) -> int:
    """Find a largest k-plex of the graph in FILE.

    FILE may be compressed, or - for standard input. Ctrl-C or SIGTERM gives the best k-plex so far.
    """
    click.get_current_context().with_resource(termination)
    check_arguments(ks[0], time_limit, threads)
    variant = with_plugins(find_variant(algorithm), bound, rule, beside)
    check_picture_name(plot)
    if file == start == "-":
        raise click.UsageError("Only one of FILE and --start can be standard input.")
    outputs, plots, checkpoints = _targets(output, ks), _targets(plot, ks), _targets(checkpoint, ks)
    named = [("--output", path) for path in outputs.values()] + [("--plot", path) for path in plots.values()]
    named += [("--checkpoint", path) for path in checkpoints.values()]
    check_outputs(file, dict.fromkeys(named), filter(None, (bound, rule)))
    graph = read_input(file, **reading).graph
    held = labels_named(graph, containing)
    asked = {"containing": held, "start": _read_start(graph, start, reading["encoding"]), "at_least": at_least}
    if output is not None:
        from relaxplex.cli.groups import check_labels

        check_labels(graph, output)
    # The reader of a named pipe would leave when it is closed after the first k.
    with open_output(output) if output and len(ks) > 1 and names_stream(output) else nullcontext():
        for k in ks:
            result = _solve(graph, k, variant, time_limit, threads, checkpoint=checkpoints.get(k), **asked)
            try:
                if as_json:
                    click.echo(json.dumps(result.as_dict()))
                else:
                    _show(result, held, bool(bound or rule), at_least, checkpoints.get(k), first=k == ks[0])
            finally:
                # A reader such as `head` may have closed the pipe.
                _save(graph, result, outputs.get(k), plots.get(k))
            if result.status == Status.INTERRUPTED or termination.received:
                return INTERRUPTED
    return 0


def _targets(pattern: str | None, ks: list[int]) -> dict[int, str]:
    """A file for each k. A stream takes them all."""
    if pattern is None:
        return {}
    if len(ks) > 1 and "{k}" not in pattern and not names_stream(pattern) and not os.path.isdir(pattern):
        stem, last = os.path.splitext(pattern)
        stem, inner = os.path.splitext(stem) if last.lower() in COMPRESSORS else (stem, "")
        pattern = f"{stem}-k{{k}}{inner}{last}"
    return {k: pattern.replace("{k}", str(k)) for k in ks}


def _read_start(graph: "Graph", path: str | None, encoding: str | None) -> list[Any]:
    """Once, since it may be a stream, or the file that --output replaces."""
    from relaxplex.io.read import read_lines

    if path is None:
        return []
    return parse_answer(graph, read_lines(sys.stdin.buffer if path == "-" else path, encoding))[0]


def _solve(graph: "Graph", k: int, variant: Variant, time_limit: float | None, threads: int, **asked: Any) -> Result:
    with activity(f"k = {k}") as reword:

        def show(progress: Progress) -> None:
            reword(f"k = {k}  {status_line(progress)} ")

        from relaxplex.api import solve_with_interludes

        warning = None
        if variant is not AUTO and sys.stderr.isatty():
            from relaxplex.forecasting.warning import LongSearchWarning

            warning = LongSearchWarning(graph, k, variant, say)
        with compiling_once(graph, variant, warning=warning is not None):
            return solve_with_interludes(graph, k, variant, time_limit, threads, "wall", show, warning, **asked)


def status_line(progress: Progress) -> str:
    line = f"size {progress.size:,}  bound {progress.upper_bound:,}  nodes {progress.nodes:,}"
    if progress.proof_seconds is None or progress.proof_seconds < 2:
        return line
    return f"{line}  proof likely to take {in_words(progress.proof_seconds)} or more"


def _show(
    result: Result, held: list[Any], plugged: bool, at_least: int | None, checkpoint: str | None, first: bool
) -> None:
    fields: dict[str, object] = {"graph": f"{result.n:,} vertices, {result.m:,} edges"} if first else {}
    if not first:
        click.echo()
    fields |= {"containing": ", ".join(map(printable, held))} if held else {}
    stopped = result.status in (Status.TIMEOUT, Status.INTERRUPTED)
    fields["k"] = result.k
    if at_least:
        fields[f"at least {at_least}"] = "not decided" if stopped else "yes" if result.size >= at_least else "no"
    fields |= {"size": result.size, "status": f"{result.status} ({_MEANINGS[result.status]})"}
    if checkpoint and stopped:
        fields["checkpoint"] = f"{checkpoint} (the same command carries on from it)"
    if plugged:
        fields["assuming"] = "that your code is sound, which 'relaxplex check-bound' tests"
    if result.components > 1:
        fields["components"] = (
            f"{result.components:,} (not connected: no edge joins these parts; a lower k is stricter)"
        )
    fields |= {
        "upper bound": result.upper_bound,
        "search": f"{result.algorithm}, {result.nodes:,} nodes, {result.solve_seconds:.2f} s",
        "vertices": ", ".join(map(printable, result.vertices)),
    }
    show_fields(fields)


def _save(graph: "Graph", result: Result, output: str | None, plot: str | None) -> None:
    def draw(format: str) -> tuple[bytes, str | None]:
        from relaxplex.cli.plot import draw_plex

        return draw_plex(graph, result, format)

    if output is not None:
        from relaxplex.cli.groups import save_result

        with nullcontext() if names_stream(output) else activity(f"writing {output}"):
            save_result(graph, result, output)
    if plot is not None:
        save_picture(plot, draw)


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list.")
def algorithms(as_json: bool) -> None:
    """List the algorithms: ours, and the 21 of the paper."""
    rows = [{"name": name, "host": variant.host, "bound": _bound(variant)} for name, variant in VARIANTS.items()]
    if as_json:
        click.echo(json.dumps(rows))
        return
    for row in ({key: key.upper() for key in rows[0]}, *rows):
        click.echo(f"{row['name']:<19}{row['host']:<9}{row['bound']}")


def _bound(variant: Variant) -> str:
    if variant is AUTO:
        return "our own solver: the default, and exact at every size"
    colouring = {
        Colouring.OFF: [],
        Colouring.GCB: ["GCB"],
        Colouring.TISUB: ["TISUB without Rules 1 and 2"],
        Colouring.RULES: ["TISUB with Rules 1 and 2"],
    }[variant.bound.colouring]
    return ", and ".join(colouring + ["DisePUB"] * variant.bound.partition) or "the host's own"
