"""What an `experiment` is: its graphs, algorithms, jobs and paths. `build` makes one from a config.

Its parts are the `catalogue` of graphs, researchers' `programs` and `plugins`, the settings for `downloads`, and
`digests` of code.
"""
