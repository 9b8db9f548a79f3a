"""Drafts the spec of a paper, for its author to correct."""

from __future__ import annotations

import json
import os
import re
import tempfile
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path

from verify.errors import InputError, Place
from verify.files import read_text, write_atomically
from verify.latex.document import Command, Math
from verify.latex.loading import read_document
from verify.spec.draft_kinds import form_of, guess_kinds
from verify.spec.draft_setting import forms_in, guess_model, only_says_a_kind, subject_of, trees_in
from verify.spec.schema import FORMAT, SpecFile
from verify.structure.paper import Paper
from verify.structure.passages import ANYTHING, Passage, find, passages
from verify.structure.reader import PAPERS, read_paper
from verify.syntax.printer import to_tex
from verify.syntax.tree import Name, Node, Number, Op

_HEADER = """\
# A draft by `boundcheck init`: what the paper leaves to prose. A string names a formula by its shape,
# in which `?` matches anything. Check each line marked "guess", then delete `draft = true`.
# Until then no step is refuted.
format = {format}
draft = true"""
_EVIDENCE = {
    "sizes": "they end sums or ranges, and are integers of at least 1",
    "integers": "they stand in subscripts or count something",
    "reals": "nothing shows them to be anything else",
    "vectors": "they are bold, or stand in norms or inner products",
    "functions": "they stand before arguments",
}
#: How many further formulas of the running text are offered, as comments.
_MOST_OFFERED = 20


def write_draft(paper: Path, *, allow_outside: bool = False) -> Path:
    """Write the draft beside the paper, where `check` finds it. An existing file is never replaced."""
    text = draft_spec(paper, allow_outside=allow_outside)
    path = paper.with_suffix(".toml")
    if os.path.lexists(path):
        raise InputError("a spec is already here; move it away to draft a new one", Place(str(path)))
    write_atomically(path, text)
    return path


def draft_spec(paper: Path, *, allow_outside: bool = False) -> str:
    """The text of a spec with guessed kinds and assumptions, each marked as a guess."""
    document = read_document(paper, allow_outside=allow_outside)
    labels = {theorem.label for theorem in document.theorems}
    for bundled in sorted(PAPERS.glob("*.toml")):
        if SpecFile(bundled).spec.claims.keys() <= labels:
            return (
                f"# A copy of the bundled {bundled.name}, whose claims the paper has.\n{read_text(bundled)}"
            )
    draft = _Draft(Paper(document, SpecFile(None)))
    # Try the draft, and take back the guesses that the checker cannot use.
    with tempfile.TemporaryDirectory() as folder:
        trial = Path(folder, "draft.toml")
        while True:
            write_atomically(trial, text := draft.text())
            problems = read_paper(paper, trial, allow_outside)[0].problems
            if not draft.withdraw([problem for problem in problems if problem not in document.missing]):
                return text


