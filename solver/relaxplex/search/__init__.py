"""The searches: the paper's four `hosts`, and our own `auto` and `listing`, which share the `engine`.

Each fills in a `run`, while the `supervisor` sees to time limits, Ctrl-C and progress. `sampling` has the hooks by
which a host's loop is paused or sampled. `fallback` gives an answer when `auto` is stopped before it has begun.
"""
