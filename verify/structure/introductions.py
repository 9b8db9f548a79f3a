"""The equations and assumptions of a proof that hold for all values of their letters."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from verify.elaborate.scope import Scope
from verify.prose.hints import Role
from verify.structure.paper import Paper
from verify.structure.passages import Passage
from verify.structure.premises import qualified
from verify.structure.setting.equations import Equation, equation_of
from verify.structure.setting.mentions import declared_by, indexes_in, letter_of, letters_in, names_in
from verify.syntax.tree import Name, Node, Number, Op

_FOR_ALL = re.compile(r"(, )?for (all|any|each|every) (\w+ )?\$")


def set_out(paper: Paper, scope: Scope, passage: Passage) -> Equation | None:
    """The equation for one symbol that a formula opens with, unless its words present it as a result."""
    tree = passage.opening.tree
    equation = tree and equation_of(scope.indexed(tree))
    return equation if equation and paper.is_set_out(passage) else None


def is_convention(passage: Passage) -> bool:
    """`1/a_0 = 0` is true of no number, so it can only say how that quotient is to be read."""
    match passage.tree:
        case Op("=" | ":=", (Op("div", (Number(one), Name(_, (Number(),)))), Number(zero))):
            return one == 1 and not zero
    return False


def is_first_use(equation: Equation, newcomers: Collection[str], earlier: Sequence[Passage]) -> bool:
    letter = letter_of(equation.head)
    met = letters_in([equation.right, *(tree for passage in earlier for tree in passage.trees)])
    return letter in newcomers and letter not in met


def for_all_places(scope: Scope, passage: Passage, equation: Equation) -> Node | None:
    """The equation for all values of its arguments, and of the subscripts that nothing fixes."""
    vocabulary = scope.vocabulary
    indexes = [name for name in indexes_in(equation.head) if vocabulary.find(name) in vocabulary.variables]
    arguments = equation.places[len(equation.head.below) :]
    used = [name for name in arguments if isinstance(name, Name) and name in names_in(equation.right)]
    ranges = [side.tree for side in passage.chain.conditions]
    ranged = {name for tree in ranges if tree for name in names_in(tree)}
    return qualified(passage.opening.tree, [*(x for x in (*indexes, *used) if x not in ranged), *ranges])


def for_all_that_follows(paper: Paper, passage: Passage) -> Node | None:
    r"""The tree of "$a_t > 0$ for all $t$". None if no such words follow the formula."""
    sentence = paper.sentence_of(passage)
    after = [token.math for token in sentence.tokens].index(passage.math) + 1
    found = _FOR_ALL.match(" ".join(paper.outline(sentence).words.split(" ")[after:]))
    if found is None or passage.tree is None or passage.chain.conditions:
        return None
    math = next(token.math for token in sentence.tokens[after:] if token.math)
    for binder in paper.passages_in([math])[:1]:
        if binder.tree is None or (binder.is_relation and paper.role(binder) is not Role.EVERY):
            break
        bound = declared_by(binder.tree) if binder.is_relation else names_in(binder.tree)
        if not bound.isdisjoint(names_in(passage.tree)):
            return Op("forall", (binder.tree, passage.tree))
    return None
