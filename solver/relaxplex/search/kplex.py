"""KPLEX (Wang, Zhou, Luo and Xiao, 2023) and its five variants. `relaxplex.search.two_hop` holds the parts."""

from relaxplex.search.run import Run
from relaxplex.search.two_hop.decomposition import decompose
from relaxplex.variants import Bound


def search(run: Run, bound: Bound) -> None:
    decompose(run, bound, pivoting=True)
