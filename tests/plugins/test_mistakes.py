"""A mistake in a plug-in names the user's line and harms nothing, and an edit is never missed."""

import json
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import pytest

import relaxplex
from relaxplex import Node, PluginError
from relaxplex.plugins import plugin
from relaxplex.plugins.plugin import Plugin
from relaxplex.variants import HOSTS
from support import random_graph

GRAPH = random_graph(1, 40, 0.5)
NODE = Node.from_edges(2, candidates=2, members=1, edges=[(0, 1), (0, 2)])

# The line to be named is marked.
MISTAKES = {
    "SyntaxError": "def f(node):\n    return 1 +  #",
    "ModuleNotFoundError": "import no_such_module  #",
    "SystemExit": "import sys\nsys.exit(1)  #",
    "a bound takes \\(node\\)": "def f():  #\n    return 1",
    "a Node has no attribute candidats": "def f(node):\n    x = 1\n    return x + len(node.candidats)  #",
    "a Node has no attribute slak": "def g(node):\n    return node.slak[0]  #\ndef f(node):\n    return g(node)",
    "name 'most' is not defined": "def f(node):\n    x = 1\n    return most + x  #",
    "returns float64": "def f(node):  #\n    return node.k / 2",
    "may return nothing": "def f(node):  #\n    if node.k > 2:\n        return 3",
    "read-only": "def f(node):\n    node.slack[0] = 1  #\n    return 1",
    "generator expression": "def f(node):\n    x = 1\n    return sum(x * node.k for v in node.members)  #",
    "the use of LIMITS": "LIMITS = [1]\ndef f(node):\n    x = 0\n    return LIMITS[x]  #",
    "adjacent does not take": "def f(node):\n    x = 1\n    return node.adjacent(x)  #",
    "print shows only": "def f(node):\n    print(node.candidate_set)  #\n    return 99",
    "g calls itself": "def g(node):  #\n    return g(node)\ndef f(node):\n    return g(node)",
    "IndexError: index 1000000000": "def f(node):\n    x = 10**9\n    return node.slack[x]  #",
    "IndexError: index 99999": "def f(node):\n    node.scratch[99999] = 1  #\n    return 99",
    "-1 is no vertex": "def f(node):\n    x = -1\n    return node.adjacent(0, x)  #",
    "ZeroDivisionError": "def f(node):\n    x = node.k - 2\n    return 5 // x  #",
    "divide by zero": "def f(node):\n    x = node.slack[0] - node.slack[0]\n    return 5 // x  #",
    "ValueError: x": "def f(node):\n    if len(node.members) > 2:\n        raise ValueError('x')  #\n    return 99",
    "empty set has no first": "def f(node):\n    none = node.empty_set\n    return none.first()  #",
    "holds only candidates": "def f(node):\n    some = node.empty_set + 40  #\n    return len(some)",
    "only uncovered candidates": "def f(node, cover):\n    cover.take(0)  #\n    return 1",
    "the cost 0": "def f(node, cover):  #\n    cover.take(cover.uncovered.first())\n    return 0",
}


def write(folder, source, name="mine.py"):
    (folder / name).write_text(textwrap.dedent(source) + "\n")
    return f"{folder / name}:f"


@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_names_its_line(tmp_path, message):
    source = MISTAKES[message]
    [line] = [number for number, text in enumerate(source.splitlines(), 1) if text.endswith("#")]
    with pytest.raises(PluginError, match=rf"mine\.py, line {line}: .*{message}") as caught:
        relaxplex.solve(GRAPH, 2, "Maplex", **{"rule" if "cover" in source else "bound": write(tmp_path, source)})
    assert len(str(caught.value).splitlines()) == 2


def fails_below_the_root(node):
    return node.slack[1000 * len(node.members)] + 99


def never_ends(node):
    turns = 0
    while node.k > 0:
        turns += 1
    return turns


def never_takes(node, cover):
    return never_ends(node)


