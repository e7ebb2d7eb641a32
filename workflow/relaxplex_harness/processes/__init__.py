"""Processes under limits on CPU time, wall time and memory. Nothing here knows of graphs or experiments.

watchdog      enforces the limits, and runs a command under them
forks         runs a function under them, in a fork
process_tree  measures and ends all descendants of a process
"""
