"""Ties what a spec's model assumes to the sentences that support it, so that it fails when they go."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Literal, TypeAlias

from verify.elaborate.values import Meaningless
from verify.elaborate.vocabulary import base_of
from verify.latex.document import Sentence, spelled
from verify.prose.descriptions import widens
from verify.prose.hints import Role
from verify.prose.meaning import Meaning
from verify.results import Assumption
from verify.structure.paper import Paper
from verify.structure.passages import Passage
from verify.structure.premises import qualified
from verify.structure.setting.mentions import declared_by, heads, key_of
from verify.syntax.binding import free_names, walk
from verify.syntax.tree import Name, Node, Op

Setting: TypeAlias = Literal["stochastic", "adversarial"]

_INDEPENDENT = r"i\.i\.d\.?|iid|independent(ly)?( and identically distributed)?"
#: All the words between the draws and their law, in a sentence that calls them independent.
_DRAWN = re.compile(
    rf"(are |is |be )?(((sampled|drawn|generated) )?({_INDEPENDENT})( (draws|samples|copies))?"
    rf"|({_INDEPENDENT}) (sampled|drawn|generated))"
    r"( (across|over) (rounds|time)| (in|at) (each|every) round)?"
    r" (from|according to|with|of)"
    r"( (a|an|one|the|some|same|common|fixed|unknown|but|and|,|probability|distribution|law))*"
)
#: What may follow an assumption: the end of its clause, a range, or a verb that goes on to name something.
_FOLLOWS = re.compile(
    r"$|[,.;:)]|(and|for (all|each|every|any)|for \$|such that|is|are|be|denotes?|denoting|represent(s|ing)"
    r"|with \$|where|which|in (each|every|all))(\b|(?<=\$))"
)


def _words_after(paper: Paper, passage: Passage) -> str:
    tokens = paper.sentence_of(passage).tokens
    at = next(index for index, token in enumerate(tokens) if token.math == passage.math)
    if passage.math.text.rstrip().endswith((".", ",")):
        return ""
    return " ".join("$" if token.math else token.text.lower() for token in tokens[at + 1 :])


def _conditions(paper: Paper, passage: Passage) -> Iterator[Passage]:
    beside = paper.passages_in(paper.sentence_of(passage).formulas)
    return (other for other in beside if other.is_relation and other.math is not passage.math)


def is_unconditional(paper: Paper, passage: Passage) -> bool:
    """No "if" governs the formula, in words or in symbols."""
    sentence = paper.sentence_of(passage)
    outline = paper.outline(sentence)
    roles = [paper.role(other) for other in (passage, *_conditions(paper, passage))]
    return Role.IF not in roles and not outline.is_otherwise and not outline.has_worded_condition


def as_supported(paper: Paper, passage: Passage) -> Node | None:
    """An assumption, for those values of its variables that its own sentence allows."""
    sentence = paper.sentence_of(passage)
    if len(named := settings_in(paper.outline(sentence).words)) == 1:
        raise Meaningless(f"its sentence says it of the {named.pop()} setting only")
    if not is_unconditional(paper, passage):
        raise Meaningless("its sentence makes it conditional")
    if (meaning := paper.meaning_of(sentence)).unread is None:
        _require_outright(passage, meaning)
    else:
        _require_plain_words(paper, passage)
        text = f"this sentence, which is not understood, assumes {passage.source()}"
        paper.result.assumed.append(Assumption("trusted", None, paper.document.place(sentence.start), text))
    tree = qualified(passage.tree, (side.tree for side in passage.chain.conditions))
    free = set(free_names(tree)) if tree else set()
    variables = [name for name, _ in paper.vocabulary.variables.values() if name in free]
    conditions: list[Node | None] = []
    for other in _conditions(paper, passage):
        is_about_it = any(side.tree in variables for side in other.chain.sides)
        if paper.role(other) is Role.SOME and (is_about_it or _is_a_draw(paper, other.left)):
            raise Meaningless("its sentence says that it holds for some value, not for all")
        if is_about_it and other.tree not in conditions:
            conditions.append(other.tree)
    return qualified(tree, conditions)


def _require_outright(passage: Passage, meaning: Meaning) -> None:
    """The sentence must say the formula itself, and not that it is likely, or holds for some value."""
    for act in meaning.acts:
        facts = (act.fact, *(condition.fact for condition in act.conditions))
        if any(
            fact.math == passage.math
            and fact.chain
            and fact.start <= passage.end
            and passage.start <= fact.end
            for fact in facts
        ):
            return
        if act.fact.tree is not None and act.fact.tree in (passage.tree, *passage.forms[1:-1]):
            return
    raise Meaningless("its sentence does not say that it always holds")


def _require_plain_words(paper: Paper, passage: Passage) -> None:
    if not _FOLLOWS.match(after := _words_after(paper, passage)):
        raise Meaningless(f'the words "{" ".join(after.split()[:4])}" after it may limit it')
    if words := paper.outline(paper.sentence_of(passage)).limits:
        raise Meaningless(f'the words "{words}" in its sentence may limit it')


def _is_a_draw(paper: Paper, tree: Node | None) -> bool:
    letters = {base_of(node) for node in walk(tree) if isinstance(node, Name)} if tree else set()
    return not letters.isdisjoint((paper.vocabulary.draw, *paper.vocabulary.parts))


def require_one_range(paper: Paper, given: Passage) -> None:
    """The claims would not cover a second range that the text gives to the same symbol."""
    tree = given.tree
    if not isinstance(tree, Op) or tree.op not in ("in", "maps"):
        return
    for other in paper.text:
        alike = isinstance(other.tree, Op) and (other.tree.op, other.tree.args[0]) == (tree.op, tree.args[0])
        if alike and other.tree != tree and paper.role(other) not in (Role.IF, Role.EVERY, Role.CLAIM):
            cause = (
                f"{other.source()} differs from {given.source()}, which is what the claims are checked for"
            )
            paper.result.problems.append((paper.place(other), cause))


def require_not_withdrawn(paper: Paper, given: Passage) -> None:
    """A later sentence may take back the range that the model gives to a symbol."""
    subjects = {key_of(name) for name in declared_by(given.tree)} if given.tree else set()
    for other in (passage for passage in paper.text if passage.start > given.start and passage.tree):
        named = other.tree and (declared_by(other.tree) if other.is_relation else heads(other.tree))
        if not named or subjects.isdisjoint(map(key_of, named)) or paper.role(other) is Role.IF:
            continue
        sentence = paper.sentence_of(other)
        at = next(at for at, token in enumerate(sentence.tokens) if token.math == other.math)
        if widens(paper.outline(sentence).words.split(" "), at):
            cause = f"this sentence may take back {given.source()}, which is what the claims are checked for"
            paper.result.problems.append(
                (paper.place(other), f"{cause}; reword it, or use [means] in the spec")
            )
            return


def settings_in(words: str) -> set[Setting]:
    """The settings that some words name."""
    named = re.search(r"\b(setting|regime|case|model|environment|input|request)s?\b", words)
    both: tuple[Setting, ...] = ("stochastic", "adversarial")
    return {setting for setting in both if named and re.search(rf"\b{setting}\b", words)}


def independence(paper: Paper) -> Assumption | None:
    """The sentence which says that the spec's draws are independent, and have one law."""
    for sentence in paper.document.sentences:
        if _says_independent(paper, sentence):
            return Assumption("setting", None, paper.document.place(sentence.start), str(sentence))
    return None


def _says_independent(paper: Paper, sentence: Sentence) -> bool:
    places = [at for at, token in enumerate(sentence.tokens) if token.math]
    for at, end in zip(places, [*places[1:], len(sentence.tokens)], strict=False):
        words = spelled(sentence.tokens[at + 1 : end]).lower().replace(",", " ,").removesuffix(".")
        if _DRAWN.fullmatch(words) or (end == len(sentence.tokens) and _DRAWN.fullmatch(f"{words} from")):
            drawn = paper.passages_in(filter(None, [sentence.tokens[at].math]))
            outline = paper.outline(sentence)
            if drawn and _is_a_draw(paper, drawn[0].left) and not outline.limits:
                return True
    return False
