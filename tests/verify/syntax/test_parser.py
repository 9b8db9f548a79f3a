"""What each notation reads as, which spellings agree, and what is refused."""

from fractions import Fraction

import pytest

from verify.errors import InputError
from verify.syntax.items import MAX_DEPTH, MAX_DIGITS, MAX_LENGTH, MAX_NESTING
from verify.syntax.parser import parse_expression, parse_formula
from verify.syntax.printer import to_tex
from verify.syntax.tree import Big, Call, Name, Number


def is_function(name):
    return name.text in ("f", "g")


def read(text):
    return parse_expression(text, is_function)


def outline(node):
    """A tree in prefix notation, which shares nothing with the printer."""
    if isinstance(node, Number):
        return str(node.value)
    if isinstance(node, Name):
        return node.text + ("[" + " ".join(map(outline, node.below)) + "]" if node.below else "")
    if isinstance(node, Call):
        return f"(call {' '.join(map(outline, (node.head, *node.args)))})"
    if isinstance(node, Big):
        above = f" to {outline(node.above)}" if node.above else ""
        return f"({node.op} <{' '.join(map(outline, node.below))}{above}> {outline(node.body)})"
    return f"({node.op} {' '.join(map(outline, node.args))})"


def layout(text):
    """The chains of a formula, with each side as written, and `?` for one that is unread."""
    chains = []
    for chain in parse_formula(text, is_function):
        shown = [text[side.start : side.end] if side.tree else "?" for side in chain.sides + chain.conditions]
        joints = ["", *(f" {link.op} " for link in chain.links), *[" given "] * len(chain.conditions)]
        chains.append("".join(joint + side for joint, side in zip(joints, shown, strict=True)))
    return chains


READINGS = {
    "a - b - c": "(add a (neg b) (neg c))",
    "-a^2 b": "(neg (mul (pow a 2) b))",
    "a/b/c": "(div (div a b) c)",
    r"a b/c \cdot d": "(mul (div (mul a b) c) d)",
    r"\eta(\rho+\beta)^2": r"(mul \eta (pow (add \rho \beta) 2))",
    "f(a+b)^2": "(pow (call f (add a b)) 2)",
    "f'(x)": "(call f' x)",
    "h(a, b)": "(call h a b)",
    r"h(a | b)": "(call h (given a b))",
    r"\nicefrac{1}{2m}": "(div 1 (mul 2 m))",
    r"\tfrac12 x": "(mul (div 1 2) x)",
    r"\sqrt[3]x y": "(mul (root x 3) y)",
    "11.999": "11999/1000",
    r"1\,000 + 1{,}000": "(add 1000 1000)",
    "x_{ij} + x_{2t}": "(add x[i j] x[(mul 2 t)])",
    r"t_\varnothing": r"t[\varnothing]",
    r"\alpha\text{-}R_T": r"\alpha\text{-}R[T]",
    r"(\alpha\text{-}R_T)^2": r"(pow \alpha\text{-}R[T] 2)",
    r"\langle \nabla f(x), y\rangle": r"(inner (call \nabla f x) y)",
    r"\|x\|_2^2": "(pow (norm x 2) 2)",
    "|a||b|": "(mul (abs a) (abs b))",
    "||a|-|b||": "(abs (add (abs a) (neg (abs b))))",
    "|a - 2|b||": "(abs (add a (neg (mul 2 (abs b)))))",
    r"a^\top (b - c)": "(mul (transpose a) (add b (neg c)))",
    r"\sum_{t=1}^T a_t b_t + c": "(add (sum <(= t 1) to T> (mul a[t] b[t])) c)",
    r"\sum_{t \in S : t < u} 1": "(sum <(in t S) (< t u)> 1)",
    r"\sum_i a_i + \sum_i b_i": "(add (sum <i> a[i]) (sum <i> b[i]))",
    r"\sum \rho": r"(sum <> \rho)",
    r"\max\{a, b\} + \max S": "(add (max a b) (max <> S))",
    r"\max_i \{a_i\}": "(max <i> a[i])",
    r"T \ln K \log_2 x^2": "(mul T (ln K) (log (pow x 2) 2))",
    r"\ln(x)^2 y": "(mul (pow (ln x) 2) y)",
    r"\mathrm{e}^{x}": "(exp x)",
    r"\mathbb{E}[|a| | G]": "(expect (given (abs a) G))",
    r"\mathbb{E}_{x \sim P}[\cdot]": r"(expect \cdot (sim x P))",
    r"\mathbb{P}(A, x > 0)": "(prob (and A (> x 0)))",
    "E[XY]": "(expect (mul X Y))",
    r"\Pi_{\mathbb{R}^m_{\geq 0}}(x)": r"(project (reals m \geq) x)",
    r"[s, t] \cap [T]": "(cap (closed s t) (range T))",
    "(0, 1]": "(open-closed 0 1)",
    r"\{x \mid |x| < 1\}": "(such x (< (abs x) 1))",
    "(x_t^*)_{t=1}^T": "(sequence x^*[t] (= t 1) T)",
    "x^{(t+1)}": r"x^{(\cdot)}[(add t 1)]",
    r"\frac{dy}{dx}": "(derivative (mul d y) (mul d x))",
    r"\nabla_x (a + b)": "(gradient x (add a b))",
    r"O(\sqrt T)": "(order O (root T 2))",
    r"f : X \to [0,1]": "(maps f X (closed 0 1))",
    r"\exists i \in [m]: B_i < 1": "(exists (in i (range m)) (< B[i] 1))",
    r"0 < a \le b": "(and (< 0 a) (<= a b))",
    r"a_i \le b \quad \forall i \in S": "(forall (in i S) (<= a[i] b))",
    r"t = 1, \dots, T": r"(= t (tuple 1 \dots T))",
    r"x \le a \wedge b": "(<= x (wedge a b))",
    r"\sum_{? \in ?} ? + ?": "(add (sum <(in ? ?)> ?) ?)",
    r"\begin{cases} 1 & \text{if } x > 0, \\ 0 & \text{otherwise.} \end{cases}": (
        r"(cases 1 (> x 0) 0 \text{otherwise})"
    ),
    r"\begin{cases} \max_x & f(x) \\ \text{s.t.} & g_i(x) \le 0 \quad \forall i \end{cases}": (
        "(subject (max <x> (call f x)) (forall i (<= (call g[i] x) 0)))"
    ),
}


