"""Checks one relation or chain, given as text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

from verify.check.certificates import Certificates
from verify.check.diagnosis import Diagnosis
from verify.check.lines import LineChecker
from verify.check.memory import Memory
from verify.check.proving import Proving
from verify.elaborate.scope import Scope
from verify.elaborate.values import Meaningless
from verify.elaborate.vocabulary import Vocabulary, base_of, is_bold
from verify.errors import InputError, Place
from verify.latex.document import Math
from verify.logic.terms import Term
from verify.logic.theory import Theory
from verify.results import Step, Verdict
from verify.structure.guessing import declare_guesses, spaces_in
from verify.structure.lines import ChainReader
from verify.structure.passages import Passage, passages
from verify.structure.premises import premise_in
from verify.structure.script import Premise
from verify.syntax.binding import walk
from verify.syntax.guess import guess_functions
from verify.syntax.parser import parse_expression
from verify.syntax.tree import Name, Node


def _has_text(text: str, name: Name) -> bool:
    return name.text == text


def _name(text: str, option: str) -> Name:
    try:
        tree = parse_expression(text, lambda _: False)
    except InputError as error:
        raise InputError(f"`{text}` cannot be read: {error.cause}", Place(option)) from None
    if not isinstance(tree, Name):
        raise InputError(f"`{text}` is not one symbol (write Greek letters as in TeX: \\eta)", Place(option))
    return tree


class _Setting:
    """Formulas with their assumptions, read under the kinds that the user gives."""

    def __init__(
        self,
        texts: Sequence[str],
        assume: Sequence[str],
        vectors: Iterable[str],
        integers: Iterable[str],
        functions: Iterable[str],
    ) -> None:
        self.functions = {base_of(_name(text, "--functions")) for text in functions}
        self.formulas = [self._passages(text) for text in texts]
        assumed = [passage for text in assume for passage in self._passages(text)]
        everything = [*assumed, *(passage for formula in self.formulas for passage in formula)]
        sides = (side for passage in everything for side in (*passage.chain.sides, *passage.chain.conditions))
        trees = [tree for tree in (*(side.tree for side in sides), *(p.tree for p in everything)) if tree]
        self.scope = Scope(Vocabulary(open=True, functions=self.functions))
        for text in integers:
            self.scope.vocabulary.declare(_name(text, "--integers"), "int")
        named = [_name(text, "--vectors") for text in vectors]
        given = [passage.tree for passage in assumed if passage.tree]
        given += [side.tree for passage in everything for side in passage.chain.conditions if side.tree]
        self.doubts = self._declare_vectors(named, trees, given)
        self.ambiguous = self._ambiguous_call([*texts, *assume])
        for passage in assumed:
            if not passage.is_relation or passage.tree is None:
                problem = next(
                    (side.problem for side in passage.chain.sides if side.problem), "it is no relation"
                )
                raise InputError(f"`{passage.math.text}` cannot be read: {problem}", Place("--assume"))
        self.premises: list[Premise] = [premise_in(self.scope, passage) for passage in assumed]

    def _passages(self, text: str) -> list[Passage]:
        return passages([Math(text, 0, display=True)], lambda name: base_of(name) in self.functions)

    def _declare_vectors(self, named: list[Name], trees: list[Node], given: list[Node]) -> list[str]:
        """A name given without subscripts is a vector with as few of them as it is ever written with."""
        names = [node for tree in trees for node in walk(tree) if isinstance(node, Name)]
        vectors = [name for name, _ in spaces_in(given)] + [name for name in names if is_bold(name)]
        for name in named:
            uses = [other for other in names if other.text == name.text and not name.below]
            vectors.append(min(uses, key=lambda use: len(use.below), default=name))
        vocabulary = self.scope.vocabulary
        declare_guesses(vocabulary, trees, given, vectors)
        keys = {vocabulary.key(vector) for vector in vectors}
        coordinates = any(not vocabulary.is_vector(name) and vocabulary.key(name) in keys for name in names)
        unnamed = coordinates and vocabulary.theory.dimension is None
        return ["the vectors' dimension has no name (assume a \\in \\mathbb{R}^n)"] * unnamed

    def _ambiguous_call(self, texts: Sequence[str]) -> str:
        """An `f` that only ever stands before parentheses may be a function or a factor."""
        for letter in sorted(guess_functions(texts) - self.functions):
            formulas = [Math(text, 0, display=True) for text in texts]
            applied = passages(formulas, partial(_has_text, letter))
            sides = [side.tree for passage in applied for side in passage.chain.sides if side.tree]
            nodes = [node for tree in sides for node in walk(tree)]
            calls = sum(getattr(node, "head", Name("")).text == letter for node in nodes)
            if calls and calls == sum(isinstance(node, Name) and node.text == letter for node in nodes):
                return (
                    f"{letter}(x) has two readings: the function {letter} at x (say so with --functions), "
                    f"or the product {letter} \\cdot (x)"
                )
        return ""


def prove(
    tex: str,
    *,
    assume: Sequence[str] = (),
    vectors: Sequence[str] = (),
    integers: Sequence[str] = (),
    functions: Sequence[str] = (),
    certificates: Path | None = None,
) -> list[Step]:
    """One step for each link of the chain. Each is judged on its own, under the assumptions."""
    proving = Proving(Memory())
    proving.memory.solver.start()
    setting, folder = _Setting([tex], assume, vectors, integers, functions), Certificates(certificates)
    steps: list[Step] = []
    checker = LineChecker(proving, steps, Diagnosis(proving), folder)
    for passage in setting.formulas[0]:
        reader = ChainReader(setting.scope, passage, lambda offset: Place("formula", 1, offset + 1))
        for line in reader.lines(None, "text", setting.premises, setting.doubts):
            step = line.step
            step.index, step.previous = len(steps), line.earlier[-1].step.index if line.earlier else None
            steps.append(step)
            if step.verdict != "unread" and (setting.ambiguous or not passage.is_relation):
                step.verdict, step.question = "unread", None
                step.reason = setting.ambiguous or "it has no relation, so there is nothing to prove"
            checker.check_alone(line, f"link {len(steps)}")
    empty = Step(
        0, None, "text", Place("formula", 1, 1), 1, tex, verdict="unread", reason="the formula is empty"
    )
    return steps or [empty]


def verdict(steps: Sequence[Step]) -> Verdict:
    """The verdict on a whole chain."""
    worst_first: tuple[Verdict, ...] = ("unread", "refuted", "unproved")
    return next(
        (v for v in worst_first if any(step.verdict == v for step in steps)), "proved" if steps else "unread"
    )


def read_terms(
    texs: Sequence[str],
    *,
    assume: Sequence[str] = (),
    vectors: Sequence[str] = (),
    integers: Sequence[str] = (),
) -> tuple[list[Term], tuple[Term, ...], Theory]:
    """Some expressions as terms, their assumptions, and the theory of both."""
    setting = _Setting(texs, assume, vectors, integers, ())
    found = []
    for tex, formula in zip(texs, setting.formulas, strict=True):
        problem = setting.ambiguous or next(
            (s.problem for p in formula for s in p.chain.sides if s.problem), ""
        )
        if problem or len(formula) != 1 or formula[0].tree is None or formula[0].is_relation:
            raise InputError(f"`{tex}` cannot be read: {problem or 'it must be one expression'}")
        try:
            found.append(setting.scope.number(formula[0].tree))
        except Meaningless as error:
            raise InputError(f"`{tex}` cannot be used: {error}") from None
    if doubt := next((premise.doubt for premise in setting.premises if premise.doubt), ""):
        raise InputError(doubt, Place("--assume"))
    return found, tuple(p.term for p in setting.premises if p.term), setting.scope.vocabulary.theory
