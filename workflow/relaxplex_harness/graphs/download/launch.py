"""Which launch a job belongs to. Its jobs share what they learn about a source, and the next launch starts afresh."""

import os

LAUNCH_VARIABLE = "RELAXPLEX_LAUNCH"


def launch_id() -> str:
    """Empty outside the workflow."""
    return os.environ.get(LAUNCH_VARIABLE, "")
