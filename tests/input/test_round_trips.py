"""Random graphs survive every format, and the stored form keeps its promises."""

import hashlib
import pickle
import random
import unicodedata
import warnings

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

from graph_files import as_edges, assert_well_formed, edges_of, read_data, vertices_of, written
from relaxplex import ArgumentError, FileError, Graph, GraphFormatError, read_graph, write_graph
from relaxplex.graph import store
from relaxplex.graph.edge_text import fingerprint
from relaxplex.io.common.formats import EDGES_ONLY, FIRST_NUMBER, WRITABLE
from relaxplex.io.write import REFERENCED
from support import random_graph

AWKWARD = [
    *("Ann Lee", 'a "b"', '"', "x,y", "x;y", "a|b", "a\tb", "#tag", "C#", "%", "%41", "//", "*Edges", "<&>", "'", "=1"),
    *("é", "e\u0301", "東京", "😀", "Ann\xa0Lee", " a", "a ", "a\nb", "a\rb", "a\x01", "a\x85b", "O'Neil", "a/b"),
    *("007", "7", "7.0", "-1", "1e5", "1.23457E+11", "True", "{}", "()", "[]", "(1, 2)", "n0", "n1"),
    *("NA", "N/A", "nan", "NULL", "None", "-", "?", "#N/A", "\\N", "source", "target", "c", "e", "p", "dl", "graph"),
    *("a\\", "\\", "a\\\\b", 'a\\"', "a\\n", "&#34;", "&amp;", "&quot;", "R&D", "]]>", "Ann", "Bo", "Cy"),
]
ALWAYS_HELD = ["NA", "N/A", "a\\", "\\\\", 'a "b"', "&#34;", "#tag", "%41", "Ann Lee", "Zoë", "R&D", "source"]
LABELLED = [format for format in WRITABLE if format not in FIRST_NUMBER]


@pytest.mark.parametrize("format", WRITABLE)
def test_random_graphs_are_read_back(format):
    generator = random.Random(format)
    told = 0
    for seed in range(60):
        graph = random_graph(seed, generator.choice([0, 1, 2, 3, 5, 8, 9, 17, 40]), generator.choice([0, 0.1, 0.5, 1]))
        if format in EDGES_ONLY and not graph.m:
            continue
        data, first = written(graph, format), FIRST_NUMBER.get(format, 0)
        expected = {frozenset(str(v + first) for v in edge) for edge in edges_of(graph)}
        readings = [read_data(data, format)]
        try:
            readings.append(read_data(data))
            told += 1
        except GraphFormatError as doubt:
            assert "--format" in str(doubt)
        for reading in readings:
            assert_well_formed(reading.graph)
            assert {frozenset(map(str, edge)) for edge in edges_of(reading.graph)} == expected, data
            assert reading.graph.n == (len(set().union(*expected)) if format in EDGES_ONLY else graph.n), data
    assert told >= 25


def read_by_others(path, format):
    """The edges as NetworkX and igraph see them. Both leave tables to pandas."""
    if format in ("csv", "tsv"):
        table = pd.read_csv(path, sep="," if format == "csv" else "\t", dtype=str, keep_default_na=False)
        network, other = nx.from_pandas_edgelist(table), igraph.Graph.DataFrame(table, use_vids=False)
    else:
        network = getattr(nx, f"read_{format}")(path)
        with warnings.catch_warnings(action="ignore"):
            other = igraph.Graph.Read(str(path), "ncol" if format == "edgelist" else format)
    names = other.vs["label" if format == "gml" else "name"]
    return list(network.edges()), [(names[u], names[v]) for u, v in other.get_edgelist()]


def as_text(edges):
    """A table's reader takes the two forms of an accent, or of a space, for one."""
    return {frozenset(unicodedata.normalize("NFKC", str(label)) for label in edge) for edge in edges}


def assert_read_back(pairs, format, path):
    graph = Graph.from_edges(pairs)
    write_graph(graph, path, format)
    copy, expected = read_data(path.read_bytes()).graph, as_edges(pairs)
    assert (copy.n, copy.m) == (graph.n, graph.m), pairs
    if format in EDGES_ONLY:
        assert as_text(edges_of(copy)) == as_text(expected), pairs
    else:
        assert {frozenset(map(str, edge)) for edge in edges_of(copy)} == expected, pairs
    if format == "relaxplex":
        return
    # Neither library decodes Pajek's references, and igraph decodes none of GML's by number.
    for edges, decodes in zip(read_by_others(path, format), (format != "pajek", format not in REFERENCED), strict=True):
        spelt = {label: label for edge in expected for label in edge}
        if not decodes:
            spelt = {label: REFERENCED[format].sub(lambda char: f"&#{ord(char[0])};", label) for label in spelt}
        assert len(edges) == graph.m, pairs
        assert as_edges(edges) == {frozenset(map(spelt.get, edge)) for edge in expected}, pairs


@pytest.mark.parametrize("format", LABELLED)
def test_awkward_labels_are_read_back_by_all_or_refused(format, tmp_path):
    generator, refusals = random.Random(format), []
    for number in range(300):
        labels = [*generator.sample(AWKWARD, generator.choice([1, 2, 2, 4])), "Di", "Ed"][: generator.randrange(2, 7)]
        pairs = [generator.sample(labels, 2) for _ in range(generator.randrange(1, 9))]
        try:
            assert_read_back(pairs, format, path := tmp_path / str(number))
        except ArgumentError as refusal:
            refusals.append(str(refusal))
            assert not path.exists()
    assert all(f"{format} cannot hold" in refusal for refusal in refusals)
    assert len(refusals) < (200 if format == "edgelist" else 70)


