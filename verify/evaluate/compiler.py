"""Terms as closures over a frame.

A part that loops remembers its values by its shape and by the values of the variables in it. So a norm
that ten steps share is computed once a round, whatever each step calls its bound variable.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from hashlib import blake2b
from operator import itemgetter
from typing import Any, Literal

from gmpy2 import mpq

from verify.evaluate import loops, operations
from verify.evaluate.analysis import BY_DEFINITION, by_definition, elementary
from verify.evaluate.failures import NoValue, Undecided
from verify.evaluate.frames import DRAWS, MEMO, SCOPE, Code, Frame, key
from verify.logic.terms import (
    TRUE,
    Apply,
    Bind,
    Const,
    Named,
    Ref,
    Symbol,
    Term,
    apply,
    children,
    conjunction,
    conjuncts,
    number,
    walk,
)

_KEEP_WHOLE = frozenset({"add", "subtract", "mul", "max", "min", "abs"})
#: A root or a logarithm, and the intervals that it leads to, in units of one rational operation.
_IRRATIONAL_COST = 200
_SOLVER_COST = 10_000


@dataclass(frozen=True, slots=True)
class Node:
    """A compiled term."""

    code: Code
    #: Equal for terms that differ only in the names of their variables.
    shape: bytes
    #: The keys of its free variables, in order of first appearance, and the symbols that the world gives.
    variables: tuple[str, ...] = ()
    constants: frozenset[Symbol] = frozenset()
    #: The work in evaluating it once, apart from loops, which count for themselves.
    cost: int = 1
    #: Its value is always an `int`.
    whole: bool = False
    remembered: bool = False


def compile_term(term: Term, variables: Iterable[Symbol] = ()) -> Node:
    """`variables` are the free symbols whose values change from call to call; a world gives the others."""
    return _remember(_Compiler(frozenset(variables)).node(term))


class _Compiler:
    def __init__(self, variables: frozenset[Symbol]) -> None:
        self.variables = variables
        # Expanded definitions share subterms. The term is kept so that its id is not used again.
        self.done: dict[int, tuple[Term, Node]] = {}

    def node(self, term: Term) -> Node:
        if id(term) not in self.done:
            self.done[id(term)] = term, self.build(term)
        return self.done[id(term)][1]

    def build(self, term: Term) -> Node:
        match term:
            case Const(value):
                exact = int(value) if value.denominator == 1 else mpq(value)
                return _joined(f"{mpq(value)}", [], lambda _: exact, whole=value.denominator == 1)
            case Named(_, value):
                return _remember(self.node(value))
            case Ref():
                return self.reference(term)
            case Bind("forall" | "exists") if term.variable.sort in ("real", "vector"):
                return self.over_continuum(term)
            case Bind():
                return self.binder(term, term.op)
        return self.application(term)

    def application(self, term: Apply) -> Node:
        match term:
            case Apply("expect" | "given", (inner, *seen)):
                body, count = self.node(inner), self.node(seen[0] if seen else number(0))
                code = operations.expectation(body.code, body.variables, count.code, body.shape)
                return replace(_joined("given", [body, count], code), cost=3, remembered=True)
            case Apply("surely", (inner,)):
                body = self.node(inner)
                return _joined(term.op, [body], operations.surely(body.code, body.variables))
            case Apply("iid", (inner,)):
                count = self.node(inner)
                return _joined(term.op, [count], lambda frame: count.code(frame) == len(frame[DRAWS]))
            case Apply("independent", (inner,)):
                family = self.node(inner)
                return _joined(term.op, [family], operations.independent(family.code, family.variables))
            case Apply(op) if op in BY_DEFINITION:
                return self.defined(term)
            case Apply("pow", (base, Const(exponent))) if exponent == 2:
                while isinstance(base, Named):
                    base = base.value
                if isinstance(base, Bind) and base.op == "norm":
                    return self.binder(base, "norm squared")
                return _joined("square", [self.node(base)], operations.square(self.node(base).code))
            case Apply("add", (left, Apply("mul", (Const(factor), right)))) if factor == -1:
                return self.operation("subtract", (left, right))
        return self.operation(term.op, term.args)

    def operation(self, op: str, arguments: Sequence[Term]) -> Node:
        parts = [self.node(argument) for argument in arguments]
        if any(part.variables for part in parts):
            parts = [part if part.variables else _remember(part) for part in parts]
        whole = op in ("floor", "ceil") or (op in _KEEP_WHOLE and all(p.whole for p in parts))
        node = _joined(op, parts, operations.operation(op, [p.code for p in parts]), whole=whole)
        irrational = op in ("ln", "exp") or (op == "pow" and not parts[1].whole)
        return replace(node, cost=node.cost + _IRRATIONAL_COST) if irrational else node

    def defined(self, term: Apply) -> Node:
        try:
            return _remember(self.node(by_definition(term)))
        except Undecided as failure:
            reason = failure.args

        def undecided(_: Frame) -> Any:
            raise Undecided(*reason)

        return _joined(term.op, [self.node(argument) for argument in term.args], undecided)

    def over_continuum(self, term: Bind) -> Node:
        """A quantifier over all reals or vectors, which a solver decides."""
        term = replace(term, guard=elementary(term.guard), body=elementary(term.body))
        inner = {part.variable for part in walk(term) if isinstance(part, Bind)}
        inside = _Compiler(self.variables | inner)
        parts = [inside.node(part) for part in children(term)]

        def run(frame: Frame) -> bool:
            from verify.evaluate.continuum import decide

            return decide(term, frame, inside.node)

        joined = _joined(f"{term.op} {term.variable.sort}", parts, run, binds=key(term.variable))
        return _remember(replace(joined, cost=_SOLVER_COST))

    def reference(self, term: Ref) -> Node:
        name, whole = key(term.symbol), term.symbol.sort in ("int", "size", "element")
        if term.symbol in self.variables:
            head = Node(itemgetter(name), b"whole" if whole else b"real", variables=(name,), whole=whole)
        else:
            head = Node(itemgetter(name), name.encode(), constants=frozenset({term.symbol}), whole=whole)
        if not term.args:
            return head
        parts = [self.node(argument) for argument in term.args]
        codes = [part.code if part.whole else operations.whole(part.code) for part in parts]
        return _joined("call", [head, *parts], operations.applied(head.code, codes), whole=whole)

    def binder(self, term: Bind, op: str) -> Node:
        name, inside = key(term.variable), _Compiler(self.variables | {term.variable})
        lows, highs, rest = self.limits(term, inside)
        guard, body = inside.node(rest), inside.node(term.body)
        summand = _joined("summand", [guard, body], body.code, binds=name)
        domain, kind = _domain(term, lows, highs)
        loop = loops.Loop(name, domain, None if rest == TRUE else guard.code, body.code, summand.cost)
        if op == "norm squared":
            code: Code = loop.norm_squared
        elif op == "sum" and any(set(limit.variables) - set(summand.variables) for limit in lows + highs):
            code = loop.running_sum(_label(summand))
        else:
            code = loop.code(op)
        joined = _joined(f"{op} {kind} {len(lows)}", [*lows, *highs, summand], code, whole=op == "argmax")
        return _remember(replace(joined, cost=_IRRATIONAL_COST if op == "norm" else 10))

    def limits(self, term: Bind, inside: _Compiler) -> tuple[list[Node], list[Node], Term]:
        """The whole lower and upper limits, with those that the guard states, and the rest of the guard."""
        lows = [] if term.low is None else [self.rounded("ceil", term.low)]
        highs = [] if term.high is None else [self.rounded("floor", term.high)]
        rest, variable = [], Ref(term.variable)
        for condition in conjuncts(term.guard):
            if (
                term.variable.sort == "int"
                and isinstance(condition, Apply)
                and condition.op in ("<", "<=")
                and variable in condition.args
            ):
                above = condition.args[0] == variable
                limit = condition.args[1 if above else 0]
                if key(term.variable) not in inside.node(limit).variables:
                    if condition.op == "<":
                        rounded = (
                            limit if self.node(limit).whole else apply("ceil" if above else "floor", limit)
                        )
                        limit = apply("add", rounded, number(-1 if above else 1))
                    (highs if above else lows).append(self.rounded("floor" if above else "ceil", limit))
                    continue
            rest.append(condition)
        return lows, highs, conjunction(*rest)

    def rounded(self, op: Literal["floor", "ceil"], limit: Term) -> Node:
        return self.node(limit if self.node(limit).whole else apply(op, limit))


def _domain(term: Bind, lows: Sequence[Node], highs: Sequence[Node]) -> tuple[loops.Domain, str]:
    """The values of the bound variable, and a word for their kind."""
    if term.variable.sort == "element":
        return lambda frame: frame[SCOPE].elements, "elements"
    if term.variable.sort == "int" and lows and highs:
        return loops.interval([low.code for low in lows], [high.code for high in highs]), "interval"
    numbers_requests = not lows and not highs and _numbers_requests(term)

    def unlimited(frame: Frame) -> Sequence[int]:
        requests: Sequence[int] = frame[SCOPE].requests
        if not (numbers_requests and requests):
            raise Undecided(f"{term.variable.name} takes infinitely many values")
        return requests

    return unlimited, f"unlimited {term.variable.sort}"


def _numbers_requests(term: Bind) -> bool:
    """Whether the variable does nothing but say which draw is meant, so that all draws can be tried."""
    variable = Ref(term.variable)
    parts = [*walk(term.guard), *walk(term.body)]
    firsts = [p.args[0] for p in parts if isinstance(p, Ref) and p.args and p.symbol.chance == "draw"]
    quantifies = term.op in ("forall", "exists") and term.variable.sort == "int"
    return quantifies and parts.count(variable) == firsts.count(variable)


def _joined(op: str, parts: Sequence[Node], code: Code, *, whole: bool = False, binds: str = "") -> Node:
    positions = {binds: -1}
    outline = [(p.shape, [positions.setdefault(v, len(positions)) for v in p.variables]) for p in parts]
    return Node(
        code,
        blake2b(repr((op, outline)).encode(), digest_size=16).digest(),
        tuple(positions)[1:],
        frozenset[Symbol]().union(*(part.constants for part in parts)),
        1 + sum(part.cost for part in parts),
        whole,
    )


def _label(node: Node) -> Code:
    """What the node's value depends on, within one outcome."""
    shape = node.shape
    if not node.variables:
        return lambda _: shape
    values = itemgetter(*node.variables)
    return lambda frame: (shape, values(frame))


def _remember(node: Node) -> Node:
    """The node with a memo, unless it is cheaper to evaluate than to look up."""
    if node.remembered or node.cost < (10 if node.variables else 3):
        return node
    code, cost, label_of = node.code, node.cost, _label(node)

    def run(frame: Frame) -> Any:
        memo, label = frame[MEMO], label_of(frame)
        if (value := memo.get(label)) is None:
            frame[SCOPE].meter.spend(cost)
            value = memo[label] = code(frame)
        return value

    def run_closed(frame: Frame) -> Any:
        """A lack of value is kept too, since a loop may ask for the last forced round again and again."""
        if (value := frame[MEMO].get(node.shape)) is None:
            frame[SCOPE].meter.spend(cost)
            try:
                value = code(frame)
            except NoValue as failure:
                value = type(failure)(*failure.args)  # Its traceback would keep a whole solver alive.
            frame[MEMO][node.shape] = value
        if isinstance(value, NoValue):
            raise type(value)(*value.args)
        return value

    return replace(node, code=run if node.variables else run_closed, cost=2, remembered=True)
