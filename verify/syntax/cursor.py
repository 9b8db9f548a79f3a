"""A place in a formula's text, and the ways to take arguments there as TeX does."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from typing import NamedTuple

from verify.syntax.items import MAX_NESTING, Item, Unreadable

TOKEN = re.compile(
    r"\s*(\\[a-zA-Z]+|\\.|[0-9]+(?:(?:\{,\}|\\,)[0-9]{3}(?![0-9]))*(?:\.[0-9]+)?|\.\.\.|\.[0-9]+"
    r"|:=|=:|[<>=]=|\S)",
    re.DOTALL,
)

_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)


class Brace(NamedTuple):
    """What a brace spans, the label on it, and where both stand in the text."""

    content: list[Item]
    label: list[Item]
    start: int
    end: int


class Cursor(ABC):
    def __init__(self, text: str, at: int = 0, depth: int = 0) -> None:
        self.text = text
        self.at = at
        self.depth = depth
        self.upright = False
        self.braces: list[Brace] = []

    @abstractmethod
    def run(self, closer: str) -> list[Item]:
        r"""The items up to `closer`: `}`, `]`, `\end`, or "" for the end of the text."""

    @abstractmethod
    def _one_token(self) -> list[Item]:
        """The items of an argument that has no braces."""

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

    def _takes(self, token: str) -> bool:
        match = TOKEN.match(self.text, self.at)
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
            match = TOKEN.match(self.text, self.at)
            self.at = match.end() if match else self.at
            return match[1] if match else ""
        start, depth = self.at, 1
        for brace in _BRACE.finditer(self.text, start):
            depth += (brace[0] == "{") - (brace[0] == "}")
            if not depth:
                self.at = brace.end()
                return self.text[start : brace.start()]
        raise Unreadable("} is missing", start - 1)
