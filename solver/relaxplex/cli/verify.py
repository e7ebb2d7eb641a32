"""`relaxplex verify`."""

import json
import sys
from typing import Any

import click

import relaxplex
from relaxplex.cli import FAILED
from relaxplex.cli.reading import read_input, reading_options
from relaxplex.errors import WrongAnswerError, check_k
from relaxplex.io.answers import parse_answer

_EXAMPLES = """\b
Examples:
  relaxplex verify friends.csv group.txt -k 2
  relaxplex verify keller4.clq -k 2 --vertices 1,5,9
  relaxplex verify keller4.clq theirs.txt -k 2 --ids-from 0
  relaxplex solve web.mtx -k 3 --json | relaxplex verify web.mtx -
"""


@click.command(epilog=_EXAMPLES)
@click.argument("file")
@click.argument("answer", required=False)
@click.option("-k", metavar="K", type=int, help="Needed unless ANSWER is the JSON of solve.")
@click.option("--vertices", metavar="A,B,...", help="The answer itself, in place of ANSWER.")
@click.option(
    "--ids-from", type=click.IntRange(0, 1), metavar="0|1", help="The answer numbers the vertices, from this."
)
@click.option("--json", "as_json", is_flag=True, help="Print a JSON object.")
@reading_options
def verify(
    file: str,
    answer: str | None,
    k: int | None,
    vertices: str | None,
    ids_from: int | None,
    as_json: bool,
    **options: Any,
) -> int:
    """Check that any solver's ANSWER is a k-plex of FILE.

    ANSWER lists labels, on separate lines or between commas or spaces, or is the JSON of solve. The exit code is 0 for
    a k-plex and 1 for any other set. Whether it is a largest one is not checked.
    """
    if (answer is None) == (vertices is None):
        raise click.UsageError("Give the answer once, as the file ANSWER or with --vertices.")
    if file == answer == "-":
        raise click.UsageError("Only one of FILE and ANSWER can be standard input.")
    graph = read_input(file, **options).graph
    if ids_from is not None:
        graph = relaxplex.Graph(graph.offsets, graph.neighbours, range(ids_from, ids_from + graph.n))
    from relaxplex.io.read import read_lines

    given = sys.stdin.buffer if answer == "-" else answer
    lines = [str(vertices)] if given is None else read_lines(given, options["encoding"])
    labels, stated_k = parse_answer(graph, lines)
    if (k := stated_k if k is None else k) is None:
        raise click.UsageError("Missing option '-k'.")
    check_k(k)
    problem = None
    try:
        relaxplex.verify(graph, k, labels)
    except WrongAnswerError as error:
        problem = str(error)
    if as_json:
        click.echo(json.dumps({"valid": problem is None, "k": k, "size": len(labels), "problem": problem}))
    else:
        click.echo(f"not a {k}-plex: {problem}" if problem else f"valid: a {k}-plex of size {len(labels)}")
    return FAILED if problem else 0
