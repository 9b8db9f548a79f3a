"""Decides obligations with z3, in a process of its own. Trusted.

Effort is limited by z3's own count of work, so verdicts do not depend on the machine's speed. Processor
time is only the last resort.
"""

from __future__ import annotations

import importlib.util
import os
import subprocess
import sys
import weakref
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple, cast

from verify.kernel.smtlib import Obligation, problem, unknowns

#: Ways to decide a problem, each with its allowance of work, in the order in which they are tried.
ENGINES = (("(then simplify tseitin-cnf nlsat)", 40_000), ("qfnra-nlsat", 150_000), ("smt", 30_000))
#: A problem with at most `FEW` unknowns is worth a longer try.
FOR_FEW_UNKNOWNS, FEW = ("qfnra-nlsat", 1_500_000), 3
CPU_SECONDS = 3.0
MAX_ANSWERS = 20_000


class OutOfTime(Exception):
    """The solver did not stop by itself."""


class Answer(NamedTuple):
    verdict: Literal["sat", "unsat", "unknown"]
    #: The hypotheses that z3 names as needed. It can name too few, so this is only a hint.
    core: tuple[int, ...] = ()


def _library() -> str:
    package = importlib.util.find_spec("z3")
    name = {"darwin": "libz3.dylib", "win32": "libz3.dll"}.get(sys.platform, "libz3.so")
    for folder in package.submodule_search_locations or () if package else ():
        if (path := Path(folder, "lib", name)).exists():
            return str(path)
    from ctypes.util import find_library

    if (found := find_library("z3")) is None:
        raise ImportError("z3 cannot be loaded: its library was not found (pip install z3-solver)")
    return found


def _stop(process: subprocess.Popen[str], owner: int) -> None:
    if owner == os.getpid():
        process.kill()
        process.wait()
        for stream in filter(None, (process.stdin, process.stdout)):
            with suppress(OSError):
                stream.close()


class Solver:
    """One z3 process, for one thread. It starts when it is first needed, and ends with this object."""

    def __init__(self, engines: Sequence[tuple[str, int]] = ENGINES, seconds: float = CPU_SECONDS) -> None:
        self._engines, self._seconds = tuple(engines), seconds
        self._process: subprocess.Popen[str] | None = None
        self._owner = 0
        #: By the whole text of the problem, so an answer holds in whatever context it is asked again.
        self._answers: dict[str, Answer] = {}

    def start(self) -> subprocess.Popen[str]:
        """Calling this early lets z3 load while the paper is read."""
        if self._process is None or self._owner != os.getpid() or self._process.poll() is not None:
            worker = str(Path(__file__).with_name("worker.py"))
            command = [sys.executable, "-I", "-S", worker, _library(), str(self._seconds)]
            self._process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
            )
            self._owner = os.getpid()
            weakref.finalize(self, _stop, self._process, self._owner)
        return self._process

    def stop(self) -> None:
        if self._process is not None:
            _stop(self._process, self._owner)

    def decide(self, obligation: Obligation) -> Answer:
        """`unsat` means that the hypotheses imply the goal."""
        if (text := problem(obligation)) not in self._answers:
            if len(self._answers) >= MAX_ANSWERS:
                self._answers.clear()
            engines = (
                (*self._engines, FOR_FEW_UNKNOWNS) if len(unknowns(obligation)) <= FEW else self._engines
            )
            commands = (f"(set-option :rlimit {work})(check-sat-using {engine})" for engine, work in engines)
            verdict, *core = self._ask("\t".join((text, *commands))).split()
            if core == ["last"]:
                self.stop()
                core = []
            needed = tuple(sorted(int(name[1:]) for name in core))
            self._answers[text] = Answer(cast(Literal["sat", "unsat", "unknown"], verdict), needed)
        return self._answers[text]

    def _ask(self, text: str) -> str:
        process, answer = self.start(), ""
        assert process.stdin is not None and process.stdout is not None
        try:
            process.stdin.write(f"{text}\n")
            process.stdin.flush()
            answer = process.stdout.readline()
        except OSError:
            pass
        finally:
            if not answer:  # An answer that came later would be taken for the next problem's.
                self.stop()
        if not answer:
            raise OutOfTime
        if answer.startswith("unloadable"):
            raise ImportError(f"z3 cannot be loaded: {answer.partition(' ')[2].strip()}")
        return answer
