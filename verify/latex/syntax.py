"""Expanded text to a tree of words, commands, groups, environments and formulas."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from verify.errors import InputError, Place
from verify.latex.markers import DRAWINGS, MATH_ENVIRONMENTS, REFERENCES, TABULARS
from verify.latex.source import PARAGRAPH
from verify.limits import MAX_TEX_NESTING

_ENVIRONMENT = r"\\(?P<edge>begin|end)(?:own)?\{(?P<environment>[^{}]*)\}"
#: The spacing of `\\[2pt]` and the trim of `\cmidrule(lr)` are taken with their commands.
_LAYOUT = r"(?:(?<=\\\\)\*?\[-?[\d.]+\s*[a-z]{2}\]|(?<=rule)\([lr]+\))?"
_TEXT_TOKEN = re.compile(rf"{_ENVIRONMENT}|\\(?P<command>[a-zA-Z@]+\*?|(?s:.)){_LAYOUT}|\$\$?|[{{}}\[\]&]")
_ASIDES = ("intertext", "shortintertext", "noalign", "footnote", "tag")
#: Commands that are no part of a formula, with how many arguments they have.
_BLANKED = {"todo": 1, "label": 1, "stepcounter": 1, "refstepcounter": 1, "addtocounter": 2} | dict.fromkeys(
    ("nonumber", "notag", "qedhere", "displaybreak", "allowdisplaybreaks", "relax", "footnotemark"), 0
)
_MATH_TOKEN = re.compile(
    rf"{_ENVIRONMENT}|\\(?P<command>{'|'.join([*_ASIDES, *_BLANKED, *sorted(REFERENCES), 'ensuremath'])})"
    rf"(?![a-zA-Z])\*?|\\[^a-zA-Z]|[{{}}${PARAGRAPH}]"
)
_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
_OPTIONS = re.compile(r"\s*(?:\[[^\]\[]*\]\s*)?")
_CLOSERS = {"$": "$", "$$": "$$", r"\(": r"\)", r"\[": r"\]"}
_DELIMITERS = {*_CLOSERS, *_CLOSERS.values()}


class Formula(NamedTuple):
    """The content of a formula, with what is no part of it blanked and listed."""

    text: str
    display: bool
    labels: tuple[tuple[int, str], ...]
    references: tuple[str, ...]


class Node(NamedTuple):
    r"""A formula's children are its asides, such as `\intertext`, as groups named after their command."""

    kind: Literal["words", "command", "mark", "group", "environment", "formula"]
    #: The words themselves, the mark, or the name of the command or environment.
    name: str
    #: For a group, an environment or a formula, these enclose the content without its delimiters.
    start: int
    end: int
    children: Sequence[Node] = ()
    formula: Formula | None = None


class _Extras(NamedTuple):
    """What stands in a formula and is no part of it."""

    blanks: list[tuple[int, int]]
    labels: list[tuple[int, str]]
    references: list[str]
    asides: list[Node]


