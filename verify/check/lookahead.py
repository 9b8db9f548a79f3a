"""A second process that searches the last proofs of a paper while the first works from the front.

It sends back proofs as data, or that it found none. The kernel replays each, like any other.
"""

from __future__ import annotations

import os
import pickle
import signal
import tempfile
from collections.abc import Callable
from contextlib import suppress
from typing import TypeAlias

from verify.kernel.rules.base import Proof

#: A proof, and those that its conclusion is defined.
Found: TypeAlias = tuple[Proof, tuple[Proof, ...] | None]
Send: TypeAlias = Callable[[int, Found | str], None]
_HEADER = 12


def is_possible() -> bool:
    return hasattr(os, "sched_getaffinity") and len(os.sched_getaffinity(0)) > 1


class Lookahead:
    """Runs `work` in a fork. Its results go to a file that has no name, so neither process ever waits."""

    def __init__(self, work: Callable[[Send], None]) -> None:
        self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        self._read = 0
        self._found: dict[int, bytes] = {}
        self._parent, self._child = os.getpid(), os.fork()
        if self._child == 0:
            try:
                os.setpgid(0, 0)  # A group of its own, so that its solver ends with it.
                os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
                work(self._send)
            finally:
                os._exit(0)

    def _send(self, digest: int, found: Found | str) -> None:
        if os.getppid() != self._parent:
            os._exit(0)
        data = pickle.dumps(found, pickle.HIGHEST_PROTOCOL)
        self._file.write(digest.to_bytes(8, signed=True) + len(data).to_bytes(4) + data)

    def found(self, digest: int) -> Found | str | None:
        """The proof for the problem with this hash, or why none was found; None if nothing has arrived."""
        descriptor = self._file.fileno()
        data = os.pread(descriptor, os.fstat(descriptor).st_size - self._read, self._read)
        while len(data) >= _HEADER and len(data) >= (end := _HEADER + int.from_bytes(data[8:_HEADER])):
            self._found[int.from_bytes(data[:8], signed=True)] = data[_HEADER:end]
            data, self._read = data[end:], self._read + end
        return pickle.loads(self._found.pop(digest)) if digest in self._found else None

    def stop(self) -> None:
        os.kill(self._child, signal.SIGKILL)
        with suppress(OSError):
            os.killpg(self._child, signal.SIGKILL)
        os.waitpid(self._child, 0)
        self._file.close()
