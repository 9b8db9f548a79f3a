"""The attacked bounds are the paper's, and follow its edits."""

import math
import pickle
from dataclasses import replace
from fractions import Fraction

import pytest

from adversaries.guarantees.bounds import Setting, read_bounds
from verify.errors import InputError

QUARTER = Fraction(1, 4)
SQUARE = Setting(400, 2, QUARTER, QUARTER)


@pytest.fixture(scope="module")
def bounds():
    return pickle.loads(pickle.dumps(read_bounds()))


@pytest.fixture
def edited(bundled_tex, tmp_path):
    def read(old, new):
        assert old in bundled_tex
        (tmp_path / "main.tex").write_text(bundled_tex.replace(old, new))
        return read_bounds(tmp_path / "main.tex")

    return read


def test_rates_and_bounds_at_a_square_horizon(bounds):
    assert [bounds.rate(SQUARE, known) for known in (True, False)] == [Fraction(3, 20), Fraction(3, 10)]
    assert [bounds.get("regret", known).exact(SQUARE) for known in (True, False)] == [964, 1204]
    assert bounds.get("dual-norm", known_beta=False).rate(SQUARE) == Fraction(3, 10)
    assert bounds.get("budget").value(SQUARE) == 0
    assert bounds.alpha(SQUARE) == Fraction(2, 5)


def test_an_irrational_rate_is_rounded_down_and_still_counts_as_the_rate(bounds):
    setting, guarantee = replace(SQUARE, horizon=1000), bounds.get("alpha-regret")
    eta = guarantee.rate(setting)
    assert eta**2 * 1000 < 9 and math.isclose(eta, 3 / math.sqrt(1000), rel_tol=1e-8)
    assert guarantee.applies(replace(setting, eta=eta))
    assert not guarantee.applies(replace(setting, eta=eta * Fraction(1001, 1000)))


def test_the_lemma_needs_a_small_rate(bounds):
    lemma = bounds.get("dual-norm")
    assert lemma.applies(replace(SQUARE, eta=QUARTER))
    assert not lemma.applies(replace(SQUARE, eta=QUARTER + Fraction(1, 10**30)))
    assert not lemma.applies(replace(SQUARE, horizon=100))
    assert lemma.hypotheses_tex == (r"0 < \eta", r"\eta \leq \frac{1}{2 m}")


def test_exceeding_is_decided_beyond_floating_point(bounds):
    below = Fraction(math.isqrt(128 * 10**60), 10**30)
    assert not bounds.get("dual-norm").exceeded_by(below, SQUARE)
    assert bounds.get("dual-norm").exceeded_by(below + Fraction(1, 10**30), SQUARE)
    assert not bounds.get("budget").exceeded_by(0, SQUARE)


def test_a_false_edit_changes_the_bound(edited):
    assert edited("2 + 12 m", "2 + 5 m").get("alpha-regret").exact(SQUARE) == 404


def test_an_unreadable_statement_spoils_only_its_own_guarantee(edited):
    bounds = edited(r"\|_1 \leq \frac{4\sqrt{m}}{\rho+\beta}. \]", r"\|_1 \leq (4. \]")
    with pytest.raises(InputError, match="dual-norm"):
        bounds.get("dual-norm")
    assert bounds.get("regret").exact(SQUARE) == 964
