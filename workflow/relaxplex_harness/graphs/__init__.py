"""Getting each graph, checking it, and storing it once for all its runs to map."""
