"""What a formula can be in a sentence: a term, a relation, or a quantifier that lacks its clause."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from verify.latex.document import Math
from verify.prose.forms import Form, beside, both, mood
from verify.prose.meaning import Fact
from verify.prose.symbols import COMPARISONS, DOTS, is_symbol, listed, mentioned
from verify.syntax.tree import Call, Chain, Name, Node, Op, Side

ParseFormula: TypeAlias = Callable[[Math], tuple[Chain, ...]]

#: Stands for a term that was not read.
UNREAD = Op("unread", ())
_RELATIONS = frozenset({"maps", "exists", "forall", "not", "and", "or", "implies", "impliedby", "iff"})
_QUANTIFIER = re.compile(r"\s*\\(forall|exists)(?![a-zA-Z])")
_LAST_MARK = re.compile(r"([,;])(?:\\end\{[^{}]*\}|\\q?quad|\\[\\,;:! ]|[\s&~}])*\Z")


def last_mark(math: Math) -> str:
    """The comma or semicolon that a formula ends in, or ""."""
    found = _LAST_MARK.search(math.text, max(0, len(math.text.rstrip()) - 60))
    while found and math.text[found.start() - 1 : found.start()] == "\\":
        found = _LAST_MARK.search(math.text, found.start() + 1)
    return found[1] if found else ""


def categories(math: Math, parse: ParseFormula) -> dict[str, object]:
    """The formula's value in each category that it has."""
    chains = parse(math)
    found = _QUANTIFIER.match(math.text)
    if found and len(chains) == 1 and not _is_whole(chains[0]):
        rest = replace(math, text=" " * found.end() + math.text[found.end() :])
        inner = categories(rest, parse)
        return {f"<{found[1]} {name[1:]}": value for name, value in inner.items()}
    if len(chains) == 1 and not _is_relation(chains[0], math):
        tree = chains[0].sides[0].tree or UNREAD
        things = (tree,) if math.text.lstrip().startswith(("(", "\\left")) else listed(tree)
        return {"<terms>": things} | ({"<term>": things[0]} if len(things) == 1 else {})
    form = both(*(mood("claim", _chain(math, c)) if c.aside else _chain(math, c) for c in chains))
    return {"<relation>": form} | ({"<display>": form} if math.display else {}) if chains else {}


def _is_whole(chain: Chain) -> bool:
    r"""Does the quantifier have its clause? `\forall x, y \in K` has none."""
    tree = _tree(chain)
    if chain.conditions:
        letters = [side.tree for side in chain.conditions]
        is_range = isinstance(tree, Op) and tree.op == "in" and is_symbol(tree.args[0])
        return not (tree and is_range and all(is_symbol(x) and x not in mentioned(tree) for x in letters))
    return isinstance(tree, Op) and tree.op in ("forall", "exists")


def _is_relation(chain: Chain, math: Math) -> bool:
    tree = chain.sides[0].tree
    if chain.links or chain.conditions or tree is None:
        return bool(chain.links or chain.conditions or math.display or "\\exists" in math.text)
    rows = tree.args[::2] if isinstance(tree, Op) and tree.op == "cases" else (tree,)
    return any(isinstance(row, Op) and row.op in (*_RELATIONS, *COMPARISONS, "=", "!=") for row in rows)


def _tree(chain: Chain) -> Node | None:
    sides = [side.tree for side in chain.sides if side.tree is not None]
    if len(sides) < len(chain.sides):
        return None
    links = tuple(Op(link.op, (a, b)) for link, a, b in zip(chain.links, sides, sides[1:], strict=False))
    return sides[0] if not links else as_range(links[0]) if len(links) == 1 else Op("and", links)


def as_range(tree: Node) -> Node:
    r"""`t = 1, \dots, T` is a membership."""
    match tree:
        case Op("=", (Name() as name, Op("tuple", members))) if DOTS in members and is_symbol(name):
            if all(not isinstance(member, Name) or not member.below for member in members[:1]):
                return Op("in", (name, Op("set", members)))
    return tree


def _chain(math: Math, chain: Chain) -> Form:
    tree = _tree(chain)
    fact = Fact(tree, math.start + chain.sides[0].start, math.start + chain.sides[-1].end, math, chain)
    left = chain.sides[0].tree
    form = Form("atom", things=subjects(tree) if tree else listed(left) if left else (UNREAD,), fact=fact)
    for side in reversed(chain.conditions):
        form = _conditional(math, side, form)
    return form


def _conditional(math: Math, side: Side, body: Form) -> Form:
    tree = side.tree and as_range(side.tree)
    things = subjects(tree) if tree else ()
    condition = Form("atom", things=things, fact=Fact(tree, math.start + side.start, math.start + side.end))
    if side.role == "where":
        return beside(condition, body)
    names = bindable(condition)
    if side.role != "forall" or not names:
        return Form("if", (condition, body))
    bare = isinstance(tree, Name) or (isinstance(tree, Op) and tree.op == "tuple")
    return Form("every", (both() if bare else condition, body), names)


def subjects(tree: Node) -> tuple[Node, ...]:
    r"""What a relation is about: `x` in `x \in K`, `0 < x` and `0 < x < 1`, and `f` in `f: D \to R`."""
    if not isinstance(tree, Op) or tree.op == "tuple":
        return listed(tree)
    if tree.op == "and" and all(isinstance(link, Op) and link.op in COMPARISONS for link in tree.args):
        links = [link for link in tree.args if isinstance(link, Op)]
        sides = (*(link.args[0] for link in links), links[-1].args[1])
        if DOTS in sides:  # As in `a_1 \ge a_2 \ge \dots > 0`.
            return listed(
                Op("tuple", tuple(x for x in sides if isinstance(x, Name) and (x.below or x == DOTS)))
            )
        return tuple(x for side in sides[1:-1] for x in listed(side))
    if tree.op == "and":
        return subjects(tree.args[0])
    if tree.op in _RELATIONS and tree.op != "maps":
        return ()
    left, right = tree.args[0] if tree.args else tree, tree.args[-1] if tree.args else tree
    mirrored = tree.op == "=:" or (tree.op in COMPARISONS and not isinstance(left, Name | Call | Op))
    return listed(right if mirrored else left)


def bindable(form: Form) -> tuple[Name, ...]:
    """The symbols that a relation can give a range to, after "for all". An equation gives none."""
    tree = form.fact.tree if form.fact else None
    if tree is None or (isinstance(tree, Op) and tree.op in ("=", ":=", "=:", "gets")):
        return ()
    things = [x for thing in form.things for x in _parts(thing)]
    return tuple(x for x in things if isinstance(x, Name)) if all(map(is_symbol, things)) else ()


def _parts(tree: Node) -> tuple[Node, ...]:
    """The ends of an interval, or the coordinates of a point."""
    return tree.args if isinstance(tree, Op) and tree.op in ("closed", "point") else (tree,)
