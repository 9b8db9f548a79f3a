"""Checks the paper, attacks its guarantees, and measures what the report shows."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from adversaries.algorithms import exact
from adversaries.guarantees.bounds import Bounds
from adversaries.guarantees.slack import SPLIT_GUARANTEES, measure
from adversaries.model.instance import Action, Repeat, prescribed_actions
from adversaries.programs.builtin import ALGORITHM_1
from adversaries.programs.mutants import mutants
from adversaries.search.pausing import map_pausing
from boundcheck import api
from boundcheck.output.progress import Progress
from boundcheck.report import notes
from boundcheck.report.campaign import Attack, mutant_targets, run_attacks
from boundcheck.report.findings import Findings, Paper, Ratio
from boundcheck.report.plan import QUICK, Plan, Target, targets
from verify.errors import InputError
from verify.tuning.paper import tune_paper, tuning_curve

SHARPER = notes.PAPERS / "sharper.tex"
#: Where a report keeps its copy of the sharper paper, which its commands name.
SHARPER_COPY = f"{notes.FOLDER}/sharper.tex"
STEADY, WORST = "steady demand", "worst witness"


def check_paper(paper: Path | None, spec: Path | None, allow_outside: bool, out: Path) -> Paper:
    result = api.check(paper, spec=spec, allow_outside=allow_outside)
    named = {"--paper": paper, "--spec": spec}
    folder = os.path.realpath(out)
    options = [w for key, path in named.items() if path for w in (key, os.path.relpath(path, folder))]
    return Paper(result, Bounds.of(result), options + ["--allow-outside"] * allow_outside)


def gather(paper: Paper, plan: Plan, *, seed: int, jobs: int, progress: Progress) -> Findings:
    findings = Findings(plan, seed, {"paper": paper})
    is_algorithm_1 = paper.bounds.pseudocode == ALGORITHM_1 and not paper.bounds.has_margins
    if is_algorithm_1 and paper.result.guarantees and SHARPER.exists() and not _is_sharper(paper):
        result = notes.checked(SHARPER.stem)
        findings.papers["sharper"] = Paper(result, Bounds.of(result), ["--paper", SHARPER_COPY])
    wanted = [
        target
        for source, checked in findings.papers.items()
        for target in targets(plan, source)
        if target.guarantee in checked.result.guarantees
        and (target.known_beta or "eta" in checked.result.theory.roles)  # Without a rate there is one tuning.
    ]
    wanted += mutant_targets(paper.bounds, plan) if wanted else []
    # This process measures the slack while the others attack, so its witnesses come first.
    order = sorted(wanted, key=lambda target: (not _is_measured(target, plan), -target.setting.horizon))
    bounds = {source: checked.bounds for source, checked in findings.papers.items()}
    done: dict[Target, Attack | InputError] = {}
    with closing(run_attacks(order, bounds, plan, seed=seed, jobs=jobs)) as outcomes:
        for target, outcome in outcomes:
            done[target] = outcome
            progress(len(done) / len(wanted), f"attack {len(done)} of {len(wanted)}")
            if isinstance(outcome, Attack) and _is_measured(target, plan):
                checked = findings.papers[target.source]
                checked.slack[target.guarantee] = outcome, measure(checked.result, outcome.result.witness)
    for target in wanted:
        _file(findings, target, done[target])
    for checked in findings.papers.values():
        checked.slack = dict(sorted(checked.slack.items()))
    if "sharper" in findings.papers and plan is not QUICK:
        findings.notes = [notes.study(name, seed) for name in notes.NAMES]
    findings.ratios = list(_ratios(findings))
    if plan.maps_pausing and is_algorithm_1 and findings.on("alpha-regret"):
        with suppress(InputError):  # The bound has no value there; the attacks above have said why.
            findings.pausing = map_pausing(bounds=paper.bounds)
    values = {
        name: float(value) for name, value in vars(plan.base).items() if isinstance(value, int | Fraction)
    }
    paper.tunings = [(each, tuning_curve(paper.result, each, values)) for each in tune_paper(paper.result)]
    return findings


def _file(findings: Findings, target: Target, outcome: Attack | InputError) -> None:
    if isinstance(outcome, InputError):
        if not target.mutant:  # A mutant may well divide by zero, or read what it no longer sets.
            findings.skipped.setdefault(target.guarantee, outcome.cause)
    elif target.mutant:
        findings.mutants.append((mutants(findings.paper.bounds.algorithm)[target.mutant - 1], outcome))
    else:
        findings.attacks[target] = outcome


def _is_sharper(paper: Paper) -> bool:
    return paper.result.document.path.read_bytes() == SHARPER.read_bytes()


def _is_measured(target: Target, plan: Plan) -> bool:
    at_slack_setting = Target(target.source, target.guarantee, True, plan.slack_setting)
    return target.guarantee in SPLIT_GUARANTEES and target == at_slack_setting


def _ratios(findings: Findings) -> Iterator[Ratio]:
    """Both algorithms on the same inputs, as beta grows."""
    for setting in findings.plan.along("beta"):
        if not (attack := findings.at("alpha-regret", "paper", True, setting)):
            continue
        witness = attack.result.witness
        # Each round pays in full for a full unit of everything: no algorithm can serve much over alpha of it.
        request = [
            *prescribed_actions(witness.beta, witness.resources, witness.margins),
            Action(1, [1] * witness.resources),
        ]
        steady = replace(witness, requests=(tuple(request),), sequence=(Repeat(setting.horizon, [0]),))
        alpha = findings.paper.bounds.alpha(replace(setting, eta=witness.eta, margins=witness.margins))
        for name, instance in ((STEADY, steady), (WORST, witness)):
            ours, theirs = exact.replay(instance), exact.replay(instance, baseline=True)
            if ours.opt_adv:
                shares = (float(run.reward / run.opt_adv) for run in (ours, theirs))
                yield Ratio(setting.beta, name, float(ours.opt_adv), float(alpha), *shares)
