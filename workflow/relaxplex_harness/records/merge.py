"""Bring together the records that several machines have made."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import chain, permutations
from pathlib import Path

from relaxplex_harness import template
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.config.experiment import PUBLISHED_NAME
from relaxplex_harness.files import digest
from relaxplex_harness.records.index import SetAside
from relaxplex_harness.records.published import PUBLISHED_HOST, PublishedRuns
from relaxplex_harness.records.record import Record, RecordError, read_record, write_record

_WORTH = {"error": 0, "hopeless": 1}
"""A forecast says more than a fault, and any measurement more than both."""


def merge_records(sources: Iterable[Path], target: Path, published: Collection[str] = ()) -> Counter[str]:
    """Copy records between results folders. Nothing is written unless all can be read and none contradict.

    Of two records of one job the first is kept, unless the other says more. Keeping the faster would bias the times.
    One of other code than the first is set aside. Our own runs of the variants in `published` come last.
    """
    counts: Counter[str] = Counter()
    chosen: dict[Path, Record] = {}
    found = ((source, name, record) for source in sources for name, record in _records(source))
    for source, name, record in chain(found, _baselines(published) if published else ()):
        path, destination = source / name, target / name
        held = chosen.get(destination) or (read_record(destination) if destination.exists() else None)
        if held is not None and _origin(held) != _origin(record):
            # The next launch takes the one that belongs to its code.
            batch = f"merged-{digest(_origin(record))}"
            destination = SetAside.CHANGED.folder(target) / batch / name.relative_to("records")
            held = read_record(destination) if destination.exists() else None
        elif held is not None:
            _check_agreement(held, record, path)
        if held is None or _WORTH.get(record.status, 2) > _WORTH.get(held.status, 2):
            chosen[destination] = record
        counts["copied" if chosen.get(destination) is record else "already there"] += 1
    for destination, record in chosen.items():
        write_record(destination, record)
    return counts


def _origin(record: Record) -> tuple[str | None, ...]:
    return record.solver_digest, None if record.graph in catalogue() else record.fingerprint


def _records(folder: Path) -> Iterator[tuple[Path, Record]]:
    """With their paths in the folder. One that has only tables, as a published one does, gives the runs in those."""
    if (folder / "records").is_dir() or not (folder / "runs.csv").exists():
        yield from ((path.relative_to(folder), read_record(path)) for path in sorted(folder.glob("records/**/*.json")))
        return
    published = PublishedRuns(folder)
    experiment = published.experiment
    for job in experiment.jobs:
        if covering := published.covering(job):
            yield experiment.record_path(job).relative_to(experiment.results_dir), covering.record


def _baselines(variants: Collection[str]) -> Iterator[tuple[Path, Path, Record]]:
    for runs in sorted((template.ROOT / "results" / PUBLISHED_NAME).rglob("runs.csv")):
        for name, record in _records(runs.parent):
            if record.algorithm in variants:
                yield runs.parent, name, replace(record, host=PUBLISHED_HOST)


def _check_agreement(held: Record, new: Record, path: Path) -> None:
    for one, other in permutations((held, new)):
        if one.size is not None and other.upper_bound is not None and one.size > other.upper_bound:
            raise RecordError(
                f"{path} contradicts another record of its job: {one.host} found size {one.size}, "
                f"and {other.host} proved at most {other.upper_bound}"
            )
