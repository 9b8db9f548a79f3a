"""The guarantees as the paper states them, ready to be evaluated at given parameters.

No bound or learning rate is written here. All come from the paper that is being checked.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

from adversaries.guarantees.guarantee import (
    NO_RATE,
    Guarantee,
    Setting,
    parameter_symbols,
    parameters_by_role,
    stated_rate,
    value_at,
)
from adversaries.programs.algorithm import Algorithm
from adversaries.programs.lowering import lower
from adversaries.programs.roles import ROLES, find_roles, is_allocation
from verify.errors import InputError, Place
from verify.evaluate import reals
from verify.evaluate.display import fraction
from verify.logic.printing import tex
from verify.logic.program import assigned
from verify.logic.terms import (
    Apply,
    Bind,
    Const,
    Named,
    Ref,
    Term,
    apply,
    conjuncts,
    free_symbols,
    minus,
    negative,
    number,
    walk,
)
from verify.logic.theory import Theory
from verify.refute.judge import comparison
from verify.results import CheckResult, Step

__all__ = ["GUARANTEES", "Bounds", "Guarantee", "Setting", "read_bounds", "recognise"]

GUARANTEES = ("alpha-regret", "regret", "dual-norm", "budget")


def recognise(result: CheckResult) -> None:
    """Gives the paper's symbols their roles, and refuses a name in its spec that means nothing here."""
    for what, used, known in (
        ("role", result.theory.roles, ROLES),
        ("guarantee", result.guarantees, GUARANTEES),
    ):
        for name in sorted(set(used) - set(known)):
            cause = f"unknown {what} `{name}`; the choices are {', '.join(known)}"
            raise InputError(cause, Place(str(result.spec or result.document.path)))
    result.theory.roles.update(find_roles(result.theory))


@dataclass(frozen=True)
class Bounds:
    """A paper's guarantees by name. A regret has two or more, with the known-beta learning rate first."""

    #: A statement that could not be used has the reason in its place.
    stated: Mapping[str, tuple[Guarantee | InputError, ...]]
    #: The fraction of the optimum that the alpha-regret is measured against.
    ratio: Term | None
    paper: Place
    #: The paper's algorithm, or the reason why it cannot be run.
    pseudocode: Algorithm | InputError
    #: Whether its model has a restoring action for each resource.
    has_margins: bool = False
    #: Its roles and what it assumes of the requests and the parameters, without the algorithm.
    model: Theory = field(default_factory=Theory, repr=False, compare=False)

    @classmethod
    def of(cls, result: CheckResult) -> Bounds:
        """The guarantees of a paper that was read or checked, whether or not it holds."""
        recognise(result)
        tuned = [index for name in ("alpha-regret", "regret") for index in result.guarantees.get(name, ())]
        rates = [rate for index in tuned if (rate := _own_rate(result.steps[index]))]
        stated = {
            name: tuple(_guarantee(name, result, result.steps[index], rates[:1]) for index in indices)
            for name, indices in result.guarantees.items()
        }
        paper = Place(str(result.document.path))
        pseudocode: Algorithm | InputError
        try:
            pseudocode = lower(_runnable(result), paper).algorithm
        except InputError as error:
            pseudocode = error
        theory = result.theory
        decided = assigned(theory.program) if theory.program else set()
        model = Theory(
            [a for a in theory.axioms if decided.isdisjoint(free_symbols(a.condition))], roles=theory.roles
        )
        return cls(stated, _competitive_ratio(result), paper, pseudocode, "restoring" in theory.roles, model)

    @property
    def algorithm(self) -> Algorithm:
        """The paper's pseudocode. If that cannot be run, the `InputError` has its line."""
        if isinstance(self.pseudocode, InputError):
            raise self.pseudocode
        return self.pseudocode

    def get(self, name: str, known_beta: bool = True) -> Guarantee:
        """The guarantee under one tuning. A lemma serves both, at the theorems' learning rate."""
        if not (options := self.stated.get(name)):
            raise InputError(
                f"no statement of the guarantee {name} was found; the spec names them", self.paper
            )
        tuned = isinstance(options[0], InputError) or options[0].own_rate is not None
        found = options[1 if tuned and not known_beta and len(options) > 1 else 0]
        if isinstance(found, InputError):
            raise found
        if found.own_rate is None and found.has_rate and not known_beta:
            return replace(found, usual_rate=self._tuned(known_beta).own_rate)
        return found

    def all(self, name: str) -> tuple[Guarantee, ...]:
        """Every readable statement of the guarantee, in the paper's order."""
        return tuple(found for found in self.stated.get(name, ()) if isinstance(found, Guarantee))

    def rate(self, setting: Setting, known_beta: bool = True) -> Fraction:
        if isinstance(self.pseudocode, Algorithm) and "eta" not in self.pseudocode.reads:
            with suppress(InputError):
                return self._tuned(known_beta).rate(setting)
            return NO_RATE
        return self._tuned(known_beta).rate(setting)

    def alpha(self, setting: Setting) -> Fraction:
        found = self.get("alpha-regret")
        value = value_at(self.ratio, found.symbols, setting, found.place) if self.ratio else None
        if value is None or isinstance(value, reals.Real):
            raise InputError("the paper's alpha could not be read as a rational number", found.place)
        return fraction(value)

    def _tuned(self, known_beta: bool) -> Guarantee:
        for name in ("alpha-regret", "regret"):
            for found in self.stated.get(name, ())[not known_beta :][:1]:
                if isinstance(found, Guarantee) and found.own_rate:
                    return found
        tuning = "known" if known_beta else "unknown"
        raise InputError(f"no learning rate for {tuning} beta could be read; give --eta", self.paper)


