"""Vertices that the user names in text."""

import re
from typing import TYPE_CHECKING, Any

import click

from relaxplex.io.common.escaping import cell_text, printable

if TYPE_CHECKING:
    from relaxplex.graph.sparse import Graph

containing_option = click.option(
    "--containing", metavar="LABEL", multiple=True, help="Only k-plexes that hold this vertex; repeat it for more."
)


def spellings(graph: "Graph") -> dict[str, Any]:
    """A label is also known as the commands write it, unless another label is that very text."""
    known = graph.labels if getattr(graph.labels, "dtype", None) == "O" else ()
    return {spell(label): label for spell in (cell_text, printable, str) for label in known}


def label_of(text: str, by_text: dict[str, Any]) -> Any:
    return by_text.get(text, int(text) if re.fullmatch(r"-?[0-9]{1,30}", text) else text)


def labels_named(graph: "Graph", texts: tuple[str, ...]) -> list[Any]:
    """Spelling a million labels takes seconds, so that is done only for a text that is no label as it stands."""
    exact = set(texts).intersection(graph.labels) if texts and getattr(graph.labels, "dtype", None) == "O" else set()
    by_text = {text: text for text in texts} if exact == set(texts) else spellings(graph)
    return [label_of(text, by_text) for text in texts]
