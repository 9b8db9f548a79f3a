"""What the words of a proof suggest about the formulas beside them.

Nothing here is trusted. A formula that no phrase marks is a step, and a step under a supposition is only
ever known as "if the supposition, then the step". So a wrong hint can lose a proof, and cannot make one.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Literal, TypeAlias

from verify.latex.document import Math, Sentence, Token


class Role(Enum):
    """How a formula is brought in."""

    PLAIN = "plain"
    #: Presented as true: "we have", "since".
    CLAIM = "claim"
    #: The range of a variable, or a condition, for its own sentence.
    EVERY = "every"
    SOME = "some"
    #: A condition that opens a case: "if", "in the case".
    IF = "if"
    #: Supposed from here on.
    ASSUME = "assume"
    #: A definition or a choice: "let", "put", "fix".
    LET = "let"
    #: A value at which an earlier result is used: "apply it with".
    WITH = "with"
    #: Said in passing: it defines a new symbol, and is claimed of known ones.
    WHERE = "where"
    #: An end of a range: "from $t = 1$ to $t = T$".
    LIMIT = "limit"


#: `value` is `x = ...`; `range` has a bare symbol as a side; a `term` is no relation.
Form: TypeAlias = Literal["value", "range", "relation", "term"]

_OPENERS = {
    Role.CLAIM: "then|thus|hence|therefore|so|so that|since|because|as|have|has|holds|hold|get|gets|give"
    "|gives|giving|obtain|obtains|yield|yields|yielding|imply|implies|implying|guarantees|satisfy|satisfies"
    "|ensures|show|shows|showing|prove|proves|follows|conclude|see|note|noting|notice|observe|recall|using"
    "|use|used|clearly|moreover|furthermore|consequently|in particular|indeed|always|reads|says|becomes|from"
    "|by|only if|together with|along with|combined with|combining with|we know|we find|means|whence|the fact"
    "|also",
    Role.EVERY: "for|for all|for any|for each|for every|every|each|any|all|given|at|over all",
    Role.SOME: "for some|for at least one|there is|there are|there exists|there exist|some",
    Role.IF: "if|when|whenever|provided|once|as long as|case|cases|on the event|unless",
    Role.ASSUME: "assume|assuming|suppose|supposing|we may assume",
    Role.LET: "let|letting|defining|setting|choosing|taking|picking|putting|writing|denoting|fixing"
    "|substituting|plugging in|defined|given by|the choice",
    Role.WITH: "with|applied to|apply it to",
    Role.WHERE: "where|here",
}
#: These are also nouns, so they count only where a verb can stand.
_CHOOSING = "define set choose take pick put write denote fix select substitute"
_VERBS = {"consider": Role.ASSUME} | dict.fromkeys(_CHOOSING.split(), Role.LET)
_BEFORE_VERB = re.compile(r"we|and|now|then|can|may|to|us|first|next|so|thus|hence|also|rest|finally|\W+")
_PHRASES = {tuple(text.split()): role for role, texts in _OPENERS.items() for text in texts.split("|")}
_LONGEST = max(map(len, _PHRASES))
#: These carry a supposition on to the next formula.
_JOINS = frozenset(["and", "that", "such", "be", "with", "satisfying", "where", "both"])
_SUPPOSING = (Role.IF, Role.ASSUME, Role.LET, Role.EVERY, Role.SOME)
#: How many other words may stand between a phrase and its formula.
_REACH = {Role.CLAIM: 0, Role.WITH: 3, Role.EVERY: 3, Role.WHERE: 1, Role.LET: 12}
_USUAL_REACH = 5

_OTHERWISE = re.compile(r"^(otherwise|else|if not|in the (other|opposite|remaining|second|latter) case)\b")
_CLOSES = re.compile(
    r"\b(in (both|either|all|each|any) cases?|for the (rest|remainder)|in general|from (here|now) on)\b"
)
_GOES_ON = re.compile(r"^(then|thus|hence|so|therefore|here|there|in (this|that) case)\b")
_INFERS = re.compile(
    r"^(then|so|clearly)\b|\b(thus|hence|therefore|consequen\w+|in particular|note|impl(y|ies)|follows)\b"
)
_HYPOTHESIS = re.compile(
    r"\b(induct\w+ (hypothesis|assumption|step)|(assume|suppose)\b.*\b(holds?|true|claim|result|statement))\b"
)
_ENDS_INDUCTION = re.compile(r"\b(complet|clos|end|finish|conclud)\w*")
_LIMITS_OF_A_SUM = re.compile(
    r"\b(from|over) (# (up |down )?(to|through)|\$ (up |down )?(to|through) #)|\bover #"
)
_LIMITS = re.compile(
    r"\b(for (some|at least|no|almost|most|all but)(?! constant| fixed| \$)|in expectation|on average"
    r"|with (high )?probability|unless|except|not|never)\b"
)
_SET_OF_ROUNDS = re.compile(r"(?:be|is|denotes?|holds?) the (?:set of )?(\w+) rounds")
_INDIRECT = re.compile(r"\b(contradiction|contrary|absurd|without loss|wlog|w\.l\.o\.g)\b")


@dataclass
class Outline:
    """The hints of one sentence."""

    sentence: Sentence
    #: Its words in lower case, with `$` for each formula.
    words: str
    roles: dict[Math, Role] = field(default_factory=dict)
    #: The conditions and suppositions that it makes in words alone.
    worded: list[tuple[Token, ...]] = field(default_factory=list)
    #: One of those is an "if".
    has_worded_condition: bool = False

    @property
    def limits(self) -> str:
        """Words by which the sentence says less than that its formulas always hold."""
        return found[0] if (found := _LIMITS.search(self.words)) else ""

    @property
    def is_otherwise(self) -> bool:
        return bool(_OTHERWISE.match(self.words))

    @property
    def closes_cases(self) -> bool:
        return bool(_CLOSES.search(self.words))

    @property
    def goes_on(self) -> bool:
        """It draws a consequence from the sentence before it."""
        return bool(_GOES_ON.match(self.words))

    @property
    def infers(self) -> bool:
        return bool(_INFERS.search(self.words))

    @property
    def is_indirect(self) -> bool:
        """It starts an argument in which what is said need not hold in general."""
        return bool(_INDIRECT.search(self.words))

    @property
    def induction(self) -> Literal["begins", "hypothesis", "ends", ""]:
        if _HYPOTHESIS.search(self.words):
            return "hypothesis"
        if not re.search(r"\binduct(ion|ively)\b", self.words):
            return ""
        return "ends" if _ENDS_INDUCTION.search(self.words) else "begins"


def _text(token: Token) -> str:
    return "$" if token.math else token.text.lower() if token.kind in ("word", "mark") else "@"


class _Scan:
    """Goes through a sentence, keeping the role of the last phrase while it is within reach."""

    def __init__(self, sentence: Sentence, form: Callable[[Math], Form]) -> None:
        self.tokens, self.form = sentence.tokens, form
        self.texts = [_text(token) for token in self.tokens]
        self.outline = Outline(sentence, " ".join(self.texts))
        self.role, self.distance = Role.CLAIM, 0
        #: The phrase in force, where it starts, and whether a relation has taken its role.
        self.phrase, self.opened, self.taken = "", 0, True

    def run(self) -> Outline:
        for at, role, length in self._pieces():
            token, text = self.tokens[at], self.texts[at]
            if role is not None:
                self._open(role, at, length)
            elif token.math is not None:
                self._formula(token.math, at)
            elif text in (",", ";", ":"):
                self._pause(at)
            elif text not in _JOINS and text not in ("(", ")"):
                self.distance += 1 + _USUAL_REACH * (self.taken and self.role is not Role.LET)
        self._close(len(self.tokens))
        return self.outline

    def _pieces(self) -> Iterator[tuple[int, Role | None, int]]:
        at = 0
        while at < len(self.texts):
            phrases = (tuple(self.texts[at : at + length]) for length in range(_LONGEST, 0, -1))
            phrase = next((phrase for phrase in phrases if phrase in _PHRASES), ())
            before = self.texts[at - 1] if at else "."
            is_verb = before != "$" and _BEFORE_VERB.fullmatch(before)
            role = _PHRASES[phrase] if phrase else _VERBS.get(self.texts[at]) if is_verb else None
            if self.texts[at : at + 2] == ["let", "us"] or self._carries_on(phrase):
                role = None
            yield at, role, max(len(phrase), 1)
            at += max(len(phrase), 1)

    def _carries_on(self, phrase: Sequence[str]) -> bool:
        """In "define it as" and "the case where", the last word opens nothing of its own."""
        if self.role not in _SUPPOSING or len(phrase) != 1:
            return False
        if phrase[0] == "with" or (self.role is Role.LET and not self.taken and phrase[0] in ("as", "by")):
            self.distance = 0
            return True
        in_clause = ("where", "any", "some", "also", "have", "has", "satisfies", "satisfy", "holds")
        return not self.taken and phrase[0] in in_clause and self.role is not Role.EVERY

    def _open(self, role: Role, at: int, length: int) -> None:
        self._close(at)
        self.role, self.distance = role, 0
        self.phrase, self.opened, self.taken = " ".join(self.texts[at : at + length]), at + length, False

    def _close(self, at: int) -> None:
        is_noun = self.phrase.startswith(("case", "consider", "once"))
        if self.role in (Role.IF, Role.ASSUME) and not self.taken and not is_noun and self.opened < at:
            self.outline.worded.append(self.tokens[self.opened : at])
            self.outline.has_worded_condition |= self.role is Role.IF
        self.taken = True

    def _pause(self, at: int) -> None:
        following = self.tokens[at + 1 : at + 3]
        ahead = next((token.math for token in following if token.math), None)
        is_next = ahead is not None and self.texts[at + 1] in ("$", "and")
        if is_next and ahead is not None and self.texts[at] != ";" and self._lists(ahead, at):
            return
        concludes = self.role in (Role.IF, Role.EVERY) or (self.role is Role.CLAIM and not self.distance)
        concludes |= self.texts[at] == ":" or self.phrase in ("since", "because", "by", "as", "using")
        self._close(at)
        self.role, self.distance = Role.CLAIM if concludes else Role.PLAIN, 0

    def _lists(self, ahead: Math, at: int) -> bool:
        """Does the supposition go on past this comma or colon?"""
        if self.texts[at] == ":":
            return self.role in (Role.LET, Role.ASSUME, Role.IF) and not self.taken
        if self.texts[at - 1] != "$" or ahead.display:
            return False
        if self.role in (Role.ASSUME, Role.LET) and not self.phrase.endswith("ing"):
            return True
        if Role.CLAIM in self.outline.roles.values() and "then" not in self.texts[at:]:
            return False
        return self.role in _SUPPOSING and "$" in self.texts[at + 3 :] and self.texts[at + 2] != "for"

    def _formula(self, math: Math, at: int) -> None:
        form = self.form(math)
        if form == "term":
            self.distance = self.distance + 1 if self.role is Role.CLAIM else 0
            return
        self.outline.roles[math] = role = self._role_of(math, form, at)
        self.role, self.distance, self.taken = role, 0, True
        if math.text.rstrip().endswith((",", ";")):
            self._pause(at)

    def _role_of(self, math: Math, form: Form, at: int) -> Role:
        heads = self.texts[:at] == ["("] or re.match(r"(case|step) \w+\W*$", " ".join(self.texts[:at]))
        if heads and not math.display:
            return Role.IF
        if form == "value" and _LIMITS_OF_A_SUM.search(
            " ".join([*self.texts[:at], "#", *self.texts[at + 1 :]])
        ):
            return Role.LIMIT
        if self.distance > _REACH.get(self.role, _USUAL_REACH):
            return Role.PLAIN
        is_defining = self.texts[at - 1] in ("that", "satisfying", "with")
        if self.role is Role.LET and form != "value":
            return Role.ASSUME if is_defining or (form == "range" and not math.display) else Role.PLAIN
        if self.role is Role.EVERY and is_defining:
            return Role.IF
        if self.role in (Role.EVERY, Role.WITH) and (form == "relation" or math.display):
            return Role.PLAIN
        if math.display and self.role in (Role.IF, Role.ASSUME) and self.taken and self.texts[at - 1] == "$":
            return Role.CLAIM
        return Role.PLAIN if math.display and self.role is Role.IF and self.distance > 1 else self.role


def outline(sentence: Sentence, form: Callable[[Math], Form]) -> Outline:
    return _Scan(sentence, form).run()


def adjectives_of_rounds(sentence: Sentence) -> Iterator[tuple[Math, str]]:
    """Each formula with its adjective, from "the active rounds $A$" or "$A$ be the set of active rounds"."""
    texts = [_text(token) for token in sentence.tokens]
    for at, token in enumerate(sentence.tokens if "rounds" in texts else ()):
        before, after = " ".join(texts[max(at - 3, 0) : at]), " ".join(texts[at + 1 : at + 7])
        found = re.fullmatch(r"the (\w+) rounds", before) or _SET_OF_ROUNDS.match(after)
        if token.math and found:
            yield token.math, found[1]
