"""A paper's pseudocode plays as its author means it, exactly and in compiled floats."""

import math
from fractions import Fraction as F
from random import Random

import numpy as np
import pytest

from adversaries.algorithms import exact, simulator
from adversaries.algorithms.stream import Stream
from adversaries.guarantees.bounds import read_bounds, recognise
from adversaries.guarantees.worlds import run_world
from adversaries.model.instance import Action, Instance
from adversaries.programs import builtin
from verify.check import checker
from verify.errors import InputError
from verify.evaluate.world import holds

T, M, RHO, BETA, ETA = 60, 2, F(1, 8), F(1, 10), F(1, 7)
SHORT = r"$\exists i \in [m]: B_{t,i} < 1$"
GREEDY = r"\State $x_t \gets \argmax_{x \in \mathcal{X}} \mathcal{L}_{f_t,\bm{b}_t}(x, \bm{\lambda}_t)$"
STEP = r"\bm{\lambda}_t + \eta (\bm{b}_t(x_t) - \bm{\rho})"
KEEP = r"\State $\bm{\lambda}_{t+1} \gets \bm{\lambda}_t$"
DESCEND = rf"\State $\bm{{\lambda}}_{{t+1}} \gets \Pi_{{\mathbb{{R}}^m_{{\geq 0}}}}({STEP})$"


def pseudocode(
    *, start="", before="", guard=SHORT, forced=KEEP, active=GREEDY + DESCEND, after="", dual=True
):
    first = r"\State $\bm{\lambda}_1 \gets \bm{0}$" if dual else ""
    return "\n".join(
        [
            rf"\State $\bm{{B}}_1 \gets T \bm{{\rho}}$ {first} {start}",
            rf"\For{{$t = 1, \ldots, T$}} {before}",
            rf"\If{{{guard}}} \State $x_t \gets \varnothing$ {forced}",
            rf"\Else {active} \EndIf",
            rf"\State $\bm{{B}}_{{t+1}} \gets \bm{{B}}_t - \bm{{b}}_t(x_t)$ {after}",
            r"\EndFor",
        ]
    )


def random_instance(seed, algorithm):
    random = Random(seed)

    def action(reward, low, high):
        return Action(F(reward, 1009), [F(random.randint(low, high), 997) for _ in range(M)])

    menus = [
        [action(0, -500, -100), *(action(random.randint(1, 1009), -300, 997) for _ in range(3))]
        for _ in range(9)
    ]
    sequence = [random.randrange(9) for _ in range(T)]
    return Instance(rho=RHO, beta=BETA, eta=ETA, requests=menus, sequence=sequence, algorithm=algorithm)


def greedy(menu, prices):
    return max(menu, key=lambda a: a.reward - sum(p * b for p, b in zip(prices, a.consumption, strict=True)))


def short(budgets):
    return min(budgets) < 1


# Each reference gets the requests, and a function that plays an action and returns the budgets.
def adaptive_steps(menus, play):
    duals, squares, budgets = [0] * M, [0] * M, [RHO * T] * M
    for menu in menus:
        forced = short(budgets)
        budgets = play(action := menu[0] if forced else greedy(menu, duals))
        moves = [b - RHO for b in action.consumption]
        squares = [total + move**2 for total, move in zip(squares, moves, strict=True)]
        if not forced:
            duals = [max(0, d + g / math.sqrt(1 + s)) for d, g, s in zip(duals, moves, squares, strict=True)]


def optimistic(menus, play):
    duals, last, budgets = [0] * M, None, [RHO * T] * M
    for menu in menus:
        forced = short(budgets)
        budgets = play(action := menu[0] if forced else greedy(menu, duals))
        if not forced:
            guess = action.consumption if last is None else last
            duals = [
                max(0, d + ETA * (2 * b - g - RHO))
                for d, b, g in zip(duals, action.consumption, guess, strict=True)
            ]
        last = action.consumption


def multiplicative(menus, play):
    duals, budgets = [1 / M] * M, [RHO * T] * M
    for menu in menus:
        forced = short(budgets)
        budgets = play(action := menu[0] if forced else greedy(menu, duals))
        if not forced:
            weights = [d * math.exp(ETA * (b - RHO)) for d, b in zip(duals, action.consumption, strict=True)]
            duals = [weight / max(1, sum(weights) / 2) for weight in weights]


