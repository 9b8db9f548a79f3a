"""Finds the symbols of a spec that the paper now writes with other letters.

A symbol is known by its role: the shapes of the spec that it stands in. The renaming under which the most
shapes are found is taken, if it is one to one and the old letters have left their places.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from verify.elaborate.vocabulary import base_of, is_bold, is_letter
from verify.errors import InputError
from verify.spec.schema import ClaimSpec, Spec, SpecFile
from verify.structure.paper import Paper, all_formulas, command_formulas
from verify.structure.passages import find
from verify.structure.shapes import ANYTHING, matches, outline
from verify.syntax.binding import walk
from verify.syntax.parser import parse_expression
from verify.syntax.printer import to_tex
from verify.syntax.tree import Big, Call, Name, Node, Op

#: From the spec's letters to the paper's. A letter is a name's text without bold.
Renaming: TypeAlias = dict[str, str]
_TOKEN = re.compile(r"\\text\{[^{}]*\}|\\[a-zA-Z]+|[a-zA-Z]")
_GREEK_OR_ACCENT = re.compile(r"\\mathcal\{\w\}|\\(?!text\b)[a-zA-Z]+")
_NO_LETTERS = frozenset({"?", "0", "1", "\\dots", "\\cdot", "\\infty", "\\geq", ">", "\\text{any}"})


def letters_in(trees: Iterable[Node]) -> Counter[str]:
    names = (base_of(node) for tree in trees for node in walk(tree) if isinstance(node, Name))
    return Counter(letter for letter in names if letter not in _NO_LETTERS)


def with_names(node: Node, change: Callable[[Name], Name]) -> Node:
    """The tree with each name changed, its subscripts first."""

    def each(nodes: Iterable[Node]) -> tuple[Node, ...]:
        return tuple(with_names(part, change) for part in nodes)

    if isinstance(node, Name):
        return change(replace(node, below=each(node.below)))
    if isinstance(node, Call):
        return Call(change(replace(node.head, below=each(node.head.below))), each(node.args))
    if isinstance(node, Big):
        above = node.above and with_names(node.above, change)
        return Big(node.op, each(node.below), above, with_names(node.body, change))
    return Op(node.op, each(node.args)) if isinstance(node, Op) else node


def renamed(node: Node, renaming: Mapping[str, str]) -> Node:
    def change(name: Name) -> Name:
        if (letter := renaming.get(base_of(name))) is None:
            return name
        stem, caret, mark = letter.partition("^")
        return replace(name, text=f"\\bm{{{stem}}}{caret}{mark}" if is_bold(name) else letter)

    return with_names(node, change) if renaming else node


def _spec_trees(paper: Paper, spec_file: SpecFile) -> dict[str, Node]:
    """The tree of each formula of a spec. One that cannot be read is reported where it is used."""
    functions = {base_of(paper.name(text)) for text in spec_file.spec.symbols.functions}

    def is_function(name: Name) -> bool:
        return base_of(name) in functions or paper.is_function(name)

    trees = {}
    for text in spec_file.formulas():
        try:
            trees[text] = parse_expression(text, is_function)
        except InputError:
            continue
    return trees


def _shapes(spec: Spec, trees: Mapping[str, Node]) -> Iterator[Node]:
    """What a spec leads one to expect in the paper. Its other formulas are its own."""
    model, symbols, chance = spec.model, spec.symbols, spec.chance
    texts = [*model.given, *model.define, *model.mixtures, *model.maximisers.values()]
    texts += [fact.check for fact in model.facts]
    texts += [*spec.algorithm.implements.values(), spec.algorithm.branch] if spec.algorithm else []
    for entry in (*spec.claims.values(), ClaimSpec(spans=spec.text)):
        texts += [*entry.states, *entry.shapes()]
    yield from (trees[text] for text in texts if text in trees)
    members = [*symbols.variables.items(), *((text, symbols.element_set) for text in symbols.elements)]
    for member, holder in members:
        if member in trees and holder in trees:
            yield Op("in", (trees[member], trees[holder]))
    if chance and isinstance(draw := trees.get(chance.draw), Name) and chance.parts:
        parts = tuple(trees.get(text, ANYTHING) for text in chance.parts)
        yield Op("=", (replace(draw, below=(ANYTHING,)), Op("tuple", parts)))
        yield Op("sim", (ANYTHING, trees.get(chance.law, ANYTHING)))


class _Merit(NamedTuple):
    """Why one change of letters is better than another, the weightiest reason first."""

    shapes_gained: float
    takes_free_letters: bool
    keeps_accents: bool
    uses: int


class _Search:
    def __init__(self, paper: Paper, spec_file: SpecFile) -> None:
        forms = [form for passage in paper.everywhere(with_pseudocode=True) for form in passage.forms]
        program = paper.passages_in(command_formulas(sum(paper.document.algorithms[:1], ())))
        self.written = letters_in(forms)
        self.in_program = letters_in(tree for passage in program for tree in passage.trees)
        self.parts: dict[object, dict[Node, None]] = defaultdict(dict)
        for part in (node for form in forms for node in walk(form)):
            self.parts[outline(part)][part] = None
        spec, trees = spec_file.spec, _spec_trees(paper, spec_file)
        self.trees = {text: with_names(tree, self._as_one_letter) for text, tree in trees.items()}
        self.letters = set(letters_in(self.trees.values()))
        self.shapes = {shape: set(letters_in([shape])) for shape in _shapes(spec, self.trees)}
        symbols = spec.symbols
        kinds = (symbols.reals, symbols.integers, symbols.sizes, symbols.elements, spec.model.given)
        self.declared = set(letters_in(self.trees[x] for texts in kinds for x in texts if x in self.trees))
        self._found: dict[Node, bool] = {}

    def _as_one_letter(self, name: Name) -> Name:
        """A symbol such as `t_0` may have been renamed as a whole, while `t` stays."""
        is_whole = name.below and not any(is_letter(x) or x == ANYTHING for i in name.below for x in walk(i))
        is_gone = base_of(name) in self.written and name not in self.parts[Name]
        return Name(to_tex(name)) if is_whole and is_gone and not is_bold(name) else name

    def is_found(self, shape: Node, renaming: Renaming) -> bool:
        if (shape := renamed(shape, renaming)) not in self._found:
            self._found[shape] = any(matches(shape, part) for part in self.parts[outline(shape)])
        return self._found[shape]

    def run(self) -> Renaming:
        renaming: Renaming = {}
        while better := self._improved(renaming):
            renaming = better
        while stray := [old for old, new in renaming.items() if not self._is_clean(old, new, renaming)]:
            renaming = {old: new for old, new in renaming.items() if old not in stray}
        return renaming | self._accented(renaming)

    def _accented(self, renaming: Renaming) -> Renaming:
        r"""With `x` renamed to `a`, `\bar{x}` and `x^*` follow it, if the paper has them so."""
        gone = self.letters - self.written.keys() - renaming.keys()
        found = {old: _TOKEN.sub(lambda token: renaming.get(token[0], token[0]), old) for old in sorted(gone)}
        return {
            old: new for old, new in found.items() if new in self.written and new not in renaming.values()
        }

    def _is_clean(self, old: str, new: str, renaming: Renaming) -> bool:
        """The old letter has left its places, and the new one names nothing else."""
        shapes = (shape for shape, letters in self.shapes.items() if old in letters)
        stays = any(self.is_found(s, {**renaming, old: old}) for s in shapes if not isinstance(s, Name))
        has_left = old not in self.written or old in renaming.values() or not stays
        return has_left and (new not in self.letters or new in renaming)

    def _improved(self, renaming: Renaming) -> Renaming | None:
        lost = [shape for shape in self.shapes if not self.is_found(shape, renaming)]
        proposals = {pairs for shape in lost for pairs in self._proposals(shape, renaming)}
        best = max(((self._merit(renaming, dict(pairs)), pairs) for pairs in proposals), default=None)
        return renaming | dict(best[1]) if best and best[0].shapes_gained > 0 else None

    def _merit(self, renaming: Renaming, more: Renaming) -> _Merit:
        concerned = [shape for shape, letters in self.shapes.items() if not letters.isdisjoint(more)]
        gain = sum(self.is_found(s, renaming | more) - self.is_found(s, renaming) for s in concerned)
        # A letter that is still in use needs more than one shape against it.
        gain -= sum(old in self.written or new in self.letters for old, new in more.items())
        return _Merit(
            gain / len(more),
            self.letters.isdisjoint(more.values()),
            all(_TOKEN.findall(old)[1:] == _TOKEN.findall(new)[1:] for old, new in more.items()),
            sum(self.written[letter] for letter in more.values()),
        )

    def _proposals(self, shape: Node, renaming: Renaming) -> Iterator[tuple[tuple[str, str], ...]]:
        for part in self.parts[outline(shape)]:
            pairs = _pairing(shape, part)
            if pairs is None or any(renaming.get(old, new) != new for old, new in pairs.items()):
                continue
            more = {old: new for old, new in pairs.items() if old != new and old not in renaming}
            if isinstance(shape, Name) and not all(self._may_move_alone(*pair) for pair in more.items()):
                continue
            for old, new in list(more.items()):
                if new in self.letters and old in self.written and new not in {*renaming, *pairs}:
                    more[new] = old  # Two letters may have changed places.
            targets = [*renaming.values(), *more.values()]
            if more and len(set(targets)) == len(targets):
                yield tuple(sorted(more.items()))

    def _may_move_alone(self, old: str, new: str) -> bool:
        """A bare name is too little evidence to assume anything of a symbol outside the pseudocode."""
        is_free = old not in self.written and new not in self.letters
        return is_free and (new in self.in_program or old not in self.declared)


def _pairing(shape: Node, part: Node) -> Renaming | None:
    """The letters of the part that stand in the places of the shape's, if it fits but for them."""
    pairs: Renaming = {}

    def same(ours: Name, theirs: Name) -> bool:
        old, new = base_of(ours), base_of(theirs)
        if _NO_LETTERS.intersection((old, new)):
            return ours.text == theirs.text
        return is_bold(ours) == is_bold(theirs) and pairs.setdefault(old, new) == new

    return pairs if matches(shape, part, same) else None


