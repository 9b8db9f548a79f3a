r"""Dots: `a_1 + \dots + a_n` and `f_1, \dots, f_T` as one term with an index that counts up in ones."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from verify.syntax.binding import children, free_names, replaced, shifted, walk
from verify.syntax.tree import DOTS, INFINITY, Big, BigOperator, Call, Name, Node, Number, Op, Operator

_INDEX_LETTERS = "ijkstlmnrpq"
_ZERO, _ONE = Number(Fraction(0)), Number(Fraction(1))
_HOLE = Name("#")
_MIRRORED: dict[str, Operator] = {"=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


class Run(NamedTuple):
    """`term` for each `variable` from `first` to `last`, or without end."""

    term: Node
    variable: Name
    first: Node
    last: Node | None

    @property
    def binder(self) -> Node:
        if self.last is None:
            return Op("in", (self.variable, Op("set", (self.first, DOTS))))
        return Op("in", (self.variable, Op("set", (self.first, DOTS, self.last))))


def run_in(parts: Sequence[Node]) -> tuple[Sequence[Node], Run, Sequence[Node]] | None:
    """The parts before the first run, the run, and the parts after it. None if the dots are not plain."""
    dots = parts.index(DOTS) if DOTS in parts else 0
    endless = dots == len(parts) - 1
    if dots < 1 + endless:
        return None
    start, end = (parts[dots - 2], parts[dots - 1]) if endless else (parts[dots - 1], parts[dots + 1])
    if (pattern := _pattern(start, end)) is None:
        return None
    term, first, last = pattern
    if counts_down(first, last):
        first, last = last, first
    elif not _counts_up(first, last):
        return None
    if endless and last != _plus(first, 1):
        return None
    at = dots - 1 - endless
    while at and _plain(parts[at - 1]) == _plain(replaced(term, {_HOLE: _plus(first, -1)})):
        at, first = at - 1, _plus(first, -1)
    before, after = parts[:at], parts[dots + 2 :]
    ends = free_names(first) | free_names(last)
    if any(_may_continue(term, ends, part) for part in (*before[-1:], *after[:1])):
        return None
    used = {node.text for part in parts for node in walk(part) if isinstance(node, Name)}
    index = Name(next((letter for letter in _INDEX_LETTERS if letter not in used), r"\iota'"))
    return before, Run(replaced(term, {_HOLE: index}), index, first, None if endless else last), after


def counts_down(start: Node, end: Node) -> bool:
    r"""As in `n, \dots, 1`, `5, \dots, 2` and `t, \dots, t - 3`."""
    first, last = shifted(start), shifted(end)
    if first is None or last is None:
        return False
    return first[1] > last[1] if first[0] == last[0] else last[0] is None and last[1] in (0, 1)


def _counts_up(start: Node, end: Node) -> bool:
    """From one letter to another, only the order of the alphabet shows which is the smaller."""
    first, last = ((shifted(node) or (None,))[0] for node in (start, end))
    if first is None or last is None:
        return first is None
    return (first.text.lower(), first.text.isupper()) <= (last.text.lower(), last.text.isupper())


def folded(op: BigOperator, parts: Sequence[Node]) -> list[Node]:
    """The operands of a sum, product, maximum or minimum, with each run of them as a big operator."""
    if DOTS not in parts or (found := run_in(parts)) is None:
        return list(parts)
    before, run, after = found
    if run.last is None:
        return list(parts)
    if op in ("sum", "prod"):
        big = Big(op, (Op("=", (run.variable, run.first)),), run.last, run.term)
    else:
        big = Big(op, (run.binder,), None, run.term)
    return [*before, big, *folded(op, after)]


def as_run(node: Node) -> Run | None:
    r"""The run that `a_1, \dots, a_n` or `(a_t)_{t=1}^T` is."""
    match node:
        case Op("sequence", (Op("set", (term,)) | term, Op("=" | ">=", (Name() as index, first)), *last)):
            return Run(term, index, first, last[0] if last and last[0] != INFINITY else None)
        case Op("tuple" | "set", parts) if found := run_in(parts):
            return None if found[0] or found[2] else found[1]
    return None


def is_several(node: Node) -> bool:
    return isinstance(node, Op) and node.op in ("tuple", "sequence")


def of_each(subjects: Node, fact: Callable[[Node], Node]) -> Node | None:
    """The fact said of each member of a list, which may hold runs. None if its dots are not plain."""
    if (run := as_run(subjects)) is not None:
        return _for_run(run, fact)
    if not isinstance(subjects, Op) or subjects.op != "tuple":
        return None
    parts: Sequence[Node] = subjects.args
    facts: list[Node] = []
    while DOTS in parts:
        if (found := run_in(parts)) is None:
            return None
        facts += [*map(fact, found[0]), _for_run(found[1], fact)]
        parts = found[2]
    return Op("and", (*facts, *map(fact, parts)))


def _for_run(run: Run, fact: Callable[[Node], Node]) -> Node:
    """The index is renamed if the fact has a symbol of that name."""
    taken = {node for node in walk(fact(_HOLE)) if isinstance(node, Name)}
    if run.variable in taken:
        index = Name(run.variable.text + "'")
        run = run._replace(term=replaced(run.term, {run.variable: index}), variable=index)
    return Op("forall", (run.binder, fact(run.term)))


def _pattern(start: Node, end: Node) -> tuple[Node, Node, Node] | None:
    """A term with holes, and the two values that fill them to give `start` and `end`."""
    pairs = set(_differences(start, end))
    if len(pairs) != 1:
        return None
    ((first, last),) = pairs
    if shifted(first) is None or shifted(last) is None:
        return None
    return _with_holes(start, end), first, last


def _same_head(one: Node, other: Node) -> bool:
    if shifted(one) is not None and shifted(other) is not None:
        return False
    if type(one) is not type(other) or len(children(one)) != len(children(other)):
        return False
    if isinstance(one, Name) and isinstance(other, Name):
        return one.text == other.text
    return isinstance(one, Call) or (isinstance(one, Op) and isinstance(other, Op) and one.op == other.op)


def _differences(one: Node, other: Node) -> Iterator[tuple[Node, Node]]:
    if one == other:
        return
    if not _same_head(one, other):
        yield one, other
        return
    for pair in zip(children(one), children(other), strict=True):
        yield from _differences(*pair)


def _with_holes(one: Node, other: Node) -> Node:
    if one == other:
        return one
    if not _same_head(one, other):
        return _HOLE
    parts = tuple(map(_with_holes, children(one), children(other)))
    if isinstance(one, Call) and isinstance(parts[0], Name):
        return Call(parts[0], parts[1:])
    if isinstance(one, Op):
        return Op(one.op, parts)
    return Name(one.text, parts) if isinstance(one, Name) else _HOLE


def _plus(node: Node, amount: int) -> Node:
    letter, shift = shifted(node) or (node, 0)
    total = Number(Fraction(abs(shift + amount)))
    signed = total if shift + amount >= 0 else Op("neg", (total,))
    if letter is None:
        return signed
    return Op("add", (letter, signed)) if shift + amount else letter


def _plain(node: Node) -> Node:
    """`1/1`, `x^1` and the like, as they are written at the start of a run."""
    if not isinstance(node, Op):
        return node
    args = tuple(map(_plain, node.args))
    if node.op in ("div", "pow") and args[1] == _ONE:
        return args[0]
    if node.op == "mul" and len(args) == 2 and args[0] == _ONE:
        return args[1]
    if node.op in ("pow", "root") and (args[0] == _ONE or args[1] == _ZERO):
        return _ONE
    return Op(node.op, args)


def _may_continue(term: Node, ends: frozenset[Name], neighbour: Node) -> bool:
    """Might the neighbour be one more member, so that the index does not count up in ones?"""
    families = {node.text for node in walk(term) if isinstance(node, Name) and _HOLE in node.below}
    families |= {node.head.text for node in walk(term) if isinstance(node, Call) and _HOLE in node.args}
    if neighbour == DOTS:
        return True
    if not families:
        return free_names(neighbour) <= free_names(term) | ends
    return all(_HOLE in pair for pair in _differences(term, neighbour))


def monotone(links: Sequence[Node]) -> Node | None:
    r"""What a chain such as `c \ge a_1 \ge \dots \ge a_n > 0` says. None if it has no plain run."""
    ops = [link for link in links if isinstance(link, Op) and link.op in _MIRRORED]
    mirrored = [Op(_MIRRORED[link.op], link.args[::-1]) for link in reversed(ops)]
    return _with_rising_index(ops) or _with_rising_index(mirrored) if len(ops) == len(links) else None


def _with_rising_index(ops: Sequence[Op]) -> Node | None:
    sides = [ops[0].args[0], *(link.args[1] for link in ops)]
    chained = all(link.args[0] == side for link, side in zip(ops, sides, strict=False))
    if not chained or sides.count(DOTS) != 1 or (found := run_in(sides)) is None:
        return None
    before, run, after = found
    start, end = len(before), len(ops) - len(after)
    op, index = ops[start].op, run.variable
    rises = run.last is None or replaced(run.term, {index: run.last}) == sides[end]
    if not rises or any(link.op != op for link in ops[start:end]):
        return None
    earlier = run._replace(last=run.last and _plus(run.last, -1))
    step = Op(op, (run.term, replaced(run.term, {index: _plus(index, 1)})))
    parts = [*ops[:start], Op("forall", (earlier.binder, step)), *ops[end:]]
    # By transitivity, the bounds at the two ends hold for every member.
    if before and op[0] in ("=", ops[start - 1].op[0]):
        parts.append(Op("forall", (run.binder, Op(ops[start - 1].op, (before[-1], run.term)))))
    if after and op[0] in ("=", ops[end].op[0]):
        parts.append(Op("forall", (run.binder, Op(ops[end].op, (run.term, after[0])))))
    return Op("and", tuple(parts))
