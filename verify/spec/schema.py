"""A paper's spec: what its LaTeX leaves to prose. docs/specs.md describes each key."""

from __future__ import annotations

import difflib
import re
from dataclasses import MISSING, dataclass, field, fields, is_dataclass
from pathlib import Path
from typing import Any, get_args, get_origin, get_type_hints

from verify.errors import InputError, Place
from verify.files import read_text, read_toml

FORMAT = 1
GUARANTEES = ("dual-norm", "regret", "alpha-regret", "budget")
ROLES = (
    *("horizon", "resources", "rho", "beta", "eta", "void"),
    *("reward", "consumption", "action", "dual", "budget", "forced"),
)


@dataclass(frozen=True)
class Symbols:
    reals: list[str] = field(default_factory=list)
    integers: list[str] = field(default_factory=list)
    sizes: list[str] = field(default_factory=list)
    vectors: list[str] = field(default_factory=list)
    dimension: str = ""
    functions: list[str] = field(default_factory=list)
    element_set: str = ""
    elements: list[str] = field(default_factory=list)
    #: Each variable with its usual range, or "" if it has none.
    variables: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Chance:
    draw: str
    count: str
    parts: list[str] = field(default_factory=list)
    law: str = ""
    random: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Invariant:
    """A fact about the algorithm that all claims may use once it is proved."""

    check: str = ""
    prove: str = ""
    induction: str = ""
    over: str = ""
    via: list[str] = field(default_factory=list)
    guarantee: str = ""


@dataclass(frozen=True)
class Model:
    given: list[str] = field(default_factory=list)
    define: list[str] = field(default_factory=list)
    maximisers: dict[str, str] = field(default_factory=dict)
    mixtures: list[str] = field(default_factory=list)
    facts: list[Invariant] = field(default_factory=list)


@dataclass(frozen=True)
class Algorithm:
    branch: str = ""
    implements: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Span:
    """A stretch of a proof, or of the running text, in which something is assumed."""

    case: str = ""
    induction: str = ""
    on: str = ""
    suppose: list[str] = field(default_factory=list)
    part: int = 0
    start: str = ""
    otherwise: str = ""
    until: str = ""
    through: str = ""


@dataclass(frozen=True)
class Hint:
    at: str
    via: list[str]


@dataclass(frozen=True)
class ClaimSpec:
    title: str = ""
    #: The statement claims just its formulas, whatever words stand beside them.
    literal: bool = False
    guarantee: str = ""
    hypotheses: list[str] = field(default_factory=list)
    conditions: list[str] = field(default_factory=list)
    define: list[list[str]] = field(default_factory=list)
    uses: list[str] = field(default_factory=list)
    instances: list[dict[str, str]] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    hints: list[Hint] = field(default_factory=list)


@dataclass(frozen=True)
class Spec:
    format: int = FORMAT
    #: The kinds are guesses, so no step is refuted.
    draft: bool = False
    symbols: Symbols = field(default_factory=Symbols)
    chance: Chance | None = None
    model: Model = field(default_factory=Model)
    algorithm: Algorithm | None = None
    text: list[Span] = field(default_factory=list)
    claims: dict[str, ClaimSpec] = field(default_factory=dict)


class SpecFile:
    """A loaded spec, and the means to say where in it something stands."""

    def __init__(self, path: Path | None) -> None:
        self.path, self.spec = path, Spec()
        if path is None:
            return
        data = read_toml(path)
        if "format" not in data:
            raise InputError(f"the spec has no format version: put `format = {FORMAT}` first", self.place(""))
        if isinstance(data["format"], int) and data["format"] != FORMAT:
            cause = f"this release reads specs of format {FORMAT}, not {data['format']!r}"
            raise InputError(cause, self.place("format"))
        self.spec = self._convert(data, Spec, "")
        self._check_names()

    def place(self, text: str) -> Place:
        """Where a key or a value first stands."""
        if self.path is None:
            return Place("spec")
        lines = read_text(self.path).splitlines() if text else []
        whole = re.compile(rf"(?<![\w\\]){re.escape(text)}(?!\w)")
        for number, line in enumerate(lines, 1):
            if not line.lstrip().startswith("#") and (found := whole.search(line)):
                return Place(str(self.path), number, found.start() + 1)
        return Place(str(self.path))

    def unknown(self, what: str, name: str, known: list[str] | tuple[str, ...]) -> InputError:
        close = difflib.get_close_matches(name, known, 1)
        advice = f"did you mean `{close[0]}`?" if close else f"the choices are {', '.join(known)}"
        return InputError(f"unknown {what} `{name}`; {advice}", self.place(name))

    def _check_names(self) -> None:
        named = [claim.guarantee for claim in self.spec.claims.values()]
        for guarantee in filter(None, named + [fact.guarantee for fact in self.spec.model.facts]):
            if guarantee not in GUARANTEES:
                raise self.unknown("guarantee", guarantee, GUARANTEES)
        roles = self.spec.algorithm.implements if self.spec.algorithm else {}
        for role in roles:
            if role not in ROLES:
                raise self.unknown("part of the algorithm", role, ROLES)
        if roles and (missing := [role for role in ROLES if role not in roles]):
            raise InputError(f"`implements` does not name {', '.join(missing)}", self.place("implements"))

    def _convert(self, value: Any, kind: Any, key: str) -> Any:
        origin, args = get_origin(kind), get_args(kind)
        if type(None) in args:
            return self._convert(value, args[0], key)
        if origin is list and isinstance(value, str) and args[0] is str:
            value = [value]
        expected = dict if is_dataclass(kind) else origin or kind
        if type(value) is not expected:
            words = {
                dict: "a table",
                list: "a list",
                str: "a string",
                int: "a whole number",
                bool: "true or false",
            }
            raise InputError(f"`{key}` must be {words[expected]}", self.place(key.rpartition(".")[2]))
        if origin is list:
            return [self._convert(item, args[0], key) for item in value]
        if origin is dict:
            return {name: self._convert(item, args[1], f"{key}.{name}") for name, item in value.items()}
        if not isinstance(kind, type) or not is_dataclass(kind):
            return value
        kinds = get_type_hints(kind)
        for name in value:
            if name not in kinds:
                raise self.unknown(f"key{f' in [{key}]' if key else ''}:", name, list(kinds))
        for needed in fields(kind):
            if needed.default is MISSING and needed.default_factory is MISSING and needed.name not in value:
                raise InputError(f"[{key}] needs the key `{needed.name}`", self.place(key.rpartition(".")[2]))
        return kind(
            **{name: self._convert(x, kinds[name], f"{key}.{name}".lstrip(".")) for name, x in value.items()}
        )
