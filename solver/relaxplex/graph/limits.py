"""The largest input that is accepted. The largest benchmark graphs have 59 million vertices and 106 million edges."""

MAX_VERTICES = 500_000_000
MAX_EDGES = 2_000_000_000
MAX_LINE_BYTES = 64 << 20
MAX_UNPACKED_BYTES = 64 << 30
MAX_EXPANSION = 500
"""Unpacked bytes per packed byte. It applies only past EXPANSION_GRACE_BYTES: small regular graphs pack very well."""
EXPANSION_GRACE_BYTES = 256 << 20
MAX_DOCUMENT_BYTES = 1 << 30
"""For the formats that a library parses, which are held in memory whole."""

SMALL_EDGES = 1 << 16
SMALL_BYTES = 1 << 18
"""Below these, NumPy and plain Python take about as long as loading a kernel does, so nothing is compiled."""
