"""How set expressions become LLVM code: their numba types, and evaluation block by block."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing import templates
from numba.extending import models, register_model

from relaxplex.bitset.width import BLOCK_WORDS, I64, WidthType

BYTE = ir.IntType(8)
POINTER = types.CPointer(types.uint64)


class Compound(types.Type):
    """A type whose value is a struct: the word count of its width, then `parts`."""

    def __init__(self, width: WidthType, *parts: Any) -> None:
        self.width = width
        self.parts = parts
        super().__init__(f"{type(self).__name__}({', '.join(map(str, (width, *parts)))})")

    def __init_subclass__(cls) -> None:
        register_model(cls)(_CompoundModel)

    def pack(self, context: Any, builder: Any, words: Any, *parts: Any) -> Any:
        value = context.get_value_type(self)(ir.Undefined)
        for index, part in enumerate((words, *parts)):
            value = builder.insert_value(value, part, index)
        return value

    def part(self, builder: Any, value: Any, index: int = 0) -> Any:
        return builder.extract_value(value, index + 1)

    def words(self, builder: Any, value: Any) -> Any:
        return I64(self.width.words) if self.width.words else builder.extract_value(value, 0)


class _CompoundModel(models.StructModel):
    def __init__(self, manager: Any, compound: Compound) -> None:
        fields = [(f"part{index}", part) for index, part in enumerate((types.int64, *compound.parts))]
        super().__init__(manager, compound, fields)


class SetType(Compound, types.IterableType):
    """An expression whose value is a vertex set."""

    @property
    def iterator_type(self) -> "Members":
        return Members(self.width)

    @property
    def block_words(self) -> int:
        return self.width.words or BLOCK_WORDS

    def piece(self, builder: Any, value: Any, start: Any, words: int) -> Any:
        """Emit `words` words of the set, from word `start`, as a value of `piece_type(words)`."""
        raise NotImplementedError

    @contextmanager
    def blocks(self, builder: Any, value: Any) -> Iterator[Any]:
        """Emit the body once per block, given the block's first word. A fixed width is one block."""
        if self.width.words:
            yield I64(0)
        else:
            with cgutils.for_range_slice(builder, I64(0), self.words(builder, value), I64(BLOCK_WORDS)) as (start, _):
                yield start

    def fold(self, builder: Any, value: Any, transform: Callable[[Any], Any], combine: Callable[..., Any]) -> Any:
        """Combine the transformed blocks, starting from zero."""
        kind = piece_type(self.block_words)
        total = cgutils.alloca_once_value(builder, kind(None))
        with self.blocks(builder, value) as start:
            block = transform(self.piece(builder, value, start, self.block_words))
            builder.store(combine(builder.load(total), block), total)
        return builder.load(total)

    def write(self, builder: Any, value: Any, target: Any) -> None:
        with self.blocks(builder, value) as start:
            block = self.piece(builder, value, start, self.block_words)
            builder.store(block, piece_pointer(builder, target, start, self.block_words), align=8)


class Stored(SetType):
    """A set that can be changed: a row of a table, or a local, which LLVM keeps in a register."""

    mutable = True

    def __init__(self, width: WidthType) -> None:
        super().__init__(width, POINTER)

    def piece(self, builder: Any, value: Any, start: Any, words: int) -> Any:
        return builder.load(piece_pointer(builder, self.part(builder, value), start, words), align=8)


class _Binary(SetType):
    def combine(self, builder: Any, left: Any, right: Any) -> Any:
        raise NotImplementedError

    def piece(self, builder: Any, value: Any, start: Any, words: int) -> Any:
        left, right = (self.parts[i].piece(builder, self.part(builder, value, i), start, words) for i in (0, 1))
        return self.combine(builder, left, right)


class Intersection(_Binary):
    def combine(self, builder: Any, left: Any, right: Any) -> Any:
        return builder.and_(left, right)


class Union(_Binary):
    def combine(self, builder: Any, left: Any, right: Any) -> Any:
        return builder.or_(left, right)


class Difference(_Binary):
    def combine(self, builder: Any, left: Any, right: Any) -> Any:
        return builder.and_(left, builder.not_(right))


