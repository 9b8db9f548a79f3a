"""Entropy and relative entropy, of weights that are all positive."""

from __future__ import annotations

from verify.kernel.textbook.formulas import Indexes, Sequence, equal, ln
from verify.kernel.textbook.schema import Assuming, Statement, Table

table = Table()


@table.entry("Gibbs' inequality")
def gibbs(over: Indexes, w: Sequence, q: Sequence) -> Statement:
    return Assuming(over.all(lambda k: w(k) > 0), over.all(lambda k: q(k) > 0)).then(
        over.sum(lambda k: w(k) * ln(w(k) / q(k))) >= over.sum(w) - over.sum(q)
    )


@table.entry("the uniform distribution has the largest entropy")
def entropy(over: Indexes, w: Sequence) -> Statement:
    return Assuming(over.all(lambda k: w(k) > 0), equal(over.sum(w), 1)).then(
        -over.sum(lambda k: w(k) * ln(w(k))) <= ln(over.sum(lambda _: 1))
    )
