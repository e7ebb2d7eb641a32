"""Graphs from objects in memory. No other library is imported here: the caller has, if it matters."""
