"""Minimisers against known answers and against a numeric search, and what edits to the paper lead to."""

import json

import pytest

from adversaries.guarantees.bounds import recognise
from adversaries.guarantees.comparisons import comparison_steps
from adversaries.guarantees.rate_table import as_term
from verify.check import checker
from verify.check.bound import tune_bound
from verify.errors import InputError
from verify.logic.terms import Ref, Symbol
from verify.search.api import Prover
from verify.syntax.parser import parse_expression
from verify.tuning.delivered import explain_failures
from verify.tuning.numeric import estimate
from verify.tuning.paper import tune_paper, tuning_curve

POINT = {"a": 3, "b": 5, "c": 7, "K": 9, "L": 4, "T": 100, "m": 3, r"\rho": 0.25, r"\beta": 0.5}
KNOWN_BOUND = r"\frac{2 + 12 m \sqrt{T}}{\rho + \beta}"


def with_roles(path=None):
    """A paper as read, whose symbols are known as the parameters of the allocation problem."""
    recognise(result := checker.read(path))
    return result


def value(tex, eta=None):
    """A formula at `POINT`. It is parsed afresh, so this also shows that the output can be pasted."""
    point = {Symbol(name): number for name, number in (POINT | {r"\eta": eta}).items()}
    term = as_term(parse_expression(tex, lambda name: False), {s.name: Ref(s) for s in point})
    return estimate(term, point)


@pytest.mark.parametrize(
    ("bound", "assume", "rate", "least"),
    [
        (r"\frac{a^2}{2\eta} + \frac{\eta b^2 T}{2}", [], r"\frac{a}{b \sqrt{T}}", r"a b \sqrt{T}"),
        (r"\frac{\ln K}{\eta} + \eta T", [r"K \ge 2"], r"\sqrt{\frac{\ln(K)}{T}}", r"2 \sqrt{T \ln(K)}"),
        (r"\frac{a}{\eta} + b\eta + c\eta", [], r"\sqrt{\frac{a}{b + c}}", r"2 \sqrt{a (b + c)}"),
        (r"\frac{a}{\eta^2} + b\eta", [], r"\sqrt[3]{\frac{2 a}{b}}", r"3 \sqrt[3]{\frac{a b^2}{4}}"),
        (r"\frac{b - a}{\eta} + \eta", ["b > a"], r"\sqrt{b - a}", r"2 \sqrt{b - a}"),
        (r"\frac{1}{\eta} + \frac{1}{1 - \eta}", [r"\eta < 1"], r"\frac{1}{2}", "4"),
        (r"\max\{\frac{a}{\eta}, b\eta\}", [], r"\sqrt{\frac{a}{b}}", r"\sqrt{a b}"),
        (r"\frac{1 + a}{b} + \frac{a^2}{b^2 \eta} + \eta", [], r"\frac{a}{b}", r"\frac{1 + 3 a}{b}"),
        (r"\max\{\frac{a}{\eta}, b\eta^2\}", [], r"\sqrt[3]{\frac{a}{b}}", r"\sqrt[3]{a^2 b}"),
        (r"\max\{\frac{a}{\eta}, b\eta, 2\}", [], r"\sqrt{\frac{a}{b}}", r"\max\{2, \sqrt{a b}\}"),
        (
            r"\max\{\frac{a}{\eta}, b\eta, c\eta\}",
            [],
            r"\min\left\{\sqrt{\frac{a}{b}}, \sqrt{\frac{a}{c}}\right\}",
            r"\max\{\sqrt{a b}, \sqrt{a c}\}",
        ),
        (r"\sqrt{\frac{a}{\eta} + b\eta}", [], r"\sqrt{\frac{a}{b}}", r"\sqrt{2} \sqrt[4]{a b}"),
        (r"\eta + \exp(-\eta K)", ["K > 1"], r"\frac{\ln(K)}{K}", r"\frac{1 + \ln(K)}{K}"),
        (r"\eta^2 - 2a\eta", [], "a", "-a^2"),
    ],
)
def test_minimum(bound, assume, rate, least):
    minimum = tune_bound(bound, r"\eta", assume)
    assert (minimum.proved, minimum.rate, minimum.value) == (True, rate, least)
    assert value(bound, value(rate)) == pytest.approx(value(least))
    assert all(value(bound, value(rate) * factor) > value(least) for factor in (0.1, 0.99, 1.01, 1.9))


@pytest.mark.parametrize(
    "bound",
    [
        r"\frac{a}{\eta} + \max\{b\eta, c\}",
        r"\frac{T}{\eta} + \max\{b\eta, c\}",
        r"\eta T + 2\max\{\frac{a}{\eta}, c\} + K",
        r"\eta a + 2\max\{\frac{T}{\eta}, \frac{1}{c}\}",
        r"\frac{a}{\eta} + \eta + \max\{b\eta, \frac{c}{\eta}\}",
        r"\frac{T}{\eta} + \eta + \max\{b\eta, \frac{c}{\eta}\}",
        r"\frac{a}{\eta} + T\eta + \max\{b\eta, \frac{c}{\eta}\}",
        r"\frac{T}{\eta} + \max\{b\eta, c\eta^2\}",
    ],
)
def test_a_sum_with_a_maximum_is_least_at_its_corner_or_on_one_side(bound):
    minimum = tune_bound(bound, r"\eta", [])
    assert minimum.proved
    assert value(bound, rate := value(minimum.rate)) == pytest.approx(least := value(minimum.value))
    assert all(value(bound, rate * factor) > least for factor in (0.01, 0.99, 1.01, 100))


