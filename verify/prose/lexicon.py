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
    context, decision, dimension, direction, factor, horizon, initialization, input, learning rate, level,
    loss, multiplier, outcome, parameter, price, radius, rate, reward, step size, stepsize, temperature,
    threshold, time horizon, tolerance, tuple, value, variable, weight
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
_INDEXES = """
    arm, component, coordinate, day, episode, epoch, expert, index, iteration, period, phase, prefix,
    request, resource, round, slot, stage, step, time, time step, timestep, trial
"""
_ROLES = """
    accumulator, accuracy, action, action set, action space, adversary, advertiser, advice, agent,
    algorithm, allocation, allowance, amount, analysis, approach, approximation, arrival, arrival process,
    arrival rate, assumption, auction, average, backlog, bandit, bandwidth, baseline, batch, benchmark, bet,
    bias, bid, bidder, bonus, bound, branch, bregman divergence, budget, budget condition, buffer, buyer,
    campaign, candidate, capacity, capital, case, center, centre, change, choice, classifier, click, client,
    coefficient, combination, comparator, competitor, condition, condition number, conditional mean,
    confidence, confidence interval, confidence level, confidence radius, conjugate, constraint,
    consumption, context, contraction factor, controller, convergence, convex combination, convexity,
    correction, cost, count, counter, customer, data, data point, data set, dataset, debt, decay,
    decay rate, decision, decision maker, decision set, decrease, decrement, deficit, definition, delay,
    demand, departure, dependence, depth, descent direction, description, deviation, diameter, difference,
    dimension, direction, discount, discount factor, discrepancy, displacement, distance,
    distance generating function, distribution, disturbance, divergence, draw, drift, drop, dual, dual norm,
    duration, edge, energy, entropy, entry, environment, error, estimate, estimator, evaluation, example,
    excess, existence, expectation, expenditure, expert advice, exponential moving average, expression,
    extrapolation, factor, failure probability, family, feature, fee, feedback, fenchel conjugate,
    figure of merit, flow, forecast, forecaster, form, formulation, fortune, fraction, framework, frequency,
    function value, gain, gambler, game, gap, gradient, gradient descent step, gradient step, growth,
    growth rate, guarantee, guess, height, history, horizon, hypothesis, imbalance, impression, improvement,
    income, increment, infimum, initialization, inner product, input, instability, instance, intensity,
    interaction, inventory, investor, issue, item, iterate, job, jump, label, lagrange multiplier,
    lagrangian, latency, law, leader, learner, learning problem, learning rate, length, level, lifetime,
    limit, link, lipschitz constant, literature, load, loss, lottery, lower bound, lyapunov function,
    machine, magnitude, majority, margin, mass, maximization, maximizer, maximum, mean, measurement, method,
    minimization, minimizer, minimum, mirror map, mistake, mixture, model, modulus, momentum,
    moving average, multiplier, nature, negative entropy, negative gradient, negative log likelihood,
    negative part, network, node, noise, noise level, noise variance, normalization, normalizer,
    normalizing constant, notation, object of interest, objective, observation, offset, one, opponent,
    optimality gap, optimization, optimizer, optimum, oracle, origin, others, outcome, output, overspend,
    overspending, packet, pair, paper, parameter, part, partial sum, path, payment, payoff, penalty,
    percentage, performance, performance measure, perturbation, plan, player, policy, pool, portfolio,
    position, positive part, potential, precision, prediction, predictor, prefix sum, price, probability,
    probability distribution, probability simplex, problem, procedure, process, profit, progress,
    projection, projection operator, proof, proportion, protocol, proxy, purpose, quality, quantity,
    quantity of interest, query, queue, queue length, radius, range, rate, ratio, realization, receiver,
    recurrence, recursion, regret, regularizer, replenishment, reserve, residual, response, revenue, reward,
    risk, rule, running average, running sum, saddle, sample, saving, scale, schedule, scheduler, scheme,
    score, search direction, second moment, seller, sender, server, service, service rate, setting, share,
    shift, shock, shortfall, shorthand, signal, simplex, size, slack, slope, smoothness,
    smoothness constant, solution, space, spend, spending, spread, stake, start, state, step length,
    step size, stepsize, stock, strategy, strong convexity, sub gradient, subgradient, suboptimality,
    suboptimality gap, sum, summand, supply, supremum, surplus, surrogate, system, tail, tally, target,
    task, temperature, term, threshold, throughput, time horizon, tolerance, total, trade off, tradeoff,
    traffic, trajectory, triggering, tuple, unit, update, update rule, upper bound, user, utility, value,
    variable, variance, velocity, version, violation, volume, vote, wealth, weight, weight vector,
    weighting, width, winner, work, worker, workload
"""
#: Someone does these, and what the object says then holds.
_ACTIONS = """
    accept, access, accumulate, acquire, adopt, allocate, alternate, analyze, announce, appear, apply,
    arrive, assign, attach, average, begin, bet, bid, bring, build, buy, capture, charge, choose, collect,
    combine, come, commit, compare, compute, consider, consist, construct, consult, consume, control, cost,
    count, decide, define, deliver, descend, draw, earn, encounter, enter, estimate, evaluate, evolve,
    exploit, face, flip, follow, force, forecast, form, gain, generate, get, govern, guess, hold, include,
    incur, initialize, interact, invest, iterate, join, keep, last, learn, leave, lose, maintain, make,
    maximize, measure, meet, minimize, move, observe, obtain, offer, operate, output, overcome, pay,
    perform, pick, place, play, post, predict, present, proceed, process, produce, project, propose,
    provide, pull, quantify, query, quote, rank, read, receive, recommend, record, repeat, replenish,
    report, represent, respect, respond, return, reveal, run, sample, score, see, select, sell, send, serve,
    set, solve, specify, spend, start, store, study, submit, suffer, suggest, supply, take, toss, track,
    transmit, tune, unfold, update, use, weight, win, yield
"""
#: These give something a new value, which a formula must show.
_CHANGES = """
    add, adjust, average, clip, decrease, discount, double, halve, increase, mix, move, multiply, normalize,
    penalize, project, reduce, renormalize, rescale, reweight, scale, shift, shrink, step, subtract, update
"""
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
    yield from _nouns(_INDEXES, None, index=True)
    yield from _nouns(_ROLES, None)
    yield from _verbs(_ACTIONS, "<does>", "<doing>", "<done>")
    yield from _verbs(_CHANGES, "<changes>", "<changing>", "<changed>")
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
