"""Tables of formulas and their terms. Bound variables are i, j, k; `<x[.]>` is the vector x."""

import pytest

from verify.elaborate.inference import infer
from verify.elaborate.values import Meaningless
from verify.syntax.tree import Name, Op

SPACE = [r"x, y \in \mathbb{R}^n"]
REGION = [r"C \subseteq \mathbb{R}^n", r"x \in C"]
F = "function(i: R^n; f[<i[.]>])"
MEANINGS = [
    (
        [],
        r"\sup_{x \in \mathbb{R}} \min_{y \in \mathbb{R}} g(x, y) \le 0",
        "forall(i: real; exists(j: real; (g[i,j] <= 0)))",
    ),
    ([], r"\pi < \mathrm{e} + e^x", "(pi() < (exp(1) + exp(x)))"),
    (["e > 0"], "e < 1", "(e < 1)"),
    ([], r"\log_2 x = \log_e x", "((ln(x)/ln(2)) = ln(x))"),
    ([], r"x \in \left] a, b \right[", "and((a < x), (x < b))"),
    ([], r"x \in \mathbb{Z}", "(x = floor(x))"),
    ([], "a, b > 0", "and((0 < a), (0 < b))"),
    ([], r"a_1, \dots, a_m \ge 0", "forall(i: 1..m; (0 <= a[i]))"),
    ([], r"\max_{1 \le j \le m} a_j = 0", "(a[argmax(i: 1..m; a[i])] = 0)"),
    ([], r"\forall t = m, \dots, 1: a_t = 0", "forall(i: 1..m; (a[i] = 0))"),
    ([], r"\sum_{t=m}^1 a_t = 0", "(sum(i: m..1; a[i]) = 0)"),
    ([], r"a_3 + \dots + a_1 = 0", "(sum(i: 1..3; a[i]) = 0)"),
    (REGION, r"(a_1, \dots, a_n) \in C", "C[<a[.]>]"),
    ([r"C \subseteq \mathbb{R}^2"], r"(a, b) \in C", "C[<if((. = 1), a, b)>]"),
    (["a_0 = 2"], r"\forall t: a_t = 0", "forall(i: int | (0 <= i); (a[i] = 0))"),
    ([], r"\mathbb{E}[X \mid \mathcal{F}_0] = 0", "(given(X, (0 + 1)) = 0)"),
    ([], r"\sum_{t \in [m] : W(t)} a_t = 0", "(sum(i: 1..m | W[i]; a[i]) = 0)"),
    ([*SPACE, "g(x) = x"], r"g_1^T (x - y) = 0", "(sum(i: 1..n; (g[1,i]*(x[i] + -y[i]))) = 0)"),
    (["x > 0"], r"\sum_{1 \le t \le x} 1 = x", "(sum(i: 1..floor(x); 1) = x)"),
    ([r"w^1, w^2 \in \mathbb{R}"], r"w^2 \ge 0", r"(0 <= w^{\cdot}[2])"),
    ([], r"w^1 = w", "((w^1) = w)"),
    ([], r"a \times b = 0", "((a*b) = 0)"),
    ([], r"\max_{t \in [m]} E[X_t] = 0", "(expect(X[argmax(i: 1..m; expect(X[i]))]) = 0)"),
    ([r"q_t \in [0, 1]^n"], r"q_1(i) = \|q_1\|_1", "(q[1,i] = sum(i: 1..n; abs(q[1,i])))"),
    ([], r"\mathbb{E}_t[X] = 0", "(given(X, t) = 0)"),
    (
        [r"\mathbb{E}_t[\cdot] := \mathbb{E}[\cdot \mid \mathcal{F}_{t-1}]"],
        r"\mathbb{E}_k[X] = 0",
        "(given(X, (k + -1)) = 0)",
    ),
    (SPACE, r"c (x^1)^\top y = c", r"(sum(i: 1..n; ((c*x^{\cdot}[1,i])*y[i])) = c)"),
    ([], r"\sum_{0 \le k < m} a_k = 0", "(sum(i: 0..(m + -1); a[i]) = 0)"),
    ([], r"\sum_{0 < k \le m} a_k = 0", "(sum(i: 1..m; a[i]) = 0)"),
    (SPACE, r"x \in B(r)", "B[r,<x[.]>]"),
    ([], r"g_{1:t} = \eta (a + b)", "(g^{:}[1,t] = (eta*(a + b)))"),
    ([], r"\sum_{j, l \in [m]} a_j a_l = 0", "(sum(i: 1..m; sum(j: 1..m; (a[i]*a[j]))) = 0)"),
    ([], r"\sum_{t=1}^m a_t - b_t = 0", "(sum(i: 1..m; (a[i] + -b[i])) = 0)"),
    (SPACE, r"\sum_j x_j = 1", "(sum(i: 1..n; x[i]) = 1)"),
    ([r"S \subseteq [m]"], "|S| = 1", "(sum(i: 1..m | S[i]; 1) = 1)"),
    (
        [],
        r"\forall a > 0: \exists b \in \mathbb{Z}: a < b",
        "forall(i: real | and((0 <= i), (0 < i)); exists(j: int; (i < j)))",
    ),
    (SPACE, r"f(x + y) = f(0)", "(f[<(x[.] + y[.])>] = f[<0>])"),
    (SPACE, r"\nabla f(x) = y", "forall(i: 1..n; (gradient(function(j: R^n; f[<j[.]>]), <x[.]>, i) = y[i]))"),
    (SPACE, r"(x + y)_2 = 0", "((x[2] + y[2]) = 0)"),
    (SPACE, r"y = [x]_+", "forall(i: 1..n; (y[i] = max(x[i], 0)))"),
    (
        SPACE,
        r"y \in \partial f(x)",
        "forall(i: R^n; ((f[<x[.]>] + sum(j: 1..n; (y[j]*(i[j] + -x[j])))) <= f[<i[.]>]))",
    ),
    (SPACE, r"x \in \Delta_n", "and(forall(i: 1..n; (0 <= x[i])), (sum(i: 1..n; x[i]) = 1))"),
    (REGION, r"\Pi_C(x) \in C", "C[<projection(set(i: R^n; C[<i[.]>]), <x[.]>, .)>]"),
    (
        REGION,
        r"x \in \arg\min_{y \in C} f(y)",
        "and(C[<x[.]>], forall(i: R^n | C[<i[.]>]; (f[<x[.]>] <= f[<i[.]>])))",
    ),
    (REGION, r"a - \min_{y \in C} f(y) \le b", "forall(i: R^n | C[<i[.]>]; ((a + -f[<i[.]>]) <= b))"),
    (REGION, r"\min_{y \in C} f(y) \le b", "exists(i: R^n | C[<i[.]>]; (f[<i[.]>] <= b))"),
    (
        REGION,
        r"\inf_{y \in C} f(y) \le b",
        "forall(i: real | forall(j: R^n | C[<j[.]>]; (i <= f[<j[.]>])); (i <= b))",
    ),
    (REGION, r"\inf_{y \in C} f(y) < b", "exists(i: R^n | C[<i[.]>]; (f[<i[.]>] < b))"),
    ([], r"\max_{0 \le x \le 1} x \le b", "forall(i: real | and((0 <= i), (i <= 1)); (i <= b))"),
    ([("A", "finite")], r"\max_{a \in A} r(a) = 0", "(r[argmax(i: element | A[i]; r[i])] = 0)"),
    ([*SPACE, "f(x) = 0"], ("f", "convex"), f"convex({F})"),
    ([*SPACE, "f(x) = 0"], ("f", "smooth", "L"), f"smooth({F}, L, function(i: R^n; norm(j: 1..n; i[j])))"),
    ([*SPACE, "f(x) = 0"], ("y", "minimiser", "f"), "forall(i: R^n; (f[<y[.]>] <= f[<i[.]>]))"),
    ([], (r"X_1, \dots, X_m", "independent"), "independent(function(i: 1..m; X[i]))"),
    ([], r"\Pr(A \cup \{X > 0\}) = 1", "(expect(if(or(A, (0 < X)), 1, 0)) = 1)"),
    ([], r"\Pr(A^c \mid B) = 1", "((expect((if(B, 1, 0)*if(not(A), 1, 0)))/expect(if(B, 1, 0))) = 1)"),
    ([], r"\mathbb{E}[X_t \mid X_1, \dots, X_{t-1}] = 0", "(given(X[t], (t + -1)) = 0)"),
    ([], r"w_2^{t+1} = w_1^t", r"(w^{\cdot}[(t + 1),2] = w^{\cdot}[t,1])"),
    (["w > 0"], r"w^{t+1} = w^t", "((w^(t + 1)) = (w^t))"),
]
SAME = [
    (SPACE, [r"\langle x, y \rangle", r"x^\top y", "x^T y", r"x \cdot y", r"\sum_{j=1}^n x_j y_j"]),
    (SPACE, [r"\|x\|", r"\|x\|_2", r"\norm{x}"]),
    (SPACE, [r"\|x\|_1", r"\sum_{j \in [n]} |x_j|"]),
    (SPACE, [r"\|\nabla f(x)\|", r"\|\nabla_x f(x)\|"]),
    ([], [r"\sum_{j=1}^m a_j", r"a_1 + \dots + a_m", r"a_1 + a_2 + \cdots + a_m", r"a_m + \dots + a_1"]),
    ([], [r"\sum_{j=1}^m \frac{1}{j}", r"1 + \frac{1}{2} + \dots + \frac{1}{m}"]),
    ([], [r"\prod_{j=1}^m a_j", r"a_1 \cdots a_m"]),
    (
        [],
        [
            r"\max_{j \in [m]} a_j",
            r"\max\{a_1, \dots, a_m\}",
            r"\max_{j \le m} a_j",
            r"\max_{j=1,\dots m} a_j",
        ],
    ),
    ([], [r"\mathbb{E}[X]", "E[X]", r"\mathbb{E} X"]),
]
REFUSED = [
    ([r"a, b \in G"], "a b = b a", "multiplied"),
    ([r"u \in \mathbb{R}^2", r"v \in \mathbb{R}^n"], r"\langle u, v \rangle = 0", "dimension"),
    (SPACE, r"x^\top A^2 x \ge 0", "matrix"),
    (SPACE, r"\|x\|_{\nabla^2 f(y)} \ge 0", "which norm"),
    ([r"\|x\| := \max_j |x_j|"], r"\|y\| \ge 0", "own way"),
    ([r"x \in \mathbb{R}"], r"\sum_{j=1}^x 1 = x", "integers"),
    ([], r"\sum_{a \in \mathbb{N}} r(a) = 1", "finite set"),
    ([], r"\sup_{x \in (0, 1)} x < 1", "attained"),
    ([], r"c \sup_{x > 0} x < 1", "attained"),
    (REGION, r"x = \arg\min_{y \in C} f(y)", "attained"),
    ([], r"m + (m - 2) + \dots + 1 = 0", "dots"),
    ([], r"a_n + \dots + a_k = 0", "dots"),
    ([], r"\sum_{i < j} a_i a_j = 0", "one index, or both"),
    ([], r"[x] = x", "whole part"),
    ([], r"\Delta x \cdot y = 0", "applied"),
    ([r"\forall x: \Pi_C(x) = \arg\min_{y \in C} \|x - y\|_1"], r"\Pi_C(z) \in C", "Euclidean"),
    ([], r"\forall a_j: \sum_{j=1}^m a_j = m a_j", "whole sequence"),
    (SPACE, r"x \times y = y \times x", "inner product"),
    ([], r"\|\mathbf{A} \mathbf{x}\| = \mathbf{A} \mathbf{x}", "different kinds"),
    ([], r"\vec{u}^2 \ge 0", "no number"),
    (["x > 0"], r"\sum_{t=1}^x 1 = x", "integers"),
    (["a_0 = 1"], r"\sum_{k \le m} a_k = 0", "starts at 0, or at 1"),
    ([], r"1 + 3 + \dots + m = 0", "dots"),
    ([], r"a_1 + a_3 + \dots + a_m = 0", "dots"),
    (["t = 2"], r"\sum_{t=1}^m a_t - b_t = 0", "two readings"),
    ([], r"G (a + b) \ge 0", "function or a factor"),
    ([], r"\mathbb{E}[X \mid Y] = X", "condition"),
    ([], r"\forall X: \mathbb{E}[X] = X", "random"),
    ([], r"\mathbb{E}_X[X] = \mathbb{E}[X]", "alone"),
    ([], r"\forall x_1: x_1 \le x_j", "may be the same"),
    ([], ("f", "continuous"), "no meaning"),
]
ASSUMED = [
    (
        [r"f: [0, 1] \to \mathbb{R}"],
        r"\forall x: x \le f(x)",
        "forall(i: real | and((0 <= i), (i <= 1)); (i <= f[i]))",
    ),
    (
        [*REGION, r"f_t: C \to \mathbb{R}"],
        ("f_t", "convex"),
        "convex(function(i: R^n | C[<i[.]>]; f[t,<i[.]>]))",
    ),
    (
        REGION,
        r"x = \arg\max_{y \in C} f(y)",
        "and(C[<x[.]>], forall(i: R^n | C[<i[.]>]; (f[<i[.]>] <= f[<x[.]>])))",
    ),
    ([*SPACE, "f(x) = 0"], ("f", "strictly convex"), f"convex({F})"),
    ([*SPACE, "f(x) = 0"], ("m", "infimum", "f"), "forall(i: R^n; (m <= f[<i[.]>]))"),
    ([], r"\forall t: a_{t+1} = a_t^2", "forall(i: int | (1 <= i); (a[(i + 1)] = (a[i]^2)))"),
    ([], r"\forall t: a_t = a_{t-1}^2", "forall(i: int | (2 <= i); (a[i] = (a[(i + -1)]^2)))"),
    (["a_0 = 2"], r"\forall t: a_t = a_{t-1}^2", "forall(i: int | (1 <= i); (a[i] = (a[(i + -1)]^2)))"),
    (["a_0 = 2"], r"\forall t: a_{t+1} = a_t", "forall(i: int | (0 <= i); (a[(i + 1)] = a[i]))"),
    (["a_0 = 2"], r"\forall t: a_t = b_t", "forall(i: int | (1 <= i); (a[i] = b[i]))"),
]