def learnt_margin(menus, play):
    queue, least, budgets = [0] * M, math.inf, [RHO * T] * M
    for menu in menus:
        least = min(least, RHO - max(menu[0].consumption))
        forced = short(budgets)
        budgets = play(
            action := menu[0] if forced else greedy(menu, [q / least / math.sqrt(M * T) for q in queue])
        )
        if not forced:
            queue = [max(0, q + b - RHO) for q, b in zip(queue, action.consumption, strict=True)]


def hysteresis(menus, play):
    duals, resting, budgets = [0] * M, False, [RHO * T] * M
    for menu in menus:
        resting = short(budgets) or (resting and sum(budgets) < 2 * M)
        budgets = play(action := menu[0] if resting else greedy(menu, duals))
        if not resting:
            duals = [
                d + ETA * (b - RHO) if b > RHO else d / 2
                for d, b in zip(duals, action.consumption, strict=True)
            ]


EDITS = {
    adaptive_steps: pseudocode(
        active=GREEDY
        + r"\State $\lambda_{t+1,i} \gets \max\{0, \lambda_{t,i} + \frac{b_{t,i}(x_t) - \rho}"
        + r"{\sqrt{1 + \sum_{s=1}^t (b_{s,i}(x_s) - \rho)^2}}\}$ for all $i \in [m]$"
    ),
    optimistic: pseudocode(
        active=GREEDY
        + rf"\If{{$t = 1$}} {DESCEND} \Else"
        + r"\State $\bm{g} \gets 2 \bm{b}_t(x_t) - \bm{b}_{t-1}(x_{t-1}) - \bm{\rho}$"
        + r"\State Update the duals: $\bm{\lambda}_{t+1} \gets [\bm{\lambda}_t + \eta \bm{g}]_+$ \EndIf"
    ),
    multiplicative: pseudocode(
        dual=False,
        start=r"\State $\bm{\lambda}_1 \gets \frac{1}{m} \bm{1}$",
        active=GREEDY
        + r"\For{$i \in [m]$} \State $w_{t,i} \gets \lambda_{t,i} \exp(\eta (b_{t,i}(x_t) - \rho))$ \EndFor"
        + r"\State $\bm{\lambda}_{t+1} \gets \frac{\bm{w}_t}{\max\{1, \|\bm{w}_t\|_1 / 2\}}$",
    ),
    learnt_margin: pseudocode(
        dual=False,
        start=r"\State $\bm{Q}_1 \gets \bm{0}$",
        before=r"\State $c_t \gets \min_{1 \le s \le t} (\rho - \max_{i \in [m]} b_{s,i}(\varnothing))$"
        + r"\State $\bm{\lambda}_t \gets \frac{\bm{Q}_t}{c_t \sqrt{m T}}$",
        forced=r"\State $\bm{Q}_{t+1} \gets \bm{Q}_t$",
        active=GREEDY + r"\State $\bm{Q}_{t+1} \gets [\bm{Q}_t + \bm{b}_t(x_t) - \bm{\rho}]_+$",
    ),
    hysteresis: pseudocode(
        start=r"\State $h_0 \gets 0$",
        guard=r"$\min_{i \in [m]} B_{t,i} < 1$ or $h_{t-1} (2 m - \sum_{i=1}^m B_{t,i}) > 0$",
        forced=KEEP + r"\State $h_t \gets 1$",
        active=GREEDY
        + r"\State $h_t \gets 0$ \For{$i = 1, \ldots, m$} \If{$b_{t,i}(x_t) > \rho$}"
        + r"\State $\lambda_{t+1,i} \gets \lambda_{t,i} + \eta (b_{t,i}(x_t) - \rho)$"
        + r"\Else \State $\lambda_{t+1,i} \gets \lambda_{t,i} / 2$ \EndIf \EndFor",
    ),
}


def played_by(reference, instance):
    budgets, actions = [RHO * T] * M, []

    def play(action):
        actions.append(action)
        budgets[:] = [left - used for left, used in zip(budgets, action.consumption, strict=True)]
        return budgets

    reference([instance.requests[request] for request in instance.rounds()], play)
    return actions


