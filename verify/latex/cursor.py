"""Reading commands together with their arguments."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from verify.latex.syntax import Node


def commands_named(name: str, nodes: Sequence[Node]) -> Iterator[Node]:
    """The uses of a command here and in plain groups, but not in nested environments."""
    for node in nodes:
        if node.kind == "group":
            yield from commands_named(name, node.children)
        elif node[:2] == ("command", name):
            yield node


class Cursor:
    """Walks a list of nodes, and takes the arguments of the commands in it."""

    def __init__(self, nodes: Sequence[Node]) -> None:
        self._nodes = nodes
        self._index = 0
        self._no_closer = False

    def __iter__(self) -> Cursor:
        return self

    def __next__(self) -> Node:
        if self._index >= len(self._nodes):
            raise StopIteration
        self._index += 1
        return self._nodes[self._index - 1]

    def rest(self) -> Sequence[Node]:
        return self._nodes[self._index :]

    def after_options(self) -> Sequence[Node]:
        self.optional()
        return self.rest()

    def group(self) -> Node | None:
        index = self._after_spaces()
        if index == len(self._nodes) or self._nodes[index].kind != "group":
            return None
        self._index = index + 1
        return self._nodes[index]

    def optional(self) -> Node | None:
        """The `[...]` that comes next, as a group."""
        first, nodes = self._after_spaces(), self._nodes
        if self._no_closer or first == len(nodes) or nodes[first][:2] != ("mark", "["):
            return None
        inner = False  # A macro in it may have brought a command with options of its own.
        for last in range(first + 1, len(nodes)):
            if nodes[last][:2] == ("mark", "[") and nodes[last - 1].kind == "command":
                inner = True
            elif nodes[last][:2] == ("mark", "]") and inner:
                inner = False
            elif nodes[last][:2] == ("mark", "]"):
                self._index = last + 1
                return Node("group", "", nodes[first].end, nodes[last].start, nodes[first + 1 : last])
        self._no_closer = True
        return None

    def skip_arguments(self, count: int) -> None:
        while self.optional():
            pass
        for _ in range(count):
            self.optional()
            self.group()

    def skip_to(self, offset: int) -> None:
        """Pass the nodes that end by this offset."""
        while self._index < len(self._nodes) and self._nodes[self._index].end <= offset:
            self._index += 1

    def _after_spaces(self) -> int:
        index, nodes = self._index, self._nodes
        while index < len(nodes) and nodes[index].kind == "words" and not nodes[index].name.strip(" \t\n"):
            index += 1
        return index
