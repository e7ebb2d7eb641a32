"""Running kernels as plain Python, where that gives the answer sooner than compiling them would.

The source is the kernels' own, and it works on the same arrays with the same results. So any one call can be
interpreted or compiled, and a search cannot tell which it was.

    choice       which calls are interpreted
    ledger       the time that each kernel has been interpreted for
    translation  a kernel as a Python function
    memory       spans and atomics in Python
    vectors      vertex sets and lanes in Python
"""
