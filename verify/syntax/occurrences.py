"""How each name of a formula stands to the parentheses after it, before anything is known of its kind."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, TypeAlias

from verify.syntax.items import MAX_LENGTH, Item, Unreadable, has, spelling
from verify.syntax.operands import Reader
from verify.syntax.scanner import scan
from verify.syntax.scripts import read_name
from verify.syntax.tree import Name

Use: TypeAlias = Literal["mapped", "applied", "before parentheses", "alone"]


def occurrences(text: str) -> list[tuple[Name, Use]]:
    r"""A name is `mapped` in `f: D \to R`, and `applied` where no factor would be written so: `f(x)`."""
    reader = Reader(lambda name: False)
    found: list[tuple[Name, Use]] = []
    try:
        items = scan(text).items if len(text) <= MAX_LENGTH else []
        if all(item.kind in ("name", "comma", "stop") for item in items) and len(items) < 3:
            return []  # The text only mentions it.
        for item, rest in _uses(items):
            name, raised = read_name(reader, item)
            if raised is not name and (item.text == "e" or spelling(item.above).isdigit()):
                found.append((name, "alone"))
            elif has(rest[:1], "colon") and any(each.text == "to" for each in rest):
                found.append((name, "mapped"))
            elif _is_applied(item, rest):
                found.append((name, "applied"))
            else:
                before = raised is name and rest and rest[0].is_group("()")
                found.append((name, "before parentheses" if before else "alone"))
    except (Unreadable, RecursionError):
        pass
    return found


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
    if not rest[0].is_group("()"):
        return False
    content = rest[0].content
    if has(content, "comma", "mid", "relation"):
        return True
    if rest[0].above and (spelling(rest[0].above) in ("T", r"\top") or any(item.above for item in content)):
        return False
    # Parentheses under an exponent, or around a fraction, are there for their own sake.
    single = len(content) == 1 and content[0].kind in ("name", "number")
    return single or (len(content) == 2 and content[0].kind == "name" and content[1].is_group("()"))
