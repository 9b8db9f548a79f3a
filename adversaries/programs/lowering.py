"""From a paper's program to an algorithm.

The paper's sequences become variables that are overwritten. Where the pseudocode looks further back, at an
earlier round or at a sum or a minimum over the rounds so far, a further variable remembers what it needs.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, reduce

from adversaries.programs import builtin, expressions
from adversaries.programs.algorithm import Algorithm
from adversaries.programs.equivalence import keeps_the_budget
from adversaries.programs.expressions import (
    ACTION,
    DUAL,
    Assign,
    Entry,
    Expression,
    If,
    Name,
    Statement,
    call,
    number,
)
from adversaries.programs.roles import ESSENTIAL, find_roles, is_allocation
from adversaries.programs.translation import Bound, Translator, Unrunnable
from verify.errors import InputError, Place
from verify.logic import program as paper
from verify.logic import terms
from verify.logic.program import rounds_ahead
from verify.logic.terms import TRUE, Bind, Const, Lambda, Ref, Symbol, Term
from verify.logic.theory import Theory

_LEDGER = "ledger"


@dataclass(frozen=True)
class Sequenced:
    """A sequence of the paper. After round t, the variable `name` holds its member t + `ahead`."""

    name: str
    ahead: int
    vector: bool


@dataclass(frozen=True)
class Lowered:
    #: What to play: a built-in algorithm if the pseudocode is shown equal to one.
    algorithm: Algorithm
    #: The same with every variable of the paper kept, so that its proofs can be evaluated on a run.
    whole: Algorithm
    sequences: Mapping[Symbol, Sequenced]


def lower(theory: Theory, where: Place) -> Lowered:
    """The paper's algorithm. If it cannot be run, the `InputError` has its line, or else `where`."""
    if theory.program is None:
        place, cause = theory.unrunnable or (where, "the paper has no pseudocode")
        raise InputError(f"there is no algorithm to run: {cause}", place)
    roles = theory.roles if is_allocation(theory.roles) else find_roles(theory)
    if not is_allocation(roles):
        missing = ", ".join(role for role in ESSENTIAL if role not in roles)
        cause = f"the pseudocode was not recognised as an allocation algorithm; the spec can name: {missing}"
        raise InputError(cause, theory.program.place)
    return _lower(theory.program, tuple(roles.items()))


@lru_cache(maxsize=8)
def _lower(program: paper.Program, named: tuple[tuple[str, Symbol], ...]) -> Lowered:
    roles = dict(named)
    lowering = _Lowering(program, roles, faithful=False)
    if "budget" in roles and keeps_the_budget(lowering.algorithm, _LEDGER):
        lowering = _Lowering(program, roles, faithful=True)
    algorithm = builtin.recognised(lowering.algorithm.pruned())
    return Lowered(algorithm, lowering.algorithm, lowering.sequences)


