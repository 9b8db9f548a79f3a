"""The part of the setting that bears on one claim, or on one sentence of the running text."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field

from verify.elaborate.customs import may_be_matrix
from verify.structure.setting.equations import Equation, equation_of
from verify.structure.setting.givens import Given, Kind, Obstacle, Setting, Weight
from verify.structure.setting.mentions import Key, covers, key_of, letter_of, sizes_in
from verify.structure.setting.recall import recalled
from verify.structure.setting.stipulations import displaced
from verify.syntax.tree import Name


@dataclass
class Request:
    """Where the setting is asked for, and what the asker says of its own symbols."""

    at: int
    #: The free symbols of what is stated, and the letters of all its formulas, a proof's too.
    stated: set[Name]
    letters: set[str]
    #: The symbols that it brings in afresh, quantifies, or gives a kind or a range; and its equations.
    own: set[Name] = field(default_factory=set)
    quantified: set[Name] = field(default_factory=set)
    declared: set[Name] = field(default_factory=set)
    equations: list[Equation] = field(default_factory=list)
    #: Those of the declared symbols that it gives a property to, and the functions that it gives a domain.
    described: set[Name] = field(default_factory=set)
    mapped: set[Name] = field(default_factory=set)
    #: The labels and settings that it names.
    tags: Collection[str] = ()
    #: Givens of its own, which the setting lacks.
    more: list[Given] = field(default_factory=list)
    #: For a step that is no claim's: where its section starts. Only what is plainly said since can block it.
    since: int | None = None
    #: The check fails whatever is proved here, so steps may suppose what has perhaps lapsed.
    is_lenient: bool = False


@dataclass
class Selection:
    at: int
    givens: list[Given]
    #: The givens that the paper may mean to hold here, though they are not taken to.
    lapsed: list[tuple[Given, str]]
    obstacles: list[Obstacle]
    #: Those of them that keep what is stated from being understood, each with its symbol.
    blocks: list[tuple[Obstacle, Name | None]]
    is_lenient: bool


def select(setting: Setting, request: Request) -> Selection:
    """All that is in force about the request's symbols, about those that this brings in, and so on."""
    used: set[Key] = set()
    while True:
        selection = _select(setting, request, used)
        more = set(map(key_of, _borrowed(request, selection.givens))) - used
        used |= more
        if not any(given.guards & more for given, _ in selection.lapsed):
            return selection


def _is_confined(given: Given, request: Request, used: set[Key]) -> bool:
    """An algorithm's requirement yields only to a claim's own hypothesis on the same symbol."""
    yields = given.origin != "pseudocode" or any(map(given.is_about, request.declared))
    return yields and bool(given.guards) and used.isdisjoint(given.guards)


def _select(setting: Setting, request: Request, used: set[Key]) -> Selection:
    hidden = _hidden(setting, request)
    found = {given: given for given in request.more}
    lapsed = {
        g: "the claim starts a symbol of it over" for g in hidden if not any(map(g.is_about, request.own))
    }
    lapsed = {given: why for given, why in lapsed.items() if given.kind is not Kind.NAME}
    seen = request.letters.union(*(given.letters for given in request.more))
    waiting = sorted(seen)
    while waiting:
        for given in setting.lately_on(waiting.pop(), request.at):
            if given in hidden or given in found:
                continue
            if request.at < given.until and _is_confined(given, request, used):
                lapsed[given] = "it is a condition of what the claim does not use"
                continue
            is_named = all(tags & set(request.tags) for tags in given.requires)
            taken = given if is_named else None
            if given.until <= request.at:
                taken = recalled(given, setting, request.at) if is_named and request.is_lenient else None
            if taken is not given:
                lapsed[given] = given.lapse if given.until <= request.at else "the claim does not name it"
            if taken is None:
                continue
            found[given] = taken
            waiting += sorted(given.letters - seen)
            seen |= given.letters
    givens = sorted(found.values(), key=lambda given: given.start)
    obstacles = [
        obstacle
        for letter in (*sorted(seen), None)
        for obstacle in setting.obstacles(letter, request.at)
        if obstacle.name is None or not any(covers(name, obstacle.name) for name in request.own)
    ]
    borrowed = _borrowed(request, givens)
    if not borrowed and not givens:
        return Selection(
            request.at, [], [], [], list(_blocks(obstacles, borrowed, request, givens)), request.is_lenient
        )
    request.declared.update(name for given in givens if given.origin == "spec" for name in given.names)
    reasons = [(given, why) for given, why in lapsed.items() if why and given.kind is not Kind.NAME]
    blocks = list(_blocks(obstacles, borrowed, request, givens))
    return Selection(request.at, givens, reasons, obstacles, blocks, request.is_lenient)


