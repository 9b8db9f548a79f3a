"""Which of a paper's symbols is which part of an allocation problem, found from how they are used.

A spec may name any of them under `[algorithm.implements]`, and what it names is not looked for.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from verify.logic.program import Assignment, Branch, Program, Statement, assigned, statements
from verify.logic.terms import Bind, Ref, Symbol, Term, free_symbols, walk
from verify.logic.theory import Theory

#: The numbers that a run is given. `beta` and `eta` may be missing from a paper.
PARAMETERS = ("horizon", "resources", "rho", "beta", "eta")
ROLES = (
    *PARAMETERS,
    *("void", "restoring", "margins", "reward", "consumption"),
    *("action", "dual", "budget", "forced"),
)
#: Without these, the pseudocode is no allocation algorithm.
ESSENTIAL = ("horizon", "resources", "rho", "reward", "consumption", "action")


def find_roles(theory: Theory) -> dict[str, Symbol]:
    """The symbol for each role; only what the spec names, if the paper has no allocation algorithm."""
    if theory.program is None:
        return dict(theory.roles)
    found = _Finder(theory, theory.program).roles
    return found if is_allocation(found) else dict(theory.roles)


def settle_roles(theory: Theory) -> None:
    """Adds to the theory the roles that its spec leaves out. It costs next to nothing a second time."""
    if not is_allocation(theory.roles) or theory.roles.keys().isdisjoint({"void", "restoring"}):
        theory.roles.update(find_roles(theory))


def is_allocation(roles: Iterable[str]) -> bool:
    return set(ESSENTIAL) <= set(roles)


def _is_element(term: Term) -> bool:
    return isinstance(term, Ref) and term.symbol.sort == "element"


class _Finder:
    def __init__(self, theory: Theory, program: Program) -> None:
        self.roles, self.program = dict(theory.roles), program
        self.updates = [s for s in statements(program.body) if isinstance(s, Assignment)]
        self.assigned = assigned(program)
        self.axioms = [axiom.condition for axiom in theory.axioms]
        #: The axioms of the model, which say nothing of the algorithm.
        self.model = [axiom for axiom in self.axioms if free_symbols(axiom).isdisjoint(self.assigned)]
        self._request()
        self._budget()
        self._replenishment()
        self._choice()
        branches = (s for s in statements(program.body) if isinstance(s, Branch))
        self._take("forced", (branch.taken for branch in branches if branch.taken and self._forces(branch)))

    def _forces(self, branch: Branch) -> bool:
        """Whether the action is prescribed where the condition holds, and only there."""
        prescribed = {self.roles.get("void"), self.roles.get("restoring")}

        def kinds(block: Iterable[Statement]) -> set[bool]:
            lines = (s for s in statements(tuple(block)) if isinstance(s, Assignment))
            values = (line.value for line in lines if line.target.symbol == self.roles.get("action"))
            return {isinstance(value, Ref) and value.symbol in prescribed for value in values}

        return (kinds(branch.then), kinds(branch.otherwise)) == ({True}, {False})

    def _take(self, role: str, candidates: Iterable[Symbol]) -> None:
        """Gives the role to the only candidate that has none yet."""
        free = set(candidates) - set(self.roles.values())
        if role not in self.roles and len(free) == 1:
            self.roles[role] = free.pop()

    def _given(self, terms: Iterable[Term]) -> Iterator[Ref]:
        """The uses of symbols that are neither bound nor assigned."""
        for term in terms:
            free = free_symbols(term) - self.assigned - {self.program.round}
            yield from (part for part in walk(term) if isinstance(part, Ref) and part.symbol in free)

    def _reals(self, terms: Iterable[Term], subscripts: int) -> list[Symbol]:
        return [r.symbol for r in self._given(terms) if r.symbol.sort == "real" and len(r.args) == subscripts]

    def _speaking_of(self, *roles: str) -> list[Term]:
        return [a for a in self.model if all(self.roles.get(role) in free_symbols(a) for role in roles)]

    def _request(self) -> None:
        """A request is a number and a vector, each a function of the round and the action."""
        self._take("horizon", free_symbols(self.program.horizon))
        functions = [ref for ref in self._given(self.axioms) if ref.args and _is_element(ref.args[-1])]
        self._take("reward", (ref.symbol for ref in functions if len(ref.args) == 2))
        self._take("consumption", (ref.symbol for ref in functions if len(ref.args) == 3))
        sizes = (free_symbols(s.coordinates.size) for s in self.updates if s.coordinates)
        self._take("resources", (symbol for size in sizes for symbol in size))

    def _budget(self) -> None:
        """The budget starts at a multiple of the horizon, which is rho, and its updates consume."""
        consuming = {
            s.target.symbol for s in self.updates if self.roles.get("consumption") in free_symbols(s.value)
        }
        endowed = [
            first
            for first in self.program.start
            if first.target.symbol in consuming and self.roles.get("horizon") in free_symbols(first.value)
        ]
        self._take("budget", (first.target.symbol for first in endowed))
        self._take(
            "rho", self._reals((s.value for s in endowed if s.target.symbol == self.roles.get("budget")), 0)
        )

    def _replenishment(self) -> None:
        """The model says of the void action, or of the restoring ones, how much they replenish."""
        elements = [ref for ref in self._given(self.model or self.axioms) if _is_element(ref)]
        self._take("void", (ref.symbol for ref in elements if not ref.args))
        self._take("restoring", (ref.symbol for ref in elements if len(ref.args) == 1))
        self._take("beta", self._reals(self._speaking_of("void", "consumption"), 0))
        self._take("margins", self._reals(self._speaking_of("restoring", "consumption"), 1))

    def _choice(self) -> None:
        """The action is what the budget pays for, the duals price it, and one parameter is left."""
        chosen = [s.target.symbol for s in self.updates if _is_element(s.target)]
        paid_for = (
            free_symbols(s.value) for s in self.updates if s.target.symbol == self.roles.get("budget")
        )
        self._take("action", chosen)
        self._take("action", (symbol for used in paid_for for symbol in used if symbol in chosen))
        choices = [s.value for s in self.updates if _is_element(s.target)]
        priced = (
            free_symbols(p) for c in choices for p in walk(c) if isinstance(p, Bind) and p.op == "argmax"
        )
        vectors = {s.target.symbol for s in self.updates if s.coordinates}
        self._take("dual", (symbol for used in priced for symbol in used & vectors))
        every = statements((*self.program.start, *self.program.body))
        left = self._reals((s.condition if isinstance(s, Branch) else s.value for s in every), 0)
        if "beta" in self.roles or "margins" in self.roles:
            self._take("eta", left)
        for role in ("rho", "beta", "eta"):  # Where no model tells the parameters apart, their letters do.
            self._take(role, (symbol for symbol in left if symbol.name == f"\\{role}"))
