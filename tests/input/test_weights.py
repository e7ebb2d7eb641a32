"""No tie is no edge, in files and in objects; and how weights are spelt and added up."""

import io

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

from analyst_files import each, workbook
from graph_files import as_edges, edges_of, read_data, vertices_of
from relaxplex import GraphFormatError, read_graph, solve
from relaxplex.graph import limits

PATH = [(1, 2), (2, 3)]
ZERO = [(1, 2, 5), (2, 3, 1), (3, 4, 0)]
NAMES = ["source", "target", "weight"]


@pytest.fixture(autouse=True, params=[limits.SMALL_BYTES, 0], ids=["python", "scanner"])
def scanner(request, monkeypatch):
    monkeypatch.setattr(limits, "SMALL_BYTES", request.param)


def read(data, **options):
    return read_data(data, **options).graph if isinstance(data, str | bytes) else read_graph(data, **options)


def numbered(graph):
    return as_edges([list(map(int, edge)) for edge in edges_of(graph)])


def forms(ties):
    network = nx.Graph()
    network.add_weighted_edges_from(ties)
    table, files = pd.DataFrame(ties, columns=NAMES), []
    for write in (nx.write_edgelist, nx.write_weighted_edgelist, nx.write_gml, nx.write_graphml, nx.write_gexf):
        write(network, file := io.BytesIO())
        files.append(file.getvalue())
    return [
        *files,
        table.to_csv(),
        table.rename(columns={"source": "Person", "target": "Mate", "weight": "Lunches"}).to_csv(sep="\t", index=False),
        workbook(Ties=[NAMES, *ties]),
        "% sym weighted\n" + each("{} {} {} 99\n", ties),
        "%%MatrixMarket matrix coordinate real general\n4 4 3\n" + each("{} {} {}\n", ties),
        *(network, igraph.Graph.from_networkx(network), nx.to_dict_of_dicts(network), ties, np.array(ties)),
        *(table, table.set_index(NAMES[:2])["weight"], table.to_dict("records")),
        *(pl.DataFrame(table.to_dict("list")).lazy(), pa.table(table.to_dict("list"))),
    ]


@pytest.mark.parametrize("no_tie", [0, float("nan")])
def test_no_tie_is_no_edge_unless_all_are_asked_for(no_tie):
    for data in forms([*ZERO[:2], (3, 4, no_tie)]):
        graph = read(data)
        assert (numbered(graph), graph.n) == (as_edges(PATH), 4), data
        assert read(data, all_edges=True).m == 3, data


def test_foes_are_refused_until_the_edges_are_chosen():
    for data in forms([*ZERO[:2], (3, 4, -1)]):
        with pytest.raises(GraphFormatError, match=r"negative.*min.weight.*all.edges"):
            read(data)
        assert (read(data, min_weight=0).m, read(data, all_edges=True).m) == (2, 3), data


@pytest.mark.parametrize(
    "text",
    [
        "source,target,weight,sign\na,b,2,1\nb,c,3,-1\n",
        "source,target,seconds\n" + each("a,b{0},{0}\n", range(9)),
        "source,target,weight\na,b,0\nb,c,0\n",
    ],
)
def test_a_column_that_may_or_may_not_remove_edges_is_refused(text):
    with pytest.raises(GraphFormatError, match="--all-edges"):
        read(text)
    assert read(text, all_edges=True).m == text.count("\n") - 1


def test_false_masked_and_stored_zero_are_no_ties():
    cells = np.array([[0, 2, 7], [2, 0, 1], [7, 1, 0]])
    stored = scipy.sparse.coo_array(([2, 1, 0], ([0, 1, 0], [1, 2, 2])), shape=(3, 3))
    triples = [(0, 1, True), (1, 2, True), (0, 2, False)]
    masked_rows = np.ma.masked_equal([(0, 1, 5), (1, 2, 5), (0, 2, 9), (2, 1, 5)], 9)
    for data in (np.ma.masked_equal(cells, 7), stored, triples, masked_rows, each("{},{},{}\n", triples)):
        assert edges_of(read(data)) == as_edges([(0, 1), (1, 2)])


