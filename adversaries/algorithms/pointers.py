"""Raw blocks of floats for compiled code, and calls of an algorithm that is compiled elsewhere."""

from __future__ import annotations

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.types.misc import CPointer
from numba.extending import intrinsic

FLOATS, INTEGERS = CPointer(types.float64), CPointer(types.int64)
#: `step(s, p, budget, rewards, uses, scores, k, m, t)` plays round t, or for t = 0 sets the first values.
STEP = types.int64(*[FLOATS] * 6, *[types.int64] * 3)


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def on_stack(typing: Any, size: Any) -> Any:
    """A block of a constant number of floats. The optimiser can keep such a block in registers."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return cgutils.alloca_once(builder, ir.DoubleType(), size=size.literal_value)

    return FLOATS(size), emit


@intrinsic  # type: ignore[untyped-decorator]
def shifted(typing: Any, block: Any, offset: Any) -> Any:
    """The block from `offset` on."""
    return block(block, types.int64), lambda context, builder, signature, values: builder.gep(
        values[0], [values[1]]
    )


@intrinsic  # type: ignore[untyped-decorator]
def start_of(typing: Any, array: Any) -> Any:
    """A C-ordered array of floats as a block. The array must outlive it."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return context.make_array(array)(context, builder, values[0]).data

    return FLOATS(array), emit


@intrinsic  # type: ignore[untyped-decorator]
def call_step(
    typing: Any,
    address: Any,
    s: Any,
    p: Any,
    budget: Any,
    rewards: Any,
    uses: Any,
    scores: Any,
    k: Any,
    m: Any,
    t: Any,
) -> Any:
    """Calls the compiled `step` at `address`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.IntType(64), [value.type for value in values[1:]])
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), values[1:])

    return types.int64(types.int64, *STEP.args), emit
