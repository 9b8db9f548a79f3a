"""Inductions that the words of a proof announce. They only tell the search what to try."""

from __future__ import annotations

from collections.abc import Sequence

from verify.elaborate import sets
from verify.elaborate.scope import Scope
from verify.elaborate.values import Meaningless
from verify.elaborate.vocabulary import is_letter
from verify.latex.document import Sentence
from verify.logic.induction import Induction
from verify.prose.hints import Role
from verify.prose.statements import Conclusion
from verify.structure.paper import Paper
from verify.structure.passages import Passage
from verify.structure.script import Line
from verify.structure.spans import END, InductionSpan, Layout, Supposition
from verify.syntax.binding import free_names, replaced, shifted
from verify.syntax.tree import Name, Node, Op


def add_inductions(paper: Paper, sentences: Sequence[Sentence], scope: Scope, layout: Layout) -> None:
    """Marks each formula that a sentence says it will prove by induction."""
    phases = [paper.outline(sentence).induction for sentence in sentences]
    for rank in (rank for rank, phase in enumerate(phases) if phase == "begins"):
        formulas = paper.passages_in(sentences[rank].formulas)
        claimed = [p for p in formulas if p.is_relation and paper.role(p) in (Role.CLAIM, Role.PLAIN)]
        claimed = [p for p in claimed if not (p.op == "in" and isinstance(p.left, Name) and not p.left.below)]
        later = zip(sentences[rank + 1 :], phases[rank + 1 :], strict=True)
        end = next((sentence.start for sentence, phase in later if phase == "ends"), END)
        for passage in claimed[:1]:
            variable = _variable(scope, formulas, passage)
            if variable is not None and passage not in layout.inductions:
                layout.add_induction(passage, InductionSpan(variable, end))


def _variable(scope: Scope, formulas: Sequence[Passage], claimed: Passage) -> Name | None:
    free = free_names(claimed.tree) if claimed.tree else frozenset()
    counters = [name for symbol, (name, _) in scope.vocabulary.variables.items() if symbol.sort == "int"]
    named = [p.left for p in formulas if p is not claimed and isinstance(p.left, Name) and p.left in counters]
    return next((name for name in (*named, *counters) if name in free), None)


def add_hypothesis(
    paper: Paper,
    sentences: Sequence[Sentence],
    scope: Scope,
    conclusions: Sequence[Conclusion],
    layout: Layout,
) -> None:
    """If the induction is on the statement itself, supposes it from where the proof says that it does."""
    phases = {paper.outline(sentence).induction: sentence for sentence in reversed(sentences)}
    if layout.inductions or not (opening := phases.get("begins") or phases.get("hypothesis")):
        return
    supposing = phases.get("hypothesis", opening)
    named = [passage.left for passage in paper.passages_in(opening.formulas)]
    for conclusion in conclusions:
        if (found := for_induction(scope, conclusion, named)) is None:
            continue
        variable, ranges, claim = found
        terms = (
            p.chain.sides[-1].tree
            for p in paper.passages_in(supposing.formulas)
            if p.left == variable or not p.is_relation
        )
        at = next((term for term in terms if term and (step := shifted(term)) and step[0]), variable)
        for tree in (claim, *(ranges if at != variable else ())):
            layout.suppositions.append(Supposition(supposing.start, END, replaced(tree, {variable: at})))


def for_induction(
    scope: Scope, conclusion: Conclusion, named: Sequence[Node | None] = ()
) -> tuple[Name, list[Node], Node] | None:
    """The variable of a conclusion, its range, and the conclusion for all values of its other variables."""
    if (claim := conclusion.fact.tree) is None:
        return None
    trees = [tree for hypothesis in conclusion.hypotheses if (tree := hypothesis.tree)]
    letters = sorted((name for name in free_names(claim) if is_letter(name)), key=lambda name: name.text)
    counters = [name for name in letters if scope.vocabulary.kind_of(name).sort in ("int", "size")]
    variable = next((name for name in (*named, *conclusion.binds, *counters) if name in counters), None)
    if not isinstance(variable, Name):
        return None
    others = [name for name in conclusion.binds if name != variable]
    for tree in reversed([tree for tree in trees if not free_names(tree).isdisjoint(others)]):
        claim = Op("implies", (tree, claim))
    for name in reversed(others):
        claim = Op("forall", (name, claim))
    return (
        variable,
        [tree for tree in trees if variable in free_names(tree) and free_names(tree).isdisjoint(others)],
        claim,
    )


def range_of(scope: Scope, variable: Name, beside: Sequence[Passage]) -> Node | None:
    """The set that these formulas put the variable in, or else its usual one."""
    binders = [passage for passage in beside if passage.op == "in" and passage.left == variable]
    symbol = scope.vocabulary.find(variable)
    usual = scope.vocabulary.variables.get(symbol, (variable, None))[1] if symbol else None
    return binders[-1].chain.sides[1].tree if binders else usual


def set_induction(line: Line, scope: Scope, name: Name, holder: Node) -> None:
    """Has the line proved for the whole of a range by induction, if that range is an interval."""
    symbol = scope.vocabulary.find(name)
    try:
        limits = sets.numbers(scope, holder).limits
    except Meaningless:
        return
    if symbol and symbol in scope.vocabulary.variables and line.step.question and limits:
        line.induction = Induction(symbol, *limits)
