"""What the caller says about the input, and about which graph to take from it."""

import codecs
import math
import re
from dataclasses import dataclass
from numbers import Real

from relaxplex.errors import ArgumentError

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


@dataclass
class Options:
    """See `read_graph`."""

    header: bool | None = None
    columns: tuple[str | int, str | int] | None = None
    delimiter: str | None = None
    comments: str | None = None
    encoding: str | None = None
    ignore_counts: bool = False
    sheet: str | int | None = None
    min_weight: float | None = None
    weight: str | int | None = None
    mutual: bool = False
    name: str | None = None
    sum: bool = False
    all_edges: bool = False
    weight_range: bool = False
    """Whether to find the least and the greatest weight."""

    def __post_init__(self) -> None:
        self._check_layout()
        self._check_choice()

    def _check_layout(self) -> None:
        if self.columns is not None and (
            not isinstance(self.columns, tuple | list)
            or len(self.columns) != 2
            or not all(isinstance(column, str | int) for column in self.columns)
        ):
            raise ArgumentError(f"columns must be two names, or two positions from 1, not {self.columns!r}")
        if self.delimiter is not None:
            self.delimiter = _DELIMITER_NAMES.get(self.delimiter, self.delimiter)
            if not re.fullmatch(r"[\t !#-&*,/:-@\\^-`|~]", str(self.delimiter)):
                raise ArgumentError(f"the delimiter must be one punctuation mark, tab or space, not {self.delimiter!r}")
        if self.comments and not re.fullmatch(r"[^\d\s-]+", self.comments):
            raise ArgumentError(f"a comment cannot start with a digit, a space or a minus sign: {self.comments!r}")
        try:
            if self.encoding is not None and "a".encode(self.encoding):
                codecs.getincrementaldecoder(self.encoding)
        except (LookupError, ValueError):
            raise ArgumentError(f"unknown encoding {self.encoding!r}") from None

    def _check_choice(self) -> None:
        least = self.min_weight
        if least is not None and (isinstance(least, bool) or not isinstance(least, Real) or math.isnan(least)):
            raise ArgumentError(f"the least weight must be a number, not {least!r}")
        if isinstance(self.weight, bool) or not isinstance(self.weight, str | int | None) or self.weight == "":
            raise ArgumentError(f"weight must name a column or an attribute, not {self.weight!r}")
        for switch in ("mutual", "sum", "all_edges"):
            if getattr(self, switch) not in (True, False):
                raise ArgumentError(f"{switch} must be True or False, not {getattr(self, switch)!r}")
        if not isinstance(self.name, str | None) or self.name == "":
            raise ArgumentError(f"name must name an attribute of the vertices, not {self.name!r}")

    @property
    def describe_table(self) -> bool:
        return any(option is not None for option in (self.header, self.columns, self.delimiter))
