"""What each command of a formula sets: fonts, accents, words, fractions, and layout that drops out."""

from __future__ import annotations

import re
from abc import ABC
from collections.abc import Callable
from copy import copy

from verify.syntax import spellings as known
from verify.syntax.cursor import TOKEN, Brace, Cursor
from verify.syntax.decorations import accented, in_font, stacked, words
from verify.syntax.items import Item, has, problem
from verify.syntax.tree import OPERATORS

_OPTION = re.compile(r"\*?(?:\[[-+\s.0-9]*(?:pt|mm|cm|em|ex|in|\\[a-z]+)\s*\])?")

_POSITION = re.compile(r"\[[tbc]\]")

_LENGTH = re.compile(r"\s*[-+]?[0-9.]+\s*[a-z]{2}")

_MATH_IN_TEXT = re.compile(r"\$([^$]+)\$")

_ANY_OPTION = re.compile(r"\s*\[[^\]]*\]")


class Commands(Cursor, ABC):
    def _command(self, name: str, start: int) -> list[Item]:
        if name in known.FONTS:
            self._takes("*")
            return self._spanning(self._in_font(known.FONTS[name], None), start)
        if name in known.TEXT:
            return self._text(start)
        if name in known.SIZES:
            return self._delimiter(known.SIZES[name], start)
        if name in known.COMMANDS:
            op, count = known.COMMANDS[name]
            parts = [self._argument() for _ in range(count)]
            return [Item("command", op, start, self.at, parts)]
        if name in known.SILENT or name[1:].isspace():
            return []
        if name in known.ACCENTS:
            return [accented(known.ACCENTS[name], self._argument(), start, self.at)]
        if name in known.TRANSPARENT:
            return self._transparent(name, start)
        if name in _SPECIAL:
            return _SPECIAL[name](self, name, start)
        return self._rare_command(name, start)

    def _rare_command(self, name: str, start: int) -> list[Item]:
        if name in known.BRACKET_COMMANDS:
            self._takes("*")
            content = self._argument()
            return [Item("group", known.BRACKET_COMMANDS[name], start, self.at, (content,))]
        if name in known.REFERENCES:
            self._raw_argument()
            return [Item("prose", "by reference", start, self.at)]
        if name in known.SPACED_WORDS:
            return list(filter(None, [words(f" {known.SPACED_WORDS[name]} ", start, self.at)]))
        if name in known.SILENT_WITH_ARGUMENT:
            self._raw_argument()
        elif name in known.SKIPS:
            self._skip(_LENGTH)
        elif name == r"\MoveEqLeft":
            self._skip(_ANY_OPTION)
        else:
            return [problem(f"{name} is not a command that the reader knows", start, self.at)]
        return []

    def _row(self, name: str, start: int) -> list[Item]:
        self._skip(_OPTION)
        return [Item("row", "", start, self.at)]

    def _stacked(self, name: str, start: int) -> list[Item]:
        note, base = self._argument(), self._argument()
        return [stacked(note, base, under=name == r"\underset", start=start, end=self.at)]

    def _substack(self, name: str, start: int) -> list[Item]:
        return [Item("comma", ",", i.start, i.end) if i.kind == "row" else i for i in self._argument()]

    def _split(self, name: str, start: int) -> list[Item]:
        """The two lines of a numerator."""
        first, line_break, second = self._argument(), Item("row", "", self.at, self.at), self._argument()
        return [Item("brace", "", start, self.at, ([*first, line_break, *second],))]

    def _quantity(self, name: str, start: int) -> list[Item]:
        """In the physics package it sizes the brackets after it. In siunitx it has two arguments."""
        if not self._takes("{"):
            return []
        content = self._nested("}")
        if self.text[self.at :].lstrip().startswith("{"):
            return [problem("a quantity with a unit is not read", start, self.at)]
        return [Item("group", "{}", start, self.at, (content,))]

    def _inner_product(self, name: str, start: int) -> list[Item]:
        left, comma, right = self._argument(), Item("comma", ",", self.at, self.at), self._argument()
        return [Item("group", "<>", start, self.at, ([*left, comma, *right],))]

    def _braced(self, name: str, start: int) -> list[Item]:
        self._skip(_ANY_OPTION)
        content = self._argument()
        while self._takes("_") or self._takes("^"):
            label = self._argument()
            self.braces.append(Brace(list(map(copy, content)), label, start, self.at))
        return [Item("brace", "", start, self.at, (content,))]

    def _in_font(self, font: str, closer: str | None) -> list[Item]:
        outer, self.upright = self.upright, True
        items = self._argument() if closer is None else self._nested(closer)
        self.upright = outer
        return in_font(font, items)

    def _spanning(self, items: list[Item], start: int) -> list[Item]:
        if len(items) != 1:
            return [Item("brace", "", start, self.at, (items,))]
        items[0].start, items[0].end = start, self.at
        return items

    def _transparent(self, name: str, start: int) -> list[Item]:
        self._skip(_ANY_OPTION)
        if "color" in name:
            self._raw_argument()
        return self._spanning(self._argument(), start)

    def _text(self, start: int) -> list[Item]:
        source = self._raw_argument()
        if "$" in source and (mixed := self._mixed_text(source, start)):
            return mixed
        item = words(source, start, self.at)
        return [item] if item else []

    def _mixed_text(self, source: str, start: int) -> list[Item] | None:
        r"""Formulas with only keywords between them, as in `(for $t > 1$ and $x \in K$)`."""
        offset, inside = self.at - 1 - len(source), source.strip(" .,")
        if inside.startswith("(") and inside.endswith(")"):
            source = source.replace("(", " ", 1)[: source.rindex(")")]
        items: list[Item] = []
        position = 0
        for found in (*_MATH_IN_TEXT.finditer(source), None):
            between = source[position : found.start() if found else None]
            if (keyword := words(f" {between} ", start, start)) is not None and keyword.kind == "prose":
                return None
            items += [keyword] if keyword and (found or keyword.role == "word") else []
            if found:
                inner = type(self)(self.text[: offset + found.end(1)], offset + found.start(1), self.depth)
                inner.braces = self.braces
                items, position = items + inner._nested(""), found.end()
        return items if has(items[:1], "forall", "if", "and") else self._spanning(items, start)

    def _delimiter(self, role: str, start: int) -> list[Item]:
        match = TOKEN.match(self.text, self.at)
        if match is None:
            return [problem("a delimiter is missing", start, self.at)]
        token = match[1] if match[1][0] == "\\" else match[1][0]
        if token not in ".<>" and token not in known.SYMBOLS:
            return []
        self.at = match.start(1) + len(token)
        if token == ".":
            return []
        kind, text = known.SYMBOLS[{"<": r"\langle", ">": r"\rangle"}.get(token, token)]
        return [Item(kind, text, start, self.at, role=role or known.BAR_ROLES.get(token, ""))]

    def _root(self, name: str, start: int) -> list[Item]:
        unbraced = self.text[start] == "√"
        index = self._nested("]") if self._takes("[") else [Item("number", "2", start, self.at)]
        body = self._nested(")") if unbraced and self._takes("(") else self._argument()
        if self.text[self.at - 1].isalnum() and self.text[self.at : self.at + 1].isdigit():
            return [problem("two readings: the root may or may not cover the next digit", start, self.at)]
        return [Item("command", "root", start, self.at, (body, index))]

    def _negated(self, name: str, start: int) -> list[Item]:
        items = self._argument()
        if len(items) != 1 or items[0].kind != "relation":
            return [problem(r"\not needs a relation", start, self.at)]
        text = {"=": "!=", "in": "notin"}.get(items[0].text, "not " + items[0].text)
        if text not in OPERATORS:
            return [problem(r"this relation is not read with \not", start, self.at)]
        return [Item("relation", text, start, self.at)]

    def _environment(self, command: str, start: int) -> list[Item]:
        name = self._raw_argument().strip().rstrip("*")
        self._skip(_POSITION)
        if name in ("array", "subarray", "alignedat"):
            self._raw_argument()
        content = self._nested(r"\end")
        self._raw_argument()
        if name in known.ROW_ENVIRONMENTS:
            return [Item("brace", "", start, self.at, (content,))]
        if name not in known.CASE_ENVIRONMENTS | known.MATRIX_ENVIRONMENTS:
            return [problem(f"the environment {name} is not read", start, self.at)]
        kind = "cases" if name in known.CASE_ENVIRONMENTS else "matrix"
        return [Item("environment", kind, start, self.at, (content,))]


_SPECIAL: dict[str, Callable[[Commands, str, int], list[Item]]] = {
    **dict.fromkeys(("\\\\", r"\cr", r"\newline"), Commands._row),
    **dict.fromkeys((r"\overset", r"\stackrel", r"\underset"), Commands._stacked),
    **dict.fromkeys((r"\substack", r"\crampedsubstack"), Commands._substack),
    **dict.fromkeys((r"\splitfrac", r"\splitdfrac"), Commands._split),
    **dict.fromkeys((r"\qty", r"\quantity"), Commands._quantity),
    **dict.fromkeys((r"\ip", r"\innerproduct"), Commands._inner_product),
    **dict.fromkeys(known.BRACES, Commands._braced),
    r"\sqrt": Commands._root,
    r"\begin": Commands._environment,
    r"\not": Commands._negated,
}
