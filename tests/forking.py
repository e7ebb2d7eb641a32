"""A watchdog collects every child of its process, so tests give it a fork, as the fork server does for a job."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context


def in_fork(function, *arguments, **options):
    with ProcessPoolExecutor(1, get_context("fork")) as pool:
        return pool.submit(function, *arguments, **options).result()
