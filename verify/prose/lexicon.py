"""The open classes of words that the grammar knows. Its rules spell out the rest.

Entries are in lower case, with American spelling and a space for a hyphen. A word with a formal meaning has
it here. A role noun, a descriptive adjective or a verb of action has none: what is said with them can name
a symbol or tell how it comes about, and can never be proved.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from verify.prose.forms import IT, NOTHING, ONE, ZERO, Form, both, negation, numbers, quality, relation
from verify.prose.roles import ACTIONS, CHANGES, INDEXES, ROLES
from verify.syntax.properties import Property
from verify.syntax.tree import Name, Number, Op


class Noun(NamedTuple):
    text: str
    plural: bool = False
    #: What it says of its subject; None for a role noun.
    meaning: Form | None = None
    #: It counts or numbers things, as "round" does.
    counts: bool = False


def _entries(text: str) -> list[str]:
    return [" ".join(entry.split()) for entry in text.split(",")]


REAL, INTEGER = relation("in", numbers("reals")), relation("in", numbers("integers"))
_HALF = Op("div", (IT, Number(Fraction(2))))

_ADJECTIVES: dict[str, Form] = {
    "positive, strictly positive": relation(">", ZERO),
    "negative, strictly negative": relation("<", ZERO),
    "nonnegative, non negative": relation(">=", ZERO),
    "nonpositive, non positive": relation("<=", ZERO),
    "nonzero, non zero": relation("!=", ZERO),
    "real": REAL,
    "integer, integral, whole, integer valued": INTEGER,
    "natural": relation("in", Name("\\mathbb{N}")),
    "even": both(INTEGER, relation("in", numbers("integers"), _HALF)),
    "odd": both(INTEGER, relation("notin", numbers("integers"), _HALF)),
    "finite dimensional": quality("space"),
    "real valued": quality("values in", numbers("reals")),
    "complex": quality("complex"),
    "convex": quality("convex"),
    "concave": quality("concave"),
    "strictly convex": quality("strictly convex"),
    "strongly convex": quality("strongly convex"),
    "smooth": quality("smooth"),
    "lipschitz, lipschitz continuous": quality("lipschitz"),
    "differentiable, everywhere differentiable": quality("differentiable"),
    "continuously differentiable": both(quality("differentiable"), quality("continuous gradient")),
    "twice differentiable": quality("twice differentiable"),
    "twice continuously differentiable": both(quality("twice differentiable"), quality("continuous hessian")),
    "continuous": quality("continuous"),
    "lower semi continuous, lower semicontinuous": quality("lower semicontinuous"),
    "proper": quality("proper"),
    "linear": quality("linear"),
    "affine": quality("affine"),
    "nondecreasing, non decreasing, monotonically nondecreasing, monotonically non decreasing": quality(
        "nondecreasing"
    ),
    "nonincreasing, non increasing, monotonically nonincreasing, monotonically non increasing": quality(
        "nonincreasing"
    ),
    "increasing, monotonically increasing": quality("increasing"),
    "decreasing, monotonically decreasing": quality("decreasing"),
    "closed": quality("closed"),
    "open": quality("open"),
    "compact": quality("compact"),
    "bounded, uniformly bounded": quality("bounded"),
    "unbounded": negation(quality("bounded")),
    "nonempty, non empty": quality("nonempty"),
    "empty": relation("=", Name("\\varnothing")),
    "finite": quality("finite"),
    "random": quality("random"),
    "deterministic, non random, nonrandom": quality("deterministic"),
    "independent, mutually independent, jointly independent": quality("independent"),
    "identically distributed": quality("identically distributed"),
    "i.i.d, iid": both(quality("independent"), quality("identically distributed")),
}
#: With a constant before them, as in "$L$-smooth".
_GRADED = {
    "smooth, strongly smooth": "smooth",
    "lipschitz, lipschitz continuous": "lipschitz",
    "strongly convex": "strongly convex",
    "measurable": "measurable",
    "dimensional": "vector",
}
#: They say that nothing more is assumed.
_FREE = "arbitrary, general, generic"
_EMPTY = "fixed, given, specific, particular, single, known, unknown, so called, usual, standard, possible"
_EMPTY += ", prescribed, well known, familiar, classic, popular, celebrated"
_DESCRIPTIVE = """
    absolute, accumulated, accurate, active, adaptive, additional, adversarial, aggregate, associated,
    auxiliary, available, average, averaged, basic, best, best fixed, challenging, chosen, classical,
    closest, common, competitive, conditional, consecutive, constant, constrained, corresponding, cumulated,
    cumulative, current, decision making, deterministic first order, dual, dynamic, effective, empirical,
    entire, estimated, euclidean, exact, expected, exponential, exponentially weighted, feasible, final,
    first, first order, following, forced, fractional, fresh, full information, fundamental, global,
    gradient based, greedy, growing, hard, high, highest, hindsight, incoming, incurred, individual,
    initial, inner, instantaneous, intermediate, iterative, large, largest, last, left, local, long term,
    low, lowest, main, max, maximal, maximum, measurable, minimal, minimum, mixed, more challenging,
    nearest, negative entropy, new, next, noisy, normalized, numerical, observed, offline, one step, online,
    optimal, original, orthogonal, outer, overall, own, partial, past, per iteration, per round, per step,
    plain, played, previous, primal, projected, quadratic, randomized, realized, reference, regularization,
    regularized, relative, remaining, repeated, replenishable, replenishing, resulting, right, running,
    same, sample, scarcest, second, selected, sequential, simple, small, smallest, squared, stable,
    starting, static, stochastic, sublinear, successive, suitable, time varying, total, true, tunable,
    two player, unbiased, unconstrained, underlying, uniform, unique, universal, updated, vanilla, virtual,
    void, weighted, worst case