def _runnable(result: CheckResult) -> Theory:
    """The theory that holds the paper's pseudocode. Without a spec's model, that is read on its own."""
    if result.theory.program or result.theory.unrunnable or not result.document.algorithms:
        return result.theory
    from verify.structure.pseudocode_alone import theory_of_pseudocode

    return theory_of_pseudocode(result.document)


def read_bounds(
    paper: Path | None = None, spec: Path | None = None, *, allow_outside: bool = False
) -> Bounds:
    """The guarantees of a paper, by default the bundled one. Nothing is proved on the way."""
    from verify.check.checker import read

    return Bounds.of(read(paper, spec, allow_outside=allow_outside))


def _guarantee(name: str, result: CheckResult, step: Step, rates: list[Term]) -> Guarantee | InputError:
    theory, question = result.theory, step.question
    parameters = parameter_symbols(theory)
    parts = comparison(question.claim) if question else None
    if not question or not parts or not is_allocation(theory.roles):
        return InputError(f"the statement of the guarantee {name} could not be read", step.place)
    smaller, relation, bound = parts
    bound_tex = step.left if question.flipped else step.right
    if name == "budget":
        bound = _overdraft_allowed(smaller, bound, theory)
        bound_tex = tex(bound)
    if name == "dual-norm" and not _is_norm_of_duals(smaller, theory):
        return InputError(
            "the guarantee dual-norm must bound the 1-norm of the prices that the algorithm uses", step.place
        )
    if not free_symbols(bound) <= parameters:
        return InputError(f"the bound of the guarantee {name} depends on the run", step.place)
    conditions = [part for assumption in question.assumptions for part in conjuncts(assumption)]
    unranged = [c for c in conditions if free_symbols(c).isdisjoint(question.variables)]
    own_rate = _own_rate(step)
    return Guarantee(
        name=name,
        step=step.index,
        claim=step.claim,
        title=next((claim.name for claim in result.claims if claim.label == step.claim), "the running text"),
        place=step.place,
        tex=step.reading or step.source,
        bound_tex=bound_tex,
        bound=bound,
        strict=relation == "<",
        own_rate=own_rate,
        usual_rate=own_rate or next(iter(rates), None),
        hypotheses=tuple(
            c for c in conditions if free_symbols(c) <= parameters and not stated_rate(c, theory)
        ),
        understood=question.context_known and all(free_symbols(c) <= parameters for c in unranged),
        symbols=parameters_by_role(theory),
        has_rate="eta" in theory.roles,
    )


def _own_rate(step: Step) -> Term | None:
    if not (question := step.question):
        return None
    conditions = (part for assumption in question.assumptions for part in conjuncts(assumption))
    return next(filter(None, (stated_rate(condition, question.theory) for condition in conditions)), None)


def _overdraft_allowed(smaller: Term, larger: Term, theory: Theory) -> Term:
    """From `total consumption <= larger`, or from `smaller <= budget`."""
    initial = Ref(theory.roles["rho"]), Ref(theory.roles["horizon"])
    if isinstance(larger, Apply) and larger.op == "mul" and Counter(larger.args) == Counter(initial):
        return number(0)
    if free_symbols(larger) <= parameter_symbols(theory):
        return minus(larger, apply("mul", *initial))
    return negative(smaller)


def _is_norm_of_duals(term: Term, theory: Theory) -> bool:
    match term:
        case Named(_, value):
            return _is_norm_of_duals(value, theory)
        case Bind("sum", body=Apply("abs", (Ref(symbol),)) | Ref(symbol)):
            return symbol == theory.roles.get("dual")
    return False


def _competitive_ratio(result: CheckResult) -> Term | None:
    """The factor, made of parameters alone, by which the alpha-regret multiplies the optimum."""
    parameters = parameter_symbols(result.theory)
    questions = (result.steps[index].question for index in result.guarantees.get("alpha-regret", ()))
    sides = [parts[0] for question in questions if question and (parts := comparison(question.claim))]
    for product in (part for side in sides for part in walk(side)):
        if isinstance(product, Apply) and product.op == "mul" and Const(Fraction(-1)) not in product.args:
            factors = [factor for factor in product.args if free_symbols(factor) <= parameters]
            if len(factors) == len(product.args) - 1:
                return factors[0] if len(factors) == 1 else apply("mul", *factors)
    return None
