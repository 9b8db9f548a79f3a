"""The commands that define macros and environments."""

from __future__ import annotations

import re
from functools import partial

from verify.latex.engine import Engine, Handler, Meaning
from verify.latex.macros import NO_VALUE, Macro, Parameter
from verify.latex.markers import STRUCTURAL_COMMANDS, marks_structure
from verify.latex.stream import Piece, joined

_REQUIRED = Parameter("required")
_PARAMETER_TEXT = re.compile(r"(?:\\.|[^{}\\])*", re.DOTALL)
_PARAMETER_TOKEN = re.compile(r"#\d|\\[a-zA-Z@]+|\\.|\S")
_SIGNATURE_ITEM = re.compile(r"O\s*\{((?:[^{}]|\{[^{}]*\})*)\}|[^\s+!]")


def opening(environment: str) -> str:
    """The name under which the code at the start of an environment is kept."""
    return f"begin {environment}"


def closing(environment: str) -> str:
    return f"end {environment}"


def _define(engine: Engine, name: str, meaning: Meaning | None, use: Piece, *, keep: bool = False) -> None:
    """With `keep`, an earlier macro of that name stays, as it does in LaTeX."""
    if not name or name in STRUCTURAL_COMMANDS:
        return
    earlier = engine.meanings.get(name)
    if isinstance(earlier, Macro):
        if "both" in engine.branches and meaning != earlier:
            meaning = name  # Which one holds is not known, so the name is left for the parser to refuse.
        elif keep:
            return
    engine.assign(name, meaning, everywhere=str(use) in (r"\gdef", r"\xdef", r"\global"))


def _command_name(engine: Engine, use: Piece) -> str:
    name = joined(engine.stream.argument(use)).strip()
    return name[1:] if name.startswith("\\") else ""


def _text(engine: Engine, use: Piece) -> str:
    return joined(engine.stream.argument(use))


def _bracketed_parameters(engine: Engine, use: Piece) -> tuple[Parameter, ...]:
    """The `[2][default]` of a definition."""
    count = joined(engine.stream.optional(use)).strip()
    parameters = [_REQUIRED] * (int(count) if re.fullmatch("[0-9]", count) else 0)
    for index in range(len(parameters)):
        if (default := engine.stream.optional(use)) is not None:
            parameters[index] = Parameter("optional", joined(default))
    return tuple(parameters)


def _signature(engine: Engine, use: Piece) -> tuple[Parameter, ...] | None:
    """The `{s O{2} m}` of a document command, or None if it has other kinds of argument."""
    kinds = {"m": _REQUIRED, "o": Parameter("optional", NO_VALUE), "s": Parameter("star")}
    items = list(_SIGNATURE_ITEM.finditer(_text(engine, use)))
    if any(item[1] is None and item[0] not in kinds for item in items):
        return None
    return tuple(kinds[item[0]] if item[1] is None else Parameter("optional", item[1]) for item in items)


def _new_command(engine: Engine, use: Piece, *, keep: bool) -> None:
    engine.stream.accept("*")
    name = _command_name(engine, use)
    parameters = _signature(engine, use) if "Document" in str(use) else _bracketed_parameters(engine, use)
    body = _text(engine, use)
    _define(engine, name, None if parameters is None else Macro.of(body, parameters), use, keep=keep)


def _def(engine: Engine, use: Piece, *, expanded: bool = False) -> None:
    token = str(engine.stream.token(use))
    parameters: list[Parameter] = []
    for item in _PARAMETER_TOKEN.findall(str(engine.stream.match(_PARAMETER_TEXT) or "")):
        if item[0] == "#" and item[1:]:
            parameters.append(_REQUIRED)
        elif parameters and parameters[-1] == _REQUIRED:
            parameters[-1] = Parameter("until", item)
        else:
            parameters.append(Parameter("literal", item))
    body = _text(engine, use)
    macro = Macro.of(engine.flatten(body, use) if expanded else body, tuple(parameters))
    _define(engine, token[1:], macro, use)


def _let(engine: Engine, use: Piece) -> None:
    name = _command_name(engine, use)
    engine.stream.accept("=")
    target = str(engine.stream.token(use)) if str(use) in (r"\let", r"\global") else _text(engine, use)
    meaning: Meaning | None
    if target in (r"\relax", r"\undefined", r"\@undefined"):
        meaning = None
    elif target.startswith("\\"):
        meaning = engine.meanings.get(target[1:], target[1:])
    else:
        meaning = Macro.of(target)
    _define(engine, name, meaning, use)


