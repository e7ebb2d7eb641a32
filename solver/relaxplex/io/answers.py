"""A set of vertices as text: labels on lines or between commas or spaces, or the JSON of `solve`."""

import json
import re
from typing import TYPE_CHECKING, Any

from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.io.common.escaping import cell_text, printable

if TYPE_CHECKING:
    from relaxplex.graph.sparse import Graph

_FIELD = re.compile(r'\s*"((?:[^"]|"")*)"|([^,;|\t]+)')


def labels_by_text(graph: "Graph") -> dict[str, Any]:
    """A label is also known as the commands write it, unless another label is that very text."""
    known = graph.labels if getattr(graph.labels, "dtype", None) == "O" else ()
    return {written(label): label for written in (cell_text, printable, str) for label in known}


def label_of(text: str, by_text: dict[str, Any]) -> Any:
    return by_text.get(text, int(text) if re.fullmatch(r"-?[0-9]{1,30}", text) else text)


def parse_answer(graph: "Graph", lines: list[str]) -> tuple[list[Any], int | None]:
    """The labels of an answer, and its k if it states one."""
    by_text = labels_by_text(graph)
    lines = [line.strip() for line in lines if line.strip()]
    if lines and lines[0].startswith("{") and lines[0] not in by_text:
        texts, k = _parse_json("\n".join(lines))
    else:
        texts, k = [text for line in lines for text in _split(line, by_text)], None
    if not texts and graph.n:
        raise ArgumentError("the answer lists no vertices")
    return [label_of(text, by_text) for text in texts], k


def _parse_json(text: str) -> tuple[list[str], int | None]:
    try:
        result = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise GraphFormatError(f"the answer is not a single JSON object: {error}") from None
    if not isinstance(result.get("vertices"), list):
        raise GraphFormatError("the answer has no list of 'vertices'")
    return [str(label) for label in result["vertices"]], result.get("k")


def _split(line: str, known: dict[str, Any]) -> list[str]:
    """A label may hold commas and spaces, so text is only split where it is not a label as it stands."""
    if line in known:
        return [line]
    if line.startswith(("#", "%")):
        return []
    texts: list[str] = []
    for quoted, plain in _FIELD.findall(line.strip("[]")):
        texts += [quoted.replace('""', '"')] if quoted else [plain.strip()] if plain.strip() in known else plain.split()
    return texts