@pytest.mark.parametrize("reference", EDITS)
def test_an_edited_algorithm_plays_as_it_is_written(algorithm_of, reference):
    algorithm = algorithm_of(EDITS[reference])
    differs = False
    for seed in range(6):
        instance = random_instance(seed, algorithm)
        run = exact.replay(instance, full=True)
        states = run.trajectory[1:]
        assert [instance.requests[s.request][s.action] for s in states] == played_by(reference, instance)
        assert run.rounded == (reference in (adaptive_steps, multiplicative, learnt_margin))
        differs |= run.plan != exact.replay(instance.with_algorithm(builtin.ALGORITHM_1)).plan

        menus = [instance.requests[request] for request in instance.rounds()]
        rewards = np.array([[a.reward for a in menu] for menu in menus], dtype=float)
        uses = np.array([[a.consumption for a in menu] for menu in menus], dtype=float)
        stream = Stream(algorithm, instance.parameters)
        blocks = [stream.play(rewards[part], uses[part]) for part in (slice(25), slice(25, T))]
        actions, forced, duals = map(np.concatenate, zip(*blocks, strict=True))
        assert (actions.tolist(), forced.tolist()) == ([s.action for s in states], [s.forced for s in states])
        assert duals == pytest.approx(np.array([s.duals for s in states], dtype=float))
    assert differs


@pytest.mark.parametrize("reference", [optimistic, learnt_margin])
def test_the_compiled_loop_agrees_with_the_interpreter(algorithm_of, reference):
    algorithm = algorithm_of(EDITS[reference])
    for seed in range(6):
        instance = random_instance(seed, algorithm)
        floats, run = simulator.run(instance), exact.replay(instance)
        assert tuple(map(tuple, floats.plan)) == run.plan
        for name in ("reward", "forced_rounds", "max_dual_l1", "min_budget", "opt_adv"):
            assert getattr(floats, name) == pytest.approx(float(getattr(run, name)))


@pytest.mark.parametrize("lines", [pseudocode(), EDITS[optimistic], EDITS[hysteresis]], ids=range(3))
def test_the_facts_of_a_program_hold_on_its_runs_and_not_on_anothers(with_pseudocode, lines):
    recognise(result := checker.read(with_pseudocode(lines)))
    own = read_bounds(with_pseudocode(lines)).algorithm
    for algorithm in (own, builtin.LATE_GUARD):
        world = run_world(result.theory, random_instance(0, algorithm))
        assert all(holds(axiom.condition, world) for axiom in result.theory.axioms) == (algorithm is own)


@pytest.mark.parametrize(
    ("lines", "known"),
    [
        (pseudocode(), builtin.ALGORITHM_1),
        (pseudocode(guard=r"$\min_{i \in [m]} B_{t,i} < 1$"), builtin.ALGORITHM_1),
        (pseudocode(guard=r"$B_{t,i} < 1$ for some $i \in [m]$"), builtin.ALGORITHM_1),
        (
            pseudocode(
                active=r"\State $x_t \gets \argmax_{x \in \mathcal{X}}"
                r"\{f_t(x) - \langle \bm{b}_t(x), \bm{\lambda}_t \rangle\}$"
                r"\State $\bm{g}_t \gets \bm{\rho} - \bm{b}_t(x_t)$"
                r"\State $\bm{\lambda}_{t+1} \gets [\bm{\lambda}_t - \eta \bm{g}_t]_+$"
            ),
            builtin.ALGORITHM_1,
        ),
        (
            pseudocode(
                start=r"\State Initialization",
                active=GREEDY.replace(r"$x_t \gets", r"Choose $x_t \in") + r"\State Play $x_t$" + DESCEND,
            ),
            builtin.ALGORITHM_1,
        ),
        (pseudocode(forced="", active=GREEDY, after=DESCEND), builtin.NO_FREEZE),
        (pseudocode(guard=r"$\exists i \in [m]: B_{t,i} \leq 1$"), None),
        (pseudocode(guard=r"$\forall i \in [m]: B_{t,i} < 1$"), None),
        (pseudocode().replace(r"T \bm{\rho}", r"2 T \bm{\rho}"), None),
        (pseudocode().replace(r"- \bm{b}_t(x_t)$", r"- [\bm{b}_t(x_t)]_+$"), None),
    ],
    ids=range(10),
)
def test_only_what_is_equal_to_a_named_algorithm_is_taken_for_it(algorithm_of, lines, known):
    algorithm = algorithm_of(lines)
    assert algorithm is known if known else algorithm != builtin.ALGORITHM_1