def _finds_all_at_once(paper: Paper, spec_file: SpecFile) -> bool:
    """A quick test that nothing is renamed: the spec's letters and shapes are all there."""
    trees, spec = _spec_trees(paper, spec_file), spec_file.spec
    text = " ".join(math.text for math in all_formulas(paper.document))
    letters = letters_in(_shapes(spec, trees))
    if not all(token in text for letter in letters for token in _GREEK_OR_ACCENT.findall(letter)):
        return False
    stated = [p for theorem in paper.document.theorems for p in paper.passages(theorem.statement)]
    checked = (fact.check for fact in spec.model.facts if fact.check)
    named = (x for entry in spec.claims.values() for x in (*entry.states, *entry.shapes()))
    everywhere = [*stated, *paper.everywhere()]
    shapes = (*spec.model.given, *spec.model.define, *checked, *named)
    written = {node.text for p in stated for tree in p.trees for node in walk(tree) if isinstance(node, Name)}
    sizes = (trees.get(x) for x in spec.symbols.sizes)
    return all(x in trees and find(everywhere, trees[x]) for x in shapes) and all(
        isinstance(size, Name) and size.text in written for size in sizes
    )


def find_renaming(paper: Paper, spec_file: SpecFile) -> tuple[Renaming, dict[str, str]]:
    """The letters that have changed, and the new text of each formula of the spec that has one."""
    if _finds_all_at_once(paper, spec_file):
        return {}, {}
    search = _Search(paper, spec_file)
    renaming = search.run()
    changed = {text: new for text, tree in search.trees.items() if (new := renamed(tree, renaming)) != tree}
    return renaming, {text: to_tex(tree, mark_products=False) for text, tree in changed.items()}
