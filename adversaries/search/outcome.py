"""The result of an attack, in Python, in JSON and in words."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from adversaries.model.instance import UNLIMITED, Instance, Variant
from adversaries.model.rationals import show

if TYPE_CHECKING:
    from adversaries.algorithms.exact import Run
    from adversaries.search.stochastic.estimate import Estimate

ENGINES = ("mechanisms", "exact", "adaptive", "lookahead", "evolution", "phases")
#: The engines that run by default against Algorithm 1, and those that know only the program and the model.
TUNED_ENGINES = ("mechanisms", "exact", "adaptive", "phases")
GENERAL_ENGINES = ("lookahead", "evolution", "phases")


def as_float(value: Fraction) -> float:
    """The duals of a faulty algorithm can outgrow the floats."""
    return float(max(-UNLIMITED, min(value, UNLIMITED)))


@dataclass(frozen=True, slots=True)
class EngineResult:
    """What one engine reached, in floats; None if it did not run to an end.

    With `exact_over`, no input of the class that it names does worse than `value`.
    """

    name: str
    value: float | None
    evaluations: int
    description: str
    exact_over: str | None = None


@dataclass(frozen=True, slots=True)
class AttackResult:
    """The worst input found, beside the bound.

    `value` is the exact figure of `run`, the replay of `witness`; for the budget it is the overdraft. For
    stochastic regret it is instead the mean in `estimate`, and `witness` is one sample, with the distribution
    among its further keys.
    """

    guarantee: str
    unknown_beta: bool
    seed: int
    value: Fraction
    bound: float
    #: The printed name of the claim that states the bound, the bound as TeX, and the claim's hypotheses.
    claim: str
    bound_tex: str
    hypotheses_tex: tuple[str, ...]
    hypothesis_holds: bool
    #: Whether the value is past the bound; for stochastic regret, whether its whole interval is.
    exceeded: bool
    #: What no input can exceed, whatever the algorithm chooses.
    trivial_bound: float
    engine: str
    engines: tuple[EngineResult, ...]
    witness: Instance = field(repr=False)
    run: Run | None = field(default=None, repr=False)
    estimate: Estimate | None = None
    #: Whether another algorithm was attacked in place of the paper's.
    departs: bool = False
    #: The fraction of the unconstrained optimum that alpha-regret is measured against.
    alpha: Fraction = Fraction(0)

    @property
    def broken(self) -> bool:
        """A bound that is exceeded outside its hypotheses is not broken."""
        return self.exceeded and self.hypothesis_holds

    @property
    def vacuous(self) -> bool:
        """Whether the bound says nothing here, so that failing to break it shows nothing."""
        return self.bound >= self.trivial_bound

    @property
    def eta(self) -> Fraction:
        return self.witness.eta

    @property
    def share(self) -> float | None:
        """The share of the bound that was reached."""
        return as_float(self.value) / self.bound if self.bound > 0 else None

    @property
    def description(self) -> str:
        """What the witness does."""
        return next(engine.description for engine in self.engines if engine.name == self.engine)

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader must know before drawing a conclusion."""
        notes = []
        if self.vacuous:
            notes.append(f"The bound is vacuous here: no input can reach more than {self.trivial_bound:.6g}.")
        if not self.hypothesis_holds:
            needs = (
                " and ".join(f"${tex}$" for tex in self.hypotheses_tex) or "a hypothesis that was not read"
            )
            rate = f", and eta = {float(self.eta):.6g}" if "eta" in self.witness.algorithm.reads else ""
            notes.append(f"{self.claim} promises nothing here: it needs {needs}{rate}.")
        if self.departs:
            name = (
                "a mutant"
                if self.witness.variant is Variant.CUSTOM
                else f"the deliberately broken variant {self.witness.variant}"
            )
            notes.append(f"This is {name}, not the paper's algorithm.")
        if self.witness.algorithm.knows_beta:
            notes.append("The algorithm reads beta, and was told its true value.")
        if self.run and self.run.rounded:
            notes.append("Irrational values, or very long fractions, were rounded to 256 bits.")
        return tuple(notes)

    def to_dict(self) -> dict[str, Any]:
        """Everything but the witness, in JSON's types. Parameters are exact strings, as in instances."""
        witness = self.witness
        return {
            "guarantee": self.guarantee,
            "T": witness.horizon,
            "m": witness.resources,
            **{name: show(getattr(witness, name)) for name in ("rho", "beta", "eta")},
            "unknown_beta": self.unknown_beta,
            "variant": witness.variant.value,
            "algorithm": list(witness.algorithm.lines),
            "margins": list(map(show, witness.margins)),
            "seed": self.seed,
            "value": as_float(self.value),
            "exact_value": show(self.value) if self.run else None,
            "bound": self.bound,
            "share": self.share,
            "claim": self.claim,
            "bound_tex": self.bound_tex,
            "broken": self.broken,
            "exceeded": self.exceeded,
            "vacuous": self.vacuous,
            "hypothesis_holds": self.hypothesis_holds,
            "engine": self.engine,
            "description": self.description,
            "engines": [asdict(engine) for engine in self.engines],
            "forced_rounds": self.run.forced_rounds if self.run else None,
            "estimate": asdict(self.estimate) if self.estimate else None,
            "notes": list(self.notes),
        }