@pytest.mark.parametrize(
    "data",
    [
        *(f"source,target,{name}\n1,2,0\n2,3,4\n" for name in ("time", "Type", "layer", "distance", "target_score")),
        "source,target,year\n1,2,\n2,3,1999\n",
        "source,target,weight\n1,2,\n2,3,\n",
        "source,target,weight\n1,2,unknown\n2,3,4\n",
        "1 2\n2 3 4\n",
        "1 2 {}\n2 3 {'weight': 4}\n",
        "p sp 3 2\na 1 2 0\na 2 3 -4\n",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n1 1 2\n2 1 -1\n3 2 -1\n",
        nx.Graph([(1, 2), (2, 3, {"weight": 4})]),
        nx.Graph([(1, 2, {"betweenness": 0}), (2, 3, {"betweenness": 4})]),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_what_is_no_weight_removes_no_edge(data):
    assert edges_of(read(data)) == as_edges(PATH)


@pytest.mark.parametrize(
    "name", ["edgetype", "EdgeType", "rel_type", "timestep", "TimePoint", "status", "phase", "Datum", "tipo", "cluster"]
)
def test_a_type_or_a_time_that_is_coded_from_0_is_no_weight(name):
    rows = [(1, 2, 0), (2, 3, 1)]
    for data in (f"from,to,{name}\n" + each("{},{},{}\n", rows), pd.DataFrame(rows, columns=["from", "to", name])):
        assert edges_of(read(data)) == as_edges(PATH)


@pytest.mark.parametrize("stamp", [1_700_000_000.5, 1_700_000_000_000, 1_700_000_000 * 10**9, 20240131])
def test_time_stamps_are_no_weights(stamp):
    rows = [(1, 2, stamp), (2, 3, 0), (2, 1, stamp + 1)]
    for data in (each("{} {} {}\n", rows), "from,to,sent\n" + each("{},{},{}\n", rows), rows):
        assert edges_of(read(data)) == as_edges(PATH)
        assert edges_of(read(data, sum=True, min_weight=2)) == as_edges(PATH[:1])


def test_a_column_of_unknown_meaning_that_removes_edges_is_named():
    assert "'lunches' is read as the weight" in read_data("from,to,lunches\na,b,2\nb,c,0\n").notes[0]


def test_neighbours_that_list_each_other_count_once():
    mutual, one_sided = {1: {2: 2}, 2: {1: 2, 3: 3}, 3: {2: 3}}, {1: {2: 2}, 2: {1: 1, 3: 2}}
    assert edges_of(read(mutual, sum=True, min_weight=3)) == as_edges(PATH[1:])
    assert edges_of(read(one_sided, sum=True, min_weight=3)) == as_edges(PATH[:1])
    assert read("1 2\n2 1 3\n3 2\n", format="adjacency-list", sum=True, min_weight=2).m == 0


def test_a_column_without_a_name_that_only_rises_is_a_time():
    pairs = list(nx.karate_club_graph().edges)
    assert edges_of(read("".join(f"{u} {v} {20 * (row // 3)}\n" for row, (u, v) in enumerate(pairs)))) == as_edges(
        pairs
    )


def test_weights_between_nearly_all_pairs_are_refused_until_the_edges_are_chosen():
    similar = pd.DataFrame(np.random.default_rng(0).normal(size=(9, 6)), columns=list("abcdef")).corr().abs()
    strong = int((np.triu(similar, 1) >= 0.3).sum())
    long = similar.stack().rename("distance")
    for data in (similar, similar.to_numpy(), similar.to_csv(), long, long.to_csv(), long.reset_index()):
        with pytest.raises(GraphFormatError, match=r"15 of 15 pairs.*min.weight"):
            read(data)
        assert (read(data, min_weight=0.3).m, read(data, all_edges=True).m) == (strong, 15)
    assert read(similar.where(similar >= 0.3).stack()).m == strong
    assert read(each("{} {} 1\n", nx.complete_graph(6).edges)).m == 15


@pytest.mark.parametrize(
    ("delimiter", "heavy", "light"),
    [
        (",", '"1,200,000"', '"0.5"'),
        (",", '"1,200"', "2.5"),
        (",", '"$1,200.50"', "$7"),
        (",", "1200", "1.234"),
        (";", "1.200", "2,5"),
        (";", "1.200,5", "1,200"),
        ("\t", "1 200", "999"),
        ("\t", "1.2e3", "999.9999999999999999e-1"),
    ],
)
def test_the_column_shows_how_its_numbers_are_spelt(delimiter, heavy, light):
    text = "".join(delimiter.join(row) + "\n" for row in (NAMES, ("a", "b", heavy), ("b", "c", light)))
    assert edges_of(read(text, min_weight=1000)) == as_edges(["ab"])


@pytest.mark.parametrize(("delimiter", "weight"), [(",", '"1,200"'), (";", "1.200"), ("\t", "1.200"), (",", "45%")])
def test_a_weight_with_two_readings_is_refused_where_its_size_counts(delimiter, weight):
    text = "".join(delimiter.join(row) + "\n" for row in (NAMES, ("a", "b", "650"), ("b", "c", weight)))
    for choice in ({"min_weight": 500}, {"sum": True}):
        with pytest.raises(GraphFormatError, match=r"line 3: .*two ways"):
            read(text, **choice)
    reading = read_data(text, weight_range=True)
    assert (reading.graph.m, reading.weight_range) == (2, None)


def test_the_rows_of_a_pair_are_added_up():
    messages = [(1, 2), (2, 1), (1, 2), (2, 3), (2, 3), (2, 3), (3, 4), (4, 3)]
    dated = "".join(f"{u} {v} {1_700_000_000 - 9 * u}\n" for u, v in messages)
    for data in (messages, each("{},{}\n", messages), dated, nx.MultiDiGraph(messages)):
        assert edges_of(read(data, sum=True, min_weight=3)) == as_edges(PATH)
        assert edges_of(read(data, sum=True, min_weight=1, mutual=True)) == as_edges([(1, 2), (3, 4)])
    assert solve(messages, 1, sum=True, min_weight=4).m == 0
    assert edges_of(read("1 2 0.7\n2 1 0.1\n2 3\n3 4 2\n3 4 -2\n4 5 0.7\n", sum=True, min_weight=0.8)) == as_edges(PATH)
    assert read(np.array([[0, 2, 0], [2, 0, 3], [0, 3, 0]]), sum=True, min_weight=3).m == 1


@pytest.mark.parametrize("labels", [["Ann", "Bo", "Cy", "Di", "Ed"], [10, 20, 30, 40, 50], [1, 2, 3, 4, 5]], ids=str)
def test_a_crosstab_is_one_graph_under_its_format(labels):
    pairs = [(labels[u], labels[v]) for u, v in [(0, 1), (0, 2), (1, 2), (1, 2), (2, 3), (3, 1), (3, 4)]]
    rows = pd.DataFrame(pairs, columns=["sender", "receiver"])
    crosstab = pd.crosstab(rows["sender"], rows["receiver"])
    for data in (crosstab, crosstab.to_csv(), pd.read_csv(io.StringIO(crosstab.to_csv()), index_col=0)):
        graph = read(data, format="adjacency-matrix")
        assert (edges_of(graph), graph.n) == (as_edges(pairs), 5)


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_tables_keep_their_names_and_long_ids(make):
    ids = [2**62 + 1, 2**62 + 2, 2**62 + 3]
    table = make({"share": [0.5, 0.25], "lender": ids[:2], "borrower": ids[1:]})
    assert vertices_of(read(table, columns=("lender", "borrower"))) == ids
    with pytest.raises(GraphFormatError, match=r"columns=\('lender', 'borrower'\)"):
        read(table)
    with pytest.raises(GraphFormatError, match=r"missing end|rounded"):
        read(make({"source": ids[:2], "target": [ids[2], None]}))


def test_an_index_with_a_name_is_the_first_column():
    table = pd.DataFrame([("a", "b", 3), ("b", "c", 0), ("a", "c", 2)], columns=["hero", "friend", "scenes"])
    assert edges_of(read(table.set_index("hero"))) == as_edges(["ab", "ac"])
    with pytest.raises(GraphFormatError, match="index"):
        read(table.set_index("hero").rename_axis(None))


def test_a_categorical_column_is_a_type_unless_it_is_named_as_the_weight():
    table = pd.DataFrame({"x": list("abcd"), "y": list("bcda"), "z": pd.Categorical([0, 1, 0, 2])})
    assert read_graph(table).m == read_graph(table.set_index("x")).m == 4
    assert read_graph(table, weight="z").m == 2
