"""Every library that the source imports is declared."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).parents[2]
OURS = {"verify", "adversaries", "boundcheck"}


def imported(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            names = [node.module] if isinstance(node, ast.ImportFrom) else [a.name for a in node.names]
            yield from (name.partition(".")[0] for name in names)


def test_each_imported_library_is_a_dependency():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = {re.match(r"[\w-]+", requirement)[0] for requirement in project["dependencies"]}
    modules = {name for package in OURS for path in (ROOT / package).rglob("*.py") for name in imported(path)}
    libraries = modules - OURS - sys.stdlib_module_names - {"distributed"}  # The extra `cluster` brings that.
    providers = packages_distributions()
    assert {name for name in libraries if not declared & {p.lower() for p in providers[name]}} == set()
