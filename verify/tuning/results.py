"""What tuning finds. Mathematics is TeX; in a sentence it stands between dollar signs."""

from __future__ import annotations

from dataclasses import dataclass

from verify.errors import Place


@dataclass(frozen=True)
class Line:
    """One step of a derivation: a sentence, and the formula that it leads to (or "")."""

    says: str
    tex: str = ""


@dataclass(frozen=True)
class Minimum:
    """The least value of `bound` over `variable`. `rate` and `value` are "" if none was found."""

    variable: str
    bound: str
    rate: str
    value: str
    #: The rate is allowed, and no allowed rate gives less, for all values of the other symbols.
    proved: bool
    derivation: tuple[Line, ...]
    #: Why it is not proved.
    reason: str = ""
    #: Signs that were taken for granted because no hypothesis speaks of the symbol.
    defaults: tuple[str, ...] = ()

    @property
    def latex(self) -> str:
        """A sentence to paste into a paper."""
        if not self.rate:
            return ""
        return f"With ${self.variable} = {self.rate}$,\n\\[ {self.bound} = {self.value}. \\]"


@dataclass(frozen=True)
class Rate:
    """A statement that prescribes a learning rate, beside what the proof's bound gives at that rate."""

    #: The index of the statement's step.
    step: int
    place: Place
    #: Such as `known beta` and `unknown beta`, if one rate does without a parameter of another; else "".
    setting: str
    #: What is bounded, the rate, and the bound, as the statement has them.
    quantity: str
    rate: str
    stated: str
    #: The proof's bound at that rate.
    gives: str
    #: It is proved to be at most the stated bound; it is the stated bound.
    delivered: bool
    exact: bool
    #: The rate to prescribe, and the bound that it gives. An unknown parameter is taken to be 0.
    best_rate: str
    best_bound: str
    is_best: bool
    #: The statement to paste, at the best rate.
    latex: str

    @property
    def unknown(self) -> str:
        """The parameter that the rate does without, or ""."""
        known, _, parameter = self.setting.partition(" ")
        return parameter if known == "unknown" else ""


@dataclass(frozen=True)
class Curve:
    """The proof's bound against the learning rate, at fixed values of the other parameters."""

    #: By the symbols' TeX.
    parameters: dict[str, float]
    rates: tuple[float, ...]
    values: tuple[float, ...]
    #: The rate and the bound at the minimiser, and at each stated rate in the order of `Tuning.rates`.
    best: tuple[float, float]
    stated: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Tuning:
    """The tuning of one theorem."""

    #: The claim's label and printed name.
    claim: str | None
    name: str
    #: The step whose larger side was minimised, and where it stands.
    step: int
    place: Place
    minimum: Minimum
    rates: tuple[Rate, ...]
    #: The conditions on the rate under which the proof derives its bound.
    conditions: tuple[str, ...]
    #: Steps that the bound rests on and that failed their check; empty if the paper was only read.
    failing: tuple[int, ...] = ()
    #: If the bound's constants no longer match those of a lemma that it cites: the lemma's name, and the
    #: tuning of the bound with that lemma's constants.
    carried: tuple[str, Tuning] | None = None

    @property
    def holds(self) -> bool:
        """The minimum is proved, the bound stands, and every statement gets what it claims."""
        return self.minimum.proved and not self.failing and all(rate.delivered for rate in self.rates)
