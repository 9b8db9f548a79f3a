"""Counterexamples to steps about the algorithm: short instances on which the two sides are evaluated exactly.

Even a step about scalars gets a whole run, since only a run shows that the case it stands in can arise.
The search is seeded and its work is counted, so it gives the same answer on every machine.
"""

from __future__ import annotations

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from itertools import chain, groupby, pairwise
from random import Random

from adversaries.guarantees.cases import Case, Probe
from adversaries.guarantees.guarantee import Setting
from adversaries.guarantees.short_runs import CLIMBING, Settings, Sketch, climb, plain_sketches, sketches
from adversaries.guarantees.worlds import distribution_world, run_world
from adversaries.model.instance import Instance, compress
from adversaries.model.instance_files import to_dict
from adversaries.model.rationals import show
from adversaries.programs.lowering import lower
from adversaries.programs.roles import PARAMETERS, is_allocation, settle_roles
from verify.errors import InputError, Place
from verify.evaluate.failures import Exhausted, NoValue
from verify.evaluate.frames import Meter
from verify.logic.terms import conjunction, free_symbols
from verify.logic.theory import Question
from verify.refute.examine import refute
from verify.results import Counterexample

#: Work, counted in arithmetic operations: for one instance, for the plainest ones, and for the climb.
SKETCH_WORK, PLAIN_WORK, CLIMB_WORK = 400_000, 400_000, 3_000_000
#: The same for hypothesis: at the shortest few horizons, at the longer ones, and for shrinking.
SHORT_WORK, LONG_WORK, SHRINK_WORK = 2_000_000, 1_000_000, 1_200_000
_SHORT_HORIZONS = 5
#: What hypothesis spends on making one example, and replay on one round, in the same units.
_EXAMPLE_COST, _ROUND_COST = 4000, 100
#: The most outcomes that a sketch's distribution may have.
_OUTCOMES = 64


def refute_on_runs(question: Question) -> Counterexample | None:
    """An instance whose run meets every axiom and assumption and makes the claim false, if one is found."""
    if not question.context_known:
        return None
    settle_roles(question.theory)
    if not is_allocation(question.theory.roles):
        return refute(question)
    try:
        hunt, settings = _Hunt(question), Settings(question)
    except InputError:  # The pseudocode cannot be run.
        return None
    if not (suitable := settings.plain()):
        corners = list(settings.corners())
        return hunt.try_plain(corners) or hunt.search(corners, SHORT_WORK) or hunt.second_best
    plainest = [next(group) for _, group in groupby(suitable, key=lambda setting: setting.horizon)]
    longest_short = plainest[:_SHORT_HORIZONS][-1].horizon
    return (
        hunt.try_plain(plainest[:_SHORT_HORIZONS])
        or hunt.search([setting for setting in suitable if setting.horizon <= longest_short], SHORT_WORK)
        or hunt.search([setting for setting in suitable if setting.horizon > longest_short], LONG_WORK)
        or hunt.try_plain(settings.corners())
        or hunt.second_best
        or hunt.try_climb(settings.checked(CLIMBING))
    )


