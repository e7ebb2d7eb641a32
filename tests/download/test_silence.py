import platform

import pytest

from graph_server import failed_handshake, stall
from relaxplex_harness.graphs.download import GraphUnavailable, silence

GRAPHS = ("soc-karate", "soc-dolphins", "rt-retweet", "ca-netscience", "bio-celegans")
SITE = "/network_repository/"


@pytest.fixture
def ask(server, fetch, new_launch):
    """The number of requests that each graph makes of the site, and whether the site gave it."""

    def ask(*graphs, timeout_seconds=0.5):
        outcomes = []
        for name in graphs:
            server.requests.clear()
            sites = dict.fromkeys(server.settings()["sites"]) | {"network_repository": server.url + SITE}
            try:
                had = bool(fetch(name, sites=sites, attempts=2, timeout_seconds=timeout_seconds))
            except GraphUnavailable:
                had = False
            outcomes.append((len(server.requests), had))
        return outcomes

    new_launch()
    return ask


@pytest.mark.parametrize("fault", [stall(), stall(0), failed_handshake], ids=["no head", "no body", "no handshake"])
def test_a_silent_site_is_left_out_after_two_graphs_until_the_next_launch(server, ask, new_launch, fault):
    server.fail(SITE, fault, always=True)
    assert [requests for requests, _ in ask(*GRAPHS)] == [2, 1, 0, 0, 0]
    server.recover()
    new_launch()
    assert ask(*GRAPHS, timeout_seconds=30) == [(1, True)] * 5


def test_one_file_that_hangs_costs_no_other_graph_its_site(server, ask):
    for name in GRAPHS[0], GRAPHS[2]:
        server.fail(name, stall(), always=True)
    outcomes = [ask(name, timeout_seconds=30 if place % 2 else 0.5)[0] for place, name in enumerate(GRAPHS[:4])]
    assert outcomes == [(2, False), (1, True)] * 2


@pytest.mark.parametrize("change", [(silence, "PAUSE_SECONDS", -60), (platform, "node", lambda: "another machine")])
def test_a_site_is_asked_again_after_a_pause_or_from_another_machine(server, ask, monkeypatch, change):
    server.fail(SITE, *[failed_handshake] * 3)
    assert ask(*GRAPHS[:3], timeout_seconds=30) == [(2, False), (1, False), (0, False)]
    monkeypatch.setattr(*change)
    assert ask(*GRAPHS[:3], timeout_seconds=30) == [(1, True)] * 3


def test_the_other_sites_serve_while_one_is_left_out(server, fetch, new_launch, capsys):
    new_launch()
    server.fail(SITE, failed_handshake, always=True)
    assert all(fetch(name).fingerprint_matches for name in GRAPHS)
    assert capsys.readouterr().err.count("not tried, since the site") == 3
