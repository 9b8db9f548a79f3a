"""What a sentence that the grammar does not cover does to the setting.

It adds nothing that a claim may rest on, and no claim below it passes unless the spec calls it commentary.
Even then it raises an alarm, as far as its words show, if it may declare a symbol or take something back.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import takewhile

from verify.latex.document import Sentence
from verify.prose import bearing, descriptions
from verify.prose.hints import Role
from verify.prose.meaning import Unread
from verify.structure.passages import Passage
from verify.structure.setting.acts import Provenance
from verify.structure.setting.equations import equation_of
from verify.structure.setting.fragments import described
from verify.structure.setting.givens import Given, Kind, Obstacle, Weight
from verify.structure.setting.mentions import (
    DECLARATIONS,
    are_opposed,
    declared_by,
    heads,
    indexes_in,
    names_in,
)
from verify.structure.setting.presumption import presumed_acts
from verify.structure.setting.reach import environment_of, is_aside
from verify.structure.setting.stipulations import Stipulator
from verify.structure.spans import END
from verify.syntax.tree import Name, Op


def enter_unread(stipulator: Stipulator, sentence: Sentence, unread: Unread | None) -> None:
    _Judge(stipulator, sentence, unread.words if unread else "").run()
    if environment_of(sentence) != "heading":
        stipulator.setting.unread.append((sentence, unread.words if unread else "a formula"))
        stipulator.enter(list(presumed_acts(stipulator.paper, sentence)), Provenance(sentence, "presumed"))
        _enter_fragments(stipulator, sentence)


def _enter_fragments(stipulator: Stipulator, sentence: Sentence) -> None:
    """They lapse at once, so that steps suppose them only where they may suppose what has lapsed."""
    setting = stipulator.setting
    count = len(setting.all)
    stipulator.enter(list(described(stipulator.paper, sentence)), Provenance(sentence, "presumed"))
    setting.retire(setting.all[count:], sentence.start, "its sentence is not understood")


def consider_narration(stipulator: Stipulator, sentence: Sentence) -> None:
    """A sentence in which the grammar finds no mathematics may still close a case."""
    _Judge(stipulator, sentence, "").consider_words()


class _Judge:
    def __init__(self, stipulator: Stipulator, sentence: Sentence, stop: str) -> None:
        self.stop = stop
        self.paper, self.setting, self.reach = stipulator.paper, stipulator.setting, stipulator.reach
        self.sentence, self.at = sentence, sentence.start
        self.words = self.paper.outline(sentence).words
        self.texts = self.words.split(" ")
        environment = sentence.position.environment
        is_local = (
            is_aside(sentence)
            and environment_of(sentence) not in ("remark", "footnote", "heading")
            and not bearing.reach_of(self.words)
        )
        self.until = environment.end if environment and is_local else END

    def run(self) -> None:
        for at, token in enumerate(self.sentence.tokens):
            for passage in self.paper.passages_in([token.math]) if token.math else ():
                weights = dict.fromkeys(names_in(*passage.trees), Weight.MENTIONS) | self._weights(
                    passage, at
                )
                for name, weight in weights.items():
                    self._obstruct(
                        name, weight, descriptions.is_strange(self.texts[:at], self.texts[at + 1 :])
                    )
        if environment_of(self.sentence) != "heading":
            self.setting.obstruct(Obstacle(self.sentence, Weight.MENTIONS, None, self._section_end()))
        self.consider_words()

    def consider_words(self) -> None:
        """What its words may do to symbols that it does not name."""
        general = Obstacle(self.sentence, Weight.DECLARES, None, self.until, self.stop)
        if bearing.speaks_of_all_symbols(self.words):
            self.setting.obstruct(replace(general, concerns="all"))
        elif bearing.speaks_of_matrices(self.words):
            self.setting.obstruct(replace(general, until=self._section_end(), concerns="capitals"))
        elif descriptions.sets_a_convention(self.words):
            self.setting.obstruct(general)
        if self.until == END:
            self._leave_case()
            self._qualify()
            if not self.sentence.formulas:
                self._withdraw()

    @property
    def _lapse(self) -> str:
        return f"the sentence at line {self.paper.document.place(self.at).line} may take it back"

    def _leave_case(self) -> None:
        """With the end of a case or an example goes all that was assumed since it was opened."""
        if bearing.leaves_a_case(self.words):
            start = self.reach.case_start(self.sentence)
            recent = takewhile(lambda given: given.start >= start, reversed(self.setting.all))
            stipulated = (g for g in recent if g.kind is Kind.ASSUMPTION or _is_a_value(g))
            self.setting.retire([g for g in stipulated if g.start < self.at < g.until], self.at, self._lapse)

    def _qualify(self) -> None:
        """ "This holds only in odd rounds" bears on all that the sentences just before it stipulate."""
        if not bearing.qualifies_what_precedes(self.words) or self.paper.outline(self.sentence).infers:
            return
        earlier = (given for given in reversed(self.setting.all) if given.start < self.at)
        latest = next(earlier, None)
        if latest is None or not self.reach.is_just_before(latest.sentence, self.sentence):
            return
        for given in (latest, *takewhile(lambda given: given.sentence is latest.sentence, earlier)):
            for name in sorted(given.subjects, key=repr):
                self.setting.obstruct(
                    Obstacle(self.sentence, Weight.DECLARES, name, self._section_end(), self.stop, False)
                )
            if given.origin != "presumed":
                self.setting.retire([given], self.sentence.end + 1, self._lapse)

    def _section_end(self) -> int:
        return min(self.until, self.reach.section_end(self.sentence))

    def _obstruct(self, name: Name, weight: Weight, is_strange: bool) -> None:
        until = self.until
        if weight is Weight.DECLARES and self.until == END:
            earlier = (given for given in self.setting.about(name, self.at) if given.start < self.at)
            self.setting.retire(earlier, self.sentence.end + 1, self._lapse)
            if not bearing.reach_of(self.words):  # Later sections may use the letter for something else.
                self.setting.obstruct(
                    Obstacle(self.sentence, Weight.INTRODUCES, name, END, self.stop, is_strange)
                )
                until = self._section_end()
        self.setting.obstruct(Obstacle(self.sentence, weight, name, until, self.stop, is_strange))

    def _weights(self, passage: Passage, at: int) -> dict[Name, Weight]:
        """The symbols that the formula names or declares, each with how far the words may bear on it."""
        tree = passage.tree
        if tree is None:
            return {}
        named = declared_by(tree) if passage.is_relation else heads(tree)
        declares = not passage.is_relation or (isinstance(tree, Op) and tree.op in DECLARATIONS)
        if passage.op in ("=", ":=", "gets") and passage.left:
            named, declares = heads(passage.left), self.paper.role(passage) is Role.LET or passage.op != "="
        weights = {name: self._weight(name, at, declares=declares) for name in named - set(indexes_in(tree))}
        return weights | {name: Weight.DECLARES for name in named if self._is_another_case(name, passage)}

    def _weight(self, name: Name, at: int, *, declares: bool) -> Weight:
        known = [g for g in self.setting.about(name, self.at) if g.origin != "presumed" and g.start < self.at]
        already = {word for given in known for word in self.paper.outline(given.sentence).words.split()}
        if declares and descriptions.says_what_it_is(self.texts[:at], self.texts[at + 1 :], already - {"$"}):
            return Weight.DECLARES
        is_formal = descriptions.has_formal_word([word for word in self.texts if word not in already])
        is_unsettled = bearing.takes_back(self.words) and (is_formal or self._is_about_the_setting(declares))
        is_unsettled |= bearing.unsettles_assumptions(self.words) and bool(known)
        is_unsettled |= bearing.speaks_of_signs(self.words) and any(map(_is_a_range, known))
        if is_unsettled or (declares and bearing.stipulates(self.words)):
            return Weight.DECLARES
        return Weight.MENTIONS if known else Weight.INTRODUCES

    def _is_about_the_setting(self, declares: bool) -> bool:
        is_property = bool(bearing.properties_in(self.words))
        return is_property or not declares or bearing.stipulates(self.words) or bearing.allows(self.words)

    def _is_another_case(self, name: Name, passage: Passage) -> bool:
        """It puts the symbol beyond a limit that the setting has, and concludes nothing there."""
        roles = self.paper.outline(self.sentence).roles
        concludes = any(role is Role.CLAIM and math is not passage.math for math, role in roles.items())
        if passage.tree is None or concludes or bearing.is_counterfactual(self.words):
            return False
        known = (given.fact for given in self.setting.about(name, self.at) if given.kind is Kind.ASSUMPTION)
        return any(are_opposed(fact, passage.tree, name) for fact in known)

    def _withdraw(self) -> None:
        """With no symbol named, it takes back the properties that it names, or else any assumption."""
        stems = bearing.properties_in(self.words) if bearing.takes_back(self.words) else []
        signs = bearing.speaks_of_signs(self.words) or bool(
            {"positiv", "bounded", "zero"}.intersection(stems)
        )
        is_any = not stems and bearing.unsettles_assumptions(self.words)
        lapse = self._lapse
        for given in self.setting.all if stems or signs or is_any else ():
            if given.kind is Kind.ASSUMPTION and given.start < self.at < given.until:
                is_named = any(stem in self.paper.outline(given.sentence).words for stem in stems)
                self.setting.retire(
                    [given] if is_any or is_named or (signs and _is_a_range(given)) else [], self.at, lapse
                )


def _is_a_range(given: Given) -> bool:
    return given.kind is Kind.ASSUMPTION and isinstance(given.fact, Op) and given.fact.op != "is"


def _is_a_value(given: Given) -> bool:
    equation = equation_of(given.fact) if given.kind is Kind.EQUATION else None
    return equation is not None and not names_in(equation.right)
