"""Random graphs in random layouts: the reader gives that graph or refuses, and never another."""

import io
import random
import re

import networkx as nx
import pytest

from graph_files import as_edges, edges_of, read_data
from layouts import random_table
from relaxplex import GraphFormatError, read_graph
from relaxplex.graph import limits


@pytest.mark.parametrize("form", ["file", "frame"])
def test_a_table_gives_its_graph_or_is_refused(form):
    refused = 0
    for seed in range(300):
        table = random_table(seed)
        data = io.StringIO(table.text(random.Random(seed))) if form == "file" else table.frame()
        try:
            assert edges_of(read_graph(data)) == as_edges(table.pairs), seed
        except GraphFormatError as doubt:
            assert sorted(table.ends) != [1, 2], seed
            assert re.search("columns|--header|--delimiter", str(doubt)), seed
            refused += 1
    assert 30 < refused < 150


@pytest.mark.parametrize("n", [5, 6, 9, 15, 40, 2000])
def test_a_sorted_list_with_weights_like_its_vertices_needs_no_flag(n):
    for seed in range(30 if n < 100 else 1):
        generator = random.Random(seed)
        pairs = sorted((u + 1, v + 1) for u, v in nx.gnm_random_graph(n, 2 * n - 3, seed).edges)
        text = "".join(f"{u} {v} {generator.randint(1, n)}\n" for u, v in pairs)
        assert edges_of(read_data(text).graph) == as_edges(pairs), text


@pytest.mark.parametrize("first", ["layer", "time", "row"])
def test_a_long_list_is_judged_by_more_than_its_first_rows(first):
    pairs = sorted(nx.gnm_random_graph(3000, 9000, 1).edges)
    step = {"layer": 3000, "time": 7, "row": 1}[first]
    with pytest.raises(GraphFormatError, match="--columns 2,3"):
        read_data("".join(f"{1 + row // step} {u} {v}\n" for row, (u, v) in enumerate(pairs)))


SCRAPS = [
    "a",
    "Bo",
    "é",
    "7",
    "07",
    "x y",
    '"q"',
    '"r,s"',
    '"t""u"',
    "#v",
    "NA",
    "",
    " w ",
    "(0, 1)",
    "-",
    "{}",
    "\xa0",
]


def test_the_scanner_and_python_read_names_alike(monkeypatch):
    def outcome(text, small_bytes, **options):
        monkeypatch.setattr(limits, "SMALL_BYTES", small_bytes)
        try:
            graph = read_data(text, **options).graph
        except GraphFormatError:
            return None
        return edges_of(graph), graph.n

    generator = random.Random(0)
    for _ in range(600):
        rows = [("source", "target", "weight"), *((f"n{v}", f"n{v + 1}", str(v)) for v in range(4))]
        for _ in range(2):
            rows.append((*generator.choices(SCRAPS, k=2), generator.choice(["3", "0.5", "", "NA", '"4"', "1e1"])))
        text = "".join(map("{}\n".format, map(generator.choice(",;\t ").join, rows)))
        options = generator.choice([{}, {"min_weight": 2}])
        assert outcome(text, 0, **options) == outcome(text, 1 << 20, **options), text
