"""Laws and bounds of the exponential and the logarithm."""

from __future__ import annotations

from verify.kernel.textbook.formulas import (
    Real,
    equal,
    exp,
    implies,
    ln,
)
from verify.kernel.textbook.schema import Assuming, Statement, Table, always

table = Table()
LOGARITHM = "bounds and laws of the logarithm"
EXPONENTIAL = "bounds and laws of the exponential"


@table.entry(LOGARITHM)
def ln_bounds(u: Real) -> Statement:
    return Assuming(u > 0).then(ln(u) <= u - 1, u * ln(u) >= u - 1)


@table.entry(LOGARITHM)
def ln_above_one(u: Real) -> Statement:
    return Assuming(u >= 1).then((u + 1) * ln(u) >= 2 * (u - 1))


@table.entry(LOGARITHM)
def ln_below_one(u: Real) -> Statement:
    return Assuming(u > 0, u <= 1).then((u + 1) * ln(u) <= 2 * (u - 1))


@table.entry(LOGARITHM)
def ln_above_half(u: Real) -> Statement:
    return Assuming(2 * u >= 1).then(ln(u) >= (u - 1) - (u - 1) ** 2)


@table.entry(LOGARITHM)
def ln_tangent(u: Real, v: Real) -> Statement:
    return Assuming(u > 0, v > 0).then(v * (ln(u) - ln(v)) <= u - v)


@table.entry(LOGARITHM)
def ln_increases(u: Real, v: Real) -> Statement:
    return Assuming(u > 0, v > 0).then(implies(u < v, ln(u) < ln(v)), implies(u <= v, ln(u) <= ln(v)))


@table.entry("taking logarithms")
def ln_reflects(u: Real, v: Real) -> Statement:
    return Assuming(u > 0, v > 0).then(
        implies(ln(u) < ln(v), u < v),
        implies(ln(u) <= ln(v), u <= v),
        implies(equal(ln(u), ln(v)), equal(u, v)),
    )


@table.entry(LOGARITHM)
def ln_of_product(u: Real, v: Real, w: Real) -> Statement:
    return Assuming(u > 0, v > 0, equal(w, u * v)).then(equal(ln(w), ln(u) + ln(v)))


@table.entry(LOGARITHM)
def ln_of_quotient(u: Real, v: Real) -> Statement:
    return Assuming(u > 0, v > 0).then(equal(ln(u / v), ln(u) - ln(v)))


@table.entry(LOGARITHM)
def ln_of_power(u: Real, k: Real) -> Statement:
    return Assuming(u > 0).then(equal(ln(u**k), k * ln(u)))


@table.entry(EXPONENTIAL)
def exp_bounds(x: Real) -> Statement:
    return always(exp(x) >= 1 + x, (1 - x) * exp(x) <= 1)


@table.entry(EXPONENTIAL)
def exp_below_one(x: Real) -> Statement:
    return Assuming(x <= 1).then(exp(x) <= 1 + x + x**2)


@table.entry(EXPONENTIAL)
def exp_below_zero(x: Real) -> Statement:
    return Assuming(x <= 0).then(exp(x) <= 1 + x + x**2 / 2)


@table.entry(EXPONENTIAL)
def exp_above_zero(x: Real) -> Statement:
    return Assuming(x >= 0).then(exp(x) >= 1 + x + x**2 / 2)


@table.entry(EXPONENTIAL)
def exp_tangent(x: Real, y: Real) -> Statement:
    return always(exp(x) >= exp(y) * (1 + x - y))


@table.entry(EXPONENTIAL)
def exp_chord(s: Real, x: Real) -> Statement:
    return Assuming(x >= 0, x <= 1).then(exp(s * x) <= 1 + (exp(s) - 1) * x)


@table.entry(EXPONENTIAL)
def exp_increases(x: Real, y: Real) -> Statement:
    return always(implies(x < y, exp(x) < exp(y)), implies(x <= y, exp(x) <= exp(y)))


@table.entry(EXPONENTIAL)
def exp_of_sum(x: Real, y: Real) -> Statement:
    return always(equal(exp(x + y), exp(x) * exp(y)))


@table.entry(EXPONENTIAL)
def exp_of_ln(u: Real, k: Real) -> Statement:
    return Assuming(u > 0).then(equal(exp(k * ln(u)), u**k))


@table.entry("the exponential and the logarithm are increasing, and undo each other")
def exp_against_power(x: Real, u: Real, k: Real) -> Statement:
    return Assuming(u > 0).then(
        implies(x < k * ln(u), exp(x) < u**k),
        implies(x > k * ln(u), exp(x) > u**k),
        implies(equal(x, k * ln(u)), equal(exp(x), u**k)),
    )


@table.entry("the bound on the hyperbolic cosine")
def exp_both_ways(x: Real) -> Statement:
    return always(exp(x) + exp(-x) <= 2 * exp(x**2 / 2))
