"""Checks of the arguments of `solve`. The command makes them too, before it reads a file."""

from numbers import Integral, Real

from relaxplex.errors import ArgumentError

MAX_THREADS = 1024


def check_positive(name: str, value: object) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 1:
        raise ArgumentError(f"{name} must be a whole number, 1 or more, not {value!r}")


def check_k(k: object) -> None:
    check_positive("k", k)


def check_arguments(
    k: object, time_limit: object, threads: object, clock: object = "wall", progress: object = None
) -> None:
    check_k(k)
    # Some tools take 0 for no limit and others for no time, so it is refused rather than guessed at.
    if time_limit is not None and (
        isinstance(time_limit, bool) or not isinstance(time_limit, Real) or not float(time_limit) > 0
    ):
        raise ArgumentError(f"the time limit must be a positive number of seconds, or left out, not {time_limit!r}")
    if isinstance(threads, bool) or not isinstance(threads, Integral) or not 1 <= int(threads) <= MAX_THREADS:
        raise ArgumentError(f"threads must be a whole number from 1 to {MAX_THREADS}, not {threads!r}")
    if clock not in ("wall", "cpu"):
        raise ArgumentError(f"clock must be 'wall' or 'cpu', not {clock!r}")
    if progress is not None and not callable(progress):
        raise ArgumentError(f"progress must be a function, not {progress!r}")
