"""Vertex sets as immutable values with Python's operators, for users' code. `plugins.node.VertexSet` is their twin.

They run the operations of `sets` at once, and check each vertex. Up to 512 vertices a set is a value in registers.
A wider one is on the heap, with a reference count.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing import templates
from numba.extending import lower_builtin, models, register_model, type_callable

from relaxplex.bitset import sets
from relaxplex.bitset.lowering import (
    POINTER,
    Difference,
    Intersection,
    Members,
    SetType,
    Single,
    Stored,
    Union,
    piece_pointer,
    piece_type,
    stack_words,
)
from relaxplex.bitset.width import I64, WidthType

Emit = Callable[[Any, Any, Any, Any], Any]
"""numba's (context, builder, signature, arguments)."""


class _Block(types.Type):
    def __init__(self, words: int) -> None:
        self.words = words
        super().__init__(f"Block{words}")


@register_model(_Block)
class _BlockModel(models.PrimitiveModel):
    """In a list it is plain words, since the heap is not aligned for vectors."""

    def __init__(self, manager: Any, block: _Block) -> None:
        super().__init__(manager, block, piece_type(block.words))

    def get_data_type(self) -> Any:
        return ir.ArrayType(I64, self.fe_type.words)

    def as_data(self, builder: Any, value: Any) -> Any:
        cell = cgutils.alloca_once_value(builder, value)
        return builder.load(builder.bitcast(cell, self.get_data_type().as_pointer()))

    def from_data(self, builder: Any, value: Any) -> Any:
        cell = cgutils.alloca_once_value(builder, value)
        return builder.load(builder.bitcast(cell, self.be_type.as_pointer()), align=8)


class ValueSet(types.IterableType):
    """Its members are below its `limit`."""

    def __init__(self, width: WidthType) -> None:
        self.width, self.stored = width, Stored(width)
        super().__init__(f"VertexSet#{width.words}")

    @property
    def iterator_type(self) -> Members:
        return Members(self.width)

    def evaluate(self, context: Any, builder: Any, expression: SetType, value: Any, limit: Any) -> Any:
        result = cgutils.create_struct_proxy(self)(context, builder)
        result.limit = limit
        if self.width.words:
            result.bits = expression.piece(builder, value, I64(0), self.width.words)
        else:
            result.words = expression.words(builder, value)
            result.owner = context.nrt.meminfo_alloc(builder, builder.mul(result.words, I64(8)))
            result.data = builder.bitcast(context.nrt.meminfo_data(builder, result.owner), I64.as_pointer())
            expression.write(builder, value, result.data)
        return result._getvalue()

    def view(self, context: Any, builder: Any, value: Any) -> Any:
        """The set as a value of the type `stored`."""
        fields = cgutils.create_struct_proxy(self)(context, builder, value)
        if not self.width.words:
            return self.stored.pack(context, builder, fields.words, fields.data)
        words = I64(self.width.words)
        space = stack_words(builder, self.width, words)
        builder.store(fields.bits, piece_pointer(builder, space, I64(0), self.width.words))
        return self.stored.pack(context, builder, words, space)

    def apply(self, context: Any, builder: Any, operation: Any, value: Any, *vertices: Any) -> Any:
        """Emit an operation of `sets`."""
        function = context.typing_context.resolve_value_type(operation)
        signature = function.get_call_type(context.typing_context, (self.stored, *[types.int64] * len(vertices)), {})
        return context.get_function(function, signature)(builder, (self.view(context, builder, value), *vertices))


@register_model(ValueSet)
class _ValueSetModel(models.StructModel):
    def __init__(self, manager: Any, kind: ValueSet) -> None:
        on_heap = [("words", types.int64), ("data", POINTER), ("owner", types.MemInfoPointer(types.voidptr))]
        bits = [("bits", _Block(kind.width.words))] if kind.width.words else on_heap
        super().__init__(manager, kind, [("limit", types.int64), *bits])


def require(context: Any, builder: Any, condition: Any) -> None:
    """Raise unless it holds. The message comes from running the same code in Python."""
    with cgutils.if_unlikely(builder, builder.not_(condition)):
        context.call_conv.return_user_exc(builder, ValueError, ())


def method(owner: type, name: str, result: Callable[[Any], Any], integers: int) -> Callable[[Emit], Emit]:
    """Define a method with so many whole numbers as arguments. `result` gets the type of its object."""
    key = f"{owner.__name__}.{name}"

    def resolve(template: Any, this: Any, arguments: Any, keywords: Any) -> Any:
        if len(arguments) == integers and not keywords and all(isinstance(a, types.Integer) for a in arguments):
            return result(this)(*[types.int64] * integers)
        return None

    fields = {"key": owner, f"resolve_{name}": templates.bound_function(key)(resolve)}
    templates.infer_getattr(type(key, (templates.AttributeTemplate,), fields))
    return lower_builtin(key, owner, *[types.Integer] * integers)


