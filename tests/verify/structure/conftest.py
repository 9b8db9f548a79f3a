import pytest

from verify.check import checker

PREAMBLE = "\\documentclass{article}\n\\newtheorem{lemma}{Lemma}\n\\begin{document}\n"


@pytest.fixture
def check(tmp_path):
    """Checks a note, given its body and the body of its spec."""

    def run(body, spec=None):
        path = tmp_path / "note.tex"
        path.write_text(f"{PREAMBLE}{body}\n\\end{{document}}\n")
        if spec is not None:
            path.with_suffix(".toml").write_text(f"format = 1\n{spec}")
        return checker.check(path)

    return run
