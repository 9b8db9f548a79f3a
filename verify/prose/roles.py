"""The nouns and verbs of the field that have no formal meaning, as `lexicon` takes them."""

INDEXES = """
    arm, component, coordinate, day, episode, epoch, expert, index, iteration, period, phase, prefix,
    request, resource, round, slot, stage, step, time, time step, timestep, trial
"""
ROLES = """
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
ACTIONS = """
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
CHANGES = """
    add, adjust, average, clip, decrease, discount, double, halve, increase, mix, move, multiply, normalize,
    penalize, project, reduce, renormalize, rescale, reweight, scale, shift, shrink, step, subtract, update
"""
