import re
from dataclasses import asdict
from pathlib import Path

import pytest
import yaml
from snakemake.cli import parse_config

from relaxplex_harness.config.build import ConfigError, build_experiment
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.config.experiment import Experiment
from relaxplex_harness.launching import scheduling
from support import ROOT, shared_rows

PAPER = yaml.safe_load((ROOT / "config.yaml").read_text())
PRESETS = {path.stem: yaml.safe_load(path.read_text()) for path in sorted((ROOT / "workflow/presets").glob("*.yaml"))}
PROGRAM = {"name": "mine", "command": "solver {graph} {k}", "input_format": "dimacs", "patterns": {"size": r"(\d+)"}}
PLUGGED = {"name": "mine", "base": "KPLEX", "bound": "absent.py:f"}


def experiment(**changes):
    return build_experiment(PAPER | changes)


def test_the_catalogue_has_the_reference_facts():
    rows = shared_rows("graphs/catalogue.csv")
    assert len(rows) == len(catalogue()) == 219
    for row in rows:
        ours = {key: str(value) for key, value in asdict(catalogue()[row["name"]]).items() if key != "family"}
        assert ours == {key: row[key] for key in ours}


def test_the_default_config_is_the_papers_grid():
    paper = experiment()
    assert len({paper.record_path(job) for job in paper.jobs}) == 219 * 8 * 21
    assert paper.time_limit == 1800


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"time_limt": 5}, "did you mean 'time_limit'"),
        ({"graphs": ["brok200_2"]}, "did you mean 'brock200_2'"),
        ({"graphs": ["dimacs"]}, "did you mean 'dimacs2'"),
        ({"graphs": [""]}, "unknown graph"),
        ({"graphs": [{"name": "g", "pth": "g.txt"}]}, "graphs[0]: unknown key 'pth'; did you mean 'path'"),
        ({"graphs": [{"name": "g", "generator": "powerlaw"}]}, "did you mean 'power_law'"),
        ({"graphs": [{"name": "g", "generator": "power_law", "parameters": {"sed": 1}}]}, "did you mean 'seed'"),
        ({"graphs": [{"name": "g", "generator": "power_law", "parameters": {"n": 9}}]}, "missing a required argument"),
        ({"graphs": [{"name": "keller4", "path": "k.txt"}]}, "is a benchmark graph"),
        ({"graphs": [{"name": "g", "path": "a"}, {"name": "G", "path": "b"}]}, "listed twice"),
        ({"graphs": "dimacs2"}, "graphs: expected a list"),
        ({"algorithms": ["RelaxPUB-Maplx"]}, "did you mean 'RelaxPUB-Maplex'"),
        ({"algorithms": [PROGRAM | {"input_format": "dimac"}]}, "did you mean 'dimacs'"),
        ({"algorithms": [PROGRAM | {"command": "solver {grap}"}]}, "did you mean {graph}"),
        ({"algorithms": [PROGRAM | {"name": "maplex"}]}, "one of our variants"),
        ({"algorithms": [{"name": "mine"}]}, "'command' is a required property"),
        ({"algorithms": [{"name": "m", "bound": "m.py:f"}]}, "'base' is a required property"),
        ({"algorithms": [{"name": "m", "base": "KPLEX"}]}, "needs a bound, a rule or both"),
        ({"algorithms": [PLUGGED | {"base": "KPLUX"}]}, "unknown base 'KPLUX'; did you mean 'KPLEX'"),
        ({"algorithms": [PLUGGED | {"base": "auto"}]}, "and not auto"),
        ({"algorithms": [PLUGGED | {"bound": "m.py"}]}, "such as mine.py:by_degree, not 'm.py'"),
        ({"algorithms": [PLUGGED | {"beside": ["partition"]}]}, "'rule' is a dependency of 'beside'"),
        ({"algorithms": [PLUGGED | {"command": "x"}]}, "takes no command"),
        ({"algorithms": [PLUGGED]}, "absent.py: No such file"),
        ({"tightness": {"node": 5}}, "did you mean 'nodes'"),
        ({"tightness": {"host": "auto"}}, "and not auto"),
        ({"tightness": {"seconds": float("nan")}}, "must be a number"),
        ({"download": {"ofline": True}}, "did you mean 'offline'"),
        ({"k": [2, 0]}, "k[1]: expected a whole number from 1 up, not 0"),
        ({"k": [True]}, "expected a whole number"),
        ({"time_limit": 0}, "expected a number of seconds above 0"),
        ({"time_limit": float("nan")}, "must be a number"),
        ({"wall_time_limit": 1}, "at least as large"),
        ({"retry": "errors"}, "expected error, memout or timeout"),
        ({"name": "../elsewhere"}, "name: expected letters"),
        ({"name": "measured"}, "kept for the published results"),
    ],
)
def test_a_fault_is_explained(changes, message):
    with pytest.raises(ConfigError, match=re.escape(message)):
        experiment(**changes)


