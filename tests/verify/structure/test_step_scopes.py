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
