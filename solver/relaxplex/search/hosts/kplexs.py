"""kPlexS (Chang, Xu and Strash, 2022) and its five variants. `relaxplex.search.hosts.two_hop` holds the parts."""

from functools import partial

from relaxplex.search.hosts.two_hop.decomposition import decompose, open_decomposition

search = partial(decompose, pivoting=False)
open_tree = partial(open_decomposition, pivoting=False)
