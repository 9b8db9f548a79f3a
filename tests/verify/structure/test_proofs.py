"""The words of a proof help to find its steps, in any ordinary wording, and never make a claim pass."""

import pytest


def lemma(statement, proof):
    return rf"\begin{{lemma}} {statement} \end{{lemma}} \begin{{proof}} {proof} \end{{proof}}"


def steps(result):
    return [(step.source, step.verdict, step.assuming) for step in result.steps if step.kind == "proof"]


@pytest.mark.parametrize(
    "proof",
    [
        r"If $a \ge 0$, then $|a| = a$. Otherwise, $|a| = -a$.",
        r"If $a \ge 0$, then $|a| = a$, and if $a < 0$, then $|a| = -a$.",
        r"We have $|a| = a$ if $a \ge 0$, and $|a| = -a$ if $a < 0$.",
        r"Suppose first that $a \ge 0$. We get $|a| = a$. Now suppose $a < 0$. We get $|a| = -a$.",
        r"Consider the case $a \ge 0$. One has $|a| = a$. In the remaining case, $|a| = -a$.",
        r"Case 1: $a \ge 0$. One has $|a| = a$. Case 2: $a < 0$. One has $|a| = -a$.",
        r"When $a \ge 0$ we find \[ |a| = a. \] When $a < 0$ we find \[ |a| = -a. \]",
        r"\begin{itemize} \item ($a \ge 0$) Clearly $|a| = a$. \item ($a < 0$) Clearly "
        r"$|a| = -a$. \end{itemize}",
    ],
)
def test_cases_are_followed(check, proof):
    result = check(lemma(r"For all real $a$, $|a| \ge a$.", proof))
    assert [(source, verdict) for source, verdict, _ in steps(result)] == [
        ("|a| = a", "proved"),
        ("|a| = -a", "proved"),
    ]


@pytest.mark.parametrize(
    "opening",
    ["Let $s = a + 1$.", "Put $s = a + 1$.", "Write $s := a + 1$.", "Denote by $s = a + 1$ the sum."],
)
def test_a_local_definition_is_no_step(check, opening):
    result = check(lemma(r"Let $a > 0$. Then $a + 1 > 1$.", opening + " Then $s > 1$."))
    assert steps(result) == [("s > 1", "proved", ("a > 0",))]


def test_a_definition_may_follow_its_use(check):
    assert check(lemma(r"Let $a > 0$. Then $a + 1 > 1$.", "We have $s > 1$, where $s = a + 1$.")).holds


def test_a_display_after_satisfying_is_no_conclusion(check):
    result = check(
        lemma(r"Let $a > 0$. Then $a + 1 > 1$.", r"Take $b$ satisfying \[ b > a. \] Then $b > 0$.")
    )
    assert [(source, verdict) for source, verdict, _ in steps(result)] == [("b > 0", "proved")]


@pytest.mark.parametrize(
    "proof",
    [
        r"Assume $a \le b$.",
        r"Without loss of generality, $a \le b$.",
        r"Let $a = b$. Then $a \le b$.",
        r"Put $a := b - 1$. Then $a \le b$.",
        r"Choose $a$ such that $a \le b$. Then $a \le b$.",
        r"There exists $b$ with $a \le b$.",
        r"We show by induction that $a \le b$. Suppose the claim holds. Then $a \le b$.",
        r"If $a \le b$, we are done. Otherwise, we are done too.",
    ],
)
def test_no_wording_proves_a_false_claim(check, proof):
    assert check(lemma(r"For all real $a$ and $b$, $a \le b$.", proof)).claims[0].verdict != "proved"


@pytest.mark.parametrize(
    "words", ["We have", "Since", "Taking roots,", "On the whole set", "Together with", "By the assumption"]
)
def test_what_no_phrase_supposes_is_a_step(check, words):
    result = check(lemma(r"Let $a > 0$. Then $a + 1 > 1$.", f"{words} $a > 1$."))
    assert [(source, verdict) for source, verdict, _ in steps(result)] == [("a > 1", "refuted")]


def test_a_case_ends_where_its_consequences_do(check):
    proof = r"If $a > 1$, then $a^2 > 1$. Hence $a^2 > a$. For the general bound, note that $a^3 > 1$."
    result = check(lemma(r"Let $a > 0$. Then $a + 1 > 1$.", proof))
    assert [verdict for _, verdict, _ in steps(result)] == ["proved", "proved", "refuted"]


@pytest.mark.parametrize(
    ("supposed", "step"),
    [
        ("Suppose that the claim holds for $n$.", r"x_{n+1} = 2 x_n \ge 2"),
        ("Assume the claim for $n - 1$.", r"x_n = 2 x_{n-1} \ge 2"),
        ("By the induction hypothesis,", r"x_{n+1} = 2 x_n \ge 2"),
    ],
)
def test_the_induction_hypothesis_is_the_statement(check, supposed, step):
    setting = r"Let $x_1 = 1$ and $x_{t+1} = 2 x_t$. "
    proof = rf"We use induction on $n$. {supposed} \[ {step}. \]"
    assert check(setting + lemma(r"For all $n \ge 1$, $x_n \ge 1$.", proof)).holds
