"""Finding large k-plexes, with no proof: `local_search` chooses where, and runs the `tabu` search there."""
