"""Running kernels as plain Python, where that gives the answer sooner than compiling them would.

`choice` decides which calls are interpreted, and `translation` runs them: the kernels' own source, on the same arrays
and with the same results. So any one call can be interpreted or compiled, and a search cannot tell which it was.
"""
