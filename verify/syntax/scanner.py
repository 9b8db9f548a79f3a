"""Text to items, as TeX would: commands take their arguments, scripts attach, and layout drops out."""

from __future__ import annotations

import re
from collections.abc import Callable
from copy import copy
from functools import lru_cache
from typing import NamedTuple

from verify.syntax import spellings as known
from verify.syntax.brackets import arrange
from verify.syntax.decorations import accented, in_font, italic_word, join_names, stacked, words
from verify.syntax.items import ENDS, MAX_DIGITS, MAX_NESTING, STARTS, Item, Unreadable, find, has, problem

_TOKEN = re.compile(
    r"\s*(\\[a-zA-Z]+|\\.|[0-9]+(?:(?:\{,\}|\\,)[0-9]{3}(?![0-9]))*(?:\.[0-9]+)?|\.\.\.|\.[0-9]+"
    r"|:=|=:|[<>=]=|\S)",
    re.DOTALL,
)
_LETTERS = re.compile(r"[a-zA-Z]+")
_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
_OPTION = re.compile(r"\*?(?:\[[-+\s.0-9]*(?:pt|mm|cm|em|ex|in|\\[a-z]+)\s*\])?")
_UNBRACED = re.compile(r"\s*([-0-9])(\.?[0-9]+)")
_THOUSANDS = re.compile(r"(?:,[0-9]{3})+(?![0-9])")
_POSITION = re.compile(r"\[[tbc]\]")
_LENGTH = re.compile(r"\s*[-+]?[0-9.]+\s*[a-z]{2}")
_SCIENTIFIC = re.compile(r"[eE][-+]?[0-9]+")
_MATH_IN_TEXT = re.compile(r"\$([^$]+)\$")
_ANY_OPTION = re.compile(r"\s*\[[^\]]*\]")
_UNICODE_SCRIPTS = {"above": known.SUPERSCRIPTS, "below": known.SUBSCRIPTS}


class Brace(NamedTuple):
    """What a brace spans, the label on it, and where both stand in the text."""

    content: list[Item]
    label: list[Item]
    start: int
    end: int


class Scanned(NamedTuple):
    items: list[Item]
    braces: list[Brace]


@lru_cache(maxsize=4096)
def scan(text: str) -> Scanned:
    """Raises `Unreadable` only past the limit on nesting; any other fault becomes a `problem` item.

    A formula is scanned once to find the functions and again to be parsed, so callers share the items.
    """
    scanner = _Scanner(text)
    return Scanned(scanner.run(""), scanner.braces)


