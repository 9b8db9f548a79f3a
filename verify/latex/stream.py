"""Text on its way through macro expansion, in pieces that remember where they come from."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from verify.errors import InputError, Place
from verify.latex.source import Source
from verify.limits import MAX_DOCUMENT_CHARACTERS

#: A command (with its name as group 1) or a brace. `@` always counts as a letter.
COMMAND_OR_BRACE = re.compile(r"\\([a-zA-Z@]+|.)|[{}]", re.DOTALL)
_TOKEN = re.compile(r"\\[a-zA-Z@]+|\\?.", re.DOTALL)
_STRUCTURE = re.compile(r"\\[a-zA-Z@]+|\\.|[{}\]]", re.DOTALL)
_SPACES = re.compile(r"[ \t\n]*")
_ENDS_IN_COMMAND = re.compile(r"\\[a-zA-Z@]+\Z")
#: What a piece costs at least, in characters, so that a flood of tiny pieces also meets the limit.
_PIECE_COST = 16


class Piece(NamedTuple):
    """`text[start:end]`. Tokens never run from one piece into the next."""

    text: str
    start: int
    end: int
    source: Source
    #: For text that a macro made, the offset of the macro's use in `source`; else -1.
    made_at: int = -1
    #: How many macros deep it was made.
    depth: int = 0

    def __str__(self) -> str:
        return self.text[self.start : self.end]

    @property
    def origin(self) -> int:
        return self.start if self.made_at < 0 else self.made_at

    @property
    def place(self) -> Place:
        return self.source.place(self.origin)

    def cut(self, start: int, end: int) -> Piece:
        return Piece(self.text, start, end, self.source, self.made_at, self.depth)

    def makes(self, text: str) -> Piece:
        """New text that stands where this piece does."""
        return Piece(text, 0, len(text), self.source, self.origin, self.depth + 1)


def _would_fuse(left: str, right: str) -> bool:
    r"""Whether joining would turn `\le` and `x` into `\lex`."""
    return right[:1].isalpha() and left[-1:].isalpha() and bool(_ENDS_IN_COMMAND.search(left[-80:]))


def joined(pieces: Sequence[Piece] | None) -> str:
    parts = [""]
    for text in filter(None, map(str, pieces or ())):
        parts.append(" " + text if _would_fuse(parts[-1], text) else text)
    return "".join(parts)


class Stream:
    """What is still to be read: the rest of `piece` from `position`, then the pieces that wait."""

    def __init__(self, source: Source) -> None:
        self.piece = Piece(source.text, 0, len(source.text), source)
        self.position = 0
        self._waiting: list[Piece] = []
        self._room = MAX_DOCUMENT_CHARACTERS - len(source.text)

    def more(self) -> bool:
        """Move on to a piece that has something left, if there is one."""
        while self.position >= self.piece.end:
            if not self._waiting:
                return False
            self.piece = self._waiting.pop()
            self.position = self.piece.start
        return True

    def charge(self, characters: int, at: Piece) -> None:
        self._room -= characters
        if self._room < 0:
            cause = f"the paper expands to more than the limit of {MAX_DOCUMENT_CHARACTERS:,} characters"
            raise InputError(cause, at.place)

    def push(self, pieces: Sequence[Piece]) -> None:
        """Have these read next."""
        if not pieces:
            return
        self.charge(sum(max(piece.end - piece.start, _PIECE_COST) for piece in pieces), pieces[0])
        if self.position < self.piece.end:
            self._waiting.append(self.piece.cut(self.position, self.piece.end))
            self.position = self.piece.end
        self._waiting += reversed(pieces)

    def surround(self, before: Sequence[Piece], after: Sequence[Piece]) -> None:
        """Have these read before and after all that is left."""
        self._waiting[:0] = reversed(after)
        self.push(before)

    def leave(self, source: Source) -> None:
        """Drop the rest of a file."""
        while self.more() and self.piece.source is source:
            self.position = self.piece.end

    def peek(self) -> str:
        """The next character after any spaces, or "" at the end."""
        while self.more():
            if spaces := _SPACES.match(self.piece.text, self.position, self.piece.end):
                self.position = spaces.end()
            if self.position < self.piece.end:
                return self.piece.text[self.position]
        return ""

    def accept(self, character: str) -> bool:
        found = self.peek() == character
        self.position += found
        return found

    def match(self, pattern: re.Pattern[str]) -> Piece | None:
        """Take what the pattern matches after any spaces."""
        found = self.peek() and pattern.match(self.piece.text, self.position, self.piece.end)
        if not found:
            return None
        self.position = found.end()
        return self.piece.cut(*found.span())

    def token(self, user: Piece) -> Piece:
        """The next command or character, which `user` needs."""
        if token := self.match(_TOKEN):
            return token
        raise InputError(f"the file ends where {user} needs an argument", user.place)

    def argument(self, user: Piece) -> list[Piece]:
        """A group without its braces, or a single token. A closing brace is left, and gives nothing."""
        if self.peek() == "}":
            return []
        token = self.token(user)
        return self.until("}", token) if token.text[token.start] == "{" else [token]

    def optional(self, user: Piece) -> list[Piece] | None:
        return self.until("]", self.token(user)) if self.peek() == "[" else None

    def until(self, closer: str, opener: Piece) -> list[Piece]:
        """Everything up to the token `closer` outside braces, which is taken and left out."""
        pattern = _STRUCTURE if closer in "}]" or closer[0] == "\\" else _TOKEN
        pieces: list[Piece] = []
        depth = 0
        while depth >= 0 and self.more():
            piece, start = self.piece, self.position
            for found in pattern.finditer(piece.text, start, piece.end):
                token = found[0]
                if depth == 0 and token == closer:
                    self.position = found.end()
                    return [*pieces, piece.cut(start, found.start())]
                depth += (token == "{") - (token == "}")
                if depth < 0:
                    break
            pieces.append(piece.cut(start, piece.end))
            self.position = piece.end
        raise InputError(f"this {opener} is never closed by {closer}", opener.place)

    def skipping(self) -> Iterator[str]:
        """Drop text, giving the name of each command as it goes by."""
        while self.more():
            found = COMMAND_OR_BRACE.search(self.piece.text, self.position, self.piece.end)
            self.position = found.end() if found else self.piece.end
            if found and found[1]:
                yield found[1]


class Output:
    """The expanded document, and the way back from its offsets to the files."""

    def __init__(self, root: Source) -> None:
        self.length = 0
        #: Where the text that packages left behind ends.
        self.packages_end = 0
        self._parts = [""]
        self._offsets = [0]
        self._origins = [(root, 0, False)]

    def add(self, piece: Piece) -> None:
        text = piece.text[piece.start : piece.end]
        if not text:
            return
        if _would_fuse(self._parts[-1], text):
            self._parts.append(" ")
            self.length += 1
        self._parts.append(text)
        self._offsets.append(self.length)
        self._origins.append((piece.source, piece.origin, piece.made_at < 0))
        self.length += len(text)
        if piece.source.package:
            self.packages_end = self.length

    def text(self) -> str:
        return "".join(self._parts)

    def place(self, offset: int) -> Place:
        offset = max(0, min(offset, self.length))
        index = bisect_right(self._offsets, offset) - 1
        source, origin, copied = self._origins[index]
        return source.place(origin + offset - self._offsets[index] if copied else origin)