@pytest.mark.parametrize(("text", "expected"), READINGS.items())
def test_reading(text, expected):
    assert outline(read(text)) == expected
    assert read(to_tex(read(text))) == read(text)


@pytest.mark.parametrize(
    "spellings",
    [
        (r"\|x\|", "||x||", r"\lVert x \rVert", r"\left\| x \right\|", r"\big\Vert x \big\Vert", "‖x‖"),
        (r"\|x\|_2", r"\left|\left| x \right|\right|_2", "||x||_{2}"),
        (r"\langle a, b \rangle", r"\left< a, b \right>", r"\langle a | b \rangle", "⟨a, b⟩"),
        (r"\bm{x}^\top", r"\mathbf{x}^T", r"\boldsymbol x^{\intercal}", r"{\bf x}^{\mathsf{T}}"),
        (r"\bm{\bar{\lambda}}_t", r"\bar{\boldsymbol\lambda}_t", r"\bm{\overline{\lambda}_t}"),
        (r"\text{OPT}_{\text{stoc}}", r"\text{OPT}_{stoc}", r"\mathrm{OPT}_\textrm{stoc}"),
        (r"\lambda_{\min}", r"\lambda_{min}", r"\lambda_\mathrm{min}"),
        ("x^*_t", "x_t^*", r"x_t^\star", r"{x_t}^{\ast}", "{x^*}_t"),
        (r"a \le b", r"a \leqslant b", "a <= b", "a ≤ b", r"a \overset{(i)}{\leq} b", r"a &\le& b \,."),
        ("a := b", r"a \coloneqq b", r"a \stackrel{\mathrm{def}}{=} b", r"a \triangleq b"),
        (r"a \ne b", r"a \not= b", "a != b"),
        ("a + b", r"\textcolor{red}{a + b}", r"{\color{red} a} + b", r"\underbrace{a}_{\ge 0} + b"),
        ("a - b", r"a + \\ & \mkern20mu - b", r"a \\[2pt] &\quad - b", "a − b"),
        ("a + b", r"a + \\ & + b", r"\left( a \right. \\ \left. + b \right)"),
        (r"\frac{a}{b}", r"\dfrac ab", r"{a \over b}", r"a \div b"),
        (r"\mathbb{I}\{x > 0\}", r"\mathbbm{1}[x > 0]", r"\mathbf{1}_{\{x > 0\}}", r"\mathds{1}(x > 0)"),
        (r"\arg\max_x f(x)", r"\operatorname*{arg\,max}_x f(x)", r"\underset{x}{\mathrm{argmax}} f(x)"),
        (r"\alpha_1 y^2 \sqrt{2}", "α₁ y² √2"),
        ("[x]_+", "(x)^+", "(x)_{+}"),
    ],
    ids=lambda spellings: spellings[1],
)
def test_spellings_agree(spellings):
    assert len({read(text) for text in spellings}) == 1


