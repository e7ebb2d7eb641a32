"""How large a graph's files are likely to be, and how large they may be."""

from relaxplex_harness.config.catalogue import Entry

ARCHIVE_LIMIT_BYTES = 16 << 30
_ZIPPED_BYTES_PER_EDGE = 3.3
"""The Network Repository's listing gives about 1.8 GB for the 139 zip files, which hold 549 million edges."""


def download_bytes(entry: Entry) -> int:
    """An estimate for the first mirror: half a bit matrix for DIMACS2, a zipped edge list for the others."""
    body = entry.n**2 / 16 if entry.benchmark == "dimacs2" else _ZIPPED_BYTES_PER_EDGE * entry.m
    return 1000 + round(body)


def limit_bytes(entry: Entry) -> int:
    """More than any text form needs, with weights and with each edge in both directions."""
    return (1 << 20) + 50 * entry.n + 100 * entry.m
