"""A paper's spec: what its LaTeX leaves to prose. docs/specs.md describes each key."""

from __future__ import annotations

import copy
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from verify.data_files import DataFile
from verify.errors import Place
from verify.schemas import Table, check_format, convert

FORMAT = 1


class Symbols(Table, frozen=True):
    """The kinds of the symbols, for a paper in which each means one thing throughout."""

    reals: list[str] = []
    integers: list[str] = []
    sizes: list[str] = []
    vectors: list[str] = []
    dimension: str = ""
    functions: list[str] = []
    element_set: str = ""
    elements: list[str] = []
    #: Each variable with its usual range, or "" if it has none.
    variables: dict[str, str] = {}


class DrawsTable(Table, frozen=True):
    """The independent draws, and what depends on them."""

    draw: str
    count: str
    parts: list[str] = []
    law: str = ""
    random: list[str] = []


class Invariant(Table, frozen=True):
    """A fact about the algorithm that all claims may use once it is proved."""

    check: str = ""
    prove: str = ""
    induction: str = ""
    over: str = ""
    via: list[str] = []
    guarantee: str = ""


class Model(Table, frozen=True):
    """The formulas of the running text that are assumed or defined, each named by its shape."""

    given: list[str] = []
    define: list[str] = []
    maximisers: dict[str, str] = {}
    mixtures: list[str] = []
    facts: list[Invariant] = []


class Algorithm(Table, frozen=True):
    """The claims are about the first pseudocode."""

    branch: str = ""
    #: Names for some of its symbols. They mean nothing to the checker, which hands them on.
    implements: dict[str, str] = {}


class Span(Table, frozen=True):
    """A part of a proof, or of the running text, in which something is assumed."""

    case: str = ""
    induction: str = ""
    on: str = ""
    suppose: list[str] = []
    part: int = 0
    start: str = ""
    otherwise: str = ""
    until: str = ""
    through: str = ""


class Hint(Table, frozen=True):
    """Stepping stones for the step of some shape. Each is proved before it is used."""

    at: str
    via: list[str]


class ClaimSpec(Table, frozen=True):
    """What one lemma or theorem leaves unsaid."""

    title: str = ""
    #: Shapes of the formulas of its statement, by which it is known again if its label changes.
    states: list[str] = []
    #: Further hypotheses, in LaTeX. They are trusted.
    assume: list[str] = []
    #: The statement claims just its formulas, whatever words stand beside them.
    literal: bool = False
    guarantee: str = ""
    hypotheses: list[str] = []
    conditions: list[str] = []
    define: list[list[str]] = []
    uses: list[str] = []
    instances: list[dict[str, str]] = []
    spans: list[Span] = []
    hints: list[Hint] = []

    def shapes(self) -> Iterator[str]:
        """The shapes by which its hints point into the claim."""
        yield from (*self.hypotheses, *self.conditions, *(hint.at for hint in self.hints))
        yield from (text for group in self.define for text in group)
        for span in self.spans:
            ends = (span.start, span.otherwise, span.until, span.through)
            yield from filter(None, (span.case, span.induction, *ends))


class Spec(Table, frozen=True):
    """What a paper's LaTeX leaves to prose."""

    format: int = FORMAT
    #: The entries are guesses, so no step is refuted.
    draft: bool = False
    #: Another spec, by its path from this one, whose model this one has except for the keys that it sets.
    extends: str = ""
    #: The sentences of the text that are not understood say nothing about the claims. That is trusted.
    commentary: bool = False
    #: The labels of the claims that are taken as true without proof.
    cite: list[str] = []
    #: Assumptions of the whole paper, in LaTeX. They are trusted.
    assume: list[str] = []
    #: For a sentence, named by some of its words: what to read in its place. That is trusted.
    means: dict[str, str] = {}
    symbols: Symbols = Symbols()
    chance: DrawsTable | None = None
    model: Model = Model()
    algorithm: Algorithm | None = None
    text: list[Span] = []
    claims: dict[str, ClaimSpec] = {}

    @property
    def declares_model(self) -> bool:
        """The spec gives the paper one model, so the setting is not read from its sentences."""
        return bool(self.symbols != Symbols() or self.model != Model() or self.chance or self.algorithm)


