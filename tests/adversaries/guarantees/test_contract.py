"""The contract ties the pseudocode of a paper to the implementation."""

from fractions import Fraction
from random import Random

import pytest

from adversaries.guarantees.contract import MACHINE
from adversaries.guarantees.worlds import run_world
from adversaries.model.instance_files import from_dict
from verify.check import checker
from verify.evaluate.world import holds


def instance(seed, variant):
    random = Random(seed)

    def action(reward, low, high):
        return {
            "reward": str(reward),
            "consumption": [str(Fraction(random.randint(low, high), 4)) for _ in range(2)],
        }

    menus = [
        [action(0, -4, -1), *(action(Fraction(random.randint(0, 4), 4), -2, 4) for _ in range(2))]
        for _ in range(3)
    ]
    sequence = [random.randrange(3) for _ in range(12)]
    parameters = {"rho": "1/8", "beta": "1/4", "eta": "1/5", "variant": variant}
    return from_dict({"format": 1, **parameters, "requests": menus, "sequence": sequence})


@pytest.mark.parametrize("variant", ["paper", "no-guard", "late-guard", "no-freeze", "no-projection"])
def test_the_implementation_meets_the_contract_and_no_broken_variant_does(variant):
    theory = checker.read().theory
    worlds = [run_world(theory, instance(seed, variant)) for seed in range(20)]
    kept = all(holds(condition, world) for _, condition in MACHINE.contract(theory) for world in worlds)
    assert kept == (variant == "paper")


def test_pseudocode_that_differs_fails_the_check_though_every_proof_holds(tmp_path, bundled_tex):
    """A stricter guard would still keep the budget, but it is not the algorithm that is attacked."""
    (path := tmp_path / "paper.tex").write_text(bundled_tex.replace("B_{t,i} < 1$}", r"B_{t,i} \leq 1$}"))
    result = checker.check(path, machine=MACHINE)
    (step,) = [step for step in result.steps if step.kind == "pseudocode" and step.verdict != "proved"]
    assert "below 1" in step.reason and not result.holds
