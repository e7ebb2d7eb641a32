"""`relaxplex convert`."""

from contextlib import nullcontext
from dataclasses import replace
from itertools import chain
from typing import Any

import click

from relaxplex.cli.outputs import check_outputs, delimiter_for, open_output, table_cell
from relaxplex.cli.reading import read_input, reading_options
from relaxplex.cli.terminal import activity, say
from relaxplex.io.common.escaping import is_formula, printable
from relaxplex.io.common.formats import EDGES_ONLY, FIRST_NUMBER, WRITABLE, output_format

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
    from relaxplex.graph.labels import all_labels, has_object_labels, label_array
    from relaxplex.io.write import REFERENCED, write_graph

    own, texts = all_labels(graph), list(map(str, graph.labels)) if has_object_labels(graph) else []
    first = FIRST_NUMBER.get(format, 0)
    # Neither file is replaced until both are written, since one is of no use with an older form of the other.
    with nullcontext() if labels is None else open_output(labels) as names:
        if names is not None:
            rows = chain([("number", "label")], enumerate(map(table_cell, texts) if texts else own, first))
            delimiter = delimiter_for(str(labels))
            names.writelines(f"{number}{delimiter}{label}\n".encode() for number, label in rows)
            names.flush()
        with open_output(output) as target, nullcontext() if target.isatty() else activity(f"writing {output}"):
            if texts and target.isatty():
                graph = replace(graph, labels=label_array(list(map(printable, texts))))
            write_graph(graph, target, format)
    # A guard in the graph's own file would be read back as a part of the label.
    if format in ("csv", "tsv") and any(map(is_formula, texts)):
        say(f"a spreadsheet would take some labels in {output} for formulas; import its columns as text")
    if format in REFERENCED and any(map(REFERENCED[format].search, texts)):
        readers = "igraph" + " and NetworkX" * (format == "pajek")
        say(f"{format} spells some characters of the labels as &#...;, and so will {readers}; graphml does not")
    if labels is None and format in FIRST_NUMBER and not (isinstance(own, range) and own.start == first):
        say(f"{format} numbers the vertices from {first}; --labels PATH saves the original labels")
    if format in EDGES_ONLY and (isolated := int((graph.offsets[1:] == graph.offsets[:-1]).sum())):
        say(f"{format} cannot hold vertices without edges, and leaves out {isolated:,}")
