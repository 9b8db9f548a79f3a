"""Decides what the sentences of the running text stipulate, and enters that in the setting.

An assumption needs words that make it one, or else must describe a symbol that its paragraph brings in. An
equation is entered only if it can contradict nothing. All else that the text says is left to be a step.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from verify.elaborate.spreading import indexed, spread
from verify.prose.bearing import adds_to_what_is_assumed, starts_afresh
from verify.prose.meaning import Act, Condition, Fact
from verify.prose.symbols import RUNNING_INDEXES
from verify.structure.paper import Paper
from verify.structure.passages import Passage
from verify.structure.setting import mentions
from verify.structure.setting.acts import Provenance, tags_of, unfolded
from verify.structure.setting.closure import Closure
from verify.structure.setting.equations import (
    Equation,
    equation_of,
    is_well_founded,
    last_first_index,
    rivals,
)
from verify.structure.setting.givens import Given, Kind, Obstacle, Setting, Weight
from verify.structure.setting.mentions import declared_by, heads, letter_of, names_in
from verify.structure.setting.reach import Reach, environment_of, is_aside
from verify.syntax.binding import children
from verify.syntax.printer import to_tex
from verify.syntax.tree import CONSTANTS, Name, Node, Number, Op


class Stipulator:
    def __init__(self, paper: Paper, setting: Setting, reach: Reach, rounds: dict[str, bool]) -> None:
        self.paper, self.setting, self.reach, self.rounds = paper, setting, reach, rounds

    def enter(self, acts: Sequence[Act], source: Provenance) -> None:
        usable = [act for act in unfolded(acts) if act.tree is not None and act.kind != "claim"]
        usable = [act for act in usable if not (act.fact.chain and act.fact.chain.aside)]
        for name in (name for act in usable for name in act.introduces if source.origin != "presumed"):
            self.introduce(name, source.sentence.start)
        for act in usable:
            _Entry(self, act, source).make()
        if source.origin == "text":
            for passage in self.paper.passages_in(source.sentence.formulas):
                if isinstance(passage.tree, Name) and mentions.is_one_member(passage.tree):
                    _Entry(self, Act("name", Fact(passage.tree, passage.start, passage.end)), source).make()
            claimed = (self.passage_of(act) for act in acts if act.kind == "claim")
            self.paper.asserted.update(passage for passage in claimed if passage)

    def passage_of(self, act: Act) -> Passage | None:
        fact = act.fact
        return self.paper.passage_of(fact.math, fact.chain) if fact.math and fact.chain else None

    def introduce(self, name: Name, at: int) -> None:
        """Nothing that was assumed of a symbol outlasts its being brought in afresh."""
        self.setting.retire(displaced(self.setting.mentioning(letter_of(name), at), name, before=at), at)
        self.setting.clear(name, at, Weight.DECLARES)

    def is_new(self, name: Name, at: int) -> bool:
        """Has no earlier sentence said more of it than its name?"""
        whole = Name(name.text, tuple(Name("t") for _ in name.below))
        earlier = (given for given in self.setting.about(whole, at) if given.start < at)
        return all(
            given.kind in (Kind.NAME, Kind.RANGE, Kind.COUNT) or given.origin == "presumed"
            for given in earlier
        )


def displaced(givens: Sequence[Given], name: Name, before: int) -> list[Given]:
    """Those that speak of a symbol's old meaning.

    An update, or a definition in which it was a free parameter, holds for the new meaning too. A single
    thing that was defined from one value of it does not.
    """
    was_fixed = any(given.is_about(name) and given.kind is not Kind.RANGE for given in givens)

    def speaks_of_it(given: Given) -> bool:
        is_single = given.kind is Kind.EQUATION and not any(subject.below for subject in given.subjects)
        is_of_one_value = is_single and (was_fixed or name in mentions.indexes_in(given.fact))
        uses = (given.kind is Kind.ASSUMPTION or is_of_one_value) and name in given.names
        return given.kind is not Kind.RANGE and (given.is_about(name) or uses)

    return [given for given in givens if given.start < before and speaks_of_it(given)]


class _Entry:
    """One act on its way into the setting."""

    def __init__(self, stipulator: Stipulator, act: Act, source: Provenance) -> None:
        assert act.fact.tree is not None
        self.stipulator, self.act, self.source = stipulator, act, source
        self.paper, self.setting, self.reach = stipulator.paper, stipulator.setting, stipulator.reach
        self.sentence, self.at = source.sentence, source.sentence.start
        self.passage = stipulator.passage_of(act)
        self.fact = indexed(act.fact.tree, stipulator.rounds)
        self.conditions = [c for c in act.conditions if tags_of(c.fact.tree) is None]
        self.is_trusted = source.origin != "presumed"
        rounds, fixed = stipulator.rounds, source.fixed
        self.closure = Closure(
            self.setting, self.at, act, self.fact, self.conditions, rounds, fixed, self.is_trusted
        )
        self.bound = self.closure.bound

    def make(self) -> None:
        first = mentions.conjuncts(self.fact)[0]
        opening = first if self.passage and self.passage.op in ("=", ":=", "gets") else self.fact
        equation = equation_of(opening)
        if self.act.kind in ("name", "describe"):
            self._add(Kind.NAME, heads(self.fact) - self.bound)
            self._note_description()
        elif counter := self._counter():
            if counter.text not in RUNNING_INDEXES:
                self._add(Kind.COUNT, {counter})
        elif self._is_usual_range():
            self._add(Kind.RANGE, declared_by(spread(self.fact)) - mentions.sizes_in(spread(self.fact)))
        elif equation and equation.head not in self.bound and self._enter_equation(equation, opening):
            return
        elif self.act.kind != "state" or self._describes():
            self._enter_assumption()
        elif self.passage and self.is_trusted and not mentions.is_kind_only(self.fact):
            self.paper.asserted.add(self.passage)

    def _note_description(self) -> None:
        """Words with no formal meaning, such as "unbiased", may be meant to assume something."""
        if self.act.kind == "describe":
            names: list[Name | None] = [*sorted(heads(self.fact), key=repr)]
            for name in names or [None]:
                self.setting.obstruct(
                    Obstacle(self.sentence, Weight.MENTIONS, name, self.reach.section_end(self.sentence))
                )

    def _counter(self) -> Name | None:
        """The letter of "after $t$ rounds" or "$K$ arms", which is an integer and may be any."""
        match self.fact:
            case Op("in", (Name(_, ()) as name, Op("integers"))) if self.act.fact.math is None:
                return name if self.act.kind == "state" and not self.closure.is_fixed(name) else None
        return None

    def _is_usual_range(self) -> bool:
        r"""A mention of "round $t \in [T]$" gives the index its range, and fixes no round."""
        match spread(self.fact):
            case Op("in", (Name(text, ()), Op("range" | "set"))) if text in RUNNING_INDEXES:
                return not self.conditions and not starts_afresh(self.paper.outline(self.sentence).words)
        return False

    def _describes(self) -> bool:
        """Is a plain statement about a symbol that its paragraph brings in, and that has no definition?"""
        is_displayed = self.passage is not None and self.passage.math.display
        is_declaration = isinstance(self.fact, Op) and self.fact.op in mentions.DECLARATIONS
        is_boxed = not self.is_trusted and environment_of(self.sentence) == "figure"
        if (is_displayed and not is_declaration) or (is_aside(self.sentence) and not is_boxed):
            return False
        inner = (node for node in mentions.conjuncts(self.fact) if isinstance(node, Op) and node.op == "is")
        subjects = declared_by(self.fact).union(*(names_in(node.args[0]) for node in inner))
        own = self.bound.union(self.closure.indexes())
        is_range = is_declaration or any(isinstance(side, Number) for side in children(self.fact))
        if is_range and any(map(self._is_open, subjects - own)):
            return True
        names = names_in(self.fact) - own - mentions.sizes_in(self.fact) - CONSTANTS
        return not is_declaration and any(self.stipulator.is_new(name, self.at) for name in names)

    def _is_open(self, name: Name) -> bool:
        earlier = [given for given in self.setting.about(name, self.at) if given.origin != "presumed"]
        said = [
            given for given in earlier if given.kind in (Kind.ASSUMPTION, Kind.DECLARATION, Kind.EQUATION)
        ]
        return all(
            given.kind is not Kind.EQUATION
            and given.sentence.paragraph == self.sentence.paragraph
            and not self.reach.has_claim_between(given.start, self.at)
            for given in said
        )

    def _enter_equation(self, equation: Equation, opening: Node) -> bool:
        against = [g for g in rivals(equation, self.setting, self.at) if self._competes(g)]
        if any(given.fact == opening and given.kind is Kind.EQUATION for given in against):
            self._take(defines=True)
            return True
        past_start = not self.is_trusted and self._skips_start(equation)
        if self._is_instance(against) or not is_well_founded(
            equation, self.setting, self.at, past_start=past_start
        ):
            return self._contest([])
        binding = (given for given in against if self.is_trusted or given.origin != "presumed")
        if self.act.kind == "assume" and any(given.kind is Kind.ASSUMPTION for given in binding):
            return False
        is_marked = self.act.kind != "state" or (isinstance(opening, Op) and opening.op != "=")
        if not is_marked and not self._may_replace(equation, against):
            return self._contest([g for g in against if g.kind is Kind.EQUATION and equation.is_update])
        if not self.is_trusted:
            updates = [given for given in against if given.kind is Kind.EQUATION and equation.is_update]
            self.setting.retire(updates, self.at, "another update of its symbol follows")
            against = [given for given in against if given.origin == "presumed"]
        self.setting.retire((g for g in against if g.kind is Kind.EQUATION), self.at)
        if not equation.places and any(given.kind is Kind.EQUATION for given in against):
            self._retire_users(equation.head)
        assumed = (given for given in against if given.kind is Kind.ASSUMPTION)
        self.setting.retire(assumed, self.at, "an equation for its symbol follows")
        if self.is_trusted:
            self.setting.clear(equation.head, self.at, Weight.INTRODUCES)
        self.fact = opening
        self._add(Kind.EQUATION, {equation.head}, equation)
        return True

    def _skips_start(self, equation: Equation) -> bool:
        """An equation that would be circular in the round of the first values is for the later rounds."""
        indexes = self.closure.indexes(equation)
        start = last_first_index(equation, self.setting, self.at)
        if start is None or len(indexes) != 1 or is_well_founded(equation, self.setting, self.at):
            return False
        later = Op(">", (indexes[0], Number(Fraction(start))))
        self.conditions.append(Condition("if", Fact(later, self.at, self.at)))
        return True

    def _is_instance(self, against: Sequence[Given]) -> bool:
        """Is its symbol defined for any function as its subscript? It then has to agree with that."""
        earlier = (equation_of(given.fact) for given in against if given.kind is Kind.EQUATION)
        return self.act.kind != "define" and any(other and other.functions for other in earlier)

    def _retire_users(self, head: Name) -> None:
        """A number that was defined by the old value may or may not follow the new one."""
        for given in self.setting.mentioning(letter_of(head), self.at):
            is_number = given.kind is Kind.EQUATION and not any(name.below for name in given.subjects)
            if is_number and head in given.names - given.subjects and given.start < self.at:
                self.setting.retire([given], self.at, f"{to_tex(head)} is defined again")

    def _competes(self, given: Given) -> bool:
        """Two cases of one definition do not."""
        is_other_case = given.sentence is self.sentence and bool(given.conditions and self.conditions)
        is_other_case &= given.conditions != tuple(condition.fact.tree for condition in self.conditions)
        return not is_other_case

    def _may_replace(self, equation: Equation, against: Sequence[Given]) -> bool:
        """With no word that makes it a definition, it must be the first equation of its section."""
        sections = self.sentence.position.sections
        here = [g for g in against if g.sentence.position.sections == sections and g.origin != "presumed"]
        if equation.is_update or equation.is_choice:
            return all(given.kind is not Kind.EQUATION for given in here)
        if not self.is_trusted and equation.places and not equation.is_first_value:
            return all(given.kind is not Kind.EQUATION or given.origin == "presumed" for given in against)
        same_sentence = all(
            given.sentence is self.sentence for given in against if given.origin != "presumed"
        )
        return same_sentence and not self._is_used_freely(equation.head)

    def _is_used_freely(self, head: Name) -> bool:
        """Has an earlier sentence assumed something in which the symbol stands?"""
        earlier = (g for g in self.setting.on(letter_of(head), self.at) if g.start < self.at)
        said = (
            g for g in earlier if g.kind in (Kind.ASSUMPTION, Kind.DECLARATION) and g.origin != "presumed"
        )
        return not head.below and any(head in given.names and given.kind is Kind.ASSUMPTION for given in said)

    def _contest(self, updates: Sequence[Given]) -> bool:
        """The equation is a step. If it is a second update, the claims after it may be about either."""
        self.setting.retire(updates, self.sentence.end + 1, "another update of its symbol follows")
        if self.is_trusted:
            self.paper.asserted.update(filter(None, [self.passage]))
        return True

    def _enter_assumption(self) -> None:
        declared = declared_by(self.fact) - self.bound
        names = names_in(self.fact) - self.bound - set(self.closure.indexes()) - mentions.sizes_in(self.fact)
        names -= CONSTANTS - declared
        new = {name for name in names if self.stipulator.is_new(name, self.at)}
        is_declaration = isinstance(self.fact, Op) and self.fact.op in mentions.DECLARATIONS
        subjects = (declared if is_declaration else set()) or (declared & new) or new or declared or names
        if self.is_trusted:
            self._retire_alternatives(subjects)
            for name in declared:
                self.setting.clear(name, self.at, Weight.INTRODUCES)
        self._add(Kind.DECLARATION if mentions.is_kind_only(self.fact) else Kind.ASSUMPTION, subjects)

    def _retire_alternatives(self, subjects: set[Name]) -> None:
        """ "Now let $x < 0$" takes the place of what was assumed of `x`, unless it says "also"."""
        words = self.paper.outline(self.sentence).words
        if adds_to_what_is_assumed(words) or self.source.origin == "spec":
            return
        for given in (given for name in subjects for given in self.setting.about(name, self.at)):
            is_range = (
                isinstance(self.fact, Op) and self.fact.op == "in" and getattr(given.fact, "op", "") != "is"
            )
            is_new_start = starts_afresh(words) and (
                is_range or self.reach.has_claim_between(given.start, self.at)
            )
            is_new_start |= any(mentions.are_opposed(given.fact, self.fact, name) for name in subjects)
            is_replaced = is_new_start or words.startswith(("now", "next", "instead")) or " instead" in words
            is_replaced |= self.reach.alternatives.replaces(self.sentence, given.sentence)
            if given.kind is Kind.ASSUMPTION and given.start < self.at and is_replaced:
                self.setting.retire([given], self.at, "a new assumption on its symbol follows")

    def _add(self, kind: Kind, subjects: set[Name], equation: Equation | None = None) -> None:
        indexes = [] if kind in (Kind.NAME, Kind.RANGE) else self.closure.indexes(equation)
        until, lapse = self.reach.of_equation(self.sentence), "it is said for another part of the paper"
        if kind is Kind.ASSUMPTION and self.source.origin != "spec":
            adds = not any(self.stipulator.is_new(name, self.at) for name in subjects)
            until, lapse = self.reach.of_assumption(self.sentence, adds=adds)
        is_stipulated = kind in (Kind.ASSUMPTION, Kind.EQUATION) and self.source.origin != "spec"
        if is_stipulated and (end := self.reach.alternatives.end_of(self.sentence)) < until:
            until, lapse = end, "it is assumed in another case"
        environment = self.sentence.position.environment
        if kind is Kind.EQUATION and environment and environment.kind == "remark":
            until, lapse = min(until, environment.end), "it stands in a remark"
        if not self.is_trusted:
            until = min(until, self.reach.chapter_end(self.sentence))
        tags = tuple(filter(None, (tags_of(condition.fact.tree) for condition in self.act.conditions)))
        conditions = tuple(condition.fact.tree for condition in self.conditions if condition.fact.tree)
        shown = (
            self.passage.source() if self.passage and not self.conditions else to_tex(self.closure.closed([]))
        )
        place = self.paper.document.place(self.act.fact.start)
        if self.source.entry:
            place, shown = self.paper.spec_file.place(self.source.entry), self.source.entry
        tree = self.fact if kind is Kind.NAME else self.closure.closed(indexes)
        given = Given(kind, self.fact, tree, frozenset(subjects), self.sentence, place, shown, conditions)
        given.origin, given.until, given.lapse = self.source.origin, until, lapse
        given.requires = (*tags, *self.reach.requirements(self.sentence))
        given.singles_out, given.horizon = bool(self.act.introduces), self.reach.horizon(self.sentence)
        if kind is Kind.ASSUMPTION:
            given.horizon = min(given.horizon, self.reach.setting_end(self.sentence))
        self.setting.add(given)
        if kind is not Kind.NAME:
            self._take(defines=kind is Kind.EQUATION)

    def _take(self, *, defines: bool) -> None:
        if self.passage is not None:
            self.paper.taken.add(self.passage)
            if defines:
                self.paper.defining.add(self.passage)
