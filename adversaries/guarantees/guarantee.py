"""One bound that a paper states, and the parameters at which it is evaluated."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import Any

from gmpy2 import mpq

from adversaries.programs.roles import PARAMETERS
from verify.errors import InputError, Place
from verify.evaluate import reals
from verify.evaluate.display import fraction
from verify.evaluate.failures import NoValue, Undefined
from verify.evaluate.world import Compiled, World
from verify.logic.printing import tex
from verify.logic.terms import (
    Ref,
    Symbol,
    Term,
    free_symbols,
)
from verify.logic.theory import Theory
from verify.refute.judge import comparison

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
        rate = value_at(self.usual_rate, self.symbols, setting, self.place)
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
        return value_at(term, self.symbols, setting, self.place, self.rate(setting) if needs_rate else None)


def margin_function(margins: Sequence[Fraction]) -> Callable[[int], Any]:
    """The margins as the value of a symbol with one subscript."""

    def margin(resource: int) -> Any:
        if not 1 <= resource <= len(margins):
            raise Undefined(f"resource {resource} has no margin")
        return mpq(margins[resource - 1])

    return margin


_compiled = lru_cache(maxsize=256)(Compiled)


def value_at(
    term: Term, symbols: Mapping[str, Symbol], setting: Setting, place: Place, eta: Fraction | None = None
) -> Any:
    values = vars(setting) | {"margins": margin_function(setting.margins)} | ({"eta": eta} if eta else {})
    try:
        return _compiled(term)(World({symbols[role]: v for role, v in values.items() if v is not None}))
    except NoValue as error:
        raise InputError(f"{tex(term)} has no value at these parameters: {error}", place) from None
