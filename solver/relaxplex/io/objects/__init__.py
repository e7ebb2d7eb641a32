"""Graphs from objects in memory. `containers.read_object` tells their kind without importing their libraries."""
