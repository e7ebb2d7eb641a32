"""Choosing the graph: by weight, by returned ties, and under other names."""

import io

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import relaxplex
from analyst_files import FILES, each, workbook
from graph_files import as_edges, edges_of, read_data, vertices_of
from relaxplex import ArgumentError, GraphFormatError, WrongAnswerError, read_graph
from relaxplex.graph import limits

TIES = [(1, 2, 5), (2, 1, 5), (2, 3, 2), (3, 2, 1), (1, 3, 3), (3, 4, 1)]
HEAVY, MUTUAL, BOTH = [(1, 2), (2, 3), (1, 3)], [(1, 2), (2, 3)], [(1, 2)]
NETWORK = nx.DiGraph()
NETWORK.add_weighted_edges_from(TIES)
MATRIX = nx.to_pandas_adjacency(NETWORK)
TABLE = pd.DataFrame(TIES, columns=["source", "target", "weight"])


def saved(write, network=NETWORK):
    write(network, file := io.BytesIO())
    return file.getvalue()


DATA = {
    "edge list": each("{} {} {}\n", TIES),
    "CSV": "Weight,From,To\n" + each("{2},{0},{1}\n", TIES),
    "NetworkX's list": saved(nx.write_edgelist),
    "KONECT": "% asym posweighted\n" + each("{} {} {} 99\n", TIES),
    "DIMACS arcs": "p sp 4 6\n" + each("a {} {} {}\n", TIES),
    "MatrixMarket": "%%MatrixMarket matrix coordinate real general\n4 4 6\n" + each("{} {} {}\n", TIES),
    "DL": "dl n=4 format=edgelist1\ndata:\n" + each("{} {} {}\n", TIES),
    "Pajek": "*Vertices 4\n*Arcs\n" + each("{} {} {}\n", TIES),
    "matrix": MATRIX.to_csv(),
    "workbook": workbook(Ties=[tuple(TABLE), *TIES]),
    **{write.__name__: saved(write) for write in (nx.write_gml, nx.write_graphml, nx.write_gexf)},
    "table": TABLE,
    "polars": pl.DataFrame(TABLE.to_dict("list")),
    "Arrow": pa.table(TABLE.to_dict("list")),
    "records": TABLE.to_dict("records"),
    "triples": TIES,
    "array": np.array(TIES, float),
    "adjacency table": MATRIX,
    "NetworkX": NETWORK,
    "dictionary": nx.to_dict_of_dicts(NETWORK),
    "igraph": igraph.Graph.from_networkx(NETWORK),
}


@pytest.mark.parametrize("kind", DATA)
@pytest.mark.parametrize("small_bytes", [limits.SMALL_BYTES, 0], ids=["python", "scanner"])
def test_edges_are_chosen_and_every_vertex_stays(kind, small_bytes, monkeypatch):
    monkeypatch.setattr(limits, "SMALL_BYTES", small_bytes)
    data = DATA[kind]
    for least, mutual, pairs in ((2, False, HEAVY), (None, True, MUTUAL), (2, True, BOTH)):
        choice = {"min_weight": least, "mutual": mutual}
        graph = read_data(data, **choice).graph if isinstance(data, str | bytes) else read_graph(data, **choice)
        assert (as_edges([list(map(int, edge)) for edge in edges_of(graph)]), graph.n) == (as_edges(pairs), 4)


def test_a_sparse_matrix_is_chosen_from_too():
    graph = read_graph(nx.to_scipy_sparse_array(NETWORK), min_weight=2, mutual=True)
    assert (edges_of(graph), graph.n) == (as_edges([(0, 1)]), 4)


def test_an_undirected_edge_counts_as_returned():
    gephi = "Source,Target,Type\na,b,Undirected\nb,c,Directed\n"
    assert edges_of(read_data(gephi, mutual=True).graph) == as_edges(["ab"])
    assert read_data(FILES["GraphML of mixed directions"].data, mutual=True).graph.m == 4
    assert read_graph(nx.path_graph(3), mutual=True).m == 2


def test_the_weight_is_named_if_several_columns_could_hold_it():
    text = "from,to,calls,mails\na,b,9,1\nb,c,1,9\nc,a,,1\n"
    with pytest.raises(ArgumentError, match="'calls', 'mails'; pass --weight"):
        read_data(text, min_weight=5)
    assert edges_of(read_data(text, min_weight=5, weight="calls").graph) == as_edges(["ab"])
    assert edges_of(read_data(text, min_weight=5, weight=4).graph) == as_edges(["bc"])
    assert read_data(FILES["Pajek relations"].data, weight="likes").graph.m == 2


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("1 2\n2 3\n", {"min_weight": 1}),
        ("p edge 2 1\ne 1 2\n", {"min_weight": 1}),
        ("1 2 3\n", {"min_weight": float("nan")}),
        ("from,to,w\na,b,1\n", {"min_weight": 1, "weight": "score"}),
        ("from,to,w\na,b,1\n", {"min_weight": 1, "weight": "to"}),
        ("1 2\n", {"name": "label"}),
        (DATA["write_gml"], {"name": "symbol"}),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_choice_that_the_data_cannot_meet_is_refused(text, options):
    with pytest.raises(ArgumentError):
        read_data(text, **options)


def test_vertices_are_named_by_an_attribute_that_tells_them_apart():
    network = nx.path_graph(3)
    nx.set_node_attributes(network, {v: {"gene": f"G{v}", "tissue": "liver"} for v in network})
    files = [io.BytesIO(saved(write, network)) for write in (nx.write_gml, nx.write_graphml, nx.write_gexf)]
    for data in (*files, network, igraph.Graph.from_networkx(network)):
        assert vertices_of(read_graph(data, name="gene")) == ["G0", "G1", "G2"]
    with pytest.raises(GraphFormatError, match="'liver' repeated"):
        read_graph(network, name="tissue")


def test_solve_and_verify_take_the_same_choices():
    assert relaxplex.solve(NETWORK, 1).size == 3
    assert relaxplex.solve(NETWORK, 1, min_weight=2, mutual=True).vertices == [1, 2]
    with pytest.raises(WrongAnswerError):
        relaxplex.verify(NETWORK, 1, [1, 2, 3], mutual=True)
