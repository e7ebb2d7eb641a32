"""What the solvers run on, and every use of numba's internals outside `bitset`.

`jit` compiles and caches by a digest of the `sources`, `compile_pool` does so in parallel, and `compiler_watch` tells
when. Kernels share `arrays`, `intrinsics` and the `control` of a run. `memory` and `threads` heed the system's limits.
"""
