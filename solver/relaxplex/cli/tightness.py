"""`relaxplex tightness`."""

import json
from collections.abc import Callable
from typing import Any

import click

from relaxplex.cli import FAILED
from relaxplex.cli.reading import read_input, reading_options
from relaxplex.cli.terminal import interruptible, say
from relaxplex.errors import ArgumentError
from relaxplex.io.common.escaping import printable

_SOURCES = {
    "search": "from about {weight:,.0f} that {algorithm} bounds in its whole search",
    "walk": "from about {weight:.2g} that {algorithm} would bound; its search is too long, so its tree was thinned at "
    "random, with the best size known to beat",
    "start": "from the start of {algorithm}'s search alone, which may differ from the rest; try more --seconds",
}
_MEASURES: dict[str, tuple[str, Callable[[float], str]]] = {
    "mean_gap": ("mean gap", "{:.2f}".format),
    "pruned_share": ("pruned", "{:.1%}".format),
    "nanoseconds": ("ns per call", "{:,.0f}".format),
}
_EXAMPLES = """\b
Examples:
  relaxplex tightness keller4.clq -k 3
  relaxplex tightness keller4.clq -k 3 -a RelaxPUB-Maplex --bound mine.py:by_degree --json
"""


@click.command(epilog=_EXAMPLES)
@click.argument("file")
@click.option("-k", metavar="K", type=int, required=True)
@click.option(
    "-a", "--algorithm", metavar="NAME", default="RelaxPUB-KPLEX", show_default=True, help="Whose nodes to sample."
)
@click.option("--bound", "bounds", metavar="FILE.py:NAME", multiple=True, help="A bound of yours; repeat it for more.")
@click.option("--rule", "rules", metavar="FILE.py:NAME", multiple=True, help="A group rule of yours; likewise.")
@click.option("--nodes", metavar="N", type=int, default=400, show_default=True, help="How many nodes to sample.")
@click.option("--seconds", metavar="S", type=float, default=8, show_default=True, help="For sampling and solving them.")
@click.option("--seed", metavar="N", type=int, default=0, show_default=True, help="Chooses the sample.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object per bound, each on one line.")
@reading_options
def tightness(
    file: str,
    k: int,
    algorithm: str,
    bounds: tuple[str, ...],
    rules: tuple[str, ...],
    nodes: int,
    seconds: float,
    seed: int,
    as_json: bool,
    **reading: Any,
) -> int:
    """Show how close the paper's bounds, and yours, come to the truth on the nodes of a search of FILE.

    The gap is a bound's value less the most candidates that a k-plex can really take. The exit code is 1 if a bound is
    found below that.
    """

    def load() -> list[Any]:
        from relaxplex.plugins.plugin import Plugin
        from relaxplex.workbench.tightness import check_request

        check_request(k, algorithm, nodes, seconds, seed)
        plugins = [Plugin(source) for source in (*bounds, *rules)]
        for position, plugin in enumerate(plugins):
            if plugin.is_rule != (position >= len(bounds)):
                kind, option = ("group rule", "--rule") if plugin.is_rule else ("bound", "--bound")
                raise ArgumentError(f"{plugin.name} is a {kind}; give it with {option}")
        return plugins

    def measure() -> Any:
        from relaxplex.workbench.tightness import measure_tightness

        return measure_tightness(graph, k, algorithm, plugins, nodes, seconds, seed).summary()

    plugins = interruptible("starting", load)
    graph = read_input(file, **reading).graph
    summary = interruptible("measuring", measure)
    facts = summary[0]
    if facts["too_wide"]:
        say(f"about {facts['too_wide']:,.0f} nodes were too wide to evaluate, and are left out; KPLEX's are narrower")
    if not facts["nodes"]:
        say(f"no nodes to measure: {facts['algorithm']} {_why_no_nodes(facts)}")
    elif as_json:
        say(_describe(facts))
    else:
        _show(summary)
    for bound in summary if as_json else ():
        click.echo(json.dumps(bound))
    for bound in summary:
        if bound["unsound"]:
            say(
                f"UNSOUND: {bound['bound']} is below a real k-plex on {bound['unsound']} of {bound['nodes']} nodes, "
                "so its figures mean nothing; 'relaxplex check-bound' looks for a small example"
            )
    return FAILED if any(bound["unsound"] for bound in summary) else 0


def _why_no_nodes(facts: dict[str, Any]) -> str:
    if facts["too_wide"]:
        return "met no others"
    if facts["source"] != "search":
        return "reached none in the time; try more --seconds"
    hint = "" if facts["algorithm"] == "Maplex" else "; -a Maplex reduces less, and may have some"
    return f"solves this graph at k = {facts['k']} without a bound{hint}"


def _describe(facts: dict[str, Any]) -> str:
    text = f"{facts['nodes']:,} nodes, {_SOURCES[facts['source']].format(**facts)}. "
    text += "Each is weighted by the number that it stands for, which makes them worth "
    text += f"{facts['effective_nodes']:,.0f} of equal weight. {facts['unsettled']:,} were too hard to settle"
    return text + (f" ({facts['unsettled_share']:.1%} of the weight), and have no gap." if facts["unsettled"] else ".")


def _show(summary: list[dict[str, Any]]) -> None:
    facts, names = summary[0], [bound["bound"] for bound in summary]
    click.echo(click.wrap_text(_describe(facts), 100))
    overall = [
        [bound["bound"], f"{bound['mean_value']:.2f}", *(_cell(bound, key) for key in _MEASURES)] for bound in summary
    ]
    _table(["bound", "mean value", *(title for title, _ in _MEASURES.values())], overall)
    for key, (title, _) in _MEASURES.items():
        rows = [
            [str(first["depth"]), str(first["nodes"]), f"{first['weight'] / facts['weight']:.1%}"]
            + [_cell(bound["by_depth"][place], key) for bound in summary]
            for place, first in enumerate(facts["by_depth"])
        ]
        _table([f"{title} at depth", "nodes", "weight", *names], rows)


def _cell(figures: dict[str, Any], key: str) -> str:
    return "-" if figures[key] is None else _MEASURES[key][1](figures[key])


def _table(header: list[str], rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    click.echo()
    for first, *others in (header, *rows):
        cells = [cell.rjust(width) for cell, width in zip(others, widths[1:], strict=True)]
        click.echo(printable("  ".join([first.ljust(widths[0]), *cells])))
