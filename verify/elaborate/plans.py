"""A maximum over whole plans: over a choice of one element for each round."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from verify.elaborate.values import Element, Elements, Family, Meaningless, is_integer, value_of
from verify.elaborate.vocabulary import serial_for
from verify.logic import terms
from verify.logic.terms import TRUE, Bind, Lambda, Ref, Symbol, Term, apply, conjunction, fresh, number
from verify.logic.theory import Plan
from verify.syntax.printer import to_tex
from verify.syntax.tree import Big, Name, Node, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope


def maximising_plan(scope: Scope, node: Big, constraints: Sequence[Node]) -> tuple[Family, Term] | None:
    r"""For a maximum over `(x_1, \dots, x_T)` in a power of the elements: a maximiser, and the maximum."""
    match node.below:
        case (
            Op(
                "in",
                (
                    Op("point", (Name(text, (one,)), Name("\\dots"), Name(same, (last,)))),
                    Op("pow", (holder, power)),
                ),
            ),
        ):
            fits = text == same and last == power and scope.number(one) == number(1)
        case _:
            return None
    if (
        not fits
        or not isinstance(scope.set(holder), Elements)
        or not is_integer(length := scope.number(last))
    ):
        raise Meaningless(f"the prover has no meaning for the range of {to_tex(node)}")
    key = (node, tuple(constraints), scope.local)
    if scope.bound or scope.draw:
        raise Meaningless("a maximum over whole plans cannot stand inside another operator")
    if key not in scope.vocabulary.plans:
        written = [(d.head, d.args, d.body) for d in (*scope.shared, *scope.local) if not callable(d.body)]
        symbol = Symbol(f"{text}^\\circ", "element", "outcome", serial_for(node, *constraints, written))
        inner = scope.binding({(text, 1): Family(lambda t: value_of(symbol, t))})
        objective, constraint = inner.number(node.body), conjunction(*map(inner.condition, constraints))
        if any(
            part in scope.vocabulary.variables
            for part in terms.free_symbols(apply("add", objective, constraint))
        ):
            raise Meaningless("a maximum over whole plans cannot depend on a free variable")
        if constraint != TRUE or (at := _round_by_round(symbol, objective, length)) is None:
            scope.vocabulary.theory.plans.append(Plan(symbol, length, objective, constraint))
            at = lambda t: Ref(symbol, (t,))  # noqa: E731
        family = Family(lambda t: Element(at(t)))
        scope.vocabulary.plans[key] = family, scope.binding({(text, 1): family}).number(node.body)
    return scope.vocabulary.plans[key]


def _round_by_round(plan: Symbol, objective: Term, length: Term) -> Callable[[Term], Term] | None:
    """A sum with one term for each round is largest where each term is."""
    if not isinstance(objective, Bind) or (objective.op, objective.low, objective.high) != (
        "sum",
        number(1),
        length,
    ):
        return None
    uses = [part for part in terms.walk(objective) if isinstance(part, Ref) and part.symbol == plan]
    if objective.guard != TRUE or any(use.args != (Ref(objective.variable),) for use in uses):
        return None

    def at(time: Term) -> Term:
        choice = fresh("x", "element")
        values = {objective.variable: Lambda((), time), plan: Lambda((fresh("t"),), Ref(choice))}
        return Bind("argmax", choice, None, None, TRUE, terms.substitute(objective.body, values))

    return at
