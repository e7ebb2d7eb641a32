"""Edge lists and CSV files: headers, columns, labels, and files that can be read in two ways."""

import io
import random
import re
from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from graph_files import as_edges, edges_of, read_data, vertices_of
from relaxplex import ArgumentError, GraphFormatError

PAW = [(1, 2), (2, 3), (1, 3), (3, 4)]
NAMED_PAW = [("Ann", "Bo"), ("Bo", "Cy"), ("Ann", "Cy"), ("Cy", "Di")]


def rows(pattern, pairs):
    return "".join(pattern.format(*pair, index=index) + "\n" for index, pair in enumerate(pairs, 1))


@pytest.mark.parametrize("pairs", [PAW, NAMED_PAW], ids=["numbers", "names"])
@pytest.mark.parametrize(
    ("above", "pattern"),
    [
        ("", "{} {}"),
        ("", "{}, {}"),
        ("", "{}|{}"),
        ("", "{} {};"),
        ("", "{} -> {}"),
        ("", "{},{},"),
        ("", ",{},{}"),
        ("", "'{}','{}'"),
        ("", '"{}" "{}"'),
        ("", "{}\t\t{}"),
        ("", "{} {} 0,5"),
        ("", "{} {} # a remark, this"),
        ("", "{} {} {{'weight': 1, 'kind': 'x y'}}"),
        ("", "{};{};1,5"),
        ("", "{},{},likes"),
        ("from to\n", "{} {}"),
        ("Friends of mine\n", "{} {}"),
        ("id,parent_id,name\n", "{},{},x"),
        ("FROM_NODE_ID,TO_NODE_ID\n", "{},{}"),
        ("node1,node2\n", "{},{}"),
        ("Person,Friend\n", "{},{}"),
        ("Winner,Loser\n", "{},{}"),
        ("Report,2024\n\nWinner,Loser\n", "{},{}"),
        ("row,col,value\n", "{},{},3"),
        ("No.,Winner,Loser\n", "{index},{},{}"),
        ("reply_author,post_author,n\n", "{},{},{index}"),
        ("user,friend,age1,age2\n", "{},{},3{index},32"),
        ("u,v,w\n", "{},{},1"),
        ("Wer;Wen;Gewicht\n", "{};{};2"),
        ("sep=;\nSource;Target\n", "{};{}"),
        ("Friends,\nExported in May, 2024\n\nSource,Target\n", "{},{}"),
        ("Friends\nPerson,Friend\n", "{},{}"),
        ("id,source,target\n", "{index},{},{}"),
        ("weight,target,type,source\n", "7,{},x,{}"),
        ("source,target,note\n", '{},{},"two lines,\n9,8"'),
        (",0,1\n", "{index},{},{}"),
        ('"","a","b"\n', '"{index}",{},{}'),
        ('"from" "to"\n', '"{index}" {} {}'),
        ("# id source target\n", "{index} {} {}"),
        ("| source | target |\n|---|---|\n", "| {} | {} |"),
    ],
)
def test_layouts(above, pattern, pairs):
    graph = read_data(above + rows(pattern, pairs)).graph
    assert (edges_of(graph), graph.n) == (as_edges(pairs), 4)


@pytest.mark.parametrize(
    "pairs",
    [
        [(-5, 0), (0, 7), (7, -5)],
        [(1, 2**31), (2**31, 4_000_000_000)],
        [(-(2**63), 2**63 - 1), (5, 2**63 - 1)],
        [(10**30, 2), (2, 2**63)],
        [("007", "7"), ("7", "07"), ("07", "007")],
        [("1.1", "1.10"), ("1.10", "1.0"), ("1.0", "1")],
        [("1", "2"), ("2", "x"), ("x", "1")],
        [("NA", "ZA"), ("ZA", "null"), ("null", "NA")],
        [("#a", "#b"), ("#b", "c"), ("c", "#a")],
        [("c", "e"), ("p", "c"), ("e", "p")],
        [("a", "b"), ("c", "d")],
        [("v1", "v2"), ("v3", "v4")],
        [("node1", "node2"), ("node2", "node3")],
        [("source", "a"), ("a", "target")],
        [("a", "from"), ("from", "to"), ("to", "a")],
        [("graph", "node"), ("node", "edge")],
        [("<a>", "<b>"), ("<b>", "<c>")],
        [("東京", "Москва"), ("Москва", "🙂")],
    ],
    ids=str,
)
@pytest.mark.parametrize("pattern", ["{} {}", "{},{}", "{}\t{}"])
def test_labels_come_back_unchanged(pairs, pattern):
    graph = read_data(rows(pattern, pairs)).graph
    assert edges_of(graph) == as_edges(pairs)
    assert vertices_of(graph) == sorted({label for pair in pairs for label in pair})


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "labels",
    [
        ["020 7946 01", "020 7946 02", "020 7946 03", "020 7946 04"],
        ["1 2", "1 3", "2 3", "3 4"],
        ["%C3%85land", "%E2%82%AC", "Oslo", "%21"],
        ["#one", "#two", "#three", "four"],
        ["a\\", "\\b", "c\\n", "d"],
    ],
    ids=str,
)
@pytest.mark.parametrize("header", ["", "source{}target\n", "Caller{}Called\n"])
def test_every_row_of_odd_labels_is_read(header, labels, delimiter):
    pairs = [(labels[u - 1], labels[v - 1]) for u, v in PAW]
    text = "# links between pages\n\n" + header.format(delimiter) + rows(delimiter.join(["{}", "{}"]), pairs)
    assert edges_of(read_data(text).graph) == as_edges(pairs)


