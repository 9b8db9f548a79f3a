"""Lemmas that the search must find in one step, each beside a false neighbour."""

import pytest

from verify.check import checker

PREAMBLE = r"\documentclass{article}\usepackage{amsmath,amssymb,amsthm}\newtheorem{lemma}{Lemma}"
POSITIVE = r"Let $n \ge 1$ be an integer. Let $c_k > 0$ for all $k \in [n]$."
WEIGHTS = rf"{POSITIVE} Assume $\sum_{{k=1}}^n c_k = 1$. Assume $0 \le e_k \le 1$ for all $k \in [n]$."
NORMED = (
    r"Let $\|\cdot\|$ be a norm on $\mathbb{R}^d$ and let $\|\cdot\|_*$ be its dual norm."
    r" Let $n \ge 1$ be an integer. Let $g_1, \dots, g_n \in \mathbb{R}^d$. Let $x, y, z \in \mathbb{R}^d$."
)
INDEPENDENT = "Let $U$ and $V$ be independent random variables."
BOUNDED = r"Let $U$ be a random variable with $0 \le U \le 1$. Let $r \in \mathbb{R}$."
LEAST = r"Let $h \colon \mathbb{R}^d \to \mathbb{R}$ be differentiable, and let $z$ be a minimizer of $h$."
#: The setting, a true claim, and the edit that makes it false.
LEMMAS = {
    "the last term under a root": (
        POSITIVE,
        r"\frac{c_n}{\sqrt{\sum_{k=1}^n c_k}} \le 2 \sqrt{\sum_{k=1}^n c_k} - 2 \sqrt{\sum_{k=1}^{n-1} c_k}",
        ("{c_n}", "{3 c_n}"),
    ),
    "one term under a logarithm": (
        POSITIVE,
        r"\ln(\sum_{k=1}^n \exp(-c_k)) \ge -c_1",
        ("-c_1", "c_1"),
    ),
    "the norm of a total": (NORMED, r"\|\sum_{k=1}^n g_k\|_* \le \sum_{k=1}^n \|g_k\|_*", (r"\le", r"\ge")),
    "a pairing of differences": (
        NORMED,
        r"\langle x - y, y - z \rangle \le \|x - y\|_* \|y - z\|",
        (r"\|_*", r"\|"),
    ),
    "independent factors": (
        INDEPENDENT,
        r"\mathbb{E}[U^2 V] = \mathbb{E}[U^2] \mathbb{E}[V]",
        (r"\mathbb{E}[U^2] \mathbb{E}[V]", r"\mathbb{E}[U] \mathbb{E}[U V]"),
    ),
    "comparing under a logarithm": (
        BOUNDED,
        r"\ln(\mathbb{E}[\exp(r U)]) \le \ln(\mathbb{E}[1 + (\exp(r) - 1) U])",
        (r"\le", r"\ge"),
    ),
    "a weighted mean": (WEIGHTS, r"\sum_{k=1}^n c_k e_k^2 \le 1", ("c_k e_k^2", "e_k^2")),
    "an entropy": (WEIGHTS, r"-\sum_{k=1}^n c_k \ln c_k \le \ln n", (r"\le", r"\ge")),
    "taking logarithms": (
        r"Let $a, b > 0$. Let $u, v \in \mathbb{R}$. Assume $a^u \le 5 b^v$.",
        r"u \ln a \le \ln 5 + v \ln b",
        ("5", "4"),
    ),
    "the top of a parabola": (
        r"Let $a, b > 0$.",
        r"\max_{z \in \mathbb{R}} (b z - a z^2) = \frac{b^2}{4 a}",
        ("4", "2"),
    ),
    "an index that only a guard has": (
        r"Let $n \ge 1$ be an integer. Assume $c_0 = 0$ and $c_k \ge 0$ for all $k \ge 1$.",
        r"c_n^2 = \sum_{k=1}^n (c_k^2 - c_{k-1}^2)",
        ("k=1", "k=2"),
    ),
    "Hoeffding's lemma": (BOUNDED, r"\mathbb{E}[\exp(r (U - \mathbb{E}[U]))] \le \exp(r^2/8)", ("8", "9")),
    "one positive term": (
        r"Let $n \ge 1$ be an integer. Assume $c_1 > 0$.",
        r"\sum_{k=1}^n c_k^2 > 0",
        ("c_k^2", "c_k"),
    ),
    "a maximum over vectors": (
        rf"{NORMED} Assume $m = \max_{{k \in [n]}} \langle x, g_k \rangle$.",
        r"\langle x, g_1 \rangle \le m",
        ("x, g_1", "y, g_1"),
    ),
    "a least term": (
        rf"{POSITIVE} Assume $\sum_{{k=1}}^n c_k \le C$.",
        r"\min_{k \in [n]} c_k \le C/n",
        ("min", "max"),
    ),
    "the union bound": (
        r"Let $n \ge 1$ be an integer. Let $U_1, \dots, U_n$ be random variables.",
        r"\Pr(\exists k \in [n] : U_k > 1) \le \sum_{k=1}^n \Pr(U_k > 1)",
        (r"\Pr(U_k > 1)", r"\Pr(U_k > 2)"),
    ),
    "ratios that change": (
        r"Let $n \ge 1$ be an integer. Let $u_1 = 1$."
        r" Assume $0 \le u_{k+1} \le \exp(-r_k) u_k$ for all $k \in [n]$.",
        r"u_{n+1} \le \exp(-\sum_{k=1}^n r_k)",
        ("-", "-2"),
    ),
    "a stationary point": (LEAST, r"\nabla h(z) = 0", ("h(z)", "h(2 z)")),
}


def verdicts(folder, setting, claim):
    lemma = rf"\begin{{lemma}} We have ${claim}$. \end{{lemma}} \begin{{proof}} Clear. \end{{proof}}"
    text = "\n".join((PREAMBLE, r"\begin{document}", setting, lemma, r"\end{document}"))
    (note := folder / "note.tex").write_text(text)
    return [step.verdict for step in checker.check(note, None).steps]


@pytest.fixture(autouse=True)
def _no_counterexamples(monkeypatch):
    """Only the search is under test, and looking for values takes several times as long."""
    monkeypatch.setattr("verify.check.diagnosis.Diagnosis.record", _record)


def _record(_, step, *rest):
    step.verdict = "unproved"


@pytest.mark.parametrize("name", LEMMAS)
def test_the_lemma_is_proved_and_its_neighbour_is_not(name, tmp_path):
    setting, claim, (old, new) = LEMMAS[name]
    assert old in claim
    assert verdicts(tmp_path, setting, claim) == ["proved"]
    assert verdicts(tmp_path, setting, claim.replace(old, new)) == ["unproved"]
