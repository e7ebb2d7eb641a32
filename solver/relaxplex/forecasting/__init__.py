"""Estimating a search from a sample of its tree. docs/internals/forecasting.md has the method and its accuracy.

tree_estimate  `relaxplex.forecast`, and the sampling rounds that all the others use
lookout        a real run that is forecast as it goes, and may be given up
cost           what such a run will cost, without making it
warning        a real run that says so if it will take very long
"""
