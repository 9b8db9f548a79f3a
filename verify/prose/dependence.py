"""What a sentence shows of whether the symbols that it brings in depend on chance."""

from __future__ import annotations

from collections.abc import Sequence

from verify.prose.hypotheses import subjects_of
from verify.prose.lexicon import lexicon
from verify.prose.meaning import Act, Fact, Meaning
from verify.prose.symbols import is_symbol, mentioned
from verify.prose.words import Word, words_of
from verify.syntax.properties import Property, is_, said
from verify.syntax.tree import Name, Node, Op

_OBSERVING = frozenset({"observe", "see", "receive", "reveal", "draw", "sample", "learn", "query", "get"})
_CHOOSING = frozenset({"choose", "pick", "select", "take"})


def _has_verb(word: Word, verbs: frozenset[str]) -> bool:
    return any(isinstance(verb, str) and verb in verbs for _, _, verb in lexicon().get(word.key, ()))


def _observation(words: Sequence[Word]) -> int | None:
    """The offset at which something is observed, or a symbol is taken as given."""
    for word, after in zip(words, words[1:], strict=False):
        math = after.token.math
        if _has_verb(word, _OBSERVING) or (
            word.key in ("given", "knowing") and math and "\\in" not in math.text
        ):
            return word.token.start
    return None


def _is_open(act: Act) -> bool:
    tree = act.fact.tree
    return act.kind == "assume" and isinstance(tree, Op) and tree.op not in ("=", ":=")


def _all_are(things: Sequence[Node], quality: Property, meaning: Meaning) -> list[Act]:
    start, end = meaning.sentence.start, meaning.sentence.end
    return [Act("assume", Fact(is_(thing, quality), start, end)) for thing in dict.fromkeys(things)]


def chosen_late(meaning: Meaning, words: Sequence[Word], previous: Meaning | None) -> list[Act]:
    """What is brought in after an observation may depend on it."""
    at = _observation(words)
    chooses = any(_has_verb(word, _CHOOSING) for word in words)
    if at is None and previous and chooses and _observation(words_of(previous.sentence)) is not None:
        at = previous.sentence.start
    if at is None:
        return []
    commands = [w.token.start for w in words if w.key in ("let", "fix") or _has_verb(w, _CHOOSING)]
    first = min((start for start in commands if start > at), default=None)
    if first is None:
        return []
    acts = [act for act in meaning.acts if _is_open(act) and act.fact.math and act.fact.start > first]
    things = [x for act in acts for x in sorted(subjects_of(act.fact.tree), key=repr) if is_symbol(x)]
    things += [name for act in meaning.acts for name in act.introduces if is_symbol(name)]
    return _all_are(things, "random", meaning)


def constants_in(meaning: Meaning, words: Sequence[Word], earlier: Sequence[Meaning]) -> list[Act]:
    """What is called a constant, or is fixed with no regard to anything else, is not random."""
    acts = meaning.acts
    named = [act.fact.tree for act in acts if act.kind == "name" and act.noun == "constant"]
    fixed = [name for act in acts for name in act.introduces if is_symbol(name) and name.text.islower()]
    others = {name for act in acts if act.fact.tree for name in mentioned(act.fact.tree)}
    for name in fixed:
        facts = (act.tree for act in acts if act.tree and name in mentioned(act.tree))
        is_free = all(mentioned(fact) & others <= {name} or _is_in_space(fact) for fact in facts)
        named += [name] if is_free and _is_fixed(name, words) else []
    trees = (act.fact.tree for each in (*earlier, meaning) for act in each.acts if named and act.fact.tree)
    random = {fact.subject for tree in trees if (fact := said(tree)) and fact.property == "random"}
    unclear = {act.fact.tree for act in acts if act.kind == "describe"}
    if not all(act.kind != "claim" and not any(c.binds for c in act.conditions) for act in acts):
        return []
    return _all_are([x for x in named if x and x not in random | unclear], "deterministic", meaning)


def _is_in_space(fact: Node) -> bool:
    holder = fact.args[-1] if isinstance(fact, Op) and fact.op == "in" else None
    return isinstance(holder, Op) and holder.op == "reals"


def _is_fixed(name: Name, words: Sequence[Word]) -> bool:
    """Is its formula the one after "fix", or the one before "be a fixed"?"""
    keys = [word.key for word in words]
    places = (
        at for at, word in enumerate(words) if word.token.math and word.token.text.startswith(name.text)
    )
    return any(keys[at - 1 : at] == ["fix"] or keys[at + 1 : at + 4] == ["be", "a", "fixed"] for at in places)
