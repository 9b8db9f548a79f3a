"""What can be said of a step that was not proved: a counterexample, values to look at, or a missing sign."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import TypeAlias

from verify.check.proving import Problem, Proving
from verify.kernel.facts import EntryName
from verify.logic.printing import tex
from verify.logic.terms import Apply, Const, Ref, Term, apply, free_symbols, number, walk
from verify.logic.theory import Question
from verify.results import Counterexample, Step
from verify.search.api import Contradictory, NotProved, Undefined

#: Finds a run of the paper's algorithm on which a claim fails.
RunRefuter: TypeAlias = Callable[[Question], Counterexample | None]
#: A counterexample, and values that are only a reason to look.
Values: TypeAlias = tuple[Counterexample | None, Counterexample | None]

#: How many failing steps get the full search for a counterexample, which takes long when it finds none.
MAX_SEARCHES = 20
#: How many corrections of an equation the prover is asked to confirm.
MAX_NEAR_MISSES = 2


def explanation(failure: NotProved) -> str:
    if not isinstance(failure, Undefined):
        return str(failure)
    return f"it was not shown {failure.need.wording.format(tex(failure.need.subject))}"


class Diagnosis:
    def __init__(self, proving: Proving, on_runs: RunRefuter | None = None) -> None:
        self.proving, self.on_runs = proving, on_runs
        self.searches = 0

    def record(self, step: Step, problem: Problem, failure: NotProved, doubts: Sequence[str] = ()) -> None:
        """`doubts` say what in the step's scope is not known."""
        assert step.question is not None
        step.verdict, step.reason = "unproved", explanation(failure)
        if isinstance(failure, Contradictory):
            return
        known = step.question.context_known
        thorough = known and self.searches < MAX_SEARCHES
        self.searches += 1 if thorough else 0
        trial = partial(self._try_on_numbers, step.question, thorough)
        sides = step.left, step.right, step.question.flipped
        example, suspicion = self.proving.recall(("values", known, thorough, sides), problem, trial)
        step.near_miss = self._near_miss(step.question, problem)
        if example is not None:
            step.verdict, step.counterexample, step.reason = "refuted", example, ""
            return
        if isinstance(failure, Undefined) or not known:  # Otherwise a missing sign would have refuted it.
            step.proved_if = self._missing_signs(problem, failure)
        step.suspicion = None if step.proved_if else suspicion
        if not known:
            step.reason += f"; it cannot be refuted, since {'; '.join(doubts) or 'its scope is not known'}"
        elif not thorough:
            step.reason += "; the search for a counterexample was cut short, since many steps have failed"
        elif not (step.proved_if or suspicion):
            step.reason += ", and no counterexample was found"

    def _try_on_numbers(self, question: Question, thorough: bool) -> Values:
        if question.theory.roles:
            return self.on_runs(question) if self.on_runs and thorough else None, None
        from verify.refute.examine import QUICK_WORK, examine

        failure = examine(question) if thorough else examine(question, QUICK_WORK)
        if failure is None:
            return None, None
        return (failure.values, None) if failure.refutes else (None, failure.values)

    def _near_miss(self, question: Question, problem: Problem) -> str:
        from verify.refute.near_misses import near_misses

        misses = islice(near_misses(question), MAX_NEAR_MISSES)
        proved = (miss for miss in misses if self.proving.proves(problem.briefly(miss.equation)))
        return next((miss.change for miss in proved), "")

    def _missing_signs(self, problem: Problem, failure: NotProved) -> tuple[str, ...]:
        """Conditions that would complete the proof: signs of plain symbols, or that a term is defined."""
        problem = problem._replace(hints=problem.hints._replace(effort=problem.hints.effort // 2))
        bare = problem._replace(theorems=())
        signs = [sign for sign in _signs(problem) if not self.proving.proves(bare.briefly(sign))]
        attempts = [signs] if signs else []
        if isinstance(failure, Undefined):
            attempts.append([*signs, failure.need.condition])
        for conditions in attempts:
            with suppress(NotProved):
                used = self.proving.prove(EntryName("step"), problem.assuming(*conditions)).guards
                parts = self.proving.kernel.conditions
                return tuple(_shown(c) for c in conditions if not set(parts([c])).isdisjoint(used))
        return ()


def _signs(problem: Problem) -> list[Term]:
    """That each plain real symbol of the conclusion is positive."""
    conclusion = problem.statement.conclusion
    free = free_symbols(conclusion)
    plain = (part for part in walk(conclusion) if isinstance(part, Ref) and not part.args)
    numbers = (part for part in plain if part.symbol in free and part.symbol.sort in ("real", "int"))
    return [apply("<", number(0), part) for part in dict.fromkeys(numbers)]


def _shown(condition: Term) -> str:
    match condition:
        case Apply("<", (Const(zero), larger)) if not zero:
            return f"{tex(larger)} > 0"
    return tex(condition)
