"""The problem, and the state of a search of it."""
