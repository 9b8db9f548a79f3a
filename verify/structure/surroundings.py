"""What is in force where a proof starts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from verify.elaborate.scope import Scope
from verify.latex.document import Sentence
from verify.prose.statements import Conclusion
from verify.spec.schema import ClaimSpec
from verify.structure.passages import Passage
from verify.structure.script import Premise
from verify.structure.setting.givens import Given
from verify.structure.setting.mentions import Key
from verify.structure.signs import ChangedSign
from verify.syntax.tree import Node


@dataclass
class Surroundings:
    scope: Scope
    label: str | None = None
    premises: Sequence[Premise] = ()
    doubts: Sequence[str] = ()
    #: Premises that the statement has too, though it does not write them.
    hypotheses: Sequence[Premise] = ()
    #: The trees of the setting that are in scope, and the signs that it may have given another meaning.
    drawn_on: Sequence[Node] = ()
    signs: Sequence[ChangedSign] = ()
    #: The letters that neither the statement nor the setting introduces.
    strangers: frozenset[str] = frozenset()
    #: Those of them that only the proof has.
    newcomers: frozenset[str] = frozenset()
    #: The symbols that have an equation; a proof may recall the update of another. None if it may not.
    equated: frozenset[Key] | None = None
    #: The definitions that are only presumed. A step that uses one is shown with it.
    presumed: Sequence[Given] = ()
    #: Why nothing that is stated here can be understood, if that is so.
    unread: str = ""
    #: For each part of the statement: its sentence, and the hypotheses that it alone has.
    parts: Sequence[tuple[Sentence, Sequence[Premise]]] = ()
    conclusions: Sequence[Conclusion] = ()
    spec: ClaimSpec = field(default_factory=ClaimSpec)
    #: The formulas of each definition that the spec lists, under the first of them.
    groups: Mapping[Passage, list[Passage]] = field(default_factory=dict)
