"""What a comment in pseudocode may say of its line. Only a label says nothing."""

from __future__ import annotations

import re

from verify.latex.document import Command
from verify.prose.descriptions import is_plain_action

_CONDITION = re.compile(r"\b(if|when(ever)?|unless|only|provided|otherwise|except|while|until|probability)\b")
_SOME_ROUNDS = re.compile(r"\b(rounds?|iterations?|steps|times?|cases?)\b")


def has_condition(command: Command) -> bool:
    return any(_CONDITION.search(comment.prose.lower()) for comment in command.comments)


def is_only_labelled(command: Command, *, in_branch: bool) -> bool:
    """Do its comments only name what it does? Outside a branch, naming some rounds may confine it to them."""
    text = " ".join(comment.prose.lower() for comment in command.comments)
    is_confined = command.kind == "state" and not in_branch and _SOME_ROUNDS.search(text)
    return not is_confined and is_plain_action(re.findall(r"[^\W\d_]+", text))