@pytest.mark.parametrize("label", ["NA", "#N/A", "#x", "# x", "% y", "-", "//", "a\\", ","])
@pytest.mark.parametrize("delimiter", ",\t")
def test_a_quoted_cell_is_a_label(label, delimiter):
    for others in ("xyz", "123"):
        pairs = [(label, others[0]), (others[0], others[1]), (others[1], others[2])]
        text = f"source{delimiter}target\n" + rows(f"{{}}{delimiter}{{}}", pairs).replace(label, f'"{label}"', 1)
        assert edges_of(read_data(text).graph) == as_edges(pairs)


@pytest.mark.parametrize("last", ["Ann", "Zed"])
def test_a_first_row_is_a_header_unless_the_whole_file_has_one_of_its_names(last):
    names = ["".join(letters).title() for letters in permutations("cdefghij", 6)]
    pairs = [*pairwise(names), (names[0], last)]
    graph = read_data("Ann,Bo\n" + rows("{},{}", pairs)).graph
    assert edges_of(graph) == as_edges(pairs + [("Ann", "Bo")] * (last == "Ann"))


def test_a_late_name_makes_every_label_text_as_it_was_spelt():
    reading = read_data(rows("{}.0 {}", [(v, v + 5000) for v in range(1000)]) + "5000 x\n")
    assert {"0.0", "5000", "x"} <= set(vertices_of(reading.graph))
    assert "line 1001" in reading.notes[0]


def test_spellings_that_look_the_same_are_one_vertex_and_near_ones_are_remarked_on():
    reading = read_data("source,target\nZoe\u0308,Ann Lee\nZoë,Bo\nAnn\xa0Lee,BO\nO’Dea,Bo\nO'Dea,BO\n")
    assert vertices_of(reading.graph) == ["Ann Lee", "BO", "Bo", "O'Dea", "Zoë"]
    assert reading.notes == ["line 4: 'BO' and 'Bo' are different vertices"]


def test_the_scanner_and_python_read_numbers_alike():
    generator = random.Random(5)
    for _ in range(300):
        value = generator.choice([-1, 1]) * generator.randrange(10 ** generator.randrange(1, 16))
        text = generator.choice(["%d", "%.1f", "%.18e", "%.15E"]) % value
        for line in (f"{text},{10**17}", f'"{text}",{10**17}'):
            assert vertices_of(read_data(line).graph) == [value, 10**17], line
    assert vertices_of(read_data("7\t1\xa0001\n1001\t20\u202f004\n").graph) == [7, 1001, 20_004]
    assert vertices_of(read_data("1e+05 2\n2 1.2e+05\n").graph) == [2, 100_000, 120_000]


def test_what_other_libraries_write_by_default():
    karate = nx.karate_club_graph()
    for network in (karate, nx.les_miserables_graph(), nx.relabel_nodes(nx.grid_2d_graph(3, 3), str)):
        for write in (nx.write_edgelist, nx.write_weighted_edgelist, nx.write_adjlist):
            write(network, file := io.BytesIO())
            assert edges_of(read_data(file.getvalue()).graph) == as_edges(network.edges), write
    np.savetxt(file := io.BytesIO(), np.array(karate.edges))
    tables = nx.to_pandas_edgelist(karate), pd.DataFrame(list(karate.edges))
    for data in (file.getvalue(), *(table.to_csv() for table in tables)):
        assert edges_of(read_data(data).graph) == as_edges(karate.edges)


