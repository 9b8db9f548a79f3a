"""A user's macro: how it takes its arguments, and what it is replaced by."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from verify.latex.stream import Piece, Stream

#: What an absent argument and a star stand for, as in LaTeX's own document commands.
NO_VALUE, STARRED, UNSTARRED = "-NoValue-", r"\BooleanTrue", r"\BooleanFalse"

_SLOT = re.compile(r"\\.|##|#([1-9])", re.DOTALL)
_INTERNAL = re.compile(
    r"\\([a-zA-Z]*@[a-zA-Z@]+|[a-zA-Z]+@|futurelet|catcode|loop|advance|ifcase|ifdim|ifcat|noexpand)(?![a-zA-Z])"
)
_MATHEMATICS = re.compile(r"\$|\\[\[(]|\\(?:begin|end|ensuremath|[lg]eq?)(?![a-zA-Z@])")


class Parameter(NamedTuple):
    kind: Literal["required", "optional", "star", "until", "literal"]
    #: The default of an optional argument, or the token that must come.
    text: str = ""


class Macro(NamedTuple):
    parameters: tuple[Parameter, ...]
    #: Text, and the numbers of the arguments that go between it.
    body: tuple[str | int, ...]
    #: The low-level commands without which it cannot be followed. Empty if it holds mathematics,
    #: since that must come out whatever else does.
    internals: frozenset[str] = frozenset()

    @classmethod
    def of(cls, body: str, parameters: tuple[Parameter, ...] = ()) -> Macro:
        count = sum(parameter.kind != "literal" for parameter in parameters)
        parts: list[str | int] = []
        copied = 0
        for slot in _SLOT.finditer(body):
            if slot[1] and int(slot[1]) <= count:
                parts += body[copied : slot.start()].replace("##", "#"), int(slot[1]) - 1
                copied = slot.end()
        parts.append(body[copied:].replace("##", "#"))
        internals = () if _MATHEMATICS.search(body) else _INTERNAL.findall(body)
        return cls(parameters, tuple(part for part in parts if part != ""), frozenset(internals))

    @property
    def text(self) -> str:
        """The body without its arguments."""
        return "".join(part for part in self.body if isinstance(part, str))

    def expand(self, use: Piece, stream: Stream) -> None:
        """Take the arguments from the stream and put the replacement in their place."""
        arguments = [_take(parameter, use, stream) for parameter in self.parameters]
        values = [argument for argument in arguments if argument is not None]
        # From the end, a part at a time, so that the limit on size is met before memory is spent.
        for part in reversed(self.body):
            stream.push([use.makes(part)] if isinstance(part, str) else values[part])


def _take(parameter: Parameter, use: Piece, stream: Stream) -> list[Piece] | None:
    match parameter.kind:
        case "required":
            return stream.argument(use)
        case "optional":
            given = stream.optional(use)
            return [use.makes(parameter.text)] if given is None else given
        case "star":
            return [use.makes(STARRED if stream.accept("*") else UNSTARRED)]
        case "until":
            return stream.until(parameter.text, use)
        case "literal":
            if str(token := stream.token(use)) != parameter.text:
                stream.push([token])
            return None
