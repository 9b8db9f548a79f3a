"""What an entry of the table is, and how a Python function states one."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from verify.kernel.textbook.formulas import Formula, Variable, all_of
from verify.kernel.textbook.spaces import Space
from verify.logic.terms import Symbol, Term, conjuncts, free_symbols


@dataclass(frozen=True)
class Schema:
    """For all values of the variables: if the assumptions hold, so does the conclusion."""

    variables: tuple[Symbol, ...]
    assumptions: tuple[Term, ...]
    conclusion: Term
    #: What a proof that cites it is said to use.
    text: str


class Statement(NamedTuple):
    assumptions: tuple[Formula, ...]
    conclusion: Formula


class Assuming:
    """`Assuming(a, b).then(c, d)` states that a and b imply c and d."""

    def __init__(self, *assumptions: Formula) -> None:
        self.assumptions = assumptions

    def then(self, *conclusions: Formula) -> Statement:
        return Statement(self.assumptions, all_of(*conclusions))


always = Assuming().then
Stating: TypeAlias = Callable[..., Statement]


@dataclass(frozen=True)
class Entry:
    name: str
    text: str
    stating: Stating
    #: Arguments of `stating` that are no variables, such as the space.
    options: Mapping[str, Any] = field(default_factory=dict)

    def schema(self) -> Schema:
        """Each other parameter is a variable of its name, and its annotation says of what kind."""
        arguments = dict(self.options)
        for name, kind in inspect.get_annotations(self.stating, eval_str=True).items():
            if name != "return" and name not in arguments:
                arguments[name] = kind.named(name, arguments.get("space"))
        assumptions, conclusion = self.stating(**arguments)
        parts = tuple(part for assumption in assumptions for part in conjuncts(assumption.term))
        variables = frozenset[Symbol]().union(*map(free_symbols, (*parts, conclusion.term)))
        assert all(symbol.serial == Variable.SERIAL for symbol in variables)
        return Schema(tuple(sorted(variables, key=lambda s: s.name)), parts, conclusion.term, self.text)


class Table:
    """One family's entries. An entry is named after its function, with spaces for underscores."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []

    def entry(self, text: str, suffix: str = "", **options: Any) -> Callable[[Stating], Stating]:
        """One that takes a `space` is entered twice: for vectors, and with the suffix `on the line`."""

        def enter(stating: Stating) -> Stating:
            name = f"{stating.__name__.replace('_', ' ')} {suffix}".strip()
            if "space" in stating.__annotations__:
                self.entries.append(Entry(name, text, stating, {**options, "space": Space.of_vectors()}))
                self.entries.append(
                    Entry(f"{name} on the line", text, stating, {**options, "space": Space()})
                )
            else:
                self.entries.append(Entry(name, text, stating, options))
            return stating

        return enter