"""
#: Of those, these only say what sort of thing is meant. The others may pick some of a family and not all.
_CLASSIFYING = """
    accumulated, adaptive, adversarial, aggregate, associated, auxiliary, available, average, averaged,
    constant, corresponding, cumulated, cumulative, dual, empirical, estimated, euclidean, expected,
    exponential, first order, incoming, instantaneous, intermediate, iterative, noisy, normalized, one step,
    online, orthogonal, own, partial, per iteration, per round, per step, plain, primal, projected,
    repeated, resulting, running, sample, sequential, squared, stochastic, time varying, total, tunable,
    two player, unbiased, updated, vanilla, virtual, weighted
"""
PICKING = frozenset(_entries(_DESCRIPTIVE)) - frozenset(_entries(_CLASSIFYING))
#: These claim that nothing does better.
EXTREMAL = frozenset(_entries("best, optimal, largest, smallest, lowest, highest, maximal, minimal, unique"))
EXTREMAL |= {"nearest", "closest"}
#: Any member of a range can have these roles: "every action $x \in X$" is all of $X$.
_OPEN_ROLES = """
    accuracy, action, benchmark, bid, budget, choice, coefficient, comparator, competitor, confidence,
    context, decision, direction, factor, horizon, initialization, input, learning rate, level,
    loss, multiplier, outcome, parameter, price, radius, rate, reward, step size, stepsize, temperature,
    threshold, time horizon, tolerance, tuple, value, variable, weight
"""
OPEN_ROLES = frozenset(_entries(_OPEN_ROLES))
#: What is said of one of these in words alone may change what a notation means, or what is assumed.
NOTATIONS = frozenset(
    _entries(
        """norm, dual norm, inner product, distance, divergence, expectation, probability, sum, projection,
        operator, matrix, conjugate, number, variable, constant, notation, definition, assumption, condition,
        constraint, hypothesis, setting, case, model, example, maximum, minimum, smoothness, convexity"""
    )
)
#: A symbol with one of these properties is no plain real number.
CHANGES_KIND: tuple[Property, ...] = ("matrix", "complex", "opaque", "random")
#: A relation after one of these is what the noun stands for, and need not hold.
PROPOSITIONS = frozenset(
    _entries("case, condition, budget condition, constraint, event, assumption, hypothesis, setting, problem")
)
COUNTED = frozenset(_entries(INDEXES))
#: The nouns of the lexicon that can measure how often something holds.
LIKELIHOODS = ("probability", "confidence")
STEP_SIZES = ("step size", "stepsize", "learning rate")
#: Nouns for a way of proceeding.
METHODS = frozenset(
    _entries("algorithm, method, strategy, approach, rule, update rule, scheme, policy, procedure")
)
_KINDS: dict[str, Form] = {
    "number, real, real number, scalar": REAL,
    "integer": INTEGER,
    "constant": NOTHING,
    "point, element, member": NOTHING,
    "vector": quality("vector"),
    "unit vector": both(quality("vector"), relation("=", ONE, Op("norm", (IT,)))),
    "probability vector, stochastic vector": quality("distribution"),
    "matrix, square matrix, symmetric matrix": quality("matrix"),
    "operator": quality("opaque"),
    "set, subset, domain, interval, ball, region": quality("set"),
    "function, map, mapping": quality("function"),
    "sequence": quality("sequence"),
    "random variable": quality("random"),
    "event": quality("event"),
    "norm": quality("norm"),
    "vector space, normed space, normed vector space, normed real vector space": quality("space"),
    "filtration": quality("filtration"),
}
_DOUBLING = _entries("run, set, incur, begin, output, commit, submit, transmit, get, control, clip, step")
_PARTICIPLES = {
    "bring": "brought", "choose": "chosen", "draw": "drawn", "hold": "held", "keep": "kept", "make": "made",
    "meet": "met", "pay": "paid", "run": "run", "see": "seen", "set": "set", "spend": "spent",
    "take": "taken", "send": "sent", "lose": "lost", "get": "got", "leave": "left",
    "build": "built", "read": "read", "shrink": "shrunk", "begin": "begun",
    "come": "come", "output": "output",
}  # fmt: skip
_PLURALS = {
    "matrix": "matrices", "index": "indices", "maximum": "maxima", "minimum": "minima", "optimum": "optima",
    "radius": "radii", "hypothesis": "hypotheses",
}  # fmt: skip
_ALGORITHMS = """
    adaboost, adagrad, adam, admm, be the leader, coordinate descent, drift plus penalty, dual ascent,
    dual averaging, dual descent, ewa, exp3, exponential weights, exponentially weighted average,
    exponentiated gradient, follow the leader, follow the perturbed leader, follow the regularized leader,
    following the leader, frank wolfe, ftl, ftrl, gd, gradient ascent, gradient descent, gradient method,
    halving, heavy ball, hedge, max weight, md, mirror descent, multiplicative weights,
    multiplicative weights update, nesterov, ogd, omd, online newton step, perceptron, pgd, polyak,
    proximal gradient, rmsprop, sgd, subgradient descent, subgradient method, ucb, weighted majority, winnow
