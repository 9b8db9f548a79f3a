"""A paper's files to one text, with macros expanded and conditionals decided."""

from __future__ import annotations

import re
from functools import partial
from pathlib import Path

from verify.errors import InputError
from verify.latex import conditionals, definitions, inclusion
from verify.latex.chapters import BODY
from verify.latex.definitions import closing, opening
from verify.latex.engine import Engine, Handler
from verify.latex.folder import Folder
from verify.latex.macros import Macro
from verify.latex.stream import Piece, joined

_GROUP = r"\{(?:[^{}\\]|\\.|\{(?:[^{}\\]|\\.)*+\})*+\}"
_BRACED = {1: re.compile(r"\s*[{\[]"), 2: re.compile(rf"\s*{_GROUP}\s*\{{")}
_ONE_ARGUMENT = "sqrt hat bar tilde vec dot widehat widetilde overline underline mathbf boldsymbol mathcal"
_TWO_ARGUMENTS = "frac dfrac tfrac cfrac nicefrac sfrac binom overset underset stackrel"


def expand(folder: Folder) -> Engine:
    """Expand the whole paper. The result is the engine's `output`."""
    engine = Engine(folder, _HANDLERS)
    engine.meanings[opening("comment")] = "comment"
    for name in ("equation", "align", "eqnarray", "gather", "multline"):
        engine.meanings[name] = f"begin{{{name}}}"
        engine.meanings[f"end{name}"] = f"end{{{name}}}"
    if (main := folder.main) is not None and (body := BODY.search(main.text)):
        end = body.start() if BODY.search(folder.root.text) else body.end()
        closer = (
            [] if end == body.start() else [Piece(main.text, *body.span(), main).makes(r"\end{document}")]
        )
        engine.stream.surround([Piece(main.text, 0, end, main)], closer)
    try:
        engine.run()
    except InputError as error:
        if error.place is None or not error.place.file.endswith(".sty"):
            raise
        line = f"% boundcheck: installed {Path(error.place.file).stem}"
        hint = f"if no formula needs this package, add the line `{line}` to the paper"
        raise InputError(f"{error.cause} ({hint})", error.place) from None
    return engine


def _begin(engine: Engine, use: Piece) -> None:
    name = engine.word(use)
    meaning = engine.meanings.get(opening(name))
    if meaning == "comment":
        _skip_environment(engine, name, use)
    elif name == "document":
        if engine.body_start is None:
            engine.body_start = engine.output.length
            engine.output.add(use.makes(r"\begin{document}"))
        else:  # A part that can also be typeset alone.
            engine.assign(closing(name), "part", everywhere=True)
    else:
        engine.open_group(use, use.start)
        if isinstance(meaning, Macro):
            # The marks let the scanner check the pairing, and stand outside whatever the code opens.
            engine.output.add(use.makes(f"\\beginown{{{name}}}"))
            engine.expand(meaning, use)
        else:
            engine.output.add(use.makes(f"\\begin{{{name}}}"))


def _end(engine: Engine, use: Piece) -> None:
    name = engine.word(use)
    meaning = engine.meanings.get(closing(name))
    if meaning == "part":
        engine.assign(closing(name), None, everywhere=True)
        engine.stream.leave(use.source)
    elif isinstance(meaning, Macro):
        engine.stream.push([use.makes(f"\\endown{{{name}}}")])
        engine.expand(meaning, use)
    else:
        engine.output.add(use.makes(f"\\end{{{name}}}"))
        engine.close_group()
        while name == "document" and engine.stream.more():
            engine.stream.leave(engine.stream.piece.source)


def _end_own(engine: Engine, use: Piece) -> None:
    engine.output.add(use)
    engine.close_group()


def _bare_proof(engine: Engine, use: Piece) -> None:
    r"""Some journals write `\proof ... \endproof`. In others `\proof` only prints the word."""
    if use.source.text.find(r"\endproof", use.origin) >= 0:
        engine.bare_proofs += 1
        engine.output.add(use.makes(r"\begin{proof}"))


def _end_bare_proof(engine: Engine, use: Piece) -> None:
    if engine.bare_proofs:
        engine.bare_proofs -= 1
        engine.output.add(use.makes(r"\end{proof}"))


def _skip_environment(engine: Engine, name: str, use: Piece) -> None:
    closer = re.compile(re.escape(f"{{{name}}}"))
    if not any(command == "end" and engine.stream.match(closer) for command in engine.stream.skipping()):
        raise InputError(f"\\begin{{{name}}} is never closed", use.place)


def _skip_program(engine: Engine, use: Piece) -> None:
    """Code in LaTeX's programming layer is not followed, so the macros that it makes stay as they are."""
    stream = engine.stream
    end = stream.piece.text.find(r"\ExplSyntaxOff", stream.position, stream.piece.end)
    if end >= 0 or use.source.package:
        stream.position = end if end >= 0 else stream.piece.end


def _brace_arguments(engine: Engine, use: Piece, *, count: int, name: str) -> None:
    r"""In `\frac\a\b` each macro is one argument, however long its text. Braces keep it so."""
    stream = engine.stream
    engine.output.add(use if str(use)[1:] == name else use.makes(f"\\{name}"))
    if _BRACED[count].match(stream.piece.text, stream.position, stream.piece.end):
        return
    pieces: list[Piece] = []
    for _ in range(count):
        if stream.peek() in ("", "}", "[", "$"):
            break
        token = stream.token(use)
        macro = engine.meanings.get(str(token)[1:])
        if str(token) == "{":
            pieces += token, *stream.until("}", token), stream.piece.cut(stream.position - 1, stream.position)
        elif isinstance(macro, Macro) and not macro.parameters:
            pieces += token.makes("{"), token, token.makes("}")
        else:
            pieces.append(token)
    stream.push(pieces)


def _build_command(engine: Engine, use: Piece) -> None:
    engine.built = "\\" + engine.flatten(joined(engine.stream.until(r"\endcsname", use)), use).strip()
    engine.stream.push([use.makes(engine.built)])


def _expand_after(engine: Engine, use: Piece) -> None:
    held = [engine.stream.token(use)]
    while str(token := engine.stream.token(use)) == r"\expandafter":
        held.append(engine.stream.token(use))
    name = str(token)[1:]
    meaning = engine.meanings.get(name)
    if meaning in ("csname", "else", "fi") or (isinstance(meaning, Macro) and engine.can_follow(meaning)):
        engine.perform(name, token)
    else:
        held.append(token)
    engine.stream.push(held)


_HANDLERS: dict[str, Handler] = {
    **conditionals.HANDLERS,
    **definitions.HANDLERS,
    **inclusion.HANDLERS,
    **{name: partial(_brace_arguments, count=1, name=name) for name in _ONE_ARGUMENT.split()},
    **{name: partial(_brace_arguments, count=2, name=name) for name in _TWO_ARGUMENTS.split()},
    **dict.fromkeys(("xspace", "protect", "long", "ignorespaces", "unskip"), lambda engine, use: None),
    "begin": _begin,
    "end": _end,
    "endown": _end_own,
    "begingroup": lambda engine, use: engine.open_group(use, use.start),
    "endgroup": lambda engine, use: engine.close_group(),
    "AtBeginDocument": lambda engine, use: engine.stream.push(engine.stream.argument(use)),
    "ExplSyntaxOn": _skip_program,
    "proof": _bare_proof,
    "endproof": _end_bare_proof,
    "csname": _build_command,
    "expandafter": _expand_after,
}
