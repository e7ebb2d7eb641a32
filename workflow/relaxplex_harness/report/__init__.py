"""From run records to tables, figures and verdicts.

`collect` makes one table of the runs, and `write` calls all the rest. Tables: `scores`, `table1`, `audit`, and `claims`
with its `evidence`. Figures: `curves`, `forest`, `payoff`, `scatter` and `examples`.
"""
