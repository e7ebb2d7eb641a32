"""What an experiment is: from a config file to its graphs, algorithms, jobs and paths.

`build` checks a config by `validation`, and makes an `experiment` of it. The other modules each serve one part of it.
"""
