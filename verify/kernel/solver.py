"""Decides obligations with z3, in a process of its own. Trusted.

Effort is limited by z3's own count of work, so verdicts do not depend on the machine's speed. The clock
is only the last resort.
"""

from __future__ import annotations

import atexit
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from verify.kernel.context import Obligation
from verify.kernel.smtlib import lines

#: Ways to decide a problem, each with its allowance of work, in the order in which they are tried.
ENGINES = (("(then simplify tseitin-cnf nlsat)", 40_000), ("qfnra-nlsat", 150_000), ("smt", 30_000))
#: Processor time for one problem, and time on the clock in case the system cannot count that.
CPU_SECONDS = 3.0
CLOCK_SECONDS = 90.0 if hasattr(signal, "setitimer") else 10.0


class OutOfTime(Exception):
    """The solver did not stop by itself."""


class _Worker:
    def __init__(self) -> None:
        command = [sys.executable, "-P", str(Path(__file__).with_name("worker.py")), str(CPU_SECONDS)]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.owner = os.getpid()
        self.deadline: float | None = None
        self.prelude = "(set-option :produce-unsat-cores true)"
        threading.Thread(target=self._watch, daemon=True).start()
        atexit.register(self.stop)

    def _watch(self) -> None:
        while self.process.poll() is None:
            time.sleep(1)
            if (deadline := self.deadline) is not None and time.monotonic() > deadline:
                self.process.kill()

    def ask(self, commands: str) -> str:
        assert self.process.stdin is not None and self.process.stdout is not None
        self.deadline = time.monotonic() + CLOCK_SECONDS
        answer = ""
        try:
            self.process.stdin.write(f"{self.prelude}{commands}\n")
            self.process.stdin.flush()
            answer = self.process.stdout.readline()
        except OSError:
            pass
        finally:
            self.deadline, self.prelude = None, ""
            if not answer:  # An answer that came later would be taken for the next problem's.
                self.stop()
        if not answer:
            raise OutOfTime
        return answer.strip()

    def stop(self) -> None:
        if self.owner == os.getpid():
            self.process.kill()
            self.process.wait()
            for stream in filter(None, (self.process.stdin, self.process.stdout)):
                with suppress(OSError):
                    stream.close()


_worker: _Worker | None = None
_lock = threading.RLock()
_answers: dict[str, tuple[str, tuple[int, ...]]] = {}


def start() -> _Worker:
    """The running solver. Calling this early lets it load while the paper is read."""
    global _worker
    with _lock:
        if _worker is None or _worker.owner != os.getpid() or _worker.process.poll() is not None:
            _worker = _Worker()
        return _worker


def _solve(problem: str) -> tuple[str, tuple[int, ...]]:
    """The answer, and the hypotheses that z3 names as needed."""
    if problem not in _answers:
        answer, core = "unknown", ""
        with _lock:
            for engine, work in ENGINES:
                worker = start()
                answer = worker.ask(f"(push){problem}(set-option :rlimit {work})(check-sat-using {engine})")
                tail = worker.ask(f"(set-option :rlimit 0){'(get-unsat-core)' * (answer == 'unsat')}(pop)")
                if answer not in ("sat", "unsat", "unknown") or tail.startswith("error"):
                    worker.stop()  # Its stack of assertions can no longer be relied on.
                    answer = "unknown"
                if answer != "unknown":
                    core = tail.strip("()")
                    break
        _answers[problem] = answer, tuple(sorted(int(name[1:]) for name in core.split()))
    return _answers[problem]


def decide(obligation: Obligation) -> tuple[int, ...] | str:
    """The indexes of hypotheses that suffice for the goal, or else `sat` or `unknown`."""
    answer, core = _solve("".join(lines(obligation, named=True)))
    if answer != "unsat":
        return answer
    everything = tuple(range(len(obligation.hypotheses)))
    if core == everything:
        return core
    # The nonlinear engine can name too few hypotheses, so its choice is checked.
    fewer = Obligation(tuple(obligation.hypotheses[index] for index in core), obligation.goal)
    return core if _solve("".join(lines(fewer)))[0] == "unsat" else everything
