"""Pseudocode as acts of the setting: its assignments are updates, under its loops and branches."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from verify.elaborate.definitions import left_side
from verify.elaborate.spreading import indexed
from verify.elaborate.vocabulary import base_of
from verify.latex.document import Command, Environment, Position, Sentence, Token
from verify.prose.descriptions import is_plain_action
from verify.prose.meaning import Act, Condition, Fact
from verify.structure.comments import has_condition, is_only_labelled
from verify.structure.paper import Paper
from verify.structure.passages import Passage
from verify.structure.setting.acts import Provenance
from verify.structure.setting.confinement import confine_to_algorithm
from verify.structure.setting.equations import equation_of
from verify.structure.setting.givens import Kind
from verify.structure.setting.mentions import conjuncts, heads, letter_of
from verify.structure.setting.overwriting import overwrites, targets
from verify.structure.setting.stipulations import Stipulator
from verify.syntax.runs import of_each
from verify.syntax.tree import DOTS, Name, Node, Number, Op

_TYPED_BRANCH = re.compile(r"\b(if|else|otherwise)\b")


def enter_pseudocode(stipulator: Stipulator, commands: Sequence[Command]) -> None:
    """If any line is not understood, it may change what the others do. Then they are all only presumed.

    So they are if a line overwrites a value, or if another algorithm has one of the same variables: an
    equation about that symbol need not be about this line.
    """
    paper = stipulator.paper
    lines = list(_acts(paper, commands, ()))
    formulas = [math for act, _ in lines if act and (math := act.fact.math)]
    if not formulas:
        words = Sentence((Token("word", "pseudocode", commands[0].start),))
        stipulator.setting.unread.append((words, "the pseudocode"))
        return
    tokens = tuple(Token("formula", math.text, math.start, math) for math in formulas)
    sentence = Sentence(tokens, Position(environment=_aside_around(paper, commands[0].start)))
    stops = [command for act, command in lines if act is None]
    acts = [act for act, _ in lines if act]
    others = (other for other in paper.document.algorithms if other is not commands)
    is_shared = any(_variables(paper, commands) & _variables(paper, other) for other in others)
    is_sure = not stops and not is_shared and not overwrites(paper, commands)
    if not is_sure:
        _retire_presumed(stipulator, acts, sentence.start)
        stipulator.setting.unread.append((sentence, "the pseudocode"))
    elif _has_remarks(commands, in_branch=False):
        stipulator.setting.unread.append((sentence, "a comment in the pseudocode"))
    count = len(stipulator.setting.all)
    stipulator.enter(acts, Provenance(sentence, "pseudocode" if is_sure else "presumed"))
    if is_sure:
        confine_to_algorithm(paper, commands, stipulator.setting.all[count:])


def _retire_presumed(stipulator: Stipulator, acts: Sequence[Act], at: int) -> None:
    """What an earlier algorithm seemed to assign to a letter ends where another assigns to it."""
    trees = (indexed(act.fact.tree, stipulator.rounds) for act in acts if act.fact.tree)
    equations = (equation_of(conjuncts(tree)[0]) for tree in trees)
    for letter in {letter_of(equation.head) for equation in equations if equation}:
        earlier = (g for g in stipulator.setting.on(letter, at) if g.kind is Kind.EQUATION)
        stipulator.setting.retire([given for given in earlier if given.origin == "presumed"], at)


def _aside_around(paper: Paper, at: int) -> Environment | None:
    """The example or the proof that holds some pseudocode, which is then for that alone."""
    proofs = (theorem.proof for theorem in paper.document.theorems if theorem.proof)
    around = [Environment("proof", block.start, block.end) for block in proofs]
    around += (e for s in paper.document.sentences if (e := s.position.environment) and e.kind == "example")
    return next((environment for environment in around if environment.start <= at < environment.end), None)


def _variables(paper: Paper, commands: Sequence[Command]) -> set[str]:
    return {base_of(parts[0]) for target in targets(paper, commands) if (parts := left_side(target))}


def _acts(
    paper: Paper, commands: Sequence[Command], conditions: tuple[Condition, ...]
) -> Iterator[tuple[Act | None, Command]]:
    """Each act with its line. None is for a line that is not understood."""
    for command in commands:
        found = paper.passages_in(command.formulas)
        is_plain = is_plain_action(re.findall(r"[^\W\d_]+", command.prose.lower()))
        is_plain &= not _may_be_confined(paper, command)
        if not is_plain or any(passage.tree is None or passage.chain.conditions for passage in found):
            yield None, command
        if command.kind == "state" and _TYPED_BRANCH.search(command.prose.lower()):
            return  # Nothing shows which of the later lines it governs.
        if command.kind in ("state", "require"):
            yield from ((_act(passage, conditions), command) for passage in found if passage.tree)
        elif command.kind == "for" and (loop := _loop(found)):
            yield from _acts(paper, command.body, (*conditions, loop))
        elif command.kind == "if" and len(found) == 1 and (test := found[0].tree):
            for body, tree in ((command.body, test), (command.otherwise, Op("not", (test,)))):
                branch = Condition("if", Fact(tree, found[0].start, found[0].end))
                yield from _acts(paper, body, (*conditions, branch))
        elif command.kind != "return" or conditions:
            yield None, command


def _may_be_confined(paper: Paper, command: Command) -> bool:
    """Does a comment hold a condition, or a formula that may be one? That of an `if` explains its test."""
    formulas = (passage for comment in command.comments for passage in paper.passages(comment))
    has_relation = any(passage.tree is None or passage.is_relation for passage in formulas)
    return command.kind in ("state", "for") and (has_relation or has_condition(command))


def _has_remarks(commands: Sequence[Command], *, in_branch: bool) -> bool:
    return any(
        not is_only_labelled(command, in_branch=in_branch)
        or _has_remarks((*command.body, *command.otherwise), in_branch=in_branch or command.kind == "if")
        for command in commands
    )


def _act(passage: Passage, conditions: tuple[Condition, ...]) -> Act:
    tree = passage.tree
    if isinstance(tree, Op) and tree.op == "gets":
        tree = Op(":=", tree.args)
    match tree:
        case Op("=" | ":=", (Op("tuple") as several, Number() as value)):
            tree = of_each(several, lambda member: Op("=", (member, value))) or tree
    fact = Fact(tree, passage.start, passage.end, passage.math, passage.chain)
    kind = "define" if passage.op in ("=", ":=", "gets") else "assume" if passage.is_relation else "name"
    return Act("define" if kind == "define" else "assume" if kind == "assume" else "name", fact, conditions)


def _loop(found: Sequence[Passage]) -> Condition | None:
    holder: Node
    match [passage.tree for passage in found]:
        case [Op("in", (Name() as index, holder))]:
            pass
        case [Op("=" | "gets", (Name() as index, Op("tuple", members)))]:
            holder = Op("set", members)
        case [Op("=" | "gets", (Name() as index, first)), last] if last is not None:
            holder = Op("set", (first, DOTS, last))
        case _:
            return None
    return Condition(
        "every", Fact(Op("in", (index, holder)), found[0].start, found[-1].end), tuple(heads(index))
    )
