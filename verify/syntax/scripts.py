"""Subscripts and superscripts: which are part of a name, which are indices, and which are exponents."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from verify.syntax.binding import degree
from verify.syntax.items import MAX_EXPONENT, Item, Unreadable, has, spelling
from verify.syntax.spellings import SUBSCRIPT_WORDS
from verify.syntax.tree import ROUND_IN_PARENTHESES, SPAN, Name, Node, Number, Op

if TYPE_CHECKING:
    from verify.syntax.operands import Reader

#: Above a letter, or as the argument of `M_T`, this names an algorithm and is no product.
ACRONYM = re.compile(r"[A-Z]{3,}[0-9]?")
_TRANSPOSES = (r"\top", r"\text{T}", r"\text{t}")
#: The superscripts that mark a variant of a symbol, with their spelling in a name.
MARKS = {"*": "^*", "**": "^{**}", "+": "^+", "-": "^-", "circ": r"^\circ", "perp": r"^\perp"}
MARKS |= {mark: "^" + mark for mark in (r"\diamond", r"\dagger", r"\sharp", r"\bullet")}


def read_name(reader: Reader, item: Item) -> tuple[Name, Node]:
    """The name, and the name with its exponent. They are one object if it has none."""
    text = rf"\bm{{{item.text}}}" if item.bold else item.text
    if not item.scripted:
        name = Name(text)
        return name, name
    below: tuple[Node, ...] = ()
    if word := _word_below(item):
        text += f"_{{{word}}}"
    elif item.below:
        below = indices(reader, item.below)
    primes, above = item.primes, item.above or []
    while above and above[0].text == "'":
        primes, above = primes + 1, above[1:]
    is_acronym = ACRONYM.fullmatch(spelling(above)) and item.text not in ("e", r"\text{e}")
    mark = rf"^{{\text{{{spelling(above)}}}}}" if is_acronym else _mark(above)
    name = Name(text + "'" * primes + mark, below)
    if len(below) == 1 and isinstance(below[0], Op) and below[0].op == "slice":
        name = Name(name.text + SPAN, below[0].args)
    if mark or not above:
        return name, name
    if item.bold and spelling(above) == "T":
        return name, Op("transpose", (name,))
    if (
        len(above) == 1
        and above[0].is_group("()")
        and not above[0].scripted
        and name.text not in ("e", r"\text{e}")
    ):
        name = Name(name.text + ROUND_IN_PARENTHESES, (reader.read(above[0].content, above[0].start), *below))
        return name, name
    return name, raised(reader, name, above)


def indices(reader: Reader, items: list[Item]) -> tuple[Node, ...]:
    """`x_{ij}` has two subscripts, and `x_{2t}` has one."""
    if items[0].kind == "name" and all(item.kind in ("name", "number") for item in items):
        return tuple(reader.read([item], item.start) for item in items)
    if has(items, "mid"):
        return reader.argument(items, items[0].start)
    return reader.each(items, items[0].start)


def _word_below(item: Item) -> str:
    if not item.below or any(each.scripted or each.bold for each in item.below):
        return ""
    first, letters = item.below[0], spelling(item.below)
    if letters == "*":
        return r"\star"
    if len(item.below) == 1:
        if first.kind == "name":
            return first.text if first.text.startswith(r"\text{") else ""
        worded = first.kind in ("big", "function", "prose") or first.role == "word"
        if first.kind == "problem" and first.role:
            return rf"\text{{{first.role}}}"
        return rf"\text{{{first.text}}}" if worded else ""
    if len(letters) < 3 or len(letters) != len(item.below) or not letters.isalpha():
        return ""
    long = len(letters) > 3 and letters.islower() and not set(letters) <= set("ijklmnst")
    return (
        rf"\text{{{letters}}}"
        if item.text.startswith(r"\text{") or long or letters in SUBSCRIPT_WORDS
        else ""
    )


def _mark(above: list[Item]) -> str:
    text = spelling(above)
    if len(above) == 1 and not above[0].scripted and text not in _TRANSPOSES:
        if text.startswith(r"\text{"):
            return f"^{{{text}}}"
        if above[0].kind in ("big", "prose"):
            return rf"^{{\text{{{text}}}}}"
    return MARKS.get(text, "")


def raised(reader: Reader, base: Node, above: list[Item]) -> Node:
    text, at = spelling(above), above[0].start
    if text in _TRANSPOSES:
        return Op("transpose", (base,))
    if text == "+" and not isinstance(base, Number):
        return Op("pos", (base,))
    if mark := _mark(above):
        return Op("marked", (base, Name(mark)))
    if above[0].text == "otimes":
        return Op("tensor", (base, reader.read(above[1:], at)))
    exponent = reader.read(above, at)
    if base == Name(r"\text{e}"):
        return Op("exp", (exponent,))
    power = Op("pow", (base, exponent))
    if degree(power) > MAX_EXPONENT:
        raise Unreadable(f"an exponent is larger than the limit of {MAX_EXPONENT}", at)
    return power


def with_scripts(reader: Reader, node: Node, item: Item, *, below: bool = True) -> Node:
    """`node` under the scripts of `item`, which is no name. `below` is false if the subscript is used up."""
    if not item.scripted:
        return node
    if below and item.below:
        if spelling(item.below) == "+":
            node = Op("pos", (node,))
        elif has(item.below, "relation"):
            limits = (reader.read(part, item.start) for part in (item.below, item.above) if part)
            return Op("sequence", (node, *limits))
        elif isinstance(node, Number):
            raise Unreadable("a number has a subscript", item.below[0].start)
        else:
            node = Op("entry", (node, *indices(reader, item.below)))
    for _ in range(item.primes):
        node = Op("marked", (node, Name("'")))
    return raised(reader, node, item.above) if item.above else node
