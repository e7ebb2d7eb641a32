"""Estimating a search from a sample of its tree. docs/forecasts.md has the method and its accuracy.

sampler     repeated walks of one tree, through the hooks of `relaxplex.search.sampling`; it knows no host
incumbent   the local search that sets the size to beat
estimate      both together, for one graph, k and variant
whole       `relaxplex.forecast`
lookout     a real run that is forecast as it goes
cost        what such a run will cost, without making it
warning     a real run that says so if it will take very long
"""
