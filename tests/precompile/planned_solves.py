"""For graphs that need ever more code: takes the steps for one, and counts what its searches load all the same."""

import json
import sys
from itertools import islice

from numba.core import event
from varied_solves import random_matrix

from relaxplex.api import maximal_kplexes, solve
from relaxplex.graph.generators import hamming, mesh
from relaxplex.precompile import plan
from relaxplex.search.engine.state.problem import graph_of_matrix


def main(algorithm):
    graphs = {str(n): graph_of_matrix(random_matrix(n, 0.6)) for n in (60, 200)}
    graphs |= {"symmetric": hamming(8, 4), "300": graph_of_matrix(random_matrix(300, 0.6))}
    graphs |= {"sparse": graph_of_matrix(random_matrix(3000, 0.004)), "mesh": mesh((20, 20))}
    loads, taken = {}, set()
    for name, graph in graphs.items():
        steps = plan([], True, graph=graph) if algorithm == "list" else plan([algorithm], graph=graph)
        for step in steps.keys() - taken:
            steps[step]()
        taken |= steps.keys()
        with event.install_recorder("numba:compiler_lock") as locks:
            for k, threads in ((1, 1), (3, 2), (12, 1)):
                if algorithm == "list":
                    list(islice(maximal_kplexes(graph, min(k, 2), 3, threads=threads), 500))
                else:
                    solve(graph, k, algorithm, time_limit=0.05, threads=threads)
        loads[name] = len(locks.buffer)
    print(json.dumps(loads))


if __name__ == "__main__":
    main(*sys.argv[1:])