"""
_NUMBERS: dict[str, int | str] = {
    "zero": 0,
    "one": 1,
    "two": 2,
    "three": 3,
    "four": 4,
    "five": 5,
    "unity": 1,
    "one half": "1/2",
    "a half": "1/2",
}


def with_s(phrase: str) -> str:
    if phrase.endswith(("s", "x", "ch", "sh")):
        return phrase + "es"
    return phrase[:-1] + "ies" if phrase[-1] == "y" and phrase[-2] not in "aeou" else phrase + "s"


def _nouns(text: str, meaning: Form | None, *, index: bool = False) -> Iterator[tuple[str, str, object]]:
    for entry in _entries(text):
        *first, last = entry.split()
        yield entry, "<noun>", Noun(entry, False, meaning, index)
        plural = " ".join((*first, _PLURALS.get(last) or with_s(last)))
        yield plural, "<noun>", Noun(entry, True, meaning, index)


def _verbs(text: str, finite: str, gerund: str, participle: str) -> Iterator[tuple[str, str, object]]:
    for verb in _entries(text):
        stem = verb + verb[-1] if verb in _DOUBLING else verb
        stem = stem[:-1] if stem.endswith("e") and verb != "see" else stem
        past = stem[:-1] + "ied" if with_s(verb).endswith("ies") else stem + "ed"
        yield from ((form, finite, verb) for form in (verb, with_s(verb)))
        yield stem + "ing", gerund, verb
        yield _PARTICIPLES.get(verb, past), participle, verb


def _all_entries() -> Iterator[tuple[str, str, object]]:
    yield from (
        (entry, "<adjective>", form) for text, form in _ADJECTIVES.items() for entry in _entries(text)
    )
    yield from ((entry, "<graded>", name) for text, name in _GRADED.items() for entry in _entries(text))
    for category, text in (("free", _FREE), ("empty", _EMPTY), ("descriptive", _DESCRIPTIVE)):
        yield from ((entry, f"<{category}>", entry) for entry in _entries(text))
    for text, meaning in _KINDS.items():
        yield from _nouns(text, meaning)
    yield from _nouns(INDEXES, None, index=True)
    yield from _nouns(ROLES, None)
    yield from _verbs(ACTIONS, "<does>", "<doing>", "<done>")
    yield from _verbs(CHANGES, "<changes>", "<changing>", "<changed>")
    yield from ((entry, "<proper name>", entry) for entry in _entries(_ALGORITHMS))
    yield from ((entry, "<number>", Number(Fraction(value))) for entry, value in _NUMBERS.items())


@cache
def lexicon() -> dict[str, list[tuple[tuple[str, ...], str, object]]]:
    """By its first word, each entry's words, category and value."""
    found = defaultdict(list)
    for entry, category, value in _all_entries():
        words = tuple(entry.split())
        found[words[0]].append((words, category, value))
    return dict(found)
