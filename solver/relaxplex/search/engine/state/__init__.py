"""The `problem`, and a thread's memory for it: `sparse` for adjacency lists, and `levels` for the dense search."""
