import pytest

from relaxplex_harness.config.experiment import GraphSpec
from relaxplex_harness.report import payoff, style

EDGES = {"s": 495, "m": 2970, "d": 3955}
"""On 100 vertices: densities of 0.1, of exactly 0.6, and of 0.799."""
GRAPHS = ["s", "m", *(f"d{i}" for i in range(5)), GraphSpec("s-real", "realworld", [3])]


def outcome(graph, k, algorithm):
    seconds = 1 if algorithm != "Maplex" else {"s": 0.25, "m": 1000, "d": k * k}[graph[0]]
    if graph == "s" and k == 2:
        seconds = 0.01
    status = "optimal" if seconds < 100 else "timeout"
    return {"status": status, "solve_seconds": min(seconds, 100), "n": 100, "m": EDGES[graph[0]]}


@pytest.fixture
def results(fabricate):
    return fabricate(GRAPHS, ["Maplex", "RelaxPUB-Maplex", "RelaxGCB-kPlexS"], outcome, k=(2, 3))


def test_speed_ups_are_kept_apart_by_benchmark_density_and_k(results):
    table = payoff.speed_ups(results).fillna({"k": 0, "effect": 0})
    assert set(zip(table.algorithm, table.baseline, strict=True)) == {("RelaxPUB-Maplex", "Maplex")}
    cells = table.set_index(["benchmark", "density", "k"])[["effect", "telling", "solved", "baseline_solved"]]
    assert {place: tuple(cell) for place, cell in cells.iterrows()} == {
        ("dimacs2", "under 0.6", 2): (0, 0, 1, 1),
        ("dimacs2", "under 0.6", 3): (0.25, 1, 1, 1),
        ("dimacs2", "under 0.6", 0): (0.25, 1, 2, 2),
        ("dimacs2", "0.6 to 0.8", 2): (200, 1, 1, 0),
        ("dimacs2", "0.6 to 0.8", 3): (200, 1, 1, 0),
        ("dimacs2", "0.6 to 0.8", 0): (200, 2, 2, 0),
        ("dimacs2", "0.8 or more", 2): (4, 5, 5, 5),
        ("dimacs2", "0.8 or more", 3): (9, 5, 5, 5),
        ("dimacs2", "0.8 or more", 0): (6, 10, 10, 10),
        ("realworld", "under 0.6", 3): (0.25, 1, 1, 1),
        ("realworld", "under 0.6", 0): (0.25, 1, 1, 1),
    }


@pytest.mark.parametrize(
    ("value", "text"), [(26830, "27,000"), (9.97, "10"), (1, "1.0"), (0.1, "0.10"), (0.004, "0.0040")]
)
def test_a_ratio_keeps_two_digits_at_any_size(value, text):
    assert style.ratio(value) == text


def test_each_number_is_drawn_in_its_cell_and_is_bold_only_with_an_interval(results):
    panel, scale = payoff.by_kind_and_k(results)[0].axes
    rows = [" ".join(label.get_text().split()) for label in panel.get_yticklabels()]
    columns = [label.get_text() for label in panel.get_xticklabels()]
    drawn = {
        (rows[round(text.get_position()[1])], columns[text.get_position()[0]]): (text.get_text(), text.get_weight())
        for text in panel.texts[::2]
    }
    assert len(drawn) == 10 and scale.get_xscale() == "log"
    counts = [int(text.get_text().removeprefix("n = ")) for text in panel.texts[1::2]]
    assert sorted(counts) == [1] * 6 + [2, 5, 5, 10]
    assert [cell.get_facecolor() == (1, 1, 1, 1) for cell in panel.patches] == [n < 5 for n in counts]
    assert drawn["dimacs2 density 0.8 or more", "3"] == ("9.0", "bold")
    assert drawn["dimacs2 density 0.8 or more", "all k"] == ("6.0", "bold")
    assert drawn["dimacs2 density 0.6 to 0.8", "k = 2"] == ("200", "normal")
    assert drawn["realworld density under 0.6", "3"] == ("0.25", "normal")
