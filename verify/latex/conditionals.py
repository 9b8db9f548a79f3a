"""TeX's conditionals. Where the condition is not known both branches are read, so that nothing is lost."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from functools import partial

from verify.errors import InputError
from verify.latex.engine import UNKNOWN_CONDITIONAL, Engine, Handler, Meaning
from verify.latex.macros import NO_VALUE, STARRED, Macro
from verify.latex.stream import Piece, joined

_OPERAND = r"(?:-?[0-9]+|\\[a-zA-Z@]+)"
_COMPARISON = re.compile(rf"{_OPERAND}\s*[<=>]\s*{_OPERAND}")
_RELATIONS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
_Test = Callable[[Engine, Piece], bool | None]


def _opens_conditional(engine: Engine, name: str) -> bool:
    r"""An unknown `\if...` before a brace takes its branches as arguments, and has no `\fi`."""
    if name in engine.meanings:
        return engine.meanings[name] in _TESTS or engine.meanings[name] == "ifmmode"
    return name.startswith("if") and name != "iff" and engine.stream.peek() != "{"


def _skip_branch(engine: Engine, use: Piece) -> str:
    r"""Drop text up to the `\else` or `\fi` that belongs to the open conditional, and say which it was."""
    depth, previous = 0, ""
    for name in engine.stream.skipping():
        if depth == 0 and name in ("else", "fi"):
            return name
        if previous != "newif":
            depth += _opens_conditional(engine, name) - (name == "fi")
        previous = name
    raise InputError(f"this {use} is never closed by \\fi", use.place)


def _conditional(engine: Engine, use: Piece, *, test: _Test) -> None:
    holds = test(engine, use)
    if holds is None:
        engine.branches.append("both")
    elif holds or _skip_branch(engine, use) == "else":
        engine.branches.append("chosen")


def _unknown(engine: Engine, use: Piece) -> None:
    if _opens_conditional(engine, str(use)[1:]):
        engine.branches.append("both")
    else:
        engine.output.add(use)


def _if_math(engine: Engine, use: Piece) -> None:
    engine.branches.append("math")
    engine.output.add(use.makes(r"\ensuremath{"))


def _else(engine: Engine, use: Piece) -> None:
    if engine.branches and engine.branches[-1] != "both":
        while _skip_branch(engine, use) != "fi":
            pass
        _fi(engine, use)


def _fi(engine: Engine, use: Piece) -> None:
    if engine.branches and engine.branches.pop() == "math":
        engine.output.add(use.makes("}"))


def _meaning(engine: Engine, token: str) -> Meaning:
    if token in (r"\empty", r"\@empty"):
        return Macro.of("")
    return engine.meanings.get(token[1:], token[1:]) if token[0] == "\\" else f"the character {token}"


def _same_meaning(engine: Engine, use: Piece) -> bool:
    tokens = [str(engine.stream.token(use)) for _ in range(2)]
    if any(token in (r"\undefined", r"\@undefined") for token in tokens) or tokens == [
        engine.built,
        r"\relax",
    ]:
        return not any(token[1:] in engine.meanings for token in tokens)
    first, second = (_meaning(engine, token) for token in tokens)
    return first == second


def _same_character(engine: Engine, use: Piece) -> bool | None:
    first = engine.flatten(str(engine.stream.token(use)), use)
    if len(first) != 1:
        return None
    second = engine.flatten(str(engine.stream.token(use)), use)
    return first == second if len(second) == 1 else None


def _compare_numbers(engine: Engine, use: Piece) -> bool | None:
    text = engine.flatten(str(engine.stream.match(_COMPARISON) or ""), use)
    found = re.fullmatch(r"\s*(-?[0-9]{1,10})\s*([<=>])\s*(-?[0-9]{1,10})\s*", text)
    return bool(_RELATIONS[found[2]](int(found[1]), int(found[3]))) if found else None


_TESTS: dict[str, _Test] = {
    "iftrue": lambda engine, use: True,
    "iffalse": lambda engine, use: False,
    "ifdefined": lambda engine, use: str(engine.stream.token(use))[1:] in engine.meanings,
    "ifx": _same_meaning,
    "if": _same_character,
    "ifnum": _compare_numbers,
}


def _declare_switch(engine: Engine, name: str) -> None:
    engine.assign(f"if{name}", "iffalse")
    for value in ("true", "false"):
        engine.assign(name + value, Macro.of(f"\\setboolean{{{name}}}{{{value}}}"))


def _set_switch(engine: Engine, use: Piece, *, value: str = "") -> None:
    name = engine.word(use)
    value = value or engine.word(use).lower()
    known = value in ("true", "false") and "both" not in engine.branches
    engine.assign(f"if{name}", f"if{value}" if known else None)


def _switch(engine: Engine, name: str) -> bool | None:
    meaning = engine.meanings.get(f"if{name}")
    return meaning == "iftrue" if meaning in ("iftrue", "iffalse") else None


def _ifthen_test(engine: Engine, use: Piece) -> bool | None:
    test = engine.word(use)
    if found := re.fullmatch(r"\\boolean\s*\{(\w+)\}", test):
        return _switch(engine, found[1])
    if found := re.fullmatch(r"\\equal\s*\{([^{}]*)\}\s*\{([^{}]*)\}", test):
        return found[1] == found[2]
    if found := re.fullmatch(r"\\(?:isempty\s*\{([^{}]*)\}|equal\s*\{(.*)\}\s*\{\})", test):
        return not (found[1] or found[2])
    return None


def _choose(engine: Engine, use: Piece, *, test: _Test, branches: str = "TF") -> None:
    """A conditional that takes its branches as arguments."""
    holds = test(engine, use)
    given = {branch: engine.stream.argument(use) for branch in branches}
    if holds is None:
        # The command stays, so that a formula that depends on it is refused and not misread.
        engine.output.add(use)
        engine.stream.push([use.makes(r"\ifunknown "), *given["T"], *given["F"], use.makes(r"\fi ")])
    else:
        engine.stream.push(given.get("T" if holds else "F", []))


def _next_character(engine: Engine, use: Piece) -> None:
    wanted = "*" if str(use) == r"\@ifstar" else str(engine.stream.token(use))
    present, absent = engine.stream.argument(use), engine.stream.argument(use)
    found = engine.stream.accept("*") if str(use) == r"\@ifstar" else engine.stream.peek() == wanted
    engine.stream.push(present if found else absent)


def _given(engine: Engine, use: Piece) -> str:
    return joined(engine.stream.argument(use)).strip()


_ARGUMENT_TESTS: dict[str, _Test] = {
    "IfBoolean": lambda engine, use: _given(engine, use) == STARRED,
    "IfNoValue": lambda engine, use: _given(engine, use) == NO_VALUE,
    "IfValue": lambda engine, use: _given(engine, use) != NO_VALUE,
}
_CHOICES: dict[str, _Test] = {
    "ifthenelse": _ifthen_test,
    "@ifundefined": lambda engine, use: engine.word(use) not in engine.meanings,
    "@ifpackageloaded": lambda engine, use: engine.word(use) in engine.folder.packages,
    **dict.fromkeys(("iftoggle", "ifbool"), lambda engine, use: _switch(engine, engine.word(use))),
    **dict.fromkeys(("ifblank", "ifstrempty"), lambda engine, use: not _given(engine, use)),
}

HANDLERS: dict[str, Handler] = {
    **{name: partial(_conditional, test=test) for name, test in _TESTS.items()},
    **{name: partial(_choose, test=test) for name, test in _CHOICES.items()},
    **{
        name + branches: partial(_choose, test=test, branches=branches)
        for name, test in _ARGUMENT_TESTS.items()
        for branches in ("T", "F", "TF")
    },
    **dict.fromkeys(("@ifstar", "@ifnextchar"), _next_character),
    **dict.fromkeys(
        ("newboolean", "newbool", "newtoggle"), lambda engine, use: _declare_switch(engine, engine.word(use))
    ),
    **dict.fromkeys(("setboolean", "setbool", "settoggle"), _set_switch),
    **dict.fromkeys(("toggletrue", "booltrue"), partial(_set_switch, value="true")),
    **dict.fromkeys(("togglefalse", "boolfalse"), partial(_set_switch, value="false")),
    "newif": lambda engine, use: _declare_switch(engine, str(engine.stream.token(use))[3:]),
    UNKNOWN_CONDITIONAL: _unknown,
    "ifmmode": _if_math,
    "else": _else,
    "fi": _fi,
}
