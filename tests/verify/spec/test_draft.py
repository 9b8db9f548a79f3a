"""A draft assumes nothing, and offers what its author may want to add."""

import shutil
import tomllib

import pytest

from verify.errors import InputError
from verify.spec.drafting.draft import draft_spec, write_draft
from verify.structure.reader import BUNDLED, read_paper

NOTE = r"""\begin{document}
\begin{lemma}\label{lem:one'step} Let $a > 0$. Then \[ a + 1 > 1. \] \end{lemma}
\begin{proof} Subtract one. \end{proof}
\begin{theorem}\label{quoted} Let $b > 1$. Then \[ b^2 > b. \] \end{theorem}
\end{document}
"""


@pytest.fixture
def note(tmp_path):
    path = tmp_path / "my note.tex"
    path.write_text(NOTE)
    return path


def test_a_draft_only_names_the_claims(note):
    claims = {"lem:one'step": {"states": "a + 1 > ?"}, "quoted": {"states": "b^2 > ?"}}
    assert tomllib.loads(draft_spec(note).replace("^{2}", "^2")) == {"format": 1, "claims": claims}


def test_a_draft_is_found_and_has_nothing_to_warn_of(note):
    path = write_draft(note)
    result, _ = read_paper(note, None, False)
    assert (result.spec, result.problems, result.warnings) == (path, [], [])


def test_a_claim_with_no_proof_is_offered_for_citing(note):
    note.with_suffix(".toml").write_text(draft_spec(note).replace("# cite", "cite"))
    assert [claim.cited for claim in read_paper(note, None, False)[0].claims] == [False, True]


def test_a_spec_is_never_replaced(note):
    note.with_suffix(".toml").write_text("mine")
    with pytest.raises(InputError, match="already here"):
        write_draft(note)
    assert note.with_suffix(".toml").read_text() == "mine"


def test_a_copy_of_a_bundled_paper_gets_the_bundled_spec(note):
    shutil.copy(BUNDLED, note)
    assert tomllib.loads(draft_spec(note)) == tomllib.loads(BUNDLED.with_suffix(".toml").read_text())
