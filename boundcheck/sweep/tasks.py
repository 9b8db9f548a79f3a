"""The work for one cell, as it is sent to a worker and as it comes back."""

from __future__ import annotations

import hashlib
import json
import threading
from dataclasses import dataclass, replace
from importlib.metadata import version
from typing import Any

from adversaries.guarantees.bounds import Bounds, Setting
from adversaries.model import instance_files
from adversaries.model.instance import Variant
from adversaries.programs.builtin import ALGORITHM_1
from adversaries.search.attack import attack
from boundcheck.sweep.grid import Cell
from verify.errors import InputError
from verify.limits import long_numbers

# The search's libraries keep global random state, so threads of one Dask worker must take turns.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True, slots=True)
class Task:
    """`name` stands for all that decides the result, so editing grid, bound or algorithm makes a new one."""

    name: str
    cell: Cell
    bounds: Bounds
    version: str

    @classmethod
    def of(cls, cell: Cell, bounds: Bounds, version: str) -> Task:
        stated = bounds.get(cell.guarantee, known_beta=not cell.unknown_beta)
        margins = (cell.resources * cell.beta,) * cell.resources if bounds.has_margins else ()
        setting = Setting(cell.horizon, cell.resources, cell.rho, cell.beta, margins=margins)
        setting = replace(setting, eta=cell.rate or stated.rate(setting))
        identity = [cell.to_dict(), str(setting.eta), stated.value(setting), stated.applies(setting)]
        if cell.variant == Variant.PAPER and bounds.algorithm != ALGORITHM_1:
            identity.append(bounds.algorithm.lines)
        digest = hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:16]
        return cls(f"{cell.guarantee}-T{cell.horizon}-m{cell.resources}-{digest}", cell, bounds, version)


@long_numbers()
def work(task: Task) -> tuple[dict[str, Any], str]:
    """The attack's result as JSON data, and the text of its witness."""
    if (installed := version("boundcheck")) != task.version:
        raise InputError(f"a worker has boundcheck {installed}, and this sweep needs {task.version}")
    cell = task.cell
    with _ONE_AT_A_TIME:
        result = attack(
            cell.guarantee,
            horizon=cell.horizon,
            resources=cell.resources,
            rho=cell.rho,
            beta=cell.beta,
            unknown_beta=cell.unknown_beta,
            eta=cell.rate,
            variant=cell.variant,
            seconds=None if cell.seconds is None else float(cell.seconds),
            evaluations=cell.evaluations,
            seed=cell.seed,
            bounds=task.bounds,
        )
    return result.to_dict(), instance_files.dumps(result.witness)
