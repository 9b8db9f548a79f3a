"""Words, braces and layout commands inside formulas."""

import pytest

from verify.syntax.parser import parse_expression, parse_formula
from verify.syntax.printer import to_tex


def chains(text):
    return parse_formula(text, lambda name: name.text == "f")


def written(chain):
    sides = [to_tex(side.tree) for side in chain.sides]
    return " ".join(
        [sides[0], *(f"{link.op} {side}" for link, side in zip(chain.links, sides[1:], strict=True))]
    )


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (r"\MoveEqLeft[2] a \\ &\le \cramped[\scriptstyle]{b}", r"a \le b"),
        (r"\frac{\splitfrac{a}{- b}}{c}", r"\frac{a - b}{c}"),
        (r"\smashoperator[l]{\sum_{k \in S}} a_k", r"\sum_{k \in S} a_k"),
        (r"2 \qty(a + b) \qty[c + d] \pqty{p + q}", "2 (a + b) [c + d] (p + q)"),
        (r"\ip{u}{v} + \vqty{c}", r"\langle u, v \rangle + |c|"),
        (r"a &\leq& b \\ &=& c", r"a \le b = c"),
        (r"x \in ]0, 1]", r"x \in (0, 1]"),
        (r"x \in [0, 1[", r"x \in [0, 1)"),
        (r"\log 1 / \delta", r"\log(1 / \delta)"),
        ("Regret_T + x[i]", r"\text{Regret}_T + x_i"),
        (r"\arg\min_x f(x) + x", r"\arg\min_x (f(x) + x)"),
        (r"a_t \le 1 \quad \text{(for $t > 2$)}", r"\forall t > 2: a_t \le 1"),
    ],
)
def test_spellings_agree(text, plain):
    assert parse_expression(text, lambda name: name.text == "f") == parse_expression(
        plain, lambda name: name.text == "f"
    )


@pytest.mark.parametrize(
    "text",
    [
        r"a \le b \quad \text{(by convexity)}",
        r"a \le b \quad \text{by Jensen's inequality}",
        r"a \le b \quad \text{(definition of $x_t$)}",
        r"a \le b && \text{(Lemma 2)}",
        r"a \overset{(ii)}{\le} b",
        r"a \le b \quad \text{a.s.}",
    ],
)
def test_a_reason_changes_nothing(text):
    (chain,) = chains(text)
    assert written(chain) == "a <= b" and not chain.conditions


@pytest.mark.parametrize(
    "text",
    [
        r"a \le b \quad \text{half the time}",
        r"a \le b \quad \text{(rarely)}",
        r"a \le b \quad \text{by convexity, except at zero}",
        r"a \overset{\text{w.h.p.}}{\le} b",
        r"a \le b \text{ is wrong}",
        r"a \ge 0 \, \text{sometimes}",
        r"a \, \text{minus} \, b = 0",
    ],
)
def test_other_words_are_not_skipped(text):
    assert any(side.tree is None for chain in chains(text) for side in (*chain.sides, *chain.conditions))


@pytest.mark.parametrize(
    ("text", "aside", "conditions"),
    [
        (r"\underbrace{a^2}_{\le 0} + b \ge 0", "a^2 <= 0", []),
        (r"c = \overbrace{a b}^{a < b}", "a < b", []),
        (r"\sum_{k=1}^n \underbrace{a_k}_{\ge 0} = c", "a_k >= 0", [r"k \in \{1, \dots, n\}"]),
        (r"\underbrace{a}_{= 1} = c \quad \text{if } c > 0", "a = 1", ["c > 0"]),
    ],
)
def test_a_relation_at_a_brace_is_a_chain_of_its_own(text, aside, conditions):
    main, extra = chains(text)
    assert extra.aside and not main.aside and written(extra) == aside
    assert [to_tex(side.tree) for side in extra.conditions] == conditions


def test_a_label_at_a_brace_is_no_relation():
    assert len(chains(r"\underbrace{a b}_{\text{bias}} + \overbrace{c}^{A} = 0")) == 1