def test_names_match_patterns_other_cases_and_the_papers_spelling():
    chosen = experiment(graphs=["keller*", "KELLER4", "san200-0-7-1"], algorithms=["kplex", "AUTO", "KPLEX"])
    assert [graph.name for graph in chosen.graphs] == ["keller4", "keller5", "keller6", "san200_0.7_1"]
    assert [algorithm.name for algorithm in chosen.algorithms] == ["KPLEX", "auto"]


def test_an_experiment_survives_its_file(tmp_path):
    original = experiment(graphs=["keller4", {"name": "é", "path": "x", "k": [9]}], algorithms=["auto", PROGRAM])
    (tmp_path / "file").write_text(original.dumps())
    assert Experiment.load(tmp_path / "file") == original


def test_any_name_gives_a_plain_path_of_its_own():
    names = ["../../up", "a b", "a_b", "a;b", "$(x)", "{k}", "-rf", ".", "<b>", "名前"]
    odd = experiment(graphs=[{"name": name, "path": "x"} for name in names], k=[2], algorithms=["auto"])
    paths = {str(odd.record_path(job)) for job in odd.jobs}
    assert len(paths) == len(names)
    assert all(re.fullmatch(r"results/paper/records/1800s/\w[\w-]*/k2/auto.json", path, re.ASCII) for path in paths)


def test_only_what_changes_a_run_moves_its_record(tmp_path):
    def path(**changes):
        settings = {"graphs": [{"name": "g", "path": str(tmp_path / "a")}], "algorithms": [PROGRAM]}
        built = experiment(**settings | changes)
        return built.record_path(built.jobs[0])

    for name, text in {"a": "1 2", "copy": "1 2", "other": "1 3"}.items():
        (tmp_path / name).write_text(text)
    assert path() == path(k=[2, 9], memory_limit_mb=5, graphs=[{"name": "g", "path": str(tmp_path / "copy")}])
    assert path() != path(graphs=[{"name": "g", "path": str(tmp_path / "other")}])
    assert path() != path(time_limit=1800.5)
    assert path() != path(algorithms=[PROGRAM | {"command": "solver --fast {graph} {k}"}])


def test_memory_requests_follow_size_and_attempt():
    paper = experiment()
    small, large = paper.graph("keller4"), paper.graph("socfb-uci-uni")
    assert scheduling.job_memory_mb(paper, small) < 1000 < 10_000 < scheduling.job_memory_mb(paper, large)
    first, second, last = (scheduling.job_memory_mb(paper, small, attempt) for attempt in (1, 2, scheduling.ATTEMPTS))
    assert first < second < paper.memory_limit_mb < last


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_stands_alone(name):
    preset = build_experiment(PRESETS[name])
    assert preset.results_dir == Path("results", name)
    assert preset.graph_dirs == []
    assert preset.download.get("offline", False) == (name == "quick")


def test_the_measured_grid_follows_its_stated_rule():
    jobs = build_experiment(PRESETS["measured-grid"]).jobs
    assert {job.graph.name for job in jobs} == {name for name, entry in catalogue().items() if entry.edges_sha256}
    assert len(jobs) == 159 * 8 * 22


def test_the_measured_table_follows_its_stated_rule():
    names = {entry.paper_name: entry.name for entry in catalogue().values() if entry.edges_sha256}
    rows = [row for row in shared_rows("paper/table1.csv") if row["graph"] in names]
    jobs = build_experiment(PRESETS["measured-table1"]).jobs
    assert {(job.graph.name, job.k, job.algorithm.name) for job in jobs} == {
        (names[row["graph"]], int(row["k"]), row["algorithm"]) for row in rows
    }


def test_nested_values_from_the_command_line_get_their_types():
    """Snakemake hands them over as text."""
    config = parse_config(
        [
            "name=x",
            "time_limit=1",
            "algorithms=[auto]",
            "download={offline: true, attempts: 2, timeout_seconds: 0.5, sites: {github: null}}",
            "graphs=[{name: 7, k: [3], generator: power_law, parameters: {n: 9, m: 9, density: 0.5}}]",
        ]
    )
    experiment = build_experiment(config | {"k": [2]})
    assert experiment.download == {"offline": True, "attempts": 2, "timeout_seconds": 0.5, "sites": {"github": None}}
    [graph] = experiment.graphs
    assert (graph.name, graph.k, graph.parameters) == ("7", [3], {"n": 9, "m": 9, "density": 0.5})
