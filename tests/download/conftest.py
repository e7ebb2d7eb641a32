import uuid

import pytest

from graph_server import GraphServer
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.graphs.download import fetch_graph
from relaxplex_harness.graphs.download.launch import LAUNCH_VARIABLE


@pytest.fixture(autouse=True)
def new_launch(monkeypatch):
    """A test is outside any launch until it calls this."""
    monkeypatch.delenv(LAUNCH_VARIABLE, raising=False)
    return lambda: monkeypatch.setenv(LAUNCH_VARIABLE, uuid.uuid4().hex)


@pytest.fixture
def server():
    with GraphServer() as server:
        yield server


@pytest.fixture
def fetch(server, tmp_path):
    def fetch(name, graph_dirs=(), **settings):
        return fetch_graph(catalogue()[name], graph_dirs, server.settings(**settings), tmp_path / "downloads")

    return fetch
