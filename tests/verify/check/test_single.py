"""`prove`: one relation under its assumptions."""

import pytest

from verify.check import single
from verify.errors import InputError

VECTORS = {"vectors": ["u", "v", "w"]}
PROVED = [
    (r"\|u+v\| \le \|u\| + \|v\|", VECTORS),
    (r"\|u-w\|_2 \le \|u-v\|_2 + \|v-w\|_2", VECTORS),
    (r"u^\top v \le \|u\| \|v\|", VECTORS),
    (r"\langle u, v \rangle^2 \le \|u\|^2 \|v\|^2", VECTORS),
    (r"\|u+v\|^2 + \|u-v\|^2 = 2\|u\|^2 + 2\|v\|^2", VECTORS),
    (r"\|u\|_\infty \le \|u\|_2 \le \|u\|_1", VECTORS),
    (r"\|u\|_1 \le \sqrt{d} \|u\|_2", {"assume": [r"u \in \mathbb{R}^d"]}),
    (r"\langle u, v \rangle \le \|u\|_1 \|v\|_\infty", VECTORS),
    (r"\|c u\| = c \|u\|", VECTORS | {"assume": ["c > 0"]}),
    (r"c^2 \|u\|^2 \le c^2 G^2", VECTORS | {"assume": [r"\|u\| \le G"]}),
    (r"\sum_{t=1}^n a_t \le n M", {"assume": [r"n \ge 0", r"a_t \le M \quad \forall t \in [n]"]}),
    (r"\sum_{t=1}^n t = \frac{n(n+1)}{2}", {"assume": [r"n \ge 0"]}),
    (r"\sum_{t=1}^n \frac{1}{\sqrt t} \le 2\sqrt{n}", {"assume": [r"n \ge 1"]}),
    (r"\sum_{t=2}^n \frac{1}{t} \le \ln n", {"assume": [r"n \ge 1"]}),
    (r"\sum_{t=1}^n \frac{1}{t} \le 1 + \ln n", {"assume": [r"n \ge 1"]}),
    (r"\sum_{i=1}^n \sum_{k=1}^p a_{i,k} = \sum_{k=1}^p \sum_{i=1}^n a_{i,k}", {}),
    (r"\left(\sum_{t=1}^n a_t\right)^2 \le n \sum_{t=1}^n a_t^2", {"assume": [r"n \ge 1"]}),
    (r"\sum_{t=1}^n a_t \le n \max_{t \in [n]} a_t", {"assume": [r"n \ge 1"]}),
    (r"\min\{a, b\} \le \sqrt{ab}", {"assume": ["a > 0", "b > 0"]}),
    (r"x^{1/3} x^{2/3} = x", {"assume": [r"x \ge 0"]}),
    (r"1 + x \le e^x", {}),
    (r"a b > 0", {"assume": ["a, b > 0"]}),
    (r"u \cdot v = \langle v, u \rangle", VECTORS),
    (r"e^{-x} \le 1 - x + x^2", {"assume": [r"x \ge -1"]}),
    (r"\exp(a + b) = \exp(a) \exp(b)", {}),
    (r"\ln(ab) = \ln a + \ln b", {"assume": ["a > 0", "b > 0"]}),
    (r"\frac{x}{1+x} \le \ln(1+x)", {"assume": ["x > -1"]}),
    (r"0.69 < \ln 2 < 0.7", {}),
    (r"k + 1 \le n", {"assume": ["k < n"], "integers": ["k", "n"]}),
    (r"\lfloor x \rfloor \le x < \lfloor x \rfloor + 1", {}),
    (r"f(x) \le |f(x)|", {"functions": ["f"]}),
]
REFUTED = [
    (r"\|u+v\|^2 \le \|u\|^2 + \|v\|^2", VECTORS),
    (r"\|u\|_1 \le \|u\|_2", VECTORS),
    (r"k + 1 \le n", {"assume": ["k < n"]}),
    (r"\sum_{t=1}^n 1 = n", {}),
    (r"\sum_{t=1}^n a_t b_t = \left(\sum_{t=1}^n a_t\right) \left(\sum_{t=1}^n b_t\right)", {}),
    (r"\sum_{t=1}^n a_t^2 > 0", {"assume": [r"n \ge 1"]}),
    (r"e^x \le 1 + x + x^2", {}),
    (r"\sqrt{a + b} = \sqrt a + \sqrt b", {"assume": ["a > 0", "b > 0"]}),
    (r"a_{i,k} = a_{k,i}", {}),
    (r"\mathbb{E}[X^2] = \mathbb{E}[X]^2", {}),
    (r"f(a + b) = f(a) + f(b)", {"functions": ["f"]}),
]
UNDEFINED = [
    (r"\frac{0}{x} = 0", "denominator"),
    (r"\sqrt{x} \ge 0", "root"),
    (r"\ln x = \ln x", "logarithm"),
    (r"\sum_{t=1}^n \frac{a_t}{a_t} \ge 0", "denominator"),
    (r"\max_{t \in [n]} a_t = \max_{t \in [n]} a_t", "empty"),
]


def verdict(tex, **options):
    return single.verdict(single.prove(tex, **options))


@pytest.mark.parametrize(("tex", "options"), PROVED)
def test_a_textbook_claim_is_proved(tex, options):
    assert verdict(tex, **options) == "proved"


@pytest.mark.parametrize(("tex", "options"), REFUTED)
def test_a_false_claim_is_refuted(tex, options):
    assert verdict(tex, **options) == "refuted"


@pytest.mark.parametrize(("tex", "word"), UNDEFINED)
def test_what_may_be_undefined_is_not_proved(tex, word):
    (step,) = single.prove(tex)
    assert step.verdict == "unproved" and word in step.reason


@pytest.mark.parametrize(
    "assume", [["x > 1", "x^2 < 1"], [r"\|u - v\|^2 < 0"], [r"a_t > 0 \quad \forall t \in [3]", "a_1 < 0"]]
)
def test_contradictory_assumptions_prove_nothing(assume):
    (step,) = single.prove("0 = 0", assume=assume, **VECTORS)
    assert step.verdict == "unproved" and "contradict" in step.reason


def test_a_link_may_not_lean_on_a_false_one():
    assert [step.verdict for step in single.prove(r"x \le 0 \le -x")] == ["refuted", "refuted"]


@pytest.mark.parametrize("tex", [r"f(a + b) = f(a) + f(b)", "", "x + 1"])
def test_an_ambiguous_or_empty_claim_is_unread(tex):
    assert verdict(tex) == "unread"


@pytest.mark.parametrize("tex", [r"\int_0^1 e^{x^2} \, dx = 1", r"O(n) = O(n)", r"\infty - \infty = 0"])
def test_what_has_no_meaning_is_neither_proved_nor_refuted(tex):
    assert verdict(tex, functions=["O"]) in ("unproved", "unread")


def test_coordinates_of_a_vector_of_unnamed_dimension_refute_nothing():
    assert verdict(r"\sum_{i=1}^n u_i^2 = \|u\|^2", **VECTORS) == "unproved"


def test_an_unreadable_assumption_is_an_error():
    with pytest.raises(InputError, match="--assume"):
        single.prove("x > 0", assume=["(x > 0"])


@pytest.mark.parametrize(
    "tex", [r"x \in \mathbb{Z}", r"\mathbb{I}\{x \in \mathbb{Z}\} = 1", r"u \in \mathbb{R}^n"]
)
def test_a_claim_cannot_declare_its_own_kinds(tex):
    assert verdict(tex, **VECTORS) != "proved"