class _Lowering(Translator):
    """With `faithful`, the paper's budget is known to be the true one, and is read as that."""

    def __init__(self, program: paper.Program, roles: Mapping[str, Symbol], *, faithful: bool) -> None:
        super().__init__(roles, program.round)
        self.program, self.faithful = program, faithful
        self.sequences = _sequences(program, roles)
        #: The sequences whose variable may already hold this round's member.
        self.assigned: set[Symbol] = set()
        self.place = program.place
        self.start: list[Statement] = []
        #: What to remember as a round ends, each with how many rounds it looks back. Sums come first.
        self.memories: list[tuple[float, Assign]] = []
        self.remembered: dict[tuple[Symbol, int], str] = {}
        self.count = 0
        try:
            for symbol, sequence in self.sequences.items():
                self._begin(sequence.name, symbol, sequence.ahead)
            body = self._block(program.body)
        except Unrunnable as error:
            raise InputError(f"the pseudocode cannot be run: {error}", self.place) from None
        if not any(isinstance(first, Assign) and first.name == DUAL for first in self.start):
            self.start.append(Assign(DUAL, "i", number(0)))
        ending = [memory for _, memory in sorted(self.memories, key=lambda entry: -entry[0])]
        self.algorithm = Algorithm(self.start, [*body, *ending])

    def _first(self, symbol: Symbol, member: int) -> paper.Assignment | None:
        wanted = (symbol, terms.number(member))
        return next((s for s in self.program.start if (s.target.symbol, s.target.args[0]) == wanted), None)

    def _begin(self, name: str, symbol: Symbol, member: int) -> None:
        if first := self._first(symbol, member):
            self.start.append(self._assignment(name, first))

    def _assignment(self, name: str, statement: paper.Assignment) -> Assign:
        self.place = statement.place
        if statement.coordinates is None:
            return Assign(name, None, self.expression(statement.value, {}), statement.place)
        if statement.coordinates.size != Ref(self.roles["resources"]):
            raise Unrunnable("a vector must have one entry for each resource")
        value = self.expression(statement.value, {statement.coordinates.index: "i"})
        return Assign(name, "i", value, statement.place)

    def _block(self, block: Sequence[paper.Statement]) -> tuple[Statement, ...]:
        lowered: list[Statement] = []
        for statement in block:
            if isinstance(statement, paper.Assignment):
                lowered.append(self._assignment(self.sequences[statement.target.symbol].name, statement))
                self.assigned.add(statement.target.symbol)
                continue
            self.place = statement.place
            condition = self.expression(statement.condition, {})
            if statement.taken is not None:
                flag = call("if", condition, number(1), number(0))
                lowered.append(Assign(self.sequences[statement.taken].name, None, flag, statement.place))
                self.assigned.add(statement.taken)
            before = set(self.assigned)
            then = self._block(statement.then)
            after_then, self.assigned = self.assigned, before
            lowered.append(If(condition, then, self._block(statement.otherwise), statement.place))
            self.assigned |= after_then
        return tuple(lowered)

    def sequence(self, ref: Ref, bound: Bound) -> Expression | None:
        symbol = ref.symbol
        is_request = symbol in (self.roles["reward"], self.roles["consumption"])
        if symbol not in self.sequences and not is_request:
            return None
        if (ahead := rounds_ahead(ref.args[0], self.round)) is None:
            return self._first_value(ref, bound)
        if is_request:
            return self._request(ref, ahead, bound)
        sequence = self.sequences[symbol]
        if symbol.sort == "element" and ahead != sequence.ahead:
            raise Unrunnable("an action of another round has no meaning on this round's request")
        still_there = symbol not in self.assigned and self._first(symbol, sequence.ahead) is not None
        if self.faithful and symbol == self.roles["budget"] and ahead == 0:
            name = "budget"
        elif ahead == sequence.ahead or (ahead == sequence.ahead - 1 and still_there):
            name = sequence.name
        else:
            name = self._remember_member(symbol, ahead)
        value = Entry(name, self.expression(ref.args[1], bound)) if sequence.vector else Name(name)
        return call("==", value, number(1)) if symbol.sort == "bool" else value

    def _first_value(self, ref: Ref, bound: Bound) -> Expression:
        index = ref.args[0]
        if not isinstance(index, Const) or not (first := self._first(ref.symbol, int(index.value))):
            raise Unrunnable(
                f"the round at which {ref.symbol.name} is read is no fixed distance from this one"
            )
        at = {first.coordinates.index: Lambda((), ref.args[1])} if first.coordinates else {}
        return self.expression(terms.substitute(first.value, at), bound)

    def _request(self, ref: Ref, ahead: int, bound: Bound) -> Expression:
        *_, resource, action = ref.args
        is_reward = ref.symbol == self.roles["reward"]
        if ahead > 0:
            raise Unrunnable("it reads a request that has not come yet")
        if ahead == 0:
            rest = [] if is_reward else [self.expression(resource, bound)]
            return call("reward" if is_reward else "use", self.expression(action, bound), *rest)
        if not terms.free_symbols(action).isdisjoint(bound):
            raise Unrunnable("an action of this round has no meaning on an earlier request")
        index = terms.fresh("i")
        general = ref if is_reward else Ref(ref.symbol, (ref.args[0], Ref(index), action))
        name = self._remember(self._shifted(general, self.round, 1), None if is_reward else index, -ahead)
        return Name(name) if is_reward else Entry(name, self.expression(resource, bound))

    def _shifted(self, term: Term, variable: Symbol, rounds: int) -> Term:
        """The term with `variable` at so many rounds after this one."""
        later = terms.apply("add", Ref(self.round), terms.number(rounds)) if rounds else Ref(self.round)
        return terms.substitute(term, {variable: Lambda((), later)})

    def _remember_member(self, symbol: Symbol, ahead: int) -> str:
        if (symbol, ahead) not in self.remembered:
            sequence, place = self.sequences[symbol], self.place
            index = terms.fresh("i") if sequence.vector else None
            member = self._shifted(
                Ref(symbol, (Ref(self.round), *([Ref(index)] if index else []))), self.round, ahead + 1
            )
            value = (
                terms.apply("if", member, terms.number(1), terms.number(0))
                if symbol.sort == "bool"
                else member
            )
            self.remembered[symbol, ahead] = name = self._remember(value, index, sequence.ahead - ahead)
            self._begin(name, symbol, ahead + 1)
            self.place = place
        return self.remembered[symbol, ahead]

    def _remember(self, term: Term, index: Symbol | None, age: float) -> str:
        """A new variable that takes the term's value as each round ends."""
        name = self._new_name()
        value = self._at_the_end(lambda: self.expression(term, {index: "i"} if index else {}))
        self.memories.append((age, Assign(name, "i" if index else None, value, self.place)))
        return name

    def _new_name(self) -> str:
        self.count += 1
        return f"past{self.count}"

    def _at_the_end(self, translate: Callable[[], Expression]) -> Expression:
        now, self.assigned = self.assigned, set(self.sequences)
        value = translate()
        self.assigned = now
        return value

    def over_rounds(self, op: expressions.Reduction, binder: Bind, body: Term, bound: Bound) -> Expression:
        """A running total of the rounds before this one, and then the terms of this round and the next."""
        ahead = rounds_ahead(binder.high, self.round) if binder.high else None
        if binder.low != terms.number(1) or ahead not in (-1, 0, 1):
            raise Unrunnable("a sum or the like must run over the resources, or over the rounds so far")
        used = terms.free_symbols(terms.apply("and", binder.guard, body))
        outer = [symbol for symbol in bound if symbol in used]
        if self.round in used or len(outer) > 1 or any(symbol.sort == "element" for symbol in outer):
            raise Unrunnable(
                "the terms of a sum over the rounds may depend only on their round and one resource"
            )
        if op not in ("sum", "min", "max") or (op != "sum" and binder.guard != TRUE):
            raise Unrunnable(
                "only a sum, or a minimum or maximum of all rounds so far, can run over the rounds"
            )
        name = self._new_name()
        summand = body if binder.guard == TRUE else terms.apply("if", binder.guard, body, terms.number(0))

        def extended(indexes: Bound) -> Callable[[Expression, int], Expression]:
            def extend(total: Expression, rounds: int) -> Expression:
                new = self.expression(self._shifted(summand, binder.variable, rounds), indexes)
                if op == "sum":
                    return call("add", total, new)
                both = call("min" if op == "min" else "max", total, new)
                return both if rounds else call("if", call("==", Name("t"), number(1)), new, both)

            return extend

        own = Entry(name, Name("i")) if outer else Name(name)
        update = self._at_the_end(lambda: extended(dict.fromkeys(outer, "i"))(own, 0))
        memory = Assign(name, "i" if outer else None, update, self.place)
        self.memories.append((float("inf"), memory))
        if op == "sum":
            self.start.append(replace(memory, value=number(0)))
        so_far: Expression = Entry(name, Name(bound[outer[0]])) if outer else Name(name)
        return reduce(extended(bound), range((ahead or 0) + 1), so_far)


def _sequences(program: paper.Program, roles: Mapping[str, Symbol]) -> dict[Symbol, Sequenced]:
    """Variables are named by their roles or by number, so no text of the paper gets into an algorithm."""
    named = {"action": ACTION, "dual": DUAL, "budget": _LEDGER}
    names = {roles[role]: name for role, name in named.items() if role in roles}
    found: dict[Symbol, Sequenced] = {}
    for statement in paper.statements(program.body):
        if isinstance(statement, paper.Assignment):
            symbol, vector = statement.target.symbol, statement.coordinates is not None
            ahead = rounds_ahead(statement.target.args[0], program.round) or 0
        elif statement.taken is not None:
            symbol, vector, ahead = statement.taken, False, 0
        else:
            continue
        if symbol.sort == "element" and ahead:
            raise InputError(
                "the pseudocode cannot be run: it picks an action before its request", statement.place
            )
        found.setdefault(symbol, Sequenced(names.get(symbol, f"v{len(found) + 1}"), ahead, vector))
    return found
