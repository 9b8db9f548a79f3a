"""A first guess at what the running text of a paper assumes and defines."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from verify.elaborate.vocabulary import is_letter
from verify.spec.draft_kinds import form_of
from verify.structure.cues import cues
from verify.structure.passages import Passage
from verify.syntax.binding import walk
from verify.syntax.tree import Call, Name, Node, Number, Op


def guess_model(text: Sequence[Passage], checked: Sequence[Passage]) -> tuple[list[Passage], list[Passage]]:
    """The assumptions and the definitions in the running text that bear on the checked formulas.

    A relation is assumed if its words say so, or if it brings in a symbol, a range or a recurrence.
    """
    given: list[Passage] = []
    defined: list[Passage] = []
    cue = cues(text, statement=False)
    wanted = forms_in(checked)
    nodes = [node for tree in trees_in(checked) for node in walk(tree)]
    indices = {part for node in nodes if isinstance(node, Name) for part in node.below}
    seen: set[tuple[str, int]] = set()
    for passage in text:
        subject, forms = subject_of(passage), forms_in([passage])
        new = subject is not None and form_of(subject) not in seen
        seen |= forms
        if not (passage.is_relation and passage.tree and forms & wanted) or only_says_a_kind(passage):
            continue
        # Made global, "suppose t > 1" would be about every t, and "let c = 0" would settle one case only.
        if subject in indices or _tries_a_value(passage):
            continue
        introduces = (new or _gives_an_interval(passage)) and not passage.math.display
        if _is_recurrence(passage):
            if all(other.left != passage.left for other in given):  # A second one would contradict it.
                given.append(passage)
        elif passage.op == ":=" or (cue[passage] == "let" and _could_define(passage)):
            defined.append(passage)
        elif cue[passage] in ("let", "assume") or (introduces and not cue[passage]):
            given.append(passage)
    return given, defined


def trees_in(formulas: Iterable[Passage]) -> list[Node]:
    """Whole relations where they were read, and else the sides that were."""
    trees: list[Node | None] = []
    for passage in formulas:
        trees += [passage.tree] if passage.tree else [side.tree for side in passage.chain.sides]
        trees += [side.tree for side in passage.chain.conditions]
    return [tree for tree in trees if tree]


def forms_in(formulas: Iterable[Passage]) -> set[tuple[str, int]]:
    return {form_of(node) for tree in trees_in(formulas) for node in walk(tree) if isinstance(node, Name)}


def subject_of(passage: Passage) -> Name | None:
    r"""The symbol that a relation is about: `\eta` in `\eta > 0` and in `0 < \eta < 1`."""
    sides = (side.tree for side in passage.chain.sides if not isinstance(side.tree, Number))
    match next(sides, None):
        case Call(name) | Op("maps", (Name() as name, *_)) | (Name() as name):
            return name
    return None


def _could_define(passage: Passage) -> bool:
    """`s_t = ...` can define a symbol, while `x_1 = 0` speaks of one member of a sequence."""
    head = subject_of(passage)
    return passage.op == "=" and head is not None and all(map(is_letter, head.below))


def _tries_a_value(passage: Passage) -> bool:
    head = subject_of(passage)
    numeric = isinstance(passage.chain.sides[-1].tree, Number)
    return passage.op == "=" and numeric and (head is None or not head.below)


def _gives_an_interval(passage: Passage) -> bool:
    match passage.tree:
        case Op("in", (Name(), Op("closed" | "tuple" | "open-closed" | "closed-open"))):
            return True
    return False


def _is_recurrence(passage: Passage) -> bool:
    head, right = passage.left, passage.chain.sides[-1].tree
    if passage.op not in ("=", ":=", "gets") or len(passage.chain.links) > 1 or not isinstance(head, Name):
        return False
    others = (node for node in walk(right or head) if isinstance(node, Name) and node != head)
    general = any(is_letter(node) for part in head.below for node in walk(part))
    return general and any(form_of(node) == form_of(head) for node in others)


def only_says_a_kind(passage: Passage) -> bool:
    r"""`x \in \mathbb{R}^d` and `t \in [T]` are said by the table of symbols."""
    match passage.tree:
        case Op("in", (_, Op("reals", (_, Name(r"\text{any}"))) | Op("range"))):
            return True
    return False
