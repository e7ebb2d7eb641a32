"""A node of a search as a user's compiled function sees it. `plugins.node` has the twins of its two types.

Both are a pointer to the cells that `node_cells` lays out.
"""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils, errors
from numba.core.typing import templates
from numba.extending import lower_builtin, lower_getattr, models, register_model
from numba.np.arrayobj import populate_array

from relaxplex.bitset.lowering import Below, Intersection, Stored
from relaxplex.bitset.node_cells import (
    BUDGET,
    CANDIDATES,
    CAPACITY,
    GROUP_ROW,
    HEADER,
    MEMBER_ROWS,
    MEMBER_WORDS,
    MEMBERS,
    NEED,
    NUMBERS,
    ORDER,
    ROWS,
    SCRATCH,
    SCRATCH_PER_VERTEX,
    SETS,
    SLACKS,
    TAKEN,
    UNCOVERED_ROW,
    WORDS,
    K,
)
from relaxplex.bitset.values import ValueSet, method, require
from relaxplex.bitset.width import I64, WidthType

SET_ATTRIBUTES = {"candidate_set", "empty_set", "neighbours", "slack_at_least", "uncovered", "group"}

_LIST = types.Array(types.int64, 1, "C", readonly=True)


class _View(types.Type):
    def __init__(self, words: int) -> None:
        self.width = WidthType(words)
        super().__init__(f"{type(self).__name__.removesuffix('View')}#{words}")


class NodeView(_View):
    pass


class CoverView(_View):
    pass


@register_model(NodeView)
@register_model(CoverView)
class _ViewModel(models.PrimitiveModel):
    def __init__(self, manager: Any, view: _View) -> None:
        super().__init__(manager, view, I64.as_pointer())


class _Cells:
    """Emits reads of the cells."""

    def __init__(self, context: Any, builder: Any, view: _View, pointer: Any) -> None:
        self.context, self.builder, self.width, self.pointer = context, builder, view.width, pointer

    def __getitem__(self, cell: int) -> Any:
        if cell == WORDS and self.width.words:
            return I64(self.width.words)
        value = self.builder.load(self.builder.gep(self.pointer, [I64(cell)]))
        # No call changes these, so LLVM may keep them in registers across stores to the scratch space.
        value.set_metadata("invariant.load", self.builder.module.add_metadata([]))
        return value

    @property
    def vertices(self) -> Any:
        return self.builder.add(self[CANDIDATES], self[MEMBERS])

    def require_below(self, vertex: Any, limit: Any) -> None:
        require(self.context, self.builder, self.builder.icmp_unsigned("<", vertex, limit))

    def place(self, which: int, index: Any) -> Any:
        start = self.builder.add(I64(HEADER), self.builder.mul(self[CAPACITY], I64(which)))
        return self.builder.gep(self.pointer, [self.builder.add(start, index)])

    def array(self, kind: Any, which: int, start: Any, length: Any) -> Any:
        array = self.context.make_array(kind)(self.context, self.builder)
        populate_array(array, self.place(which, start), [length], [I64(8)], I64(8), meminfo=None)
        return array._getvalue()

    def row(self, matrix: int, index: Any) -> Any:
        offset = self.builder.mul(index, self[MEMBER_WORDS if matrix == MEMBER_ROWS else WORDS])
        return self.builder.gep(self.builder.inttoptr(self[matrix], I64.as_pointer()), [offset])

    def row_after_k(self, offset: int) -> Any:
        return self.row(SETS, self.builder.add(self[K], I64(offset)))

    def word_and_mask(self, row: Any, vertex: Any) -> tuple[Any, Any]:
        builder = self.builder
        return builder.gep(row, [builder.lshr(vertex, I64(6))]), builder.shl(I64(1), builder.and_(vertex, I64(63)))

    def bit(self, row: Any, vertex: Any) -> Any:
        word, mask = self.word_and_mask(row, vertex)
        return self.builder.icmp_unsigned("!=", self.builder.and_(self.builder.load(word), mask), I64(0))

    def set_of(self, row: Any, below: Any = None) -> Any:
        """The candidates in a row, or those of them below a number."""
        context, builder, words = self.context, self.builder, self[WORDS]
        stored, prefix = Stored(self.width), Below(self.width, types.int64)
        parts = (
            stored.pack(context, builder, words, row),
            prefix.pack(context, builder, words, below or self[CANDIDATES]),
        )
        expression = Intersection(self.width, stored, prefix)
        value = expression.pack(context, builder, words, *parts)
        return ValueSet(self.width).evaluate(context, builder, expression, value, self[CANDIDATES])


def _sets(view: _View) -> ValueSet:
    return ValueSet(view.width)


