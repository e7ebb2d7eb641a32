"""Why one source did not give the graph. Each is a reason to try the next."""


class SourceError(Exception):
    """The message completes "<address>: "."""


class DamagedError(SourceError):
    """The file as a whole is of no use, as opposed to lacking one graph."""
