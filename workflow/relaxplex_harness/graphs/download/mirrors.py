"""The addresses of each graph, in the order in which they are tried."""

from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import quote, unquote, urlsplit

from relaxplex_harness.config.catalogue import Entry
from relaxplex_harness.files import file_name
from relaxplex_harness.graphs.download.settings import SITES, Settings

_NPBENCH = "dynaroars/npbench/837023066364ed95f27cc08c2589fa0c212a2671/instances/clique"
_AUTHORS = "JHL-HUST/RelaxPUB/f58c4211bf75b331b519b4704dc34d751b769732/dataset/Text"
_AUTHORS_GRAPHS = ("soc-slashdot", "socfb-Duke14", "socfb-Indiana", "socfb-OR", "socfb-UIllinois", "tech-WHOIS")
_CUT_FROM_THEIR_COPY = ("ca-AstroPh",)
"""The benchmark has only the largest component of the file that the catalogue names."""


@dataclass(frozen=True)
class Address:
    site: str
    url: str

    @property
    def holds_all(self) -> bool:
        """Whether it is the one archive of a whole benchmark."""
        return self.site == "realworld_archive"

    @property
    def file_name(self) -> str:
        return file_name(unquote(urlsplit(self.url).path.rpartition("/")[2]).replace(" ", "_"))


def addresses(entry: Entry, settings: Settings) -> list[Address]:
    found = [
        Address(f"mirror-{number}", mirror.replace("{name}", quote(entry.name)).replace("{benchmark}", entry.benchmark))
        for number, mirror in enumerate(settings.mirrors, 1)
    ]
    for site, path in _dimacs_paths(entry) if entry.benchmark == "dimacs2" else _realworld_paths(entry):
        if base := settings.sites.get(site, SITES[site]):
            found.append(Address(site, f"{base.rstrip('/')}/{quote(path)}"))
    return found


def _dimacs_paths(entry: Entry) -> Iterator[tuple[str, str]]:
    name, path = entry.name, entry.upstream_url.removeprefix(SITES["dimacs"] + "/")
    yield "dimacs", path
    in_main_folder = path.startswith("clique/")
    yield (
        "github",
        f"{_NPBENCH}/DIMACS_FTP/{name}.clq.b" if in_main_folder else f"{_NPBENCH}/Additional_cliques/{name}.clq",
    )
    yield "iridia", f"{name}.clq"
    yield "network_repository", f"dimacs/{name.replace('.', '-').replace('_', '-')}.zip"


def _realworld_paths(entry: Entry) -> Iterator[tuple[str, str]]:
    yield "network_repository", entry.upstream_url.removeprefix(SITES["network_repository"] + "/")
    if entry.name in _AUTHORS_GRAPHS:
        yield "github", f"{_AUTHORS}/{entry.name}.col"
    # Known copies under other names are in foreign formats.
    own_names = f"{entry.name}.mtx", f"{entry.name}.zip"
    if entry.copied_from.endswith(own_names) and entry.name not in _CUT_FROM_THEIR_COPY:
        yield "github", entry.copied_from.replace("@", "/", 1).replace(":", "/", 1)
    yield "realworld_archive", "realworld graphs.tar.gz"
