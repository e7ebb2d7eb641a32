"""The exceptions and warnings of relaxplex."""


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
