"""The FILE argument, the options that say how to read it, and vertices that the user names in text."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from relaxplex.cli.terminal import interruptible, say
from relaxplex.io.answers import label_of, labels_by_text
from relaxplex.io.common.formats import READABLE

if TYPE_CHECKING:
    from relaxplex.io.read import Reading
if TYPE_CHECKING:
    from relaxplex.graph.sparse import Graph

containing_option = click.option(
    "--containing", metavar="LABEL", multiple=True, help="Only k-plexes that hold this vertex; repeat it for more."
)


def _name_or_position(context: click.Context, option: click.Parameter, text: str | None) -> str | int | None:
    return int(text) if text and text.isdecimal() and len(text) < 9 else text


def _columns(context: click.Context, option: click.Parameter, text: str | None) -> object:
    return text and tuple(_name_or_position(context, option, column.strip()) for column in text.split(","))


_OPTIONS = (
    click.option("--min-weight", metavar="X", type=float, help="Keep the edges whose weight is at least X."),
    click.option(
        "--weight", metavar="COLUMN", callback=_name_or_position, help="The column or attribute that holds the weight."
    ),
    click.option("--sum", is_flag=True, help="Add up the rows of each pair first; one without a weight counts 1."),
    click.option("--all-edges", is_flag=True, help="Take every listed pair for an edge, whatever its weight."),
    click.option("--mutual", is_flag=True, help="Keep a directed edge only if it is returned."),
    click.option("--name", metavar="ATTRIBUTE", help="Label the vertices by this attribute."),
    click.option(
        "--format", metavar="NAME", help=f"FILE's format, if not told from its content: {', '.join(READABLE)}."
    ),
    click.option("--header/--no-header", default=None, help="Whether a table's first row names its columns."),
    click.option("--columns", metavar="A,B", callback=_columns, help="The edges' columns, by name or position from 1."),
    click.option("--delimiter", metavar="CHAR", help="What separates the fields: a character, tab or space."),
    click.option("--comments", metavar="CHARS", help="The characters that start a comment line; '' for none."),
    click.option("--encoding", metavar="NAME", help="The code page of text that is not Unicode, such as cp1251."),
    click.option("--sheet", metavar="NAME", callback=_name_or_position, help="The sheet of a workbook."),
    click.option("--ignore-counts", is_flag=True, help="Accept a file whose header miscounts its edges."),
)


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def read_input(file: str, format: str | None, **options: Any) -> "Reading":
    """Read FILE, or standard input for `-`, and pass on the reader's remarks."""

    def read() -> "Reading":
        from relaxplex.io.common.builder import Options
        from relaxplex.io.read import read_file

        return read_file(sys.stdin.buffer if file == "-" else file, format, Options(**options))

    reading = interruptible(f"reading {file}", read)
    for note in reading.notes:
        say(f"{'<stdin>' if file == '-' else file}: {note}")
    return reading


def labels_named(graph: "Graph", texts: tuple[str, ...]) -> list[Any]:
    """Escaping a million labels takes seconds, so that is done only for a text that is no label as it stands."""
    exact = set(texts).intersection(graph.labels) if texts and getattr(graph.labels, "dtype", None) == "O" else set()
    by_text = {text: text for text in texts} if exact == set(texts) else labels_by_text(graph)
    return [label_of(text, by_text) for text in texts]
