r"""Finds a symbol that is used under a binder of one of its parameters, as `\eta = 1/T` is in `\sum_T \eta`.

It may then be one number or follow the bound letter. Whether its definition is in scope makes no difference.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from verify.structure.paper import Paper
from verify.structure.setting.equations import Equation, equation_of
from verify.structure.setting.givens import Given, Kind, Setting
from verify.structure.setting.mentions import Key, key_of, names_in
from verify.structure.setting.selection import Request
from verify.syntax.binding import children, walk
from verify.syntax.printer import to_tex
from verify.syntax.tree import Big, Name, Node, Op

_FOR_EACH = re.compile(r"(for|in|at) (each|every|all|any)\b.*\blet\b")


def why_captured(paper: Paper, setting: Setting, request: Request, trees: Sequence[Node]) -> str:
    """Why the trees have two readings; "" if they have one."""
    parameters = _Parameters(paper, setting, request)
    for tree in trees:
        free = names_in(tree)
        for binder in filter(_binds, walk(tree)):
            inside = names_in(binder)
            bound = names_in(*children(binder)) - inside
            for name in sorted(inside & free, key=repr):
                if clash := sorted(map(to_tex, bound & parameters.of(name))):
                    return (
                        f"{to_tex(name)} depends on {clash[0]}, which is bound where it is used: "
                        "give it that subscript, or bind another letter"
                    )
    return ""


def _binds(node: Node) -> bool:
    return isinstance(node, Big) or (isinstance(node, Op) and node.op in ("forall", "exists", "such"))


def _unwritten(equation: Equation) -> set[Name]:
    return names_in(equation.right) - names_in(*equation.places)


class _Parameters:
    """The symbols that a symbol depends on, though it is written without them."""

    def __init__(self, paper: Paper, setting: Setting, request: Request) -> None:
        self.paper, self.setting, self.request = paper, setting, request
        self._direct: dict[Key, set[Name]] = {}

    def of(self, name: Name) -> set[Name]:
        found: set[Name] = set()
        waiting = [name]
        while waiting:
            if (key := key_of(each := waiting.pop())) not in self._direct:
                self._direct[key] = set[Name]().union(*self._sources(each))
            waiting += self._direct[key] - found
            found |= self._direct[key]
        return found

    def _sources(self, name: Name) -> Iterator[set[Name]]:
        key, request = key_of(name), self.request
        own = [equation for equation in request.equations if key_of(equation.head) == key]
        yield from map(_unwritten, own)
        if own or any(key_of(other) == key for other in request.own):
            return
        said = [
            given
            for given in self.setting.lately_on(key.letter, request.at)
            if given.origin != "presumed" and key in map(key_of, given.subjects)
        ]
        since = max((g.start for g in said if g.singles_out or g.kind is Kind.EQUATION), default=0)
        yield from (self._given_by(g) for g in said if g.start >= since or request.at < g.until)

    def _given_by(self, given: Given) -> set[Name]:
        if given.kind is Kind.EQUATION and (equation := equation_of(given.fact)):
            return _unwritten(equation)
        is_on_subject = not given.subjects.isdisjoint(children(given.fact)[:1])
        if not is_on_subject or not _FOR_EACH.match(self.paper.outline(given.sentence).words):
            return set()
        ranges = self.paper.passages_in(given.sentence.formulas[:1])
        return names_in(*(tree for passage in ranges for tree in passage.trees)) - names_in(*given.subjects)
