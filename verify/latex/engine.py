"""The loop that expands macros. It only ever rewrites text: nothing in a paper is executed."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Literal, TypeAlias

from verify.errors import InputError
from verify.latex.folder import Folder
from verify.latex.macros import Macro
from verify.latex.stream import COMMAND_OR_BRACE, Output, Piece, Stream, joined
from verify.limits import MAX_EXPANSIONS, MAX_MACRO_DEPTH, MAX_TEX_NESTING

#: A macro, or the name of the built-in command that a name stands for.
Meaning: TypeAlias = Macro | str
Handler: TypeAlias = Callable[["Engine", Piece], None]
#: An open conditional: its branch was chosen, or both are read, or it is the formula of an `\ifmmode`.
Branch: TypeAlias = Literal["chosen", "both", "math"]

#: Any `\if...` that is not known, such as one that a package makes.
UNKNOWN_CONDITIONAL = "if?"


class Engine:
    """The state of expansion. The commands that change it are in `handlers`, by name."""

    def __init__(self, folder: Folder, handlers: Mapping[str, Handler]) -> None:
        self.folder = folder
        self.stream = Stream(folder.root)
        self.output = Output(folder.root)
        self.handlers = handlers
        self.meanings: dict[str, Meaning] = {name: name for name in handlers}
        self.branches: list[Branch] = []
        #: Each change of how a counter prints: (offset, counter, the new `\the...` or None).
        self.counter_formats: list[tuple[int, str, str | None]] = []
        #: The offset of `\begin{document}`.
        self.body_start: int | None = None
        #: The command that `\csname` built last.
        self.built = ""
        #: How many proofs `\proof` has opened that `\endproof` has yet to close.
        self.bare_proofs = 0
        self._saved: list[dict[str, Meaning | None]] = []
        self._expansions = 0

    def run(self) -> None:
        stream, meanings = self.stream, self.meanings
        while stream.more():
            piece, start = stream.piece, stream.position
            for found in COMMAND_OR_BRACE.finditer(piece.text, start, piece.end):
                name = found[1]
                if name is None:
                    if found[0] == "{":
                        self.open_group(piece, found.start())
                    else:
                        self.close_group()
                elif name in meanings or name.startswith("if"):
                    self.output.add(piece.cut(start, found.start()))
                    stream.position = found.end()
                    self.perform(name, piece.cut(*found.span()))
                    break
            else:
                self.output.add(piece.cut(start, piece.end))
                stream.position = piece.end

    def perform(self, name: str, use: Piece) -> None:
        meaning = self.meanings.get(name, UNKNOWN_CONDITIONAL)
        if isinstance(meaning, Macro):
            if self.can_follow(meaning):
                self.expand(meaning, use)
            else:
                self.output.add(use)
        elif meaning in self.handlers:
            self.handlers[meaning](self, use)
        else:
            self.output.add(use.makes("\\" + meaning))

    def can_follow(self, macro: Macro) -> bool:
        return all(name in self.meanings for name in macro.internals)

    def expand(self, macro: Macro, use: Piece) -> None:
        self._count(use, use.depth)
        macro.expand(use, self.stream)

    def flatten(self, text: str, use: Piece, depth: int = 0) -> str:
        """Text with its argument-free macros expanded, for where TeX needs a name or a number."""

        def replace(found: re.Match[str]) -> str:
            macro = self.meanings.get(found[1] or "")
            if not isinstance(macro, Macro) or macro.parameters:
                return found[0]
            self._count(use, depth)
            self.stream.charge(len(macro.text), use)
            return self.flatten(macro.text, use, depth + 1)

        return COMMAND_OR_BRACE.sub(replace, text) if "\\" in text else text

    def word(self, use: Piece) -> str:
        """The next argument, as a name."""
        return self.flatten(joined(self.stream.argument(use)), use).strip()

    def assign(self, name: str, meaning: Meaning | None, *, everywhere: bool = False) -> None:
        """Give a name a meaning, or take it away, until the open group ends."""
        if everywhere:
            for saved in self._saved:
                saved.pop(name, None)
        elif self._saved:
            self._saved[-1].setdefault(name, self.meanings.get(name))
        self._set(name, meaning)

    def open_group(self, piece: Piece, offset: int) -> None:
        if len(self._saved) >= MAX_TEX_NESTING:
            cause = f"groups and environments nest deeper than the limit of {MAX_TEX_NESTING}"
            raise InputError(cause, piece.cut(offset, offset).place)
        self._saved.append({})

    def close_group(self) -> None:
        if self._saved:
            for name, meaning in self._saved.pop().items():
                self._set(name, meaning)

    def _set(self, name: str, meaning: Meaning | None) -> None:
        if meaning is None:
            self.meanings.pop(name, None)
        else:
            self.meanings[name] = meaning
        if name.startswith("the"):
            self.counter_formats.append(
                (self.output.length, name[3:], meaning.text if isinstance(meaning, Macro) else None)
            )

    def _count(self, use: Piece, depth: int) -> None:
        self._expansions += 1
        if depth > MAX_MACRO_DEPTH:
            cause = f"macros nest deeper than the limit of {MAX_MACRO_DEPTH}"
        elif self._expansions > MAX_EXPANSIONS:
            cause = f"the paper expands more than the limit of {MAX_EXPANSIONS:,} macros"
        else:
            return
        raise InputError(f"{cause}; does {use} call itself?", use.place)
