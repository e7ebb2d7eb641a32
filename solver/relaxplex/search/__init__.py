"""The searches: one module or package per host, and our own solver."""
