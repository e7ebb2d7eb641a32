"""Files that other people published, against what is recorded about them."""

import pytest

import relaxplex
from relaxplex.io.read import read_file
from relaxplex.reduce.summary import summarise
from support import shared, shared_rows


def test_every_format_sample_has_its_format_and_size():
    rows = shared_rows("formats/expected.csv")
    assert rows
    for row in rows:
        for chosen in (None, row["format"]):
            reading = read_file(shared("formats") / row["file"], chosen)
            found = (reading.format, reading.graph.n, reading.graph.m)
            assert found == (row["format"], int(row["n"]), int(row["m"])), row["file"]


def test_awkward_inputs_give_their_answer_or_their_error():
    rows = shared_rows("inputs/expected.csv")
    assert rows
    for row in rows:
        path = shared("inputs") / row["file"]
        if row["error_names"]:
            with pytest.raises(relaxplex.GraphFormatError) as caught:
                relaxplex.read_graph(path)
            assert row["error_names"] in str(caught.value).removeprefix(str(path))
            continue
        result = relaxplex.solve(path, int(row["k"]))
        assert (result.n, result.m, result.size) == (int(row["n"]), int(row["m"]), int(row["size"])), row["file"]
        assert not row["vertices"] or set(map(str, result.vertices)) == set(row["vertices"].split("|"))


@pytest.mark.parametrize("step", [13, pytest.param(1, marks=pytest.mark.slow)])
def test_benchmark_graphs_match_the_catalogue(step):
    rows = [row for row in shared_rows("graphs/catalogue.csv") if row["file"]][::step]
    assert rows
    for row in rows:
        summary = summarise(relaxplex.read_graph(shared("graphs") / row["file"]))
        for key in ("n", "m", "n_nonisolated", "degeneracy"):
            assert getattr(summary, key) == int(row[key]), (row["name"], key)
        assert summary.fingerprint == row["edges_sha256"], row["name"]
