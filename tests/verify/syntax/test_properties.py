"""Mangled input is answered or refused, printed trees parse back, and arithmetic keeps its value."""

from fractions import Fraction
from math import prod

from hypothesis import example, given, settings
from hypothesis import strategies as st

from verify.syntax.occurrences import occurrences
from verify.syntax.parser import parse_expression, parse_formula
from verify.syntax.printer import to_tex
from verify.syntax.tree import Big, Call, Name, Number, Op

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=300)

PIECES = r"""
    a b i f x_i x^2 2 1.5 + - / ( ) [ ] { } \{ \} | \| \mid , : ; . ! ' ^ _ & \\ = < \le \in \to \cdot \cap
    \frac \sqrt \sum \sum_i \max \int \ln \mathbb{E} \mathbb{R} \mathbb{I} \Pi \bm \bar \mathrm \text \left
    \right \langle \rangle \forall \exists \wedge \implies \not \quad \dots \top \nabla \over \overset
    \underbrace \textcolor \substack \begin{cases} \end{cases} \begin{array} \text{if} \text{s.t.} \text{and}
    \text{by~parts} \text{$a$} \text{-} \bf \ √ ² ≤ é ٣ $ % #
""".split()  # noqa: SIM905


def is_function(name):
    return name.text == "f"


@seeded
@given(st.lists(st.sampled_from(PIECES), max_size=14).map(" ".join) | st.text(max_size=12))
@example("\\")
@example(r"\text{s.t.}")
def test_mangled_input_is_answered_or_refused(text):
    occurrences(text)
    for chain in parse_formula(text, is_function):
        assert len(chain.sides) == len(chain.links) + 1
        for side in chain.sides + chain.conditions:
            assert 0 <= side.start <= side.end <= len(text)
            assert 0 <= side.problem_at <= len(text)
            assert to_tex(side.tree) if side.tree else side.problem


def operation(ops, operands, least, most=None):
    args = st.lists(operands, min_size=least, max_size=most or least).map(tuple)
    return st.builds(Op, st.sampled_from(ops.split()), args)


NUMBERS = st.sampled_from([0, 1, 2, 12, Fraction(1, 4)]).map(lambda value: Number(Fraction(value)))
TEXTS = st.sampled_from(["a", "i", "T", r"\eta", r"\bm{x}", "x^*", "y'", r"\text{OPT}_{\text{adv}}"])


def compound(trees):
    condition = operation("= < <= in", trees, 2)
    binder = st.builds(lambda low: Op("=", (Name("i"), low)), trees)
    return st.one_of(
        operation("add mul max", trees, 2, 3),
        operation("neg abs norm floor ln exp pos transpose expect", trees, 1),
        operation("div pow root inner cap closed", trees, 2),
        operation("indicator prob", condition, 1),
        st.builds(Name, TEXTS, st.lists(trees, min_size=1, max_size=2).map(tuple)),
        st.builds(Call, st.just(Name("f")), st.lists(trees, min_size=1, max_size=2).map(tuple)),
        st.builds(Big, st.sampled_from(["sum", "prod", "max"]), st.tuples(binder), st.none() | trees, trees),
    )


@seeded
@given(st.recursive(NUMBERS | st.builds(Name, TEXTS), compound, max_leaves=8))
def test_a_printed_tree_parses_back(tree):
    assert parse_expression(to_tex(tree), is_function) == tree


def value(node):
    if isinstance(node, Number):
        return node.value
    args = [value(arg) for arg in node.args]
    rules = {"add": sum, "mul": prod, "neg": lambda args: -args[0], "div": lambda args: args[0] / args[1]}
    return rules[node.op](args)


def written(parts):
    joined = st.tuples(parts, st.sampled_from(["+", "-", "*", "+-", "*-"]), parts).map("".join)
    return joined | parts.map("({})".format) | parts.map("{}/7".format)


@seeded
@given(st.recursive(st.sampled_from("2357"), written, max_leaves=8))
def test_arithmetic_binds_as_it_does_in_python(text):
    exact = "".join(f"Fraction({char})" if char.isdigit() else char for char in text)
    assert value(parse_expression(text, is_function)) == eval(exact)