def test_the_command_that_networkx_puts_above_an_adjacency_list_is_no_row():
    assert edges_of(read_data("#make.py --seed 2\n# GMT Mon\n# \n1 2 3\n2 3\n3 4\n4\n").graph) == as_edges(PAW)


CYCLE = [(1, 2), (2, 3), (3, 4), (4, 1)]
MATRIX = "0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n"


@pytest.mark.parametrize(
    ("text", "flag", "options", "pairs"),
    [
        ("Di,Ed\nAnn,Bo\nCy,Flo\n", "--no-header", {"header": False}, [("Di", "Ed"), ("Ann", "Bo"), ("Cy", "Flo")]),
        ("Ann Lee 1,5\nBo Kim 2,5\n", "--delimiter", {"delimiter": " "}, [("Ann", "Lee"), ("Bo", "Kim")]),
        ("Graph 7\n1 2\n2 3\n", "--header", {"header": True}, PAW[:2]),
        ("4\n1 2\n2 3\n", "--header", {"header": True}, PAW[:2]),
        ("4 3\n1 2\n2 3\n1 3\n", "--format edgelist", {"format": "edgelist"}, PAW),
        ("5 4\n1 2\n2 3\n1 3\n3 4\n", "--format edgelist-n-m", {"format": "edgelist-n-m"}, None),
        ("9 30\n1 2\n2 3\n", "--format edgelist", {"format": "edgelist"}, [(9, 30), *PAW[:2]]),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", "--format metis", {"format": "metis"}, CYCLE),
        ("1 2 3\n2 3\n3 4\n4\n", "--format adjacency-list", {"format": "adjacency-list"}, PAW),
        ("1 2 4\n2 1 3\n3 2 4\n4 1 3\n", "--format adjacency-list", {"format": "adjacency-list"}, CYCLE),
        (MATRIX, "--format adjacency-matrix", {"format": "adjacency-matrix"}, [(u - 1, v - 1) for u, v in PAW]),
        ("1: 2 3\n2: 3\n3: 4\n", "--format adjacency-list", {"format": "adjacency-list"}, PAW),
        ("a binds b\nb binds c\n", "--columns", {"columns": (1, 3)}, ["ab", "bc"]),
        ("a,b,x;y\nb,c,x;z\n", "--delimiter", {"delimiter": ","}, ["ab", "bc"]),
        ("a b\nb c very close\nc a\n", "--columns", {"columns": (1, 2)}, ["ab", "bc", "ca"]),
        ("boss,staff,from,to\na,b,1990,1995\n", "--columns", {"columns": ("Boss", "staff")}, ["ab"]),
        ("% bip unweighted\n1 2\n2 3\n", "--format edgelist", {"format": "edgelist"}, PAW[:2]),
        ("% sym\n% 9 4 4\n1 2\n2 3\n", "--ignore-counts", {"ignore_counts": True}, PAW[:2]),
        ("a b\n#a c\nb c\n", "--comments", {"comments": "#"}, ["ab", "bc"]),
        ("a,b\n% up,a\nb,c\n", "--comments", {"comments": ""}, ["ab", "bc", ("% up", "a")]),
        ("n,from,to\n#1,a,b\n2,b,c\n3,c,d\n", "--comments", {"comments": ""}, ["ab", "bc", "cd"]),
    ],
)
def test_a_doubt_is_refused_with_the_flag_that_settles_it(text, flag, options, pairs):
    with pytest.raises(GraphFormatError, match=rf"line \d+: .*{flag}"):
        read_data(text)
    assert edges_of(read_data(text, **options).graph) == as_edges(pairs or PAW)


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("Winner,Loser\nAnn,Bo\nBo,Cy\n", "--no-header"),
        ("Ann Bo\n#Cy Ann\nBo Di\n", "--comments"),
        ("Ann,Bo\n# Ann,Di\nBo,Di\n", "--comments"),
        ("#1 3\n1 2\n2 3\n", "--comments"),
        ("Oslo Rome\nRome Route 66\n", "weight"),
        ("# Nodes: 9 Edges: 20\n1 2\n", "20 edges"),
        ("4 3\n0 1\n1 2\n2 3\n", "--format edgelist"),
    ],
)
def test_a_likely_reading_is_remarked_on(text, remark):
    assert remark in " ".join(read_data(text).notes)


