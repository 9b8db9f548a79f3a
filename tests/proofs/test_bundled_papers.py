"""The proof regression suite: one test for each claim and step of each bundled paper."""

from pathlib import Path

import pytest

import verify
from boundcheck.output.pytest_items import cases
from boundcheck.report.notes import checked

PAPERS = sorted((Path(verify.__file__).parent / "papers").glob("*.tex"))


def pytest_generate_tests(metafunc):
    found = [(paper, case) for paper in PAPERS for case in cases(checked(paper.stem), {})]
    assert found, "no paper is bundled"
    metafunc.parametrize(
        "case", [pytest.param(case, id=f"{paper.stem}: {case.name}") for paper, case in found]
    )


def test_proof(case):
    if case.failure:
        pytest.fail(case.failure, pytrace=False)
