"""Spreads a search over the cores, as independent lanes that each have a seed and an allowance of their own.

An allowance in evaluations fixes the number of lanes, so the result does not depend on the machine. An
allowance in seconds gives a lane to each core.
"""

from __future__ import annotations

import math
import multiprocessing
import signal
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import TypeVar

from adversaries.search.allowance import Allowance

Result = TypeVar("Result")

#: A lane with fewer evaluations would not get far from its starting points.
LEAST_EVALUATIONS = 1000
MOST_LANES = 64


@dataclass(frozen=True)
class Lane:
    number: int
    of: int
    allowance: Allowance


def spread(work: Callable[[Lane], Result], allowance: Allowance, jobs: int) -> list[Result]:
    """The result of each lane, in order, from at most `jobs` processes. Results must be picklable.

    The processes are forked, so that they start with all that is loaded and compiled. Where that is not safe
    or not possible, this process does all the work.
    """
    if sys.platform != "linux" or multiprocessing.current_process().daemon:
        jobs = 1
    count = _count(allowance, jobs)
    jobs = min(jobs, count)

    def lanes_of(job: int) -> dict[int, Result]:
        numbers = range(job, count, jobs)
        return {
            n: work(Lane(n, count, _part(allowance, count, k, len(numbers), reports=not job)))
            for k, n in enumerate(numbers)
        }

    context, helpers = multiprocessing.get_context("fork") if jobs > 1 else None, []
    try:
        for job in range(1, jobs):
            assert context is not None
            receiver, sender = context.Pipe(duplex=False)
            helpers.append(
                (context.Process(target=_send, args=(lanes_of, job, sender), daemon=True), receiver)
            )
            with warnings.catch_warnings(
                action="ignore", category=DeprecationWarning
            ):  # A progress bar's thread.
                helpers[-1][0].start()
            sender.close()
        results = lanes_of(0)
        for job, (_, receiver) in enumerate(helpers, 1):
            try:
                answer = receiver.recv()
            except EOFError:  # The process was killed.
                answer = lanes_of(job)
            if isinstance(answer, Exception):
                raise answer
            results |= answer
    finally:
        for process, receiver in helpers:
            receiver.close()
            if process.pid:
                process.kill()
                process.join()
    return [results[number] for number in range(count)]


def _count(allowance: Allowance, jobs: int) -> int:
    if allowance.seconds < math.inf:
        return int(
            max(
                1,
                min(
                    jobs,
                    allowance.evaluations // LEAST_EVALUATIONS if allowance.evaluations < math.inf else jobs,
                ),
            )
        )
    # A power of two divides evenly among most numbers of cores. Lanes and their lengths grow together.
    lanes = max(1, min(MOST_LANES, math.isqrt(2 * int(allowance.evaluations) // LEAST_EVALUATIONS)))
    return 1 << (lanes.bit_length() - 1)


def _part(whole: Allowance, count: int, done: int, turns: int, *, reports: bool) -> Allowance:
    """The allowance of a process's lane, after `done` of its `turns` lanes."""
    part = Allowance(whole.seconds, whole.evaluations / count)
    if reports and (progress := whole.progress):
        part.progress = lambda used, name: progress((done + used) / turns, name)
    return part


def _send(lanes_of: Callable[[int], object], job: int, sender: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The first process hears it too, and ends this one.
    try:
        answer = lanes_of(job)
    except Exception as error:
        answer = error
    sender.send(answer)
