"""What each command prints and writes."""

import json
from pathlib import Path

import pytest

import relaxplex
from relaxplex.variants import VARIANTS
from support import random_graph

KEYS = {
    "status",
    "size",
    "vertices",
    "upper_bound",
    "nodes",
    "color_percent",
    "solve_seconds",
    "n",
    "m",
    "k",
    "algorithm",
    "components",
}
FOUR = ["Ann Lee", "Bo, Jr", "Di", "Zoë"]


def test_solve_prints_json_alone_and_remarks_apart(run):
    done = run("solve", "friends.csv", "-k", "2", "--json")
    result = json.loads(done.out)
    assert (done.code, set(result)) == (0, KEYS)
    assert (result["status"], result["vertices"], result["upper_bound"], result["n"]) == ("optimal", FOUR, 4, 5)
    assert done.err == ["relaxplex: friends.csv: dropped weights or other extra columns"]


def test_solve_prints_a_readable_summary(run):
    lines = [line.split() for line in run("solve", "-", "-k", "1", stdin="1 2\n2 3\n1 3\n3 4\n").out.splitlines()]
    assert ["size", "3"] in lines
    assert ["vertices", "1,", "2,", "3"] in lines


def test_several_k_give_a_line_and_files_each(run):
    done = run("solve", "friends.csv", "-k", "1-2", "-k", "9", "--json", "-o", "best.txt", "--plot", "k{k}.png")
    assert [(result["k"], result["size"]) for result in map(json.loads, done.out.splitlines())] == [
        (1, 3),
        (2, 4),
        (9, 5),
    ]
    assert Path("best-k2.txt").read_text(encoding="utf-8").splitlines() == FOUR
    assert all(Path(f"k{k}.png").read_bytes().startswith(b"\x89PNG") for k in (1, 2, 9))


@pytest.mark.parametrize("n", [0, 150])
def test_plots_of_an_empty_and_a_large_answer(run, n):
    relaxplex.write_graph(random_graph(1, n, 0.9), "g.clq")
    assert run("solve", "g.clq", "-k", "200", "--plot", "p.svg").code == 0
    assert f"of {n} vertices" in Path("p.svg").read_text(encoding="utf-8")


def test_info(run):
    facts = json.loads(run("info", "friends.csv", "--json").out)
    assert facts.pop("fingerprint") in run("info", "friends.csv").out
    assert facts.pop("weight_range") == [1, 3]
    assert facts == {"format": "csv", "n": 5, "m": 6, "n_nonisolated": 5, "density": 0.6, "degeneracy": 2}


def test_reading_options_reach_the_reader(run):
    flags = ("--header", "--columns", "b,3", "--delimiter", ":", "--comments", "!", "--encoding", "utf-8")
    facts = json.loads(run("info", "-", "--json", *flags, stdin="!x\na:b:c\n9:1:2\n9:2:3\n").out)
    assert (facts["n"], facts["m"]) == (3, 2)
    assert run("info", "-", "--ignore-counts", "--format", "DIMACS", stdin="p edge 3 9\ne 1 2\n").code == 0


def test_verify_takes_what_solve_gives_and_other_lists(run):
    answer = run("solve", "friends.csv", "-k", "2", "--json", "-o", "best.txt").out
    for arguments in (
        ("-",),
        ("best.txt", "-k", "2"),
        ("--vertices", 'Ann Lee, "Bo, Jr", Di Zoë', "-k", "2"),
        ("--vertices", "[1, 2, 3, 4]", "--ids-from", "0", "-k", "2"),
    ):
        done = run("verify", "friends.csv", *arguments, stdin=answer)
        assert (done.code, done.out) == (0, "valid: a 2-plex of size 4\n")


@pytest.mark.parametrize(("vertices", "problem"), [("Di,Zoë,$x^", "misses 2"), ("Di,Ed", "'Ed'"), ("Di,Di", "twice")])
def test_verify_refuses_a_wrong_answer(run, vertices, problem):
    done = run("verify", "friends.csv", "-k", "1", "--vertices", vertices, "--json")
    assert (done.code, json.loads(done.out)["valid"]) == (1, False)
    assert problem in json.loads(done.out)["problem"]


def test_convert_says_what_a_format_cannot_hold(run):
    assert "--labels" in run("convert", "friends.csv", "g.clq").err[-1]
    assert run("convert", "friends.csv", "g.mtx.gz", "--labels", "names.csv").code == 0
    assert Path("names.csv").read_text(encoding="utf-8").splitlines()[:4] == [
        "number,label",
        "1,$x^",
        "2,Ann Lee",
        '3,"Bo, Jr"',
    ]
    assert relaxplex.solve("g.mtx.gz", 2).vertices == [2, 3, 4, 5]
    done = run("convert", "-", "-", "--to", "csv", stdin="p edge 3 1\ne 3 1\n")
    assert done.out == "source,target\n1,3\n"
    assert "leaves out 1" in done.err[0]


def test_algorithms_version_and_init(run):
    assert [line.split()[0] for line in run("algorithms").out.splitlines()[1:]] == list(VARIANTS)
    assert run("--version").out == f"relaxplex {relaxplex.__version__}\n"
    assert run("init", "study", "--preset", "quick").code == 0
    assert Path("study/Snakefile").is_file()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve friends.csv", "-k"),
        ("solve friends.csv -k 0", "1 or more"),
        ("solve friends.csv -k 5-2", "5-2"),
        ("solve friends.csv -k two", "two"),
        ("solve friends.csv -k 2 --time-limit nan", "time limit"),
        ("solve friends.csv -k 2 --threads 0", "threads"),
        ("solve friends.csv -k 2 --algorithm maplx", "Maplex"),
        ("solve friends.csv -k 2 --format excel", "excel"),
        ("solve friends.csv -k 2 --output friends.csv", "the input"),
        ("solve friends.csv -k 2 --output absent/best.txt", "no folder"),
        ("solve friends.csv -k 2 --plot picture.doc", ".png"),
        ("solve absent.csv -k 2", "absent.csv"),
        ("solve . -k 2", "directory"),
        ("solve - -k 2", "empty"),
        ("info friends.csv --format dimacs", "line 7"),
        ("convert friends.csv graph.what", "--to"),
        ("verify friends.csv -k 2", "--vertices"),
        ("verify friends.csv --vertices Di", "-k"),
        ("init study --preset absent", "absent"),
        ("sovle", "sovle"),
    ],
)
def test_a_mistake_gets_one_message_and_exit_code_2(run, line, cause):
    done = run(*line.split())
    [message] = [message for message in done.err if "dropped" not in message]
    assert (done.code, done.out) == (2, "")
    assert cause in message


def test_lack_of_memory_takes_one_line(run, monkeypatch):
    monkeypatch.setenv("RELAXPLEX_MEMORY_LIMIT_MB", "100")
    done = run("solve", "-", "-k", "2", stdin="p edge 400000000 0\n")
    [message] = done.err
    assert done.code == 3
    assert "out of memory" in message