def _hidden(setting: Setting, request: Request) -> set[Given]:
    hidden: set[Given] = set()
    for name in request.own:
        near = (
            *setting.lately_on(letter_of(name), request.at),
            *setting.mentioning(letter_of(name), request.at),
        )
        is_a_size = name not in request.quantified and any(name in sizes_in(given.tree) for given in near)
        hidden.update(g for g in displaced(near, name, request.at) if g.is_about(name) or not is_a_size)
    for name in request.described:  # "Suppose that $f : K \to R$ is convex" is about any such function.
        values = (
            g
            for g in setting.lately_on(letter_of(name), request.at)
            if g.kind is Kind.EQUATION and g.is_about(name)
        )
        hidden.update(
            g for g in values if name in request.mapped or (g.origin == "presumed" and not name.below)
        )
    for equation in request.equations:
        for given in setting.lately_on(letter_of(equation.head), request.at):
            other = equation_of(given.fact) if given.kind is Kind.EQUATION else None
            if other and key_of(other.head) == key_of(equation.head) and other.right != equation.right:
                is_same_part = other.is_first_value == equation.is_first_value
                hidden.update([given] if is_same_part else ())
    return hidden


def _borrowed(request: Request, givens: Iterable[Given]) -> set[Name]:
    """The symbols that what is stated takes from the setting, through its definitions too."""
    names = set(request.stated)
    equations = [given for given in givens if given.kind is Kind.EQUATION and given.origin != "presumed"]
    while used := [g for g in equations if {key_of(s) for s in g.subjects} & set(map(key_of, names))]:
        names.update(*(given.names for given in used))
        equations = [given for given in equations if given not in used]
    return {name for name in names if not any(key_of(own) == key_of(name) for own in request.own)}


def _is_said(name: Name, givens: list[Given]) -> bool:
    return any(g.is_about(name) and g.kind is not Kind.NAME and g.origin != "presumed" for g in givens)


def _may_block(obstacle: Obstacle, request: Request) -> bool:
    if request.since is None or obstacle.name is None:
        return True
    if request.is_lenient and obstacle.weight is Weight.INTRODUCES:
        return False
    return obstacle.sentence.start >= request.since and obstacle.has_strange_words


def _blocks(
    obstacles: Iterable[Obstacle], borrowed: set[Name], request: Request, givens: list[Given]
) -> Iterator[tuple[Obstacle, Name | None]]:
    vouched = (name for given in givens if given.origin == "spec" for name in given.subjects)
    described = {key_of(name) for name in (*request.described, *vouched)}
    declared = {key_of(name) for name in request.declared}
    for obstacle in sorted(obstacles, key=lambda obstacle: (-obstacle.weight, -obstacle.sentence.start)):
        if not _may_block(obstacle, request) or obstacle.weight is Weight.MENTIONS:
            continue
        if obstacle.concerns == "all":
            yield obstacle, None
            continue
        names = [x for x in borrowed if obstacle.name is None or key_of(obstacle.name) == key_of(x)]
        if obstacle.concerns == "capitals":
            names = [name for name in request.stated if may_be_matrix(name) and not _is_said(name, givens)]
        if obstacle.weight is Weight.INTRODUCES or obstacle.concerns == "capitals":
            names = [name for name in names if key_of(name) not in declared]
        if names := [name for name in names if key_of(name) not in described]:
            yield obstacle, min(names, key=repr)
