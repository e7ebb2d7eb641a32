import gzip
import re

import jsonschema
import pytest
import yaml

from graph_server import cut_silently, error_page, failed_handshake, instead, status
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.config.downloads import SCHEMA, Settings
from relaxplex_harness.graphs.download.fetch import GraphUnavailable, download_unread, fetch_graph
from relaxplex_harness.graphs.download.sources import addresses, download_bytes, find_local
from support import ROOT, shared, shared_rows
from upstream_files import dimacs_text, edges, held, stored, tarred, tarred_without_mark, zipped

KARATE = "soc-karate"


def test_every_graph_starts_at_its_upstream_address_and_has_another():
    for entry in catalogue().values():
        first, *others = addresses(entry, Settings())
        assert first.url == entry.upstream_url and others
        assert others[-1].is_benchmark_archive == (entry.benchmark == "realworld")


def test_every_address_of_a_held_graph_is_in_the_upstream_layout(server):
    urls = [address.url for name in held() for address in addresses(catalogue()[name], Settings(**server.settings()))]
    assert {url.removeprefix(server.url).replace("%20", " ") for url in urls} == set(server.files)


@pytest.mark.parametrize(
    ("name", "site"),
    [(name, site) for name in ("MANN_a9", "C125.9") for site in ("dimacs", "github", "iridia", "network_repository")]
    + [("ca-CSphd", site) for site in ("network_repository", "github", "realworld_archive")]
    + [(name, "github") for name in ("tech-WHOIS", "soc-epinions", "soc-twitter-follows", "tech-routers-rf")]
    + [("web-polblogs", "github")],
)
def test_each_mirror_takes_over_when_those_before_it_fail(server, fetch, name, site):
    order = [address.site for address in addresses(catalogue()[name], Settings())]
    for earlier in order[: order.index(site)]:
        server.fail(f"/{earlier}/", status(404))
    fetched = fetch(name)
    assert fetched.fingerprint_matches and fetched.source.startswith(f"{server.url}/{site}/")
    assert len(server.requests) == order.index(site) + 1


def test_a_copy_that_is_a_larger_graph_is_no_mirror():
    assert "github" not in [address.site for address in addresses(catalogue()["ca-AstroPh"], Settings())]


def test_each_held_graph_is_found_by_its_own_name_alone():
    for name in catalogue():
        expected = [shared("graphs") / held()[name]["file"]] if name in held() else []
        assert find_local(name, [shared("graphs")]) == expected


def test_local_folders_and_earlier_downloads_come_before_the_network(server, fetch):
    assert fetch("brock200_2", [shared("graphs")]).source.endswith("dimacs2/brock200_2.clq.b")
    assert not server.requests
    assert fetch(KARATE).fingerprint_matches and fetch(KARATE).fingerprint_matches
    assert len(server.requests) == 1


def test_a_wrong_local_file_is_passed_over_and_left_alone(server, fetch, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/loop").symlink_to(tmp_path / "mine")
    (wrong := tmp_path / "mine/soc-karate.mtx").write_bytes(stored("soc-dolphins"))
    assert fetch(KARATE, [tmp_path / "mine"]).source.startswith(server.url)
    assert wrong.read_bytes() == stored("soc-dolphins")


def test_a_renumbered_copy_is_accepted_and_reported(server, fetch, capsys):
    server.fail(".zip", instead(dimacs_text(KARATE, [(35 - u, 35 - v) for u, v in edges(KARATE)])))
    assert fetch(KARATE).fingerprint_matches is False
    assert "fingerprint differs" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["scc_rt_obama", "tech-as-caida2007"])
@pytest.mark.parametrize("reverse", [False, True])
def test_a_copy_of_unknown_numbering_neither_faults_a_download_nor_vouches_for_it(server, fetch, capsys, name, reverse):
    last = catalogue()[name].n + 1
    pairs = [(last - u, last - v) if reverse else (u, v) for u, v in edges(name)]
    server.fail(".zip", instead(dimacs_text(name, pairs)))
    fetched = fetch(name)
    assert (fetched.summary.fingerprint == catalogue()[name].edges_sha256) != reverse
    assert fetched.fingerprint_matches is None and "fingerprint" not in capsys.readouterr().err


def test_the_data_behind_a_derived_copy_is_no_mirror():
    for row in shared_rows("graphs/derived.csv"):
        sites = [address.site for address in addresses(catalogue()[row["name"]], Settings())]
        assert sites == ["network_repository", "realworld_archive"]


