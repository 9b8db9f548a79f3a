"""Finds the instance of a lemma that a goal has in mind, by laying the lemma's terms over the goal's.

It works on terms as they were written, since the normal form multiplies a substituted value out.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import TypeAlias

from verify.kernel.theorems import Theorem
from verify.logic import terms
from verify.logic.terms import Apply, Bind, Const, Lambda, Named, Ref, Symbol, Term, children, walk

Instance: TypeAlias = dict[Symbol, Lambda]
MAX_INSTANCES = 4
MAX_PARTS = 400
MAX_SUMS = 3
#: The name that the kernel gives the index of the first sum that a proof opens.
TERM = Symbol("#v0", "int")


def _bare(term: Term) -> Term:
    while isinstance(term, Named):
        term = term.value
    return term


def _head(term: Term) -> object:
    if isinstance(term, Apply | Bind):
        return term.op, len(children(term))
    return (term.symbol, len(term.args)) if isinstance(term, Ref) else term


def _closed_parts(term: Term) -> Iterator[Term]:
    """The term's parts that stand under no binder, and those under one that do not mention its variable."""
    term = _bare(term)
    yield term
    for child in children(term):
        for part in _closed_parts(child):
            if not isinstance(term, Bind) or term.variable not in terms.free_symbols(part):
                yield part


class _Match:
    def __init__(self, variables: frozenset[Symbol]) -> None:
        self.variables = variables
        self.values: Instance = {}
        #: How many parts agreed that were no variables.
        self.weight = 0

    def fits(self, pattern: Term, target: Term, bound: Mapping[Symbol, Symbol]) -> bool:
        pattern = _bare(pattern)
        if isinstance(pattern, Ref) and pattern.symbol in self.variables:
            return self._assign(pattern, target, bound)
        target = _bare(target)
        if isinstance(pattern, Ref) and pattern.symbol in bound:
            pattern = Ref(bound[pattern.symbol], pattern.args)
        if _head(pattern) != _head(target):
            return False
        if isinstance(pattern, Bind) and isinstance(target, Bind):
            bound = {**bound, pattern.variable: target.variable}
        self.weight += 1
        return all(self.fits(a, b, bound) for a, b in zip(children(pattern), children(target), strict=True))

    def _assign(self, pattern: Ref, target: Term, bound: Mapping[Symbol, Symbol]) -> bool:
        """A variable's first value stands: the kernel's instance is true whether the others agree or not."""
        names = [arg.symbol if isinstance(arg, Ref) and not arg.args else None for arg in pattern.args]
        parameters = tuple(bound[name] for name in names if name is not None and name in bound)
        if len(parameters) < len(names):
            return self._assign_symbol(pattern, _bare(target), bound)
        if terms.free_symbols(target).intersection(bound.values()) - set(parameters):
            return False
        self.values.setdefault(pattern.symbol, Lambda(parameters, target))
        return True

    def _assign_symbol(self, pattern: Ref, target: Term, bound: Mapping[Symbol, Symbol]) -> bool:
        """A function at arguments of its own takes another, which may have further subscripts first."""
        if not isinstance(target, Ref) or (extra := len(target.args) - len(pattern.args)) < 0:
            return False
        sorts = (_sort_of(arg) for arg in target.args[extra:])
        parameters = tuple(Symbol(f"#p{position}", sort) for position, sort in enumerate(sorts))
        if any(parameter.sort == "vector" for parameter in parameters) and target.symbol == pattern.symbol:
            self.weight += 1
        else:
            arguments = (_passed(p, arg) for p, arg in zip(parameters, target.args[extra:], strict=True))
            value = Lambda(parameters, Ref(target.symbol, (*target.args[:extra], *arguments)))
            self.values.setdefault(pattern.symbol, value)
        return all(self.fits(a, b, bound) for a, b in zip(pattern.args, target.args[extra:], strict=True))


def _sort_of(argument: Term) -> terms.Sort:
    argument = _bare(argument)
    if isinstance(argument, Bind) and argument.op == "vector":
        return "vector"
    sorts = {part.symbol.sort for part in walk(argument) if isinstance(part, Ref)}
    if isinstance(argument, Ref) and argument.symbol.sort == "element":
        return "element"
    return "int" if sorts <= {"int", "size"} else "real"


def _passed(parameter: Symbol, argument: Term) -> Term:
    if isinstance(argument := _bare(argument), Bind) and parameter.sort == "vector":
        coordinate = Ref(parameter, (Ref(argument.variable),))
        return Bind("vector", argument.variable, argument.low, argument.high, argument.guard, coordinate)
    return Ref(parameter)


def _is_identity(symbol: Symbol, value: Lambda) -> bool:
    return _bare(value.body) == Ref(symbol, tuple(map(Ref, value.parameters)))


class Targets:
    """The parts of a goal and of the terms of its sums, by their outermost operation."""

    def __init__(self, goal: Term) -> None:
        self.parts: dict[object, list[Term]] = {}
        sums = (part for part in _closed_parts(goal) if isinstance(part, Bind) and part.op == "sum")
        opened = [
            terms.substitute(s.body, {s.variable: Lambda((), Ref(TERM))}) for s in islice(sums, MAX_SUMS)
        ]
        for part in _first(part for term in (goal, *opened) for part in _closed_parts(term)):
            self.parts.setdefault(_head(part), []).append(part)
        self.free = terms.free_symbols(goal)

    def instances(self, theorem: Theorem) -> list[Instance]:
        """Values for the theorem's variables: from the largest parts that fit, and else 0."""
        variables, conclusion = frozenset(theorem.variables), theorem.statement.conclusion
        if all(variable.sort in ("int", "element") for variable in variables):
            return []
        matches = []
        for pattern in _first(_closed_parts(conclusion)):
            for target in self.parts.get(_head(pattern), ()) if children(pattern) else ():
                match = _Match(variables)
                if match.fits(pattern, target, {}) and match.values:
                    matches.append(match)
        matches.sort(key=lambda match: -match.weight)
        together = {symbol: value for match in reversed(matches) for symbol, value in match.values.items()}
        zero = self._zeros(conclusion, variables)
        found: list[Instance] = []
        for values in (together, zero, *({**together, **match.values} for match in matches)):
            changed = {symbol: value for symbol, value in values.items() if not _is_identity(symbol, value)}
            found += [changed] if changed and changed not in found else []
        return found[:MAX_INSTANCES]

    def _zeros(self, conclusion: Term, variables: frozenset[Symbol]) -> Instance:
        absent = {symbol for symbol in variables - self.free if symbol.sort in ("real", "vector")}
        uses = (part for part in walk(conclusion) if isinstance(part, Ref) and part.symbol in absent)
        coordinate = (Symbol("#p0", "int"),)
        return {u.symbol: Lambda(coordinate, terms.number(0)) for u in uses if len(u.args) == 1}


def _first(parts: Iterable[Term]) -> list[Term]:
    found: dict[int, Term] = {}
    for part in parts:
        if not isinstance(part, Const):
            found[id(part)] = part
        if len(found) >= MAX_PARTS:
            break
    return list(found.values())
