"""The guarantees as the paper states them, ready to be evaluated at given parameters.

No bound or learning rate is written here. All come from the paper that is being checked.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from pathlib import Path
from typing import Any

from gmpy2 import mpq

from adversaries.programs.algorithm import Algorithm
from adversaries.programs.lowering import lower
from adversaries.programs.roles import PARAMETERS, ROLES, find_roles, is_allocation
from verify.errors import InputError, Place
from verify.evaluate import reals
from verify.evaluate.display import fraction
from verify.evaluate.failures import NoValue, Undefined
from verify.evaluate.world import Compiled, World
from verify.logic.printing import tex
from verify.logic.terms import (
    Apply,
    Bind,
    Const,
    Named,
    Ref,
    Symbol,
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

GUARANTEES = ("alpha-regret", "regret", "dual-norm", "budget")
#: An irrational learning rate is rounded down to this many significant digits.
RATE_DIGITS = 9
#: What an instance holds as its eta when the paper has no learning rate.
NO_RATE = Fraction(1)


@dataclass(frozen=True)
class Setting:
    """The parameters of a run. An `eta` of None stands for the guarantee's own learning rate."""

    horizon: int
    resources: int
    rho: Fraction
    beta: Fraction
    eta: Fraction | None = None
    #: What each resource's restoring action restores, in a paper that has such actions.
    margins: tuple[Fraction, ...] = ()


def rational_rate(rate: reals.Number) -> Fraction:
    """The rate itself if it is rational, else a short decimal just below it, which keeps upper limits."""
    if not isinstance(rate, reals.Real):
        return fraction(rate)
    scale = Fraction(10) ** (RATE_DIGITS - 1 - int(f"{reals.approximate(rate):e}".partition("e")[2]))
    return reals.floor(rate * scale) / scale


def is_rate(eta: Fraction, rate: reals.Number) -> bool:
    """Whether `eta` is the rate, or for an irrational rate agrees with it to six digits."""
    return bool(abs(rate - eta) * 10**6 <= rate if isinstance(rate, reals.Real) else rate == eta)


def stated_rate(condition: Term, theory: Theory) -> Term | None:
    """The right side of a condition `eta = ...` that speaks only of the other parameters."""
    eta, parts = theory.roles.get("eta"), comparison(condition)
    if eta and parts and parts[1] == "=" and Ref(eta) in parts:
        other = parts[2] if parts[0] == Ref(eta) else parts[0]
        if free_symbols(other) <= parameter_symbols(theory) - {eta}:
            return other
    return None


def parameter_symbols(theory: Theory) -> set[Symbol]:
    return {theory.roles[role] for role in (*PARAMETERS, "margins") if role in theory.roles}


def parameters_by_role(theory: Theory) -> dict[str, Symbol]:
    """A paper need not have a learning rate or a beta. A symbol that occurs nowhere then stands in."""
    absent = {role: Symbol(role, serial=-1) for role in (*PARAMETERS, "margins")}
    return {role: theory.roles.get(role, symbol) for role, symbol in absent.items()}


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
class Guarantee:
    """One stated bound. For `budget` the bounded value is the overdraft, minus the least budget."""

    name: str
    #: The index of the step that states it, and the label and printed name of its claim.
    step: int
    claim: str | None
    title: str
    place: Place
    #: The whole statement, and its bound, as TeX.
    tex: str
    bound_tex: str
    bound: Term = field(repr=False)
    strict: bool
    #: The learning rate that the statement prescribes, if it does.
    own_rate: Term | None = field(repr=False)
    #: The rate to use: its own, or else that of the theorems.
    usual_rate: Term | None = field(repr=False)
    #: Its other hypotheses on the parameters.
    hypotheses: tuple[Term, ...] = field(repr=False)
    #: False if it has a hypothesis that was not read, or that speaks of the run.
    understood: bool
    symbols: Mapping[str, Symbol] = field(repr=False, hash=False)
    #: False if neither the algorithm nor the statement has a learning rate.
    has_rate: bool = True

    @property
    def rate_tex(self) -> str:
        """The right side of `eta = ...`; empty if the statement prescribes no rate."""
        return tex(self.own_rate) if self.own_rate else ""

    @property
    def hypotheses_tex(self) -> tuple[str, ...]:
        rate = (f"{self.symbols['eta'].name} = {self.rate_tex}",) if self.own_rate else ()
        return (*rate, *map(tex, self.hypotheses))

    def rate(self, setting: Setting) -> Fraction:
        """The learning rate to run with: exact when it is rational, else a nearby rational."""
        if not self.has_rate:
            return NO_RATE
        if self.usual_rate is None:
            raise InputError("the paper states no learning rate that could be read; give --eta", self.place)
        rate = _value(self.usual_rate, self.symbols, setting, self.place)
        if not rate > 0:
            raise InputError(f"the learning rate {tex(self.usual_rate)} is not positive here", self.place)
        return rational_rate(rate)

    def exact(self, setting: Setting) -> reals.Number:
        """The bound, as a `Fraction` or a `Real`."""
        value = self._at(self.bound, setting)
        return value if isinstance(value, reals.Real) else fraction(value)

    def value(self, setting: Setting) -> float:
        return float(reals.approximate(self.exact(setting)))

    def applies(self, setting: Setting) -> bool:
        """Whether the statement's hypotheses hold, the prescribed learning rate among them."""
        if self.own_rate and setting.eta and not is_rate(setting.eta, self._at(self.own_rate, setting)):
            return False
        return self.understood and all(self._at(hypothesis, setting) for hypothesis in self.hypotheses)

    def exceeded_by(self, value: Fraction | int, setting: Setting) -> bool:
        """Whether an exact value is past the bound. That breaks the guarantee only if it `applies`."""
        bound = self.exact(setting)
        return bool(bound <= value if self.strict else bound < value)

    def _at(self, term: Term, setting: Setting) -> Any:
        needs_rate = setting.eta is None and self.symbols["eta"] in _compiled(term).constants
        return _value(term, self.symbols, setting, self.place, self.rate(setting) if needs_rate else None)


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
        return cls(stated, _competitive_ratio(result), paper, pseudocode, "restoring" in result.theory.roles)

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
        value = _value(self.ratio, found.symbols, setting, found.place) if self.ratio else None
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


def margin_function(margins: Sequence[Fraction]) -> Callable[[int], Any]:
    """The margins as the value of a symbol with one subscript."""

    def margin(resource: int) -> Any:
        if not 1 <= resource <= len(margins):
            raise Undefined(f"resource {resource} has no margin")
        return mpq(margins[resource - 1])

    return margin


_compiled = lru_cache(maxsize=256)(Compiled)


def _value(
    term: Term, symbols: Mapping[str, Symbol], setting: Setting, place: Place, eta: Fraction | None = None
) -> Any:
    values = vars(setting) | {"margins": margin_function(setting.margins)} | ({"eta": eta} if eta else {})
    try:
        return _compiled(term)(World({symbols[role]: v for role, v in values.items() if v is not None}))
    except NoValue as error:
        raise InputError(f"{tex(term)} has no value at these parameters: {error}", place) from None
