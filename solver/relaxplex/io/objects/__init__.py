"""Graphs from objects in memory. Their libraries are not imported here: the caller has done that."""