@pytest.mark.parametrize(("given", "formula", "term"), MEANINGS)
def test_meaning(claim, given, formula, term):
    assert claim(given, [formula]).claimed(formula) == term


@pytest.mark.parametrize(("given", "spellings"), SAME)
def test_spellings_have_one_meaning(claim, given, spellings):
    formulas = [f"{spelling} = 1" for spelling in spellings]
    assert len({claim(given, [formula]).claimed(formula) for formula in formulas}) == 1


@pytest.mark.parametrize(("given", "formula", "cause"), REFUSED)
def test_what_is_not_plain_is_refused(claim, given, formula, cause):
    with pytest.raises(Meaningless, match=cause):
        claim(given, [formula]).claimed(formula)


@pytest.mark.parametrize(("given", "formula", "term"), ASSUMED)
def test_what_may_be_assumed(claim, given, formula, term):
    assert claim([*given, formula]).assumed(formula) == term


def test_a_definition_says_nothing_outside_its_range(claim):
    read = claim(["d_t := 1"], [r"d_0 = 1", r"t \in [m]"])
    read.define("d_t := 1", r"t \in [m]")
    assert read.claimed("d_0 = 1") == "(if(and((1 <= 0), (0 <= m)), 1, d[0]) = 1)"


def test_a_first_value_is_an_exception_to_a_definition(claim):
    read = claim(["d_t := t", "d_0 := 5"], ["d_k = d_0"])
    read.define("d_t := t")
    read.define("d_0 := 5")
    assert read.claimed("d_k = d_0") == "(if((k = 0), 5, k) = 5)"


