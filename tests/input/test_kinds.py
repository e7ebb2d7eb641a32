"""The kinds of file and object that analysts have, whole and cut, and those that are refused by name."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from analyst_files import CLUBS, FILES, PAW, each, workbook
from graph_files import as_edges, edges_of, read_data, vertices_of
from relaxplex import ArgumentError, GraphFormatError, read_graph
from relaxplex.graph import limits

KARATE = nx.karate_club_graph()
NOVEL = nx.les_miserables_graph()


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("small_bytes", [limits.SMALL_BYTES, 0], ids=["python", "scanner"])
def test_a_file_of_each_kind(kind, small_bytes, monkeypatch):
    monkeypatch.setattr(limits, "SMALL_BYTES", small_bytes)
    file = FILES[kind]
    reading = read_data(file.data)
    assert (reading.format, edges_of(reading.graph)) == (file.format, as_edges(file.pairs))
    assert set(vertices_of(reading.graph)) == {*file.lone, *(end for pair in file.pairs for end in pair)}
    assert file.remark in " ".join(reading.notes)


@pytest.mark.parametrize(
    "kind", ["DL matrices", "DL half", "DL two modes", "GEXF", "GML of igraph", "graph6", "workbook", "Pajek two modes"]
)
def test_a_format_that_declares_its_size_is_refused_wherever_it_is_cut(kind):
    file = FILES[kind]
    for size in range(0, len(file.data) - 1, 1 + len(file.data) // 150):
        with pytest.raises(GraphFormatError):
            read_data(file.data[:size], file.format)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("dl n=400000000\ndata:\n0 1\n", "cut short"),
        ("dl n=4000000000 format=edgelist1\ndata:\n1 2\n", "limit"),
        ("dl n=2 nm=999999999999\ndata:\n0 1 1 0\n", "cut short"),
        ("dl n=2 format=edgelist1\ndata:\n1 3\n", "line 3: vertex 3"),
        (">>graph6<<~~~~~~~~\n", "limit"),
        (">>graph6<<~?~~??\n", "cut short"),
        ("Cx\nCx\n", "second graph"),
        ("a pp b\nb pp c\nc pp", "line 3: .*cut short"),
        ('<gexf><graph><edges><edge source="a" target="b"/></edges></graph></gexf>', "no node"),
        (",a,b,c,d\na,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1\n", "cut short"),
        ("who,golf,judo,polo\nAnn,1,0,0\nBo,1,1,0\nCy,0,1,1\nTotal,2,2,1\n", "'Total' holds the totals"),
        ("golf,judo,polo,who\n1,0,0,Ann\n1,1,0,Bo\n0,1,1,Cy\n0,0,1,Di\n", "--columns"),
        ("1,0.2,0.7,0.1\n0.2,1,0.3,0.6\n0.7,0.3,1,0.5\n0.1,0.6,0.5,1\n", "--format adjacency-matrix"),
        ("".join(f"{v + 1} 3 1 4 1 5 9\n" for v in range(7)), "--format adjacency-matrix"),
        ("*Network a\n*Vertices 2\n*Edges\n1 2\n*Network b\n*Vertices 2\n*Edges\n", "second network"),
        ("% sym dynamic\n1 2 +1 10\n2 3\n", "cut short"),
        (workbook(A=PAW, B=PAW), "--sheet"),
        ("nodedef>name VARCHAR\na\nb\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b\n", "GDF"),
        ("1 Ann\n2 Bo\n#\n1 2\n", "TGF"),
        ("# Ann\nBo 2\nCy 1\n# Bo\nCy 1\n", "LGL"),
        ("*Node data\nID age\n1 30\n", "VNA"),
        ("1 0 1\n0 1 1\n1 1 0\n0 0 1\n1 0 0\n", "--format two-mode-matrix"),
        ('"from","to"\n"a","b"\n"b",NA\n"c","a"\n', "line 3: 'NA'"),
        ("from,to\nAnn,Bo\nBo,#REF!\n", "line 3: '#REF!'"),
        ("userId,movieId,rating\n1,1,4\n1,2,5\n2,1,3\n", "two kinds of vertex"),
        ('name,friends\nAnn,"Bo;Cy"\nBo,"Ann;Cy"\nCy,Di\nDi,Cy\n', "lists"),
        ("ego,friend1,friend2\nAnn,Bo,Cy\nBo,Cy,Di\nCy,Di,Ann\nDi,Ann,Bo\n", "adjacency-list"),
        ("Ann\tBo\tCy\tDi\nBo\tCy\nCy\tDi\tAnn\n", "adjacency-list"),
        ("Id,Label,Sex\n" + each("{0},p{0},F\n", range(12)), "vertices"),
        ("gene,target,source\n" + each("{},{},atlas\n", 2 * PAW), "--columns 1,2"),
        (
            "start,end,a,b\n" + "".join(f"{t},{t + 2},{u},{v}\n" for t, (u, v) in enumerate(NOVEL.edges)),
            "--columns 3,4",
        ),
        (each("1 {} {} 1\n", KARATE.edges) + each("2 {} {} 1\n", KARATE.edges), "--columns 2,3"),
        ("Lender Borrower\nEd Flo\n" + each("{} {}\n", NOVEL.edges), "--header"),
        ("who,how,whom\n" + each("{},mail,{}\n", 2 * PAW), "--columns 1,3"),
        ("date,person,friend\n" + each("2024-01-01,{},{}\n", PAW), "'date person friend'.*--columns 2,3"),
        ('["Ann", "Bo"]\n["Bo", "Cy"]\n', "JSON"),
        ("[1, 2]\n[2, 3]\n", "JSON"),
        ("('Ann', 'Bo')\n('Bo', 'Cy')\n", "Python"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_what_is_damaged_foreign_or_doubtful_is_refused(data, message):
    with pytest.raises(GraphFormatError, match=message):
        read_data(data)


def test_rows_of_nominations_are_read_under_their_header():
    text = "ego,friend1,friend2\nAnn,Bo,Cy\nCy,Bo,Di\n"
    for header in (None, True):
        assert edges_of(read_data(text, "adjacency-list", header=header).graph) == as_edges(PAW)


def test_half_a_matrix_without_a_header_needs_its_format():
    text = "Ann\nBo,1\nCy,1,1\nDi,0,0,1\n"
    with pytest.raises(GraphFormatError, match="--format adjacency-matrix"):
        read_data(text)
    assert edges_of(read_data(text, "adjacency-matrix").graph) == as_edges(PAW)


def test_a_sheet_is_chosen_by_name_or_position():
    data = workbook(A=[("from", "to"), *PAW], B=[("from", "to"), *CLUBS])
    for sheet in ("b", 2):
        assert edges_of(read_data(data, sheet=sheet).graph) == as_edges(CLUBS)
    with pytest.raises(ArgumentError, match="'A', 'B'"):
        read_data(data, sheet="C")


@pytest.mark.parametrize("network", [KARATE, NOVEL], ids=["numbers", "names"])
def test_what_networkx_and_pandas_make_of_a_network(network):
    table, matrix = nx.to_pandas_edgelist(network), nx.to_pandas_adjacency(network)
    half = matrix.where(np.tri(len(matrix), k=-1, dtype=bool))
    files = [table.to_string(), *(form.to_csv() for form in (matrix, half, matrix > 0, matrix[::-1]))]
    objects = [
        *(matrix, half, matrix > 0, pd.read_csv(io.StringIO(matrix.to_csv()))),
        (matrix > 0).map(lambda tie: "x" * tie),
        *(table.to_dict(form) for form in ("records", "list", "dict")),
        *(table.set_index(index) for index in ("source", ["source", "target"])),
        *(table.to_records(), table.itertuples(), table.to_numpy()),
        *(network.edges(data=True), nx.to_dict_of_lists(network), nx.to_dict_of_dicts(network)),
    ]
    for graph in [*(read_data(data).graph for data in files), *map(read_graph, objects)]:
        assert edges_of(graph) == as_edges(network.edges)


@pytest.mark.parametrize(
    "data",
    [
        np.array(KARATE.edges).T,
        [("a", "b"), ("b", None)],
        [(1, 2), ("2", "3"), (3, "1")],
        [{"source": "a", "target": "b"}, {"source": "b"}],
        nx.cytoscape_data(KARATE),
        np.ones((5, 3), bool),
    ],
    ids=["on its side", "no end", "mixed types", "short record", "nodes and edges", "not square"],
)
def test_doubtful_objects_are_refused(data):
    with pytest.raises((GraphFormatError, ArgumentError)):
        read_graph(data)
