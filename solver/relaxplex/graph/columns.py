"""The import path of release 0.1 for `tabular.names`."""

from relaxplex.graph.tabular.names import directed_pair as directed_pair
from relaxplex.graph.tabular.names import is_attribute as is_attribute
from relaxplex.graph.tabular.names import is_index as is_index
from relaxplex.graph.tabular.names import named_ends as named_ends
from relaxplex.graph.tabular.names import numbered_pair as numbered_pair
from relaxplex.graph.tabular.names import possible_ends as possible_ends
from relaxplex.graph.tabular.names import sounds_like_a_column as sounds_like_a_column