def test_a_definition_may_have_functions_and_vectors_for_parameters(claim):
    divergence = r"D_h(p, q) := h(p) - h(q) - \langle \nabla h(q), p - q \rangle"
    read = claim([divergence, *SPACE, "f(x) = 0"], ["D_f(x, y) = 0"])
    read.define(divergence)
    written = r"f(x) - f(y) - \langle \nabla f(y), x - y \rangle = 0"
    assert read.claimed("D_f(x, y) = 0") == read.claimed(written)


def test_beside_a_dual_norm_the_plain_one_is_any_norm(claim):
    read = claim(SPACE, [formula := r"\|x\| \le \|y\|_*"])
    assert "norm(i: 1..n" not in read.claimed(formula)
    assert [axiom.condition.op for axiom in read.scope.vocabulary.theory.axioms] == ["is norm"]


def test_what_is_likely_is_random_and_what_is_not_almost_sure_has_a_probability(claim):
    read = claim()
    fact, half = read.tree(r"u \le 1"), read.tree("0.5")
    assert infer([Op("likely", (fact, half))]).symbol(Name("u")).chance == "outcome"
    denied = Op("not", (Op("surely", (fact,)),))
    read.scope = infer([denied])
    assert read.assumed(denied) == "not((expect(if((u <= 1), 1, 0)) = 1))"
    assert read.symbol("u").chance == "outcome"


def test_entering_a_symbol_for_an_inferred_name_changes_no_meaning(claim):
    read = claim([], [r"e^x < \infty"])
    for name in map(read.tree, ("e", r"\infty")):
        read.scope.vocabulary.symbols[read.scope.vocabulary.key(name)] = read.scope.symbol(name)
    assert read.claimed("e^x < 1") == "(exp(x) < 1)"
    with pytest.raises(Meaningless):
        read.claimed(r"x < \infty")


def test_the_norm_of_a_normed_space_is_any_norm(claim):
    read = claim([(r"(V, \|\cdot\|)", "space"), r"x \in V"], [r"\|x\| = 1"])
    assert read.claimed(r"\|x\| = 1") == r"(lVert \cdot \rVert[<x[.]>] = 1)"


def test_a_function_in_a_subscript_takes_the_points_that_the_definition_gives_it(claim):
    divergence = r"\forall h: \forall p: \forall q: D_h(p, q) = h(p) - \langle \nabla h(q), p \rangle"
    read = claim([divergence, *SPACE, ("f", "differentiable")], ["D_f(x, y) = 0"])
    assert read.kind("f").arguments[0].dimension == Name("n")
