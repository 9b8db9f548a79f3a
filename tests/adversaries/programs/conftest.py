"""Edited copies of the bundled paper."""

import re

import pytest

from adversaries.guarantees.bounds import read_bounds


@pytest.fixture
def with_pseudocode(bundled_tex, tmp_path):
    """The bundled paper with other lines in its `algorithmic`, as a path."""

    def write(lines):
        block = re.compile(r"(?<=\\begin\{algorithmic\}\[1\]\n).*(?=\\end\{algorithmic\})", re.S)
        (path := tmp_path / "main.tex").write_text(block.sub(lambda _: lines + "\n", bundled_tex))
        return path

    return write


@pytest.fixture
def algorithm_of(with_pseudocode):
    return lambda lines: read_bounds(with_pseudocode(lines)).algorithm
