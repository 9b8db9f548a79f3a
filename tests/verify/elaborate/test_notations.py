"""Notations as their authors mean them: each true claim is proved, and its false twin is not."""

import pytest

from verify.check import checker

NOTE = r"""\documentclass{article}\newtheorem{lemma}{Lemma}\begin{document}
\begin{lemma}%s\end{lemma}\begin{proof}%s\end{proof}\end{document}"""
VECTORS = r"Let $x, z \in \mathbb{R}^n$. "
MATRIX = VECTORS + r"Let $y \in \mathbb{R}^m$ and $A \in \mathbb{R}^{m \times n}$. "
#: A statement, and the edit that makes it false.
TWINS = {
    "integral of a power": (r"Let $c > 0$. Then $\int_0^1 c t \, dt = \frac{c}{2}$.", "{2}", "{3}"),
    "differential above": (
        r"Let $b \ge 1$. Then $\int_1^b \frac{dx}{\sqrt{x}} = 2\sqrt{b} - 2$.",
        "- 2",
        "- 1",
    ),
    "integral of a reciprocal": (
        r"Let $b \ge 1$. Then $\int_0^b \frac{1}{x + 1} dx = \ln(b + 1)$.",
        "int_0",
        "int_1",
    ),
    "integral of an exponential": (r"We have $\int_0^1 e^{2x} dx = \frac{e^2 - 1}{2}$.", "{2}$", "{1}$"),
    "integral across a pole": (
        r"We have $\int_{1}^{2} \frac{1}{x^2} dx = \frac{1}{2}$.",
        r"{1}^{2} \frac{1}{x^2} dx = \frac{1}",
        r"{-1}^{2} \frac{1}{x^2} dx = \frac{-3}",
    ),
    "monotone run": (
        r"Let $a_1 \ge a_2 \ge \dots \ge a_n > 0$ and $t \in [n]$. Then $a_t > 0$.",
        r"\ge a_2 \ge \dots \ge",
        r"\le a_2 \le \dots \le",
    ),
    "run that counts down": (
        r"Let $0 < a_n \le \dots \le a_1$ and $t \in [n]$. Then $a_t > 0$.",
        "[n]",
        "[2n]",
    ),
    "integral over a measure": (r"We have $\int_0^1 3 \, dx = 3$.", "dx", r"d\mu"),
    "neighbours in a run": (
        r"Let $n \ge 5$ and $a_1 \le \dots \le a_n$. Then $a_3 \le a_4$.",
        "n \\ge 5",
        "n \\ge 3",
    ),
    "italic function": (r"Let $x > 0$. Then $log(exp(x)) = x$.", "= x", "= 2x"),
    "italic connective": (r"Let $x^2 > 1$. Then $x > 1 \ or \ x < -1$.", "-1", "-2"),
    "nested extrema": (r"We have $\inf_{x > 0} (x - \sup_{y < 0} y) \ge 0$.", "y < 0", "y < 1"),
    "supremum as a factor": (
        r"Let $c > 0$. Then $(1 + c) \sup_{y > 0} g(y) = \sup_{z > 0} g(z) + c \sup_{y > 0} g(y)$.",
        "z > 0",
        "z > 1",
    ),
    "supremum bounds its values": (
        r"Let $u \in K$ and $a \ge 0$. Then $(1 + g(u)) a \le (1 + \sup_{v \in K} g(v)) a$.",
        r"a \ge 0",
        "a < 1",
    ),
    "variables listed alone": (
        r"Suppose that $\forall x, y \in K$, $g(x) \le g(y)$. Let $a, b \in K$. Then $g(a) \le g(b)$.",
        r"a, b \in K",
        r"a \in K",
    ),
    "supremum in an average": (
        r"Let $X$ be a random variable. Then "
        r"$\mathbb{E}[2 + \sup_{y > 0} g(X, y)] = 2 + \mathbb{E}[\sup_{y > 0} g(X, y)]$.",
        r"\mathbb{E}[\sup_{y > 0} g(X, y)]",
        r"\sup_{y > 0} \mathbb{E}[g(X, y)]",
    ),
    "definition at its own variable": (
        r"Let $x \in \mathbb{R}$. Define $x^+ = x - 1$ and $g(x) := x - x^+$. Then $g(x) = 1$.",
        "$g(x) = 1",
        "$g(3) = 4 - x",
    ),
    "matrix of a sum": (MATRIX + r"Then $A (x - 2 z) = A x - 2 A z$.", "2 A z", "A z"),
    "matrix transposed": (
        MATRIX + r"Then $y^\top A x = x^\top A^\top y$.",
        r"x^\top A^\top y",
        r"z^\top A^T y",
    ),
    "matrices do not commute": (VECTORS + r"Then $(I - A) B x = B x - A B x$.", "A B x", "B A x"),
    "gradient that vanishes": (
        VECTORS + r"Let $\nabla f(z) = 0$. Then $\langle \nabla f(z), x \rangle = 0$.",
        "f(z), x",
        "f(x), z",
    ),
    "identity": (VECTORS + r"Let $c = 2$. Then $(A + I) x = A x + x$.", "c = 2", "I = 2"),
    "matrix is not symmetric": (VECTORS + r"Then $x^\top A z = \langle A z, x \rangle$.", "A z, x", "A x, z"),
    "operator may not be linear": (VECTORS + r"Then $A (2 x) = 2 A x$.", "A", "T"),
    "square of an image": (
        MATRIX + r"Then $\|A x - y\|^2 = \|A x\|^2 - 2 y^\top A x + \|y\|^2$.",
        "- 2",
        "+ 2",
    ),
    "sum over a named set": (
        r"Let $x_i \le 1$ for all $i \in S$. Then $\sum_{i \in S} x_i \le |S|$.",
        "|S|",
        "|R|",
    ),
    "local norms": (
        VECTORS + r"Then $\|x\|_{A_t} + \|z\|_{t,*} \ge \|x\|_{A_t}$.",
        r"\ge \|x\|_{A_t}",
        r"\ge \|x\|_{A_t^{-1}}",
    ),
    "supremum over a ball": (VECTORS + r"Then $\sup_{\|y\| \le 1} \|y\| \le 1$.", r"\le 1}", r"\le 2}"),
    "column after a minimum": (
        VECTORS + r"Then $\inf_{y \in \mathbb{R}^n} y^\top x \le z^\top x$.",
        "inf",
        "sup",
    ),
    "hyperbolic cosine": (r"Let $x \in \mathbb{R}$. Then $\cosh(x) > 0$.", "cosh", "sinh"),
    "acronyms": (r"We have $R_T(OGD) + R(h^{ERM}) = R(h^{ERM}) + R_T(OGD)$.", "+ R_T(OGD)", "+ R_T(GOD)"),
    "sum over a repeated term": (
        r"We have $\sum_{t=1}^T a_t + b_t - a_t = \sum_{t=1}^T b_t$.",
        "T b_t$",
        "T a_t$",
    ),
}


