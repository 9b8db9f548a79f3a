"""Algorithm 1 as a loop tuned by hand, compiled once for each shape and kept on disk.

A round's choice depends on the duals, which depend on the previous choice: a chain of some forty cycles
that no vector width shortens. So the loop plays a guess (what this request got last time) and checks it in
a branch that the processor runs past. A wrong guess is corrected before anything is played.
"""

from __future__ import annotations

import functools
import hashlib
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np

from adversaries.algorithms import machine_code, simd
from adversaries.algorithms.schedule import LOOP
from adversaries.algorithms.simd import (
    any_below,
    count_at_least,
    first_at_least,
    largest,
    load,
    maximum,
    minimum,
    norm,
    rarely,
    splat,
    store,
)

MAX_LANES = 8
LOOKAHEAD = 8
"""When requests seldom recur, each one's guess is made this many rounds early, from the duals of then."""

Totals = tuple[float, float, int, float, float]
"""The reward, OPT_adv, the forced rounds, the largest dual norm and the least budget."""

_SIGNATURE = (
    "Tuple((f8, f8, i8, f8, f8))(i8[:, ::1], i8[::1], f8[:, ::1], f8[:, :, ::1], f8[:, :, ::1], i8[:, ::1],"
    " f8[::1], f8[::1], Tuple((f8[::1], f8[::1], i8[::1], i8[::1])), f8, b1)"
)
_index = np.uint64  # numba tests a signed index for wrap-around at every use.
_inlined: Callable[[Callable[..., Any]], Callable[..., Any]] = numba.njit(inline="always")


def padded(actions: int, resources: int) -> tuple[int, int]:
    """The numbers of actions and resources, rounded up to fill whole vectors."""
    lanes = 4 if actions <= 4 else MAX_LANES
    return -(-actions // lanes) * lanes, 1 << (resources - 1).bit_length()


def aligned_zeros(*shape: int, dtype: type = np.float64) -> Any:
    """An array of 8-byte entries with cache lines of its own, so that threads never contend for one."""
    size = math.prod(shape)
    block: Any = np.zeros(size + 32, dtype)
    start = 8 + -block.ctypes.data % 64 // 8
    return block[start : start + size].reshape(shape)


def scratch_for(requests: int, actions: int, width: int, steps: int) -> tuple[Any, ...]:
    """The loop's working memory. It allocates none itself, so it needs no reference counts."""
    floats, integers = aligned_zeros(actions + width), aligned_zeros(requests + steps, dtype=np.int64)
    return floats[actions:], floats[:actions], integers[:requests], integers[requests:]


@_inlined
def _rank(
    scores: Any, offers: Any, request: int, prices: Any, resources: int, actions: int, lanes: int
) -> None:
    for first in range(0, actions, lanes):
        row = request * (resources + 1) * actions + first
        score = load(offers, row, lanes)
        for i in range(resources):
            score = score - splat(prices[_index(i)], lanes) * load(offers, row + (i + 1) * actions, lanes)
        store(scores, first, score)


@_inlined
def _best(scores: Any, actions: int, lanes: int) -> int:
    """The first action with the top score."""
    tops = load(scores, 0, lanes)
    for first in range(lanes, actions, lanes):
        tops = maximum(tops, load(scores, first, lanes))
    top = splat(largest(tops), lanes)
    found = 0
    for first in range(actions - lanes, -1, -lanes):
        lane = first_at_least(load(scores, first, lanes), top)
        found = first + lane if lane < lanes else found
    return found


@_inlined
def _rivals(scores: Any, choice: int, actions: int, lanes: int) -> int:
    """How many other actions score at least as much as `choice`."""
    own = splat(scores[_index(choice)], lanes)
    count = -1
    for first in range(0, actions, lanes):
        count += count_at_least(load(scores, first, lanes), own)
    return count


@_inlined
def _earnings(plan: Any, rewards: Any, actions: int) -> tuple[float, float]:
    reward = opt_adv = 0.0
    for request in range(len(plan)):
        earned, richest, rounds = 0.0, 0.0, 0
        for k in range(actions):
            earned += plan[request, k] * rewards[request, k]
            richest = max(richest, rewards[request, k])
            rounds += plan[request, k]
        reward += earned
        opt_adv += rounds * richest
    return reward, opt_adv


@functools.cache
def loop_for(actions: int, resources: int) -> Callable[..., Totals]:
    """The loop for a padded number of actions. Duals count in units of eta.

    `offers[r]` holds a row of rewards and then a row of costs for each resource, so that ranking is one
    vector operation a resource. `moves[r, k]` is the consumption. The loop adds to `plan[r, k]` the rounds
    that played it, and adds up `rewards[r, k]` from those counts, so that rounding does not grow with T.
    """
    width = padded(actions, resources)[1]
    lanes = min(actions, MAX_LANES)

    def loop(
        steps: Any, indices: Any, rewards: Any, offers: Any, moves: Any, plan: Any,
        budget: Any, rho: Any, scratch: Any,
        unit: float, fresh: bool,
    ) -> Totals:  # fmt: skip
        prices, scores, guesses, laps = scratch
        duals = zeros = splat(0.0, width)
        budgets = lowest = load(budget, 0, width)
        pace, guards = load(rho, 0, width), splat(unit, width)
        forced_rounds, max_norm, at = 0, 0.0, 0
        while at < len(steps):
            kind, start, end, times = steps[at, 0], steps[at, 1], steps[at, 2], steps[at, 3]
            if kind == LOOP:
                laps[at] = (laps[at] + 1) % times
                at = start if laps[at] else at + 1
                continue
            at += 1
            position = start
            for _ in range((end - start) * times):
                request = indices[_index(position)]
                if fresh and position + LOOKAHEAD < end:
                    coming = indices[_index(position + LOOKAHEAD)]
                    _rank(scores, offers, coming, prices, resources, actions, lanes)
                    guesses[_index(coming)] = _best(scores, actions, lanes)
                position = position + 1 if position + 1 < end else start
                choice = 0
                forced = any_below(budgets, guards)
                if not forced:
                    _rank(scores, offers, request, prices, resources, actions, lanes)
                    choice = guesses[_index(request)]
                    if rarely(_rivals(scores, choice, actions, lanes) != 0):
                        choice = _best(scores, actions, lanes)
                        guesses[_index(request)] = choice
                used = load(moves, (request * actions + choice) * width, width)
                if not forced:
                    duals = maximum(duals + (used - pace), zeros)
                    store(prices, 0, duals)
                    max_norm = max(max_norm, norm(duals))
                budgets = budgets - used
                lowest = minimum(lowest, budgets)
                forced_rounds += forced
                plan[_index(request), _index(choice)] += 1
        reward, opt_adv = _earnings(plan, rewards, actions)
        return reward, opt_adv, forced_rounds, max_norm, -largest(zeros - lowest)

    # numba names cache files after the function, and processes that compile different shapes at once would
    # overwrite each other's. It also notices edits to this file only, hence the digest.
    digest = hashlib.sha256(Path(simd.__file__).read_bytes()).hexdigest()[:8]
    loop.__qualname__ = f"loop_{actions}x{resources}_{digest}"
    compiled: Callable[..., Totals] = machine_code.njit(
        loop, _SIGNATURE, nogil=True, error_model="numpy", _nrt=False
    )
    return compiled
