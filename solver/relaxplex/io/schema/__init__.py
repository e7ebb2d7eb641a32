"""What a table means, in a file or in memory: which columns are the ends and the weight, or that it is a matrix."""
