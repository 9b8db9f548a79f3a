"""Pseudocode in the styles of algpseudocode, algorithmic and algorithm2e, as nested commands."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple, TypeAlias

from verify.errors import InputError, Place
from verify.latex.cursor import Cursor
from verify.latex.document import Block, Command
from verify.latex.syntax import Node
from verify.limits import MAX_TEX_NESTING

_Kind: TypeAlias = Literal["require", "state", "for", "while", "if", "return"]

# Keywords are matched in lower case, which serves `\State` and `\STATE` alike.
_LINES: dict[str, _Kind] = {
    **dict.fromkeys(("state", "statex", "item", ";", "\\"), "state"),
    **dict.fromkeys(("require", "input", "kwin", "kwdata"), "require"),
    **dict.fromkeys(("return", "kwret", "ensure", "output", "kwout", "kwresult"), "return"),
}
_BLOCKS: dict[str, _Kind] = {
    **dict.fromkeys(("for", "forall", "foreach"), "for"),
    **dict.fromkeys(("while", "loop", "repeat"), "while"),
    "if": "if",
}
_BRANCHES = ("elsif", "elseif", "else")
_ENDS = {"endfor": "for", "endwhile": "while", "endloop": "while", "until": "while", "endif": "if"}
_KEYWORDS = {*_LINES, *_BLOCKS, *_BRANCHES, *_ENDS}
_COMMENTS = ("comment", "tcp", "tcc", "linecomment", "lcomment")
_DROPPED = ("caption", "setkwinout", "setkw", "setkwinput")
_ONE_LINE_PREFIX = re.compile(r"^(?:le|[leu])(?=(?:if|else|elseif|for|foreach|forall|while)$)")


class _Line(NamedTuple):
    """A keyword and what stands with it. Both styles are brought to a flat list of these."""

    keyword: str
    at: Node
    content: list[Node]


class Pseudocode:
    def __init__(self, read_block: Callable[[Node], Block], place: Callable[[int], Place]) -> None:
        self._read_block = read_block
        self._place = place
        self._comments: list[Node] = []

    def read(self, environment: Node) -> tuple[Command, ...]:
        cursor = Cursor(environment.children)
        cursor.optional()
        lines = [_Line("state", environment, [])]
        self._split(cursor.rest(), lines, braced=environment.name != "algorithmic")
        lines.reverse()
        commands = self._commands(lines, 0)
        if lines:
            raise InputError(f"this \\{lines[-1].at.name} closes nothing", self._place(lines[-1].at.start))
        return self._commented(commands, 0, environment.end)

    def _commented(self, commands: Sequence[Command], start: int, end: int) -> tuple[Command, ...]:
        """Neighbouring commands, with the comments between two offsets shared out among them."""
        cuts = [start, *(command.start for command in commands[1:]), end]
        made = []
        for command, first, last in zip(commands, cuts, cuts[1:], strict=False):
            nested = (*command.body, *command.otherwise)
            own_end = nested[0].start if nested else last
            own = tuple(self._read_block(each) for each in self._comments if first <= each.start < own_end)
            nested, count = self._commented(nested, own_end, last), len(command.body)
            made.append(replace(command, body=nested[:count], otherwise=nested[count:], comments=own))
        return tuple(made)

    def _split(self, nodes: Sequence[Node], lines: list[_Line], *, braced: bool) -> None:
        """With `braced`, the body of a block is an argument, as in algorithm2e."""
        cursor = Cursor(nodes)
        for node in cursor:
            word = node.name.lower().rstrip("*") if node.kind == "command" else ""
            keyword = _ONE_LINE_PREFIX.sub("", word) if braced else word
            if word in _COMMENTS:
                cursor.skip_arguments(0)
                self._comments += filter(None, [cursor.group()])
            elif word in _DROPPED:
                cursor.skip_arguments(2 if word.startswith("setkw") else 1)
            elif node.kind in ("group", "environment") and _holds_keyword(node):
                self._split(node.children, lines, braced=braced)
            elif keyword in _LINES and (braced or keyword not in (";", "\\")):
                lines.append(_Line(keyword, node, []))
                if braced and _LINES[keyword] != "state" and (argument := cursor.group()):
                    lines[-1].content.append(argument)
                    lines.append(_Line("state", node, []))
            elif braced and (keyword in _BLOCKS or keyword in _BRANCHES):
                self._split_braced(keyword, node, cursor, lines)
            elif not braced and (keyword in _BLOCKS or keyword in _BRANCHES or keyword in _ENDS):
                self._comments += filter(None, [cursor.optional()])
                has_condition = keyword not in ("else", "loop", "repeat") and not keyword.startswith("end")
                condition = cursor.group() if has_condition else None
                lines += _Line(keyword, node, [condition] if condition else []), _Line("state", node, [])
            else:
                lines[-1].content.append(node)

    def _split_braced(self, keyword: str, node: Node, cursor: Cursor, lines: list[_Line]) -> None:
        if keyword in _BRANCHES:
            # The `if` before it was closed too soon.
            while len(lines) > 1 and lines[-1].keyword == "state" and not self._block(lines[-1]).prose:
                lines.pop()
            if lines[-1].keyword == "endif":
                lines.pop()
            elif keyword != "else":
                keyword = "if"
        condition = None if keyword == "else" else cursor.group()
        lines.append(_Line(keyword, node, [condition] if condition else []))
        for branch in range(2 if node.name in ("eIf", "leIf") else 1):
            if branch:
                lines.append(_Line("else", node, []))
            lines.append(_Line("state", node, []))
            if body := cursor.group():
                self._split(body.children, lines, braced=True)
        lines += _Line(f"end{_BLOCKS.get(keyword, 'if')}", node, []), _Line("state", node, [])

    def _block(self, line: _Line) -> Block:
        return self._read_block(Node("group", "", line.at.start, line.at.end, line.content))

    def _commands(self, lines: list[_Line], depth: int) -> tuple[Command, ...]:
        """The commands up to the end of the open block. `lines` is reversed, and is used up."""
        commands = []
        while lines and lines[-1].keyword not in _ENDS and lines[-1].keyword not in _BRANCHES:
            line = lines.pop()
            if line.keyword in _BLOCKS:
                commands.append(self._nested(line, lines, depth + 1))
                continue
            block, kind = self._block(line), _LINES[line.keyword]
            if kind == "state" and re.match(r"\W*(?:Inputs?|Require|Parameters?)\W*:", block.prose):
                kind = "require"
            if block.prose or kind == "return":
                commands.append(Command(kind, line.at.start, block.formulas, block.prose))
        return tuple(commands)

    def _nested(self, line: _Line, lines: list[_Line], depth: int) -> Command:
        where = line.at.start
        if depth > MAX_TEX_NESTING:
            raise InputError(
                f"pseudocode nests deeper than the limit of {MAX_TEX_NESTING}", self._place(where)
            )
        kind, head = _BLOCKS.get(line.keyword, "if"), self._block(line)
        command = Command(kind, where, head.formulas, head.prose, self._commands(lines, depth))
        if kind == "if" and lines and lines[-1].keyword in _BRANCHES:
            branch = lines.pop()
            if branch.keyword != "else":
                return replace(command, otherwise=(self._nested(branch, lines, depth + 1),))
            command = replace(command, otherwise=self._commands(lines, depth))
        if not lines or _ENDS.get(lines[-1].keyword) != kind:
            raise InputError(f"this \\{line.at.name} is never closed", self._place(where))
        closer = lines.pop()
        if closer.keyword == "until":
            head = self._block(closer)
        if line.keyword == "repeat":
            return replace(command, formulas=head.formulas, prose=f"repeat until {head.prose}")
        return command


def _holds_keyword(node: Node) -> bool:
    """Whether a group or an environment holds lines, and is not an argument within one."""
    return any(
        _ONE_LINE_PREFIX.sub("", child.name.lower()) in _KEYWORDS
        if child.kind == "command"
        else child.kind != "formula" and _holds_keyword(child)
        for child in node.children
    )


def is_algorithm2e(node: Node) -> bool:
    """Whether an `algorithm` float holds its lines itself, and not in an `algorithmic`."""
    return all(child.name != "algorithmic" and is_algorithm2e(child) for child in node.children)
