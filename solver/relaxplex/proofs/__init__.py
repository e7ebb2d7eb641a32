"""Proofs that outlast a process. docs/internals/long-proofs.md says why they are sound.

checkpoint   keeps one search in a file
parts        runs, splits and forecasts the parts of one search, for a workflow
division     what each task is likely to cost, and how the tasks are dealt
steps        the receipt of each such operation, and the check that they cover the search
stored       the state of a search as bytes
envelope     the version and checksum around all that is stored, and the digest of a graph
"""
