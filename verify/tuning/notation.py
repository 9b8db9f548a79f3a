"""Terms back in the author's notation, for the norms and sums that a tuned bound carries as constants."""

from __future__ import annotations

from fractions import Fraction

from verify.logic.printing import tex
from verify.logic.terms import TRUE, Bind, Const, Named, Ref, Symbol, Term, conjuncts, walk
from verify.syntax.grammar import joined
from verify.syntax.printer import to_tex
from verify.syntax.tree import Big, Call, Name, Node, Number, Op

_HALF, _MINUS_ONE = Const(Fraction(1, 2)), Const(Fraction(-1))


def term_tex(term: Term) -> str:
    return to_tex(term_node(term), mark_products=False)


def term_node(term: Term, coordinate: Symbol | None = None) -> Node:
    """`coordinate` is the subscript that a norm runs over, which its vectors are written without."""
    if isinstance(term, Named):
        return Name(term.name)
    if isinstance(term, Const):
        top, bottom = (Number(Fraction(abs(part))) for part in term.value.as_integer_ratio())
        size = top if bottom.value == 1 else Op("div", (top, bottom))
        return Op("neg", (size,)) if term.value < 0 else size
    if isinstance(term, Bind):
        return _binder(term, coordinate)
    if isinstance(term, Ref):
        shown = [arg for arg in term.args if coordinate is None or arg != Ref(coordinate)]
        name = Name(term.symbol.name, tuple(term_node(arg) for arg in shown if _is_index(arg)))
        arguments = tuple(term_node(arg, coordinate) for arg in shown if not _is_index(arg))
        return Call(name, arguments) if arguments else name
    args = [term_node(arg, coordinate) for arg in term.args]
    if term.op == "mul" and len(args) > 1 and term.args[0] == _MINUS_ONE:
        return Op("neg", (joined("mul", args[1:]),))
    if term.op == "pow" and term.args[1] == _HALF:
        return Op("root", (args[0], Number(Fraction(2))))
    if term.op == "if":
        return Op("cases", (args[1], args[0], args[2], Name(r"\text{otherwise}")))
    match term.op:
        case "add" | "mul":
            return joined(term.op, args)
        case "max" | "min" | "div" | "pow" | "abs" | "ln" | "exp" | "floor" | "ceil":
            return Op(term.op, tuple(args))
        case "=" | "<" | "<=" | "not" | "and" | "or":
            return Op(term.op, tuple(args))
    return Name(tex(term))


def _is_index(term: Term) -> bool:
    return all(part.symbol.sort in ("int", "size") for part in walk(term) if isinstance(part, Ref))


def _binder(term: Bind, coordinate: Symbol | None) -> Node:
    if term.op == "norm":
        return Op("norm", (term_node(term.body, term.variable),))
    if term.op != "sum" and term.op != "prod" and term.op != "argmax":
        return Name(tex(term))
    start: Node = Name(term.variable.name)
    if term.low is not None:
        start = Op("=", (start, term_node(term.low)))
    guards = () if term.guard == TRUE else map(term_node, conjuncts(term.guard))
    above = None if term.high is None else term_node(term.high)
    return Big(term.op, (start, *guards), above, term_node(term.body, coordinate))