@pytest.mark.parametrize("host", HOSTS)
def test_a_failure_holds_the_node_on_which_it_happened(host):
    with pytest.raises(PluginError) as caught:
        relaxplex.solve(GRAPH, 2, host, bound=fails_below_the_root)
    with pytest.raises(IndexError):
        fails_below_the_root(caught.value.node)


@pytest.mark.parametrize("host", HOSTS)
@pytest.mark.parametrize("plugins", [{"bound": never_ends}, {"rule": never_takes}], ids=["bound", "rule"])
def test_an_endless_loop_is_a_timeout_with_a_true_bound(host, plugins):
    result = relaxplex.solve(GRAPH, 2, host, time_limit=0.05, **plugins)
    assert result.status == "timeout"
    assert result.size <= relaxplex.solve(GRAPH, 2, host).size <= result.upper_bound


def test_an_endless_loop_is_named_and_harms_no_other_thread(caplog):
    def slow(node):
        total = 0
        for turn in range(200_000 * (len(node.members) == 1)):
            total += turn % 3
        return total + node.need

    with ThreadPoolExecutor() as pool:
        stuck = pool.submit(relaxplex.solve, GRAPH, 2, "Maplex", time_limit=1.5, bound=never_ends)
        while not stuck.done():
            assert relaxplex.solve(GRAPH, 2, "Maplex", bound=slow).status == "optimal"
    assert stuck.result().status == "timeout"
    assert "this loop had held up" in caplog.text and ("while node.k > 0" in caplog.text or "turns += 1" in caplog.text)


def test_an_endless_loop_outside_a_search_is_a_mistake(monkeypatch):
    monkeypatch.setattr(plugin, "PATIENCE_SECONDS", 0.05)
    with pytest.raises(PluginError, match="still running"):
        Plugin(never_ends).bound(NODE)


def test_every_edit_takes_effect(tmp_path):
    main = """
        import numpy as np
        import beside
        from beside import twice
        TABLE, PAIR = np.array([{table}]), (0, {pair})
        def helper(node, default={default}):
            return {helper} + default
        def f(node, option={option}):
            return helper(node) + TABLE[0] + PAIR[1] + beside.LIMIT + twice({own}) + option
    """
    beside = "LIMIT = {limit}\ndef twice(x):\n    return 2 * x + {imported}"
    numbers = dict.fromkeys(["table", "pair", "default", "helper", "option", "limit", "imported", "own"], 0)
    for edited in [None, *numbers]:
        values = numbers | {edited: 1} if edited else numbers
        write(tmp_path, beside.format(**values), "beside.py")
        assert Plugin(write(tmp_path, main.format(**values))).bound(NODE) == {None: 0, "own": 2}.get(edited, 1)


def test_closures_of_one_function_stay_apart():
    def constant(value):
        return lambda node: value

    assert [each.bound(NODE) for each in [Plugin(constant(value)) for value in (1, 2, 1)]] == [1, 2, 1]


def test_the_command_compiles_only_the_edited_function(tmp_path):
    relaxplex.write_graph(GRAPH, tmp_path / "graph.rpx")
    plain = relaxplex.solve(tmp_path / "graph.rpx", 2, "DiseMKP")

    def run():
        command = [sys.executable, "-m", "relaxplex", "solve", "graph.rpx", "-k2", "-a", "DiseMKP", "--json"]
        return subprocess.run([*command, "--bound", "mine.py:f"], cwd=tmp_path, capture_output=True, text=True)

    write(tmp_path, "print('loading')\ndef f(node):\n    return len(node.candidates)")
    first, second = run(), run()
    assert (first.stderr, second.stderr) == ("loading\nrelaxplex: compiling your function\n", "loading\n")
    assert json.loads(first.stdout)["nodes"] == json.loads(second.stdout)["nodes"] == plain.nodes
    write(tmp_path, "def f(node):\n    return node.slack[99]")
    failed = run()
    assert (failed.returncode, failed.stdout) == (2, "")
    assert "error: mine.py, line 2: IndexError" in failed.stderr and "Traceback" not in failed.stderr
