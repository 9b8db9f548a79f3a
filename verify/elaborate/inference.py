"""The one place that infers the kinds of symbols, by unification over their declarations and uses.

Assumptions declare kinds. A conclusion adds only the conventions without which it has no meaning, and a proof
cannot narrow a symbol of its statement. A use that disagrees with the kind found has no meaning.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from verify.elaborate.customs import is_placeholder
from verify.elaborate.facts import Facts
from verify.elaborate.functions import Functions
from verify.elaborate.guesses import ambiguous
from verify.elaborate.integers import find_integers
from verify.elaborate.kinds import Form, Kind, form_of
from verify.elaborate.letters import NOT_REAL, Evidence, Letter
from verify.elaborate.matrices import find_matrices, find_unexplained, spread_opacity
from verify.elaborate.randomness import settle_chances
from verify.elaborate.scope import Scope
from verify.elaborate.shorthands import Shorthands, shorthands_in
from verify.elaborate.spreading import spread
from verify.elaborate.unification import Slot, number_slot, solve, unify
from verify.elaborate.vocabulary import Vocabulary, base_of, is_bold
from verify.logic.terms import Sort
from verify.syntax.binding import free_names
from verify.syntax.printer import to_tex
from verify.syntax.tree import Name, Node, Op


def infer(
    given: Sequence[Node] = (),
    stated: Sequence[Node] = (),
    used: Sequence[Node] = (),
    *,
    vocabulary: Vocabulary | None = None,
    functions: Functions | None = None,
    horizons: bool = True,
) -> Scope:
    """A scope for one claim: what is `given`, what is `stated` under all of it, and what its proof `used`.

    What `vocabulary` declares wins; it is not changed. `functions` is what the trees were parsed with. With
    `horizons`, the last round of a sum is at least 1 unless the text gives it a range.
    """

    def under(shorthands: Shorthands) -> Vocabulary:
        found = Vocabulary(open=True) if vocabulary is None else vocabulary.copy()
        found.shorthands = shorthands
        assumed = [part for tree in given for part in _conjuncts(shorthands.expanded(tree))]
        inference = _Inference(found, functions or Functions(), horizons)
        inference.read_statement(assumed, [shorthands.expanded(tree) for tree in stated])
        inference.read_proof([shorthands.expanded(tree) for tree in used])
        inference.publish()
        return found

    found = under(Shorthands())
    shorthands = shorthands_in(given, stated, used, found.kinds)
    found = under(shorthands) if shorthands else found
    found.only_in_proof = set(map(shorthands.expanded, ambiguous(used) - ambiguous([*given, *stated])))
    return Scope(found)


def _conjuncts(tree: Node) -> Iterator[Node]:
    if isinstance(tree := spread(tree), Op) and tree.op == "and":
        for part in tree.args:
            yield from _conjuncts(part)
    else:
        yield tree


def _matrix(tree: Node) -> Node:
    """The tree inside its universal quantifiers."""
    return _matrix(tree.args[-1]) if isinstance(tree, Op) and tree.op == "forall" else tree


def _bounds_of_lengths(trees: Sequence[Node]) -> Iterator[Name]:
    r"""The `D` of `\|x - y\| \le D`. It is a number, and a use of it as a set is what has no meaning."""
    for tree in trees:
        match _matrix(tree):
            case Op("<=" | "<", (Op("norm"), Name(_, ()) as bound)) if bound in free_names(tree):
                yield from () if is_placeholder(bound) else (bound,)


def _may_be_proved(stated: Sequence[Node]) -> bool:
    """False if all that is concluded has no meaning. Then no claim can pass by what a proof narrows."""
    trees = [
        tree for tree in stated if not (isinstance(tree, Op) and tree.op == "=" and len(set(tree.args)) == 1)
    ]
    return not trees or not all(isinstance(tree, Op) and tree.op == "the" for tree in trees)


def _declares(tree: Node) -> bool:
    inner = _matrix(tree)
    if not isinstance(inner, Op) or inner.op not in ("is", "in", "subset", "maps"):
        return False
    return inner.op != "in" or isinstance(inner.args[1], Name | Op)


class _Inference:
    def __init__(self, vocabulary: Vocabulary, functions: Functions, horizons: bool) -> None:
        self.vocabulary, self.functions, self.horizons = vocabulary, functions, horizons
        self.facts = Facts(vocabulary)
        self.evidence: Evidence = self.facts.evidence
        self.sorts: dict[Letter, Sort] = {}
        #: The statement's members of abstract sets, which the proof cannot make numbers.
        self.abstract: set[Letter] = set()
        self.unnamed: list[Name] = []

    def read_statement(self, assumed: Sequence[Node], stated: Sequence[Node]) -> None:
        self.evidence.assumed += assumed
        for name in _bounds_of_lengths(assumed):
            self.facts.letter(name, {}).slot.take("number")
        for tree in sorted(assumed, key=lambda tree: (not _declares(tree), _matrix(tree) is not tree)):
            self.facts.fact(tree, {}, assumed=True)
        find_unexplained(self.evidence)
        for tree in stated:
            self.facts.fact(tree, {}, assumed=False)
        if is_provable := _may_be_proved(stated):
            self._settle()
        self.vocabulary.stated = set(self.evidence.free)
        self.vocabulary.firsts = dict(self.evidence.firsts)
        self.vocabulary.differentiated = set(self.evidence.differentiated)
        self.vocabulary.projected = set(self.evidence.projected)
        for letter in self.evidence.letters() if is_provable else ():
            letter.stated = True
            if letter.slot.root().abstract and letter.slot.root().shape is None:
                self.abstract.add(letter)

    def read_proof(self, used: Sequence[Node]) -> None:
        for tree in used:
            self.facts.fact(tree, {}, assumed=False)
        self._settle()
        for slot in (slot.root() for letter in self.evidence.letters() for slot in _slots(letter)):
            if slot.shape == "vector" and slot.dimension is None:
                slot.dimension = self._unnamed_dimension()

    def _settle(self) -> None:
        letters = self.evidence.letters()
        self._find_functions(letters)
        find_integers(self.evidence, [letter for letter in letters if not letter.stated])
        for letter in letters:
            if letter not in self.sorts:
                self.sorts[letter] = self._sort(letter)
            if letter.integer:
                unify(letter.slot, number_slot())
        slots = [slot for letter in letters for slot in _slots(letter)]
        slots += [slot for product in self.evidence.products for slot in (product.result, *product.factors)]
        solve(self.evidence.products, slots)
        if self._borrow_shapes():
            solve(self.evidence.products, slots)
        find_matrices(self.evidence, self.vocabulary)
        spread_opacity(self.evidence)

    def _sort(self, letter: Letter) -> Sort:
        if not letter.integer:
            return "real"
        counts_from_one = letter.dimension or (letter.horizon and self.horizons and not letter.declared)
        return "size" if counts_from_one and not letter.ranged else "int"

    def _find_functions(self, letters: Sequence[Letter]) -> None:
        """What stands where a function does is one, and what is convex is a function or a set of vectors."""
        for letter in letters:
            if letter.arguments is None and letter.positions:
                peers = (x for x in letters if x.arguments and not letter.positions.isdisjoint(x.positions))
                letter.arguments = next((peer.arguments for peer in peers), None)
        for parameter in (x for x in self.evidence.bound.values() if x.arguments and x.positions):
            for letter in (x for x in letters if not parameter.positions.isdisjoint(x.positions)):
                for pair in zip(parameter.arguments or (), letter.arguments or (), strict=False):
                    unify(*pair)
        for letter, region in self.facts.convex:
            is_set = letter.slot.root().shape == "set"
            if letter.arguments is None and not is_set and (self.functions(letter.name) or region):
                letter.arguments = [Slot()]
            point = letter.arguments[0] if letter.arguments else letter.slot.members()
            point.root().spatial = True
            unify(point, region or Slot())
            unify(letter.slot, number_slot() if letter.arguments else Slot())

    def _borrow_shapes(self) -> bool:
        """A bound variable that nothing shows the shape of is a vector if the free symbol of its name is."""
        borrowed = False
        for (_, name), letter in self.evidence.bound.items():
            namesake, root = self.evidence.free.get(form_of(name)), letter.slot.root()
            if namesake and root.shape is None and namesake.slot.root().shape == "vector":
                borrowed |= unify(namesake.slot, root)
        return borrowed

    def _unnamed_dimension(self) -> Name:
        self.unnamed.append(Name(r"\text{dim}" + "'" * len(self.unnamed)))
        self.vocabulary.declare(self.unnamed[-1], "size")
        return self.unnamed[-1]

    def _kind_of_slot(self, slot: Slot, sort: Sort = "real") -> Kind:
        root = slot.root()
        shape = root.shape or ("element" if root.abstract else "number")
        if shape == "set":
            return Kind("set", member=self._kind_of_slot(root.members(), sort))
        if shape == "opaque":
            return Kind("opaque", remark=NOT_REAL)
        return Kind(shape, sort if shape == "number" else "real", root.dimension)

    def _kind(self, letter: Letter) -> Kind:
        kind = self._kind_of_slot(
            letter.slot, "int" if letter.holds_integers else self.sorts.get(letter, "real")
        )
        if letter.opaque:
            return Kind("opaque", sides=tuple(map(self._kind_of_slot, letter.sides)), remark=letter.opaque)
        if (
            letter.bare
            and letter.arguments is None
            and not letter.declared
            and base_of(letter.name) in self.functions.never_alone
        ):
            return Kind(
                "opaque", remark="only ever stands before parentheses: it may be a function or a factor"
            )
        if "function" in letter.declared or "projection" in letter.declared:
            kind = replace(kind, arguments=())
        if letter in self.abstract and kind.shape == "number":
            kind = Kind("element")
        if letter.arguments is not None:
            kind = replace(kind, arguments=tuple(map(self._kind_of_slot, letter.arguments)))
        if kind.shape == "number" and kind.sort != "real" and "integer" not in letter.declared:
            kind = replace(kind, remark="is an integer" + ", at least 1" * (kind.sort == "size"))
        return kind

    def publish(self) -> None:
        vocabulary, evidence = self.vocabulary, self.evidence
        for form, letter in evidence.free.items():
            kind = vocabulary.kinds[form] = self._kind(letter)
            if kind.shape == "vector" and not is_bold(letter.name):
                vocabulary.plain_vectors.add(form)
            if letter.bare:
                vocabulary.bare.add(form)
            if letter.spoken_of or letter.arguments is not None or letter.positions:
                vocabulary.introduced.add(form)
            vocabulary.properties[form] = frozenset(letter.declared)
        vocabulary.bound_kinds |= {key: self._kind(letter) for key, letter in evidence.bound.items()}
        vocabulary.usual |= {
            name: next(iter(all_)) for name, all_ in evidence.ranges.items() if len(all_) == 1
        }
        vocabulary.said += evidence.said
        if len(evidence.averaged_over) == 1 and vocabulary.theory.draws is None:
            (vocabulary.averaged_over,) = evidence.averaged_over
        vocabulary.equated |= {each.subject.name.text for each in evidence.equations if each.subject}
        vocabulary.has_dual_norm = evidence.has_dual_norm
        vocabulary.peers |= {
            (name, form)
            for (_, name), variable in evidence.bound.items()
            for form, letter in evidence.free.items()
            if form.text == name.text and letter.slot.root() is variable.slot.root()
        }
        self._refuse_clashes()
        settle_chances(evidence, vocabulary)

    def _refuse_clashes(self) -> None:
        r"""`x_i` is a coordinate of the vector `x`, so it cannot also be a set or an element."""
        kinds = self.vocabulary.kinds
        for form, kind in list(kinds.items()):
            if kind.shape != "vector":
                continue
            base = base_of(Name(form.text))
            coordinate, twin = Form(base, form.subscripts + 1), Form(base, form.subscripts)
            if coordinate in kinds and kinds[coordinate].shape not in ("number", "vector", "opaque"):
                kinds[coordinate] = Kind("opaque", remark=f"may be a coordinate of {to_tex(Name(form.text))}")
            elif coordinate in kinds and kinds[coordinate].shape == "number":
                kinds[coordinate] = replace(kinds[coordinate], sort="real", remark="")
            if twin != form and twin in kinds and kinds[twin].shape == "vector":
                kinds[twin] = Kind(
                    "opaque", remark="is a vector both in bold and not: they may be one or two"
                )


def _slots(letter: Letter) -> list[Slot]:
    member = letter.slot.root().member
    return [letter.slot, *letter.sides, *(letter.arguments or ()), *([member] if member else ())]
