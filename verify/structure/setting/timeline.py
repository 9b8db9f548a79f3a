"""Reads the running text and the pseudocode, in order, into the setting."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import merge

from verify.elaborate.spreading import rounds_above
from verify.latex.document import Sentence
from verify.prose.meaning import Act, Fact, Meaning
from verify.prose.reading import read_sentences, vague_remark
from verify.structure.paper import Paper
from verify.structure.rewording import sentences_of
from verify.structure.setting.acts import Provenance
from verify.structure.setting.commands import enter_pseudocode
from verify.structure.setting.confinement import confine_conditions
from verify.structure.setting.givens import Kind, Setting
from verify.structure.setting.reach import Reach, environment_of
from verify.structure.setting.stipulations import Stipulator
from verify.structure.setting.unread import consider_narration, enter_unread

_NO_SETTING = ("heading", "caption", "abstract")


def read_setting(paper: Paper) -> Stipulator:
    trees = [tree for passage in paper.everywhere(with_pseudocode=True) for tree in passage.trees]
    stipulator = Stipulator(paper, Setting(), Reach(paper), rounds_above(trees, trees))
    sentences = [s for s in paper.document.sentences if environment_of(s) not in _NO_SETTING]
    programs = [commands for commands in paper.document.algorithms if commands]
    programs.sort(key=lambda commands: -commands[0].start)
    for text in paper.spec.assume:
        sentence, acts = trusted_acts(paper, text, 0)
        stipulator.enter(acts, Provenance(sentence, "spec", text))
    headings = [Meaning(s) for s in paper.document.sentences if environment_of(s) == "heading"]
    for meaning in merge(read_sentences(sentences, paper.parse), headings, key=lambda m: m.sentence.start):
        while programs and programs[-1][0].start < meaning.sentence.start:
            enter_pseudocode(stipulator, programs.pop())
        is_heading = environment_of(meaning.sentence) == "heading"
        if meaning.remark == "calm" or (meaning.remark and not _has_stipulated(stipulator)):
            stipulator.enter([vague_remark(meaning.sentence)], Provenance(meaning.sentence))
        elif is_heading or meaning.unread or any(act.tree is None for act in meaning.acts):
            enter_unread(stipulator, meaning.sentence, meaning.unread)
            stipulator.setting.loose.update([meaning.sentence] if meaning.remark else ())
        else:
            if all(act.kind in ("name", "describe") for act in meaning.acts):
                consider_narration(stipulator, meaning.sentence)
            count = len(stipulator.setting.all)
            stipulator.enter(_as_meant(paper, meaning), Provenance(meaning.sentence))
            confine_conditions(paper, meaning, stipulator.setting.all[count:])
    while programs:
        enter_pseudocode(stipulator, programs.pop())
    return stipulator


def _has_stipulated(stipulator: Stipulator) -> bool:
    return any(given.kind is not Kind.NAME and given.origin != "spec" for given in stipulator.setting.all)


def _as_meant(paper: Paper, meaning: Meaning) -> Sequence[Act]:
    """An assumption environment assumes all that it says, short of drawing a consequence."""
    if environment_of(meaning.sentence) != "assumption" or paper.outline(meaning.sentence).infers:
        return meaning.acts
    said = ("state", "claim")
    return [Act("assume", a.fact, a.conditions, a.introduces) if a.kind in said else a for a in meaning.acts]


def trusted_acts(paper: Paper, text: str, at: int) -> tuple[Sentence, list[Act]]:
    """An assumption of the spec, which is a formula or English with `$...$`, as if it stood at an offset."""
    sentences = sentences_of(text if "$" in text else f"${text}$", at)
    if "$" not in text:
        return sentences[0], [Act("assume", Fact(paper.tree(text), at, at))]
    acts = []
    for meaning in read_sentences(sentences, paper.parse, "assume"):
        if meaning.unread or any(act.tree is None for act in meaning.acts):
            why = f'"{meaning.unread.words}": {meaning.unread.reason}' if meaning.unread else "a formula"
            raise paper.spec_error(text, f"cannot be read, at {why}")
        acts += [
            Act("assume", a.fact, a.conditions) if a.kind in ("state", "claim") else a for a in meaning.acts
        ]
    return sentences[0], acts
