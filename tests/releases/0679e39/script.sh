echo size $1 gave up
