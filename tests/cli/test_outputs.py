"""No output destroys the input, another output or a log, or opens a private file to others."""

import gzip
import os
import signal
import stat
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

import relaxplex
from relaxplex.runtime.files import replacing
from support import random_graph

COMMAND = [sys.executable, "-m", "relaxplex"]
FOUR = "Ann Lee\nBo, Jr\nDi\nZoë\n"
WRITERS = [
    "solve friends.csv -k 2 -o {}",
    "solve friends.csv -k 2 --plot {}",
    "list friends.csv -k 2 -o {}",
    "list friends.csv -k 2 --comembership {}",
    "list friends.csv -k 2 --plot {}",
    "convert friends.csv {} --to dimacs",
    "convert friends.csv g.clq --labels {}",
]
NOBODY = 65534
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as another user")


def shell(line):
    script = f'relaxplex() {{ "$0" -m relaxplex "$@"; }}; {line}'
    return subprocess.run(["sh", "-c", script, sys.executable], capture_output=True, encoding="utf-8", timeout=900)


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def assert_refused(run, line, cause):
    before, done = files(), run(*line.split())
    assert (done.code, done.out, len(done.err), files()) == (2, "", 1, before)
    assert cause in done.err[0]


@pytest.mark.parametrize("line", WRITERS)
def test_the_input_is_refused_under_any_name(run, line):
    os.symlink("friends.csv", "soft.svg")
    os.link("friends.csv", "hard.svg")
    for name in ("soft.svg", "hard.svg"):
        assert_refused(run, line.format(name), "it is the input")


@pytest.mark.parametrize("line", WRITERS)
def test_a_file_keeps_its_mode_and_its_symbolic_link(run, line):
    real = Path("real")
    real.write_text("old")
    real.chmod(0o640)
    os.utime(real, (0, 0))
    os.symlink("real", "link.svg")
    os.link("real", "backup")
    assert run(*line.format("link.svg").split()).code == 0
    assert (stat.S_IMODE(real.stat().st_mode), os.readlink("link.svg")) == (0o640, "real")
    assert real.stat().st_mtime > 0
    assert real.read_bytes() != Path("backup").read_bytes() == b"old"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve friends.csv -k 2 -o a.png --plot ./a.png", "different files"),
        ("solve friends.csv -k 1,2 -o a-k{k}.png --plot a.png", "different files"),
        ("solve friends.csv -k 2 -o dangling --plot new.png", "different files"),
        ("list friends.csv -k 2 -o old --comembership hard", "different files"),
        ("convert friends.csv g.clq --labels g.clq", "different files"),
        ("convert friends.csv - --to dimacs --labels -", "different files"),
        ("solve friends.csv -k 2 -o astray", "no folder"),
        ("solve friends.csv -k 2 -o loop", "symbolic links"),
        ("solve friends.csv -k 2 -o new/", "folder"),
        ("solve friends.csv -k 2 -o /dev/fd/999", "descriptor"),
        (f"solve friends.csv -k 2 -o {'long' * 100}", "too long"),
        ("list friends.csv -k 2 -o - --count", "needs a file"),
        ("list friends.csv -k 2 -o groups.xlsx", ".graphml"),
    ],
    ids=lambda text: text[:60],
)
def test_bad_names_are_refused_before_the_graph_is_read(run, line, cause):
    Path("old").write_text("old")
    os.link("old", "hard")
    for name, target in {"dangling": "new.png", "astray": "absent/file", "loop": "loop"}.items():
        os.symlink(target, name)
    assert_refused(run, line, cause)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve - -k 2 -o friends.csv < friends.csv", "it is the input"),
        ("convert /dev/stdin friends.csv < friends.csv", "it is the input"),
        ("convert friends.csv - --to csv >> friends.csv", "it is the input"),
        ("solve friends.csv -k 2 -o log >> log", "standard output goes there"),
        ("solve friends.csv -k 2 -o /dev/fd/3 3< log", "descriptor"),
    ],
)
def test_redirections_are_seen(run, line, cause):
    Path("log").write_text("earlier\n")
    before, done = files(), shell(f"relaxplex {line}")
    assert (done.returncode, files()) == (2, before)
    assert cause in done.stderr


def test_descriptors_are_written_where_they_stand(run):
    Path("log").write_text("earlier\n")
    os.symlink("/dev/fd/3", "link")
    shell("relaxplex solve friends.csv -k 2 --json -o /dev/stdout >> log")
    earlier, result, rest = Path("log").read_text(encoding="utf-8").split("\n", 2)
    assert (earlier, result[0], rest) == ("earlier", "{", FOUR)
    shell("{ echo before >&3; relaxplex solve friends.csv -k 2 -o link; echo after >&3; } 3> log")
    assert Path("log").read_text(encoding="utf-8") == f"before\n{FOUR}after\n"


def test_a_closed_standard_output_does_not_cost_the_file(run):
    assert shell("relaxplex list friends.csv -k 2 --largest -o groups.csv >&-").returncode == 0
    assert len(Path("groups.csv").read_bytes().splitlines()) == 1 + 4


