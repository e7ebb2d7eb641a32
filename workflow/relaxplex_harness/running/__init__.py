"""Making one run: a job, its attempt under limits, and the solver inside."""
