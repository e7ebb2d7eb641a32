"""The paper's upper bounds: as it prints them (`printed`), and in the budgeted form that the hosts use.

That form is the `covering` loop, with its `groups`, `sorting` and `workspace`. `partition` has the hosts' own partition
bounds, and `first_fit` the colouring bound of a whole graph.
"""
