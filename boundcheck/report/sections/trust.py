"""What the verdicts rest on, and what it takes to make the same report again."""

from __future__ import annotations

from collections.abc import Iterator

from boundcheck.output.messages import plural
from boundcheck.report import record
from boundcheck.report.findings import Findings
from boundcheck.report.render import markup as m

_SPECS = {
    "option": "was named in the call",
    "beside": "lies beside the paper",
    "bundled": "is bundled with boundcheck",
}


def trust(findings: Findings) -> Iterator[m.Block]:
    paper, result = findings.paper, findings.paper.result
    spec = (m.Code(result.spec.name), f" {_SPECS[result.spec_origin]}.") if result.spec else "There is none."
    items: list[m.Inline] = [
        (
            m.Strong("The reading."),
            " A verdict is about a formula as it was read and is shown above, and about no prose.",
        ),
        (m.Strong("The spec"), ", which says what the text leaves unsaid. ", spec),
        (
            m.Strong("The kernel"),
            ", which replays every proof: its rules, the textbook facts, and z3 for arithmetic. ",
            m.say("`boundcheck check --certificates DIR` writes z3's part out for a second solver."),
        ),
    ]
    if cited := [claim.name for claim in result.claims if claim.cited]:
        items.append((m.Strong("The cited claims"), f", which are not checked: {', '.join(cited)}."))
    if trusted := [given.text for given in result.assumed if given.kind == "trusted"]:
        items.append((m.Strong("What the spec assumes:"), " ", m.joined(map(m.Math, trusted), "; "), "."))
    if findings.attacks:
        text = (
            " Floats only propose witnesses. Stochastic regret is a statistical estimate. That no attack "
            "breaks a bound is evidence, and no proof."
        )
        items.append((m.Strong("The exact replay"), " of the paper's pseudocode.", text))
    yield m.Bullets(items)
    if result.unchecked:
        yield m.Paragraph(f"Not checked: {plural(result.unchecked, 'inline relation')} in running text.")
    if rules := sorted({rule for step in result.steps for rule in step.rules}):
        yield m.Fold(f"The {plural(len(rules), 'rule')} that the proofs use", [m.Bullets(rules)])
    if result.assumed:
        rows: list[list[m.Inline]] = [
            [
                f"{record.file_name(paper, given.place.file)}:{given.place.line}",
                m.Math(given.text),
                given.kind + (f" in {given.claim}" if given.claim else ""),
            ]
            for given in result.assumed
        ]
        yield m.Fold(
            f"The {plural(len(rows), 'formula')} taken as given", [m.Table(["Where", "Formula", "As"], rows)]
        )
    yield m.Heading("Versions, seed and hashes")
    versions = ", ".join(f"{name} {version}" for name, version in record.versions().items())
    effort = f" Seed {findings.seed}, and up to {findings.plan.evaluations:,} evaluations an attack."
    yield m.Paragraph(f"{versions}.{effort if findings.attacks else ''}")
    hashes = [pair for checked in findings.papers.values() for pair in record.hashes(checked).items()]
    yield m.Table(["File", "SHA-256"], [[name, m.Code(digest)] for name, digest in hashes])
    yield m.Paragraph(("All figures are in ", m.Link(m.Code("report.json"), "report.json"), "."))
