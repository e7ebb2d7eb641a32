"""Benchmarks of the solvers, each run as `python -m benchmarks.<name>`. docs/benchmark.md gives the method."""
