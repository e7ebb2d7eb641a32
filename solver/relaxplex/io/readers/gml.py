"""GML, through NetworkX."""

import re

from relaxplex.graph.sparse import Graph
from relaxplex.io.objects.networks import from_networkx
from relaxplex.io.readers.whole import library_errors, whole_text
from relaxplex.io.text.input_file import Source

_PAIR = re.compile(r'#.*|([^\s\[\]"#]++)(\s*+)("[^"]*+"|\[|[^\s\[\]"#]++)?')
_NUMBER = re.compile(r"[+-]?(\d+|(\d+\.\d*|\.\d+)([eE][+-]?\d+)?)")


def read_gml(source: Source) -> Graph:
    import networkx as nx

    text = _PAIR.sub(_plain_pair, whole_text(source))
    with library_errors("GML document"):
        network = from_networkx(nx.parse_gml(text.split("\n"), label=None))
    return network.build(source, ("name", "label"))


def _plain_pair(match: re.Match[str]) -> str:
    """A key and its value in the narrower GML that NetworkX takes, on as many lines as before."""
    key, space, value = match.groups()
    if value is None:
        return match[0] if key else ""
    if (key, value) == ("graph", "["):
        # NetworkX refuses a repeated edge unless the graph is declared to have some, and then a repeated `key`.
        return f"graph{space}[ multigraph 1 "
    key = re.sub(r"[^0-9A-Za-z_]", "_", key)
    if key in ("multigraph", "key") or not key[0].isalpha():
        key = f"unused_{key}_id"
    if value.startswith('"'):
        value = " ".join(map(str.strip, value.split("\n"))) + "\n" * value.count("\n") if "\n" in value else value
    elif value != "[" and not _NUMBER.fullmatch(value):
        # Such as Inf, NaN and 1e-05.
        value = f'"{value}"'
    return f"{key}{space or ' '}{value}"
