"""Reading sentences: each is understood in full, in one way, or it is unread."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from verify.latex.document import Sentence, spelled
from verify.prose import (
    announcements,
    attributes,
    circumstances,
    clauses,
    commands,
    commentary,
    joining,
    modifiers,
    naming,
    narration,
    nouns,
    openings,
    predicates,
    quantifiers,
    relatives,
    restatements,
    terminology,
)
from verify.prose.acts import Divider
from verify.prose.chart import Chart, TooInvolved
from verify.prose.dependence import chosen_late, constants_in
from verify.prose.forms import Form, the
from verify.prose.formulas import ParseFormula
from verify.prose.inspection import defines_a_word, gist, loose_witness, negated
from verify.prose.meaning import Act, ActKind, Condition, Fact, Meaning, Unread
from verify.prose.patterns import ENGLISH
from verify.prose.remarks.judging import after_preamble, judge_remark
from verify.prose.translation import Conditions, Owners, Translator, Unclear
from verify.prose.words import Word, acronyms_in, is_finished, positions_of, unknown_in, words_of
from verify.syntax.properties import said
from verify.syntax.tree import Name, Node, Op

__all__ = ["ParseFormula", "read_sentences", "vague_remark"]

#: Importing these gives `ENGLISH` its rules.
RULES = (
    announcements,
    circumstances,
    naming,
    restatements,
    nouns,
    relatives,
    modifiers,
    attributes,
    predicates,
    quantifiers,
    clauses,
    joining,
    openings,
    commands,
    narration,
    commentary,
    terminology,
)
MAX_WORDS = 150

#: Openings by which a sentence goes on under the suppositions of the one before it.
_GOES_ON = (("in", "this", "case"), ("in", "that", "case"))
_FURTHER = ("moreover", "furthermore", "additionally", "further", "also", "addition")


class _Context(NamedTuple):
    """How a sentence is to be taken."""

    kind: ActKind
    conditions: Conditions = ()


class _Lead(NamedTuple):
    """A sentence that leads to a list or a formula. `context` is None if it was not read."""

    sentence: Sentence
    context: _Context | None


class _Stopped(Exception):
    def __init__(self, words: Sequence[Word], reason: str, *, is_foreign: bool = False) -> None:
        #: The grammar finds no reading at all, clear or unclear.
        self.is_foreign = is_foreign
        tokens = tuple(dict.fromkeys(word.token for word in words))
        self.unread = Unread(spelled(tokens), tokens[0].start, tokens[-1].end, reason)


def read_sentences(
    sentences: Sequence[Sentence],
    parse: ParseFormula,
    plain: Literal["state", "claim", "assume"] = "state",
) -> list[Meaning]:
    """The meaning of each of some consecutive sentences.

    `plain` is the kind of a plain assertion.
    """
    return _Discourse(sentences, parse, plain).read()


def vague_remark(sentence: Sentence) -> Act:
    """A remark may assume something in loose words, so nothing below it is refuted."""
    return Act("describe", Fact(the("remark"), sentence.start, sentence.end), noun="remark")


class _Discourse:
    def __init__(self, sentences: Sequence[Sentence], parse: ParseFormula, plain: ActKind) -> None:
        self._sentences, self._parse, self._plain = sentences, parse, plain
        self._acronyms = acronyms_in(sentences)
        self._meanings: list[Meaning] = []
        self._leads: list[_Lead] = []
        self._owners: Owners = {}
        self._nouns: dict[Node, Node] = {}
        self._named: dict[str, set[Node]] = {}

    def read(self) -> list[Meaning]:
        for index, sentence in enumerate(self._sentences):
            following = self._sentences[index + 1] if index + 1 < len(self._sentences) else None
            try:
                meaning = self._read_any(sentence, following)
            except _Stopped as stopped:
                self._owners = {}
                meaning = self._as_remark(sentence, following, stopped)
            self._meanings.append(meaning)
            for act in meaning.acts:
                if act.kind == "name" and act.noun and isinstance(act.fact.tree, Name):
                    self._name(act.noun, act.fact.tree)
        return self._meanings

    def _as_remark(self, sentence: Sentence, following: Sentence | None, stopped: _Stopped) -> Meaning:
        """The meaning of a sentence that gives no facts."""
        opens_list = following and len(following.position.items) > len(sentence.position.items)
        is_cut = following and following.tokens[0].math and not _is_whole(sentence) and not opens_list
        is_free = (
            stopped.is_foreign and self._plain == "state" and self._context(sentence) == _Context("state")
        )
        remark = (
            judge_remark(words_of(sentence, self._acronyms), self._parse) if is_free and not is_cut else ""
        )
        if remark == "calm":
            return Meaning(sentence, (vague_remark(sentence),), remark=remark)
        if opens_list or is_cut:
            self._leads.append(_Lead(sentence, None))
        return Meaning(sentence, unread=stopped.unread, remark="" if opens_list else remark)

    def _name(self, noun: str, symbol: Node) -> None:
        symbols = self._named.setdefault(noun, set())
        symbols.add(symbol)
        for gloss in (the(noun), *([the(f"every {noun}")] if self._plain != "claim" else [])):
            self._nouns.pop(gloss, None)
            if len(symbols) == 1:
                self._nouns[gloss] = symbol

    def _context(self, sentence: Sentence) -> _Context | None:
        """A lead governs the list that follows it, or else the next sentence."""
        items, previous = sentence.position.items, self._meanings[-1].sentence if self._meanings else None
        while self._leads:
            lead = self._leads[-1].sentence
            inside = (
                len(items) > len(lead.position.items)
                and items[: len(lead.position.items)] == lead.position.items
            )
            follows = lead is previous and items == lead.position.items
            if inside or (follows and (self._leads[-1].context or sentence.tokens[0].math)):
                return self._leads[-1].context
            if sentence.position.environment is not lead.position.environment and lead is previous:
                break
            self._leads.pop()
        return _Context(self._plain)

    def _read_any(self, sentence: Sentence, following: Sentence | None) -> Meaning:
        """Reads it whole, or else as a remark that leads to formulas: "This suggests the update ..."."""
        words, context = words_of(sentence, self._acronyms), self._context(sentence)
        try:
            return self._read(sentence, following, words, context)
        except _Stopped as stopped:
            is_free = stopped.is_foreign and context == _Context("state") == _Context(self._plain)
            if not is_free or not (start := after_preamble(words, self._parse)):
                raise
            try:
                meaning = self._read(sentence, following, words[start[0] :], _Context(start[1]))
            except _Stopped:
                raise stopped from None
        return replace(meaning, acts=(*meaning.acts, vague_remark(sentence)))

    def _read(
        self, sentence: Sentence, following: Sentence | None, words: list[Word], context: _Context | None
    ) -> Meaning:
        if sentence.position.items and words and words[-1].key == "and":
            words = words[:-2] if words[-2:][0].key in (",", ";") else words[:-1]
        if not words:
            return Meaning(sentence)
        if context is None or self._has_alternatives(sentence):
            raise _Stopped(words, "the words that lead to it are not understood")
        if unknown := unknown_in(words):
            raise _Stopped(unknown, "not in the lexicon", is_foreign=True)
        words, context = self._going_on(words, context)
        after_claim = any(act.kind == "claim" for meaning in self._meanings[-1:] for act in meaning.acts)
        if is_aside := words[0].key == "here" and after_claim and self._plain == "claim":
            context = _Context("state")
        stipulates = following is not None and following.tokens[0].text == "Then"
        narrated: ActKind = "state" if stipulates and self._plain == "claim" else "claim"
        leads_on = following is not None and not is_finished(sentence)
        results = [
            self._divide(form, sentence, words, context, narrated) for form in self._forms(words, leads_on)
        ]
        first = results[0]
        if first.unneeded and self._has_assumed(first.unneeded):
            raise _Stopped(words, "it takes back what an earlier sentence assumes")
        if defines_a_word(sentence, first.acts):
            raise _Stopped(words, "it defines a standard word, and not by one of the usual formulas")
        if letter := loose_witness(first.acts):
            raise _Stopped(words, f'it is open how far "for some {letter.text}" reaches')
        if any((gist(other.acts), other.leads) != (gist(first.acts), first.leads) for other in results[1:]):
            raise _Stopped(words, "it has two readings; a comma or a shorter sentence would settle it")
        if first.leads is not None:
            if following is None:
                raise _Stopped(words, "nothing follows it")
            self._leads.append(_Lead(sentence, _Context(*first.leads)))
        self._owners = first.translator.owners
        self._nouns.pop(the("equality"), None)
        meaning = Meaning(sentence, self._as_aside(first.acts) if is_aside else tuple(first.acts))
        return self._with_chances(meaning, words)

    def _with_chances(self, meaning: Meaning, words: list[Word]) -> Meaning:
        late = chosen_late(meaning, words, self._meanings[-1] if self._meanings else None)
        constants = constants_in(meaning, words, self._meanings) if self._plain != "assume" else []
        return replace(meaning, acts=(*meaning.acts, *(late or constants)))

    def _has_assumed(self, name: str) -> bool:
        trees = (act.fact.tree for meaning in self._meanings for act in meaning.acts if act.fact.tree)
        return any((fact := said(tree)) and name in fact.property for tree in trees)

    def _has_alternatives(self, sentence: Sentence) -> bool:
        """Is it in a list after an item that ends in "or"?"""
        items = sentence.position.items
        earlier = (meaning.sentence for meaning in reversed(self._meanings))
        for other in earlier if items else ():
            if not other.position.items:
                break
            if other.tokens[-1].text == "or":
                return True
        return False

    def _going_on(self, words: list[Word], context: _Context) -> tuple[list[Word], _Context]:
        keys = tuple(word.key for word in words)
        claims = [act for act in self._meanings[-1].acts if act.kind == "claim"] if self._meanings else []
        supposed = tuple(c for c in claims[-1].conditions if c not in context.conditions) if claims else ()
        if keys[:3] in _GOES_ON or keys[0] == "otherwise":
            opening = 1 if keys[0] == "otherwise" else 3
            supposed = negated(supposed) if opening == 1 else supposed
            if not supposed:
                raise _Stopped(words[:opening], "the sentence before it has no one supposition to go on from")
            words = words[opening + (keys[opening : opening + 1] == (",",)) :] or words
        elif "equality" in keys[:3] and len(claims) == 1:
            match claims[0].fact.tree:
                case Op("<=" | ">=", sides):
                    self._nouns[the("equality")] = Op("=", sides)
        elif keys[0] != "if" or not any(key in _FURTHER for key in keys[1:4]):
            return words, context
        elif keys[1] == ",":
            words = [words[0], *words[2:]]
        return words, _Context("claim" if supposed else context.kind, context.conditions + supposed)

    def _as_aside(self, acts: Sequence[Act]) -> tuple[Act, ...]:
        """After a claim, "Here $C = 2$" is a "where" of that claim."""
        previous, facts = self._meanings[-1], [act for act in acts if act.kind in ("state", "define")]
        asides = tuple(
            Condition("where", Fact(act.tree, act.fact.start, act.fact.end) if act.conditions else act.fact)
            for act in facts
        )
        changed = (
            replace(a, conditions=a.conditions + asides) if a.kind == "claim" else a for a in previous.acts
        )
        self._meanings[-1] = replace(previous, acts=tuple(changed))
        return tuple(replace(act, introduces=()) for act in acts if act not in facts)

    def _forms(self, words: list[Word], leads_on: bool) -> list[Form]:
        if len(words) > MAX_WORDS:
            raise _Stopped(words, f"it has more than {MAX_WORDS} words")
        chart = Chart(ENGLISH, positions_of(words, self._parse, leads_on=leads_on))
        try:
            readings = chart.parses("<sentence>", 0)
        except (TooInvolved, RecursionError):
            raise _Stopped(words, "it can be divided in too many ways") from None
        for end in (len(words), len(words) + 1):
            if forms := [reading.value for reading in readings if reading.end == end]:
                return forms
        at = min(chart.reached, len(words) - 1) if chart.reached < len(words) else 0
        raise _Stopped(words[at:], "the grammar has no such construction", is_foreign=True)

    def _divide(
        self, form: Form, sentence: Sentence, words: list[Word], context: _Context, narrated: ActKind
    ) -> Divider:
        divider = Divider(Translator(sentence, self._nouns, self._owners), narrated)
        try:
            divider.divide(form, context.kind, context.conditions)
            divider.finish(in_statement=self._plain == "claim")
        except Unclear as error:
            raise _Stopped(words, str(error)) from None
        return divider


def _is_whole(sentence: Sentence) -> bool:
    environment = sentence.position.environment
    is_heading = environment is not None and environment.kind in ("heading", "caption", "footnote")
    return is_heading or is_finished(sentence)
