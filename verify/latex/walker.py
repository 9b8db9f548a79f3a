"""One pass over a paper's tree, which sorts its formulas into sentences, pseudocode and tables."""

from __future__ import annotations

import itertools
import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace

from verify.errors import Place
from verify.latex.cursor import Cursor, commands_named
from verify.latex.document import Block, Command, Environment, Position, Table, Token
from verify.latex.markers import (
    CITATIONS,
    LAYOUTS,
    LISTS,
    REFERENCES,
    SECTIONS,
    SILENT_COMMANDS,
    STYLES,
    TABULARS,
    is_proof,
)
from verify.latex.numbering import DECLARATION, Numbering
from verify.latex.pseudocode import Pseudocode, is_algorithm2e
from verify.latex.sentences import TIE, Flow, ends_in_stop
from verify.latex.syntax import Formula, Node, Scanner, split_labels
from verify.latex.tables import read_rows
from verify.latex.titles import plain_title

_PRINTS = {" ": TIE, "\n": " ", "\\": " ", ",": TIE, ";": TIE, "quad": " ", "qquad": " ", "newline": " "}
_PRINTS |= {mark: mark for mark in "%&#_{}"}
_RELATION = re.compile(r"[=<>≤≥]|\\(?:[lg]eq?|neq?)(?![a-zA-Z])")
_LOOSE_RELATION = re.compile(r"[≤≥]|&\s*[=<>]|\\(?:[lg]eq?|[lg]eqslant|neq?)(?![a-zA-Z])")
_ITEM_NUMBER = re.compile(r"(?:\\[a-z]+|[\s{(])*(?:[A-Za-z]?[0-9]*|[ivx]+|[IVX]+)[\s}).:]*")
_NAME = re.compile(r"\{\s*([A-Z][\w -]{0,60})\}")
_BOXES = ("tcolorbox", "mdframed")
_ENCLOSING = ("abstract", "quote", "quotation", "figure", "wrapfigure", "algorithm", "protocol")


