"""Delimited text such as CSV: its dialect and header, and reading it as edges, adjacency lists or a matrix."""
