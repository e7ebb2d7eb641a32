"""The exceptions and warnings, and the checks of arguments, which the command makes before it reads a file."""

from numbers import Integral, Real

MAX_THREADS = 1024


class RelaxplexError(Exception):
    """The base of every error that relaxplex raises on purpose."""


class ArgumentError(RelaxplexError, ValueError):
    """An argument, such as k or an algorithm's name, is not valid."""


class GraphFormatError(RelaxplexError, ValueError):
    """The input cannot be read as a graph, or can be read as two different ones."""


class OutOfMemoryError(RelaxplexError, MemoryError):
    """The search would need more memory than there is; raised before the allocation."""


class MemoryLimitError(OutOfMemoryError):
    """The limit that was set for this process is too low, whatever the machine has."""


class WrongAnswerError(RelaxplexError):
    """A set that should be a k-plex of the graph is not one."""


class FileError(RelaxplexError, OSError):
    """A file cannot be opened, read or written."""


class MissingFileError(FileError, FileNotFoundError):
    """A file or its folder does not exist."""


class InputWarning(UserWarning):
    """Something in the input was dropped or assumed. The command prints the same as a remark."""


def check_positive(name: str, value: object, least: int = 1) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ArgumentError(f"{name} must be a whole number, {least} or more, not {value!r}")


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
