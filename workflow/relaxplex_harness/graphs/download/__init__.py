"""Getting a benchmark graph: from a local folder if it is there, else from the first mirror that has it."""

from relaxplex_harness.config.downloads import SCHEMA
from relaxplex_harness.graphs.download.fetch import Fetched, GraphUnavailable, download_unread, fetch_graph

__all__ = ["SCHEMA", "Fetched", "GraphUnavailable", "download_unread", "fetch_graph"]