def _operation(function: Any, result: Any, other: type | None = None) -> Callable[[Emit], Emit]:
    """Define `function` of a set, or of a set and an `other`. With no `result` type, it gives a set."""

    def of_one(bits: Any) -> Any:
        return result if isinstance(bits, ValueSet) else None

    def of_two(bits: Any, second: Any) -> Any:
        if isinstance(bits, ValueSet) and other and isinstance(second, other):
            return (result or bits)(bits, bits if other is ValueSet else types.int64)
        return None

    type_callable(function)(lambda _: of_two if other else of_one)
    return lower_builtin(function, ValueSet, *filter(None, [other]))


def _limit(builder: Any, value: Any) -> Any:
    return builder.extract_value(value, 0)


def _combine(shape: type[SetType]) -> Emit:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = signature.args[0]
        left, right = (kind.view(context, builder, value) for value in args)
        expression = shape(kind.width, kind.stored, kind.stored)
        value = expression.pack(context, builder, kind.stored.words(builder, left), left, right)
        return kind.evaluate(context, builder, expression, value, _limit(builder, args[0]))

    return emit


def _change_vertex(shape: type[SetType]) -> Emit:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind, limit = signature.args[0], _limit(builder, args[0])
        in_range = builder.icmp_unsigned("<", args[1], limit)
        if shape is Union:
            require(context, builder, in_range)
        result = cgutils.alloca_once(builder, args[0].type)
        with builder.if_else(in_range, likely=True) as (inside, outside):
            with inside:
                left, one = kind.view(context, builder, args[0]), Single(kind.width, types.int64)
                words, expression = kind.stored.words(builder, left), shape(kind.width, kind.stored, one)
                value = expression.pack(context, builder, words, left, one.pack(context, builder, words, args[1]))
                builder.store(kind.evaluate(context, builder, expression, value, limit), result)
            with outside:
                context.nrt.incref(builder, kind, args[0])
                builder.store(args[0], result)
        return builder.load(result)

    return emit


for _functions, _other, _emit in [
    ((operator.and_, operator.iand), ValueSet, _combine(Intersection)),
    ((operator.or_, operator.ior), ValueSet, _combine(Union)),
    ((operator.sub, operator.isub), ValueSet, _combine(Difference)),
    ((operator.add, operator.iadd), types.Integer, _change_vertex(Union)),
    ((operator.sub, operator.isub), types.Integer, _change_vertex(Difference)),
]:
    for _function in _functions:
        _operation(_function, None, _other)(_emit)


@_operation(len, types.int64)
def _length(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return signature.args[0].apply(context, builder, sets.count, args[0])


@_operation(bool, types.boolean)
def _has_members(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return signature.args[0].apply(context, builder, sets.some, args[0])


@_operation(operator.not_, types.boolean)
def _is_empty(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.not_(_has_members(context, builder, signature, args))


@_operation(operator.ne, types.boolean, ValueSet)
def _differ(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind = signature.args[0]
    left, right = (kind.view(context, builder, value) for value in args)
    different = cgutils.alloca_once_value(builder, cgutils.false_bit)
    with cgutils.for_range(builder, kind.stored.words(builder, left)) as loop:
        words = (kind.stored.piece(builder, value, loop.index, 1) for value in (left, right))
        builder.store(builder.or_(builder.load(different), builder.icmp_unsigned("!=", *words)), different)
    return builder.load(different)


@_operation(operator.eq, types.boolean, ValueSet)
def _equal(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.not_(_differ(context, builder, signature, args))


@_operation(operator.contains, types.boolean, types.Integer)
def _contains(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    in_range = builder.icmp_unsigned("<", args[1], _limit(builder, args[0]))
    vertex = builder.select(in_range, args[1], I64(0))
    return builder.and_(in_range, signature.args[0].apply(context, builder, sets.contains, args[0], vertex))


@method(ValueSet, "first", lambda _: types.int64, integers=0)
def _first(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    require(context, builder, _has_members(context, builder, signature, args))
    return signature.args[0].apply(context, builder, sets.first, args[0])


@lower_builtin("getiter", ValueSet)
def _start_loop(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind = signature.args[0]
    start = context.get_function("getiter", signature.return_type(kind.stored))
    return start(builder, [kind.view(context, builder, args[0])])
