"""`check --proofs` and `recheck`: what is saved replays, and what is tampered with does not."""

import json
import subprocess
import sys
from random import Random

import pytest

from boundcheck import cli
from verify.errors import InputError
from verify.evaluate.failures import NoValue
from verify.evaluate.world import evaluate
from verify.kernel.translate import term_of
from verify.logic.terms import apply, implies
from verify.logic.theory import Theory
from verify.recheck.reading import replay
from verify.refute.assignments import random_world

PAPER = r"""
\documentclass{article}
\newtheorem{lemma}{Lemma}
\begin{document}
\begin{lemma}\label{squares}
Let $c > 0$ and let $n \geq 1$ be an integer. Then
\[ \sum_{t=1}^n 2 a_t \leq \sum_{t=1}^n \frac{a_t^2}{c} + c n. \]
\end{lemma}
\begin{proof}
\[ \sum_{t=1}^n 2 a_t \leq \sum_{t=1}^n \left(\frac{a_t^2}{c} + c\right)
   = \sum_{t=1}^n \frac{a_t^2}{c} + c n. \]
\end{proof}
\end{document}
"""


def saved(folder, text):
    (folder / "paper.tex").write_text(text)
    cli.run(["check", str(folder / "paper.tex"), "--proofs", str(folder / "proofs.json")])
    return folder / "proofs.json"


@pytest.fixture(scope="module")
def proofs(tmp_path_factory):
    return saved(tmp_path_factory.mktemp("proofs"), PAPER)


def test_each_theorem_is_printed_with_its_assumptions(command, proofs):
    outcome = command("recheck", proofs)
    assert outcome.status == 0
    assert "assuming 0 < c" in outcome.out and r"\sum_{t=1}^{n} 2 a_{t} \leq" in outcome.out
    data = json.loads(command("recheck", proofs, "--format", "json").out)
    assert data["holds"] and {theorem["status"] for theorem in data["theorems"]} == {"proved"}
    assert "0 < c" in data["theorems"][-1]["assumptions"] and data["theorems"][-1]["defined"]


def test_no_reader_and_no_search_is_loaded(proofs):
    code = (
        f"import sys; from boundcheck import cli; cli.run(['recheck', {str(proofs)!r}]); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split()
    assert "verify.kernel.theorems" in loaded
    others = ("latex", "syntax", "elaborate", "prose", "structure", "search")
    assert not {f"verify.{name}" for name in others}.union({"sympy", "lark", "numpy"}).intersection(loaded)


def test_a_failed_step_is_shown_under_what_rests_on_it(command, tmp_path):
    wrong = PAPER.replace(r"\frac{a_t^2}{c}", r"\frac{a_t^2}{2c}")
    outcome = command("recheck", saved(tmp_path, wrong), "--format", "json")
    data = json.loads(outcome.out[outcome.out.index("{\n") :])
    assert outcome.status == 1 and data["admitted"][0]["status"] == "admitted"
    assert data["theorems"][-1]["status"] == "conditional"
    assert data["theorems"][-1]["admitted"] == [data["admitted"][0]["number"]]


def changed(proofs, folder, edit):
    data = json.loads(proofs.read_text())
    edit(data)
    (folder / "changed.json").write_text(json.dumps(data))
    return folder / "changed.json"


def doubling(data):
    """Terms that each use the one before twice, and so stand for a huge tree."""
    for _ in range(60):
        data["terms"].append({"type": "apply", "op": "add", "args": [len(data["terms"]) - 1] * 2})


@pytest.mark.parametrize(
    ("edit", "status", "words"),
    [
        (lambda data: data["theorems"][-1].update(assumptions=[]), 1, "not in scope"),
        (lambda data: data["theorems"][-1].update(uses=[]), 1, "not in scope"),
        (lambda data: data["theorems"][-1].update(origin="admitted"), 1, "1 admitted"),
        (lambda data: data.update(theorems=[]), 1, "0 proved"),
        (lambda data: data["theorems"][0].update(uses=[0]), 2, "not defined before"),
        (lambda data: data["theorems"][0].pop("proof"), 2, "do not fit"),
        (lambda data: data["proofs"][0].update(rule="Trust"), 2, "no rule `Trust`"),
        (lambda data: data["proofs"][0].update(premises=[0]), 2, "proofs[0]"),
        (lambda data: data.update(format=2), 2, "its format is 2"),
        (lambda data: data.pop("terms"), 2, "terms"),
        (doubling, 2, "parts"),
    ],
)
def test_a_changed_file_is_refused(command, proofs, tmp_path, edit, status, words):
    outcome = command("recheck", changed(proofs, tmp_path, edit))
    assert outcome.status == status and words in outcome.out + outcome.err


@pytest.mark.parametrize("text", ["", "[]", "{", "[" * 100_000, '{"format": "1"}'], ids=len)
def test_what_is_no_file_of_proofs_is_refused(command, tmp_path, text):
    (tmp_path / "proofs.json").write_text(text)
    outcome = command("recheck", tmp_path / "proofs.json")
    assert outcome.status == 2 and "it is no file of proofs" in outcome.err


def leaves(data):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        if isinstance(value, dict | list):
            yield from leaves(value)
        elif key not in ("origin", "format", "name"):
            yield data, key


def tamper(random, data):
    holder, key = random.choice(list(leaves(data)))
    words = [
        "ge",
        "gt",
        "eq",
        "<",
        "=",
        "add",
        "mul",
        "int",
        "size",
        "bool",
        "vector",
        "prod",
        "3",
        "-1",
        "Evident",
    ]
    value = holder[key]
    holder[key] = (
        max(value + random.choice([-2, -1, 1, 2]), 0) if type(value) is int else random.choice(words)
    )


def is_false_somewhere(theorem):
    guards = apply("and", *map(term_of, theorem.guards))
    statement = implies(guards, term_of(theorem.whole.body))
    for seed in range(4):
        try:
            if evaluate(statement, random_world([statement], seed, theory=Theory())) is False:
                return True
        except NoValue:
            continue
    return False


def test_random_tampering_gives_no_false_theorem(proofs, tmp_path):
    caught, honest = 0, {entry.theorem.whole.condition for entry in replay(proofs)}
    for seed in range(70):
        try:
            entries = replay(changed(proofs, tmp_path, lambda data, seed=seed: tamper(Random(seed), data)))
        except InputError:
            caught += 1
            continue
        caught += any(entry.theorem is None for entry in entries)
        new = [e.theorem for e in entries if e.theorem and e.theorem.whole.condition not in honest]
        assert not any(map(is_false_somewhere, new)), seed
    assert caught >= 45
