r"""With no spec, the text above a claim is its setting. In these notes, `L{...}` is a lemma."""

import re

import pytest

ENVIRONMENTS = r"\newtheorem{assumption}{Assumption}\newtheorem{remark}{Remark}\newtheorem{example}{Example}"
CUBE = r"L{We have $x^3 \ge 0$.}"
SQUARE = r"L{We have $(A+B)^2 = A^2 + 2AB + B^2$.}"
WALK = r"Let $x_1 = 0$ and $x_{t+1} = x_t + 1$. "
LOOP = r"\begin{algorithmic} \State $s_1 \gets 0$ \For{$t = 1, \dots, T$} BODY \EndFor \end{algorithmic}"
GROWS = r"L{For all $t \in [T]$, $s_{t+1} \ge s_t$.}"


def written(note):
    lemma = r"\\begin{lemma} \1 \\end{lemma} \\begin{proof} Clear. \\end{proof}"
    return ENVIRONMENTS + re.sub(r"L\{(.*?[.\]])\}", lemma, note).replace(r"\par", "\n\n")


TRUE = {
    "an assumption": rf"Let $x > 0$. {CUBE}",
    "one in words": rf"Let $x$ be a positive real number. {CUBE}",
    "a description of a new symbol": r"The step size is $\eta \in (0,1)$. L{We have $\eta^2 \le \eta$.}",
    "a definition": r"Let $a > 0$. We write $c = 2a$. L{We have $c > a$.}",
    "a displayed definition": r"Let $a > 0$. The gain is \[ c = 2a. \] L{We have $c > a$.}",
    "a later definition of a symbol": r"Let $a > 0$. Let $c = 2b$, where $b = a + 1$. L{We have $c > 2$.}",
    "a defined function": r"Define $f(x) = x^2 + 1$. L{For all real $y$, $f(y) > 0$.}",
    "an update": WALK + r"L{For all $t \ge 1$, $x_{t+2} = x_t + 2$.}",
    "an update from round 0": r"Gradient descent starts at $x_0$. Let $x_{k+1} = 2x_k$. "
    r"L{We have $x_1 = 2x_0$.}",
    "a bound on every member": r"The losses are $\ell_t \in [0,1]$. L{We have $\sum_{t=1}^T \ell_t \le T$.}",
    "an assumption environment": rf"\begin{{assumption}} We have $x \ge 1$. \end{{assumption}} {CUBE}",
    "one that the claim names": r"\begin{assumption}\label{a} $x \ge 1$. \end{assumption}"
    r"L{Under Assumption~\ref{a}, $x^3 \ge 0$.}",
    "a section on the setting": rf"\section{{Model}} Let $x > 0$. \section{{Results}} {CUBE}",
    "one that has a lemma too": rf"\section{{Preliminaries}} Let $x > 0$. {CUBE} \section{{Results}} {CUBE}",
    "a section with no claims": rf"\section{{Walks}} Let $x > 0$. \section{{Results}} {CUBE}",
    "a symbol that is used again": rf"\section{{A}} Let $x < 0$. L{{We have $x < 1$.}} "
    rf"\section{{B}} Let $x > 0$. {CUBE}",
    "a symbol that is defined again": r"Let $c = 1$. L{We have $c < 2$.} Now let $c = 3$. "
    r"L{We have $c > 2$.}",
    "a further assumption": r"Let $x > 0$. L{We have $x > -1$.} Assume also $x < 1$. L{We have $x^2 < x$.}",
    "a value for a parameter": r"Let $a > 0$ and $c = 2a$. L{If $a = 3$, then $c = 6$.}",
    "pseudocode": LOOP.replace("BODY", r"\State $s_{t+1} \gets s_t + a_t^2$") + GROWS,
    "pseudocode that branches": LOOP.replace(
        "BODY", r"\If{$a_t > 0$} \State $s_{t+1} \gets s_t + a_t$ \Else \State $s_{t+1} \gets s_t$ \EndIf"
    )
    + GROWS,
    "a true remark": rf"Let $x > 1$. {CUBE} \begin{{remark}} Note that $x^2 > x$. \end{{remark}}",
    "commentary": rf"Let $x > 0$. This goes back to antiquity, and has puzzled many. {CUBE}",
    "commentary on a symbol": rf"Let $x > 0$. Practitioners tweak $x$ by hand. {CUBE}",
    "commentary with a copula": rf"Let $x > 0$. The value of $x$ will be tuned later. {CUBE}",
    "a property that was not assumed": rf"Let $x > 0$. Convexity is not needed. {CUBE}",
    "praise of an assumption": rf"Let $x > 0$. This assumption is standard in the literature. {CUBE}",
    "a symbol that is unknown": rf"Let $x > 0$. Note that $x$ need not be known to the algorithm. {CUBE}",
    "a transition": rf"Let $x > 0$. Under this condition we can now bound the cube of $x$. {CUBE}",
    "a list of assumptions": rf"We assume: \begin{{itemize}} \item $x \ge 1$. \end{{itemize}} {CUBE}",
    "a setting that is a list": r"\section{Setting} \begin{itemize} \item Let $x > 0$. "
    rf"\end{{itemize}} {CUBE}",
    "a definition for any function": r"Let $f$ be convex. Define $D_f(x) = 2 f(x)$. "
    r"L{Let $g$ be convex. Then $D_g(0) = 2 g(0)$.}",
    "rounds as arguments": r"Let $Q(t+1) = \max\{Q(t) + a(t), 0\}$. L{For all $t \ge 1$, $Q(t+1) \ge 0$.}",
    "a comment on what precedes": rf"Let $x > 0$. This ensures a well-posed problem. {CUBE}",
    "the usual meaning of a sign": r"We write $[n] = \{1, \dots, n\}$. L{For all $i \in [3]$, $i \le 3$.}",
    "a counterfactual": rf"Let $x > 0$. Without positivity the lemma would fail. {CUBE}",
    "an unread sentence on other symbols": rf"Let $x > 0$. Let $Q$ be a quiver. {CUBE}",
    "a claim that has its own symbols": r"Let $x$ be a quaternion. L{For all real $x$, $x^2 \ge 0$.}",
    "an example that has ended": rf"Let $x > 0$. \begin{{example}} Let $x$ be a quiver. "
    rf"\end{{example}} {CUBE}",
}
FALSE = {
    "no setting": CUBE,
    "a setting that comes later": rf"{CUBE} Let $x > 0$.",
    "a quantifier": r"Let $x > 0$. L{For all real $x$, $x^3 \ge 0$.}",
    "a symbol brought in afresh": r"Let $x > 0$. L{Let $x$ be a real number. Then $x^3 \ge 0$.}",
    "the same in symbols": r"Let $x > 0$. L{Let $x \in \mathbb{R}$. Then $x^3 \ge 0$.}",
    "a wider range": r"Let $x \in (0,1)$. L{Let $x > 0$. Then $x^2 < x$.}",
    "a wider range in the text": r"Let $x > 0$. Now let $x \in \mathbb{R}$. " + CUBE,
    "a bound that involves it": r"Let $y > 0$ and $x \ge y$. L{For all $x$, $x^3 \ge 0$.}",
    "another claim's hypothesis": rf"L{{Let $x > 0$. Then $x > -1$.}} {CUBE}",
    "another section": rf"\section{{A}} Let $x > 0$. {CUBE} \section{{B}} {CUBE}",
    "this section only": rf"\section{{Model}} In this section, assume $x > 0$. \section{{B}} {CUBE}",
    "a special case": rf"Let $x$ be real. \section{{A}} Assume $x > 0$. \section{{B}} {CUBE}",
    "an example": rf"\begin{{example}} Let $x > 0$. \end{{example}} {CUBE}",
    "a remark": rf"\begin{{remark}} Suppose $x > 0$. \end{{remark}} {CUBE}",
    "for a moment": rf"Suppose for a moment that $x > 0$. \par {CUBE}",
    "a condition": rf"If $x > 0$, then $x > -1$. {CUBE}",
    "an assumption that it does not name": r"\begin{assumption}\label{a} $x \ge 1$. \end{assumption}"
    r"\begin{assumption}\label{b} $x \le 2$. \end{assumption} L{Under Assumption~\ref{b}, $x^3 \ge 0$.}",
    "another setting": r"In the stochastic setting, assume $x > 0$. "
    r"L{In the adversarial setting, $x^3 \ge 0$.}",
    "matrices": rf"Here $A$ and $B$ are matrices. {SQUARE}",
    "things unknown": rf"Here $A$ and $B$ are quaternions. {SQUARE}",
    "things named in passing": rf"We multiply quaternions $A$ and $B$ freely. {SQUARE}",
    "things declared again": rf"Let $A, B > 0$. Then we regard $A$ and $B$ as quaternions. {SQUARE}",
    "all letters": rf"Capital letters denote quaternions. {SQUARE}",
    "a ring": rf"We work in a noncommutative ring. {SQUARE}",
    "from now on": rf"Let $x > 0$. From now on $x$ may be negative. {CUBE}",
    "a dropped sign": rf"Let $x > 0$. We now drop the positivity of $x$. {CUBE}",
    "an allowed range": rf"Let $x > 0$. Henceforth we also allow $x \le 0$. {CUBE}",
    "allowed values": rf"Let $x > 0$. Negative values of $x$ are welcome below. {CUBE}",
    "a dropped assumption": rf"Let $x > 0$. We no longer make this assumption. {CUBE}",
    "a dropped property": rf"Let $x > 0$. Positivity is not required in what follows. {CUBE}",
    "the other case": rf"Let $x > 0$. Next we treat $x < 0$. {CUBE}",
    "the other case in words": rf"Let $x > 0$. We turn to the negative case. {CUBE}",
    "the other case in a heading": rf"Let $x > 0$. \subsection{{The case $x < 0$}} {CUBE}",
    "a doubted hypothesis": rf"Let $x > 0$. This hypothesis is superfluous. {CUBE}",
    "a section on matrices": rf"\section{{Matrix identities}} {SQUARE}",
    "one item of a list": rf"Cases: \begin{{itemize}} \item Suppose $x > 0$. \end{{itemize}} {CUBE}",
    "the cases of a setting": r"\section{Setting} \begin{itemize} \item Suppose $x < 0$. "
    rf"\item Suppose $x > 0$. \end{{itemize}} {CUBE}",
    "a value for one function": r"Let $f$ be convex. Suppose that $c_f = f(0)$. "
    r"L{Let $g$ be convex. Then $c_g = g(0)$.}",
    "a supposition with its consequence": rf"Suppose $x > 0$. Then $x + 1 > 1$. \par {CUBE}",
    "a footnote": rf"A remark.\footnote{{Let $x > 0$.}} {CUBE}",
    "an update that needs a sign": r"Let $a_1 = 1$ and $a_{t+1} = \sqrt{x} a_t$. L{We have $x a_1 \ge 0$.}",
    "the general case": rf"A simple case: let $x > 0$. \par We turn to the general case. {CUBE}",
    "an example in the text": rf"Here is an example. Let $x = 2$. \par {CUBE}",
    "an experiment": rf"\section{{Experiments}} We set $x = 1$. \section{{Theory}} {CUBE}",
    "a qualification": rf"Assume $x > 0$. This holds only on sunny days. {CUBE}",
    "a retraction": rf"Let $x > 0$. Scratch that. {CUBE}",
    "a contrast": WALK + r"Our method walks the opposite way. L{We have $x_2 \ge x_1$.}",
    "another base": r"Logarithms are to base 2. L{For all $x > 0$, $\log x \le x - 1$.}",
    "another norm": r"Let $\|x\| := \max_i |x_i|$. L{For all $x \in \mathbb{R}^d$, $\|x\|^2 = x^\top x$.}",
    "other bars": r"We write $|x|$ for the fractional part. L{For all real $x$, $|x| \ge x$.}",
    "another range": r"We write $[n] = \{0, \dots, n - 1\}$. L{For all $i \in [3]$, $i \ge 1$.}",
    "another arithmetic": r"All arithmetic is modulo 2. L{We have $1 + 1 \ne 0$.}",
    "a value for one round": r"Fix $t \in [2]$. Let $c = a_t$. L{For all $t \in [2]$, $c = a_t$.}",
    "a value for an open round": r"Let $c = a_t$. L{For all $t \in [2]$, $c = a_t$.}",
    "a choice for an open round": r"Let $z \in \arg\min_{u \in [3]} c_t(u)$. L{We have $c_1(z) \le c_1(1)$.}",
    "an unread assumption": rf"Assume, purely as a daydream, that $x > 0$. {CUBE}",
    "an unread definition": r"Naively one might hope for $c = 1$. L{We have $c < 2$.}",
    "an asserted display": rf"Let $x$ be real. We have \[ x \ge 0. \] {CUBE}",
    "a plain display": rf"Let $x$ be real. The bound is \[ x \ge 0. \] {CUBE}",
    "a display on new symbols": rf"The key inequality is \[ x \ge 0. \] {CUBE}",
    "an asserted equation": r"Let $a > 0$. It follows that $a = 1$. L{We have $a \le 1$.}",
    "a plain equation on a known symbol": r"Let $a > 0$. \par The value is $a = 1$. L{We have $a \le 1$.}",
    "an equation in itself": r"The sum is $s = s + 1$. L{We have $s \le 0$.}",
    "a circle of equations": r"Let $a = b + 1$. Let $b = a + 1$. L{We have $a \le 0$.}",
    "an update that breaks a range": r"The iterates are $x_t \in [0,1]$. "
    + WALK
    + r"L{We have $x_5 \le 1$.}",
    "a second update": WALK + r"The method iterates $x_{t+1} = x_t - 1$. L{We have $x_2 \ge x_1$.}",
    "an update past its range": r"Let $x_{t+1} = x_t$ for $t \in [T]$. L{We have $x_{T+2} = x_{T+1}$.}",
    "an update before its start": r"Let $x_{t+1} = x_t^2$. L{We have $x_1 \ge 0$.}",
    "a definition past its range": r"Let $d_t = 1$ for all $t \in [T]$. L{We have $d_{T+1} = 1$.}",
    "a fixed index": r"Fix $k \ge 1$. Suppose that $a_k > 0$. L{We have $a_{k+1} > 0$.}",
    "an index that exists": r"There is a round $s$ with $a_s > 0$. L{We have $a_1 > 0$.}",
    "a last member": r"Suppose that $a_n > 0$. L{We have $\sum_{i=1}^n a_i > 0$.}",
    "a value at one point": r"Let $x$ be real. Suppose that $f(x) = 0$. L{We have $f(1) = 0$.}",
    "a value at a minimiser": r"Suppose that $f(x^*) = 0$. L{We have $f(1) = 0$.}",
    "an old definition": r"Let $c = 1$. Let $d = c$. Now let $c = 3$. L{We have $d = 3$.}",
    "a definition that the claim replaces": r"Let $c = 1$. L{Let $c = 3$. Then $c < 2$.}",
    "a false remark": rf"Let $x > 0$. {CUBE} \begin{{remark}} Note that $x > 1$. \end{{remark}}",
    "a false remark in plain words": rf"Let $x > 0$. {CUBE} The parameter has $x > 1$.",
    "a false comparison of known symbols": rf"Let $x, y > 0$. The means have $xy \ge x + y$. {CUBE}",
    "pseudocode that may skip a line": LOOP.replace(
        "BODY", r"\State With probability one half, $s_{t+1} \gets s_t + 1$"
    )
    + GROWS,
    "contradictory assumptions": r"Let $x > 0$. Assume also $x < 0$. L{We have $x = 7$.}",
}


