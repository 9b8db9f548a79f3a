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


@pytest.mark.parametrize(
    ("spec", "line", "words"),
    [
        ("[claims.y]", 2, "label of no claim"),
        ("cite = 'y'", 2, "label of no claim"),
        ("commentary = true", 2, "changes nothing"),
        ("[means]\n'no such words' = ''", 3, "matches no sentence"),
        ("[symbols]\nreals = ['a', 'q']", 3, "matches no symbol"),
        ("[claims.x]\nconditions = ['b > ?']", 3, "matches no formula"),
    ],
)
def test_an_idle_entry_gets_a_warning_and_fails_nothing(check, spec, line, words):
    result = check(NOTE, spec)
    ((place, message),) = result.warnings
    assert result.holds and place.line == line and words in message


def test_a_meaning_may_not_drop_a_display(check):
    result = check(r"Wombats know \[ 1 \le 0. \]" + NOTE, "[means]\nWombats = ''")
    assert not result.holds and "leaves out the sentence's display" in result.problems[0][1]


def test_a_meaning_follows_an_edit_to_its_formula(check):
    spec = "[means]\n'Wombats know' = 'For all real $a$, #1.'"
    for power, holds in ((2, True), (3, False)):
        assert check(rf"\begin{{lemma}} Wombats know $a^{power} \ge 0$. \end{{lemma}}", spec).holds == holds


def test_a_spec_may_take_its_model_from_another(check, tmp_path):
    (tmp_path / "base.toml").write_text("format = 1\n[symbols]\nintegers = ['n', 'k']\n")
    result = check(r"\begin{lemma} We have $n^2 \ge n$. \end{lemma}", "extends = 'base.toml'")
    assert result.holds and not result.warnings
    with pytest.raises(InputError, match="there is no spec"):
        check(NOTE, "extends = 'gone.toml'")