def test_no_small_edge_list_is_misread_in_silence():
    generator, plain = random.Random(1), 0
    for _ in range(1500):
        ids = range(generator.randrange(2), generator.randrange(4, 12))
        pairs = [generator.sample(ids, 2) for _ in range(generator.randrange(1, 15))]
        weights = generator.choice([[""], [" 1"], [" 1", " 2", " 3", " 4"]])
        text = "".join(f"{u} {v}{generator.choice(weights)}\n" for u, v in pairs)
        try:
            reading = read_data(text)
        except GraphFormatError as doubt:
            assert re.search("--format|--columns|--all-edges", str(doubt)), text
            continue
        right = edges_of(reading.graph) == as_edges(pairs)
        assert right or "--format" in " ".join(reading.notes), text
        plain += right
    assert plain > 1400


def test_what_is_dropped_takes_one_line():
    assert read_data(rows("{} {}", PAW)).notes == []
    notes = read_data("1 2 5\n2 1 5\n3 3 1\n2 3 1\n1 2 8\n").notes
    assert notes == ["dropped 1 loop, 2 repeated or reversed edges, weights or other extra columns"]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("1 2\n2 3\n3", 3),
        ("1 2 1\n2 3 1\n1 3 1\n3 4", 4),
        ("1,2,1\n2,,1\n1,3,1\n", 2),
        ("1\t2\t1\n2\t\t1\n1\t3\t1\n", 2),
        ("1,2\n2,NA\n3,1\n", 2),
        ("1,2\n#N/A,2\n3,1\n", 2),
        ('a,b\nb,"c\nc,d\n', 2),
        ('a,b\nb,"c\nc,d"\nd,a\n', 2),
        ("Oslo Rome\nNew York Oslo\nRome Bern\n", 2),
        ("source,target\nAnn,Bo\nLee, Ann,Bo\n", 3),
        ("source,weight\nAnn,1\n", 1),
        ("source,target\n", 1),
        ("hero,friend,scenes\n1,,2\n2,,3\n", "[12]"),
        ("1 2\n2 1.23457E+11\n", 2),
        ("source;target\n7;8\n1,23457E+17;1,23458E+17\n", 3),
        (rows("{} {}", [(v, 987654321012341000 + 1000 * v) for v in range(1, 6)]), 1),
        ("1 2\n" * 1000 + "2 3\0\0\0\n", 1001),
        ("Dear reader,\nthis is a letter and\nit is not a graph at all.\nYours\n", r"\d"),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_a_bad_row_is_named(text, line):
    with pytest.raises(GraphFormatError, match=f"line {line}: "):
        read_data(text)


@pytest.mark.parametrize(
    ("text", "vertices"),
    [
        ("6 4\n0 1\n1 2\n0 2\n2 3\n", range(6)),
        ("6 4\n1 2\n2 3\n1 3\n3 6\n", range(1, 7)),
        ("4 4\n1 2\n2 3\n1 3\n3 4\n", range(1, 5)),
        ("6 6 2\n1 2\n3 6\n", range(1, 7)),
        ("n m\n5 2\n0 1\n1 3\n", range(5)),
        ("5 2\n0 1\n1 0\n1 3\n3 1\n", range(5)),
        ("3 2\n10 20\n20 30\n", [10, 20, 30]),
        ("1 2\n2 3\n1 3\n", [1, 2, 3]),
        ("3 4\n1 2\n2 3\n1 3\n", [1, 2, 3, 4]),
        ("30 4000000000\n10 20\n20 30\n", [10, 20, 30, 4_000_000_000]),
        ("% sym unweighted\n% 1 5 5\n1 2\n", range(1, 6)),
        ("source,target\n1,2\nsource,target\n2,9\n", [1, 2, 9]),
    ],
)
def test_declared_vertices_count_and_none_is_invented(text, vertices):
    assert vertices_of(read_data(text).graph) == list(vertices)


@pytest.mark.parametrize(
    "options",
    [
        {"format": "lotus"},
        {"columns": (0, 1)},
        {"columns": (2, 2)},
        {"columns": "ab"},
        {"columns": ("a", "b")},
        {"delimiter": "12"},
        {"comments": "1"},
        {"encoding": "klingon"},
        {"encoding": "hex"},
    ],
    ids=str,
)
def test_bad_options_are_refused(options):
    with pytest.raises(ArgumentError):
        read_data("1 2\n", **options)
