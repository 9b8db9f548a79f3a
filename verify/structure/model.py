"""Reads a model that a spec declares: its symbols, and the ranges and definitions that it points at."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial

from verify.elaborate.definitions import Definition, definition, left_side
from verify.elaborate.plans import maximising_plan
from verify.elaborate.scope import Scope
from verify.elaborate.values import Element, Meaningless, Mixture, Value
from verify.elaborate.vocabulary import base_of, is_letter
from verify.errors import Place
from verify.logic.terms import TRUE, Bind, Ref, Sort, Term, fresh
from verify.logic.theory import Axiom
from verify.prose.hints import Role
from verify.results import Assumption
from verify.spec.schema import DrawsTable
from verify.structure.choices import is_declared, restricted
from verify.structure.paper import Paper
from verify.structure.passages import Passage, find
from verify.structure.premises import closed, premise_of
from verify.structure.script import symbols_in
from verify.structure.setting.timeline import trusted_acts
from verify.structure.support import as_supported, is_unconditional, require_not_withdrawn, require_one_range
from verify.syntax.binding import free_names, walk
from verify.syntax.printer import to_tex
from verify.syntax.tree import Big, Name, Node, Op


def declare_symbols(paper: Paper) -> None:
    symbols, chance, vocabulary = paper.spec.symbols, paper.spec.chance, paper.vocabulary
    vectors = [paper.name(text) for text in symbols.vectors]
    vocabulary.plain_vectors = {(name.text, len(name.below)) for name in vectors}
    vocabulary.euler = True
    sizes = [*symbols.sizes, *filter(None, [symbols.dimension, chance.count if chance else ""])]
    kinds: list[tuple[list[str], Sort]] = [
        ([*symbols.functions, *symbols.variables, *symbols.vectors, *symbols.reals], "real"),
        (symbols.integers, "int"),
        (sizes, "size"),
        (symbols.elements, "element"),
    ]
    for texts, sort in kinds:
        for text in texts:
            if text not in symbols.functions or paper.name(text).below:
                vocabulary.declare(paper.name(text), sort)
    vocabulary.functions = {base_of(paper.name(text)) for text in symbols.functions}
    if symbols.dimension:
        vocabulary.theory.dimension = vocabulary.find(paper.name(symbols.dimension))
    if symbols.element_set:
        vocabulary.elements = paper.name(symbols.element_set)
    if chance is not None:
        _declare_draws(paper, chance)
    _declare_variables(paper)


def _declare_draws(paper: Paper, chance: DrawsTable) -> None:
    vocabulary = paper.vocabulary
    vocabulary.theory.draws = vocabulary.find(paper.name(chance.count))
    vocabulary.draw = base_of(paper.name(chance.draw))
    vocabulary.law = paper.name(chance.law) if chance.law else None
    vocabulary.parts = tuple(base_of(paper.name(text)) for text in chance.parts)
    for text in (*chance.parts, *chance.random):
        name = paper.name(text)
        if text in chance.parts and not name.below:
            raise paper.spec_error(text, "needs the subscript that numbers its draw")
        known = vocabulary.find(name)
        vocabulary.declare(
            name, known.sort if known else "real", "draw" if text in chance.parts else "outcome"
        )


def _declare_variables(paper: Paper) -> None:
    symbols, vocabulary = paper.spec.symbols, paper.vocabulary
    for text, usual in symbols.variables.items():
        name = paper.name(text)
        symbol = vocabulary.find(name)
        if (
            symbol is None
            or symbol.sort == "size"
            or symbol.chance != "fixed"
            or any(map(is_letter, name.below))
        ):
            raise paper.spec_error(text, "cannot be a variable: it is a size, a sequence or random")
        vocabulary.variables[symbol] = (name, paper.tree(usual) if usual else None)


def locate(paper: Paper, texts: list[str], among: list[Passage]) -> list[Passage]:
    """The formulas of these shapes, each sought after the one before it, and then from the start."""
    found, after = [], -1
    for text in texts:
        shape = paper.tree(text)
        if (passage := find(among, shape, after) or find(among, shape)) is None:
            paper.problem(paper.spec_file.place(text), f"the paper has no formula of the shape {text}")
        else:
            found.append(passage)
            after = passage.start
    return found


def read_definitions(paper: Paper) -> None:
    """The running text's definitions of new symbols hold throughout, and so do those that the spec names."""
    everywhere = paper.everywhere()
    named = locate(paper, paper.spec.model.define, everywhere)
    required = {*named, *(passage for passage in paper.text if passage.math.display and passage.op == ":=")}
    used = {name.text for p in everywhere if p.math.display for name in _names(p)}
    used |= {name.text for p in set(everywhere) - set(paper.text) for name in _names(p)}
    for passage in sorted({*required, *paper.text}, key=lambda passage: passage.start):
        worded = passage.op == "=" and paper.role(passage) is Role.LET
        if passage in required or passage.op in (":=", "=:") or worded:
            made = _definition(paper, passage)
            is_new = made and base_of(made.head) != paper.vocabulary.draw and made.head.text in used
            if passage in required or is_new:
                _define(paper, passage, made)
    for text, optimum in paper.spec.model.maximisers.items():
        head = paper.name(text)
        if len(head.below) != 1 or not isinstance(index := head.below[0], Name):
            raise paper.spec_error(text, "must have one subscript")
        plan = partial(_maximiser, optimum=paper.tree(optimum), index=index)
        paper.scope.shared.append(Definition(head, (), plan, frozenset([index])))
    for text in paper.spec.model.mixtures:
        _read_mixture(paper, text, everywhere)


