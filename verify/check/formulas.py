"""Formulas given as text, with their assumptions, read under the kinds that the user declares."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from verify.elaborate.declarations import EVERY_INDEX
from verify.elaborate.functions import Functions, functions_in
from verify.elaborate.inference import infer
from verify.elaborate.values import Meaningless
from verify.elaborate.vocabulary import base_of
from verify.errors import InputError, Place
from verify.latex.document import Math
from verify.structure.passages import Passage, passages
from verify.structure.script import Premise
from verify.syntax.binding import bound_names, quantified, walk
from verify.syntax.parser import parse_expression
from verify.syntax.printer import to_tex
from verify.syntax.properties import is_
from verify.syntax.tree import Big, Call, Name, Node, Op


class Formulas:
    def __init__(
        self,
        texts: Sequence[str],
        assume: Sequence[str],
        vectors: Iterable[str],
        integers: Iterable[str],
        functions: Iterable[str],
    ) -> None:
        self._declared = {base_of(_name(text, "--functions")) for text in functions}
        self.functions = _functions([*texts, *assume], self._declared)
        self.formulas = [self._passages(text) for text in texts]
        assumed = [(p, _assumed_tree(p)) for text in assume for p in self._passages(text)]
        claimed = [passage for formula in self.formulas for passage in formula]
        self._nodes = [n for p in (*claimed, *dict(assumed)) for tree in p.trees for n in walk(tree)]
        given = [tree for _, tree in assumed]
        given += [is_(name, "vector") for name in self._named(vectors, "--vectors")]
        given += [is_(name, "integer") for name in self._named(integers, "--integers")]
        given += [is_(name, "function") for name in self._heads() if base_of(name) in self._declared]
        if len(claimed) == 1:  # Its conditions hold of all that is claimed, so they can declare kinds.
            given += [side.tree for side in claimed[0].chain.conditions if isinstance(side.tree, Op)]
        stated = [tree for passage in claimed for tree in passage.trees]
        self.scope = infer(given, stated, functions=self.functions, horizons=False)
        self.premises = [self._premise(passage, tree) for passage, tree in assumed]

    def _passages(self, text: str) -> list[Passage]:
        return passages([Math(text, 0, display=True)], self.functions)

    def _heads(self) -> set[Name]:
        return {node.head for node in self._nodes if isinstance(node, Call)}

    def _named(self, texts: Iterable[str], option: str) -> list[Name]:
        """A name given without subscripts stands for its use with the fewest."""
        found = []
        for name in (_name(text, option) for text in texts):
            uses = [n for n in self._nodes if isinstance(n, Name) and n.text == name.text and not name.below]
            fewest = min(uses, key=lambda use: len(use.below), default=name)
            found.append(name if name.below else Name(name.text, (EVERY_INDEX,) * len(fewest.below)))
        return found

    def _premise(self, passage: Passage, tree: Node) -> Premise:
        try:
            return Premise(self.scope.assumption(tree), to_tex(tree))
        except Meaningless as error:
            source = passage.source()
            return Premise(None, source, f"the assumption {source} cannot be used: {error}")

    def problem_in(self, passage: Passage) -> str:
        """Why none of the passage's relations can be judged, if that is so."""
        unread = (side.problem for side in passage.chain.conditions if side.role == "words")
        problem = next(unread, "") or self._second_reading()
        return problem or ("" if passage.is_relation else "it has no relation, so there is nothing to prove")

    def problem_in_sides(self, passage: Passage) -> str:
        return self._second_reading() or next((s.problem for s in passage.chain.sides if s.problem), "")

    def _second_reading(self) -> str:
        """With no text around them, every letter may be a free number."""
        sure = self._declared | self.scope.vocabulary.differentiated | self.scope.vocabulary.domains.keys()
        for node in self._nodes:
            match node:
                case Op("extended", (Big() as wide,)):
                    letters = ", ".join(sorted(map(to_tex, bound_names(wide.below))))
                    return (
                        f"two readings: {to_tex(wide)}, or its later terms stand outside with {letters} free"
                    )
                case Call(head, (Op("add"),)) if base_of(head).removeprefix("\\nabla ") not in sure:
                    return (
                        f"{head.text}(x) has two readings: the function {head.text} at x (say so with "
                        f"--functions), or the product {head.text} \\cdot (x)"
                    )
        return ""


def _functions(texts: Sequence[str], declared: set[str]) -> Functions:
    r"""A letter that also stands alone is a factor, and so is `\eta` in `\eta(a + b)`."""
    found = functions_in(texts, declared)
    factors = {base for base, _ in found.alone} - found.certain
    return replace(found, bases=found.bases - factors, never_alone=frozenset())


def _name(text: str, option: str) -> Name:
    try:
        tree = parse_expression(text, lambda _: False)
    except InputError as error:
        raise InputError(f"`{text}` cannot be read: {error.cause}", Place(option)) from None
    if not isinstance(tree, Name):
        raise InputError(f"`{text}` is not one symbol (write Greek letters as in TeX: \\eta)", Place(option))
    return tree


def _assumed_tree(passage: Passage) -> Node:
    chain = passage.chain
    problem = next((side.problem for side in (*chain.sides, *chain.conditions) if side.problem), "")
    if chain.aside:
        problem = "it asserts a relation in passing"
    if problem or not passage.is_relation or passage.tree is None:
        cause = f"`{passage.math.text}` cannot be read: {problem or 'it is no relation'}"
        raise InputError(cause, Place("--assume"))
    return quantified(passage.tree, [(side.role, side.tree) for side in chain.conditions if side.tree])
