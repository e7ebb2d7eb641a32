"""From run records to tables, figures and verdicts.

`collect` makes one table of the runs, and `write` calls all the rest. `evidence` has the statistics.
Tables: `comparisons`, `scores`, `table1`, `audit` and `claims`.
Figures: `speedups`, `ranking`, `scatter`, `payoff`, `curves`, `forest` and `examples`.
"""
