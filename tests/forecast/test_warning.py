"""`relaxplex solve` says on a terminal if a variant will take days."""

import json
import os
import pty
import re
import signal
import subprocess
import sys

import pytest

import relaxplex
from relaxplex.forecasting.warning import LongSearchWarning
from relaxplex.result import in_words
from relaxplex.variants import find_variant
from support import random_graph

DAY = 86_400


@pytest.fixture
def command(tmp_path):
    relaxplex.write_graph(random_graph(1, 250, 0.9), tmp_path / "hard.rpx")
    return [sys.executable, "-m", "relaxplex", "solve", tmp_path / "hard.rpx", "-k", "5", "-a", "Maplex", "--json"]


def test_a_terminal_is_told_and_the_search_goes_on(command):
    screen, terminal = pty.openpty()
    env = os.environ | {"TERM": "xterm", "COLUMNS": "250"}
    with subprocess.Popen([*command, "-t", "60"], stdout=subprocess.PIPE, stderr=terminal, env=env) as process:
        os.close(terminal)
        shown, counts = b"", set()
        while len(counts) < 3:
            shown += os.read(screen, 4096)
            counts = set(re.findall(rb"nodes ([\d,]+) ", shown.partition(b"Maplex is forecast to need")[2]))
        process.send_signal(signal.SIGINT)
        output, _ = process.communicate(timeout=900)
    os.close(screen)
    assert json.loads(output)["status"] == "interrupted"


def test_a_pipe_is_not_told(command):
    process = subprocess.run([*command, "-t", "1.5"], capture_output=True, check=True)
    assert json.loads(process.stdout)["status"] == "timeout"
    assert b"forecast" not in process.stderr


def test_a_short_search_gets_no_warning():
    said = []
    warning = LongSearchWarning(random_graph(4, 120, 0.6), 3, find_variant("Maplex"), said.append)
    assert not warning(relaxplex.Progress(size=3, upper_bound=120, nodes=1, seconds=1.0))
    assert said == []


@pytest.mark.parametrize(
    ("days", "words"),
    [
        (3e-5, "2 seconds"),
        (0, "a second"),
        (0.06, "80 minutes"),
        (1.9, "40 hours"),
        (2.9, "2 days"),
        (59, "50 days"),
        (800, "2 years"),
        (2e6, "5,000 years"),
        (1e30, "a million years"),
    ],
)
def test_times_are_rounded_down(days, words):
    assert in_words(days * DAY) == words