@pytest.fixture
def check(tmp_path):
    def run(statement, proof="This is plain."):
        (path := tmp_path / "note.tex").write_text(NOTE % (statement, proof))
        return checker.check(path)

    return run


@pytest.mark.parametrize(("statement", "old", "new"), TWINS.values(), ids=TWINS)
def test_the_claim_is_proved_and_its_twin_is_not(check, statement, old, new):
    assert old in statement
    assert [step.reason for step in check(statement).steps if step.verdict != "proved"] == []
    assert not check(statement.replace(old, new)).holds


@pytest.mark.parametrize(
    "chain",
    [
        r"$x \le x + 1 \le \dots \le x + y^2 + 1$",
        r"\begin{align*} x &\le x + 1 \\ &\vdots \\ &\le x + y^2 + 1 \end{align*}",
    ],
)
def test_dots_are_bridged_in_a_proof_and_never_in_a_statement(check, chain):
    result = check(r"Let $x, y > 0$. Then $x \le x + y^2 + 1$.", f"We have {chain}.")
    assert [step.verdict for step in result.steps] == ["proved"] * 3
    assert not check(f"Let $x, y > 0$. Then {chain}.").holds


def test_what_rests_on_an_unknown_supremum_is_not_refuted(check):
    result = check(r"Let $c > 0$ and $c \sup_{y > 0} y^2 g(y)^2 \le b$. Then $b \ge 0$.")
    assert "refuted" not in {step.verdict for step in result.steps}


def test_a_reason_in_italics_may_stand_in_the_margin(check):
    rows = r"\begin{align*} x &\le x + 1 \\ (Young's\ Inequality) &\le x + 2 \end{align*}"
    assert check(r"Let $x > 0$. Then $x \le x + 2$.", f"We have {rows}").holds


def test_a_proof_may_set_a_reciprocal_to_zero_for_its_own_lines(check):
    telescope = r"\sum_{t=1}^T (\frac{1}{2 a_t} - \frac{1}{2 a_{t-1}}) = \frac{1}{2 a_T}"
    proof = rf"Define $1/a_0 = 0$. We have $${telescope}.$$"
    assert check(r"Let $a_t > 0$ for all $t \ge 1$. Then $\sum_{t=1}^T a_t \ge 0$.", proof).holds
    assert not check(rf"Let $a_t > 0$ for all $t \ge 0$. Then ${telescope}$.", proof).holds


@pytest.mark.parametrize(
    ("given", "line"),
    [
        (
            r"$u \in K$ and $a_t \ge 0$ for all $t$",
            r"g(u) \sum_{t=1}^T a_t \le \sup_{v \in K} g(v) \sum_{t=1}^T a_t",
        ),
        (r"$t \in [T]$", r"\sum_{t=1}^T a_t + b_t = \sum_{t=1}^T b_t + a_t"),
        (r"$x \in \mathbb{R}$ and $x = \arg\min_{y > 0} g(y)$", r"x = \arg\min_{y > 0} (g(y) + 1)"),
    ],
)
def test_the_likelier_of_two_readings_is_taken_only_in_a_proof(check, given, line):
    assert check(rf"Let {given}. Then $\sum_{{s=1}}^T 1 \ge 0$.", f"We have $${line}.$$").holds
    assert not check(f"Let {given}. Then ${line}$.", f"We have $${line}.$$").holds


@pytest.mark.parametrize(
    "given",
    [
        r"A, B \succeq 0",
        r"c I \preceq A \prec B",
        r"A \approx B",
        r"\det(A B) = 1",
        r"A \otimes B = C",
    ],
)
def test_a_sign_with_no_meaning_brings_in_no_real_numbers(check, given):
    assert not check(f"Let ${given}$. Then $A B \\le B A$.").holds
    assert check(f"Let $A, B > 0$ and ${given}$. Then $A B \\le B A$.").holds


@pytest.mark.parametrize(
    "space",
    [
        r"\ell^1",
        r"\ell_\infty",
        "L^p",
        r"L^1(\mu)",
        "c_0",
        "C[0, 1]",
        "C([0, 1])",
        "C(X)",
        "C^1[a, b]",
    ],
)
def test_a_space_of_functions_has_no_euclidean_norm(check, space):
    law = r"Let $x, y \in %s$. Then $\|x + y\|^2 + \|x - y\|^2 = 2 \|x\|^2 + 2 \|y\|^2$."
    assert not check(law % space).holds
    assert space != "c_0" or check(law % "C_0").holds
