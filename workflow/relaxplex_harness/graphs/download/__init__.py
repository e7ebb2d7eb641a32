"""Getting a benchmark graph: from a local folder if it is there, else from the first mirror that has it."""

from relaxplex_harness.graphs.download.fetch import Fetched, GraphUnavailable, download_unread, fetch_graph
from relaxplex_harness.graphs.download.settings import SCHEMA

__all__ = ["SCHEMA", "Fetched", "GraphUnavailable", "download_unread", "fetch_graph"]
