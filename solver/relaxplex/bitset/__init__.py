"""Vertex sets in vector registers, and the dense subproblems that hold them."""
