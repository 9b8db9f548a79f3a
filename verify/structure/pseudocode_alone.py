"""Reads a paper's pseudocode when no spec declares a model, so that it can be run.

The pseudocode's own shape gives the kinds of its symbols, and the text the definitions that it uses. The
result is a theory of its own, from which nothing is proved.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from verify.elaborate.definitions import definition, left_side
from verify.elaborate.vocabulary import base_of, is_bold
from verify.latex.document import Command, Document
from verify.logic.theory import Theory
from verify.prose.hints import Role
from verify.spec.schema import SpecFile
from verify.structure.paper import Paper, command_formulas
from verify.structure.passages import Passage
from verify.structure.pseudocode import PseudocodeReader, read_pseudocode
from verify.syntax.binding import walk
from verify.syntax.tree import Big, Call, Name, Node, Op


def theory_of_pseudocode(document: Document) -> Theory:
    """The first pseudocode as `program`, or else why it was not understood."""
    paper, commands = Paper(document, SpecFile(None)), document.algorithms[0]
    paper.vocabulary.open = False
    lines = [tree for passage in paper.passages_in(command_formulas(commands)) for tree in passage.trees]
    definitions = _definitions_used(paper, lines)
    _declare(
        paper,
        commands,
        [node for tree in (*lines, *(body for _, body in definitions)) for node in walk(tree)],
    )
    reader = PseudocodeReader(paper, commands)
    if read_pseudocode(reader, reader.declare):
        paper.vocabulary.variables[paper.vocabulary.declare(reader.outline.index, "int")] = (
            reader.outline.index,
            None,
        )
        made = (definition(paper.scope, left, body, local=False) for left, body in definitions)
        paper.scope.shared.extend(filter(None, made))
        read_pseudocode(reader, reader.read)
    return paper.vocabulary.theory


def _definitions_used(paper: Paper, lines: Sequence[Node]) -> list[tuple[Node, Node]]:
    """What the text defines, of the names that the pseudocode reads and does not assign, and so on."""
    targets = (tree.args[0] for tree in lines if isinstance(tree, Op) and tree.op in ("gets", ":="))
    assigned = {base_of(target) for target in targets if isinstance(target, Name)}
    found: list[tuple[Node, Node]] = []
    pending = list(lines)
    while pending:
        for name in (node for node in walk(pending.pop()) if isinstance(node, Name)):
            if base_of(name) in assigned:
                continue
            offered = dict.fromkeys(pair for passage in paper.text for pair in _defines(paper, passage, name))
            if len(offered) == 1 and (pair := next(iter(offered))) not in found:
                found.append(pair)
                pending.append(pair[1])
    return found


def _defines(paper: Paper, passage: Passage, name: Name) -> Iterator[tuple[Node, Node]]:
    """An equation for a plain number is as often a hypothesis or a tuning, so it must say that it defines."""
    match passage.link(0) if passage.chain.links and not passage.chain.conditions else None:
        case Op("=" | ":=" as op, (left, body)) if (parts := left_side(left)) and parts[0].text == name.text:
            is_tuple = isinstance(body, Op) and body.op == "tuple"
            is_marked = op == ":=" or paper.role(passage) is Role.LET or is_bold(name) or parts[1]
            if is_marked and not is_tuple and len(parts[0].below) == len(name.below):
                yield left, body


def _declare(paper: Paper, commands: Sequence[Command], nodes: Sequence[Node]) -> None:
    vocabulary = paper.vocabulary
    heading = [
        tree for command in commands[-1:] for p in paper.passages_in(command.formulas) for tree in p.trees
    ]
    counted = [
        node for tree in heading for node in walk(tree) if isinstance(node, Name) and node.text != "\\dots"
    ]
    for horizon in counted[1:]:
        vocabulary.declare(horizon, "size")
    sizes = {size for node in nodes if isinstance(size := _size(node), Name)} - set(counted)
    if len(sizes) == 1:
        vocabulary.theory.dimension = vocabulary.declare(sizes.pop(), "size")
    vocabulary.functions = {base_of(node.head) for node in nodes if isinstance(node, Call)}
    updates = [node.args for node in nodes if isinstance(node, Op) and node.op in ("gets", "=", ":=")]
    for target, value in updates:
        match value:
            case Big("argmax" | "argmin", (Op("in", (_, Name() as actions)), *_)) if isinstance(target, Name):
                vocabulary.elements = actions
                vocabulary.declare(target, "element")
    for target, value in updates:
        chosen = isinstance(target, Name) and (symbol := vocabulary.find(target)) and symbol.sort == "element"
        if chosen and isinstance(value, Name):
            vocabulary.declare(value, "element")


def _size(node: Node) -> Node | None:
    r"""The `m` of `[m]`, of `\mathbb{R}^m`, of `[0, 1]^m`, or of a sum up to `m`."""
    match node:
        case Op("in", (_, Op("range", (size,)))) | Op("reals", (size, _)) | Op("pow", (Op("closed"), size)):
            return size
        case Big(_, _, size, _):
            return size
    return None
