"""Drafts the spec of a paper. It assumes nothing: what the author may want to add is offered in comments."""

from __future__ import annotations

import os
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path

from verify.errors import InputError, Place
from verify.latex.document import Sentence, Theorem, spelled
from verify.latex.loading import read_document
from verify.outputs import create
from verify.spec.drafting.toml_text import key, string
from verify.spec.drafting.update import updated_text
from verify.spec.schema import FORMAT, SpecFile
from verify.structure.paper import Paper
from verify.structure.reader import read
from verify.structure.recognition import with_bundled_spec
from verify.structure.shapes import ANYTHING
from verify.syntax.printer import to_tex
from verify.syntax.tree import Op

_HEADER = f"""\
# A draft by `boundcheck init`. The setting is read from the paper, so a spec only adds what is missing.
# What you put under `assume`, `cite` or `[means]` is trusted, and is shown with every verdict.
format = {FORMAT}

# Assumptions that the paper leaves unsaid, as formulas or as sentences: ['\\eta > 0', '$f$ is convex.']
# assume = []"""
_COMMENTARY = """
# Uncomment if the sentences of the running text that are listed under [means] say nothing about the claims.
# commentary = true"""
_MEANS = """\
[means]
# These sentences were not understood. Reword them in the paper, or uncomment an entry and reword it here.
# `#1` is the sentence's first formula, and '' says that a sentence is only a comment."""
#: How many words name a sentence, if that many tell it from the others.
_WORDS_IN_A_KEY = 6


def write_draft(paper: Path, *, allow_outside: bool = False) -> Path:
    """Write the draft beside the paper, where `check` finds it. An existing file is never replaced."""
    path = paper.with_suffix(".toml")
    text = draft_spec(paper, allow_outside=allow_outside)
    if os.path.lexists(path):
        cause = "a spec is already here; move it away to draft a new one, or use --update"
        raise InputError(cause, Place(str(path)))
    create(path, text)
    return path


def draft_spec(path: Path, *, allow_outside: bool = False) -> str:
    document = read_document(path, allow_outside=allow_outside)
    if (known := with_bundled_spec(document)) is not None:
        name = known.spec_file.file.path.name
        return f"# A copy of the bundled {name}, whose claims the paper has.\n{updated_text(known.spec_file)}"
    read(paper := Paper(document, SpecFile(None)))
    parts = [[_HEADER, *([_COMMENTARY] if paper.unread else []), *_citations(paper)], list(_unread(paper))]
    parts += [list(_entry(paper, theorem)) for theorem in document.theorems]
    return "\n\n".join("\n".join(lines) for lines in parts if lines) + "\n"


def _citations(paper: Paper) -> Iterator[str]:
    if labels := [theorem.label for theorem in paper.document.theorems if theorem.proof is None]:
        yield "\n# These claims have no proof. Uncomment to take them as true."
        yield f"# cite = [{', '.join(map(string, labels))}]"


def _unread(paper: Paper) -> Iterator[str]:
    if paper.unread:
        yield _MEANS
    texts = [str(sentence) for sentence in paper.sentences]
    for sentence in sorted(paper.unread, key=lambda sentence: sentence.start):
        yield f"\n# {_where(paper, sentence.start)}: {_short(str(sentence))}"
        yield f"# {string(_naming_words(sentence, texts))} = {string(_with_numbers(sentence))}"


def _naming_words(sentence: Sentence, texts: list[str]) -> str:
    starts = (spelled(sentence.tokens[:count]) for count in range(_WORDS_IN_A_KEY, len(sentence.tokens)))
    return next((words for words in starts if sum(words in text for text in texts) == 1), str(sentence))


def _with_numbers(sentence: Sentence) -> str:
    numbers = {math: f"#{number}" for number, math in enumerate(sentence.formulas, 1)}
    tokens = (t._replace(kind="word", text=numbers[t.math]) if t.math else t for t in sentence.tokens)
    return spelled(tuple(tokens))


def _entry(paper: Paper, theorem: Theorem) -> Iterator[str]:
    """The shape of its last relation, with the right side left open, is what a claim is known by."""
    yield f"[claims.{key(theorem.label)}]  # {theorem.name}, {_where(paper, theorem.statement.start)}"
    relations = [passage for passage in paper.passages(theorem.statement) if passage.chain.links]
    relations.sort(key=lambda passage: passage.math.display)
    if relations and isinstance(link := relations[-1].link(0), Op):
        shape = to_tex(Op(link.op, (link.args[0], ANYTHING)), mark_products=False)
        if _finds(paper, shape, link):
            yield f"states = {string(shape)}"


def _finds(paper: Paper, shape: str, link: Op) -> bool:
    try:
        return paper.tree(shape) == Op(link.op, (link.args[0], ANYTHING))
    except InputError:
        return False


def _where(paper: Paper, offset: int) -> str:
    place = paper.document.place(offset)
    own = place.file == str(paper.document.path)
    return f"line {place.line}" if own else _short(f"{Path(place.file).name}:{place.line}")


def _short(text: str) -> str:
    return textwrap.shorten(re.sub(r"[\x00-\x1f\x7f]", " ", text), 200, placeholder=" ...")
