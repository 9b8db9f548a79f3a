"""What the search finds with no hint: inductions, invariants, cases, instances and ways to sum."""

from dataclasses import replace

from verify.kernel.textbook.formulas import (
    Formula,
    Indexes,
    Variable,
    all_of,
    equal,
    expectation,
    implies,
    operation,
    sqrt,
)
from verify.logic.terms import TRUE, Bind, Named, Ref, Symbol, fresh


def symbols(names, sort="real", chance="fixed"):
    return [Variable(Ref(Symbol(name, sort, chance))) for name in names.split()]


a, b, c, f, g, q, x, mu, rho, eta, top = symbols("a b c f g q x mu rho eta top")
k, t = symbols("k t", "int")
n, m = symbols("n m", "size")
u, z = symbols("u z", "element")


def each(body, sort="int"):
    variable = fresh("s", sort)
    return Formula(Bind("forall", variable, None, None, TRUE, body(Variable(Ref(variable))).term))


def from_on(low, body):
    return each(lambda s: implies(s >= low, body(s)))


def total(low, high, body):
    return Indexes(low, high).sum(body)


def over_coordinates(body):
    return total(1, m, body)


def each_coordinate(body):
    return Indexes(1, m).bind("forall", body)


def test_an_identity_by_induction_on_an_unbounded_index(note):
    text = note(equal(a(0), 0), from_on(0, lambda s: equal(a(s + 1), a(s) + 2 * s + 1)))
    assert text.rejects(equal(a(k), k**2 + k), k >= 0, for_all=[k])
    assert text.rejects(equal(a(k), k**2), for_all=[k])
    assert text.proves(equal(a(k), k**2), k >= 0, for_all=[k])


def test_the_sign_of_a_sequence_is_found_from_its_recurrence(note):
    text = note(equal(a(1), 1), from_on(1, lambda s: equal(a(s + 1), a(s) * (1 + b(s) ** 2))))
    assert text.proves(a(t + 1) / a(t) >= 1, t >= 1, for_all=[t])
    assert text.rejects(a(t) > 0, t >= 0, for_all=[t])


def test_a_sign_that_hangs_on_an_assumption(note):
    text = note(equal(a(1), 1), from_on(1, lambda s: equal(a(s + 1), a(s) * q + b(s) ** 2)))
    assert text.rejects(a(t) > 0, t >= 1, for_all=[t])
    assert text.proves(a(t + 1) / a(t) >= q, t >= 1, q > 0, for_all=[t])


def test_unrolling_a_recursion(note):
    text = note(q > 0, q < 1)
    text.cites(a(k + 1) <= (1 - q) * a(k), k >= 0, for_all=[k])
    assert text.rejects(a(k) <= (1 - q) ** (k + 1) * a(0), k >= 0, for_all=[k])
    assert text.proves(a(k) <= (1 - q) ** k * a(0), k >= 0, for_all=[k])


def test_the_last_of_a_decreasing_sequence_is_at_most_its_average(note):
    text = note(dimension=m)
    text.cites(a(k + 1) <= a(k) - over_coordinates(lambda i: g(k, i) ** 2), k >= 0, for_all=[k])
    assert text.proves(n * a(n) <= total(0, n - 1, lambda s: a(s + 1)), for_all=[n])
    assert text.rejects(n * a(0) <= total(0, n - 1, lambda s: a(s + 1)), for_all=[n])


def leaders():
    def best(s, y):
        return total(1, s, lambda r: c(r, z(s))) <= total(1, s, lambda r: c(r, y))

    return from_on(1, lambda s: each(lambda y: best(s, y), "element"))


def test_an_induction_that_needs_its_other_variable_general(note):
    text = note(leaders())
    assert text.proves(c(1, z(1)) <= c(1, u), for_all=[u])
    assert text.proves(total(1, n, lambda s: c(s, z(s))) <= total(1, n, lambda s: c(s, u)), for_all=[n, u])
    assert text.proves(
        total(1, n, lambda s: c(s, z(s))) <= total(1, n, lambda s: c(s, z(n + 1))), for_all=[n]
    )
    assert text.rejects(
        total(1, n, lambda s: c(s, z(s - 1))) <= total(1, n, lambda s: c(s, u)), for_all=[n, u]
    )


def test_summing_a_one_round_bound_whose_last_term_is_dropped(note):
    text = note(eta > 0, from_on(1, lambda s: a(s) >= 0))
    text.cites(2 * eta * b(t) <= a(t) - a(t + 1) + eta**2, t >= 1, for_all=[t])
    assert text.rejects(total(1, n, b) <= a(2) / (2 * eta) + eta * n / 2)
    assert text.proves(total(1, n, b) <= a(1) / (2 * eta) + eta * n / 2)


def test_a_sum_of_differences(note):
    text = note(from_on(1, lambda s: a(s) >= 0))
    assert text.proves(total(1, n, lambda s: (a(s) - a(s + 1)) / 2 + c) <= a(1) / 2 + n * c)


