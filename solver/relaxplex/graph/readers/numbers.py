"""The import path of release 0.1 for `relaxplex.graph.numbers`."""

from relaxplex.graph.numbers import integer as integer
from relaxplex.graph.numbers import integer_label as integer_label
from relaxplex.graph.numbers import integers as integers
from relaxplex.graph.numbers import number as number
from relaxplex.graph.numbers import words as words
