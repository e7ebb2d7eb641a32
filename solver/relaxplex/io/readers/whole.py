"""What the formats that a library parses have in common."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from relaxplex.errors import GraphFormatError, RelaxplexError
from relaxplex.graph import limits
from relaxplex.io.text.input_file import Source


def whole_text(source: Source) -> str:
    lines, parts, size = source.lines(), [], 0
    for line in lines:
        parts.append(line)
        size += len(line) + 1
        if size > limits.MAX_DOCUMENT_BYTES:
            raise lines.error(f"the document passes the limit of {limits.MAX_DOCUMENT_BYTES >> 20:,} MB")
    source.note_encoding(lines)
    return "\n".join(parts)


@contextmanager
def library_errors(what: str) -> Iterator[None]:
    """On a damaged document a library raises errors of almost any type."""
    try:
        yield
    except (RelaxplexError, MemoryError):
        raise
    except Exception as error:
        problem = re.sub(r"at \((\d+), (\d+)\)", r"at line \1, column \2", " ".join(str(error).split()))
        raise GraphFormatError(f"the {what} is cut short or damaged: {problem[-200:]}") from None
