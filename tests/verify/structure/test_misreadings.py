"""False claims that a careless reading would prove, and true ones that it would refute."""

import pytest

from verify.check import single

NUMBERS = "[symbols]\nreals = ['a', 'b', 'c']\n"
ROUNDS = "[symbols]\nsizes = ['T']\nreals = ['a_t', 'b']\nintegers = ['t']\nvariables = { t = '[T]' }\n"
DRAWS = ROUNDS + "functions = ['g']\n[chance]\ndraw = '\\gamma'\ncount = 'T'\nlaw = 'P'\nparts = ['X_t']\n"


def lemma(statement, proof=""):
    return rf"\begin{{lemma}}\label{{x}} {statement} \end{{lemma}} \begin{{proof}} {proof} \end{{proof}}"


GIVEN = ROUNDS + "[model]\ngiven = ['a_t']"
UNIT = r"Let $X$ be a random variable in $[0,1]$."
CENTRED = r"Let $X_1, \dots, X_n$ be random variables in $[-1,1]$ with mean $0$. "
FALSE = {
    "two sets that are declared together": (
        lemma(r"Let $P, Q \subseteq \mathbb{R}$. Then $P + Q - Q = P$."),
        None,
    ),
    **{
        f"a constant that {name} picks": (UNIT + lemma(statement), None)
        for name, statement in {
            "the outcome": r"There is a constant $c$ such that $X = c$.",
            "almost every outcome": r"There is a constant $c$ such that $X = c$ almost surely.",
            "a formula's outcome": r"$\exists c \in \mathbb{R} : X = c$.",
        }.items()
    },
    "an event under almost surely": (
        UNIT + lemma(r"Almost surely, if $X \le 1/2$, then $\mathbb{E}[X] \le 1/2$."),
        None,
    ),
    "a random bound under almost surely": (
        UNIT + lemma(r"Almost surely, for all $c \in [0,1]$ with $X \le c$, $\mathbb{E}[X] \le c$."),
        None,
    ),
    "one member's value makes no sequence predictable": (
        r"Let $X_t \in [0,1]$ be a random variable for every $t \ge 1$."
        + lemma(
            r"For every $t \ge 1$, if $X_t = 0$, then $\mathbb{E}[X_{t+1} \mid \mathcal{F}_t] = X_{t+1}$."
        ),
        None,
    ),
    **{
        f"an index {k} that the outcome picks": (
            CENTRED
            + rf"Let ${k} \in [n]$ be such that $X_{k} \ge X_i$ for all $i \in [n]$."
            + lemma(rf"$\mathbb{{E}}[X_{k}] = 0$."),
            None,
        )
        for k in "kt"
    },
    "a parameter that the outcome determines": (
        CENTRED + r"Let $\eta > 0$ be such that $\eta^2 = X_1 + 2$." + lemma(r"$\mathbb{E}[\eta X_1] = 0$."),
        None,
    ),
    "a choice in each round": (
        r"In each round $t \ge 1$, the learner picks $a \in [0,1]$ and sets $x_{t+1} = x_t + a$."
        + lemma(r"$x_3 - x_2 = x_2 - x_1$."),
        None,
    ),
    "a choice before an update": (
        r"For each $t \ge 1$, pick $\eta > 0$ and set $x_{t+1} = x_t - \eta g_t$."
        + lemma(r"$x_1 - x_3 = \eta (g_1 + g_2)$."),
        None,
    ),
    "a definition at one index": (lemma(r"Fix $t \in [T-1]$. Let $d_t = 1$. Then \[ d_T = 1. \]"), ROUNDS),
    "a constant that is a random index": (
        lemma(r"Let $b := X_1$. Then \[ \mathbb{E}[b X_2] = b \mathbb{E}[X_2]. \]"),
        DRAWS,
    ),
    "one fixed index": (lemma(r"Fix $t \in [T]$ such that $a_t \ge 0$. Then \[ a_1 \ge 0. \]"), ROUNDS),
    "all with a proviso": (
        lemma(r"Suppose $a_t \ge 0$ for all $t \in [T]$ with $t < T$. Then \[ a_T \ge 0. \]"),
        ROUNDS,
    ),
    "all even": (lemma(r"Suppose $a_t \ge 0$ for all even $t \in [T]$. Then \[ a_1 \ge 0. \]"), ROUNDS),
    "let us recall": (lemma(r"Let us recall that $a \ge 1$. Then \[ a \ge 0. \]"), NUMBERS),
    "let us observe": (lemma(r"\[ 1 \le 2 \]", r"Let us observe that $a \ge 1$."), NUMBERS),
    "a model in expectation": (
        r"Let $a_t \ge 1$ in expectation. So $b$ is a number." + lemma(r"\[ a_1 \ge 1 \]"),
        GIVEN,
    ),
    "a model's proviso": (r"Let $a_t \ge 1$, provided that $b > 0$." + lemma(r"\[ a_1 \ge 1 \]"), GIVEN),
    "a kind from another case": (
        lemma(r"If $x \in \mathbb{Z}$, then $x^2 \ge x$. If $x \in \mathbb{R}$, then $x^2 \ge x$."),
        None,
    ),
    "a marked definition's range": (
        lemma(r"Define $d_t := 1$ for all $t \in [T-1]$. Then \[ d_T = 1. \]"),
        ROUNDS,
    ),
    "a later definition": (lemma(r"We have $k \ge 2$. Now let $k = 2$. Then $k \ge 1$."), NUMBERS),
    "a constant with a random value": (lemma(r"Let $b := X_1$. Then \[ \mathbb{E}[b] = X_1. \]"), DRAWS),
    "a dropped hypothesis": (
        lemma(r"Let $a > 0$. Then $a^3 > 0$. Without this assumption, $a^5 > 0$."),
        NUMBERS,
    ),
    "a maximum over an interval": (lemma(r"\[ \max_{t \in [0, 1]} t (1 - t) = 0 \]"), ROUNDS),
    "a matrix": (lemma(r"Let $x, y \in \mathbb{R}^n$. Then \[ x^\top A y = y^\top A x. \]"), None),
    "a later hypothesis": (
        lemma(r"We have \[ a \ge 0. \] Now suppose $a > 1$. Then \[ a^2 > 1. \]"),
        NUMBERS,
    ),
    "another item's hypothesis": (
        lemma(
            r"\begin{enumerate}\item Assume $a > 1$. Then $a^2 > 1$."
            r" \item Assume $b < 5$. Then $a > 0$.\end{enumerate}"
        ),
        NUMBERS,
    ),
    "the next conclusion's condition": (
        lemma(r"\[ a \ge 0 \] always, and \[ a^2 \ge 1 \] whenever $a \ge 1$."),
        NUMBERS,
    ),
    "an aside": (lemma(r"We have \[ (a - b)^2 \le 0, \] with equality if $a = b$."), NUMBERS),
    "even if": (lemma(r"We have \[ a \ge 0, \] even if $a > 1$."), NUMBERS),
    "a conclusion after with": (lemma(r"With this choice $a \ge 5$. Moreover \[ a \ge 1. \]"), NUMBERS),
    "can write": (lemma(r"Then we can write $a = b^2$, and so \[ a \ge 0. \]"), NUMBERS),
    "otherwise": (lemma(r"If $a > 0$, then $|a| = a$; otherwise $|a| = a$."), NUMBERS),
    "or between hypotheses": (lemma(r"If $a > 0$ or if $b > 0$, then \[ ab > 0. \]"), NUMBERS),
    "a denied hypothesis": (lemma(r"Suppose that $a > 0$ does not hold. Then \[ a \ge 0. \]"), NUMBERS),
    "a denied conclusion": (lemma(r"It is never the case that $a^2 \ge 0$."), NUMBERS),
    "existence": (lemma(r"There is a $c$ such that $c^2 \le b$. In particular \[ b \ge 0. \]"), NUMBERS),
    "an alternative": (lemma(r"\[ a^2 \ge 0 \] and \[ a < 0 \lor a < -1. \]"), NUMBERS),
    "a display in words": (lemma(r"\[ a^2 \ge 0 \] and it is at most \[ b. \]"), NUMBERS),
    "then inside a display": (
        lemma(r"If \[ a \ge 1 \quad \text{then} \quad a \ge 2 \] and \[ a \ge 0 \]"),
        NUMBERS,
    ),
    "a second definition": (
        lemma(r"Let $k = 1$. Then \[ k \ge 2. \] Let $k = 2$. Then \[ k \ge 2. \]"),
        NUMBERS,
    ),
    "a definition's range": (lemma(r"Let $d_t = 0$ for $t \in [T-1]$. Then \[ d_T = 0. \]"), ROUNDS),
    "a definition's condition": (
        r"\[ g(x) := x \quad \text{for } x \ge 0 \]" + lemma(r"\[ g(-1) = -1 \]"),
        NUMBERS,
    ),
    "overlapping definitions": (r"\[ d_1 := 0, \qquad d_t := 1 \]" + lemma(r"\[ d_1 = 1 \]"), ROUNDS),
    "a definition under a sum": (lemma(r"Let $d := a_t$. Then \[ \sum_{t=1}^T d = T a_t. \]"), ROUNDS),
    "the rest of a defining chain": (lemma(r"\[ 1 \le 2 \]", r"\[ c := b^2 + 1 \le 5 \]"), NUMBERS),
    "one index for all": (lemma(r"Let $a_t \ge 0$. Then \[ a_t \ge 0 \quad \forall t \in [T]. \]"), ROUNDS),
    "the same in words": (lemma(r"Let $a_t \ge 0$. Then $a_t \ge 0$ for all $t \in [T]$."), ROUNDS),
    "a range wider than usual": (lemma(r"For all $0 \le t \le T + 1$, \[ t \le T. \]"), ROUNDS),
    "a sum longer than usual": (lemma(r"\[ \sum_{t \le T + 1} 1 = T \]"), ROUNDS),
    "a model's range": (
        r"Let $a_t \ge 1$ for $t \in [T-1]$." + lemma(r"\[ a_T \ge 1 \]"),
        ROUNDS + "[model]\ngiven = ['a_t']",
    ),
    "a model's some": (
        r"Let $a_t \ge 1$ for some $t \in [T]$." + lemma(r"\[ a_1 \ge 1 \]"),
        ROUNDS + "[model]\ngiven = ['a_t']",
    ),
    "a step after taking": (lemma(r"\[ 1 \le 2 \]", r"Taking square roots $a^2 \ge 5$."), NUMBERS),
    "an undeclared function": (
        lemma(r"\[ \mathrm{Var}(a + b) = \mathrm{Var}(a) + \mathrm{Var}(b) \]"),
        NUMBERS,
    ),
    "a kind from a proof": (
        lemma(r"Let $x > 0$. Then \[ x \ge 1. \]", r"If $x \in \mathbb{N}$, this is clear."),
        None,
    ),
    "complex numbers": (lemma(r"Let $z \in \mathbb{C}$. Then \[ z^2 \ge 0. \]"), None),
    "a random index in an expectation": (
        lemma(r"\[ \mathbb{E}[\max_{t \in [T]} (X_t - \mathbb{E}[X_t])] = 0 \]"),
        DRAWS,
    ),
    "a random argument in one": (
        r"\[ g(y) := \mathbb{E}[y X_1] \]" + lemma(r"\[ \mathbb{E}[g(X_1)] = \mathbb{E}[X_1^2] \]"),
        DRAWS,
    ),
    "induction on a constant": (
        r"Let $n \ge 5$."
        + lemma(r"Let $n \in [5]$. Then \[ n \le 1. \]", r"By induction $n \le 1$ for $n \in [5]$."),
        "[symbols]\nintegers = ['n']\n[model]\ngiven = ['n']\n"
        "[claims.x]\nspans = [{ induction = 'n \\le 1', on = 'n' }]",
    ),
    "a conclusion listed as a hypothesis": (
        lemma(r"We have $a > 1$ and \[ a > 0. \]"),
        NUMBERS + "[claims.x]\nhypotheses = ['a > ?']",
    ),
    "steps listed as a definition": (
        lemma(r"\[ 1 \le 2 \]", r"\[ a^2 \ge 0 \] \[ a > 5 \]"),
        NUMBERS + "[claims.x]\ndefine = [['a^2 \\ge ?', 'a > ?']]",
    ),
    "a step listed as a case": (
        lemma(r"\[ 1 \le 2 \]", r"\[ a > 5 \]"),
        NUMBERS + "[claims.x]\nspans = [{ case = 'a' }]",
    ),
    "a supposition from nowhere": (r"\[ a \ge 1 \]", NUMBERS + "[[text]]\nsuppose = ['a \\ge 2']"),
    "contradictory sums": (
        lemma(r"Let $\sum_{t=1}^T a_t^2 < 0$. Then \[ b \le 0. \]"),
        ROUNDS,
    ),
}
TRUE = {
    "a further hypothesis": (
        lemma(r"Let $a > 0$. Then $a^3 > 0$. Let $a < 1$ as well. Then $a^2 < a$."),
        NUMBERS,
    ),
    "an adjective": (lemma(r"For positive $a$, we have $a^3 \ge 0$."), NUMBERS),
    "existence": (lemma(r"There exists a constant $c$ such that \[ a \le c. \]"), NUMBERS),
    "either": (lemma(r"Either $a \ge 0$ or $a < 0$."), NUMBERS),
    "an alternative as a hypothesis": (lemma(r"Suppose $a > 1 \lor a < -1$. Then \[ a^2 \ge 1. \]"), NUMBERS),
    "a hypothesis in words": (lemma(r"Let $a$ be positive. Then \[ a^3 \ge 0. \]"), NUMBERS),
    "a contradiction": (lemma(r"\[ a^2 \ge 0 \]", r"Suppose not. Then $a^2 < 0$, which is absurd."), NUMBERS),
    "a range that says something": (lemma(r"Let $t \in [2, T]$. Then \[ T \ge 2. \]"), ROUNDS),
    "a chain after let": (lemma(r"Let $k = a \ge 0$. Then \[ a \ge 0. \]"), NUMBERS),
    "a fixed round": (
        CENTRED + lemma(r"Fix $t \in [n]$ and suppose $X_t \le 1/2$. Then $\mathbb{E}[X_t] = 0$."),
        None,
    ),
    "a declared function": (lemma(r"\[ \mathbb{E}[g(1)] = g(1) \]"), DRAWS),
}


