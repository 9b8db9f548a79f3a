r"""The syntax tree of a formula: what is written, with spelling and layout taken out.

Trees compare by value, so two spellings of one formula give equal trees. Parentheses leave no node.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias, get_args

Relation: TypeAlias = Literal[
    "=", "!=", "<", "<=", ">", ">=", ":=", "=:", "gets", "in", "notin", "subset", "supset", "sim", "to",
    "mapsto", "maps",
]  # fmt: skip
Logic: TypeAlias = Literal["and", "or", "not", "implies", "impliedby", "iff", "forall", "exists"]
Arithmetic: TypeAlias = Literal[
    "add", "mul", "neg", "div", "pow", "root", "abs", "floor", "ceil", "max", "min", "pos", "ln", "log",
    "exp", "cases", "subject", "extended", "outside", "reciprocal", "sinh", "cosh", "tanh",
]  # fmt: skip
OfVectors: TypeAlias = Literal[
    "norm", "inner", "transpose", "project", "entry", "point", "gradient", "partial", "times", "image"
]
OfSets: TypeAlias = Literal[
    "range", "closed", "open-closed", "closed-open", "tuple", "list", "set", "such", "cap", "cup", "setminus",
    "reals", "integers", "sequence",
]  # fmt: skip
OfChance: TypeAlias = Literal["expect", "prob", "variance", "given", "indicator", "wedge", "vee"]
#: Made from English: see `verify.syntax.properties` and `verify.prose.meaning`.
OfWords: TypeAlias = Literal[
    "is", "on", "wrt", "surely", "likely", "the", "setting", "under", "hypotheses", "unread"
]
#: Read and printed, with no meaning for the prover.
Uninterpreted: TypeAlias = Literal[
    "order", "apply", "slice", "factorial", "binom", "derivative", "differential", "described", "marked",
    "tensor", "matrix", "row", "pm", "mp", "mod", "sqcup", "uplus", "oplus", "circ", "otimes", "odot",
    "lg", "sin", "cos", "tan", "arcsin", "arccos", "arctan", "det", "dim", "ker",
    "deg", "gcd", "arg", "hat", "bar", "tilde", "vec", "dot", "ddot", "check", "breve", "underline",
    "mathring", "law", "approx", "equiv", "preceq", "succeq", "lesssim", "gtrsim", "prec", "succ", "ll", "gg",
    "simeq", "cong", "asymp", "propto", "perp", "ni", "subsetneq", "nleq", "ngeq", "nless", "ngtr",
    "nsubseteq", "downarrow", "uparrow", "not <", "not <=", "not >", "not >=", "not subset", "not supset",
    "not sim", "not to", "not equiv", "not approx", "not preceq", "not succeq", "not perp", "not ni",
]  # fmt: skip
Operator: TypeAlias = Relation | Logic | Arithmetic | OfVectors | OfSets | OfChance | OfWords | Uninterpreted
BigOperator: TypeAlias = Literal[
    "sum", "prod", "max", "min", "sup", "inf", "argmax", "argmin", "bigcup", "bigcap",
    "int", "lim", "limsup", "liminf", "bigotimes", "bigoplus",
]  # fmt: skip
#: Each operator by its name, for the text that the scanner gives an item.
OPERATORS: dict[str, Operator] = {op: op for group in get_args(Operator) for op in get_args(group)}
BIG_OPERATORS: dict[str, BigOperator] = {op: op for op in get_args(BigOperator)}
Role: TypeAlias = Literal["forall", "if", "where", "words", ""]


@dataclass(frozen=True, slots=True)
class Number:
    """A non-negative literal, exactly as written."""

    value: Fraction


@dataclass(frozen=True, slots=True)
class Name:
    r"""A symbol with its subscripts.

    `text` is canonical TeX. Bold is outermost and always `\bm{...}`: `\bm{\bar{\lambda}}`, `\bm{0}`.
    Upright words are `\text{OPT}`; the empty set is `\varnothing`; an ellipsis is `\dots`; a placeholder
    is `\cdot`. Marks that are no exponent and subscripts that are words belong to the text: `x^*`,
    `\xi^\diamond`, `x'`, `\mathcal{T}_{\text{forced}}`, `\text{OPT}_{\text{stoc}}`, `\alpha\text{-}R`.
    In a spec's shapes, `?` is a name that matches any tree.
    """

    text: str
    below: tuple[Node, ...] = ()


@dataclass(frozen=True, slots=True)
class Call:
    r"""A function applied to arguments. `g(a \mid b)` has the one argument `Op("given", (a, b))`."""

    head: Name
    args: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Op:
    r"""An operator and its operands.

    Arithmetic: `add`, `mul` (two or more operands; `a - b` is `add(a, neg(b))`), `neg`, `div`, `pow`,
    `root(x, n)`, `abs` (also a set's size), `floor`, `ceil`, `max`, `min` (of the operands listed),
    `pos` (`[x]_+`), `ln`, `log(x)`, `log(x, base)`, `exp`.

    Vectors: `norm(x)`, `norm(x, p)`, `inner(a, b)`, `transpose`, `project(set, x)` (`\Pi_S(x)`).
    `a^\top b` is `mul(transpose(a), b)`.

    Sets: `range(n)` (`[n]`; brackets around anything else that is single are also `range`, and the
    reader's kinds decide whether they only group), `closed`, `open-closed`, `closed-open` (intervals),
    `tuple` (also the open interval), `set` (listed members), `such(member, condition...)`, `cap`, `cup`,
    `setminus`, `reals(dimension, sign)` and `integers(dimension, sign)` with dimension `1` if absent and
    sign one of the names `\text{any}`, `\geq`, `>`. `\mathbb{N}` is a plain name.

    Relations, with two operands: `=`, `!=`, `<`, `<=`, `>`, `>=`, `:=`, `gets`, `in`, `notin`, `subset`,
    `sim`. A chain inside a formula is the `and` of its links. `maps(f, domain, range)` is `f: D \to R`.

    Logic and chance: `and`, `or`, `not`, `implies`, `iff`, `exists(binder, body)`, `forall(binder, body)`,
    `indicator(condition)`, `given(a, b)`, `expect(body)`, `expect(body, subscript)`, `prob(event)`.

    `cases(value, condition, value, condition, ...)`, with the name `\text{otherwise}` as a condition.
    `subject(optimum, constraint...)` is a maximum or minimum with `s.t.` constraints.

    `point(a, b)` is `(a, b)` before a relation, `sequence(x, below, above)` is `(x_t)_{t=1}^T`, and
    `entry(x, index)` is `(a + b)_i`. `times(b)` is a factor after `\times`, which may make a cross product.
    `extended(big)` covers later terms that have its variable. `outside(sum)` is a factor after a maximum,
    which may also belong inside it.

    Inference makes `image(A, x)` of a matrix before a vector, and `reciprocal(a_t)` of `1/a_t` in a text that
    sets `1/a_0 = 0`.
    """

    op: Operator
    args: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Big:
    r"""`sum`, `prod`, `max`, `min`, `sup`, `inf`, `argmax`, `argmin` and the like, over what stands below.

    `below` holds the parts between commas, colons or `\substack` lines. `\max S` has no `below`.
    """

    op: BigOperator
    below: tuple[Node, ...]
    above: Node | None
    body: Node


Node: TypeAlias = Number | Name | Call | Op | Big

ANY = Name(r"\cdot")
DOTS = Name(r"\dots")
#: These are Euler's number and pi, unless the text makes them symbols of its own.
CONSTANTS = frozenset({Name("e"), Name("\\pi"), Name("\\text{e}")})
INFINITY = Name(r"\infty")
INFINITIES = (INFINITY, Op("neg", (INFINITY,)))
#: These end the text of a name whose first index is written above it, as in `x^{(t)}` and `x^t`.
ROUND_IN_PARENTHESES = r"^{(\cdot)}"
ROUND_ABOVE = r"^{\cdot}"
#: This ends the text of `g_{1:t}`, whose subscripts are the two ends.
SPAN = "^{:}"


@dataclass(frozen=True, slots=True)
class Side:
    """One side of a chain, at `text[start:end]` with no layout around it. `tree` is None if unread."""

    tree: Node | None
    start: int
    end: int
    #: Why it is unread (with both readings, if it has two), and at which index of the text.
    problem: str = ""
    problem_at: int = 0
    #: Of a condition: the word that brings it in. `words` are not understood, and have no tree.
    role: Role = ""


@dataclass(frozen=True, slots=True)
class Link:
    """The relation between two neighbouring sides, and the index of its symbol in the text."""

    op: Operator
    at: int


@dataclass(frozen=True, slots=True)
class Chain:
    r"""Sides joined by relations. A formula with no relation is a chain of one side.

    `a, b \in S` has a `tuple` as its left side. `f: D \to R` and `\exists i: P` are single sides.
    In `a < b \implies c < d` the link is `implies`, and each side is a relation.
    """

    sides: tuple[Side, ...]
    links: tuple[Link, ...]
    #: What follows `\forall`, `\text{for all}` or `\text{if}`, before or after the chain.
    conditions: tuple[Side, ...] = ()
    #: It is asserted in passing, under a brace or in a reason. It is a step wherever it stands.
    aside: bool = False
