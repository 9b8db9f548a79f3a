"""Mistakes in a spec are named, with their place."""

import pytest

from verify.errors import InputError
from verify.spec.schema import SpecFile

NOTE = r"\begin{lemma}\label{x} \[ a \le a \] \end{lemma}"


@pytest.mark.parametrize(
    ("spec", "line", "words"),
    [
        ("[symbols]\nreal = ['a']", 3, "did you mean `reals`"),
        ("[symbol]\n", 2, "did you mean `symbols`"),
        ("[symbols]\nreals = 3", 3, "must be a string"),
        ("[symbols]\nreals = ['a + b']", 3, "must be one symbol"),
        ("[model]\ngiven = ['(a']", 3, "cannot be read"),
        ("[chance]\ndraw = 'g'", 2, "key `count` is missing"),
        ("[claims.x]\ninstances = [{ q = '1' }]", 3, "not one of the spec's variables"),
    ],
)
def test_a_mistake_is_an_error_at_its_line(check, spec, line, words):
    with pytest.raises(InputError, match=words) as raised:
        check(NOTE, spec)
    assert raised.value.place.line == line and raised.value.place.file.endswith("note.toml")


@pytest.mark.parametrize(
    ("text", "words"),
    [("", "no format version"), ("format = 2", "format 2 is newer"), ("format = '1'", "a whole number")],
)
def test_the_format_version_is_required(tmp_path, text, words):
    (path := tmp_path / "spec.toml").write_text(text)
    with pytest.raises(InputError, match=words):
        SpecFile(path)


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("[model]\ngiven = ['b']", "no formula of the shape b"),
        ("[algorithm]", "no pseudocode"),
    ],
)
def test_what_the_paper_lacks_keeps_it_from_passing(check, spec, words):
    result = check(NOTE, spec)
    assert not result.holds and words in result.problems[0][1]
