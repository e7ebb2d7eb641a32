"""The names that the modules of `relaxplex.search` had in release 0.1.0."""

_ROOMS = {
    "search.hosts": "disemkp kplex kplexs lists maplex two_hop",
    "search.auto.bounding": "ceiling",
    "search.auto.proving": "branching explore frontier node policy proof roots sparse trail worker workspace",
    "search.auto.rules": "components cover gains knapsack orbits reductions symmetry",
    "search.auto.scheduling": "schedule trial",
    "search.auto.sizes": "local_search start",
}
MOVED = {
    f"{room.rpartition('.')[0]}.{module}": f"{room}.{module}"
    for room, modules in _ROOMS.items()
    for module in modules.split()
} | {"search.auto.spectral": "former.spectral"}
