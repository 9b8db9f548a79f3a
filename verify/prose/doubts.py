"""Signs that a statement may be meant in another way than it was read."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from itertools import permutations

from verify.prose.hypotheses import Hypothesis, Reading, subjects_of
from verify.prose.meaning import Unread
from verify.prose.symbols import is_symbol, mentioned
from verify.syntax.binding import bound_names
from verify.syntax.tree import Op


def refuse_idle(reading: Reading, wasted: Collection[Hypothesis]) -> None:
    """What seems to be assumed after the last conclusion must be meant in some other way."""
    used = {h for each in reading.conclusions for h in each.hypotheses}
    last = max((each.fact.start for each in reading.conclusions), default=None)
    idle = {
        h.sentence for h in reading.hypotheses if h not in used and last is not None and h.sentence.end > last
    }
    idle |= {hypothesis.sentence for hypothesis in wasted}
    for index, meaning in enumerate(reading.meanings):
        if (sentence := meaning.sentence) in idle:
            reason = "it assumes something from which nothing is concluded"
            reading.meanings[index] = replace(
                meaning, unread=Unread(str(sentence), sentence.start, sentence.end, reason)
            )


def doubt_ranges(reading: Reading) -> None:
    r"""In `x^3 \ge 0, \quad x \ge 0` the last may be a condition. It is claimed, and never refuted."""
    for earlier, last in permutations(reading.conclusions, 2):
        first, second = earlier.fact, last.fact
        if (
            first.math is None
            or first.math is not second.math
            or first.start > second.start
            or not first.tree
        ):
            continue
        letters = subjects_of(second.tree)
        if letters and all(map(is_symbol, letters)) and letters <= mentioned(first.tree):
            earlier.left_out.append(second)
            last.left_out.append(second)


def doubt_witnesses(reading: Reading) -> None:
    """After "for some $x$", a conclusion with $x$ free may be meant for that one."""
    for each in reading.conclusions:
        free = (mentioned(each.fact.tree) if each.fact.tree else set()) - set(each.binds)
        for fact in (hypothesis.act.fact for hypothesis in each.hypotheses):
            if (
                isinstance(fact.tree, Op)
                and fact.tree.op == "exists"
                and free & bound_names(fact.tree.args[:1])
            ):
                each.left_out.append(fact)


def doubt_constants(reading: Reading) -> None:
    """In "$x \\le C$, where $C$ is a constant" some $C$ may be meant, so nothing is refuted."""
    named = [
        (m.sentence, act.fact) for m in reading.meanings for act in m.acts if act.noun.endswith("constant")
    ]
    for each in reading.conclusions:
        settled = {
            x for h in each.hypotheses if not h.is_condition or h.act.kind == "define" for x in h.subjects
        }
        used = (mentioned(each.fact.tree) if each.fact.tree else set()) - settled - set(each.binds)
        each.left_out += [
            fact for sentence, fact in named if fact.tree in used and sentence.end > each.fact.start
        ]
