"""`relaxplex list`."""

import json
import sys
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

import click

from relaxplex.cli import INTERRUPTED, termination
from relaxplex.cli.compile import compiling_once
from relaxplex.cli.outputs import check_outputs, check_picture_name, is_standard_output
from relaxplex.cli.reading import containing_option, labels_named, read_input, reading_options
from relaxplex.cli.terminal import activity, interruptible, say, show_fields
from relaxplex.errors import check_arguments, check_positive
from relaxplex.io.common.escaping import printable
from relaxplex.io.common.formats import extension, names_a_graph
from relaxplex.result import Progress
from relaxplex.variants import AUTO

if TYPE_CHECKING:
    from relaxplex.search.listing.batches import Batch
    from relaxplex.search.listing.enumeration import Enumeration
    from relaxplex.search.listing.pairs import PairCounts

    Speller = Callable[[Batch], Iterable[memoryview]]

_HINT_SECONDS, _HINT_RESULTS = 2.0, 1_000_000
_FIRST_REPORT_SECONDS = 4.0
_GROUP_FILES = (".csv", ".tsv", ".txt", ".graphml", ".gexf", ".gml")
_COMPLETE, _CLOSED = "complete", "closed"
_CAUSES = {"limit": "--limit", "timeout": "the time limit", "interrupted": "Ctrl-C", _CLOSED: "the closing of the pipe"}
_EXAMPLES = """\b
Examples:
  relaxplex list friends.csv -k 2 --min-size 4
  relaxplex list friends.csv -k 2 --count --output groups.csv
  relaxplex list friends.csv -k 2 --largest --containing Ann
  relaxplex list web.mtx -k 3 --min-size 20 --count --threads 4
  relaxplex list friends.csv -k 2 --count --comembership pairs.csv
"""


@click.command("list", epilog=_EXAMPLES)
@click.argument("file")
@click.option("-k", metavar="K", type=int, required=True, help="How many members one may miss, itself included.")
@click.option("-q", "--min-size", metavar="Q", type=int, help="The fewest vertices in a result; 2k-1 by default.")
@click.option("--largest", is_flag=True, help="Only those of the largest size.")
@containing_option
@click.option("--count", "counting", is_flag=True, help="Print only how many there are, in all and by size.")
@click.option("--limit", metavar="N", type=int, help="Stop after this many.")
@click.option(
    "-o", "--output", metavar="PATH", help="Write them as CSV, or as vertex attributes in .graphml, .gexf or .gml."
)
@click.option("--comembership", metavar="PATH", help="Write how many hold each pair as CSV; if few, a heat map too.")
@click.option("--plot", metavar="PATH", help="Draw that heat map here, as .png, .pdf or .svg.")
@click.option("-t", "--time-limit", metavar="SECONDS", type=float, help="Stop after this long.")
@click.option("--threads", metavar="N", type=int, default=1, show_default=True, help="Only the order depends on it.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON objects, each on one line.")
@reading_options
def list_kplexes(
    file: str,
    k: int,
    min_size: int | None,
    largest: bool,
    containing: tuple[str, ...],
    counting: bool,
    limit: int | None,
    output: str | None,
    comembership: str | None,
    plot: str | None,
    time_limit: float | None,
    threads: int,
    as_json: bool,
    **reading: Any,
) -> int:
    """List or count the maximal k-plexes of FILE.

    Those are the ones to which no vertex can be added. Each is printed as it is found, on one line, with tabs between
    its labels. Ctrl-C or SIGTERM ends the search, and keeps the count and the files so far.
    """
    click.get_current_context().with_resource(termination)
    check_arguments(k, time_limit, threads)
    if largest and min_size is not None:
        raise click.UsageError("Give --min-size or --largest, not both.")
    for name, value in {"--min-size": min_size, "--limit": limit}.items():
        if value is not None:
            check_positive(name, value)
    check_picture_name(plot)
    if comembership == "-":
        raise click.UsageError("--comembership needs a file, since the results go to standard output.")
    if output and extension(output) not in _GROUP_FILES and names_a_graph(output):
        raise click.UsageError(f"--output writes a table or vertex attributes; end it in {', '.join(_GROUP_FILES)}.")
    check_outputs(file, [("--output", output), ("--comembership", comembership), ("--plot", plot)])
    table_is_printed = output is not None and is_standard_output(output)
    if table_is_printed and (counting or as_json):
        raise click.UsageError("--output needs a file, since --count and --json go to standard output.")
    graph = read_input(file, **reading).graph
    default_size = None if largest or min_size else 2 * k - 1

    def prepare() -> tuple["Enumeration", "PairCounts | None"]:
        from relaxplex.api import new_enumeration
        from relaxplex.cli.groups import check_labels
        from relaxplex.search.listing.pairs import PairCounts

        listing = new_enumeration(graph, k, min_size or default_size, labels_named(graph, containing), threads, limit)
        if output is not None:
            check_labels(graph, output)
        return listing, PairCounts(graph.n) if comembership or plot else None

    listing, pairs = interruptible("starting", prepare)
    from relaxplex.cli.groups import saving_groups

    with nullcontext() if output is None or table_is_printed else saving_groups(graph, output) as add_groups:
        takers = [take for take in (add_groups, pairs.add if pairs else None) if take]
        spell = None if counting else _speller(listing, as_json, output if table_is_printed else None)
        with compiling_once(graph, AUTO if largest else None, listing=True):
            ending, seconds = _search(listing, takers, spell, time_limit)
    subject, total = _subject(listing, largest), listing.sizes.total()
    if counting:
        _show_counts(listing, subject, ending, seconds, as_json)
    elif ending == _COMPLETE and not total:
        say(f"there are no {subject}; a lower --min-size or --largest finds smaller ones")
    elif ending == _COMPLETE and default_size:
        say(f"these are the {subject}; --min-size sets another size")
    if largest and total and min(listing.sizes) < 2 * k - 1:
        say(f"these may be disconnected, as they have fewer than 2k-1 = {2 * k - 1:,} vertices; a lower k is stricter")
    if ending != _COMPLETE and (takers or (not counting and ending != _CLOSED)):
        say(f"cut short by {_cause(ending)}, after {total:,} of the {subject}; there may be more")
    if pairs:
        from relaxplex.cli.groups import save_pairs

        title = f"{total:,} {subject}" + " (cut short)" * (ending != _COMPLETE)
        save_pairs(listing.run.graph, pairs, title, comembership, plot)
    return INTERRUPTED if ending == "interrupted" else 0


