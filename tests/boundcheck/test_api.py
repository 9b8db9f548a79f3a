"""The public API is what its page lists. The page's examples run with those of the other pages."""

import inspect
import re
from pathlib import Path

import pytest

import boundcheck

PAGE = (Path(__file__).parents[2] / "docs/python-api.md").read_text()
LISTED = dict(re.findall(r"^\| `(\w+)\((.*?)\)` \|", PAGE, re.M))


def test_the_names_are_those_on_the_page():
    assert sorted(boundcheck.__all__) == dir(boundcheck) == sorted(LISTED)


@pytest.mark.parametrize("name", LISTED)
def test_the_parameters_are_those_on_the_page(name):
    parameters = inspect.signature(getattr(boundcheck, name)).parameters.values()
    positional, _, keywords = (re.findall(r"(\w+)(?:=\w+)?", part) for part in LISTED[name].partition("*"))
    assert [p.name for p in parameters if p.kind is not p.KEYWORD_ONLY] == positional
    assert [p.name for p in parameters if p.kind is p.KEYWORD_ONLY] == keywords


def test_importing_loads_nothing(modules_loaded):
    assert not {"verify", "adversaries", "click"} & modules_loaded("import boundcheck")


def test_another_name_is_an_attribute_error():
    assert not hasattr(boundcheck, "checker")


def test_only_a_proved_formula_is_true():
    assert boundcheck.prove(r"x^2 \ge x", assume=r"x \ge 1")
    assert not boundcheck.prove(r"x^2 \ge x")
    assert boundcheck.prove(r"x \le 1/2\eta").verdict == "unread"


def test_a_missing_paper_is_an_input_error(tmp_path):
    with pytest.raises(boundcheck.InputError, match=r"gone\.tex"):
        boundcheck.check(str(tmp_path / "gone.tex"))
