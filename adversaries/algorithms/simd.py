"""Fixed-width vectors of floats for numba, which has no type that maps onto SIMD registers.

Each operation is one generic LLVM instruction, so it compiles for any processor. Nothing is fused or
reordered, so every machine rounds alike. Offsets count elements of a C-ordered array, or of a raw block,
and are not checked.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.types.misc import CPointer, VarArg
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

_DOUBLE, _INDEX, _LANE = ir.DoubleType(), ir.IntType(64), ir.IntType(32)


class Lanes(types.Type):  # type: ignore[misc, unused-ignore]
    """numba's type for a vector of `width` floats, where `width` is a power of two."""

    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(name=f"Lanes{width}")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(_DOUBLE, lanes.width))


def _instruction(result: Callable[..., Any]) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Make a function callable from compiled code. It emits IR; `result` gives its type."""

    def register(emit: Callable[..., Any], name: Any = None) -> Callable[..., Any]:
        type_callable(name or emit)(lambda context: result)
        lower_builtin(name or emit, VarArg(types.Any))(
            lambda context, builder, signature, values: emit(builder, *values)
        )
        return emit

    return register


def _pointer(context: Any, builder: Any, kind: Any, array: Any, offset: Any, element: Any) -> Any:
    data = array if isinstance(kind, CPointer) else context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), element.as_pointer())


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def load(typing: Any, array: Any, offset: Any, width: Any) -> Any:
    """`array.flat[offset : offset + width]`, for a constant `width`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = ir.VectorType(_DOUBLE, width.literal_value)
        return builder.load(_pointer(context, builder, array, values[0], values[1], vector), align=8)

    return Lanes(width.literal_value)(array, types.int64, width), emit


@intrinsic  # type: ignore[untyped-decorator]
def store(typing: Any, array: Any, offset: Any, lanes: Any) -> Any:
    """`array.flat[offset : offset + width] = lanes`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        where = _pointer(context, builder, array, values[0], values[1], values[2].type)
        builder.store(values[2], where, align=8)

    return types.none(array, types.int64, lanes), emit


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def splat(typing: Any, value: Any, width: Any) -> Any:
    """`value` in each of a constant number of lanes."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        empty = ir.Constant(ir.VectorType(_DOUBLE, width.literal_value), None)
        return _shuffle(
            builder, builder.insert_element(empty, values[0], _LANE(0)), [0] * width.literal_value
        )

    return Lanes(width.literal_value)(types.float64, width), emit


def _shuffle(builder: Any, lanes: Any, picks: Any) -> Any:
    return builder.shuffle_vector(lanes, lanes, ir.Constant(ir.VectorType(_LANE, len(picks)), list(picks)))


def _call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


def _bits(builder: Any, relation: str, left: Any, right: Any) -> Any:
    """An integer with one bit for each lane, set where the relation holds."""
    return builder.bitcast(builder.fcmp_ordered(relation, left, right), ir.IntType(left.type.count))


def _fold(builder: Any, lanes: Any, combine: Callable[[Any, Any], Any]) -> Any:
    while (width := lanes.type.count) > 1:
        halves = range(width // 2), range(width // 2, width)
        lanes = combine(*(_shuffle(builder, lanes, half) for half in halves))
    return builder.extract_element(lanes, _LANE(0))


def _arithmetic(symbol: Any, instruction: str) -> None:
    @type_callable(symbol)  # type: ignore[untyped-decorator]
    def _(context: Any) -> Any:
        return lambda left, right: left if isinstance(left, Lanes) and left == right else None

    lower_builtin(symbol, Lanes, Lanes)(
        lambda context, builder, signature, values: getattr(builder, instruction)(*values)
    )


_arithmetic(operator.add, "fadd")
_arithmetic(operator.sub, "fsub")
_arithmetic(operator.mul, "fmul")


@_instruction(lambda left, right: left)
def maximum(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


@_instruction(lambda left, right: left)
def minimum(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), left, right)


@_instruction(lambda lanes: types.float64)
def norm(builder: Any, lanes: Any) -> Any:
    """The l1 norm."""
    return _fold(
        builder, _call(builder, f"llvm.fabs.v{lanes.type.count}f64", lanes.type, lanes), builder.fadd
    )


@_instruction(lambda lanes: types.float64)
def largest(builder: Any, lanes: Any) -> Any:
    return _fold(builder, lanes, lambda left, right: maximum(builder, left, right))


@_instruction(lambda left, right: types.boolean)
def any_below(builder: Any, left: Any, right: Any) -> Any:
    bits = _bits(builder, "<", left, right)
    return builder.icmp_unsigned("!=", bits, bits.type(0))


@_instruction(lambda left, right: types.int64)
def count_at_least(builder: Any, left: Any, right: Any) -> Any:
    """In how many of at most 32 lanes `left >= right`."""
    return builder.ctpop(builder.zext(_bits(builder, ">=", left, right), _INDEX))


@_instruction(lambda left, right: types.int64)
def first_at_least(builder: Any, left: Any, right: Any) -> Any:
    """The first of at most 32 lanes in which `left >= right`, or 64 if there is none."""
    return builder.cttz(builder.zext(_bits(builder, ">=", left, right), _INDEX), cgutils.false_bit)


@_instruction(lambda condition: types.boolean)
def rarely(builder: Any, condition: Any) -> Any:
    """The condition, marked so that the compiler keeps its branch and the processor can run past it."""
    return _call(builder, "llvm.expect.i1", condition.type, condition, cgutils.false_bit)
