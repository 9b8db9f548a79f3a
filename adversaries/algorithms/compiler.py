"""Compiles any algorithm with numba, once, and keeps the machine code on disk.

It comes in two forms. `step_of` plays one round at any size, for adversaries that watch the state. `loop_of`
plays a whole input, and is fitted to its numbers of actions and resources so that a round needs no memory.
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numba.core import types
from numpy.typing import NDArray

from adversaries.algorithms import machine_code, pointers, simd
from adversaries.algorithms.pointers import FLOATS, INTEGERS, STEP
from adversaries.algorithms.schedule import LOOP
from adversaries.algorithms.source import DUALS, FAULT, FORCED, Layout, Writer
from adversaries.algorithms.vectorised import VectorWriter
from adversaries.programs.algorithm import Algorithm, Parameters

_LOOP = types.void(INTEGERS, types.int64, types.int64, *[INTEGERS] * 3, *[FLOATS] * 4)
_COMPILING = threading.Lock()

_HEADER = """\
# Written by boundcheck, for numba's cache. It may be deleted. {digest}
import math
import numpy as np
from adversaries.algorithms.pointers import on_stack, shifted
from adversaries.algorithms.simd import first_at_least, largest, load, maximum, minimum, splat, store
"""
_STEP_SOURCE = """
def compiled(s, p, budget, rewards, uses, scores, k, m, t):
    if t == 0:
{start}
        return 0
{round}
    return played
"""
_LOOP_SOURCE = """
def compiled(steps, count, requests, laps, indices, plan, all_rewards, all_uses, given, figures):
    k, m, t = {actions}, {resources}, 0
    s, p, budget, lowest = on_stack({size}), on_stack({given}), on_stack({resources}), on_stack({resources})
    scores = on_stack({actions})
    for i in range({given}):
        p[i] = given[i]
    for i in range(m):
        budget[i] = lowest[i] = p[0] * p[1]
{start}
    max_norm = forced_rounds = reward = opt_adv = 0.0
    recurring = p[0] > 4 * requests  # Then totals come from the counts, so that rounding does not grow.
    for i in range(m):
        max_norm += abs(s[{duals} + i])
    at = 0
    while at < count:
        first, end, times = steps[4 * at + 1], steps[4 * at + 2], steps[4 * at + 3]
        if steps[4 * at] == {loop}:
            laps[at] = (laps[at] + 1) % times
            at = first if laps[at] else at + 1
            continue
        at += 1
        position = first
        for _ in range((end - first) * times):
            request = indices[position]
            position = position + 1 if position + 1 < end else first
            rewards, uses = shifted(all_rewards, request * k), shifted(all_uses, request * k * m)
            t += 1
{round}
            norm = -0.0
            for i in range(m):
                left = budget[i] - uses[i * k + played]
                budget[i], lowest[i] = left, left if left < lowest[i] else lowest[i]
                norm += abs(s[{duals} + i])
            max_norm = norm if norm > max_norm else max_norm
            forced_rounds += s[{forced}]
            plan[request * k + played] += 1
            if not recurring:
                richest = 0.0
                for i in range(k):
                    richest = rewards[i] if rewards[i] > richest else richest
                reward, opt_adv = reward + rewards[played], opt_adv + richest
    min_budget = math.inf
    for i in range(m):
        min_budget = min(min_budget, lowest[i])
    figures[0], figures[1], figures[2], figures[3] = forced_rounds, max_norm, min_budget, s[{fault}]
    for request in range(requests if recurring else 0):
        earned, richest, rounds = 0.0, 0.0, 0
        for i in range(request * k, request * k + k):
            earned += plan[i] * all_rewards[i]
            richest = all_rewards[i] if all_rewards[i] > richest else richest
            rounds += plan[i]
        reward += earned
        opt_adv += rounds * richest
    figures[4], figures[5] = reward, opt_adv
"""


def given_block(parameters: Parameters) -> NDArray[np.float64]:
    """The block `p`. Without margins it ends in zeros."""
    margins = parameters.margins or (0,) * parameters.resources
    return np.array(
        [parameters.horizon, parameters.rho, parameters.beta, parameters.eta, *margins], dtype=float
    )


@lru_cache(maxsize=256)
def step_of(algorithm: Algorithm) -> Any:
    """A C function of the type `pointers.STEP`. Its `address` is good for as long as it is held."""
    writer = Writer(algorithm, indent=2, scores=True)
    return _compile(_STEP_SOURCE.format(start=writer.start(), round=writer.round(indent=1)), STEP)


@lru_cache(maxsize=256)
def loop_of(algorithm: Algorithm, actions: int, resources: int) -> Callable[..., None]:
    """Takes the arrays that `_LOOP_SOURCE` names, and adds to `plan` the rounds that played each action.

    `actions` must be a multiple of `vectorised.width_for(actions)`.
    """
    writer = VectorWriter(algorithm, 1, actions)
    sizes = {"actions": actions, "resources": resources, "size": Layout.of(algorithm).size(resources)}
    slots = {"duals": DUALS, "forced": FORCED, "fault": FAULT, "loop": LOOP, "given": 4 + resources}
    compiled = _compile(
        _LOOP_SOURCE.format(start=writer.start(), round=writer.round(indent=3), **sizes, **slots), _LOOP
    )
    function = ctypes.CFUNCTYPE(None, ctypes.c_void_p, *[ctypes.c_int64] * 2, *[ctypes.c_void_p] * 7)

    def run(steps: Any, laps: Any, indices: Any, plan: Any, *floats: Any) -> None:
        """ctypes lets other threads run meanwhile."""
        blocks = (array.ctypes.data for array in (laps, indices, plan, *floats))
        function(compiled.address)(steps.ctypes.data, len(steps), len(plan), *blocks)

    return run


def cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "boundcheck")


def _compile(body: str, signature: Any) -> Any:
    """numba caches only a function that has a file. The source that runs is never read from that file."""
    included = b"".join(Path(str(module.__file__)).read_bytes() for module in (pointers, simd))
    source = _HEADER.format(digest=hashlib.sha256(included).hexdigest()[:16]) + body
    name = f"boundcheck_algorithm_{hashlib.sha256(source.encode()).hexdigest()[:24]}"
    path = cache_folder() / "algorithms" / f"{name}.py"
    with _COMPILING:
        with suppress(OSError):  # Without the file, the algorithm is compiled again in each process.
            _keep(path, source)
        module = sys.modules[name] = ModuleType(name)
        exec(compile(source, path, "exec"), vars(module))
        return machine_code.cfunc(module.compiled, signature, error_model="numpy", _nrt=False)


def _keep(path: Path, source: str) -> None:
    """The first process to write the file wins, since numba takes a new time stamp for a change."""
    if path.exists():
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile("w", dir=path.parent, encoding="utf-8") as draft:
        draft.write(source)
        draft.flush()
        os.link(draft.name, path)
