"""The formats with a header of their own, and files that are no graph."""

import io
import struct

import igraph
import networkx as nx
import pytest
import scipy.io

from graph_files import as_edges, edges_of, read_data, vertices_of
from relaxplex import FileError, GraphFormatError, InputWarning, read_graph, solve

PATH = as_edges([(1, 2), (2, 3)])
BANNER = "%%MatrixMarket matrix coordinate"


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("dimacs", "c\np col 4 2\nn 1 9\ne 1 2 7\ne 02 3 7\n"),
        ("dimacs", "p edge 4 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n"),
        ("dimacs", "p edge 4 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n"),
        ("dimacs", "p sp 4 2\na 1 2 10\na 2 3 10\n"),
        ("dimacs", "p tw 4 2\n1 2\n2 3\n"),
        ("dimacs", "p;edge;4;2\ne;1;2;\ne;2;3;\n"),
        ("dimacs", "c a long preamble\n" * 1000 + "p edge 4 2\ne 1 2\ne 2 3\n"),
        ("matrixmarket", f"{BANNER} real general\n% 4 4 3\n1 1 5\n2 1 5\n3 2 5\n"),
        ("matrixmarket", f"{BANNER} real general\n% 9 9 9\n4 4 2\n2 1 5\n3 2 5\n"),
        ("matrixmarket", f"{BANNER} pattern general\n% 2 4 4\n2 1\n3 2\n"),
        ("matrixmarket", f"{BANNER} complex hermitian\n4 4 2\n2 1 1 -1\n3 2 0 1\n"),
        ("metis", "% a comment\n4 2\n2\n% another\n1 3\n2\n\n"),
        ("metis", "4 2\n2\n1 3\n2"),
        ("metis", "4 2 011 2\n5 5 2 9\n5 5 1 9 3 9\n5 5 2 9\n5 5\n"),
        ("pajek", "*Network x\n*Vertices 4\n*Arcs\n1 2 1\n*Edges\n2 3 1\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n"),
        ("pajek", '*Vertices 4\n1 "a"\n2 "a"\n*Edgeslist\n2 1 3\n'),
        ("pajek", "*Vertices 4\n*Matrix\n0 1 0 0\n0 0 2.5 0\n0 0 0 0\n0 0 0 0\n"),
        (
            "gml",
            "graph [ directed 1 node [ id 1 ] node [ id 2 ] node [ id 3 ] node [ id 4 ]\n"
            "edge [ source 1 target 2 ] edge [ source 1 target 2 ] edge [ source 3 target 2 ] ]",
        ),
    ],
    ids=lambda value: value[-30:],
)
def test_dialects(format, text):
    reading = read_data(text)
    assert (reading.format, edges_of(reading.graph), reading.graph.n) == (format, PATH, 4)


def test_what_other_libraries_write(tmp_path):
    network = nx.relabel_nodes(nx.les_miserables_graph(), {"Valjean": "Jean Valjean", "Myriel": "Évêque"})
    network.add_node("Nobody")
    other = igraph.Graph.from_networkx(network, vertex_attr_hashable="name")
    writers = [
        lambda path, write=write: write(network, path) for write in (nx.write_gml, nx.write_graphml, nx.write_pajek)
    ]
    for write in (*writers, other.write_graphml, other.write_pajek):
        write(str(tmp_path / "graph"))
        graph = read_graph(tmp_path / "graph")
        assert (edges_of(graph), set(vertices_of(graph))) == (as_edges(network.edges), set(network)), write


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_what_scipy_writes(dense, directed):
    network = nx.gnp_random_graph(12, 0.3, seed=1, directed=directed)
    matrix = nx.to_scipy_sparse_array(network)
    scipy.io.mmwrite(file := io.BytesIO(), matrix.toarray() if dense else matrix)
    assert edges_of(read_data(file.getvalue()).graph) == as_edges([(u + 1, v + 1) for u, v in network.edges])


@pytest.mark.filterwarnings("error")
def test_graphml_with_ports_odd_attributes_and_the_labels_of_yed():
    node = '<node id="n{}"><port name="p"/><data key="k">x</data><data key="y"><Shape><NodeLabel>{}</NodeLabel></Shape>'
    nodes = "".join(node.format(*pair) + "</data></node>" for pair in enumerate(["Ann", "Bo"]))
    keys = '<key id="k" attr.name="age" attr.type="int"/><key id="y"/>'
    text = f'<graphml>{keys}<graph>{nodes}<edge source="n0" target="n1"/></graph></graphml>'
    assert edges_of(read_data(text).graph) == as_edges([("Ann", "Bo")])