@pytest.mark.parametrize(
    "text",
    [
        r"1/2\eta",
        "a/b(c+d)",
        "a/-bc",
        r"\ln x y",
        r"\ln x / y",
        r"\ln(1+x)^2",
        r"\mathbb{E}(X - a)^2",
        r"-\sum_i a_i + b_i",
        r"\max_i a_i - a_i",
        r"\prod_i a_i c",
        r"2\frac{1}{2}",
        "2 3",
        "x^23",
        "10^-3",
        "1e-3",
        "10,000",
        "|a|b|c|",
        "2{a+b}",
        "{a+b}^2",
        r"-\underbrace{a+b}_c",
        r"a - \\ - b",
        r"a \le b \\ c",
        r"a \le b \\ -c \le d",
        r"a \le b \quad c",
        r"0 \le a, b \le 1",
        r"A \cup B \cap C",
        "sqrt(x)",
        "n!=6",
        r"a < b, c < d \text{ if } x > 0",
    ],
)
def test_two_readings_are_refused(text):
    with pytest.raises(InputError, match="two readings"):
        read(text)


def test_both_readings_are_shown_at_their_place():
    text = r"1/2\eta \le 1"
    left, right = parse_formula(text, is_function)[0].sides
    assert left.problem == r"two readings: \frac{1}{2 \eta} or \frac{1}{2} \eta"
    assert text[left.problem_at] == "2"
    assert right.tree == Number(Fraction(1))


@pytest.mark.parametrize(
    ("text", "chains"),
    [
        (r"a &\le b \\ &= c.", ["a <= b = c"]),
        (r"& a \\ &\le b", ["a <= b"]),
        (r"a \le \\ \le b", ["a <= b"]),
        (r"a &\le b \\ c &\le d", ["a <= b", "c <= d"]),
        (r"a &\le b \\ -c &\le d", ["a <= b", "-c <= d"]),
        (r"a &\le b \\ &\quad - c \le d", [r"a <= b \\ &\quad - c <= d"]),
        (r"a = b, \qquad c = d", ["a = b", "c = d"]),
        (r"a = b. \quad c = d", ["a = b", "c = d"]),
        ("a &= b & c &= d", ["a = b", "c = d"]),
        (r"\begin{split} a &\le b \\ &= c \end{split}", ["a <= b = c"]),
        ("a, b > 0", ["a, b > 0"]),
        (r"a &\le b && \text{(by convexity)} \\ &\le c \quad \text{Jensen}", ["a <= b <= c"]),
        (r"a &\le b \quad (\text{since } x > 0) \\ &\le c", ["a <= b <= c", "x > 0"]),
        (r"a \le b \quad \text{with probability } p", ["a <= b given ?"]),
        (r"\forall i \in S, \ a_i \le b", [r"a_i <= b given i \in S"]),
        (r"a_i \le b, \quad i = 1, \dots, n", [r"a_i <= b given i = 1, \dots, n"]),
        (r"a < b \implies c < d", ["a < b implies c < d"]),
        (r"f = (g, h): X \to Y", ["f = (g, h)", r"f = (g, h): X \to Y"]),
        (r"a \le \textcolor{red}{12} m", [r"a <= \textcolor{red}{12} m"]),
        (r"a = (b + c = d \foo = e", ["a = ? = ? = e"]),
        (r"\ge 0", ["? >= 0"]),
        (r" \, ", []),
    ],
)
def test_chains(text, chains):
    assert layout(text) == chains


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x+" * MAX_LENGTH, "longer than"),
        ("{" * (MAX_NESTING + 1), "nested more than"),
        ("(" * 5000 + "x" + ")" * 5000, "one inside another"),
        ("-" * (2 * MAX_DEPTH) + "x", "one inside another"),
        ("9" * (MAX_DIGITS + 1), "digits"),
        ("10^{10^{10}}", "exponent"),
        ("(2^{9999})^{9999}", "exponent"),
    ],
    ids=range(7),
)
def test_limits(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
    (chain,) = parse_formula("0 < " + text, is_function)
    assert chain.links
    assert cause in chain.sides[1].problem
