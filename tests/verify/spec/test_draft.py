"""A drafted spec loads, marks its guesses, and gives the checker the paper's context."""

import shutil
import tomllib

import pytest

from verify.errors import InputError
from verify.spec.draft import draft_spec, write_draft
from verify.structure.reader import BUNDLED, read_paper

NOTE = r"""\begin{document}
There are $T$ rounds, with losses $\ell_t(u)$ and a step size $\eta > 0$. Let $x_1 = 0$ in $\mathbb{R}^d$.
Assume that $\|g_t\|_2 \le G$ for all $t \in [T]$, where $g_t \in \mathbb{R}^d$. The update is
\[ x_{t+1} = x_t - \eta g_t. \]
Write $D := \|u\|_2$. One can show that $D \le 5$. Let $u \in \mathcal{K}$. Suppose $t > 1$. Suppose $G = 0$.
\begin{lemma}\label{lem:one'step}
For all $t \in [T]$ we have
$\|x_{t+1} - u\|_2^2 \le \|x_t - u\|_2^2 - 2\eta \langle g_t, x_t - u \rangle + \eta^2 G^2$.
\end{lemma}
\begin{proof} Expand the square. \end{proof}
\begin{theorem} Let $c := \eta G^2$. Then
\[ \sum_{t=1}^T (\ell_t(x_t) - \ell_t(u)) \le \frac{D^2}{2\eta} + \frac{c T}{2} + y'. \]
\end{theorem}
\end{document}
"""
PSEUDOCODE = r"""\begin{algorithmic} \State $s_1 \gets 0$ \For{$t \in [T]$} \State BODY \EndFor
\end{algorithmic}
\begin{lemma} For all $t \in [T]$, $s_{t+1} \ge s_t$. \end{lemma}"""


@pytest.fixture
def note(tmp_path):
    path = tmp_path / "my note.tex"
    path.write_text(NOTE)
    return path


def test_kinds_are_guessed(note):
    symbols = tomllib.loads(draft_spec(note))["symbols"]
    assert symbols == {
        "sizes": ["T"],
        "integers": ["t"],
        "reals": [r"\eta", "G", "y'"],
        "vectors": ["x_t", "g_t", "u"],
        "functions": [r"\ell"],
        "dimension": "d",
        "variables": {"t": "[T]"},
    }


def test_every_guess_is_marked(note):
    lines = draft_spec(note).partition("[symbols]")[2].split("\n")
    entries = [line for line in lines if "'" in line and not line.lstrip().startswith(("#", "[claims"))]
    assert len(entries) > 10
    assert [line for line in entries if "# guess" not in line] == []


def test_assumptions_are_taken_and_assertions_only_offered(note):
    path = write_draft(note)
    result, _ = read_paper(note, None, False)
    assert (result.spec, result.problems) == (path, [])
    assert {(given.kind, given.text) for given in result.assumed if given.claim is None} == {
        ("model", r"\eta > 0"),
        ("model", "x_1 = 0"),
        ("model", r"\|g_t\|_2 \le G"),
        ("model", r"x_{t+1} = x_t - \eta g_t"),
        ("definition", r"D := \|u\|_2"),
    }
    assert r"  # 'D \leq ?'," in path.read_text()
    assert list(tomllib.loads(path.read_text())["claims"]) == ["lem:one'step", "theorem-1"]


def test_a_draft_refutes_nothing(note):
    write_draft(note)
    steps = read_paper(note, None, False)[0].steps
    assert [step.question.context_known for step in steps] == [False, False]


@pytest.mark.parametrize(("body", "usable"), [(r"$s_{t+1} \gets s_t + a_t^2$", True), ("stop", False)])
def test_pseudocode_is_assumed_only_if_it_is_understood(note, body, usable):
    note.write_text(PSEUDOCODE.replace("BODY", body))
    assert ("algorithm" in tomllib.loads(write_draft(note).read_text())) == usable
    assert read_paper(note, None, False)[0].problems == []


def test_a_spec_is_never_replaced(note):
    note.with_suffix(".toml").write_text("mine")
    with pytest.raises(InputError, match="already here"):
        write_draft(note)
    assert note.with_suffix(".toml").read_text() == "mine"


def test_a_copy_of_a_bundled_paper_gets_the_bundled_spec(note):
    shutil.copy(BUNDLED, note)
    assert tomllib.loads(draft_spec(note)) == tomllib.loads(BUNDLED.with_suffix(".toml").read_text())


def test_a_long_paper_of_unknown_labels_gets_a_draft_that_loads(note):
    note.write_text(BUNDLED.read_text().replace(r"\label{", r"\label{my:"))
    write_draft(note)
    result, _ = read_paper(note, None, False)
    assert (result.spec_origin, len(result.claims)) == ("beside", 7)
