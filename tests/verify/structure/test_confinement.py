"""What is said for one definition, algorithm, case or outcome holds for nothing else."""

import pytest


def algorithm(label, require, line):
    code = rf"\begin{{algorithmic}} \Require ${require}$ \State ${line}$ \end{{algorithmic}}"
    return rf"\begin{{algorithm}} \caption{{Steps}} \label{{{label}}} {code} \end{{algorithm}}"


LOGARITHM = r"For $x \ge 1$, define $y = \ln x$."
ONE = algorithm("A", r"x \ge 1", r"y \gets x")
TWO = ONE + algorithm("B", "x > 0", r"z \gets x^2")
SQUARE = r"We have $x^2 \ge x$."
CASES = r"\paragraph{Case 1.} Suppose $x \ge 1$. \paragraph{Case 2.} Suppose $y \ge 1$."
SIBLINGS = r"\section{Results} \subsection{Large} Assume $x \ge 1$. \subsection{Any} Assume $x \ge 0$."
RANDOM = "Let $X$ be a random variable."


@pytest.mark.parametrize(
    ("setting", "statement", "holds"),
    [
        (LOGARITHM, r"We have $y \ge 0$.", True),
        (LOGARITHM, SQUARE, False),
        (ONE, r"If $x > 0$, then $y^2 \ge y$.", True),
        (ONE, r"If $x > 0$, then $x^2 \ge x$.", False),
        (TWO, r"In Algorithm~\ref{B}, $z > 0$.", True),
        (TWO, r"In Algorithm~\ref{B}, $z \ge x$.", False),
        (CASES, r"We have $y > 0$.", True),
        (CASES, SQUARE, False),
        (SIBLINGS, SQUARE, False),
        (r"\subsection{Large inputs} Assume $x \ge 1$. \subsection{Small inputs}", SQUARE, False),
        (r"\subsection{Large inputs} Assume $x \ge 1$. \subsection{Analysis}", SQUARE, True),
        (r"\begin{exercise} Assume $x \ge 1$. \end{exercise}", SQUARE, False),
        (r"\begin{puzzle} Let $x = 3$. \end{puzzle}", SQUARE, False),
        (r"\begin{center} Assume $x \ge 1$. \end{center}", SQUARE, True),
        (r"\section{Results} Let $x \ge 1$. \subsection{Small} Assume $x \le 2$.", SQUARE, True),
        (r"Suppose first that $x \ge 1$. Suppose next that $x \ge 0$.", SQUARE, False),
        (
            r"Let $a_t \ge 1$ for all $t$.",
            r"Suppose that $(a_t)_{t=1}^\infty$ is a sequence. Then $a_1 > 0$.",
            False,
        ),
        (RANDOM, r"If $X \ge 1$, then $\mathbb{E}[X] \ge 1$.", True),
        (RANDOM, r"Whenever $X \ge 1$, we have $\mathbb{E}[X] \ge 1$.", False),
    ],
)
def test_a_claim_gets_only_what_is_said_for_it(check, setting, statement, holds):
    assert check(rf"{setting} \begin{{lemma}} {statement} \end{{lemma}}").holds == holds
