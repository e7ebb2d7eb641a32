"""Benchmarks of the solvers, each run as `python -m benchmarks.<name>`. docs/reference/benchmark.md has the method."""