_NO_FORMULA = ("format", "draft", "extends", "commentary", "title", "guarantee", "literal", "part", "means")
_MODEL = ("symbols", "chance", "model", "algorithm")
_LABELS = ("cite", "uses")
_KEYED_BY_FORMULA = ("variables", "maximisers", "instances")


def _rewritten(value: Any, key: str, formula: Callable[[str], str], label: Callable[[str], str]) -> Any:
    """The data under a key of a spec, with each formula and each label passed through a function."""
    if key in _NO_FORMULA:
        return value
    if isinstance(value, list):
        return [_rewritten(item, key, formula, label) for item in value]
    if not isinstance(value, dict):
        return label(value) if key in _LABELS else formula(value) if value and "$" not in value else value
    rename: Callable[[str], str] = label if key == "claims" else formula if key in _KEYED_BY_FORMULA else str
    is_table = key not in ("claims", "implements", *_KEYED_BY_FORMULA)
    return {
        rename(name): _rewritten(item, name if is_table else "", formula, label)
        for name, item in value.items()
    }


def formulas_and_labels(data: dict[str, Any]) -> set[str]:
    """All in a spec's data that a renaming in the paper may concern."""
    found: dict[str, str] = {}
    _rewritten(data, "", lambda text: found.setdefault(text, text), lambda text: found.setdefault(text, text))
    return set(found)


class SpecFile:
    """A loaded spec, and the means to say where in it something stands."""

    def __init__(self, path: Path | None) -> None:
        self.path, self.spec = path, Spec()
        self.file = DataFile(Path("spec"), "", {}, "toml") if path is None else DataFile.read_toml(path)
        #: The formulas and labels that were rewritten to follow the paper, each under its text in the file.
        self.rewrites: dict[str, str] = {}
        if path is not None:
            check_format(self.file, FORMAT, required=True)
            self.spec = convert(self.file, Spec)
        if self.spec.extends:
            self.file = replace(self.file, data=self._with_base())
            self.spec = convert(self.file, Spec)

    def _with_base(self) -> dict[str, Any]:
        path = self.file.path.parent / self.spec.extends
        if not path.is_file():
            raise self.file.error(("extends",), f"there is no spec {path}")
        base = DataFile.read_toml(path)
        check_format(base, FORMAT, required=True)
        if convert(base, Spec).extends:
            raise base.error(("extends",), "a spec that is extended cannot itself extend another")
        data = dict(self.file.data)
        for table in (table for table in _MODEL if table in base.data):
            data[table] = base.data[table] | data.get(table, {})
        return data

    def has(self, text: str) -> bool:
        """Is the entry in the file itself, and not in one that it extends?"""
        return not self.spec.extends or bool(self.place(text).line)

    def formulas(self) -> Iterator[str]:
        """Every formula, shape and symbol in it."""
        found: dict[str, str] = {}
        _rewritten(self.file.data, "", lambda text: found.setdefault(text, text), str)
        return iter(found)

    def following(self, formulas: Mapping[str, str], labels: Mapping[str, str]) -> SpecFile:
        """The spec with some formulas and labels replaced. Places still refer to the file."""
        data = _rewritten(self.file.data, "", lambda x: formulas.get(x, x), lambda x: labels.get(x, x))
        followed = copy.copy(self)
        followed.file = replace(self.file, data=data)
        followed.spec = convert(followed.file, Spec)
        followed.rewrites = {**self.rewrites, **formulas, **labels}
        return followed

    def _as_written(self, text: str) -> str:
        return next((old for old, new in self.rewrites.items() if new == text), text)

    def place(self, text: str, claim: str | None = None) -> Place:
        """Where a key or a value first stands, in the entry for a claim if one is named."""
        first = self.place(f"claims.{self._as_written(claim)}").line if claim else 0
        text = self._as_written(text)
        lines = self.file.text.splitlines() if text else []
        for pattern in (rf"(?<=['\"]){re.escape(text)}(?=['\"])", rf"(?<![\w\\]){re.escape(text)}(?!\w)"):
            for number, line in enumerate(lines, 1):
                if (
                    number >= first
                    and not line.lstrip().startswith("#")
                    and (found := re.search(pattern, line))
                ):
                    return Place(str(self.file.path), number, found.start() + 1)
        return Place(str(self.file.path))