def test_norms_and_sums_are_constants_in_their_own_notation():
    distance, noise = r"\lVert x - u \rVert", r"\sum_{t = 1}^T g_t^2"
    bound, assume = rf"\frac{{{distance}^2}}{{\eta}} + \eta {noise}", [f"{distance} > 0", f"{noise} > 0"]
    minimum = tune_bound(bound, r"\eta", assume, vectors=["x", "u"], integers=["T"])
    assert (minimum.proved, minimum.value) == (True, rf"2 {distance} \sqrt{{{noise}}}")


@pytest.mark.parametrize(
    ("bound", "limit", "rate"),
    [
        (r"\frac{1}{\eta} + \eta", r"\eta \le 2", 1),
        (r"\frac{1}{\eta} + \eta", r"\eta \le \frac{1}{2}", 1 / 2),
        (r"\frac{1}{\eta} + \eta", r"\eta \ge 3", 3),
        (r"\frac{a}{\eta} + b\eta", r"\eta \le \frac{1}{L}", 1 / 4),
        (r"\frac{a}{\eta}", r"\eta \le \frac{1}{L}", 1 / 4),
    ],
)
def test_a_limit_on_the_rate_is_kept(bound, limit, rate):
    minimum = tune_bound(bound, r"\eta", [limit])
    assert minimum.proved
    assert value(minimum.rate) == rate


@pytest.mark.parametrize(
    ("bound", "assume", "reason"),
    [
        (r"\frac{\ln K}{\eta} + \eta T", [], r"\ln(K) > 0"),
        (r"\frac{a}{\eta} + b\eta", ["b < 0"], "no minimum"),
        (r"\frac{a}{\eta} + \max\{\frac{b}{\eta}, c\}", [], "no minimum"),
        (r"\frac{a}{\eta} - \max\{b\eta, c\}", [], "no minimum"),
        (r"-\frac{1}{\eta} - \eta", [], "not shown to be the global minimum"),
        (r"\frac{1}{\eta} + \frac{1}{1 - \eta}", [], "denominator"),
        (r"\frac{1}{\eta} + \eta + \frac{\eta - 1}{\eta - 1}", [], "denominator"),
        (r"\frac{1}{\eta} + \eta", [r"\eta < \frac{1}{2}"], "not shown to meet"),
        (r"(\eta + 1)^{99} + \frac{1}{\eta}", [], "closed form"),
    ],
)
def test_what_is_no_minimum_is_not_proved(bound, assume, reason):
    minimum = tune_bound(bound, r"\eta", assume)
    assert not minimum.proved
    assert reason in minimum.reason


@pytest.mark.parametrize(
    ("bound", "over", "assume", "cause"),
    [
        (r"1/2\eta", r"\eta", [], "two readings"),
        ("a + b", r"\eta", [], "does not occur"),
        (r"\eta^2", r"2\eta", [], "one real symbol"),
        (r"\eta + \frac{1}{\eta}", r"\eta", [r"\eta < 0"], "no positive value"),
    ],
)
def test_bad_input(bound, over, assume, cause):
    with pytest.raises(InputError, match=cause):
        tune_bound(bound, over, assume)


@pytest.fixture
def edited(bundled_tex, tmp_path):
    def write(old, new, count=1):
        assert old in bundled_tex
        (tmp_path / "paper.tex").write_text(bundled_tex.replace(old, new, count))
        return tmp_path / "paper.tex"

    return write


def test_the_stated_rates_and_bounds_are_rederived():
    result = with_roles()
    tunings = tune_paper(result)
    assert [tuning.claim for tuning in tunings] == ["stre", "advr"]
    for tuning in tunings:
        assert tuning.holds
        assert (tuning.minimum.rate, tuning.minimum.value) == (
            r"\frac{3}{2 (\rho + \beta) \sqrt{T}}",
            KNOWN_BOUND,
        )
        assert [rate.setting for rate in tuning.rates] == ["known beta", "unknown beta"]
        assert all(rate.is_best and rate.exact for rate in tuning.rates)
        assert all(value(rate.gives) == pytest.approx(value(rate.stated)) for rate in tuning.rates)
    curve = tuning_curve(result, tunings[0], {"horizon": 100, "resources": 3, "rho": 0.25, "beta": 0.5})
    assert curve.best == pytest.approx((0.2, value(KNOWN_BOUND)))
    assert curve.stated[1][0] == pytest.approx(0.6)
    assert curve.best[1] <= min(curve.values) < 1.001 * curve.best[1]


