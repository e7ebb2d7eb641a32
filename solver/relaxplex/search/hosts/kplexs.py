"""kPlexS (Chang, Xu and Strash, 2022) and its five variants. `relaxplex.search.hosts.two_hop` holds the parts."""

from relaxplex.search.hosts.two_hop.decomposition import decompose, open_roots
from relaxplex.search.run import Run, Walk
from relaxplex.variants import Bound


def search(run: Run, bound: Bound) -> None:
    decompose(run, bound, pivoting=False)


def open_tree(run: Run, bound: Bound) -> Walk | None:
    return open_roots(run, bound, pivoting=False)
