"""How far what a sentence stipulates reaches, by where it stands in the paper."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from verify.latex.document import Sentence, Theorem
from verify.prose.bearing import (
    introduces_assumptions,
    opens_a_case,
    opens_an_example,
    reach_of,
    titles_a_setting,
    titles_an_aside,
)
from verify.structure.paper import Paper
from verify.structure.setting.alternatives import Alternatives
from verify.structure.spans import END
from verify.structure.support import settings_in

#: What is stipulated in any other environment is for that environment alone.
_LASTING = ("assumption", "hypothesis", "condition", "notation", "convention", "setting", "")
#: How many sentences back a word such as "this" may point.
_SENTENCES_IN_REACH = 2
_RANGE_OF_REFERENCES = re.compile(r"-+|–|to|through")


def environment_of(sentence: Sentence) -> str:
    return sentence.position.environment.kind if sentence.position.environment else ""


def is_aside(sentence: Sentence) -> bool:
    """It stands in a remark, an example or the like."""
    return environment_of(sentence) not in _LASTING


class Reach:
    def __init__(self, paper: Paper) -> None:
        self.paper, theorems = paper, paper.document.theorems
        sentences = sorted(paper.sentences, key=lambda sentence: sentence.start)
        self.ends: dict[int, int] = {}
        self.paragraph_ends: dict[int, int] = {}
        for before, after in pairwise(sentences):
            self.ends |= {
                at: before.end + 1 for at, _ in set(before.position.sections) - set(after.position.sections)
            }
            self.paragraph_ends[before.paragraph] = before.end + 1
        firsts = [theorem.statement.sentences[0] for theorem in theorems if theorem.statement.sentences]
        self.claims = sorted(sentence.start for sentence in firsts)
        self.with_claims = {at for sentence in firsts for at, _ in sentence.position.sections}
        environments = dict.fromkeys(sentence.position.environment for sentence in paper.document.sentences)
        self.assumptions = [
            frozenset((*e.labels, e.name)) - {""} for e in environments if e and e.kind == "assumption"
        ]
        self.settings = {name for sentence in sentences for name in self._settings(sentence)}
        #: The items of a list of assumptions, and the suppositions whose consequence follows at once.
        self.listed: set[Sentence] = set()
        self.hypothetical: set[Sentence] = set()
        self.ranks: dict[Sentence, int] = {}
        self.case_starts: list[int] = []
        self._find_forms(paper.document.sentences)
        self.alternatives = Alternatives(paper)
        self.cited = {tag for theorem in theorems for tag in self.named_by(theorem)}

    def _find_forms(self, sentences: Sequence[Sentence]) -> None:
        is_list_of_assumptions, is_setting, example = False, False, -1
        for sentence, following in zip(sentences, [*sentences[1:], None], strict=False):
            words = self.paper.outline(sentence).words
            if not sentence.position.items:
                is_list_of_assumptions = introduces_assumptions(words) and not words.endswith("$ .")
                is_setting = environment_of(sentence) == "heading" and titles_a_setting(words)
                is_list_of_assumptions &= not is_setting or "assum" in words
            elif is_list_of_assumptions or (is_setting and not (opens_a_case(words) or "suppose" in words)):
                self.listed.add(sentence)
            self.ranks[sentence] = len(self.ranks)
            if opens_a_case(words):
                self.case_starts.append(sentence.start)
            example = sentence.paragraph if opens_an_example(words) else example
            if example == sentence.paragraph and not sentence.position.environment:
                self.hypothetical.add(sentence)
            is_followed = following is not None and following.paragraph == sentence.paragraph
            if (
                is_followed
                and following
                and words.startswith("suppose")
                and following.tokens[0].text == "Then"
            ):
                self.hypothetical.add(sentence)

    def case_start(self, closing: Sentence) -> int:
        """Where the case that a sentence leaves was opened; the start of its section if nothing says."""
        section = min((at for at, _ in closing.position.sections), default=0)
        opened = self.case_starts[: bisect_left(self.case_starts, closing.start)]
        return max([section, *opened[-1:]])

    def is_just_before(self, earlier: Sentence, later: Sentence) -> bool:
        is_near = self.ranks[later] - self.ranks.get(earlier, self.ranks[later]) <= _SENTENCES_IN_REACH
        return is_near and not self.has_claim_between(earlier.start, later.start)

    def has_claim_between(self, start: int, end: int) -> bool:
        return bisect_left(self.claims, start) < bisect_left(self.claims, end)

    def section_end(self, sentence: Sentence) -> int:
        return min((self.ends.get(at, END) for at, _ in sentence.position.sections), default=END)

    def chapter_end(self, sentence: Sentence) -> int:
        """Where its outermost section ends, if that has claims of its own and is not called the setting."""
        outermost = sentence.position.sections[:1]
        ends = (
            self.ends.get(at, END)
            for at, title in outermost
            if at in self.with_claims and not titles_a_setting(title)
        )
        return next(ends, END)

    def setting_end(self, sentence: Sentence) -> int:
        """Where its outermost section ends, unless that or one inside it is called the setting."""
        sections = sentence.position.sections
        is_setting = not sections or any(titles_a_setting(title) for _, title in sections)
        return END if is_setting else self.ends.get(sections[0][0], END)

    def chapter_start(self, sentence: Sentence) -> int:
        """Where its outermost section starts; or the paper, if no section before that one has claims."""
        start = min((at for at, _ in sentence.position.sections), default=0)
        return start if self.claims and self.claims[0] < start else 0

    def of_equation(self, sentence: Sentence) -> int:
        """A definition lasts until its symbol is given another."""
        words, environment = self.paper.outline(sentence).words, sentence.position.environment
        if (said := reach_of(words)) == "paper":
            return END
        if (
            environment
            and is_aside(sentence)
            and environment.kind not in ("definition", "footnote", "remark")
        ):
            return environment.end
        if said == "paragraph" or (sentence in self.hypothetical and not environment):
            return self.paragraph_ends.get(sentence.paragraph, END)
        sections = sentence.position.sections
        if asides := [at for at, title in sections if titles_an_aside(title)]:
            return self.ends.get(asides[-1], END)
        if said == "section" and sections:
            return self.ends.get(sections[0 if re.search(r"\bsection", words) else -1][0], END)
        return END

    def horizon(self, sentence: Sentence) -> int:
        """The farthest that it may be meant to reach. A figure may be the box that holds an algorithm."""
        if environment_of(sentence) == "figure":
            return self.chapter_end(sentence)
        if (environment := sentence.position.environment) and is_aside(sentence):
            return environment.end
        items, words = sentence.position.items, self.paper.outline(sentence).words
        is_case = items and sentence not in self.listed and (opens_a_case(words) or "suppose" in words)
        return min(self.of_equation(sentence), items[-1][1] if is_case else self.chapter_end(sentence))

    def of_assumption(self, sentence: Sentence, *, adds: bool) -> tuple[int, str]:
        """Where an assumption lapses, and why if the paper may mean it to go on.

        One that `adds` to what is known of a symbol is for its own section. So is any other, if the section
        has claims of its own and its title does not call it the setting.
        """
        position, said = sentence.position, reach_of(self.paper.outline(sentence).words)
        if said or environment_of(sentence) == "assumption":
            return self.of_equation(sentence), ""
        if position.environment and is_aside(sentence):
            return position.environment.end, f"it stands in a {position.environment.kind}"
        if position.items and sentence not in self.listed:
            return position.items[-1][1], "it stands in one item of a list"
        if sentence in self.hypothetical:
            return self.paragraph_ends.get(sentence.paragraph, END), "it seems to be for its own paragraph"
        for at, title in reversed(position.sections):
            if titles_an_aside(title):
                return self.ends.get(at, END), "it is assumed in another section"
            if titles_a_setting(title) and at == position.sections[0][0]:
                break
            if (adds or at in self.with_claims) and not titles_a_setting(title):
                return self.ends.get(at, END), "it is assumed in another section"
        return END, ""

    def _settings(self, sentence: Sentence) -> set[str]:
        titles = (title.lower() for _, title in reversed(sentence.position.sections))
        texts = (self.paper.outline(sentence).words, *titles)
        return next((set(named) for text in texts if (named := settings_in(text))), set())

    def requirements(self, sentence: Sentence) -> tuple[frozenset[str], ...]:
        """A numbered assumption that some claim names is only for those that do; likewise a named setting."""
        found = []
        if (environment := sentence.position.environment) and environment.kind == "assumption":
            tags = frozenset((*environment.labels, environment.name)) - {""}
            found += [tags] if any(self.cited & others for others in self.assumptions) else []
        if len(named := self._settings(sentence)) == 1:
            found.append(frozenset(named))
        return tuple(found)

    def named_by(self, theorem: Theorem) -> set[str]:
        """The labels, assumptions and setting that a statement names."""
        tags, statement = set(theorem.statement.references), theorem.statement
        algorithms = {tag for tag in tags if self.paper.document.labels.get(tag) == "algorithm"}
        tags -= algorithms if len(algorithms) > 1 else set()
        text = " ".join(map(str, statement.sentences))
        tags |= {f"Assumption {number}" for number in re.findall(r"Assumption (\w+(?:\.\w+)*)", text)}
        for tokens in (sentence.tokens for sentence in statement.sentences):
            for first, dash, last in zip(tokens, tokens[1:], tokens[2:], strict=False):
                if first.kind == last.kind == "reference" and _RANGE_OF_REFERENCES.fullmatch(dash.text):
                    tags |= self._between(first.text, last.text)
        named = set[str]().union(*map(self._settings, statement.sentences))
        return tags | (
            named if len(named) == 1 else self.settings if not named and len(self.settings) == 1 else set()
        )

    def named_near(self, sentence: Sentence) -> set[str]:
        """The running text may draw on every assumption, and on the setting that it stands in."""
        return set[str]().union(*self.assumptions, self._settings(sentence) or self.settings)

    def _between(self, first: str, last: str) -> set[str]:
        ranks = [rank for rank, tags in enumerate(self.assumptions) if tags & {first, last}]
        return set[str]().union(*self.assumptions[ranks[0] : ranks[-1] + 1]) if ranks else set()
