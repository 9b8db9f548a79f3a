"""Gives a part of the setting its meaning: a scope with definitions, axioms, and ranges for the indexes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from verify.elaborate.binders import binder_of
from verify.elaborate.definitions import Definition, definition
from verify.elaborate.inference import infer
from verify.elaborate.scope import Scope
from verify.elaborate.spreading import spread
from verify.elaborate.values import Meaningless
from verify.logic.terms import TRUE
from verify.logic.theory import Axiom
from verify.results import Assumption
from verify.structure.paper import AssumptionKind, Paper
from verify.structure.premises import premise_of
from verify.structure.script import Premise
from verify.structure.setting.customs import customary_facts, customary_signs, summed_signs
from verify.structure.setting.equations import equation_of
from verify.structure.setting.givens import Given, Kind
from verify.structure.setting.mentions import (
    declared_by,
    indexes_in,
    is_one_member,
    key_of,
    letter_of,
    names_in,
    sizes_in,
)
from verify.structure.setting.recall import apart_from
from verify.structure.setting.selection import Selection
from verify.structure.setting.starts import from_zero, shapes_shown
from verify.structure.surroundings import Surroundings
from verify.syntax.binding import walk
from verify.syntax.printer import to_tex
from verify.syntax.properties import said
from verify.syntax.tree import CONSTANTS, INFINITY, Big, Name, Node, Number, Op

#: How many of the latest presumed givens are tried, if all of them together leave a formula meaningless.
_PRESUMED_KEPT = (6, 0)


@dataclass
class Formulas:
    """The trees of a claim, by how far each may decide the kinds of symbols."""

    given: list[Node] = field(default_factory=list)
    stated: list[Node] = field(default_factory=list)
    used: list[Node] = field(default_factory=list)
    #: The symbols that the statement has hypotheses on, and those that it or its proof quantifies.
    ranged: set[Name] = field(default_factory=set)
    quantified: set[Name] = field(default_factory=set)


class Builder:
    def __init__(self, paper: Paper, selection: Selection, formulas: Formulas, label: str | None) -> None:
        self.paper, self.selection, self.formulas, self.label = paper, selection, formulas, label
        stated = [given for given in selection.givens if given.kind not in (Kind.NAME, Kind.RANGE)]
        trees = [*(given.tree for given in stated), *formulas.given, *formulas.stated]
        sizes = set[Name]().union(*map(sizes_in, trees))
        stated = [given for given in stated if given.kind is not Kind.COUNT or not given.subjects <= sizes]
        named = (given.fact for given in selection.givens if given.kind is Kind.NAME)
        starts = [Op("=", (name, name)) for name in named if isinstance(name, Name) and is_one_member(name)]
        self.trusted = [given for given in stated if given.origin != "presumed"]
        guessed = [*formulas.used, *(given.tree for given in stated if given.origin == "presumed")]
        starts += from_zero(formulas.given, formulas.stated, [*starts, *(given.tree for given in stated)])
        self._starts = [*starts, *(shapes_shown(guessed) if selection.is_lenient else ())]
        values = (equation for tree in formulas.given if (equation := equation_of(tree)))
        fixed = names_in(*(equation.right for equation in values if not equation.places))
        presumed = {given.tree: apart_from(given, fixed) for given in stated if given.origin == "presumed"}
        self.presumed, self.scope = self._inferred(list(presumed.values()))
        self.vocabulary = self.scope.vocabulary
        self.doubts: list[str] = []

    def _inferred(self, presumed: list[Given]) -> tuple[list[Given], Scope]:
        """Presumed givens may be about other things of the same names. As many are kept as do no harm."""
        formulas, functions = self.formulas, self.paper.functions_at(self.selection.at)
        given = [*(given.tree for given in self.trusted), *formulas.given]
        tried = []
        for count in sorted(
            {len(presumed), *(min(most, len(presumed)) for most in _PRESUMED_KEPT)}, reverse=True
        ):
            kept = presumed[len(presumed) - count :]
            used = [*formulas.used, *(given.tree for given in kept)]
            scope = infer(given, [*formulas.stated, *self._starts], used, functions=functions)
            if not presumed:
                return kept, scope
            trial = infer(given, [*formulas.stated, *self._starts], used, functions=functions)
            tried.append((sum(not _has_meaning(trial, tree) for tree in formulas.used), -count, kept, scope))
            if not tried[-1][0]:
                break
        return min(tried, key=lambda attempt: attempt[:2])[2:]

    def build(self) -> Surroundings:
        abbreviations = {given: made for given in self.trusted if (made := self._abbreviation(given))}
        self.scope.shared.extend(abbreviations.values())
        for given in self.trusted:
            if given in abbreviations or self._assume(given):
                self._list(given)
        fixed = {name for given in self.trusted if given not in abbreviations for name in given.names}
        fixed |= {name for made in abbreviations.values() for name in self._free_in(made)}
        constants = CONSTANTS.difference(*(given.subjects for given in self.trusted))
        for name in (name for name in fixed - constants if not self._is_defined(name)):
            self.vocabulary.symbols.setdefault(self.vocabulary.key(name), self.scope.symbol(name))
        around = Surroundings(self.scope, self.label, doubts=[*self.doubts, *self._other_doubts()])
        self._declare_variables(fixed, around)
        return around

    def _is_defined(self, name: Name) -> bool:
        return any(key_of(made.head) == key_of(name) for made in self.scope.shared)

    @staticmethod
    def _free_in(made: Definition) -> set[Name]:
        return set() if callable(made.body) else names_in(made.body) - made.parameters

    def _abbreviation(self, given: Given, scope: Scope | None = None) -> Definition | None:
        """An equation that can be expanded where it is used, and so needs no axiom."""
        equation = equation_of(given.fact) if given.kind is Kind.EQUATION else None
        if equation is None or equation.is_update or equation.is_first_value or equation.is_choice:
            return None
        rivals = self.presumed if given.origin == "presumed" else self.trusted
        others = (other for other in rivals if other is not given and other.kind is Kind.EQUATION)
        if any(key_of(equation.head) in map(key_of, other.subjects) for other in others):
            return None
        scope = scope or self.scope
        made = definition(scope, equation.left, equation.right, local=False, ranges=given.conditions)
        closed = names_in(*equation.places) - names_in(given.tree)
        return replace(made, parameters=frozenset(closed)) if made and made.parameters <= closed else None

    def _assume(self, given: Given) -> bool:
        try:
            condition = self.scope.assumption(given.tree)
        except Meaningless as error:
            self.doubts.append(
                f"the assumption {given.text} (line {given.place.line}) cannot be used: {error}"
            )
            if given.origin == "spec":
                self.paper.warn(given.text, f"changes nothing, as it cannot be used: {error}")
            return False
        if condition != TRUE:
            self.vocabulary.theory.axioms.append(Axiom(condition, given.text, given.place))
        return True

    def _list(self, given: Given) -> None:
        kinds: dict[str, AssumptionKind] = {"spec": "trusted", "pseudocode": "pseudocode"}
        kind = kinds.get(given.origin, "definition" if given.kind is Kind.EQUATION else "setting")
        self.paper.result.assumed.append(Assumption(kind, given.claim, given.place, given.text))

    def _declare_variables(self, fixed: set[Name], around: Surroundings) -> None:
        """Makes variables of the free indexes, and gives each the range that it seems to have."""
        formulas, vocabulary = self.formulas, self.vocabulary
        trees = [self.scope.indexed(tree) for tree in (*formulas.given, *formulas.stated, *formulas.used)]
        indexes = dict.fromkeys(name for tree in trees for name in indexes_in(tree))
        stated = names_in(*trees[: len(formulas.given) + len(formulas.stated)])
        for name in (*indexes, *sorted(formulas.quantified - indexes.keys(), key=repr)):
            if name in fixed or not self._may_vary(name):
                continue
            symbol = self.scope.symbol(name)
            is_index = name in indexes and symbol.sort == "int"
            if is_index or name in formulas.quantified:
                vocabulary.symbols[vocabulary.key(name)] = symbol
                vocabulary.variables[symbol] = (name, None)
            if is_index and name in stated and name not in formulas.ranged:
                around.hypotheses = [*around.hypotheses, self._range(name, self._usual_range(name, trees))]
                vocabulary.note(f"{around.hypotheses[-1].text}, as nothing gives it a range")
            elif is_index and name not in stated:
                holder = vocabulary.usual.get(name) or self._summed_over(name, stated)
                holder = holder or self._usual_range(name, trees)
                around.premises = [*around.premises, self._range(name, holder)]

    def _may_vary(self, name: Name) -> bool:
        kind = self.vocabulary.kind_of(name)
        is_plain = not name.below and kind.arguments is None and kind.shape in ("number", "vector", "element")
        return is_plain and not self._is_defined(name) and self.scope.symbol(name).chance == "fixed"

    def _range(self, index: Name, holder: Node) -> Premise:
        tree = Op("in", (index, holder))
        return replace(premise_of(self.scope, tree, to_tex(tree)), is_range=True)

    def _summed_over(self, index: Name, free: set[Name]) -> Node | None:
        """The range of the statement's sums over an index, which a proof bounds term by term."""
        sums = (node for tree in self.formulas.stated for node in walk(tree) if isinstance(node, Big))
        binders = (binder_of(node.below, node.above) for node in sums if node.op == "sum" and node.below)
        ranges = {x.holder for binder in binders if binder for x in binder.variables if x.name == index}
        only = ranges.pop() if len(ranges) == 1 else None
        return only if only is not None and names_in(only) <= free else None

    def _usual_range(self, index: Name, trees: Sequence[Node]) -> Node:
        """The range that the setting gives to an index, or else all of the sequences that it counts."""
        named = [
            spread(g.fact) for g in self.selection.givens if g.kind is Kind.RANGE and index in g.subjects
        ]
        binders = {node for given in self.trusted for node in _binders(given.tree) if node.args[0] == index}
        if isinstance(binder := named[-1] if named else binders.pop() if len(binders) == 1 else None, Op):
            return binder.args[1]
        names = [
            n for tree in (*trees, *(g.tree for g in self.trusted)) for n in walk(tree) if isinstance(n, Name)
        ]
        counted = {key_of(name) for name in names if index in names_in(*name.below)}
        from_zero = any(key_of(name) in counted and Number(Fraction(0)) in name.below for name in names)
        return Op("closed-open", (Number(Fraction(0 if from_zero else 1)), INFINITY))

    def _other_doubts(self) -> list[str]:
        """Why no step may be refuted: the paper may assume more than was taken."""
        doubts = [
            f"{given.text} (line {given.place.line}) is not taken, as {why}"
            for given, why in self.selection.lapsed
        ]
        if self.selection.obstacles:
            nearest = max(self.selection.obstacles, key=lambda x: (x.name is not None, x.sentence.start))
            line = self.paper.document.place(nearest.sentence.start).line
            doubts.append(f"the sentence at line {line} may assume something in words")
        return doubts[-2:]

    def strangers(self, introduced: set[Name]) -> frozenset[str]:
        r"""The letters that nothing introduces. They may have a usual meaning, as `i` and `\Gamma` have."""
        formulas = self.formulas
        trees = [self.scope.indexed(tree) for tree in (*formulas.stated, *formulas.used)]
        known = names_in(*formulas.given).union(introduced, formulas.quantified, *map(indexes_in, trees))
        letters = {letter_of(name) for name in known}.union(
            *(given.letters for given in self.selection.givens)
        )
        return frozenset(letter_of(name) for name in names_in(*trees)) - letters

    def presume(self, around: Surroundings) -> Surroundings:
        """Adds what unread sentences seem to say. Steps that use it are shown with it, and no claim can."""
        scope, premises = around.scope, list(around.premises)
        known = {letter_of(made.head) for made in (*scope.shared, *scope.local)}
        taken = {key_of(name) for given in self.trusted for name in given.names}
        rest, expanded = [], []
        for given in reversed(self.presumed):
            if given.kind is Kind.EQUATION and not known.isdisjoint(map(letter_of, given.subjects)):
                continue
            if taken.isdisjoint(map(key_of, given.subjects)) and (made := self._abbreviation(given, scope)):
                if callable(made.body) or made.args or _has_meaning(scope, made.body):
                    scope = replace(scope, shared=[*scope.shared, made])
                    known.add(letter_of(made.head))
                    expanded.append(given)
            else:
                rest.append(given)
        for given in reversed(rest):
            try:
                premises.append(Premise(scope.assumption(given.tree), given.text))
            except Meaningless:
                continue
        return replace(around, scope=scope, premises=[*premises, *self._customs(scope)], presumed=expanded)

    def _customs(self, scope: Scope) -> Iterator[Premise]:
        formulas = self.formulas
        facts = [*(given.fact for given in (*self.trusted, *self.presumed)), *formulas.given]
        equations = (g.fact for g in (*self.trusted, *self.presumed) if _is_equation(g.fact) or said(g.fact))
        if not (self.label or self.selection.is_lenient):
            return
        stated = [*formulas.given, *(formulas.stated if self.label else ()), *equations]
        signs = customary_signs(stated, formulas.used, facts)
        trees = [
            x for x in signs if not any(n.below and scope.definitions(letter_of(n)) for n in names_in(x))
        ]
        ranged = {key_of(name) for fact in facts for name in declared_by(fact)}
        trees += summed_signs(formulas.stated, ranged) if self.label else []
        trees += customary_facts(
            [*formulas.stated, *formulas.used], facts, has_subgradients=self.paper.has_subgradients
        )
        for premise in (premise_of(scope, tree, to_tex(tree)) for tree in trees):
            if premise.term and premise.term != TRUE:
                yield replace(premise, text=f"{premise.text} \\text{{ (by custom)}}")


def _is_equation(fact: Node) -> bool:
    return isinstance(fact, Op) and (fact.op in ("=", ":=", "gets") or equation_of(fact) is not None)


def _has_meaning(scope: Scope, tree: Node) -> bool:
    try:
        scope.value(tree)
    except Meaningless:
        return False
    return True


def _binders(tree: Node) -> list[Op]:
    found = []
    while isinstance(tree, Op) and tree.op == "forall":
        if isinstance(binder := tree.args[0], Op) and binder.op == "in" and isinstance(binder.args[1], Op):
            found += [binder] if binder.args[1].op in ("range", "set") else []
        tree = tree.args[-1]
    return found
