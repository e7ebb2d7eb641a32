"""Shared by all of `io`."""
