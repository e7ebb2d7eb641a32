"""`relaxplex check-bound`."""

from typing import Any

import click

from relaxplex.cli import FAILED
from relaxplex.cli.terminal import interruptible

_EXAMPLES = """\b
Examples:
  relaxplex check-bound mine.py:by_degree
  relaxplex check-bound mine.py:by_degree --seed 1 --nodes 100000
  relaxplex check-bound RelaxPUB
"""


@click.command("check-bound", epilog=_EXAMPLES)
@click.argument("bound", metavar="FILE.py:NAME")
@click.option("--seed", metavar="N", type=int, default=0, show_default=True, help="Chooses the nodes.")
@click.option("--nodes", metavar="N", type=int, default=3000, show_default=True, help="How many nodes to draw.")
@click.option("--widest", metavar="N", type=int, default=600, show_default=True, help="The most candidates in a node.")
@click.option("--node", metavar="TEXT", help="Try only this node, as a failure prints it.")
def check_bound(bound: str, seed: int, nodes: int, widest: int, node: str | None) -> int:
    """Hold a bound or a group rule against exhaustive search.

    The exit code is 1 if it is too low, raises an error or never ends on some node, which is then shown. The paper's
    bounds go by name: GCB, TISUB, RelaxGCB, PUB, DisePUB and RelaxPUB.
    """

    def check() -> Any:
        from relaxplex.workbench import failure, soundness

        return soundness.check_bound(bound, seed, nodes, widest, **({} if node is None else failure.read_node(node)))

    if failure := interruptible(f"checking {bound}", check):
        click.echo(str(failure))
        return FAILED
    tried = f"{nodes:,} nodes of up to {widest:,} candidates, with seed {seed}" if node is None else "this node"
    click.echo(f"{bound} passed: no fault on {tried}")
    return 0