def a_graph_of_the_same_size():
    return dimacs_text(KARATE, [(u, u + step) for step in (1, 2, 3) for u in range(1, 35 - step)][:78])


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        (lambda: error_page, "cannot be read as a graph"),
        (lambda: instead(b""), "cannot be read as a graph|not this graph"),
        (lambda: cut_silently(300), "damaged"),
        (lambda: instead(stored(KARATE).rstrip().rpartition(b"\n")[0]), "cannot be read as a graph|edges 77"),
        (lambda: instead(gzip.compress(stored(KARATE))[:-20]), "damaged"),
        (lambda: instead(a_graph_of_the_same_size()), r"\(degeneracy \d instead of 4\)"),
        (lambda: instead(zipped({"readme.html": b""})), "no file named after"),
        (lambda: instead(zipped({"soc-karate.mtx": bytes(10**7)})), "unpacks to more than"),
        (lambda: instead(bytes(2 * 10**6)), "has more than"),
        (lambda: instead(tarred({"soc-karate.mtx": str(shared("graphs") / held()[KARATE]["file"])})), "no file named"),
    ],
)
def test_bad_files_are_never_accepted_or_kept(server, fetch, tmp_path, fault, reason):
    server.fail("", fault(), always=True)
    with pytest.raises(GraphUnavailable, match=rf"soc-karate\.zip: .*({reason})"):
        fetch(KARATE, sites=server.settings()["sites"] | {"realworld_archive": None})
    assert not [path for path in tmp_path.rglob("*") if path.is_file() and path.stat().st_size]


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_names_in_an_archive_are_not_paths(server, fetch, tmp_path, pack):
    server.fail(".zip", instead(pack({f"{tmp_path}/x": b"x", "../../../soc-karate.mtx": stored(KARATE)})))
    assert fetch(KARATE).fingerprint_matches
    assert [path.name for path in tmp_path.iterdir()] == ["downloads"]


@pytest.mark.parametrize("compress", [bytes, gzip.compress])
def test_a_tar_file_needs_no_ustar_mark(server, fetch, compress):
    server.fail(".zip", instead(compress(tarred_without_mark({"readme": b"x", "soc-karate.mtx": stored(KARATE)}))))
    assert fetch(KARATE).fingerprint_matches and len(server.requests) == 1


def test_a_failed_handshake_is_tried_again_before_any_other_source(server, fetch, capsys):
    server.fail(".zip", failed_handshake, failed_handshake)
    assert fetch("rt-retweet").fingerprint_matches
    assert server.paths() == ["/network_repository/rt/rt-retweet.zip"] * 3
    assert capsys.readouterr().err.count("no secure connection") == 2


def test_a_missing_graph_is_explained_and_can_be_supplied_by_hand(server, fetch, tmp_path):
    server.fail("", status(403), always=True)
    with pytest.raises(GraphUnavailable) as raised:
        fetch("MANN_a9", [tmp_path / "typo"])
    message = str(raised.value)
    assert [f"{server.url}{path}: HTTP 403" in message for path in server.paths()] == [True] * 4
    assert "typo: no such folder" in message and f"MANN_a9.zip, in {tmp_path / 'downloads'}" in message
    (tmp_path / "downloads/MANN-a9.zip").write_bytes(zipped({"MANN-a9.mtx": dimacs_text("MANN_a9")}))
    assert fetch("MANN_a9").fingerprint_matches


def test_offline_opens_no_connection(server, fetch):
    with pytest.raises(GraphUnavailable, match="downloads are off"):
        fetch(KARATE, offline=True)
    assert not server.requests


def test_the_documented_settings_put_a_mirror_first_and_drop_a_site(server, fetch):
    page = (ROOT / "docs/reference/downloads.md").read_text().replace("https://graphs.example.org", server.url)
    settings = yaml.safe_load(re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1])["download"]
    jsonschema.validate(settings, SCHEMA)
    sites = [address.site for address in addresses(catalogue()[KARATE], Settings(**settings))]
    assert sites[0] == "mirror-1" and "realworld_archive" not in sites
    server.files["/realworld/soc-karate.txt.gz"] = lambda: gzip.compress(dimacs_text(KARATE))
    assert fetch(KARATE, mirrors=settings["mirrors"]).source == f"{server.url}/realworld/soc-karate.txt.gz"


def test_size_estimates_are_near_the_known_sizes():
    assert download_bytes(catalogue()["brock800_1"]) == pytest.approx(len(stored("brock800_1")), rel=0.1)
    total = sum(download_bytes(entry) for entry in catalogue().values() if entry.benchmark == "realworld")
    assert total == pytest.approx(1.8e9, rel=0.1)


def test_an_unread_download_serves_a_node_and_a_wrong_one_is_not_brought_again(server, tmp_path):
    def bring_and_read():
        server.requests.clear()
        download_unread(catalogue()[KARATE], [], server.settings(), tmp_path)
        assert len(server.requests) == 1
        server.fail("/", status(404), always=True)
        try:
            return fetch_graph(catalogue()[KARATE], [], server.settings(), tmp_path).source
        finally:
            server.recover()

    server.fail("/network_repository/", instead(b"1 2\n"))
    with pytest.raises(GraphUnavailable, match="not this graph"):
        bring_and_read()
    assert "/github/" in bring_and_read()
