"""What the solvers run on: the compiler and its cache, memory, threads and clocks."""
