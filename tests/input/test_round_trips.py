"""Random graphs survive every format, and the stored form keeps its promises."""

import hashlib
import pickle
import random

import numpy as np
import pytest

from graph_files import as_edges, assert_well_formed, edges_of, read_data, vertices_of, written
from relaxplex import ArgumentError, FileError, Graph, GraphFormatError, read_graph, write_graph
from relaxplex.graph import store
from relaxplex.graph.fingerprint import fingerprint
from relaxplex.graph.formats import EDGES_ONLY, FIRST_NUMBER, WRITABLE
from support import random_graph

AWKWARD = [
    "Ann Lee",
    'a "b"',
    "x,y",
    "x;y",
    "#tag",
    "%",
    "é",
    "東京",
    "007",
    "7",
    "{}",
    "(1, 2)",
    "a|b",
    "c",
    "<&>",
    "'",
]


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


@pytest.mark.parametrize("format", [format for format in WRITABLE if format not in FIRST_NUMBER])
def test_awkward_labels_are_read_back(format):
    generator = random.Random(format)
    for _ in range(30):
        pairs = [generator.sample(AWKWARD, 2) for _ in range(generator.randrange(1, 12))] + [["é", "7"]]
        data = written(Graph.from_edges(pairs), format)
        assert edges_of(read_data(data).graph) == as_edges(pairs), data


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
