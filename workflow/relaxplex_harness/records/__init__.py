"""Keeping what runs found: one `record` each, which covers every cut-off that it can.

`staleness` says whether a record is of today's code, and `index` which one covers a job. `merge` brings in those of
other machines, and `published` reads them back from committed tables. `samples` keeps the bounds' tightness.
"""