@pytest.mark.parametrize(("constant", "delivered"), [("11.999", False), ("13", True)])
def test_an_edited_constant_is_set_beside_what_the_proof_gives(edited, constant, delivered):
    rate = tune_paper(checker.read(edited("12 m", f"{constant} m")))[0].rates[0]
    assert (rate.delivered, rate.exact, rate.gives) == (delivered, False, KNOWN_BOUND)


def test_a_failing_statement_is_told_what_its_rate_gives(edited):
    result = checker.read(edited(r"\frac{3}{2 (\rho + \beta)}", r"\frac{3}{\rho + \beta}"))
    explain_failures(result)
    reason = result.steps[result.guarantees["regret"][0]].reason
    assert r"the proof gives \frac{2 + 15 m \sqrt{T}}{\rho + \beta}" in reason
    assert r"the best rate is \eta = \frac{3}{2 (\rho + \beta) \sqrt{T}}" in reason


def test_a_lemma_s_new_constant_is_carried_to_the_theorems(edited, command, monkeypatch):
    """The verdicts are set here: finding that a step has no proof takes the prover many seconds."""
    result = checker.read(edited("{9 m}", "{16 m}"))
    stale = {tuning.step for tuning in tune_paper(result)}
    for step in result.steps:
        step.verdict = "unproved" if step.index in stale else "proved"
    monkeypatch.setattr(checker, "check", lambda *args, **options: result)
    outcome = command("tune")
    assert outcome.status == 1
    assert r"With $\eta = \frac{2}{(\rho + \beta) \sqrt{T}}$," in outcome.out
    assert r"R_T \leq \frac{2 + 16 m \sqrt{T}}{\rho + \beta}" in outcome.out
    assert (
        json.loads(command("tune", "--format", "json").out)["theorems"][0]["carried"]["from"] == "Lemma B.4"
    )


NOTE = r"""\documentclass{article}\newtheorem{theorem}{Theorem}\begin{document}
\begin{theorem}\label{main}
Let $a > 0$, $T \ge 1$ and $h = \frac{a}{\sqrt{T}}$. Then \[ R \le \frac{5}{2} a \sqrt{T}. \]
\end{theorem}
\begin{proof}
\[ R \le \frac{2 a^2}{h} + \frac{h T}{2} \le \frac{5}{2} a \sqrt{T}. \]
\end{proof}\end{document}"""


def test_another_paper_is_tuned_in_its_own_symbol(tmp_path):
    (tmp_path / "note.tex").write_text(NOTE)
    (tuning,) = tune_paper(checker.read(tmp_path / "note.tex"))
    (rate,) = tuning.rates
    assert tuning.minimum.variable == "h"
    assert (rate.exact, rate.is_best) == (True, False)
    assert (rate.best_rate, rate.best_bound) == (r"\frac{2 a}{\sqrt{T}}", r"2 a \sqrt{T}")


def failing_comparisons(path):
    steps = comparison_steps(with_roles(path))
    assert len(steps) == 14
    prover = Prover()
    return [step.source for step in steps if not (step.question and prover.proves(step.question))]


def test_the_comparisons_hold_even_if_a_bound_is_rounded_up(edited):
    assert failing_comparisons(None) == []
    assert failing_comparisons(edited("12 m", "13 m")) == []


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (r"\frac{1}{\rho + \beta}\sqrt{T}", r"\frac{1}{1 + \beta}\sqrt{T}", "the stated bound on R_T"),
        (r"\frac{1}{\rho + \beta}\sqrt{T}", r"\frac{1}{\rho}\sqrt{T}", "strictly better"),
        (r"\frac{1}{\rho}\sqrt{T}", r"\frac{1}{\rho^2}\sqrt{T}", "equals"),
        (r"& $\frac{\rho + \beta}{1 + \beta}$", r"& $\rho + \beta$", r"\alpha is"),
        (r"& $\frac{\rho + \beta}{1 + \beta}$", r"& $1/2\rho$", r"1/2\rho"),
    ],
)
def test_a_wrong_table_entry_is_caught(edited, old, new, words):
    steps = comparison_steps(with_roles(edited(old, new)))
    prover = Prover()
    (failing,) = [step for step in steps if not (step.question and prover.proves(step.question))]
    assert words in failing.source


def test_the_command(command):
    outcome = command("tune", "--bound", r"\frac{a}{\eta} + b\eta", "--over", r"\eta")
    assert outcome.status == 0
    assert r"Assuming \eta > 0, a > 0, b > 0" in outcome.out
    assert r"With $\eta = \sqrt{\frac{a}{b}}$," in outcome.out
    assert tune_bound(r"\frac{a}{h} + h", "h").bound == r"\frac{a}{h} + h"
    assert command("tune", "--bound", r"\frac{a}{\eta}", "--over", r"\eta", "--format", "json").status == 1
    assert command("tune", "--bound", "a").status == 2
