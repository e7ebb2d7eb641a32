"""A researcher's program, for tests: mock_solver.py BEHAVIOUR DIMACS_FILE K [GATE].

It answers with k vertices, which always are a k-plex. With GATE it first leaves its process id in GATE.<k>.pid, and
for k above 2 waits until that file exists.
"""

import os
import signal
import sys
import time

behaviour, _, k, *gate = sys.argv[1:]
k = int(k)

if gate:
    with open(f"{gate[0]}.{k}.pid", "a") as file:
        file.write(f"{os.getpid()}\n")
    while k > 2 and not os.path.exists(gate[0]):
        time.sleep(0.05)

if behaviour == "spin":
    while True:
        pass
elif behaviour == "hang":
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    time.sleep(1000)
elif behaviour == "crash":
    os.abort()
elif behaviour == "killed" or (behaviour == "outgrow" and int(os.environ["ALLOCATION_MB"]) < 1000):
    os.kill(os.getpid(), signal.SIGKILL)
elif behaviour == "eat":
    hoard = b"x" * (600 << 20)
    time.sleep(1000)
elif behaviour == "lie":
    print("plex:", *range(1, 21))
elif behaviour == "boast":
    print("plex:", *range(1, k + 2))
else:
    print("plex:", *range(1, k + 1))
