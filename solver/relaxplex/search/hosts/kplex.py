"""KPLEX (Wang, Zhou, Luo and Xiao, 2023) and its five variants. `relaxplex.search.hosts.two_hop` holds the parts."""

from functools import partial

from relaxplex.search.hosts.two_hop.decomposition import decompose, open_decomposition

search = partial(decompose, pivoting=True)
open_tree = partial(open_decomposition, pivoting=True)