class TextWalker(ABC):
    """Call `walk` on the tree with the flow `text`, then take the results from the attributes."""

    def __init__(self, scanner: Scanner, numbering: Numbering) -> None:
        self._sentences = itertools.count(1)
        self.text = Flow(self._sentences, Position())
        self.labels: dict[str, str] = {}
        self.title = ""
        self.algorithms: list[tuple[Command, ...]] = []
        self.tables: list[Table] = []
        self.unread: list[tuple[Place, str]] = []
        #: The environments that have no meaning of their own here.
        self.others: list[Node] = []
        self._scanner = scanner
        self._numbering = numbering
        self._open_sections: dict[int, tuple[int, str]] = {}
        self._item_ends: dict[int, int] = {}
        #: The start of the statement or proof that is being read.
        self._inside: int | None = None
        self._reported: set[int] = set()

    def walk(self, nodes: Sequence[Node], flow: Flow) -> None:
        cursor = Cursor(nodes)
        for node in cursor:
            if self._inside is not None and node.kind in ("words", "command", "mark"):
                self._check_no_relation(node)
            if node.formula:
                self._formula(node, node.formula, flow)
            elif node.kind == "command":
                self._command(node, cursor, flow)
            elif node.kind == "environment":
                self._environment(node, flow)
            elif node.kind == "group":
                self.walk(node.children, flow)
            else:
                flow.add_words(node.name.replace("~", TIE), node.start)

    def _block(self, node: Node, kind: str = "") -> Block:
        flow = self._flow(Environment(kind, node.start, node.end) if kind else None)
        self.walk(node.children, flow)
        return flow.block(node.start, node.end)

    def _flow(self, environment: Environment | None = None) -> Flow:
        return Flow(self._sentences, Position(self.text.position.sections, (), environment))

    def _within(self, environment: Environment, content: Sequence[Node], flow: Flow) -> None:
        outer, known = flow.position.environment, len(flow.labels)
        flow.end_sentence(paragraph=True)
        flow.position = flow.position._replace(environment=environment)
        self.walk(content, flow)
        flow.position = flow.position._replace(environment=outer)
        flow.end_sentence(paragraph=True)
        environment.labels = tuple(itertools.islice(flow.labels.values(), known, None))
        self.labels.update(dict.fromkeys(environment.labels, environment.kind))

    def _source(self, node: Node | None) -> str:
        return self._scanner.text[node.start : node.end].strip() if node else ""

    def _check_no_relation(self, node: Node) -> None:
        """A relation among the words means a formula that was not recognised, which must not go unnoticed."""
        text = self._scanner.text
        if node.kind == "words":
            found = _LOOSE_RELATION.search(text, node.start, node.end)
        else:
            found = _LOOSE_RELATION.match(text, node.start)
        if found and self._inside is not None and self._inside not in self._reported:
            self._reported.add(self._inside)
            cause = f"{found[0]} stands outside any formula that is known, so it was not read"
            self.unread.append((self._scanner.place(found.start()), cause))

    def _formula(self, node: Node, formula: Formula, flow: Flow) -> None:
        if formula.text.strip():
            flow.add_formula(node, formula)
            self.labels.update((label, "equation") for _, label in formula.labels)
        read = 0
        for aside in node.children:
            if aside.name == "footnote":
                self._footnote(aside, flow)
            elif aside.name == "tag" and not _RELATION.search(self._source(aside)):
                flow.references += self._block(aside).references
            else:
                if ends_in_stop(formula.text[read : aside.start - node.start]):
                    flow.end_sentence()
                read = aside.start - node.start
                flow.add_words(" ", aside.start)
                self.walk(aside.children, flow)
                flow.add_words(" ", aside.start)
        if ends_in_stop(formula.text):
            flow.end_sentence()

    def _footnote(self, content: Node, flow: Flow) -> None:
        environment = Environment("footnote", content.start, content.end)
        note = flow.start_footnote(flow.position._replace(environment=environment))
        self.walk(content.children, note)
        flow.add_footnote(note)

    def _command(self, node: Node, cursor: Cursor, flow: Flow) -> None:
        name = node.name.rstrip("*")
        if name in _PRINTS:
            flow.add_words(_PRINTS[name], node.start)
        elif name in REFERENCES or name == "hyperref":
            labels = split_labels(self._source(cursor.optional() if name == "hyperref" else cursor.group()))
            flow.references += labels
            for label in labels if name not in ("uses", "hyperref") else ():
                printed = f"[{', '.join(labels)}]" if label is labels[0] else ""
                flow.add_token(Token("reference", label, node.start), printed)
        elif name == "label":
            cursor.optional()
            flow.labels[node.start] = self._source(cursor.group())
        elif name in CITATIONS:
            cursor.skip_arguments(0)
            flow.add_token(Token("citation", self._source(cursor.group()), node.start))
        elif name in SILENT_COMMANDS:
            cursor.skip_arguments(SILENT_COMMANDS[name])
        elif name in ("footnote", "footnotetext"):
            cursor.optional()
            if content := cursor.group():
                self._footnote(content, flow)
        elif name in ("textsc", "texttt") and (found := _NAME.match(self._scanner.text, node.end)):
            cursor.group()
            flow.add_token(Token("name", found[1], found.start(1)), found[1])
        elif name not in STYLES:
            self._outline_command(node, cursor, flow)

    def _outline_command(self, node: Node, cursor: Cursor, flow: Flow) -> None:
        name = node.name.rstrip("*")
        if name == "item":
            self._item(node, cursor, flow)
        elif name in ("par", "paragraph", "subparagraph", "caption"):
            flow.end_sentence(paragraph=True)
            if name != "par":
                cursor.optional()
            if name != "par" and (title := cursor.group()):
                kind = "caption" if name == "caption" else "heading"
                self._within(Environment(kind, title.start, title.end), title.children, flow)
        elif name in SECTIONS:
            self._start_section(node, cursor, flow)
        elif name in ("appendix", "appendices"):
            self._numbering.start_appendix()
        elif name in ("title", "icmltitle"):
            cursor.optional()
            self.title = plain_title(title.children) if (title := cursor.group()) else self.title
        elif self._restated(node, flow):
            return
        elif found := DECLARATION.match(self._scanner.text, node.start):
            cursor.skip_to(self._numbering.declare(found))
        else:
            flow.add_token(Token("command", f"\\{node.name}", node.start))

    def _item(self, node: Node, cursor: Cursor, flow: Flow) -> None:
        flow.end_sentence()
        flow.item_end = self._item_ends.get(node.start, flow.item_end)
        if node.start in self._item_ends:
            outer = tuple(item for item in flow.position.items if item[1] > node.start)
            flow.position = flow.position._replace(items=(*outer, (node.start, self._item_ends[node.start])))
        if (label := cursor.optional()) and not _ITEM_NUMBER.fullmatch(self._source(label)):
            self.walk(label.children, flow)
            flow.add_words(" ", label.end)

    def _start_section(self, node: Node, cursor: Cursor, flow: Flow) -> None:
        if not node.name.endswith("*"):
            self._numbering.step(node.name)
        cursor.optional()
        flow.end_sentence(paragraph=True)
        if title := cursor.group():
            depth = SECTIONS.index(node.name.rstrip("*"))
            self._open_sections = {level: its for level, its in self._open_sections.items() if level < depth}
            self._open_sections[depth] = (node.start, self._block(title).prose)
            self.text.position = self.text.position._replace(sections=tuple(self._open_sections.values()))
            heading = self._block(title, "heading")
            flow.add_aside(heading)
            self._after_heading(heading)

    def _environment(self, node: Node, flow: Flow) -> None:
        name = node.name.rstrip("*")
        if name == "restatable" or self._numbering.kind(node.name):
            self._theorem_like(node, flow)
        elif is_proof(name):
            self._proof(node)
        elif name == "algorithmic" or (name in ("algorithm", "algorithm2e") and is_algorithm2e(node)):
            self.algorithms.append(Pseudocode(self._block, self._scanner.place).read(node))
            for label in re.findall(r"\\label\s*\{([^{}]*)\}", self._source(node)):
                self.labels[label.strip()] = "algorithm"
        elif name in LISTS or any(commands_named("item", node.children)):
            self._list(node, flow)
        elif node.name in TABULARS:
            self._tabular(node, flow)
        elif name in ("table", "wraptable", "sidewaystable"):
            self._table_float(node, flow)
        elif name in _ENCLOSING and self._inside is None:
            self._within(Environment(name, node.start, node.end), Cursor(node.children).after_options(), flow)
        elif self._inside is None and name not in (*LAYOUTS, *_BOXES) and not self._has_structure(node):
            self.others.append(node)
            self._within(Environment(name.lower(), node.start, node.end), node.children, flow)
        else:
            if name == "appendices":
                self._numbering.start_appendix()
            self.others.append(node)
            self.walk(Cursor(node.children).after_options() if name in _BOXES else node.children, flow)
            return
        flow.end_sentence()

    def _has_structure(self, node: Node) -> bool:
        """Does it hold a section, or an environment that is no formula?"""
        inner = (child for child in node.children if not child.formula)
        return any(child.kind == "environment" or child.name.rstrip("*") in SECTIONS for child in inner)

    def _list(self, node: Node, flow: Flow) -> None:
        starts = [item.start for item in commands_named("item", node.children)]
        self._item_ends.update(itertools.pairwise([*starts, node.end]))
        outer, items = flow.item_end, flow.position.items
        self.walk(Cursor(node.children).after_options(), flow)
        flow.position = flow.position._replace(items=items)
        flow.item_end = outer

    def _tabular(self, node: Node, flow: Flow) -> None:
        if self._inside is None:
            self.tables.append(Table("", node.start, read_rows(node, self._block)))
        else:  # Its formulas belong to the statement or proof.
            self.walk(node.children, flow)

    def _table_float(self, node: Node, flow: Flow) -> None:
        first = len(self.tables)
        self._within(Environment("table", node.start, node.end), node.children, flow)
        last = next(reversed(flow.labels), -1)
        if last >= node.start:
            self.tables[first:] = [replace(table, label=flow.labels[last]) for table in self.tables[first:]]

    @abstractmethod
    def _theorem_like(self, node: Node, flow: Flow) -> None:
        """Reads a claim, or an environment such as a remark that is declared as one is."""

    @abstractmethod
    def _proof(self, node: Node) -> None:
        """Reads a proof."""

    @abstractmethod
    def _restated(self, node: Node, flow: Flow) -> bool:
        """Reads the command if it restates a claim, and says whether it does."""

    @abstractmethod
    def _after_heading(self, heading: Block) -> None:
        """Takes note of a section's title."""