class _Draft:
    def __init__(self, paper: Paper) -> None:
        self.paper = paper
        document = paper.document
        self.claims = [paper.passages(t.statement) + paper.passages(t.proof) for t in document.theorems]
        self.claims += map(paper.passages, document.loose_proofs)
        self.pseudocode = passages(_formulas(sum(document.algorithms[:1], ())), paper.is_function)
        #: Why the pseudocode cannot be used; "" if it can.
        self.pseudocode_problem = ""
        self.checked = [
            *(p for claim in self.claims for p in claim),
            *(p for p in paper.text if p.math.display),
        ]
        self.relations = [passage for passage in paper.text if passage.is_relation and passage.tree]
        self.given, self.defined = guess_model(paper.text, self.checked)

    def withdraw(self, problems: list[tuple[Place, str]]) -> bool:
        """Drop the guesses that led to these problems, and say whether there were any."""
        places = {place for place, _ in problems}
        kept = [
            [p for p in group if self.paper.place(p) not in places] for group in (self.given, self.defined)
        ]
        if kept != [self.given, self.defined]:
            self.given, self.defined = kept
        elif problems and self.pseudocode and not self.pseudocode_problem:
            self.pseudocode_problem = problems[0][1]
        else:
            return False
        return True

    def text(self) -> str:
        sections = [[_HEADER.format(format=FORMAT)], self._symbols(), self._model(), self._algorithm()]
        sections.append(self._claims())
        return "\n\n".join("\n".join(lines) for section in sections if (lines := list(section))) + "\n"

    def _symbols(self) -> Iterator[str]:
        used = [*self.checked, *self.pseudocode, *self.given, *self.defined]
        used.sort(key=lambda passage: passage.start)
        kinds = guess_kinds(trees_in(used), trees_in([*used, *self.paper.text]), self.paper.functions)
        defined = self._defined_forms()
        lists = {
            key: [
                name
                for name in names
                if self._can_name(name) and (key == "functions" or form_of(name) not in defined)
            ]
            for key, names in kinds.lists.items()
        }
        yield "[symbols]"
        for key, names in lists.items():
            if names:
                yield f"{key} = {_list(names)}  # guess: {_EVIDENCE[key]}"
        if kinds.dimension and form_of(kinds.dimension) not in defined:
            yield f"dimension = {_string(to_tex(kinds.dimension))}  # guess: the length of every vector"
        if kinds.others:
            yield _comment(f"These look like sets or matrices: {', '.join(map(to_tex, kinds.others))}")
        ranges = [
            pair
            for pair in kinds.ranges.items()
            if pair[0] in lists["integers"] and pair[1] in lists["sizes"]
        ]
        if ranges:
            yield "\n[symbols.variables]"
        for index, last in ranges:
            yield f"{_key(to_tex(index))} = {_string(f'[{to_tex(last)}]')}  # guess: its usual range"

    def _can_name(self, name: Name) -> bool:
        """A stray word in a formula is read as a symbol there, but not on its own in a spec."""
        try:
            return self.paper.tree(to_tex(name)) == name
        except InputError:
            return False

    def _defined_forms(self) -> set[tuple[str, int]]:
        """Symbols that have a definition wherever they are used. Declaring them would hide it."""
        local, elsewhere = set(), forms_in([*self.given, *self.pseudocode])
        for claim in self.claims:
            heads = {form_of(head) for p in claim if p.op == ":=" and (head := subject_of(p))}
            local |= heads
            elsewhere |= forms_in(claim) - heads
        displayed = [passage for passage in self.relations if passage.math.display and passage.op == ":="]
        return (local - elsewhere) | {
            form_of(head) for p in (*self.defined, *displayed) if (head := subject_of(p))
        }

    def _model(self) -> Iterator[str]:
        taken, wanted = {*self.given, *self.defined}, forms_in(self.checked)
        first = {passage.tree: passage for passage in reversed(self.relations)}
        others = (p for p in self.relations if first[p.tree] is p and p not in taken and p.op != ":=")
        offered = [p for p in others if forms_in([p]) & wanted and not only_says_a_kind(p)]
        inline = [passage for passage in self.defined if not passage.math.display]
        if self.given or offered or inline:
            yield "[model]"
        if self.given or offered:
            yield "# What the running text assumes. These are taken without proof: keep only assumptions."
            yield from self._shapes("given", self.given, offered[:_MOST_OFFERED])
        if inline:
            yield from self._shapes("define", inline, [])

    def _shapes(self, key: str, chosen: list[Passage], offered: list[Passage]) -> Iterator[str]:
        # A definition is sought in the whole paper, and an assumption in the running text.
        among = [*self.paper.text, *(p for claim in self.claims for p in claim if key == "define")]
        among.sort(key=lambda passage: passage.start)
        yield f"{key} = ["
        after = -1
        for passage in sorted((*chosen, *offered), key=lambda passage: passage.start):
            entry = _string(to_tex(_shape(passage, among, after), mark_products=False))
            where = self._where(passage.start)
            if passage in offered:
                yield f"  # {entry},  # {where}: {_short(passage)}"
            else:
                yield f"  {entry},  # guess, {where}: {_short(passage)}"
                after = passage.start
        yield "]"

    def _algorithm(self) -> Iterator[str]:
        if self.pseudocode_problem:
            yield _comment(
                f"With an [algorithm] table the pseudocode is assumed. But {self.pseudocode_problem}"
            )
        elif self.pseudocode:
            yield "[algorithm]  # guess: the claims are about the first pseudocode, so its lines are assumed"

    def _claims(self) -> Iterator[str]:
        for theorem in self.paper.document.theorems:
            where = self._where(theorem.statement.start) + ("" if theorem.proof else ", has no proof")
            yield f"[claims.{_key(theorem.label)}]  # {theorem.name}, {where}"

    def _where(self, offset: int) -> str:
        place = self.paper.document.place(offset)
        own = place.file == str(self.paper.document.path)
        return f"line {place.line}" if own else f"{Path(place.file).name}:{place.line}"


def _formulas(commands: Iterable[Command]) -> Iterator[Math]:
    for command in commands:
        yield from command.formulas
        yield from _formulas((*command.body, *command.otherwise))


def _shape(passage: Passage, among: list[Passage], after: int) -> Node:
    """A shape that finds the formula and leaves its constants open, so that they can be edited."""
    whole = passage.tree or ANYTHING
    first = passage.link(0) if passage.chain.links else whole
    if isinstance(first, Op) and len(first.args) > 1:
        kept = int(isinstance(first.args[0], Number))
        shape = Op(first.op, tuple(arg if k == kept else ANYTHING for k, arg in enumerate(first.args)))
        if find(among, shape, after) is passage:
            return shape
    return whole


def _short(passage: Passage) -> str:
    return textwrap.shorten(re.sub(r"[\x00-\x1f\x7f]", " ", passage.source()), 70, placeholder=" ...")


def _comment(text: str) -> str:
    return textwrap.fill(text, 108, initial_indent="# ", subsequent_indent="# ", break_on_hyphens=False)


def _string(text: str) -> str:
    """TeX reads best in TOML's single quotes, which cannot hold a prime."""
    return f"'{text}'" if text.isprintable() and "'" not in text else json.dumps(text, ensure_ascii=False)


def _key(text: str) -> str:
    return text if re.fullmatch(r"[A-Za-z0-9_-]+", text) else _string(text)


def _list(names: list[Name]) -> str:
    return f"[{', '.join(_string(to_tex(name)) for name in names)}]"
