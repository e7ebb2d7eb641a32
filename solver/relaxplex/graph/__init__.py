"""Graphs: the sparse form, its readers and writers, generators, and the check of an answer."""
