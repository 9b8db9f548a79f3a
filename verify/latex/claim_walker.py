"""The part of the pass over a paper that reads claims, and notes which claim each proof may belong to."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from verify.latex.claims import ProofText, Statement, is_sketch, names_a_claim
from verify.latex.cursor import Cursor, commands_named
from verify.latex.document import Block, Environment
from verify.latex.markers import (
    is_claim,
)
from verify.latex.numbering import Kind, Numbering
from verify.latex.sentences import Flow
from verify.latex.syntax import Node, Scanner
from verify.latex.titles import plain_title
from verify.latex.walker import TextWalker

#: In the options of thmtools.
_KEY = re.compile(r"(?:^|,)\s*(name|note|label|restate)\s*=\s*\{?([^,{}]*[^,{}\s])")
_OPENS_WITH_ITS_CLAIM = re.compile(r"\W*(?:Proof )?of \w+ \[[^\]]*\]")


class Walker(TextWalker):
    def __init__(self, scanner: Scanner, numbering: Numbering) -> None:
        super().__init__(scanner, numbering)
        self.statements: list[Statement] = []
        self.proofs: list[ProofText] = []
        #: The claim that a proof would now belong to, and the title of a section such as "Proof of ...".
        self._awaiting: Statement | None = None
        self._section: Block | None = None
        self._labelled: dict[str, Statement] = {}
        #: By the command that restates it: a claim, and its kind if it has yet to get its number.
        self._restatable: dict[str, tuple[Statement, Kind | None]] = {}

    def _after_heading(self, heading: Block) -> None:
        about_proof = re.search(r"\bproof\b", heading.prose, re.IGNORECASE)
        self._section = heading if about_proof and names_a_claim(heading) else None
        if self._inside is None and (self._section or not about_proof):
            self._awaiting = None

    def _restated(self, node: Node, flow: Flow) -> bool:
        name = node.name.rstrip("*")
        if name not in self._restatable:
            return False
        statement, kind = self._restatable[name]
        if kind and name == node.name:
            statement.name = self._numbering.name(kind, node.start)
            self._restatable[name] = (statement, None)
        self._awaiting = statement
        flow.end_sentence()
        return True

    def _theorem_like(self, node: Node, flow: Flow) -> None:
        cursor = Cursor(node.children)
        title, environment, command = cursor.optional(), node.name, ""
        if environment.startswith("restatable"):
            environment, command = self._source(cursor.group()), self._source(cursor.group())
            title = title or cursor.optional()
        kind = self._numbering.kind(environment) or Kind(environment.capitalize(), environment)
        given = ""
        if kind.prefix is not None:
            title, suffix = cursor.group(), self._source(cursor.group() if kind.counter else None)
            given = f"{kind.prefix}:{suffix}".lstrip(":") if suffix else ""
        elif keys := dict(_KEY.findall(self._source(title))):
            title, given, command = None, keys.get("label", ""), command or keys.get("restate", "")
        numbered_later = node.name == "restatable*"
        name = kind.heading if numbered_later else self._numbering.name(kind, node.start)
        flow.end_sentence()
        if not is_claim(kind.heading):
            if title:
                flow.add_aside(self._block(title, "heading"))
            self._within(Environment(kind.heading.lower(), node.start, node.end, name), cursor.rest(), flow)
            return
        statement = Statement(name, plain_title(title.children) if title else "")
        self.statements.append(statement)
        if command:
            self._restatable[command] = (statement, kind if numbered_later else None)
        heading, body = self._flow(), self._flow()
        self.walk(title.children if title else (), heading)
        self._awaiting = statement
        statement.block = self._read_inside(node, cursor.rest(), body)
        statement.labels = [*filter(None, [given]), *heading.labels.values(), *body.labels.values()]
        self.labels.update(dict.fromkeys(statement.labels, kind.heading.lower()))
        own = [body.labels.get(label.start) for label in commands_named("label", cursor.rest())]
        statement.label = next(filter(None, [given, *heading.labels.values(), *own]), command)
        self._awaiting = self._original(statement, heading.references)

    def _original(self, statement: Statement, named: list[str]) -> Statement:
        """The claim that this one repeats word for word under its name, or else this one itself."""
        for label in named:
            original = self._labelled.get(label)
            if original and original.says_the_same(statement) and self.statements[-1] is statement:
                self.statements.pop()
                original.labels += statement.labels
                return original
        self._labelled.setdefault(statement.label, statement)
        return statement

    def _proof(self, node: Node) -> None:
        cursor = Cursor(node.children)
        title = cursor.optional()
        heading = self._block(title, "heading") if title else None
        follows, section = self._awaiting, self._section
        self._awaiting = None
        flow = self._flow()
        flow.is_proof = True
        if heading and heading.formulas:
            flow.add_aside(replace(heading, references=()))
        block = self._read_inside(node, cursor.rest(), flow)
        sketch = is_sketch(f"{node.name} {heading.prose if heading else ''}")
        if heading is None or not names_a_claim(heading):
            opening = _OPENS_WITH_ITS_CLAIM.match(block.prose)
            if opening or (node.name.lower().endswith("of") and node.name.lower().count("of") > 1):
                heading = replace(block, references=block.references[:1], prose="")
            else:
                heading = None if follows or self._inside is not None else section
        self.proofs.append(ProofText(block, heading, follows, sketch))
        # After a sketch, or the proof of another claim, the claim still waits for its own.
        self._awaiting = follows if sketch or heading else None

    def _read_inside(self, node: Node, content: Sequence[Node], flow: Flow) -> Block:
        outer, self._inside = self._inside, node.start
        self.walk(content, flow)
        self._inside = outer
        return flow.block(node.start, node.end)
