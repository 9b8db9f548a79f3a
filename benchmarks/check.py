"""A cold `boundcheck check` beside importing its solvers, and beside a paper ten times as long.

Usage: python benchmarks/check.py [PAPER.tex] [--rounds N]
Prints a Markdown table, and exits with 1 if a target is missed.
"""

from __future__ import annotations

import argparse
import compileall
import json
import math
import re
import statistics
import subprocess
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path
from typing import Any

from boundcheck import check
from verify.files import read_text, read_toml
from verify.results import CheckResult

GROWTH = 10
COLD_TARGET, GROWTH_TARGET = 6, 12
_ENVIRONMENT = r"\\begin\{(restatable|theorem|lemma|proposition|corollary|claim|proof)\}.*?\\end\{\1\}"


def lengthened(result: CheckResult, folder: Path) -> Path:
    """The paper with its claims and proofs repeated under new labels, until it has ten times the steps."""
    source = read_text(result.document.path)
    body, end, rest = source.rpartition(r"\end{document}")
    repeated = sum(step.claim is not None for step in result.steps)
    if len(result.document.files) > 1 or not end or not repeated:
        sys.exit("only a paper in one file, with steps in its claims, can be lengthened")
    macros = re.findall(r"\\begin\{restatable\}(?:\[[^]]*\])?\{\w+\}\{(\w+)\}", body)
    pieces = re.finditer("|".join([_ENVIRONMENT, *(rf"\\{macro}\*" for macro in macros)]), body, re.S)
    claims = "\n\n".join(piece[0] for piece in pieces)
    names = "|".join(map(re.escape, {*macros, *re.findall(r"\\label\{([^}]*)\}", claims)}))
    named = re.compile(rf"((?:label|ref|\{{(?:lemma|theorem)\}})\{{(?:{names})(?=\}})|\\(?:{names})(?=\*))")
    spec: dict[str, Any] = read_toml(result.spec) if result.spec else {"format": 1}
    originals = dict(spec.get("claims", {}))
    for copy in range(math.ceil((GROWTH - 1) * len(result.steps) / repeated)):
        suffix = "copy" + "i" * copy
        body += "\n\n" + named.sub(rf"\1{suffix}", claims)
        for label, entry in originals.items():
            uses = [used + suffix for used in entry.get("uses", [])]
            spec["claims"][label + suffix] = entry | {"uses": uses, "guarantee": ""}
    (folder / "long.toml").write_text("".join(f"{key} = {_toml(value)}\n" for key, value in spec.items()))
    (folder / "long.tex").write_text(f"{body}\n{end}{rest}")
    return folder / "long.tex"


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_toml(key)} = {_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def timed(arguments: list[str]) -> tuple[float, str]:
    started = time.perf_counter()
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    if done.returncode > 1 or "Traceback" in done.stderr:
        sys.exit(done.stderr)
    return time.perf_counter() - started, done.stdout


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paper", nargs="?", type=Path, help="default: the bundled paper")
    parser.add_argument("--rounds", type=int, default=5, help="the median of this many runs counts")
    options = parser.parse_args()
    result = check(options.paper)
    # As pip does for an installed package, sympy among them. No result is cached between runs.
    for package in ("verify", "adversaries", "boundcheck"):
        compileall.compile_dir(import_module(package).__path__[0], quiet=2)
    with tempfile.TemporaryDirectory() as folder:
        papers = result.document.path, lengthened(result, Path(folder))
        commands = [["-c", "import sympy, z3"]]
        commands += [["-m", "boundcheck", "check", str(paper), "--format", "json"] for paper in papers]
        # In turns, so that a busy moment of the machine falls on all alike.
        rounds = [[timed(command) for command in commands] for _ in range(options.rounds)]
    imports, cold, long = (
        statistics.median(seconds for seconds, _ in runs) for runs in zip(*rounds, strict=True)
    )
    counts = [json.loads(output)["counts"] for _, output in rounds[0][1:]]
    steps = [f"{count['proved']} of {sum(count.values())}" for count in counts]
    print("| Run | Steps proved | Seconds | Ratio | Target |\n|---|--:|--:|--:|--:|")
    print(f'| `python -c "import sympy, z3"` | | {imports:.2f} | | |')
    print(f"| cold `check` | {steps[0]} | {cold:.2f} | {cold / imports:.1f} × the import | {COLD_TARGET} |")
    print(
        f"| ten times as long | {steps[1]} | {long:.2f} | {long / cold:.1f} × the paper | {GROWTH_TARGET} |"
    )
    return int(cold > COLD_TARGET * imports or long > GROWTH_TARGET * cold)


if __name__ == "__main__":
    sys.exit(main())
