"""Guess, for a paper with no spec, which symbols it applies as functions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from verify.syntax.items import MAX_LENGTH, Item, Unreadable, has
from verify.syntax.operands import Reader
from verify.syntax.scanner import scan
from verify.syntax.scripts import read_name

#: Letters that are functions by custom.
_CUSTOMARY = frozenset({"f", "g", "h", "F", r"\ell", r"\phi", r"\varphi", r"\psi", r"\Phi", r"\Psi"})


def guess_functions(texts: Iterable[str]) -> set[str]:
    r"""The `Name.text` of each symbol that the formulas seem to apply.

    Nobody writes a factor as `(x)` or `(x, y)`, so one such use marks a function, as does `f: D \to R`. A
    symbol that is only ever seen before a sum, as in `\eta(a + b)`, is a factor, unless it never stands
    without parentheses and is a word or a customary letter for a function.
    """
    reader = Reader(lambda name: False)
    applied: set[str] = set()
    before_sums: set[str] = set()
    alone: set[str] = set()
    for text in set(texts):
        try:
            uses = list(_uses(scan(text).items)) if len(text) <= MAX_LENGTH else []
            for item, rest in uses:
                symbol = read_name(reader, item)[0].text
                if _is_applied(item, rest):
                    applied.add(symbol)
                else:
                    (before_sums if rest and rest[0].is_group("()") else alone).add(symbol)
        except (Unreadable, RecursionError):
            continue
    return applied | {text for text in before_sums - alone if text in _CUSTOMARY or text.startswith(r"\text")}


def _uses(items: list[Item]) -> Iterator[tuple[Item, list[Item]]]:
    """Each name, with what follows it."""
    for index, item in enumerate(items):
        if item.kind == "name":
            yield item, items[index + 1 : index + 8]
        for part in (*item.parts, item.below, item.above):
            if part:
                yield from _uses(part)


def _is_applied(name: Item, rest: list[Item]) -> bool:
    if not rest or any(item.text in (r"\top", "T", r"\text{T}") for item in name.above or ()):
        return False
    if rest[0].kind == "colon":
        return any(item.kind == "relation" and item.text == "to" for item in rest)
    if not rest[0].is_group("()"):
        return False
    content = rest[0].content
    if has(content, "comma", "mid", "relation"):
        return True
    # Parentheses under an exponent, or around a fraction, are there for their own sake.
    single = len(content) == 1 and content[0].kind in ("name", "number")
    return single or (len(content) == 2 and content[0].kind == "name" and content[1].is_group("()"))
