"""What the tests of all packages share."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

import verify
from boundcheck import cli
from verify.check import checker, lookahead
from verify.check.memory import Memory

pytest_plugins = ["pytester"]

PAPERS = Path(verify.__file__).parent / "papers"

if "PYTEST_XDIST_WORKER" in os.environ:  # Every core has a worker, so a second process would only take turns.
    lookahead.is_possible = lambda: False


@dataclass(frozen=True)
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def command(capsys):
    """Runs a `boundcheck` command line in this process."""

    def run(*words):
        status = cli.run([str(word) for word in words])
        return Outcome(status, *capsys.readouterr())

    return run


class Lasting(Memory):
    def start_check(self):
        """Forgets nothing."""


@pytest.fixture(scope="session")
def lasting_memory():
    return Lasting()


@pytest.fixture(scope="module")
def remembered_proofs(lasting_memory):
    """For modules that check many copies of one paper: as under `--watch`, each search is made once."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checker, "Memory", lambda: lasting_memory)
        yield


@pytest.fixture
def modules_loaded():
    """The top-level modules that a fresh interpreter has loaded after running some code."""

    def run(code):
        listing = "import sys; print(*{name.split('.')[0] for name in sys.modules}, file=sys.stderr)"
        done = subprocess.run([sys.executable, "-c", f"{code}\n{listing}"], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return set(done.stderr.splitlines()[-1].split())

    return run


@pytest.fixture(scope="session")
def bundled_tex():
    """The source of the bundled paper."""
    return (PAPERS / "replenishable-budgets.tex").read_text()


@pytest.fixture(scope="session")
def bundled_spec():
    return (PAPERS / "replenishable-budgets.toml").read_text()
