"""What a step may use, and what it may not."""

import pytest

REALS = "[symbols]\nreals = ['a', 'b', 'c']\n"


def lemma(label, statement, proof=""):
    stated = rf"\begin{{lemma}}\label{{{label}}} {statement} \end{{lemma}}"
    return rf"{stated} \begin{{proof}} {proof} \end{{proof}}"


def verdicts(result):
    return {claim.label: claim.verdict for claim in result.claims}


def failing(result):
    return [step.source for step in result.steps if step.verdict != "proved"]


def test_cases_that_cover_everything_prove_the_statement(check):
    proof = r"If $a \ge 0$, then $a^3 \ge 0$. If $a < 0$, then $-a^3 \ge 0$."
    assert check(lemma("x", r"\[ |a|^3 \ge 0 \]", proof), REALS).holds


def test_cases_that_leave_a_gap_do_not(check):
    proof = r"If $a > 0$, then $a^2 > 0$. If $a < 0$, then $a^2 > 0$."
    result = check(lemma("x", r"\[ a^2 > 0 \]", proof), REALS)
    assert failing(result) == ["a^2 > 0"] and verdicts(result) == {"x": "refuted"}


def test_a_lemma_is_not_used_where_its_hypothesis_fails(check):
    first = lemma("x", r"Let $a \ge 1$. Then \[ a \le a^2 \]")
    result = check(first + lemma("y", r"Let $a \ge 0$. Then \[ a \le a^2 \]", r"By Lemma~\ref{x}."), REALS)
    assert verdicts(result) == {"x": "proved", "y": "refuted"}


def test_claims_that_cite_each_other_prove_nothing(check):
    body = lemma("x", r"\[ a \le b \]", r"See \ref{y}.") + lemma("y", r"\[ a \le b \]", r"See \ref{x}.")
    assert "proved" not in verdicts(check(body, REALS)).values()


def test_one_slip_gives_one_failure_and_takes_the_support_from_what_rests_on_it(check):
    first = lemma("x", r"\[ a \le b + 1 \]", r"\[ a \le b \le b + 1 \]")
    result = check(first + lemma("y", r"\[ a \le b + 2 \]", r"By \ref{x}."), REALS)
    assert failing(result) == [r"a \le b"] and set(verdicts(result).values()) == {"unproved"}
    assert result.claims[1].depends_on == ("x",) and not result.holds


def test_a_hypothesis_stays_with_its_own_conclusion(check):
    result = check(lemma("x", r"If $a > 1$, then $a > 0$. If $b > 1$, then $a b > 0$."), REALS)
    assert failing(result) == ["a b > 0"]


def test_a_conclusion_in_line_is_a_step(check):
    result = check(lemma("x", r"For $a > 0$ we have $a > 1$ and \[ a \ge 0 \]"), REALS)
    assert failing(result) == ["a > 1"]


def test_an_assumption_in_a_proof_does_not_reach_the_statement(check):
    result = check(lemma("x", r"\[ a \le b \]", r"Assume $a = b$. Then \[ a \le b \]"), REALS)
    assert verdicts(result) == {"x": "refuted"}


def test_a_definition_in_a_proof_does_not_reach_the_statement(check):
    result = check(lemma("x", r"\[ z \le 0 \]", r"Let $z := 0$. Then \[ z \le 0 \]"))
    assert verdicts(result) == {"x": "unproved"}


def test_contradictory_hypotheses_are_reported(check):
    (step,) = check(lemma("x", r"Let $a > 0$ and $a < 0$. Then \[ 1 \le 0 \]"), REALS).steps
    assert step.verdict == "unproved" and "contradict" in step.reason


def test_a_contradictory_model_is_reported(check):
    result = check(r"Here $a \in (1, 0)$." + lemma("x", r"\[ 1 \le 0 \]"), REALS + "[model]\ngiven = ['a']")
    assert "model's assumptions contradict" in result.steps[0].reason


@pytest.mark.parametrize("hypothesis", [r"1/2a > 0", r"a \in \mathcal{K}"])
def test_nothing_is_refuted_under_a_hypothesis_that_is_not_understood(check, hypothesis):
    result = check(lemma("x", rf"Let ${hypothesis}$. Then \[ a > 0 \]"), REALS)
    assert verdicts(result) == {"x": "unproved"} and result.steps[0].counterexample is None


def test_a_claim_in_words_alone_is_not_proved(check):
    result = check(lemma("x", "Every run ends.", r"\[ 1 \le 2 \]"))
    assert verdicts(result) == {"x": "unread"} and not result.holds


@pytest.mark.parametrize(
    "hint",
    [
        r"hints = [{ at = 'a', via = ['a \le b'] }]",
        r"spans = [{ suppose = 'a \le b' }]",
        r"spans = [{ case = 'a' }]",
        r"spans = [{ induction = 'a', on = 't' }]",
        r"define = [['a']]",
    ],
)
def test_no_hint_gets_a_false_statement_proved(check, hint):
    spec = REALS + "integers = ['t']\nvariables = { t = '[3]' }\n[claims.x]\n" + hint
    result = check(lemma("x", r"\[ a \le b \]", r"So $a \le b$. Then \[ a \le b \]"), spec)
    assert verdicts(result)["x"] != "proved" and not result.holds


SEQUENCE = "[symbols]\nsizes = ['n']\nreals = ['a_t']\nintegers = ['t']\nvariables = { t = '[n]' }\n"


def test_a_hypothesis_for_all_indexes_holds_at_each(check):
    assert check(
        lemma("x", r"Let $a_t \le 1$ for all $t \in [n]$. Then \[ \sum_{t=1}^n a_t \le n \]"), SEQUENCE
    ).holds


def test_a_hypothesis_at_one_index_does_not(check):
    result = check(
        lemma("x", r"Let $t \in [n]$ and $a_t \le 1$. Then \[ \sum_{t=1}^n a_t \le n \]"), SEQUENCE
    )
    assert verdicts(result) == {"x": "refuted"}


@pytest.mark.parametrize(("first", "expected"), [("0", "proved"), ("-1", "refuted")])
def test_induction_needs_its_base(check, first, expected):
    model = rf"We have $a_1 = {first}$ and $a_{{t+1}} \ge a_t$."
    spec = (
        SEQUENCE
        + "[model]\ngiven = ['a_1', 'a_{t+1}']\n[claims.x]\nspans = [{ induction = 'a_t', on = 't' }]"
    )
    result = check(
        model + lemma("x", r"\[ a_n \ge 0 \]", r"By induction, $a_t \ge 0$ for $t \in [n]$."), spec
    )
    assert [step.verdict for step in result.steps if step.kind == "proof"] == [expected]
