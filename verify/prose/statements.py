"""Which hypotheses of a statement govern which of its conclusions.

Where the words leave that open, a hypothesis is left out. The claim is then the stronger one, and it is
not refuted.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from verify.latex.document import Sentence
from verify.prose.doubts import doubt_constants, doubt_ranges, doubt_witnesses, refuse_idle
from verify.prose.hypotheses import Conclusion, Hypothesis, Reading, subjects_of
from verify.prose.lexicon import EXTREMAL
from verify.prose.meaning import Act, Condition, Fact, Meaning
from verify.prose.parts import labels_in
from verify.prose.rivalry import ALIKE, FURTHER, Lists, are_rivals, keys_of
from verify.prose.symbols import is_symbol, mentioned, round_of, subscripts
from verify.syntax.binding import bound_names, walk
from verify.syntax.tree import Big, Call, Name, Node, Op

__all__ = ["Conclusion", "Hypothesis", "Reading", "is_circumstance", "read_statement"]

#: A condition after one of these is about the outcome at hand.
_OCCASIONS = frozenset({"when", "whenever", "once"})


def is_circumstance(tree: Node | None) -> bool:
    if isinstance(tree, Op) and tree.op == "or":
        return all(map(is_circumstance, tree.args))
    return isinstance(tree, Op) and tree.op in ("setting", "under")


def _letters(names: Iterable[Node]) -> set[tuple[str, int]]:
    """`x_t` and `x_{t+1}` are one sequence, and `x_1` and `x_2` are two symbols."""
    return {(name.text, len(name.below)) for name in names if isinstance(name, Name)}


def _is_bare(tree: Node | None) -> bool:
    return isinstance(tree, Name) or (isinstance(tree, Op) and tree.op in ("tuple", "sequence"))


def _is_equation(tree: Node | None) -> bool:
    while isinstance(tree, Op) and tree.op in ("forall", "implies", "and"):
        tree = tree.args[0 if tree.op == "and" else -1]
    return isinstance(tree, Op) and tree.op in ("=", ":=", "=:")


def read_statement(
    meanings: list[Meaning], known: Callable[[Name], bool], cited: Callable[[str], Sequence[Act] | None]
) -> Reading:
    """`known` are the symbols of the setting, and `cited` gives the hypotheses of the claim with a label."""
    builder = _Builder(Reading(meanings), known, cited)
    for meaning in meanings:
        builder.read(meaning)
    builder.finish()
    return builder.reading


class _Builder:
    def __init__(
        self, reading: Reading, known: Callable[[Name], bool], cited: Callable[[str], Sequence[Act] | None]
    ) -> None:
        self.reading, self._known, self._cited = reading, known, cited
        self._standing: list[Hypothesis] = []
        #: Those that have been replaced, or held only in their own sentence.
        self._past: list[Hypothesis] = []
        #: Those under which something has been concluded.
        self._used: set[Hypothesis] = set()
        #: Those of them under which an earlier sentence concluded something.
        self._served: set[Hypothesis] = set()
        #: Those of them that stand in the same list item as that conclusion.
        self._local: set[Hypothesis] = set()
        self._of_condition: dict[tuple[Sentence, Condition], list[Hypothesis]] = {}
        self._introduced: set[Name] = set()
        #: Definitions with further links, which may be meant as hypotheses.
        self._chains: list[Fact] = []
        #: Definitions that were replaced before any use, as one case of a definition by cases would be.
        self._wasted: set[Hypothesis] = set()
        self._lists = Lists()
        #: Where the sentence with the latest typed label, such as "(i)", starts.
        self._part: int | None = None
        #: The conditions that stand inside a quantifier of their conclusion, and speak of what it binds.
        self._supposed_of_one: set[Hypothesis] = set()
        #: The ranges of the quantifiers of conclusions.
        self._ranges: set[Hypothesis] = set()

    def read(self, meaning: Meaning) -> None:
        sentence = meaning.sentence
        self._lists.note(sentence)
        self._served = set(self._used)
        self._drop([h for h in self._standing if not self._reaches(h, sentence)])
        if labels_in([token.text.lower() for token in sentence.tokens]):
            self._end_part(sentence)
        if sentence.tokens[0].text == "Conversely":
            self._turn_round()
        for act in meaning.acts:
            self._introduced.update(act.introduces)
            outdated = [h for h in self._standing if h.sentence is not sentence and self._fixes(h, act)]
            self._wasted.update(h for h in outdated if h not in self._used and h.act.kind == "define")
            self._drop(outdated)
            old = self._fixed(h for h in self._standing if h.sentence is not sentence) - set(act.introduces)
            if act.kind in ("assume", "define") or (
                act.kind == "state" and old.isdisjoint(subjects_of(act.tree))
            ):
                self._assume(act, sentence)
            elif act.kind in ("claim", "state"):
                self._conclude(act, sentence)

    def _reaches(self, hypothesis: Hypothesis, later: Sentence) -> bool:
        """What an item assumes holds in it, and after its list unless the item drew a conclusion itself."""
        items = hypothesis.sentence.position.items
        return later.position.items[: len(items)] == items or hypothesis not in self._local

    def _end_part(self, following: Sentence) -> None:
        if self._part is not None:
            self._drop([h for h in self._standing if h in self._used and h.sentence.start >= self._part])
        self._part = following.start

    def _turn_round(self) -> None:
        """After "Suppose A. Then B.", the converse does not suppose A."""
        last = self.reading.conclusions[-1:]
        if last and self._standing and all(h in self._standing for h in last[0].hypotheses):
            self._drop([h for h in self._standing if h.sentence is self._standing[-1].sentence])

    def _fixes(self, hypothesis: Hypothesis, act: Act) -> bool:
        """Is it about a symbol that the act brings in anew?"""
        if hypothesis.tree is None or not act.introduces:
            return False
        families = _letters(name for name in act.introduces if not is_symbol(name))
        return hypothesis.has(act.introduces) or not families.isdisjoint(_letters(mentioned(hypothesis.tree)))

    def _drop(self, hypotheses: list[Hypothesis]) -> None:
        self._standing = [h for h in self._standing if h not in hypotheses]
        self._past += hypotheses

    def _made(self, act: Act, sentence: Sentence) -> list[Hypothesis]:
        """The hypotheses that an act comes to."""
        self.reading.circumstances += [
            tree
            for tree in (act.fact.tree, *(c.fact.tree for c in act.conditions))
            if tree and is_circumstance(tree)
        ]
        conditions = tuple(c for c in act.conditions if not is_circumstance(c.fact.tree))
        acts: Sequence[Act] | None = None
        match act.fact.tree:
            case Op("hypotheses", (Name(label),)) if not conditions:
                acts = self._cited(label)
            case tree if is_circumstance(tree):
                acts = ()
        made = [
            Hypothesis(each, sentence)
            for each in ([replace(act, conditions=conditions)] if acts is None else acts)
        ]
        self.reading.hypotheses += made
        return made

    def _assume(self, act: Act, sentence: Sentence) -> None:
        adds = not FURTHER.isdisjoint(keys_of(sentence) - {"particular"})
        for new in self._made(act, sentence):
            again = (h for h in self._standing if h in self._used and h.subjects & new.subjects)
            self._drop([] if adds else list(again))
            self._standing.append(new)
            chain = new.act.fact.chain
            if act.kind == "define" and chain is not None and len(chain.links) > 1:
                self._split(new, list(self._standing))

    def _split(self, definition: Hypothesis, hypotheses: list[Hypothesis]) -> None:
        """Only the first link of `c = a^2 \\ge 0` defines. The rest is claimed."""
        fact, act = definition.act.fact, definition.act
        if isinstance(fact.tree, Op) and fact.chain is not None:
            opening = replace(fact.chain, sides=fact.chain.sides[:2], links=fact.chain.links[:1])
            definition.act = replace(act, fact=replace(fact, tree=fact.tree.args[0], chain=opening))
            own = [h for c in act.conditions for h in self._supposed(c, definition.sentence)]
            binds = tuple(name for condition in act.conditions for name in condition.binds)
            rest = Conclusion(fact, definition.sentence, hypotheses + own, binds, [fact], defining=1)
            self.reading.conclusions.append(rest)
            self._chains.append(fact)

    def _supposed(self, condition: Condition, sentence: Sentence) -> list[Hypothesis]:
        """One condition of two conclusions is one hypothesis."""
        if condition.binds and _is_bare(condition.fact.tree):
            return []
        if (sentence, condition) not in self._of_condition:
            defines = condition.role == "where" and _is_equation(condition.fact.tree)
            made = self._made(Act("define" if defines else "assume", condition.fact), sentence)
            for hypothesis in made:
                hypothesis.is_condition = True
            self._of_condition[sentence, condition] = made
        return self._of_condition[sentence, condition]

    def _conclude(self, act: Act, sentence: Sentence) -> None:
        self._drop([h for h in self._standing if self._lists.are_siblings(h.sentence, sentence)])
        conclusion = Conclusion(act.fact, sentence, list(self._standing))
        conclusion.left_out = [h.act.fact for h in self._past]
        self._used.update(self._standing)
        self._local.update(
            h for h in self._standing if h.sentence.position.items[-1:] == sentence.position.items[-1:]
        )
        for condition in (c for c in act.conditions if c.role != "where"):
            self._bind(conclusion, condition.binds)
            made = self._supposed(condition, sentence)
            self._give_way(conclusion, made if condition.role == "if" else [])
            conclusion.hypotheses += made
            is_denial = isinstance(condition.fact.tree, Op) and condition.fact.tree.op == "not"
            is_occasion = condition.role == "if" and any(
                x.text.lower() in _OCCASIONS for x in sentence.tokens
            )
            conclusion.events += made if act.is_pointwise or is_denial or is_occasion else []
            self._supposed_of_one.update(h for h in made if h.has(conclusion.binds))
            self._ranges.update(h for h in made if not h.subjects.isdisjoint(conclusion.binds))
        self.reading.conclusions.append(conclusion)
        earlier, conclusion.left_out = conclusion.left_out, []
        self._read_asides(conclusion, [c for c in act.conditions if c.role == "where"])
        own = [h for h in conclusion.hypotheses if h not in self._standing and h not in self._past]
        self._past += [h for h in own if not any(c.binds and c.fact == h.act.fact for c in act.conditions)]
        conclusion.left_out += [f for f in earlier if self._is_lost(f, conclusion)] + self._chains
        conclusion.left_out += conclusion.rivals

    def _give_way(self, conclusion: Conclusion, conditions: list[Hypothesis]) -> None:
        """After "Suppose A. Then C.", an "if B" on the same symbols may stand in place of A."""
        keys = keys_of(conclusion.sentence)
        for old in (
            [h for h in conclusion.hypotheses if h in self._served] if keys.isdisjoint(FURTHER) else ()
        ):
            is_supposed = not keys_of(old.sentence).isdisjoint(("suppose", "assume")) or not keys.isdisjoint(
                ALIKE
            )
            if old.act.kind != "define" and is_supposed and any(are_rivals(old, new) for new in conditions):
                conclusion.hypotheses.remove(old)
                conclusion.rivals.append(old.act.fact)

    def _is_lost(self, fact: Fact, conclusion: Conclusion) -> bool:
        """Nothing else that the conclusion has takes its place."""
        return not any(
            h.act.fact == fact or h.subjects & subjects_of(fact.tree) for h in conclusion.hypotheses
        )

    def _bind(self, conclusion: Conclusion, names: tuple[Name, ...]) -> None:
        """Under "for all $x$", nothing that was said of one $x$ holds, unless it was said of every $x$."""
        conclusion.binds += names
        fixed = self._fixed(conclusion.hypotheses)
        for hypothesis in list(conclusion.hypotheses) if names else ():
            indexes = subscripts(hypothesis.act.tree) - fixed if hypothesis.act.tree else set()
            if self._is_of_family(hypothesis):
                hypothesis.closed_over += tuple(x for x in names if x in indexes and hypothesis.has([x]))
            if self._fixes(hypothesis, Act("name", conclusion.fact, introduces=names)):
                conclusion.hypotheses.remove(hypothesis)
                conclusion.left_out.append(hypothesis.act.fact)

    def _is_of_family(self, hypothesis: Hypothesis) -> bool:
        """A bare "Let $a_t \\ge 0$" may be of one $t$. An update, or "the losses $a_t$", is of all."""
        meaning = next(each for each in self.reading.meanings if each.sentence is hypothesis.sentence)
        named = {act.fact.tree for act in meaning.acts if act.kind == "name" and act.noun}
        fact = hypothesis.act.fact
        return (
            fact.math is None or hypothesis.act.kind == "define" or not named.isdisjoint(hypothesis.subjects)
        )

    def _fixed(self, hypotheses: Iterable[Hypothesis]) -> set[Node]:
        """The symbols that the statement gives a range or a value of their own."""
        return {
            *self._introduced,
            *(x for h in hypotheses for x in h.subjects if isinstance(x, Name) and h.has([x])),
        }

    def _read_asides(self, conclusion: Conclusion, asides: list[Condition]) -> None:
        """What is said in passing of a new symbol is a hypothesis. Of any other, it is claimed."""
        old = {x for h in conclusion.hypotheses for x in h.subjects} | set(conclusion.binds)
        old |= self._introduced
        claimed = []
        for aside in asides:
            others = (
                conclusion.fact,
                *(h.act.fact for h in conclusion.hypotheses),
                *(c.fact for c in asides),
            )
            used = {
                x for fact in others if fact.tree and fact is not aside.fact for x in mentioned(fact.tree)
            }
            if self._brings_in(aside.fact.tree, old, used):
                made = self._supposed(aside, conclusion.sentence)
                conclusion.hypotheses += made
                conclusion.left_out += [
                    h.act.fact for h in made if h.act.kind != "define" and h.act.fact.math
                ]
                old |= subjects_of(aside.fact.tree) if _is_equation(aside.fact.tree) else set()
                chain = made[0].act.fact.chain if made else None
                if chain and made[0].act.kind == "define" and len(chain.links) > 1:
                    self._split(made[0], list(conclusion.hypotheses))
            else:
                claimed.append(aside.fact)
        conclusion.left_out += claimed
        for fact in (f for f in claimed if all(f != other.fact for other in self.reading.conclusions)):
            self.reading.conclusions.append(replace(conclusion, fact=fact, left_out=[fact]))

    def _brings_in(self, tree: Node | None, old: set[Node], used: set[Name]) -> bool:
        match tree:
            case Op("the", (Name(words), Name() | Call() | Op("tuple") as thing)) if words.startswith(
                "\\text{the "
            ):
                return thing not in old or EXTREMAL.isdisjoint(words[:-1].split())
            case Op() if is_circumstance(tree):
                return True
        about = subjects_of(tree)
        names = [thing for thing in about if isinstance(thing, Name)]
        if not names or len(names) < len(about) or not old.isdisjoint(names):
            return False
        is_kind = isinstance(tree, Op) and tree.op == "is" and len(tree.args) == 2 and tree.args[1] in _KINDS
        if _is_equation(tree) and all(map(self._known, names)):
            return True
        new = _is_equation(tree) or is_kind or not any(map(self._known, names))
        return new and not _letters(names).isdisjoint(_letters(used))

    def finish(self) -> None:
        """An index that a hypothesis has free, and nothing fixes, may stand for any."""
        reading = self.reading
        trees = [each.fact.tree for each in reading.conclusions if each.fact.tree]
        sums = (node for tree in trees for node in walk(tree) if isinstance(node, Big))
        named = {act.fact.tree for meaning in reading.meanings for act in meaning.acts if act.kind == "name"}
        summed = (
            {x for node in sums for x in bound_names(node.below)}
            - named
            - {x for t in trees for x in mentioned(t)}
        )
        fixed = self._fixed(h for h in reading.hypotheses if h not in self._ranges)
        for hypothesis in reading.hypotheses:
            tree = hypothesis.tree
            letters = mentioned(tree) - fixed if tree else set()
            bound = {x for each in reading.conclusions if hypothesis in each.hypotheses for x in each.binds}
            general = set() if hypothesis in self._supposed_of_one else round_of(hypothesis.act.fact.tree)
            indexes = (summed - bound) & subscripts(tree) if tree else set()
            chosen = (x for x in letters if x in general or x in indexes)
            hypothesis.closed_over += tuple(sorted(chosen, key=lambda name: name.text))
        refuse_idle(reading, self._wasted)
        doubt_ranges(reading)
        doubt_constants(reading)
        doubt_witnesses(reading)


_KINDS = frozenset(Name(f"\\text{{{kind}}}") for kind in ("set", "vector", "function", "sequence"))
