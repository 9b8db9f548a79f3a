"""What makes a counterexample. Every search ends here, so this alone stands behind the verdict `refuted`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import groupby
from typing import Any

from verify.evaluate.display import show_apart, show_exactly
from verify.evaluate.world import Compiled, Values, World
from verify.logic.terms import Apply, Bind, Named, Symbol, Term, walk
from verify.logic.theory import Question, Theory
from verify.refute.assignments import Entry

_OVER_OUTCOMES = ("expect", "given", "draw", "surely", "iid", "independent")


def speaks_of_chance(term: Term) -> bool:
    return any(isinstance(part, Apply | Bind) and part.op in _OVER_OUTCOMES for part in walk(term))


def comparison(term: Term) -> tuple[Term, str, Term] | None:
    """The smaller side, the relation and the larger side, if the term is a comparison."""
    while isinstance(term, Named):
        term = term.value
    if isinstance(term, Apply) and term.op in ("=", "<", "<="):
        return term.args[0], term.op, term.args[1]
    return None


class Judge:
    """A question, compiled. The values of `variables` come with each call; a world gives the rest."""

    def __init__(self, question: Question, variables: Iterable[Symbol] = ()) -> None:
        self.question = question
        variables = tuple(variables)
        self.claim = Compiled(question.claim, variables)
        self.assumptions = [Compiled(assumption, variables) for assumption in question.assumptions]
        parts = comparison(question.claim)
        self.relation = parts[1] if parts else None
        #: The smaller side and the larger, or nothing if the claim is no comparison.
        self.sides = [Compiled(side, variables) for side in parts[::2]] if parts else []
        self.averages = speaks_of_chance(question.claim)

    @cached_property
    def axioms(self) -> list[Compiled]:
        return [Compiled(axiom.condition) for axiom in self.question.theory.axioms]

    def assumed(self, world: World, variables: Values, outcome: int) -> bool:
        """An average looks at every outcome, so then the assumptions must hold in every outcome."""
        outcomes = world.outcomes if self.averages else [outcome]
        return all(a.holds(world, variables, o) for a in self.assumptions for o in outcomes)

    def lawful(self, world: World) -> bool:
        """Whether the world is certainly one that the theory allows."""
        return all(axiom.holds(world, None, outcome) for axiom in self.axioms for outcome in world.outcomes)

    def refutes(self, world: World, variables: Values, outcome: int) -> bool:
        return (
            self.question.context_known
            and self.claim.holds(world, variables, outcome) is False
            and self.assumed(world, variables, outcome)
            and self.lawful(world)
        )

    def shown_sides(self, world: World, variables: Values, outcome: int) -> tuple[str, str]:
        """The sides' values as text, in the paper's order."""
        if not self.sides:
            return "", ""
        smaller, larger = show_apart(*(side(world, variables, outcome) for side in self.sides))
        return (larger, smaller) if self.question.flipped else (smaller, larger)


def describe(entries: Mapping[Entry, Any], theory: Theory) -> dict[str, str]:
    """Values as text by their symbols' TeX. Consecutive entries of a vector or a sequence go on one line."""
    rows: dict[Entry, dict[Any, Any]] = {}
    shown = {}
    for entry, value in entries.items():
        if entry.arguments and isinstance(entry.arguments[-1], int):
            rows.setdefault(entry._replace(arguments=entry.arguments[:-1]), {})[entry.arguments[-1]] = value
        else:
            shown[_name(entry, [*map(show_exactly, entry.arguments)], subscripts=False)] = show_exactly(value)
    for row, values in rows.items():
        leading, positions = [*map(show_exactly, row.arguments)], sorted(values)
        gapless = positions[-1] - positions[0] == len(positions) - 1
        listed = _listed([show_exactly(values[position]) for position in positions])
        if row.symbol in theory.vectors and gapless and positions[0] == 1:
            shown[_name(row, leading)] = listed
        elif gapless and len(positions) > 4:
            shown[_name(row, [*leading, f"{positions[0]}..{positions[-1]}"])] = listed
        else:
            shown |= {
                _name(row, [*leading, str(position)]): show_exactly(values[position])
                for position in positions
            }
    return shown


def _name(entry: Entry, arguments: list[str], subscripts: bool = True) -> str:
    name, inside = entry.symbol.name, ",".join(arguments)
    if arguments:
        name += f"_{{{inside}}}" if subscripts and "_" not in name else f"({inside})"
    return f"{name} in outcome {''.join(map(str, entry.seen))}" if entry.seen else name


def _listed(texts: list[str]) -> str:
    runs = [(text, len(list(run))) for text, run in groupby(texts)]
    parts = [f"{text} repeated {n} times" if n > 4 else ", ".join([text] * n) for text, n in runs]
    return f"({', '.join(parts)})"
