"""The memory in which a host shows a node to a plug-in, and the call itself.

The *cells* are an array of int64: the header below, and then four lists. `bounds.plugged` fills them, and the types of
`node_view` read them.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from relaxplex.bitset.width import I64, REGISTER_WORDS

K, CANDIDATES, MEMBERS, NEED, BUDGET, TAKEN, WORDS, MEMBER_WORDS, CAPACITY = range(9)
"""Numbers. The candidates are vertices 0..CANDIDATES-1, and the members follow. A list has CAPACITY places."""
ROWS, MEMBER_ROWS, SETS = range(9, 12)
"""Addresses of bit matrices: all vertices by candidates; members by members; and sets of candidates.
Row j of the last has the slacks of j or more, for 1 <= j <= k + 1. The bits after the last column are arbitrary."""
UNCOVERED_ROW, GROUP_ROW = 2, 3
"""Two more of those sets, counted from row k."""
REACH, SKIP = range(12, 14)
"""Which nodes the bound sees, and how many of those it skips first."""
NO_NODES, OPEN_NODES, ALL_NODES = range(3)

WIDTHS = (*REGISTER_WORDS, 0)
"""A function that uses sets is compiled for each. 0 is the general width."""
BOUND, RULE, HEADER = range(14, 15 + 2 * len(WIDTHS), len(WIDTHS))
"""The addresses of the bound's code by width, and of the group rule's. They are 0 if there is none."""

NUMBERS, SLACKS, ORDER, SCRATCH = range(4)
"""The lists: 0, 1, 2 and so on; the slacks; the TAKEN vertices of the group; and the user's scratch space."""
SCRATCH_PER_VERTEX = 16
"""And as many for each unit of k."""


@intrinsic
def call_plugin(typing: Any, address: Any, cells: Any) -> Any:
    """Call a `runtime.user_code.Entry` with a span of cells. Returns whether it did not raise, and its result."""
    outcome = types.Tuple((types.boolean, types.int64))

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer, status = I64.as_pointer(), ir.IntType(32)
        result, exception = (cgutils.alloca_once(builder, I64) for _ in range(2))
        function = builder.inttoptr(args[0], ir.FunctionType(status, [pointer] * 4).as_pointer())
        returned = builder.icmp_signed("==", builder.call(function, [result, exception, args[1], args[1]]), status(0))
        return context.make_tuple(builder, outcome, [returned, builder.load(result)])

    return outcome(types.int64, cells), emit


@intrinsic
def keep_out_of_line(typing: Any) -> Any:
    """The function that calls this is never inlined, and its callers are optimised for not calling it."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.function.attributes.add("noinline")
        builder.function.attributes.add("cold")

    return types.void(), emit
