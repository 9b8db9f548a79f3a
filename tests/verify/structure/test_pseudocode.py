"""Pseudocode becomes axioms only if it defines a run."""

import pytest

SPEC = r"""
[symbols]
sizes = ['T']
reals = ['c_t']
integers = ['t']
variables = { t = '[T]' }
[algorithm]
[[model.facts]]
prove = 's_t \ge 0'
induction = 't'
over = '[T+1]'
"""
CLAIM = r"\begin{lemma}\label{x} \[ s_{T+1} \ge 0 \] \end{lemma}"


def note(*body):
    lines = "\n".join(body)
    loop = rf"\For{{$t = 1, \ldots, T$}} {lines} \EndFor"
    return rf"\begin{{algorithmic}} \State $s_1 \gets 0$ {loop} \end{{algorithmic}} {CLAIM}"


def test_an_invariant_follows_from_the_updates(check):
    branches = r"\If{$c_t > 0$} \State $s_{t+1} \gets s_t + c_t$ \Else \State $s_{t+1} \gets s_t$ \EndIf"
    assert check(note(branches), SPEC).holds


def test_an_invariant_that_an_update_breaks_is_one_failure(check):
    result = check(note(r"\State $s_{t+1} \gets s_t + c_t$"), SPEC)
    assert [step.kind for step in result.steps if step.verdict != "proved"] == ["pseudocode"]
    assert result.claims[0].verdict == "unproved"


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ([r"\State $s_{t+1} \gets s_{t+1} + 1$"], "not there yet"),
        ([r"\State $s_{t+1} \gets y_t$", r"\State $y_t \gets s_{t+1} + 1$"], "not there yet"),
        ([r"\State $s_{t+1} \gets 0$", r"\State $s_{t+1} \gets 1$"], "twice"),
        ([r"\State $s_{t+1} \gets 0$", r"\State stop"], "not those of an assignment"),
        ([r"\If{$c_t > 0$} \State $s_{t+1} \gets 0$ \EndIf"], "both branches"),
        (
            [r"\If{$c_t > 0$ or it rains} \State $s_{t+1} \gets 0$ \Else \State $s_{t+1} \gets 1$ \EndIf"],
            "one formula",
        ),
        ([r"\State $s_{t+1} \gets 1$ with probability $c_t$"], "not those of an assignment"),
        ([r"\State $s_{t+1} \gets 1$", r"\State Negate $s_{t+1}$"], "not those of an assignment"),
        ([r"\State $s_{t+1} \gets \frac{1}{c_t - c_t}$"], "denominator"),
        ([r"\State $s_{2t} \gets 0$"], "this round or the next"),
    ],
)
def test_pseudocode_that_defines_no_run_is_refused(check, body, words):
    result = check(note(*body), SPEC)
    assert not result.holds and words in result.problems[0][1]


def algorithm(*body, start=r"\State $x_1 \gets 0$"):
    loop = rf"\For{{$t = 1, \dots, T$}} {' '.join(body)} \EndFor"
    return rf"\begin{{algorithm}} \begin{{algorithmic}} {start} {loop} \end{{algorithmic}} \end{{algorithm}}"


UP = r"\State $x_{t+1} \gets x_t + 1$"
STEPS_BY_ONE = (
    r"\begin{lemma} For all $t \in [T]$, $x_{t+1} = x_t + 1$. \end{lemma} \begin{proof} Clear. \end{proof}"
)


def test_with_no_spec_assignments_are_equations(check):
    assert check(algorithm(UP) + STEPS_BY_ONE).holds


@pytest.mark.parametrize(
    "text",
    [
        algorithm(r"\State $x_{t+1} \gets x_t + h$ \State $h \gets h / 2$", start=r"\State $h \gets 1$"),
        algorithm(UP, r"\State $x_{t+1} \gets 2 x_{t+1}$"),
        algorithm(UP, r"\If{$x_t > 3$} \State $x_{t+1} \gets 0$ \EndIf"),
        algorithm(r"\State $g \gets t$ \State $x_{t+1} \gets x_t + g - t + 1$"),
        algorithm(r"\State Observe $g \in [0, 1]$", UP),
        algorithm(r"\State $x_{t+1} \gets x_t - 1$") + algorithm(UP),
    ],
    ids=["halved", "doubled", "reset", "no round", "observed", "two algorithms"],
)
def test_but_not_where_a_symbol_takes_several_values(check, text):
    assert check(text + STEPS_BY_ONE).claims[0].verdict in ("unproved", "unread")