def test_a_stream_takes_every_k(run):
    os.mkfifo("pipe")
    with subprocess.Popen(["cat", "pipe"], stdout=subprocess.PIPE) as reader:
        assert run("solve", "friends.csv", "-k", "1,2", "-o", "pipe").code == 0
        assert len(reader.stdout.readlines()) == 3 + 4
    assert len(run("solve", "friends.csv", "-k", "1,2", "--json", "-o", "-").out.splitlines()) == 2 + 3 + 4
    assert sorted(os.listdir()) == ["friends.csv", "pipe"]


def test_a_device_may_take_several_outputs(run):
    assert run("convert", "friends.csv", os.devnull, "--to", "dimacs", "--labels", os.devnull).code == 0
    assert stat.S_ISCHR(os.stat(os.devnull).st_mode)


def test_every_output_is_compressed_by_its_name(run):
    run("solve", "friends.csv", "-k", "1,2", "-o", "best.txt.gz")
    packed = Path("best-k2.txt.gz").read_bytes()
    assert gzip.decompress(packed).decode() == FOUR
    assert b".part" not in packed


def test_convert_replaces_both_files_or_neither(run):
    Path("names.csv").write_text("old")
    assert run("convert", "-", "g.b", "--labels", "names.csv", stdin="p edge 200000 1\ne 1 2\n").code == 2
    assert (sorted(os.listdir()), Path("names.csv").read_text()) == (["friends.csv", "names.csv"], "old")


def test_a_heat_map_that_was_not_asked_for_replaces_nothing_and_is_as_private_as_its_table(run):
    line, picture = ("list", "friends.csv", "-k", "2", "--comembership", "pairs.csv"), Path("pairs-heatmap.png")
    Path("pairs.csv").touch(0o600)
    run(*line)
    assert stat.S_IMODE(picture.stat().st_mode) == 0o600
    picture.write_text("mine")
    done = run(*line)
    assert (done.code, picture.read_text()) == (0, "mine")
    assert "left as it is" in done.err[-1]


def test_a_part_file_is_never_more_open_than_its_target(tmp_path):
    (tmp_path / "private").touch(0o600)
    with replacing(tmp_path / "private"):
        assert [stat.S_IMODE(path.stat().st_mode) for path in tmp_path.iterdir()] == [0o600, 0o600]


@contextmanager
def as_nobody():
    os.seteuid(NOBODY)
    try:
        yield
    finally:
        os.seteuid(0)


@as_root
@pytest.mark.parametrize("folder_mode", [0o755, 0o777], ids=oct)
def test_files_of_other_users(folder_mode):
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, folder_mode)
        shared, protected, theirs = (Path(folder, name) for name in ("shared", "protected", "theirs"))
        for path, mode in {shared: 0o666, protected: 0o444, theirs: 0o600}.items():
            path.write_text("the old text")
            path.chmod(mode)
        os.chown(theirs, NOBODY, NOBODY)
        with replacing(theirs) as file:
            file.write(b"new")
        with as_nobody():
            with pytest.raises(ZeroDivisionError), replacing(shared) as file:
                file.write(b"%d" % (1 // 0))
            assert shared.read_text() == "the old text"
            with replacing(shared) as file:
                file.write(b"new")
            with pytest.raises(relaxplex.FileError, match="denied"), replacing(protected):
                pass
        found = {path.name: (path.read_text(), path.stat().st_uid) for path in Path(folder).iterdir()}
    assert found == {"shared": ("new", 0), "protected": ("the old text", 0), "theirs": ("new", NOBODY)}


def test_a_signal_leaves_the_old_file_and_no_part(run):
    ending = signal.SIGHUP
    relaxplex.write_graph(random_graph(0, 60, 0.8), "dense.clq")
    Path("groups.csv").write_text("old")
    before, line = files(), [*COMMAND, "list", "dense.clq", "-k", "5", "-q", "9", "-o", "groups.csv"]
    with subprocess.Popen(
        line, stdout=subprocess.PIPE, preexec_fn=lambda: signal.signal(ending, signal.SIG_DFL)
    ) as job:
        # Nothing more is read, so the search soon stands still in a write.
        job.stdout.readline()
        assert list(Path().glob(".*.part"))
        job.send_signal(ending)
        assert job.wait(900) == -ending
    assert files() == before


def test_an_ignored_signal_stays_ignored(tmp_path):
    former = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        with replacing(tmp_path / "file") as file:
            signal.raise_signal(signal.SIGHUP)
            file.write(b"whole")
    finally:
        signal.signal(signal.SIGHUP, former)
    assert (tmp_path / "file").read_text() == "whole"


def test_an_output_never_replaces_a_plugin(run, tmp_path):
    source = "def f(node):\n    return node.need\n"
    (tmp_path / "mine.py").write_text(source)
    done = run("solve", "friends.csv", "-k2", "-a", "KPLEX", "--bound", "mine.py:f", "-o", "mine.py")
    assert (done.code, done.err) == (2, ["relaxplex: error: mine.py:f and --output mine.py need different files"])
    assert (tmp_path / "mine.py").read_text() == source
