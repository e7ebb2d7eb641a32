"""What an experiment is: from a config file to its graphs, algorithms, jobs and paths."""
