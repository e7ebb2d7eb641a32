import os
import signal

# A background job inherits an ignored SIGINT, and would hand that on to the processes that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

# No test, and no process that a test starts, can download from anywhere but a test server on loopback.
os.environ["RELAXPLEX_DOWNLOAD_HOSTS"] = "127.0.0.1"
os.environ["no_proxy"] = ",".join(filter(None, ["127.0.0.1", os.environ.get("no_proxy") or os.environ.get("NO_PROXY")]))
