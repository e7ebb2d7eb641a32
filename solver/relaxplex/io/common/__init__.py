"""What all reading and writing shares: the names of formats, the options and the builder, cells, and escaping."""
