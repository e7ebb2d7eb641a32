import pytest

from relaxplex_harness.config.experiment import AlgorithmSpec
from relaxplex_harness.report import speedups

PAIR = ["Maplex", "RelaxPUB-Maplex"]
SECONDS = {
    "san200_0.7_1": (999, 0.02),
    "san200_0.7_2": (50, 0.5),
    "keller4": (4, 2),
    "brock200_1": (8, 2),
    "C125.9": (50, 999),
    "hamming6-2": (4, 1),
    "MANN_a9": (0.05, 0.001),
    "p_hat300-1": (999, 999),
}


def test_each_instance_that_tells_a_pair_apart_is_a_mark_of_its_kind(fabricate):
    figure, points = speedups.by_instance(fabricate(SECONDS, PAIR, lambda g, _, name: SECONDS[g][PAIR.index(name)]))
    assert list(points.speed_up) == [10_000, 100, 2, 4, 0.25, 4]
    [panel] = figure.axes
    drawn = {}
    for line in panel.lines[:-1]:
        drawn.setdefault(line.get_marker(), []).extend(line.get_xdata())
    mean = pytest.approx(8e6 ** (1 / 6))
    assert {marker: sorted(x) for marker, x in drawn.items()} == {
        "o": [2, 4, 4, 100],
        ">": [10_000],
        "<": [0.25],
        "|": [4],
        "D": [mean],
    }
    assert [text.get_text() for text in panel.texts[:4]] == ["4.0×", "14×", "6", "6 → 6"]
    assert figure.legends[1].get_texts()[1].get_text() == "san"


def test_a_plug_in_is_named_with_its_baseline(fabricate):
    results = fabricate("12", ["KPLEX", AlgorithmSpec("Mine", base="KPLEX")], lambda *_: 1)
    figure, _ = speedups.by_instance(results)
    assert [label.get_text() for label in figure.axes[0].get_yticklabels()] == ["Mine\nover KPLEX"]
    assert "RelaxPUB" not in figure.texts[0].get_text()


@pytest.mark.parametrize(("algorithms", "seconds"), [(["auto"], 1), (PAIR, 0.01), (PAIR, None)])
def test_without_a_speed_up_there_is_no_figure(fabricate, algorithms, seconds):
    assert speedups.by_instance(fabricate("12", algorithms, lambda *_: seconds)) is None
