"""The names of the file formats. The command's help imports this module, so it must stay light."""

from pathlib import PurePath

from relaxplex.errors import ArgumentError
from relaxplex.runtime.files import COMPRESSORS

WRITABLE = {
    "dimacs": (".clq", ".col", ".dimacs"),
    "dimacs-binary": (".b",),
    "matrixmarket": (".mtx",),
    "edgelist": (".txt", ".edges", ".edgelist"),
    "edgelist-n-m": (),
    "konect": (".konect",),
    "csv": (".csv",),
    "tsv": (".tsv",),
    "metis": (".graph", ".metis"),
    "kplexs-bin": (".bin",),
    "graphml": (".graphml",),
    "gml": (".gml",),
    "pajek": (".net",),
    "relaxplex": (".rpx",),
}
"""Each format with its usual extensions."""
READABLE = (
    *WRITABLE,
    "adjacency-list",
    "adjacency-matrix",
    "two-mode-matrix",
    "ucinet",
    "sif",
    "gexf",
    "graph6",
    "sparse6",
    "excel",
)
_OTHER_NAMES = {"dl": "ucinet", "g6": "graph6", "s6": "sparse6", "xlsx": "excel", "xlsm": "excel", "paj": "pajek"}
TABLES = ("edgelist", "edgelist-n-m", "konect", "csv", "tsv")
"""The formats with one edge per row, which the options `header`, `columns` and `delimiter` apply to."""
FIRST_NUMBER = {
    "dimacs": 1,
    "dimacs-binary": 1,
    "matrixmarket": 1,
    "konect": 1,
    "metis": 1,
    "edgelist-n-m": 0,
    "kplexs-bin": 0,
}
"""The formats that have no room for labels, and the number that each gives to the first vertex."""
EDGES_ONLY = ("edgelist", "csv", "tsv")
"""The formats that have no room for isolated vertices."""


def find_format(name: str, writing: bool = False) -> str:
    """The format of that name, in any letter case. An extension, such as `mtx`, names its format too."""
    known = tuple(WRITABLE) if writing else READABLE
    wanted = str(name).lower()
    wanted = _OTHER_NAMES.get(wanted, wanted)
    found = wanted if wanted in known else format_by_extension(f"graph.{wanted}")
    if found is None:
        raise ArgumentError(f"unknown format {name!r}; choose from {', '.join(known)}")
    return found


def extension(name: str) -> str:
    """In lower case, and without that of a compressor."""
    path = PurePath(name.lower())
    return (path.with_suffix("") if path.suffix in COMPRESSORS else path).suffix


def names_a_graph(name: str) -> bool:
    return format_by_extension(name) is not None or extension(name)[1:] in (*_OTHER_NAMES, "sif", "gexf")


def format_by_extension(name: str) -> str | None:
    suffix = extension(name)
    return next((format for format, suffixes in WRITABLE.items() if suffix in suffixes), None)


def output_format(name: str, chosen: str | None) -> str:
    """The format in which to write the file of that name."""
    found = format_by_extension(name) if chosen is None else find_format(chosen, writing=True)
    if found is None:
        raise ArgumentError(f"the name {name!r} does not tell the format; pass --to with one of {', '.join(WRITABLE)}")
    return found
