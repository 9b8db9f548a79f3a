"""From a paper to a report's folder."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from adversaries.model import instance_files
from boundcheck.output.printing import plain
from boundcheck.output.progress import Progress
from boundcheck.report import folder, notes, record
from boundcheck.report.findings import Findings, Paper
from boundcheck.report.gather import gather
from boundcheck.report.plan import Plan
from boundcheck.report.render import html, markdown
from boundcheck.report.sections.overview import poster
from boundcheck.report.sections.page import page

#: The share of the progress bar that the attacks take.
ATTACKING = 0.8


def build(
    paper: Paper, out: Path, plan: Plan, *, seed: int, jobs: int, compact: bool, progress: Progress
) -> tuple[Findings, dict[str, Any]]:
    """Writes the report, and returns what it found and the content of its `report.json`."""
    findings = gather(
        paper, plan, seed=seed, jobs=jobs, progress=lambda done, doing: progress(ATTACKING * done, doing)
    )
    findings.compact = compact
    files = _files(findings, lambda done, doing: progress(ATTACKING + (1 - ATTACKING) * done, doing))
    index = plain(record.to_json(findings) | {"files": sorted([*files, folder.INDEX])})
    folder.publish(out, files | {folder.INDEX: _one_record_a_line(index) + "\n"})
    progress(1, "done")
    return findings, index


def _files(findings: Findings, progress: Progress) -> dict[str, str]:
    document = page(findings, progress)
    files = {"README.md": markdown.render(document)}
    pictures = [*document.pictures(), *filter(None, [poster(findings)])]
    if not findings.compact:
        files["index.html"] = html.render(document)
    files |= {f"figures/{picture.name}.svg": picture.svg for picture in pictures}
    files |= {
        name: instance_files.dumps(a.result.witness) for name, a in record.witness_files(findings).items()
    }
    files |= {
        name: json.dumps(data) + "\n"
        for name, data, _ in record.counterexample_files(findings.paper).values()
    }
    if "sharper" in findings.papers:
        files |= notes.copies(["sharper", *(note.name for note in findings.notes)])
    return files


def _one_record_a_line(value: Any, indent: str = "") -> str:
    """JSON with a line for each item of a list: far smaller than indented JSON, and it diffs well."""
    deeper = indent + " "
    if isinstance(value, dict) and value:
        lines = (
            f"{deeper}{json.dumps(key)}: {_one_record_a_line(item, deeper)}" for key, item in value.items()
        )
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value:
        lines = (deeper + json.dumps(item, separators=(",", ":")) for item in value)
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return json.dumps(value)