class _Hunt:
    def __init__(self, question: Question) -> None:
        self.theory = question.theory
        self.algorithm = lower(self.theory, Place("the paper")).algorithm
        self.probe = Probe(question)
        self.work = 0.0
        self.tried: dict[Sketch, Counterexample | None] = {}
        #: A counterexample whose rounds are out of order, such as t_1 > t_2.
        self.second_best: Counterexample | None = None

    def try_plain(self, settings: Iterable[Setting]) -> Counterexample | None:
        self.work = PLAIN_WORK
        return next(filter(None, map(self.attempt, chain.from_iterable(map(plain_sketches, settings)))), None)

    def try_climb(self, setting: Setting | None) -> Counterexample | None:
        """The last resort, for a step that is false, or whose case arises, only when the duals are large."""
        question = self.probe.question
        spoken_of = free_symbols(conjunction(question.claim, *question.assumptions))
        if setting and not self.probe.stochastic and self.theory.roles.get("dual") in spoken_of:
            with suppress(NoValue, Exhausted, InputError):
                return self.examine(
                    climb(setting), Meter(CLIMB_WORK), most=None if self.probe.relevant < 2 else 4
                )
        return None

    def search(self, settings: Sequence[Setting], work: int) -> Counterexample | None:
        import hypothesis

        if not settings:
            return None
        self.work = work
        best: list[Counterexample] = []

        def refutes(sketch: Sketch) -> bool:
            self.work -= _EXAMPLE_COST
            if found := self.attempt(sketch):
                self.work = self.work if best else SHRINK_WORK
                best.append(found)
            elif self.work <= 0:
                raise _Stop
            return found is not None

        options = hypothesis.settings(
            hypothesis.settings.get_profile("default"),
            max_examples=work // _EXAMPLE_COST,
            database=None,
            deadline=None,
            verbosity=hypothesis.Verbosity.quiet,
            phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
        )
        with _scratch_storage(), suppress(_Stop, hypothesis.errors.NoSuchExample):
            strategy = sketches(settings, 2 if self.probe.stochastic else 3)
            hypothesis.find(strategy, refutes, settings=options, random=Random(0))
        return min(reversed(best), key=_size, default=None)

    def attempt(self, sketch: Sketch) -> Counterexample | None:
        if sketch not in self.tried:
            if self.work <= 0:
                return None
            meter = Meter(SKETCH_WORK)
            self.tried[sketch] = None
            with suppress(NoValue, Exhausted, InputError):
                self.tried[sketch] = self.examine(sketch, meter)
            self.work -= SKETCH_WORK - meter.left
        return self.tried[sketch]

    def examine(self, sketch: Sketch, meter: Meter, most: int | None = 9) -> Counterexample | None:
        restoring = "restoring" in self.theory.roles
        instance, probe = sketch.instance(self.algorithm, restoring), self.probe
        meter.spend(_ROUND_COST * (instance.horizon + 3) * (1 + instance.resources // 8))
        if probe.stochastic:
            if len(instance.requests) ** instance.horizon > _OUTCOMES:
                instance = replace(sketch, opening=sketch.opening[:1]).instance(self.algorithm, restoring)
            probabilities = sketch.probabilities(len(instance.requests))
            instance = replace(instance, extra={"distribution": list(map(show, probabilities))})
            world = distribution_world(self.theory, instance, probabilities, meter)
        else:
            world = run_world(self.theory, instance, meter)
        for outcome in world.outcomes:
            for case in probe.cases(world, outcome, seeds=(0, 1, sketch.seed), most=most):
                if probe.judge.refutes(*case.at):
                    found = self.written(instance, case)
                    if found and _in_order(case):
                        return found
                    self.second_best = self.second_best or found
        return None

    def written(self, instance: Instance, case: Case) -> Counterexample | None:
        probe = self.probe
        sides = probe.judge.shown_sides(*case.at)
        if (variables := probe.stored(case)) is None:
            return None
        roles = self.theory.roles
        values = {roles[r].name: show(Fraction(getattr(instance, r))) for r in PARAMETERS if r in roles}
        if "margins" in roles:
            values[f"{roles['margins'].name}_j"] = f"({', '.join(map(show, instance.margins))})"
        instance = replace(
            instance,
            sequence=compress(case.world.draws(case.outcome)) or instance.sequence,
            extra={**instance.extra, "variables": variables},
        )
        return Counterexample(values | probe.shown(case), *sides, to_dict(instance))


class _Stop(BaseException):
    """Ends hypothesis's search. It would take an `Exception` for a failure, and shrink it."""


def _in_order(case: Case) -> bool:
    """Whether variables of one letter rise with their subscripts, as a reader expects of t_1 and t_2."""
    numbered = sorted((s.name.split("_", 1), value) for s, value in case.indices.items() if "_" in s.name)
    return all(a[0] != b[0] or x <= y for (a, x), (b, y) in pairwise(numbered))


def _size(found: Counterexample) -> tuple[int, int]:
    return int(next(iter(found.values.values()))), len(str(found.instance))


@contextmanager
def _scratch_storage() -> Iterator[None]:
    """Keep hypothesis from leaving a folder of caches beside the user's paper."""
    from hypothesis.configuration import set_hypothesis_home_dir

    with tempfile.TemporaryDirectory() as folder:
        set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            set_hypothesis_home_dir(None)