def _names(passage: Passage) -> list[Name]:
    return [node for tree in passage.trees for node in walk(tree) if isinstance(node, Name)]


def _definition(paper: Paper, passage: Passage) -> Definition | None:
    link = passage.link(0) if passage.chain.links else None
    if not isinstance(link, Op) or link.op not in ("=", ":=", "=:") or not is_unconditional(paper, passage):
        return None
    left, written = link.args[::-1] if link.op == "=:" else link.args
    body = restricted(written, passage)
    made = body and definition(paper.scope, left, body, local=False)
    is_variable = made and paper.vocabulary.find(made.head) in paper.vocabulary.variables
    return None if not made or is_declared(paper.scope, made) or (is_variable and not made.args) else made


def _define(paper: Paper, passage: Passage, made: Definition | None) -> None:
    paper.taken.add(passage)
    paper.defining.add(passage)
    paper.assume("definition", None, passage)
    if made is None:
        cause = f"{passage.source()} cannot be read as the definition of a new symbol"
        paper.problem(paper.place(passage), cause)
        return
    earlier = [other for other in paper.scope.shared if (other.head, other.args) == (made.head, made.args)]
    if not earlier:
        paper.scope.shared.append(made)
    elif earlier[0].body != made.body:
        paper.problem(paper.place(passage), f"{to_tex(made.head)} is defined twice, in different ways")


def _maximiser(scope: Scope, optimum: Node, index: Name) -> Value:
    defined = next((d for d in scope.shared if (d.head, d.args) == left_side(optimum)), None)
    body = defined.body if defined else None
    node, *constraints = body.args if isinstance(body, Op) and body.op == "subject" else (body,)
    if (
        not isinstance(node, Big)
        or node.op != "max"
        or not (plan := maximising_plan(scope.home, node, constraints))
    ):
        raise Meaningless(f"{to_tex(optimum)} is not defined as a maximum over plans")
    return plan[0].at(scope.number(index))


def _read_mixture(paper: Paper, text: str, everywhere: list[Passage]) -> None:
    """The sentence that introduces a mixture names its outcomes, each followed by its probability."""
    head = paper.name(text)
    for position, passage in enumerate(everywhere):
        if passage.tree != head:
            continue
        rest = [p for p in everywhere[position + 1 : position + 20] if p.sentence == passage.sentence]
        trees = [p.tree for p in rest if p.tree is not None and not p.is_relation]
        if len(trees) == len(rest) >= 4 and len(trees) % 2 == 0:

            def body(scope: Scope, trees: list[Node] = trees) -> Value:
                pairs = zip(trees[::2], trees[1::2], strict=True)
                return Mixture(tuple((scope.expecting(x, Element).term, scope.number(p)) for x, p in pairs))

            parameters = frozenset(
                node for part in head.below for node in walk(part) if isinstance(node, Name)
            )
            paper.scope.shared.append(Definition(head, (), body, parameters))
            paper.mixtures.append((passage, trees[1::2]))
            return
    paper.problem(
        paper.spec_file.place(text), f"no sentence lists the outcomes of {text}, each with its probability"
    )


def abbreviations(paper: Paper) -> dict[str, Term]:
    """The numbers that the paper defines and writes with no subscript or argument."""
    found = {}
    for name in (made.head for made in paper.scope.shared if not made.head.below and not made.args):
        if all(paper.vocabulary.find(part) for part in free_names(_body_of(paper, name))):
            with suppress(Meaningless):
                found[name.text] = paper.scope.number(name)
    return found


def _body_of(paper: Paper, name: Name) -> Node:
    body = paper.scope.definitions(base_of(name))[0].body
    return name if callable(body) else body


def read_axioms(paper: Paper) -> None:
    for passage in locate(paper, paper.spec.model.given, paper.text):
        try:
            _add_axiom(paper, as_supported(paper, passage), passage.source(), paper.place(passage))
        except Meaningless as error:
            paper.problem(paper.place(passage), f"{passage.source()} cannot be part of the model: {error}")
            continue
        paper.taken.add(passage)
        paper.assume("model", None, passage)
        require_one_range(paper, passage)
        require_not_withdrawn(paper, passage)
    for text in paper.spec.assume:
        place = paper.spec_file.place(text)
        try:
            for act in trusted_acts(paper, text, 0)[1]:
                if act.kind in ("assume", "define"):
                    _add_axiom(paper, act.tree, text, place)
        except Meaningless as error:
            raise paper.spec_error(text, f"cannot be assumed: {error}") from None
        paper.result.assumed.append(Assumption("trusted", None, place, text))


def _add_axiom(paper: Paper, tree: Node | None, text: str, place: Place) -> None:
    """The assumption holds for all values of its variables, and for every draw."""
    draw = fresh("r")
    scope = replace(paper.scope, draw=Ref(draw))
    premise = premise_of(scope, tree, text)
    if premise.term is None:
        raise Meaningless(premise.doubt)
    condition = closed(scope, premise.term)
    if draw in symbols_in(condition):
        condition = Bind("forall", draw, None, None, TRUE, condition)
    paper.vocabulary.theory.axioms.append(Axiom(condition, text, place))
