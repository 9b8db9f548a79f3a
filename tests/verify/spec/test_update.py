"""A spec follows a paper whose symbols or labels are renamed, and can be rewritten to match it."""

import shutil

import pytest

from verify.errors import InputError
from verify.spec.drafting.update import update_spec
from verify.structure.reader import BUNDLED, read_paper


def revised(tmp_path, *changes):
    text = BUNDLED.read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    (path := tmp_path / "paper.tex").write_text(text)
    return path


@pytest.mark.parametrize(
    ("changes", "renamed"),
    [
        ([(r"\lambda", r"\nu")], {r"\lambda": r"\nu", r"\bar{\lambda}": r"\bar{\nu}"}),
        ([(r"\beta", r"\delta"), (r"\rho", r"\sigma")], {r"\beta": r"\delta", r"\rho": r"\sigma"}),
        ([(r"t_{\varnothing}", r"\tau")], {r"t_{\varnothing}": r"\tau"}),
        ([("{aux1}", "{x}"), ("{aux2}", "{aux1}"), ("{x}\n", "{aux2}\n")], {"aux1": "aux2", "aux2": "aux1"}),
    ],
)
def test_the_bundled_spec_follows_a_renaming(tmp_path, changes, renamed):
    result, _ = read_paper(revised(tmp_path, *changes), None, False)
    assert (result.spec_origin, result.problems, result.warnings) == ("bundled", [], [])
    assert {old: new for old, new in result.renamed.items() if "bar" not in old} == {
        old: new for old, new in renamed.items() if "bar" not in old
    }
    assert all(step.question for step in result.steps)


def test_an_update_keeps_comments_and_titles(tmp_path):
    paper = revised(tmp_path, (r"\bm{B}", r"\bm{S}"), ("B_{", "S_{"), ("{b4}", "{lem:growth}"))
    spec = paper.with_suffix(".toml")
    text = BUNDLED.with_suffix(".toml").read_text().replace("Growth of the duals in one round", "b4")
    spec.write_text(text + "# b4 and '\\bm{B}_t' stay here\n")
    assert update_spec(paper).renamed == {"B": "S", "b4": "lem:growth"}
    assert "# b4 and '\\bm{B}_t' stay here" in spec.read_text() and "title = 'b4'" in spec.read_text()
    result, _ = read_paper(paper, None, False)
    assert (result.renamed, result.problems, result.warnings) == ({}, [], [])
    assert update_spec(paper).renamed == {}


def test_a_bundled_spec_is_copied_and_never_changed(tmp_path):
    before = BUNDLED.with_suffix(".toml").read_text()
    assert update_spec(revised(tmp_path, (r"\lambda", r"\nu"))).path == tmp_path / "paper.toml"
    assert BUNDLED.with_suffix(".toml").read_text() == before


def test_there_must_be_a_spec_to_update(tmp_path):
    shutil.copy(BUNDLED.parents[2] / "docs/examples/ogd.tex", tmp_path)
    with pytest.raises(InputError, match="no spec to update"):
        update_spec(tmp_path / "ogd.tex")


def test_an_unused_declaration_gives_no_kind_to_a_new_symbol(tmp_path):
    (paper := tmp_path / "note.tex").write_text(r"\begin{lemma} \[ x^2 \ge x \] \end{lemma}")
    paper.with_suffix(".toml").write_text("format = 1\n[symbols]\nintegers = ['n']\n")
    result, _ = read_paper(paper, None, False)
    assert result.renamed == {} and "matches no symbol" in result.warnings[0][1]