def _cause(ending: str) -> str:
    return "SIGTERM" if termination.received else _CAUSES[ending]


def _speller(listing: "Enumeration", as_json: bool, table: str | None) -> "Speller":
    """What standard output gets: a line for each result, or else the table, whose header is printed at once."""
    from relaxplex.cli.groups import GroupTable
    from relaxplex.cli.outputs import Pipe
    from relaxplex.search.listing.batches import Lines

    if table is None:
        return Lines(listing.run.graph, as_json, sys.stdout.encoding).chunks
    groups = GroupTable(listing.run.graph, table)
    Pipe().write([memoryview(groups.header)])
    return groups.chunks


def _search(
    listing: "Enumeration", takers: "list[Callable[[Batch], None]]", spell: "Speller | None", time_limit: float | None
) -> tuple[str, float]:
    """Returns how the search ended, and its seconds."""
    from relaxplex.cli.outputs import Pipe
    from relaxplex.interpreter.choice import interpreting
    from relaxplex.search.supervisor import supervise

    pipe, run, printing = Pipe(), listing.run, spell is not None

    def consume() -> None:
        for batch in listing.batches():
            for take in takers:
                take(batch)
            if spell:
                with interpreting():
                    pipe.write(spell(batch))
                if pipe.closed:
                    run.stop()

    # Results on the screen would tear a live line, and show progress themselves.
    quiet = printing and sys.stdout.isatty()
    reporter = _Reporter(listing)
    with nullcontext(lambda _: None) if quiet else activity("searching") as reword:

        def watch(progress: Progress) -> None:
            reword(reporter.report(progress))
            if printing and pipe.closed:
                run.stop()

        reason, seconds = supervise(consume if takers or spell else listing.count, run, time_limit, "wall", watch)
    if listing.complete:
        return _COMPLETE, seconds
    return "limit" if listing.at_limit else str(reason or _CLOSED), seconds


class _Reporter:
    """Words the progress line. A log, which cannot show a live one, gets it at ever longer intervals."""

    def __init__(self, listing: "Enumeration") -> None:
        self._listing, self._may_hint = listing, listing.min_size is not None
        self._due = float("inf") if sys.stderr.isatty() else _FIRST_REPORT_SECONDS

    def report(self, progress: Progress) -> str:
        sizes, min_size = self._listing.sizes, self._listing.min_size
        if min_size is None:
            line = f"seeking the largest size, which is from {progress.size:,} to {progress.upper_bound:,}"
        else:
            line = f"{sizes.total():,} found so far" + (f", the largest of {max(sizes):,} vertices" if sizes else "")
        if self._may_hint and progress.seconds >= _HINT_SECONDS and sizes.total() >= _HINT_RESULTS:
            self._may_hint = False
            say(f"{line}; raise --min-size above {min_size:,} for far fewer, or use --largest or --limit")
        if progress.seconds >= self._due:
            self._due *= 2
            say(f"after {progress.seconds:.0f} s: {line}")
        return line


def _subject(listing: "Enumeration", largest: bool) -> str:
    k, size = listing.run.k, listing.min_size
    held = ", ".join(map(printable, listing.run.graph.labels_of(listing.required)))
    if largest:
        text = f"largest {k}-plexes" + (f" (of size {size:,})" if size else "")
    else:
        text = f"maximal {k}-plexes of size {size:,} or more"
    return f"{text} that hold {held}" if held else text


def _show_counts(listing: "Enumeration", subject: str, ending: str, seconds: float, as_json: bool) -> None:
    sizes, total = dict(sorted(listing.sizes.items())), listing.sizes.total()
    if as_json:
        facts = {"count": total, "complete": listing.complete, "status": ending, "sizes": sizes, "k": listing.run.k}
        click.echo(json.dumps(facts | {"min_size": listing.min_size, "seconds": seconds}))
        return
    fields: dict[str, object] = {
        "count": f"{total:,}" if listing.complete else f"at least {total:,}",
        "of": subject,
        "status": ending if listing.complete else f"incomplete: cut short by {_cause(ending)}",
    }
    width = len(f"{max(sizes.values(), default=0):,}")
    show_fields(fields | {f"size {size:,}": f"{number:>{width},}" for size, number in sizes.items()})