def _global(engine: Engine, use: Piece) -> None:
    token = engine.stream.token(use)
    if str(token) in (r"\def", r"\edef", r"\let"):
        HANDLERS[str(token)[1:]](engine, use)
    else:
        engine.stream.push([token])


def _math_operator(engine: Engine, use: Piece) -> None:
    engine.stream.accept("*")
    name = _command_name(engine, use)
    _define(engine, name, Macro.of(f"\\operatorname{{{_text(engine, use)}}}"), use)


def _paired_delimiter(engine: Engine, use: Piece, *, parts: tuple[str, ...]) -> None:
    """The star and the size are read and dropped; `parts` names the arguments of the declaration."""
    name = _command_name(engine, use)
    parameters = _bracketed_parameters(engine, use) if "body" in parts else (_REQUIRED,)
    given = {"before": "", "after": "", "body": "#1"} | {part: _text(engine, use).strip() for part in parts}
    left, right = given["left"] or ".", given["right"] or "."
    body = f"{given['before']}\\left{left} {given['body']} \\right{right} {given['after']}"
    macro = Macro.of(body.replace(r"\delimsize", " "), parameters)
    shifted = tuple(part + 2 if isinstance(part, int) else part for part in macro.body)
    _define(engine, name, Macro((Parameter("star"), Parameter("optional"), *parameters), shifted), use)


def _new_environment(engine: Engine, use: Piece) -> None:
    engine.stream.accept("*")
    name = engine.word(use)
    parameters = _signature(engine, use) if "Document" in str(use) else _bracketed_parameters(engine, use)
    if str(use).endswith("Environ"):
        first, found, last = _text(engine, use).partition(r"\BODY")
        if not found:
            engine.assign(opening(name), "comment")
            return
    else:
        first, last = _text(engine, use), _text(engine, use)
    # A home-made `proof` or `lemma` is known by its name, unless it wraps another that says more.
    wrapped = [inner for inner in re.findall(r"\\begin\s*\{([^{}]*)\}", first) if marks_structure(inner)]
    if parameters is None or (marks_structure(name) and (not wrapped or name in ("proof", *wrapped))):
        return
    engine.assign(opening(name), Macro.of(first, parameters))
    engine.assign(closing(name), Macro.of(last))


def _comment_environment(engine: Engine, use: Piece, *, hidden: bool) -> None:
    engine.assign(opening(engine.word(use)), "comment" if hidden else None)


def _unicode_character(engine: Engine, use: Piece) -> None:
    """The formula parser knows Unicode symbols itself, so their declarations are dropped."""
    engine.stream.argument(use)
    engine.stream.argument(use)


_NEW = "newcommand providecommand newrobustcmd algnewcommand newcommandtwoopt NewDocumentCommand"
_RENEW = "renewcommand DeclareRobustCommand renewrobustcmd RenewDocumentCommand DeclareDocumentCommand"
_ENVIRONMENT = "newenvironment renewenvironment NewDocumentEnvironment RenewDocumentEnvironment NewEnviron"

HANDLERS: dict[str, Handler] = {
    **dict.fromkeys([*_NEW.split(), "ProvideDocumentCommand"], partial(_new_command, keep=True)),
    **dict.fromkeys([*_RENEW.split(), "algrenewcommand"], partial(_new_command, keep=False)),
    **dict.fromkeys(_ENVIRONMENT.split(), _new_environment),
    **dict.fromkeys(("def", "gdef"), _def),
    **dict.fromkeys(("edef", "xdef"), partial(_def, expanded=True)),
    **dict.fromkeys(("let", "LetLtxMacro", "NewCommandCopy", "RenewCommandCopy"), _let),
    **dict.fromkeys(("newunicodechar", "DeclareUnicodeCharacter"), _unicode_character),
    "global": _global,
    "DeclareMathOperator": _math_operator,
    "DeclarePairedDelimiter": partial(_paired_delimiter, parts=("left", "right")),
    "DeclarePairedDelimiterX": partial(_paired_delimiter, parts=("left", "right", "body")),
    "DeclarePairedDelimiterXPP": partial(
        _paired_delimiter, parts=("before", "left", "right", "after", "body")
    ),
    "excludecomment": partial(_comment_environment, hidden=True),
    "includecomment": partial(_comment_environment, hidden=False),
}
