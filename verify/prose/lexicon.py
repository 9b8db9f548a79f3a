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

from verify.prose.forms import IT, NOTHING, ONE, ZERO, Form, both, numbers, quality, relation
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
    "differentiable": quality("differentiable"),
    "continuously differentiable": both(quality("differentiable"), quality("continuous gradient")),
    "twice differentiable": quality("twice differentiable"),
    "twice continuously differentiable": both(quality("twice differentiable"), quality("continuous hessian")),
    "continuous": quality("continuous"),
    "lower semi continuous, lower semicontinuous": quality("lower semicontinuous"),
    "proper": quality("proper"),
    "linear": quality("linear"),
    "affine": quality("affine"),
    "nondecreasing, non decreasing": quality("nondecreasing"),
    "nonincreasing, non increasing": quality("nonincreasing"),
    "increasing, monotonically increasing": quality("increasing"),
    "decreasing, monotonically decreasing": quality("decreasing"),
    "closed": quality("closed"),
    "open": quality("open"),
    "compact": quality("compact"),
    "bounded": quality("bounded"),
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
_DESCRIPTIVE = """
    absolute, accumulated, active, adaptive, adversarial, aggregate, auxiliary, available, average,
    averaged, basic, best, challenging, chosen, classical, common, competitive, conditional, consecutive,
    constant, constrained, corresponding, cumulated, cumulative, current, decision making, dual, dynamic,
    effective, empirical, entire, estimated, euclidean, exact, expected, exponential, feasible, final,
    first, following, forced, fractional, fundamental, global, greedy, hard, highest, hindsight, incurred,
    individual, initial, instantaneous, iterative, largest, last, local, long term, lowest, main, max,
    maximal, maximum, measurable, minimal, minimum, mixed, more challenging, negative entropy, new, next,
    noisy, normalized, numerical, observed, offline, online, optimal, original, overall, own, past,
    per iteration, per round, per step, played, previous, primal, projected, randomized, realized,
    reference, regularization, regularized, remaining, replenishable, replenishing, resulting, running,
    same, scarcest, second, selected, simple, smallest, squared, starting, static, stochastic, sublinear,
    successive, time varying, total, true, unbiased, unconstrained, underlying, uniform, unique, universal,
    updated, virtual, void, weighted, worst case
"""
#: Of those, these only say what sort of thing is meant. The others may pick some of a family and not all.
_CLASSIFYING = """
    accumulated, adaptive, adversarial, aggregate, auxiliary, available, average, averaged, constant,
    corresponding, cumulated, cumulative, dual, empirical, estimated, euclidean, expected, exponential,
    instantaneous, iterative, noisy, normalized, online, own, per iteration, per round, per step, primal,
    projected, resulting, running, squared, stochastic, time varying, total, unbiased, updated, virtual,
    weighted
"""
PICKING = frozenset(_entries(_DESCRIPTIVE)) - frozenset(_entries(_CLASSIFYING))
#: These claim that nothing does better.
EXTREMAL = frozenset(_entries("best, optimal, largest, smallest, lowest, highest, maximal, minimal, unique"))
#: Any member of a range can have these roles: "every action $x \in X$" is all of $X$.
_OPEN_ROLES = """
    accuracy, action, benchmark, bid, budget, choice, comparator, competitor, confidence, context, decision,
    dimension, direction, horizon, input, learning rate, level, loss, multiplier, outcome, parameter, price,
    radius, rate, reward, step size, stepsize, threshold, time horizon, tolerance, tuple, value, variable,
    weight
"""
OPEN_ROLES = frozenset(_entries(_OPEN_ROLES))
#: What is said of one of these in words alone may change what a notation means, or what is assumed.
NOTATIONS = frozenset(
    _entries(
        """norm, dual norm, inner product, distance, divergence, expectation, probability, sum, projection,
        operator, matrix, conjugate, number, variable, constant, notation, definition, assumption, condition,
        constraint, hypothesis, setting, case, model, example"""
    )
)
#: A symbol with one of these properties is no plain real number.
CHANGES_KIND: tuple[Property, ...] = ("matrix", "complex", "opaque", "random")
#: A relation after one of these is what the noun stands for, and need not hold.
PROPOSITIONS = frozenset(
    _entries("case, condition, budget condition, constraint, event, assumption, hypothesis, setting, problem")
)
_KINDS: dict[str, Form] = {
    "number, real, real number, scalar": REAL,
    "integer": INTEGER,
    "constant": NOTHING,
    "point, element, member": NOTHING,
    "vector": quality("vector"),
    "unit vector": both(quality("vector"), relation("=", ONE, Op("norm", (IT,)))),
    "probability vector": quality("distribution"),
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
_INDEXES = """
    arm, component, coordinate, day, episode, epoch, expert, index, iteration, period, phase, prefix,
    request, resource, round, slot, stage, step, time, time step, timestep, trial
"""
_ROLES = """
    accuracy, action, action set, action space, adversary, advertiser, agent, algorithm, allocation,
    allowance, amount, analysis, approach, arrival, assumption, average, backlog, baseline, benchmark, bid,
    bound, branch, bregman divergence, budget, budget condition, capacity, case, choice, coefficient,
    comparator, competitor, condition, condition number, confidence, conjugate, constraint, consumption,
    context, convergence, convexity, cost, count, customer, data, decision, decision maker, decision set,
    definition, demand, dependence, deviation, diameter, difference, dimension, direction, distance,
    distribution, divergence, draw, drift, dual, dual norm, entropy, entry, environment, error, estimate,
    estimator, example, existence, expectation, factor, family, feedback, fenchel conjugate, forecaster,
    form, formulation, fraction, framework, function value, gain, game, gap, gradient, guarantee, history,
    horizon, hypothesis, infimum, initialization, inner product, input, instability, instance, issue,
    iterate, job, label, lagrangian, law, leader, learner, learning rate, length, level, limit,
    lipschitz constant, literature, loss, lottery, lower bound, lyapunov function, margin, maximization,
    maximizer, maximum, mean, method, minimization, minimizer, minimum, mirror map, mistake, model, modulus,
    momentum, multiplier, nature, noise, notation, objective, observation, one, optimality gap,
    optimization, optimizer, optimum, oracle, others, outcome, output, packet, paper, parameter, part,
    payoff, penalty, performance, plan, player, policy, positive part, potential, precision, prediction,
    price, probability, probability distribution, probability simplex, problem, procedure, process,
    progress, projection, projection operator, proof, quantity, query, queue, radius, range, rate, ratio,
    realization, recurrence, recursion, regret, regularizer, replenishment, residual, response, revenue,
    reward, risk, rule, saddle, sample, schedule, scheme, score, service, setting, share, simplex, size,
    slack, smoothness, smoothness constant, solution, space, spending, start, state, step length, step size,
    stepsize, strategy, strong convexity, subgradient, suboptimality, suboptimality gap, sum, supremum,
    target, temperature, term, threshold, time horizon, tolerance, trajectory, triggering, tuple, unit,
    update, update rule, upper bound, utility, value, variable, variance, version, violation, weight, width
"""
#: Someone does these, and what the object says then holds.
_ACTIONS = """
    accumulate, allocate, alternate, analyze, apply, arrive, assign, average, begin, bring, charge, choose,
    collect, come, compare, compute, consider, consume, define, draw, earn, evaluate, evolve, exploit, face,
    follow, force, form, generate, hold, include, incur, initialize, interact, iterate, keep, maintain,
    make, maximize, measure, meet, minimize, move, observe, obtain, offer, output, overcome, pay, perform,
    pick, play, predict, proceed, produce, project, provide, pull, query, receive, repeat, replenish,
    represent, respect, return, reveal, run, sample, see, select, serve, set, solve, spend, start, store,
    study, suffer, take, tune, update, use, yield
"""
_PARTICIPLES = {
    "bring": "brought", "choose": "chosen", "draw": "drawn", "hold": "held", "keep": "kept", "make": "made",
    "meet": "met", "pay": "paid", "run": "run", "see": "seen", "set": "set", "spend": "spent",
    "take": "taken", "begin": "begun", "come": "come", "output": "output",
}  # fmt: skip
_PLURALS = {
    "matrix": "matrices", "index": "indices", "maximum": "maxima", "minimum": "minima", "optimum": "optima",
    "radius": "radii", "hypothesis": "hypotheses",
}  # fmt: skip
_ALGORITHMS = """
    adagrad, adam, admm, coordinate descent, dual ascent, dual averaging, dual descent, ewa, exp3,
    exponential weights, follow the leader, follow the perturbed leader, follow the regularized leader,
    following the leader, frank wolfe, ftl, ftrl, gd, gradient ascent, gradient descent, gradient method,
    halving, heavy ball, hedge, md, mirror descent, multiplicative weights, ogd, omd, online newton step,
    perceptron, pgd, proximal gradient, sgd, subgradient descent, subgradient method, ucb, weighted majority
"""
_NUMBERS: dict[str, int | str] = {
    "zero": 0,
    "one": 1,
    "two": 2,
    "three": 3,
    "four": 4,
    "one half": "1/2",
    "a half": "1/2",
}


def _with_s(phrase: str) -> str:
    if phrase.endswith(("s", "x", "ch", "sh")):
        return phrase + "es"
    return phrase[:-1] + "ies" if phrase[-1] == "y" and phrase[-2] not in "aeou" else phrase + "s"


def _nouns(text: str, meaning: Form | None, *, index: bool = False) -> Iterator[tuple[str, str, object]]:
    for entry in _entries(text):
        *first, last = entry.split()
        yield entry, "<noun>", Noun(entry, False, meaning, index)
        plural = " ".join((*first, _PLURALS.get(last) or _with_s(last)))
        yield plural, "<noun>", Noun(entry, True, meaning, index)


def _verbs() -> Iterator[tuple[str, str, object]]:
    for verb in _entries(_ACTIONS):
        stem = verb + verb[-1] if verb in ("run", "set", "incur", "begin", "output") else verb
        stem = stem[:-1] if stem.endswith("e") and verb != "see" else stem
        past = stem[:-1] + "ied" if _with_s(verb).endswith("ies") else stem + "ed"
        yield from ((form, "<does>", verb) for form in (verb, _with_s(verb)))
        yield stem + "ing", "<doing>", verb
        yield _PARTICIPLES.get(verb, past), "<done>", verb


def _all_entries() -> Iterator[tuple[str, str, object]]:
    yield from (
        (entry, "<adjective>", form) for text, form in _ADJECTIVES.items() for entry in _entries(text)
    )
    yield from ((entry, "<graded>", name) for text, name in _GRADED.items() for entry in _entries(text))
    for category, text in (("free", _FREE), ("empty", _EMPTY), ("descriptive", _DESCRIPTIVE)):
        yield from ((entry, f"<{category}>", entry) for entry in _entries(text))
    for text, meaning in _KINDS.items():
        yield from _nouns(text, meaning)
    yield from _nouns(_INDEXES, None, index=True)
    yield from _nouns(_ROLES, None)
    yield from _verbs()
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
