"""Text to items, as TeX would: commands take their arguments, scripts attach, and layout drops out."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from verify.syntax import spellings as known
from verify.syntax.brackets import arrange
from verify.syntax.commands import Commands
from verify.syntax.cursor import TOKEN, Brace
from verify.syntax.decorations import italic_word, join_names
from verify.syntax.items import ENDS, MAX_DIGITS, STARTS, Item, find, has, problem

_LETTERS = re.compile(r"[a-zA-Z]+")
_UNBRACED = re.compile(r"\s*([-0-9])(\.?[0-9]+)")
_THOUSANDS = re.compile(r"(?:,[0-9]{3})+(?![0-9])")
_SCIENTIFIC = re.compile(r"[eE][-+]?[0-9]+")
_UNICODE_SCRIPTS = {"above": known.SUPERSCRIPTS, "below": known.SUBSCRIPTS}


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


class _Scanner(Commands):
    def run(self, closer: str) -> list[Item]:
        start = self.at
        items: list[Item] = []
        tab = gap = False
        while match := TOKEN.match(self.text, self.at):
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

    def _one_token(self) -> list[Item]:
        match = TOKEN.match(self.text, self.at)
        if not match or match[1] in ("}", "&", "^", "_", r"\end", "\\\\"):
            return [problem("an argument is missing", max(self.at - 1, 0), self.at)]
        token, start = match[1], match.start(1)
        token = token if token[0] == "\\" else token[0]
        self.at = start + len(token)
        if token.isascii() and token.isalnum():
            return [Item("name" if token.isalpha() else "number", token, start, self.at)]
        return _finished(self._items(token, start))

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
            if run and len(run[0]) > 1 and (found := italic_word(self.text, start, run.end())):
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
