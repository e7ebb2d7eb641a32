import gzip
import platform
import subprocess
import sys

import pytest

from graph_server import cut_silently, error_page, instead, stall, status
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.graphs.download import GraphUnavailable, download_unread
from upstream_files import ARCHIVE, dimacs_text, tarred

GRAPHS = FIRST, SECOND, LAST = "soc-karate", "soc-dolphins", "rt-retweet"
IN_A_PROCESS = """
import sys
from pathlib import Path
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.graphs.download import download_unread
download_unread(catalogue()[sys.argv[1]], [], {settings}, Path(sys.argv[2]))
"""


@pytest.fixture(autouse=True)
def only_the_archive(server):
    server.fail(".zip", status(404), always=True)
    server.fail("/github/", status(404), always=True)


def in_plain_gzip(members):
    """Not compressed, so that a member can be damaged in place."""
    return gzip.compress(gzip.decompress(tarred(members)), 0)


def test_a_sound_archive_is_downloaded_once_for_all_launches(server, fetch, new_launch):
    for name in GRAPHS:
        new_launch()
        assert fetch(name).fingerprint_matches
        with pytest.raises(GraphUnavailable, match="no file named after soc-orkut"):
            fetch("soc-orkut")
    assert fetch(FIRST, offline=True).fingerprint_matches
    assert server.paths().count(ARCHIVE) == 1


@pytest.mark.parametrize(
    ("fault", "reason", "requests"),
    [
        (error_page, "not an archive", 1),
        (cut_silently(2000), "damaged", 1),
        (status(404), "HTTP 404", 1),
        (status(503), "HTTP 503", 2),
        (stall(), "no answer", 2),
    ],
)
def test_a_bad_archive_costs_a_launch_one_download_and_the_next_tries_again(
    server, fetch, new_launch, fault, reason, requests
):
    server.fail(ARCHIVE, *[fault] * requests)
    new_launch()
    for name in GRAPHS:
        with pytest.raises(GraphUnavailable, match=rf"tar\.gz: .*{reason}"):
            fetch(name, attempts=2, timeout_seconds=1 if reason == "no answer" else 30)
    assert server.paths().count(ARCHIVE) == requests
    new_launch()
    assert all(fetch(name).fingerprint_matches for name in GRAPHS)
    assert server.paths().count(ARCHIVE) == requests + 1


def test_outside_a_launch_each_call_downloads_once(server, fetch):
    server.fail(ARCHIVE, error_page, cut_silently(2000))
    for calls, reason in enumerate(("not an archive", "damaged"), 1):
        with pytest.raises(GraphUnavailable, match=reason):
            fetch(FIRST)
        assert server.paths().count(ARCHIVE) == calls
    assert fetch(FIRST).fingerprint_matches


def test_jobs_that_wait_for_a_silent_archive_do_not_ask_again(server, new_launch, tmp_path):
    server.fail(ARCHIVE, stall(), always=True)
    new_launch()
    script = IN_A_PROCESS.format(settings=server.settings(attempts=1, timeout_seconds=1))
    jobs = [subprocess.Popen([sys.executable, "-c", script, name, tmp_path]) for name in GRAPHS]
    assert [job.wait() for job in jobs] == [0] * 3
    assert server.paths().count(ARCHIVE) == 1


def test_a_damaged_archive_still_gives_the_graphs_before_the_damage(server, fetch, new_launch):
    members = {f"{FIRST}.mtx": dimacs_text(FIRST), "filler": bytes(10**5), f"{LAST}.mtx": dimacs_text(LAST)}
    server.fail(ARCHIVE, instead(in_plain_gzip(members)[:80_000]), status(404))
    for reason in (r"damaged[^;]*\n", r"damaged.*no new copy \(HTTP 404"):
        new_launch()
        with pytest.raises(GraphUnavailable, match=reason):
            fetch(LAST)
        assert fetch(FIRST).fingerprint_matches
    assert server.paths().count(ARCHIVE) == 2


@pytest.mark.parametrize(("sound", "damaged"), [(b"soc-dolphins", b"soc-dolphinx"), (b"p edge 62", b"p edge 11")])
def test_damage_that_looks_like_a_missing_or_wrong_graph_is_repaired(server, fetch, new_launch, sound, damaged):
    members = {f"{name}.mtx": dimacs_text(name) for name in GRAPHS} | {"filler": bytes(10**5)}
    server.fail(ARCHIVE, instead(in_plain_gzip(members).replace(sound, damaged)))
    new_launch()
    assert fetch(FIRST).fingerprint_matches
    new_launch()
    with pytest.raises(GraphUnavailable, match=r"damaged .*CRC"):
        fetch(SECOND, offline=True)
    assert fetch(SECOND).fingerprint_matches
    assert server.paths().count(ARCHIVE) == 2


def test_a_copy_that_was_damaged_on_the_disk_is_replaced_at_once(server, fetch, new_launch, tmp_path):
    new_launch()
    fetch(FIRST)
    [kept] = tmp_path.rglob("*.tar.gz")
    kept.write_bytes(kept.read_bytes()[:2000])
    new_launch()
    assert fetch(SECOND).fingerprint_matches


def test_the_login_node_replaces_what_a_node_without_a_network_found_damaged(
    server, fetch, new_launch, monkeypatch, tmp_path
):
    def on(machine):
        monkeypatch.setattr(platform, "node", lambda: machine)

    def bring():
        on("login")
        download_unread(catalogue()[FIRST], [], server.settings(), tmp_path / "downloads")
        on("compute")

    server.fail(ARCHIVE, cut_silently(2000), status(403))
    new_launch()
    bring()
    new_launch()
    with pytest.raises(GraphUnavailable, match="no new copy"):
        fetch(FIRST)
    bring()
    assert fetch(FIRST, offline=True).fingerprint_matches