class _Scanner:
    def __init__(self, text: str, at: int = 0, depth: int = 0) -> None:
        self.text = text
        self.at = at
        self.depth = depth
        self.upright = False
        self.braces: list[Brace] = []

    def run(self, closer: str) -> list[Item]:
        r"""The items up to `closer`: `}`, `]`, `\end`, or "" for the end of the text."""
        start = self.at
        items: list[Item] = []
        tab = gap = False
        while match := _TOKEN.match(self.text, self.at):
            token, self.at = match[1], match.end()
            if token == closer:
                break
            if token == "&":
                tab, gap = True, gap or tab
            elif token in known.GAPS:
                gap = True
            elif token in known.FONT_SWITCHES:
                return _finished(items + self._in_font(known.FONT_SWITCHES[token], closer))
            elif token in "^_'′" or token in known.SUPERSCRIPTS or token in known.SUBSCRIPTS:
                self._script(token, items)
            elif new := self._items(token, match.start(1)):
                new[0].tab |= tab
                new[0].gap |= gap
                tab = gap = False
                items += new
        else:
            if closer:
                items.append(problem(f"{closer} is missing", max(start - 1, 0), self.at))
        return _finished(items)

    def _nested(self, closer: str | None) -> list[Item]:
        """The items up to `closer`, or those of one token if it is None."""
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise Unreadable(f"nested more than {MAX_NESTING} deep", self.at - 1)
        items = self._one_token() if closer is None else self.run(closer)
        self.depth -= 1
        return items

    def _argument(self) -> list[Item]:
        return self._nested("}" if self._takes("{") else None)

    def _one_token(self) -> list[Item]:
        match = _TOKEN.match(self.text, self.at)
        if not match or match[1] in ("}", "&", "^", "_", r"\end", "\\\\"):
            return [problem("an argument is missing", max(self.at - 1, 0), self.at)]
        token, start = match[1], match.start(1)
        token = token if token[0] == "\\" else token[0]
        self.at = start + len(token)
        if token.isascii() and token.isalnum():
            return [Item("name" if token.isalpha() else "number", token, start, self.at)]
        return _finished(self._items(token, start))

    def _takes(self, token: str) -> bool:
        match = _TOKEN.match(self.text, self.at)
        if match is None or match[1] != token:
            return False
        self.at = match.end()
        return True

    def _skip(self, pattern: re.Pattern[str]) -> None:
        if match := pattern.match(self.text, self.at):
            self.at = match.end()

    def _raw_argument(self) -> str:
        self._takes("*")
        if not self._takes("{"):
            match = _TOKEN.match(self.text, self.at)
            self.at = match.end() if match else self.at
            return match[1] if match else ""
        start, depth = self.at, 1
        for brace in _BRACE.finditer(self.text, start):
            depth += (brace[0] == "{") - (brace[0] == "}")
            if not depth:
                self.at = brace.end()
                return self.text[start : brace.start()]
        raise Unreadable("} is missing", start - 1)

    def _script(self, token: str, items: list[Item]) -> None:
        start = self.at - 1
        while items and items[-1].kind == "brace" and not items[-1].content:
            items.pop()
        if not items:
            items.append(problem("a script has nothing to stand on", start, self.at))
        base = items[-1]
        if token in "'′":
            base.primes, base.end = base.primes + 1, self.at
            return
        slot = "above" if token == "^" or token in known.SUPERSCRIPTS else "below"
        script = self._argument() if token in "^_" else self._unicode_script(_UNICODE_SCRIPTS[slot])
        base.end = self.at
        if base.text in ("otimes", "oplus", "cap", "cup"):  # with limits, it stands for its big form
            base.kind, base.text = "big", "big" + base.text
        if getattr(base, slot) is not None:
            items.append(problem("a symbol has two scripts in one place", start, self.at))
        elif token in "^_" and (unbraced := _UNBRACED.match(self.text, start + 1)):
            first, rest = unbraced[1], unbraced[2]
            readings = f"x{token}{{{first}{rest}}} or x{token}{{{first}}} \\cdot {rest}"
            items.append(problem(f"two readings: {readings}", start, self.at))
        setattr(base, slot, script or None)

    def _unicode_script(self, letters: dict[str, str]) -> list[Item]:
        start = self.at - 1
        while self.text[self.at : self.at + 1] in letters:
            self.at += 1
        items = _Scanner("".join(letters[letter] for letter in self.text[start : self.at])).run("")
        for item in items:
            item.start, item.end = start, self.at
        return items

    def _items(self, token: str, start: int) -> list[Item]:
        if symbol := known.SYMBOLS.get(token):
            if token == "!" and self.text[self.at : self.at + 1] == "=":
                return self._not_equal(start)
            return [Item(symbol[0], symbol[1], start, self.at, role=known.BAR_ROLES.get(token, ""))]
        if token[0] == "\\":
            return self._command(token, start)
        if token.isascii() and token.isalpha():
            return [self._letter(token, start)]
        if token.isascii() and token[-1].isdigit():
            return [self._number(token, start)]
        if token == "{":
            content = self._nested("}")
            return [Item("brace", "", start, self.at, (content,))]
        if token == "√":
            return self._root(token, start)
        return [] if token in "~\u200b" else [problem(f"{token} is out of place", start, self.at)]

    def _letter(self, letter: str, start: int) -> Item:
        if not self.upright and not self.text[start - 1 : start].isalpha():
            run = _LETTERS.match(self.text, start)
            if run and len(run[0]) > 2 and (found := italic_word(run[0], start)):
                self.at = found.end
                return found
        return Item("name", letter, start, self.at)

    def _number(self, token: str, start: int) -> Item:
        if len(token) > MAX_DIGITS:
            return problem(f"a number has more than {MAX_DIGITS} digits", start, self.at)
        if (groups := _THOUSANDS.match(self.text, self.at)) and groups[0][1] == "0":
            self.at = groups.end()
            whole = token + groups[0]
            return problem(f"two readings: {whole.replace(',', '')} or the list {whole}", start, self.at)
        if power := _SCIENTIFIC.match(self.text, self.at):
            self.at = power.end()
            readings = rf"{token} \cdot 10^{{{power[0][1:]}}} or {token} \cdot {' '.join(power[0])}"
            return problem(f"two readings: {readings}", start, self.at)
        return Item("number", token.replace("{,}", "").replace(r"\,", ""), start, self.at)

    def _not_equal(self, start: int) -> list[Item]:
        """`x != y` is a programmer's inequality, while `n!=6` may be a factorial."""
        self.at += 1
        if self.text[start - 1 : start].isspace():
            return [Item("relation", "!=", start, self.at)]
        doubt = problem(r"two readings: a \neq b or (a!) = b", start, start + 1)
        return [doubt, Item("relation", "=", start + 1, self.at)]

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
                inner = _Scanner(self.text[: offset + found.end(1)], offset + found.start(1), self.depth)
                inner.braces = self.braces
                items, position = items + inner._nested(""), found.end()
        return items if has(items[:1], "forall", "if", "and") else self._spanning(items, start)

    def _delimiter(self, role: str, start: int) -> list[Item]:
        match = _TOKEN.match(self.text, self.at)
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