def _attribute(owner: type, name: str, kind: Any, emit: Callable[[_Cells], Any]) -> None:
    """With no `kind`, it is a set."""
    fields = {"key": owner, f"resolve_{name}": lambda _, view: kind or _sets(view)}
    templates.infer_getattr(type(name, (templates.AttributeTemplate,), fields))
    lower_getattr(owner, name)(lambda context, builder, view, value: emit(_Cells(context, builder, view, value)))


def _scratch(cells: _Cells) -> Any:
    length = cells.builder.mul(cells.builder.add(cells.vertices, cells[K]), I64(SCRATCH_PER_VERTEX))
    return cells.array(types.int64[::1], SCRATCH, I64(0), length)


_attribute(NodeView, "k", types.int64, lambda cells: cells[K])
_attribute(NodeView, "need", types.int64, lambda cells: cells[NEED])
_attribute(NodeView, "candidates", _LIST, lambda cells: cells.array(_LIST, NUMBERS, I64(0), cells[CANDIDATES]))
_attribute(NodeView, "members", _LIST, lambda cells: cells.array(_LIST, NUMBERS, cells[CANDIDATES], cells[MEMBERS]))
_attribute(NodeView, "slack", _LIST, lambda cells: cells.array(_LIST, SLACKS, I64(0), cells.vertices))
_attribute(NodeView, "scratch", types.int64[::1], _scratch)
# Every candidate has a slack of 1 or more.
_attribute(NodeView, "candidate_set", None, lambda cells: cells.set_of(cells.row(SETS, I64(1))))
_attribute(NodeView, "empty_set", None, lambda cells: cells.set_of(cells.row(SETS, I64(1)), below=I64(0)))
_attribute(CoverView, "budget", types.int64, lambda cells: cells[BUDGET])
_attribute(CoverView, "uncovered", None, lambda cells: cells.set_of(cells.row_after_k(UNCOVERED_ROW)))
_attribute(CoverView, "group", None, lambda cells: cells.set_of(cells.row_after_k(GROUP_ROW)))


@method(NodeView, "adjacent", lambda _: types.boolean, integers=2)
def _adjacent(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    cells, u, v = _Cells(context, builder, signature.args[0], args[0]), args[1], args[2]
    cells.require_below(u, cells.vertices)
    first_member, result = cells[CANDIDATES], cgutils.alloca_once(builder, cgutils.bool_t)
    with builder.if_else(builder.icmp_unsigned("<", v, first_member)) as (to_candidate, to_member):
        with to_candidate:
            builder.store(cells.bit(cells.row(ROWS, u), v), result)
        with to_member:
            cells.require_below(v, cells.vertices)
            mixed = builder.icmp_unsigned("<", u, first_member)
            row = builder.select(mixed, cells.row(ROWS, v), cells.row(MEMBER_ROWS, builder.sub(u, first_member)))
            builder.store(cells.bit(row, builder.select(mixed, u, builder.sub(v, first_member))), result)
    return builder.load(result)


@method(NodeView, "neighbours", _sets, integers=1)
def _neighbours(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    cells = _Cells(context, builder, signature.args[0], args[0])
    cells.require_below(args[1], cells.vertices)
    return cells.set_of(cells.row(ROWS, args[1]))


@method(NodeView, "slack_at_least", _sets, integers=1)
def _slack_at_least(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    cells, level = _Cells(context, builder, signature.args[0], args[0]), args[1]
    for comparison, limit in ("<", I64(1)), (">", builder.add(cells[K], I64(1))):
        level = builder.select(builder.icmp_signed(comparison, level, limit), limit, level)
    return cells.set_of(cells.row(SETS, level))


@method(CoverView, "take", lambda _: types.none, integers=1)
def _take(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    cells, v = _Cells(context, builder, signature.args[0], args[0]), args[1]
    cells.require_below(v, cells[CANDIDATES])
    require(context, builder, cells.bit(cells.row_after_k(UNCOVERED_ROW), v))
    group = cells.row_after_k(GROUP_ROW)
    with builder.if_then(builder.not_(cells.bit(group, v)), likely=True):
        word, mask = cells.word_and_mask(group, v)
        builder.store(builder.or_(builder.load(word), mask), word)
        taken = builder.gep(cells.pointer, [I64(TAKEN)])
        builder.store(v, cells.place(ORDER, builder.load(taken)))
        builder.store(builder.add(builder.load(taken), I64(1)), taken)
    return context.get_dummy_value()


@lower_builtin("print_item", _View)
@lower_builtin("print_item", ValueSet)
def _print(*_: Any) -> None:
    """numba would compile it, and then complain at every call."""
    raise errors.UnsupportedError("print shows only numbers, arrays and lists, such as list(a_set)")
