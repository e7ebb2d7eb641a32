"""The paper's upper bounds: as it prints them (`printed`), and in the budgeted form that the hosts use.

That form is the `covering` loop, with its groups, its `sorting` and `workspace`. `plugged` calls users' bounds
and group rules. `first_fit` bounds a whole graph.
"""
