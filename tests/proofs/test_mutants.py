"""The prover against the evaluator: whatever the edit, nothing that is false on a run may be proved."""

import re
from collections import defaultdict
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

import verify
from adversaries.guarantees.bounds import Bounds, Setting
from adversaries.guarantees.measurement import Measurement
from adversaries.guarantees.short_runs import CLIMBING, climb
from adversaries.guarantees.worlds import world_of
from adversaries.model.instance import Action, Instance
from verify.check import checker
from verify.check.checker import check, read
from verify.check.diagnosis import Diagnosis
from verify.refute.judge import Judge

#: The papers about Algorithm 1. The random instances here do not fit the other papers' models.
PAPERS = [
    Path(verify.__file__).parent / "papers" / f"{name}.tex" for name in ("replenishable-budgets", "sharper")
]
ORIGINAL = PAPERS[0]
COPIES = 2
#: A constant that is no subscript or spacing, a sign, or a relation.
SITE = re.compile(r"(?<![\w_^.])(?<!_\{)\d+|(?<=\s)[-+](?=\s)|\\leq|\\geq|(?<=&)=")
REPLACEMENTS = {"+": ["-"], "-": ["+"], r"\leq": [r"\geq", "< "], r"\geq": [r"\leq", "> "], "=": ["<", ">"]}


def random_instance(seed, bounds):
    """Every third one is short and has a distribution. Every fourth has one of the paper's learning rates."""
    random = Random(seed)

    def between(low, high):
        return random.choice([high, low, low + (high - low) * Fraction(random.randint(0, 8), 8)])

    m, horizon = random.randint(1, 3), random.choice((1, 4) if seed % 3 == 0 else (4, 9, 16))
    rho, beta = Fraction(random.randint(1, 7), 8), between(0, Fraction(1))
    eta = Fraction(random.choice((1, 2, 2, 8)), 4 * m)
    if seed % 4 == 0:
        eta = bounds.rate(Setting(horizon, m, rho, beta), known_beta=seed % 8 == 0)
    requests = [
        [Action(0, [-between(beta, 1) for _ in range(m)])]
        + [Action(between(0, 1), [between(-1 + k, 1) for _ in range(m)]) for k in range(random.randint(1, 2))]
        for _ in range(2)
    ]
    sequence = [random.randrange(2) for _ in range(horizon)]
    extra = {"distribution": ["1/3", "2/3"]} if seed % 3 == 0 else {}
    return Instance(
        rho=rho,
        beta=beta,
        eta=eta,
        requests=requests,
        sequence=sequence,
        extra=extra,
        algorithm=bounds.algorithm,
    )


def special_instances(bounds):
    """A case that short runs miss: a tuned rate that is small enough for the lemmas."""
    tuned = Setting(144, 1, Fraction(3, 4), Fraction(1, 4))
    void, greedy = Action(0, [-tuned.beta]), Action(1, [1])
    for known_beta in (True, False):
        eta = bounds.rate(tuned, known_beta)
        yield Instance(
            rho=tuned.rho,
            beta=tuned.beta,
            eta=eta,
            requests=[[void, greedy]],
            sequence=[0] * 144,
            algorithm=bounds.algorithm,
        )


def statuses(result, instances, indices):
    """For each step, the set of its statuses on the instances."""
    found, run = defaultdict(set), None
    for instance in instances:
        place = instance, *world_of(result.theory, instance)
        run = run.on(*place) if run else Measurement(result, *place)
        for index in indices:
            found[index].add(run.least(index)[0].status)
    return found


@pytest.mark.parametrize("paper", PAPERS, ids=lambda paper: paper.stem)
def test_every_step_and_axiom_is_true_on_random_runs(paper):
    result = read(paper)
    bounds = Bounds.of(result)
    instances = [*(random_instance(seed, bounds) for seed in range(9)), *special_instances(bounds)]
    judge = Judge(next(step.question for step in result.steps if step.question))
    assert all(judge.lawful(world_of(result.theory, instance)[0]) for instance in instances)
    found = statuses(result, instances, [step.index for step in result.steps])
    assert [result.steps[index].place.line for index in found if "fails" in found[index]] == []
    assert sum("holds" in seen for seen in found.values()) >= 0.85 * len(result.steps)


def test_the_steps_about_large_duals_are_true_when_the_duals_climb():
    result = read(ORIGINAL)
    instance = climb(Setting(int(CLIMBING[0]), int(CLIMBING[1]), *CLIMBING[2:])).instance(
        Bounds.of(result).algorithm
    )
    indices = [step.index for step in result.steps if step.claim == "selfb"]
    assert set().union(*statuses(result, [instance], indices).values()) == {"holds"}


def mutated(result, lines, random):
    """The paper with one edit in each proof and one in the outlines, and the lines that were edited."""
    by_claim = defaultdict(set)
    for step in result.steps:
        if step.kind in ("proof", "text") and step.place.line > result.claims[0].place.line:
            by_claim[step.claim or ""].update(range(step.place.line, step.end_line + 1))
    lines, edited = list(lines), set()
    for numbers in by_claim.values():
        sites = [(n, site) for n in sorted(numbers) for site in SITE.finditer(lines[n - 1])]
        number, site = random.choice(sites)
        options = REPLACEMENTS.get(site[0]) or [str(int(site[0]) + 1), str(abs(int(site[0]) - 1))]
        line = lines[number - 1]
        lines[number - 1] = line[: site.start()] + random.choice(options) + line[site.end() :]
        edited.add(number)
    return "\n".join(lines), edited


@pytest.mark.parametrize("seed", range(COPIES))
def test_no_false_mutant_is_proved(seed, tmp_path, lasting_memory, monkeypatch):
    # Why a step fails does not matter here, and finding that out takes most of the time.
    monkeypatch.setattr(Diagnosis, "record", lambda self, step, *_: setattr(step, "verdict", "refuted"))
    monkeypatch.setattr(checker, "explain_statements", lambda *_: None)
    original = read(ORIGINAL)
    text, edited = mutated(original, ORIGINAL.read_text().split("\n"), Random(seed))
    (tmp_path / "main.tex").write_text(text)
    result = check(tmp_path / "main.tex", ORIGINAL.with_suffix(".toml"), memory=lasting_memory)
    mutants = [s for s in result.steps if s.question and edited & set(range(s.place.line, s.end_line + 1))]
    bounds = Bounds.of(original)
    instances = [*(random_instance(n, bounds) for n in range(14)), *special_instances(bounds)]
    found = statuses(result, instances, [step.index for step in mutants])
    false = [step for step in mutants if "fails" in found[step.index]]
    assert len(false) >= 3, "too few mutants are false for the test to show anything"
    assert [s.reading for s in false if s.verdict == "proved" and not s.rests_on_unproved] == []
    assert not result.holds
