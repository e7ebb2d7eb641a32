"""`relaxplex convert`."""

from contextlib import nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING, Any, BinaryIO

import click

from relaxplex.cli.outputs import check_outputs, delimiter_for, open_output, table_cell
from relaxplex.cli.reading import read_input, reading_options
from relaxplex.cli.terminal import activity, say
from relaxplex.io.common.escaping import is_formula, printable
from relaxplex.io.common.formats import EDGES_ONLY, FIRST_NUMBER, WRITABLE, output_format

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
    check_outputs(file, [("OUTPUT", output), ("--labels", labels)])
    graph = read_input(file, **options).graph
    from relaxplex.io.write import write_graph
    from relaxplex.io.write_labelled import REFERENCED

    # Neither file is replaced until both are written, since one is of no use with an older form of the other.
    with nullcontext() if labels is None else open_output(labels) as names:
        if names is not None:
            _write_labels(graph, FIRST_NUMBER[format], names, delimiter_for(str(labels)))
        with open_output(output) as target, nullcontext() if target.isatty() else activity(f"writing {output}"):
            shown = target.isatty() and _has_text(graph)
            write_graph(_with_printable_labels(graph) if shown else graph, target, format)
    # A guard in the graph's own file would be read back as a part of the label.
    if format in ("csv", "tsv") and _has_text(graph) and any(is_formula(str(label)) for label in graph.labels):
        say(f"a spreadsheet would take some labels in {output} for formulas; import its columns as text")
    if format in REFERENCED and _has_text(graph) and any(REFERENCED[format].search(str(x)) for x in graph.labels):
        readers = "igraph" + " and NetworkX" * (format == "pajek")
        say(f"{format} spells some characters of the labels as &#...;, and so will {readers}; graphml does not")
    if labels is None and format in FIRST_NUMBER and not _numbered_from(graph, FIRST_NUMBER[format]):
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


def _write_labels(graph: "Graph", first: int, file: BinaryIO, delimiter: str) -> None:
    labels = range(graph.n) if graph.labels is None else graph.labels
    cells = map(table_cell, labels) if _has_text(graph) else labels
    file.write(f"number{delimiter}label\n".encode())
    file.writelines(f"{number}{delimiter}{cell}\n".encode() for number, cell in enumerate(cells, first))
    file.flush()
