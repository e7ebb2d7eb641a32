"""Bring together the records that several machines have made."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import permutations
from pathlib import Path

import click

from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.files import digest
from relaxplex_harness.records.archive import Aside
from relaxplex_harness.records.published import PublishedRuns
from relaxplex_harness.records.record import Record, RecordError, read_record, write_record

_WORTH = {"error": 0, "hopeless": 1}
"""A forecast says more than a fault, and any measurement more than both."""


class ContradictionError(ValueError):
    """Two records of one job cannot both be right."""


def merge(sources: Iterable[Path], target: Path) -> Counter[str]:
    """Copy records between results folders. Nothing is written unless all can be read and none contradict.

    Of two records of one job the first is kept, unless the other says more. Keeping the faster would bias the times.
    One of other code than the first is set aside.
    """
    counts: Counter[str] = Counter()
    chosen: dict[Path, Record] = {}
    for source in sources:
        for name, record in _records(source):
            path, destination = source / name, target / name
            held = chosen.get(destination) or (read_record(destination) if destination.exists() else None)
            if held is not None and _origin(held) != _origin(record):
                # The next launch takes the one that belongs to its code.
                batch = f"merged-{digest(_origin(record))}"
                destination = Aside.CHANGED.folder(target) / batch / name.relative_to("records")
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
        if answer := published.answer(job):
            yield experiment.record_path(job).relative_to(experiment.results_dir), answer.record


def _check_agreement(held: Record, new: Record, path: Path) -> None:
    for one, other in permutations((held, new)):
        if one.size is not None and other.upper_bound is not None and one.size > other.upper_bound:
            raise ContradictionError(
                f"{path} contradicts another record of its job: {one.host} found size {one.size}, "
                f"and {other.host} proved at most {other.upper_bound}"
            )


@click.command("merge", short_help="Bring in the records that other machines have made.")
@click.argument("sources", nargs=-1, required=True, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--into", required=True, type=click.Path(file_okay=False, path_type=Path), help="results/<name> here.")
def main(sources: tuple[Path, ...], into: Path) -> None:
    """Copy the records of SOURCES, each a results/<name> folder from another machine, or results/measured."""
    for source in sources:
        if not (source / "records").is_dir() and not (source / "runs.csv").exists():
            raise click.UsageError(f"{source} has no folder of records; name the experiment's folder, results/<name>")
    try:
        counts = merge(sources, into)
    except (RecordError, ContradictionError, OSError) as fault:
        raise click.ClickException(str(fault)) from None
    click.echo(f"{counts['copied']:,} records copied, {counts['already there']:,} already there")
