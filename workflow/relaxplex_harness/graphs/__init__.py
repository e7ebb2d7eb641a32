"""Getting each graph (`download`), storing it once for all its runs to map (`prepare`), and its `facts`."""
