"""What a job asks of the scheduler."""
