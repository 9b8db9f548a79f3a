"""The order in which a step is attacked: as it stands, and then with what the text may have left unsaid."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import nullcontext, suppress
from functools import cached_property, partial
from typing import NamedTuple

from verify.kernel import normal
from verify.kernel.binders import Function
from verify.kernel.context import Context, Goal, Scope
from verify.kernel.facts import Claim, EntryName, Fact, claim_of
from verify.kernel.poly import Atom, OutOfReach, all_atoms, remembered
from verify.kernel.rules import logic
from verify.kernel.rules.base import Proof, Rule
from verify.kernel.theorems import Statement, Theorem
from verify.logic.induction import Induction
from verify.logic.terms import Lambda, Symbol, Term
from verify.search import induction, matching
from verify.search.abbreviations import Folded, by_folded_induction, by_folding
from verify.search.backtracking import EFFORT, Exhausted, Search, Tools
from verify.search.lemmas import Instance, Targets
from verify.search.lines import lines_among
from verify.search.summing import by_summing

#: The fuel of the attempts before and after those that add something to the goal.
SHALLOW, DEEP = (0, 1, 2), (3, 5)
#: A gap with more terms than this is tried first with its definitions folded.
LONG = 40
MAX_SPLITS = 2


class Hints(NamedTuple):
    """What a spec or a proof's words suggest. A wrong hint only makes the search longer."""

    #: Stepping stones: each is used once it is proved.
    via: Sequence[Term] = ()
    induction: Induction | None = None
    #: Values to try for the variables of the theorems in scope.
    instances: Sequence[Mapping[Symbol, Lambda]] = ()
    effort: int = EFFORT


class _WithInstances(Scope):
    """A scope in which each fact of a step is followed by some instances of it."""

    def __init__(
        self, plain: Scope, instances: Callable[[EntryName], Sequence[Mapping[Symbol, Lambda]]]
    ) -> None:
        super().__init__(plain.book, plain.entries)
        self.plain, self.instances = plain, instances

    def _at(self, fact: Fact, instance: Mapping[Symbol, Lambda]) -> Fact | None:
        with suppress(OutOfReach):
            fitting = ((symbol, value) for symbol, value in instance.items() if symbol in fact.variables)
            return fact.specialised(
                {s: Function(v.parameters, self.book.translator.part(v.body)) for s, v in fitting}
            )
        return None

    @cached_property
    def facts(self) -> tuple[Fact, ...]:
        found: list[Fact | None] = []
        for fact in self.plain.facts:
            instances = self.instances(fact.source) if fact.source.kind == "step" and fact.variables else ()
            found += (fact, *(self._at(fact, instance) for instance in instances))
        return tuple(dict.fromkeys(filter(None, found)))


