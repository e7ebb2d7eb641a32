import os

# No test, and no process that a test starts, can download from anywhere but a test server on loopback.
os.environ["RELAXPLEX_DOWNLOAD_HOSTS"] = "127.0.0.1"
os.environ["no_proxy"] = ",".join(filter(None, ["127.0.0.1", os.environ.get("no_proxy") or os.environ.get("NO_PROXY")]))
