"""`pytest --paper main.tex`: one test for each claim and step of a paper.

pytest loads this module in every run, so it only adds the options; the rest loads once one is used.
"""

from __future__ import annotations

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("boundcheck", "checking the proofs of a paper")
    group.addoption(
        "--paper",
        action="append",
        default=[],
        metavar="FILE.tex",
        help="Test each claim and step of this paper. Other tests run only if their paths are given.",
    )
    group.addoption(
        "--paper-spec", metavar="FILE.toml", help="The spec. Default: beside the paper, or bundled."
    )
    group.addoption(
        "--paper-allow-outside", action="store_true", help="Let \\input leave the paper's folder."
    )
    group.addoption(
        "--paper-draft",
        action="store_true",
        help="Count unproved and unread steps as expected failures. Refuted steps still fail.",
    )


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> None:
    # pytest looks for its settings before it knows that the word after --paper is no test path. For a paper
    # in another folder it misses those of the project, whose conftest.py may not load without them.
    options = early_config.known_args_namespace
    if options.paper and not options.file_or_dir and early_config.inipath is None:
        options.noconftest = True


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("paper"):
        from boundcheck.output.pytest_items import Papers

        config.pluginmanager.register(Papers(config), "boundcheck-papers")
