"""Shows two algorithms equal, by running one round of each on symbols.

Numbers are brought to polynomials over atoms, and each condition that does not depend on an index is taken
both ways. The test is sound and incomplete: it sees through the order of terms, of lines and of branches,
through temporary variables, and through a quantifier written as a minimum.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from itertools import count
from typing import Any, TypeAlias

from adversaries.programs.algorithm import Algorithm
from adversaries.programs.expressions import (
    ACTION,
    ALWAYS,
    DUAL,
    Assign,
    Call,
    Entry,
    Expression,
    Name,
    Number,
    Over,
    Statement,
    call,
    is_forced,
)

#: Pairs of a monomial and its coefficient. A monomial is a set of pairs of an atom and its power.
Polynomial: TypeAlias = frozenset[tuple[frozenset[tuple[Hashable, int]], Fraction]]
Indexes: TypeAlias = Mapping[str, Polynomial]

#: The test gives up past so many conditions, terms of a product, or visits of a part of a formula.
MOST_CASES, MOST_TERMS, MOST_VISITS = 6, 400, 5000
_ZERO: Polynomial = frozenset()


class _Undecided(Exception):
    """A round depends on a condition that has not been fixed."""

    def __init__(self, condition: Hashable) -> None:
        self.condition = condition


class _TooLarge(Exception):
    pass


def same(first: Algorithm, second: Algorithm) -> bool:
    """True only if both play the same actions, force the same rounds and have the same duals, on any input.

    Only the duals may carry over from round to round: the two may update another variable differently.
    """

    def agree(cases: Mapping[Hashable, bool]) -> bool:
        outcomes = [_Round(algorithm.body, cases).outcome() for algorithm in (first, second)]
        return outcomes[0] == outcomes[1] and not _mentions((outcomes[0], *cases), "other variable")

    def start_alike(cases: Mapping[Hashable, bool]) -> bool:
        duals = [_Round(algorithm.start, cases).entry(DUAL) for algorithm in (first, second)]
        return duals[0] == duals[1]

    return _in_all_cases(start_alike, {}) and _in_all_cases(agree, {})


def keeps_the_budget(algorithm: Algorithm, vector: str) -> bool:
    """True only if the variable starts at rho T, and loses what the action played consumes."""
    endowment = call("mul", Name("T"), Name("rho"))
    spent = call("use", Name(ACTION), Name("i"))

    def holds(cases: Mapping[Hashable, bool]) -> bool:
        start, after = _Round(algorithm.start, cases), _Round(algorithm.body, cases)
        left = _sum(_Round((), cases).entry(vector), _scaled(after.value(spent, {"i": _index(0)}, 1), -1))
        return start.entry(vector) == start.value(endowment, {}, 0) and after.entry(vector) == left

    return _in_all_cases(holds, {})


def _in_all_cases(test: Callable[[Mapping[Hashable, bool]], bool], cases: Mapping[Hashable, bool]) -> bool:
    try:
        return test(cases)
    except (_TooLarge, RecursionError):
        return False
    except _Undecided as open_:
        if len(cases) >= MOST_CASES:
            return False
        return all(_in_all_cases(test, {**cases, open_.condition: truth}) for truth in (True, False))


def _atom(*parts: Hashable) -> Polynomial:
    return frozenset({(frozenset({(parts, 1)}), Fraction(1))})


def _index(depth: int) -> Polynomial:
    return _atom("index", ("depth", depth))


def _constant(value: Fraction | int) -> Polynomial:
    return frozenset({(frozenset(), Fraction(value))}) if value else _ZERO


def _sum(*polynomials: Polynomial) -> Polynomial:
    total: dict[Any, Fraction] = {}
    for polynomial in polynomials:
        for monomial, coefficient in polynomial:
            total[monomial] = total.get(monomial, Fraction(0)) + coefficient
    return frozenset(term for term in total.items() if term[1])


def _product(first: Polynomial, second: Polynomial) -> Polynomial:
    if len(first) * len(second) > MOST_TERMS:
        raise _TooLarge
    return _sum(
        *(
            frozenset({(frozenset((Counter(dict(a)) + Counter(dict(b))).items()), x * y)})
            for a, x in first
            for b, y in second
        )
    )


def _scaled(polynomial: Polynomial, factor: int) -> Polynomial:
    return _product(polynomial, _constant(factor))


def _mentions(form: object, part: Hashable) -> bool:
    return form == part or (isinstance(form, tuple | frozenset) and any(_mentions(x, part) for x in form))


def _negation(condition: Any) -> Any:
    if isinstance(condition, bool):
        return not condition
    return condition[1] if condition[0] == "not" else ("not", condition)


class _Round:
    """The variables after a block, in terms of their values before it. An action is an atom too."""

    def __init__(self, block: Sequence[Statement], cases: Mapping[Hashable, bool]) -> None:
        self.cases = cases
        #: Each assigned variable, as a function of its index and of the depth at which it is read.
        self.variables: dict[str, Callable[[Polynomial, int], Polynomial]] = {}
        self.forced = False
        self.visits = count()
        self._run(block)

    def outcome(self) -> Hashable:
        return self.value(Name(ACTION), {}, 0), self.forced, self.entry(DUAL)

    def entry(self, vector: str) -> Polynomial:
        return self.value(Entry(vector, Name("i")), {"i": _index(0)}, 1)

    def _run(self, block: Sequence[Statement]) -> None:
        for statement in block:
            if isinstance(statement, Assign):
                self._assign(statement)
            else:
                self._run(statement.then if self.truth(statement.condition, {}, 0) else statement.otherwise)

    def _assign(self, statement: Assign) -> None:
        before = _Round((), self.cases)
        before.variables, before.visits = dict(self.variables), self.visits
        if statement.name == ACTION:
            self.forced = self.truth(is_forced(statement.value), {}, 0)
        self.variables[statement.name] = lambda at, depth: before.value(
            statement.value, {statement.index: at} if statement.index else {}, depth
        )

    def value(self, expression: Expression, indexes: Indexes, depth: int) -> Polynomial:
        if next(self.visits) > MOST_VISITS:
            raise _TooLarge
        match expression:
            case Number(value):
                return _constant(value)
            case Name(name) if name in indexes:
                return indexes[name]
            case Name(name):
                return self._read(name, _ZERO, depth)
            case Entry(name, index):
                return self._read(name, self.value(index, indexes, depth), depth)
            case Over():
                return self._reduction(expression, indexes, depth)
            case Call("if", (condition, then, otherwise)):
                if isinstance(truth := self.truth(condition, indexes, depth), bool):
                    return self.value(then if truth else otherwise, indexes, depth)
                return _atom("if", truth, *(self.value(side, indexes, depth) for side in (then, otherwise)))
        return self._operation(expression, indexes, depth)

    def _read(self, name: str, index: Polynomial, depth: int) -> Polynomial:
        if name in self.variables:
            return self.variables[name](index, depth)
        given = name in (DUAL, "budget", "margin", "void", "T", "m", "rho", "beta", "eta", "t")
        return _atom("given" if given else "other variable", name, index)

    def _operation(self, expression: Call, indexes: Indexes, depth: int) -> Polynomial:
        args = [self.value(arg, indexes, depth) for arg in expression.args]
        match expression.op, expression.args[-1]:
            case "add", _:
                return _sum(*args)
            case "sub" | "neg", _:
                return _sum(*args[:-1], _scaled(args[-1], -1))
            case "mul", _:
                return _product(*args)
            case "div", Number(divisor) if divisor:
                return _product(args[0], _constant(1 / divisor))
            case "max" | "min", _:
                return _atom(expression.op, frozenset(args))
        return _atom(expression.op, *args)

    def _reduction(self, over: Over, indexes: Indexes, depth: int) -> Polynomial:
        inner, own = {**indexes, over.index: _index(depth)}, ("depth", depth)
        guard, body = self.truth(over.guard, inner, depth + 1), self.value(over.body, inner, depth + 1)
        if over.op == "argmax":  # What is the same for every member does not move the best one.
            body = frozenset(term for term in body if _mentions(term, own))
        if over.op != "sum":
            return _atom(over.op, over.domain, own, guard, body)
        terms = []
        for monomial, coefficient in body:
            inside = frozenset(power for power in monomial if _mentions(power, own))
            terms.append(
                _product(frozenset({(monomial - inside, coefficient)}), _atom("sum", own, guard, inside))
            )
        return _sum(*terms)

    def truth(self, condition: Expression, indexes: Indexes, depth: int) -> Any:
        """True or False for a condition outside all indexes, and otherwise its normal form."""
        form = self._condition(condition, indexes, depth)
        if isinstance(form, bool) or any(_mentions(form, ("depth", outer)) for outer in range(depth)):
            return form
        negated = form[0] == "not"
        positive = _negation(form) if negated else form
        if positive not in self.cases:
            raise _Undecided(positive)
        return self.cases[positive] != negated

    def _condition(self, condition: Expression, indexes: Indexes, depth: int) -> Any:
        match condition:
            case Call("not", (negated,)):
                return _negation(self.truth(negated, indexes, depth))
            case Call("<=", (left, right)):
                return _negation(self.truth(call("<", right, left), indexes, depth))
            case Call("<", (Over("min", index, domain, guard, body), Number() as right)) if guard == ALWAYS:
                return self._condition(
                    Over("any", index, domain, guard, call("<", body, right)), indexes, depth
                )
            case Call("<" | "==" as op, sides):
                return op, self.value(call("sub", *sides), indexes, depth)
            case Call("if", (choice, then, otherwise)) if not depth:
                return self.truth(then if self.truth(choice, indexes, depth) else otherwise, indexes, depth)
            case Call(op, args):
                return op, *(self.truth(arg, indexes, depth) for arg in args)
            case Over("all", index, domain, guard, body):
                return _negation(
                    self.truth(Over("any", index, domain, guard, call("not", body)), indexes, depth)
                )
            case Over(_, index, domain, guard, body):
                inner = {**indexes, index: _index(depth)}
                return (
                    "any",
                    domain,
                    ("depth", depth),
                    *(self.truth(c, inner, depth + 1) for c in (guard, body)),
                )
        return condition == ALWAYS
