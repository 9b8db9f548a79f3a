"""What the implemented algorithm does, as conditions that a paper's pseudocode must imply.

The tests evaluate these conditions on runs of the implementation, and `check` proves them from the
pseudocode. So the algorithm that is attacked is the one that the proofs are about.
"""

from __future__ import annotations

from collections.abc import Callable

from verify.logic.terms import TRUE, Bind, Ref, Symbol, Term, apply, fresh, implies, minus, number
from verify.logic.theory import Question, Theory
from verify.results import Counterexample


class Implementation:
    def contract(self, theory: Theory) -> list[tuple[str, Term]]:
        def part(role: str, *args: Term) -> Term:
            return Ref(theory.roles[role], args)

        def over(op: str, size: str, body: Callable[[Term], Term]) -> Term:
            index = fresh("i")
            return Bind(op, index, number(1), part(size), TRUE, body(Ref(index)))

        def resources(condition: Callable[[Term], Term]) -> Term:
            return over("forall", "resources", condition)

        one, rho = number(1), part("rho")
        t, x = Ref(fresh("t")), Ref(fresh("x", "element"))
        after, forced, played = apply("add", t, one), part("forced", t), part("action", t)
        active = apply("not", forced)
        short = over("exists", "resources", lambda i: apply("<", part("budget", t, i), one))

        def excess(i: Term, action: Term) -> Term:
            return minus(part("consumption", t, i, action), rho)

        def lagrangian(action: Term) -> Term:
            price = over("sum", "resources", lambda i: apply("mul", part("dual", t, i), excess(i, action)))
            return minus(part("reward", t, action), price)

        def descended(i: Term) -> Term:
            moved = apply("add", part("dual", t, i), apply("mul", part("eta"), excess(i, played)))
            return apply("=", part("dual", after, i), apply("max", moved, number(0)))

        def spent(i: Term) -> Term:
            left = minus(part("budget", t, i), part("consumption", t, i, played))
            return apply("=", part("budget", after, i), left)

        best = Bind("forall", x.symbol, None, None, TRUE, apply("<=", lagrangian(x), lagrangian(played)))
        frozen = resources(lambda i: apply("=", part("dual", after, i), part("dual", t, i)))
        each_round = {
            "a round is forced only if some budget is below 1": implies(forced, short),
            "a round is forced if some budget is below 1": implies(active, apply("not", short)),
            "a forced round plays the void action": implies(forced, apply("=", played, part("void"))),
            "a forced round leaves the duals as they are": implies(forced, frozen),
            "an active round maximises the Lagrangian": implies(active, best),
            "an active round takes a projected gradient step": implies(active, resources(descended)),
            "each round takes its consumption from the budgets": resources(spent),
        }
        endowment = apply("mul", part("horizon"), rho)
        return [
            ("the duals start at 0", resources(lambda i: apply("=", part("dual", one, i), number(0)))),
            (
                "each budget starts at rho T",
                resources(lambda i: apply("=", part("budget", one, i), endowment)),
            ),
            *(
                (text, Bind("forall", t.symbol, one, part("horizon"), TRUE, c))
                for text, c in each_round.items()
            ),
        ]

    def roles(self, theory: Theory) -> dict[str, Symbol]:
        from adversaries.programs.roles import find_roles

        return find_roles(theory)

    def refute(self, question: Question) -> Counterexample | None:
        from adversaries.guarantees.counterexamples import refute_on_runs

        return refute_on_runs(question)


MACHINE = Implementation()
