"""The first screen: does the paper hold, was any guarantee broken, and how tight is each?"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from boundcheck.output.messages import aligned, messages, plural
from boundcheck.output.summary import conclusion, tally
from boundcheck.report import record
from boundcheck.report.findings import Findings
from boundcheck.report.render import markup as m
from boundcheck.report.sections import words
from boundcheck.report.sections.overview import overview
from boundcheck.report.sections.sharper import factors

#: Further failures are left to the section on the proofs, so that the first screen stays one.
MOST_FAILURES = 3


def opening(findings: Findings) -> Iterator[m.Block]:
    yield m.Answers([_holds(findings), *([_broken(findings), _tight(findings)] if findings.on() else [])])
    yield from _failures(findings)
    for guarantee, cause in findings.skipped.items():
        yield m.Paragraph(
            (m.Strong(f"{words.TITLES[guarantee]}: attacks were left out"), f", since {cause}.")
        )
    if not findings.paper.result.guarantees:
        text = "Nothing was attacked: no guarantee of an allocation algorithm was found in this paper."
        yield m.Paragraph(text)
    if findings.on():
        head = ["Guarantee", "Stated bound", "Worst found", "Bound there", "Share of the bound"]
        yield m.Table(head, [_row(findings, guarantee) for guarantee in findings.attacked()])
    yield from overview(findings)


def terminal_lines(findings: Findings) -> Iterator[str]:
    paper = findings.paper
    for message in messages(paper.result, {})[:MOST_FAILURES]:
        yield message.text() + "\n"
    yield conclusion(paper.result)
    for guarantee in findings.attacked():
        if worst := findings.worst(guarantee):
            state = "BROKEN" if worst.result.broken else "not broken"
            yield f"{guarantee}: {state}; at worst {words.achievement(worst)}".replace("\xa0", " ")
    yield from (f"{name}: attacks were left out, since {cause}" for name, cause in findings.skipped.items())
    if sharper := findings.papers.get("sharper"):
        state = "BROKEN" if findings.broken("sharper") else "not broken"
        yield f"The project's sharper theorem: {'proved' if sharper.result.holds else 'NOT PROVED'}, {state}"


def _holds(findings: Findings) -> m.Answer:
    result, question = findings.paper.result, "Does the paper hold?"
    counts, steps = tally(result.steps), plural(len(result.steps), "step")
    cited = [claim.name for claim in result.claims if claim.cited]
    given = f" Taken as true without proof: {', '.join(cited)}." if cited else ""
    if result.holds:
        proved = plural(len(result.claims) - len(cited), "claim")
        detail = f"Its {steps} and {proved} are proved, for all values in scope.{given}"
        return m.Answer(question, "Yes, given what it cites" if cited else "Yes", "good", detail)
    found = ", ".join(f"{count} {verdict}" for verdict, count in counts.items() if count)
    detail = f"Of {steps}: {found}." if found else "It has no step to check."
    if failing := sum(not claim.stands for claim in result.claims):
        detail += f" Claims not proved: {failing} of {len(result.claims)}."
    if result.problems:
        detail += f" {plural(len(result.problems), 'other problem')}."
    if counts["conditional"]:
        detail += " A conditional step is proved only from one that failed."
    detail += given
    if counts["refuted"]:
        return m.Answer(question, "No: a step is false", "bad", detail)
    return m.Answer(question, "Not shown", "open", f"{detail} No step was found false.")


def _broken(findings: Findings) -> m.Answer:
    question, attacks = "Was any guarantee broken?", findings.on()
    if broken := findings.broken("paper"):
        names = " and ".join(dict.fromkeys(words.QUANTITIES[attack.target.guarantee] for attack in broken))
        return m.Answer(
            question, "Yes", "bad", f"The bound on the {names}, in {len(broken)} of {len(attacks)} attacks."
        )
    telling, longest = sum(a.telling for a in attacks), max(a.target.setting.horizon for a in attacks)
    caught = sum(attack.result.broken for _, attack in findings.mutants)
    detail = f"Not in {len(attacks)} attacks up to T = {longest:,}, of which {telling} could have."
    if findings.mutants:
        detail += f" The search breaks {caught} of {len(findings.mutants)} mutants of the algorithm."
    return m.Answer(question, "No", "good" if telling and not findings.skipped else "open", detail)


def _tight(findings: Findings) -> m.Answer:
    question, shares = "How tight are the bounds?", {}
    for guarantee in findings.attacked():
        if (worst := findings.worst(guarantee)) and worst.telling and worst.result.share is not None:
            shares[words.QUANTITIES[guarantee]] = worst.result.share
    if not shares:
        return m.Answer(question, "Not measured", "open", "No attack met a bound that says anything.")
    span = " to ".join(
        dict.fromkeys(f"{share:.0%}" for share in (min(shares.values()), max(shares.values())))
    )
    each = ", ".join(f"{name} {share:.0%}" for name, share in shares.items())
    detail: m.Inline = f"The most that an input reached: {each}."
    if (
        (sharper := findings.papers.get("sharper"))
        and sharper.result.holds
        and not findings.broken("sharper")
    ):
        near = factors(findings.on("alpha-regret"))
        ending = (
            f", within a factor {math.ceil(near[-1] * 10) / 10} of the α-regret witnesses." if near else "."
        )
        detail = (detail, " This project proves ", m.Link("a sharper bound", "#sharper"), ending)
    return m.Answer(question, f"{span} reached", "plain", detail)


def _failures(findings: Findings) -> Iterator[m.Block]:
    paper = findings.paper
    found = sorted(messages(paper.result, record.replays(paper)), key=lambda each: each.verdict != "refuted")
    for message in found[:MOST_FAILURES]:
        place = replace(message.place, file=record.file_name(paper, message.place.file))
        yield m.Verbatim(f"{place}: {message.headline}\n{aligned(message.details)}".rstrip())
    if len(found) > MOST_FAILURES:
        yield m.Paragraph((m.Link(f"And {len(found) - MOST_FAILURES} more", "#proofs"), "."))
    for guarantee in findings.attacked():
        if (worst := findings.worst(guarantee)) and worst.result.broken:
            yield m.Paragraph(
                (
                    m.Strong(f"{words.TITLES[guarantee]} is broken"),
                    f" at {words.where_found(worst)}: {words.achievement(worst)}. From this folder:",
                )
            )
            yield m.Verbatim(record.run_command(findings, worst))


def _row(findings: Findings, guarantee: str) -> list[m.Inline]:
    """The known-beta tuning leads, unless only the other one is broken or was attacked."""
    found = filter(None, (findings.worst(guarantee, known_beta=known) for known in words.TUNINGS))
    worst, *others = sorted(found, key=lambda attack: not attack.result.broken)
    result = worst.result
    stated = findings.paper.bounds.get(guarantee, worst.target.known_beta)
    share: m.Inline = words.share_bar(result.share) if result.share is not None else ""
    if result.broken or not worst.telling or not share:
        share = (share, " ", words.outcome(worst))
    for other in others:
        if other.result.share is not None and other.telling:
            tuning = words.TUNINGS[other.target.known_beta]
            share = (share, m.Aside(f"{words.percent(other.result.share)} with {tuning}"))
    name = m.Link(words.TITLES[guarantee], "#guarantees"), m.Aside(words.capitalised(result.claim))
    value: m.Inline = words.reached(worst), m.Aside(words.where_found(worst))
    bound = words.number(result.bound)
    if guarantee == "budget" and not result.broken:
        value, bound = "no overdraft", ""
    return [name, m.Math(stated.tex), value, bound, share]
