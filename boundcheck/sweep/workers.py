"""Where cells run. Workers only compute: each result comes back to the one process that writes files."""

from __future__ import annotations

import contextlib
import logging
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import CancelledError
from multiprocessing.connection import Connection, wait
from typing import Any

from boundcheck.output.printing import failure_text
from verify.errors import InputError

_CONTEXT = multiprocessing.get_context("spawn")
CONNECT_SECONDS = 15
_RESUME = "finished cells are kept, and the same command resumes"

Outcomes = Generator[tuple[str, Any], None, None]
"""Each task's name and result, as they finish. A task that fails gives its exception as the result."""


class LostWorker(Exception):
    """The process that had a task ended before it answered."""


def on_processes(work: Callable[[Any], Any], tasks: Mapping[str, Any], jobs: int) -> Outcomes:
    """Run tasks in local processes. Each holds one task at a time, so a loss is laid to the right task.

    A task whose worker had done others is tried again on a fresh one, since limits on time and memory count
    for a whole process. A task that ends a fresh worker fails.
    """
    lifeline, held = _CONTEXT.Pipe(duplex=False)
    waiting, busy = deque(tasks), dict[Connection, tuple[_Worker, str]]()

    def give(worker: _Worker, name: str) -> None:
        busy[worker.pipe] = worker, name
        with contextlib.suppress(OSError):  # A lost worker shows when its answer is read.
            worker.pipe.send((work, tasks[name]))

    try:
        while waiting or busy:
            while waiting and len(busy) < jobs:
                give(_Worker(lifeline), waiting.popleft())
            ready = wait(list(busy))
            pipe = next(pipe for pipe in busy if pipe in ready)
            worker, name = busy[pipe]
            result = worker.answer()
            del busy[pipe]
            if isinstance(result, LostWorker) and worker.finished:
                give(_Worker(lifeline), name)
                continue
            if waiting and not isinstance(result, LostWorker):
                give(worker, waiting.popleft())
            else:
                worker.stop()
            yield name, result
    finally:
        held.close()
        for worker, _ in busy.values():
            worker.stop()
        lifeline.close()


class _Worker:
    def __init__(self, lifeline: Connection) -> None:
        self.pipe, theirs = _CONTEXT.Pipe()
        self.process = _CONTEXT.Process(target=_serve, args=(theirs, lifeline))
        self.finished = 0
        self.process.start()
        theirs.close()

    def answer(self) -> Any:
        try:
            result = self.pipe.recv()
        except (EOFError, OSError):
            self.process.join()
            self.pipe.close()
            code = self.process.exitcode or 0
            how = signal.strsignal(-code) if code < 0 else f"exit status {code}"
            return LostWorker(f"its worker was ended ({how}), perhaps by a limit on time or memory")
        self.finished += 1
        return result

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _serve(pipe: Connection, lifeline: Connection) -> None:
    _start_worker(lifeline)
    with contextlib.suppress(EOFError, OSError):
        while True:
            work, task = pipe.recv()
            try:
                result = work(task)
            except InputError as error:
                result = error
            except Exception as error:  # Not every exception survives pickling.
                result = InputError(failure_text(error))
            pipe.send(result)


def _start_worker(lifeline: Connection) -> None:
    """Use one core, leave Ctrl-C to the parent, and end as soon as it lets go, even by being killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

    def wait_for_parent() -> None:
        with contextlib.suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    threading.Thread(target=wait_for_parent, daemon=True).start()


def on_cluster(
    work: Callable[[Any], Any], tasks: Mapping[str, Any], address: str, warn: Callable[[str], None]
) -> Outcomes:
    """Run tasks on a Dask scheduler, which itself moves them off a lost worker."""
    try:
        import distributed
    except ImportError:
        raise InputError("--cluster needs Dask: pip install 'boundcheck[cluster]'") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with _without_logs(), client:
        if not client.nthreads():
            warn(f"the scheduler at {address} has no worker yet; waiting for one")
        finished = distributed.as_completed(loop=client.loop)
        finished.update(client.submit(work, task, key=name) for name, task in tasks.items())
        for future in finished:
            try:
                result = future.result()
            except (CancelledError, distributed.comm.CommClosedError):
                raise InputError(f"lost the scheduler at {address}; {_RESUME}") from None
            except distributed.KilledWorker:
                result = LostWorker("it ended each worker that took it, perhaps by a limit on time or memory")
            except Exception as error:
                result = error
            yield future.key, result
            future.release()


@contextlib.contextmanager
def _without_logs() -> Iterator[None]:
    """Dask logs pages of tracebacks for a lost connection, which the sweep reports in one line."""
    level = logging.root.manager.disable
    logging.disable(logging.ERROR)
    try:
        yield
    finally:
        logging.disable(level)
