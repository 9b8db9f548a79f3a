"""`pytest --paper main.tex`: one test for each claim and step of a paper.

pytest loads this module in every run, so it only adds the options; the rest loads once one is used.
Each option is always there as `--boundcheck-paper...`. The short spelling, `--paper...`, is taken only if it
is used and the project has no option of that name.
"""

from __future__ import annotations

from collections.abc import Generator
from typing import Any

import pytest

_OPTIONS: dict[str, dict[str, Any]] = {
    "paper": {
        "action": "append",
        "default": [],
        "metavar": "FILE.tex",
        "help": "Test each claim and step of this paper. Other tests run only if their paths are given. "
        "In these options `boundcheck-` may be left out, unless the project uses the short name itself.",
    },
    "paper-spec": {"metavar": "FILE.toml", "help": "The spec. Default: beside the paper, or bundled."},
    "paper-allow-outside": {"action": "store_true", "help": "Let \\input leave the paper's folder."},
    "paper-draft": {
        "action": "store_true",
        "help": "Count unproved and unread steps as expected failures. Refuted steps still fail.",
    },
}


def _add_option(parser: pytest.Parser, prefix: str, name: str) -> None:
    group = parser.getgroup("boundcheck", "checking the proofs of a paper")
    group.addoption(prefix + name, dest=f"boundcheck_{name.replace('-', '_')}", **_OPTIONS[name])


def pytest_addoption(parser: pytest.Parser) -> None:
    for name in _OPTIONS:
        _add_option(parser, "--boundcheck-", name)


@pytest.hookimpl(wrapper=True)
def pytest_load_initial_conftests(
    early_config: pytest.Config, parser: pytest.Parser, args: list[str]
) -> Generator[None]:
    # pytest looks for its settings before it knows that the word after the option is no test path. For a
    # paper in another folder it misses those of the project, whose conftest.py may not load without them.
    options = early_config.known_args_namespace
    if options.boundcheck_paper and not options.file_or_dir and early_config.inipath is None:
        options.noconftest = True
    yield
    if any(word.startswith("--paper") for word in args):
        unclaimed = {word.partition("=")[0] for word in parser.parse_known_and_unknown_args(args)[1]}
        for name in _OPTIONS:
            if f"--{name}" in unclaimed:
                _add_option(parser, "--", name)


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("boundcheck_paper"):
        from boundcheck.output.pytest_items import Papers

        config.pluginmanager.register(Papers(config), "boundcheck-papers")
