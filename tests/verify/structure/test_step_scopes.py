"""What a step may suppose beyond what its claim has, and that no claim passes by it."""

import pytest

PER_HORIZON = r"For each integer $T \ge 1$, let $\eta = 1/T$. "


def lemma(statement, proof=""):
    proof = proof and rf"\begin{{proof}} {proof} \end{{proof}}"
    return rf" \begin{{lemma}} {statement} \end{{lemma}} {proof} "


@pytest.mark.parametrize(
    ("setting", "statement"),
    [
        (PER_HORIZON, r"For every integer $T \ge 1$, $\sum_{T=1}^2 \eta = 2\eta$."),
        (PER_HORIZON + r"Now fix $T > 3$. Let $c = 2\eta$.", r"We have $\sum_{T=1}^2 c = 2c$."),
        (r"For each integer $T \ge 1$, let $\eta \in (0, 1/T]$.", r"We have $\sum_{T=1}^2 \eta = 2\eta$."),
        (r"For each $t$, let $z \in \arg\min_{u \in [3]} c_t(u)$.", r"We have $\sum_{t=1}^2 z = 2z$."),
        ("", r"For each $t$, let $z \in \arg\min_{u \in [3]} c_t(u)$. Then $\sum_{t=1}^2 z = 2z$."),
    ],
)
def test_a_symbol_under_a_binder_of_its_parameter_is_unread(check, setting, statement):
    (step,) = check(setting + lemma(statement)).steps
    assert step.verdict == "unread" and "bound where it is used" in step.reason


def test_a_binder_of_another_letter_is_harmless(check):
    assert check(PER_HORIZON + lemma(r"We have $\sum_{t=1}^2 \eta = 2\eta$.")).holds


def loop(comment):
    update = rf"\State $s_{{t+1}} \gets s_t + 1$ \Comment{{{comment}}}"
    code = rf"\begin{{algorithmic}} \For{{$t = 1, \dots, T$}} {update} \EndFor \end{{algorithmic}}"
    return code + lemma(r"For all $t \in [T]$, $s_{t+1} > s_t$.")


@pytest.mark.parametrize(
    ("comment", "spec", "holds"),
    [
        ("dual update", None, True),
        ("only if $a_t > 0$", "commentary = true", False),
        ("$a_t > 0$", "commentary = true", False),
        ("in the last round", None, False),
        ("on Tuesdays", None, False),
        ("a wombat's favourite", "commentary = true", True),
    ],
)
def test_a_comment_may_confine_its_line(check, comment, spec, holds):
    assert check(loop(comment), spec).holds == holds


def verdicts(result, kind="proof"):
    """A false step is called unproved here, even if it is refuted."""
    return [step.verdict.replace("refuted", "unproved") for step in result.steps if step.kind == kind]


UNREAD = "Wombats dig burrows. "
BOX = r"\begin{figure} Starting from $x_1$, repeat: \[ x_{t+1} = x_t - \eta g_t \] \end{figure}"
TUNED = r"Let $|x_1| \le R$ and $\eta = R/\sqrt{t}$. Then $x_1 \le R$."


@pytest.mark.parametrize(("sign", "verdict"), [("-", "proved"), ("+", "unproved")])
def test_an_update_in_a_box_reaches_the_steps(check, sign, verdict):
    result = check(UNREAD + BOX + lemma(TUNED, rf"We have \[ g_s = (x_s {sign} x_{{s+1}})/\eta. \]"))
    assert verdicts(result) == [verdict] and not result.holds


def test_a_claim_does_not_get_what_may_have_lapsed(check):
    note = r"Let $x > 0$. We no longer make this assumption." + lemma("We have $1 < 2$.", "Thus $x^3 > 0$.")
    assert verdicts(check(note)) == ["proved"]
    assert verdicts(check(note, "commentary = true")) == ["unproved"]