@pytest.mark.parametrize("format", [format for format in LABELLED if format != "edgelist"])
def test_marks_quotes_and_backslashes_survive(format, tmp_path):
    for label in ALWAYS_HELD:
        assert_read_back([(label, "Ann"), ("Ann", "Bo"), ("Bo", label)], format, tmp_path / "graph")


def test_an_edge_list_of_words_does_not_start_with_a_row_like_a_header(tmp_path):
    assert_read_back([("Al", "Bo"), ("O'Neil", "Zoë"), ("Zoë", "a/b")], "edgelist", tmp_path / "graph")


@pytest.mark.parametrize("format", EDGES_ONLY)
def test_labels_that_a_table_would_merge_are_refused(format):
    with pytest.raises(ArgumentError, match="cannot hold"):
        written(Graph.from_edges([("é", "a"), ("e\u0301", "b"), ("a", "b")]), format)


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ('"a &#34;b&#34;"', 'a "b"'),
        ('"&#268;ech &#9999999; R&D"', "Čech &#9999999; R&D"),
        ('"a\\" 0.1 0.2 "box"', "a\\"),
        ('"a \\"b\\" c" 0.1 0.2', 'a "b" c'),
        ('"a "b"" 0.0 0.0 ellipse', 'a "b"'),
    ],
)
def test_pajek_names_of_other_programs(line, name):
    assert vertices_of(read_data(f'*Vertices 2\n1 {line}\n2 "z"\n*Edges\n1 2\n').graph) == [name, "z"]


@pytest.mark.parametrize("format", ["dimacs", "matrixmarket", "edgelist", "csv", "metis", "kplexs-bin"])
def test_a_graph_of_many_chunks_with_one_very_long_row(format):
    n = 150_000
    edges = np.random.default_rng(0).integers(n, size=(2 * n, 2))
    edges[:n] = np.column_stack([np.full(n, 700), np.arange(n)])
    graph = Graph.from_edges(edges, n)
    assert_well_formed(graph)
    copy = read_data(written(graph, format)).graph
    assert np.array_equal(copy.offsets, graph.offsets)
    assert np.array_equal(copy.neighbours, graph.neighbours)


@pytest.mark.parametrize("name", ["g.clq.gz", "g.mtx.bz2", "g.rpx.xz", "g.GraphML"])
def test_the_extension_picks_format_and_compression(name, tmp_path):
    graph = random_graph(1, 20, 0.3)
    write_graph(graph, tmp_path / name)
    assert fingerprint(read_graph(tmp_path / name)) == fingerprint(graph)


def test_the_fingerprint_is_that_of_its_definition():
    graph = random_graph(2, 120, 0.2)
    text = "".join(f"{u + 1} {v + 1}\n" for u, v in sorted(map(sorted, edges_of(graph))))
    assert fingerprint(graph) == hashlib.sha256(text.encode()).hexdigest()


@pytest.mark.parametrize("pairs", [[], [(1, 2), (2, 3)], [(-9, 2**40), (5, -9)], [("a", 2**70), ("é", "a")]], ids=str)
def test_a_stored_graph_is_mapped_read_only_with_its_labels(pairs, tmp_path):
    graph = Graph.from_edges(np.array(pairs) if all(isinstance(u, int) for u, _ in pairs) else pairs)
    store.save_graph(graph, path := tmp_path / "graph")
    for copy in (store.load_graph(path), read_graph(path), pickle.loads(pickle.dumps(graph))):
        assert (edges_of(copy), vertices_of(copy)) == (as_edges(pairs), vertices_of(graph))
    mapped = store.load_graph(path)
    assert not mapped.offsets.flags.owndata
    with pytest.raises(ValueError, match="WRITEABLE"):
        mapped.offsets.flags.writeable = True


def test_saving_replaces_a_file_whole_or_not_at_all(tmp_path):
    store.save_graph(old := random_graph(1, 30, 0.5), path := tmp_path / "graph")
    mapped = store.load_graph(path)
    with pytest.raises(ArgumentError):
        store.save_graph(Graph.from_edges([((0, 1), (1, 1))]), path)
    assert edges_of(store.load_graph(path)) == edges_of(old)
    store.save_graph(random_graph(2, 5, 0.5), path)
    assert edges_of(mapped) == edges_of(old)
    assert list(tmp_path.iterdir()) == [path]
    with pytest.raises(FileError):
        store.save_graph(old, tmp_path / "absent" / "graph")


def test_a_stored_graph_of_another_version_or_length_is_refused(tmp_path):
    data, path = written(random_graph(1, 9, 0.5), "relaxplex"), tmp_path / "graph"
    for damaged, message in (
        (data[:-1], "cut short"),
        (b"", "cut short"),
        (data[:16] + b"\x09" + data[17:], "version 9"),
    ):
        path.write_bytes(damaged)
        with pytest.raises(GraphFormatError, match=message):
            store.load_graph(path)