class Stages:
    """The search for one statement. Each stage has its own share of the effort."""

    def __init__(
        self, tools: Tools, context: Context, statement: Statement, theorems: Sequence[Theorem], hints: Hints
    ) -> None:
        if hints.instances:
            context = Context(_WithInstances(context.scope, lambda _: hints.instances), context.assumed)
        self.tools, self.context, self.statement, self.hints = tools, context, statement, hints
        self.theorems, self.translator = theorems, context.scope.book.translator
        self.search = Search(tools, context.scope)
        #: Whether some stage stopped at its limit.
        self.exhausted = False

    def _within(
        self, share: float, search: Search, attempt: Callable[[], Proof | None], *, has_tactics: bool = True
    ) -> Proof | None:
        search.allow(int(self.hints.effort * share))
        try:
            with nullcontext() if has_tactics else search.without_tactics():
                return attempt()
        except Exhausted:
            self.exhausted = True
            return None

    @cached_property
    def _is_plain(self) -> bool:
        """Is nothing in scope a function of a vector, or an exponential? Then the rules go first."""
        goal, context = self.translator.condition(self.statement.conclusion), self.context
        return not any(
            map(_is_analytic, (goal, *context.conditions, *(fact.body for fact in context.closed)))
        )

    def side_condition(self, claim: Claim) -> Proof | None:
        goal = Goal(self.context, claim)
        proof = self._within(1 / 4, self.search, partial(self.search.prove, goal, SHALLOW))
        if proof is None and (invariants := self._invariants(goal)):
            richer = _assuming(goal, invariants)
            proof = _cutting(
                invariants, self._within(1 / 8, self.search, partial(self.search.prove, richer, SHALLOW))
            )
        return proof

    def conclusion(self) -> Proof | None:
        """A line that rests on what is assumed of an index it lacks is of little use, so that is avoided."""
        goal = Goal(self.context, claim_of(self.statement.conclusion, self.translator))
        if (proof := self._proof(goal)) is None:
            return None
        absent = {v for v in self.statement.variables if v.sort == "int"} - goal.condition.free
        plainer = self.context.keeping(lambda condition: condition.free.isdisjoint(absent))
        strays = set(self.context.assumed).difference(plainer.assumed)
        cited = (citation.source for part in proof.parts() for citation in part.rule.citations)
        if not strays or strays.isdisjoint(cited):
            return proof
        attempts = self._as_it_stands(Goal(plainer, goal.claim))
        return self.search.fitting(next(filter(None, attempts), None), goal) or proof

    def _proof(self, goal: Goal) -> Proof | None:
        stones: list[tuple[Claim, Proof]] = []
        for stone in (claim_of(term, self.translator) for term in self.hints.via):
            if proof := self._within(1 / 2, self.search, partial(self.search.prove, goal.with_claim(stone))):
                stones.append((stone, proof))
                goal = goal.assuming(stone)
        proof = next(filter(None, self._as_it_stands(goal)), None)
        if proof is None:
            invariants = self._invariants(goal)
            stones += invariants
            proof = next(filter(None, self._with_more(_assuming(goal, invariants), bool(invariants))), None)
        return _cutting(stones, proof)

    def _as_it_stands(self, goal: Goal) -> Iterator[Proof | None]:
        search, hint = self.search, self.hints.induction
        is_long = sum(len(part.terms) for part in goal.condition.arguments) > LONG
        is_plain = self._is_plain
        rule = None
        if hint is not None:
            low, high = self.translator.poly(hint.low), self.translator.poly(hint.high)
            rule = logic.Induction(hint.variable, goal.claim, low, high, normal.app(hint.variable))
        plain = partial(self._applying, search, rule, goal) if rule else partial(search.prove, goal)
        folded = partial(by_folding, search, goal, self.statement, self.theorems, SHALLOW)
        if not is_long and not rule:
            yield self._within(1 / 4, search, partial(induction.at_a_rate, search, goal))
            yield self._within(1 / 16, search, partial(plain, SHALLOW[:1]), has_tactics=not is_plain)
        for attempt in self._from_the_lines(goal, rule):
            yield self._within(1 / 2, search, attempt)
        if is_long:
            yield self._within(1 / 2, search, folded, has_tactics=not is_plain)
        for has_tactics in (False, True) if is_plain else (True, False):
            share = 1 / 4 if has_tactics == is_plain else 1 / 2
            yield self._within(share, search, partial(plain, SHALLOW), has_tactics=has_tactics)
        if rule:
            yield self._within(1 / 4, search, partial(search.prove, goal, SHALLOW))
        if not is_long:
            yield self._within(1 / 2, search, folded, has_tactics=not is_plain)

    def _from_the_lines(
        self, goal: Goal, rule: logic.Induction | None
    ) -> Iterator[Callable[[], Proof | None]]:
        """The attempts that use the lines above the step as they are written."""
        search, statement, lines = self.search, self.statement, lines_among(self.theorems)
        if rule and (hint := self.hints.induction):
            yield partial(by_folded_induction, search, goal, rule, hint.low, statement, lines)
        else:
            yield partial(by_summing, search, goal, statement.conclusion, lines)
            yield lambda: Folded(search, goal, statement, lines, whole=True).by_arithmetic()

    def _with_more(self, goal: Goal, is_richer: bool) -> Iterator[Proof | None]:
        search = self.search
        if instances := self._instances():
            scope = _WithInstances(goal.context.scope, lambda source: instances.get(source, ()))
            goal, search = Goal(Context(scope, goal.context.assumed), goal.claim), Search(self.tools, scope)
        if instances:
            yield self._within(1 / 6, search, partial(search.prove, goal, SHALLOW), has_tactics=False)
        if instances or is_richer:
            yield self._within(1 / 4, search, partial(search.prove, goal, SHALLOW))
        for rule in induction.on_own_index(goal, self.statement.variables, self.tools.sizes.dimensions):
            attempts = (partial(induction.by_induction, search, rule, goal, fuel) for fuel in SHALLOW[1:])
            yield self._within(1 / 3, search, partial(_first, attempts), has_tactics=not self._is_plain)
        for condition in _splits(goal):
            yield self._within(
                1 / 6, search, partial(self._applying, search, logic.Cases(condition), goal, SHALLOW)
            )
        if not self.exhausted:
            yield self._within(1 / 4, search, partial(search.prove, goal, DEEP))

    @staticmethod
    def _applying(search: Search, rule: Rule, goal: Goal, fuels: Sequence[int]) -> Proof | None:
        return _first(partial(search.apply, rule, goal, fuel) for fuel in fuels)

    def _instances(self) -> dict[EntryName, list[Instance]]:
        targets = Targets(self.statement.conclusion)
        found = ((theorem.source, targets.instances(theorem)) for theorem in self.theorems)
        return {source: instances for source, instances in found if instances}

    def _invariants(self, goal: Goal) -> list[tuple[Claim, Proof]]:
        """The signs of the goal's sequences that hang on the assumptions, and so are not in the model."""
        context, found = self.context, list[tuple[Claim, Proof]]()
        axioms = (fact for fact in context.closed if fact.source.kind == "axiom")
        for recurrence in induction.recurrences((*axioms, *context.local)) if context.assumed else ():
            symbol = recurrence.term.symbol
            is_new = symbol not in self.tools.signed and not recurrence.symbols.isdisjoint(context.free)
            if is_new and symbol in goal.condition.free:
                self.search.allow(self.hints.effort // 8)
                with suppress(Exhausted):
                    invariant = induction.sign_of(self.search, context, recurrence)
                    found += [(invariant.lemma, invariant.proof)] if invariant else []
        return found


@remembered
def _is_analytic(condition: Atom) -> bool:
    return any(atom.kind in ("vector", "function", "set", "exp", "power") for atom in all_atoms(condition))


def _first(attempts: Iterator[Callable[[], Proof | None]]) -> Proof | None:
    return next(filter(None, (attempt() for attempt in attempts)), None)


def _assuming(goal: Goal, lemmas: Sequence[tuple[Claim, Proof]]) -> Goal:
    for lemma, _ in lemmas:
        goal = goal.assuming(lemma)
    return goal


def _cutting(lemmas: Sequence[tuple[Claim, Proof]], proof: Proof | None) -> Proof | None:
    for lemma, first in reversed(lemmas):
        proof = proof and Proof(logic.Cut(lemma), (first, proof))
    return proof


def _splits(goal: Goal) -> list[Atom]:
    """Conditions that some lines or branches about the goal's terms assume, and others deny."""
    context, counts = goal.context, Counter[Atom]()
    arguments, free = matching.collect(all_atoms(goal.condition), {}), goal.condition.free | context.free
    for fact in (fact for fact in context.closed if fact.guards and not fact.body.free.isdisjoint(free)):
        for instance in matching.instances(fact, arguments, free):
            counts.update(guard for guard in instance.guards if guard not in context.known)
    both = [c for c in counts if c < normal.negation(c) and normal.negation(c) in counts]
    return sorted(both, key=lambda c: -counts[c] - counts[normal.negation(c)])[:MAX_SPLITS]
