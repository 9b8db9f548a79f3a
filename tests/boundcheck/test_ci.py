"""The second opinion on certificates can itself say no."""

import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("cvc5")
SCRIPT = Path(__file__).parents[2] / ".ci/confirm_certificates.py"
HEAD = "(set-logic QF_NRA)(declare-const x Real)"


@pytest.mark.parametrize(
    ("text", "status"),
    [
        (HEAD + "(assert (< (* x x) 0))(check-sat)", 0),
        (HEAD + "(assert (> (* x x) 0))(check-sat)", 1),
        (HEAD + "(assert false)", 1),
        (HEAD + "(assert", 1),
        (None, 1),
    ],
    ids=["valid", "false", "asks nothing", "broken", "none"],
)
def test_only_unsatisfiable_certificates_are_confirmed(tmp_path, text, status):
    if text:
        (tmp_path / "step.smt2").write_text(text)
    assert subprocess.run([sys.executable, SCRIPT, tmp_path], capture_output=True).returncode == status
