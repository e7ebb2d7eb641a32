"""`relaxplex.solve` and `Graph.from_edges`, on the objects that callers have."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import relaxplex
from graph_files import as_edges, assert_well_formed, edges_of, vertices_of
from relaxplex import ArgumentError, Graph, GraphFormatError, WrongAnswerError
from support import brute_force, random_graph

PAW = [(30, 20), (20, 10), (10, 30), (30, 45)]
NAMED = [("c", "b"), ("b", "a"), ("a", "c"), ("c", "d")]
MIXED = [((0, 1), "b"), ("b", 3), (3, (0, 1)), (3, frozenset())]
IDS = np.array([(3, 2), (2, 1), (1, 3), (3, 0)])
MATRIX = scipy.sparse.coo_array(([1, 2.5, 3, 1, 0, 0], ([3, 2, 1, 3, 0, 0], [2, 1, 3, 0, 1, 2])), shape=(5, 5))
INPUTS = {
    "pairs": (PAW, {10, 20, 30}),
    "networkx edges": (nx.Graph(PAW).edges, {10, 20, 30}),
    "named pairs": (NAMED, set("abc")),
    "array": (np.array(PAW), {10, 20, 30}),
    "unsigned array": (np.array(PAW, np.uint64) + np.uint64(2**63), {2**63 + 10, 2**63 + 20, 2**63 + 30}),
    "float array": (np.array(PAW, float), {10, 20, 30}),
    "text array": (np.array(NAMED), set("abc")),
    "networkx": (nx.Graph(MIXED), {(0, 1), "b", 3}),
    "networkx multidigraph": (nx.MultiDiGraph([*PAW, *PAW, (45, 45)]), {10, 20, 30}),
    "igraph": (igraph.Graph(IDS.tolist(), directed=True), {1, 2, 3}),
    "named igraph": (igraph.Graph.TupleList(NAMED), set("abc")),
    "scipy array with stored zeros": (MATRIX, {1, 2, 3}),
    "scipy matrix": (scipy.sparse.csr_matrix(MATRIX), {1, 2, 3}),
    "pandas": (pd.DataFrame(PAW), {10, 20, 30}),
    "pandas with named columns": (pd.DataFrame(NAMED, columns=["source", "target"]).reset_index(), set("abc")),
    "pandas with weights": (pd.DataFrame(PAW, columns=["x", "y"]).assign(weight=0.5), {10, 20, 30}),
    "pandas categories": (pd.DataFrame(NAMED).astype("category"), set("abc")),
    "pandas nullable": (pd.DataFrame(PAW).astype("Int64"), {10, 20, 30}),
}


@pytest.mark.parametrize("kind", INPUTS)
def test_the_answer_is_in_the_callers_labels(kind):
    graph, triangle = INPUTS[kind]
    vertices = relaxplex.solve(graph, 1).vertices
    assert {(label, type(label)) for label in vertices} == {(label, type(label)) for label in triangle}
    relaxplex.verify(graph, 1, vertices)


def test_isolated_vertices_of_other_libraries_count():
    for graph in (nx.empty_graph(5), igraph.Graph(5), scipy.sparse.csr_array((5, 5))):
        result = relaxplex.solve(graph, 3)
        assert (result.n, result.m, result.size) == (5, 0, 3)


@pytest.mark.parametrize("dtype", [np.int8, np.uint16, np.int32, np.int64, np.uint64])
@pytest.mark.parametrize("order", "CF")
def test_from_edges_agrees_with_sets_and_leaves_its_input_alone(dtype, order):
    generator, bounds = np.random.default_rng(1), np.iinfo(dtype)
    for low, high, n in ((0, 9, 12), (3, 20, None), (bounds.min, bounds.max, None), (bounds.max - 9, bounds.max, None)):
        edges = np.array(generator.integers(low, high, (200, 2), dtype, endpoint=True), order=order)
        before = edges.tolist()
        graph = Graph.from_edges(edges, n)
        assert_well_formed(graph)
        assert edges_of(graph) == as_edges(before)
        assert vertices_of(graph) == (list(range(n)) if n else np.unique(edges).tolist())
        assert edges.tolist() == before


def test_many_scattered_labels():
    edges = np.random.default_rng(2).integers(2000, size=(600_000, 2))
    close, scattered = Graph.from_edges(edges), Graph.from_edges(edges * 10**12)
    assert np.array_equal(close.neighbours, scattered.neighbours)
    assert vertices_of(scattered) == [label * 10**12 for label in vertices_of(close)]


def test_pairs_may_come_from_a_generator_or_be_none():
    assert edges_of(Graph.from_edges((pair for pair in [(0, 1), (1, 0), (2, 2)]), n=4)) == as_edges([(0, 1)])
    result = relaxplex.solve([], 2)
    assert (result.status, result.size, result.vertices) == ("optimal", 0, [])


@pytest.mark.parametrize(
    ("pairs", "n"),
    [
        ([(0, 3)], 3),
        (np.array([(0, -1)]), 3),
        (np.array([(0, 2**32)]), 3),
        ([("a", "b")], 3),
        ([(0, 1.5)], 3),
        ([(0, 1, 2)], None),
        (["ab"], None),
        ([([0], [1])], None),
        ([(0, None)], None),
        (np.array([(0, np.nan)]), None),
        (np.eye(3), None),
    ],
    ids=str,
)
def test_bad_pairs_are_refused(pairs, n):
    with pytest.raises(GraphFormatError):
        Graph.from_edges(pairs, n)


@pytest.mark.parametrize(
    "graph",
    [
        scipy.sparse.csr_array((2, 3)),
        pd.DataFrame([(1, 2), (2, None)]),
        pd.DataFrame([(2020, 1, 2), (2021, 2, 3)], columns=["year", "x", "y"]),
        pd.DataFrame([(1, 1), (1, 2), (2, 1)], columns=["userId", "movieId"]),
        igraph.Graph(2, vertex_attrs={"name": ["a", "a"]}),
    ],
    ids=["not square", "missing end", "time first", "two modes with the same numbers", "repeated name"],
)
def test_doubtful_objects_are_refused(graph):
    with pytest.raises(GraphFormatError):
        relaxplex.solve(graph, 1)


@pytest.mark.parametrize(
    "arguments",
    [
        *({"k": k} for k in (0, -1, 2.5, "2", True, None)),
        *({"time_limit": limit} for limit in (0, -1, float("nan"), "1")),
        *({"threads": threads} for threads in (0, 1.5, 10**6)),
        *({"graph": graph} for graph in (None, 5, {1: 2})),
        {"algorithm": "fastest"},
        {"clock": "sundial"},
        {"progress": True},
    ],
    ids=str,
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(ArgumentError):
        relaxplex.solve(**{"graph": PAW, "k": 2} | arguments)


def test_k_may_be_a_numpy_integer_or_huge():
    assert type(relaxplex.solve(PAW, np.int32(2)).k) is int
    assert relaxplex.solve(PAW, 10**30).size == 4


@pytest.mark.parametrize(
    ("vertices", "message"),
    [([10, 20, 45], "misses 2"), ([10, 10], "twice"), ([10, 11], "11 is not"), (["10"], "not in")],
)
def test_verify_says_what_is_wrong(vertices, message):
    for graph in (PAW, np.array(PAW)):
        with pytest.raises(WrongAnswerError, match=message):
            relaxplex.verify(graph, 1, vertices)


def test_threads_may_read_and_solve_at_once_and_nothing_is_printed(tmp_path, capfd):
    graphs = [random_graph(seed, 13, 0.5) for seed in range(12)]
    paths = [tmp_path / f"{seed}.clq" for seed in range(12)]
    for graph, path in zip(graphs, paths, strict=True):
        relaxplex.write_graph(graph, path)
    with ThreadPoolExecutor(4) as pool:
        sizes = list(pool.map(lambda path: relaxplex.solve(path, 2).size, paths))
    assert sizes == [brute_force(graph, 2) for graph in graphs]
    assert capfd.readouterr() == ("", "")


def test_reading_a_clean_file_prints_nothing_and_imports_no_other_graph_library():
    script = (
        "import io, sys, relaxplex; relaxplex.read_graph(io.StringIO('1 2'));"
        "assert not {'pandas', 'networkx', 'matplotlib', 'narwhals', 'chardet'} & set(sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=600)
    assert (run.returncode, run.stdout, run.stderr) == (0, "", "")