@pytest.mark.parametrize("name", TRUE)
def test_a_true_note_passes(check, name):
    result = check(written(TRUE[name]), "commentary = true")
    assert [(step.source, step.reason) for step in result.steps if step.verdict != "proved"] == []
    assert result.holds


@pytest.mark.parametrize("name", FALSE)
def test_a_false_note_does_not(check, name):
    result = check(written(FALSE[name]), "commentary = true")
    assert result.steps and not result.holds


@pytest.mark.parametrize(("spec", "holds"), [(None, False), ("commentary = true", True)])
def test_an_unread_sentence_stops_the_claims_below_it_unless_it_is_called_commentary(check, spec, holds):
    result = check(written(rf"Let $x > 0$. Wombats dig burrows. {CUBE}"), spec)
    assert result.holds == holds == ("trusted" in {each.kind for each in result.assumed})
    assert holds or "commentary = true" in result.steps[0].reason


def test_an_unread_sentence_below_a_claim_does_not_stop_it(check):
    assert check(written(rf"Let $x > 0$. {CUBE} Wombats dig burrows.")).holds


def test_an_unread_sentence_that_declares_a_symbol_is_named(check):
    (step,) = check(
        written("Let $x > 0$.\n" + rf"From now on $x$ may be wobbly. {CUBE}"), "commentary = true"
    ).steps
    assert step.verdict == "unread" and "line 5" in step.reason and "[means]" in step.reason