def test_the_least_budget_is_the_true_one_whatever_the_algorithm_believes(algorithm_of):
    algorithm = algorithm_of(pseudocode().replace(r"T \bm{\rho}", r"9 T \bm{\rho}"))
    assert min(exact.replay(random_instance(seed, algorithm)).min_budget for seed in range(5)) < 0


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"active": GREEDY + DESCEND.replace(r"\bm{b}_t", r"\bm{b}_{t+1}")}, "not there yet"),
        (
            {"active": GREEDY + DESCEND.replace(r"\eta", r"\eta \sum_{s=1}^T f_s(\varnothing)")},
            "not there yet",
        ),
        ({"active": GREEDY + DESCEND.replace(r"\eta", r"\eta \kappa")}, r"\kappa"),
        ({"active": GREEDY + DESCEND + " with probability one half"}, "with probability one half"),
        (
            {"active": GREEDY + DESCEND.replace(r"\bm{b}_t(x_t)", r"\bm{b}_t(x_{t-1})")},
            "action of another round",
        ),
        (
            {"active": GREEDY + DESCEND.replace(r"\eta", r"\sum_{s=1}^t \frac{\eta}{t + s}")},
            "sum over the rounds",
        ),
        ({"active": GREEDY + DESCEND + r"\State \Return"}, "no meaning here"),
        ({"active": GREEDY + DESCEND + r"\State Play $\varnothing$"}, "assign it to the round's action"),
    ],
    ids=range(8),
)
def test_what_cannot_be_run_is_refused_with_its_line(with_pseudocode, change, cause):
    path = with_pseudocode(pseudocode(**change))
    with pytest.raises(InputError) as refusal:
        _ = read_bounds(path).algorithm
    assert cause in refusal.value.cause
    assert path.read_text().splitlines()[refusal.value.place.line - 1].startswith(r"\Else")


def test_a_division_by_zero_names_its_round_and_line(with_pseudocode):
    path = with_pseudocode(pseudocode(active=GREEDY + DESCEND.replace(r"\eta", r"\frac{\eta}{t - 3}")))
    instance = random_instance(0, read_bounds(path).algorithm)
    with pytest.raises(InputError, match="round 3: it divides by zero") as refusal:
        exact.replay(instance)
    assert path.read_text().splitlines()[refusal.value.place.line - 1].startswith(r"\Else")
    with pytest.raises(simulator.FloatFault):
        Stream(instance.algorithm, instance.parameters).play(np.zeros((4, 1)), -np.ones((4, 1, M)))


ALONE = r"""\documentclass{article}
\begin{document}
There are $d$ resources. Let $\bm{p} = r \bm{1}$, and let
\[ L_t(a, \bm{y}) := u_t(a) - \langle \bm{y}, \bm{c}_t(a) - \bm{p} \rangle. \]
\begin{algorithm}
\KwIn{$N$, $r$, $\eta$}
$\bm{q}_1 \gets \bm{0}$, $\bm{W}_1 \gets N \bm{p}$\;
\For{$n \gets 1$ \KwTo $N$}{
  Observe $z_n = (u_n, \bm{c}_n)$\;
  \eIf{$\exists j \in [d]: W_{n,j} < 1$}{$a_n \gets o$\; $\bm{q}_{n+1} \gets \bm{q}_n$\;}{
    $a_n \gets \arg\max_{a \in A} L_n(a, \bm{q}_n)$\;
    $\bm{q}_{n+1} \gets [\bm{q}_n + \eta (\bm{c}_n(a_n) - \bm{p})]_+$\;}
  $\bm{W}_{n+1} \gets \bm{W}_n - \bm{c}_n(a_n)$\;
}
\end{algorithm}
\end{document}
"""


def test_a_pseudocode_in_other_letters_runs_with_no_spec(tmp_path):
    (path := tmp_path / "alone.tex").write_text(ALONE)
    assert read_bounds(path).algorithm is builtin.ALGORITHM_1
    path.write_text(ALONE.replace("< 1", "< 3"))
    assert "budget[i] < 3" in read_bounds(path).algorithm.lines[2]
    path.write_text(ALONE.replace(r"+ \eta", r"+ \gamma"))
    with pytest.raises(InputError, match="nothing gives") as refusal:
        _ = read_bounds(path).algorithm
    assert refusal.value.place.line == 12
