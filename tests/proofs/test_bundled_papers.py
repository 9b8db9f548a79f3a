"""The proof regression suite: one test for each claim and step of each bundled paper.

The tests are listed by reading. A paper is checked when its first test runs, so only one worker does that.
"""

from functools import cache
from pathlib import Path

import pytest

import verify
from boundcheck.output.pytest_items import cases
from boundcheck.report.notes import checked
from verify.check.checker import read

PAPERS = sorted((Path(verify.__file__).parent / "papers").glob("*.tex"))
NAMES = [(paper.stem, case.name) for paper in PAPERS for case in cases(read(paper), {})]


@cache
def failures(paper):
    return {case.name: case.failure for case in cases(checked(paper), {})}


@pytest.mark.parametrize(("paper", "name"), NAMES, ids=[": ".join(each) for each in NAMES])
def test_proof(paper, name):
    if failure := failures(paper)[name]:
        pytest.fail(failure, pytrace=False)


@pytest.mark.parametrize("paper", [paper.stem for paper in PAPERS])
def test_the_paper_holds_with_its_tables(paper):
    assert [failure for failure in failures(paper).values() if failure] == []
    assert checked(paper).holds


def test_the_paper_and_its_notes_are_bundled():
    assert {paper for paper, _ in NAMES} >= {"replenishable-budgets", "sharper", "learning", "separate"}