_SPECIAL: dict[str, Callable[[_Scanner, str, int], list[Item]]] = {
    **dict.fromkeys(("\\\\", r"\cr", r"\newline"), _Scanner._row),
    **dict.fromkeys((r"\overset", r"\stackrel", r"\underset"), _Scanner._stacked),
    **dict.fromkeys((r"\substack", r"\crampedsubstack"), _Scanner._substack),
    **dict.fromkeys((r"\splitfrac", r"\splitdfrac"), _Scanner._split),
    **dict.fromkeys((r"\qty", r"\quantity"), _Scanner._quantity),
    **dict.fromkeys((r"\ip", r"\innerproduct"), _Scanner._inner_product),
    **dict.fromkeys(known.BRACES, _Scanner._braced),
    r"\sqrt": _Scanner._root,
    r"\begin": _Scanner._environment,
    r"\not": _Scanner._negated,
}


def _with_commas(items: list[Item]) -> list[Item]:
    r"""`1, \dots n` and `t = 1 \dots n` are lists, though commas are missing."""
    result: list[Item] = []
    for index, item in enumerate(items):
        before = items[max(index - 2, 0) : index]
        after = items[index + 1] if index + 1 < len(items) else None
        counts = [each.kind for each in before] == ["relation", "number"] and before[0].text == "="
        if item.text != r"\dots" or after is None or not (counts or has([*before[-1:], after], "comma")):
            result.append(item)
            continue
        comma = Item("comma", ",", item.start, item.start)
        result += [comma, item] if before and before[-1].kind in ENDS else [item]
        result += [comma] if after.kind in STARTS else []
    return result


def _finished(items: list[Item]) -> list[Item]:
    if len(items) == 1 and items[0].kind != "brace":
        return items
    if (over := find(items, ("over",))) is not None and not has(items[over + 1 :], "over"):
        parts = (_finished(items[:over]), _finished(items[over + 1 :]))
        return [Item("command", "div", items[0].start, items[-1].end, parts)]
    if any(item.text == r"\dots" for item in items):
        items = _with_commas(items)
    return join_names(arrange(items))
