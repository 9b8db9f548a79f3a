"""Installs the lowest version of each dependency that pyproject.toml allows, and tests what rests on them.

Usage: python .ci/lowest_versions.py FOLDER, which becomes the virtual environment.
"""

import os
import re
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
#: Between them, these call every dependency.
TESTS = (
    "tests/adversaries/offline",
    "tests/adversaries/model",
    "tests/adversaries/algorithms/test_continuous.py",
    "tests/adversaries/algorithms/test_machine_code.py",
    "tests/boundcheck/commands/test_run.py",
    "tests/boundcheck/report/test_render.py",
    "tests/boundcheck/test_cli.py",
    "tests/boundcheck/test_plugin.py",
    "tests/proofs/test_bundled_papers.py",
    "tests/verify/test_schemas.py",
)


def pins() -> list[str]:
    dependencies = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    lowest = [re.match(r"([\w.-]+)>=([\w.]+)", dependency) for dependency in dependencies]
    if not all(lowest):
        sys.exit("pyproject.toml: each dependency must start with its lower bound, as in numpy>=2")
    return [f"{found[1]}=={found[2]}" for found in lowest if found]


def main(folder: Path) -> None:
    venv.create(folder, with_pip=True)
    install = ["pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile", "--prefer-binary"]
    # numba's cache beside the source belongs to the usual environment.
    variables = os.environ | {"NUMBA_CACHE_DIR": str(folder / "numba")}
    for words in (
        [*install, *pins(), "--editable", ROOT],
        ["pytest", "-q", "-p", "no:cacheprovider", *TESTS],
        ["boundcheck", "report", "--quick", "--out", folder / "report"],
    ):
        if status := subprocess.run(
            [folder / "bin/python", "-m", *words], cwd=ROOT, env=variables
        ).returncode:
            sys.exit(status)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
