"""`relaxplex convert`."""

import csv
import io
import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from relaxplex.cli.reading import check_target, read_input, reading_options
from relaxplex.cli.terminal import activity, say
from relaxplex.graph.escaping import cell_text, is_formula, printable
from relaxplex.graph.formats import EDGES_ONLY, FIRST_NUMBER, WRITABLE, output_format

if TYPE_CHECKING:
    from relaxplex.graph.sparse import Graph

_EXAMPLES = """\b
Examples:
  relaxplex convert friends.csv friends.clq --labels names.csv
  relaxplex convert orkut.mtx.zip orkut.rpx
  relaxplex convert keller4.clq.b - --to edgelist
"""


@click.command(epilog=_EXAMPLES)
@click.argument("file")
@click.argument("output")
@click.option("--to", metavar="NAME", help=f"OUTPUT's format, if not told from its extension: {', '.join(WRITABLE)}.")
@click.option("--labels", metavar="PATH", help="Write a CSV file with each vertex's number in OUTPUT, and its label.")
@reading_options
def convert(file: str, output: str, to: str | None, labels: str | None, **options: Any) -> None:
    """Write the graph in FILE in another format.

    OUTPUT is compressed if it ends in .gz, .bz2 or .xz, and - is standard output.
    """
    format = output_format(output, to)
    if labels is not None and format not in FIRST_NUMBER:
        raise click.UsageError(f"--labels is for formats that number the vertices, and {format} keeps the labels.")
    for path in {output, labels} - {"-", None}:
        check_target(str(path), file)
    graph = read_input(file, **options).graph
    from relaxplex.graph.writers import write_graph

    with activity(f"writing {output}"):
        shown = output == "-" and sys.stdout.isatty() and _has_text(graph)
        target = sys.stdout.buffer if output == "-" else output
        write_graph(_with_printable_labels(graph) if shown else graph, target, format)
    # A guard in the graph's own file would be read back as a part of the label.
    if format in ("csv", "tsv") and _has_text(graph) and any(is_formula(str(label)) for label in graph.labels):
        say(f"a spreadsheet would take some labels in {output} for formulas; import its columns as text")
    if labels is not None:
        _write_labels(graph, FIRST_NUMBER[format], labels)
    elif format in FIRST_NUMBER and not _numbered_from(graph, FIRST_NUMBER[format]):
        say(f"{format} numbers the vertices from {FIRST_NUMBER[format]}; --labels PATH saves the original labels")
    if format in EDGES_ONLY and (isolated := int((graph.offsets[1:] == graph.offsets[:-1]).sum())):
        say(f"{format} cannot hold vertices without edges, and leaves out {isolated:,}")


def _has_text(graph: "Graph") -> bool:
    return getattr(graph.labels, "dtype", None) == "O"


def _with_printable_labels(graph: "Graph") -> "Graph":
    from relaxplex.graph.labels import label_array

    return replace(graph, labels=label_array([printable(label) for label in graph.labels]))


def _numbered_from(graph: "Graph", first: int) -> bool:
    labels = range(graph.n) if graph.labels is None else graph.labels
    return isinstance(labels, range) and labels == range(first, first + graph.n)


def _write_labels(graph: "Graph", first: int, path: str) -> None:
    from relaxplex.graph.files import replacing

    with replacing(path) as file, io.TextIOWrapper(file, "utf-8", newline="") as text:
        table = csv.writer(text, lineterminator="\n")
        table.writerow(("number", "label"))
        labels = range(graph.n) if graph.labels is None else graph.labels
        table.writerows(enumerate(map(cell_text, labels) if _has_text(graph) else labels, first))
