"""Hypothesis plays against the algorithm round by round, and every lemma of the paper is then evaluated."""

from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from adversaries.algorithms.online import ReplenishingDualDescent
from adversaries.guarantees.cases import Probe
from adversaries.guarantees.worlds import run_world
from adversaries.model.instance import Action, Instance
from verify.check.checker import read

MOST_RESOURCES = 3
shares = st.integers(0, 4).map(lambda quarters: Fraction(quarters, 4))
vectors = st.lists(shares, min_size=MOST_RESOURCES, max_size=MOST_RESOURCES)
lengths = st.integers(1, 8)


@pytest.fixture(scope="module")
def lemmas():
    """Each statement of a lemma, by the lemma's printed name."""
    paper = read()
    names = {claim.label: claim.name for claim in paper.claims if claim.name.startswith("Lemma")}
    steps = [step for step in paper.steps if step.kind == "statement" and step.claim in names]
    assert {step.claim for step in steps} == set(names)
    return [(names[step.claim], Probe(step.question)) for step in steps]


class Game(RuleBasedStateMachine):
    def __init__(self, lemmas, variant, met):
        super().__init__()
        self.lemmas, self.variant, self.met = lemmas, variant, met
        self.requests = []

    @initialize(
        horizon=st.sampled_from([12, 3, 24]),
        resources=st.integers(1, MOST_RESOURCES),
        rho=st.sampled_from(["1/4", "1/10", "1/2", "9/10"]),
        beta=shares,
        eta=st.sampled_from(["1/6", "1/2", "1/20", "2"]),
    )
    def start(self, horizon, resources, rho, beta, eta):
        self.beta = beta
        self.algorithm = ReplenishingDualDescent(
            horizon=horizon, resources=resources, rho=rho, eta=eta, variant=self.variant, exact=True
        )

    def action(self, reward, vector, low=-1, high=1):
        return Action(reward, [high - share * (high - low) for share in vector[: self.algorithm.resources]])

    def void(self, vector=(0,) * MOST_RESOURCES):
        return self.action(0, vector, high=-self.beta)

    def play(self, request):
        if self.algorithm.rounds < self.algorithm.horizon:
            self.requests.append(request)
            self.algorithm.step(request)
            self.no_budget_is_overdrawn()

    @rule(void=vectors, offers=st.lists(st.tuples(shares, vectors), max_size=3), rounds=lengths)
    def offer_any_menu(self, void, offers, rounds):
        for _ in range(rounds):
            self.play([self.void(void), *(self.action(*offer) for offer in offers)])

    @rule(vector=vectors, rounds=lengths)
    def pay_just_enough_to_be_taken(self, vector, rounds):
        for _ in range(rounds):
            void, unpaid = self.void(), self.action(0, vector)
            needed = self.algorithm.lagrangian(void) - self.algorithm.lagrangian(unpaid)
            self.play([void, self.action(min(1, max(0, needed) + Fraction(1, 64)), vector)])

    @rule(rounds=lengths)
    def replenish(self, rounds):
        for _ in range(rounds):
            self.play([self.void([1] * MOST_RESOURCES)])

    @invariant()
    def no_budget_is_overdrawn(self):
        assert min(self.algorithm.budgets) >= 0, "a budget is overdrawn"

    def teardown(self):
        if not self.requests or min(self.algorithm.budgets) < 0:
            return
        algorithm = self.algorithm
        while algorithm.rounds < algorithm.horizon:
            self.play(self.requests[-1])
        instance = Instance(
            rho=algorithm.rho,
            beta=self.beta,
            eta=algorithm.eta,
            variant=self.variant,
            requests=self.requests,
            sequence=range(algorithm.horizon),
        )
        world = run_world(self.lemmas[0][1].theory, instance)
        for name, probe in self.lemmas:
            for case in probe.cases(world, most=4 if probe.relevant > 1 else None):
                holds = probe.judge.claim.holds(case.world, case.variables, 0)
                assert holds is not None, f"{name} has no value"
                assert holds, f"{name} fails"
                self.met[name] += 1


def play_games(lemmas, variant, games):
    met = Counter()
    options = settings(
        max_examples=games,
        stateful_step_count=8,
        derandomize=True,
        deadline=None,
        database=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate, Phase.shrink] if variant == "paper" else [Phase.generate],
    )
    run_state_machine_as_test(lambda: Game(lemmas, variant, met), settings=options)
    return met


def test_the_budget_and_every_lemma_hold_in_every_game(lemmas):
    met = play_games(lemmas, "paper", 100)
    assert min(met[name] for name, _ in lemmas) >= 10, "the hypotheses of some lemma were hardly ever met"


@pytest.mark.parametrize(
    ("variant", "failure"),
    [
        ("no-guard", "overdrawn"),
        ("late-guard", "overdrawn"),
        ("no-projection", "Lemma .* fails"),
    ],
)
def test_the_same_games_catch_broken_variants(lemmas, variant, failure):
    with pytest.raises(AssertionError, match=failure):
        play_games(lemmas, variant, 1000)


def test_a_long_game_catches_duals_that_do_not_pause(lemmas):
    """The lemmas have room for this in games as short as the random ones."""

    def exhaust(variant):
        game = Game(lemmas, variant, Counter())
        game.start(horizon=80, resources=1, rho="1/40", beta=Fraction(1), eta="1/10")
        game.pay_just_enough_to_be_taken([0], 80)
        game.teardown()

    exhaust("paper")
    with pytest.raises(AssertionError, match="Lemma .* fails"):
        exhaust("no-freeze")
