"""The commands and the Python in the README and the docs work as shown.

Each page runs in a folder of its own, which holds `docs/examples` and the bundled paper as `main.tex`.
A command must print the lines shown after it, and exit with 0 unless they or a comment tell of a failure.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import click
import pytest

from boundcheck.cli import cli

pytestmark = pytest.mark.usefixtures("remembered_proofs")

ROOT = Path(__file__).parents[2]
PAGES = [*ROOT.glob("README.md"), *sorted((ROOT / "docs").glob("*.md"))]
FAILING = re.compile(r"error:|refuted|unproved|Not proved|BROKEN|false|exit(s| status) 1")
#: These never end, need a server, or take minutes; their own tests run them.
ONLY_PARSED = {"--watch", "--cluster", "report"}


def examples(page):
    """Each as (language, code, the output shown)."""
    for language, text in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.M | re.S):
        text = text.replace("\\\n", "") if language != "python" else text
        if language == "python":
            yield language, text, ""
        elif language in ("sh", "bash", "shell"):
            yield from (("sh", line, "") for line in text.splitlines() if shlex.split(line, comments=True))
        elif language == "console":
            yield from (
                ("sh", *part.partition("\n")[::2]) for part in re.split(r"^\$ ", text, flags=re.M)[1:]
            )


def run_line(line, shown, command):
    program, *words = shlex.split(line, comments=True)
    program = Path(program).name
    if program == "boundcheck" and ONLY_PARSED & set(words):
        cli.get_command(click.Context(cli), words[0]).make_context(words[0], words[1:])
    elif program == "boundcheck":
        done = command(*words)
        assert done.status == bool(FAILING.search(shown + line.partition("#")[2])), (
            f"{line}\n{done.out}{done.err}"
        )
        printed = " ".join((done.out + done.err).split())
        for piece in re.split(r"\n|\.\.\.|…", shown):
            assert " ".join(piece.split()) in printed, f"{line} no longer prints {piece!r}:\n{done.out}"
    elif program == "pytest" and any(word.startswith("--paper") for word in words):
        subprocess.run([sys.executable, "-m", "pytest", *words], check=True)
    elif program in ("cp", "mkdir", "sed", "cat", "echo"):
        subprocess.run(line, shell=True, check=True)
    elif program == "make":
        subprocess.run(["make", "--dry-run", *words], cwd=ROOT, check=True)
    else:
        assert all((ROOT / word).exists() for word in words if word.endswith(".py")), line


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name)
def test_the_examples_work(page, command, bundled_tex, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    shutil.copytree(ROOT / "verify/papers", tmp_path / "verify/papers")
    (tmp_path / "main.tex").write_text(bundled_tex)
    monkeypatch.chdir(tmp_path)
    for language, code, shown in examples(page):
        if language == "python":
            exec(compile(code, page.name, "exec"), {})
        else:
            run_line(code, shown, command)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
