"""The import path of release 0.1 for the readers in `lists` and `matrix`."""

from relaxplex.graph.readers.table.lists import read_adjacency_list as read_adjacency_list
from relaxplex.graph.readers.table.matrix import read_matrix

read_adjacency_matrix = read_matrix
