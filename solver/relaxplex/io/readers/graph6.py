"""nauty's graph6 and sparse6, through NetworkX. The vertices are 0..n-1."""

import re

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.io.common.formats import extension
from relaxplex.io.readers.whole import library_errors
from relaxplex.io.text.input_file import Source
from relaxplex.io.text.lines import line_error
from relaxplex.runtime.memory import require_memory

_LINE = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*)")
_BYTES_PER_ITEM = 400
"""What NetworkX takes for a vertex or an edge."""
_MOST_LONE_VERTICES = 1_000_000


def detect_graph6(source: Source) -> str | None:
    """`Ann|Bo` has only the letters of graph6, so the length has to fit too, unless nothing else can be meant."""
    texts = [text for line in source.head.lines if (text := line.text.strip())]
    if banner := re.match(r">>(graph6|sparse6)<<", texts[0]):
        return banner[1]
    matches = [match for text in texts if (match := _LINE.fullmatch(text))]
    named = extension(source.name) in (".g6", ".s6") and not re.search(r"[\s,;]", texts[0])
    if named or (len(matches) == len(texts) and all(map(_fits, matches))):
        return "sparse6" if texts[0].startswith(":") else "graph6"
    return "graph6" if len(matches) == len(texts) == 1 and texts[0].count("|") != 1 and not texts[0].isalpha() else None


def read_graph6(source: Source) -> Graph:
    import networkx as nx

    lines = source.lines()
    texts = (text for line in lines if (text := line.strip()) and not re.fullmatch(r">>\w+<<", text))
    match, line = _LINE.fullmatch(next(texts, "")), max(lines.number, 1)
    if match is None or bool(match[1]) != (source.format == "sparse6"):
        raise line_error(line, f"this is not {source.format}, or it is damaged")
    n, body = _size(match), match[3]
    source.check_counts(line, n)
    if not _fits(match):
        raise line_error(line, f"the {source.format} data does not fit its {n:,} vertices; it is cut short or damaged")
    if next(texts, None):
        raise lines.error("a second graph starts here; save the one to solve in a file of its own")
    if n > 6 * len(body) + _MOST_LONE_VERTICES:
        raise line_error(line, f"the graph passes the limit of {_MOST_LONE_VERTICES:,} vertices without an edge")
    ones = int(np.bitwise_count(np.frombuffer(body.encode(), np.uint8) - 63).sum())
    m = 6 * len(body) // (n.bit_length() + 1) if match[1] else ones
    require_memory(_BYTES_PER_ITEM * (n + m), f"a graph of {n:,} vertices and {m:,} edges")
    with library_errors(f"{source.format} data"):
        network = (nx.from_sparse6_bytes if match[1] else nx.from_graph6_bytes)("".join(match.groups()).encode())
    if match[1] and lines.unended:
        source.note(line, "the line has no end, and sparse6 has no count of edges; check that the file is whole")
    return source.build(np.array(list(network.edges()), np.int32).reshape(-1, 2), n, range(n))


def _size(match: re.Match[str]) -> int:
    digits = match[2][{1: 0, 4: 1, 8: 2}[len(match[2])] :]
    return sum((ord(digit) - 63) << 6 * place for place, digit in enumerate(reversed(digits)))


def _fits(match: re.Match[str]) -> bool:
    """graph6 has a bit for each pair. sparse6 has whole steps, and then ones to fill its last letter."""
    n, body = _size(match), match[3]
    if not match[1]:
        return len(body) == (n * (n - 1) // 2 + 5) // 6
    left = 6 * len(body) % (max((n - 1).bit_length(), 1) + 1)
    return not left or (left < 6 and (ord(body[-1]) - 62) % (1 << left) == 0)
