import errno
import gzip
import json
import os
import random
import socket
import subprocess
import sys
import threading
import time
from email.utils import formatdate

import pytest

from graph_server import cut, instead, serve, stall, status
from relaxplex_harness.config.downloads import Settings
from relaxplex_harness.graphs.download.sources import SourceError
from relaxplex_harness.graphs.download.transfer import HOSTS_VARIABLE, PartialDownload, download

BODY = random.Random(0).randbytes(600_000)
IN_A_PROCESS = """
import json, sys
from pathlib import Path
from relaxplex_harness.config.downloads import Settings
from relaxplex_harness.graphs.download.transfer import download
url, target = sys.argv[1], Path(sys.argv[2])
print(flush=True)
download(url, target, target.parent, 10**6, Settings(**json.loads(sys.argv[3])))
"""


@pytest.fixture
def get(server, tmp_path):
    server.files["/file"] = lambda: BODY

    def get(url=f"{server.url}/file", **settings):
        download(url, tmp_path / "file", tmp_path, 10**6, Settings(**server.settings(**settings)))
        return (tmp_path / "file").read_bytes()

    return get


def start(url, target, **settings):
    command = [sys.executable, "-c", IN_A_PROCESS, url, target, json.dumps(settings)]
    return subprocess.Popen(command, stdout=subprocess.PIPE)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def gaps(server):
    times = [request.time for request in server.requests]
    return [times[i + 1] - times[i] for i in range(len(times) - 1)]


def test_passing_faults_are_retried_with_growing_waits(server, get, capsys):
    server.fail("", status(500), status(502), status(503))
    assert get(backoff_seconds=0.05) == BODY
    assert all(gap >= least for gap, least in zip(gaps(server), [0.05, 0.1, 0.2], strict=True))
    assert "of 0.6 MB" in capsys.readouterr().err


@pytest.mark.parametrize(("code", "requests"), [(404, 1), (503, 3)])
def test_attempts_end(server, get, tmp_path, code, requests):
    server.fail("", status(code), always=True)
    with pytest.raises(SourceError, match=f"HTTP {code}"):
        get(attempts=3)
    assert len(server.requests) == requests and not (tmp_path / "file").exists()


def test_retry_after_is_obeyed(server, get):
    server.fail("", status(429, {"Retry-After": 1}), status(429, {"Retry-After": "soon"}))
    assert get() == BODY and gaps(server)[0] >= 1


@pytest.mark.parametrize("wait", [lambda: 3600, lambda: formatdate(time.time() + 3600, usegmt=True)])
def test_too_long_a_wait_gives_way_to_the_next_mirror(server, get, wait):
    server.fail("", status(503, {"Retry-After": wait()}))
    with pytest.raises(SourceError, match=r"asks for a wait of 3[56]\d\d s"):
        get()


def test_silence_times_out(server, get):
    server.fail("", stall(), stall(200_000))
    assert get(timeout_seconds=0.5) == BODY


def test_a_transfer_that_keeps_breaking_is_resumed_to_its_end(server, get):
    server.fail("", cut(150_000), always=True)
    assert get(attempts=2) == BODY
    assert all("Range" in request.headers for request in server.requests[1:]) and len(server.requests) >= 4


@pytest.mark.parametrize(
    ("second_answer", "expected"),
    [
        (instead(BODY[::-1]), BODY[::-1]),
        (lambda handler, body: handler.reply(200, {}, body), BODY),
        (lambda handler, body: handler.reply(206, {"Content-Range": "bytes 5-599999/600000"}, body[5:]), BODY),
        (status(416), BODY),
    ],
    ids=["file changed", "range ignored", "wrong range", "range refused"],
)
def test_parts_that_do_not_fit_are_never_joined(server, get, second_answer, expected):
    server.fail("", cut(200_000), second_answer)
    assert get() == expected


def test_a_killed_download_leaves_no_file_and_is_resumed(server, get, tmp_path):
    server.fail("", stall(300_000))
    partial = PartialDownload(f"{server.url}/file", tmp_path)
    with start(f"{server.url}/file", tmp_path / "file") as job:
        try:
            wait_until(lambda: partial.resumable_bytes)
        finally:
            job.kill()
    assert not (tmp_path / "file").exists()
    kept = partial.resumable_bytes
    assert get(connections_per_host=1) == BODY
    assert server.requests[-1].headers["Range"] == f"bytes={kept}-"


def test_a_full_disk_is_not_blamed_on_the_mirror(get, monkeypatch):
    def fsync(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OSError, match="No space"):
        get()


def test_jobs_share_a_hosts_connections(server, tmp_path):
    release = threading.Event()
    server.fail("", lambda handler, _: release.wait() and serve(handler, BODY), always=True)
    jobs = [start(f"{server.url}/{i}", tmp_path / str(i), connections_per_host=2) for i in range(4)]
    try:
        assert [job.stdout.readline() for job in jobs] == [b"\n"] * 4
        wait_until(lambda: len(server.requests) >= 2)
        time.sleep(0.5)
        assert len(server.requests) == 2
    finally:
        release.set()
        for job in jobs:
            job.communicate()
    assert [(tmp_path / str(i)).read_bytes() == BODY for i in range(4)] == [True] * 4


def test_a_dead_host_gets_one_attempt_for_each_further_file(get, capsys):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        for name, retries in [("first", 3), ("second", 0)]:
            with pytest.raises(SourceError, match="no connection"):
                get(f"http://127.0.0.1:{reserved.getsockname()[1]}/{name}")
            assert capsys.readouterr().err.count("trying again") == retries


def test_redirects_are_followed_and_encoded_bodies_kept_as_sent(server, get):
    packed = gzip.compress(BODY)
    server.fail("/old", status(301, {"Location": "/file"}))
    server.fail("/file", lambda handler, _: handler.reply(200, {"Content-Encoding": "gzip"}, packed))
    assert get(f"{server.url}/old") == packed


def test_only_listed_hosts_are_asked_even_after_a_redirect(server, get):
    assert os.environ[HOSTS_VARIABLE] == "127.0.0.1"
    same_server_by_name = f"http://localhost:{server.server_port}/file"
    server.fail("/old", status(302, {"Location": same_server_by_name}))
    for url in (same_server_by_name, f"{server.url}/old"):
        with pytest.raises(SourceError, match="localhost is not in"):
            get(url)
    assert server.paths() == ["/old"]
