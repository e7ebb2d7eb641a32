from types import SimpleNamespace

from benchmarks import compiling
from relaxplex.io.write import write_graph
from support import ROOT, random_graph


def test_a_case_is_measured_beside_a_checkout_and_a_failure_is_shown(tmp_path, monkeypatch):
    write_graph(random_graph(3, 14, 0.6), tmp_path / "tiny.clq")
    reference = SimpleNamespace(path=lambda name: tmp_path / f"{name}.clq")
    monkeypatch.setattr(compiling, "CASES", {"good": ["solve tiny -k 2"], "bad": ["solve absent -k 2"]})
    row = compiling.measure("good", reference, ROOT)
    assert (row["status"], row["stops"], row["other_stops"]) == ("done", 0, 0)
    assert compiling.summary(row)["CPU time"] > 0
    row = compiling.measure("bad", reference, None)
    assert row["status"] == "error" and "absent.clq" in row["note"]