@pytest.mark.parametrize(("comment", "verdict"), [("", "refuted"), ("We keep $x$ tiny.", "unproved")])
def test_nothing_is_refuted_while_a_sentence_is_unread(check, comment, verdict):
    result = check(written(rf"Let $x > 0$. {comment} L{{We have $x < 1$.}}"), "commentary = true")
    assert [step.verdict for step in result.steps] == [verdict]


def test_the_steps_of_a_proof_may_use_an_unread_definition_and_the_claim_may_not(check):
    note = r"A handy gadget: put $c = a^2$. \begin{lemma} We have $c \ge 0$. \end{lemma}"
    result = check(note + r"\begin{proof} Indeed, $c + 1 > 0$. \end{proof}")
    assert [(step.kind, step.verdict) for step in result.steps] == [
        ("statement", "unread"),
        ("proof", "proved"),
    ]


def test_the_setting_is_listed(check):
    result = check(written(r"Let $a > 0$. Let $z > 5$. We write $c = 2a$. L{We have $c > a$.}"))
    assert {(each.kind, each.text) for each in result.assumed} == {
        ("setting", "a > 0"),
        ("definition", "c = 2a"),
    }


@pytest.mark.parametrize(
    ("spec", "holds"),
    [
        ("assume = ['x > 0']", True),
        ("assume = ['$x$ is positive.']", True),
        ("[claims.lemma-1]\nassume = 'x > 0'", True),
        ("[claims.lemma-2]\nassume = 'x > 0'", False),
        ("[means]\n'on the sunny side' = 'Let #1 be positive.'", True),
        ("[means]\n'on the sunny side' = ''", False),
    ],
)
def test_a_spec_may_say_what_the_text_leaves_unsaid(check, spec, holds):
    result = check(written(rf"We meet $x$ on the sunny side. {CUBE}"), "commentary = true\n" + spec)
    assert result.holds == holds
    assert not holds or "trusted" in {each.kind for each in result.assumed}