def test_graphml_in_a_declared_code_page_and_without_a_namespace():
    text = '<?xml version="1.0" encoding="koi8-r"?><graphml><graph><edge source="да" target="нет"/></graph></graphml>'
    for encoding in ("koi8-r", "utf-16", "utf-8-sig"):
        assert edges_of(read_data(text.encode(encoding)).graph) == as_edges([("да", "нет")])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("p edge 3 3\ne 1 2\ne 2 3\n", "line 1: .*3 edges.*lists 2.*--ignore-counts"),
        ("p edge 3 1\ne 1 2\ne 2 3\n", "line 1: .*--ignore-counts"),
        ("p edge 3 1\ne 0 2\n", "line 2: vertex 0"),
        ("p edge 2 1\ne 1 7\n", "line 2: vertex 7"),
        ("p edge 3 1\ne 1 99999999999999999999999\n", "line 2: vertex 9999"),
        ("p edge 3 1\ne 1 2x\n", "line 2: '2x'"),
        ("p edge 3 1\ne 1 2\np edge 3 1\n", "line 3"),
        ("p edge 3\ne 1 2\n", "line 1: expected 'p edge"),
        ("c no problem line\ne 1 2\ne 2 3\n", "line 2: .*'p edge'"),
        ("c\nc only a comment\n", "line 2: .*'p edge'"),
        ("p cnf 3 1\n1 -2 0\n", "formula"),
        ("p edge 4000000000 1\ne 1 2\n", "line 1: .*limit"),
        ("p edge 5 99999999999\ne 1 2\n", "line 1: .*limit"),
        ("p edge -5 1\ne 1 2\n", "line 1: .*limit"),
        (b"11\np edge 9 1\n\0\x80\0", "row 4 of 9"),
        (f"{BANNER} pattern general\n3 4 1\n1 4\n", "line 2: .*square"),
        (f"{BANNER} pattern general\n3 3 2\n1 2\n", "line 2: .*--ignore-counts"),
        (f"{BANNER} pattern general\n1 2\n2 3\n", "line 2: expected the sizes"),
        (f"{BANNER} real general\n30 30 1\n1 2", "line 3: .*cut short"),
        (f"{BANNER} pattern general\n", "line 1: .*ends"),
        ("5 5\n2 3\n1 3\n1 2 4\n", "line 1: .*--ignore-counts"),
        ("*Vertices 3\n1 a\n2 b\n", "line 3: .*cut short"),
        ("*Vertices 3\n*Edges\n1 4\n", "line 3: vertex 4"),
        ("graph [\nnode [ id 1 ]\nedge [ source", "GML.*line"),
        ("<graphml>\n<graph>\n<node id=", "GraphML.*line 3"),
        ("<graphml><graph/><graph/></graphml>", "2 graphs"),
        (struct.pack("<7I", 4, 2, 2, 1, 1, 1, 5), "vertex 5"),
        (struct.pack("<5I", 4, 400_000_000, 2, 1, 1), "cut short"),
        (struct.pack("<6I", 4, 2, 1, 1, 0, 1), "one end only"),
        ("", "empty"),
        (" \n\n", "empty"),
        ("# nothing\n", "no edges"),
        ("<!doctype HTML>\n<p>Sorry", "html"),
        ("404: Not Found", "server"),
        ('<?xml version="1.0"?>\n<svg>', "XML"),
        ('{"nodes": [1, 2]}', "JSON"),
        ("[[1, 2],\n [2, 3]]", "JSON"),
        ("digraph G {\n a -> b\n}", "DOT"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:12\nsize 5\n", "LFS"),
        (b"%PDF-1.4\n1 0 obj\n", "PDF"),
        (bytes(range(256)), "binary"),
    ],
    ids=lambda value: repr(value)[-30:],
)
def test_a_bad_file_gets_one_line_that_names_the_cause(data, message):
    with pytest.raises(GraphFormatError, match=message) as caught:
        read_data(data)
    assert "\n" not in str(caught.value)


def test_a_miscount_can_be_accepted_and_is_then_a_remark():
    reading = read_data("p edge 3 3\ne 1 2\ne 2 3\n", ignore_counts=True)
    assert edges_of(reading.graph) == PATH
    assert "3 edges" in reading.notes[0]


def test_a_remark_is_a_warning_on_the_callers_line(caplog):
    with pytest.warns(InputWarning, match="dropped 1 loop") as caught:
        solve(io.StringIO("1 2\n2 2\n"), 1)
    assert [warning.filename for warning in caught] == [__file__]
    assert "dropped 1 loop" in caplog.text


def test_a_missing_file_is_an_error_of_both_families(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent") as caught:
        read_graph(tmp_path / "absent")
    assert isinstance(caught.value, FileError)
    with pytest.raises(FileError):
        read_graph(tmp_path)