def test_shifting_an_index(note):
    text = note()
    assert text.proves(equal(total(0, n - 1, lambda s: a(s + 1)), total(1, n, a)))
    assert text.proves(equal(total(1, n, lambda s: a(s + 1)), total(1, n, a) + a(n + 1) - a(1)))
    assert text.rejects(equal(total(0, n, lambda s: a(s + 1)), total(1, n, a)))


def distance(s):
    return over_coordinates(lambda i: (x(s, i) - mu(i)) ** 2)


def test_summation_by_parts(note):
    def rate(s):
        return top / (c * sqrt(s))

    def growth(s):
        return 1 / rate(s) - 1 / rate(s - 1)

    text = note(top > 0, c > 0, dimension=m)
    text.cites(distance(t) <= top**2, t >= 1, for_all=[t])
    weighted = total(1, n, lambda s: (distance(s) - distance(s + 1)) / rate(s))
    parts = distance(1) / rate(1) - distance(n + 1) / rate(n) + total(2, n, lambda s: distance(s) * growth(s))
    assert text.proves(equal(weighted, parts), for_all=[n])
    assert text.proves(parts <= top**2 / rate(1) + top**2 * total(2, n, growth), for_all=[n])
    assert text.proves(equal(top**2 / rate(1) + top**2 * total(2, n, growth), top**2 / rate(n)), for_all=[n])


def test_telescoping_with_increasing_weights(note):
    text = note(from_on(1, lambda s: all_of(a(s) >= 0, a(s) <= top)))
    assert text.proves(total(1, n, lambda s: (a(s) - a(s + 1)) * sqrt(s)) <= top * sqrt(n))


def test_a_lemma_about_any_vector_is_used_at_zero_and_at_a_difference(note):
    def regret(point):
        return total(1, n, lambda s: over_coordinates(lambda i: g(s, i) * (x(s, i) - point(i))))

    text = note(dimension=m)
    text.cites(regret(mu) <= over_coordinates(lambda i: mu(i) ** 2) + c, for_all=[mu])
    assert text.proves(total(1, n, lambda s: over_coordinates(lambda i: g(s, i) * x(s, i))) <= c)
    far = over_coordinates(lambda i: (a(i) - b(i)) ** 2)
    assert text.proves(regret(lambda i: a(i) - b(i)) - far <= c + 1)
    assert text.rejects(regret(lambda i: a(i) - b(i)) <= c)


def test_a_lemma_about_any_sequence_and_length(note):
    text = note()
    text.cites(f(total(1, n, a)) <= total(1, n, lambda s: f(a(s))), for_all=[a, n])
    assert text.proves(f(total(1, m + 2, lambda s: b(s) * c)) <= total(1, m + 2, lambda s: f(b(s) * c)))


def test_a_fact_about_any_real_is_used_inside_a_sum(note):
    text = note(each(lambda y: implies(y >= 0, f(-y) <= 1 - y), "real"), eta > 0, each(lambda s: a(s) >= 0))
    assert text.proves(total(1, n, lambda s: f(-eta * a(s))) <= n - eta * total(1, n, a))
    assert text.rejects(total(1, n, lambda s: f(eta * a(s))) <= n + eta * total(1, n, a))


def test_cases_come_from_the_assumptions_of_earlier_lines(note):
    text = note()
    text.cites(total(1, n, a) <= total(1, n, b), c > 1)
    text.cites(total(1, n, b) <= top, c > 1)
    assert text.rejects(total(1, n, a) <= top)
    text.cites(total(1, n, a) <= total(1, n, g), c <= 1)
    text.cites(total(1, n, g) <= top - 1, c <= 1)
    assert text.proves(total(1, n, a) <= top)


def test_total_expectations_are_taken_and_summed(note):
    (gap, loss) = symbols("gap loss", chance="past")
    text = note(from_on(1, lambda s: gap(s) >= 0))
    text.cites(operation("given", gap(t + 1), t - 1) <= gap(t) - loss(t) + c, t >= 1, for_all=[t])
    one_round = expectation(loss(t)) <= expectation(gap(t)) - expectation(gap(t + 1)) + c
    assert text.proves(one_round, t >= 1, for_all=[t])
    assert text.proves(total(1, n, lambda s: expectation(loss(s))) <= expectation(gap(1)) + n * c)


def test_defined_constants_stay_folded(note):
    def named(name, value):
        return replace(value, term=Named(name, value.term))

    root = sqrt(1 - rho)
    slope = named("c", rho + b + (1 + root) ** 2)
    step = named("d", (1 - rho) * eta * m)
    level = named(
        "L", operation("max", (1 + (3 + root + rho * root) * eta * m) / slope, eta * sqrt(m) + step)
    )
    text = note(rho > 0, rho < 1, b >= 0, eta > 0)
    excess = operation("max", 0, x - level - step)
    left = slope * (level - x) + slope / (2 * step) * (x - level) ** 2
    assert text.proves(left <= slope / (2 * step) * excess**2, x >= level, for_all=[x])
