"""What checking a paper, or one formula, finds."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeAlias

from verify.errors import Place
from verify.latex.document import Document
from verify.logic.terms import TRUE, Lambda, Symbol, Term
from verify.logic.theory import Question, Theory

Verdict: TypeAlias = Literal["proved", "refuted", "unproved", "unread"]


@dataclass(frozen=True)
class Counterexample:
    """Values that meet every assumption in scope and make a step false."""

    #: The symbols' values, as text, by the symbols' TeX.
    values: dict[str, str]
    #: The values of the two sides, in the paper's order; "" if the step is no comparison.
    left: str = ""
    right: str = ""
    #: For a step about runs, the content of an instance file that shows it.
    instance: dict[str, Any] | None = None


@dataclass(frozen=True)
class Use:
    """A share of a step's slack (larger side minus smaller) that an earlier step gives away.

    Where `condition` holds, the share is `weight` times the slack of step `step`, with that step's
    variables set to `values`. All three are terms in the variables of the step that has this use.
    """

    step: int
    weight: Term
    values: Mapping[Symbol, Lambda]
    condition: Term = TRUE


@dataclass
class Step:
    """One relation between two neighbouring sides."""

    #: Its index in `CheckResult.steps`.
    index: int
    #: The label of the claim that holds it; None in running text.
    claim: str | None
    kind: Literal["statement", "proof", "text", "pseudocode", "table"]
    place: Place
    end_line: int
    #: The relation as the paper has it, and as it was read; both TeX.
    source: str
    reading: str = ""
    #: The two sides as read, in the paper's order, and the relation between them; all TeX.
    left: str = ""
    relation: str = ""
    right: str = ""
    #: The step before it in its chain.
    previous: int | None = None
    #: None if the step is unread, or has no meaning for the prover.
    question: Question | None = None
    #: The hypotheses and case conditions in scope, as TeX.
    assuming: tuple[str, ...] = ()
    verdict: Verdict = "unproved"
    #: For a step that is not proved: why not.
    reason: str = ""
    counterexample: Counterexample | None = None
    #: For a proved step: the facts and the rules of its proof.
    facts: tuple[str, ...] = ()
    rules: tuple[str, ...] = ()
    #: The steps that its proof used, and those among them and theirs that are not proved.
    needs: tuple[int, ...] = ()
    rests_on_unproved: tuple[int, ...] = ()
    uses: tuple[Use, ...] = ()
    #: For an unproved step: conditions, as TeX, under which it would be proved.
    proved_if: tuple[str, ...] = ()
    #: For a failing equation: a change of one index or limit with which it is proved.
    near_miss: str = ""
    #: For an unproved step: values at which it fails, and that meet as much of its scope as is known.
    suspicion: Counterexample | None = None

    @property
    def conditional(self) -> bool:
        """It is proved only from a step that is not."""
        return self.verdict == "proved" and bool(self.rests_on_unproved)


@dataclass(frozen=True)
class Understood:
    """One conclusion of a claim as it was understood, with what governs it. All are TeX."""

    hypotheses: tuple[str, ...]
    conclusion: str
    #: What gives its formulas their meaning without being said, such as that a sum's limit is an integer.
    conventions: tuple[str, ...] = ()


@dataclass
class Claim:
    """A lemma or a theorem. It is proved if its steps are, and so are all that they rest on."""

    label: str
    #: As printed: `Theorem 4.2`.
    name: str
    title: str
    place: Place
    verdict: Verdict = "unproved"
    #: The claims whose statements its proof used.
    depends_on: tuple[str, ...] = ()
    #: It is taken as true without proof, by `--cite` or the spec.
    cited: bool = False
    #: The statement as the paper has it, with formulas between dollar signs, and as it was understood.
    source: str = ""
    understood: tuple[Understood, ...] = ()

    @property
    def stands(self) -> bool:
        """Other claims may rest on it."""
        return self.cited or self.verdict == "proved"


@dataclass(frozen=True)
class Assumption:
    """A formula that is taken as given, and so is no step."""

    #: `setting` is read from the text; `trusted` is stated by the spec in its own formulas.
    kind: Literal[
        "model",
        "setting",
        "convention",
        "pseudocode",
        "definition",
        "hypothesis",
        "case",
        "spec",
        "trusted",
        "cited",
    ]
    claim: str | None
    place: Place
    text: str


@dataclass
class CheckResult:
    """A paper, read and perhaps checked."""

    document: Document
    theory: Theory
    #: The spec that was used, and how it was found.
    spec: Path | None = None
    spec_origin: Literal["option", "beside", "bundled", "none"] = "none"
    claims: list[Claim] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    assumed: list[Assumption] = field(default_factory=list)
    #: Inline relations in running text that were not checked.
    unchecked: int = 0
    #: What keeps the paper from passing apart from its steps: a missing file, a shape that is not found.
    problems: list[tuple[Place, str]] = field(default_factory=list)
    #: What does not keep it from passing, such as an entry of the spec that changes nothing.
    warnings: list[tuple[Place, str]] = field(default_factory=list)
    #: The paper's symbols and labels, by the other names that the spec has for them.
    renamed: dict[str, str] = field(default_factory=dict)
    #: The numbers that the setting defines, by their TeX.
    abbreviations: dict[str, Term] = field(default_factory=dict)
    #: A problem concerns the model itself, so no claim is proved and failing steps say little.
    model_is_broken: bool = False
    #: For `dual-norm`, `regret`, `alpha-regret` and `budget`: the steps that state the guarantee.
    #: A regret has two, with the known-beta learning rate first.
    guarantees: dict[str, tuple[int, ...]] = field(default_factory=dict)

    @property
    def holds(self) -> bool:
        """There are steps, all of them are proved, each claim is proved or cited, and nothing is missing."""
        proved = all(step.verdict == "proved" and not step.conditional for step in self.steps)
        return bool(self.steps) and not self.problems and proved and all(c.stands for c in self.claims)
