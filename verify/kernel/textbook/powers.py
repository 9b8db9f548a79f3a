"""Powers with any exponent, finite products, and floors."""

from __future__ import annotations

from verify.kernel.textbook.formulas import (
    Indexes,
    Integer,
    Real,
    Sequence,
    all_of,
    equal,
    exp,
    implies,
    ln,
    operation,
)
from verify.kernel.textbook.schema import Assuming, Statement, Table, always

table = Table()
POWERS = "laws of powers"
PRODUCTS = "laws of finite products"
BERNOULLI = "Bernoulli's inequality"


@table.entry(POWERS)
def power_of_positive(b: Real, x: Real) -> Statement:
    return Assuming(b > 0).then(equal(b**x, exp(x * ln(b))))


@table.entry(POWERS)
def power_zero(b: Real, n: Integer) -> Statement:
    return Assuming(equal(n, 0)).then(equal(b**n, 1))


@table.entry(POWERS)
def power_step(b: Real, n: Integer) -> Statement:
    return Assuming(n >= 0).then(equal(b ** (n + 1), b * b**n))


@table.entry(POWERS)
def power_step_of_positive(b: Real, x: Real, y: Real) -> Statement:
    return Assuming(b > 0).then(equal(b ** (x + y), b**x * b**y))


@table.entry(POWERS)
def power_sign(b: Real, n: Integer) -> Statement:
    return Assuming(b >= 0, n >= 0).then(b**n >= 0, implies(b <= 1, b**n <= 1))


@table.entry(POWERS)
def power_increases(a: Real, b: Real, n: Integer) -> Statement:
    return Assuming(a >= 0, a <= b, n >= 0).then(a**n <= b**n)


@table.entry("squaring")
def square_increases(u: Real, v: Real) -> Statement:
    return Assuming(u >= 0, u <= v).then(u**2 <= v**2)


@table.entry(POWERS)
def power_decays(b: Real, m: Integer, n: Integer) -> Statement:
    return Assuming(b >= 0, b <= 1, m >= 0, m <= n).then(b**n <= b**m)


@table.entry("1 + x is at most exp(x)")
def power_below_exp(b: Real, n: Integer) -> Statement:
    return Assuming(b >= 0, n >= 0).then(b**n <= exp(n * (b - 1)))


@table.entry(BERNOULLI)
def bernoulli(b: Real, n: Integer) -> Statement:
    return Assuming(b >= 0, n >= 0).then(b**n >= 1 + n * (b - 1))


@table.entry(BERNOULLI)
def bernoulli_above_one(b: Real, x: Real) -> Statement:
    return Assuming(b > 0, x >= 1).then(b**x >= 1 + x * (b - 1))


@table.entry(BERNOULLI)
def bernoulli_below_one(b: Real, x: Real) -> Statement:
    return Assuming(b > 0, x >= 0, x <= 1).then(b**x <= 1 + x * (b - 1))


@table.entry(PRODUCTS)
def product_empty(low: Integer, high: Integer, a: Sequence) -> Statement:
    return Assuming(high < low).then(equal(Indexes(low, high).product(a), 1))


@table.entry(PRODUCTS)
def product_step(low: Integer, high: Integer, a: Sequence) -> Statement:
    return Assuming(low <= high).then(
        equal(Indexes(low, high).product(a), Indexes(low, high - 1).product(a) * a(high))
    )


@table.entry(PRODUCTS)
def product_of_positive(over: Indexes, a: Sequence) -> Statement:
    return Assuming(over.all(lambda k: a(k) > 0)).then(
        over.product(a) > 0, equal(ln(over.product(a)), over.sum(lambda k: ln(a(k))))
    )


@table.entry(PRODUCTS)
def product_of_exponentials(over: Indexes, a: Sequence) -> Statement:
    return always(equal(over.product(lambda k: exp(a(k))), exp(over.sum(a))))


@table.entry(PRODUCTS)
def product_increases(over: Indexes, a: Sequence, b: Sequence) -> Statement:
    ordered = over.all(lambda k: all_of(a(k) >= 0, a(k) <= b(k)))
    return Assuming(ordered).then(over.product(a) <= over.product(b))


@table.entry("1 + x is at most exp(x)")
def product_below_exp(over: Indexes, a: Sequence) -> Statement:
    return Assuming(over.all(lambda k: a(k) >= 0)).then(
        over.product(a) >= 0, over.product(a) <= exp(over.sum(lambda k: a(k) - 1))
    )


@table.entry("the inequality of arithmetic and geometric means")
def means(low: Integer, high: Integer, a: Sequence) -> Statement:
    over, n = Indexes(low, high), high - low + 1
    return Assuming(n >= 1, over.all(lambda k: a(k) >= 0)).then(over.product(a) ** (1 / n) <= over.sum(a) / n)


@table.entry("the floor is the largest integer that is not above a number")
def floor_is_largest(n: Integer, x: Real) -> Statement:
    return always(implies(n <= x, n <= operation("floor", x)), implies(n > x, n > operation("floor", x)))
