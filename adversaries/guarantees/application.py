"""What the checker is told about allocation papers. Each part loads only when it is asked for."""

from __future__ import annotations

from verify.logic.terms import Symbol
from verify.logic.theory import Question, Theory
from verify.results import CheckResult, Counterexample, Step


class Allocation:
    def roles(self, theory: Theory) -> dict[str, Symbol]:
        from adversaries.programs.roles import find_roles

        return find_roles(theory)

    def refute(self, question: Question) -> Counterexample | None:
        from adversaries.guarantees.counterexamples import refute_on_runs

        return refute_on_runs(question)

    def further_steps(self, result: CheckResult) -> list[Step]:
        from adversaries.guarantees.bounds import recognise
        from adversaries.guarantees.comparisons import comparison_steps

        recognise(result)
        return comparison_steps(result)