class Scanner:
    """Builds the tree, and refuses TeX whose braces, environments or formulas do not pair up."""

    def __init__(self, text: str, place: Callable[[int], Place]) -> None:
        self.text = text
        self.place = place
        self._depth = 0

    def scan(self, start: int, end: int) -> list[Node]:
        self._depth += 1
        nodes: list[Node] = []
        opened: list[tuple[re.Match[str], list[Node]]] = []
        text, position = self.text, start
        while found := _TEXT_TOKEN.search(text, position, end):
            if found.start() > position:
                nodes.append(Node("words", text[position : found.start()], position, found.start()))
            token, name, position = found[0], found["environment"], found.end()
            if self._opens_formula(found):
                node, position = self._formula(found, end)
                nodes.append(node)
            elif found["edge"] == "begin" and name in DRAWINGS:
                position = self._after_drawing(found, end)
            elif token == "{" or found["edge"] == "begin":
                opened.append((found, nodes))
                self._check_depth(len(opened), found)
                nodes = []
                if token.startswith(r"\begin{"):  # A column such as `>{$}c` must not open a formula.
                    position = self._after_arguments(position, TABULARS.get(name, 0), end)
            elif token == "}" or found["edge"] == "end":
                opener, outer = opened.pop() if opened else (None, nodes)
                outer.append(self._closed(opener, found, nodes))
                nodes = outer
            elif token in (r"\]", r"\)"):
                raise self._unpaired(None, found)
            elif token == r"\newcolumntype":
                position = self._after_arguments(position, 2, end)
            else:
                command = found["command"]
                nodes.append(Node("command" if command else "mark", command or token, *found.span()))
        if opened:
            raise self._unpaired(opened[-1][0], None)
        if position < end:
            nodes.append(Node("words", text[position:end], position, end))
        self._depth -= 1
        return nodes

    def _closed(self, opener: re.Match[str] | None, closer: re.Match[str], content: list[Node]) -> Node:
        name = closer["environment"]
        if opener is None or opener["environment"] != name:
            raise self._unpaired(opener, closer)
        kind: Literal["group", "environment"] = "group" if closer[0] == "}" else "environment"
        own = closer[0].startswith(r"\endown")
        return Node(kind, "" if own else name or "", opener.end(), closer.start(), content)

    def group(self, position: int, end: int) -> tuple[int, int] | None:
        """The content of the group that comes next, after any options."""
        options = _OPTIONS.match(self.text, position, end)
        start = options.end() if options else position
        if not self.text.startswith("{", start, end):
            return None
        depth = 0
        for found in _BRACE.finditer(self.text, start, end):
            depth += (found[0] == "{") - (found[0] == "}")
            if depth == 0:
                return start + 1, found.start()
        raise InputError("this { is never closed", self.place(start))

    def _after_arguments(self, position: int, count: int, end: int) -> int:
        for _ in range(count):
            if span := self.group(position, end):
                position = span[1] + 1
        return position

    def _after_drawing(self, opener: re.Match[str], end: int) -> int:
        depth = 0
        for found in re.compile(_ENVIRONMENT).finditer(self.text, opener.start(), end):
            if found["environment"] == opener["environment"]:
                depth += 1 if found["edge"] == "begin" else -1
                if depth == 0:
                    return found.end()
        raise self._unpaired(opener, None)

    def _opens_formula(self, found: re.Match[str]) -> bool:
        if found["edge"] == "begin":
            return found["environment"].rstrip("*") in MATH_ENVIRONMENTS and found[0].startswith(r"\begin{")
        return found[0] in _CLOSERS or (
            found[0] == r"\ensuremath" and self.group(found.end(), len(self.text)) is not None
        )

    def _formula(self, opener: re.Match[str], end: int) -> tuple[Node, int]:
        """The formula that starts here, and the offset after it."""
        text, name = self.text, (opener["environment"] or "").rstrip("*")
        start = self._after_arguments(opener.end(), MATH_ENVIRONMENTS.get(name, 0), end)
        closer = f"\\end{{{opener['environment']}}}" if name else _CLOSERS.get(opener[0], "}")
        if closer == "}":
            start = text.index("{", start) + 1
        display = closer not in ("$", r"\)", "}") and name != "math"
        extras = _Extras([], [], [], [])
        opened: list[re.Match[str]] = []
        position = start
        while found := _MATH_TOKEN.search(text, position, end):
            token, command, position = found[0], found["command"], found.end()
            if not opened and text.startswith(closer, found.start()):
                content = _blank(text, start, found.start(), extras.blanks)
                formula = Formula(content, display, tuple(extras.labels), tuple(extras.references))
                node = Node("formula", name, start, found.start(), extras.asides, formula)
                return node, found.start() + len(closer)
            if token == "{" or found["edge"] == "begin":
                opened.append(found)
                self._check_depth(len(opened), found)
            elif token == "}" or found["edge"] == "end":
                inner = opened.pop() if opened else opener
                if inner is opener or inner["environment"] != found["environment"]:
                    raise self._unpaired(inner, found)
            elif (token == PARAGRAPH and not display) or (not opened and token in _DELIMITERS):
                break
            if token == PARAGRAPH or token.startswith((r"\beginown", r"\endown")):
                extras.blanks.append(found.span())
            elif command:
                position = self._extra(found, end, extras)
        raise self._unpaired(opened[-1] if opened else opener, None)

    def _extra(self, found: re.Match[str], end: int, extras: _Extras) -> int:
        """Notes a command that is no part of its formula, and gives the offset to go on from."""
        command, position = found["command"], found.end()
        span = self.group(position, end) if _BLANKED.get(command, 1) else None
        if command in REFERENCES:
            extras.references.extend(split_labels(self.text[slice(*span)]) if span else ())
        elif span and command == "ensuremath":  # As in TeX, its braces do not group.
            extras.blanks.extend([(found.start(), span[0]), (span[1], span[1] + 1)])
        else:
            position = self._after_arguments(position, _BLANKED.get(command, 1), end)
            extras.blanks.append((found.start(), position))
            if span and command == "label":
                extras.labels.append((found.start(), self.text[slice(*span)].strip()))
            elif span and command in _ASIDES:
                self._check_depth(0, found)
                extras.asides.append(Node("group", command, *span, self.scan(*span)))
        return position

    def _check_depth(self, depth: int, found: re.Match[str]) -> None:
        if depth + self._depth > MAX_TEX_NESTING:
            cause = f"groups and environments nest deeper than the limit of {MAX_TEX_NESTING}"
            raise InputError(cause, self.place(found.start()))

    def _unpaired(self, opener: re.Match[str] | None, closer: re.Match[str] | None) -> InputError:
        first, last = (found[0].replace("own{", "{", 1) if found else "" for found in (opener, closer))
        where = self.place(closer.start()) if closer else None
        if opener is None or (closer and first == r"\begin{document}"):
            return InputError(f"this {last} closes nothing", where)
        cause = f"this {first} is never closed"
        if where:
            cause = f"this {first} is not closed before the {last} on line {where.line}"
        return InputError(cause, self.place(opener.start()))


def split_labels(text: str) -> list[str]:
    return [label.strip() for label in text.split(",") if label.strip()]


def _blank(text: str, start: int, end: int, blanks: list[tuple[int, int]]) -> str:
    parts: list[str] = []
    for first, last in sorted(blanks):
        if start <= first < end:
            parts += text[start:first], " " * (min(last, end) - first)
            start = last
    return "".join(parts) + text[start:end]
