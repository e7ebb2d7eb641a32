"""Trying a graph's sources in order, and accepting a file by what it holds."""

import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from relaxplex.errors import RelaxplexError
from relaxplex.graph.sparse import Graph
from relaxplex.reduce.summary import Summary, summarise
from relaxplex.runtime.memory import system_memory
from relaxplex_harness.config.catalogue import Entry
from relaxplex_harness.config.downloads import Settings
from relaxplex_harness.files import digest, file_name
from relaxplex_harness.graphs.download.archives import BenchmarkArchive, DamagedError, unpack
from relaxplex_harness.graphs.download.sources import Address, SourceError, addresses, find_local, limit_bytes
from relaxplex_harness.graphs.download.transfer import download, say
from relaxplex_harness.locks import hold

_PROCESS_BYTES = 1 << 30
_INVARIANTS = {"m": "edges", "n_nonisolated": "vertices with edges", "degeneracy": "degeneracy"}


class GraphUnavailable(Exception):
    """No source gave the graph. The message is written for the user."""


@dataclass(frozen=True)
class Fetched:
    graph: Graph
    summary: Summary
    source: str
    """A path or an address."""
    fingerprint_matches: bool | None
    """None if the original's fingerprint is not known. A difference is no error, since mirrors renumber."""


def fetch_graph(entry: Entry, graph_dirs: Sequence[str | Path], settings: dict[str, Any], folder: Path) -> Fetched:
    """The graph from `graph_dirs`, from an earlier download in `folder`, or from a mirror.

    `settings` is the config's `download` key. Raises GraphUnavailable, MemoryError, or OSError for a full disk.
    """
    fetcher = _Fetcher(entry, Settings(**settings), folder)
    tried = []
    with hold(fetcher.work / "graphs.lock", entry.name):
        for source, attempt in fetcher.sources(graph_dirs):
            try:
                fetched = replace(attempt(), source=source)
            except SourceError as fault:
                tried.append(f"{source}: {fault}")
                say(tried[-1])
                continue
            renumbered = "; its fingerprint differs from the catalogue's" * (fetched.fingerprint_matches is False)
            say(f"{entry.name}: taken from {source}{renumbered}")
            return fetched
    raise GraphUnavailable(fetcher.explain(graph_dirs, tried))


def download_unread(entry: Entry, graph_dirs: Sequence[str | Path], settings: dict[str, Any], folder: Path) -> None:
    """Bring a file that `fetch_graph` can then try without a network. It takes little memory or CPU time."""
    fetcher = _Fetcher(entry, Settings(**settings), folder)
    if fetcher.settings.offline or find_local(entry.name, [*graph_dirs, folder]):
        return
    with hold(fetcher.work / "graphs.lock", entry.name):
        for address in sorted(addresses(entry, fetcher.settings), key=fetcher.last_refusal):
            try:
                fetcher.obtain(address)
                return
            except SourceError as fault:
                say(f"{address.url}: {fault}")


class _Fetcher:
    def __init__(self, entry: Entry, settings: Settings, folder: Path) -> None:
        self.entry = entry
        self.settings = settings
        self.folder = folder
        self.work = folder / ".work"

    def sources(self, graph_dirs: Sequence[str | Path]) -> Iterator[tuple[str, Callable[[], Fetched]]]:
        for path in find_local(self.entry.name, [*graph_dirs, self.folder]):
            yield str(path), partial(self._accept, path)
        for address in addresses(self.entry, self.settings):
            if address.is_benchmark_archive and (self._kept(address).exists() or not self.settings.offline):
                yield address.url, partial(self._from_archive, address)
            elif not self.settings.offline:
                yield address.url, partial(self._from_mirror, address)

    def explain(self, graph_dirs: Sequence[str | Path], tried: list[str]) -> str:
        name, lines = self.entry.name, []
        for folder in graph_dirs:
            if not os.path.isdir(os.path.expanduser(folder)):
                lines.append(f"{folder}: no such folder")
            elif not find_local(name, [folder]):
                lines.append(f"{folder}: no file is named after it")
        lines += tried
        if self.settings.offline:
            lines += [
                f"{address.url}: not tried, downloads are off" for address in addresses(self.entry, self.settings)
            ]
        suffix = ".clq" if self.entry.benchmark == "dimacs2" else ".mtx"
        return (
            f"{name} could not be had.\n"
            + "".join(f"  {line}\n" for line in lines)
            + f"Put its file, named like {name}{suffix} or {name}.zip, in {self.folder.absolute()} "
            "or in a folder of graph_dirs, and run again."
        )

    def _kept(self, address: Address) -> Path:
        return self.folder / address.site / address.file_name

    def _archive(self, address: Address) -> BenchmarkArchive:
        return BenchmarkArchive(address, self._kept(address), self.work, self.settings)

    def obtain(self, address: Address) -> Path:
        """The address's file, whole but unread."""
        if address.is_benchmark_archive:
            self._archive(address).obtain()
            return self._kept(address)
        arrival = self.work / f"{digest(address.url)}-{address.file_name}"
        if not arrival.exists():
            download(address.url, arrival, self.work, limit_bytes(self.entry), self.settings, address.site)
        return arrival

    def last_refusal(self, address: Address) -> float:
        """When the address last gave a wrong file, or 0."""
        return self._refusal(address).stat().st_mtime if self._refusal(address).exists() else 0.0

    def _refusal(self, address: Address) -> Path:
        return self.work / f"{digest(address.url)}.refused"

    def _from_mirror(self, address: Address) -> Fetched:
        arrival = self.obtain(address)
        try:
            fetched = self._accept(arrival)
        except SourceError:
            arrival.unlink()
            self._refusal(address).touch()
            raise
        self._kept(address).parent.mkdir(exist_ok=True)
        arrival.replace(self._kept(address))
        return fetched

    def _from_archive(self, address: Address) -> Fetched:
        return self._archive(address).take(partial(self._accept, must_be_archive=True))

    def _accept(self, path: Path, must_be_archive: bool = False) -> Fetched:
        # The graph's lock makes this folder ours, and what a killed job left in it is overwritten.
        scratch = self.work / f"unpacked-{file_name(self.entry.name)}"
        scratch.mkdir(exist_ok=True)
        try:
            plain = unpack(path, self.entry.name, scratch, limit_bytes(self.entry))
            if must_be_archive and plain == path:
                raise DamagedError("it is not an archive")
            return _read_and_compare(plain, self.entry)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def _read_and_compare(path: Path, entry: Entry) -> Fetched:
    # It loads the readers, which a generated graph need not wait for.
    from relaxplex.io.read import read_graph

    try:
        # A benchmark graph has every pair that its file lists, whatever the value.
        graph = read_graph(path, all_edges=True)
        summary = summarise(graph)
    except (RelaxplexError, ValueError, MemoryError) as fault:
        # A wrong file may claim any size. The right one fails only where there is too little room for it.
        if isinstance(fault, MemoryError) and system_memory().limit < limit_bytes(entry) + _PROCESS_BYTES:
            raise
        raise SourceError(f"cannot be read as a graph ({str(fault).replace(f'{path}: ', '')})") from None
    differences = [
        f"{words} {getattr(summary, key):,} instead of {getattr(entry, key):,}"
        for key, words in _INVARIANTS.items()
        if getattr(summary, key) != getattr(entry, key)
    ]
    if differences:
        raise SourceError(f"not this graph, or not all of it ({'; '.join(differences)})")
    matches = summary.fingerprint == entry.upstream_sha256 if entry.upstream_sha256 else None
    return Fetched(graph, summary, str(path), matches)
