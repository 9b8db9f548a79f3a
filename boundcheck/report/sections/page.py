"""The sections in their order. One that has nothing to say about a paper is left out."""

from __future__ import annotations

from boundcheck.output.progress import Progress
from boundcheck.report.findings import Findings
from boundcheck.report.plan import QUICK
from boundcheck.report.render import markup as m
from boundcheck.report.sections.guarantees import guarantees
from boundcheck.report.sections.mutants import mutants
from boundcheck.report.sections.notes import notes
from boundcheck.report.sections.opening import opening
from boundcheck.report.sections.proofs import proofs
from boundcheck.report.sections.ratio import ratio
from boundcheck.report.sections.sharper import sharper
from boundcheck.report.sections.slack import slack
from boundcheck.report.sections.trust import trust
from boundcheck.report.sections.tuning import tuning
from boundcheck.report.sections.witnesses import witnesses


def page(findings: Findings, progress: Progress) -> m.Page:
    contents = [
        ("proofs", "The proofs, step by step", proofs(findings.paper)),
        ("slack", "Where the proofs are loose", slack(findings)),
        ("tuning", "The learning rate", tuning(findings)),
        ("guarantees", "The guarantees under attack", guarantees(findings)),
        ("witnesses", "The worst witnesses", witnesses(findings)),
        ("sharper", "A sharper theorem", sharper(findings)),
        ("notes", "Open problems", notes(findings)),
        ("ratio", "The competitive ratio, measured", ratio(findings)),
        ("mutants", "Mutants of the algorithm", mutants(findings)),
        ("trust", "What is trusted", trust(findings)),
    ]
    sections = []
    for done, (anchor, title, blocks) in enumerate(contents):
        progress(done / len(contents), f"writing: {title.lower()}")
        sections.append(m.Section(anchor, title, list(blocks)))
    document = findings.paper.result.document
    subtitle = m.say("What boundcheck finds in {file}.", file=m.Code(document.path.name))
    if findings.plan is QUICK and findings.attacks:
        subtitle = (subtitle, " This is a quick report, with few and short attacks.")
    title = document.title or document.path.name
    return m.Page(
        title, subtitle, list(opening(findings)), [section for section in sections if section.blocks]
    )
