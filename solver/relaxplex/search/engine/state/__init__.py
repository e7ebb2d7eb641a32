"""The `problem` and the `settings` of a search, and a thread's memory: `sparse`, and a `workspace` with its `node`."""
