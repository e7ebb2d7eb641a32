"""The searches, and the machinery that runs them.

hosts       the paper's four solvers
auto        our own
listing     all maximal k-plexes, on the parts of `auto`
run         what a search fills in; it starts from the `required` vertices
supervisor  time limits, Ctrl-C and progress
probe       pausing and sampling a host's loop, with `clocks`; `witnesses` weighs the samples
"""