class _Edge(SetType):
    """A set that is constant on both sides of one vertex: a window slid over a pattern in memory, so one load."""

    before: int

    def byte(self, bit: int) -> int:
        raise NotImplementedError

    def piece(self, builder: Any, value: Any, start: Any, words: int) -> Any:
        size = 8 * words
        vertex = builder.sub(self.part(builder, value), builder.mul(start, I64(64)))
        place = builder.ashr(vertex, I64(3))
        if words != self.width.words:
            place = call(builder, "llvm.smax.i64", I64, call(builder, "llvm.smin.i64", I64, place, I64(size)), I64(-1))
        rows = [bytes([self.before] * size + [self.byte(bit)] + [0] * size) for bit in range(8)]
        pattern = constant_bytes(builder, f"{type(self).__name__}{words}", b"".join(rows))
        row = builder.mul(builder.and_(vertex, I64(7)), I64(len(rows[0])))
        window = builder.gep(pattern, [builder.add(row, builder.sub(I64(size), place))])
        return builder.load(builder.bitcast(window, piece_type(words).as_pointer()), align=1)


class Single(_Edge):
    before = 0

    def byte(self, bit: int) -> int:
        return 1 << bit

    def piece(self, builder: Any, value: Any, start: Any, words: int) -> Any:
        if self.width.words == 1:
            return builder.shl(I64(1), self.part(builder, value))
        return super().piece(builder, value, start, words)


class Below(_Edge):
    before = 0xFF

    def byte(self, bit: int) -> int:
        return (1 << bit) - 1


class Table(Compound):
    """Sets stored one after another."""

    def __init__(self, width: WidthType) -> None:
        super().__init__(width, POINTER)


class Members(Compound, types.IteratorType):
    """The state of a loop over a set: a snapshot, the current word's index, and what is left of that word."""

    def __init__(self, width: WidthType) -> None:
        super().__init__(width, POINTER, POINTER, POINTER)

    @property
    def yield_type(self) -> Any:
        return types.int64


def type_operator(function: Any, result: Callable[..., Any]) -> None:
    """`result` gets the operands' types, and gives that of the result, or None if they are not ours."""

    def generic(template: Any, operands: Any, keywords: Any) -> Any:
        kind = result(*operands)
        return None if kind is None else kind(*operands)

    # Naming the target puts it before numba's dozens of meanings of the operator, each of which is slow to rule out.
    fields = {"generic": generic, "metadata": {"target": "cpu"}}
    templates.infer_global(function)(type(function.__name__, (templates.AbstractTemplate,), fields))


@contextmanager
def rolled_loop(builder: Any, end: Any) -> Iterator[Any]:
    """Emit the body for each index below `end`, which is positive.

    It is for bodies of several vector registers. Unrolling those gains nothing, and doubles the time of compiling.
    """
    before, body, after = builder.block, builder.append_basic_block(), builder.append_basic_block()
    builder.branch(body)
    builder.position_at_end(body)
    index = builder.phi(I64)
    index.add_incoming(I64(0), before)
    yield index
    following = builder.add(index, I64(1), flags=["nuw", "nsw"])
    index.add_incoming(following, builder.block)
    module = builder.module
    # LLVM knows a loop's hints by a node that starts with itself, and llvmlite shares nodes that are equal.
    hints = module.add_metadata([f"loop {len(module.metadata)}"])
    hints.operands = (hints, module.add_metadata(["llvm.loop.unroll.disable"]))
    builder.cbranch(builder.icmp_signed("<", following, end), body, after).set_metadata("llvm.loop", hints)
    builder.position_at_end(after)


def piece_type(words: int) -> Any:
    """One or two words are faster in general registers, where a popcount needs no horizontal sum."""
    return ir.IntType(64 * words) if words <= 2 else ir.VectorType(I64, words)


def piece_pointer(builder: Any, pointer: Any, start: Any, words: int) -> Any:
    return builder.bitcast(builder.gep(pointer, [start]), piece_type(words).as_pointer())


def call(builder: Any, name: str, result: Any, *args: Any) -> Any:
    kind = ir.FunctionType(result, [arg.type for arg in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)


def constant_bytes(builder: Any, name: str, data: bytes) -> Any:
    variable = builder.module.globals.get(name)
    if variable is None:
        variable = cgutils.global_constant(builder.module, name, cgutils.make_bytearray(data))
    return builder.bitcast(variable, BYTE.as_pointer())


def stack_words(builder: Any, width: WidthType, words: Any) -> Any:
    """Stack space for one set. Each place in the code gets its space once, even inside a loop."""
    if width.words:
        return builder.bitcast(cgutils.alloca_once(builder, piece_type(width.words)), I64.as_pointer())
    space, room = cgutils.alloca_once(builder, I64.as_pointer()), cgutils.alloca_once(builder, I64)
    with builder.if_then(builder.icmp_signed("<", builder.load(room), words)):
        fresh = builder.alloca(I64, words)
        fresh.align = 64
        builder.store(fresh, space)
        builder.store(words, room)
    return builder.load(space)
