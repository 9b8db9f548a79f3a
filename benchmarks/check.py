"""The editing loop: a cold `check`, a failing one, a save under `--watch`, and papers with many claims.

Usage: python benchmarks/check.py [PAPER.tex] [--rounds N] [--saves N]
Prints a Markdown table, and exits with 1 if a target is missed.
"""

from __future__ import annotations

import argparse
import compileall
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from boundcheck import check
from verify.files import read_text
from verify.results import CheckResult

CLAIMS = 20
_CLAIM = r"""
\begin{lemma}
Let $a > 0$, let $T \ge 1$ be an integer, and let $u_t \in [0, N]$ for all $t \in [T]$. Then
\[ \sum_{t=1}^T (u_t + N a)^2 \le N \cdot N T (1 + a)^2. \]
\end{lemma}
\begin{proof}
We have
\[ \sum_{t=1}^T (u_t + N a)^2 \le \sum_{t=1}^T (N + N a)^2 = N \cdot N T (1 + a)^2. \]
\end{proof}
"""


class Row(NamedTuple):
    name: str
    figure: str
    ratio: float
    against: str
    target: float


def with_distinct_claims(count: int, folder: Path) -> Path:
    """A paper whose lemmas all have other constants, so that no work is shared between them."""
    lemmas = "".join(_CLAIM.replace("N", str(number + 2)) for number in range(count))
    path = folder / f"claims{count}.tex"
    path.write_text(rf"\newtheorem{{lemma}}{{Lemma}}\begin{{document}}{lemmas}\end{{document}}")
    return path


def edited_lines(result: CheckResult) -> Iterator[tuple[list[str], int]]:
    """The paper's lines, with the position of one in each proof: the middle line of its displayed steps."""
    lines = read_text(result.document.path).splitlines()
    for claim in result.claims:
        steps = [s for s in result.steps if (s.claim, s.kind) == (claim.label, "proof")]
        positions = [s.end_line - 1 for s in steps if re.search(r"&\s*\\leq?\b", lines[s.end_line - 1])]
        if positions:
            yield lines, positions[len(positions) // 2]


def with_summand(lines: list[str], position: int, summand: str) -> str:
    """The paper with something added to the larger side of the inequality on one line."""
    line = re.sub(r"&\s*\\leq?\b", lambda found: f"{found[0]} {summand} +", lines[position], count=1)
    return "\n".join([*lines[:position], line, *lines[position + 1 :]])


def seconds(*arguments: object, status: int = 0) -> float:
    started = time.perf_counter()
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True)
    if done.returncode != status:
        sys.exit(f"{arguments} gave status {done.returncode}:\n{done.stdout}{done.stderr}")
    return time.perf_counter() - started


def checking(paper: Path, status: int = 0) -> float:
    return seconds("-m", "boundcheck", "check", paper, "--format", "json", status=status)


def watching(result: CheckResult, paper: Path, saves: int) -> tuple[float, float, float]:
    """The median seconds of a check after a one-line edit, and the megabytes after a tenth and all saves."""
    edits = list(edited_lines(result))
    paper.write_text(read_text(result.document.path))
    words = [sys.executable, "-m", "boundcheck", "check", str(paper), "--watch", "--format", "json"]
    times, memory = [], []
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        assert process.stdout is not None
        process.stdout.readline()
        for save in range(saves):
            # Each save is new, and true: the line is not taken from an earlier one.
            (scratch := paper.with_suffix(".new")).write_text(
                with_summand(*edits[save % len(edits)], f"{save + 1} - {save + 1}")
            )
            scratch.replace(paper)
            times.append(json.loads(process.stdout.readline())["seconds"])
            status = Path(f"/proc/{process.pid}/status").read_text()
            memory.append(int(status.split("VmRSS:")[1].split()[0]) / 1024)
        process.kill()
    return statistics.median(times), memory[saves // 10], memory[-1]


def measure(result: CheckResult, folder: Path, rounds: int, saves: int) -> list[Row]:
    slips = []
    for number, edit in enumerate(edited_lines(result)):
        slips.append(folder / f"slip{number}.tex")
        slips[-1].write_text(with_summand(*edit, "-1"))
    sizes = [with_distinct_claims(count, folder) for count in (1, CLAIMS + 1, 10 * CLAIMS + 1)]
    # In turns, so that a busy moment of the machine falls on all alike.
    turns = [
        [
            seconds("-c", "import sympy, z3"),
            checking(result.document.path),
            checking(slips[turn % len(slips)], status=1),
            *map(checking, sizes),
        ]
        for turn in range(rounds)
    ]
    imports, cold, failing, one, few, many = map(statistics.median, zip(*turns, strict=True))
    saved, early, late = watching(result, folder / "watched.tex", saves)
    return [
        Row("cold `check`", f"{cold:.2f} s", cold / imports, f"`import sympy, z3` ({imports:.2f} s)", 3),
        Row("with one false step", f"{failing:.2f} s", failing / cold, "the cold check", 2),
        Row("a one-line edit under `--watch`", f"{saved:.2f} s", saved / cold, "the cold check", 0.25),
        Row(f"memory after {saves} saves", f"{late:.0f} MB", late / early, f"after {saves // 10}", 1.1),
        Row(
            f"{10 * CLAIMS} more distinct claims",
            f"{many - one:.2f} s",
            (many - one) / (few - one),
            f"{CLAIMS} more",
            12,
        ),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paper", nargs="?", type=Path, help="a paper in one file; default: the bundled one")
    parser.add_argument("--rounds", type=int, default=5, help="the median of this many runs counts")
    parser.add_argument("--saves", type=int, default=200)
    options = parser.parse_args()
    # As pip does for an installed package, sympy among them. No result is cached between runs.
    for package in ("verify", "adversaries", "boundcheck"):
        compileall.compile_dir(import_module(package).__path__[0], quiet=2)
    with tempfile.TemporaryDirectory() as folder:
        rows = measure(check(options.paper), Path(folder), options.rounds, options.saves)
    print("| Run | Measured | Ratio | To | Target |\n|---|--:|--:|---|--:|")
    for row in rows:
        print(f"| {row.name} | {row.figure} | {row.ratio:.2f} | {row.against} | {row.target} |")
    return int(any(row.ratio > row.target for row in rows))


if __name__ == "__main__":
    sys.exit(main())
