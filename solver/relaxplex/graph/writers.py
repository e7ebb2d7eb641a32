"""Writing a graph."""

import numpy as np

from relaxplex.graph.edge_text import edge_lines
from relaxplex.graph.files import FilePath, replacing
from relaxplex.graph.sparse import Graph


def write_graph(graph: Graph, path: FilePath, format: str) -> None:
    with replacing(path) as file:
        if format == "kplexs-bin":
            file.write(np.concatenate([[4, graph.n, 2 * graph.m], np.diff(graph.offsets)]).astype("<u4").data)
            file.write(graph.neighbours.data)
        elif format == "edgelist":
            file.writelines(edge_lines(graph, 0, names=graph.labels))
        else:
            header, first, tag = {
                "dimacs": (f"p edge {graph.n} {graph.m}\n", 1, "e"),
                "edgelist-n-m": (f"{graph.n} {graph.m}\n", 0, ""),
                "matrixmarket": (
                    f"%%MatrixMarket matrix coordinate pattern general\n{graph.n} {graph.n} {graph.m}\n",
                    1,
                    "",
                ),
            }[format]
            file.write(header.encode())
            file.writelines(edge_lines(graph, first, tag))
