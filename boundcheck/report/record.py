"""A report's witness files, the commands that replay them, and its `report.json`."""

from __future__ import annotations

import hashlib
import platform
import shlex
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Any

from adversaries.model.rationals import show
from adversaries.search.stochastic.distribution import KEY
from boundcheck.output.replays import instance_name, replay_command
from boundcheck.output.summary import result_json
from boundcheck.report.campaign import Attack
from boundcheck.report.findings import Findings, Paper
from boundcheck.report.folder import FORMAT, GENERATOR
from boundcheck.report.plan import MUTANT_ENGINES, WhichPaper
from verify.errors import InputError
from verify.tuning.results import Tuning

LIBRARIES = ("boundcheck", "z3-solver", "sympy", "numpy", "numba", "cvxpy", "highspy", "hypothesis", "cma")


def witness_files(findings: Findings) -> dict[str, Attack]:
    """A stochastic witness is a distribution, which `report.json` holds, so it has no file."""
    saved = findings.shown if findings.compact else [*findings.attacks.values(), *findings.shown]
    return {witness_path(attack): attack for attack in saved if not attack.result.estimate}


def witness_path(attack: Attack) -> str:
    return f"witnesses/{attack.target.name}.json"


def search_command(findings: Findings, attack: Attack) -> str:
    """Finds the same witness again."""
    target, at = attack.target, attack.target.setting
    words = ["boundcheck", "attack", target.guarantee, "--horizon", at.horizon, "--resources", at.resources]
    words += ["--rho", at.rho, "--beta", at.beta]
    words += [] if target.known_beta else ["--unknown-beta"]
    if target.mutant:
        words += [
            "--mutant",
            target.mutant,
            *(word for name in MUTANT_ENGINES for word in ("--engine", name)),
        ]
    words += ["--evaluations", attack.evaluations, "--seed", findings.seed]
    return shlex.join([*map(str, words), *findings.papers[target.source].options])


def run_command(findings: Findings, attack: Attack, *further: str) -> str:
    """Replays a saved witness, or draws the samples of a stochastic one again."""
    if attack.result.estimate:
        return search_command(findings, attack)
    # With --paper, a run would play the paper's algorithm. A mutant's witness holds its own.
    options = [] if attack.target.mutant else findings.papers[attack.target.source].options
    return shlex.join(["boundcheck", "run", witness_path(attack), "--exact", *further, *options])


def counterexample_files(paper: Paper) -> dict[int, tuple[str, dict[str, Any], str]]:
    """For each step that a run refutes: the file's name, its content, and the command that replays it."""
    found = {}
    for step in paper.result.steps:
        if step.counterexample and step.counterexample.instance is not None:
            name = f"counterexamples/{instance_name(step)}"
            command = replay_command(Path(name), paper.result, step, paper.options)
            found[step.index] = name, step.counterexample.instance, command
    return found


def replays(paper: Paper) -> dict[int, str]:
    return {index: command for index, (_, _, command) in counterexample_files(paper).items()}


def hashes(paper: Paper) -> dict[str, str]:
    """SHA-256 of each file that the verdicts depend on."""
    result = paper.result
    paths = [*result.document.files, *filter(None, [result.spec])]
    return {file_name(paper, path): hashlib.sha256(path.read_bytes()).hexdigest() for path in paths}


def file_name(paper: Paper, path: Path | str) -> str:
    """As seen from the paper's folder, so that a report tells nothing of the machine that made it."""
    folder, full = paper.result.document.path.absolute().parent, Path(path).absolute()
    return full.relative_to(folder).as_posix() if full.is_relative_to(folder) else full.name


def versions() -> dict[str, str]:
    return {"Python": platform.python_version()} | {name: version(name) for name in LIBRARIES}


def to_json(findings: Findings) -> dict[str, Any]:
    saved = witness_files(findings)
    return {
        "format": FORMAT,
        "generator": GENERATOR,
        "holds": findings.paper.result.holds,
        "broken": sorted({attack.target.guarantee for attack in findings.broken("paper")}),
        "seed": findings.seed,
        "versions": versions(),
        **{source: _paper_json(findings, source) for source in findings.papers},
        "attacks": [_attack_json(findings, a, witness_path(a) in saved) for a in findings.attacks.values()],
        "mutants": [
            {
                "number": attack.target.mutant,
                "change": mutant.change,
                "before": mutant.before,
                "after": mutant.after,
            }
            | _attack_json(findings, attack, witness_path(attack) in saved)
            for mutant, attack in findings.mutants
        ],
        "notes": [note.to_json() for note in findings.notes],
        "not_attacked": findings.skipped,
        "ratios": [asdict(ratio) for ratio in findings.ratios],
        "pausing": [
            {"rho": show(c.rho), "beta": show(c.beta), "bound": c.paused.bound}
            | {"paused": c.paused.value, "unpaused": c.unpaused.value}
            for c in findings.pausing
        ],
    }


def _paper_json(findings: Findings, source: WhichPaper) -> dict[str, Any]:
    paper = findings.papers[source]
    checked = result_json(paper.result, replays(paper))
    checked["paper"] = paper.result.document.path.name
    for entry in [
        checked["spec"],
        *(e for key in ("claims", "steps", "assumed", "problems") for e in checked[key]),
    ]:
        entry["file"] = entry["file"] and file_name(paper, entry["file"])
    return {
        "sha256": hashes(paper),
        "algorithm": None if isinstance(code := paper.bounds.pseudocode, InputError) else list(code.lines),
        "check": checked,
        "slack": {
            guarantee: {"witness": witness_path(attack), **slack.to_dict()}
            for guarantee, (attack, slack) in paper.slack.items()
        },
        "tuning": [_tuning_json(tuning) for tuning, _ in paper.tunings],
        "growth": [
            {"guarantee": guarantee, "unknown_beta": not known, "in": symbol}
            | findings.growth(guarantee, source, known, axis)
            for guarantee in findings.attacked(source)
            for known in (True, False)
            for symbol, axis in (("T", "horizon"), ("m", "resources"))
            if guarantee != "budget"
        ],
    }


def _tuning_json(tuning: Tuning) -> dict[str, Any]:
    minimum = {key: getattr(tuning.minimum, key) for key in ("bound", "rate", "value", "proved")}
    rates = [{key: value for key, value in vars(rate).items() if key != "place"} for rate in tuning.rates]
    return {"claim": tuning.claim, "holds": tuning.holds, "minimum": minimum, "rates": rates}


def _attack_json(findings: Findings, attack: Attack, saved: bool) -> dict[str, Any]:
    facts = attack.result.to_dict()
    for key in ("engines", "notes", "bound_tex", "algorithm"):
        del facts[key]
    facts |= {
        "source": attack.target.source,
        "sharper_bound": attack.sharper,
        "witness": witness_path(attack) if saved else None,
        "command": search_command(findings, attack),
    }
    if attack.result.estimate:
        witness = attack.result.witness
        requests = [
            [{"reward": show(a.reward), "consumption": list(map(show, a.consumption))} for a in request]
            for request in witness.requests
        ]
        facts["distribution"] = {"requests": requests, "probabilities": witness.extra[KEY]}
    return facts