@pytest.mark.parametrize(
    ("proof", "expected"),
    [
        (r"Consider the gap \[ g_t = a_t - b_t. \] Then $g_2 + b_2 = a_2$.", ["proved"]),
        (r"Consider the gap \[ g_t = a_t - b_t. \] Then $g_2 = a_2$.", ["unproved"]),
        (r"Hence \[ g_t = a_t - b_t. \]", ["unproved"]),
        (r"The gap is \[ a_t = b_t. \]", ["unproved"]),
        (r"Suppose that $a_t > 0$ for all $t$. Then $a_1 + a_2 > 0$.", ["proved"]),
        (r"Suppose that $a_t > 0$ for some $t$. Then $a_1 + a_2 > 0$.", ["unproved"]),
        (r"If $t = 0$, then $a_t = a_0$.", ["proved"]),
    ],
)
def test_what_a_proof_brings_in(check, proof, expected):
    assert verdicts(check(lemma(r"We have $(a_t - b_t)^2 \ge 0$.", proof))) == expected


def test_a_proof_may_recall_an_update_and_its_claim_gains_nothing(check):
    proof = r"The method is \[ x_{s+1} = x_s + 1. \] Thus $x_{s+2} = x_s + 2$."
    note = lemma(r"We have $x_2 > x_1$.", proof)
    assert verdicts(check(UNREAD + note)) == ["proved"]
    assert verdicts(check(note))[0] != "proved"


@pytest.mark.parametrize(
    ("text", "steps"),
    [
        (r"A map is called tame if for every $x$, we have \[ |f(x)| \le 1. \]", 0),
        (r"The wombat's reward goes as follows: \[ r_t = 2 a_t. \]", 0),
        (r"For wombats we get: \[ r_t = 2 a_t. \]", 1),
        (r"If a map is called twice, then \[ |f(x)| \le 1. \]", 1),
    ],
)
def test_a_definition_is_no_step(check, text, steps):
    assert len(check(text).steps) == steps


@pytest.mark.parametrize(("power", "verdict"), [("2", "proved"), ("3", "unproved")])
def test_an_identity_is_judged_whatever_first_named_its_letter(check, power, verdict):
    text = rf"We multiply wombats $p$ freely. Thus \[ (p + 1)(p - 1) = p^{power} - 1. \]"
    assert verdicts(check(text), "text") == ["unread"]
    assert verdicts(check(text + lemma("We have $1 < 2$.")), "text") == [verdict]


@pytest.mark.parametrize(("words", "verdict"), [("a convex", "proved"), ("not a convex", "unproved")])
def test_a_phrase_of_an_unread_sentence_reaches_the_steps(check, words, verdict):
    proof = r"Thus $f((x + y)/2) \le (f(x) + f(y))/2$."
    note = rf"Wombats hoard {words} function $f$." + lemma("We have $f(x) = f(x)$.", proof)
    assert verdicts(check(note)) == [verdict]


def test_a_proof_passes_over_a_lemma_that_it_is_not_about(check):
    note = lemma(r"Let $a > 1$. Then $a^2 > a$.") + lemma(r"We have $e^x > 0$.", r"Thus $a^2 > 1$.")
    assert [(s.claim, s.verdict) for s in check(note).steps if s.kind == "proof"] == [("lemma-1", "proved")]


def test_a_custom_is_for_the_steps_alone(check):
    claim = r"$f(x^*) \le f(x)$."
    result = check(lemma(rf"Let $f$ be convex. Then {claim}", f"Thus {claim}"))
    assert verdicts(result) == ["proved"] and verdicts(result, "statement") == ["unproved"]


@pytest.mark.parametrize(("start", "holds"), [("", True), ("Let $x_1 = 1$.", False)])
def test_an_update_starts_where_the_claim_does(check, start, holds):
    note = start + " Let $x_{k+1} = x_k + 1$." + lemma(r"For $k = 0, 1, 2, \dots$, $x_{k+1} > x_k$.")
    assert check(note).holds == holds