@pytest.mark.parametrize("case", FALSE)
def test_a_false_note_does_not_pass(check, case):
    result = check(*FALSE[case])
    assert result.steps and not result.holds


@pytest.mark.parametrize("case", TRUE)
def test_a_true_note_is_not_refuted(check, case):
    steps = check(*TRUE[case]).steps
    assert steps and "refuted" not in [step.verdict for step in steps]


@pytest.mark.parametrize(
    ("tex", "assume"),
    [
        (r"[0, 1] \subseteq \{0, 1\}", []),
        (r"|[0, 1]| = 2", []),
        (r"\sum_{x \in \{1/2, 1\} \cap [0, 1]} x = 1", []),
        (r"\mathrm{Var}[2X] = 2 \mathrm{Var}[X]", []),
        (r"\bm{x} \times \bm{y} = \bm{y} \times \bm{x}", []),
        (r"\max_{n \in [0, 1]} n (1 - n) \le \sum_{i=1}^n 0", []),
        (r"\alpha \ge 1", [r"\alpha > 0", r"k \in [\alpha T]"]),
        (r"e^2 \ge 7", [r"e \in \mathbb{R}"]),
        (r"A B = B A", [r"A \in \mathbb{R}^{n \times n}"]),
        (r"\sigma(2x) = 2 \sigma(x)", []),
        (r"x > 0 \quad \forall x", ["x > 0"]),
        (r"x \le x \text{ minus one}", []),
        (r"x^2 \ge 0 \text{ only if } x \ge 0", []),
    ],
)
def test_a_false_formula_is_not_proved(tex, assume):
    assert single.verdict(single.prove(tex, assume=assume)) != "proved"


def test_one_member_of_a_sequence_is_not_set_against_the_rest():
    assert (
        single.verdict(single.prove(r"\sum_{i=1}^2 n_i = n_1 + n_2", assume=[r"n_1 \in \mathbb{N}"]))
        != "refuted"
    )


def test_literal_reads_past_words_that_do_not_matter(check):
    note = lemma(r"There is nothing to it: \[ a^2 \ge 0. \]")
    assert not check(note, NUMBERS).holds and check(note, NUMBERS + "[claims.x]\nliteral = true").holds
